//! Decimal text, in and out.

mod from_binary;
pub mod parse;
pub mod text;

pub use from_binary::from_binary;
