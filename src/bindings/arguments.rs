//! Integer arguments, and the errors that name them.

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyInt, PyString};
use rug::Integer;
use rug::integer::BorrowInteger;

use super::int_layout::Digits;
use super::object::Object;
use crate::fibonacci::{FIBONACCI, MAX_INDEX, Sequence};
use crate::natural::mpz;
use crate::runtime::{Job, Result};

/// Return `operator.index(value)`, with a TypeError that names the argument.
#[pyfunction]
#[inline]
pub fn index<'py>(value: &Object<'py>, name: &str) -> PyResult<Bound<'py, PyInt>> {
    if let Ok(int) = value.cast_exact::<PyInt>() {
        return Ok(int.clone());
    }
    if is_integer(value) {
        // SAFETY: the call returns a new reference, or null with an exception set.
        let int = unsafe {
            Bound::from_owned_ptr_or_err(value.py(), ffi::PyNumber_Index(value.as_ptr()))
        };
        return Ok(int?.cast_into()?);
    }
    let hint = if value.is_instance_of::<PyFloat>() { "; write 10**6 rather than 1e6" } else { "" };
    Err(PyTypeError::new_err(format!(
        "{name} must be an integer, not {}{hint}",
        value.get_type().name()?
    )))
}

/// Whether it has `__index__`.
#[inline]
pub fn is_integer(value: &Object) -> bool {
    // SAFETY: `value` is an object.
    value.is_exact_instance_of::<PyInt>() || unsafe { ffi::PyIndex_Check(value.as_ptr()) } != 0
}

/// An integer argument. It can be read without the GIL.
pub struct Int<'py>(pub Digits<'py>);

impl<'py> Int<'py> {
    #[inline]
    pub fn new(value: &Object<'py>, name: &str) -> PyResult<Self> {
        Digits::of(index(value, name)?).map(Self)
    }

    /// The argument `n` of a function that gives one term, where people try a collection.
    #[inline]
    pub fn one_index(value: &Object<'py>) -> PyResult<Self> {
        Self::new(value, "n").map_err(|error| with_advice_on_collections(value, error))
    }

    pub fn positive(value: &Object<'py>, name: &str) -> PyResult<Self> {
        match Self::new(value, name)? {
            x if x.is_negative() || x.to_i128() == Some(0) => {
                Err(PyValueError::new_err(format!("{name} must be positive")))
            }
            x => Ok(x),
        }
    }

    /// The argument `mod`, if it was given.
    #[inline]
    pub fn modulus(value: Option<&Object<'py>>) -> PyResult<Option<Self>> {
        match value.map(|value| Self::new(value, "mod")).transpose()? {
            Some(modulus) if modulus.to_i128() == Some(0) => {
                Err(PyValueError::new_err("mod must not be zero"))
            }
            modulus => Ok(modulus),
        }
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.0.get().0
    }

    /// The value, if it is below 2^120 in size.
    #[inline]
    pub fn to_i128(&self) -> Option<i128> {
        let (negative, digits) = self.0.get();
        let size = (digits.len() <= 4)
            .then(|| digits.iter().rev().fold(0, |high, &digit| high << 30 | i128::from(digit)))?;
        Some(if negative { -size } else { size })
    }

    /// The value, which must be from 1 to `most`.
    pub fn count(&self, name: &str, most: usize) -> PyResult<usize> {
        match self.to_i128() {
            Some(count) if 0 < count && count <= most as i128 => Ok(count as usize),
            _ => Err(PyValueError::new_err(format!("{name} must be from 1 to {most}"))),
        }
    }

    /// The value, as the index of an exact term of `sequence`.
    #[inline]
    pub fn exact_index(&self, sequence: Sequence) -> PyResult<i64> {
        match self.to_i128() {
            Some(n) if n.unsigned_abs() <= u128::from(MAX_INDEX) => Ok(n as i64),
            _ => Err(beyond_max_index("n", sequence)),
        }
    }

    pub fn to_integer(&self, job: &Job) -> Result<Integer> {
        let (negative, digits) = self.0.get();
        mpz::from_digits(negative, digits, job)
    }

    /// As [`Self::to_integer`], but a short value is not allocated.
    #[inline]
    pub fn to_limbs(&self, job: &Job) -> Result<Limbs> {
        Ok(match self.to_i128() {
            Some(x) => {
                Limbs::Short(x < 0, [x.unsigned_abs() as u64, (x.unsigned_abs() >> 64) as u64])
            }
            None => Limbs::Long(self.to_integer(job)?),
        })
    }
}

#[cold]
pub fn beyond_max_index(name: &str, sequence: Sequence) -> PyErr {
    const { assert!(MAX_INDEX == 10u64.pow(11)) };
    let advice = match sequence {
        FIBONACCI => {
            "fib(n, mod=m) for a residue, or up to 10**1000 fib_digits for the length and outer digits"
        }
        _ => "mod= for a residue",
    };
    PyOverflowError::new_err(format!("|{name}| must be at most MAX_INDEX = 10**11; use {advice}"))
}

#[cold]
fn with_advice_on_collections(value: &Object, error: PyErr) -> PyErr {
    let is_text = value.is_instance_of::<PyString>() || value.is_instance_of::<PyBytes>();
    match value.get_type().name() {
        Ok(kind)
            if error.is_instance_of::<PyTypeError>(value.py())
                && !is_text
                && value.try_iter().is_ok() =>
        {
            PyTypeError::new_err(format!(
                "n must be an integer, not {kind}; for many Fibonacci numbers, use fib_array(indices) \
                 or fib_range(start, stop)"
            ))
        }
        _ => error,
    }
}

pub enum Limbs {
    Short(bool, [u64; 2]),
    Long(Integer),
}

impl Limbs {
    #[inline]
    pub fn get(&self) -> BorrowInteger<'_> {
        match self {
            Self::Short(negative, limbs) => mpz::view(*negative, limbs),
            Self::Long(x) => mpz::view(x.is_negative(), x.as_limbs()),
        }
    }
}
