//! Two squares, as digits, and their weighted sums.
//!
//! Forming a sum inside the FFT would multiply its error by the weights, and cost a bit a piece.

use super::carry::{self, Chunk, Columns, Delay, LINE_DIGITS, units};
use super::ladder::{Transform, squares_go_apart};
use super::product::Product;
use super::step::SquareSum;
use crate::natural::Radix;
use crate::runtime::{Buffer, Job, Result};
use crate::simd::{Isa, Kernel, Vector, vectorized};
use crate::tuning::{self, transform_product_work};

pub struct Squares {
    kernel: Kernel,
    /// The squares lie in two equal slots, each with zeros up to a whole line.
    digits: Buffer<u32>,
    /// No sum has more digits than this.
    digit_bound: usize,
}

impl Squares {
    pub const fn none(kernel: Kernel) -> Self {
        Self { kernel, digits: Buffer::EMPTY, digit_bound: 0 }
    }

    /// Makes room for squares of this many digits.
    pub fn reserve(&mut self, digits: usize) -> Result<()> {
        let len = 2 * digits.next_multiple_of(LINE_DIGITS);
        if self.digits.len() < len {
            self.digits = Buffer::EMPTY;
            // SAFETY: `set` writes all that a sum reads.
            self.digits = unsafe { Buffer::unwritten(len)? };
        }
        Ok(())
    }

    /// Squares the operands by a transform that suits the longer, in the memory of `products`.
    pub fn set<R: Radix>(
        &mut self,
        transform: Transform,
        [a, b]: [&[u32]; 2],
        [first, second]: [&mut Product<R>; 2],
        job: &Job,
    ) -> Result<()> {
        let (kernel, digit_bound) = (self.kernel, 2 * a.len().max(b.len()) + 1);
        self.reserve(digit_bound)?;
        self.digit_bound = digit_bound;
        let slot = self.digits.len() / 2;
        let (a_squared, b_squared) = self.digits.split_at_mut(slot);
        let square = |x: &[u32], product: &mut Product<R>, slot: &mut [u32], job: &Job| {
            product.set_product_by(transform, [x, x], &mut Product::zero(kernel), job)?;
            let padded = &mut slot[..digit_bound.next_multiple_of(LINE_DIGITS)];
            let (digits, zeros) = padded.split_at_mut(product.digit_bound());
            zeros.fill(0);
            product.write(digits, job)
        };
        if !squares_go_apart(digit_bound, job) {
            square(a, first, a_squared, job)?;
            return square(b, first, b_squared, job);
        }
        let (tasks, work) =
            ([(a, first, a_squared), (b, second, b_squared)], transform_product_work(digit_bound));
        job.for_both(true, tasks, work * 2 / 3, |(x, product, slot), job| {
            square(x, product, slot, job)
        })
    }
}

/// A sum that is not negative.
#[derive(Clone, Copy)]
pub struct WeightedSum<'a>(pub &'a Squares, pub SquareSum);

impl WeightedSum<'_> {
    pub fn digit_bound(&self) -> usize {
        self.0.digit_bound
    }

    /// Fills `out`, which is [`Self::digit_bound`] long.
    pub fn write<R: Radix>(&self, out: &mut [u32], job: &Job) -> Result<()> {
        assert_eq!(out.len(), self.digit_bound());
        carry::write::<R, _>(self.0.kernel, self, out, job)
    }
}

impl Columns for WeightedSum<'_> {
    const WORK: u64 = tuning::SUMMING_WORK;

    fn write_roughly<S: Isa, R: Radix>(&self, isa: S, chunk: &mut Chunk) {
        let Self(squares, SquareSum { weights: [u, v], constant }) = *self;
        let (a, b) = squares.digits.split_at(squares.digits.len() / 2);
        vectorized!(isa, {
            let (u, v) = (isa.splat(units::<R>(u.into())), isa.splat(units::<R>(v.into())));
            // In a later chunk, the constant goes to a digit that is not kept.
            let mut carries = Delay(isa.splat(constant.into()));
            let (a, b) = (a.as_chunks::<LINE_DIGITS>().0, b.as_chunks::<LINE_DIGITS>().0);
            for line in chunk.lines() {
                let (a, b, to) = (&a[line], &b[line], chunk.line(line));
                for lane in isa.vectors_of_a_line() {
                    let [a_even, a_odd] = isa.load_digits(&a[2 * lane..]);
                    let [b_even, b_odd] = isa.load_digits(&b[2 * lane..]);
                    let columns = [a_even.mul_add(u, b_even * v), a_odd.mul_add(u, b_odd * v)];
                    carries.store::<S, R>(isa, columns, &mut to[2 * lane..]);
                }
            }
        });
    }
}
