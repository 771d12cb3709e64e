//! Keeping a worker off the core of the thread it helps.
//!
//! In a virtual machine, Linux often wakes a thread on its waker's core although another is idle,
//! and takes milliseconds to separate the two: longer than F(10^6) does.

/// The core that this thread runs on, where the system tells.
pub fn current_core() -> Option<usize> {
    #[cfg(target_os = "linux")]
    // SAFETY: `sched_getcpu` has no preconditions.
    return unsafe { libc::sched_getcpu() }.try_into().ok();
    #[cfg(not(target_os = "linux"))]
    None
}

/// If this thread is on `core`, confines it to the process's other cores, if there are any.
pub fn leave_core(core: usize) {
    #[cfg(target_os = "linux")]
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
    #[cfg(not(target_os = "linux"))]
    let _ = core;
}

#[cfg(all(test, target_os = "linux"))]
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
