//! Recurrences of order two, such as the Lucas sequences, by powers of x where x² = px + r.
//!
//! With xᵏ = ax + c, any sequence with that rule has X(k) = a X(1) + c X(0). So U(k) = a, and
//! V(k) = pa + 2c. Nothing here divides, so it holds in every ring.

use rug::Integer;

use crate::natural::{Int, mpz, trailing_zeros};
use crate::ring::power::{Bits, power};
use crate::ring::{Integers, Modulus, Ring, ShortIntegers, with_ring};
use crate::runtime::{Job, Result};

/// The coefficients and the initial terms of a recurrence, if its order is two.
#[inline]
pub fn parts<'a, T>(coefficients: &'a [T], initial: &'a [T]) -> Option<[&'a [T; 2]; 2]> {
    Some([coefficients.try_into().ok()?, initial.try_into().ok()?])
}

/// X(n) among `ring`, for n ≥ 0.
#[inline]
pub fn term<N: Ring>(
    ring: &N,
    [[p, r], [x0, x1]]: [&[Int; 2]; 2],
    n: &Integer,
    job: &Job,
) -> Result<N::Value> {
    OrderTwo::new(ring, [&p.get(), &r.get()], job)?.term([&x0.get(), &x1.get()], n)
}

/// X(n) % `modulus`, for n ≥ 0.
pub fn residue(
    integers: Integers,
    parts: [&[Int; 2]; 2],
    n: &Integer,
    modulus: &Modulus,
) -> Result<Int> {
    with_ring!(doubling: integers, modulus, |ring| modulus.residue(ring, term(ring, parts, n, integers.job)?))
}

/// Whether terms far out may be zero although the powers of x are huge. That takes roots whose
/// ratio is a root of unity.
pub fn may_vanish(integers: Integers, [p, r]: &[Int; 2]) -> Result<bool> {
    let (p, r) = (&*p.get(), &*r.get());
    if p.is_zero() || mpz::bits(r).abs_diff(2 * mpz::bits(p)) > 3 || !r.is_negative() {
        return Ok(p.is_zero());
    }
    let [ratio, rest] = integers.div_rem(&integers.mul(p, p)?, &r.as_neg())?;
    Ok(rest.is_zero() && ratio <= 3)
}

/// X(n + 1) = p X(n) + r X(n - 1), over a ring.
pub struct OrderTwo<'a, N: Ring> {
    ring: &'a N,
    job: &'a Job<'a>,
    coefficients: [&'a Integer; 2],
    p: Factor<N::Value>,
    r: Factor<N::Value>,
    one: N::Value,
}

enum Factor<V> {
    Tiny(i32),
    Other(V),
}

/// xᵏ = ax + c
struct Power<V> {
    a: V,
    c: V,
    k_is_odd: bool,
}

impl<'a, N: Ring> OrderTwo<'a, N> {
    #[inline(always)]
    pub fn new(
        ring: &'a N,
        coefficients @ [p, r]: [&'a Integer; 2],
        job: &'a Job<'a>,
    ) -> Result<Self> {
        Ok(Self {
            ring,
            job,
            coefficients,
            p: Factor::new(ring, p)?,
            r: Factor::new(ring, r)?,
            one: ring.small(1)?,
        })
    }

    /// X(n), for n ≥ 0, from X(0) and X(1). The last step forms nothing else.
    pub fn term(&self, initial: [&Integer; 2], n: &Integer) -> Result<N::Value> {
        if n.is_even() && !n.is_zero() && *initial[0] == 2 && initial[1] == self.coefficients[0] {
            return self.v_at_even(n);
        }
        let (ring, half) = (self.ring, self.power_of_x(Bits::all(n.as_limbs()).without_last(1))?);
        let next = |x0: &N::Value, x1: &N::Value| self.plus(self.times(&self.r, x0)?, &self.p, x1);
        let (mut x0, mut x1) = (import(ring, initial[0])?, import(ring, initial[1])?);
        if n.is_odd() {
            (x1, x0) = (next(&x0, &x1)?, x1);
        }
        let at_half = |x0, x1| ring.dot([(&half.a, x1), (&half.c, x0)].into_iter());
        let term = at_half(&x0, &x1)?;
        // X(2k) = X(k) V(k) - X(0) (-r)^k
        match self.norm(&half) {
            Some(norm) => ring.add_multiple(ring.mul(&term, &self.v(&half)?)?, -norm, &x0),
            None if n.is_even() && initial[0].is_zero() => ring.mul(&term, &self.v(&half)?),
            // X(2k) = a X(k + 1) + c X(k)
            None => at_half(&term, &at_half(&x1, &next(&x0, &x1)?)?),
        }
    }

    /// Each zero at the end of n takes one square: V(2k) = V(k)² - 2(-r)^k.
    fn v_at_even(&self, n: &Integer) -> Result<N::Value> {
        let (ring, zeros) = (self.ring, trailing_zeros(n.as_limbs()) as usize);
        let power @ Power { a, c, .. } =
            &self.power_of_x(Bits::all(n.as_limbs()).without_last(zeros))?;
        let (mut v, unit) = (self.v(power)?, self.norm(power));
        // The norm of ax + c is c(pa + c) - ra².
        let mut norm = match unit {
            Some(_) => ring.small(0)?,
            None => ring.sub(
                &ring.mul(c, &self.plus(ring.copy(c)?, &self.p, a)?)?,
                &self.times(&self.r, &ring.mul(a, a)?)?,
            )?,
        };
        for left in (1..=zeros).rev() {
            self.job.step(left)?;
            admit_squarings(ring.growth(&v).max(ring.growth(&norm) / 2).saturating_sub(2), left)?;
            let square = ring.mul(&v, &v)?;
            v = match unit {
                Some(-1) if left == zeros => ring.add_multiple(square, 2, &self.one)?,
                Some(_) => ring.add_multiple(square, -2, &self.one)?,
                None => ring.add_multiple(square, -2, &norm)?,
            };
            if left > 1 && unit.is_none() {
                norm = ring.mul(&norm, &norm)?;
            }
        }
        Ok(v)
    }

    /// U(n) and V(n), for n ≥ 0.
    #[inline]
    pub fn lucas_pair(&self, n: &Integer) -> Result<[N::Value; 2]> {
        let power = self.power_of_x(Bits::all(n.as_limbs()))?;
        let v = self.v(&power)?;
        Ok([power.a, v])
    }

    /// a and c, where x^|n| = ax + c.
    pub fn power(&self, n: &Integer) -> Result<[N::Value; 2]> {
        self.power_of_x(Bits::all(n.as_limbs())).map(|power| [power.a, power.c])
    }

    #[inline]
    fn power_of_x(&self, bits: Bits) -> Result<Power<N::Value>> {
        let (Power { a, c, k_is_odd }, rest) = head_start(self.coefficients, bits, self.job)?;
        let [a, c] = [a, c].map(|x| ShortIntegers.export(&x, |x| import(self.ring, x)));
        power(Power { a: a?, c: c?, k_is_odd }, rest, |power, bit, left| {
            self.job.step(left)?;
            // a and c are at most k times the k-th power of the larger root.
            let size = self.ring.growth(&power.a).max(self.ring.growth(&power.c));
            let squarings = left + bits.kept().saturating_sub(1);
            admit_squarings(size.saturating_sub((bits.left() - left) as u64 + 1), squarings)?;
            self.step(&power, bit)
        })
    }

    /// Takes a power from k to 2k + `bit`.
    #[inline(always)]
    fn step(
        &self,
        power @ Power { a, c, .. }: &Power<N::Value>,
        bit: bool,
    ) -> Result<Power<N::Value>> {
        let ring = self.ring;
        let v = self.v(power)?;
        // The constant term is c² + ra², and that is also cV - (-r)^k.
        let c = match self.norm(power) {
            Some(norm) => ring.add_multiple(ring.mul(c, &v)?, -norm, &self.one)?,
            None => self.plus(ring.mul(c, c)?, &self.r, &ring.mul(a, a)?)?,
        };
        let a = ring.mul(a, &v)?;
        let (a, c) = match (bit, &self.r) {
            (false, _) => (a, c),
            (true, Factor::Tiny(1)) => (self.plus(c, &self.p, &a)?, a),
            (true, r) => (self.plus(c, &self.p, &a)?, self.times(r, &a)?),
        };
        Ok(Power { a, c, k_is_odd: bit })
    }

    /// (-r)^k, if r is ±1.
    #[inline(always)]
    fn norm(&self, power: &Power<N::Value>) -> Option<i32> {
        let Factor::Tiny(r @ (1 | -1)) = self.r else { return None };
        Some(if power.k_is_odd { -r } else { 1 })
    }

    #[inline(always)]
    fn v(&self, Power { a, c, .. }: &Power<N::Value>) -> Result<N::Value> {
        self.plus(self.ring.add(c, c)?, &self.p, a)
    }

    /// `sum + factor · x`
    #[inline(always)]
    fn plus(&self, sum: N::Value, factor: &Factor<N::Value>, x: &N::Value) -> Result<N::Value> {
        let ring = self.ring;
        match factor {
            &Factor::Tiny(times) => ring.add_multiple(sum, times, x),
            Factor::Other(factor) => ring.add(&sum, &ring.mul(factor, x)?),
        }
    }

    #[inline]
    fn times(&self, factor: &Factor<N::Value>, x: &N::Value) -> Result<N::Value> {
        match factor {
            Factor::Other(factor) => self.ring.mul(factor, x),
            tiny => self.plus(self.ring.small(0)?, tiny, x),
        }
    }
}

impl<V> Factor<V> {
    #[inline(always)]
    fn new<N: Ring<Value = V>>(ring: &N, x: &Integer) -> Result<Self> {
        tiny::<N>(x).map_or_else(|| ring.import(x).map(Self::Other), |tiny| Ok(Self::Tiny(tiny)))
    }
}

/// Refuses a number of at least this many bits that is to be squared `left` times, if it must.
#[inline]
fn admit_squarings(bits: u64, left: usize) -> Result<()> {
    if bits < 64 || left < 3 {
        Ok(())
    } else {
        Integers::admit_power(bits as f64 * (left as f64).exp2())
    }
}

#[inline]
fn tiny<N: Ring>(x: &Integer) -> Option<i32> {
    let size = x.as_limbs().first().map_or(0, |&limb| limb as i32);
    (mpz::bits(x) <= N::TINY_BITS).then(|| if x.is_negative() { -size } else { size })
}

#[inline]
fn import<N: Ring>(ring: &N, x: &Integer) -> Result<N::Value> {
    tiny::<N>(x).map_or_else(|| ring.import(x), |tiny| ring.small(tiny.into()))
}

/// Takes as many steps as two words hold, and returns the bits that are left.
fn head_start<'a>(
    coefficients: [&Integer; 2],
    mut bits: Bits<'a>,
    job: &Job,
) -> Result<(Power<i128>, Bits<'a>)> {
    let mut power = Power { a: 0, c: 1, k_is_odd: false };
    if let Ok(rule) = OrderTwo::new(&ShortIntegers, coefficients, job) {
        while let Some((bit, rest)) = bits.split_first()
            && let Ok(next) = rule.step(&power, bit)
        {
            job.step(bits.left())?;
            (power, bits) = (next, rest);
        }
    }
    Ok((power, bits))
}
