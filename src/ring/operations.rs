//! What a formula may ask of a ring.

use rug::Integer;

use crate::natural::{Int, mpz};
use crate::runtime::Result;
use crate::tuning::PACKED_POLYNOMIAL_LEN;

/// The integers, or their residues modulo something.
pub trait Ring {
    type Value;
    /// Whether its values are residues.
    const IS_FINITE: bool = true;
    /// The bits of a factor for which [`Self::add_multiple`] beats a product.
    const TINY_BITS: u64 = 2;
    /// Polynomials of this many coefficients are multiplied as packed integers.
    const PACKED_LEN: usize = PACKED_POLYNOMIAL_LEN;

    fn import(&self, x: &Integer) -> Result<Self::Value>;
    /// Shows `x` to `reader` as an integer; a residue, as the least one that is not negative.
    fn export<T>(&self, x: &Self::Value, reader: impl FnOnce(&Integer) -> T) -> T;
    fn add(&self, x: &Self::Value, y: &Self::Value) -> Result<Self::Value>;
    fn sub(&self, x: &Self::Value, y: &Self::Value) -> Result<Self::Value>;
    /// Passing one value twice squares it, which is faster.
    fn mul(&self, x: &Self::Value, y: &Self::Value) -> Result<Self::Value>;

    /// What [`Self::export`] shows, as a value of its own.
    #[allow(clippy::wrong_self_convention, reason = "it is `x` that is converted")]
    #[inline(always)]
    fn into_int(&self, x: Self::Value) -> Result<Int> {
        self.export(&x, Int::copy_of)
    }

    /// What every value allocates, however small the number that it stands for.
    fn allocated_bytes(&self) -> usize {
        0
    }

    fn small(&self, x: i64) -> Result<Self::Value> {
        self.import(&mpz::view(x < 0, &[x.unsigned_abs()]))
    }

    /// `sum + times · x`
    #[inline(always)]
    fn add_multiple(
        &self,
        mut sum: Self::Value,
        times: i32,
        x: &Self::Value,
    ) -> Result<Self::Value> {
        for _ in 0..times.unsigned_abs() {
            sum = if times > 0 { self.add(&sum, x)? } else { self.sub(&sum, x)? };
        }
        Ok(sum)
    }

    /// The sum of the products.
    #[inline]
    fn dot<'a>(
        &self,
        mut pairs: impl Iterator<Item = (&'a Self::Value, &'a Self::Value)>,
    ) -> Result<Self::Value>
    where
        Self::Value: 'a,
    {
        pairs.try_fold(self.small(0)?, |sum, (x, y)| self.add(&sum, &self.mul(x, y)?))
    }

    /// How many bits a value has grown to. A residue does not grow.
    fn growth(&self, _x: &Self::Value) -> u64 {
        0
    }

    /// The inverse of 5, if there is one and it is quick to find.
    fn fifth(&self) -> Option<Self::Value> {
        None
    }

    fn swap_if(swap: bool, [x, y]: [Self::Value; 2]) -> [Self::Value; 2] {
        if swap { [y, x] } else { [x, y] }
    }

    #[inline]
    fn copy(&self, x: &Self::Value) -> Result<Self::Value> {
        self.add(&self.small(0)?, x)
    }

    fn neg(&self, x: &Self::Value) -> Result<Self::Value> {
        self.sub(&self.small(0)?, x)
    }
}
