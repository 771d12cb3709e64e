//! What the formulae run over: the integers, their residues, polynomials and decimal numbers.

mod choice;
mod integers;
mod lanes;
mod long_modulus;
mod montgomery;
mod operations;
mod polynomial;
pub mod power;
mod short_integers;
#[cfg(test)]
mod tests;
mod word_modulus;

pub use choice::{Modular, modulo};
pub use integers::Integers;
pub(crate) use lanes::{LaneModuli, MAX_LANE_MODULUS};
pub use long_modulus::LongModulus;
pub use operations::Ring;
pub use polynomial::Polynomials;
pub use short_integers::ShortIntegers;
pub use word_modulus::{WordModulus, is_coprime_to_ten};
