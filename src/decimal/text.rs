//! From digits in base 10^9 to ASCII.

use crate::natural::{Decimal, Radix};
use crate::runtime::{Job, Result, faults};
use crate::tuning::{REPACKING_CHUNK, REPACKING_WORK};

const PLACES: usize = Decimal::PLACES;

/// The length of the text of a number whose top digit is not zero.
pub fn len(digits: &[u32]) -> usize {
    digits
        .split_last()
        .map_or(1, |(top, rest)| PLACES * rest.len() + PLACES.min(top.ilog10() as usize + 1))
}

/// Fills `out`, which is [`len`] long, with ASCII.
pub fn write(digits: &[u32], out: &mut [u8], job: &Job) -> Result<()> {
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
            faults::inject("text", groups.as_flattened_mut());
        },
    )
}

#[inline(always)]
fn nine_places(digit: u32) -> [u8; PLACES] {
    // A faulty digit must give wrong text, which the check then finds, and not a panic.
    static TRIPLES: [u32; 1024] = {
        let (mut triples, mut i) = ([0; _], 0);
        while i < 1000 {
            triples[i as usize] = 0x30_3030 | (i / 100) | (i / 10 % 10) << 8 | (i % 10) << 16;
            i += 1;
        }
        triples
    };
    let triple = |value: u32| u64::from(TRIPLES[value as usize % 1024]);
    let (millions, thousands) = (digit / 1_000_000, digit / 1000);
    let (middle, low) = (triple(thousands - 1000 * millions), triple(digit - 1000 * thousands));
    let mut text = [(low >> 16) as u8; PLACES];
    text[..8].copy_from_slice(&(triple(millions) | middle << 24 | low << 48).to_le_bytes());
    text
}
