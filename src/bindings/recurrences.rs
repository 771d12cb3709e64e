//! Lucas sequences and linear recurrences.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use rug::Integer;

use super::arguments::{Int, index};
use super::call::{Call, run};
use super::errors::exception;
use super::object::Object;
use super::residues::Residues;
use super::{family, short};
use crate::multiply::Magnitude;
use crate::ring::{Integers, Modular, Ring};
use crate::runtime::{Error, Job, Result, Unattended, try_collect};
use crate::sequence::order_two::Rule;
use crate::sequence::recurrence::{MAX_ORDER, Recurrence};
use crate::sequence::{FIBONACCI, LUCAS, Sequence};

/// Return U(n), or `U(n) % mod`, where U(0) = 0, U(1) = 1 and U(n + 1) = p U(n) - q U(n - 1).
///
/// A negative n needs q to be 1 or -1, or a unit modulo `mod`.
///
/// >>> [lucas_u(2, -1, n) for n in range(7)]
/// [0, 1, 2, 5, 12, 29, 70]
#[pyfunction]
#[pyo3(signature = (p, q, n, *, r#mod=None))]
pub fn lucas_u<'py>(
    p: &Object<'py>,
    q: &Object<'py>,
    n: &Object<'py>,
    r#mod: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    lucas_sequence([p, q, n], r#mod, FIBONACCI, |integers, _| {
        Ok([integers.small(0)?, integers.small(1)?])
    })
}

/// Return V(n), or `V(n) % mod`, where V(0) = 2, V(1) = p and V(n + 1) = p V(n) - q V(n - 1).
///
/// A negative n needs q to be 1 or -1, or a unit modulo `mod`.
///
/// >>> [lucas_v(3, 2, n) for n in range(7)]
/// [2, 3, 5, 9, 17, 33, 65]
#[pyfunction]
#[pyo3(signature = (p, q, n, *, r#mod=None))]
pub fn lucas_v<'py>(
    p: &Object<'py>,
    q: &Object<'py>,
    n: &Object<'py>,
    r#mod: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    lucas_sequence([p, q, n], r#mod, LUCAS, |integers, p| {
        Ok([integers.small(2)?, integers.import(p)?])
    })
}

/// Return a(n), or `a(n) % mod`, where a(n) = coeffs[0] a(n - 1) + ... + coeffs[k - 1] a(n - k).
///
/// `initial` holds a(0) to a(k - 1), and k may be up to a million. A negative n needs the last
/// coefficient to be 1 or -1, or a unit modulo `mod`. `progress` is as for `fib`.
///
/// >>> [linear_recurrence([1, 1, 1], [0, 0, 1], n) for n in range(-3, 9)]
/// [0, -1, 1, 0, 0, 1, 1, 2, 4, 7, 13, 24]
#[pyfunction]
#[pyo3(signature = (coeffs, initial, n, *, r#mod=None, progress=None))]
pub fn linear_recurrence<'py>(
    coeffs: &Object<'py>,
    initial: &Object<'py>,
    n: &Object<'py>,
    r#mod: Option<&Object<'py>>,
    progress: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    if r#mod.is_none()
        && progress.is_none()
        && let Some(term) = short::linear_recurrence(coeffs, initial, n)
    {
        return Ok(term);
    }
    let (py, given) = (n.py(), index(n, "n")?.into_any());
    let r#mod = r#mod.map(|modulus| index(modulus, "mod").map(Bound::into_any)).transpose()?;
    let (n, modulus) = (Int::new(&given, "n")?, Int::modulus(r#mod.as_ref())?);
    let coefficients = integers(coeffs, "coeffs", MAX_ORDER)?;
    let order = coefficients.len();
    if !(1..=MAX_ORDER).contains(&order) {
        return Err(PyValueError::new_err(format!(
            "coeffs must have from 1 to {MAX_ORDER} elements"
        )));
    }
    let initial = integers(initial, "initial", order)?;
    if initial.len() != order {
        return Err(PyValueError::new_err(format!(
            "initial must have as many elements as coeffs, which has {order}"
        )));
    }
    let recurrence = Recurrence { coefficients, initial };
    if let Some(sequence) = recurrence.as_sequence()
        && (modulus.is_some() || n.exact_index().is_ok())
    {
        return family::term(sequence, &given, r#mod.as_ref(), progress);
    }
    run(py, progress, |call| term(call, &recurrence, &n, modulus.as_ref()))?
        .ok_or_else(|| no_way_back("the last coefficient in coeffs", modulus.is_some()))
}

fn lucas_sequence<'py>(
    [p, q, n]: [&Object<'py>; 3],
    modulus: Option<&Object<'py>>,
    golden: Sequence,
    initial: impl Fn(Integers, &Integer) -> Result<[Integer; 2]>,
) -> PyResult<Object<'py>> {
    let (py, p, q) = (n.py(), Int::new(p, "p")?, Int::new(q, "q")?);
    let given = index(n, "n")?.into_any();
    let n = Int::new(&given, "n")?;
    if (p.to_i128(), q.to_i128()) == (Some(1), Some(-1))
        && (modulus.is_some() || n.exact_index().is_ok())
    {
        return family::term(golden, &given, modulus, None);
    }
    let modulus = Int::modulus(modulus)?;
    run(py, None, |call| {
        let (p, q) = (p.to_integer(call.integers.job)?, q.to_integer(call.integers.job)?);
        let initial = try_collect(initial(call.integers, &p)?.into_iter().map(Ok))?;
        let coefficients = try_collect([p, -q].into_iter().map(Ok))?;
        term(call, &Recurrence { coefficients, initial }, &n, modulus.as_ref())
    })?
    .ok_or_else(|| no_way_back("q", modulus.is_some()))
}

/// a(n), unless n is negative and the recurrence cannot run backwards.
fn term<'py>(
    call: &Call<'_, 'py>,
    recurrence: &Recurrence,
    n: &Int,
    modulus: Option<&Int<'py>>,
) -> Result<Option<Object<'py>>> {
    struct Term<'a, 'py, const ORDER_TWO: bool>(Residues<'a, 'py>, &'a Recurrence, &'a Integer);

    impl<'py, const ORDER_TWO: bool> Modular for Term<'_, 'py, ORDER_TWO> {
        type Output = Object<'py>;
        const IS_LADDER: bool = ORDER_TWO;

        fn compute<N: Ring>(self, ring: &N) -> Result<Object<'py>> {
            let Self(residues, Recurrence { coefficients: c, initial: x }, n) = self;
            let integers = residues.call.integers;
            let term = match const { ORDER_TWO } {
                true => Rule::new(ring, [&c[0], &c[1]], integers.job)?.term([&x[0], &x[1]], n)?,
                false => self.1.residue(ring, integers, n)?,
            };
            residues.int(ring, &term)
        }
    }
    let integers = call.integers;
    let (mut n, mut backwards) = (n.to_integer(integers.job)?, None);
    if n.is_negative() {
        let size = modulus.map(|m| m.to_integer(integers.job).map(Integer::abs)).transpose()?;
        backwards = recurrence.backwards(integers, size.as_ref())?;
        if backwards.is_none() {
            return Ok(None);
        }
        n = integers.sub(&integers.small(recurrence.initial.len() as i64 - 1)?, &n)?;
    }
    let recurrence = backwards.as_ref().unwrap_or(recurrence);
    match modulus {
        Some(modulus) => {
            let residues = Residues { call, modulus };
            match recurrence.initial.len() {
                2 => residues.compute(Term::<true>(residues, recurrence, &n)).map(Some),
                _ => residues.compute(Term::<false>(residues, recurrence, &n)).map(Some),
            }
        }
        None if recurrence.is_checkable() => {
            integers.job.check_only_results();
            let term = recurrence.term(integers, &n)?;
            let checksum = || recurrence.checksum(integers, &n, term.is_negative());
            call.checked_int(term.is_negative(), Magnitude::Limbs(term.as_limbs()), checksum)
                .map(Some)
        }
        None => call.signed_int(&recurrence.term(integers, &n)?).map(Some),
    }
}

fn no_way_back(name: &str, modular: bool) -> PyErr {
    let unit = if modular { "coprime to mod" } else { "1 or -1" };
    PyValueError::new_err(format!(
        "a negative n needs {name} to be {unit}, since a step back divides by it"
    ))
}

/// The elements of an iterable, up to one more than `most`: it might be endless.
fn integers(iterable: &Object, name: &str, most: usize) -> PyResult<Vec<Integer>> {
    let (py, element) = (iterable.py(), format!("each element of {name}"));
    let elements =
        iterable.try_iter().map_err(|error| match error.is_instance_of::<PyTypeError>(py) {
            true => PyTypeError::new_err(format!(
                "{name} must be an iterable of integers: {}",
                error.value(py)
            )),
            false => error,
        })?;
    let (mut integers, job) = (Vec::new(), Job::new(&Unattended, 1));
    for value in elements.take(most + 1) {
        py.check_signals()?;
        let integer = Int::new(&value?, &element)?.to_integer(&job).map_err(exception)?;
        integers
            .try_reserve(1)
            .map_err(|_| exception(Error::AllocationFailed(32 * integers.len())))?;
        integers.push(integer);
    }
    Ok(integers)
}
