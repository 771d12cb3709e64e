//! Which multiplier takes which size: GMP, then the FFT, then the NTT.
//!
//! The FFT's pieces shrink as it grows, so it needs more memory than the NTT, and loses once that
//! outgrows the cache. The NTT takes over there, and wherever the FFT's bound fails. An FFT that
//! must fault in fresh pages loses at half that size, or as soon as the NTT would need none.

use super::backend::Backend;
use super::{fft, ntt};
use crate::natural::Radix;
use crate::runtime::{Job, Result, faults};
use crate::simd::{Kernel, Line};
use crate::tuning::{
    DECIMAL_PAIR_LIMBS, SPARE_BLOCK_BYTES, lone_square_digits, transform_product_work,
};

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

/// Whether two squares of this many digits take a thread each, so that only digits pass between
/// the threads. Cores that share no cache gain little from sharing one short transform.
#[inline]
pub fn squares_go_apart(digits: usize, job: &Job) -> bool {
    lone_square_digits(job.threads_for(2 * transform_product_work(digits))).contains(&digits)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transform {
    Fft(fft::Plan),
    Ntt(ntt::Plan),
}

impl Transform {
    /// The transform for operands of these numbers of digits, if `held` lines are at hand already.
    #[inline]
    pub fn choose<R: Radix>(kernel: Kernel, digits: [usize; 2], held: usize) -> Result<Self> {
        let is_at_hand = |lines| lines <= held.max(SPARE_BLOCK_BYTES / size_of::<Line>());
        let ntt_is_at_hand = || ntt::Plan::new(digits, 1).is_ok_and(|ntt| is_at_hand(ntt.lines()));
        let is_faster = |plan: &fft::Plan| {
            let most_lines = kernel.crossovers().fft_bytes / size_of::<Line>();
            if is_at_hand(plan.lines()) {
                plan.lines() <= most_lines
            } else {
                plan.lines() <= most_lines / 2 && !ntt_is_at_hand()
            }
        };
        match fft::Plan::new::<R>(digits).filter(is_faster) {
            Some(plan) if !faults::awaits_ntt() => Ok(Self::Fft(plan)),
            _ => ntt::Plan::new(digits, 1).map(Self::Ntt),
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
