//! What a formula may ask of a ring.

use rug::Integer;

use crate::natural::mpz;
use crate::runtime::Result;

/// The integers, or their residues modulo something.
pub trait Ring {
    type Value;

    fn import(&self, x: &Integer) -> Result<Self::Value>;
    /// Shows `x` to `reader` as an integer; a residue, as the least one that is not negative.
    fn export<T>(&self, x: &Self::Value, reader: impl FnOnce(&Integer) -> T) -> T;
    fn add(&self, x: &Self::Value, y: &Self::Value) -> Result<Self::Value>;
    fn sub(&self, x: &Self::Value, y: &Self::Value) -> Result<Self::Value>;
    /// Passing one value twice squares it, which is faster.
    fn mul(&self, x: &Self::Value, y: &Self::Value) -> Result<Self::Value>;

    fn small(&self, x: i64) -> Result<Self::Value> {
        self.import(&mpz::view(x < 0, &[x.unsigned_abs()]))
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
