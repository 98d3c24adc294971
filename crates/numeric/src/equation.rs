//! A linear differential equation, and its solutions along paths.

use std::sync::OnceLock;

use manin_algebra::{Context, Limit, Polynomial};
use manin_operator::internal::Fuchsian;
use manin_operator::{Connection, Kind, Named, Operator, Place, RationalOperator, SingularPoint};

use crate::continuation::{Coefficients, Path, Summation};
use crate::point::Algebraic;
use crate::roots::{MAX_PRECISION, coefficients, reversed};
use crate::{Error, Gaussian, Matrix, Point, Result};

/// The most digits that can be asked for.
pub const MAX_DIGITS: u32 = 1_000_000;
/// A step takes time quadratic in the degree.
const MAX_DEGREE: u64 = 1 << 14;

/// An operator L·y = 0, or a system Y′ = M·Y, with rational coefficients.
///
/// The *coordinates* of a solution of an operator are y⁽ᵏ⁾/k! at an ordinary point. At a regular singular point s
/// they are its coefficients of (t − s)^λ·logᵏ(t − s)/k!, for each exponent λ and each k below its multiplicity. They
/// come by ascending Re λ, then descending k, then descending |Im λ|, with a negative Im λ first. On a segment that
/// touches s, the argument of t − s is in (−π, π]. At infinity they are those at 0 in the variable 1/t.
///
/// The coordinates of a solution of a system are its entries at an ordinary point. At a regular singular point they are
/// coefficients of the same monomials in its entries, in the same order and then by entry. At each exponent they are
/// the first that tell apart the solutions which start there, by ascending k and then by entry.
/// [`Path::coordinates`] lists them.
#[derive(Debug)]
pub struct Equation {
    pub(crate) coefficients: Coefficients,
    /// The polynomial whose roots are the singular points.
    pub(crate) leading: Polynomial,
    pub(crate) source: Source,
    /// (1/g)·L, if the equation is L·y = g. The source is then its derivative.
    pub(crate) quotient: Option<RationalOperator>,
    scheme: OnceLock<Vec<SingularPoint>>,
    at_infinity: OnceLock<Box<Equation>>,
    pub(crate) context: Context,
}

/// An equation in exact terms, in one variable.
#[derive(Debug)]
pub(crate) enum Source {
    Operator(Operator),
    System(Connection),
}

/// A high order gets so many more bits for each derivative beyond the first few.
const BITS_PER_DERIVATIVE: u32 = 14;
const FREE_DERIVATIVES: usize = 8;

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
        Ok(Self::of_source(own, leading.clone(), Source::Operator(operator), context))
    }

    fn of_source(coefficients: Coefficients, leading: Polynomial, source: Source, context: &Context) -> Self {
        let (scheme, at_infinity) = (OnceLock::new(), OnceLock::new());
        Self { coefficients, leading, source, quotient: None, scheme, at_infinity, context: context.clone() }
    }

    /// The equation L·y = c·g, for a rational function g that is not zero. Its coordinates are those for L, and last
    /// the number c, which is 1 for a solution of L·y = g.
    ///
    /// # Errors
    /// As [`Equation::new`], and a division by zero.
    pub fn with_right_side(
        operator: &RationalOperator,
        [above, below]: [&Polynomial; 2],
        context: &Context,
    ) -> Result<Self> {
        let direction = operator.numerator().direction;
        let quotient = (RationalOperator::function(direction, below.clone(), above.clone())? * operator)?;
        if quotient.is_zero() {
            return Err(if below.is_zero() {
                manin_algebra::Error::DivisionByZero.into()
            } else {
                manin_operator::Error::Zero.into()
            });
        }
        let mut parts =
            in_one_parameter(quotient.numerator().coefficients.iter().chain([quotient.denominator()]), direction)?;
        let denominator = parts.pop().unwrap_or_else(|| Polynomial::one(1));
        Self::of_quotient(RationalOperator::new(Operator::new(0, parts), denominator)?, context)
    }

    fn of_quotient(quotient: RationalOperator, context: &Context) -> Result<Self> {
        let derivative = (RationalOperator::derivation(0) * &quotient)?;
        Ok(Self { quotient: Some(quotient), ..Self::new(derivative.numerator(), context)? })
    }

    /// Reads an operator, or an equation that may have a right-hand side, as [`Named::read_inhomogeneous`] does.
    ///
    /// # Errors
    /// A syntax error, and as [`Equation::new`].
    pub fn parse(text: &str, context: &Context) -> Result<Self> {
        let named = Named::read_inhomogeneous(text, None, &[], context.limits())
            .or_else(|error| Named::read(text, None, &[], context.limits()).map_err(|_| error))?;
        match &named.right_side {
            Some([above, below]) => Self::with_right_side(&named.operator, [above, below], context),
            None => Self::new(named.operator.numerator(), context),
        }
    }

    /// The same equation in x = 1/t.
    pub(crate) fn at_infinity(&self) -> Result<&Self> {
        if let Some(chart) = self.at_infinity.get() {
            return Ok(chart);
        }
        let context = &self.context;
        let reciprocal = RationalOperator::function(0, Polynomial::one(1), Polynomial::variable(1, 0))?;
        let chart = match (&self.source, &self.quotient) {
            (_, Some(quotient)) => Self::of_quotient(quotient.substitute(&reciprocal, context)?, context)?,
            (Source::Operator(operator), _) => Self::new(
                RationalOperator::from(operator.clone()).substitute(&reciprocal, context)?.numerator(),
                context,
            )?,
            (Source::System(connection), _) => Self::of_connection(&inverted(connection), 0, context)?,
        };
        Ok(self.at_infinity.get_or_init(|| Box::new(chart.with_summation(self.coefficients.summation))))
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
        let mut alone = connection.clone();
        alone.denominator = leading.clone();
        for ((_, entry), polynomial) in alone.rows.iter_mut().flatten().zip(polynomials) {
            *entry = polynomial;
        }
        Ok(Self::of_source(own, leading, Source::System(alone), context))
    }

    /// The same with one way to sum its series, for tests and measurements.
    #[doc(hidden)]
    #[must_use]
    pub fn with_summation(mut self, summation: Summation) -> Self {
        self.coefficients.summation = summation;
        self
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
        if *point == Point::Infinity {
            return self.at_infinity()?.is_singular_at(&Gaussian::default().into());
        }
        Ok(self.leading.exact_quotient(&Algebraic::new(point, &self.context)?.minimal)?.is_some())
    }

    /// Checks that the solutions have values all along a path, so that the coordinates at its ends are those of ordinary
    /// points, and no branch is chosen between them.
    ///
    /// # Errors
    /// [`Error::SingularSystem`] for a singular end, or another vertex that is singular and not apparent; and as
    /// [`Equation::path`].
    #[doc(hidden)]
    pub fn check_smooth_path(&self, path: &[Point]) -> Result<()> {
        for (index, point) in path.iter().enumerate() {
            let is_end = index == 0 || index + 1 == path.len();
            if self.is_singular_at(point)?
                && (is_end || !self.is_apparent(&Algebraic::new(point, &self.context)?.minimal)?)
            {
                return Err(Error::SingularSystem(index));
            }
        }
        self.check_path(path)
    }

    /// More bits for a high order, whose derivatives are of very different sizes on a short step.
    pub(crate) fn guard(&self) -> u32 {
        BITS_PER_DERIVATIVE * self.coefficients.order.saturating_sub(FREE_DERIVATIVES).min(1 << 10) as u32
    }

    /// The Riemann scheme of an operator. A system has none.
    pub(crate) fn scheme(&self) -> Result<&[SingularPoint]> {
        if let (None, Source::Operator(operator)) = (self.scheme.get(), &self.source) {
            let scheme = operator.scheme(&self.context)?;
            let mut true_factor = Polynomial::one(1);
            for entry in scheme.iter().filter(|entry| !matches!(entry.kind, Kind::Apparent | Kind::Ordinary)) {
                if let Place::Roots { factor, .. } = &entry.place {
                    true_factor = (true_factor * factor)?;
                }
            }
            _ = self.coefficients.true_factor.set(coefficients(&true_factor));
            _ = self.scheme.set(scheme);
        }
        Ok(self.scheme.get().map_or(&[], Vec::as_slice))
    }

    /// The column of the scheme for one irreducible polynomial, from the whole scheme if that is known.
    pub(crate) fn scheme_at(
        &self,
        operator: &Operator,
        irreducible: &Polynomial,
    ) -> manin_operator::Result<SingularPoint> {
        let is_here = |entry: &&SingularPoint| matches!(&entry.place, Place::Roots { factor, .. } if factor.monic() == irreducible.monic());
        match self.scheme.get().and_then(|scheme| scheme.iter().find(is_here)) {
            Some(entry) => Ok(entry.clone()),
            None => operator.scheme_at(irreducible, &self.context),
        }
    }

    /// Whether all solutions are known to be holomorphic at the roots of an irreducible polynomial.
    pub(crate) fn is_apparent(&self, irreducible: &Polynomial) -> Result<bool> {
        Ok(match &self.source {
            Source::Operator(operator) => {
                matches!(self.scheme_at(operator, irreducible)?.kind, Kind::Apparent | Kind::Ordinary)
            }
            Source::System(connection) => match Fuchsian::new(connection, irreducible, &self.context) {
                Err(manin_operator::Error::Irregular) => false,
                system => system?.is_apparent(&self.context)? == Some(true),
            },
        })
    }

    /// The polygon with some vertices, which may be regular singular points. Its segments may run through apparent
    /// points. One that ends at infinity lies on the ray from 0 through its other end.
    ///
    /// # Errors
    /// [`Error::EmptyPath`], [`Error::ThroughSingularPoint`], [`Error::Irregular`], [`Error::NoRay`],
    /// [`Error::NoNearestRoot`], a limit or a cancellation.
    pub fn path(&self, points: &[Point]) -> Result<Path<'_>> {
        Path::survey(self, points)?.map_err(|obstacle| Error::ThroughSingularPoint(obstacle.segment))
    }

    /// The singular point that [`Error::ThroughSingularPoint`] refuses a path for, if it does.
    ///
    /// # Errors
    /// The others of [`Equation::path`].
    pub fn obstacle(&self, points: &[Point]) -> Result<Option<Point>> {
        Path::survey(self, points)?.err().map(|obstacle| obstacle.point.to_point(&self.context)).transpose()
    }

    /// Checks that solutions can be carried along a path.
    ///
    /// # Errors
    /// As [`Equation::path`].
    pub fn check_path(&self, path: &[Point]) -> Result<()> {
        self.path(path).map(drop)
    }

    /// The [transition matrix](Path::transition) of a path.
    ///
    /// # Errors
    /// As [`Equation::path`] and [`Path::transition`].
    pub fn transition(&self, path: &[Point], digits: u32) -> Result<Matrix> {
        check_digits(digits)?;
        self.path(path)?.transition(digits)
    }

    /// The coordinates at the end of a path of the solution with given ones at its start, as one row.
    ///
    /// # Errors
    /// As [`Equation::path`] and [`Path::solution`].
    pub fn solution(&self, path: &[Point], initial: &[Gaussian], digits: u32) -> Result<Matrix> {
        check_digits(digits)?;
        self.path(path)?.solution(initial, digits)
    }
}

/// The connection in x = 1/t, whose matrix is −M(1/x)/x². The power of x that clears it is the least.
fn inverted(connection: &Connection) -> Connection {
    let degrees = connection.rows.iter().flatten().map(|(_, entry)| entry.degree_in(0) + 2);
    let degree = degrees.fold(connection.denominator.degree_in(0), u32::max);
    let mut inverted = connection.clone();
    inverted.denominator = reversed(&connection.denominator, degree);
    for (_, entry) in inverted.rows.iter_mut().flatten() {
        *entry = -reversed(entry, degree - 2);
    }
    inverted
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
