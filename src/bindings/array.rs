//! The inner loops of `fib_array`, over buffers, so that NumPy stays optional.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::PyValueError;
use pyo3::ffi;
use pyo3::prelude::*;

use super::call::run;
use super::object::Object;
use super::short;
use crate::fibonacci::{FIBONACCI, array, table};

/// Set `out[i]` to `F(n[i]) % mod[i]`, where `mod` may also be one element for all.
///
/// All three are contiguous and int64, except that `n` may be uint64. `out` is the caller's own.
#[pyfunction]
pub fn fib_mod_array(n: &Object, r#mod: PyBuffer<i64>, out: PyBuffer<i64>) -> PyResult<()> {
    let (signed, unsigned);
    let (indices, is_signed) = match PyBuffer::<i64>::get(n) {
        Ok(buffer) => {
            signed = buffer;
            (words(&signed)?, true)
        }
        Err(_) => {
            unsigned = PyBuffer::<u64>::get(n)?;
            (words(&unsigned)?, false)
        }
    };
    let (moduli, len) = (words(&r#mod)?, words(&out)?.len());
    if out.readonly() || indices.len() != len || (moduli.len() != 1 && moduli.len() != len) {
        return Err(PyValueError::new_err("out must be writable, and as long as n and mod"));
    }
    if len == 0 {
        return Ok(());
    }
    // SAFETY: `words` checked the layout, and nothing else has the caller's own array.
    let residues = unsafe { std::slice::from_raw_parts_mut(out.buf_ptr().cast(), len) };
    let all_positive = AtomicBool::new(true);
    let query = |i: usize| {
        let (n, modulus) =
            (indices[i].load(Relaxed), moduli[i.min(moduli.len() - 1)].load(Relaxed));
        let modulus =
            NonZero::new(modulus).filter(|modulus| modulus.get() >> 63 == 0).unwrap_or_else(|| {
                all_positive.store(false, Relaxed);
                NonZero::<u64>::MIN
            });
        (if is_signed { (n as i64).into() } else { n.into() }, modulus)
    };
    run(n.py(), None, |call| array::fill(call.integers, residues, query))?;
    all_positive
        .into_inner()
        .then_some(())
        .ok_or_else(|| PyValueError::new_err("mod must be positive"))
}

/// Fill `out`, an array of objects, with F of each element of `n`. Return false unless both are
/// contiguous, and `n` has 64-bit integers that are all small.
#[pyfunction]
pub fn fill_short_terms(n: &Object, out: &Object) -> bool {
    let filled = with_view(n, 0, |indices, format| {
        with_view(out, ffi::PyBUF_WRITABLE, |slots, out_format| {
            let fit =
                matches!(format, b"l" | b"q") && out_format == b"O" && indices.len == slots.len;
            fit.then_some(())?;
            (0..slots.len as usize / 8).try_for_each(|i| {
                // SAFETY: both have that many items of eight bytes, and those of `out` are objects.
                unsafe {
                    let index = indices.buf.cast::<i64>().add(i).read_unaligned();
                    let term = short::term(
                        n.py(),
                        FIBONACCI,
                        Some(index).filter(|n| n.unsigned_abs() < table::SHORT_LEN)?,
                    )?;
                    ffi::Py_XDECREF(
                        slots.buf.cast::<*mut ffi::PyObject>().add(i).replace(term.into_ptr()),
                    );
                }
                Some(())
            })
        })
    });
    filled.is_some()
}

/// Shows `reader` the memory and the format of a contiguous array. pyo3's way allocates.
fn with_view(
    array: &Object,
    flags: i32,
    reader: impl FnOnce(&ffi::Py_buffer, &[u8]) -> Option<()>,
) -> Option<()> {
    let (mut view, flags) =
        (ffi::Py_buffer::new(), flags | ffi::PyBUF_C_CONTIGUOUS | ffi::PyBUF_FORMAT);
    // SAFETY: a view that was asked for its format has one, and is released once.
    unsafe {
        if ffi::PyObject_GetBuffer(array.as_ptr(), &mut view, flags) != 0 {
            ffi::PyErr_Clear();
            return None;
        }
        let format = std::ffi::CStr::from_ptr(view.format).to_bytes();
        let outcome = if view.itemsize == 8 { reader(&view, format) } else { None };
        ffi::PyBuffer_Release(&mut view);
        outcome
    }
}

/// Atomic, since another Python thread may write to a user's array while we read it.
fn words<T: Element>(buffer: &PyBuffer<T>) -> PyResult<&[AtomicU64]> {
    const { assert!(size_of::<T>() == 8) };
    match buffer.item_count() {
        _ if !buffer.is_c_contiguous() => {
            Err(PyValueError::new_err("the arrays must be contiguous"))
        }
        0 => Ok(&[]),
        // SAFETY: pyo3 checked the size and alignment of the items, which last as long as `buffer`.
        len => Ok(unsafe { std::slice::from_raw_parts(buffer.buf_ptr().cast(), len) }),
    }
}
