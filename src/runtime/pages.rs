//! Memory mapped straight from the system, with a few spare blocks kept between calls.
//!
//! `malloc` hands such blocks back and forth, and faulting their pages in again costs as much as
//! computing F(10^6) does. The spares hold only scratch, never a result.

use std::ptr::{self, NonNull};
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::os::{self, page_size, unmap};
use crate::tuning::{MAPPED_BUFFER_BYTES, SPARE_BLOCK_BYTES, spares_of_a_size};

pub const HUGE_PAGE: usize = 2 << 20;
const SIZES: usize = (SPARE_BLOCK_BYTES / MAPPED_BUFFER_BYTES).ilog2() as usize + 1;

/// For each power of two, the blocks of that size. There is no lock for `fork` to leave held.
static SPARES: [[AtomicPtr<u8>; spares_of_a_size(0)]; SIZES] =
    [const { [const { AtomicPtr::new(ptr::null_mut()) }; _] }; _];

pub struct Pages {
    start: NonNull<u8>,
    bytes: usize,
}

impl Pages {
    /// Maps at least `wanted` bytes, with any contents. That is [`MAPPED_BUFFER_BYTES`] or more.
    pub fn new(wanted: usize) -> Option<Self> {
        let bytes = match wanted {
            ..=SPARE_BLOCK_BYTES => wanted.next_power_of_two(),
            _ => wanted.checked_next_multiple_of(page_size())?,
        };
        let spare = spares(bytes).iter().find_map(take);
        Some(Self { start: spare.or_else(|| map(bytes))?, bytes })
    }

    pub fn start(&self) -> *mut u8 {
        self.start.as_ptr()
    }

    /// Gives back all but the first `bytes` of a block that is too large to keep.
    pub fn shrink(&mut self, bytes: usize) {
        let kept = bytes.max(SPARE_BLOCK_BYTES + 1).next_multiple_of(page_size());
        if kept < self.bytes {
            // SAFETY: these whole pages are ours, and the caller has done with them.
            unsafe { os::unmap_tail(self.start().add(kept), self.bytes - kept) };
            self.bytes = kept;
        }
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        let keep = |slot: &AtomicPtr<u8>| {
            slot.load(Relaxed).is_null()
                && slot.compare_exchange(ptr::null_mut(), self.start(), Release, Relaxed).is_ok()
        };
        if !spares(self.bytes).iter().any(keep) {
            // SAFETY: the block is ours.
            unsafe { unmap(self.start(), self.bytes) };
        }
    }
}

fn spares(bytes: usize) -> &'static [AtomicPtr<u8>] {
    match bytes {
        ..=SPARE_BLOCK_BYTES => {
            &SPARES[(bytes / MAPPED_BUFFER_BYTES).ilog2() as usize][..spares_of_a_size(bytes)]
        }
        _ => &[],
    }
}

fn take(slot: &AtomicPtr<u8>) -> Option<NonNull<u8>> {
    NonNull::new(slot.load(Relaxed)).and_then(|_| NonNull::new(slot.swap(ptr::null_mut(), Acquire)))
}

/// Fresh pages. Enough for a huge page start on one.
fn map(bytes: usize) -> Option<NonNull<u8>> {
    let start = os::map(bytes, if bytes < HUGE_PAGE { 0 } else { HUGE_PAGE })?;
    prefer_huge_pages(start.as_ptr(), bytes);
    Some(start)
}

/// Asks for huge pages where they lie wholly inside an array: one fault then does the work of 512.
#[inline]
pub fn prefer_huge_pages<T>(start: *mut T, len: usize) {
    let first = start.addr().next_multiple_of(HUGE_PAGE);
    let bytes = (start.addr() + len * size_of::<T>()).saturating_sub(first) / HUGE_PAGE * HUGE_PAGE;
    if bytes > 0 {
        os::advise_huge_pages(start.with_addr(first).cast(), bytes);
    }
}
