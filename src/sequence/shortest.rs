//! The shortest recurrence of a sequence: guessed modulo a prime, then proved over the integers.

use std::num::NonZero;

use rug::Integer;

use super::recurrence::Recurrence;
use crate::natural::mpz;
use crate::ring::{Integers, Polynomials, Ring, WordModulus};
use crate::runtime::{Job, Result, try_collect};

/// The search is quadratic, so longer recurrences are taken as they are.
const MAX_ORDER: usize = 2000;

const PRIME: u64 = (1 << 61) - 1;
type Field = WordModulus<true>;
type Residue = <Field as Ring>::Value;

/// A shorter recurrence with the same terms, if there is one with coefficients below 2^60.
pub fn find(integers: Integers, recurrence: &Recurrence) -> Result<Option<Recurrence>> {
    let order = recurrence.coefficients.len();
    if order > MAX_ORDER {
        return Ok(None);
    }
    let field = Field::new(const { NonZero::new(PRIME).unwrap() });
    let guess =
        berlekamp_massey(integers, &field, &first_terms(&field, recurrence, integers.job)?)?;
    if guess.len() == 1 || guess.len() > order {
        return Ok(None);
    }
    let lift = |c| match field.to_word(c) as i64 {
        c if c > PRIME as i64 / 2 => integers.small(PRIME as i64 - c),
        c => integers.small(-c),
    };
    let shorter = Recurrence {
        coefficients: try_collect(guess[1..].iter().map(lift))?,
        initial: try_collect(
            recurrence.initial[..guess.len() - 1].iter().map(|term| integers.import(term)),
        )?,
    };
    // The two series are equal just if their fractions are.
    let polynomials = Polynomials { ring: &integers, integers };
    let ([p, q], [short_p, short_q]) =
        (recurrence.fraction(&polynomials)?, shorter.fraction(&polynomials)?);
    let same = polynomials.product(&p, (&short_q, 1), 0..2 * order)?
        == polynomials.product(&short_p, (&q, 1), 0..2 * order)?;
    Ok(same.then_some(shorter))
}

/// Twice as many as the order, which determine the shortest recurrence.
fn first_terms(field: &Field, recurrence: &Recurrence, job: &Job) -> Result<Vec<Residue>> {
    let (order, initial) = (recurrence.coefficients.len(), &recurrence.initial);
    let coefficients = try_collect(recurrence.coefficients.iter().map(|c| field.import(c)))?;
    let mut terms = try_collect(
        (0..2 * order).map(|i| field.import(initial.get(i).unwrap_or(&Integer::new()))),
    )?;
    for i in order..2 * order {
        terms[i] = convolve(field, &coefficients, &terms[..i], job)?;
    }
    Ok(terms)
}

/// The shortest Q, with Q(0) = 1, whose product with `terms` ends in zeros.
fn berlekamp_massey(integers: Integers, field: &Field, terms: &[Residue]) -> Result<Vec<Residue>> {
    let unit = || try_collect((0..terms.len() + 1).map(|i| field.small(i64::from(i == 0))));
    let (mut q, mut len, prime) = (unit()?, 0, integers.small(PRIME as i64)?);
    // Q as it was before it last grew, its miss then, and how long ago that was.
    let (mut old, mut old_miss, mut age) = (unit()?, field.small(1)?, 0);
    for i in 0..terms.len() {
        age += 1;
        let miss = convolve(field, &q[..=len], &terms[..=i], integers.job)?;
        if field.to_word(&miss) == 0 {
            continue;
        }
        let inverse = field.export(&old_miss, |miss| mpz::invert(miss, &prime, integers.job))?;
        let factor = field.mul(&miss, &field.import(&inverse.expect("a miss is not zero"))?)?;
        let before = try_collect(q.iter().copied().map(Ok))?;
        for (c, old) in q[age..].iter_mut().zip(&old) {
            *c = field.sub(c, &field.mul(&factor, old)?)?;
        }
        if 2 * len <= i {
            (len, old, old_miss, age) = (i + 1 - len, before, miss, 0);
        }
    }
    q.truncate(len + 1);
    Ok(q)
}

/// The first weight times the last term, plus the second times the one before, and so on.
fn convolve(field: &Field, weights: &[Residue], terms: &[Residue], job: &Job) -> Result<Residue> {
    job.spend(3 * weights.len() as u64)?;
    let mut pairs = weights.iter().zip(terms.iter().rev());
    pairs
        .try_fold(field.small(0)?, |sum, (weight, term)| field.add(&sum, &field.mul(weight, term)?))
}
