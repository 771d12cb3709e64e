//! Fibonacci and Lucas numbers. `docs/algorithms.md` derives the formulae.

pub mod array;
mod definition;
pub mod exact;
pub mod index;
mod logarithms;
pub mod modular;
pub mod outer_digits;
pub mod range;
pub mod table;
#[cfg(test)]
mod tests;

pub use definition::{FIBONACCI, LUCAS, MAX_INDEX, Sequence};
