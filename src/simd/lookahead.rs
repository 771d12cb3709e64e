//! Asking the cache for memory before it is needed.

use super::vector::Line;

/// Rows that lie too far apart for the CPU to foresee. None of them is read, so they may lie anywhere.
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
