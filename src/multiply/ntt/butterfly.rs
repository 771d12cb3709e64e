//! One or two layers of the transform, in registers.
//!
//! A forward layer takes a polynomial modulo x^2m - w² to its remainders modulo x^m - w and
//! x^m + w. An inverse layer, given 1/w, undoes that and doubles the result.

use super::field::bounds::{FORWARD, INVERSE, REDUCED, twiddled};
use super::field::{Direction, Field};
use crate::simd::{Isa, Line};

impl<S: Isa> Field<S> {
    /// One layer, on the halves of block j, with w[j].
    #[inline(always)]
    pub fn radix2(
        self,
        direction: Direction,
        [x, y]: [S::Vector; 2],
        w: S::Vector,
    ) -> [S::Vector; 2] {
        match direction {
            Direction::Forward => {
                const { assert!(REDUCED + twiddled(FORWARD) <= FORWARD) };
                let (x, y) = (self.reduce(x), self.mul(y, w));
                [x + y, x - y]
            }
            Direction::Inverse => {
                const { assert!(twiddled(2.0 * INVERSE) <= INVERSE) };
                [self.reduce(x + y), self.mul(x - y, w)]
            }
        }
    }

    /// Two layers, on the quarters of block j, with w[j], w[2j] and w[2j + 1].
    ///
    /// Three of the four values pass through a product, so one reduction keeps all in bounds.
    #[inline(always)]
    pub fn radix4(
        self,
        direction: Direction,
        [a, b, c, d]: [S::Vector; 4],
        [w, left, right]: [S::Vector; 3],
    ) -> [S::Vector; 4] {
        match direction {
            Direction::Forward => {
                const {
                    assert!(
                        REDUCED + twiddled(FORWARD) + twiddled(FORWARD + twiddled(FORWARD))
                            <= FORWARD
                    )
                };
                let (d, c, a) = (self.mul(d, w), self.mul(c, w), self.reduce(a));
                let (b, d) = (self.mul(b + d, left), self.mul(b - d, right));
                let (a, c) = (a + c, a - c);
                [a + b, a - b, c + d, c - d]
            }
            Direction::Inverse => {
                const {
                    assert!(
                        twiddled(4.0 * INVERSE) <= INVERSE
                            && 2.0 * twiddled(2.0 * INVERSE) <= INVERSE
                    )
                };
                let (a, b) = (a + b, self.mul(a - b, left));
                let (c, d) = (c + d, self.mul(c - d, right));
                [self.reduce(a + c), b + d, self.mul(a - c, w), self.mul(b - d, w)]
            }
        }
    }

    /// The roots that [`Self::radix4`] takes for block j.
    #[inline(always)]
    pub fn radix4_roots(self, direction: Direction, j: usize) -> [S::Vector; 3] {
        [self.root(direction, j), self.root(direction, 2 * j), self.root(direction, 2 * j + 1)]
    }
}

/// Replaces the i-th vectors of `K` runs of equal length by `f` of them, for each i.
#[inline(always)]
pub fn map_runs<S: Isa, const K: usize>(
    isa: S,
    runs: [&mut [Line]; K],
    mut f: impl FnMut([S::Vector; K]) -> [S::Vector; K],
) {
    let mut runs = runs.map(|run| isa.vectors(run));
    let len = runs[0].len();
    for run in &runs {
        assert!(run.len() == len);
    }
    for i in 0..len {
        let mut values = [isa.splat(0.0); K];
        for (value, run) in values.iter_mut().zip(&runs) {
            *value = run[i];
        }
        for (value, run) in f(values).iter().zip(&mut runs) {
            run[i] = *value;
        }
    }
}

/// [`map_runs`] with an inlined closure.
macro_rules! for_runs {
    ($field:expr, $runs:expr, |$values:pat_param| $body:expr) => {
        $crate::multiply::ntt::butterfly::map_runs(
            $field.isa,
            $runs,
            #[inline(always)]
            |$values| $body,
        )
    };
}
pub(super) use for_runs;
