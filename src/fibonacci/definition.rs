//! The sequences that follow Fibonacci's rule: their starts, signs and sizes.

use crate::runtime::{Error, Result};

/// The largest index of an exact term, which then has 69 billion bits.
pub const MAX_INDEX: u64 = 100_000_000_000;

/// A sequence with X(n + 1) = X(n) + X(n - 1), given by X(0) and X(1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sequence(pub [i32; 2]);

pub const FIBONACCI: Sequence = Sequence([0, 1]);
pub const LUCAS: Sequence = Sequence([2, 1]);

impl Sequence {
    /// The sequence X(n + 1) if `shift`, and else X(n).
    #[inline]
    pub(super) fn shifted(self, shift: bool) -> Self {
        let Self([x0, x1]) = self;
        if shift { Self([x1, x0 + x1]) } else { self }
    }

    /// F(-n) = (-1)^(n + 1) F(n) and L(-n) = (-1)^n L(n).
    #[inline]
    pub fn is_negative_at(self, n: i64) -> bool {
        n < 0 && (n % 2 == 0) == (self == FIBONACCI)
    }
}

/// (-1)^k
#[inline]
pub fn parity_sign(k: u64) -> i32 {
    1 - 2 * (k % 2) as i32
}

/// Enough bits for F(n + 1) and L(n + 1), and for the two factors of either together.
#[inline]
pub fn bits_at(n: u64) -> Result<u64> {
    // log₂ φ < 0.69424192
    if n <= MAX_INDEX { Ok(n * 69_424_192 / 100_000_000 + 8) } else { Err(Error::TooLarge) }
}
