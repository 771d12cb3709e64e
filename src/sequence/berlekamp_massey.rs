//! The shortest recurrence that fits some residues.

use rug::Integer;

use crate::natural::mpz;
use crate::ring::Ring;
use crate::runtime::{Job, Result, try_collect};

/// Its coefficients; or none if a step has to divide by what has no inverse modulo `modulus`.
pub fn shortest_fit<N: Ring>(
    ring: &N,
    modulus: &Integer,
    terms: &[N::Value],
    job: &Job,
) -> Result<Option<Vec<N::Value>>> {
    let one = || try_collect((0..terms.len() + 1).map(|i| ring.small(i64::from(i == 0))));
    // The denominator Q has `order` coefficients after its 1.
    let (mut q, mut order) = (one()?, 0);
    // Q as it was before it last grew, the inverse of its miss then, and how long ago that was.
    let (mut old, mut old_order, mut old_inverse, mut age) = (one()?, 0, ring.small(1)?, 0);
    for i in 0..terms.len() {
        job.spend(3 * order as u64 + 100)?;
        age += 1;
        let miss = ring.dot(q[..=order].iter().zip(terms[..=i].iter().rev()))?;
        if ring.export(&miss, Integer::is_zero) {
            continue;
        }
        let factor = ring.mul(&miss, &old_inverse)?;
        let corrected = |c: &N::Value, old: &N::Value| ring.sub(c, &ring.mul(&factor, old)?);
        if 2 * order > i {
            for (c, old) in q[age..].iter_mut().zip(&old[..=old_order]) {
                *c = corrected(c, old)?;
            }
        } else {
            // The new Q takes the place of the old one, from the top down.
            for j in (age..=age + old_order).rev() {
                old[j] = corrected(&q[j], &old[j - age])?;
            }
            for (to, c) in old.iter_mut().zip(&q[..age]) {
                *to = ring.copy(c)?;
            }
            std::mem::swap(&mut q, &mut old);
            let Some(inverse) = ring.export(&miss, |miss| mpz::invert(miss, modulus, job))? else {
                return Ok(None);
            };
            (old_order, order, old_inverse, age) =
                (order, i + 1 - order, ring.import(&inverse)?, 0);
        }
    }
    try_collect(q[1..=order].iter().map(|c| ring.neg(c))).map(Some)
}
