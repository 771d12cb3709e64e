//! The choice of instruction set, at run time.

use crate::tuning::{self, Crossovers};

/// An instruction set that this CPU runs.
#[derive(Clone, Copy, Debug)]
pub struct Kernel {
    set: InstructionSet,
    /// Whether the CPU cuts each vector into halves of 128 bits.
    narrow: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
}

impl Kernel {
    /// Fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let kernels: [(bool, Self); _] = [
            #[cfg(target_arch = "x86_64")]
            (super::Avx512::is_available(), Self { set: InstructionSet::Avx512, narrow: false }),
            #[cfg(target_arch = "x86_64")]
            (
                super::Avx2::is_available(),
                Self { set: InstructionSet::Avx2, narrow: super::cpuid::is_narrow() },
            ),
        ];
        kernels.into_iter().filter_map(|(available, kernel)| available.then_some(kernel))
    }

    pub fn name(self) -> &'static str {
        match self.set {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => "avx512",
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => "avx2",
        }
    }

    /// Where the transforms overtake GMP on this kind of CPU.
    #[inline]
    pub(crate) fn crossovers(self) -> &'static Crossovers {
        if self.narrow { &tuning::NARROW_VECTORS } else { &tuning::WIDE_VECTORS }
    }

    #[inline(always)]
    pub(crate) fn instruction_set(self) -> InstructionSet {
        self.set
    }
}

/// Evaluates `$body` in the default floating-point state, with `$isa` bound to the
/// [`Isa`](super::Isa) of a [`Kernel`]. The body must not poll the job, which may run Python code.
macro_rules! with_isa {
    ($kernel:expr, |$isa:ident| $body:expr) => {{
        let state = $crate::simd::DefaultFloatState::enter();
        match $kernel.instruction_set() {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::InstructionSet::Avx512 => {
                // SAFETY: a kernel has only an instruction set that the CPU runs.
                let $isa = unsafe { $crate::simd::Avx512::new(&state) };
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::simd::InstructionSet::Avx2 => {
                // SAFETY: as above.
                let $isa = unsafe { $crate::simd::Avx2::new(&state) };
                $body
            }
        }
    }};
}
pub(crate) use with_isa;
