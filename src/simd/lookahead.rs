//! Hints to the cache: which memory is needed next, and which this core is to have alone.

use super::vector::Line;

/// Rows that lie too far apart for the CPU to foresee. None is read, so they may lie anywhere.
#[derive(Clone, Copy)]
pub struct Lookahead {
    row: *const Line,
    stride: usize,
    rows_left: usize,
}

impl Lookahead {
    pub fn new(first: *const Line, stride: usize, rows: usize) -> Self {
        Self { row: first, stride, rows_left: rows }
    }

    /// Each call of the result asks for one more vector of the next row. The last row repeats.
    #[inline(always)]
    pub fn next_row<V>(&mut self) -> impl FnMut() + use<V> {
        let mut vector = self.row.cast::<V>();
        if self.rows_left > 1 {
            (self.row, self.rows_left) = (self.row.wrapping_add(self.stride), self.rows_left - 1);
        }
        #[inline(always)]
        move || {
            prefetch(vector.cast());
            vector = vector.wrapping_add(1);
        }
    }
}

/// Fetches a line into the second-level cache.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn prefetch(address: *const i8) {
    use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
    // SAFETY: every x86-64 CPU has it, and it faults at no address.
    unsafe { _mm_prefetch::<_MM_HINT_T1>(address) }
}

/// Elsewhere its worth has not been measured.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn prefetch(_: *const i8) {}

/// Takes lines that another core may have written out of its cache, by rewriting a word of each.
///
/// If this core only read them, both would keep a copy. Where they share no cache, the next write
/// to such a line takes five times as long as moving it does.
///
/// # Safety
/// The lines are in writable memory.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub unsafe fn claim(lines: &[Line]) {
    #[cfg(target_arch = "x86_64")]
    for line in lines {
        // SAFETY: nothing changes the line while it is borrowed, so storing what it holds has no
        // effect that any thread can see.
        unsafe { std::arch::asm!("or qword ptr [{}], 0", in(reg) line, options(nostack)) };
    }
}
