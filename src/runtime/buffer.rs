//! Memory whose allocation may fail without ending the process.

use std::ops::{Deref, DerefMut};
use std::ptr::{self, NonNull};

use super::{Error, Result};
use crate::tuning::MAPPED_BUFFER_BYTES;

const CACHE_LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;

/// A type that a [`Buffer`] can hold.
///
/// # Safety
/// Every bit pattern is a valid value, and the alignment is at most a cache line.
pub unsafe trait Plain: Copy {}

// SAFETY: true of every integer.
unsafe impl Plain for u8 {}
// SAFETY: as above.
unsafe impl Plain for u32 {}
// SAFETY: as above.
unsafe impl Plain for u64 {}

/// An array that starts on a cache line.
///
/// A small one comes from `malloc`, which hands back warm pages. A large one is mapped, so that it
/// gets huge pages and goes back to the system when dropped.
pub struct Buffer<T: Plain> {
    start: NonNull<T>,
    len: usize,
    allocation: *mut libc::c_void,
    /// Zero if `allocation` is from `malloc`.
    mapped_bytes: usize,
}

// SAFETY: a buffer owns its memory, as a `Box<[T]>` does.
unsafe impl<T: Plain + Send> Send for Buffer<T> {}
// SAFETY: as above.
unsafe impl<T: Plain + Sync> Sync for Buffer<T> {}

impl<T: Plain> Buffer<T> {
    pub const EMPTY: Self =
        Self { start: NonNull::dangling(), len: 0, allocation: ptr::null_mut(), mapped_bytes: 0 };

    /// # Safety
    /// No element may be read before it is written.
    pub unsafe fn unwritten(len: usize) -> Result<Self> {
        let bytes = len.checked_mul(size_of::<T>()).ok_or(Error::TooLarge)?;
        let (allocation, mapped_bytes, alignment) = if bytes < MAPPED_BUFFER_BYTES {
            // SAFETY: `malloc` has no preconditions.
            (unsafe { libc::malloc(bytes + CACHE_LINE) }, 0, CACHE_LINE)
        } else {
            let padded = bytes.saturating_add(HUGE_PAGE);
            (map(padded), padded, HUGE_PAGE)
        };
        let start = allocation.map_addr(|address| address.next_multiple_of(alignment));
        let start = NonNull::new(start.cast::<T>()).ok_or(Error::AllocationFailed(bytes))?;
        prefer_huge_pages(start.as_ptr(), len);
        Ok(Self { start, len, allocation, mapped_bytes })
    }

    /// Shortens the buffer. A mapped one gives the rest back.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
        let end = self.as_ptr_range().end.addr().next_multiple_of(page_size());
        let kept = end.wrapping_sub(self.allocation.addr());
        if 0 < kept && kept < self.mapped_bytes {
            // SAFETY: these whole pages of our mapping lie past the last element.
            unsafe { libc::munmap(self.allocation.byte_add(kept), self.mapped_bytes - kept) };
            self.mapped_bytes = kept;
        }
    }
}

fn page_size() -> usize {
    // SAFETY: `sysconf` has no preconditions.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// Fresh pages, or null.
fn map(bytes: usize) -> *mut libc::c_void {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let private = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: an anonymous mapping at an address of the kernel's choice disturbs nothing.
    match unsafe { libc::mmap(ptr::null_mut(), bytes, access, private, -1, 0) } {
        libc::MAP_FAILED => ptr::null_mut(),
        pages => pages,
    }
}

/// Asks for huge pages where they lie wholly inside an array: one fault then does the work of 512.
#[inline]
pub fn prefer_huge_pages<T>(start: *mut T, len: usize) {
    let first = start.addr().next_multiple_of(HUGE_PAGE);
    let bytes = (start.addr() + len * size_of::<T>()).saturating_sub(first) / HUGE_PAGE * HUGE_PAGE;
    if bytes > 0 {
        // SAFETY: this advice changes no contents and no mapping.
        #[cfg(target_os = "linux")]
        unsafe {
            libc::madvise(start.with_addr(first).cast(), bytes, libc::MADV_HUGEPAGE)
        };
    }
}

/// `Vec::with_capacity`, but fallible.
pub fn vec_with_capacity<T>(len: usize) -> Result<Vec<T>> {
    let mut vec = Vec::new();
    match vec.try_reserve_exact(len) {
        Ok(()) => Ok(vec),
        Err(_) => Err(Error::AllocationFailed(len.saturating_mul(size_of::<T>()))),
    }
}

/// `collect`, but fallible in the items and in the allocation.
#[inline]
pub fn try_collect<T>(items: impl ExactSizeIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut vec = vec_with_capacity(items.len())?;
    for item in items {
        vec.push(item?);
    }
    Ok(vec)
}

impl<T: Plain> Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        // SAFETY: we own `len` aligned elements from `start`.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T: Plain> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and the borrow is exclusive.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl<T: Plain> Drop for Buffer<T> {
    fn drop(&mut self) {
        // SAFETY: the allocation is ours or null, and goes back the way it came.
        unsafe {
            match self.mapped_bytes {
                0 => libc::free(self.allocation),
                bytes => _ = libc::munmap(self.allocation, bytes),
            }
        }
    }
}
