//! Gröbner bases modulo one prime.
//!
//! A monomial here has one exponent more than there are variables: its *component*. Component 0 is
//! the polynomial itself. Component i + 1 carries the cofactor of generator i, is smaller than every
//! true monomial, and follows all row operations at no cost in code.

mod buchberger;
mod convert;
mod fglm;
mod macaulay;
pub(crate) mod pairs;
pub(crate) mod skeleton;

pub(crate) use buchberger::buchberger;
pub(crate) use convert::convert;
pub use macaulay::{Builder, Macaulay, Multiple, SparseRow};
pub use skeleton::{Basis, Element, Generators, Skeleton, Span};
