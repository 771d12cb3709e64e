//! Any linear recurrence, by the algorithm of Bostan and Mori.
//!
//! The terms are the coefficients of a series P(x)/Q(x), where Q = 1 - c₁x - … - c_k x^k. Times
//! Q(-x) above and below, the denominator is even. So only the half of the numerator with the
//! parity of n matters, and with x² renamed x, n is halved.

use rug::Integer;

use super::shortest;
use crate::natural::mpz::{self, bits};
use crate::ring::{Integers, Polynomials, Ring};
use crate::runtime::{Result, try_collect, vec_with_capacity};

pub const MAX_ORDER: usize = 1_000_000;

/// a(n) = `coefficients[0]` a(n - 1) + … from the `initial` terms, of which there are as many.
pub struct Recurrence {
    pub coefficients: Vec<Integer>,
    pub initial: Vec<Integer>,
}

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

    /// A recurrence that has a(n) at an index that is not negative, and that index.
    ///
    /// For a negative n it is that of b(m) = a(k - 1 - m), which needs the last coefficient to have
    /// an inverse: among the integers, or modulo a positive `modulus`.
    pub fn facing(
        mut self,
        integers: Integers,
        n: Integer,
        modulus: Option<&Integer>,
    ) -> Result<Option<(Self, Integer)>> {
        if !n.is_negative() {
            return Ok(Some((self, n)));
        }
        let end = self.coefficients.len() - 1;
        let last = std::mem::replace(&mut self.coefficients[end], integers.small(-1)?);
        let inverse = match modulus {
            Some(modulus) => mpz::invert(&last, modulus, integers.job)?,
            None => (bits(&last) == 1).then_some(last),
        };
        let Some(inverse) = inverse else { return Ok(None) };
        self.initial.reverse();
        self.coefficients[..end].reverse();
        for coefficient in &mut self.coefficients {
            *coefficient = integers.mul(coefficient, &inverse.as_neg())?;
        }
        Ok(Some((self, integers.sub(&integers.small(end as i64)?, &n)?)))
    }

    /// P and Q.
    pub(super) fn fraction<N: Ring>(
        &self,
        polynomials: &Polynomials<N>,
    ) -> Result<[Vec<N::Value>; 2]> {
        let (ring, order) = (polynomials.ring, self.coefficients.len());
        polynomials.integers.job.spend(40 * order as u64)?;
        let mut q = vec_with_capacity(order + 1)?;
        q.push(ring.small(1)?);
        for coefficient in &self.coefficients {
            q.push(ring.import(&coefficient.as_neg())?);
        }
        let initial = try_collect(self.initial.iter().map(|term| ring.import(term)))?;
        Ok([polynomials.product(&initial, &q, order)?, q])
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
