//! What every computation shares: threads, cancellation, progress and memory.

mod budget;
mod buffer;
mod job;
mod pages;
mod parallel;
mod placement;
mod pool;

pub use budget::admit;
pub use buffer::{Buffer, Plain, fault_in, try_collect, vec_with_capacity};
pub use job::{Host, Job, Unattended};
pub use pages::prefer_huge_pages;
pub use parallel::Disjoint;

/// Why a computation ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// The [`Host`] asked to stop, and knows why.
    Stopped,
    /// The estimated peak exceeds what the process can have.
    OverBudget { needed: u64, available: u64 },
    /// An allocation of this many bytes failed.
    AllocationFailed(usize),
    /// A number would exceed [`crate::natural::MAX_BITS`].
    TooLarge,
}

pub type Result<T> = std::result::Result<T, Error>;
