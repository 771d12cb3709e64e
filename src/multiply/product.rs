//! A product that a transform has computed. It stays in that form until its digits are asked for,
//! so that the last carries can write straight into a Python int.

use std::marker::PhantomData;

use super::ladder::Transform;
use super::step::SquareSum;
use super::{carry, fft, ntt};
use crate::natural::Radix;
use crate::runtime::{Buffer, Job, Result, admit, fault_in};
use crate::simd::{Kernel, Line};
use crate::tuning::transform_product_work;

/// A product, whose memory serves one product after another.
pub struct Product<R> {
    kernel: Kernel,
    memory: Buffer<Line>,
    /// What left the coefficients in `memory`. None for zero.
    transform: Option<Transform>,
    constant: i32,
    digit_bound: usize,
    radix: PhantomData<R>,
}

impl<R: Radix> Product<R> {
    #[inline]
    pub fn zero(kernel: Kernel) -> Self {
        let memory = Buffer::EMPTY;
        Self { kernel, memory, transform: None, constant: 0, digit_bound: 0, radix: PhantomData }
    }

    /// `a · b`. Passing one slice twice squares it.
    pub fn of(kernel: Kernel, operands: [&[u32]; 2], job: &Job) -> Result<Self> {
        let digits = operands.map(<[u32]>::len);
        // Whatever holds the result takes less than the second operand, which is gone by then.
        let [first, second] = Transform::choose::<R>(kernel, digits, 0)?.lines();
        admit(((first + second) * size_of::<Line>()) as u64)?;
        let mut product = Self::zero(kernel);
        product.set_product(operands, 0, &mut Self::zero(kernel), job)?;
        Ok(product)
    }

    /// Becomes `a · b + constant`, which must not be negative. Passing one slice twice squares it.
    pub fn set_product(
        &mut self,
        [a, b]: [&[u32]; 2],
        constant: i32,
        scratch: &mut Self,
        job: &Job,
    ) -> Result<()> {
        let transform = Transform::choose::<R>(self.kernel, [a.len(), b.len()], self.held_lines())?;
        self.set_product_by(transform, [a, b], scratch, job)?;
        self.constant = constant;
        Ok(())
    }

    /// Becomes `a · b`, by the NTT if `transform` is an FFT that cannot be proved exact.
    pub(super) fn set_product_by(
        &mut self,
        transform: Transform,
        [a, b]: [&[u32]; 2],
        scratch: &mut Self,
        job: &Job,
    ) -> Result<()> {
        job.expect(transform_product_work(a.len() + b.len()));
        let (kernel, is_square) = (self.kernel, std::ptr::eq(a, b));
        match transform {
            Transform::Fft(plan) => {
                let memory = self.lend(plan.lines(), job)?;
                let is_exact = if is_square {
                    fft::convolve::<R, 1>(kernel, plan, [a], [memory], job)?
                } else {
                    let memory = [memory, scratch.lend(plan.lines(), job)?];
                    fft::convolve::<R, 2>(kernel, plan, [a, b], memory, job)?
                };
                if !is_exact {
                    let safe = Transform::Ntt(ntt::Plan::new([a.len(), b.len()], 1)?);
                    return self.set_product_by(safe, [a, b], scratch, job);
                }
            }
            Transform::Ntt(plan) => {
                let formula = if is_square { ntt::Formula::Square } else { ntt::Formula::Product };
                let [lines, scratch_lines] = formula.lines(plan, job);
                scratch.memory.truncate(scratch_lines);
                let memory = [self.lend(lines, job)?, scratch.lend(scratch_lines, job)?];
                ntt::convolve::<R>(kernel, plan, formula, [a, b], memory, job)?;
            }
        }
        (self.transform, self.constant, self.digit_bound) =
            (Some(transform), 0, a.len() + b.len() + 1);
        Ok(())
    }

    /// Each output becomes one of the `sums` of a² and b², which must not be negative. The NTT
    /// forms the sums between its transforms, for nothing.
    pub(super) fn set_square_sums(
        [first, second]: [&mut Self; 2],
        [a, b]: [&[u32]; 2],
        sums: [SquareSum; 2],
        job: &Job,
    ) -> Result<()> {
        let (kernel, len) = (first.kernel, a.len().max(b.len()));
        job.expect(transform_product_work(2 * len));
        let formula = ntt::Formula::SquareSums(sums.map(|sum| sum.weights));
        let plan = ntt::Plan::new([len; 2], formula.weight())?;
        let memory = [first.lend(plan.lines(), job)?, second.lend(plan.lines(), job)?];
        ntt::convolve::<R>(kernel, plan, formula, [a, b], memory, job)?;
        for (output, sum) in [first, second].into_iter().zip(sums) {
            output.transform = Some(Transform::Ntt(plan));
            (output.constant, output.digit_bound) = (sum.constant, 2 * len + 1);
        }
        Ok(())
    }

    /// The number has at most this many digits.
    pub fn digit_bound(&self) -> usize {
        self.digit_bound
    }

    /// Fills `out`, which is [`Self::digit_bound`] long, with the digits.
    pub fn write(&self, out: &mut [u32], job: &Job) -> Result<()> {
        assert_eq!(out.len(), self.digit_bound);
        let (lines, constant) = (&*self.memory, self.constant);
        match self.transform {
            None => Ok(()),
            Some(Transform::Fft(plan)) => carry::write::<R, _>(
                self.kernel,
                &fft::Coefficients { plan, lines, constant },
                out,
                job,
            ),
            Some(Transform::Ntt(plan)) => carry::write::<R, _>(
                self.kernel,
                &ntt::Coefficients { plan, lines, constant },
                out,
                job,
            ),
        }
    }

    #[inline]
    pub(super) fn held_lines(&self) -> usize {
        self.memory.len()
    }

    #[cfg(test)]
    pub(super) fn transform(&self) -> Option<Transform> {
        self.transform
    }

    /// Becomes zero, with at least this many lines.
    #[inline]
    pub(super) fn reserve(&mut self, lines: usize) -> Result<()> {
        (self.transform, self.digit_bound) = (None, 0);
        if self.memory.len() < lines {
            self.memory = Buffer::EMPTY;
            // SAFETY: the first pass of a convolution writes every line that the others read.
            self.memory = unsafe { Buffer::unwritten(lines)? };
        }
        Ok(())
    }

    /// Gives a transform its memory.
    #[inline]
    fn lend(&mut self, lines: usize, job: &Job) -> Result<&mut [Line]> {
        job.note_transform();
        self.reserve(lines)?;
        // The NTT's first strip touches every row, and would fault in a whole plane by itself.
        fault_in(&mut self.memory[..lines], job)?;
        Ok(&mut self.memory[..lines])
    }
}
