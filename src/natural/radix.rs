//! The bases that the transforms work in.

use crate::runtime::{Job, Result};

/// A base of at most 2^30, any multiple of which by a digit is exact in a double.
pub trait Radix {
    const BASE: u32;
    /// A pair moves to the transform at this many limbs.
    const TRANSFORM_LIMBS: usize;
    /// What a digit of a result takes on its way into Python.
    const RESULT_BYTES: u64;

    /// Enough digits for a number of this many bits.
    fn digits_for(bits: u64) -> usize;

    /// Fills `out`, which has enough digits, with the number in `limbs`.
    fn from_limbs(limbs: &[u64], out: &mut [u32], job: &Job) -> Result<()>;
}
