//! The middle of a convolution: the last forward layers, the products, and the first inverse
//! layers, on 64 coefficients at a time and without leaving registers.
//!
//! A transposition gives each lane a block of eight coefficients. Two layers split it into four
//! remainders modulo x² ± w, and these are multiplied as they are: a last layer would cost as many
//! products and twice the roots.

use super::field::bounds::{EXACT, FORWARD, INVERSE, product, twiddled};
use super::field::{Direction, Field};
use super::simd::{Isa, LANES, Lanes, Vector};

/// a₀ + a₁x modulo x² - w.
type Linear<S> = [<S as Isa>::Vector; 2];

/// The largest sum of the sizes of the two weights in a [`Formula::SquareSums`].
pub const MAX_TOTAL_WEIGHT: u32 = 10;

/// What to compute from a and b.
#[derive(Clone, Copy)]
pub enum Formula {
    /// a becomes a².
    Square,
    /// a becomes ab.
    Product,
    /// Each of a and b becomes a weighted sum of a² and b².
    SquareSums([[i32; 2]; 2]),
}

impl Formula {
    #[inline(always)]
    pub fn inputs(self) -> usize {
        if matches!(self, Self::Square) { 1 } else { 2 }
    }

    #[inline(always)]
    pub fn outputs(self) -> usize {
        if matches!(self, Self::SquareSums(_)) { 2 } else { 1 }
    }

    /// Evaluates the formula on eight blocks of `a` and, unless it is a square, of `b`.
    #[inline(always)]
    pub fn apply<S: Isa>(
        self,
        field: Field<S>,
        [a, b]: [&mut [Lanes]; 2],
        [roots, inverse_roots]: [[S::Vector; 3]; 2],
    ) {
        let mut x = split(field, a, roots);
        let mut y = if self.inputs() == 2 { split(field, b, roots) } else { x };
        for i in 0..4 {
            let (w, negated) = (roots[1 + i / 2], i % 2 == 1);
            match self {
                Self::Square => x[i] = doubled_cross_term(square(field, x[i], w, negated)),
                Self::Product => x[i] = multiply(field, x[i], y[i], w, negated),
                Self::SquareSums(weights) => {
                    let squares =
                        [square(field, x[i], w, negated), square(field, y[i], w, negated)];
                    x[i] = weighted_sum(field, squares, weights[0]);
                    y[i] = weighted_sum(field, squares, weights[1]);
                }
            }
        }
        join(field, x, inverse_roots, a);
        if self.outputs() == 2 {
            join(field, y, inverse_roots, b);
        }
    }
}

#[inline(always)]
fn split<S: Isa>(field: Field<S>, blocks: &[Lanes], roots: [S::Vector; 3]) -> [Linear<S>; 4] {
    let mut c = [field.isa.splat(0.0); LANES];
    for (vector, block) in c.iter_mut().zip(&blocks[..LANES]) {
        *vector = field.isa.load(&block.0);
    }
    let c = Vector::transpose(c);
    let low = field.radix4(Direction::Forward, [c[0], c[2], c[4], c[6]], roots);
    let high = field.radix4(Direction::Forward, [c[1], c[3], c[5], c[7]], roots);
    [[low[0], high[0]], [low[1], high[1]], [low[2], high[2]], [low[3], high[3]]]
}

#[inline(always)]
fn join<S: Isa>(field: Field<S>, x: [Linear<S>; 4], roots: [S::Vector; 3], blocks: &mut [Lanes]) {
    let low = field.radix4(Direction::Inverse, [x[0][0], x[1][0], x[2][0], x[3][0]], roots);
    let high = field.radix4(Direction::Inverse, [x[0][1], x[1][1], x[2][1], x[3][1]], roots);
    let c = [low[0], high[0], low[1], high[1], low[2], high[2], low[3], high[3]];
    for (vector, block) in Vector::transpose(c).iter().zip(&mut blocks[..LANES]) {
        vector.store(&mut block.0);
    }
}

const PRODUCT: f64 = product(FORWARD, FORWARD);
const CONSTANT_TERM: f64 = PRODUCT + twiddled(PRODUCT);
const _: () = assert!(CONSTANT_TERM <= INVERSE && 2.0 * PRODUCT <= INVERSE);

/// The constant term of ab modulo x² - w, or modulo x² + w if `negated`.
#[inline(always)]
fn constant_term<S: Isa>(
    field: Field<S>,
    a: Linear<S>,
    b: Linear<S>,
    w: S::Vector,
    negated: bool,
) -> S::Vector {
    let (low, high) = (field.mul(a[0], b[0]), field.mul(field.mul(a[1], b[1]), w));
    if negated { low - high } else { low + high }
}

#[inline(always)]
fn multiply<S: Isa>(
    field: Field<S>,
    a: Linear<S>,
    b: Linear<S>,
    w: S::Vector,
    negated: bool,
) -> Linear<S> {
    [constant_term(field, a, b, w, negated), field.mul(a[0], b[1]) + field.mul(a[1], b[0])]
}

/// a², but with half its term in x.
#[inline(always)]
fn square<S: Isa>(field: Field<S>, a: Linear<S>, w: S::Vector, negated: bool) -> Linear<S> {
    [constant_term(field, a, a, w, negated), field.mul(a[0], a[1])]
}

#[inline(always)]
fn doubled_cross_term<V: Vector>([constant, cross]: [V; 2]) -> [V; 2] {
    [constant, cross + cross]
}

/// The weighted sum of two results of [`square`].
#[inline(always)]
fn weighted_sum<S: Isa>(field: Field<S>, [a, b]: [Linear<S>; 2], weights: [i32; 2]) -> Linear<S> {
    const { assert!(MAX_TOTAL_WEIGHT as f64 * CONSTANT_TERM <= EXACT) };
    let (u, v) = (field.isa.splat(weights[0].into()), field.isa.splat(weights[1].into()));
    doubled_cross_term([
        field.reduce(a[0].mul_add(u, b[0] * v)),
        field.reduce(a[1].mul_add(u, b[1] * v)),
    ])
}
