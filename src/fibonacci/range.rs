//! Fibonacci residues at evenly spaced indices, modulo a word.

use std::num::NonZero;

use rug::Integer;

use super::definition::FIBONACCI;
use super::modular::neighbours;
use crate::ring::{Ring, WordModulus};
use crate::runtime::{Job, Result};

type Residues = WordModulus<false>;

pub struct SpacedResidues {
    ring: Residues,
    /// F(n) and F(n + s).
    terms: [<Residues as Ring>::Value; 2],
    /// L(s)
    factor: <Residues as Ring>::Value,
    step_is_odd: bool,
}

impl SpacedResidues {
    pub fn new(modulus: NonZero<u64>, start: &Integer, step: &Integer, job: &Job) -> Result<Self> {
        let ring = Residues::new(modulus);
        let [at_n, below_n] = neighbours(&ring, FIBONACCI, start, job)?;
        let [at_s, below_s] = neighbours(&ring, FIBONACCI, step, job)?;
        // F(n + s) = F(n) F(s + 1) + F(n - 1) F(s) and L(s) = F(s + 1) + F(s - 1)
        let above_s = ring.add(&at_s, &below_s)?;
        let next = ring.add(&ring.mul(&at_n, &above_s)?, &ring.mul(&below_n, &at_s)?)?;
        let factor = ring.add(&above_s, &below_s)?;
        Ok(Self { ring, terms: [at_n, next], factor, step_is_odd: step.is_odd() })
    }

    /// Returns F(n), and goes on by F(n + 2s) = L(s) F(n + s) - (-1)^s F(n).
    #[inline]
    pub fn advance(&mut self) -> u64 {
        let (ring, [term, next]) = (&self.ring, self.terms);
        let after = ring.mul(&self.factor, &next).and_then(|product| match self.step_is_odd {
            true => ring.add(&product, &term),
            false => ring.sub(&product, &term),
        });
        self.terms = [next, after.expect("word arithmetic cannot fail")];
        ring.to_word(&term)
    }
}
