//! Calls that may run Python code.
//!
//! Before 3.14, a daemon thread that wants the GIL at shutdown is ended by `pthread_exit`, whose
//! unwinding through Rust would abort the process. Here it parks instead, as it does in 3.14.

use std::hint::black_box;
use std::mem::transmute;
use std::ptr::null_mut;

use pyo3::ffi;
use pyo3::prelude::*;

use crate::runtime::os;

type Raw = *mut ffi::PyObject;

/// Calls a Python function with at most one argument.
pub fn call_back<'py>(
    function: &Bound<'py, PyAny>,
    argument: Option<&Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let argument = argument.map_or(null_mut(), Bound::as_ptr);
    // SAFETY: the type loses only the promise not to unwind, which `black_box` keeps the optimiser
    // from restoring. The arguments end with a null, and the result is a new reference or null.
    unsafe {
        let call: unsafe extern "C-unwind" fn(Raw, ...) -> Raw =
            transmute(black_box(ffi::PyObject_CallFunctionObjArgs as *const ()));
        let result = parking(|| call(function.as_ptr(), argument, null_mut::<ffi::PyObject>()));
        Bound::from_owned_ptr_or_err(function.py(), result)
    }
}

/// `operator.index(value)`
pub fn index<'py>(value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    apply(ffi::PyNumber_Index, value).ok_or_else(|| PyErr::fetch(value.py()))
}

/// `importlib.import_module(name)`
pub fn import<'py>(name: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    apply(ffi::PyImport_Import, name).ok_or_else(|| PyErr::fetch(name.py()))
}

/// `iter(iterable)`
pub fn iterate<'py>(
    iterable: &Bound<'py, PyAny>,
) -> PyResult<impl Iterator<Item = PyResult<Bound<'py, PyAny>>>> {
    let py = iterable.py();
    let iterator = apply(ffi::PyObject_GetIter, iterable).ok_or_else(|| PyErr::fetch(py))?;
    Ok(std::iter::from_fn(move || {
        apply(ffi::PyIter_Next, &iterator).map(Ok).or_else(|| PyErr::take(py).map(Err))
    }))
}

fn apply<'py>(
    function: unsafe extern "C" fn(Raw) -> Raw,
    object: &Bound<'py, PyAny>,
) -> Option<Bound<'py, PyAny>> {
    // SAFETY: as in `call_back`. Each function above takes the object it is given.
    unsafe {
        let function: unsafe extern "C-unwind" fn(Raw) -> Raw = transmute(black_box(function));
        Bound::from_owned_ptr_or_opt(object.py(), parking(|| function(object.as_ptr())))
    }
}

fn parking(call: impl FnOnce() -> Raw) -> Raw {
    struct ParkIfUnwound;
    impl Drop for ParkIfUnwound {
        fn drop(&mut self) {
            os::sleep_forever()
        }
    }
    let guard = ParkIfUnwound;
    let result = call();
    std::mem::forget(guard);
    result
}
