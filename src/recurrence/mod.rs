//! Linear recurrences of any order.

pub mod berlekamp_massey;
mod bostan_mori;
mod find;
pub mod golden_ring;
pub mod order_two;
mod run;
pub mod series;
