//! Exact products by a number-theoretic transform over three or four primes.
//!
//! Two digits make a coefficient, and the residues modulo each prime are held in doubles.

mod butterfly;
mod columns;
mod convolution;
mod digit_lines;
mod field;
mod plan;
mod pointwise;
mod primes;
mod recombine;
mod rows;
#[cfg(test)]
mod tests;

pub use convolution::{convolve, multiply_spoiling};
pub use plan::Plan;
pub use recombine::Coefficients;
