//! What every `mod=` shares: the choice of arithmetic, and Python's rule for the sign.

use super::arguments::Int;
use super::call::Call;
use super::object::Object;
use crate::ring::{Modular, Ring, modulo};
use crate::runtime::Result;

/// A call with a modulus.
#[derive(Clone, Copy)]
pub struct Residues<'a, 'py> {
    pub call: &'a Call<'a, 'py>,
    pub modulus: &'a Int<'py>,
}

impl<'py> Residues<'_, 'py> {
    #[inline]
    pub fn compute<T: Modular>(self, task: T) -> Result<T::Output> {
        let integers = self.call.integers;
        modulo(integers, &self.modulus.to_limbs(integers.job)?.get().as_abs(), task)
    }

    /// `value % modulus`
    #[inline]
    pub fn int<N: Ring>(self, ring: &N, value: &N::Value) -> Result<Object<'py>> {
        match self.modulus.is_negative() {
            // x % -m is -(-x % m).
            true => ring.export(&ring.neg(value)?, |size| self.call.int(true, size)),
            false => ring.export(value, |size| self.call.int(false, size)),
        }
    }
}
