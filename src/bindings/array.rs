//! The inner loop of `fib_array`, over buffers, so that NumPy stays optional.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::call::run;
use super::object::Object;
use crate::sequence::modular;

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
    run(n.py(), None, |call| modular::fill(residues, query, call.integers.job))?;
    all_positive
        .into_inner()
        .then_some(())
        .ok_or_else(|| PyValueError::new_err("mod must be positive"))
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
