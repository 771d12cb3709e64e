//! Eight lanes in two AVX2 registers, whose independent chains hide each other's latency.

use std::arch::x86_64::*;
use std::ops::{Add, Mul, Sub};

use super::{Isa, LANES, ROUNDER, Vector};

#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

#[derive(Clone, Copy)]
pub struct YmmPair([__m256d; 2]);

impl Avx2 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }
}

impl Isa for Avx2 {
    type Vector = YmmPair;

    #[inline(always)]
    fn enter<T>(self, f: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma")]
        fn with_avx2<T>(f: impl FnOnce() -> T) -> T {
            f()
        }
        // SAFETY: `self` proves the CPU.
        unsafe { with_avx2(f) }
    }

    #[inline(always)]
    fn splat(self, value: f64) -> YmmPair {
        // SAFETY: `self` proves the CPU.
        YmmPair([unsafe { _mm256_set1_pd(value) }; 2])
    }

    #[inline(always)]
    fn load(self, values: &[f64; LANES]) -> YmmPair {
        // SAFETY: `self` proves the CPU, and the array is two registers long.
        YmmPair(unsafe {
            [_mm256_loadu_pd(values.as_ptr()), _mm256_loadu_pd(values[4..].as_ptr())]
        })
    }

    #[inline(always)]
    fn load_pairs(self, values: &[f64; 2 * LANES]) -> [YmmPair; 2] {
        let [mut even, mut odd] = [self.splat(0.0); 2];
        for (half, values) in values.as_chunks::<LANES>().0.iter().enumerate() {
            // SAFETY: `self` proves the CPU, and each load takes two of the eight values.
            unsafe {
                let a = _mm256_loadu2_m128d(values[4..].as_ptr(), values.as_ptr());
                let b = _mm256_loadu2_m128d(values[6..].as_ptr(), values[2..].as_ptr());
                even.0[half] = _mm256_unpacklo_pd(a, b);
                odd.0[half] = _mm256_unpackhi_pd(a, b);
            }
        }
        [even, odd]
    }

    #[inline(always)]
    fn load_digits(self, digits: &[u32; 2 * LANES]) -> [YmmPair; 2] {
        // A digit put in the low bits of `ROUNDER` is added to it.
        let rounder = self.splat(ROUNDER);
        let [mut even, mut odd] = [rounder; 2];
        for (half, digits) in digits.as_chunks::<LANES>().0.iter().enumerate() {
            // SAFETY: `self` proves the CPU, and the array is one register long.
            unsafe {
                let pairs = _mm256_loadu_si256(digits.as_ptr().cast());
                let top = _mm256_castpd_si256(rounder.0[0]);
                even.0[half] = _mm256_castsi256_pd(_mm256_blend_epi32::<0xaa>(pairs, top));
                odd.0[half] =
                    _mm256_castsi256_pd(_mm256_or_si256(_mm256_srli_epi64::<32>(pairs), top));
            }
        }
        [even - rounder, odd - rounder]
    }
}

/// Defines methods that are one intrinsic on each register.
macro_rules! lanewise {
    ($($method:ident($($argument:ident),*) = $intrinsic:expr;)*) => {$(
        #[inline(always)]
        fn $method(self $(, $argument: Self)*) -> Self {
            // SAFETY: `self` proves the CPU.
            Self(unsafe {
                [$intrinsic(self.0[0] $(, $argument.0[0])*), $intrinsic(self.0[1] $(, $argument.0[1])*)]
            })
        }
    )*};
}

impl Add for YmmPair {
    type Output = Self;
    lanewise! { add(b) = _mm256_add_pd; }
}

impl Sub for YmmPair {
    type Output = Self;
    lanewise! { sub(b) = _mm256_sub_pd; }
}

impl Mul for YmmPair {
    type Output = Self;
    lanewise! { mul(b) = _mm256_mul_pd; }
}

impl Vector for YmmPair {
    lanewise! {
        mul_add(b, c) = _mm256_fmadd_pd;
        mul_sub(b, c) = _mm256_fmsub_pd;
        neg_mul_add(b, c) = _mm256_fnmadd_pd;
        floor() = _mm256_floor_pd;
    }

    /// On Zen 3 this makes the transform 7% faster than adding `ROUNDER` does: it copies no register.
    #[inline(always)]
    fn mul_round(self, b: Self) -> Self {
        const NEAREST: i32 = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;
        let [low, high] = (self * b).0;
        // SAFETY: `self` proves the CPU.
        Self(unsafe { [_mm256_round_pd::<NEAREST>(low), _mm256_round_pd::<NEAREST>(high)] })
    }

    #[inline(always)]
    fn shift_in(self, previous: Self) -> Self {
        let [low, high] = self.0;
        // SAFETY: `self` proves the CPU.
        Self(unsafe {
            [
                _mm256_shuffle_pd::<0b0101>(
                    _mm256_permute2f128_pd::<0x21>(previous.0[1], low),
                    low,
                ),
                _mm256_shuffle_pd::<0b0101>(_mm256_permute2f128_pd::<0x21>(low, high), high),
            ]
        })
    }

    #[inline(always)]
    fn transpose(rows: [Self; LANES]) -> [Self; LANES] {
        let mut columns = rows;
        for (down, across) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (from, to) = (&rows[4 * down..], &mut columns[4 * across..]);
            let [a, b, c, d] =
                [from[0].0[across], from[1].0[across], from[2].0[across], from[3].0[across]];
            // SAFETY: `rows` prove the CPU.
            unsafe {
                let (ab_even, ab_odd) = (_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b));
                let (cd_even, cd_odd) = (_mm256_unpacklo_pd(c, d), _mm256_unpackhi_pd(c, d));
                to[0].0[down] = _mm256_permute2f128_pd::<0x20>(ab_even, cd_even);
                to[1].0[down] = _mm256_permute2f128_pd::<0x20>(ab_odd, cd_odd);
                to[2].0[down] = _mm256_permute2f128_pd::<0x31>(ab_even, cd_even);
                to[3].0[down] = _mm256_permute2f128_pd::<0x31>(ab_odd, cd_odd);
            }
        }
        columns
    }

    #[inline(always)]
    fn store(self, values: &mut [f64; LANES]) {
        // SAFETY: `self` proves the CPU, and the array is two registers long.
        unsafe {
            _mm256_storeu_pd(values.as_mut_ptr(), self.0[0]);
            _mm256_storeu_pd(values[4..].as_mut_ptr(), self.0[1]);
        }
    }

    #[inline(always)]
    fn store_digits([even, odd]: [Self; 2], digits: &mut [u32; 2 * LANES]) {
        for (half, digits) in digits.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            // SAFETY: the vectors prove the CPU, and the array is one register long.
            unsafe {
                let rounder = _mm256_set1_pd(ROUNDER);
                let even = _mm256_castpd_si256(_mm256_add_pd(even.0[half], rounder));
                let odd = _mm256_castpd_si256(_mm256_add_pd(odd.0[half], rounder));
                let pairs = _mm256_blend_epi32::<0xaa>(even, _mm256_slli_epi64::<32>(odd));
                _mm256_storeu_si256(digits.as_mut_ptr().cast(), pairs);
            }
        }
    }
}
