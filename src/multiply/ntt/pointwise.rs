//! The middle of a convolution: the last forward layers, the products, and the first inverse
//! layers, each on a tile of 64 coefficients.
//!
//! A transposition gives each lane a block of eight coefficients. Two layers split it into four
//! remainders modulo x² ± w, and these are multiplied as they are: a last layer would cost as many
//! products and twice the roots.

use super::field::bounds::{EXACT, FORWARD, INVERSE, product, twiddled};
use super::field::{Direction, Field};
use crate::simd::{Isa, LANES, Lanes, Vector};

/// a₀ + a₁x modulo x² - w.
type Linear<S> = [<S as Isa>::Vector; 2];

/// Eight blocks of eight coefficients, or the four remainders of each.
pub type Tile = [Lanes; LANES];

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

    /// Evaluates the formula on the remainders modulo x² - w, or x² + w if `negated`. A square
    /// ignores `b`.
    #[inline(always)]
    pub fn apply<S: Isa>(
        self,
        field: Field<S>,
        [a, b]: [&mut [Lanes]; 2],
        w: S::Vector,
        negated: bool,
    ) {
        match self {
            Self::Square => store(doubled_cross_term(square(field, load(field, a), w, negated)), a),
            Self::Product => store(multiply(field, load(field, a), load(field, b), w, negated), a),
            Self::SquareSums(weights) => {
                let squares = [
                    square(field, load(field, a), w, negated),
                    square(field, load(field, b), w, negated),
                ];
                store(weighted_sum(field, squares, weights[0]), a);
                store(weighted_sum(field, squares, weights[1]), b);
            }
        }
    }
}

/// The two layers between the blocks of a tile and their remainders.
#[inline(always)]
pub fn tile_layers<S: Isa>(
    field: Field<S>,
    direction: Direction,
    tile: &mut Tile,
    roots: [S::Vector; 3],
) {
    let mut c = [field.isa.splat(0.0); LANES];
    for (vector, block) in c.iter_mut().zip(&*tile) {
        *vector = field.isa.load(&block.0);
    }
    if direction == Direction::Forward {
        c = Vector::transpose(c);
    }
    [c[0], c[2], c[4], c[6]] = field.radix4(direction, [c[0], c[2], c[4], c[6]], roots);
    [c[1], c[3], c[5], c[7]] = field.radix4(direction, [c[1], c[3], c[5], c[7]], roots);
    if direction == Direction::Inverse {
        c = Vector::transpose(c);
    }
    for (vector, block) in c.iter().zip(tile) {
        vector.store(&mut block.0);
    }
}

#[inline(always)]
fn load<S: Isa>(field: Field<S>, from: &[Lanes]) -> Linear<S> {
    [field.isa.load(&from[0].0), field.isa.load(&from[1].0)]
}

#[inline(always)]
fn store<V: Vector>([constant, cross]: [V; 2], to: &mut [Lanes]) {
    constant.store(&mut to[0].0);
    cross.store(&mut to[1].0);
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
    [constant_term(field, a, a, w, negated), field.mul(a[1], a[0])]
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
