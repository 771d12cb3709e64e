//! One call: its job on the way down, and its results on the way back.

use std::ffi::CString;

use pyo3::exceptions::PyRuntimeWarning;
use pyo3::prelude::*;
use pyo3::types::PyList;
use rug::Integer;

use super::int_layout::{new_int, word_to_int};
use super::interpreter::Interpreter;
use super::object::{Object, new_str};
use super::settings;
use crate::decimal::text;
use crate::multiply::{Backend, Magnitude};
use crate::natural::{Binary, Checksum};
use crate::ring::Integers;
use crate::runtime::{Error, Job, Result};

pub struct Call<'a, 'py> {
    pub integers: Integers<'a>,
    interpreter: &'a Interpreter<'py>,
}

/// Does `work` as a job, which gives it threads, Ctrl-C and progress.
///
/// It runs without the GIL if it is long, so it may make Python objects only through the methods of
/// [`Call`], and only as its last act. If a result fails its check, it runs again on GMP.
#[inline]
pub fn run<'py, T>(
    py: Python<'py>,
    progress: Option<&Object<'py>>,
    mut work: impl FnMut(&Call<'_, 'py>) -> Result<T>,
) -> PyResult<T> {
    let interpreter = Interpreter::new(py, progress)?;
    let (mut backend, mut is_retry) = (settings::backend(), false);
    let outcome = loop {
        let job = &Job::new(&interpreter, settings::get_num_threads());
        if is_retry {
            job.require_check();
        }
        match work(&Call { integers: Integers { backend, job }, interpreter: &interpreter }) {
            Err(Error::Mismatch) if !is_retry => {}
            outcome => break outcome,
        }
        if let Err(error) = interpreter.defer(warn_of_mismatch(interpreter.attach(), backend)) {
            break Err(error);
        }
        (backend, is_retry) = (Backend::Gmp, true);
    };
    interpreter.finish(outcome)
}

#[cold]
fn warn_of_mismatch(py: Python, backend: Backend) -> PyResult<()> {
    let cpu = py.import("fastfib._cpu")?.call_method0("cpu_name")?;
    let message = format!(
        "a result of the {} backend failed its check on {cpu}, so GMP computes it again; \
         please report this",
        backend.name()
    );
    PyErr::warn(py, &py.get_type::<PyRuntimeWarning>(), &CString::new(message)?, 1)
}

/// Holds the GIL again when dropped, even by a panic.
struct Reattach<'a, 'py>(&'a Interpreter<'py>);

impl Drop for Reattach<'_, '_> {
    fn drop(&mut self) {
        self.0.attach();
    }
}

impl<'py> Call<'_, 'py> {
    /// A Python int with the size of `x`. Returns with the GIL held, as the others do.
    #[inline]
    pub fn int(&self, negative: bool, x: &Integer) -> Result<Object<'py>> {
        if let [] | [..=0x7fff_ffff_ffff_ffff] = x.as_limbs() {
            let size = x.as_limbs().first().map_or(0, |&limb| limb as i64);
            return self.interpreter.defer(word_to_int(
                self.interpreter.attach(),
                if negative { -size } else { size },
            ));
        }
        let checksum = || Checksum::of_limbs(x.as_limbs(), self.integers.job);
        self.checked_int(negative, Magnitude::Limbs(x.as_limbs()), checksum)
    }

    #[inline]
    pub fn signed_int(&self, x: &Integer) -> Result<Object<'py>> {
        self.int(x.is_negative(), x)
    }

    /// A Python int, whose digits are written in place and should have this `checksum`.
    #[inline]
    pub fn checked_int(
        &self,
        negative: bool,
        size: Magnitude<Binary>,
        checksum: impl FnOnce() -> Result<Checksum>,
    ) -> Result<Object<'py>> {
        let job = self.integers.job;
        new_int(self.interpreter.attach(), negative, size.digit_bound(), |digits| {
            let _guard = Reattach(self.interpreter);
            size.write(digits, job)?;
            if job.needs_check() {
                self.integers.checksum(digits)?.confirm(checksum()?)
            } else {
                Ok(())
            }
        })
        .unwrap_or_else(|exception| self.interpreter.defer(Err(exception)))
    }

    /// Several objects. If one fails, those before it are dropped with the GIL held.
    #[inline]
    pub fn objects<const K: usize>(
        &self,
        mut make: impl FnMut(usize) -> Result<Object<'py>>,
    ) -> Result<[Object<'py>; K]> {
        let mut objects = [const { None }; K];
        let _guard = Reattach(self.interpreter);
        for (i, object) in objects.iter_mut().enumerate() {
            *object = Some(make(i)?);
        }
        Ok(objects.map(|object| object.expect("each was made")))
    }

    /// A Python list of what `make` gives for each item.
    pub fn list<T>(
        &self,
        items: Vec<T>,
        make: impl Fn(T) -> Result<Object<'py>>,
    ) -> Result<Object<'py>> {
        let list = PyList::empty(self.interpreter.attach());
        let _guard = Reattach(self.interpreter);
        for item in items {
            self.integers.job.spend(20)?;
            let object = make(item)?;
            self.interpreter.defer(list.append(object))?;
        }
        Ok(list.into_any())
    }

    /// A Python str from digits in base 10^9, which is written in place and should have this
    /// `checksum`.
    pub fn text(
        &self,
        negative: bool,
        digits: &[u32],
        checksum: impl FnOnce() -> Result<Checksum>,
    ) -> Result<Object<'py>> {
        let job = self.integers.job;
        new_str(self.interpreter.attach(), negative, text::len(digits), |places| {
            let _guard = Reattach(self.interpreter);
            text::write(digits, places, job)?;
            if job.needs_check() {
                Checksum::of_text(places, job)?.confirm(checksum()?)
            } else {
                Ok(())
            }
        })
        .unwrap_or_else(|exception| self.interpreter.defer(Err(exception)))
    }
}
