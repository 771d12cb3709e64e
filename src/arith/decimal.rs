//! From binary to digits in base 10^9, and from those to text.

use rug::Integer;

use super::gmp::{decimal_places, places_for};
use super::integer::{self, bit_length};
use super::ntt::Residues;
use super::{Backend, Decimal, Integers, Kernel, Magnitude, Numbers, Radix, trimmed};
use crate::runtime::{Buffer, Job, Result, admit, vec_with_capacity};
use crate::tuning::{
    DECIMAL_LEAF_DIGITS, DIVIDED_LEAF_LIMBS, REPACKING_CHUNK, REPACKING_WORK, gmp_product_work,
};

const PLACES: usize = 9;

/// The decimal digits of the number with these 30-bit digits.
pub fn from_binary(integers: Integers, digits: &[u32]) -> Result<Buffer<u32>> {
    // The last product: its residues and scratch, its operands, and the powers below them.
    admit(28 * digits.len() as u64)?;
    match integers.backend {
        Backend::Transform(kernel) if digits.len() > 4 * DECIMAL_LEAF_DIGITS => {
            by_products(kernel, digits, integers.job)
        }
        _ => with_gmp(digits, integers.job),
    }
}

fn with_gmp(digits: &[u32], job: &Job) -> Result<Buffer<u32>> {
    Magnitude::<Decimal>::Limbs(integer::from_digits(false, digits, job)?.as_limbs()).to_digits(job)
}

/// Splits in binary, which is free, and joins with decimal products: there is no division.
fn by_products(kernel: Kernel, digits: &[u32], job: &Job) -> Result<Buffer<u32>> {
    let levels = digits.len().div_ceil(DECIMAL_LEAF_DIGITS).next_power_of_two().ilog2() as usize;
    let leaf = digits.len().div_ceil(1 << levels);
    // `powers[i]` is the weight of binary digit `leaf · 2^i`.
    let mut powers = vec_with_capacity(levels)?;
    let mut first = [0; DECIMAL_LEAF_DIGITS + 1];
    first[leaf] = 1;
    powers.push(with_gmp(&first[..=leaf], job)?);
    for i in 1..levels {
        powers.push(multiply_add(kernel, [&powers[i - 1]; 2], &[], job)?);
    }
    join(kernel, digits, leaf, &powers, job)
}

fn join(
    kernel: Kernel,
    digits: &[u32],
    leaf: usize,
    powers: &[Buffer<u32>],
    job: &Job,
) -> Result<Buffer<u32>> {
    let Some((power, lower)) = powers.split_last() else { return with_gmp(digits, job) };
    let (low, high) = digits.split_at(digits.len().min(leaf << lower.len()));
    let [low, high] = [join(kernel, low, leaf, lower, job)?, join(kernel, high, leaf, lower, job)?];
    if high.is_empty() { Ok(low) } else { multiply_add(kernel, [&high, power], &low, job) }
}

/// `a · b + addend`, where the addend is below b.
fn multiply_add(
    kernel: Kernel,
    factors: [&[u32]; 2],
    addend: &[u32],
    job: &Job,
) -> Result<Buffer<u32>> {
    let product = Residues::<Decimal>::product(kernel, factors, job)?;
    // SAFETY: `write` fills it.
    let mut sum = unsafe { Buffer::unwritten(product.digit_bound())? };
    product.write(&mut sum, job)?;
    let mut carry = 0;
    let add = |digit: &mut u32, more: u32| {
        let total = *digit + more;
        *digit = total.min(total.wrapping_sub(Decimal::BASE));
        u32::from(total >= Decimal::BASE)
    };
    for (sum, addend) in sum.chunks_mut(REPACKING_CHUNK).zip(addend.chunks(REPACKING_CHUNK)) {
        job.spend(2 * REPACKING_WORK)?;
        carry = sum
            .iter_mut()
            .zip(addend)
            .fold(carry, |carry, (digit, &more)| add(digit, more + carry));
    }
    for digit in &mut sum[addend.len()..] {
        if carry == 0 {
            break;
        }
        carry = add(digit, carry);
    }
    sum.truncate(trimmed(&sum).len());
    Ok(sum)
}

/// Fills `out` from `limbs` by GMP's divisions, in steps between which signals are noticed.
pub(super) fn by_division(limbs: &[u64], out: &mut [u32], job: &Job) -> Result<()> {
    if limbs.len() <= DIVIDED_LEAF_LIMBS {
        return in_one_piece(limbs, out, job);
    }
    let integers = Integers { backend: Backend::Gmp, job };
    let levels = limbs.len().div_ceil(DIVIDED_LEAF_LIMBS).next_power_of_two().ilog2() as usize;
    let leaf = Decimal::digits_for(bit_length(limbs)).div_ceil(1 << levels);
    // `powers[i]` is the weight of decimal digit `leaf · 2^i`.
    let mut powers = vec_with_capacity(levels)?;
    powers.push(integers.power_of_ten((PLACES * leaf) as u64)?);
    for i in 1..levels {
        powers.push(integers.mul(&powers[i - 1], &powers[i - 1])?);
    }
    split(integers, &integer::view(false, limbs), leaf, &powers, out)
}

fn split(
    integers: Integers,
    x: &Integer,
    leaf: usize,
    powers: &[Integer],
    out: &mut [u32],
) -> Result<()> {
    let Some((power, lower)) = powers.split_last() else {
        return in_one_piece(x.as_limbs(), out, integers.job);
    };
    let [high, low] = integers.div_rem(x, power)?;
    let (low_out, high_out) = out.split_at_mut(out.len().min(leaf << lower.len()));
    split(integers, &low, leaf, lower, low_out)?;
    split(integers, &high, leaf, lower, high_out)
}

fn in_one_piece(limbs: &[u64], out: &mut [u32], job: &Job) -> Result<()> {
    job.spend(3 * gmp_product_work(limbs.len(), limbs.len()))?;
    // SAFETY: the first is filled at once, and of the second only what GMP wrote is read.
    let (mut copy, mut room) =
        unsafe { (Buffer::unwritten(limbs.len())?, Buffer::unwritten(places_for(limbs.len()))?) };
    copy.copy_from_slice(limbs);
    let mut groups = decimal_places(&mut copy, &mut room)?.rchunks(PLACES);
    let value = |places: &[u8]| places.iter().fold(0, |high, &place| 10 * high + u32::from(place));
    out.fill_with(|| groups.next().map_or(0, value));
    Ok(())
}

/// The length of the text of a number whose top digit is not zero.
pub fn text_len(digits: &[u32]) -> usize {
    digits.split_last().map_or(1, |(top, rest)| PLACES * rest.len() + top.ilog10() as usize + 1)
}

/// Fills `out`, which is [`text_len`] long, with ASCII.
pub fn write_text(digits: &[u32], out: &mut [u8], job: &Job) -> Result<()> {
    let (&top, rest) = digits.split_last().unwrap_or((&0, &[]));
    let (head, groups) = out.split_at_mut(out.len() - PLACES * rest.len());
    head.copy_from_slice(&nine_places(top)[PLACES - head.len()..]);
    job.for_each_chunk(
        groups.as_chunks_mut().0,
        REPACKING_CHUNK / 4,
        REPACKING_WORK,
        |start, groups| {
            for (group, &digit) in groups.iter_mut().zip(rest[..rest.len() - start].iter().rev()) {
                *group = nine_places(digit);
            }
        },
    )
}

fn nine_places(digit: u32) -> [u8; PLACES] {
    static TRIPLES: [[u8; 3]; 1000] = {
        let (mut triples, mut i) = ([*b"000"; 1000], 0);
        while i < 1000 {
            triples[i] =
                [b'0' + (i / 100) as u8, b'0' + (i / 10 % 10) as u8, b'0' + (i % 10) as u8];
            i += 1;
        }
        triples
    };
    let mut text = [0; PLACES];
    for (places, triple) in text.as_chunks_mut().0.iter_mut().zip([
        digit / 1_000_000,
        digit / 1000 % 1000,
        digit % 1000,
    ]) {
        *places = TRIPLES[triple as usize];
    }
    text
}
