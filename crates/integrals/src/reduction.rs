//! An integrand that has been reduced along one parameter, and its answers over Q.

use std::fmt;
use std::sync::OnceLock;

use crate::integrand::{Level, Point};
use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Fraction, ModPoly};
use manin_algebra::{self as algebra, Context, Draw, Polynomial, Rational};
use manin_operator::internal::{ModOperator, Slices, Solution, annihilator, least_factor, search_degree, shortest};
use manin_operator::{Annihilator, Connection, Coordinates, Operator};

use crate::cone::Cone;
use crate::depth::{Depth, learn};
use crate::series::Source;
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

/// The form xᵐ/F^q·dx, where F is the `denominator` of a [`System`], times its powers and any exponential.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Form {
    /// m.
    pub exponents: Vec<i32>,
    /// q.
    pub pole_order: u32,
    /// How far the exponent of each of the system's `powers` is lowered.
    pub lowered: Vec<u32>,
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
    /// The bases and exponents of the powers that all forms share, in the variables and then the parameters. Over a
    /// domain, the variables are those of the orthant that is mapped onto it.
    pub powers: Vec<(Polynomial, Polynomial)>,
    /// The derivatives in each further direction of the reduction.
    pub further: Vec<(usize, Connection)>,
}

/// What is learnt from one elimination.
#[derive(Debug)]
pub(crate) struct Learnt {
    pub(crate) trace: Trace,
    /// The elements of the basis.
    pub(crate) forms: Vec<Point>,
    pub(crate) depth: u32,
}

impl Learnt {
    /// On a slice: the connection, the integrand, and the further connections.
    pub(crate) fn fractions(
        &self,
        line: &Line,
        slice: &[ModPoly],
        draw: &mut Draw,
    ) -> algebra::Result<Vec<Fraction<ModPoly>>> {
        let (integrand, matrix) = (&line.cone.integrand, (self.forms.len(), &slice[0]));
        let mut groups = vec![matrix, (integrand.lengths.len(), &slice[integrand.divisor as usize])];

        groups.extend(line.further.iter().map(|_| matrix));
        self.trace.fractions(slice, &groups, draw, &line.context)
    }

    /// The first two of those.
    pub(crate) fn connection(
        &self,
        line: &Line,
        slice: &[ModPoly],
        draw: &mut Draw,
    ) -> algebra::Result<[Fraction<ModPoly>; 2]> {
        let mut fractions = self.fractions(line, slice, draw)?;
        fractions.truncate(2);
        fractions.try_into().map_err(|_| Unlucky)
    }
}

/// An integrand with the relations that close its derivatives along one parameter.
#[derive(Debug)]
pub struct Reduction {
    pub(crate) line: Line,
    pub(crate) learnt: Learnt,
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
    /// Other parameters whose derivatives must close too.
    pub(crate) further: Vec<usize>,
    /// The coefficients of the integrand, and their derivatives in each direction.
    table: Vec<Polynomial>,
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
    pub(crate) fn new(
        cone: Cone,
        direction: usize,
        further: &[usize],
        values: &[Option<Rational>],
        context: &Context,
    ) -> Self {
        let table = with_derivatives(&cone.integrand.coefficients, &[&[direction], further].concat());
        Self { cone, direction, further: further.to_vec(), table, values: values.to_vec(), context: context.clone() }
    }

    /// The values, but for that of the direction.
    fn others(&self) -> Vec<Option<Rational>> {
        let mut values = self.values.clone();
        values[self.direction] = None;
        values
    }

    /// The table as polynomials in t, where the other free parameters are at `point`.
    pub(crate) fn slice(&self, draw: &Draw, point: &[u32]) -> algebra::Result<Vec<ModPoly>> {
        on_slice(&self.table, self.direction, &self.values, draw, point)
    }

    pub(crate) fn random_slice(&self, draw: &mut Draw) -> algebra::Result<Vec<ModPoly>> {
        let point = draw.point(self.values.len());
        self.slice(draw, &point)
    }
}

/// Some coefficients, and then their derivatives, direction by direction.
pub(crate) fn with_derivatives(coefficients: &[Polynomial], directions: &[usize]) -> Vec<Polynomial> {
    let derivatives = directions.iter().flat_map(|&by| coefficients.iter().map(move |own| own.derivative(by)));
    coefficients.iter().cloned().chain(derivatives).collect()
}

/// Some polynomials in one parameter modulo a prime, where the others that have no value are at `point`.
pub(crate) fn on_slice(
    polynomials: &[Polynomial],
    direction: usize,
    values: &[Option<Rational>],
    draw: &Draw,
    point: &[u32],
) -> algebra::Result<Vec<ModPoly>> {
    let mut coordinates = point.iter().copied();
    let is_free = |parameter: usize| parameter != direction && values[parameter].is_none();
    let coordinate = |parameter| if is_free(parameter) { coordinates.next().unwrap_or(1) } else { 1 };
    let point: Vec<u32> = (0..values.len()).map(coordinate).collect();
    polynomials.iter().map(|polynomial| polynomial.along_axis(draw.field(), direction, &point)).collect()
}

/// Rows of coordinates in a basis, for multiples of their targets and of that basis. The factors are on the slice,
/// where they are constants.
fn rescale(fraction: &mut Fraction<ModPoly>, of_targets: &[ModPoly], of_basis: &[ModPoly]) -> algebra::Result<()> {
    let field = fraction.denominator.field();
    for (row, target) in fraction.numerators.chunks_mut(of_basis.len().max(1)).zip(of_targets) {
        let below = field.invert(target.leading())?;
        for (entry, element) in row.iter_mut().zip(of_basis) {
            entry.scale(field.mul(below, element.leading()));
        }
    }
    Ok(())
}

impl Reduction {
    pub(crate) fn new(line: Line, source: Option<Source>, depth: Depth) -> Result<Self> {
        let (learnt, probe, checked_depth) = learn(&line, depth)?;
        Ok(Self { line, learnt, checked_depth, probe, source, equation: OnceLock::new() })
    }

    /// The highest order of a pole in the relations that were used.
    pub fn depth(&self) -> u32 {
        self.learnt.depth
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
        let integrand = &self.line.cone.integrand;
        let (variables, size) = (integrand.variables, self.learnt.forms.len());
        let names = variables + self.line.values.len();
        let place_of =
            |level: Level| (0..integrand.levels.len()).filter(move |&index| integrand.levels[index] == level);
        let twisted = || {
            (0..integrand.size()).filter_map(|at| Some((at, &integrand.coefficients[integrand.twists[at]? as usize])))
        };
        let form = |point: &Point| Form {
            exponents: point[..variables].iter().map(|m| m - 1).collect(),
            pole_order: place_of(Level::Pole).map(|index| point[variables + index].unsigned_abs()).sum(),
            lowered: twisted().map(|(at, _)| if at < variables { 0 } else { point[at].unsigned_abs() }).collect(),
        };
        let power = |(at, twist): (usize, &Polynomial)| {
            let twist = twist.embed(names, &(variables..names).collect::<Vec<_>>());
            Ok(if at < variables {
                (Polynomial::variable(names, at), twist)
            } else {
                (integrand.factor(at - variables)?, -twist)
            })
        };
        let connection = |matrix| Connection::from_blocks(size, &[(0..size).collect()], matrix);
        let mut fractions = self.lifted(&self.line.values)?.into_iter();
        let (Some(matrix), Some(row)) = (fractions.next(), fractions.next()) else { return Err(Unlucky.into()) };
        Ok(System {
            denominator: place_of(Level::Pole)
                .next()
                .map_or(Ok(Polynomial::one(names)), |index| integrand.factor(index))?,
            basis: self.learnt.forms.iter().map(form).collect(),
            connection: connection(matrix),
            coordinates: row.into(),
            powers: twisted().map(power).collect::<algebra::Result<_>>()?,
            further: self.line.further.iter().copied().zip(fractions.map(connection)).collect(),
        })
    }

    /// The partial differential operators in all the directions that kill the periods.
    ///
    /// # Errors
    /// [`Error::Integrand`] if a direction has a value, or another parameter has none; a limit or a cancellation.
    pub fn annihilator(&self) -> Result<Annihilator> {
        let Line { direction, further, values, context, .. } = &self.line;
        let directions = [&[*direction], &further[..]].concat();
        if (0..values.len()).any(|parameter| values[parameter].is_some() == directions.contains(&parameter)) {
            return Err(Error::Integrand(
                "for a system of operators, each parameter must be a direction or have a value, and one in an exponent can only have a value",
            ));
        }
        let System { connection, coordinates, further, .. } = self.system()?;
        let connections: Vec<Connection> =
            [connection].into_iter().chain(further.into_iter().map(|(_, own)| own)).collect();
        Ok(annihilator(context, &directions, &connections, &coordinates)?)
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

    /// All the fractions of the trace over Q, for the forms without their rising factorials.
    pub(crate) fn lifted(&self, values: &[Option<Rational>]) -> Result<Vec<Fraction<Polynomial>>> {
        let Line { cone, direction, context, .. } = &self.line;
        let factorials = self.learnt.forms.iter().map(|form| cone.integrand.rising_factorials(form));
        let factorials: Vec<Polynomial> = factorials.collect::<algebra::Result<_>>()?;
        let solve = |draw: &mut Draw, point: &[u32], []: [_; 0]| {
            let slice = self.line.slice(draw, point)?;
            let mut fractions = self.learnt.fractions(&self.line, &slice, draw)?;
            let of_basis = on_slice(&factorials, *direction, &self.line.values, draw, point)?;
            for (index, fraction) in fractions.iter_mut().enumerate() {
                let of_targets = if index == 1 { &slice[..1] } else { &of_basis };
                rescale(fraction, of_targets, &of_basis)?;
            }
            Ok(fractions)
        };
        Ok(Slices::new(context, values, *direction, []).lift_all("connection", self, &solve)?)
    }

    fn lifted_connection(&self, values: &[Option<Rational>]) -> Result<[Fraction<Polynomial>; 2]> {
        let mut fractions = self.lifted(values)?;
        fractions.truncate(2);
        Ok(fractions.try_into().map_err(|_| Unlucky)?)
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
        let least = match self.source {
            Some(source) => least_factor(
                whole.clone(),
                |count| source.terms(cone, &self.probe.slice, count, context),
                &mut draw,
                context,
            )?,
            None => whole.clone(),
        };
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
        let [fraction] = if is_simpler && self.learnt.trace.cost() > HEAVY {
            Slices::new(context, &others, *direction, self.lifted_connection(&others)?)
                .lift("operator", &question, on_slice)?
        } else {
            Slices::new(context, &others, *direction, []).lift("operator", &question, |draw, point, []| {
                let connection = self.learnt.connection(&self.line, &self.line.slice(draw, point)?, draw)?;
                on_slice(draw, point, connection)
            })?
        };
        let minimality = match self.source {
            Some(_) => Minimality::Degree(search_degree(&least)),
            None => Minimality::Depth(self.checked_depth),
        };
        Ok(self.equation.get_or_init(|| Equation { operator: Operator::from_monic(*direction, fraction), minimality }))
    }
}

/// The fractions pᵣ₋₁/pᵣ, …, p₀/pᵣ.
fn monic(operator: &Operator) -> algebra::Result<Fraction<Polynomial>> {
    Fraction::from_parts(operator.coefficients.iter().rev().cloned()).ok_or(Unlucky)
}

/// The question, for a store of images. A program has no use for it.
impl fmt::Display for Reduction {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} along {} at depth {} in", self.line.cone.integrand, self.line.direction, self.learnt.depth)?;
        self.learnt.forms.iter().try_for_each(|form| write!(out, " {:?}", &form[..]))?;
        self.line.further.iter().try_for_each(|direction| write!(out, ", and along {direction}"))
    }
}
