//! A linear recurrence, and the series P(x)/Q(x) whose coefficients are its terms.

use rug::Integer;

use super::find;
use super::order_two::Rule;
use crate::fibonacci::{FIBONACCI, LUCAS, Sequence};
use crate::natural::Checksum;
use crate::natural::mpz::{self, bits};
use crate::ring::{Integers, Polynomials, Ring, WordModulus};
use crate::runtime::{Result, try_collect, vec_with_capacity};
use crate::tuning::PACKED_POLYNOMIAL_LEN;

pub const MAX_ORDER: usize = 1_000_000;

/// a(n) = `coefficients[0]` a(n - 1) + … from the `initial` terms, of which there are as many.
pub struct Recurrence {
    pub coefficients: Vec<Integer>,
    pub initial: Vec<Integer>,
}

impl Recurrence {
    /// a(n), for n ≥ 0.
    pub fn term(&self, integers: Integers, n: &Integer) -> Result<Integer> {
        let shorter = self.shorter(integers, n)?;
        let shortest = shorter.as_ref().unwrap_or(self);
        if bits(n) > 10 && shortest.may_vanish(integers)? {
            return shortest.halve(&Polynomials { ring: &integers, integers }, n);
        }
        shortest.residue(&integers, integers, n)
    }

    /// `count` terms from a(`start`), for `start` ≥ 0 and `count` > 0.
    pub fn terms(&self, integers: Integers, start: &Integer, count: usize) -> Result<Vec<Integer>> {
        if self.initial.iter().all(Integer::is_zero) {
            return try_collect((0..count).map(|_| integers.small(0)));
        }
        let shorter = self.shorter(integers, start)?;
        shorter.as_ref().unwrap_or(self).run(
            &Polynomials { ring: &integers, integers },
            start,
            count,
        )
    }

    /// On the way to a large n, roots that the initial terms leave out would grow for nothing.
    fn shorter(&self, integers: Integers, n: &Integer) -> Result<Option<Self>> {
        if bits(n) > 20 { find::find(integers, self) } else { Ok(None) }
    }

    /// a(n) among `ring`, for n ≥ 0.
    #[inline]
    pub fn residue<N: Ring>(&self, ring: &N, integers: Integers, n: &Integer) -> Result<N::Value> {
        match (&self.coefficients[..], &self.initial[..]) {
            ([p, r], [x0, x1]) => Rule::new(ring, [p, r], integers.job)?.term([x0, x1], n),
            _ => self.halve(&Polynomials { ring, integers }, n),
        }
    }

    /// Whether the order is two, and terms far out may be zero although the powers of x are huge:
    /// that takes a zero start, or roots whose ratio is a root of unity. Halving sees a zero early.
    fn may_vanish(&self, integers: Integers) -> Result<bool> {
        let [p, r] = &self.coefficients[..] else { return Ok(false) };
        if p.is_zero() || self.initial.iter().all(Integer::is_zero) {
            return Ok(true);
        }
        if bits(r).abs_diff(2 * bits(p)) > 3 || !r.is_negative() {
            return Ok(false);
        }
        let [ratio, rest] = integers.div_rem(&integers.mul(p, p)?, &r.as_neg())?;
        Ok(rest.is_zero() && ratio <= 3)
    }

    /// F or L, if this is one of them.
    pub fn as_sequence(&self) -> Option<Sequence> {
        [FIBONACCI, LUCAS].into_iter().find(|x| self.coefficients == [1, 1] && self.initial == x.0)
    }

    /// Whether a term's checksum can be had without long products.
    pub fn is_checkable(&self) -> bool {
        self.initial.len() + 1 < PACKED_POLYNOMIAL_LEN
    }

    /// What the checksum of the size of a(n) must be, if a(n) is `negative` or not.
    pub fn checksum(&self, integers: Integers, n: &Integer, negative: bool) -> Result<Checksum> {
        let ring = WordModulus::of_checksums();
        ring.checksum_of_size(&self.residue(&ring, integers, n)?, negative)
    }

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
        Ok([polynomials.product(&initial, (&q, 1), 0..order)?, q])
    }
}
