#![doc = include_str!("../README.md")]

mod basis;
mod certify;
mod compute;
mod division;
mod error;
mod f4;
mod field;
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
pub use hilbert::HilbertSeries;
pub use ideal::{Algorithm, Cofactors, Ideal};
pub use manin_algebra as algebra;
pub use manin_algebra::{Context, MonomialOrder, Polynomial};
pub use msolve::System;

/// The modular engine, which `manin-brieskorn` builds on. It trusts its arguments, and like every
/// hidden item it is no part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::division::Divider;
    pub use crate::f4::{Mode, Trace, f4};
    pub use crate::modular::{Basis, Builder, Element, Generators, Macaulay, Multiple, Skeleton, Span, SparseRow};
    pub use crate::staircase::{divides, for_each_standard};
}
