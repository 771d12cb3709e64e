//! The formulae. `docs/algorithms.md` derives them.

pub mod berlekamp_massey;
mod bostan_mori;
mod definition;
pub mod exact;
pub mod golden;
pub mod inverse;
mod logarithms;
pub mod many;
pub mod modular;
pub mod order_two;
pub mod outer_digits;
pub mod power;
pub mod recurrence;
mod run;
mod shortest;
pub mod spaced;
pub mod table;
#[cfg(test)]
mod tests;

pub use definition::{FIBONACCI, LUCAS, MAX_INDEX, Sequence};
