//! Small calls, on exact ints: each is over before threads, Ctrl-C or a transform could matter.
//!
//! They drop any exception, so none may call Python's `*` or `%`, which run signal handlers.

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple};

use super::arguments::Int;
use super::arithmetic::add;
use super::int_layout::{new_int, word_to_int};
use super::object::{Object, new_str};
use crate::decimal::text;
use crate::fibonacci::{FIBONACCI, LUCAS, Sequence, exact, table};
use crate::multiply::{Backend, Magnitude, Pair};
use crate::natural::mpz::view;
use crate::natural::{Binary, Decimal, Radix, bit_length, trimmed};
use crate::recurrence::order_two::Rule;
use crate::ring::{Integers, Ring, ShortIntegers};
use crate::runtime::{Job, Unattended};
use crate::tuning::{DIRECT_INDICES, SHORT_DECIMAL_LIMBS, SHORT_TEXT_INDICES};

#[inline]
pub fn fib<'py>([n]: [&Object<'py>; 1]) -> Option<Object<'py>> {
    term(n.py(), FIBONACCI, word(n)?)
}

#[inline]
pub fn lucas<'py>([n]: [&Object<'py>; 1]) -> Option<Object<'py>> {
    term(n.py(), LUCAS, word(n)?)
}

#[inline]
pub fn fib2<'py>([n]: [&Object<'py>; 1]) -> Option<Object<'py>> {
    pair(two_terms(n.py(), FIBONACCI, word(n)?)?)
}

#[inline]
pub fn lucas2<'py>([n]: [&Object<'py>; 1]) -> Option<Object<'py>> {
    pair(two_terms(n.py(), LUCAS, word(n)?)?)
}

#[inline]
pub fn fib_matrix<'py>([n]: [&Object<'py>; 1]) -> Option<Object<'py>> {
    let [term, below] = two_terms(n.py(), FIBONACCI, word(n)?)?;
    pair([pair([add(&term, &below).ok()?, term.clone()])?, pair([term, below])?])
}

#[inline]
pub fn fib_str<'py>([n]: [&Object<'py>; 1]) -> Option<Object<'py>> {
    let (py, n) = (n.py(), word(n).filter(|n| n.unsigned_abs() < SHORT_TEXT_INDICES)?);
    with_term(FIBONACCI, n, |size| decimal(py, FIBONACCI.is_negative_at(n), size))
}

#[inline]
pub fn to_str<'py>([x]: [&Object<'py>; 1]) -> Option<Object<'py>> {
    let (int, mut limbs) = (Int::new(x, "x").ok()?, [0; SHORT_DECIMAL_LIMBS]);
    let (negative, digits) = int.0.get();
    let limbs = limbs.get_mut(..Binary::limbs_for(digits.len()))?;
    Binary::pack(digits, limbs);
    decimal(x.py(), negative, limbs)
}

#[inline]
pub fn lucas_u<'py>([p, q, n]: [&Object<'py>; 3]) -> Option<Object<'py>> {
    lucas_sequence(n.py(), [word(p)?, word(q)?, word(n)?], FIBONACCI, [0, 1])
}

#[inline]
pub fn lucas_v<'py>([p, q, n]: [&Object<'py>; 3]) -> Option<Object<'py>> {
    lucas_sequence(n.py(), [word(p)?, word(q)?, word(n)?], LUCAS, [2, word(p)?])
}

/// It is `golden` for Fibonacci's rule.
fn lucas_sequence(
    py: Python<'_>,
    [p, q, n]: [i64; 3],
    golden: Sequence,
    [x0, x1]: [i64; 2],
) -> Option<Object<'_>> {
    if (p, q) == (1, -1) {
        return term(py, golden, n);
    }
    let limbs = [p, q, x0, x1, n].map(|x| [x.unsigned_abs()]);
    let int_at = |i: usize, negative| view(negative, &limbs[i]);
    let (coefficients, index) = ([&*int_at(0, p < 0), &*int_at(1, q > 0)], &*int_at(4, false));
    let initial = [&*int_at(2, false), &*int_at(3, x1 < 0)];
    // No root is larger than |p| + √|q|. This only chooses the way.
    let root_bits = (p.unsigned_abs() as f32 + (q.unsigned_abs() as f32).sqrt()).max(2.0).log2();
    let bits = (root_bits * n as f32).min(1e9) as i64;
    with_gmp((n >= 0).then_some(bits / 2)?, |integers| {
        let in_words =
            || Rule::new(&ShortIntegers, coefficients, integers.job)?.term(initial, index);
        if bits < 140
            && let Ok(term) = in_words()
        {
            return two_words_to_int(py, term);
        }
        let term =
            Rule::new(&integers, coefficients, integers.job).ok()?.term(initial, index).ok()?;
        int(py, term.is_negative(), term.as_limbs())
    })
}

/// Steps through a short recurrence of words, given as lists, for as long as two words hold it.
pub fn linear_recurrence<'py>(
    coeffs: &Object,
    initial: &Object,
    n: &Object<'py>,
) -> Option<Object<'py>> {
    const ORDER: usize = 16;
    const STEPS: usize = 200;
    let read = |list: &Object, out: &mut [i128]| {
        let list =
            list.cast_exact::<PyList>().ok().filter(|list| (1..=ORDER).contains(&list.len()))?;
        for (to, value) in out.iter_mut().zip(list) {
            *to = word(value.cast_exact::<PyInt>().ok()?)?.into();
        }
        Some(list.len())
    };
    let index =
        usize::try_from(word(n.cast_exact::<PyInt>().ok()?)?).ok().filter(|&n| n < STEPS)?;
    let (mut weights, mut terms) = ([0; ORDER], [0; ORDER]);
    let order =
        read(coeffs, &mut weights).filter(|&order| read(initial, &mut terms) == Some(order))?;
    for i in order..=index {
        let recent = (0..order).map(|back| (&weights[back], &terms[(i - 1 - back) % ORDER]));
        terms[i % ORDER] = ShortIntegers.dot(recent).ok()?;
    }
    two_words_to_int(n.py(), terms[index % ORDER])
}

fn two_words_to_int(py: Python<'_>, x: i128) -> Option<Object<'_>> {
    ShortIntegers.export(&x, |x| int(py, x.is_negative(), x.as_limbs()))
}

#[inline]
pub fn term(py: Python<'_>, sequence: Sequence, n: i64) -> Option<Object<'_>> {
    match table::word_term(sequence, n) {
        Some(term) => word_to_int(py, term).ok(),
        None => with_term(sequence, n, |size| int(py, sequence.is_negative_at(n), size)),
    }
}

/// X(n) and X(n - 1).
#[inline]
fn two_terms(py: Python<'_>, sequence: Sequence, n: i64) -> Option<[Object<'_>; 2]> {
    if n.unsigned_abs() < table::SHORT_LEN {
        return Some([term(py, sequence, n)?, term(py, sequence, n - 1)?]);
    }
    let nearer = if n > 0 { n - 1 } else { n }.unsigned_abs();
    with_gmp(n, |integers| {
        let pair = exact::neighbours(integers, sequence, nearer).ok()?;
        let term = |n: i64| {
            int(py, sequence.is_negative_at(n), limbs(&pair, (n.unsigned_abs() - nearer) as usize)?)
        };
        Some([term(n)?, term(n - 1)?])
    })
}

#[inline]
fn with_term<T>(sequence: Sequence, n: i64, reader: impl Fn(&[u64]) -> Option<T>) -> Option<T> {
    table::short_term(sequence, n.unsigned_abs(), &reader).unwrap_or_else(|| {
        with_gmp(n, |integers| {
            reader(limbs(&exact::term(integers, sequence, n.unsigned_abs()).ok()?, 0)?)
        })
    })
}

#[inline(never)]
fn with_gmp<T>(n: i64, work: impl FnOnce(Integers) -> Option<T>) -> Option<T> {
    (n.unsigned_abs() < DIRECT_INDICES)
        .then(|| work(Integers { backend: Backend::Gmp, job: &Job::new(&Unattended, 1) }))?
}

fn limbs<'a>(pair: &'a Pair<Binary>, which: usize) -> Option<&'a [u64]> {
    if let Magnitude::Limbs(limbs) = pair.get(which) { Some(limbs) } else { None }
}

/// The value of an exact int, if it fits.
#[inline]
pub fn word(int: &Object) -> Option<i64> {
    let mut overflow = 0;
    // SAFETY: this cannot fail for an int.
    let value = unsafe { ffi::PyLong_AsLongLongAndOverflow(int.as_ptr(), &mut overflow) };
    (overflow == 0).then_some(value)
}

#[inline]
fn int<'py>(py: Python<'py>, negative: bool, size: &[u64]) -> Option<Object<'py>> {
    let fill = |digits: &mut [u32]| {
        Binary::unpack(size, digits);
        Ok(())
    };
    new_int(py, negative, Binary::digits_for(bit_length(size)), fill).ok()?.ok()
}

#[inline]
fn decimal<'py>(py: Python<'py>, negative: bool, size: &[u64]) -> Option<Object<'py>> {
    let write = |digits: &mut [u32]| {
        Decimal::from_few_limbs(size, digits);
        let digits = trimmed(digits);
        let fill = |places: &mut [u8]| text::write(digits, places, &Job::new(&Unattended, 1));
        new_str(py, negative, text::len(digits), fill).ok()?.ok()
    };
    // Clearing the longer array would show in the shortest calls.
    match Decimal::digits_for(bit_length(size)) {
        len @ ..=24 => write(&mut [0; 24][..len]),
        len => write(
            [0; SHORT_DECIMAL_LIMBS * 64 / 29]
                .get_mut(..len)
                .filter(|_| size.len() <= SHORT_DECIMAL_LIMBS)?,
        ),
    }
}

#[inline]
fn pair<'py>([first, second]: [Object<'py>; 2]) -> Option<Object<'py>> {
    PyTuple::new(first.py(), [first, second]).ok().map(Bound::into_any)
}
