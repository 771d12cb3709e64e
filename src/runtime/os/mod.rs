//! Every system call, behind one interface. A new system needs a file that offers these names.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "linux")]
mod linux_memory;
#[cfg(not(target_os = "linux"))]
mod macos;
mod unix;

#[cfg(target_os = "linux")]
pub use linux::{Cores, advise_huge_pages, current_core, placement};
#[cfg(target_os = "linux")]
pub use linux_memory::available_memory;
#[cfg(not(target_os = "linux"))]
pub use macos::{Cores, advise_huge_pages, available_memory, current_core, placement};
pub use unix::{
    ThreadSlot, free, malloc, map, on_fork_in_child, page_size, sleep_forever, start_thread, unmap,
};
