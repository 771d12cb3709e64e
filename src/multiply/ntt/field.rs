//! Exact arithmetic modulo a prime p < 2^49, on integers held in doubles.
//!
//! # Why it is exact
//! Sizes here are in units of p. A double holds every integer up to 16, so sums within that are
//! exact. For a product ab of size at most 4 (in units of p²), [`Field::mul`] computes
//!
//! ```text
//! h = ab, rounded        l = ab - h, which an FMA gives exactly
//! q = a · (b · (1/p)), rounded to an integer, which is below 2^51
//! r = (h - qp) + l
//! ```
//!
//! The two products in q have relative errors of at most 2^-53 each, and the primes are chosen so
//! that 1/p has less than 2^-58. So q is within 1/2 + 0.127 |ab| of ab/p, and that bounds the size
//! of ab - qp. l is at most 1/4, so h - qp is an integer below 16, and both of the last operations
//! are exact: r = ab - qp.
//!
//! [`bounds`] checks, at compile time, that every butterfly keeps its products within 4.

use super::primes::{FAR, NEAR, PRIMES, ROOTS, Roots};
use crate::simd::{Isa, LINE, Line, Vector};

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Forward,
    Inverse,
}

#[derive(Clone, Copy)]
pub struct Field<S: Isa> {
    pub isa: S,
    p: f64,
    reciprocal: f64,
    roots: &'static [Roots; 2],
}

impl<S: Isa> Field<S> {
    #[inline(always)]
    pub fn new(isa: S, prime: usize) -> Self {
        Self { isa, p: PRIMES[prime] as f64, reciprocal: RECIPROCALS[prime], roots: &ROOTS[prime] }
    }

    /// The inverse of 2.
    #[inline(always)]
    pub fn half(self) -> S::Vector {
        self.isa.splat((1.0 - self.p) / 2.0)
    }

    /// The residue nearest to zero, give or take 2^-39 p, of an integer below 2^61 in size.
    #[inline(always)]
    pub fn reduce(self, x: S::Vector) -> S::Vector {
        x.mul_round(self.isa.splat(self.reciprocal)).neg_mul_add(self.isa.splat(self.p), x)
    }

    /// A factor that many products share goes second: its part of the quotient is then hoisted.
    #[inline(always)]
    pub fn mul(self, a: S::Vector, b: S::Vector) -> S::Vector {
        let (high, quotient) = (a * b, a.mul_round(b * self.isa.splat(self.reciprocal)));
        quotient.neg_mul_add(self.isa.splat(self.p), high) + a.mul_sub(b, high)
    }

    /// w[j], or its inverse, in every lane.
    #[inline(always)]
    pub fn root(self, direction: Direction, j: usize) -> S::Vector {
        let near = self.isa.splat(self.roots[direction as usize].near[j % NEAR]);
        if j < NEAR { near } else { self.mul(near, self.distant_root(direction, j)) }
    }

    /// w[j] for `count` values of j from `first`, a multiple of `count`, which is a power of two.
    #[inline(always)]
    pub fn roots(
        self,
        direction: Direction,
        first: usize,
        count: usize,
        scratch: &mut [Line],
    ) -> &[f64] {
        let near = &self.roots[direction as usize].near;
        if first < NEAR {
            return &near[first..first + count];
        }
        let factor = self.distant_root(direction, first);
        let (start, offset) = (first % NEAR / LINE, first % LINE);
        let scratch = &mut scratch[..count.div_ceil(LINE)];
        let near = near[start * LINE..].chunks_exact(S::LANES);
        for (product, roots) in self.isa.vectors(scratch).iter_mut().zip(near) {
            *product = self.mul(self.isa.load(roots), factor);
        }
        &Line::doubles(scratch)[offset..offset + count]
    }

    /// The factor of w[j] that the table `near` lacks.
    #[inline(always)]
    fn distant_root(self, direction: Direction, j: usize) -> S::Vector {
        let roots = &self.roots[direction as usize];
        let middle = self.isa.splat(roots.middle[j / NEAR % FAR]);
        match j / NEAR / FAR {
            0 => middle,
            far => self.mul(middle, self.isa.splat(roots.far[far])),
        }
    }
}

/// Bounds on the size of values, in units of p.
pub mod bounds {
    /// After [`super::Field::reduce`].
    pub const REDUCED: f64 = 0.5001;
    /// The bound on a root of unity, which may be a product of table entries.
    pub const ROOT: f64 = 0.54;
    /// The bound on every value on its way to the pointwise product.
    pub const FORWARD: f64 = 1.79;
    /// The bound on every value on its way back.
    pub const INVERSE: f64 = 1.82;
    /// The bound on a sum that is still exact.
    pub const EXACT: f64 = 16.0;

    /// After [`super::Field::mul`] of values of sizes `a` and `b`, which must be allowed.
    pub const fn product(a: f64, b: f64) -> f64 {
        assert!(a * b < 3.99);
        REDUCED + a * b * 0.127
    }

    /// After multiplication by a root.
    pub const fn twiddled(a: f64) -> f64 {
        product(a, ROOT)
    }

    const _: () = assert!(twiddled(ROOT) <= ROOT);
}

const RECIPROCALS: [f64; PRIMES.len()] = {
    let (mut reciprocals, mut i) = ([0.0; _], 0);
    while i < PRIMES.len() {
        reciprocals[i] = 1.0 / PRIMES[i] as f64;
        // 1/p is just above 2^-49, so it is a whole number of 2^-101.
        let reciprocal = (reciprocals[i] * (1u128 << 101) as f64) as u128;
        assert!(
            PRIMES[i] < 1 << 49
                && (reciprocal * PRIMES[i] as u128).abs_diff(1 << 101) < 1 << (101 - 58)
        );
        i += 1;
    }
    reciprocals
};
