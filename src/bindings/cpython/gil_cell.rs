//! State that Python threads share, guarded by the GIL.

use std::cell::{RefCell, RefMut};

use pyo3::Python;

pub struct GilCell<T>(RefCell<T>);

// SAFETY: the module needs the GIL, and only a thread that holds it touches the cell's flag.
unsafe impl<T: Send> Sync for GilCell<T> {}

impl<T> GilCell<T> {
    pub fn new(value: T) -> Self {
        Self(RefCell::new(value))
    }

    /// The value, unless a call that gave up the GIL, or one further up the stack, has it.
    #[inline]
    pub fn try_borrow<'a>(&'a self, _attached: Python<'a>) -> Option<RefMut<'a, T>> {
        self.0.try_borrow_mut().ok()
    }
}
