//! A term of any linear recurrence, by the algorithm of Bostan and Mori.
//!
//! The terms are the coefficients of a series P(x)/Q(x). Times Q(-x) above and below, the
//! denominator is even. So only the half of the numerator with the parity of n matters, and with x²
//! renamed x, n is halved.

use rug::Integer;

use super::recurrence::Recurrence;
use super::shortest;
use crate::natural::Checksum;
use crate::natural::mpz::{self, bits};
use crate::ring::{Integers, Polynomials, Ring, WordModulus};
use crate::runtime::Result;
use crate::tuning::PACKED_POLYNOMIAL_LEN;

impl Recurrence {
    /// a(n), for n ≥ 0.
    pub fn term(&self, integers: Integers, n: &Integer) -> Result<Integer> {
        // Roots that the initial terms leave out would make Q grow for nothing.
        let shorter = if bits(n) > 20 { shortest::find(integers, self)? } else { None };
        let order = self.coefficients.len();
        let foresee = |q: &[Integer], n: f64| match root_bits(q, order) {
            // Waiting a little lets a numerator that will vanish do so first.
            size if size > 256.0 && n > 8.0 => Integers::foresee(size * n),
            _ => Ok(()),
        };
        shorter.as_ref().unwrap_or(self).halve(
            &Polynomials { ring: &integers, integers },
            n,
            foresee,
        )
    }

    /// a(n) among `ring`, for n ≥ 0.
    pub fn residue<N: Ring>(&self, ring: &N, integers: Integers, n: &Integer) -> Result<N::Value> {
        self.halve(&Polynomials { ring, integers }, n, |_, _| Ok(()))
    }

    /// Whether a term's checksum can be had without long products.
    pub fn is_checkable(&self) -> bool {
        self.initial.len() + 1 < PACKED_POLYNOMIAL_LEN
    }

    /// What the checksum of the size of a(n) must be, if a(n) is `negative` or not.
    pub fn checksum(&self, integers: Integers, n: &Integer, negative: bool) -> Result<Checksum> {
        let ring = WordModulus::of_checksums();
        let residue = self.residue(&ring, integers, n)?;
        Ok(Checksum(ring.to_word(&if negative { ring.neg(&residue)? } else { residue })))
    }

    /// `foresee` is shown each Q, with the index that is left.
    fn halve<N: Ring>(
        &self,
        polynomials: &Polynomials<N>,
        n: &Integer,
        foresee: impl Fn(&[N::Value], f64) -> Result<()>,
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
            foresee(&q, rest as f64)?;
        }
        Ok(p.swap_remove(0))
    }
}

/// A lower bound on log₂ of the largest root r, by which each term outgrows the last.
///
/// The coefficient of x^i in Q is at most C(order, i) r^i in size.
fn root_bits(q: &[Integer], order: usize) -> f64 {
    let binomial_bits = |i: usize| (i * (order.ilog2() as usize + 1)).min(order) as f64;
    let bound = |(i, c)| (bits(c) as f64 - 1.0 - binomial_bits(i)) / i as f64;
    q.iter().enumerate().skip(1).map(bound).fold(0.0, f64::max)
}
