//! The choice of instruction set, at run time.

use crate::tuning::{self, Crossovers};

/// An instruction set that this CPU runs.
#[derive(Clone, Copy, Debug)]
pub struct Kernel {
    set: InstructionSet,
    /// Which multiplier takes which size, on this kind of CPU.
    crossovers: &'static Crossovers,
}

#[derive(Clone, Copy, Debug)]
pub enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "aarch64")]
    Neon,
}

impl Kernel {
    /// The kernels that this CPU runs, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let kernels: [(bool, InstructionSet, &Crossovers); _] = [
            #[cfg(target_arch = "x86_64")]
            (super::Avx512::is_available(), InstructionSet::Avx512, &tuning::AVX512),
            #[cfg(target_arch = "x86_64")]
            (
                super::Avx2::is_available(),
                InstructionSet::Avx2,
                if super::cpuid::is_narrow() { &tuning::NARROW_AVX2 } else { &tuning::AVX2 },
            ),
            #[cfg(target_arch = "aarch64")]
            (true, InstructionSet::Neon, &tuning::NEON),
        ];
        kernels
            .into_iter()
            .filter_map(|(runs, set, crossovers)| runs.then_some(Self { set, crossovers }))
    }

    pub fn name(self) -> &'static str {
        match self.set {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => "avx512",
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => "avx2",
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon => "neon",
        }
    }

    #[inline]
    pub(crate) fn crossovers(self) -> &'static Crossovers {
        self.crossovers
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
            #[cfg(target_arch = "aarch64")]
            $crate::simd::InstructionSet::Neon => {
                let $isa = $crate::simd::Neon::new(&state);
                $body
            }
        }
    }};
}
pub(crate) use with_isa;
