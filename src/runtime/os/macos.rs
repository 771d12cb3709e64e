//! What macOS does not share with Linux. It neither places threads nor has huge pages on request.

use super::unix::{address_space_limit, page_size};

/// Only the size of physical memory and the limit on address space are known.
pub fn available_memory() -> Option<u64> {
    // SAFETY: `sysconf` has no preconditions.
    let pages = u64::try_from(unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) }).ok();
    [pages.map(|pages| pages * page_size() as u64), address_space_limit()]
        .into_iter()
        .flatten()
        .min()
}

pub fn advise_huge_pages(_start: *mut u8, _bytes: usize) {}

pub fn current_core() -> Option<usize> {
    None
}

pub fn placement() -> u64 {
    0
}

#[derive(Clone, Copy)]
pub struct Cores;

impl Cores {
    pub fn of_this_thread() -> Self {
        Self
    }

    pub fn leave(self, _core: usize) {}
}
