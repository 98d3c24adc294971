//! The big-integer operations that num-bigint lacks or does slowly.

mod crt;
mod decimal;
mod euclid;
mod limbs;
mod table;

pub(crate) use crt::Crt;
pub(crate) use decimal::{Decimals, word_digits};
pub(crate) use euclid::small_fraction;
pub use euclid::{gcd, lcm, lowest_terms, ratio};
pub use table::IntegerTable;
