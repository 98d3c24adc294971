//! Equations L·y = g with a right-hand side.
//!
//! With N = (1/g)·L, the solutions of L·y = c·g for all numbers c are those of D∘N, and c is N·y. So that homogeneous
//! equation is carried. It has the exponents of L, and one more: the μ for which N·x^μ would start with a constant. At
//! the ends of a path, the coordinate of that one gives way to c.

use manin_algebra::{BigInt, Polynomial, Rational};
use manin_operator::RationalOperator;

use crate::continuation::Vertex;
use crate::{Ball, Coordinate, Equation, Gaussian, Magnitude, Matrix, Result};

/// How often an irreducible polynomial divides one that is not zero.
fn valuation(polynomial: &Polynomial, irreducible: &Polynomial) -> Result<i64> {
    let (mut rest, mut count) = (polynomial.clone(), 0);
    while let Some(quotient) = rest.exact_quotient(irreducible)? {
        (rest, count) = (quotient, count + 1);
    }
    Ok(count)
}

/// The place of the coordinate that c replaces. It has the exponent μ, and the highest logarithm, so it is the first there.
fn replaced(quotient: &RationalOperator, vertex: &Vertex, coordinates: &[Coordinate]) -> Result<usize> {
    let mut rise = i64::MAX;
    for (coefficient, k) in quotient.numerator().coefficients.iter().zip(0..).filter(|(own, _)| !own.is_zero()) {
        rise = rise.min(valuation(coefficient, &vertex.point.minimal)? - k);
    }
    let mu = Some(Rational::from(BigInt::from(valuation(quotient.denominator(), &vertex.point.minimal)? - rise)));
    let place = coordinates.iter().position(|own| matches!(own, Coordinate::Coefficient(term) if term.rational == mu));
    Ok(place.ok_or(manin_operator::Error::ExponentsUnknown)?)
}

impl Equation {
    /// The coordinates that a user gives and gets at a vertex.
    pub(crate) fn coordinates_at(&self, vertex: &Vertex) -> Result<Vec<Coordinate>> {
        let mut coordinates = vertex.coordinates(self)?;
        if let Some(quotient) = &self.quotient {
            coordinates.remove(replaced(quotient, vertex, &coordinates)?);
            coordinates.push(Coordinate::RightSide);
        }
        Ok(coordinates)
    }

    /// The matrix that takes the coordinates for D∘N to those. As c is a constant, it is read at any point nearby.
    fn conversion(&self, quotient: &RationalOperator, vertex: &Vertex, precision: u32) -> Result<Matrix> {
        let here = &vertex.point.stand_in;
        let clearance = (!vertex.point.is_exact).then_some(Magnitude::ONE);
        let exit = vertex.exit([here, &(here + &Gaussian::from(1))], 0.0, 0, clearance, self)?;
        let point = [Ball::from_gaussian(&exit.point, precision)];
        let size = self.dimension();
        // The coordinates at the exit are the y⁽ᵏ⁾/k!.
        let mut scale = Ball::one().div(&Ball::of_polynomial(quotient.denominator(), &point, precision), precision);
        let mut multiple = Matrix::from_fn(1, size, |_, k| {
            scale = scale.mul(&(k.max(1) as i64).into(), precision);
            Ball::of_polynomial(&quotient.numerator().coefficients[k], &point, precision).mul(&scale, precision)
        });
        if let Some(basis) = vertex.basis_at(&exit, self, precision)? {
            multiple = multiple.mul(&basis, precision)?;
        }
        let replaced = replaced(quotient, vertex, &vertex.coordinates(self)?)?;
        let entry = |i: usize, j: usize| match i + 1 {
            last if last == size => multiple[(0, j)].clone(),
            _ => i64::from(j == i + usize::from(i >= replaced)).into(),
        };
        Ok(Matrix::from_fn(size, size, entry))
    }
}

/// A transition matrix between two vertices in the user's coordinates, from that of the homogeneous equation.
pub(crate) fn in_given_coordinates(matrix: Matrix, ends: [(&Equation, &Vertex); 2], precision: u32) -> Result<Matrix> {
    let conversion = |(equation, vertex): (&Equation, &Vertex)| {
        equation.quotient.as_ref().map(|quotient| equation.conversion(quotient, vertex, precision))
    };
    let [Some(first), Some(last)] = ends.map(conversion) else { return Ok(matrix) };
    let mut matrix = last?.mul(&matrix, precision)?.mul(&first?.inverse(precision)?, precision)?;
    let size = matrix.rows();
    for j in 0..size {
        matrix[(size - 1, j)] = i64::from(j + 1 == size).into();
    }
    Ok(matrix)
}
