//! Products of large numbers: what a doubling step asks for, and the multipliers that serve it.

mod backend;
mod digit_pair;
mod limb_pair;
mod magnitude;
mod ntt;
mod pair;
mod step;

pub use backend::Backend;
pub use magnitude::Magnitude;
pub use ntt::Product;
pub use pair::Pair;
pub use step::{Goal, START_LIMBS, SquareSum};
