//! Fibonacci and Lucas numbers: alone, in pairs and as a matrix.

use pyo3::prelude::*;
use rug::Integer;

use super::arguments::Int;
use super::arithmetic::add;
use super::call::{Call, run};
use super::object::Object;
use super::residues::Residues;
use crate::fibonacci::{FIBONACCI, LUCAS, Sequence, exact, modular};
use crate::multiply::Magnitude;
use crate::natural::Binary;
use crate::ring::{Modular, Ring};
use crate::runtime::Result;

pub type Two<'py> = (Object<'py>, Object<'py>);

/// Return the Fibonacci number F(n), exactly, for any integer n up to MAX_INDEX in size.
///
/// With `mod`, return `F(n) % mod` without computing F(n); then n may be of any size.
/// `progress=True` shows a bar, and a callable is given the fraction done, from 0 to 1.
///
/// >>> fib(100)
/// 354224848179261915075
/// >>> [fib(n) for n in range(-4, 5)]
/// [-3, 2, -1, 1, 0, 1, 1, 2, 3]
/// >>> fib(10**18, mod=10**9 + 7)
/// 209783453
#[pyfunction]
#[pyo3(signature = (n, *, r#mod=None, progress=None))]
pub fn fib<'py>(
    n: &Object<'py>,
    r#mod: Option<&Object<'py>>,
    progress: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    term(FIBONACCI, n, r#mod, progress)
}

/// Return the Lucas number L(n) = F(n - 1) + F(n + 1), or `L(n) % mod`.
///
/// The arguments are those of `fib`.
///
/// >>> [lucas(n) for n in range(-3, 5)]
/// [-4, 3, -1, 2, 1, 3, 4, 7]
#[pyfunction]
#[pyo3(signature = (n, *, r#mod=None, progress=None))]
pub fn lucas<'py>(
    n: &Object<'py>,
    r#mod: Option<&Object<'py>>,
    progress: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    term(LUCAS, n, r#mod, progress)
}

/// Return (F(n), F(n - 1)), each `% mod` if that is given.
///
/// >>> fib2(10)
/// (55, 34)
#[pyfunction]
#[pyo3(signature = (n, *, r#mod=None))]
pub fn fib2<'py>(n: &Object<'py>, r#mod: Option<&Object<'py>>) -> PyResult<Two<'py>> {
    two_terms(FIBONACCI, n, r#mod)
}

/// Return (L(n), L(n - 1)), each `% mod` if that is given.
///
/// >>> lucas2(15)
/// (1364, 843)
#[pyfunction]
#[pyo3(signature = (n, *, r#mod=None))]
pub fn lucas2<'py>(n: &Object<'py>, r#mod: Option<&Object<'py>>) -> PyResult<Two<'py>> {
    two_terms(LUCAS, n, r#mod)
}

/// Return the n-th power of ((1, 1), (1, 0)), which is ((F(n + 1), F(n)), (F(n), F(n - 1))).
///
/// >>> fib_matrix(10, mod=50)
/// ((39, 5), (5, 34))
/// >>> fib_matrix(-1)
/// ((0, 1), (1, -1))
#[pyfunction]
#[pyo3(signature = (n, *, r#mod=None))]
pub fn fib_matrix<'py>(
    n: &Object<'py>,
    r#mod: Option<&Object<'py>>,
) -> PyResult<(Two<'py>, Two<'py>)> {
    let modulus = r#mod
        .map(|modulus| super::arguments::index(modulus, "mod").map(Bound::into_any))
        .transpose()?;
    let (term, below) = two_terms(FIBONACCI, n, modulus.as_ref())?;
    let sum = add(&term, &below)?;
    let above = if let Some(modulus) = modulus { sum.rem(modulus)? } else { sum };
    Ok(((above, term.clone()), (term, below)))
}

#[inline]
pub fn term<'py>(
    sequence: Sequence,
    n: &Object<'py>,
    modulus: Option<&Object<'py>>,
    progress: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let (py, n) = (n.py(), Int::one_index(n)?);
    if let Some(modulus) = Int::modulus(modulus)? {
        let [term] = modular_terms(py, sequence, &n, &modulus, progress)?;
        return Ok(term);
    }
    let n = n.exact_index(sequence)?;
    run(py, progress, |call| {
        let pair = exact::term(call.integers, sequence, n.unsigned_abs())?;
        term_to_int(call, sequence, n, pair.get(0))
    })
}

pub fn two_terms<'py>(
    sequence: Sequence,
    n: &Object<'py>,
    modulus: Option<&Object<'py>>,
) -> PyResult<Two<'py>> {
    let (py, n) = (n.py(), Int::one_index(n)?);
    if let Some(modulus) = Int::modulus(modulus)? {
        return modular_terms(py, sequence, &n, &modulus, None).map(Two::from);
    }
    let n = n.exact_index(sequence)?;
    let nearer = n.unsigned_abs().min((n - 1).unsigned_abs());
    run(py, None, |call| {
        let pair = exact::neighbours(call.integers, sequence, nearer)?;
        let int =
            |n: i64| term_to_int(call, sequence, n, pair.get((n.unsigned_abs() - nearer) as usize));
        call.objects(|i| int(n - i as i64)).map(Two::from)
    })
}

#[inline]
fn term_to_int<'py>(
    call: &Call<'_, 'py>,
    sequence: Sequence,
    n: i64,
    size: Magnitude<Binary>,
) -> Result<Object<'py>> {
    call.checked_int(sequence.is_negative_at(n), size, || {
        modular::checksum(sequence, n.unsigned_abs())
    })
}

/// X(n), and X(n - 1) too if `K` is two.
#[inline]
fn modular_terms<'py, const K: usize>(
    py: Python<'py>,
    sequence: Sequence,
    n: &Int,
    modulus: &Int<'py>,
    progress: Option<&Object<'py>>,
) -> PyResult<[Object<'py>; K]> {
    struct Terms<'a, 'py, const K: usize>(Residues<'a, 'py>, Sequence, &'a Integer);

    impl<'py, const K: usize> Modular for Terms<'_, 'py, K> {
        type Output = [Object<'py>; K];
        const IS_LADDER: bool = true;

        fn compute<N: Ring>(self, ring: &N) -> Result<Self::Output> {
            let Self(residues, sequence, n) = self;
            let terms = modular::neighbours(ring, sequence, n, residues.call.integers.job)?;
            residues.call.objects(|i| residues.int(ring, &terms[i]))
        }
    }
    run(py, progress, |call| {
        let residues = Residues { call, modulus };
        residues.compute(Terms(residues, sequence, &n.to_limbs(call.integers.job)?.get()))
    })
}
