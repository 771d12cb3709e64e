//! Decimal text, in and out: all of a number's places, or just the outer ones.

pub mod bound;
mod from_binary;
mod outer_digits;
mod parse;
#[cfg(test)]
mod tests;
mod text;

pub use from_binary::to_text;
pub use outer_digits::OuterDigits;
pub use parse::parse;
pub use text::{Text, short_text};
