//! An integrand that has been reduced along one parameter, and its answers over Q.

use std::fmt;
use std::sync::OnceLock;

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Fraction, ModPoly};
use manin_algebra::{self as algebra, Context, Draw, Polynomial, Rational};
use manin_operator::internal::{ModOperator, Slices};
use manin_operator::{Connection, Coordinates, Operator};

use crate::cone::Cone;
use crate::depth::{Depth, learn};
use crate::series::{Solution, Source, search_degree, shorter, shortest};
use crate::solve::Trace;
use crate::{Error, Result};

/// The connection is lifted first only if one prime of the trace costs this many products.
const HEAVY: usize = 1 << 26;

/// The operator of an integrand, with what is known about its order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equation {
    /// The operator, in lowest terms. It kills the periods or the series, whatever its `minimality`.
    pub operator: Operator,
    /// What speaks for its order being the least.
    pub minimality: Minimality,
}

/// What is known about the order of an operator. None of it is a proof that the order is the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Minimality {
    /// It is the least that the relations up to this depth allow.
    Depth(u32),
    /// No operator of lower order kills the series, among those that have at most this degree in t when they are
    /// written in θ.
    Degree(usize),
}

/// The form xᵐ/F^q·dx, where F is the `denominator` of a [`System`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Form {
    /// m.
    pub exponents: Vec<i32>,
    /// q.
    pub pole_order: u32,
}

/// The forms that the integrand and its derivatives reduce to, and the equations among their periods. The forms may
/// be more than the order of the operator.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct System {
    /// F, in the variables and then the parameters.
    pub denominator: Polynomial,
    /// The forms.
    pub basis: Vec<Form>,
    /// Their derivatives.
    pub connection: Connection,
    /// The integrand.
    pub coordinates: Coordinates,
}

/// An integrand with the relations that close its derivatives along one parameter.
#[derive(Debug)]
pub struct Reduction {
    pub(crate) line: Line,
    trace: Trace,
    /// The greatest depth that was seen to give the same basis.
    checked_depth: u32,
    /// The connection at one prime and slice.
    probe: Probe,
    pub(crate) source: Option<Source>,
    /// The answer before the direction gets its value.
    equation: OnceLock<Equation>,
}

/// An integrand, and the parameter that it is differentiated by.
#[derive(Debug)]
pub(crate) struct Line {
    pub(crate) cone: Cone,
    pub(crate) direction: usize,
    /// The values of the parameters. Only that of the direction has not been put into the integrand.
    pub(crate) values: Vec<Option<Rational>>,
    pub(crate) context: Context,
}

/// A connection modulo p, with the coefficients that it came from.
#[derive(Debug)]
pub(crate) struct Probe {
    pub(crate) draw: Draw,
    pub(crate) slice: Vec<ModPoly>,
    pub(crate) connection: [Fraction<ModPoly>; 2],
}

impl Line {
    /// The values, but for that of the direction.
    fn others(&self) -> Vec<Option<Rational>> {
        let mut values = self.values.clone();
        values[self.direction] = None;
        values
    }

    /// The coefficients of the integrand as polynomials in t, where the other free parameters are at `point`.
    fn slice(&self, draw: &Draw, point: &[u32]) -> algebra::Result<Vec<ModPoly>> {
        let mut coordinates = point.iter().copied();
        let is_free = |parameter: usize| parameter != self.direction && self.values[parameter].is_none();
        let coordinate = |parameter| if is_free(parameter) { coordinates.next().unwrap_or(1) } else { 1 };
        let point: Vec<u32> = (0..self.values.len()).map(coordinate).collect();
        self.cone.integrand.on_slice(draw.field(), self.direction, &point)
    }

    pub(crate) fn random_slice(&self, draw: &mut Draw) -> algebra::Result<Vec<ModPoly>> {
        let point = draw.point(self.values.len());
        self.slice(draw, &point)
    }
}

impl Reduction {
    pub(crate) fn new(line: Line, source: Option<Source>, depth: Depth) -> Result<Self> {
        let (trace, probe, checked_depth) = learn(&line, depth)?;
        Ok(Self { line, trace, checked_depth, probe, source, equation: OnceLock::new() })
    }

    /// The highest order of a pole in the relations that were used.
    pub fn depth(&self) -> u32 {
        self.trace.depth
    }

    /// The operator of the periods, or the least one that is found for the series.
    ///
    /// # Errors
    /// [`Error::Pole`] if its leading coefficient vanishes at the direction's value; a limit or a cancellation.
    pub fn equation(&self) -> Result<Equation> {
        let Line { direction, values, context, .. } = &self.line;
        let mut equation = self.generic_equation()?.clone();
        if values[*direction].is_some() {
            let data = [monic(&equation.operator)?];
            let question = format_args!("{}, {:?}", self, equation.minimality);
            let [at_point] =
                Slices::new(context, values, *direction, data).lift("values", &question, |_, _, data| Ok(data))?;
            equation.operator = Operator::from_monic(*direction, at_point);
        }
        Ok(equation)
    }

    /// The basis that was reached, with its connection.
    ///
    /// # Errors
    /// [`Error::Pole`] if that has a pole at the direction's value; a limit or a cancellation.
    pub fn system(&self) -> Result<System> {
        let [matrix, row] = self.lifted_connection(&self.line.values)?;
        let form = |point: &crate::integrand::Point| {
            let (exponents, level) = point.split_at(point.len() - 1);
            Form { exponents: exponents.iter().map(|m| m - 1).collect(), pole_order: level[0].unsigned_abs() }
        };
        let size = self.trace.forms.len();
        Ok(System {
            denominator: self.line.cone.integrand.denominator()?,
            basis: self.trace.forms.iter().map(form).collect(),
            connection: Connection::from_blocks(size, &[(0..size).collect()], matrix),
            coordinates: row.into(),
        })
    }

    /// The first terms of the series of a Laurent polynomial or a diagonal, over one denominator. They are
    /// polynomials in the other parameters.
    ///
    /// # Errors
    /// [`Error::NoSeries`], a limit or a cancellation.
    pub fn terms(&self, count: usize) -> Result<Coordinates> {
        let source = self.source.ok_or(Error::NoSeries)?;
        let Line { cone, direction, context, .. } = &self.line;
        algebra::Limit::Terms.check(count as u128, context.limits().terms)?;
        let others = self.line.others();
        let slices = Slices::new(context, &others, *direction, [monic(&self.generic_equation()?.operator)?]);
        let [series] = slices.lift("terms", &format_args!("{count} of {self}"), |draw, point, [operator]| {
            let direct = |count| source.terms(cone, &self.line.slice(draw, point)?, count, context);
            let solution = Solution::new(&ModOperator::from_monic(operator), count, direct, context)?;
            let numerators = solution.terms().take(count).map(|term| ModPoly::constant(draw.field(), term)).collect();
            Ok([Fraction { denominator: ModPoly::one(draw.field()), numerators }])
        })?;
        Ok(series.into())
    }

    fn lifted_connection(&self, values: &[Option<Rational>]) -> Result<[Fraction<Polynomial>; 2]> {
        let Line { direction, context, .. } = &self.line;
        let solve = |draw: &mut Draw, point: &[u32], []: [_; 0]| {
            self.trace.connection(&self.line.slice(draw, point)?, draw, context)
        };
        Ok(Slices::new(context, values, *direction, []).lift("connection", self, solve)?)
    }

    /// The operator that kills all periods. That of a series may be a factor of it.
    pub(crate) fn operator_of_periods(&self) -> Result<Operator> {
        let Line { direction, context, .. } = &self.line;
        let others = self.line.others();
        let slices = Slices::new(context, &others, *direction, self.lifted_connection(&others)?);
        let [fraction] = slices.lift("operator", &format_args!("of all periods, {self}"), |draw, _, connection| {
            Ok([ModOperator::of_connection(context, draw, connection)?.into_monic()?])
        })?;
        Ok(Operator::from_monic(*direction, fraction))
    }

    fn generic_equation(&self) -> Result<&Equation> {
        if let Some(equation) = self.equation.get() {
            return Ok(equation);
        }
        let Line { cone, direction, context, .. } = &self.line;
        context.stage("operator");
        let mut draw = self.probe.draw.clone();
        let whole = ModOperator::of_connection(context, &mut draw, self.probe.connection.clone())?;
        let least = self.least_factor(whole.clone(), &mut draw)?;
        let on_slice = |draw: &mut Draw, point: &[u32], connection| {
            let mut operator = ModOperator::of_connection(context, draw, connection)?;
            if let Some(source) = self.source.filter(|_| least.order() < whole.order()) {
                let slice = self.line.slice(draw, point)?;
                operator =
                    shortest(&operator, &least, |count| source.terms(cone, &slice, count, context), draw, context)?;
            }
            Ok([operator.into_monic()?])
        };

        // The size of the numbers follows the degree. If the connection's is lower, it takes fewer primes of the trace.
        let others = self.line.others();
        let is_simpler = 3 * self.probe.connection[0].denominator.degree() < 2 * least.leading().degree();
        let question = format_args!("{self}, of order {}", least.order());
        let [fraction] = if is_simpler && self.trace.cost() > HEAVY {
            Slices::new(context, &others, *direction, self.lifted_connection(&others)?)
                .lift("operator", &question, on_slice)?
        } else {
            Slices::new(context, &others, *direction, []).lift("operator", &question, |draw, point, []| {
                let connection = self.trace.connection(&self.line.slice(draw, point)?, draw, context)?;
                on_slice(draw, point, connection)
            })?
        };
        let minimality = match self.source {
            Some(_) => Minimality::Degree(search_degree(&least)),
            None => Minimality::Depth(self.checked_depth),
        };
        Ok(self.equation.get_or_init(|| Equation { operator: Operator::from_monic(*direction, fraction), minimality }))
    }

    /// Takes right factors that kill the series at the probe, until none is found.
    fn least_factor(&self, mut operator: ModOperator, draw: &mut Draw) -> algebra::Result<ModOperator> {
        let Line { cone, context, .. } = &self.line;
        let Some(source) = self.source else { return Ok(operator) };
        context.stage("shorter operators");
        while let Some(factor) =
            shorter(&operator, |count| source.terms(cone, &self.probe.slice, count, context), draw, context)?
        {
            operator = factor;
        }
        Ok(operator)
    }
}

/// The fractions pᵣ₋₁/pᵣ, …, p₀/pᵣ.
fn monic(operator: &Operator) -> algebra::Result<Fraction<Polynomial>> {
    Fraction::from_parts(operator.coefficients.iter().rev().cloned()).ok_or(Unlucky)
}

/// The question, for a store of images. A program has no use for it.
impl fmt::Display for Reduction {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} along {} at depth {} in", self.line.cone.integrand, self.line.direction, self.trace.depth)?;
        self.trace.forms.iter().try_for_each(|form| write!(out, " {:?}", &form[..]))
    }
}
