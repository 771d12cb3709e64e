//! The memory of arrays, by the buffer protocol, so that NumPy stays optional.

use std::sync::atomic::AtomicU64;

use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::PyValueError;
use pyo3::ffi;
use pyo3::prelude::*;

use super::object::Object;

/// The items of a user's array. They are atomic, since another thread may write to them meanwhile.
pub fn shared_words<T: Element>(buffer: &PyBuffer<T>) -> PyResult<&[AtomicU64]> {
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

/// The items of an array that fastfib's own Python code has just made, and shown to nobody.
pub fn own_words(buffer: &mut PyBuffer<i64>) -> PyResult<&mut [u64]> {
    match shared_words(buffer)?.len() {
        _ if buffer.readonly() => Err(PyValueError::new_err("out must be writable")),
        0 => Ok(&mut []),
        // SAFETY: `shared_words` checked the layout, and nothing else has the array.
        len => Ok(unsafe { std::slice::from_raw_parts_mut(buffer.buf_ptr().cast(), len) }),
    }
}

/// Sets each slot of an array of objects to what `make` gives for the element of `words` there.
/// It fails unless both are contiguous and as long, and `words` has signed 64-bit integers.
pub fn fill_with_objects<'py>(
    words: &Object,
    slots: &Object,
    make: impl Fn(i64) -> Option<Object<'py>>,
) -> Option<()> {
    with_view(words, 0, |words, format| {
        with_view(slots, ffi::PyBUF_WRITABLE, |slots, slot_format| {
            (matches!(format, b"l" | b"q") && slot_format == b"O" && words.len == slots.len)
                .then_some(())?;
            (0..slots.len as usize / 8).try_for_each(|i| {
                // SAFETY: both have that many items of eight bytes, and the slots hold objects that
                // nobody else has seen. Another thread may change a word, so each is read once.
                unsafe {
                    let object = make(words.buf.cast::<i64>().add(i).read_unaligned())?;
                    ffi::Py_XDECREF(
                        slots.buf.cast::<*mut ffi::PyObject>().add(i).replace(object.into_ptr()),
                    );
                }
                Some(())
            })
        })
    })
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
