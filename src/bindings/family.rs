//! Fibonacci and Lucas numbers: alone, in pairs and as a matrix.

use pyo3::prelude::*;
use rug::Integer;

use super::arguments::Int;
use super::call::{Call, run};
use super::object::Object;
use super::residues::{Residual, residues};
use crate::multiply::Magnitude;
use crate::natural::Binary;
use crate::ring::Ring;
use crate::runtime::{Job, Result};
use crate::sequence::{FIBONACCI, LUCAS, Sequence, exact, modular};

type Two<'py> = (Object<'py>, Object<'py>);

// Users reach this through `fast_entry`, which has the docstring.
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
    let sum = term.add(&below)?;
    let above = if let Some(modulus) = modulus { sum.rem(modulus)? } else { sum };
    Ok(((above, term.clone()), (term, below)))
}

#[inline]
fn term<'py>(
    sequence: Sequence,
    n: &Object<'py>,
    modulus: Option<&Object<'py>>,
    progress: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let (py, n) = (n.py(), Int::new(n, "n")?);
    if let Some(modulus) = Int::modulus(modulus)? {
        let [term] = modular_terms(py, sequence, &n, &modulus, progress)?;
        return Ok(term);
    }
    let n = n.exact_index()?;
    run(py, progress, |call| {
        let pair = exact::term(call.integers, sequence, n.unsigned_abs())?;
        term_to_int(call, sequence, n, pair.get(0))
    })
}

fn two_terms<'py>(
    sequence: Sequence,
    n: &Object<'py>,
    modulus: Option<&Object<'py>>,
) -> PyResult<Two<'py>> {
    let (py, n) = (n.py(), Int::new(n, "n")?);
    if let Some(modulus) = Int::modulus(modulus)? {
        return modular_terms(py, sequence, &n, &modulus, None).map(Two::from);
    }
    let n = n.exact_index()?;
    let nearer = n.unsigned_abs().min((n - 1).unsigned_abs());
    run(py, None, |call| {
        let pair = exact::neighbours(call.integers, sequence, nearer)?;
        let int =
            |n: i64| term_to_int(call, sequence, n, pair.get((n.unsigned_abs() - nearer) as usize));
        Ok((int(n)?, int(n - 1)?))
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
    modulus: &Int,
    progress: Option<&Object<'py>>,
) -> PyResult<[Object<'py>; K]> {
    struct Terms<'a>(Sequence, &'a Integer, &'a Job<'a>);

    impl<const K: usize> Residual<K> for Terms<'_> {
        fn compute<N: Ring>(self, ring: &N) -> Result<[N::Value; K]> {
            let mut terms = modular::neighbours(ring, self.0, self.1, self.2)?.into_iter();
            Ok(std::array::from_fn(|_| terms.next().expect("there are two")))
        }
    }
    run(py, progress, |call| {
        let job = call.integers.job;
        residues(call, modulus, Terms(sequence, &n.to_limbs(job)?.get(), job))
    })
}
