//! What the doubling asks of a multiplier.

use crate::runtime::Result;

/// The length of the numbers that a pair starts from.
pub const START_LIMBS: usize = 8;

/// `weights[0] · a² + weights[1] · b² + constant`
#[derive(Clone, Copy, Debug)]
pub struct SquareSum {
    pub weights: [i32; 2],
    pub constant: i32,
}

/// Two natural numbers a and b, which double in length at each step.
pub trait Steps {
    fn start(&mut self, numbers: [&[u64; START_LIMBS]; 2]);
    fn apply(&mut self, operation: Operation) -> Result<()>;
}

/// A step from the pair (a, b). No result may be negative.
#[derive(Clone, Copy, Debug)]
pub enum Operation {
    /// a and b become these sums.
    SquareSums([SquareSum; 2]),
    /// a becomes ab plus this, and b is lost.
    Product(i32),
    /// a becomes a² plus this, and b is lost.
    Square(i32),
}

/// What the last step will leave.
#[derive(Clone, Copy)]
pub struct Goal {
    /// A bound on the bits of a result, and on those of its two factors together.
    pub bits: u64,
    /// There are one or two results.
    pub results: usize,
}

impl Goal {
    pub fn one(bits: u64) -> Self {
        Self { bits, results: 1 }
    }

    pub fn two(bits: u64) -> Self {
        Self { bits, results: 2 }
    }

    /// How many doublings take a number of about this many bits to the goal.
    #[inline]
    pub(super) fn steps_from(self, bits: u64) -> usize {
        ((3 * self.bits / (2 * bits)) | 2).ilog2() as usize
    }
}
