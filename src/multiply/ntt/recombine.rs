//! From residues to digits: the Chinese remainder theorem and the carries, eight coefficients at a
//! time and still in doubles.
//!
//! 1. Garner's algorithm writes a coefficient as v₀ + v₁p₀ + v₂p₀p₁ (+ v₃p₀p₁p₂), with each v below
//!    0.75p in size. Within ±0.49 M the true last v is below p/2 by a wide margin, so it is the
//!    residue that a reduction gives.
//! 2. Each v, times each digit of its weight, is split into a digit and a carry below 2^49. They
//!    add up, in columns, to less than 2^52: exactly.
//! 3. Two rounds of carrying leave digits from -1 to BASE. A digit depends only on the last four
//!    coefficients, so threads can start anywhere. The rare digit out of range is left for a
//!    serial pass.

use super::field::Field;
use super::field::bounds::{INVERSE, REDUCED, product};
use super::plan::{MAX_LEN, Plan};
use super::primes::{MAX_PRIMES, PRIMES, balanced, inverse_mod, mul_mod};
use crate::natural::Radix;
use crate::simd::{Isa, LANES, Lanes, Vector, vectorized};

/// The digits in one vector of coefficients.
pub const VECTOR_DIGITS: usize = 2 * LANES;

/// The digits in the largest weight.
const WEIGHT_DIGITS: usize = 5;

/// Writes the digits of `constant` plus the number in `planes`, from digit `start` on, which is a
/// multiple of [`VECTOR_DIGITS`]. Returns the place in `out` of the first digit out of range.
pub fn write_digits<S: Isa, R: Radix>(
    isa: S,
    plan: Plan,
    planes: &[Lanes],
    constant: i32,
    start: usize,
    out: &mut [u32],
) -> Option<usize> {
    let first = start / VECTOR_DIGITS;
    match plan.primes {
        3 => vectorized!(isa, write_with::<S, R, 3>(isa, plan, planes, constant, first, out)),
        _ => vectorized!(
            isa,
            write_with::<S, R, MAX_PRIMES>(isa, plan, planes, constant, first, out)
        ),
    }
    let largest = vectorized!(isa, out.iter().fold(0, |largest, &digit| digit.max(largest)));
    if largest < R::BASE { None } else { out.iter().position(|&digit| digit >= R::BASE) }
}

/// Brings digits from -1 to BASE into range. What is carried out of the last is dropped.
pub fn settle_carries<R: Radix>(digits: &mut [u32]) {
    let mut carry = 0;
    for digit in digits {
        let sum = *digit as i32 + carry;
        carry = i32::from(sum >= R::BASE as i32) - i32::from(sum < 0);
        *digit = (sum - carry * R::BASE as i32) as u32;
    }
}

#[inline(always)]
fn write_with<S: Isa, R: Radix, const P: usize>(
    isa: S,
    plan: Plan,
    planes: &[Lanes],
    constant: i32,
    first: usize,
    out: &mut [u32],
) {
    const BATCH: usize = 16;
    let scales = &UNSCALE[plan.layers() as usize];
    let (row_shift, row_stride, plane_len) =
        (plan.row_len.ilog2(), plan.row_stride(), plan.plane_len());
    let mut carries = Carries([isa.splat(0.0); 6]);
    if first == 0 {
        carries.0[0] = isa.splat(constant.into());
    }
    // Starting one vector early reproduces the carries that reach the first.
    let end = first + out.len().div_ceil(VECTOR_DIGITS);
    let mut batch = [[isa.splat(0.0); P]; BATCH];
    for start in (first.saturating_sub(1)..end).step_by(BATCH) {
        let indices = start..end.min(start + BATCH);
        // Two loops with short chains overlap better than one with a long chain.
        for (i, v) in indices.clone().zip(&mut batch) {
            let place = (i >> row_shift) * row_stride + (i & (plan.row_len - 1));
            for (prime, v) in v.iter_mut().enumerate() {
                *v = isa.load(&planes[prime * plane_len + place].0);
            }
            *v = mixed_radix(isa, *v, scales);
        }
        for (i, v) in indices.zip(&batch) {
            let digits = carries.next::<S, R>(isa, columns::<S, R, P>(isa, *v));
            let Some(place) = i.checked_sub(first) else { continue };
            let rest = &mut out[place * VECTOR_DIGITS..];
            if let Some(whole) = rest.first_chunk_mut() {
                Vector::store_digits(digits, whole);
            } else {
                let mut whole = [0; VECTOR_DIGITS];
                Vector::store_digits(digits, &mut whole);
                rest.copy_from_slice(&whole[..rest.len()]);
            }
        }
    }
}

/// Garner's algorithm: vᵢ = (rᵢ - v₀ - v₁p₀ - …) / (p₀ … pᵢ₋₁) modulo pᵢ.
#[inline(always)]
fn mixed_radix<S: Isa, const P: usize>(
    isa: S,
    residues: [S::Vector; P],
    scales: &[f64; MAX_PRIMES],
) -> [S::Vector; P] {
    const { assert!(product(INVERSE, REDUCED) < 0.75) };
    let mut v = residues;
    for i in 0..P {
        let field = Field::new(isa, i);
        let mut sum = field.mul(v[i], isa.splat(scales[i]));
        for (&earlier, &factor) in v[..i].iter().zip(&GARNER[i]) {
            sum = sum - field.mul(earlier, isa.splat(factor));
        }
        v[i] = if i == 0 { sum } else { field.reduce(sum) };
    }
    v
}

/// The coefficient as a sum of columns, each worth BASE times the last.
#[inline(always)]
fn columns<S: Isa, R: Radix, const P: usize>(
    isa: S,
    v: [S::Vector; P],
) -> [S::Vector; WEIGHT_DIGITS + 1] {
    // Unlike +0, -0 is the identity of addition, so the compiler drops it.
    let mut columns = [isa.splat(-0.0); WEIGHT_DIGITS + 1];
    // Unrolled, so that the digits 0 and 1 of the weights cost nothing.
    macro_rules! add_products {
        ($($i:literal: $($place:literal)*;)*) => {$($(
            match const { weight_digit(R::BASE, $i, $place) } {
                _ if $i >= P => {}
                0 => {}
                1 => columns[$place] = columns[$place] + v[$i % P],
                digit => {
                    let [low, high] = split_product::<S, R>(isa, v[$i % P], digit.into(), columns[$place]);
                    columns[$place] = low;
                    columns[$place + 1] = columns[$place + 1] + high;
                }
            }
        )*)*};
    }
    add_products!(0: 0; 1: 0 1; 2: 0 1 2 3; 3: 0 1 2 3 4;);
    columns
}

/// Splits `v · digit` as `low + high · BASE`, with `low` below BASE in size, and adds `sum` to `low`.
#[inline(always)]
fn split_product<S: Isa, R: Radix>(
    isa: S,
    v: S::Vector,
    digit: f64,
    sum: S::Vector,
) -> [S::Vector; 2] {
    let base = isa.splat(R::BASE.into());
    let ratio = isa.splat(digit / f64::from(R::BASE));
    let high = v.mul_round(ratio);
    if R::BASE.is_power_of_two() {
        // The ratio is exact, and so is the 30-bit fraction that it leaves.
        [v.mul_sub(ratio, high).mul_add(base, sum), high]
    } else {
        let rounded = high * base;
        [v.mul_sub(isa.splat(digit), rounded) - high.mul_sub(base, rounded) + sum, high]
    }
}

/// What the last vector passes on to the next, in the last lane of each.
struct Carries<V>([V; 6]);

impl<V: Vector> Carries<V> {
    /// The even and odd digits of the next eight coefficients.
    #[inline(always)]
    fn next<S: Isa<Vector = V>, R: Radix>(&mut self, isa: S, c: [V; WEIGHT_DIGITS + 1]) -> [V; 2] {
        let (c2, c3) = (c[2] + self.pass_on(2, c[4]), c[3] + self.pass_on(3, c[5]));
        let (mut even, mut odd) = (c[0] + self.pass_on(0, c2), c[1] + self.pass_on(1, c3));
        let (base, reciprocal) = (isa.splat(R::BASE.into()), isa.splat(1.0 / f64::from(R::BASE)));
        for round in 0..2 {
            let (from_even, from_odd) = ((even * reciprocal).floor(), (odd * reciprocal).floor());
            even = from_even.neg_mul_add(base, even) + self.pass_on(4 + round, from_odd);
            odd = from_odd.neg_mul_add(base, odd) + from_even;
        }
        [even, odd]
    }

    /// Moves each lane of `value` to the next coefficient.
    #[inline(always)]
    fn pass_on(&mut self, which: usize, value: V) -> V {
        value.shift_in(std::mem::replace(&mut self.0[which], value))
    }
}

/// Digit `place` of the weight of vᵢ, which is p₀ … pᵢ₋₁.
const fn weight_digit(base: u32, i: usize, place: usize) -> u32 {
    let (mut digits, mut prime) = ([0; WEIGHT_DIGITS], 0);
    digits[0] = 1;
    while prime < i {
        let (mut carry, mut k) = (0, 0);
        while k < WEIGHT_DIGITS {
            carry += digits[k] as u128 * PRIMES[prime] as u128;
            (digits[k], carry) = ((carry % base as u128) as u32, carry / base as u128);
            k += 1;
        }
        assert!(carry == 0);
        prime += 1;
    }
    digits[place]
}

/// 1 / (p_from … pᵢ₋₁) modulo pᵢ.
const fn inverse_of_primes(from: usize, i: usize) -> u64 {
    if from >= i {
        1
    } else {
        mul_mod(inverse_mod(PRIMES[from], PRIMES[i]), inverse_of_primes(from + 1, i), PRIMES[i])
    }
}

/// `GARNER[i][k]` is the factor of v_k in vᵢ.
const GARNER: [[f64; MAX_PRIMES]; MAX_PRIMES] = {
    let (mut table, mut entry) = ([[0.0; MAX_PRIMES]; MAX_PRIMES], 0);
    while entry < MAX_PRIMES * MAX_PRIMES {
        let (i, k) = (entry / MAX_PRIMES, entry % MAX_PRIMES);
        table[i][k] = balanced(inverse_of_primes(k, i), PRIMES[i]);
        entry += 1;
    }
    table
};

/// `UNSCALE[layers][i]` is the factor of rᵢ in vᵢ. It also undoes the doubling in each layer.
static UNSCALE: [[f64; MAX_PRIMES]; MAX_LEN.ilog2() as usize] = {
    let (mut table, mut entry) = ([[0.0; MAX_PRIMES]; _], 0);
    while entry < MAX_PRIMES * MAX_LEN.ilog2() as usize {
        let (layers, i) = (entry / MAX_PRIMES, entry % MAX_PRIMES);
        let p = PRIMES[i];
        table[layers][i] =
            balanced(mul_mod(inverse_mod(1 << layers, p), inverse_of_primes(0, i), p), p);
        entry += 1;
    }
    table
};
