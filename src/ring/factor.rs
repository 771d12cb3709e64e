//! Prime factors, where they can be found in about a second.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_prime::{PrimalityTestConfig, factor::pollard_rho, nt_funcs};
use rug::Integer;
use rug::integer::Order;

use super::integers::Integers;
use super::operations::Ring;
use crate::natural::mpz::{self, bits};
use crate::runtime::{Error, Result};
use crate::tuning::{FACTORED_BITS, TRIAL_DIVISION_BITS, rho_steps};

/// The exponent of each prime. A prime beyond a word is a probable one.
pub type Factors = BTreeMap<Integer, u64>;

/// The factors of a positive number.
pub fn factorize(integers: Integers, n: &Integer) -> Result<Factors> {
    let (mut factors, mut rest) = (Factors::new(), mpz::copy(n)?);
    if bits(n) > 64 {
        for prime in nt_funcs::primes(1 << TRIAL_DIVISION_BITS) {
            integers.job.spend(mpz::len(&rest) as u64 + 10)?;
            if rest.is_divisible_u(prime as u32) {
                let (prime, times) = (integers.small(prime as i64)?, &mut 0);
                rest = divided_out(integers, rest, &prime, times)?;
                factors.insert(prime, *times);
            }
        }
    }
    add_factors(integers, &rest, 1, &mut factors)?;
    Ok(factors)
}

/// Adds the factors of n to the power of `exponent`. Beyond a word, n has no small ones.
fn add_factors(
    integers: Integers,
    n: &Integer,
    exponent: u64,
    factors: &mut Factors,
) -> Result<()> {
    let mut add = |prime: &Integer, times: u64| {
        *factors.entry(mpz::copy(prime)?).or_default() += exponent * times;
        Ok(())
    };
    if let Some(word) = n.to_u64() {
        let mut found = nt_funcs::factorize64(word).into_iter();
        return found.try_for_each(|(prime, times)| add(&mpz::view(false, &[prime]), times as u64));
    }
    let size = bits(n);
    if size > FACTORED_BITS {
        return Err(Error::Unfactored(size));
    }
    let steps = rho_steps(size);
    integers.job.spend(1000 * steps as u64)?;
    let big = BigUint::from_bytes_le(&n.to_digits(Order::Lsf));
    if nt_funcs::is_prime(&big, Some(PrimalityTestConfig::bpsw())).probably() {
        return add(n, 1);
    }
    let root = |degree| Some(big.nth_root(degree)).filter(|root| root.pow(degree) == big);
    let rho = |seed: u8, steps| pollard_rho(&big, 2u8.into(), seed.into(), steps).0;
    let degrees = nt_funcs::primes(size / TRIAL_DIVISION_BITS + 1);
    let divisor = (degrees.into_iter().find_map(|degree| root(degree as u32)))
        .or_else(|| rho(1, steps).or_else(|| rho(3, steps / 4)))
        .ok_or(Error::Unfactored(size))?;
    let (divisor, times) = (mpz::copy(&mpz::view(false, &divisor.to_u64_digits()))?, &mut 0);
    let rest = divided_out(integers, mpz::copy(n)?, &divisor, times)?;
    add_factors(integers, &divisor, exponent * *times, factors)?;
    add_factors(integers, &rest, exponent, factors)
}

/// What is left of n without the powers of `divisor`. It sets `times` to how many there were.
fn divided_out(
    integers: Integers,
    n: Integer,
    divisor: &Integer,
    times: &mut u64,
) -> Result<Integer> {
    let [quotient, rest] = integers.div_rem(&n, divisor)?;
    if !rest.is_zero() {
        return Ok(n);
    }
    let left = divided_out(integers, quotient, &integers.mul(divisor, divisor)?, times)?;
    let [quotient, rest] = integers.div_rem(&left, divisor)?;
    *times = 2 * *times + 1 + u64::from(rest.is_zero());
    Ok(if rest.is_zero() { quotient } else { left })
}
