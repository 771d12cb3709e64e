//! Prime factors, where they can be found in seconds.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::time::Instant;

use rug::Integer;

use super::integers::Integers;
use super::operations::Ring;
use super::word_modulus::WordModulus;
use crate::natural::mpz::{self, bits};
use crate::natural::word_gcd;
use crate::runtime::{Error, Result, admit};
use crate::tuning::{
    FACTORED_BITS, FACTORING_BYTES, FACTORING_TIME, SHORT_CALL_WORK, TRIAL_DIVISORS,
};

/// The exponent of each prime. A prime beyond a word is a probable one.
pub type Factors = BTreeMap<Integer, u64>;

/// Factors the numbers of one question, which share its time.
pub struct Factoring<'a> {
    pub integers: Integers<'a>,
    start: Instant,
}

impl<'a> Factoring<'a> {
    pub fn new(integers: Integers<'a>) -> Self {
        Self { integers, start: Instant::now() }
    }

    /// The factors of a positive number.
    pub fn of(&self, n: &Integer) -> Result<Factors> {
        let (integers, mut factors, mut rest) = (self.integers, Factors::new(), mpz::copy(n)?);
        if bits(n) > 64 {
            for prime in primal::Primes::all().take_while(|&prime| prime < TRIAL_DIVISORS[1]) {
                integers.job.spend(mpz::len(&rest) as u64 + 10)?;
                if rest.is_divisible_u(prime as u32) {
                    let (prime, times) = (integers.small(prime as i64)?, &mut 0);
                    rest = divided_out(integers, rest, &prime, times)?;
                    factors.insert(prime, *times);
                }
            }
        }
        match rest.to_u64() {
            Some(word) => self.add_word(word, 2, &mut factors)?,
            None => factors.extend(self.by_curves(&rest)?),
        }
        Ok(factors)
    }

    /// Adds the factors of n, none of which is below `least`.
    fn add_word(&self, n: u64, least: u64, factors: &mut Factors) -> Result<()> {
        let mut trials = (least..TRIAL_DIVISORS[0] as u64).take_while(|d| d * d <= n);
        let divisor = match trials.find(|&divisor| n.is_multiple_of(divisor)) {
            _ if n == 1 => return Ok(()),
            Some(divisor) => divisor,
            None if primal::is_prime(n) => {
                *factors.entry(mpz::copy(&mpz::view(false, &[n]))?).or_default() += 1;
                return Ok(());
            }
            None => self.rho(n)?,
        };
        let least = divisor.min(TRIAL_DIVISORS[0] as u64);
        [divisor, n / divisor].into_iter().try_for_each(|part| self.add_word(part, least, factors))
    }

    /// A proper divisor of a composite n that has no small one, by Pollard's rho with Brent's cycles.
    fn rho(&self, n: u64) -> Result<u64> {
        let ring = WordModulus::<true>::new(NonZero::new(n).expect("it is composite"));
        // A batch that takes in every factor at once is followed by a try with shorter ones.
        for (seed, batch) in (1..).map(|seed| (seed, (128u64 >> (2 * seed - 2).min(7)))) {
            let (constant, mut divisor) = (ring.small(seed)?, 1);
            let (mut fixed, mut x, mut product) = (constant, constant, ring.small(1)?);
            for step in 1u64.. {
                x = ring.add(&ring.mul(&x, &x)?, &constant)?;
                product = ring.mul(&product, &ring.sub(&x, &fixed)?)?;
                if step.is_power_of_two() {
                    fixed = x;
                }
                if step & (batch - 1) == 0 {
                    self.integers.job.spend(5 * batch)?;
                    divisor = word_gcd(ring.to_word(&product), n);
                    if divisor != 1 {
                        break;
                    }
                }
            }
            if divisor != n {
                return Ok(divisor);
            }
        }
        unreachable!("the seeds never end")
    }

    /// The factors of n, by elliptic curves. Signals are noticed between one curve and the next.
    fn by_curves(&self, n: &Integer) -> Result<impl Iterator<Item = (Integer, u64)> + use<>> {
        if bits(n) > FACTORED_BITS {
            return Err(Error::Unfactored(bits(n)));
        }
        admit(2 * FACTORING_BYTES as u64)?;
        let mut stopped = Ok(());
        let found = ecm::Factorizer::new()
            .timeout(FACTORING_TIME.saturating_sub(self.start.elapsed()))
            .max_memory(FACTORING_BYTES)
            .on_event(|_| {
                stopped = self.integers.job.spend(SHORT_CALL_WORK);
                if stopped.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
            .factor(n);
        let found = stopped.and(found.or(Err(Error::Unfactored(bits(n)))))?;
        Ok(found.into_iter().map(|(prime, times)| (prime, times as u64)))
    }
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
