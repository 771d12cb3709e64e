//! From a Fibonacci number back to its index.

use super::definition::{FIBONACCI, MAX_INDEX};
use super::{modular, table, terms};
use crate::natural::{Int, SignedDigits};
use crate::ring::Integers;
use crate::runtime::Result;

/// The n nearest to 0 with F(n) = x, and the positive one on a tie.
#[inline]
pub fn index_of(integers: Integers, x: SignedDigits) -> Result<Option<i64>> {
    let signed = |size: u64| {
        [size as i64, -(size as i64)]
            .into_iter()
            .find(|&n| FIBONACCI.is_negative_at_word(n) == x.negative)
    };
    if let Some(mut sizes) = table::indices_of(x.digits) {
        return Ok(sizes.find_map(signed));
    }
    // φ^(n - 2) ≤ F(n) ≤ φ^(n - 1), and this is 1 / log₂ φ to within 10^-15.
    let index_at = |bits: u64| (u128::from(bits) * 1_440_420_090_412_556 / 10u128.pow(15)) as u64;
    let (first, checksum) = (index_at(x.bits() - 1), integers.checksum(x.digits)?);
    let [mut term, mut next] = modular::checksums(FIBONACCI, first)?;
    for size in first..=(index_at(x.bits()) + 3).min(MAX_INDEX) {
        if let Some(n) = signed(size).filter(|_| term == checksum) {
            let candidate = terms::terms::<1>(integers, FIBONACCI, &Int::new(n.into()), None)?;
            if *candidate.get(0).0.to_digits(integers)? == *x.digits {
                return Ok(Some(n));
            }
        }
        (term, next) = (next, term.plus(next));
    }
    Ok(None)
}
