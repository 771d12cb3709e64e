//! Powers in the golden ring, whose elements are aφ + b with φ² = φ + 1.

use rug::Integer;

use super::power::{Bits, square_and_multiply};
use crate::natural::mpz::bits;
use crate::ring::{Integers, Ring};
use crate::runtime::Result;

/// (cφ + d)^|n|
pub fn power(integers: Integers, [c, d]: [&Integer; 2], n: &Integer) -> Result<[Integer; 2]> {
    let square = |[a, b]: [Integer; 2], left: usize| {
        integers.job.step(left)?;
        // An element or its conjugate is at least half its larger coefficient, and that one decides
        // the size of the power.
        let size = bits(&a).max(bits(&b));
        if size > 64 && left > 3 {
            Integers::foresee((size - 2) as f64 * (left as f64).exp2())?;
        }
        let (sum, b2) = (integers.add(&a, &b)?, integers.mul(&b, &b)?);
        Ok([
            integers.sub(&integers.mul(&sum, &sum)?, &b2)?,
            integers.add(&integers.mul(&a, &a)?, &b2)?,
        ])
    };
    let times_base = |[a, b]: [Integer; 2]| {
        let (bd, whole) =
            (integers.mul(&b, d)?, integers.mul(&integers.add(&a, &b)?, &integers.add(c, d)?)?);
        Ok([integers.sub(&whole, &bd)?, integers.add(&integers.mul(&a, c)?, &bd)?])
    };
    square_and_multiply(
        [integers.small(0)?, integers.small(1)?],
        Bits::all(n.as_limbs()),
        square,
        times_base,
    )
}
