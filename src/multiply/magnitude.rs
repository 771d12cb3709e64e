//! A result on its way out, in whichever form the multiplier left it.

use super::product::Product;
use super::squares::WeightedSum;
use crate::natural::{Radix, bit_length, trimmed};
use crate::runtime::{Buffer, Job, Result};

/// A natural number that can write its digits straight to where they are wanted.
pub enum Magnitude<'a, R> {
    Limbs(&'a [u64]),
    Product(&'a Product<R>),
    Sum(WeightedSum<'a>),
}

impl<R: Radix> Magnitude<'_, R> {
    /// The number has at most this many digits.
    pub fn digit_bound(&self) -> usize {
        match self {
            Self::Limbs(limbs) => R::digits_for(bit_length(limbs)),
            Self::Product(product) => product.digit_bound(),
            Self::Sum(sum) => sum.digit_bound(),
        }
    }

    /// Fills `out`, which is [`Self::digit_bound`] long.
    pub fn write(&self, out: &mut [u32], job: &Job) -> Result<()> {
        match self {
            Self::Limbs(limbs) => R::from_limbs(limbs, out, job),
            Self::Product(product) => product.write(out, job),
            Self::Sum(sum) => sum.write::<R>(out, job),
        }
    }

    /// The digits, with no zero on top.
    pub fn to_digits(&self, job: &Job) -> Result<Buffer<u32>> {
        // SAFETY: `write` fills it.
        let mut digits = unsafe { Buffer::unwritten(self.digit_bound())? };
        self.write(&mut digits, job)?;
        digits.truncate(trimmed(&digits).len());
        Ok(digits)
    }
}
