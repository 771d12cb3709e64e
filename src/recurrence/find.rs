//! The shortest recurrence of a sequence: guessed modulo a prime, then proved over the integers.

use std::num::NonZero;

use rug::Integer;

use super::berlekamp_massey::shortest_fit;
use super::series::Recurrence;
use crate::natural::mpz;
use crate::ring::{Integers, Polynomials, Ring, WordModulus};
use crate::runtime::{Result, try_collect};

/// The search can cost more than the run, so longer recurrences are taken as they are.
const MAX_ORDER: usize = 2000;

const PRIME: u64 = (1 << 61) - 1;

/// A shorter recurrence with the same terms, if there is one with coefficients below 2^60.
pub fn find(integers: Integers, recurrence: &Recurrence) -> Result<Option<Recurrence>> {
    let order = recurrence.coefficients.len();
    if order > MAX_ORDER {
        return Ok(None);
    }
    let (field, prime) = (
        WordModulus::<true>::new(const { NonZero::new(PRIME).unwrap() }),
        mpz::view(false, &[PRIME]),
    );
    // Twice as many terms as the order determine the shortest recurrence.
    let residues = Polynomials { ring: &field, integers };
    let terms = recurrence.run(&residues, &Integer::new(), 2 * order)?;
    let guess = shortest_fit(&residues, &prime, &terms)?;
    let Some(guess) = guess.filter(|guess| (1..order).contains(&guess.len())) else {
        return Ok(None);
    };
    let lift = |c| match field.to_word(c) as i64 {
        c if c > PRIME as i64 / 2 => integers.small(c - PRIME as i64),
        c => integers.small(c),
    };
    let shorter = Recurrence {
        coefficients: try_collect(guess.iter().map(lift))?,
        initial: try_collect(
            recurrence.initial[..guess.len()].iter().map(|term| integers.import(term)),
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
