//! Reading an integer as `int` does, with no limit on its digits.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyString};

use super::call::run;
use super::errors::exception;
use super::int_layout::word_to_int;
use super::object::{Object, call_ours};
use crate::decimal::parse;
use crate::multiply::Magnitude;
use crate::natural::Checksum;
use crate::runtime::vec_with_capacity;
use crate::tuning::PARSED_LEAF_PLACES;

/// Return `int(text)` for decimal text of any length, whatever Python's limit on digits.
///
/// >>> from_str(" -1_000 ")
/// -1000
/// >>> from_str(fib_str(10**6)) == fib(10**6)
/// True
#[pyfunction]
pub fn from_str<'py>(text: &Object<'py>) -> PyResult<Object<'py>> {
    let (py, converted) = (text.py(), as_ascii(text)?);
    let ascii = converted.as_ref().unwrap_or(text);
    let bytes = match ascii.cast::<PyString>() {
        Ok(string) => string.to_str()?.as_bytes(),
        Err(_) => ascii.cast::<PyBytes>()?.as_bytes(),
    };
    let (negative, mut places, has_underscores) = find_places(bytes).map_err(|position| {
        let problem =
            if position < bytes.len() { "an unexpected character" } else { "a digit is missing" };
        PyValueError::new_err(format!(
            "text is not a decimal integer: {problem} at position {position}"
        ))
    })?;
    let mut digits;
    if has_underscores {
        digits = vec_with_capacity(places.len()).map_err(exception)?;
        digits.extend(places.iter().filter(|&&byte| byte != b'_'));
        places = &digits;
    }
    if places.len() <= 18 {
        let size = places.iter().fold(0, |high, place| 10 * high + i64::from(place - b'0'));
        return word_to_int(py, if negative { -size } else { size });
    }
    run(py, None, |call| {
        if places.len() > PARSED_LEAF_PLACES {
            // Any half may go through a transform, on any thread.
            call.integers.job.require_check();
        }
        let size = parse::from_text(call.integers, places)?;
        call.checked_int(negative, Magnitude::Limbs(size.as_limbs()), || {
            Checksum::of_text(places, call.integers.job)
        })
    })
}

/// Unless it is that already, the text as bytes or an ASCII str, with each character in its place.
fn as_ascii<'py>(text: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    let py = text.py();
    if let Ok(string) = text.cast::<PyString>() {
        // An ASCII str is its own UTF-8.
        let is_ascii = text.is_exact_instance_of::<PyString>()
            && string.to_str().is_ok_and(|utf8| Some(utf8.len()) == text.len().ok());
        (!is_ascii).then(|| call_ours(py, ["fastfib._unicode", "to_ascii"], (text,))).transpose()
    } else if text.is_instance_of::<PyBytes>() {
        Ok(None)
    } else if text.is_instance_of::<PyByteArray>() {
        call_ours(py, ["builtins", "bytes"], (text,)).map(Some)
    } else {
        Err(PyTypeError::new_err(format!(
            "text must be a str or bytes, not {}",
            text.get_type().name()?
        )))
    }
}

/// Whether there is a minus, the digits, and whether underscores part them. Or where it goes wrong.
fn find_places(text: &[u8]) -> Result<(bool, &[u8], bool), usize> {
    let spaces_from =
        |at: usize| at + text[at..].iter().take_while(|byte| matches!(byte, b' ' | 9..=13)).count();
    let sign = spaces_from(0);
    let start = sign + usize::from(matches!(text.get(sign), Some(b'+' | b'-')));
    let mut end = start;
    let has_underscores = loop {
        let (from, blocks) = (end, text[end..].as_chunks::<32>().0.iter());
        end += 32
            * blocks
                .take_while(|block| {
                    block.iter().fold(true, |all, byte| all & byte.is_ascii_digit())
                })
                .count();
        end += text[end..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        match text.get(end) {
            _ if end == from => return Err(end),
            Some(b'_') => end += 1,
            _ => break from > start,
        }
    };
    match spaces_from(end) {
        rest if rest < text.len() => Err(rest),
        _ => Ok((text[sign] == b'-', &text[start..end], has_underscores)),
    }
}
