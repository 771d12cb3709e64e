//! Terms at small indices, which are over before threads, Ctrl-C or a transform could matter.

use super::definition::{FIBONACCI, Sequence};
use super::{exact, table};
use crate::tuning::DIRECT_INDICES;

/// Shows `reader` the sign and the limbs of X(n), and of X(n - 1) too if `K` is two, if n is small.
#[inline(always)]
pub fn terms<T, const K: usize>(
    sequence: Sequence,
    n: i64,
    reader: impl Fn(bool, &[u64]) -> T,
) -> Option<[T; K]> {
    let indices: [i64; K] = std::array::from_fn(|i| n.wrapping_sub(i as i64));
    let show = |i: usize, limbs: &[u64]| reader(sequence.is_negative_at_word(indices[i]), limbs);
    let size = |i: usize| indices[i].unsigned_abs();
    let strides_to = table::SHORT_LEN / if K == 1 && sequence == FIBONACCI { 1 } else { 2 };
    match size(0).max(size(K - 1)) {
        ..table::WORD_LEN => {
            Some(std::array::from_fn(|i| show(i, &[table::word(sequence, size(i))])))
        }
        most if most < strides_to => Some(std::array::from_fn(|i| {
            table::short_term(sequence, size(i), |limbs| show(i, limbs))
        })),
        most if most < DIRECT_INDICES => exact::short_terms(sequence, n, show),
        _ => None,
    }
}
