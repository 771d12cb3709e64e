//! From decimal text to an integer, by halves.

use rug::Integer;

use crate::natural::{mpn, mpz};
use crate::ring::{Integers, Ring};
use crate::runtime::{Result, admit, vec_with_capacity};
use crate::simd::ascii::sixteens;
use crate::tuning::{LONE_PARSE_PLACES, PARSED_LEAF_PLACES, transform_product_work};

/// The number with these places, which are ASCII digits. Only the result can be checked.
pub fn from_text(integers: Integers, places: &[u8]) -> Result<Integer> {
    // The last product, its operands and their digits, and the powers below them.
    admit(5 * places.len() as u64)?;
    let levels = places.len().div_ceil(PARSED_LEAF_PLACES).next_power_of_two().ilog2() as usize;
    let leaf = places.len().div_ceil(1 << levels);
    // 10^k is 5^k shifted, and the shorter factor makes a shorter product.
    let mut fives: Vec<Integer> = vec_with_capacity(levels)?;
    integers.job.check_only_results();
    for _ in 0..levels {
        fives.push(match fives.last() {
            Some(root) => integers.mul(root, root)?,
            None => mpz::shifted_right(&integers.power_of_ten(leaf as u64)?, leaf as u64)?,
        });
    }
    join(integers, places, leaf, &fives)
}

/// `fives[i]` is 5 to the power of `leaf · 2^i`.
fn join(integers: Integers, places: &[u8], leaf: usize, fives: &[Integer]) -> Result<Integer> {
    let Some((five, lower)) = fives.split_last() else { return by_words(integers, places) };
    let low_len = leaf << lower.len();
    let (high_places, low_places) = places.split_at(places.len().saturating_sub(low_len));
    let (mut high, mut low) = (Integer::new(), Integer::new());
    let apart = integers.job.threads() > 1 && LONE_PARSE_PLACES.contains(&low_len);
    let (work, backend) = (transform_product_work(low_len), integers.backend);
    integers.job.for_both(
        apart,
        [(high_places, &mut high), (low_places, &mut low)],
        work,
        |(places, value), job| {
            job.check_only_results();
            join(Integers { backend, job }, places, leaf, lower).map(|half| **value = half)
        },
    )?;
    integers.add_multiple(mpz::shifted_left(&integers.mul(&high, five)?, low_len as u64)?, 1, &low)
}

fn by_words(integers: Integers, places: &[u8]) -> Result<Integer> {
    integers.job.spend((places.len() + places.len().pow(2) / 1000) as u64)?;
    let (head, groups) = places.as_rchunks::<32>();
    let mut first = [b'0'; 32];
    first[32 - head.len()..].copy_from_slice(head);
    let fill = |limbs: &mut [u64]| {
        let mut len = 0;
        limbs.fill(0);
        for word in [&first].into_iter().chain(groups).flat_map(sixteens) {
            limbs[len] = mpn::scale_and_add(&mut limbs[..len], 10u64.pow(16), word);
            len += usize::from(limbs[len] != 0);
        }
        Ok(())
    };
    // SAFETY: `fill` starts by writing every limb.
    unsafe { mpz::from_limbs(false, places.len() / 19 + 2, fill) }
}
