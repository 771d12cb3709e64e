//! Tells the bindings which CPython they are built for, and has the linker wrap the calls in which
//! an exiting interpreter may end a thread: see `src/bindings/cpython/parking.rs`.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-changed=src/bindings/cpython/parked_calls.rs");
    println!("cargo::rustc-check-cfg=cfg(parks_threads)");
    #[cfg(feature = "python")]
    {
        pyo3_build_config::use_pyo3_cfgs();
        let is_linux = std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux");
        if is_linux && pyo3_build_config::get().version().minor < 14 {
            println!("cargo::rustc-cfg=parks_threads");
            macro_rules! may_run_python {
                ($($(#[$version:meta])? $name:ident $arguments:tt;)*) => {
                    [$(stringify!($name)),*]
                };
            }
            for name in include!("src/bindings/cpython/parked_calls.rs") {
                println!("cargo::rustc-link-arg=-Wl,--wrap={name},--undefined={name}");
            }
        }
    }
}
