//! A term of any linear recurrence, by the algorithm of Bostan and Mori.
//!
//! The terms are the coefficients of a series P(x)/Q(x). Times Q(-x) above and below, the
//! denominator is even. So only the half of the numerator with the parity of n matters, and with x²
//! renamed x, n is halved.

use rug::Integer;

use super::recurrence::Recurrence;
use crate::natural::mpz::{self, bits};
use crate::ring::{Integers, Polynomials, Ring};
use crate::runtime::Result;

impl Recurrence {
    /// a(n), for n ≥ 0.
    pub(super) fn halve<N: Ring>(
        &self,
        polynomials: &Polynomials<N>,
        n: &Integer,
    ) -> Result<N::Value> {
        let ring = polynomials.ring;
        if let Some(term) = n.to_usize().and_then(|n| self.initial.get(n)) {
            return ring.import(term);
        }
        let [mut p, mut q] = self.fraction(polynomials)?;
        let (steps, limbs) = (bits(n) as usize, n.as_limbs());
        let top = mpz::shifted_right(n, steps.saturating_sub(62) as u64)?.to_usize_wrapping();
        for step in 0..steps {
            let left = steps - step - 1;
            polynomials.integers.job.step(left + 1)?;
            // The index after this step, or a large part of it. No later coefficient matters.
            let rest = top >> steps.min(62).saturating_sub(left);
            let parity = (limbs[step / 64] >> (step % 64) & 1) as usize;
            p = polynomials.half_product(&p, &q, parity, p.len().min(rest + 1))?;
            if p.iter().all(|c| ring.export(c, Integer::is_zero)) {
                break;
            }
            q = polynomials.half_product(&q, &q, 0, q.len().min(rest + 1))?;
            foresee(ring, &q, self.initial.len(), rest)?;
        }
        Ok(p.swap_remove(0))
    }
}

/// Refuses a term that is bound to outgrow memory, `rest` terms into the series with denominator Q.
///
/// Each term outgrows the last by the largest root r, and the coefficient of x^i in Q is at most
/// C(order, i) r^i in size.
pub(super) fn foresee<N: Ring>(ring: &N, q: &[N::Value], order: usize, rest: usize) -> Result<()> {
    let binomial_bits = |i: usize| (i * (order.ilog2() as usize + 1)).min(order) as u64;
    let bound = |(i, c)| ring.growth(c).saturating_sub(1 + binomial_bits(i)) / i as u64;
    match q.iter().enumerate().skip(1).map(bound).max() {
        // Waiting a little lets a numerator that will vanish do so first.
        Some(root_bits @ 257..) if rest > 8 => Integers::foresee(root_bits as f64 * rest as f64),
        _ => Ok(()),
    }
}
