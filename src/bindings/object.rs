//! A short name for the commonest type.

use pyo3::prelude::*;

/// Any Python object.
pub type Object<'py> = Bound<'py, PyAny>;
