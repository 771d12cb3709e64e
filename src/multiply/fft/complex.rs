//! A complex number in each lane.
//!
//! In a product, the two terms that are rounded first share a factor, so together their error is
//! at most u times the product, where u = 2^-53. The final roundings add as much again.

use std::ops::{Add, Mul, Sub};

use crate::simd::{Line, Vector};

#[derive(Clone, Copy)]
pub struct Complex<V> {
    pub re: V,
    pub im: V,
}

impl<V: Vector> Complex<V> {
    /// `self + iz`
    #[inline(always)]
    pub fn add_turned(self, z: Self) -> Self {
        Self { re: self.re - z.im, im: self.im + z.re }
    }

    /// `self - iz`
    #[inline(always)]
    pub fn sub_turned(self, z: Self) -> Self {
        Self { re: self.re + z.im, im: self.im - z.re }
    }

    #[inline(always)]
    pub fn pinned(self) -> Self {
        Self { re: self.re.pinned(), im: self.im.pinned() }
    }

    #[inline(always)]
    pub fn scaled(self, factor: V) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    #[inline(always)]
    pub fn mul_conjugate(self, w: Self) -> Self {
        Self {
            re: self.re.mul_add(w.re, self.im * w.im),
            im: self.re.neg_mul_add(w.im, self.im * w.re),
        }
    }

    /// `self · w + sum`, in two roundings.
    #[inline(always)]
    pub fn mul_add(self, w: Self, sum: Self) -> Self {
        Self {
            re: self.re.mul_add(w.re, self.im.neg_mul_add(w.im, sum.re)),
            im: self.re.mul_add(w.im, self.im.mul_add(w.re, sum.im)),
        }
    }
}

impl<V: Vector> Add for Complex<V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, z: Self) -> Self {
        Self { re: self.re + z.re, im: self.im + z.im }
    }
}

impl<V: Vector> Sub for Complex<V> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, z: Self) -> Self {
        Self { re: self.re - z.re, im: self.im - z.im }
    }
}

impl<V: Vector> Mul for Complex<V> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, w: Self) -> Self {
        Self {
            re: self.re.mul_sub(w.re, self.im * w.im),
            im: self.re.mul_add(w.im, self.im * w.re),
        }
    }
}

/// Consecutive complex numbers, with their real and imaginary parts apart.
pub struct Block<'a> {
    pub re: &'a mut [Line],
    pub im: &'a mut [Line],
}

impl Block<'_> {
    #[inline(always)]
    pub fn halves(self) -> [Self; 2] {
        let half = self.re.len() / 2;
        let ((re, re_high), (im, im_high)) =
            (self.re.split_at_mut(half), self.im.split_at_mut(half));
        [Block { re, im }, Block { re: re_high, im: im_high }]
    }

    #[inline(always)]
    pub fn quarters(self) -> [Self; 4] {
        let [low, high] = self.halves();
        let ([a, b], [c, d]) = (low.halves(), high.halves());
        [a, b, c, d]
    }

    #[inline(always)]
    pub fn part(&mut self, index: usize, len: usize) -> Block<'_> {
        Block { re: &mut self.re[index * len..][..len], im: &mut self.im[index * len..][..len] }
    }
}
