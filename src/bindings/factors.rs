//! The steps of factoring, from the crate num-prime. Python puts them together.

use num_bigint::BigUint;
use num_prime::{PrimalityTestConfig, factor, nt_funcs};
use pyo3::prelude::*;

/// Return the prime factors of a positive n, each with its exponent.
#[pyfunction]
pub fn word_factors(n: std::num::NonZero<u64>) -> Vec<(u64, usize)> {
    nt_funcs::factorize64(n.get()).into_iter().collect()
}

/// Return whether n, in bytes from the lowest, passes the Baillie–PSW test.
#[pyfunction]
pub fn is_probable_prime(py: Python, n: &[u8]) -> bool {
    py.detach(|| {
        nt_funcs::is_prime(&BigUint::from_bytes_le(n), Some(PrimalityTestConfig::bpsw())).probably()
    })
}

/// Return a proper divisor of n, both in bytes from the lowest, if Pollard's rho soon finds one.
#[pyfunction]
pub fn find_divisor(py: Python, n: &[u8], seed: u32, steps: usize) -> Option<Vec<u8>> {
    let n = BigUint::from_bytes_le(n).max(2u8.into());
    py.detach(|| {
        factor::pollard_rho(&n, 2u8.into(), seed.into(), steps)
            .0
            .map(|divisor| divisor.to_bytes_le())
    })
}
