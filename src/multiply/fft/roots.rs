//! The roots of unity, with errors that are known. None comes from the platform's `sin` or `cos`.
//!
//! Node h of the tree holds a remainder modulo x^m - e^iθ(h), and its halves are nodes 2h and
//! 2h + 1. So one sequence of angles serves every length:
//!
//! ```text
//!                    x⁴ - i                        θ(1) = π/2
//!        x² - e^iπ/4          x² + e^iπ/4          θ(2h) = θ(h)/2
//!    x ∓ e^iπ/8           x ∓ ie^iπ/8              θ(2h + 1) = θ(h)/2 + π
//! ```
//!
//! Bit k of h adds π/2^k to the angle, and the top bit half of that. A table has the powers of
//! u = e^iθ/4 for the *near* nodes. A *far* node shares its low bits with a near one, and the rest
//! turn it by so little that a short series gives the turn almost exactly.

use std::f64::consts::PI;

use super::butterfly::Powers;
use super::complex::Complex;
use crate::simd::{Isa, LINE, Line, Vector};

/// The nodes of the table's last level are these many layers down.
pub const NEAR_DEPTH: u32 = 10;
const LAST_LEVEL: usize = 1 << NEAR_DEPTH;

/// The error of a near root, in units of 2^-53. Each part is rounded from within 2^-59 of its true
/// value, by at most 2^-54: together (1/2 + 1/64) √2.
pub const NEAR_ERROR: f64 = 0.73;

/// A far root is w + wε, where w is near and |ε| < 0.0035. The sum's rounding adds 1/√2, the
/// series' omitted terms 0.023, and the few roundings in ε and wε 0.0035 each.
pub const FAR_ERROR: f64 = 1.5;

/// The roots of the nodes that agree with some node in all but their [`NEAR_DEPTH`] low bits.
#[derive(Clone, Copy)]
pub struct Roots<S: Isa> {
    /// For far nodes, ε for each power.
    turns: Option<Powers<S::Vector>>,
}

impl<S: Isa> Roots<S> {
    #[inline(always)]
    pub fn around(isa: S, node: usize) -> Self {
        if node < 2 * LAST_LEVEL {
            return Self { turns: None };
        }
        let beyond_near = angle((node >> NEAR_DEPTH) as u32) - angle(1);
        let quarter = isa
            .splat(beyond_near as f64 * (PI / (4 * LAST_LEVEL as u64 * HALF_TURN as u64) as f64));
        let turns =
            [turn(isa, quarter), turn(isa, quarter + quarter), turn(isa, quarter * isa.splat(3.0))];
        Self { turns: Some(turns) }
    }

    /// The powers of u from `node` on, which `load` spreads over the lanes.
    #[inline(always)]
    pub fn get(&self, node: usize, load: impl Fn(&[f64]) -> S::Vector) -> Powers<S::Vector> {
        let near = if self.turns.is_some() { LAST_LEVEL | node } else { node } % (2 * LAST_LEVEL);
        let (group, lane) = (&TABLE[near / LINE], near % LINE);
        let [u, u2, u3] = [
            Complex { re: load(&group[0].0[lane..]), im: load(&group[1].0[lane..]) },
            Complex { re: load(&group[2].0[lane..]), im: load(&group[3].0[lane..]) },
            Complex { re: load(&group[4].0[lane..]), im: load(&group[5].0[lane..]) },
        ];
        match self.turns {
            None => [u, u2, u3],
            Some([e, e2, e3]) => [u + u * e, u2 + u2 * e2, u3 + u3 * e3],
        }
    }
}

/// e^ix - 1, for |x| < 0.0035.
#[inline(always)]
fn turn<S: Isa>(isa: S, x: S::Vector) -> Complex<S::Vector> {
    let square = x * x;
    let odd_terms = square.mul_sub(isa.splat(1.0 / 120.0), isa.splat(1.0 / 6.0));
    Complex {
        re: square * square.mul_sub(isa.splat(1.0 / 24.0), isa.splat(0.5)),
        im: (square * x).mul_add(odd_terms, x),
    }
}

/// π, in the units of [`angle`].
const HALF_TURN: i64 = 1 << 31;

/// θ(node), exactly.
#[inline(always)]
const fn angle(node: u32) -> i64 {
    node.reverse_bits() as i64 - (HALF_TURN >> (node.ilog2() + 1))
}

/// For each eight nodes, the real and imaginary parts of u, u² and u³.
static TABLE: [[Line; 6]; 2 * LAST_LEVEL / LINE] = {
    let (mut table, mut entry) = ([[Line::ZERO; 6]; _], 3);
    while entry < 3 * 2 * LAST_LEVEL {
        let (node, power) = (entry / 3, entry % 3);
        let [re, im] = exponential(angle(node as u32) / 4 * (power as i64 + 1));
        table[node / LINE][2 * power].0[node % LINE] = re;
        table[node / LINE][2 * power + 1].0[node % LINE] = im;
        entry += 1;
    }
    table
};

/// The cosine and sine, by Taylor's series in units of 2^-62.
///
/// Whole quarter turns come out first, which leaves at most π/4. Each step then errs by under two
/// units and shrinks the errors before it, so the result is within eight.
const fn exponential(angle: i64) -> [f64; 2] {
    const ONE: i128 = 1 << 62;
    const FIXED_PI: i128 = 0xc90f_daa2_2168_c235;
    let quarter_turns = (angle + HALF_TURN / 4) / (HALF_TURN / 2);
    let x = (angle - quarter_turns * (HALF_TURN / 2)) as i128 * FIXED_PI / HALF_TURN as i128;
    let (mut re, mut im, mut k) = (ONE, 0, 19);
    while k > 0 {
        (re, im) = (ONE - x * im / (k * ONE), x * re / (k * ONE));
        k -= 1;
    }
    let (re, im) = (re as f64 / ONE as f64, im as f64 / ONE as f64);
    [[re, im], [-im, re], [-re, -im], [im, -re]][quarter_turns as usize % 4]
}
