//! What only Linux offers: huge pages on request, and a say in where a thread runs.

use std::hash::{DefaultHasher, Hash, Hasher};

pub use super::linux_memory::available_memory;
pub use super::unix::*;

pub fn advise_huge_pages(start: *mut u8, bytes: usize) {
    // SAFETY: this advice changes no contents and no mapping.
    unsafe { libc::madvise(start.cast(), bytes, libc::MADV_HUGEPAGE) };
}

/// The core that this thread runs on, where the system tells.
pub fn current_core() -> Option<usize> {
    // SAFETY: `sched_getcpu` has no preconditions.
    unsafe { libc::sched_getcpu() }.try_into().ok()
}

/// A hash of the cores and the priority that a thread started by this one would inherit.
pub fn placement() -> u64 {
    let mut hasher = DefaultHasher::new();
    // SAFETY: these have no preconditions. On Linux, process 0 means the calling thread.
    let priority =
        unsafe { (libc::getpriority(libc::PRIO_PROCESS, 0), libc::sched_getscheduler(0)) };
    (priority, Cores::of_this_thread().0).hash(&mut hasher);
    hasher.finish()
}

/// A bit for each core that a thread may run on.
#[derive(Clone, Copy)]
pub struct Cores([u64; 16]);

impl Cores {
    /// Empty if the machine has more than a set holds.
    pub fn of_this_thread() -> Self {
        let mut words = [0; _];
        // SAFETY: the kernel writes at most the size that it is given.
        unsafe { libc::sched_getaffinity(0, size_of::<Self>(), words.as_mut_ptr().cast()) };
        Self(words)
    }

    /// If this thread is on `core`, confines it to the others of these, if there are any.
    ///
    /// In a virtual machine, Linux often wakes a thread on its waker's core although another is
    /// idle, and takes milliseconds to separate the two: longer than F(10^6) does.
    pub fn leave(mut self, core: usize) {
        if let Some(word) = self.0.get_mut(core / 64).filter(|_| current_core() == Some(core)) {
            *word &= !(1 << (core % 64));
            self.confine();
        }
    }

    /// The kernel refuses an empty set.
    fn confine(self) {
        // SAFETY: the kernel reads the size that it is given.
        unsafe { libc::sched_setaffinity(0, size_of::<Self>(), self.0.as_ptr().cast()) };
    }
}

#[test]
fn a_thread_leaves_a_core_just_if_there_is_another() {
    let test = || {
        let (core, all, mut one) =
            (current_core().unwrap(), Cores::of_this_thread(), Cores([0; _]));
        one.0[core / 64] = 1 << (core % 64);
        one.confine();
        one.leave(core);
        assert_eq!((current_core(), Cores::of_this_thread().0), (Some(core), one.0));
        all.leave(core);
        let others = std::array::from_fn(|i| all.0[i] & !one.0[i]);
        assert_eq!(Cores::of_this_thread().0, if all.0 == one.0 { one.0 } else { others });
        // Under qemu, `getcpu` may give 0 on every core.
        if crate::testing::affordable(true, false) {
            assert_eq!(current_core() != Some(core), all.0 != one.0);
        }
    };
    std::thread::spawn(test).join().unwrap();
}
