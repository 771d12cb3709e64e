//! A record of a call's parallel loops, from which `benches/many_cores.py` predicts their time on
//! more cores than there are. Without the feature `trace` this is nothing.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

/// The threads that a loop asked for, the seconds that each task took, and the bytes written.
pub type Loop = (usize, Vec<f64>, usize);

static IS_ON: AtomicBool = AtomicBool::new(false);
static LOOPS: Mutex<Vec<Loop>> = Mutex::new(Vec::new());
static BYTES: AtomicUsize = AtomicUsize::new(0);

/// Whether jobs are to plan as if all their workers were near and awake, yet run alone.
#[inline(always)]
pub fn is_on() -> bool {
    cfg!(feature = "trace") && IS_ON.load(Relaxed)
}

/// Starts or stops the record, and returns what it held.
pub fn switch(on: bool) -> Vec<Loop> {
    IS_ON.store(on, Relaxed);
    std::mem::take(&mut LOOPS.lock().unwrap())
}

/// Counts bytes that the task in hand writes.
#[inline(always)]
pub fn write(bytes: usize) {
    if is_on() {
        BYTES.store(BYTES.load(Relaxed) + bytes, Relaxed);
    }
}

/// Runs a loop on this thread, and records it.
pub(super) fn run(threads: usize, count: usize, task: &dyn Fn(usize, usize)) {
    BYTES.store(0, Relaxed);
    let (mut seconds, start) = (Vec::with_capacity(count), Instant::now());
    let mut so_far = 0.0;
    for index in 0..count {
        task(index, 0);
        let now = start.elapsed().as_secs_f64();
        seconds.push(now - std::mem::replace(&mut so_far, now));
    }
    LOOPS.lock().unwrap().push((threads, seconds, BYTES.load(Relaxed)));
}
