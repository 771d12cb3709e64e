//! Fibonacci and Lucas numbers modulo something: the doubling of [`exact`](super::exact), by
//! additions.

use std::hint::select_unpredictable;
use std::num::NonZero;

use rug::Integer;

use super::power::{Bits, power};
use super::{FIBONACCI, Sequence};
use crate::arith::{Numbers, WordModulus};
use crate::runtime::{Job, Result};

/// X(n) and X(n - 1).
#[inline]
pub fn neighbours<N: Numbers>(
    numbers: &N,
    sequence: Sequence,
    n: &Integer,
    job: &Job,
) -> Result<[N::Value; 2]> {
    let signs = [numbers.small(1)?, numbers.small(-1)?];
    let start = ([numbers.small(0)?, numbers.small(1)?], false);
    let (pair, odd) = power(start, Bits::all(n.as_limbs()), |(pair, odd), bit, left| {
        job.step(left)?;
        Ok((step(numbers, &pair, &signs[usize::from(odd)], bit)?, bit))
    })?;
    let [term, below] = reflect(numbers, pair, n.is_negative(), odd)?;
    if sequence == FIBONACCI {
        return Ok([term, below]);
    }
    // L(n) = F(n) + 2F(n - 1) and L(n - 1) = 2F(n) - F(n - 1)
    let (above, further) = (numbers.add(&term, &below)?, numbers.sub(&term, &below)?);
    Ok([numbers.add(&above, &below)?, numbers.add(&further, &term)?])
}

/// From F(k), F(k + 1) and s = (-1)^k to F(2k + bit) and the term after it.
#[inline(always)]
fn step<N: Numbers>(
    numbers: &N,
    [a, b]: &[N::Value; 2],
    s: &N::Value,
    bit: bool,
) -> Result<[N::Value; 2]> {
    let (a2, b2) = (numbers.mul(a, a)?, numbers.mul(b, b)?);
    let ab = numbers.sub(&numbers.sub(&b2, s)?, &a2)?;
    let (twice_ab, odd) = (numbers.add(&ab, &ab)?, numbers.add(&a2, &b2)?);
    // F(2k + 2) = 2ab + b² and F(2k) = 2ab - a². A branch on the bit would miss half the time.
    let (after, before) = (numbers.add(&twice_ab, &b2)?, numbers.sub(&twice_ab, &a2)?);
    let mut terms = [before, odd, after].map(Some);
    let first = select_unpredictable(bit, 1, 0);
    Ok([first, first + 1].map(|i| terms[i].take().expect("each is taken once")))
}

/// From F(k) and F(k + 1) to F(n) and F(n - 1), where n is k, or -k if `negative`.
#[inline]
fn reflect<N: Numbers>(
    numbers: &N,
    [a, b]: [N::Value; 2],
    negative: bool,
    odd: bool,
) -> Result<[N::Value; 2]> {
    Ok(match (negative, odd) {
        (false, _) => {
            let below = numbers.sub(&b, &a)?;
            [a, below]
        }
        (true, false) => [numbers.neg(&a)?, b],
        (true, true) => [a, numbers.neg(&b)?],
    })
}

/// The indices that go through their steps together, each filling the others' waits.
const LANES: usize = 2;

/// Sets each `out[i]` to F(n) modulo m, where `query(i)` gives n and m.
pub fn fill(
    out: &mut [u64],
    query: impl Fn(usize) -> (i128, NonZero<u64>) + Sync,
    job: &Job,
) -> Result<()> {
    const CHUNK: usize = 256;
    job.for_each_chunk(out, CHUNK, 300 * CHUNK as u64, |start, chunk| {
        for (first, out) in (start..).step_by(LANES).zip(chunk.chunks_mut(LANES)) {
            let queries = std::array::from_fn(|lane| query(first + lane.min(out.len() - 1)));
            let residues = in_lanes(queries).expect("word arithmetic cannot fail");
            out.copy_from_slice(&residues[..out.len()]);
        }
    })
}

#[inline]
fn in_lanes(queries: [(i128, NonZero<u64>); LANES]) -> Result<[u64; LANES]> {
    let moduli = queries.map(|(_, modulus)| WordModulus::new(modulus));
    let sizes = queries.map(|(n, _)| n.unsigned_abs() as u64);
    let zero = moduli[0].small(0)?;
    let (mut signs, mut pairs) = ([[zero; 2]; LANES], [[zero; 2]; LANES]);
    for lane in 0..LANES {
        let one = moduli[lane].small(1)?;
        (signs[lane], pairs[lane]) = ([one, moduli[lane].neg(&one)?], [zero, one]);
    }
    let longest = [sizes.into_iter().fold(0, u64::max)];
    let pairs = power(pairs, Bits::all(&longest), |mut pairs, _, left| {
        for lane in 0..LANES {
            let k = sizes[lane] >> (left - 1);
            pairs[lane] =
                step(&moduli[lane], &pairs[lane], &signs[lane][(k / 2 % 2) as usize], k % 2 == 1)?;
        }
        Ok(pairs)
    })?;
    let mut residues = [0; LANES];
    for lane in 0..LANES {
        let [term, _] =
            reflect(&moduli[lane], pairs[lane], queries[lane].0 < 0, sizes[lane] % 2 == 1)?;
        residues[lane] = moduli[lane].to_word(&term);
    }
    Ok(residues)
}
