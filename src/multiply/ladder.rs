//! Which multiplier takes which size: GMP, then the FFT, then the NTT.
//!
//! The FFT is the faster transform at every size, but its pieces shrink as it grows, and so it
//! needs more memory. The NTT takes over where that matters, and wherever the FFT's bound fails.

use super::backend::Backend;
use super::{fft, ntt};
use crate::natural::Radix;
use crate::runtime::Result;
use crate::simd::{Kernel, Line};
use crate::tuning::{DECIMAL_PAIR_LIMBS, FFT_BYTES};

/// The kernel for a lone product of numbers of these lengths in limbs, unless GMP is faster.
#[inline]
pub fn kernel_for_product(backend: Backend, [a, b]: [usize; 2]) -> Option<Kernel> {
    backend.kernel().filter(|kernel| a.min(b) >= kernel.crossovers().product_limbs)
}

/// The kernel that a pair moves to, and its length in limbs when it does.
#[inline]
pub fn kernel_for_pair<R: Radix>(backend: Backend) -> Option<(Kernel, usize)> {
    let kernel = backend.kernel()?;
    let is_binary = R::BASE.is_power_of_two();
    Some((kernel, if is_binary { kernel.crossovers().pair_limbs } else { DECIMAL_PAIR_LIMBS }))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transform {
    Fft(fft::Plan),
    Ntt(ntt::Plan),
}

impl Transform {
    /// For operands of these numbers of digits, each of which has `room` lines already.
    #[inline]
    pub fn choose<R: Radix>(digits: [usize; 2], room: usize) -> Result<Self> {
        let room = room.max(FFT_BYTES / size_of::<Line>());
        match fft::Plan::new::<R>(digits).filter(|plan| plan.lines() <= room) {
            Some(plan) => Ok(Self::Fft(plan)),
            None => ntt::Plan::new(digits, 1).map(Self::Ntt),
        }
    }

    /// What the product takes, and the least that a second operand does.
    #[inline]
    pub fn lines(self) -> [usize; 2] {
        match self {
            Self::Fft(plan) => [plan.lines(); 2],
            Self::Ntt(plan) => [plan.lines(), plan.lines() / 2],
        }
    }
}
