//! The module `fastfib._core`: the only Rust that knows Python.

mod arguments;
mod arithmetic;
mod array;
mod call;
mod errors;
mod family;
mod fast_entry;
mod int_layout;
mod interpreter;
mod object;
#[cfg(parks_threads)]
mod parking;
mod powers;
mod range;
mod recurrences;
mod residues;
mod settings;
mod short;
mod text;

use pyo3::prelude::*;

#[pymodule(gil_used = true)]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    int_layout::check(module.py())?;
    settings::initialize()?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_INDEX", crate::sequence::MAX_INDEX)?;
    fast_entry::add_with_short!(
        module,
        family::fib => short::fib,
        family::lucas => short::lucas,
        family::fib2 => short::fib2,
        family::lucas2 => short::lucas2,
        family::fib_matrix => short::fib_matrix,
        recurrences::lucas_u => short::lucas_u,
        recurrences::lucas_v => short::lucas_v,
        text::fib_str => short::fib_str,
        text::to_str => short::to_str,
        arithmetic::multiply => short::multiply,
    );
    range::add_class(module)?;
    macro_rules! add {
        ($($function:path),* $(,)?) => {$(module.add_function(wrap_pyfunction!($function, module)?)?;)*};
    }
    add!(recurrences::linear_recurrence, range::fib_range, powers::genpow);
    add!(settings::get_num_threads, settings::set_num_threads, settings::info);
    // These serve fastfib's own Python modules.
    add!(text::fib_digits, text::int_digits, powers::zphi_power);
    add!(array::fib_mod_array, array::fill_short_terms, arguments::index, errors::require_memory);
    #[cfg(feature = "faults")]
    add!(replace_faults);
    Ok(())
}

/// Queue faults for the next calls, and return those that were still to come.
#[cfg(feature = "faults")]
#[pyfunction]
fn replace_faults(
    faults: Vec<crate::runtime::faults::Fault>,
) -> Vec<crate::runtime::faults::Fault> {
    crate::runtime::faults::replace(faults)
}
