//! Lucas sequences and linear recurrences: their terms, finding one, and periods.

use pyo3::prelude::*;
use pyo3::types::PyList;

use super::arguments::{Coeffs, Initial, M, Mod, N, P, Progress, Q, Start, Stop, Terms};
use super::cpython::Object;
use super::results::{self, Two};
use crate::recurrence::lucas::{self, Kind};
use crate::recurrence::{self, Rule};
use crate::ring::Answer;

/// Return U(n), or `U(n) % mod`, where U(0) = 0, U(1) = 1 and U(n + 1) = p U(n) - q U(n - 1).
///
/// A negative n needs q to be 1 or -1, or a unit modulo `mod`; or else a Fraction for p or q.
///
/// >>> [lucas_u(2, -1, n) for n in range(7)]
/// [0, 1, 2, 5, 12, 29, 70]
#[pyfunction]
#[pyo3(signature = (p, q, n, *, r#mod=None))]
pub fn lucas_u(py: Python<'_>, p: P, q: Q, n: N, r#mod: Option<Mod>) -> PyResult<Object<'_>> {
    results::number(py, None, |integers| {
        lucas::term(integers, Kind::U, [&p, &q], &n, r#mod.as_deref())
    })
}

/// Return V(n), or `V(n) % mod`, where V(0) = 2, V(1) = p and V(n + 1) = p V(n) - q V(n - 1).
///
/// A negative n needs q to be 1 or -1, or a unit modulo `mod`; or else a Fraction for p or q.
///
/// >>> [lucas_v(3, 2, n) for n in range(7)]
/// [2, 3, 5, 9, 17, 33, 65]
#[pyfunction]
#[pyo3(signature = (p, q, n, *, r#mod=None))]
pub fn lucas_v(py: Python<'_>, p: P, q: Q, n: N, r#mod: Option<Mod>) -> PyResult<Object<'_>> {
    results::number(py, None, |integers| {
        lucas::term(integers, Kind::V, [&p, &q], &n, r#mod.as_deref())
    })
}

/// Return (U(n), V(n)), each `% mod` if that is given, for about the price of one.
///
/// The arguments are those of `lucas_u`.
///
/// >>> lucas_uv(1, -1, 10)
/// (55, 123)
/// >>> lucas_uv(1, 2, 1010, mod=1009)
/// (1, 1006)
#[pyfunction]
#[pyo3(signature = (p, q, n, *, r#mod=None))]
pub fn lucas_uv(py: Python<'_>, p: P, q: Q, n: N, r#mod: Option<Mod>) -> PyResult<Two<'_>> {
    results::numbers(py, None, |integers| lucas::pair(integers, [&p, &q], &n, r#mod.as_deref()))
        .map(Two::from)
}

/// Return a(n), or `a(n) % mod`, where a(n) = coeffs[0] a(n - 1) + ... + coeffs[k - 1] a(n - k).
///
/// `initial` holds a(0) to a(k - 1), or more, and k may be up to a million. If any of the numbers
/// is a Fraction, so is the exact result. Without one, a negative n needs the last coefficient to
/// be 1 or -1, or a unit modulo `mod`. `progress` is as for `fib`.
///
/// >>> [linear_recurrence([1, 1, 1], [0, 0, 1], n) for n in range(-3, 9)]
/// [0, -1, 1, 0, 0, 1, 1, 2, 4, 7, 13, 24]
#[pyfunction]
#[pyo3(signature = (coeffs, initial, n, *, r#mod=None, progress=None))]
pub fn linear_recurrence(
    py: Python<'_>,
    coeffs: Coeffs,
    initial: Initial,
    n: N,
    r#mod: Option<Mod>,
    progress: Option<Progress>,
) -> PyResult<Object<'_>> {
    let rule = Rule::new(&coeffs, &initial, r#mod.as_deref())?;
    results::number(py, progress, |integers| recurrence::term(integers, rule, &n))
}

/// Return a(start), ..., a(stop - 1), for the recurrence that `linear_recurrence` takes.
///
/// >>> recurrence_terms([1, 1, 1], [0, 0, 1], -3, 9)
/// [0, -1, 1, 0, 0, 1, 1, 2, 4, 7, 13, 24]
/// >>> recurrence_terms([1, 1], [0, 1], 10**18, 10**18 + 3, mod=1000)
/// [875, 501, 376]
#[pyfunction]
#[pyo3(signature = (coeffs, initial, start, stop, *, r#mod=None))]
pub fn recurrence_terms(
    py: Python<'_>,
    coeffs: Coeffs,
    initial: Initial,
    start: Start,
    stop: Stop,
    r#mod: Option<Mod>,
) -> PyResult<Bound<'_, PyList>> {
    let rule = Rule::new(&coeffs, &initial, r#mod.as_deref())?;
    results::list(py, |integers| recurrence::terms(integers, rule, &start, &stop))
}

/// Return the shortest `coeffs` with which `linear_recurrence` gives `terms`.
///
/// The coefficients are rational, and ints where they are whole; with `mod`, which should be a
/// prime, they are residues. Order k takes 2k terms to determine: fewer are a ValueError.
///
/// >>> find_recurrence([0, 1, 1, 2, 3, 5, 8])
/// [1, 1]
/// >>> find_recurrence([n * n for n in range(8)])
/// [3, -3, 1]
/// >>> find_recurrence([8, 4, 2, 1]), find_recurrence([8, 4, 2, 1], mod=7)
/// ([Fraction(1, 2)], [4])
#[pyfunction]
#[pyo3(signature = (terms, *, r#mod=None))]
pub fn find_recurrence(
    py: Python<'_>,
    terms: Terms,
    r#mod: Option<Mod>,
) -> PyResult<Bound<'_, PyList>> {
    results::list(py, |integers| recurrence::find(integers, &terms, r#mod.as_deref()))
}

/// Return the least k > 0 with F(n + k) % m == F(n) % m for every n.
///
/// Every m below 2**64 works. A larger one must be easy to factor, as must p - 1 or p + 1 for each
/// prime p in it; otherwise this raises OverflowError.
///
/// >>> [pisano_period(m) for m in range(1, 13)]
/// [1, 3, 8, 6, 20, 24, 16, 12, 24, 60, 10, 24]
/// >>> pisano_period(10**100) == 15 * 10**99
/// True
#[pyfunction]
pub fn pisano_period(py: Python<'_>, m: M) -> PyResult<Object<'_>> {
    results::number(py, None, |integers| {
        Ok(Answer::of([recurrence::pisano_period(integers, &m.get())?]))
    })
}
