//! The exception for each way a job can fail.

use pyo3::exceptions::{PyMemoryError, PyOverflowError, PyRuntimeError};
use pyo3::prelude::*;

use crate::natural::MAX_BITS;
use crate::runtime::{Error, admit};

#[cold]
pub fn exception(error: Error) -> PyErr {
    match error {
        Error::OverBudget { needed, available } => PyMemoryError::new_err(format!(
            "the result needs about {} of memory, but only {} is available",
            size(needed),
            size(available)
        )),
        Error::AllocationFailed(bytes) => {
            PyMemoryError::new_err(format!("could not allocate {} of memory", size(bytes as u64)))
        }
        Error::TooLarge => PyOverflowError::new_err(format!(
            "the result needs numbers of over {} billion bits, more than fastfib can hold",
            MAX_BITS / 1_000_000_000
        )),
        Error::Mismatch => PyRuntimeError::new_err(
            "the result failed its check, and so did a second one from GMP; \
             this machine's memory or CPU may be faulty",
        ),
        Error::Stopped => PyRuntimeError::new_err("the computation was stopped"),
    }
}

fn size(bytes: u64) -> String {
    let (unit, name) = match bytes {
        ..0x10_0000 => (1 << 10, "KiB"),
        0x10_0000..0x4000_0000 => (1 << 20, "MiB"),
        _ => (1 << 30, "GiB"),
    };
    format!("{:.1} {name}", bytes as f64 / f64::from(unit))
}

/// Raise MemoryError unless the process can have `size` more bytes.
#[pyfunction]
pub fn require_memory(size: u64) -> PyResult<()> {
    admit(size).map_err(exception)
}
