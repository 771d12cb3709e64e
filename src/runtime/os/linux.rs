//! What only Linux offers: huge pages on request, and a say in where a thread runs.

pub fn advise_huge_pages(start: *mut u8, bytes: usize) {
    // SAFETY: this advice changes no contents and no mapping.
    unsafe { libc::madvise(start.cast(), bytes, libc::MADV_HUGEPAGE) };
}

/// The core that this thread runs on, where the system tells.
pub fn current_core() -> Option<usize> {
    // SAFETY: `sched_getcpu` has no preconditions.
    unsafe { libc::sched_getcpu() }.try_into().ok()
}

/// If this thread is on `core`, confines it to the process's other cores, if there are any.
///
/// In a virtual machine, Linux often wakes a thread on its waker's core although another is idle,
/// and takes milliseconds to separate the two: longer than F(10^6) does.
pub fn leave_core(core: usize) {
    if current_core() == Some(core) && core < libc::CPU_SETSIZE as usize {
        let size = size_of::<libc::cpu_set_t>();
        // SAFETY: zeros are an empty set, which has room for `core`. The kernel refuses an empty one.
        unsafe {
            let mut cores = std::mem::zeroed();
            libc::sched_getaffinity(libc::getpid(), size, &mut cores);
            libc::CPU_CLR(core, &mut cores);
            libc::sched_setaffinity(0, size, &cores);
        }
    }
}

#[test]
fn a_thread_leaves_a_core_just_if_there_is_another() {
    let test = || {
        let (core, size) = (current_core().unwrap(), size_of::<libc::cpu_set_t>());
        // SAFETY: zeros are an empty set.
        let has_another = unsafe {
            let (mut all, mut one) = (std::mem::zeroed(), std::mem::zeroed());
            libc::sched_getaffinity(libc::getpid(), size, &mut all);
            libc::CPU_SET(core, &mut one);
            libc::sched_setaffinity(0, size, &one);
            libc::CPU_COUNT(&all) > 1
        };
        leave_core(core);
        assert_eq!(current_core() != Some(core), has_another);
    };
    std::thread::spawn(test).join().unwrap();
}
