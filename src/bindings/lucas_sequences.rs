//! The Lucas sequences U and V.

use pyo3::prelude::*;
use rug::Integer;

use super::arguments::{Int, index, is_integer};
use super::call::{Call, run};
use super::family::{self, Two};
use super::object::{Object, call_ours};
use super::recurrences::{self, no_way_back};
use super::residues::Residues;
use crate::fibonacci::{FIBONACCI, LUCAS, Sequence};
use crate::multiply::Magnitude;
use crate::natural::mpz;
use crate::recurrence::order_two::Rule;
use crate::recurrence::series::Recurrence;
use crate::ring::{Modular, Ring, WordModulus};
use crate::runtime::{Result, try_collect};

/// Return U(n), or `U(n) % mod`, where U(0) = 0, U(1) = 1 and U(n + 1) = p U(n) - q U(n - 1).
///
/// A negative n needs q to be 1 or -1, or a unit modulo `mod`; or else a Fraction for p or q.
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
    one_term([p, q, n], r#mod, FIBONACCI)
}

/// Return V(n), or `V(n) % mod`, where V(0) = 2, V(1) = p and V(n + 1) = p V(n) - q V(n - 1).
///
/// A negative n needs q to be 1 or -1, or a unit modulo `mod`; or else a Fraction for p or q.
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
    one_term([p, q, n], r#mod, LUCAS)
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
pub fn lucas_uv<'py>(
    p: &Object<'py>,
    q: &Object<'py>,
    n: &Object<'py>,
    r#mod: Option<&Object<'py>>,
) -> PyResult<Two<'py>> {
    let py = n.py();
    let n = index(n, "n")?.into_any();
    if !is_integer(p) || !is_integer(q) || Int::new(&n, "n")?.is_negative() {
        return call_ours(py, ["fastfib._recurrences", "lucas_uv"], (p, q, n, r#mod))?.extract();
    }
    let (p, q, n, modulus) =
        (Int::new(p, "p")?, Int::new(q, "q")?, Int::new(&n, "n")?, Int::modulus(r#mod)?);
    run(py, None, |call| {
        let job = call.integers.job;
        let (p, q, n) = (p.to_limbs(job)?, q.to_limbs(job)?, n.to_limbs(job)?);
        let (p, q, n) = (p.get(), q.get(), n.get());
        let (coefficients, n) = ([&*p, &*q.as_neg()], &*n);
        match &modulus {
            Some(modulus) => {
                let residues = Residues { call, modulus };
                residues.compute(Both(residues, coefficients, n))
            }
            None => exact_pair(call, coefficients, n),
        }
    })
    .map(Two::from)
}

struct Both<'a, 'py>(Residues<'a, 'py>, [&'a Integer; 2], &'a Integer);

impl<'py> Modular for Both<'_, 'py> {
    type Output = [Object<'py>; 2];
    const IS_LADDER: bool = true;

    fn compute<N: Ring>(self, ring: &N) -> Result<Self::Output> {
        let Self(residues, coefficients, n) = self;
        let pair = Rule::new(ring, coefficients, residues.call.integers.job)?.lucas_pair(n)?;
        residues.call.objects(|i| residues.int(ring, &pair[i]))
    }
}

fn exact_pair<'py>(
    call: &Call<'_, 'py>,
    coefficients: [&Integer; 2],
    n: &Integer,
) -> Result<[Object<'py>; 2]> {
    let (job, ring) = (call.integers.job, WordModulus::of_checksums());
    job.check_only_results();
    let pair = Rule::new(&call.integers, coefficients, job)?.lucas_pair(n)?;
    call.objects(|i| {
        let negative = pair[i].is_negative();
        call.checked_int(negative, Magnitude::Limbs(pair[i].as_limbs()), || {
            ring.checksum_of_size(&Rule::new(&ring, coefficients, job)?.lucas_pair(n)?[i], negative)
        })
    })
}

/// U(n) or V(n), which for Fibonacci's rule is the term of `golden`.
fn one_term<'py>(
    [p, q, n]: [&Object<'py>; 3],
    modulus: Option<&Object<'py>>,
    golden: Sequence,
) -> PyResult<Object<'py>> {
    let py = n.py();
    if !is_integer(p) || !is_integer(q) {
        return call_ours(
            py,
            ["fastfib._recurrences", "lucas_term"],
            (p, q, n, modulus, golden == LUCAS),
        );
    }
    let (p, q, given) = (Int::new(p, "p")?, Int::new(q, "q")?, index(n, "n")?.into_any());
    let n = Int::new(&given, "n")?;
    if (p.to_i128(), q.to_i128()) == (Some(1), Some(-1))
        && (modulus.is_some() || n.exact_index(golden).is_ok())
    {
        return family::term(golden, &given, modulus, None);
    }
    let modulus = Int::modulus(modulus)?;
    run(py, None, |call| {
        let (integers, job) = (call.integers, call.integers.job);
        let (p, q) = (p.to_integer(job)?, q.to_integer(job)?);
        let initial = if golden == FIBONACCI {
            [integers.small(0), integers.small(1)]
        } else {
            [integers.small(2), mpz::copy(&p)]
        };
        let recurrence = Recurrence {
            coefficients: try_collect([p, -q].into_iter().map(Ok))?,
            initial: try_collect(initial.into_iter())?,
        };
        recurrences::term(call, &recurrence, &n, modulus.as_ref())
    })?
    .ok_or_else(|| no_way_back("q", modulus.is_some()))
}
