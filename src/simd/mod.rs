//! The vector operations the transform needs, and the choice of instruction set.
//!
//! Every vector has eight lanes on every instruction set, so that all share one data layout.
//!
//! # Safety
//! A value of an [`Isa`] type can only be had on a CPU that runs it, and a [`Vector`] only from
//! such a value. That makes every intrinsic behind these traits safe to call.
//!
//! Generic code runs at full speed only when it is inlined into [`Isa::enter`], so all of it,
//! closures too, is `#[inline(always)]`.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;

use std::ops::{Add, Mul, Sub};

use crate::runtime::Plain;

pub const LANES: usize = 8;

/// A vector at rest.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Lanes(pub [f64; LANES]);

// SAFETY: any bits are a valid `f64`, and the alignment is a cache line.
unsafe impl Plain for Lanes {}

impl Lanes {
    #[inline(always)]
    pub fn flatten(vectors: &[Self]) -> &[f64] {
        // SAFETY: a `Lanes` is eight doubles and no padding.
        unsafe { std::slice::from_raw_parts(vectors.as_ptr().cast(), vectors.len() * LANES) }
    }
}

/// Adding this to a number below 2^51 in size leaves the nearest integer in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Proof that the CPU runs an instruction set.
pub trait Isa: Copy + Sync {
    type Vector: Vector;

    /// Runs `f` in a function compiled for this instruction set.
    fn enter<T>(self, f: impl FnOnce() -> T) -> T;
    fn splat(self, value: f64) -> Self::Vector;
    fn load(self, values: &[f64; LANES]) -> Self::Vector;
    /// The values at even places, and those at odd places.
    fn load_pairs(self, values: &[f64; 2 * LANES]) -> [Self::Vector; 2];
    /// The digits at even places, and those at odd places.
    fn load_digits(self, digits: &[u32; 2 * LANES]) -> [Self::Vector; 2];
}

pub trait Vector: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    /// `self * b + c`, rounded once.
    fn mul_add(self, b: Self, c: Self) -> Self;
    /// `self * b - c`, rounded once.
    fn mul_sub(self, b: Self, c: Self) -> Self;
    /// `c - self * b`, rounded once.
    fn neg_mul_add(self, b: Self, c: Self) -> Self;
    /// The integer nearest to `self * b`, a product below 2^51 in size that may be rounded first.
    fn mul_round(self, b: Self) -> Self;
    fn floor(self) -> Self;
    /// Moves each lane up by one; the last lane of `previous` becomes the first.
    fn shift_in(self, previous: Self) -> Self;
    fn transpose(rows: [Self; LANES]) -> [Self; LANES];
    fn store(self, values: &mut [f64; LANES]);
    /// The inverse of [`Isa::load_digits`]. A negative digit is stored in two's complement.
    fn store_digits(pairs: [Self; 2], digits: &mut [u32; 2 * LANES]);
}

/// An instruction set that this CPU runs, chosen at run time.
#[derive(Clone, Copy, Debug)]
pub enum Kernel {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
}

impl Kernel {
    /// Fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let kernels: [Option<Self>; _] = [
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Self::Avx2),
        ];
        kernels.into_iter().flatten()
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
        }
    }
}

/// Evaluates `$body` with `$isa` bound to the [`Isa`] inside a [`Kernel`].
macro_rules! with_isa {
    ($kernel:expr, |$isa:ident| $body:expr) => {
        match $kernel {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Kernel::Avx512($isa) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Kernel::Avx2($isa) => $body,
        }
    };
}
pub(crate) use with_isa;

/// `Isa::enter` on a block of code.
macro_rules! vectorized {
    ($isa:expr, $body:expr) => {
        $isa.enter(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorized;
