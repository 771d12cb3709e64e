//! `fib_range`: terms at evenly spaced indices, each from the two before it.
//!
//! With s for the step, F(n + s) = L(s) F(n) - (-1)^s F(n - s).

use std::cell::RefCell;
use std::num::NonZero;
use std::sync::OnceLock;

use pyo3::exceptions::PyValueError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyInt;

use super::arguments::{Int, beyond_max_index, index};
use super::arithmetic::{add, multiply};
use super::fast_entry::Raw;
use super::int_layout::word_to_int;
use super::object::{Object, call_ours};
use super::{family, short};
use crate::fibonacci::range::SpacedResidues;
use crate::fibonacci::{FIBONACCI, LUCAS, MAX_INDEX, table};
use crate::tuning::{GIL_SHARING_WORK, SHORT_CALL_WORK};

/// Return an iterator over F(n) for each n in `range(start, stop, step)`, or `F(n) % mod`.
///
/// The arguments are checked at once, and each term is computed when it is asked for. After the
/// jump to `start`, a term costs one addition if `step` is ±1, and one product otherwise.
///
/// >>> list(fib_range(8))
/// [0, 1, 1, 2, 3, 5, 8, 13]
/// >>> list(fib_range(10, -11, -5))
/// [55, 5, 0, 5, -55]
/// >>> next(fib_range(10**100, 10**200, mod=1000))
/// 875
#[pyfunction]
#[pyo3(signature = (start, stop=None, step=Step(None), *, r#mod=None))]
#[pyo3(text_signature = "(start, stop=None, step=1, *, mod=None)")]
pub fn fib_range<'py>(
    start: &Object<'py>,
    stop: Option<&Object<'py>>,
    step: Step<'py>,
    r#mod: Option<&Object<'py>>,
) -> PyResult<FibRange> {
    let small = |x: i32| PyInt::new(start.py(), x).into_any();
    let int = |value, name| index(value, name).map(Bound::into_any);
    let (start, stop) = match stop {
        Some(stop) => (int(start, "start")?, int(stop, "stop")?),
        None => (small(0), int(start, "stop")?),
    };
    let step = step.0.as_ref().map_or_else(|| Ok(small(1)), |step| int(step, "step"))?;
    let modulus = r#mod.map(|modulus| int(modulus, "mod")).transpose()?;
    if short::word(&step) == Some(0) {
        return Err(PyValueError::new_err("step must not be zero"));
    }
    Int::modulus(modulus.as_ref())?;
    let minus_len = start.sub(&stop)?.floor_div(&step)?;
    let len = match short::word(&minus_len) {
        Some(minus_len) => minus_len.min(0).unsigned_abs(),
        None if Int::new(&minus_len, "")?.is_negative() => u64::MAX,
        None => 0,
    };
    let terms = match (short::word(&start), short::word(&step)) {
        _ if modulus.is_some() || len == 0 => Terms::Ints(Recent::default()),
        (Some(n), Some(step)) if n.unsigned_abs() <= MAX_INDEX => Terms::Table { n, step },
        (Some(n), None) if n.unsigned_abs() <= MAX_INDEX => Terms::Ints(Recent::default()),
        _ => return Err(beyond_max_index("start", FIBONACCI)),
    };
    let state = UnderGil(RefCell::new(State { taken: 0, len, work: 0, next_look: 0, terms }));
    let forwards = short::word(&step).filter(|step| step.unsigned_abs() == 1).map(|step| step == 1);
    let [start, stop, step] = [start, stop, step].map(Bound::unbind);
    Ok(FibRange { start, stop, step, modulus: modulus.map(Bound::unbind), forwards, state })
}

/// Unlike an `Option`, this tells None from no argument.
pub struct Step<'py>(Option<Object<'py>>);

impl<'py> FromPyObject<'_, 'py> for Step<'py> {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(Some(value.to_owned())))
    }
}

/// The iterator that `fib_range` returns.
#[pyclass(frozen, weakref, module = "fastfib._core")]
pub struct FibRange {
    start: Py<PyAny>,
    stop: Py<PyAny>,
    step: Py<PyAny>,
    modulus: Option<Py<PyAny>>,
    /// If the step is ±1, whether it is 1.
    forwards: Option<bool>,
    state: UnderGil,
}

struct UnderGil(RefCell<State>);

// SAFETY: the module needs the GIL, and only a thread that holds it touches the cell's flag.
unsafe impl Sync for UnderGil {}

struct State {
    taken: u64,
    /// Nobody lives to see the end of a longer range.
    len: u64,
    /// Since other threads last had a turn.
    work: u64,
    /// The `work` at which to look for signals.
    next_look: u64,
    terms: Terms,
}

enum Terms {
    /// The next index, while its term fits a word.
    Table {
        n: i64,
        step: i64,
    },
    /// With a modulus that fits a word, and what to add to a residue that is not zero.
    Words(SpacedResidues, i64),
    Ints(Recent),
}

/// What is known so far.
#[derive(Default)]
struct Recent {
    before: Option<Py<PyAny>>,
    last: Option<Py<PyAny>>,
    lucas_of_step: Option<Py<PyAny>>,
}

#[pymethods]
impl FibRange {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        // A consumer such as `sum` runs no bytecode, where Python would see to both.
        py.check_signals()?;
        if self.state()?.work > GIL_SHARING_WORK {
            self.state()?.work = 0;
            py.detach(|| ());
        }
        let state = &mut *self.state()?;
        if state.taken == state.len {
            return Ok(None);
        }
        state.next_look = state.work + SHORT_CALL_WORK;
        if state.taken == 0
            && let Some(words) = self.in_words(py)?
        {
            state.terms = words;
        }
        if let Some(word) = state.next_word() {
            return Ok(Some(PyInt::new(py, word).into_any()));
        }
        let mut recent = match std::mem::replace(&mut state.terms, Terms::Ints(Recent::default())) {
            Terms::Ints(recent) => recent,
            _ => Recent::default(),
        };
        let term = self.next_int(py, state.taken, &mut recent);
        state.terms = Terms::Ints(recent);
        let term = term?;
        state.taken += 1;
        state.work += work_of(&term);
        Ok(Some(term))
    }

    fn __length_hint__(&self) -> PyResult<u64> {
        self.state().map(|state| (state.len - state.taken).min(i64::MAX as u64))
    }

    fn __repr__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let (taken, len) = self.state().map(|state| (state.taken, state.len))?;
        let start =
            if taken == len { self.stop.bind(py).clone() } else { self.index_at(py, taken)? };
        call_ours(
            py,
            ["fastfib._terms", "describe_range"],
            (start, &self.stop, &self.step, &self.modulus),
        )
    }

    /// End the iteration, as a generator's method does.
    fn close(&self) -> PyResult<()> {
        let state = &mut *self.state()?;
        (state.len, state.terms) = (state.taken, Terms::Ints(Recent::default()));
        Ok(())
    }
}

impl FibRange {
    fn state(&self) -> PyResult<std::cell::RefMut<'_, State>> {
        self.state
            .0
            .try_borrow_mut()
            .map_err(|_| PyValueError::new_err("this fib_range is already computing a term"))
    }

    /// The next term, if it is a word or a sum, and nothing else is due.
    #[inline]
    fn short_next<'py>(&self, py: Python<'py>) -> Option<PyResult<Object<'py>>> {
        let state = &mut *self.state.0.try_borrow_mut().ok()?;
        if state.taken == state.len || state.work >= state.next_look {
            return None;
        }
        let Terms::Ints(Recent { before: Some(before), last: Some(last), .. }) = &mut state.terms
        else {
            return Some(word_to_int(py, state.next_word()?));
        };
        let term = self.by_one_step(before.bind(py), last.bind(py))?;
        if let Ok(term) = &term {
            (state.work, state.taken) = (state.work + work_of(term), state.taken + 1);
            std::mem::swap(before, last);
            std::mem::replace(last, term.clone().unbind()).drop_ref(py);
        }
        Some(term)
    }

    /// The next term, if the step is ±1.
    #[inline]
    fn by_one_step<'py>(
        &self,
        before: &Object<'py>,
        last: &Object<'py>,
    ) -> Option<PyResult<Object<'py>>> {
        let sum = if self.forwards? { add(last, before) } else { before.sub(last) };
        Some(sum.and_then(|sum| self.reduced(sum)))
    }

    #[inline]
    fn reduced<'py>(&self, x: Object<'py>) -> PyResult<Object<'py>> {
        match &self.modulus {
            Some(modulus) => x.rem(modulus),
            None => Ok(x),
        }
    }

    fn index_at<'py>(&self, py: Python<'py>, taken: u64) -> PyResult<Object<'py>> {
        self.step.bind(py).mul(taken)?.add(&self.start)
    }

    fn in_words(&self, py: Python) -> PyResult<Option<Terms>> {
        let modulus = self.modulus.as_ref().and_then(|modulus| short::word(modulus.bind(py)));
        let Some((modulus, size)) =
            modulus.and_then(|m| Some((m, NonZero::new(m.unsigned_abs())?)))
        else {
            return Ok(None);
        };
        let (start, step) = (Int::new(self.start.bind(py), "")?, Int::new(self.step.bind(py), "")?);
        let residues = super::call::run(py, None, |call| {
            let job = call.integers.job;
            SpacedResidues::new(size, &start.to_limbs(job)?.get(), &step.to_limbs(job)?.get(), job)
        })?;
        Ok(Some(Terms::Words(residues, modulus.min(0))))
    }

    fn next_int<'py>(
        &self,
        py: Python<'py>,
        taken: u64,
        recent: &mut Recent,
    ) -> PyResult<Object<'py>> {
        let (step, modulus) = (self.step.bind(py), self.modulus.as_ref().map(|m| m.bind(py)));
        let known =
            recent.before.as_ref().zip(recent.last.as_ref()).map(|(x, y)| (x.bind(py), y.bind(py)));
        let term = match (known, self.forwards) {
            (Some((before, last)), Some(_)) => self.by_one_step(before, last).expect("it is ±1")?,
            (Some((before, last)), None) => {
                let lucas = match &mut recent.lucas_of_step {
                    Some(lucas) => lucas,
                    unknown => unknown.insert(family::term(LUCAS, step, modulus, None)?.unbind()),
                };
                let product = multiply(lucas.bind(py), last)?;
                let is_odd = Int::new(step, "")?.0.get().1[0] % 2 == 1;
                self.reduced(if is_odd { add(&product, before)? } else { product.sub(before)? })?
            }
            (None, Some(forwards)) => {
                let (term, below) =
                    family::two_terms(FIBONACCI, &self.index_at(py, taken)?, modulus)?;
                recent.last = Some(if forwards { below } else { add(&term, &below)? }.unbind());
                term
            }
            (None, None) => family::term(FIBONACCI, &self.index_at(py, taken)?, modulus, None)?,
        };
        recent.before = recent.last.replace(term.clone().unbind());
        Ok(term)
    }
}

#[inline]
fn work_of(term: &Object) -> u64 {
    40 + Int::new(term, "").map_or(0, |int| int.0.get().1.len() as u64)
}

impl State {
    #[inline]
    fn next_word(&mut self) -> Option<i64> {
        let word = match &mut self.terms {
            Terms::Table { n, step } => {
                let term = table::word_term(FIBONACCI, *n)?;
                *n = n.saturating_add(*step);
                term
            }
            Terms::Words(residues, offset) => match residues.advance() as i64 {
                0 => 0,
                residue => residue + *offset,
            },
            Terms::Ints(_) => return None,
        };
        (self.taken, self.work) = (self.taken + 1, self.work + 20);
        Some(word)
    }
}

/// Adds the class, with a way past pyo3 for quick terms, as `fast_entry` does for calls.
pub fn add_class(module: &Bound<PyModule>) -> PyResult<()> {
    static GENERAL: OnceLock<ffi::iternextfunc> = OnceLock::new();

    unsafe extern "C" fn next(this: Raw) -> Raw {
        // SAFETY: CPython calls with the GIL and one of ours, once `GENERAL` is set.
        unsafe {
            let py = Python::assume_attached();
            match Borrowed::from_ptr(py, this).cast_unchecked::<FibRange>().get().short_next(py) {
                None => GENERAL.get().unwrap_unchecked()(this),
                Some(Ok(term)) => term.into_ptr(),
                Some(Err(error)) => {
                    error.restore(py);
                    std::ptr::null_mut()
                }
            }
        }
    }
    module.add_class::<FibRange>()?;
    // SAFETY: the type is ready and has no subclasses, and we hold the GIL.
    unsafe {
        let slot = &mut (*module.py().get_type::<FibRange>().as_type_ptr()).tp_iternext;
        GENERAL.get_or_init(|| slot.expect("the class is an iterator"));
        *slot = Some(next);
    }
    Ok(())
}
