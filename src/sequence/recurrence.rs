//! A linear recurrence, and the series P(x)/Q(x) whose coefficients are its terms.

use rug::Integer;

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
    /// The recurrence of b(m) = a(k - 1 - m), if the last coefficient has an inverse: among the
    /// integers, or modulo a positive `modulus`.
    pub fn backwards(&self, integers: Integers, modulus: Option<&Integer>) -> Result<Option<Self>> {
        let (last, others) = self.coefficients.split_last().expect("the order is not zero");
        let inverse = match modulus {
            Some(modulus) => mpz::invert(last, modulus, integers.job)?,
            None => (bits(last) == 1).then(|| integers.import(last)).transpose()?,
        };
        let Some(inverse) = inverse else { return Ok(None) };
        let coefficient = |i: usize| match others.len().checked_sub(i + 1) {
            Some(mirrored) => integers.mul(&others[mirrored], &inverse.as_neg()),
            None => integers.import(&inverse),
        };
        Ok(Some(Self {
            coefficients: try_collect((0..self.coefficients.len()).map(coefficient))?,
            initial: try_collect(self.initial.iter().rev().map(|term| integers.import(term)))?,
        }))
    }

    /// P and Q, where Q = 1 - c₁x - … - c_k x^k.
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
}
