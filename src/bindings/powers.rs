//! Powers of any Python value, and the arithmetic behind `ZPhi`.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use super::arguments::Int;
use super::call::run;
use super::object::{Object, call_with};
use crate::ring::Ring;
use crate::sequence::golden;
use crate::sequence::power::{Bits, square_and_multiply};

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
    let n = run(py, None, |call| n.to_integer(call.integers.job))?;
    // A built-in callback would never look for signals itself.
    let apply = |function: &Object<'py>, value: Object<'py>| {
        py.check_signals().and_then(|()| call_with(function, value))
    };
    square_and_multiply(
        one,
        Bits::all(n.as_limbs()),
        |value, _| apply(square, value),
        |value| apply(mul_x, value),
    )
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
        let [a, b] = golden::power(
            call.integers,
            [&a.to_integer(job)?, &b.to_integer(job)?],
            &n.to_integer(job)?,
        )?;
        Ok((call.signed_int(&a)?, call.signed_int(&b)?))
    })
}

/// Return a * b, by the fastest multiplier for their size.
#[pyfunction]
pub fn multiply<'py>(a: &Object<'py>, b: &Object<'py>) -> PyResult<Object<'py>> {
    let (py, is_square, a, b) = (a.py(), a.is(b), Int::new(a, "a")?, Int::new(b, "b")?);
    run(py, None, |call| {
        let x = a.to_integer(call.integers.job)?;
        let y = if is_square { None } else { Some(b.to_integer(call.integers.job)?) };
        call.signed_int(&call.integers.mul(&x, y.as_ref().unwrap_or(&x))?)
    })
}
