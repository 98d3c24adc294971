//! Translations of the variables.
//!
//! Far from the origin the periods of the monomials x^β are nearly proportional, and bounds on their connection are poor.
//! A divisor of a basis monomial is one too, so a translation changes the basis by a constant matrix.

use manin_algebra::{Polynomial, Rational};
use manin_brieskorn::Tame;
use manin_numeric::{Ball, Matrix};

use crate::Result;

/// A polynomial at x + `shift`.
fn translated(polynomial: &Polynomial, shift: &[Rational]) -> Result<Polynomial> {
    let count = shift.len();
    let moved = |polynomial: Polynomial, (variable, own): (usize, &Rational)| {
        polynomial.substitute(variable, &(Polynomial::variable(count, variable) + Polynomial::constant(count, own)))
    };
    Ok(shift.iter().enumerate().try_fold(polynomial.clone(), moved)?)
}

/// The coordinates of each (x + c)^β in the basis.
pub(crate) struct Translation(pub(crate) Vec<Vec<Rational>>);

impl Translation {
    pub(crate) fn new(basis: &[Vec<u32>], shift: &[Rational]) -> Result<Self> {
        let row = |monomial: &Vec<u32>| {
            let expanded = translated(&Polynomial::monomial(monomial)?, shift)?;
            Ok(basis.iter().map(|other| expanded.coefficient(other)).collect())
        };
        basis.iter().map(row).collect::<Result<_>>().map(Self)
    }

    /// The periods of those forms, from the periods of the monomials.
    pub(crate) fn periods(&self, periods: &Matrix, precision: u32) -> Result<Matrix> {
        let size = self.0.len();
        Ok(Matrix::from_fn(size, size, |i, j| Ball::from_rational(&self.0[i][j], precision)).mul(periods, precision)?)
    }

    /// The polynomial f(x + c) and the way back to the periods of f, if Tschirnhaus's c makes it far smaller.
    pub(crate) fn to_origin(f: &Tame) -> Result<Option<(Tame, Self)>> {
        let (polynomial, count) = (f.polynomial(), f.variables().len());
        let centre = |variable: usize| {
            let power =
                |exponent: u32| (0..count).map(|own| if own == variable { exponent } else { 0 }).collect::<Vec<u32>>();
            let on_axis = polynomial.filter(|monomial| *monomial == power(monomial[variable]));
            match on_axis.degree_in(variable) {
                0 | 1 => Rational::default(),
                degree => {
                    -on_axis.coefficient(&power(degree - 1))
                        / on_axis.coefficient(&power(degree))
                        / Rational::from_integer(degree.into())
                }
            }
        };
        let shift: Vec<Rational> = (0..count).map(centre).collect();
        let moved = translated(polynomial, &shift)?;
        let size = |own: &Polynomial| Rational::new(own.norm(), own.denominator().clone());
        if size(&moved) * Rational::from_integer(256.into()) > size(polynomial) {
            return Ok(None);
        }
        Ok(Some((crate::affine::tame(&moved, f.weights(), f.context())?, Self::new(f.basis(), &shift)?)))
    }
}
