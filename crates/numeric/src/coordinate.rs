//! What the coordinates of a solution mean.

use crate::{Ball, Rational};

/// One coordinate at a point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Coordinate {
    /// The coefficient of a monomial in the solution's expansion.
    Coefficient(Monomial),
    /// The c in L·y = c·g, for an equation with a right-hand side g.
    RightSide,
}

/// x^λ·logᵏ(x)/k! in one entry of a solution, where x is t less the point, or 1/t at infinity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Monomial {
    /// The entry. The solution of an operator has only the entry 0.
    pub entry: usize,
    /// λ.
    pub exponent: Ball,
    /// λ, if it is rational.
    pub rational: Option<Rational>,
    /// k.
    pub logarithm: usize,
}
