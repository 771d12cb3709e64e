//! Fibonacci and Lucas numbers modulo something.

use std::num::NonZero;

use rug::Integer;

use super::definition::{FIBONACCI, Sequence};
use super::power::{Bits, power};
use crate::natural::{Checksum, mpz};
use crate::ring::{Ring, WordModulus, is_coprime_to_ten};
use crate::runtime::{Job, Result, Unattended};

/// X(n) and X(n - 1).
#[inline]
pub fn neighbours<N: Ring>(
    ring: &N,
    sequence: Sequence,
    n: &Integer,
    job: &Job,
) -> Result<[N::Value; 2]> {
    let (ladder, start) = Ladder::new(ring)?;
    let (pair, odd) = power((start, false), Bits::all(n.as_limbs()), |(pair, odd), bit, left| {
        job.step(left)?;
        Ok((ladder.step(pair, odd, bit)?, bit))
    })?;
    let [term, below] = ladder.finish(pair, odd, n.is_negative())?;
    if sequence == FIBONACCI {
        return Ok([term, below]);
    }
    // L(n) = F(n) + 2F(n - 1) and L(n - 1) = 2F(n) - F(n - 1)
    let (above, further) = (ring.add(&term, &below)?, ring.sub(&term, &below)?);
    Ok([ring.add(&above, &below)?, ring.add(&further, &term)?])
}

/// What the checksum of the exact X(n) must be.
#[inline]
pub fn checksum(sequence: Sequence, n: u64) -> Result<Checksum> {
    let ring = WordModulus::of_checksums();
    let [term, _] =
        neighbours(&ring, sequence, &mpz::view(false, &[n]), &Job::new(&Unattended, 1))?;
    Ok(Checksum(ring.to_word(&term)))
}

/// Doubling on two terms that stand for an index k.
struct Ladder<'a, N: Ring> {
    ring: &'a N,
    terms: Terms<N::Value>,
}

/// Which terms, and the constants that they need.
enum Terms<V> {
    /// F(k) and F(k + 1), as in [`exact`](super::exact), with s = (-1)^k from `signs`.
    Fibonacci { signs: [V; 2] },
    /// L(2j) and L(2j + 2), where j is k/2 rounded down. They double with two subtractions, not
    /// six, which halves the cost in a word. But the way back to F divides by 5.
    Lucas { two: V, three: V, fifth: V },
}

impl<'a, N: Ring> Ladder<'a, N> {
    /// Also the terms for k = 0.
    #[inline(always)]
    fn new(ring: &'a N) -> Result<(Self, [N::Value; 2])> {
        let small = |x| ring.small(x);
        let (terms, start) = match ring.fifth() {
            Some(fifth) => {
                (Terms::Lucas { two: small(2)?, three: small(3)?, fifth }, [small(2)?, small(3)?])
            }
            None => (Terms::Fibonacci { signs: [small(1)?, small(-1)?] }, [small(0)?, small(1)?]),
        };
        Ok((Self { ring, terms }, start))
    }

    /// From k, which is `odd` or not, to 2k + `bit`.
    #[inline(always)]
    fn step(&self, [a, b]: [N::Value; 2], odd: bool, bit: bool) -> Result<[N::Value; 2]> {
        let ring = self.ring;
        match &self.terms {
            Terms::Fibonacci { signs } => {
                // F(2k) = 2ab - a², F(2k + 1) = a² + b² and F(2k + 2) = 2ab + b²
                let (a2, b2) = (ring.mul(&a, &a)?, ring.mul(&b, &b)?);
                let ab = ring.sub(&ring.sub(&b2, &signs[usize::from(odd)])?, &a2)?;
                let twice_ab = ring.add(&ab, &ab)?;
                let [even, _] =
                    N::swap_if(bit, [ring.sub(&twice_ab, &a2)?, ring.add(&twice_ab, &b2)?]);
                Ok(N::swap_if(bit, [even, ring.add(&a2, &b2)?]))
            }
            Terms::Lucas { two, three, .. } => {
                // L(4j) = a² - 2, L(4j + 2) = ab - 3 and L(4j + 4) = b² - 2
                let between = ring.sub(&ring.mul(&a, &b)?, three)?;
                let [root, _] = N::swap_if(odd, [a, b]);
                Ok(N::swap_if(odd, [ring.sub(&ring.mul(&root, &root)?, two)?, between]))
            }
        }
    }

    /// F(n) and F(n - 1), where n is k, or -k if `negative`.
    #[inline(always)]
    fn finish(&self, [a, b]: [N::Value; 2], odd: bool, negative: bool) -> Result<[N::Value; 2]> {
        let ring = self.ring;
        let [a, b] = match &self.terms {
            Terms::Fibonacci { .. } => [a, b],
            Terms::Lucas { fifth, .. } => {
                // F(2j + 1) = (a + b)/5, F(2j) = 2F(2j + 1) - a and F(2j + 2) = b - 2F(2j + 1)
                let between = ring.mul(&ring.add(&a, &b)?, fifth)?;
                let twice = ring.add(&between, &between)?;
                let [even, _] = N::swap_if(odd, [ring.sub(&twice, &a)?, ring.sub(&b, &twice)?]);
                N::swap_if(odd, [even, between])
            }
        };
        Ok(match (negative, odd) {
            (false, _) => {
                let below = ring.sub(&b, &a)?;
                [a, below]
            }
            (true, false) => [ring.neg(&a)?, b],
            (true, true) => [a, ring.neg(&b)?],
        })
    }
}

/// An index below 2^64 in size, and a modulus.
pub type Query = (i128, NonZero<u64>);

/// Sets each `out[i]` to the Fibonacci residue that `query(i)` asks for.
pub fn fill(out: &mut [u64], query: impl Fn(usize) -> Query + Sync, job: &Job) -> Result<()> {
    const CHUNK: usize = 256;
    job.for_each_chunk(out, CHUNK, 300 * CHUNK as u64, |start, chunk| {
        for (first, out) in (start..).step_by(2).zip(chunk.chunks_mut(2)) {
            let queries = [query(first), query(first + out.len() - 1)];
            let residues = match queries.iter().all(|query| is_coprime_to_ten(query.1)) {
                true => two_at_once::<true>(queries),
                false => two_at_once::<false>(queries),
            };
            out.copy_from_slice(&residues.expect("word arithmetic cannot fail")[..out.len()]);
        }
    })
}

/// Each ladder's steps fill the other's waits.
#[inline(always)]
fn two_at_once<const COPRIME_TO_TEN: bool>(queries: [Query; 2]) -> Result<[u64; 2]> {
    let moduli = queries.map(|(_, modulus)| WordModulus::<COPRIME_TO_TEN>::new(modulus));
    let sizes = queries.map(|(n, _)| n.unsigned_abs() as u64);
    let [(first, a), (second, b)] = [Ladder::new(&moduli[0])?, Ladder::new(&moduli[1])?];
    let (ladders, start) = ([first, second], [a, b]);
    let pairs = power(start, Bits::all(&[sizes[0].max(sizes[1])]), |[first, second], _, left| {
        let [j, k] = sizes.map(|size| size >> (left - 1));
        Ok([
            ladders[0].step(first, j & 2 != 0, j & 1 != 0)?,
            ladders[1].step(second, k & 2 != 0, k & 1 != 0)?,
        ])
    })?;
    let residue = |i: usize| {
        let [term, _] = ladders[i].finish(pairs[i], sizes[i] % 2 == 1, queries[i].0 < 0)?;
        Ok(moduli[i].to_word(&term))
    };
    Ok([residue(0)?, residue(1)?])
}
