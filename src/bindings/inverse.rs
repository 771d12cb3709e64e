//! Whether a number is a Fibonacci number, and which.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arguments::Int;
use super::call::run;
use super::object::Object;
use super::{family, short};
use crate::fibonacci::{FIBONACCI, index, table};

/// Return whether x is F(n) for some integer n, which may be negative.
///
/// >>> is_fib(144), is_fib(145), is_fib(-8), is_fib(-5)
/// (True, False, True, False)
#[pyfunction]
pub fn is_fib(x: &Object) -> PyResult<bool> {
    index_of(x).map(|n| n.is_some())
}

/// Return the n nearest to 0 with F(n) == x, and the positive one on a tie.
///
/// If there is none, raise ValueError.
///
/// >>> fib_index(144), fib_index(1), fib_index(-8)
/// (12, 1, -6)
#[pyfunction]
pub fn fib_index(x: &Object) -> PyResult<i64> {
    index_of(x)?.ok_or_else(|| PyValueError::new_err("x is not a Fibonacci number"))
}

fn index_of(x: &Object) -> PyResult<Option<i64>> {
    let (py, x) = (x.py(), Int::new(x, "x")?);
    let (negative, digits) = x.0.get();
    // Only at an even index does the sign change with that of n.
    let signed =
        |n: u64| if negative { n.is_multiple_of(2).then_some(-(n as i64)) } else { Some(n as i64) };
    if let Some(indices) = table::indices_of(digits) {
        return Ok(indices.into_iter().find_map(signed));
    }
    let bits = 30 * digits.len() as u64 + 2 - u64::from(digits[digits.len() - 1].leading_zeros());
    let candidates =
        run(py, None, |call| index::candidates(bits, call.integers.checksum(digits)?))?;
    for n in candidates.filter_map(signed) {
        let general = || family::term(FIBONACCI, n.into_pyobject(py)?.as_any(), None, None);
        let term = short::term(py, FIBONACCI, n).map_or_else(general, Ok)?;
        if Int::new(&term, "")?.0.get().1 == digits {
            return Ok(Some(n));
        }
    }
    Ok(None)
}
