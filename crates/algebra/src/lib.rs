//! The exact algebra under Manin: polynomials over Q, fast linear algebra modulo primes, and the
//! driver that lifts modular answers back to Q.
//!
//! | to | use |
//! | --- | --- |
//! | read, compute with and write polynomials | [`Parser`], [`Polynomial`], [`Printer`], [`MonomialOrder`] |
//! | work modulo a prime | [`PrimeField`], [`Matrix`] |
//! | turn a modular algorithm into an exact one | [`lift`], [`Image`], [`Draw`] |
//! | seed, limit, watch, cancel or resume the work | [`Context`], [`Limits`], [`Observer`], [`ImageStore`] |
//!
//! The determinant of a Hilbert matrix, from its images modulo primes:
//!
//! ```
//! use manin_algebra::{Context, Error, Image, Matrix, lift};
//!
//! let lifted = lift(&Context::new(), "determinant", &"Hilbert 5", |draw| {
//!     let field = draw.field();
//!     let entries = (0..25).map(|k| field.inverse(k / 5 + k % 5 + 1).ok_or(Error::Unlucky));
//!     let mut image = Image::new(vec![]);
//!     image.push([Matrix::new(field, 5, entries.collect::<Result<_, _>>()?)?.determinant()?]);
//!     Ok(image)
//! })?;
//! assert_eq!(lifted.into_numbers()[0][0].to_string(), "1/266716800000");
//! # Ok::<(), Error>(())
//! ```

mod context;
mod error;
mod factor;
mod field;
mod integer;
mod interpolate;
mod kernel;
mod lift;
mod limits;
mod linear;
mod monomials;
mod order;
mod parse;
mod polynomial;
mod random;
mod rows;
mod univariate;

pub use context::{Context, Observer};
pub use error::{Error, Result};
pub use field::PrimeField;
pub use lift::{Draw, Image, ImageStore, Lifted, lift};
pub use limits::{Limit, Limits};
pub use linear::Matrix;
pub use num_bigint::BigInt;
pub use order::MonomialOrder;
pub use parse::{Fault, Parsed, Parser, Remark, Symbols, SyntaxError, decode, parse_rational};
pub use polynomial::{Notation, Polynomial, Printer};

/// An exact fraction.
pub type Rational = num_rational::BigRational;

/// The machinery that the other Manin crates build on. It trusts its arguments, and like every
/// hidden item it is no part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::error::ensure;
    pub use crate::factor::{Factor, factor, root};
    pub use crate::integer::{gcd, lcm, ratio};
    pub use crate::interpolate::{Interpolator, Powers, Quotients, Sparse, Values, on_line};
    pub use crate::kernel::{LANES, Lanes, Sign, add_multiple, dot, evaluate, scale};
    pub use crate::lift::vote;
    pub use crate::linear::sparse::{Reducers, Tail, Workspace};
    pub use crate::linear::{Components, Echelon, Krylov, Pivot};
    pub use crate::monomials::{Hashed, MonomialTable};
    pub use crate::parse::{Expression, Wedge, canonical_name, greek_word, is_greek_word, is_same_name, split_list};
    pub use crate::random::Rng;
    pub use crate::rows::{Row, eliminate_columns, first_relation, popov_form, remainder, saturation};

    pub mod univariate {
        pub use crate::univariate::*;
    }
}
