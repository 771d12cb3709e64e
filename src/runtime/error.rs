//! The ways a computation can fail.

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
    /// A number is not what its formula says: the hardware or the code is at fault.
    Mismatch,
}

pub type Result<T> = std::result::Result<T, Error>;
