//! A [`Pair`](super::Pair) that GMP multiplies.

use super::step::{Goal, Operation, START_LIMBS};
use crate::natural::{MAX_BITS, Radix, add_constant, mpn, trimmed};
use crate::runtime::{Buffer, Error, Job, Result};
use crate::tuning::{SHARED_LOOP_WORK, gmp_product_work};

pub struct LimbPair {
    /// Four equal slots: a, b, and two for their squares or one product.
    memory: Buffer<u64>,
    /// The length of both a and b, or of the product.
    len: usize,
    /// Whether a is a product, still in the last two slots.
    is_product: bool,
}

impl LimbPair {
    #[inline]
    pub fn new(goal: Goal) -> Result<Self> {
        if goal.bits > MAX_BITS {
            return Err(Error::TooLarge);
        }
        // SAFETY: only the first `len` limbs of a number are read, and each step writes those.
        let memory = unsafe { Buffer::unwritten(4 * Self::slot_len(goal).max(START_LIMBS))? };
        Ok(Self { memory, len: 0, is_product: false })
    }

    #[inline]
    pub fn start(&mut self, [a, b]: &[[u64; START_LIMBS]; 2]) {
        let slot = self.memory.len() / 4;
        self.memory[..START_LIMBS].copy_from_slice(a);
        self.memory[slot..][..START_LIMBS].copy_from_slice(b);
        self.len = trimmed(a).len().max(trimmed(b).len()).max(1);
    }

    fn slot_len(goal: Goal) -> usize {
        goal.bits as usize * goal.results / 128 + 5
    }

    /// The slots, the results, and GMP's scratch.
    pub fn peak_bytes<R: Radix>(goal: Goal) -> u64 {
        let results = goal.results as u64;
        let digits = R::digits_for(goal.bits) as u64 * R::RESULT_BYTES;
        32 * Self::slot_len(goal) as u64 + results * (digits + goal.bits / 8 * 3)
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, which: usize) -> &[u64] {
        match (self.is_product, which) {
            (false, _) => &self.memory[which * self.memory.len() / 4..][..self.len],
            (true, 0) => &self.memory[self.memory.len() / 2..][..self.len],
            (true, _) => &[],
        }
    }

    #[inline]
    pub fn apply(&mut self, operation: Operation, job: &Job) -> Result<()> {
        let (len, slot) = (self.len, self.memory.len() / 4);
        let (numbers, products) = self.memory.split_at_mut(2 * slot);
        let (a, b) = numbers.split_at_mut(slot);
        // Only a fault makes a number outgrow its goal.
        if len > slot || (matches!(operation, Operation::SquareSums(_)) && 2 * len >= slot) {
            return Err(Error::Mismatch);
        }
        if self.is_product {
            a[..len].copy_from_slice(&products[..len]);
        }
        match operation {
            Operation::SquareSums(sums) => {
                let (a_squared, b_squared) = products[..4 * len].split_at_mut(2 * len);
                let tasks = [(&a[..len], &mut *a_squared), (&b[..len], &mut *b_squared)];
                let work = gmp_product_work(len, len) * 2 / 3;
                job.for_both(work >= SHARED_LOOP_WORK, tasks, work, |(x, square), job| {
                    job.spend(work)?;
                    mpn::multiply(x, x, square)
                })?;
                self.len = 1;
                for (number, sum) in [a, b].into_iter().zip(sums) {
                    let number = &mut number[..2 * len + 1];
                    mpn::weighted_sum(sum.weights, [a_squared, b_squared], number);
                    add_constant(number, sum.constant);
                    self.len = self.len.max(trimmed(number).len());
                }
            }
            Operation::Product(constant) | Operation::Square(constant) => {
                job.spend(gmp_product_work(len, len))?;
                let (a, product) = (&a[..len], &mut products[..2 * len]);
                let b = if matches!(operation, Operation::Square(_)) { a } else { &b[..len] };
                mpn::multiply(a, b, product)?;
                add_constant(product, constant);
                (self.len, self.is_product) = (trimmed(product).len().max(1), true);
            }
        }
        Ok(())
    }
}
