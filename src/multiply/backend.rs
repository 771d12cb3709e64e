//! The multipliers that a user can choose among.

use crate::simd::Kernel;

/// What multiplies large numbers.
#[derive(Clone, Copy, Debug)]
pub enum Backend {
    Transform(Kernel),
    Gmp,
}

impl Backend {
    /// The backends that this CPU runs, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Kernel::available().map(Self::Transform).chain([Self::Gmp])
    }

    #[inline]
    pub fn kernel(self) -> Option<Kernel> {
        match self {
            Self::Transform(kernel) => Some(kernel),
            Self::Gmp => None,
        }
    }

    pub fn name(self) -> &'static str {
        self.kernel().map_or("gmp", Kernel::name)
    }
}
