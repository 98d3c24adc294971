#![doc = include_str!("../README.md")]

mod basis;
mod certify;
mod compute;
mod division;
mod error;
mod f4;
mod field;
mod generic;
mod hilbert;
mod ideal;
mod modular;
mod msolve;
mod normal_form;
mod staircase;

pub use basis::GroebnerBasis;
pub use division::Division;
pub use error::{Error, Result};
pub use field::Field;
pub use generic::{GenericBasis, GenericCofactors, GenericIdeal, Remainder};
pub use hilbert::HilbertSeries;
pub use ideal::{Algorithm, Cofactors, Ideal};
pub use manin_algebra as algebra;
pub use manin_algebra::{Context, MonomialOrder, Polynomial};
pub use msolve::System;

/// The modular engine, for the other crates of Manin. It trusts its arguments, and may change in any release.
///
/// | to | use |
/// | --- | --- |
/// | hold polynomials for all primes at once | a [`Skeleton`](internal::Skeleton) of monomials, and an array of coefficients for each prime |
/// | find a basis modulo p | [`f4()`](internal::f4()), on [`Generators`](internal::Generators) |
/// | repeat that for other coefficients | [`Trace::replay`](internal::Trace::replay) |
/// | reduce many polynomials by a basis | a [`Builder`](internal::Builder), which makes a [`Macaulay`](internal::Macaulay) matrix |
/// | divide over Q | [`Divider`](internal::Divider) |
pub mod internal {
    pub use crate::division::Divider;
    pub use crate::f4::{Mode, Trace, f4};
    pub use crate::modular::{Basis, Builder, Element, Generators, Macaulay, Multiple, Skeleton, Span, SparseRow};
    pub use crate::staircase::{divides, for_each_standard};
}
