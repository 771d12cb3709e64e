//! Small terms of recurrences of words, which need no Ctrl-C, no transform and little allocation.

use super::order_two::{self, OrderTwo};
use super::scaled::Rule;
use crate::fibonacci::{self, Sequence};
use crate::multiply::Backend;
use crate::natural::{Int, mpz};
use crate::ring::{Integers, Modulus, Number, Ring, ShortIntegers};
use crate::runtime::{Job, Result, Unattended};
use crate::tuning::{SHORT_STEPS, SHORT_STEPS_OF_ORDER_TWO, SHORT_TERM_BITS, TWO_WORD_TERM_BITS};

/// The highest order that [`short_term`] takes.
pub const SHORT_ORDER: usize = 16;

/// Shows `reader` the sign and the limbs of a(n), if that is quickly had.
#[inline(always)]
pub fn short_term<T>(
    coefficients: &[i64],
    initial: &[i64],
    n: i64,
    reader: impl Fn(bool, &[u64]) -> T,
) -> Option<T> {
    if let Some(sequence) = Sequence::with_rule(coefficients, initial) {
        return fibonacci::short::terms(sequence, n, reader).map(|[term]| term);
    }
    let term = match order_two::parts(coefficients, initial) {
        Some(parts) if n >= SHORT_STEPS_OF_ORDER_TWO => by_powers(parts, n as u64)?,
        parts => match by_steps([coefficients, initial, &[]], n.try_into().ok()?) {
            Some(term) => Int::new(term),
            None => by_powers(parts?, n as u64)?,
        },
    };
    Some(reader(term.is_negative(), term.limbs()))
}

/// a(n) % `modulus`, for a recurrence of order two.
pub fn short_residue(
    parts @ [coefficients, initial]: [&[i64; 2]; 2],
    n: u64,
    modulus: &Modulus,
) -> Result<Int> {
    let (n, [first, second]) =
        (&Int::new(n.into()), &parts.map(|pair| pair.map(|x| Int::new(x.into()))));
    Integers::briefly(|integers| match Sequence::with_rule(coefficients, initial) {
        Some(sequence) => {
            fibonacci::residues(integers, sequence, &n.get(), modulus).map(|[term]| term)
        }
        None => order_two::residue(integers, [first, second], &n.get(), modulus),
    })
}

/// a(n) of a rule with an added term, if a few steps in two words give it.
pub(super) fn with_plus(rule: Rule, n: &Int) -> Option<i128> {
    let (mut room, lists) = ([[0; SHORT_ORDER]; 3], [rule.coefficients, rule.initial, rule.plus]);
    for (words, numbers) in room.iter_mut().zip(lists) {
        for (word, number) in words.get_mut(..numbers.len())?.iter_mut().zip(numbers) {
            let (Number::Integer(x), None) = (number, rule.modulus) else { return None };
            *word = x.to_i64()?;
        }
    }
    by_steps([0, 1, 2].map(|i| &room[i][..lists[i].len()]), n.to_i64()?.try_into().ok()?)
}

fn by_powers([&[p, r], &[x0, x1]]: [&[i64; 2]; 2], n: u64) -> Option<Int> {
    // No root is larger than |p| + √|r|. This only chooses the way.
    let root_bits = (p.unsigned_abs() as f32 + (r.unsigned_abs() as f32).sqrt()).max(2.0).log2();
    let bits = Some((root_bits * n as f32) as u64).filter(|&bits| bits < SHORT_TERM_BITS)?;
    let limbs = [p, r, x0, x1].map(|x| [x.unsigned_abs()]);
    let int = |i: usize, x: i64| mpz::view(x < 0, &limbs[i]);
    let (coefficients, initial) = ([&*int(0, p), &*int(1, r)], [&*int(2, x0), &*int(3, x1)]);
    let (n, job) = (&[n], &Job::new(&Unattended, 1));
    let n = &*mpz::view(false, n);
    if bits < TWO_WORD_TERM_BITS
        && let Ok(term) = OrderTwo::new(&ShortIntegers, coefficients, job).ok()?.term(initial, n)
    {
        return Some(Int::new(term));
    }
    let integers = &Integers::new(Backend::Gmp, job);
    OrderTwo::new(integers, coefficients, job).ok()?.term(initial, n).ok().map(Int::from)
}

/// Steps from term to term, for as long as two words hold them.
fn by_steps([coefficients, initial, plus]: [&[i64]; 3], n: usize) -> Option<i128> {
    let order = initial.len();
    if coefficients.len() != order || order > SHORT_ORDER || n >= SHORT_STEPS {
        return None;
    }
    let mut terms = [0; SHORT_ORDER];
    terms.iter_mut().zip(initial).for_each(|(to, &term)| *to = term.into());
    for i in order..=n {
        let mut recent = (1..).zip(coefficients);
        let horner =
            |sum, &c: &i64| ShortIntegers.mul(&sum, &(i as i128)).ok()?.checked_add(c.into());
        terms[i % SHORT_ORDER] =
            recent.try_fold(plus.iter().try_rfold(0, horner)?, |sum, (back, &c)| {
                let product = ShortIntegers.mul(&c.into(), &terms[(i - back) % SHORT_ORDER]);
                product.ok()?.checked_add(sum)
            })?;
    }
    Some(terms[n % SHORT_ORDER])
}
