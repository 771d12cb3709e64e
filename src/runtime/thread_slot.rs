//! A pointer for each thread. Unlike a `thread_local!` it never allocates, and unlike a `OnceLock`
//! it has no lock that `fork` could leave held.

use std::ffi::c_void;
use std::ptr;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{AcqRel, Acquire};

use super::os;

pub struct ThreadSlot(AtomicU64);

impl ThreadSlot {
    const UNOPENED: u64 = u64::MAX;

    pub const fn unopened() -> Self {
        Self(AtomicU64::new(Self::UNOPENED))
    }

    /// Returns whether the slot can be used. `prepare` runs before it first can, perhaps twice.
    #[inline]
    pub fn open(&self, prepare: impl FnOnce()) -> bool {
        if self.key().is_none() {
            let Some(key) = os::new_thread_key() else { return false };
            prepare();
            _ = self.0.compare_exchange(Self::UNOPENED, key, AcqRel, Acquire);
        }
        true
    }

    /// What this thread last set, or null.
    #[inline]
    pub fn get(&self) -> *mut c_void {
        // SAFETY: the key is ours.
        self.key().map_or(ptr::null_mut(), |key| unsafe { os::thread_value(key) })
    }

    /// The slot must be open.
    #[inline]
    pub fn set<T>(&self, value: Option<&mut T>) {
        let pointer = value.map_or(ptr::null_mut(), ptr::from_mut);
        // SAFETY: the key is ours.
        unsafe { os::set_thread_value(self.key().expect("the slot is open"), pointer.cast()) };
    }

    #[inline]
    fn key(&self) -> Option<u64> {
        Some(self.0.load(Acquire)).filter(|&key| key != Self::UNOPENED)
    }
}
