//! Polynomials in two variables, at balls.

use manin_algebra::{Polynomial, Rational};
use manin_numeric::Ball;
use manin_numeric::internal::{taylor, value};

/// A point of the plane, within balls.
pub(super) type Position = [Ball; 2];

pub(super) fn position(point: &[Rational; 2], precision: u32) -> Position {
    point.each_ref().map(|coordinate| Ball::from_rational(coordinate, precision))
}

/// The real part of the midpoint of a ball, as a fraction.
pub(super) fn midpoint(ball: &Ball) -> Rational {
    ball.to_gaussian().unwrap_or_default().re
}

/// The coefficients of uⁱ·vʲ, by j and then by i.
#[derive(Clone)]
pub(super) struct Bivariate(pub(super) Vec<Vec<Ball>>);

impl Bivariate {
    /// A polynomial in x and y, with u the variable at an index and v the other.
    pub(super) fn new(polynomial: &Polynomial, axis: usize, precision: u32) -> Self {
        let mut rows = vec![Vec::new(); polynomial.degree_in(1 - axis) as usize + 1];
        for (monomial, coefficient) in polynomial.terms() {
            let [i, j] = [axis, 1 - axis].map(|variable| monomial.get(variable).map_or(0, |&power| power as usize));
            let row: &mut Vec<Ball> = &mut rows[j];
            row.resize(row.len().max(i + 1), Ball::zero());
            row[i] = Ball::from_rational(&coefficient, precision);
        }
        Self(rows)
    }

    /// The coefficients of the powers of v, at a value of u.
    pub(super) fn section(&self, u: &Ball, precision: u32) -> Vec<Ball> {
        self.0.iter().map(|row| value(row, u, precision)).collect()
    }

    pub(super) fn at(&self, [u, v]: &Position, precision: u32) -> Ball {
        value(&self.section(u, precision), v, precision)
    }

    /// The polynomial at u₀ + u and v₀ + `slope`·u + v.
    pub(super) fn sheared(&self, [u, v]: &Position, slope: &Ball, precision: u32) -> Self {
        let mut rows: Vec<Vec<Ball>> = self.0.iter().map(|row| taylor(row, u, row.len(), precision)).collect();
        // Horner's rule again, whose coefficients are now polynomials in u.
        for done in 0..rows.len() {
            for power in (done + 1..rows.len()).rev() {
                let (lower, higher) = rows.split_at_mut(power);
                let lower = &mut lower[power - 1];
                lower.resize(lower.len().max(higher[0].len() + 1), Ball::zero());
                for (i, coefficient) in higher[0].iter().enumerate() {
                    lower[i].add_product(coefficient, v, precision);
                    lower[i + 1].add_product(coefficient, slope, precision);
                }
            }
        }
        Self(rows)
    }
}
