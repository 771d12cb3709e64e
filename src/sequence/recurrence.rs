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
    /// A recurrence that has a(n) at an index that is not negative, and that index.
    ///
    /// For a negative n it is that of b(m) = a(k - 1 - m), which needs the last coefficient to have
    /// an inverse: among the integers, or modulo a positive `modulus`.
    pub fn turned_forwards(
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
