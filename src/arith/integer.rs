//! Ways to make a `rug::Integer` that cannot abort.
//!
//! GMP aborts if it cannot grow a number. So every result gets all its room beforehand, and outside
//! tests no operator of rug that allocates is used.

use std::ptr::NonNull;

use gmp_mpfr_sys::gmp::{self, mpz_t};
use rug::integer::BorrowInteger;
use rug::{Assign, Integer};

use super::{Binary, MAX_BITS, trimmed};
use crate::runtime::{Error, Job, Result, admit, prefer_huge_pages};

/// The integer that `write` leaves in a zero with room for `limbs`, and two limbs to spare.
#[inline]
pub fn build(limbs: usize, write: impl FnOnce(&mut Integer)) -> Result<Integer> {
    if limbs as u64 > MAX_BITS / 64 {
        return Err(Error::TooLarge);
    }
    let room = limbs + 2;
    admit(8 * room as u64)?;
    // SAFETY: `malloc` has no preconditions.
    let start = unsafe { libc::malloc(8 * room) }.cast::<u64>();
    let d = NonNull::new(start).ok_or(Error::AllocationFailed(8 * room))?;
    prefer_huge_pages(start, room);
    // SAFETY: this is a zero that owns `room` limbs from GMP's allocator, which is `malloc`.
    let mut integer = unsafe { Integer::from_raw(mpz_t { alloc: room as _, size: 0, d }) };
    write(&mut integer);
    debug_assert_eq!(integer.capacity(), 64 * room);
    Ok(integer)
}

/// The integer whose `len` limbs `fill` writes.
///
/// # Safety
/// `fill` must write every limb before reading it, or fail.
pub unsafe fn from_limbs(
    negative: bool,
    len: usize,
    fill: impl FnOnce(&mut [u64]) -> Result<()>,
) -> Result<Integer> {
    let mut integer = build(len, |_| {})?;
    let raw = integer.as_raw_mut();
    // SAFETY: there is room for `len` limbs, and they count only once they are written.
    unsafe {
        fill(std::slice::from_raw_parts_mut((*raw).d.as_ptr(), len))?;
        gmp::mpz_limbs_finish(raw, if negative { -(len as i64) } else { len as i64 });
    }
    Ok(integer)
}

/// The integer with these 30-bit digits.
pub fn from_digits(negative: bool, digits: &[u32], job: &Job) -> Result<Integer> {
    let len = Binary::limbs_for(digits.len());
    // SAFETY: `to_limbs` fills its output.
    unsafe { from_limbs(negative, len, |limbs| Binary::to_limbs(digits, limbs, job)) }
}

/// These limbs as an integer, without a copy.
#[inline]
pub fn view(negative: bool, limbs: &[u64]) -> BorrowInteger<'_> {
    let limbs = trimmed(limbs);
    let len = i32::try_from(limbs.len()).expect("no number is this long");
    // GMP may read the first limb of a zero.
    let d = NonNull::from(limbs.first().map_or(&[0][..], |_| limbs)).cast();
    // SAFETY: the top limb is not zero, and a `BorrowInteger` neither writes nor frees.
    unsafe {
        BorrowInteger::from_raw(mpz_t {
            alloc: len.max(1),
            size: if negative { -len } else { len },
            d,
        })
    }
}

pub fn copy(x: &Integer) -> Result<Integer> {
    build(len(x), |copy| copy.assign(x))
}

pub fn shifted_left(x: &Integer, bits: u64) -> Result<Integer> {
    build(len(x) + bits.div_ceil(64) as usize, |shifted| shifted.assign(x << bits as usize))
}

/// Rounds down.
pub fn shifted_right(x: &Integer, bits: u64) -> Result<Integer> {
    let limbs = len(x).saturating_sub(bits as usize / 64);
    build(limbs, |shifted| shifted.assign(x >> bits as usize))
}

/// In limbs.
#[inline]
pub fn len(x: &Integer) -> usize {
    x.as_limbs().len()
}

/// rug's own count stops at 2^32.
#[inline]
pub fn bits(x: &Integer) -> u64 {
    bit_length(x.as_limbs())
}

#[inline]
pub fn bit_length(limbs: &[u64]) -> u64 {
    let limbs = trimmed(limbs);
    limbs.last().map_or(0, |top| 64 * limbs.len() as u64 - u64::from(top.leading_zeros()))
}
