//! What macOS does not share with Linux.

pub use super::unix::*;
pub use super::unplaced::*;

/// Only the size of physical memory and the limit on address space are known.
pub fn available_memory() -> Option<u64> {
    // SAFETY: `sysconf` has no preconditions.
    let pages = u64::try_from(unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) }).ok();
    [pages.map(|pages| pages * page_size() as u64), address_space_limit()]
        .into_iter()
        .flatten()
        .min()
}
