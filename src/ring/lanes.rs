//! Residues in the lanes of a vector, each modulo a number of its own below 2^44.
//!
//! A value is an integer of size at most 0.51 m + 3. Its product with another is h + l exactly, where h is the
//! rounded product and an FMA gives l. The quotient h/m is below 2^43, and three roundings leave it
//! within 2^-8, so h - qm + l is within 0.51 m: and a double holds each of those sums exactly.

use crate::simd::{Isa, Vector};

pub const MAX_LANE_MODULUS: u64 = 1 << 44;

#[derive(Clone, Copy)]
pub struct LaneModuli<V> {
    moduli: V,
    reciprocals: V,
}

impl<V: Vector> LaneModuli<V> {
    #[inline(always)]
    pub fn new<S: Isa<Vector = V>>(isa: S, moduli: &[f64]) -> Self {
        let mut reciprocals = [0.0; crate::simd::LINE];
        reciprocals
            .iter_mut()
            .zip(&moduli[..S::LANES])
            .for_each(|(to, modulus)| *to = 1.0 / modulus);
        Self { moduli: isa.load(moduli), reciprocals: isa.load(&reciprocals) }
    }

    /// `a · b - small`
    #[inline(always)]
    pub fn mul_sub(self, a: V, b: V, small: V) -> V {
        let high = a * b;
        high.mul_round(self.reciprocals).neg_mul_add(self.moduli, high)
            + (a.mul_sub(b, high) - small)
    }
}
