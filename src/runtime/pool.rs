//! The worker threads: started on first need, lent to one loop at a time, forgotten at `fork`.
//!
//! The caller always works too, and never waits for a worker that has not begun. So a worker that
//! is asleep, busy with another call or impossible to start costs speed and nothing else.

use std::cell::UnsafeCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::os::{self, current_core, leave_core};
use crate::tuning::WORKER_SPIN;

const STACK_BYTES: usize = 1 << 20;

type Work<'a> = &'a (dyn Fn(usize) + Sync);

// The three counters in `Pool::gate`, 16 bits apart.
const ONE_INSIDE: u64 = 1;
const ONE_FREE_SEAT: u64 = 1 << 16;
const ONE_ROUND: u64 = 1 << 32;
const INSIDE: u64 = ONE_FREE_SEAT - 1;
const FREE_SEATS: u64 = ONE_ROUND - ONE_FREE_SEAT;

struct Pool {
    /// Whether a caller has the pool. Only that caller writes `work` and opens `gate`.
    lent: AtomicBool,
    work: UnsafeCell<Option<Work<'static>>>,
    /// The number of the round, its free seats, and the workers inside it.
    gate: AtomicU64,
    panicked: AtomicBool,
    /// Where the latest caller was.
    callers_core: AtomicUsize,
    wanted: AtomicUsize,
    alive: AtomicUsize,
    asleep: AtomicUsize,
    sleep_lock: Mutex<()>,
    wake_up: Condvar,
}

struct Global(UnsafeCell<Pool>);

// SAFETY: `work` is guarded by `lent` and `gate`, and the other fields are `Sync`. The cell itself
// is written only in a child that has just been forked, and so has one thread.
unsafe impl Sync for Global {}

static POOL: Global = Global(UnsafeCell::new(Pool::new()));

fn pool() -> &'static Pool {
    // SAFETY: see `Global`.
    unsafe { &*POOL.0.get() }
}

extern "C" fn forget_workers() {
    // SAFETY: the child's one thread is in `fork`, which is never called from inside the pool.
    unsafe { POOL.0.get().write(Pool::new()) };
}

/// Whether there are workers that would join a round at once.
pub fn is_awake() -> bool {
    pool().alive.load(Relaxed) > pool().asleep.load(Relaxed)
}

/// Starts or wakes `workers` workers. Any others end when next idle.
pub fn wake(workers: usize) {
    let pool = pool();
    for (cell, value) in
        [(&pool.wanted, workers), (&pool.callers_core, current_core().unwrap_or(usize::MAX))]
    {
        // A needless store would take the cache line from the workers.
        if cell.load(Relaxed) != value {
            cell.store(value, Relaxed);
        }
    }
    let one_more = |alive| (alive < workers).then_some(alive + 1);
    while pool.alive.fetch_update(Relaxed, Relaxed, one_more).is_ok() {
        if !start_worker() {
            pool.alive.fetch_sub(1, Relaxed);
            break;
        }
    }
    if pool.asleep.load(SeqCst) > 0 {
        drop(pool.sleep_lock.lock());
        pool.wake_up.notify_all();
    }
}

/// Runs `work(0)` here, and offers `work(1)` to `work(seats)` to a pool of `workers` meanwhile.
pub fn run(workers: usize, seats: usize, work: Work<'_>) {
    let pool = pool();
    if pool.lent.swap(true, Acquire) {
        return work(0);
    }
    // SAFETY: the gate is shut and empty, so nobody reads the cell. Workers use the reference only
    // while inside, and we neither return nor unwind until all have left.
    unsafe { *pool.work.get() = Some(std::mem::transmute::<Work<'_>, Work<'static>>(work)) };
    pool.gate.fetch_add(ONE_ROUND + seats as u64 * ONE_FREE_SEAT, SeqCst);
    wake(workers);
    let outcome = catch_unwind(AssertUnwindSafe(|| work(0)));
    pool.gate.fetch_and(!FREE_SEATS, Relaxed);
    let all_left = || pool.gate.load(Acquire) & INSIDE == 0;
    if !spin_until(all_left) {
        while !all_left() {
            std::thread::sleep(Duration::from_micros(20));
        }
    }
    let worker_panicked = pool.panicked.swap(false, Relaxed);
    pool.lent.store(false, Release);
    outcome.unwrap_or_else(|panic| resume_unwind(panic));
    assert!(!worker_panicked, "a worker panicked");
}

/// Waits for `done` without sleeping, for a short while. Returns whether it came.
fn spin_until(done: impl Fn() -> bool) -> bool {
    let mut deadline = None;
    loop {
        for _ in 0..128 {
            if done() {
                return true;
            }
            std::hint::spin_loop();
        }
        let now = Instant::now();
        if now > *deadline.get_or_insert(now + WORKER_SPIN) {
            return false;
        }
        // The thread we wait for may need this very core.
        std::thread::yield_now();
    }
}

impl Pool {
    const fn new() -> Self {
        Self {
            lent: AtomicBool::new(false),
            work: UnsafeCell::new(None),
            gate: AtomicU64::new(0),
            panicked: AtomicBool::new(false),
            callers_core: AtomicUsize::new(usize::MAX),
            wanted: AtomicUsize::new(0),
            alive: AtomicUsize::new(0),
            asleep: AtomicUsize::new(0),
            sleep_lock: Mutex::new(()),
            wake_up: Condvar::new(),
        }
    }

    /// The life of a worker.
    fn serve(&self) {
        let mut last_round = 0;
        loop {
            leave_core(self.callers_core.load(Relaxed));
            let is_open = |gate| gate & FREE_SEATS != 0 && gate / ONE_ROUND != last_round;
            let take_seat = |gate| is_open(gate).then(|| gate - ONE_FREE_SEAT + ONE_INSIDE);
            if let Ok(gate) = self.gate.fetch_update(Acquire, Relaxed, take_seat) {
                last_round = gate / ONE_ROUND;
                self.work_in(((gate & FREE_SEATS) / ONE_FREE_SEAT) as usize);
            } else if !spin_until(|| is_open(self.gate.load(Relaxed))) {
                let one_fewer = |alive| (alive > self.wanted.load(Relaxed)).then(|| alive - 1);
                if self.alive.fetch_update(Relaxed, Relaxed, one_fewer).is_ok() {
                    return;
                }
                let lock = self.sleep_lock.lock().unwrap_or_else(PoisonError::into_inner);
                // Either we see the open gate here, or its opener sees us asleep.
                self.asleep.fetch_add(1, SeqCst);
                if !is_open(self.gate.load(SeqCst)) {
                    drop(self.wake_up.wait(lock));
                }
                self.asleep.fetch_sub(1, SeqCst);
            }
        }
    }

    fn work_in(&self, seat: usize) {
        // SAFETY: we are inside, so the caller leaves the cell alone and keeps the work alive.
        if let Some(work) = unsafe { *self.work.get() }
            && catch_unwind(AssertUnwindSafe(|| work(seat))).is_err()
        {
            self.panicked.store(true, Relaxed);
        }
        self.gate.fetch_sub(ONE_INSIDE, Release);
    }
}

/// Returns whether the system allowed it.
fn start_worker() -> bool {
    static FORK_HANDLED: AtomicBool = AtomicBool::new(false);
    // A handler registered twice, by two threads at once, is harmless.
    if !FORK_HANDLED.load(Acquire) && !os::on_fork_in_child(forget_workers) {
        return false;
    }
    FORK_HANDLED.store(true, Release);
    os::start_thread(STACK_BYTES, || pool().serve())
}
