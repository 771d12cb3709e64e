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
    let zeros = |len| try_collect((0..len).map(|_| ring.small(0)));
    // The denominator Q has `order` coefficients after its 1.
    let (mut q, mut order) = (zeros(terms.len() + 1)?, 0);
    q[0] = ring.small(1)?;
    // Q as it was before it last grew, the inverse of its miss then, and how long ago that was.
    let (mut old, mut old_inverse, mut age) =
        (try_collect([ring.small(1)].into_iter())?, ring.small(1)?, 0);
    for i in 0..terms.len() {
        job.spend(3 * order as u64 + 100)?;
        age += 1;
        let miss = ring.dot(q[..=order].iter().zip(terms[..=i].iter().rev()))?;
        if ring.export(&miss, Integer::is_zero) {
            continue;
        }
        let factor = ring.mul(&miss, &old_inverse)?;
        let before = (2 * order <= i)
            .then(|| try_collect(q[..=order].iter().map(|c| ring.copy(c))))
            .transpose()?;
        for (c, old) in q[age..].iter_mut().zip(&old) {
            *c = ring.sub(c, &ring.mul(&factor, old)?)?;
        }
        if let Some(before) = before {
            let Some(inverse) = ring.export(&miss, |miss| mpz::invert(miss, modulus, job))? else {
                return Ok(None);
            };
            (order, old, old_inverse, age) = (i + 1 - order, before, ring.import(&inverse)?, 0);
        }
    }
    try_collect(q[1..=order].iter().map(|c| ring.neg(c))).map(Some)
}
