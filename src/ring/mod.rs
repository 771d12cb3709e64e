//! What the formulae run over: the integers, their residues, polynomials and decimal numbers.

mod choice;
pub mod decimal;
mod integers;
mod lanes;
mod modulus;
mod montgomery;
mod operations;
pub mod parse;
mod polynomial;
mod short_integers;
#[cfg(test)]
mod tests;
mod word_modulus;

pub use choice::{Modular, modulo};
pub use integers::Integers;
pub(crate) use lanes::{LaneModuli, MAX_LANE_MODULUS};
pub use modulus::Modulus;
pub use operations::Ring;
pub use polynomial::Polynomials;
pub use short_integers::ShortIntegers;
pub use word_modulus::{WordModulus, is_coprime_to_ten};
