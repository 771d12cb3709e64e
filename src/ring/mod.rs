//! What the formulae run over: integers, fractions, residues and polynomials. Also their factors,
//! and the way out for an answer.

mod answer;
mod check;
mod factor;
mod integers;
mod lanes;
mod long_modulus;
mod modulus;
mod montgomery;
mod number;
mod operations;
mod polynomial;
pub mod power;
mod rung;
mod short_integers;
#[cfg(test)]
mod tests;
mod transform_modulus;
mod word_modulus;

pub use answer::{Answer, Expected, Outgoing};
pub use factor::Factoring;
pub use integers::Integers;
pub(crate) use lanes::{Lanes, MAX_NARROW_WORD, NarrowLanes, WideLanes};
pub use long_modulus::{LongModulus, power_over};
pub use modulus::Modulus;
pub(crate) use modulus::{apart, with_ring};
pub use montgomery::{Factored, Montgomery};
pub use number::{Fractions, Number};
pub use operations::{Coefficients, Ring};
pub use polynomial::Polynomials;
pub(crate) use rung::{Run, Rung, residues};
pub use short_integers::ShortIntegers;
pub use transform_modulus::TransformModulus;
pub use word_modulus::{WordModulus, WordResidue, is_coprime_to_ten};
