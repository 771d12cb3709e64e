//! The way into `fib`. For a small index, pyo3's handling of the call would cost about as much as
//! the number does, so this takes that one case itself and passes on the rest.

use std::ffi::CStr;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyCFunction;

use super::int_layout::new_int;
use super::object::Object;
use crate::multiply::{Backend, Magnitude};
use crate::natural::{Binary, Radix, bit_length};
use crate::ring::Integers;
use crate::runtime::{Job, Unattended};
use crate::sequence::{FIBONACCI, exact, table};
use crate::tuning::DIRECT_INDICES;

const DOCSTRING: &CStr = c"fib(n, *, mod=None, progress=None)
--

Return the Fibonacci number F(n), exactly, for any integer n up to MAX_INDEX in size.

With `mod`, return `F(n) % mod` without computing F(n); then n may be of any size.
`progress=True` shows a bar, and a callable is given the fraction done, from 0 to 1.

>>> fib(100)
354224848179261915075
>>> [fib(n) for n in range(-4, 5)]
[-3, 2, -1, 1, 0, 1, 1, 2, 3]
>>> fib(10**18, mod=10**9 + 7)
209783453";

static GENERAL: AtomicPtr<ffi::PyObject> = AtomicPtr::new(ptr::null_mut());

/// The built-in function `fib`, in front of the `general` one.
pub fn wrap<'py>(
    module: &Bound<'py, PyModule>,
    general: Bound<'py, PyCFunction>,
) -> PyResult<Object<'py>> {
    GENERAL.store(general.into_ptr(), Relaxed);
    let definition = Box::leak(Box::new(ffi::PyMethodDef {
        ml_name: c"fib".as_ptr(),
        ml_meth: ffi::PyMethodDefPointer { PyCFunctionFastWithKeywords: enter },
        ml_flags: ffi::METH_FASTCALL | ffi::METH_KEYWORDS,
        ml_doc: DOCSTRING.as_ptr(),
    }));
    let name = module.name()?;
    // SAFETY: the definition lives for ever, and the call returns a new reference or null.
    unsafe {
        Bound::from_owned_ptr_or_err(
            module.py(),
            ffi::PyCFunction_NewEx(definition, module.as_ptr(), name.as_ptr()),
        )
    }
}

unsafe extern "C" fn enter(
    _module: *mut ffi::PyObject,
    arguments: *const *mut ffi::PyObject,
    count: isize,
    keywords: *mut ffi::PyObject,
) -> *mut ffi::PyObject {
    // SAFETY: CPython calls with the GIL and `count` arguments, and `wrap` has set `GENERAL`.
    unsafe {
        if count == 1 && keywords.is_null() && ffi::PyLong_CheckExact(*arguments) != 0 {
            let mut overflow = 0;
            let n = ffi::PyLong_AsLongLongAndOverflow(*arguments, &mut overflow);
            if overflow == 0
                && let Some(term) = short_term(Python::assume_attached(), n)
            {
                return term.into_ptr();
            }
        }
        ffi::PyObject_Vectorcall(GENERAL.load(Relaxed), arguments, count as usize, keywords)
    }
}

/// F(n) if n is small. A failure is left for the general function to meet again, and report.
#[inline]
fn short_term(py: Python<'_>, n: i64) -> Option<Object<'_>> {
    let to_int = |limbs: &[u64]| {
        let fill = |digits: &mut [u32]| {
            Binary::unpack(limbs, digits);
            Ok(())
        };
        new_int(py, FIBONACCI.is_negative_at(n), Binary::digits_for(bit_length(limbs)), fill)
            .ok()?
            .ok()
    };
    let doubled = || {
        let job = &Job::new(&Unattended, 1);
        let integers = Integers { backend: Backend::Gmp, job };
        match exact::term::<Binary>(integers, FIBONACCI, n.unsigned_abs()).ok()?.get(0) {
            Magnitude::Limbs(limbs) => to_int(limbs),
            _ => None,
        }
    };
    if n.unsigned_abs() >= DIRECT_INDICES {
        return None;
    }
    let term = || table::short_fibonacci(n.unsigned_abs(), to_int).unwrap_or_else(doubled);
    catch_unwind(AssertUnwindSafe(term)).ok()?
}
