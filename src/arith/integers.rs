//! Exact arithmetic, in which large products go to the transform.

use gmp_mpfr_sys::gmp;
use rug::{Assign, Integer};

use super::gmp_scratch::Scratch;
use super::integer::{self, build, len};
use super::ntt::Residues;
use super::{Backend, Binary, Kernel, MAX_BITS, Magnitude, Numbers, multiply_limbs};
use crate::runtime::{Error, Job, Result, admit};
use crate::tuning::{PRODUCT_TRANSFORM_LIMBS, gmp_product_work};

/// The integers, as one call computes with them.
#[derive(Clone, Copy)]
pub struct Integers<'a> {
    pub backend: Backend,
    pub job: &'a Job<'a>,
}

/// A product needs about this many times its own size.
const PRODUCT_MEMORY: f64 = 5.0;
/// The last step of a power holds its operands and their neighbours too.
const POWER_MEMORY: f64 = 9.0;

fn admit_numbers(bits: f64, copies: f64) -> Result<()> {
    if bits > MAX_BITS as f64 {
        return Err(Error::TooLarge);
    }
    admit((bits / 8.0 * copies) as u64)
}

impl Numbers for Integers<'_> {
    type Value = Integer;

    fn import(&self, x: &Integer) -> Result<Integer> {
        self.job.spend(len(x) as u64 + 20)?;
        integer::copy(x)
    }

    fn export<T>(&self, x: &Integer, reader: impl FnOnce(&Integer) -> T) -> T {
        reader(x)
    }

    fn add(&self, x: &Integer, y: &Integer) -> Result<Integer> {
        self.job.spend((len(x) + len(y)) as u64 + 20)?;
        build(len(x).max(len(y)), |sum| sum.assign(x + y))
    }

    fn sub(&self, x: &Integer, y: &Integer) -> Result<Integer> {
        self.add(x, &y.as_neg())
    }

    fn mul(&self, x: &Integer, y: &Integer) -> Result<Integer> {
        let (negative, a, b) = (x.is_negative() != y.is_negative(), x.as_limbs(), y.as_limbs());
        if a.len().min(b.len()) >= PRODUCT_TRANSFORM_LIMBS {
            admit_numbers(64.0 * (a.len() + b.len()) as f64, PRODUCT_MEMORY)?;
            if let Backend::Transform(kernel) = self.backend {
                return self.transform_product(kernel, negative, a, b);
            }
        }
        self.job.spend(gmp_product_work(a.len(), b.len()) + 20)?;
        // SAFETY: `multiply_limbs` fills its output.
        unsafe { integer::from_limbs(negative, a.len() + b.len(), |out| multiply_limbs(a, b, out)) }
    }
}

impl Integers<'_> {
    /// Refuses a power that is bound to reach this many bits, if it could not be held.
    pub fn foresee(bits: f64) -> Result<()> {
        admit_numbers(bits, POWER_MEMORY)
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
            Residues::<Binary>::product(kernel, [&x, y.as_ref().unwrap_or(&x)], self.job)?
        };
        let digits = Magnitude::Residues(&product).to_digits(self.job)?;
        drop(product);
        integer::from_digits(negative, &digits, self.job)
    }

    /// The quotient, rounded down, and the remainder, by a positive `y`.
    pub fn div_rem(&self, x: &Integer, y: &Integer) -> Result<[Integer; 2]> {
        assert!(y.is_positive());
        let quotient_len = len(x).saturating_sub(len(y)) + 1;
        self.job.spend(2 * gmp_product_work(quotient_len, len(y)) + 40)?;
        let (mut quotient, mut rest) = (build(quotient_len, |_| {})?, build(len(y), |_| {})?);
        // SAFETY: both results have their room, and `y` is not zero.
        unsafe {
            Scratch::for_division(len(x) + len(y))?.lend(|| {
                gmp::mpz_fdiv_qr(quotient.as_raw_mut(), rest.as_raw_mut(), x.as_raw(), y.as_raw())
            });
        }
        Ok([quotient, rest])
    }

    /// The square root, rounded down.
    pub fn sqrt(&self, x: &Integer) -> Result<Integer> {
        assert!(!x.is_negative());
        self.job.spend(gmp_product_work(len(x), len(x)))?;
        let mut scratch = Scratch::for_division(len(x))?;
        // SAFETY: the root has its room, and `x` is not negative.
        build(len(x) / 2 + 1, |root| unsafe {
            scratch.lend(|| gmp::mpz_sqrt(root.as_raw_mut(), x.as_raw()))
        })
    }

    /// The inverse of `x` modulo a positive `modulus`, if it has one.
    pub fn invert(&self, x: &Integer, modulus: &Integer) -> Result<Option<Integer>> {
        let [_, x] = self.div_rem(x, modulus)?;
        self.job.spend(20 * gmp_product_work(len(&x), len(modulus)))?;
        let (mut scratch, mut exists) = (Scratch::for_division(2 * len(modulus))?, false);
        // SAFETY: the inverse has its room, and the modulus is not zero.
        let inverse = build(len(modulus), |inverse| unsafe {
            exists = scratch
                .lend(|| gmp::mpz_invert(inverse.as_raw_mut(), x.as_raw(), modulus.as_raw()))
                != 0;
        })?;
        Ok(exists.then_some(inverse))
    }

    pub fn power_of_ten(&self, exponent: u64) -> Result<Integer> {
        if exponent <= 18 {
            return self.small(10i64.pow(exponent as u32));
        }
        let root = self.power_of_ten(exponent / 2)?;
        let square = self.mul(&root, &root)?;
        if exponent % 2 == 1 { self.mul(&square, &self.small(10)?) } else { Ok(square) }
    }
}
