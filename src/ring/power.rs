//! Square and multiply: the one loop behind every power.

use crate::natural::bit_length;

/// The bits of an exponent that are still to be taken in, from the top.
#[derive(Clone, Copy)]
pub struct Bits<'a> {
    limbs: &'a [u64],
    left: usize,
    /// The lowest bits, which are not taken in.
    kept: usize,
}

impl<'a> Bits<'a> {
    #[inline]
    pub fn all(limbs: &'a [u64]) -> Self {
        Self { limbs, left: bit_length(limbs) as usize, kept: 0 }
    }

    #[inline]
    pub fn without_last(self, count: usize) -> Self {
        Self { left: self.left.saturating_sub(count), kept: self.kept + count, ..self }
    }

    /// The top bit, and the others.
    #[inline]
    pub fn split_first(self) -> Option<(bool, Self)> {
        let left = self.left.checked_sub(1)?;
        let place = left + self.kept;
        Some((self.limbs[place / 64] >> (place % 64) & 1 == 1, Self { left, ..self }))
    }

    #[inline]
    pub fn left(self) -> usize {
        self.left
    }

    #[inline]
    pub fn kept(self) -> usize {
        self.kept
    }
}

/// Takes x^k to x^n, where n is k followed by `bits`.
///
/// `step(x^k, bit, left)` gives x^(2k + bit), with `left` steps to go, this one included.
#[inline]
pub fn power<T, E>(
    start: T,
    mut bits: Bits,
    mut step: impl FnMut(T, bool, usize) -> Result<T, E>,
) -> Result<T, E> {
    let mut value = start;
    while let Some((bit, rest)) = bits.split_first() {
        (value, bits) = (step(value, bit, bits.left)?, rest);
    }
    Ok(value)
}

/// [`power`] for a ring that gains nothing from doing the two halves of a step together.
pub fn square_and_multiply<T, E>(
    one: T,
    bits: Bits,
    mut square: impl FnMut(T, usize) -> Result<T, E>,
    mut times_x: impl FnMut(T) -> Result<T, E>,
) -> Result<T, E> {
    power(one, bits, |value, bit, left| {
        let squared = square(value, left)?;
        if bit { times_x(squared) } else { Ok(squared) }
    })
}
