//! Linear recurrences with integer coefficients and as many initial terms. Any others go through
//! `fastfib._recurrences`, which brings them to that form.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyList;
use rug::Integer;

use super::arguments::{Int, index, is_integer};
use super::call::{Call, run};
use super::errors::exception;
use super::object::{Object, call_ours};
use super::residues::Residues;
use super::{family, short};
use crate::multiply::Magnitude;
use crate::recurrence::order_two::Rule;
use crate::recurrence::series::{MAX_ORDER, Recurrence};
use crate::ring::{Modular, Ring};
use crate::runtime::{Job, Result, Unattended, vec_with_capacity};

/// The most terms that can be given.
const MAX_TERMS: usize = 2 * MAX_ORDER;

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
    let (coeffs, initial) = written(coeffs, initial)?;
    if initial.len() > coeffs.len() || !coeffs.iter().chain(&initial).all(|x| is_integer(&x)) {
        let arguments = (coeffs, initial, given, r#mod, progress);
        return call_ours(py, ["fastfib._recurrences", "linear_recurrence"], arguments);
    }
    let recurrence = plain(&coeffs, &initial)?;
    if let Some(sequence) = recurrence.as_sequence()
        && (modulus.is_some() || n.exact_index(sequence).is_ok())
    {
        return family::term(sequence, &given, r#mod.as_ref(), progress);
    }
    run(py, progress, |call| term(call, &recurrence, &n, modulus.as_ref()))?
        .ok_or_else(|| no_way_back("the last coefficient in coeffs", modulus.is_some()))
}

/// a(n), unless n is negative and the recurrence cannot run backwards.
pub fn term<'py>(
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

/// The exception for a negative index in a recurrence that has no integer terms there.
#[pyfunction]
pub fn no_way_back(name: &str, modular: bool) -> PyErr {
    PyValueError::new_err(match modular {
        true => format!(
            "a negative n needs {name} to be coprime to mod, since a step back divides by it"
        ),
        false => format!(
            "a negative n needs {name} to be 1 or -1, since a step back divides by it; \
             for fractional terms, pass it as a Fraction, unless it is zero"
        ),
    })
}

/// Return both arguments as new lists, of lengths that a recurrence can have.
#[pyfunction]
pub fn written<'py>(
    coeffs: &Object<'py>,
    initial: &Object<'py>,
) -> PyResult<(List<'py>, List<'py>)> {
    let coeffs = listed(coeffs, "coeffs")?;
    let order = coeffs.len();
    if !(1..=MAX_ORDER).contains(&order) {
        return Err(PyValueError::new_err(format!(
            "coeffs must have from 1 to {MAX_ORDER} elements"
        )));
    }
    match listed(initial, "initial")? {
        initial if initial.len() >= order => Ok((coeffs, initial)),
        initial => Err(PyValueError::new_err(format!(
            "initial needs at least {order} elements, as many as coeffs, but has {}",
            initial.len()
        ))),
    }
}

type List<'py> = Bound<'py, PyList>;

/// Return the elements of an iterable, which might be endless.
#[pyfunction]
pub fn listed<'py>(iterable: &Object<'py>, name: &str) -> PyResult<List<'py>> {
    let py = iterable.py();
    let elements =
        iterable.try_iter().map_err(|error| match error.is_instance_of::<PyTypeError>(py) {
            true => PyTypeError::new_err(format!(
                "{name} must be an iterable of integers: {}",
                error.value(py)
            )),
            false => error,
        })?;
    let list = PyList::empty(py);
    for (i, element) in elements.enumerate() {
        py.check_signals()?;
        if i == MAX_TERMS {
            return Err(PyValueError::new_err(format!(
                "{name} must have at most {MAX_TERMS} elements"
            )));
        }
        list.append(element?)?;
    }
    Ok(list)
}

/// From lists of integers, of one length.
pub fn plain(coeffs: &List, initial: &List) -> PyResult<Recurrence> {
    if coeffs.is_empty() || coeffs.len() != initial.len() {
        return Err(PyValueError::new_err("coeffs and initial must be as long, and not empty"));
    }
    Ok(Recurrence {
        coefficients: integers(coeffs, "each element of coeffs")?,
        initial: integers(initial, "each element of initial")?,
    })
}

pub fn integers(list: &List, name: &str) -> PyResult<Vec<Integer>> {
    let (mut integers, job) =
        (vec_with_capacity(list.len()).map_err(exception)?, Job::new(&Unattended, 1));
    for value in list.iter().take(list.len()) {
        integers.push(Int::new(&value, name)?.to_integer(&job).map_err(exception)?);
    }
    Ok(integers)
}
