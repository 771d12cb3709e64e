//! Decimal digits: all of them, or just the outer ones.

use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use rug::Integer;

use super::arguments::Int;
use super::call::{Call, run};
use super::object::Object;
use crate::decimal;
use crate::fibonacci::outer_digits::{self, OuterDigits};
use crate::fibonacci::{FIBONACCI, exact, modular};
use crate::multiply::Magnitude;
use crate::natural::{Checksum, Decimal};
use crate::runtime::Result;

const MAX_COUNT: usize = 10_000;
/// `fib_digits` takes indices up to ten to this power.
const MAX_INDEX_EXPONENT: u64 = 1000;

/// The sign, the length, and the leading and trailing digits.
type Summary<'py> = (i32, Object<'py>, Object<'py>, Object<'py>);

/// Return all the decimal digits of F(n), after a minus sign if it is negative.
///
/// Python's limit on the digits of an int does not apply. `progress` is as for `fib`.
///
/// >>> fib_str(-100)
/// '-354224848179261915075'
/// >>> len(fib_str(10**6))
/// 208988
#[pyfunction]
#[pyo3(signature = (n, *, progress=None))]
pub fn fib_str<'py>(n: &Object<'py>, progress: Option<&Object<'py>>) -> PyResult<Object<'py>> {
    let (py, n) = (n.py(), Int::one_index(n)?.exact_index(FIBONACCI)?);
    run(py, progress, |call| {
        let digits = exact::term::<Decimal>(call.integers, FIBONACCI, n.unsigned_abs())?
            .get(0)
            .to_digits(call.integers.job)?;
        call.text(FIBONACCI.is_negative_at(n), &digits, || {
            modular::checksum(FIBONACCI, n.unsigned_abs())
        })
    })
}

/// Return `str(x)` for an int of any length, whatever Python's limit on digits.
///
/// >>> to_str(-(2**70))
/// '-1180591620717411303424'
/// >>> len(to_str(10**5000))
/// 5001
#[pyfunction]
pub fn to_str<'py>(x: &Object<'py>) -> PyResult<Object<'py>> {
    let (py, x) = (x.py(), Int::new(x, "x")?);
    let (negative, digits) = x.0.get();
    run(py, None, |call| {
        let checksum = || call.integers.checksum(digits);
        call.text(negative, &decimal::from_binary(call.integers, digits)?, checksum)
    })
}

/// Return the sign, length, and first and last `count` digits of F(n).
#[pyfunction]
pub fn fib_digits<'py>(n: &Object<'py>, count: &Object<'py>) -> PyResult<Summary<'py>> {
    let (py, n, count) = (n.py(), Int::new(n, "n")?, digit_count(count)?);
    let found = run(py, None, |call| {
        let (integers, size) = (call.integers, n.to_integer(call.integers.job)?.abs());
        if size > integers.power_of_ten(MAX_INDEX_EXPONENT)? {
            return Ok(None);
        }
        Ok(Some((
            n.is_negative() && size.is_even(),
            outer_digits::of_fibonacci(integers, &size, count)?,
        )))
    })?;
    let too_large =
        || PyOverflowError::new_err(format!("|n| must be at most 10**{MAX_INDEX_EXPONENT}"));
    let (negative, digits) = found.ok_or_else(too_large)?;
    summarize(py, negative, &digits)
}

/// Return the sign, length, and first and last `count` digits of x.
#[pyfunction]
pub fn int_digits<'py>(x: &Object<'py>, count: &Object<'py>) -> PyResult<Summary<'py>> {
    let (py, x, count) = (x.py(), Int::new(x, "x")?, digit_count(count)?);
    let digits = run(py, None, |call| {
        outer_digits::of_integer(call.integers, &x.to_integer(call.integers.job)?.abs(), count)
    })?;
    summarize(py, x.is_negative(), &digits)
}

fn digit_count(count: &Object) -> PyResult<u64> {
    Ok(Int::new(count, "count")?.count("count", MAX_COUNT)? as u64)
}

fn summarize<'py>(py: Python<'py>, negative: bool, digits: &OuterDigits) -> PyResult<Summary<'py>> {
    let leading = run(py, None, |call| text(call, &digits.leading))?;
    let trailing = run(py, None, |call| text(call, &digits.trailing))?
        .call_method1("zfill", (leading.len()?,))?;
    let length = run(py, None, |call| call.signed_int(&digits.dropped))?.add(leading.len()?)?;
    Ok((
        if negative { -1 } else { i32::from(!digits.leading.is_zero()) },
        length,
        leading,
        trailing,
    ))
}

fn text<'py>(call: &Call<'_, 'py>, x: &Integer) -> Result<Object<'py>> {
    let (limbs, job) = (x.as_limbs(), call.integers.job);
    call.text(false, &Magnitude::<Decimal>::Limbs(limbs).to_digits(job)?, || {
        Checksum::of_limbs(limbs, job)
    })
}
