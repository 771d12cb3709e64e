//! The first and last decimal digits of a number, without the ones between.
//!
//! The first come from a lower and an upper bound, each rounded outwards at every operation.
//! Where the two agree in length and digits, so does the number; if not, precision is doubled.

use rug::Integer;

use super::definition::FIBONACCI;
use super::logarithms::Logarithms;
use super::{exact, modular};
use crate::natural::mpz::{self, bits, shifted_left, shifted_right};
use crate::natural::{Binary, Checksum};
use crate::ring::power::{Bits, square_and_multiply};
use crate::ring::{Integers, Modular, Ring, modulo};
use crate::runtime::Result;
use crate::tuning::powered_index_bits;

pub struct OuterDigits {
    /// The first digits, or all if there are no more than were asked for.
    pub leading: Integer,
    /// How many digits follow them.
    pub dropped: Integer,
    pub trailing: Integer,
}

/// The first and last `count` digits of F(n), for n ≥ 0.
pub fn of_fibonacci(integers: Integers, n: &Integer, count: u64) -> Result<OuterDigits> {
    let squarings = bits(n).min(powered_index_bits(count));
    let mut precision = first_precision(count, squarings);
    // From here on F(n) > 2^precision, so it is within one last place of φ^n / √5.
    while *n >= 2 * precision {
        let logarithms = (bits(n) > squarings)
            .then(|| Logarithms::new(integers, precision + bits(n)))
            .transpose()?;
        let binet = |rounding: &Rounding| {
            let root = rounding.outwards(mpz::sqrt(
                &shifted_left(&integers.small(5)?, 2 * precision)?,
                integers.job,
            )?)?;
            let phi = rounding.outwards(shifted_right(&integers.add(&root, &rounding.one)?, 1)?)?;
            // 1 / √5 = 2√5 / 10
            let reciprocal =
                Bound { mantissa: shifted_left(&root, 1)?, exponent: integers.small(-1)? };
            let power = match &logarithms {
                Some(logarithms) => rounding.power_of_phi(logarithms, n)?,
                None => rounding.power(phi, n.as_limbs())?,
            };
            let mut bound = rounding.mul(&power, &reciprocal)?;
            bound.mantissa = integers
                .add(&bound.mantissa, &integers.small(if rounding.up { 1 } else { -1 })?)?;
            Ok(bound)
        };
        if let Some([leading, dropped]) = decide(integers, precision, count, binet)? {
            let modulus = integers.power_of_ten(count)?;
            let trailing = modulo(integers, &modulus, Residue(integers, n))?;
            return Ok(OuterDigits { leading, dropped, trailing });
        }
        precision *= 2;
    }
    let digits = exact::term::<Binary>(integers, FIBONACCI, n.to_u64_wrapping())?
        .get(0)
        .to_digits(integers.job)?;
    let term = mpz::from_digits(false, &digits, integers.job)?;
    Checksum::of_limbs(term.as_limbs(), integers.job)?
        .confirm(modular::checksum(FIBONACCI, n.to_u64_wrapping())?)?;
    of_integer(integers, &term, count)
}

/// F(n), modulo something.
struct Residue<'a>(Integers<'a>, &'a Integer);

impl Modular for Residue<'_> {
    type Output = Integer;
    const IS_LADDER: bool = true;

    fn compute<N: Ring>(self, ring: &N) -> Result<Integer> {
        let [term, _] = modular::neighbours(ring, FIBONACCI, self.1, self.0.job)?;
        ring.export(&term, mpz::copy)
    }
}

/// The first and last `count` digits of x ≥ 0.
pub fn of_integer(integers: Integers, x: &Integer, count: u64) -> Result<OuterDigits> {
    let (size, precision) = (bits(x), first_precision(count, 64));
    let top_bits = |rounding: &Rounding| {
        let mantissa = rounding.outwards(shifted_right(x, size - 1 - precision)?)?;
        let scale = rounding.power(shifted_left(&rounding.one, 1)?, &[size - 1])?;
        rounding.mul(&Bound { mantissa, exponent: Integer::new() }, &scale)
    };
    // No precision decides a number like 10^k, so there is no second try.
    let decided =
        if size > 2 * precision { decide(integers, precision, count, top_bits)? } else { None };
    let limit = integers.power_of_ten(count)?;
    let [leading, dropped] = decided.map_or_else(|| by_division(integers, x, count, &limit), Ok)?;
    let [_, trailing] = integers.div_rem(x, &limit)?;
    Ok(OuterDigits { leading, dropped, trailing })
}

/// Each squaring doubles the error, and so costs a bit.
fn first_precision(count: u64, squarings: u64) -> u64 {
    count * 10 / 3 + squarings + 64
}

/// Drops digits from x until it is below `limit`, which is 10^count.
fn by_division(
    integers: Integers,
    x: &Integer,
    count: u64,
    limit: &Integer,
) -> Result<[Integer; 2]> {
    // log₁₀ 2 > 0.301029995663, so x has at least this many digits.
    let length = (u128::from(bits(x)) * 301_029_995_663 / 1_000_000_000_000) as u64;
    let mut dropped = length.saturating_sub(count);
    let [mut leading, _] = integers.div_rem(x, &integers.power_of_ten(dropped)?)?;
    while leading >= *limit {
        leading /= 10u32;
        dropped += 1;
    }
    Ok([leading, integers.small(dropped as i64)?])
}

/// The first `count` digits and the number after them, if both bounds have the same.
fn decide(
    integers: Integers,
    precision: u64,
    count: u64,
    bound: impl Fn(&Rounding) -> Result<Bound>,
) -> Result<Option<[Integer; 2]>> {
    let scale = integers.power_of_ten(count - 1)?;
    let digits = |up| {
        let one = shifted_left(&integers.small(1)?, precision)?;
        let ten = integers.mul(&one, &integers.small(10)?)?;
        let Bound { mantissa, exponent } = bound(&Rounding { integers, precision, up, one, ten })?;
        let leading = shifted_right(&integers.mul(&mantissa, &scale)?, precision)?;
        Ok([leading, integers.sub(&exponent, &integers.small(count as i64 - 1)?)?])
    };
    let (low, high) = (digits(false)?, digits(true)?);
    Ok((low == high).then_some(low))
}

/// `mantissa / 2^precision`, which is from 1 to 10, times `10^exponent`.
struct Bound {
    mantissa: Integer,
    exponent: Integer,
}

/// Arithmetic on lower bounds, or on upper ones.
struct Rounding<'a> {
    integers: Integers<'a>,
    precision: u64,
    up: bool,
    /// The mantissas of 1 and 10.
    one: Integer,
    ten: Integer,
}

impl Rounding<'_> {
    /// A bound on a value, given its floor.
    fn outwards(&self, floor: Integer) -> Result<Integer> {
        if self.up { self.integers.add(&floor, &self.integers.small(1)?) } else { Ok(floor) }
    }

    fn mul(&self, x: &Bound, y: &Bound) -> Result<Bound> {
        let integers = self.integers;
        let mut mantissa = self
            .outwards(shifted_right(&integers.mul(&x.mantissa, &y.mantissa)?, self.precision)?)?;
        let mut exponent = integers.add(&x.exponent, &y.exponent)?;
        while mantissa >= self.ten {
            mantissa /= 10u32;
            mantissa = self.outwards(mantissa)?;
            exponent = integers.add(&exponent, &integers.small(1)?)?;
        }
        Ok(Bound { mantissa, exponent })
    }

    fn power(&self, mantissa: Integer, n: &[u64]) -> Result<Bound> {
        let base = Bound { mantissa, exponent: Integer::new() };
        let one = Bound { mantissa: mpz::copy(&self.one)?, exponent: Integer::new() };
        square_and_multiply(one, Bits::all(n), |x, _| self.mul(&x, &x), |x| self.mul(&x, &base))
    }

    /// φ^n = 10^k e^r, where n ln φ = k ln 10 + r.
    fn power_of_phi(&self, logarithms: &Logarithms, n: &Integer) -> Result<Bound> {
        let (integers, side) = (self.integers, usize::from(self.up));
        let logarithm = integers.mul(n, &logarithms.of_phi[side])?;
        let [k, r] = integers.div_rem(&logarithm, &logarithms.of_ten[1 - side])?;
        let halvings = self.precision.isqrt();
        let shift = logarithms.precision - self.precision + halvings;
        let root = self.exponential(&self.outwards(shifted_right(&r, shift)?)?)?;
        let Bound { mantissa, exponent } =
            self.power(root, shifted_left(&integers.small(1)?, halvings)?.as_limbs())?;
        Ok(Bound { mantissa, exponent: integers.add(&exponent, &k)? })
    }

    /// e^x, for x from 0 to 1/4. The terms left out add up to less than the last one taken.
    fn exponential(&self, x: &Integer) -> Result<Integer> {
        let (mut sum, mut term, mut k) = (mpz::copy(&self.one)?, mpz::copy(&self.one)?, 0u32);
        while term > 1 {
            k += 1;
            term = shifted_right(&self.integers.mul(&term, x)?, self.precision)?;
            term /= k;
            term = self.outwards(term)?;
            sum = self.integers.add(&sum, &term)?;
        }
        self.outwards(sum)
    }
}
