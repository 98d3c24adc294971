//! A linear differential equation, and its solutions along paths.

use std::sync::OnceLock;

use manin_algebra::{Context, Limit, Polynomial};
use manin_operator::{Connection, Named, Operator, SingularPoint};

use crate::continuation::{Coefficients, Path};
use crate::point::Algebraic;
use crate::roots::{MAX_PRECISION, coefficients};
use crate::{Ball, Error, Gaussian, Matrix, Point, Result};

/// The most digits that can be asked for.
pub const MAX_DIGITS: u32 = 1_000_000;
/// A step takes time quadratic in the degree.
const MAX_DEGREE: u64 = 1 << 14;

/// An operator L·y = 0, or a system Y′ = M·Y, with rational coefficients.
///
/// The *coordinates* of a solution of an operator are y⁽ᵏ⁾/k! at an ordinary point. At a regular singular point s
/// they are its coefficients of (t − s)^λ·logᵏ(t − s)/k!, for each exponent λ and each k below its multiplicity. They
/// come by ascending Re λ, then descending k, then descending |Im λ|, with a negative Im λ first. On a segment that
/// touches s, the argument of t − s is in (−π, π]. The coordinates of a solution of a system are its entries.
#[derive(Debug)]
pub struct Equation {
    pub(crate) coefficients: Coefficients,
    /// The polynomial whose roots are the singular points.
    pub(crate) leading: Polynomial,
    pub(crate) operator: Option<Operator>,
    scheme: OnceLock<Vec<SingularPoint>>,
    pub(crate) context: Context,
}

/// Polynomials in which only the parameter at an index occurs, in that one alone.
fn in_one_parameter<'a>(
    polynomials: impl Iterator<Item = &'a Polynomial>,
    direction: usize,
) -> Result<Vec<Polynomial>> {
    let own = |polynomial: &Polynomial| {
        if (0..polynomial.variables()).any(|other| other != direction && polynomial.degree_in(other) > 0) {
            return Err(manin_operator::Error::OtherParameters.into());
        }
        Limit::Degree.check(polynomial.degree_in(direction).into(), MAX_DEGREE)?;
        Ok(polynomial.select(&[direction]))
    };
    polynomials.map(own).collect()
}

impl Equation {
    /// The equation of an operator. A common factor of its coefficients is dropped.
    ///
    /// # Errors
    /// [`Error::Operator`] if it is zero or holds another parameter; a limit or a cancellation.
    pub fn new(operator: &Operator, context: &Context) -> Result<Self> {
        let operator = Operator::new(0, in_one_parameter(operator.coefficients.iter(), operator.direction)?)
            .lowest_terms(context)?;
        let (leading, lower) = operator.coefficients.split_last().ok_or(manin_operator::Error::Zero)?;
        let terms = lower.iter().enumerate().map(|(order, polynomial)| (order, 0, 0, coefficients(polynomial)));
        let own = Coefficients::new(lower.len(), 1, coefficients(leading), terms);
        Ok(Self {
            coefficients: own,
            leading: leading.clone(),
            operator: Some(operator),
            scheme: OnceLock::new(),
            context: context.clone(),
        })
    }

    /// Reads an operator, as [`Named::read`] does.
    ///
    /// # Errors
    /// A syntax error, and as [`Equation::new`].
    pub fn parse(text: &str, context: &Context) -> Result<Self> {
        Self::new(Named::read(text, None, &[], context.limits())?.operator.numerator(), context)
    }

    /// The system that the periods of a connection's basis obey, along the parameter at an index.
    ///
    /// # Errors
    /// [`Error::Operator`] if another parameter occurs; [`Error::Size`] for a column outside the matrix; a zero
    /// denominator, or a limit.
    pub fn of_connection(connection: &Connection, direction: usize, context: &Context) -> Result<Self> {
        let size = connection.rows.len();
        let places: Vec<_> =
            connection.rows.iter().enumerate().flat_map(|(i, row)| row.iter().map(move |(j, _)| (i, *j))).collect();
        if let Some(&(_, found)) = places.iter().find(|(_, column)| *column >= size) {
            return Err(Error::Size { expected: size, found: found + 1 });
        }
        let entries = connection.rows.iter().flatten().map(|(_, entry)| entry).chain([&connection.denominator]);
        let mut polynomials = Polynomial::clear_denominators(&in_one_parameter(entries, direction)?);
        let leading =
            polynomials.pop().filter(|leading| !leading.is_zero()).ok_or(manin_algebra::Error::DivisionByZero)?;
        let terms =
            places.into_iter().zip(&polynomials).map(|((row, column), entry)| (0, row, column, coefficients(&-entry)));
        let own = Coefficients::new(1, size, coefficients(&leading), terms);
        Ok(Self { coefficients: own, leading, operator: None, scheme: OnceLock::new(), context: context.clone() })
    }

    /// The dimension of the space of solutions.
    pub fn dimension(&self) -> usize {
        self.coefficients.order * self.coefficients.size
    }

    /// Whether the leading coefficient, or the denominator of a system, vanishes at a point. The coordinates there rest
    /// on the operator's [`scheme`](Operator::scheme), which is found modulo random primes.
    ///
    /// # Errors
    /// [`Error::NoNearestRoot`], a limit or a cancellation.
    pub fn is_singular_at(&self, point: &Point) -> Result<bool> {
        Ok(self.leading.exact_quotient(&Algebraic::new(point, &self.context)?.minimal)?.is_some())
    }

    /// More bits for a high order, whose derivatives are of very different sizes on a short step.
    pub(crate) fn guard(&self) -> u32 {
        14 * self.coefficients.order.saturating_sub(8).min(1 << 10) as u32
    }

    /// The Riemann scheme of an operator. A system has none.
    pub(crate) fn scheme(&self) -> Result<&[SingularPoint]> {
        if let (None, Some(operator)) = (self.scheme.get(), &self.operator) {
            _ = self.scheme.set(operator.scheme(&self.context)?);
        }
        Ok(self.scheme.get().map_or(&[], Vec::as_slice))
    }

    /// Checks that solutions can be carried along a path.
    ///
    /// # Errors
    /// As [`Equation::transition`].
    pub fn check_path(&self, path: &[Point]) -> Result<()> {
        Path::new(self, path).map(drop)
    }

    /// The matrix whose column j holds the coordinates, at the end of a polygonal path, of the solution with the j-th
    /// unit vector as its coordinates at the start. Each radius is below 10^−`digits` times the largest entry of its
    /// row, with room for printing.
    ///
    /// # Errors
    /// [`Error::EmptyPath`], [`Error::ThroughSingularPoint`], [`Error::Irregular`], [`Error::SingularSystem`],
    /// [`Error::NoNearestRoot`], [`Error::Digits`], another limit or a cancellation.
    pub fn transition(&self, path: &[Point], digits: u32) -> Result<Matrix> {
        check_digits(digits)?;
        let path = Path::new(self, path)?;
        with_digits(digits, Matrix::accuracy, |precision| path.transition(precision + self.guard()))
    }

    /// The coordinates at the end of a path of the solution with given ones at its start, as one row.
    ///
    /// # Errors
    /// As [`Equation::transition`], and [`Error::Size`].
    pub fn solution(&self, path: &[Point], initial: &[Gaussian], digits: u32) -> Result<Matrix> {
        check_digits(digits)?;
        if initial.len() != self.dimension() {
            return Err(Error::Size { expected: self.dimension(), found: initial.len() });
        }
        let path = Path::new(self, path)?;
        with_digits(digits, Matrix::accuracy, |precision| {
            let column = Matrix::from_fn(initial.len(), 1, |i, _| Ball::from_gaussian(&initial[i], precision));
            Ok(path.transition(precision + self.guard())?.mul(&column, precision)?.transpose())
        })
    }
}

/// Refuses a count past [`MAX_DIGITS`].
pub fn check_digits(digits: u32) -> Result<()> {
    if digits > MAX_DIGITS { Err(Error::Digits) } else { Ok(()) }
}

/// Works at higher and higher precisions, until the answer is accurate to two more digits than are asked for.
pub fn with_digits<T, E: From<Error>>(
    digits: u32,
    accuracy: impl Fn(&T) -> f64,
    mut work: impl FnMut(u32) -> std::result::Result<T, E>,
) -> std::result::Result<T, E> {
    let wanted = (f64::from(digits) + 2.0) * std::f64::consts::LOG2_10 + 2.0;
    let mut precision = wanted * 1.02 + 48.0;
    while precision <= f64::from(MAX_PRECISION) {
        let answer = work(precision as u32)?;
        let reached = accuracy(&answer);
        if reached >= wanted {
            return Ok(answer);
        }
        // The bits that are lost hardly depend on the precision, once some are left.
        precision += if reached > 0.0 { (wanted - reached) * 1.1 + 32.0 } else { precision.max(wanted + 128.0) };
    }
    Err(Error::Effort("the precision").into())
}
