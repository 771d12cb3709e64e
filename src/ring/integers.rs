//! Exact arithmetic, in which large products go to the transform.

use rug::{Assign, Integer};

use super::operations::Ring;
use crate::multiply::{Backend, Goal, Magnitude, Pair, Product, kernel_for_product};
use crate::natural::mpz::{self, build, len};
use crate::natural::{Binary, Checksum, MAX_BITS, Radix};
use crate::runtime::{Error, Job, Result, admit};
use crate::simd::Kernel;

/// The integers, as one call computes with them.
#[derive(Clone, Copy)]
pub struct Integers<'a> {
    pub backend: Backend,
    pub job: &'a Job<'a>,
}

/// A product of shorter factors than this costs less than choosing its way. GMP needs no scratch.
const SHORT_LIMBS: usize = 16;
/// With a shorter factor than this, a product needs little but its result.
const LINEAR_PRODUCT_LIMBS: usize = 50;
/// Any other needs about this many times its own size.
const PRODUCT_MEMORY: f64 = 5.0;
/// The last step of a power holds its operands and their neighbours too.
const POWER_MEMORY: f64 = 9.0;

fn admit_numbers(bits: f64, copies: f64) -> Result<()> {
    if bits > MAX_BITS as f64 {
        return Err(Error::TooLarge);
    }
    admit((bits / 8.0 * copies) as u64)
}

impl Ring for Integers<'_> {
    type Value = Integer;
    const IS_FINITE: bool = false;
    const TINY_BITS: u64 = 30;

    fn import(&self, x: &Integer) -> Result<Integer> {
        self.job.spend(len(x) as u64 + 20)?;
        mpz::copy(x)
    }

    fn export<T>(&self, x: &Integer, reader: impl FnOnce(&Integer) -> T) -> T {
        reader(x)
    }

    #[inline]
    fn small(&self, x: i64) -> Result<Integer> {
        if x == 0 { Ok(Integer::new()) } else { mpz::copy(&mpz::view(x < 0, &[x.unsigned_abs()])) }
    }

    #[inline]
    fn add_multiple(&self, sum: Integer, times: i32, x: &Integer) -> Result<Integer> {
        self.job.spend(len(x) as u64 + 10)?;
        mpz::add_product(sum, x, &mpz::view(times < 0, &[times.unsigned_abs().into()]))
    }

    fn dot<'a>(
        &self,
        mut pairs: impl Iterator<Item = (&'a Integer, &'a Integer)>,
    ) -> Result<Integer> {
        pairs.try_fold(Integer::new(), |sum, (x, y)| match len(x).max(len(y)) {
            limbs @ ..LINEAR_PRODUCT_LIMBS => {
                self.job.spend((limbs * limbs / 2) as u64 + 10)?;
                mpz::add_product(sum, x, y)
            }
            _ if sum.is_zero() => self.mul(x, y),
            _ => self.add_multiple(sum, 1, &self.mul(x, y)?),
        })
    }

    #[inline]
    fn growth(&self, x: &Integer) -> u64 {
        mpz::bits(x)
    }

    #[inline]
    fn add(&self, x: &Integer, y: &Integer) -> Result<Integer> {
        self.job.spend((len(x) + len(y)) as u64 + 20)?;
        build(len(x).max(len(y)), |sum| sum.assign(x + y))
    }

    fn sub(&self, x: &Integer, y: &Integer) -> Result<Integer> {
        self.add(x, &y.as_neg())
    }

    #[inline]
    fn mul(&self, x: &Integer, y: &Integer) -> Result<Integer> {
        if len(x).max(len(y)) >= SHORT_LIMBS || self.job.needs_check() {
            return self.long_product(x, y);
        }
        self.job.spend((len(x) * len(y)) as u64 + 20)?;
        build(len(x) + len(y), |product| product.assign(x * y))
    }
}

impl<'a> Integers<'a> {
    /// A pair with room to double until it reaches `goal`, if that will fit in memory.
    #[inline]
    pub fn pair<R: Radix>(self, goal: Goal) -> Result<Pair<'a, R>> {
        Pair::new(self.backend, self.job, goal)
    }

    /// Of a Python int's digits.
    pub fn checksum(self, digits: &[u32]) -> Result<Checksum> {
        Checksum::of_digits(digits, self.backend.kernel(), self.job)
    }

    /// Refuses a power that is bound to reach this many bits, if it could not be held.
    pub fn admit_power(bits: f64) -> Result<()> {
        admit_numbers(bits, POWER_MEMORY)
    }

    fn long_product(&self, x: &Integer, y: &Integer) -> Result<Integer> {
        let (negative, a, b) = (x.is_negative() != y.is_negative(), x.as_limbs(), y.as_limbs());
        if a.len().min(b.len()) >= LINEAR_PRODUCT_LIMBS {
            admit_numbers(64.0 * (a.len() + b.len()) as f64, PRODUCT_MEMORY)?;
        }
        let kernel = kernel_for_product(self.backend, [a.len(), b.len()]);
        let product = match kernel {
            Some(kernel) => self.transform_product(kernel, negative, a, b)?,
            None => mpz::mul(x, y, self.job)?,
        };
        let is_second_try = self.backend.kernel().is_none() && self.job.needs_check();
        if (kernel.is_some() || is_second_try) && self.job.checks_products() {
            let checksum = |limbs| Checksum::of_limbs(limbs, self.job);
            let first = checksum(a)?;
            let second = if std::ptr::eq(a, b) { first } else { checksum(b)? };
            checksum(product.as_limbs())?.confirm(first.times(second))?;
        }
        Ok(product)
    }

    fn transform_product(
        &self,
        kernel: Kernel,
        negative: bool,
        a: &[u64],
        b: &[u64],
    ) -> Result<Integer> {
        let digits = |limbs| Magnitude::<Binary>::Limbs(limbs).to_digits(self.job);
        let product = {
            let (x, y) = (digits(a)?, if std::ptr::eq(a, b) { None } else { Some(digits(b)?) });
            Product::<Binary>::of(kernel, [&x, y.as_ref().unwrap_or(&x)], self.job)?
        };
        let digits = Magnitude::Product(&product).to_digits(self.job)?;
        drop(product);
        mpz::from_digits(negative, &digits, self.job)
    }

    /// The quotient, rounded down, and the remainder, by a positive `y`.
    pub fn div_rem(&self, x: &Integer, y: &Integer) -> Result<[Integer; 2]> {
        mpz::div_rem(x, y, self.job)
    }

    pub fn power_of_ten(&self, exponent: u64) -> Result<Integer> {
        mpz::power_of_ten(exponent, &|x, y| self.mul(x, y))
    }
}
