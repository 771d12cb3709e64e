//! A [`Pair`](super::Pair) that the transforms multiply.

use super::carry::LINE_DIGITS;
use super::ladder::{Transform, squares_go_apart};
use super::magnitude::Magnitude;
use super::product::Product;
use super::squares::{Squares, WeightedSum};
use super::step::{Goal, Operation, SquareSum};
use crate::natural::{Radix, trimmed};
use crate::runtime::{Buffer, Error, Job, Result};
use crate::simd::{Kernel, Line};
use crate::tuning::{SUMMING_WORK, transform_product_work};

pub struct DigitPair<R> {
    kernel: Kernel,
    goal: Goal,
    /// The operands of the latest step, in two equal slots.
    operands: Buffer<u32>,
    lens: [usize; 2],
    results: Results<R>,
}

/// What the latest step left.
struct Results<R> {
    count: usize,
    products: [Product<R>; 2],
    squares: Squares,
    /// If the results are these sums of `squares`, and not `products`.
    sums: Option<[SquareSum; 2]>,
}

impl<R: Radix> DigitPair<R> {
    pub fn new(kernel: Kernel, start: [&[u64]; 2], goal: Goal, job: &Job) -> Result<Self> {
        let slot = Self::slot_len(goal);
        job.expect(transform_product_work(2 * slot));
        let mut products = [Product::zero(kernel), Product::zero(kernel)];
        for (product, lines) in products.iter_mut().zip(Self::lines(kernel, goal)?) {
            product.reserve(lines)?;
        }
        // SAFETY: only the digits that `lens` counts are read.
        let mut operands = unsafe { Buffer::unwritten(2 * slot)? };
        let mut lens = [0; 2];
        for (which, slot) in operands.chunks_mut(slot).enumerate() {
            lens[which] = write(Magnitude::<R>::Limbs(start[which]), slot, job)?;
        }
        let results = Results { count: 0, products, squares: Squares::none(kernel), sums: None };
        Ok(Self { kernel, goal, operands, lens, results })
    }

    fn slot_len(goal: Goal) -> usize {
        R::digits_for(goal.bits) / 2 + 8
    }

    /// What each product takes in the last step.
    fn lines(kernel: Kernel, goal: Goal) -> Result<[usize; 2]> {
        let [product, operand] =
            Transform::choose::<R>(kernel, [Self::slot_len(goal); 2], 0)?.lines();
        Ok([product, if goal.results == 2 { product } else { operand }])
    }

    /// The more of what the last steps hold, and what writing the results does.
    pub fn peak_bytes(kernel: Kernel, goal: Goal) -> Result<u64> {
        let [first, second] =
            Self::lines(kernel, goal)?.map(|lines| (lines * size_of::<Line>()) as u64);
        let (digits, results) = (2 * Self::slot_len(goal) as u64, goal.results as u64);
        let squares = (4 * digits * results).min(kernel.crossovers().fft_bytes as u64 / 2);
        Ok((first + second + 4 * digits + squares)
            .max(results * (first + R::RESULT_BYTES * digits)))
    }

    /// Roughly, the size of a.
    pub fn bits(&self) -> u64 {
        30 * if self.results.count > 0 { self.get(0).digit_bound() } else { self.lens[0] } as u64
    }

    pub fn apply(&mut self, operation: Operation, job: &Job) -> Result<()> {
        let slot = self.operands.len() / 2;
        let ((a, b), [a_len, b_len]) = (self.operands.split_at_mut(slot), &mut self.lens);
        let (results, digits) = (&self.results, self.results.get(0).digit_bound());
        let apart = results.count == 2 && squares_go_apart(digits, job);
        let work = SUMMING_WORK * (digits / LINE_DIGITS) as u64;
        job.for_both(apart, [(0, a, a_len), (1, b, b_len)], work, |(which, slot, len), job| {
            if *which < results.count {
                **len = write(results.get(*which), slot, job)?;
            }
            Ok(())
        })?;
        let (a, b) = (&self.operands[..self.lens[0]], &self.operands[slot..][..self.lens[1]]);
        let Results { count, products: [first, second], squares, sums } = &mut self.results;
        (*count, *sums) = (1, None);
        if let Operation::SquareSums(wanted) = operation {
            *count = 2;
            let digits = [a.len().max(b.len()); 2];
            let transform = Transform::choose::<R>(self.kernel, digits, first.held_lines())?;
            if let Transform::Fft(_) = transform {
                *sums = Some(wanted);
                let longest = self.kernel.crossovers().fft_bytes / 16;
                squares.reserve((slot * self.goal.results).min(longest))?;
                return squares.set(transform, [a, b], [first, second], job);
            }
        }
        *squares = Squares::none(self.kernel);
        match operation {
            Operation::SquareSums(sums) => {
                Product::set_square_sums([first, second], [a, b], sums, job)
            }
            Operation::Product(constant) => first.set_product([a, b], constant, second, job),
            Operation::Square(constant) => first.set_product([a, a], constant, second, job),
        }
    }

    /// Frees all but the results.
    pub fn finish(&mut self) {
        let Results { count, products, sums, .. } = &mut self.results;
        self.operands = Buffer::EMPTY;
        products[if sums.is_some() { 0 } else { *count }..]
            .fill_with(|| Product::zero(self.kernel));
    }

    pub fn get(&self, which: usize) -> Magnitude<'_, R> {
        self.results.get(which)
    }
}

impl<R> Results<R> {
    fn get(&self, which: usize) -> Magnitude<'_, R> {
        match self.sums {
            Some(sums) => Magnitude::Sum(WeightedSum(&self.squares, sums[which])),
            None => Magnitude::Product(&self.products[which]),
        }
    }
}

/// Writes `number` at the start of `slot`, and returns its length.
fn write<R: Radix>(number: Magnitude<R>, slot: &mut [u32], job: &Job) -> Result<usize> {
    // Only a fault makes a number outgrow its goal.
    let digits = slot.get_mut(..number.digit_bound()).ok_or(Error::Mismatch)?;
    number.write(digits, job)?;
    Ok(trimmed(digits).len())
}
