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
mod b_form;
mod derivatives;
mod exact;
mod family;
mod fibration;
mod form;
mod grading;
mod input;
mod jacobian;
mod modular;
mod note;
mod parametric;
mod tame;
mod tameness;
mod weights;

pub use answer::{Discriminant, Lattice};
pub use exact::{Certifier, Witness};
pub use family::Family;
pub use fibration::Fibration;
pub use form::Form;
pub use grading::HodgeNumber;
pub use input::{Input, Reading, Subject};
pub use manin_algebra as algebra;
pub use manin_algebra::{Context, Polynomial, Rational};
pub use manin_operator as operator;
pub use manin_operator::{Connection, Coordinates, EngineError as Error, Module, Operator, Pole, Singularity};
pub use note::Note;
pub use tame::Tame;

/// The result of an operation of this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// The lattice modulo primes, on which `manin-hodge` is built.
///
/// A [`Request`](internal::Request) says what a question needs, and its [`Plan`](internal::Plan) is the one
/// sparse matrix for all primes. At a prime the plan gives [`Fibres`](internal::Fibres), and those give the
/// [`Sector`](internal::Sector)s over each point. The contract is that of [`manin_algebra::internal`].
pub mod internal {
    pub use manin_operator::internal::describe;

    pub use crate::derivatives::basis_derivatives;
    pub use crate::family::specialize;
    pub use crate::grading::Grading;
    pub use crate::modular::{Fibres, Plan, Request, Rows, Sector};
}
