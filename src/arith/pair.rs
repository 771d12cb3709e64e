//! Two natural numbers that double in length at each step: in GMP's limbs while they are short,
//! then in the transform's digits. All their memory is taken once, and used again at each step.

use super::digit_pair::DigitPair;
use super::limb_pair::LimbPair;
use super::{Backend, Integers, Magnitude, Radix};
use crate::runtime::{Result, admit};
use crate::tuning::BUDGET_CHECK_BYTES;

/// `weights[0] · a² + weights[1] · b² + constant`
#[derive(Clone, Copy, Debug)]
pub struct SquareSum {
    pub weights: [i32; 2],
    pub constant: i32,
}

/// A step from the pair (a, b). No result may be negative.
#[derive(Clone, Copy, Debug)]
pub enum Operation {
    /// a and b become these sums.
    SquareSums([SquareSum; 2]),
    /// a becomes ab plus this; b is lost.
    Product(i32),
    /// a becomes a² plus this; b is lost.
    Square(i32),
}

pub struct Pair<'a, R> {
    integers: Integers<'a>,
    goal: Goal,
    limbs: LimbPair,
    /// Takes over from `limbs` for good.
    digits: Option<DigitPair<R>>,
}

/// What the last step will leave.
#[derive(Clone, Copy)]
pub struct Goal {
    /// At least the bits of a result, and those of its two factors together.
    pub bits: u64,
    /// One or two.
    pub results: usize,
}

impl<'a, R: Radix> Pair<'a, R> {
    /// Starts on the way to `results` numbers of at most `bits` bits, if they will fit in memory.
    #[inline]
    pub fn new(
        integers: Integers<'a>,
        start: [&[u64]; 2],
        bits: u64,
        results: usize,
    ) -> Result<Self> {
        let goal = Goal { bits, results };
        if 2 * bits > BUDGET_CHECK_BYTES {
            admit(match integers.backend {
                Backend::Transform(_) => DigitPair::<R>::peak_bytes(goal)?,
                Backend::Gmp => LimbPair::peak_bytes::<R>(goal),
            })?;
        }
        let last_limb_step = match integers.backend {
            Backend::Transform(_) if bits > 256 * R::TRANSFORM_LIMBS as u64 => {
                Goal { bits: 128 * R::TRANSFORM_LIMBS as u64, results: 2 }
            }
            _ => goal,
        };
        Ok(Self { integers, goal, limbs: LimbPair::new(start, last_limb_step)?, digits: None })
    }

    #[inline]
    pub fn apply(&mut self, operation: Operation) -> Result<()> {
        let job = self.integers.job;
        if let (Backend::Transform(kernel), None) = (self.integers.backend, &self.digits)
            && self.limbs.len() >= R::TRANSFORM_LIMBS
        {
            let start = [self.limbs.get(0), self.limbs.get(1)];
            self.digits = Some(DigitPair::new(kernel, start, self.goal, job)?);
        }
        match &mut self.digits {
            Some(digits) => digits.apply(operation, job),
            None => self.limbs.apply(operation, job),
        }
    }

    /// Frees all but the results, to make room for their digits. No step may follow.
    pub fn finish(&mut self) {
        if let Some(digits) = &mut self.digits {
            digits.finish(self.goal.results);
        }
    }

    /// a or b.
    #[inline]
    pub fn get(&self, which: usize) -> Magnitude<'_, R> {
        match &self.digits {
            Some(digits) => Magnitude::Residues(digits.get(which)),
            None => Magnitude::Limbs(self.limbs.get(which)),
        }
    }
}
