//! Any Python object, and the one way to call it with an argument.

use pyo3::prelude::*;
use pyo3::types::PyTuple;

pub type Object<'py> = Bound<'py, PyAny>;

/// With a Rust tuple, pyo3 would jump straight into the callee, past the wrappers of `parking`.
pub fn call_with<'py>(
    function: &Object<'py>,
    argument: impl IntoPyObject<'py>,
) -> PyResult<Object<'py>> {
    function.call1(PyTuple::new(function.py(), [argument])?)
}
