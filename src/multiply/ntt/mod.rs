//! Exact products by a number-theoretic transform over three or four primes.
//!
//! Numbers come in as 30-bit or 9-place digits, and stay as [`Product`] until their digits are
//! asked for, so that the last carries can write straight into a Python int.

// Other CPUs have no `Kernel`, and so never come here.
#![cfg_attr(not(target_arch = "x86_64"), allow(unused))]

mod butterfly;
mod columns;
mod convolution;
mod field;
mod plan;
mod pointwise;
mod primes;
mod recombine;
mod rows;
#[cfg(test)]
mod tests;

use std::marker::PhantomData;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::step::SquareSum;
use crate::natural::Radix;
use crate::runtime::{Buffer, Disjoint, Job, Result, fault_in};
use crate::simd::{self, Kernel, Lanes, with_isa};
use crate::tuning;
use convolution::Convolution;
use plan::Plan;
use pointwise::{Formula, MAX_TOTAL_WEIGHT};
use recombine::VECTOR_DIGITS;

/// A natural number, as the residues of a polynomial to be evaluated at BASE², plus a constant.
/// Its memory serves one product after another.
pub struct Product<R> {
    kernel: Kernel,
    planes: Buffer<Lanes>,
    plan: Plan,
    constant: i32,
    /// Zero until a product is complete.
    digit_bound: usize,
    radix: PhantomData<R>,
}

impl<R: Radix> Product<R> {
    /// Zero, with room for a product of two numbers of `digits` digits.
    pub fn with_capacity(kernel: Kernel, digits: usize) -> Result<Self> {
        let plan = Plan::new([digits; 2], 1)?;
        let mut residues = Self {
            kernel,
            planes: Buffer::EMPTY,
            plan,
            constant: 0,
            digit_bound: 0,
            radix: PhantomData,
        };
        if digits > 0 {
            residues.reserve(plan.primes * plan.plane_len())?;
        }
        Ok(residues)
    }

    /// The memory that [`Self::with_capacity`] takes.
    pub fn bytes(digits: usize) -> Result<u64> {
        let plan = Plan::new([digits; 2], 1)?;
        Ok((plan.primes * plan.plane_len() * size_of::<Lanes>()) as u64)
    }

    /// Roughly, the work of a product of two numbers of `digits` digits.
    pub fn work(digits: usize) -> u64 {
        9 * tuning::layer_work(digits / simd::LANES) * u64::from(digits.max(1).ilog2())
    }

    /// `a · b`. Passing one slice twice squares it.
    pub fn of(kernel: Kernel, operands: [&[u32]; 2], job: &Job) -> Result<Self> {
        let mut product = Self::with_capacity(kernel, 0)?;
        product.set_product(operands, 0, &mut Self::with_capacity(kernel, 0)?, job)?;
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
        let formula = if std::ptr::eq(a, b) { Formula::Square } else { Formula::Product };
        let plan = Plan::new([a.len(), b.len()], 1)?;
        Self::convolve([self, scratch], plan, formula, [a, b], job)?;
        (self.constant, self.digit_bound) = (constant, a.len() + b.len() + 1);
        Ok(())
    }

    /// Each output becomes one of the `sums` of a² and b², which must not be negative.
    pub fn set_square_sums(
        [first, second]: [&mut Self; 2],
        [a, b]: [&[u32]; 2],
        sums: [SquareSum; 2],
        job: &Job,
    ) -> Result<()> {
        let weights = sums.map(|sum| sum.weights);
        assert!(
            weights.iter().all(|[u, v]| u.unsigned_abs() + v.unsigned_abs() <= MAX_TOTAL_WEIGHT)
        );
        let weight =
            weights.iter().flat_map(|&[u, v]| [u, v, u + v]).fold(1, |most, w| w.abs().max(most));
        let len = a.len().max(b.len());
        let plan = Plan::new([len; 2], weight as usize)?;
        Self::convolve([first, second], plan, Formula::SquareSums(weights), [a, b], job)?;
        for (output, sum) in [first, second].into_iter().zip(sums) {
            (output.constant, output.digit_bound) = (sum.constant, 2 * len + 1);
        }
        Ok(())
    }

    /// Frees the memory, and forgets the number.
    pub fn release(&mut self) {
        (self.planes, self.digit_bound) = (Buffer::EMPTY, 0);
    }

    /// The number has at most this many digits.
    pub fn digit_bound(&self) -> usize {
        self.digit_bound
    }

    /// Fills `out`, which is [`Self::digit_bound`] long, with the digits.
    pub fn write(&self, out: &mut [u32], job: &Job) -> Result<()> {
        assert_eq!(out.len(), self.digit_bound);
        let (kernel, plan, planes, constant) =
            (self.kernel, self.plan, &*self.planes, self.constant);
        let unsettled = AtomicUsize::new(out.len());
        let vectors = tuning::recombination_chunk(out.len() / VECTOR_DIGITS);
        let work = tuning::recombination_work(vectors);
        job.for_each_chunk(out, vectors * VECTOR_DIGITS, work, |start, chunk| {
            let place: Option<usize> = with_isa!(kernel, |isa| recombine::write_digits::<_, R>(
                isa, plan, planes, constant, start, chunk
            ));
            if let Some(place) = place {
                unsettled.fetch_min(start + place, Relaxed);
            }
        })?;
        recombine::settle_carries::<R>(&mut out[unsettled.into_inner()..]);
        Ok(())
    }

    fn convolve(
        mut sides: [&mut Self; 2],
        plan: Plan,
        formula: Formula,
        operands: [&[u32]; 2],
        job: &Job,
    ) -> Result<()> {
        job.expect(Self::work(operands[0].len()));
        let batch = if job.threads() > 1 && plan.plane_len() <= tuning::BATCHED_PLANE_VECTORS {
            plan.primes
        } else {
            1
        };
        for side in &mut sides {
            (side.plan, side.digit_bound) = (plan, 0);
        }
        let [first, second] = sides;
        let second_planes = match formula {
            Formula::Square => 0,
            Formula::Product => batch,
            Formula::SquareSums(_) => plan.primes,
        };
        if formula.outputs() == 1 {
            second.planes.truncate(second_planes * plan.plane_len());
        }
        first.reserve(plan.primes * plan.plane_len())?;
        second.reserve(second_planes * plan.plane_len())?;
        // Or the first strip, which touches every row, would fault in a whole plane by itself.
        fault_in(&mut first.planes[..plan.primes * plan.plane_len()], job)?;
        fault_in(&mut second.planes[..second_planes * plan.plane_len()], job)?;
        // SAFETY: a task writes its scratch before it reads it.
        let mut scratch = unsafe { Buffer::unwritten(job.threads() * plan.scratch_len())? };
        let convolution = Convolution {
            plan,
            formula,
            batch,
            planes: [Disjoint::new(&mut first.planes), Disjoint::new(&mut second.planes)],
            scratch: Disjoint::new(&mut scratch),
        };
        with_isa!(first.kernel, |isa| convolution.run::<_, R>(isa, operands, job))
    }

    fn reserve(&mut self, vectors: usize) -> Result<()> {
        if self.planes.len() < vectors {
            self.planes = Buffer::EMPTY;
            // SAFETY: the first pass of a convolution writes every vector that the others read.
            self.planes = unsafe { Buffer::unwritten(vectors)? };
        }
        Ok(())
    }
}
