//! Many Fibonacci residues at once, each with a modulus of one word.

use std::num::NonZero;

use super::definition::FIBONACCI;
use super::modular::Doubling;
use crate::ring::power::{Bits, power};
use crate::ring::{Integers, LaneModuli, MAX_LANE_MODULUS, Ring, WordModulus, is_coprime_to_ten};
use crate::runtime::Result;
use crate::simd::{Isa, LINE, Vector, vectorized, with_isa};
use crate::tuning::{RESIDUE_CHUNK, RESIDUE_CHUNK_WORK};

/// An index below 2^64 in size, and a modulus.
pub type Query = (i128, NonZero<u64>);

/// Enough doublings to fill each other's waits.
const VECTORS: usize = 4;
const BATCH: usize = VECTORS * LINE;

/// Sets each `out[i]` to the Fibonacci residue that `query(i)` asks for.
pub fn fill(
    integers: Integers,
    out: &mut [u64],
    query: impl Fn(usize) -> Query + Sync,
) -> Result<()> {
    let kernel = integers.backend.kernel();
    integers.job.for_each_chunk(out, RESIDUE_CHUNK, RESIDUE_CHUNK_WORK, |start, chunk| {
        for (first, out) in (start..).step_by(BATCH).zip(chunk.chunks_mut(BATCH)) {
            let queries: [_; BATCH] = std::array::from_fn(|i| query(first + i.min(out.len() - 1)));
            match kernel
                .filter(|_| queries.iter().all(|query| query.1.get() < MAX_LANE_MODULUS / 5))
            {
                Some(kernel) => {
                    with_isa!(kernel, |isa| vectorized!(isa, in_lanes(isa, &queries, out)))
                }
                None => in_words(&queries, out),
            }
        }
    })
}

/// The doubling on L(2j) and L(2j + 2), modulo 5m so that the way back to F can divide by 5.
#[inline(always)]
fn in_lanes<S: Isa>(isa: S, queries: &[Query], out: &mut [u64]) {
    let at_once = VECTORS * S::LANES;
    for (queries, out) in queries.chunks(at_once).zip(out.chunks_mut(at_once)) {
        let (mut moduli, mut turns, mut all) = ([0.0; BATCH], [[0.0; BATCH]; 2], 0);
        for (i, &(n, modulus)) in queries.iter().enumerate() {
            let j = n.unsigned_abs() as u64 / 2;
            // The square stays in one register and the product in the other. The next square is
            // that of the product just where a bit of j differs from the bit above it.
            let gray = j ^ j >> 1;
            (turns[0][i], turns[1][i]) = (f64::from((gray >> 32) as u32), f64::from(gray as u32));
            (moduli[i], all) = ((5 * modulus.get() as i64) as f64, all | j);
        }
        let (two, three) = (isa.splat(2.0), isa.splat(3.0));
        let (mut rings, mut terms) =
            ([LaneModuli::new(isa, &moduli); VECTORS], [[two, three]; VECTORS]);
        for (v, ring) in rings.iter_mut().enumerate().skip(1) {
            *ring = LaneModuli::new(isa, &moduli[v * S::LANES..]);
        }
        for (turns, all) in turns.iter().zip([all >> 32, all]) {
            let steps = (64 - all.leading_zeros()).min(32);
            let mut fractions = [isa.splat(1.0 / (1u64 << steps) as f64); VECTORS];
            for (v, fraction) in fractions.iter_mut().enumerate() {
                *fraction = *fraction * isa.load(&turns[v * S::LANES..]);
            }
            for _ in 0..steps {
                for (([square, product], fraction), ring) in
                    terms.iter_mut().zip(&mut fractions).zip(&rings)
                {
                    let turn = (*fraction + *fraction).floor();
                    *fraction = fraction.mul_sub(two, turn);
                    let root = turn.mul_add(*product - *square, *square);
                    (*square, *product) =
                        (ring.mul_sub(root, root, two), ring.mul_sub(*square, *product, three));
                }
            }
        }
        let mut lanes = [[0.0; BATCH]; 2];
        for (v, [square, product]) in terms.into_iter().enumerate() {
            square.store(&mut lanes[0][v * S::LANES..]);
            product.store(&mut lanes[1][v * S::LANES..]);
        }
        for (i, (residue, &(n, modulus))) in out.iter_mut().zip(queries).enumerate() {
            let (k, m) = (n.unsigned_abs() as usize, modulus.get() as i64);
            let (a, b) = (lanes[k / 2 % 2][i] as i64, lanes[1 - k / 2 % 2][i] as i64);
            // 5F(2j + 1) = a + b and 5F(2j) = 2b - 3a
            let size = if k % 2 == 1 { a + b } else { 2 * b - 3 * a } / 5;
            let negative = FIBONACCI.is_negative_at(n < 0, k % 2 == 1);
            *residue = if negative { -size } else { size }.rem_euclid(m) as u64;
        }
    }
}

fn in_words(queries: &[Query], out: &mut [u64]) {
    for (&queries, out) in queries.as_chunks::<2>().0.iter().zip(out.chunks_mut(2)) {
        let residues = match queries.iter().all(|query| is_coprime_to_ten(query.1)) {
            true => two_at_once::<true>(queries),
            false => two_at_once::<false>(queries),
        };
        out.copy_from_slice(&residues.expect("word arithmetic cannot fail")[..out.len()]);
    }
}

/// Each doubling's steps fill the other's waits.
#[inline(always)]
fn two_at_once<const COPRIME_TO_TEN: bool>(queries: [Query; 2]) -> Result<[u64; 2]> {
    let moduli = queries.map(|(_, modulus)| WordModulus::<COPRIME_TO_TEN>::new(modulus));
    let sizes = queries.map(|(n, _)| n.unsigned_abs() as u64);
    let [(first, a), (second, b)] = [Doubling::new(&moduli[0])?, Doubling::new(&moduli[1])?];
    let (doublings, start) = ([first, second], [a, b]);
    let pairs = power(start, Bits::all(&[sizes[0].max(sizes[1])]), |[first, second], _, left| {
        let [j, k] = sizes.map(|size| size >> (left - 1));
        Ok([
            doublings[0].step(first, j & 2 != 0, j & 1 != 0)?,
            doublings[1].step(second, k & 2 != 0, k & 1 != 0)?,
        ])
    })?;
    let residue = |i: usize| {
        let (ring, odd) = (&moduli[i], sizes[i] % 2 == 1);
        let [size, _] = doublings[i].finish(pairs[i], odd)?;
        let negative = FIBONACCI.is_negative_at(queries[i].0 < 0, odd);
        Ok(ring.to_word(&if negative { ring.neg(&size)? } else { size }))
    };
    Ok([residue(0)?, residue(1)?])
}
