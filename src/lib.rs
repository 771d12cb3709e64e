//! The native half of fastfib. Each module imports only from those after it:
//!
//! - `bindings`: arguments in, ints out, exceptions and signals.
//! - [`sequence`]: the formulae.
//! - [`ring`]: what the formulae run over.
//! - [`multiply`]: large products.
//! - [`natural`]: limbs and digits, and GMP made fallible.
//! - [`simd`]: every intrinsic.
//! - [`runtime`]: threads, cancellation, progress, memory, and every system call.
//! - `tuning`: every measured threshold.
//!
//! The Rust API serves the bindings, the tests and the fuzz target; only the Python API is stable.

#[cfg(not(all(any(unix, windows), target_pointer_width = "64")))]
compile_error!("fastfib needs 64-bit Linux, macOS or Windows");

#[cfg(feature = "python")]
mod bindings;
pub mod decimal;
pub mod fibonacci;
pub mod multiply;
pub mod natural;
pub mod recurrence;
pub mod ring;
pub mod runtime;
pub mod simd;
#[cfg(test)]
mod testing;
mod tuning;
