//! From a number to the one index at which it could be a Fibonacci number.

use super::definition::{FIBONACCI, MAX_INDEX};
use super::modular;
use crate::natural::Checksum;
use crate::runtime::Result;

/// The indices n ≥ 0, in order, at which F(n) might have this many bits, and has this checksum.
pub fn candidates(bits: u64, checksum: Checksum) -> Result<impl Iterator<Item = u64>> {
    // φ^(n - 2) ≤ F(n) ≤ φ^(n - 1), and this is 1 / log₂ φ to within 10^-15.
    let golden = |bits: u64| (u128::from(bits) * 1_440_420_090_412_556 / 10u128.pow(15)) as u64;
    let first = golden(bits.saturating_sub(1));
    let [mut term, mut next] = modular::checksums(FIBONACCI, first)?;
    Ok((first..=(golden(bits) + 3).min(MAX_INDEX)).filter(move |_| {
        let is_match = term == checksum;
        (term, next) = (next, term.plus(next));
        is_match
    }))
}
