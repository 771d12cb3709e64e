//! Two natural numbers that double in length at each step: in GMP's limbs while they are short,
//! then in the transform's digits. All their memory is taken once, and used again at each step.

use super::backend::Backend;
use super::digit_pair::DigitPair;
use super::limb_pair::LimbPair;
use super::magnitude::Magnitude;
use super::step::{Goal, Operation};
use crate::natural::Radix;
use crate::runtime::{Job, Result, admit};
use crate::tuning::BUDGET_CHECK_BYTES;

pub struct Pair<'a, R> {
    backend: Backend,
    job: &'a Job<'a>,
    goal: Goal,
    limbs: LimbPair,
    /// Takes over from `limbs` for good.
    digits: Option<DigitPair<R>>,
}

impl<'a, R: Radix> Pair<'a, R> {
    /// Starts on the way to `results` numbers of at most `bits` bits, if they will fit in memory.
    #[inline]
    pub fn new(
        backend: Backend,
        job: &'a Job<'a>,
        start: [&[u64]; 2],
        bits: u64,
        results: usize,
    ) -> Result<Self> {
        let goal = Goal { bits, results };
        if 2 * bits > BUDGET_CHECK_BYTES {
            admit(match backend {
                Backend::Transform(_) => DigitPair::<R>::peak_bytes(goal)?,
                Backend::Gmp => LimbPair::peak_bytes::<R>(goal),
            })?;
        }
        let last_limb_step = match backend {
            Backend::Transform(_) if bits > 256 * R::TRANSFORM_LIMBS as u64 => {
                Goal { bits: 128 * R::TRANSFORM_LIMBS as u64, results: 2 }
            }
            _ => goal,
        };
        Ok(Self { backend, job, goal, limbs: LimbPair::new(start, last_limb_step)?, digits: None })
    }

    #[inline]
    pub fn apply(&mut self, operation: Operation) -> Result<()> {
        let job = self.job;
        if let (Backend::Transform(kernel), None) = (self.backend, &self.digits)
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
            Some(digits) => Magnitude::Product(digits.get(which)),
            None => Magnitude::Limbs(self.limbs.get(which)),
        }
    }
}
