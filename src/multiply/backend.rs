//! The multipliers that a user can choose among.

use crate::simd::Kernel;

/// What multiplies large numbers.
#[derive(Clone, Copy, Debug)]
pub enum Backend {
    Transform(Kernel),
    Gmp,
}

impl Backend {
    /// Those this CPU runs, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Kernel::available().map(Self::Transform).chain([Self::Gmp])
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Transform(kernel) => kernel.name(),
            Self::Gmp => "gmp",
        }
    }
}
