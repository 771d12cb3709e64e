//! A run of consecutive terms of a linear recurrence.
//!
//! As in [`bostan_mori`](super::bostan_mori), 1/Q(x) = Q(-x)/V(x²). So a window on the series 1/Q
//! comes from a window on 1/V, about half as far out; and P times that window gives the terms.

use rug::Integer;

use super::bostan_mori::{Index, admit_growth};
use super::order_two::Rule;
use super::series::Recurrence;
use crate::ring::{Polynomials, Ring};
use crate::runtime::{Result, admit, try_collect, vec_with_capacity};

/// What a term takes beside its bits: a value, and then a Python int in a list.
const TERM_BYTES: u64 = 100;

impl Recurrence {
    /// `count` terms from a(`start`), for `start` ≥ 0 and `count` > 0.
    pub fn run<N: Ring>(
        &self,
        polynomials: &Polynomials<N>,
        start: &Integer,
        count: usize,
    ) -> Result<Vec<N::Value>> {
        let (ring, integers, order) = (polynomials.ring, polynomials.integers, self.initial.len());
        admit((count as u64).saturating_mul(TERM_BYTES))?;
        // At a low order, a step costs less than a share of a long product.
        let direct = if order < N::PACKED_LEN { count.min(order) } else { count };
        let mut terms = vec_with_capacity(count)?;
        if start.is_zero() && direct <= order {
            terms.extend(try_collect(self.initial[..direct].iter().map(|term| ring.import(term)))?);
        } else if let [p, r] = &self.coefficients[..]
            && N::IS_FINITE
        {
            // Residues cannot outgrow memory, so the powers of x need no guard against a zero term.
            let rule = Rule::new(ring, [p, r], integers.job)?;
            for offset in 0..direct {
                let n = integers.add(start, &integers.small(offset as i64)?)?;
                terms.push(rule.term([&self.initial[0], &self.initial[1]], &n)?);
            }
        } else {
            let [p, q] = self.fraction(polynomials)?;
            let last = integers.add(start, &integers.small(direct as i64 - 1)?)?;
            let window = window(polynomials, q, &last, direct + order - 1)?;
            terms.extend(polynomials.product(
                &window,
                (&p, 1),
                window.len() - direct..window.len(),
            )?);
        }
        let coefficients = try_collect(self.coefficients.iter().map(|c| ring.import(c)))?;
        let first_bits = ring.growth(&terms[0]);
        for i in direct..count {
            integers.job.spend(order as u64 + 10)?;
            terms.push(ring.dot(coefficients.iter().zip(terms.iter().rev()))?);
            if i.is_power_of_two() && i >= 16 * order {
                // The bits of a term grow steadily, if they are many.
                let (size, left) = (ring.growth(&terms[i]), (count - i) as u64);
                let growth =
                    size.saturating_sub(first_bits + 64 * order as u64).saturating_mul(left)
                        / i as u64;
                admit(left.saturating_mul(TERM_BYTES + (size + growth / 2) / 4))?;
            }
        }
        Ok(terms)
    }
}

/// The coefficients of 1/Q up to that of x^`last`: `len` of them, or all if there are fewer.
fn window<N: Ring>(
    polynomials: &Polynomials<N>,
    mut q: Vec<N::Value>,
    last: &Integer,
    mut len: usize,
) -> Result<Vec<N::Value>> {
    let (ring, job, order) = (polynomials.ring, polynomials.integers.job, q.len() - 1);
    let index @ Index { steps, .. } = Index::new(last)?;
    admit((steps * (q.len() * size_of::<N::Value>() + 64)) as u64)?;
    let mut levels = vec_with_capacity(steps)?;
    for step in 0..steps {
        job.step(2 * steps - step)?;
        let (is_odd, rest) = index.at(step);
        len = len.min(2 * rest + is_odd + 1);
        let halved = polynomials.half_product(&q, &q, 0, q.len().min(rest + 1))?;
        admit_growth(ring, &halved, order, rest)?;
        let next_len = (len + q.len() - 2 - is_odd) / 2 + 1;
        levels.push((std::mem::replace(&mut q, halved), len, is_odd));
        len = next_len;
    }
    let mut inner = try_collect([ring.small(1)].into_iter())?;
    while let Some((q, len, is_odd)) = levels.pop() {
        job.step(levels.len() + 1)?;
        // The coefficient `back` places from the last one takes Q's even part or its odd part.
        let inner_back = |back: usize| (back + 1 - is_odd) / 2;
        let degrees = inner.len() - 1 - inner_back(len - 1)..inner.len();
        let parts = [
            polynomials.product(&inner, (&q, 2), degrees.clone())?,
            polynomials.product(&inner, (&q[1..], 2), degrees.clone())?,
        ];
        inner = try_collect((0..len).rev().map(|back| {
            match ((back + is_odd) % 2, degrees.len() - 1 - inner_back(back)) {
                (0, i) => ring.copy(&parts[0][i]),
                (_, i) => ring.neg(&parts[1][i]),
            }
        }))?;
    }
    Ok(inner)
}
