//! The middle of a convolution: the last forward layers, the products, and the first inverse
//! layers, each on a tile: a line for each lane.
//!
//! A transposition gives each lane a block of eight coefficients. Two layers split it into four
//! remainders modulo x² ± w, and these are multiplied as they are: a last layer would cost as many
//! products and twice the roots.

use super::field::bounds::{EXACT, FORWARD, INVERSE, product, twiddled};
use super::field::{Direction, Field};
use crate::multiply::step::{MAX_TOTAL_WEIGHT, Operation};
use crate::simd::{Isa, LINE, Line, Vector};

/// a₀ + a₁x modulo x² - w.
type Linear<S> = [<S as Isa>::Vector; 2];

/// Applies `operation`, but for its constants, to the remainders modulo x² - w, or x² + w if
/// `negated`. A square ignores `b`.
#[inline(always)]
pub fn apply<S: Isa>(
    operation: Operation,
    field: Field<S>,
    [a, b]: [&mut [S::Vector]; 2],
    (w, negated): (S::Vector, bool),
) {
    let x = [a[0], a[1]];
    match operation {
        Operation::Square(_) => store(doubled_cross_term(square(field, x, w, negated)), a),
        Operation::Product(_) => store(multiply(field, x, [b[0], b[1]], w, negated), a),
        Operation::SquareSums(sums) => {
            let squares = [square(field, x, w, negated), square(field, [b[0], b[1]], w, negated)];
            store(weighted_sum(field, squares, sums[0].weights), a);
            store(weighted_sum(field, squares, sums[1].weights), b);
        }
    }
}

/// The two layers between the blocks of a tile and their remainders.
#[inline(always)]
pub fn tile_layers<S: Isa>(
    field: Field<S>,
    direction: Direction,
    tile: &mut [Line],
    roots: [S::Vector; 3],
) {
    let isa = field.isa;
    let mut c = [isa.splat(0.0); LINE];
    if direction == Direction::Forward {
        for (half, columns) in c.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            for (row, quads) in columns.iter_mut().enumerate() {
                *quads = isa.load_quads(&Line::doubles(tile)[LINE * row + 4 * half..], 4 * LINE);
            }
            *columns = Vector::transpose_quads(*columns);
        }
    } else {
        c.copy_from_slice(isa.vectors(tile));
    }
    [c[0], c[2], c[4], c[6]] = field.radix4(direction, [c[0], c[2], c[4], c[6]], roots);
    [c[1], c[3], c[5], c[7]] = field.radix4(direction, [c[1], c[3], c[5], c[7]], roots);
    if direction == Direction::Forward {
        return isa.vectors(tile).copy_from_slice(&c);
    }
    for (half, &columns) in c.as_chunks().0.iter().enumerate() {
        for (row, quads) in Vector::transpose_quads(columns).iter().enumerate() {
            quads.store_quads(&mut Line::doubles_mut(tile)[LINE * row + 4 * half..], 4 * LINE);
        }
    }
}

#[inline(always)]
fn store<V: Vector>(value: [V; 2], to: &mut [V]) {
    [to[0], to[1]] = value;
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
