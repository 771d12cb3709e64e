//! Lists of terms: from a recurrence to a run of them, and back. These serve Python's own modules.

use pyo3::prelude::*;
use pyo3::types::PyList;
use rug::Integer;

use super::arguments::Int;
use super::call::run;
use super::object::Object;
use super::recurrences::{integers, plain};
use super::residues::Residues;
use crate::recurrence::berlekamp_massey::shortest_fit;
use crate::recurrence::series::Recurrence;
use crate::ring::{Modular, Polynomials, Ring};
use crate::runtime::{Result, try_collect};

/// Return `count` terms from index |start|, of integer `coeffs` and as many `initial` terms.
#[pyfunction]
pub fn run_of_terms<'py>(
    coeffs: &Bound<'py, PyList>,
    initial: &Bound<'py, PyList>,
    start: &Object<'py>,
    count: std::num::NonZero<usize>,
    r#mod: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    struct Run<'a, 'py>(Residues<'a, 'py>, &'a Recurrence, &'a Integer, usize);

    impl<'py> Modular for Run<'_, 'py> {
        type Output = Object<'py>;
        const IS_LADDER: bool = false;

        fn compute<N: Ring>(self, ring: &N) -> Result<Object<'py>> {
            let Self(residues, recurrence, start, count) = self;
            let terms = recurrence.run(
                &Polynomials { ring, integers: residues.call.integers },
                start,
                count,
            )?;
            residues.call.list(terms, |term| residues.int(ring, &term))
        }
    }
    let (recurrence, start, modulus) =
        (plain(coeffs, initial)?, Int::new(start, "start")?, Int::modulus(r#mod)?);
    run(coeffs.py(), None, |call| {
        let start = start.to_integer(call.integers.job)?.abs();
        match &modulus {
            Some(modulus) => {
                let residues = Residues { call, modulus };
                residues.compute(Run(residues, &recurrence, &start, count.get()))
            }
            None => call.list(recurrence.terms(call.integers, &start, count.get())?, |term| {
                call.signed_int(&term)
            }),
        }
    })
}

/// Return the shortest coefficients that fit integer `terms` modulo `mod`, or None if a step has
/// to divide by what has no inverse.
#[pyfunction]
pub fn shortest_coeffs<'py>(
    terms: &Bound<'py, PyList>,
    r#mod: &Object<'py>,
) -> PyResult<Option<Object<'py>>> {
    struct Fit<'a, 'py>(Residues<'a, 'py>, &'a [Integer]);

    impl<'py> Modular for Fit<'_, 'py> {
        type Output = Option<Object<'py>>;
        const IS_LADDER: bool = false;

        fn compute<N: Ring>(self, ring: &N) -> Result<Self::Output> {
            let Self(residues, terms) = self;
            let integers = residues.call.integers;
            let terms = try_collect(terms.iter().map(|term| ring.import(term)))?;
            let modulus = residues.modulus.to_integer(integers.job)?.abs();
            let fit = shortest_fit(&Polynomials { ring, integers }, &modulus, &terms)?;
            fit.map(|coefficients| residues.call.list(coefficients, |c| residues.int(ring, &c)))
                .transpose()
        }
    }
    let (given, modulus) = (
        integers(terms, "each element of terms")?,
        Int::modulus(Some(r#mod))?.expect("it was given"),
    );
    run(terms.py(), None, |call| {
        let residues = Residues { call, modulus: &modulus };
        residues.compute(Fit(residues, &given))
    })
}
