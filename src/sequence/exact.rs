//! Exact Fibonacci and Lucas numbers, by doubling.
//!
//! With a = F(k), b = F(k + 1) and s = (-1)^k, Cassini's identity turns the product ab into
//! squares, so that a step costs two squarings:
//!
//! ```text
//! F(2k) = 2b² - 3a² - 2s        F(2k + 1) = a² + b²
//! ```
//!
//! A lone result takes one product instead, since any X has X(m + k) = X(m) L(k) - s X(m - k).

use super::power::{Bits, power};
use super::{FIBONACCI, LUCAS, MAX_INDEX, Sequence, parity_sign, table};
use crate::multiply::{Operation, Pair, SquareSum};
use crate::natural::Radix;
use crate::ring::Integers;
use crate::runtime::{Error, Result};

/// X(n), as the first of a pair.
#[inline]
pub fn term<'a, R: Radix>(
    integers: Integers<'a>,
    sequence: Sequence,
    n: u64,
) -> Result<Pair<'a, R>> {
    // L(2k) = L(k)² - 2s, so a trailing zero bit costs a Lucas number one squaring.
    let squarings = if sequence == LUCAS && n > 0 { n.trailing_zeros() } else { 0 };
    let (k, odd) = (n >> squarings >> 1, n >> squarings & 1 == 1);
    let factors = [sequence.shifted(odd), LUCAS];
    let mut pair =
        terms(integers, factors, k, Way { n, results: 1, steps_after: 1 + squarings as usize })?;

    integers.job.step(1 + squarings as usize)?;
    pair.apply(Operation::Product(-parity_sign(k) * factors[0].0[0]))?;
    power(n >> squarings, Bits::lowest(squarings, &n), |k, _, left| {
        integers.job.step(left)?;
        pair.apply(Operation::Square(-2 * parity_sign(k)))?;
        Ok(2 * k)
    })?;
    pair.finish();
    Ok(pair)
}

/// X(n) and X(n + 1).
pub fn neighbours<'a, R: Radix>(
    integers: Integers<'a>,
    sequence: Sequence,
    n: u64,
) -> Result<Pair<'a, R>> {
    let mut pair = terms(
        integers,
        [sequence, sequence.shifted(true)],
        n,
        Way { n, results: 2, steps_after: 0 },
    )?;
    pair.finish();
    Ok(pair)
}

/// Where a pair is going once it has its terms.
struct Way {
    n: u64,
    results: usize,
    steps_after: usize,
}

/// X(k) and Y(k). Up to its last step, the pair holds two successive Fibonacci numbers.
#[inline]
fn terms<'a, R: Radix>(
    integers: Integers<'a>,
    wanted: [Sequence; 2],
    k: u64,
    way: Way,
) -> Result<Pair<'a, R>> {
    if way.n > MAX_INDEX {
        return Err(Error::TooLarge);
    }
    let held =
        |steps_left| if steps_left == 0 { wanted } else { [FIBONACCI, FIBONACCI.shifted(true)] };
    let steps = (k / table::LEN).checked_ilog2().map_or(0, |log| log + 1);
    let [a, b] = held(steps as usize).map(|sequence| table::term(sequence, k >> steps));
    // log₂ φ < 0.69424192
    let bits = way.n * 69_424_192 / 100_000_000 + 8;
    let mut pair = Pair::new(integers.backend, integers.job, [&a, &b], bits, way.results)?;
    power(k >> steps, Bits::lowest(steps, &k), |k, bit, left| {
        integers.job.step(left + way.steps_after)?;
        pair.apply(Operation::SquareSums(
            held(left - 1).map(|sequence| doubled(sequence.shifted(bit), k)),
        ))?;
        Ok(2 * k + u64::from(bit))
    })?;
    Ok(pair)
}

/// X(2k) = (X(1) - X(0)) F(2k) + X(0) F(2k + 1), in terms of a² and b².
#[inline]
fn doubled(Sequence([x0, x1]): Sequence, k: u64) -> SquareSum {
    let (even, odd) = (x1 - x0, x0);
    SquareSum { weights: [odd - 3 * even, odd + 2 * even], constant: -2 * parity_sign(k) * even }
}
