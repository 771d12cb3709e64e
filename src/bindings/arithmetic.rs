//! Arithmetic on Python ints that Python itself is slow at.

use pyo3::prelude::*;

use super::arguments::{Int, index};
use super::call::run;
use super::int_layout::new_int;
use super::object::Object;
use crate::multiply::{Magnitude, Product, kernel_for_product};
use crate::natural::{Binary, mpz};
use crate::ring::{Integers, Ring};
use crate::tuning::{PYTHON_PRODUCT_DIGITS, VECTOR_SUM_DIGITS};

/// Return `a * b` as an int: for long numbers, many times faster than `*` does.
///
/// >>> multiply(10**20, -3)
/// -300000000000000000000
/// >>> x = fib(10**6)
/// >>> multiply(x, x) == x * x
/// True
#[pyfunction]
pub fn multiply<'py>(a: &Object<'py>, b: &Object<'py>) -> PyResult<Object<'py>> {
    let ints = [index(a, "a")?, index(b, "b")?];
    let (py, a, b) = (a.py(), Int::new(&ints[0], "a")?, Int::new(&ints[1], "b")?);
    let ((a_is_negative, x), (b_is_negative, y)) = (a.0.get(), b.0.get());
    if x.len().saturating_mul(y.len()) <= PYTHON_PRODUCT_DIGITS.pow(2) {
        return ints[0].mul(&ints[1]);
    }
    let is_square = std::ptr::eq(x, y);
    run(py, None, |call| {
        let Integers { backend, job } = call.integers;
        let Some(kernel) = kernel_for_product(backend, [x, y].map(|x| Binary::limbs_for(x.len())))
        else {
            let (x, y) = (a.to_integer(job)?, (!is_square).then(|| b.to_integer(job)).transpose()?);
            return call.signed_int(&call.integers.mul(&x, y.as_ref().unwrap_or(&x))?);
        };
        let product = Product::of(kernel, [x, y], job)?;
        call.checked_int(a_is_negative != b_is_negative, Magnitude::Product(&product), || {
            let first = call.integers.checksum(x)?;
            Ok(first.times(if is_square { first } else { call.integers.checksum(y)? }))
        })
    })
}

/// Return `divmod(a, b)`, for a positive b.
#[pyfunction]
pub fn divide<'py>(a: &Object<'py>, b: &Object<'py>) -> PyResult<(Object<'py>, Object<'py>)> {
    let (py, a, b) = (a.py(), Int::new(a, "a")?, Int::positive(b, "b")?);
    run(py, None, |call| {
        let job = call.integers.job;
        let parts = call.integers.div_rem(&a.to_integer(job)?, &b.to_integer(job)?)?;
        call.objects(|i| call.signed_int(&parts[i])).map(<_>::from)
    })
}

/// Return the greatest common divisor.
#[pyfunction]
pub fn gcd<'py>(a: &Object<'py>, b: &Object<'py>) -> PyResult<Object<'py>> {
    let (py, a, b) = (a.py(), Int::new(a, "a")?, Int::new(b, "b")?);
    run(py, None, |call| {
        let job = call.integers.job;
        call.signed_int(&mpz::gcd(&a.to_integer(job)?, &b.to_integer(job)?, job)?)
    })
}

/// Return the square root of a positive x, rounded down.
#[pyfunction]
pub fn square_root<'py>(x: &Object<'py>) -> PyResult<Object<'py>> {
    let (py, x) = (x.py(), Int::positive(x, "x")?);
    run(py, None, |call| {
        call.signed_int(&mpz::sqrt(&x.to_integer(call.integers.job)?, call.integers.job)?)
    })
}

/// `a + b` for two ints.
#[inline]
pub fn add<'py>(a: &Object<'py>, b: &Object<'py>) -> PyResult<Object<'py>> {
    let ints = (Int::new(a, "a")?, Int::new(b, "b")?);
    let ((negative, x), (other_is_negative, y)) = (ints.0.0.get(), ints.1.0.get());
    let (long, short) = if x.len() < y.len() { (y, x) } else { (x, y) };
    if negative != other_is_negative || short.len() < VECTOR_SUM_DIGITS {
        return a.add(b);
    }
    let fill = |sum: &mut [u32]| {
        Binary::add(long, short, sum);
        Ok(())
    };
    Ok(new_int(a.py(), negative, long.len() + 1, fill)?.expect("a sum cannot fail"))
}
