//! The period of the Fibonacci numbers modulo m.

use rug::Integer;

use crate::fibonacci::{self, FIBONACCI};
use crate::natural::{Int, mpz, trailing_zeros};
use crate::ring::{Integers, Modulus, Ring, factorize};
use crate::runtime::{Error, Result};

/// The least k > 0 with F(n + k) = F(n) modulo m, for every n.
pub fn pisano_period(integers: Integers, m: &Integer) -> Result<Integer> {
    if !m.is_positive() {
        return Err(Error::Invalid("m must be positive"));
    } else if mpz::bits(m) > 1_000_000 {
        return Err(Error::BeyondLimit("m must have at most 1,000,000 bits"));
    }
    let is_period = |k: &Integer, modulus: &Integer| {
        let modulus = Modulus::new(Int::copy_of(modulus)?)?;
        Ok(fibonacci::residues::<2>(integers, FIBONACCI, k, &modulus)? == [0, 1])
    };
    factorize(integers, m)?.iter().try_fold(integers.small(1)?, |so_far, (prime, &exponent)| {
        integers.lcm(&so_far, &of_prime_power(integers, prime, exponent, is_period)?)
    })
}

/// `is_period(k, m)` says whether k is a period modulo m.
pub(super) fn of_prime_power(
    integers: Integers,
    prime: &Integer,
    exponent: u64,
    is_period: impl Fn(&Integer, &Integer) -> Result<bool>,
) -> Result<Integer> {
    // Modulo p the period divides p - 1 if 5 is a square, 2(p + 1) if it is not, and 20 if p is 5.
    let (times, constant) = match prime.mod_u(5) {
        0 => (4, 0),
        1 | 4 => (1, -1),
        _ => (2, 2),
    };
    let mut period = integers.add_multiple(integers.small(constant)?, times, prime)?;
    let odd_part = mpz::shifted_right(&period, trailing_zeros(period.as_limbs()))?;
    for factor in factorize(integers, &odd_part)?.keys().chain([&*Int::new(2).get()]) {
        while let [quotient, rest] = integers.div_rem(&period, factor)?
            && rest.is_zero()
            && is_period(&quotient, prime)?
        {
            period = quotient;
        }
    }
    // Wall: the period stays the same up to some power of the prime, and then grows with each.
    let (power, mut same) =
        (|exponent: u64| integers.pow(prime, &mpz::view(false, &[exponent])), 1);
    while same < exponent && is_period(&period, &power(same + 1)?)? {
        same += 1;
    }
    integers.mul(&period, &power(exponent - same)?)
}
