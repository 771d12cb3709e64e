//! The three passes of a convolution, as parallel loops: down the columns, along the rows (where
//! the products are), and back up the columns.

use super::columns::Strip;
use super::field::Field;
use super::plan::Plan;
use super::pointwise::Formula;
use super::rows;
use crate::natural::Radix;
use crate::runtime::{Buffer, Disjoint, Job, Result, faults};
use crate::simd::{Kernel, Line, with_isa};
use crate::tuning::layer_work;

/// Evaluates `formula`, and leaves its results in `memory`, which has [`Formula::lines`].
pub fn convolve<R: Radix>(
    kernel: Kernel,
    plan: Plan,
    formula: Formula,
    operands: [&[u32]; 2],
    memory: [&mut [Line]; 2],
    job: &Job,
) -> Result<()> {
    // SAFETY: a task writes its scratch before it reads it.
    let mut scratch = unsafe { Buffer::unwritten(job.threads() * plan.scratch_len())? };
    let (batch, planes) = (plan.batch(job.threads()), memory.map(Disjoint::new));
    let convolution =
        Convolution { kernel, plan, formula, batch, planes, scratch: Disjoint::new(&mut scratch) };
    (0..plan.primes).step_by(batch).try_for_each(|first_prime| {
        convolution.columns::<R>(Some(operands), first_prime, job)?;
        convolution.inject("ntt forward", first_prime);
        convolution.rows(first_prime, job)?;
        convolution.inject("ntt rows", first_prime);
        convolution.columns::<R>(None, first_prime, job)?;
        convolution.inject("ntt inverse", first_prime);
        Ok(())
    })
}

struct Convolution<'a> {
    kernel: Kernel,
    plan: Plan,
    formula: Formula,
    batch: usize,
    /// For each output, a plane for each prime. For a mere input, one for each prime of a batch.
    planes: [Disjoint<'a, Line>; 2],
    /// `plan.scratch_len()` lines for each thread.
    scratch: Disjoint<'a, Line>,
}

impl Convolution<'_> {
    /// Takes the columns forward from the `inputs`, or else back.
    fn columns<R: Radix>(
        &self,
        inputs: Option<[&[u32]; 2]>,
        first_prime: usize,
        job: &Job,
    ) -> Result<()> {
        let (plan, strips) = (self.plan, self.plan.strips());
        let operands =
            if inputs.is_some() { self.formula.inputs() } else { self.formula.outputs() };
        let work = layer_work(plan.rows * plan.strip_width) * u64::from(plan.height().ilog2() + 2);
        job.for_each(self.batch * operands * strips, work, &|task, seat| {
            let (plane, index) = (task / strips, task % strips);
            let (prime, operand) = (first_prime + plane / operands, plane % operands);
            // SAFETY: each seat has scratch of its own.
            let spare_rows =
                unsafe { self.scratch.part(seat * plan.scratch_len(), plan.scratch_len()) };
            with_isa!(self.kernel, |isa| {
                let (field, plane) = (Field::new(isa, prime), self.plane(operand, prime));
                // SAFETY: each task has a strip of its own.
                let mut strip = unsafe { Strip::new(field, plan, plane, index, spare_rows) };
                match inputs {
                    Some(inputs) => strip.forward::<R>(inputs[operand]),
                    None => strip.inverse(),
                }
            });
        })
    }

    fn rows(&self, first_prime: usize, job: &Job) -> Result<()> {
        let (plan, formula) = (self.plan, self.formula);
        let layers = plan.layers() - plan.height().ilog2();
        let transforms = (formula.inputs() + formula.outputs()) as u64;
        let work = transforms * layer_work(plan.row_len) * u64::from(layers + 2);
        job.for_each(self.batch * plan.rows, work, &|task, seat| {
            let (prime, row) = (first_prime + task / plan.rows, task % plan.rows);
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
            with_isa!(self.kernel, |isa| rows::convolve(
                Field::new(isa, prime),
                formula,
                rows,
                row,
                scratch
            ));
        })
    }

    fn inject(&self, phase: &str, prime: usize) {
        // SAFETY: no task runs between the passes.
        faults::inject(phase, unsafe { self.plane(0, prime).part(0, self.plan.row_len) });
    }

    fn plane(&self, operand: usize, prime: usize) -> Disjoint<'_, Line> {
        let index = if operand < self.formula.outputs() { prime } else { prime % self.batch };
        self.planes[operand].skip(index * self.plan.plane_len())
    }
}
