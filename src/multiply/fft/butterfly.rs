//! One or two layers of the transform, in registers.
//!
//! A node of the tree holds a polynomial modulo x^4m - u⁴. One layer takes it to its remainders
//! modulo x^2m ∓ u², and two layers to those modulo x^m - u, x^m + u, x^m - iu and x^m + iu. The
//! inverse undoes that, and doubles the result for each layer.

use super::complex::Complex;
use crate::simd::Vector;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Forward,
    /// Forward, from values whose imaginary parts are zero.
    FromReal,
    Inverse,
}

/// u, u² and u³.
pub type Powers<V> = [Complex<V>; 3];

#[inline(always)]
pub fn radix2<V: Vector>(
    direction: Direction,
    [a, b]: [Complex<V>; 2],
    [_, u2, _]: Powers<V>,
) -> [Complex<V>; 2] {
    if direction == Direction::Inverse {
        return [a + b, (a - b).mul_conjugate(u2)];
    }
    let b = twiddled(direction, b, u2);
    [a + b, a - b]
}

#[inline(always)]
pub fn radix4<V: Vector>(
    direction: Direction,
    [a, b, c, d]: [Complex<V>; 4],
    [u, u2, u3]: Powers<V>,
) -> [Complex<V>; 4] {
    if direction == Direction::Inverse {
        let (left, left_odd, right, right_odd) = (a + b, a - b, c + d, c - d);
        return [
            left + right,
            left_odd.sub_turned(right_odd).mul_conjugate(u),
            (left - right).mul_conjugate(u2),
            left_odd.add_turned(right_odd).mul_conjugate(u3),
        ];
    }
    let (b, d) = (twiddled(direction, b, u), twiddled(direction, d, u3));
    let (left_odd, right_odd) = (b + d, b - d);
    let c = twiddled(direction, c, u2);
    let (left, right) = (a + c, a - c);
    [left + left_odd, left - left_odd, right.add_turned(right_odd), right.sub_turned(right_odd)]
}

#[inline(always)]
fn twiddled<V: Vector>(direction: Direction, z: Complex<V>, root: Complex<V>) -> Complex<V> {
    if direction == Direction::FromReal { root.scaled(z.re) } else { z * root }
}
