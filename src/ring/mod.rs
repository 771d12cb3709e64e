//! What the formulae run over: the integers, their residues, polynomials and decimal numbers.

pub mod decimal;
mod integers;
mod modulus;
mod operations;
mod polynomial;
#[cfg(test)]
mod tests;
mod word_modulus;

pub use integers::Integers;
pub use modulus::Modulus;
pub use operations::Ring;
pub use polynomial::Polynomials;
pub use word_modulus::{WordModulus, is_coprime_to_ten};
