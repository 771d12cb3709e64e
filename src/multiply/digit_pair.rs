//! A [`Pair`](super::Pair) that the transform multiplies.

use super::magnitude::Magnitude;
use super::ntt::Product;
use super::step::{Goal, Operation};
use crate::natural::{Radix, trimmed};
use crate::runtime::{Buffer, Job, Result};
use crate::simd::Kernel;

pub struct DigitPair<R> {
    /// The operands of the latest step, in two equal slots.
    digits: Buffer<u32>,
    lens: [usize; 2],
    residues: [Product<R>; 2],
    /// How many of `residues` are newer than `digits`.
    unwritten: usize,
}

impl<R: Radix> DigitPair<R> {
    pub fn new(kernel: Kernel, start: [&[u64]; 2], goal: Goal, job: &Job) -> Result<Self> {
        let slot = Self::slot_len(goal);
        job.expect(Product::<R>::work(slot));
        let residues = [
            Product::with_capacity(kernel, slot)?,
            Product::with_capacity(kernel, slot * goal.results / 2)?,
        ];
        // SAFETY: only the digits that `lens` counts are read.
        let mut digits = unsafe { Buffer::unwritten(2 * slot)? };
        let mut lens = [0; 2];
        for ((limbs, digits), len) in start.into_iter().zip(digits.chunks_mut(slot)).zip(&mut lens)
        {
            *len = write(Magnitude::<R>::Limbs(limbs), digits, job)?;
        }
        Ok(Self { digits, lens, residues, unwritten: 0 })
    }

    fn slot_len(goal: Goal) -> usize {
        R::digits_for(goal.bits) / 2 + 8
    }

    /// The more of what the last step holds, and what writing its results does.
    pub fn peak_bytes(goal: Goal) -> Result<u64> {
        let (slot, results) = (Self::slot_len(goal), goal.results as u64);
        let (residues, digits) = (Product::<R>::bytes(slot)?, 2 * slot as u64);
        Ok((residues + residues * results / 2 + 4 * digits)
            .max(results * (residues + R::RESULT_BYTES * digits)))
    }

    /// Roughly, the size of a.
    pub fn bits(&self) -> u64 {
        30 * if self.unwritten > 0 { self.residues[0].digit_bound() } else { self.lens[0] } as u64
    }

    pub fn apply(&mut self, operation: Operation, job: &Job) -> Result<()> {
        let slot = self.digits.len() / 2;
        for (which, digits) in self.digits.chunks_mut(slot).enumerate().take(self.unwritten) {
            self.lens[which] = write(Magnitude::Product(&self.residues[which]), digits, job)?;
        }
        let (a, b) = (&self.digits[..self.lens[0]], &self.digits[slot..][..self.lens[1]]);
        self.unwritten = if matches!(operation, Operation::SquareSums(_)) { 2 } else { 1 };
        let [first, second] = &mut self.residues;
        match operation {
            Operation::SquareSums(sums) => {
                Product::set_square_sums([first, second], [a, b], sums, job)
            }
            Operation::Product(constant) => first.set_product([a, b], constant, second, job),
            Operation::Square(constant) => first.set_product([a, a], constant, second, job),
        }
    }

    pub fn finish(&mut self, results: usize) {
        self.digits = Buffer::EMPTY;
        self.residues[results..].iter_mut().for_each(Product::release);
    }

    pub fn get(&self, which: usize) -> &Product<R> {
        &self.residues[which]
    }
}

/// Writes `number` at the start of `slot`, and returns its length.
fn write<R: Radix>(number: Magnitude<R>, slot: &mut [u32], job: &Job) -> Result<usize> {
    let digits = &mut slot[..number.digit_bound()];
    number.write(digits, job)?;
    Ok(trimmed(digits).len())
}
