//! One call: its job on the way down, and its results on the way back.

use pyo3::ffi;
use pyo3::prelude::*;
use rug::Integer;

use super::int_layout::new_int;
use super::interpreter::Interpreter;
use super::object::Object;
use super::settings;
use crate::multiply::Magnitude;
use crate::natural::{Binary, text};
use crate::ring::Integers;
use crate::runtime::{Job, Result, prefer_huge_pages};

/// Whether a number is negative, and its size.
pub type Signed<'a> = (bool, Magnitude<'a, Binary>);

pub fn signed(x: &Integer) -> Signed<'_> {
    (x.is_negative(), Magnitude::Limbs(x.as_limbs()))
}

pub struct Call<'a, 'py> {
    pub integers: Integers<'a>,
    interpreter: &'a Interpreter<'py>,
}

/// Does `work` as a job, which gives it threads, Ctrl-C and progress.
///
/// It runs without the GIL if it is long, so it may make Python objects only through the methods of
/// [`Call`], and only as its last act.
#[inline]
pub fn run<'py, T>(
    py: Python<'py>,
    progress: Option<&Object<'py>>,
    work: impl FnOnce(&Call<'_, 'py>) -> Result<T>,
) -> PyResult<T> {
    let interpreter = Interpreter::new(py, progress)?;
    let job = Job::new(&interpreter, settings::get_num_threads());
    let outcome = work(&Call {
        integers: Integers { backend: settings::backend(), job: &job },
        interpreter: &interpreter,
    });
    interpreter.finish(outcome)
}

/// Holds the GIL again when dropped, even by a panic.
struct Reattach<'a, 'py>(&'a Interpreter<'py>);

impl Drop for Reattach<'_, '_> {
    fn drop(&mut self) {
        self.0.attach();
    }
}

impl<'py> Call<'_, 'py> {
    /// A Python int, whose digits are written in place. Returns with the GIL held.
    #[inline]
    pub fn int(&self, (negative, magnitude): Signed) -> Result<Object<'py>> {
        let fill = |digits: &mut [u32]| self.fill(|job| magnitude.write(digits, job));
        self.interpreter.defer(new_int(
            self.interpreter.attach(),
            negative,
            magnitude.digit_bound(),
            fill,
        ))
    }

    /// A Python str from digits in base 10^9, written in place. Returns with the GIL held.
    pub fn text(&self, negative: bool, digits: &[u32]) -> Result<Object<'py>> {
        let (py, len) = (self.interpreter.attach(), usize::from(negative) + text::len(digits));
        // SAFETY: the call returns a new reference, or null with an exception set.
        let text = self.interpreter.defer(unsafe {
            Bound::from_owned_ptr_or_err(py, ffi::PyUnicode_New(len as isize, 127))
        })?;
        // SAFETY: an ASCII str has a byte for each character, and nobody else can see this one yet.
        let bytes = unsafe {
            std::slice::from_raw_parts_mut(ffi::PyUnicode_1BYTE_DATA(text.as_ptr()), len)
        };
        prefer_huge_pages(bytes.as_mut_ptr(), len);
        let (sign, places) = bytes.split_at_mut(negative.into());
        sign.fill(b'-');
        self.interpreter.defer(self.fill(|job| text::write(digits, places, job)))?;
        Ok(text)
    }

    #[inline]
    fn fill(&self, write: impl FnOnce(&Job) -> Result<()>) -> PyResult<()> {
        let _guard = Reattach(self.interpreter);
        self.interpreter.receive(write(self.integers.job))
    }
}
