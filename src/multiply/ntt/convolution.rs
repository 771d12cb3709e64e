//! The three passes of a convolution, as parallel loops: down the columns, along the rows (where
//! the products are), and back up the columns.

use super::columns::Strip;
use super::field::Field;
use super::plan::Plan;
use super::pointwise::Formula;
use super::rows;
use crate::natural::Radix;
use crate::runtime::{Disjoint, Job, Result};
use crate::simd::{Isa, Lanes};
use crate::tuning::layer_work;

pub struct Convolution<'a> {
    pub plan: Plan,
    pub formula: Formula,
    /// How many primes go through each pass together.
    pub batch: usize,
    /// For each output, a plane for each prime. For a mere input, one for each prime of a batch.
    pub planes: [Disjoint<'a, Lanes>; 2],
    /// `plan.scratch_len()` vectors for each thread.
    pub scratch: Disjoint<'a, Lanes>,
}

impl Convolution<'_> {
    pub fn run<S: Isa, R: Radix>(&self, isa: S, operands: [&[u32]; 2], job: &Job) -> Result<()> {
        let (plan, formula) = (self.plan, self.formula);
        let row_layers = plan.layers() - plan.height().ilog2();
        let row_work = layer_work(plan.row_len) * u64::from(row_layers + 2);
        let transforms = (formula.inputs() + formula.outputs()) as u64;
        for first in (0..plan.primes).step_by(self.batch) {
            self.for_each_strip(isa, first, formula.inputs(), job, |operand, strip| {
                strip.forward::<R>(operands[operand]);
            })?;
            job.for_each(self.batch * plan.rows, transforms * row_work, &|task, seat| {
                let (prime, row) = (first + task / plan.rows, task % plan.rows);
                let rows = [0, 1].map(|operand| match operand < formula.inputs() {
                    // SAFETY: each task has a row of its own.
                    true => unsafe {
                        self.plane(operand, prime).part(row * plan.row_stride(), plan.row_len)
                    },
                    false => &mut [],
                });
                // SAFETY: each seat has scratch of its own.
                let scratch =
                    unsafe { self.scratch.part(seat * plan.scratch_len(), plan.scratch_len()) };
                rows::convolve(Field::new(isa, prime), formula, rows, row, scratch);
            })?;
            self.for_each_strip(isa, first, formula.outputs(), job, |_, strip| strip.inverse())?;
        }
        Ok(())
    }

    fn for_each_strip<S: Isa>(
        &self,
        isa: S,
        first_prime: usize,
        operands: usize,
        job: &Job,
        action: impl Fn(usize, &mut Strip<S>) + Sync,
    ) -> Result<()> {
        let (plan, strips) = (self.plan, self.plan.strips());
        let work = layer_work(plan.rows * plan.strip_width) * u64::from(plan.height().ilog2() + 2);
        job.for_each(self.batch * operands * strips, work, &|task, seat| {
            let (plane, index) = (task / strips, task % strips);
            let (prime, operand) = (first_prime + plane / operands, plane % operands);
            // SAFETY: each task has a strip of its own, and each seat its own scratch.
            let mut strip = unsafe {
                let spare_rows = self.scratch.part(seat * plan.scratch_len(), plan.scratch_len());
                Strip::new(
                    Field::new(isa, prime),
                    plan,
                    self.plane(operand, prime),
                    index,
                    spare_rows,
                )
            };
            action(operand, &mut strip);
        })
    }

    fn plane(&self, operand: usize, prime: usize) -> Disjoint<'_, Lanes> {
        let index = if operand < self.formula.outputs() { prime } else { prime % self.batch };
        self.planes[operand].skip(index * self.plan.plane_len())
    }
}
