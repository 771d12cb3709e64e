//! From digits in base 10^9 to ASCII.

use super::decimal::PLACES;
use crate::runtime::{Job, Result, faults};
use crate::tuning::{REPACKING_CHUNK, REPACKING_WORK};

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
            faults::strike("text", groups.as_flattened_mut());
        },
    )
}

fn nine_places(digit: u32) -> [u8; PLACES] {
    // A faulty digit must give wrong text, which the check then finds, and not a panic.
    static TRIPLES: [[u8; 3]; 1024] = {
        let (mut triples, mut i) = ([*b"???"; 1024], 0);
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
        *places = TRIPLES[triple as usize % 1024];
    }
    text
}
