//! The mixed Hodge structure of the fibres of a tame polynomial, in terms of differential forms.
//!
//! The cohomology of a fibre has weights n and n + 1, and a Hodge filtration F. The main theorem of
//! H. Movasati, *Calculation of mixed Hodge structures, Gauss-Manin connections and Picard-Fuchs
//! equations* (2006), gives a basis of each graded piece by derivatives of monomial forms.
//!
//! | to get | use |
//! | --- | --- |
//! | the numbers d_β and the monomials of each piece | [`HodgeStructure`] |
//! | the theorem's basis, valid off a finite set | [`HodgeStructure::local_basis`], [`HodgeStructure::elimination`] |
//! | a basis of the Brieskorn module itself | [`HodgeStructure::global_basis`] |
//! | the place of a form in the filtrations | [`HodgeStructure::level`] |
//! | the matrices A_F and A_t, and GE | [`GradedMatrix`] |
//! | a proof | [`HodgeCertifier`] |
//!
//! ```
//! use manin_hodge::brieskorn::{Module, Tame};
//! use manin_hodge::{HodgeStructure, Pivots};
//!
//! let threefold = Tame::parse("x^3 + y^3 + z^3 + w^3 + x*y + z + w*x")?;
//! let basis = HodgeStructure::of(&threefold, Pivots::First)?.global_basis(Module::H2)?;
//! assert_eq!(basis.obstruction.to_text(&["t"]), "t^2 + 4/27");
//! # Ok::<(), manin_hodge::Error>(())
//! ```

mod certify;
mod elimination;
mod error;
mod filtration;
mod global;
mod identity;
mod matrix;
mod structure;

pub use certify::HodgeCertifier;
pub use elimination::{Elimination, Pivot};
pub use error::{Error, Result};
pub use filtration::{Kind, Level};
pub use global::GlobalBasis;
pub use manin_brieskorn as brieskorn;
pub use matrix::GradedMatrix;
pub use structure::{HodgeStructure, Piece, Pivots};
