//! For systems that are left to place threads and pages by themselves.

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
