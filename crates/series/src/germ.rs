//! A series near a point at the end of a segment from 0, as a sum of terms x^λ·logᵏ(x)/k!.

use manin_algebra::Rational;
use manin_numeric::internal::refined_root;
use manin_numeric::{Ball, Coordinate, Equation, Gaussian, Matrix, Monomial, Path, Point};
use manin_operator::{Exponent, LocalSolution};
use num_traits::{Signed, ToPrimitive};

use crate::{Error, Result, Series};

/// The exponents at a point are at most so far apart. As many terms of each solution are found exactly.
const MAX_SPREAD: f64 = 2000.0;

/// The terms whose exponents differ by integers.
pub(crate) struct Class {
    pub(crate) least: Ball,
    pub(crate) rational: Option<Rational>,
    /// By the offset of the exponent, and then by the power of the logarithm.
    pub(crate) coefficients: Vec<Vec<Ball>>,
}

impl Class {
    /// The exponent at an offset, if it is a natural number.
    pub(crate) fn natural(&self, offset: usize) -> Option<usize> {
        let least = self.rational.as_ref().filter(|own| own.is_integer())?.to_i64()?;
        usize::try_from(least + offset as i64).ok()
    }

    /// Each offset and power of the logarithm, with its coefficient.
    pub(crate) fn terms(&self) -> impl Iterator<Item = (usize, usize, &Ball)> {
        let rows = self.coefficients.iter().enumerate();
        rows.flat_map(|(offset, row)| row.iter().enumerate().map(move |(logarithm, own)| (offset, logarithm, own)))
    }
}

/// What the balls of some coefficients show.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Vanishing {
    Proved,
    /// Each holds 0.
    Assumed,
    Refuted,
}

impl Vanishing {
    pub(crate) fn of<'a>(balls: impl Iterator<Item = &'a Ball>) -> Self {
        let of_ball = |ball: &Ball| match (ball.is_zero(), ball.lower().is_zero()) {
            (true, _) => Self::Proved,
            (false, true) => Self::Assumed,
            (false, false) => Self::Refuted,
        };
        balls.map(of_ball).max().unwrap_or(Self::Proved)
    }
}

/// Whether the terms that are not holomorphic vanish.
pub(crate) fn singular_part(classes: &[Class]) -> Vanishing {
    let of_class = |class: &Class| {
        let singular = class.terms().filter(|&(offset, logarithm, _)| logarithm > 0 || class.natural(offset).is_none());
        Vanishing::of(singular.map(|(_, _, own)| own))
    };
    classes.iter().map(of_class).max().unwrap_or(Vanishing::Proved)
}

/// The way to a point, with what is exact at its end.
pub(crate) struct Approach<'a> {
    /// The singular points inside the segment, which are passed as if the series were holomorphic there.
    pub(crate) passed: Vec<Point>,
    point: Point,
    path: Path<'a>,
    initial: Vec<Gaussian>,
    /// The coordinates at the end, and the solutions that they count. There are none at an ordinary point.
    monomials: Vec<Monomial>,
    basis: Vec<LocalSolution>,
}

impl Series {
    /// Its coordinates at 0, for the [`Equation`] of its operator. With them a [`Path`] from 0 carries the series.
    ///
    /// # Errors
    /// [`Error::Factorial`], a limit or a cancellation.
    pub fn coordinates(&self, equation: &Equation) -> Result<Vec<Gaussian>> {
        let path = equation.path(&[Gaussian::default().into()]).map_err(|error| match error {
            manin_numeric::Error::Irregular(_) => Error::Factorial,
            other => other.into(),
        })?;
        let coordinate = |own: &Coordinate| match own {
            Coordinate::Coefficient(Monomial { rational: Some(exponent), logarithm: 0, .. })
                if exponent.is_integer() =>
            {
                exponent
                    .to_integer()
                    .to_usize()
                    .and_then(|index| self.initial().get(index))
                    .cloned()
                    .unwrap_or_default()
            }
            _ => Rational::default(),
        };
        Ok(path.coordinates()?[0].iter().map(|own| coordinate(own).into()).collect())
    }
}

impl<'a> Approach<'a> {
    /// The terms at the end go so far beyond the greatest exponent.
    pub(crate) fn new(series: &Series, equation: &'a Equation, point: &Point, beyond: usize) -> Result<Self> {
        let (context, initial) = (&series.context, series.coordinates(equation)?);
        let minimal =
            point.minimal_polynomial(context)?.ok_or_else(|| Error::Text("the point must be finite".into()))?;
        let mut vertices = vec![Gaussian::default().into(), point.clone()];
        let path = loop {
            match equation.path(&vertices) {
                Err(manin_numeric::Error::ThroughSingularPoint(segment)) => {
                    vertices.insert(segment + 1, equation.obstacle(&vertices)?.ok_or(manin_algebra::Error::Unlucky)?);
                }
                Err(manin_numeric::Error::Irregular(index)) => {
                    return Err(Error::Irregular(vertices.swap_remove(index).into()));
                }
                path => break path?,
            }
        };
        let [_, coordinates] = path.coordinates()?;
        let monomial = |own| if let Coordinate::Coefficient(monomial) = own { Some(monomial) } else { None };
        let monomials: Vec<Monomial> = coordinates.into_iter().filter_map(monomial).collect();
        let parts = || monomials.iter().map(|own| own.exponent.to_f64()[0]);
        let spread = parts().fold(0.0, f64::max) - parts().fold(0.0, f64::min);
        if spread > MAX_SPREAD {
            return Err(manin_numeric::Error::Effort("the gap between exponents").into());
        }
        let basis = match equation.is_singular_at(point)? {
            true => series.operator().local_basis_at_root(&minimal, spread.ceil() as usize + beyond + 2, context)?,
            false => Vec::new(),
        };
        let passed = vertices[1..vertices.len() - 1].to_vec();
        Ok(Self { passed, point: point.clone(), path, initial, monomials, basis })
    }

    pub(crate) fn point(&self, precision: u32, series: &Series) -> Result<Ball> {
        Ok(self.point.ball(precision, &series.context)?)
    }

    /// The terms at the end. At an ordinary point there is only the value.
    pub(crate) fn classes(&self, precision: u32, series: &Series) -> Result<Vec<Class>> {
        let column = Matrix::from_fn(self.initial.len(), 1, |i, _| Ball::from_gaussian(&self.initial[i], precision));
        let weights = self.path.matrix(precision)?.mul(&column, precision)?;
        if self.basis.is_empty() {
            let value = weights.entries().first().cloned().unwrap_or_else(Ball::zero);
            return Ok(vec![Class {
                least: Ball::zero(),
                rational: Some(Rational::default()),
                coefficients: vec![vec![value]],
            }]);
        }
        let (point, mut classes) = (self.point(precision + 64, series)?, Vec::<Class>::new());
        for (monomial, weight) in self.monomials.iter().zip(weights.entries()) {
            let (solution, exponent) = self.solution(monomial, &point, precision)?;
            let offset_in = |class: &Class| match (&class.rational, &monomial.rational) {
                (Some(least), Some(own)) => {
                    Some(own - least).filter(|gap| gap.is_integer() && !gap.is_negative())?.to_usize()
                }
                (None, None) => exponent.sub(&class.least, precision).to_integer()?.to_usize(),
                _ => None,
            };
            // The exponents ascend, so each class starts with its least. Its terms end where those of that solution do.
            let (place, offset) = classes
                .iter()
                .enumerate()
                .find_map(|(place, own)| Some((place, offset_in(own)?)))
                .unwrap_or_else(|| {
                    let coefficients = vec![Vec::new(); solution.coefficients[0].len()];
                    classes.push(Class { least: exponent.clone(), rational: monomial.rational.clone(), coefficients });
                    (classes.len() - 1, 0)
                });
            let values = [exponent, point.clone()];
            for (logarithm, series) in solution.coefficients.iter().enumerate() {
                for (row, own) in
                    classes[place].coefficients[offset..].iter_mut().zip(series).filter(|(_, own)| !own.is_zero())
                {
                    row.resize(row.len().max(logarithm + 1), Ball::zero());
                    row[logarithm].add_product(weight, &Ball::of_polynomial(own, &values, precision + 64), precision);
                }
            }
        }
        Ok(classes)
    }

    /// The solution that a coordinate counts, and its exponent at a precision.
    fn solution(&self, monomial: &Monomial, point: &Ball, precision: u32) -> Result<(&LocalSolution, Ball)> {
        let exponent = |solution: &LocalSolution| match (&solution.exponent, &monomial.rational) {
            (Exponent::Rational(own), Some(wanted)) if own == wanted => Some(Ball::from_rational(own, precision + 64)),
            (Exponent::Algebraic(polynomial), None) => {
                let mut coefficients = vec![Ball::zero(); polynomial.degree_in(0) as usize + 1];
                for (power, own) in polynomial.coefficients_in(0) {
                    coefficients[power as usize] =
                        Ball::of_polynomial(&own, &[Ball::zero(), point.clone()], precision + 64);
                }
                refined_root(&coefficients, &monomial.exponent, precision)
                    .filter(|root| root.overlaps(&monomial.exponent))
            }
            _ => None,
        };
        let mut candidates = self.basis.iter().filter(|own| own.logarithm == monomial.logarithm);
        Ok(candidates.find_map(|own| Some((own, exponent(own)?))).ok_or(manin_operator::Error::ExponentsUnknown)?)
    }
}
