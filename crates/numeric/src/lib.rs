#![doc = include_str!("../README.md")]

mod ball;
mod continuation;
mod coordinate;
mod doubles;
mod equation;
mod error;
mod fixed;
mod gaussian;
mod germ;
mod lattice;
mod monodromy;
mod point;
mod right_side;
mod roots;

pub use ball::{Ball, Decimal, Magnitude, Matrix, Real};
pub use continuation::Path;
pub use coordinate::{Coordinate, Monomial};
pub use equation::{Equation, MAX_DIGITS};
pub use error::{Error, Result};
pub use gaussian::Gaussian;
pub use lattice::identify::{Constants, Guess};
pub use manin_algebra as algebra;
pub use manin_algebra::{Context, Polynomial, Rational};
pub use manin_operator::{Connection, Operator, RationalOperator};
pub use monodromy::{IntegralBasis, Loop, Monodromy};
pub use point::Point;
pub use roots::{Root, roots};

/// What the other crates of the workspace share with this one. It is no part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::ball::{Balls, Enclosure, RoughBall, ShortBall, taylor};
    pub use crate::continuation::{Disc, Part, Ray, Summation, distance_to_segment};
    pub use crate::continuation::{okubo, pencil, primitive};
    pub use crate::doubles::{Doubles, Pivots};
    pub use crate::equation::{check_digits, with_digits};
    pub use crate::fixed::{Blocks, Choice, LIMB_BITS, Limbs, Sums, far_term, inverse};
    pub use crate::germ::{Germ, Germs};
    pub use crate::lattice::fraction::fraction;
    pub use crate::lattice::{integers, relations};
    pub use crate::point::coefficients;
    pub use crate::roots::{enclose, enclose_quickly, irreducible_factors, quick_roots, refined_root, value};
}
