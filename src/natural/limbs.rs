//! What needs no GMP: the size of a number, and small changes to it.

/// The longest number that GMP may be given. It counts limbs in 31 bits; and where a C `long` has
/// 32 bits, as on Windows, its largest products count bits in 31.
pub const MAX_BITS: u64 =
    if size_of::<std::ffi::c_long>() == 8 { 120_000_000_000 } else { 2_000_000_000 };

/// `x` without the zeros at its most significant end.
#[inline]
pub fn trimmed<T: Default + PartialEq>(x: &[T]) -> &[T] {
    &x[..x.iter().rposition(|part| *part != T::default()).map_or(0, |top| top + 1)]
}

#[inline]
pub fn bit_length(limbs: &[u64]) -> u64 {
    let limbs = trimmed(limbs);
    limbs.last().map_or(0, |top| 64 * limbs.len() as u64 - u64::from(top.leading_zeros()))
}

/// The zero bits at the end of a number that is not zero.
#[inline]
pub fn trailing_zeros(limbs: &[u64]) -> u64 {
    let zeros = limbs.iter().take_while(|&&limb| limb == 0).count();
    64 * zeros as u64 + u64::from(limbs[zeros].trailing_zeros())
}

/// The inverse of an odd number, modulo 2^64.
#[inline]
pub fn word_inverse(odd: u64) -> u64 {
    // Right to 5 bits; each of Newton's steps doubles that.
    (0..4).fold(odd.wrapping_mul(3) ^ 2, |x, _| {
        x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)))
    })
}

/// The greatest common divisor of x and an odd number.
pub fn word_gcd(mut x: u64, mut odd: u64) -> u64 {
    while x != 0 {
        x >>= x.trailing_zeros();
        (x, odd) = (x.abs_diff(odd), x.min(odd));
    }
    odd
}

/// Adds `constant`, modulo the size of `x`.
#[inline]
pub fn add_constant(x: &mut [u64], constant: i32) {
    let mut carry = i128::from(constant);
    for limb in x {
        if carry == 0 {
            break;
        }
        carry += i128::from(*limb);
        (*limb, carry) = (carry as u64, carry >> 64);
    }
}
