//! Which arithmetic takes which modulus.

use std::num::NonZero;

use rug::Integer;

use super::integers::Integers;
use super::long_modulus::LongModulus;
use super::montgomery::{Factored, Montgomery};
use super::operations::Ring;
use super::word_modulus::{WordModulus, is_coprime_to_ten};
use crate::runtime::Result;
use crate::tuning::MONTGOMERY_LIMBS;

/// A computation that can run over any ring of residues.
pub trait Modular {
    type Output;
    /// Whether it keeps just a few values, and is short enough to compile for every size of them.
    const IS_LADDER: bool;

    fn compute<N: Ring>(self, ring: &N) -> Result<Self::Output>;
}

/// Runs `task` modulo a positive `modulus`.
#[inline]
pub fn modulo<T: Modular>(integers: Integers, modulus: &Integer, task: T) -> Result<T::Output> {
    if let &[word] = modulus.as_limbs() {
        let word = NonZero::new(word).expect("a top limb is not zero");
        return match is_coprime_to_ten(word) {
            true => task.compute(&WordModulus::<true>::new(word)),
            false => task.compute(&WordModulus::<false>::new(word)),
        };
    }
    if modulus.as_limbs().len() < MONTGOMERY_LIMBS {
        let factored = Factored::new(modulus)?;
        macro_rules! first_that_fits {
            ($(($limbs:expr, $odd:expr))*) => {$(
                if Montgomery::<{ $limbs }, $odd>::holds(&factored) {
                    return task.compute(&Montgomery::<{ $limbs }, $odd>::new(factored, integers.job)?);
                }
            )*};
        }
        if const { T::IS_LADDER } {
            // (limbs, how many of them serve the odd part)
            first_that_fits! { (3, 2) (4, 3) (5, 4) (5, 1) (6, 3) (9, 8) (10, 0) (17, 16) }
            first_that_fits! { (18, 0) (34, 0) (MONTGOMERY_LIMBS, 0) }
        } else {
            first_that_fits! { (3, 2) (10, 0) }
        }
    }
    task.compute(&LongModulus::new(integers, modulus))
}
