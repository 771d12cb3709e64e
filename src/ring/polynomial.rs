//! Products of polynomials, lowest coefficient first: term by term, or packed into integers.

use gmp_mpfr_sys::gmp;
use rug::{Assign, Integer};

use super::integers::Integers;
use super::operations::Ring;
use crate::natural::mpz::{self, bits};
use crate::runtime::{Result, try_collect};
use crate::tuning::PACKED_POLYNOMIAL_LEN;

/// Polynomials with coefficients in `ring`.
pub struct Polynomials<'a, N> {
    pub ring: &'a N,
    pub integers: Integers<'a>,
}

impl<N: Ring> Polynomials<'_, N> {
    /// The first `len` coefficients of a(x) b(x).
    pub fn product(&self, a: &[N::Value], b: &[N::Value], len: usize) -> Result<Vec<N::Value>> {
        let zero = self.ring.small(0)?;
        let reflect = |(i, c)| {
            if i % 2 == 1 { self.ring.sub(&zero, c) } else { self.ring.add(&zero, c) }
        };
        let reflected = try_collect(b.iter().enumerate().map(reflect))?;
        let mut halves = [
            self.half_product(a, &reflected, 0, len.div_ceil(2))?.into_iter(),
            self.half_product(a, &reflected, 1, len / 2)?.into_iter(),
        ];
        try_collect((0..len).map(|i| Ok(halves[i % 2].next().expect("each half has its share"))))
    }

    /// The coefficients of x^(2i + parity) in a(x) b(-x), for each i below `len`.
    pub fn half_product(
        &self,
        a: &[N::Value],
        b: &[N::Value],
        parity: usize,
        len: usize,
    ) -> Result<Vec<N::Value>> {
        if a.len().min(b.len()) >= PACKED_POLYNOMIAL_LEN {
            return self.packed_half_product(a, b, parity, len);
        }
        self.integers.job.spend(2 * (len * a.len().min(b.len())) as u64)?;
        try_collect((0..len).map(|i| self.coefficient(a, b, 2 * i + parity)))
    }

    /// The coefficient of x^degree in a(x) b(-x).
    #[inline]
    fn coefficient(&self, a: &[N::Value], b: &[N::Value], degree: usize) -> Result<N::Value> {
        let ring = self.ring;
        let add_term = |sum: N::Value, j: usize| {
            let term = ring.mul(&a[degree - j], &b[j])?;
            if j % 2 == 1 { ring.sub(&sum, &term) } else { ring.add(&sum, &term) }
        };
        let (first, middle) = ((degree + 1).saturating_sub(a.len()), degree / 2);
        if std::ptr::eq(a, b) && degree.is_multiple_of(2) && middle < a.len() {
            // The terms on either side of the middle one are the same.
            let side = (first..middle).try_fold(ring.small(0)?, add_term)?;
            return add_term(ring.add(&side, &side)?, middle);
        }
        (first..b.len().min(degree + 1)).try_fold(ring.small(0)?, add_term)
    }

    /// Kronecker's substitution: at x² = 2^(64 · slot), the coefficients do not overlap.
    fn packed_half_product(
        &self,
        a: &[N::Value],
        b: &[N::Value],
        parity: usize,
        len: usize,
    ) -> Result<Vec<N::Value>> {
        let integers = self.integers;
        let widest =
            |p: &[N::Value]| p.iter().map(|c| self.ring.export(c, bits)).max().unwrap_or(0);
        let sum_and_sign = u64::from(a.len().min(b.len()).ilog2()) + 2;
        let slot = (widest(a) + widest(b) + sum_and_sign).div_ceil(64) as usize;
        Integers::foresee(32.0 * slot as f64 * (a.len() + b.len()) as f64)?;
        let product = |a_parity: usize, b_parity: usize| {
            let x = self.pack(&a[a_parity..], slot)?;
            if std::ptr::eq(&a[a_parity..], &b[b_parity..]) {
                return integers.mul(&x, &x);
            }
            integers.mul(&x, &self.pack(&b[b_parity..], slot)?)
        };
        let packed = match parity {
            0 => integers
                .sub(&product(0, 0)?, &mpz::shifted_left(&product(1, 1)?, 64 * slot as u64)?)?,
            _ => integers.sub(&product(1, 0)?, &product(0, 1)?)?,
        };
        self.unpack(&packed, slot, len)
    }

    /// Every other coefficient, each in a slot of its own.
    fn pack(&self, coefficients: &[N::Value], slot: usize) -> Result<Integer> {
        let with_sign = |negative: bool| {
            let fill = |limbs: &mut [u64]| {
                for (slot, coefficient) in
                    limbs.chunks_mut(slot).zip(coefficients.iter().step_by(2))
                {
                    self.integers.job.spend(slot.len() as u64 + 10)?;
                    self.ring.export(coefficient, |c| {
                        let mut limbs = c.as_limbs().iter().filter(|_| c.is_negative() == negative);
                        slot.fill_with(|| limbs.next().copied().unwrap_or(0));
                    });
                }
                Ok(())
            };
            // SAFETY: there is a coefficient for every slot, and it fills it.
            unsafe { mpz::from_limbs(false, coefficients.len().div_ceil(2) * slot, fill) }
        };
        match coefficients.iter().any(|c| self.ring.export(c, Integer::is_negative)) {
            true => self.integers.sub(&with_sign(false)?, &with_sign(true)?),
            false => with_sign(false),
        }
    }

    /// A slot with its top bit set holds a negative coefficient, which borrowed from the next.
    fn unpack(&self, packed: &Integer, slot: usize, len: usize) -> Result<Vec<N::Value>> {
        let (mut slots, slot_bits) = (packed.as_limbs().chunks(slot), 64 * slot as u64);
        let (mut coefficient, mut borrowed) = (mpz::build(slot + 1, |_| {})?, false);
        try_collect((0..len).map(|_| {
            self.integers.job.spend(slot as u64 + 30)?;
            coefficient
                .assign(&*mpz::view(false, slots.next().unwrap_or_default()) + u32::from(borrowed));
            borrowed = bits(&coefficient) >= slot_bits;
            if borrowed {
                let raw = coefficient.as_raw_mut();
                // SAFETY: this subtracts 2^slot_bits in place, which there is room for.
                unsafe { gmp::mpz_cdiv_r_2exp(raw, raw, slot_bits as _) };
            }
            self.ring.import(&mpz::view(
                coefficient.is_negative() != packed.is_negative(),
                coefficient.as_limbs(),
            ))
        }))
    }
}
