//! The module `fastfib._core`: the only Rust that knows Python.

mod arguments;
mod arithmetic;
mod array;
mod call;
mod errors;
mod factors;
mod family;
mod fast_entry;
mod from_str;
mod int_layout;
mod interpreter;
mod inverse;
mod lucas_sequences;
mod object;
#[cfg(parks_threads)]
mod parking;
mod powers;
mod range;
mod recurrences;
mod residues;
mod runs;
mod settings;
mod short;
mod text;

use pyo3::prelude::*;

#[pymodule(gil_used = true)]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    int_layout::check(module.py())?;
    settings::initialize()?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_INDEX", crate::fibonacci::MAX_INDEX)?;
    fast_entry::add_with_short!(
        module,
        family::fib => short::fib,
        family::lucas => short::lucas,
        family::fib2 => short::fib2,
        family::lucas2 => short::lucas2,
        family::fib_matrix => short::fib_matrix,
        lucas_sequences::lucas_u => short::lucas_u,
        lucas_sequences::lucas_v => short::lucas_v,
        text::fib_str => short::fib_str,
        text::to_str => short::to_str,
    );
    range::add_class(module)?;
    macro_rules! add {
        ($($function:path),* $(,)?) => {$(module.add_function(wrap_pyfunction!($function, module)?)?;)*};
    }
    add!(recurrences::linear_recurrence, range::fib_range, powers::genpow, arithmetic::multiply);
    add!(lucas_sequences::lucas_uv, from_str::from_str, inverse::is_fib, inverse::fib_index);
    add!(settings::get_num_threads, settings::set_num_threads, settings::info);
    // These serve fastfib's own Python modules.
    add!(text::fib_digits, text::int_digits, powers::zphi_power);
    add!(arithmetic::divide, arithmetic::gcd, arithmetic::square_root);
    add!(factors::word_factors, factors::is_probable_prime, factors::find_divisor);
    add!(recurrences::written, recurrences::listed, recurrences::no_way_back);
    add!(runs::run_of_terms, runs::shortest_coeffs);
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
