//! The interpreter as the host of a job: the GIL, signals and progress.

use std::cell::Cell;
use std::ptr;

use pyo3::exceptions::PyTypeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBool;

use super::errors;
use super::object::call_with;
use crate::runtime::{Error, Host, Result};

/// Gives up the GIL once a job proves long, and takes it back when asked or dropped.
///
/// pyo3 does not know, so while a job runs no Python object may be touched or dropped, except
/// after [`Interpreter::attach`].
pub struct Interpreter<'py> {
    py: Python<'py>,
    /// Null while we hold the GIL.
    detached: Cell<*mut ffi::PyThreadState>,
    progress: Option<Bound<'py, PyAny>>,
    /// The `close` method of a bar that we opened.
    close: Option<Bound<'py, PyAny>>,
    reported: Cell<f64>,
    /// Why [`Host::poll`] stopped the job.
    raised: Cell<Option<PyErr>>,
}

impl<'py> Interpreter<'py> {
    #[inline]
    pub fn new(py: Python<'py>, progress: Option<&Bound<'py, PyAny>>) -> PyResult<Self> {
        let (progress, close) = match progress {
            None => (None, None),
            Some(callback) if callback.is_callable() => (Some(callback.clone()), None),
            Some(flag) if flag.is(PyBool::new(py, false)) => (None, None),
            Some(flag) if flag.is(PyBool::new(py, true)) => {
                let bar = py.import("fastfib._bar")?.call_method0("Bar")?;
                let close = bar.getattr("close")?;
                (Some(bar), Some(close))
            }
            Some(other) => {
                let kind = other.get_type().name()?;
                return Err(PyTypeError::new_err(format!(
                    "progress must be a bool or a callable, not {kind}"
                )));
            }
        };
        let (detached, reported, raised) =
            (Cell::new(ptr::null_mut()), Cell::new(0.0), Cell::new(None));
        Ok(Self { py, detached, progress, close, reported, raised })
    }

    /// Takes the GIL back, until the job next announces much work.
    #[inline]
    pub fn attach(&self) -> Python<'py> {
        let state = self.detached.replace(ptr::null_mut());
        if !state.is_null() {
            // SAFETY: this thread saved the state, and has not restored it since.
            unsafe { ffi::PyEval_RestoreThread(state) };
        }
        self.py
    }

    /// Takes the GIL back, and turns the outcome of some work into Python's terms.
    #[inline]
    fn receive<T>(&self, outcome: Result<T>) -> PyResult<T> {
        self.attach();
        outcome.map_err(|error| self.raised.take().unwrap_or_else(|| errors::exception(error)))
    }

    /// Keeps an exception, to be raised once the job has unwound. Needs the GIL.
    #[inline]
    pub fn defer<T>(&self, outcome: PyResult<T>) -> Result<T> {
        outcome.map_err(|exception| {
            self.raised.set(Some(exception));
            Error::Stopped
        })
    }

    /// Reports the end of the job, if it succeeded, and closes the bar.
    #[inline]
    pub fn finish<T>(self, outcome: Result<T>) -> PyResult<T> {
        let outcome = self.receive(outcome).and_then(|result| self.report(1.0).map(|()| result));
        let closed = self.close.as_ref().map(|close| close.call0()).transpose();
        outcome.and_then(|result| closed.map(|_| result))
    }

    #[inline]
    fn report(&self, fraction: f64) -> PyResult<()> {
        let Some(progress) = &self.progress else { return Ok(()) };
        // The estimate may fall back a little; the report never does.
        self.reported.set(self.reported.get().max(fraction));
        call_with(progress, self.reported.get()).map(drop)
    }
}

impl Host for Interpreter<'_> {
    fn long_call(&self) {
        if self.detached.get().is_null() {
            // SAFETY: we hold the GIL, and touch no object until `attach`.
            self.detached.set(unsafe { ffi::PyEval_SaveThread() });
        }
    }

    fn poll(&self, fraction: f64) -> Result<()> {
        self.defer(self.attach().check_signals().and_then(|()| self.report(fraction.min(0.99))))?;
        self.long_call();
        Ok(())
    }
}

impl Drop for Interpreter<'_> {
    fn drop(&mut self) {
        self.attach();
    }
}
