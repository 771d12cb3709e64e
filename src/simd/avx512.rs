//! Eight lanes in one AVX-512 register.

use std::arch::x86_64::*;
use std::ops::{Add, Mul, Sub};

use super::{Isa, LANES, ROUNDER, Vector};

#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

#[derive(Clone, Copy)]
pub struct Zmm(__m512d);

impl Avx512 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq"))
            .then_some(Self(()))
    }
}

impl Isa for Avx512 {
    type Vector = Zmm;

    #[inline(always)]
    fn enter<T>(self, f: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx512f,avx512dq")]
        fn with_avx512<T>(f: impl FnOnce() -> T) -> T {
            f()
        }
        // SAFETY: `self` proves the CPU.
        unsafe { with_avx512(f) }
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Zmm {
        // SAFETY: `self` proves the CPU.
        Zmm(unsafe { _mm512_set1_pd(value) })
    }

    #[inline(always)]
    fn load(self, values: &[f64; LANES]) -> Zmm {
        // SAFETY: `self` proves the CPU, and the array is one vector long.
        Zmm(unsafe { _mm512_loadu_pd(values.as_ptr()) })
    }

    #[inline(always)]
    fn load_pairs(self, values: &[f64; 2 * LANES]) -> [Zmm; 2] {
        // SAFETY: `self` proves the CPU, and the array is two vectors long.
        unsafe {
            let (a, b) =
                (_mm512_loadu_pd(values.as_ptr()), _mm512_loadu_pd(values[LANES..].as_ptr()));
            let even = _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14);
            let odd = _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15);
            [Zmm(_mm512_permutex2var_pd(a, even, b)), Zmm(_mm512_permutex2var_pd(a, odd, b))]
        }
    }

    #[inline(always)]
    fn load_digits(self, digits: &[u32; 2 * LANES]) -> [Zmm; 2] {
        // SAFETY: `self` proves the CPU, and the array is one vector long.
        unsafe {
            let pairs = _mm512_loadu_si512(digits.as_ptr().cast());
            let even = _mm512_maskz_mov_epi32(0x5555, pairs);
            let odd = _mm512_srli_epi64::<32>(pairs);
            [Zmm(_mm512_cvtepi64_pd(even)), Zmm(_mm512_cvtepi64_pd(odd))]
        }
    }
}

/// Defines methods that are one intrinsic each.
macro_rules! lanewise {
    ($($method:ident($($argument:ident),*) = $intrinsic:expr;)*) => {$(
        #[inline(always)]
        fn $method(self $(, $argument: Self)*) -> Self {
            // SAFETY: `self` proves the CPU.
            Self(unsafe { $intrinsic(self.0 $(, $argument.0)*) })
        }
    )*};
}

impl Add for Zmm {
    type Output = Self;
    lanewise! { add(b) = _mm512_add_pd; }
}

impl Sub for Zmm {
    type Output = Self;
    lanewise! { sub(b) = _mm512_sub_pd; }
}

impl Mul for Zmm {
    type Output = Self;
    lanewise! { mul(b) = _mm512_mul_pd; }
}

impl Vector for Zmm {
    lanewise! {
        mul_add(b, c) = _mm512_fmadd_pd;
        mul_sub(b, c) = _mm512_fmsub_pd;
        neg_mul_add(b, c) = _mm512_fnmadd_pd;
        floor() = _mm512_roundscale_pd::<{ _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC }>;
    }

    #[inline(always)]
    fn mul_round(self, b: Self) -> Self {
        // SAFETY: `self` proves the CPU.
        let rounder = Self(unsafe { _mm512_set1_pd(ROUNDER) });
        self.mul_add(b, rounder) - rounder
    }

    #[inline(always)]
    fn shift_in(self, previous: Self) -> Self {
        // SAFETY: `self` proves the CPU.
        unsafe {
            let (high, low) = (_mm512_castpd_si512(self.0), _mm512_castpd_si512(previous.0));
            Self(_mm512_castsi512_pd(_mm512_alignr_epi64::<7>(high, low)))
        }
    }

    #[inline(always)]
    fn transpose(rows: [Self; LANES]) -> [Self; LANES] {
        let mut rows = rows;
        // SAFETY: `rows` prove the CPU.
        unsafe {
            for i in [0, 2, 4, 6] {
                let (a, b) = (rows[i].0, rows[i + 1].0);
                rows[i].0 = _mm512_unpacklo_pd(a, b);
                rows[i + 1].0 = _mm512_unpackhi_pd(a, b);
            }
            // Two rounds of even and odd quarters transpose the 4 by 4 grid of quarters.
            for (i, j) in [(0, 2), (1, 3), (4, 6), (5, 7), (0, 4), (1, 5), (2, 6), (3, 7)] {
                let (a, b) = (rows[i].0, rows[j].0);
                rows[i].0 = _mm512_shuffle_f64x2::<0b10_00_10_00>(a, b);
                rows[j].0 = _mm512_shuffle_f64x2::<0b11_01_11_01>(a, b);
            }
        }
        rows
    }

    #[inline(always)]
    fn store(self, values: &mut [f64; LANES]) {
        // SAFETY: `self` proves the CPU, and the array is one vector long.
        unsafe { _mm512_storeu_pd(values.as_mut_ptr(), self.0) }
    }

    #[inline(always)]
    fn store_digits([even, odd]: [Self; 2], digits: &mut [u32; 2 * LANES]) {
        // SAFETY: the vectors prove the CPU, and the array is one vector long.
        unsafe {
            let rounder = Self(_mm512_set1_pd(ROUNDER));
            let (even, odd) =
                (_mm512_castpd_ps((even + rounder).0), _mm512_castpd_ps((odd + rounder).0));
            _mm512_storeu_ps(
                digits.as_mut_ptr().cast(),
                _mm512_mask_moveldup_ps(even, 0xaaaa, odd),
            );
        }
    }
}
