//! A safe exit while a daemon thread is inside a call.
//!
//! Before 3.14, a thread that wants the GIL at shutdown is ended by `pthread_exit`. glibc does that
//! by unwinding, and unwinding through Rust aborts the process. It can happen wherever Python code
//! runs: in a callback, in the destructor of any object that we or pyo3 drop, or in a garbage
//! collection. So the linker sends every such call through a wrapper, where the thread parks
//! instead, as it does in 3.14.

struct ParkIfUnwound;

impl Drop for ParkIfUnwound {
    fn drop(&mut self) {
        loop {
            std::thread::sleep(std::time::Duration::MAX);
        }
    }
}

macro_rules! may_run_python {
    ($($(#[$version:meta])? $name:ident($($argument:ident),*);)*) => {$(
        $(#[$version])?
        const _: () = {
            unsafe extern "C-unwind" {
                #[link_name = concat!("__real_", stringify!($name))]
                fn real($($argument: usize),*) -> usize;
            }

            #[unsafe(export_name = concat!("__wrap_", stringify!($name)))]
            unsafe extern "C" fn wrapper($($argument: usize),*) -> usize {
                let guard = ParkIfUnwound;
                // SAFETY: each argument and any result takes one register, and is passed on.
                let result = unsafe { real($($argument),*) };
                std::mem::forget(guard);
                result
            }
        };
    )*};
}

include!("parked_calls.rs");
