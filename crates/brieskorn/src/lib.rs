//! The Gauss-Manin connection and the Picard-Fuchs equations of tame polynomials and their families,
//! exactly.
//!
//! A polynomial f in n + 1 weighted variables is *tame* if its top part g has an isolated singularity.
//! Its Brieskorn modules H′ and H″ are then free over Q\[t\], with a basis of μ monomial forms. The
//! mathematics is that of H. Movasati, *Calculation of mixed Hodge structures, Gauss-Manin connections
//! and Picard-Fuchs equations* (2006); the names of its procedures are search aliases here.
//!
//! | to | use |
//! | --- | --- |
//! | read and check a polynomial | [`Input`], [`Tame::parse`] |
//! | get its weights, basis and Hodge numbers, or read a form | [`Fibration`] |
//! | ask about the fibres f = t | [`Tame`] |
//! | ask about a family, or projective hypersurfaces | [`Family`] |
//! | prove an answer | [`Certifier`], [`Tame::witness`] |
//!
//! ```
//! use manin_brieskorn::{Input, Module};
//!
//! let legendre = Input::new().family("y^2 = x(x - 1)(x - t)")?;
//! let connection = legendre.connection(Module::H2, 0)?;
//! assert_eq!(connection.denominator.to_text(&["t"]), "2*t^2 - 2*t");
//! assert_eq!(connection.entry(1, 0).to_text(&["t"]), "1");
//! # Ok::<(), manin_brieskorn::Error>(())
//! ```

mod answer;
mod derivatives;
mod error;
mod exact;
mod family;
mod fibration;
mod form;
mod grading;
mod input;
mod jacobian;
mod modular;
mod note;
mod operator;
mod parametric;
mod singularities;
mod tame;
mod tameness;
mod weights;

pub use answer::{Connection, Coordinates, Discriminant, Lattice};
pub use error::{Error, Pole, Result};
pub use exact::{Certifier, Witness};
pub use family::Family;
pub use fibration::Fibration;
pub use form::{Form, Module};
pub use grading::HodgeNumber;
pub use input::{Input, Reading, Subject};
pub use manin_algebra as algebra;
pub use manin_algebra::{Context, Polynomial, Rational};
pub use note::Note;
pub use operator::Operator;
pub use singularities::Singularity;
pub use tame::Tame;

/// The modular machinery that `manin-hodge` builds on. It trusts its arguments, and like every hidden
/// item it is no part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::derivatives::basis_derivatives;
    pub use crate::family::{Locus, describe, specialize};
    pub use crate::grading::Grading;
    pub use crate::modular::{Fibres, Plan, Request, Rows, Sector};
}
