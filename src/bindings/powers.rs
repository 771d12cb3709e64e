//! Powers of any Python value, and the arithmetic behind `ZPhi`.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use super::arguments::Int;
use super::call::run;
use super::object::{Object, call_with};
use crate::recurrence::golden_ring;
use crate::ring::power::{Bits, square_and_multiply};

/// Return x**n for n >= 0, given x**0 and how to multiply by x and to square.
///
/// For each bit of n from the top, `square` is called, and then `mul_x` if the bit is set.
///
/// >>> genpow(10, 1, lambda y: 3 * y, lambda y: y * y)
/// 59049
/// >>> genpow(3, "", lambda text: text + "ab", lambda text: text * 2)
/// 'ababab'
#[pyfunction]
pub fn genpow<'py>(
    n: &Object<'py>,
    one: Object<'py>,
    mul_x: &Object<'py>,
    square: &Object<'py>,
) -> PyResult<Object<'py>> {
    let (py, n) = (n.py(), Int::new(n, "n")?);
    if n.is_negative() {
        return Err(PyValueError::new_err("n must not be negative"));
    }
    for (name, function) in [("mul_x", mul_x), ("square", square)] {
        if !function.is_callable() {
            return Err(PyTypeError::new_err(format!(
                "{name} must be callable, not {}",
                function.get_type().name()?
            )));
        }
    }
    let n = run(py, None, |call| n.to_limbs(call.integers.job))?;
    // A built-in callback would never look for signals itself.
    let square = |value, _| py.check_signals().and_then(|()| call_with(square, value));
    square_and_multiply(one, Bits::all(n.get().as_limbs()), square, |value| call_with(mul_x, value))
}

/// Return the coefficients of (a φ + b)**|n|.
#[pyfunction]
pub fn zphi_power<'py>(
    a: &Object<'py>,
    b: &Object<'py>,
    n: &Object<'py>,
) -> PyResult<(Object<'py>, Object<'py>)> {
    let (py, a, b, n) = (n.py(), Int::new(a, "a")?, Int::new(b, "b")?, Int::new(n, "n")?);
    run(py, None, |call| {
        let job = call.integers.job;
        let power = golden_ring::power(
            call.integers,
            [&a.to_limbs(job)?.get(), &b.to_limbs(job)?.get()],
            &n.to_limbs(job)?.get(),
        )?;
        call.objects(|i| call.signed_int(&power[i])).map(<_>::from)
    })
}
