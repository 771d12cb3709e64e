//! The native half of fastfib. Each module imports only from those after it:
//!
//! - `bindings`: arguments in, ints out, exceptions and signals.
//! - [`sequence`]: the formulae.
//! - [`arith`]: numbers and their multipliers.
//! - [`runtime`]: threads, cancellation, progress and memory.
//! - `tuning`: every measured threshold.
//!
//! The Rust API serves the bindings, the tests and the fuzz target; only the Python API is stable.

#[cfg(not(all(unix, target_pointer_width = "64")))]
compile_error!("fastfib needs 64-bit Linux or macOS");

pub mod arith;
#[cfg(feature = "python")]
mod bindings;
pub mod runtime;
pub mod sequence;
#[cfg(test)]
mod testing;
mod tuning;
