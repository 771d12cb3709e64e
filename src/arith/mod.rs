//! Numbers, and the choice of how to multiply them.
//!
//! Two representations meet here: GMP's 64-bit *limbs*, and the *digits* of a [`Radix`], which the
//! transform reads and writes. Both run from the least significant end.

pub mod decimal;
mod digit_pair;
mod gmp;
mod gmp_scratch;
pub mod integer;
mod integers;
mod limb_pair;
mod magnitude;
mod modulus;
mod ntt;
mod pair;
pub mod polynomial;
mod radix;
#[cfg(test)]
mod tests;
mod word_modulus;

use rug::Integer;

use crate::runtime::Result;
pub use gmp::{add_constant, multiply_limbs};
pub use integers::Integers;
pub use magnitude::Magnitude;
pub use modulus::Modulus;
pub use ntt::Kernel;
pub use pair::{Operation, Pair, SquareSum};
pub use radix::{Binary, Decimal, Radix};
pub use word_modulus::{WordModulus, is_coprime_to_ten};

/// No number may be longer: GMP counts limbs in 31 bits, and the primes' roots run out soon after.
pub const MAX_BITS: u64 = 120_000_000_000;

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

/// The integers, or their residues modulo something.
pub trait Numbers {
    type Value;

    fn import(&self, x: &Integer) -> Result<Self::Value>;
    /// Shows `x` to `reader` as an integer; a residue, as the least one that is not negative.
    fn export<T>(&self, x: &Self::Value, reader: impl FnOnce(&Integer) -> T) -> T;
    fn add(&self, x: &Self::Value, y: &Self::Value) -> Result<Self::Value>;
    fn sub(&self, x: &Self::Value, y: &Self::Value) -> Result<Self::Value>;
    /// Passing one value twice squares it, which is faster.
    fn mul(&self, x: &Self::Value, y: &Self::Value) -> Result<Self::Value>;

    fn small(&self, x: i64) -> Result<Self::Value> {
        self.import(&integer::view(x < 0, &[x.unsigned_abs()]))
    }

    /// The inverse of 5, if there is one and it is quick to find.
    fn fifth(&self) -> Option<Self::Value> {
        None
    }

    fn swap_if(swap: bool, [x, y]: [Self::Value; 2]) -> [Self::Value; 2] {
        if swap { [y, x] } else { [x, y] }
    }

    fn neg(&self, x: &Self::Value) -> Result<Self::Value> {
        self.sub(&self.small(0)?, x)
    }
}

/// `x` without the zeros at its most significant end.
#[inline]
pub fn trimmed<T: Default + PartialEq>(x: &[T]) -> &[T] {
    &x[..x.iter().rposition(|part| *part != T::default()).map_or(0, |top| top + 1)]
}
