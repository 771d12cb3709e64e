//! What every `mod=` shares: the choice of arithmetic, and Python's rule for the sign.

use super::arguments::Int;
use super::call::Call;
use super::object::Object;
use crate::ring::{Modulus, Ring, WordModulus, is_coprime_to_ten};
use crate::runtime::Result;

/// A computation of `K` residues, in whichever arithmetic suits the modulus.
pub trait Residual<const K: usize> {
    fn compute<N: Ring>(self, ring: &N) -> Result<[N::Value; K]>;
}

/// The results of `task`, each `% modulus`.
#[inline]
pub fn residues<'py, const K: usize>(
    call: &Call<'_, 'py>,
    modulus: &Int,
    task: impl Residual<K>,
) -> Result<[Object<'py>; K]> {
    let negative = modulus.is_negative();
    match modulus.size_as_word() {
        Some(word) if is_coprime_to_ten(word) => {
            to_ints(call, &WordModulus::<true>::new(word), negative, task)
        }
        Some(word) => to_ints(call, &WordModulus::<false>::new(word), negative, task),
        None => {
            let modulus = modulus.to_integer(call.integers.job)?.abs();
            to_ints(call, &Modulus::new(call.integers, &modulus), negative, task)
        }
    }
}

#[inline]
fn to_ints<'py, N: Ring, const K: usize>(
    call: &Call<'_, 'py>,
    ring: &N,
    negative: bool,
    task: impl Residual<K>,
) -> Result<[Object<'py>; K]> {
    let mut values = task.compute(ring)?;
    if negative {
        // x % -m is -(-x % m).
        for value in &mut values {
            *value = ring.neg(value)?;
        }
    }
    let mut ints = [const { None }; K];
    for (int, value) in ints.iter_mut().zip(&values) {
        *int = Some(ring.export(value, |x| call.int(negative, x))?);
    }
    Ok(ints.map(|int| int.expect("each was made")))
}
