//! The way into a function whose small calls are common. pyo3's handling of such a call would cost
//! as much as the number does, so this offers it to `short` first, and passes on the rest.

use std::ffi::CStr;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use pyo3::exceptions::PyTypeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyCFunction, PyInt};

use super::arguments::{index, is_integer};
use super::object::Object;

pub type Raw = *mut ffi::PyObject;

/// The result for these ints, if it is quickly had. A failure is left for the general function to
/// meet again, and report.
pub type Short<const N: usize> = for<'py> fn([&Object<'py>; N]) -> Option<Object<'py>>;

/// Adds to a module the function `$general`, with `$short` in front of it.
macro_rules! add_with_short {
    ($module:expr, $($general:path => $short:expr),* $(,)?) => {$({
        use $crate::bindings::fast_entry::{self, Raw};
        static GENERAL: std::sync::atomic::AtomicPtr<pyo3::ffi::PyObject> =
            std::sync::atomic::AtomicPtr::new(std::ptr::null_mut());
        unsafe extern "C" fn entry(_: Raw, arguments: *const Raw, count: isize, keywords: Raw) -> Raw {
            // SAFETY: CPython calls this, and only after `add` has set `GENERAL`.
            unsafe { fast_entry::enter(&GENERAL, $short, arguments, count as usize, keywords) }
        }
        fast_entry::add($module, pyo3::wrap_pyfunction!($general, $module)?, &GENERAL, entry)?;
    })*};
}
pub(super) use add_with_short;

/// The new function has the name and the docstring of the general one.
pub fn add(
    module: &Bound<PyModule>,
    general: Bound<PyCFunction>,
    slot: &AtomicPtr<ffi::PyObject>,
    entry: ffi::PyCFunctionFastWithKeywords,
) -> PyResult<()> {
    let module_name = module.name()?;
    slot.store(general.into_ptr(), Relaxed);
    // SAFETY: both definitions live for ever, and the call returns a new reference or null.
    unsafe {
        let definition = Box::leak(Box::new(ffi::PyMethodDef {
            ml_meth: ffi::PyMethodDefPointer { PyCFunctionFastWithKeywords: entry },
            ml_flags: ffi::METH_FASTCALL | ffi::METH_KEYWORDS,
            ..*definition_of(slot)
        }));
        let function = ffi::PyCFunction_NewEx(definition, module.as_ptr(), module_name.as_ptr());
        let name = CStr::from_ptr(definition.ml_name).to_string_lossy();
        module.add(name, Bound::from_owned_ptr_or_err(module.py(), function)?)
    }
}

/// # Safety
/// The slot is set.
unsafe fn definition_of(slot: &AtomicPtr<ffi::PyObject>) -> &ffi::PyMethodDef {
    // SAFETY: it holds a built-in function, for ever.
    unsafe { &*(*slot.load(Relaxed).cast::<ffi::PyCFunctionObject>()).m_ml }
}

/// # Safety
/// `general` is set, and the rest is what CPython passes to a function.
#[inline(always)]
pub unsafe fn enter<const N: usize>(
    general: &AtomicPtr<ffi::PyObject>,
    short: Short<N>,
    arguments: *const Raw,
    count: usize,
    keywords: Raw,
) -> Raw {
    // SAFETY: by the caller's promise, we have the GIL and `count` objects.
    unsafe {
        let py = Python::assume_attached();
        if count == N && keywords.is_null() {
            let given: [_; N] = std::array::from_fn(|i| Borrowed::from_ptr(py, *arguments.add(i)));
            let given = given.each_ref().map(|value| &**value);
            if given.iter().all(|value| value.is_exact_instance_of::<PyInt>()) {
                if let Ok(Some(result)) = catch_unwind(AssertUnwindSafe(|| short(given))) {
                    return result.into_ptr();
                }
            } else if given.iter().all(|value| is_integer(value))
                && let Some(result) = as_ints(general, short, given)
            {
                return result;
            }
        } else if count == N + 1
            && let Some(error) = positional_modulus(definition_of(general), N)
        {
            error.restore(py);
            return ptr::null_mut();
        }
        ffi::PyObject_Vectorcall(general.load(Relaxed), arguments, count, keywords)
    }
}

/// The same call with exact ints, unless an argument proves to be no integer.
///
/// # Safety
/// `general` is set.
#[inline(never)]
unsafe fn as_ints<const N: usize>(
    general: &AtomicPtr<ffi::PyObject>,
    short: Short<N>,
    given: [&Object; N],
) -> Option<Raw> {
    let (py, mut ints) = (given[0].py(), given.map(Object::clone));
    for value in &mut ints {
        match index(value, "") {
            Ok(int) => *value = int.into_any(),
            Err(error) => {
                let is_type_error = error.is_instance_of::<PyTypeError>(py);
                // Dropping the error outside pyo3 would only put off freeing it.
                error.restore(py);
                if !is_type_error {
                    return Some(ptr::null_mut());
                }
                // SAFETY: we have the GIL.
                unsafe { ffi::PyErr_Clear() };
                return None;
            }
        }
    }
    let pointers = ints.each_ref().map(Object::as_ptr);
    // SAFETY: these are `N` objects, and exact ints, so this does not come back here.
    Some(unsafe { enter(general, short, pointers.as_ptr(), N, ptr::null_mut()) })
}

/// The error for one argument too many, if that may have been meant for `mod`.
#[cold]
fn positional_modulus(definition: &ffi::PyMethodDef, most: usize) -> Option<PyErr> {
    // SAFETY: pyo3 gives each function a name, and a docstring that starts with its signature.
    let [name, doc] = [definition.ml_name, definition.ml_doc]
        .map(|text| unsafe { CStr::from_ptr(text) }.to_string_lossy());
    let (names, _) = doc.lines().next()?.split_once(", *, mod=")?;
    let plural = if most == 1 { "" } else { "s" };
    Some(PyTypeError::new_err(format!(
        "{name}() takes {most} positional argument{plural} but {} were given; for a residue, write {names}, mod=m)",
        most + 1
    )))
}
