//! State that Python threads take turns with. Nobody waits out a long turn, as with a generator.

use std::ops::DerefMut;

use pyo3::Python;

#[cfg(not(Py_GIL_DISABLED))]
type Guarded<T> = std::cell::RefCell<T>;
#[cfg(Py_GIL_DISABLED)]
type Guarded<T> = std::sync::Mutex<T>;

pub struct TurnCell<T>(Guarded<T>);

// SAFETY: this build has a GIL, and only a thread that holds it touches the cell's flag.
#[cfg(not(Py_GIL_DISABLED))]
unsafe impl<T: Send> Sync for TurnCell<T> {}

impl<T> TurnCell<T> {
    pub fn new(value: T) -> Self {
        Self(Guarded::new(value))
    }

    /// The value, unless another thread has it, or a call further up the stack.
    #[inline]
    pub fn try_borrow<'a>(&'a self, _attached: Python<'a>) -> Option<impl DerefMut<Target = T>> {
        #[cfg(not(Py_GIL_DISABLED))]
        return self.0.try_borrow_mut().ok();
        #[cfg(Py_GIL_DISABLED)]
        // With a GIL, a short turn is never seen from outside. Here it gets a tenth of a second to
        // end, since its thread may have lost its core.
        (0..200).find_map(|_| {
            let nap = || std::thread::sleep(std::time::Duration::from_micros(500));
            self.0.try_lock().inspect_err(|_| nap()).ok()
        })
    }
}
