//! Changes of coordinates, and those in which a homogeneous polynomial is smallest. The choice is only advice.
//!
//! In skew or badly scaled coordinates a smooth hypersurface looks nearly singular, and all its matrices are ill
//! conditioned. By the theorem of Kempf and Ness there are coordinates of a given volume in which Bombieri's norm is least.
//! Shears and doublings, each taken if it lowers the norm, come near them.

use std::collections::BTreeMap;

use manin_algebra::{Polynomial, Rational};
use manin_numeric::Ball;
use num_traits::{FromPrimitive, Zero};

use super::shape::{Numbers, ROUGH_BITS, Shape, Terms};
use crate::Result;

/// A move must gain so many bits.
const GAIN: f64 = 0.03;
/// The factor of a shear is a multiple of 1 over this.
const GRID: f64 = 4.0;
/// The most passes over all moves.
const MAX_PASSES: usize = 40;

/// A substitution in the variables of a form P·dx.
#[derive(Clone)]
pub(super) enum Move {
    /// A variable gains a polynomial in the others.
    Shear(usize, Polynomial),
    /// It is multiplied by 2 to a power.
    Stretch(usize, i32),
    /// It is set to 1, and leaves the ring.
    Drop(usize),
}

fn power_of_two(exponent: i32) -> Rational {
    Rational::from_integer(2.into()).pow(exponent)
}

impl Move {
    pub(super) fn on_function(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        let ring = polynomial.variables();
        let variable = |index: usize| Polynomial::variable(ring, index);
        Ok(match *self {
            Self::Shear(index, ref shift) => polynomial.substitute(index, &(variable(index) + shift))?,
            Self::Stretch(index, power) => {
                polynomial.substitute(index, &variable(index).scaled(&power_of_two(power)))?
            }
            Self::Drop(index) => {
                let others: Vec<usize> = (0..ring).filter(|&other| other != index).collect();
                polynomial.substitute(index, &Polynomial::one(ring))?.select(&others)
            }
        })
    }

    /// The numerator of a form gets the Jacobian determinant too.
    pub(super) fn on_form(&self, numerator: &Polynomial) -> Result<Polynomial> {
        let moved = self.on_function(numerator)?;
        Ok(if let Self::Stretch(_, power) = self { moved.scaled(&power_of_two(*power)) } else { moved })
    }
}

/// A homogeneous polynomial on its way to better coordinates.
struct Search<'a> {
    shape: Shape,
    numbers: &'a Numbers,
    moves: Vec<Move>,
    /// The logarithm of its norm.
    size: f64,
}

/// The moves that make the top part of a polynomial small.
pub(super) fn balance(shape: &Shape, numbers: &Numbers) -> Result<Vec<Move>> {
    let mut search = Search { shape: shape.top(), numbers, moves: Vec::new(), size: 0.0 };
    search.size = search.size_of(&search.shape.polynomial);
    for _ in 0..MAX_PASSES {
        let before = search.moves.len();
        for variable in 0..shape.variables() {
            for direction in [1, -1] {
                // Strides double for as long as they gain, so a coefficient of any size is soon reached.
                let mut power = direction;
                while search.attempt(Move::Stretch(variable, power))? && power.abs() < 1 << 12 {
                    power *= 2;
                }
            }
            let is_peer = |other: &usize| *other != variable && shape.weights[*other] == shape.weights[variable];
            for other in (0..shape.variables()).filter(is_peer) {
                if let Some(shear) = search.best_shear(variable, other)? {
                    search.attempt(shear)?;
                }
            }
        }
        if search.moves.len() == before {
            break;
        }
    }
    Ok(search.moves)
}

impl Search<'_> {
    fn terms(&self, polynomial: &Polynomial) -> Terms {
        self.numbers.terms(polynomial, self.shape.variables())
    }

    /// The real part of Bombieri's product.
    fn product(&self, left: &Polynomial, right: &Polynomial) -> Ball {
        let right: BTreeMap<Vec<u32>, Ball> = self.terms(right).into_iter().collect();
        let mut sum = Ball::zero();
        for (monomial, own) in self.terms(left) {
            let square = self.shape.square_of(&monomial);
            if let Some(other) = right.get(&monomial) {
                sum.add_product(&own.mul(&other.conjugate(), ROUGH_BITS), &Ball::from_f64(square, 0.0, 0), ROUGH_BITS);
            }
        }
        sum.re().as_ball().midpoint()
    }

    fn size_of(&self, polynomial: &Polynomial) -> f64 {
        self.product(polynomial, polynomial).upper().log2() / 2.0
    }

    /// The shear of one variable by another that is best to first order.
    fn best_shear(&self, variable: usize, other: usize) -> Result<Option<Move>> {
        let g = &self.shape.polynomial;
        let shift = Polynomial::variable(g.variables(), other);
        let slope = g.derivative(variable).times(&shift)?;
        let factor = -self.product(g, &slope).div(&self.product(&slope, &slope), ROUGH_BITS).to_f64()[0];
        let factor = Rational::from_f64((factor * GRID).round() / GRID).filter(|factor| !factor.is_zero());
        Ok(factor.map(|factor| Move::Shear(variable, shift.scaled(&factor))))
    }

    /// Takes a move if it lowers the norm by more than its change of the volume accounts for.
    fn attempt(&mut self, step: Move) -> Result<bool> {
        let moved = step.on_function(&self.shape.polynomial)?;
        let size = self.size_of(&moved);
        let volume = if let Move::Stretch(_, power) = step { f64::from(power) } else { 0.0 };
        let is_better = size < self.size + volume * self.shape.degree as f64 / self.shape.level(&[]) as f64 - GAIN;
        if is_better {
            (self.shape.polynomial, self.size) = (moved, size);
            self.moves.push(step);
        }
        Ok(is_better)
    }
}
