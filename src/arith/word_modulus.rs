//! Residues modulo a number below 2^64, with no allocation, division or branch.
//!
//! The modulus is an odd number times a power of two. Montgomery's arithmetic serves the first,
//! and wrapping arithmetic the second; the Chinese remainder theorem joins them at the end.

use std::hint::select_unpredictable;
use std::num::NonZero;

use rug::Integer;

use super::{Numbers, integer};
use crate::runtime::Result;

#[derive(Clone, Copy)]
pub struct WordModulus {
    odd: u64,
    /// Of `odd`, modulo 2^64.
    inverse: u64,
    /// The power of two, less one.
    mask: u64,
}

#[derive(Clone, Copy)]
pub struct WordResidue {
    /// x · 2^64 modulo the odd part.
    scaled: u64,
    /// x modulo 2^64.
    wrapped: u64,
}

impl WordModulus {
    #[inline]
    pub fn new(modulus: NonZero<u64>) -> Self {
        let twos = modulus.trailing_zeros();
        let odd = modulus.get() >> twos;
        // Right to 5 bits; each of Newton's steps doubles that.
        let guess = odd.wrapping_mul(3) ^ 2;
        let inverse =
            (0..4).fold(guess, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))));
        Self { odd, inverse, mask: (1 << twos) - 1 }
    }

    /// The least residue that is not negative.
    #[inline]
    pub fn to_word(&self, x: &WordResidue) -> u64 {
        let low = self.unscale(x.scaled.into());
        low + self.odd * (x.wrapped.wrapping_sub(low).wrapping_mul(self.inverse) & self.mask)
    }

    /// x / 2^64 modulo the odd part, for x below 2^64 times that.
    #[inline]
    fn unscale(&self, x: u128) -> u64 {
        let multiple = u128::from((x as u64).wrapping_mul(self.inverse)) * u128::from(self.odd);
        self.difference((x >> 64) as u64, (multiple >> 64) as u64)
    }

    #[inline]
    fn difference(&self, x: u64, y: u64) -> u64 {
        let (difference, negative) = x.overflowing_sub(y);
        select_unpredictable(negative, difference.wrapping_add(self.odd), difference)
    }
}

impl Numbers for WordModulus {
    type Value = WordResidue;

    #[inline]
    fn import(&self, x: &Integer) -> Result<WordResidue> {
        let append = |high: u64, &limb: &u64| {
            ((u128::from(high) << 64 | u128::from(limb)) % u128::from(self.odd)) as u64
        };
        let size = match x.as_limbs() {
            [] => WordResidue { scaled: 0, wrapped: 0 },
            &[limb] => WordResidue { scaled: append(limb, &0), wrapped: limb },
            limbs => WordResidue {
                scaled: append(limbs.iter().rev().fold(0, append), &0),
                wrapped: limbs[0],
            },
        };
        if x.is_negative() {
            self.sub(&WordResidue { scaled: 0, wrapped: 0 }, &size)
        } else {
            Ok(size)
        }
    }

    #[inline]
    fn export<T>(&self, x: &WordResidue, reader: impl FnOnce(&Integer) -> T) -> T {
        reader(&integer::view(false, &[self.to_word(x)]))
    }

    #[inline]
    fn add(&self, x: &WordResidue, y: &WordResidue) -> Result<WordResidue> {
        let scaled = self.difference(x.scaled, self.odd - y.scaled);
        Ok(WordResidue { scaled, wrapped: x.wrapped.wrapping_add(y.wrapped) })
    }

    #[inline]
    fn sub(&self, x: &WordResidue, y: &WordResidue) -> Result<WordResidue> {
        let scaled = self.difference(x.scaled, y.scaled);
        Ok(WordResidue { scaled, wrapped: x.wrapped.wrapping_sub(y.wrapped) })
    }

    #[inline]
    fn mul(&self, x: &WordResidue, y: &WordResidue) -> Result<WordResidue> {
        let scaled = self.unscale(u128::from(x.scaled) * u128::from(y.scaled));
        Ok(WordResidue { scaled, wrapped: x.wrapped.wrapping_mul(y.wrapped) })
    }
}
