//! A vertex of a path, and the way from its coordinates to those at an ordinary point nearby.

use manin_algebra::internal::OnThreads;
use manin_algebra::{BigInt, Polynomial, Rational};
use manin_operator::internal::{Family, Free, Fuchsian};
use manin_operator::{Kind, Operator, Place};

use super::coefficients::Change;
use super::exponents::{Class, Position, classes, ordered};
use super::form::{self, Form};
use super::frame::{self, Constants, Frame};
use super::frobenius::{Expansion, Sums};
use crate::equation::Source;
use crate::gaussian::power_of_two;
use crate::point::Algebraic;
use crate::{Ball, Coordinate, Equation, Error, Gaussian, Magnitude, Matrix, Monomial, Result};

/// The exponents are ordered at this precision or more, whatever the digits.
const ORDERING: u32 = 256;

/// The precision at which an exit is first sought, and the greatest.
const SURVEYING: std::ops::Range<u32> = 128..1 << 20;

/// The bits that the series get beyond the precision, and those that their coefficients get beyond that.
const SERIES_BITS: u32 = 32;
pub(super) const COEFFICIENT_BITS: u32 = 128;

/// The fraction of the distance to the nearest other singular point that the series go. Those at an algebraic point
/// have long coefficients, and so are left sooner.
const EXACT_REACH: f64 = 0.62;
const ALGEBRAIC_REACH: f64 = 0.15;

/// The κ at an exit may be twice that at the vertex, and this more. So many terms are carried as balls.
const GROWTH: f64 = 32.0;

/// A circle about a point takes steps in proportion to its exponents, and its series as many terms in balls. Beyond this
/// size those terms also lose more bits than their coefficients have.
const SMALL_EXPONENT: f64 = 100.0;

/// The bits of an exit from a segment whose ends are not both exact.
const EXIT_BITS: i64 = 12;

/// An ordinary point near a vertex, on the way to the next.
#[derive(Clone, Debug)]
pub(crate) struct Exit {
    pub(crate) point: Gaussian,
    /// Whether the true segment leaves the vertex downwards. Near the negative axis, that decides the branch.
    pub(crate) is_downward: bool,
}

pub(crate) struct Vertex {
    pub(crate) point: Algebraic,
    pub(crate) is_singular: bool,
    /// Unless the point is ordinary and exact.
    local: Option<Local>,
}

/// What is known exactly of the solutions at a vertex.
pub(super) struct Local {
    /// How often the leading coefficient vanishes. That of a system is taken in its frame.
    multiplicity: usize,
    families: Vec<Family>,
    /// It is true if that is not known.
    has_logarithms: bool,
    pub(super) frame: Option<Frame>,
}

/// The same at some precision, for one way out of the vertex.
pub(super) struct Numbers {
    pub(super) centre: Ball,
    pub(super) classes: Vec<Class>,
    pub(super) form: Form,
    pub(super) constants: Option<Constants>,
}

/// The local basis, summed at an exit.
pub(crate) struct Basis {
    /// The exit less the vertex, and its logarithm on the branch of the coordinates.
    x: Ball,
    logarithm: Ball,
    sums: Vec<Sums>,
    /// A system's solutions are those of the series between these two matrices.
    outer: Option<Matrix>,
    inner: Combination,
}

/// How the solutions of the local basis come from the series, which are listed class by class.
enum Combination {
    Choice(Vec<usize>),
    Product(Matrix),
}

impl Local {
    fn of_operator(
        operator: &Operator,
        point: &Algebraic,
        is_singular: bool,
        equation: &Equation,
    ) -> manin_operator::Result<Self> {
        let (multiplicity, indicial, has_logarithms) = if is_singular {
            let entry = equation.scheme_at(operator, &point.minimal)?;
            let (Place::Roots { multiplicity, .. }, false) = (entry.place, entry.kind == Kind::Irregular) else {
                return Err(manin_operator::Error::Irregular);
            };
            let indicial = entry.indicial.ok_or(manin_operator::Error::ExponentsUnknown)?;
            (multiplicity as usize, indicial, entry.has_logarithms != Some(false))
        } else {
            let factor =
                |k: usize| Polynomial::variable(2, 0) - Polynomial::constant(2, &Rational::from_integer(k.into()));
            (0, (0..equation.dimension()).try_fold(Polynomial::one(2), |product, k| product * factor(k))?, false)
        };
        Ok(Self { multiplicity, families: Family::all(&indicial, &equation.context)?, has_logarithms, frame: None })
    }

    fn of_system(system: Fuchsian, Equation { context, .. }: &Equation) -> Result<Self> {
        let families = Family::all(&system.indicial(context)?, context)?;
        let frame = Frame::new(system, &families, context)?;
        Ok(Self { multiplicity: 1, families, has_logarithms: true, frame: Some(frame) })
    }

    /// The coordinates in their order.
    fn positions(&self, classes: &[Class], precision: u32) -> Vec<Position> {
        let of_class = |class: usize| {
            let position = move |Free { offset, logarithm, .. }| Position { class, offset, logarithm, entry: 0 };
            self.free(classes, class).into_iter().map(position)
        };
        let all = self
            .frame
            .as_ref()
            .map_or_else(|| (0..classes.len()).flat_map(of_class).collect(), |frame| frame.positions(classes));
        ordered(all, classes, precision)
    }

    /// The free coefficients of the series of a class.
    fn free(&self, classes: &[Class], class: usize) -> Vec<Free> {
        if let Some(frame) = &self.frame {
            return frame.free(classes, class);
        }
        let of_exponent = |&(offset, multiplicity): &(usize, usize)| {
            (0..multiplicity).map(move |logarithm| Free { row: 0, offset, logarithm })
        };
        classes[class].offsets.iter().flat_map(of_exponent).collect()
    }
}

impl Vertex {
    /// `index` is its place in the path.
    pub(crate) fn new(equation: &Equation, point: Algebraic, index: usize) -> Result<Self> {
        let is_singular = equation.leading.exact_quotient(&point.minimal)?.is_some();
        if !is_singular && point.is_exact || equation.dimension() == 0 {
            return Ok(Self { point, is_singular, local: None });
        }
        let in_path = |error| {
            if error == manin_operator::Error::Irregular { Error::Irregular(index) } else { Error::from(error) }
        };
        let local = match &equation.source {
            Source::Operator(operator) => {
                Local::of_operator(operator, &point, is_singular, equation).map_err(in_path)?
            }
            Source::System(connection) => Local::of_system(
                Fuchsian::new(connection, &point.minimal, &equation.context).map_err(in_path)?,
                equation,
            )?,
        };
        Ok(Self { point, is_singular, local: Some(local) })
    }

    /// A vertex of a system that has series, even if it is ordinary.
    pub(super) fn with_series(equation: &Equation, point: Algebraic, system: Fuchsian) -> Result<Self> {
        Ok(Self { point, is_singular: true, local: Some(Local::of_system(system, equation)?) })
    }

    /// The way x to an exit, and the numbers in the variable that is 1 there.
    pub(super) fn towards(
        &self,
        exit: &Gaussian,
        equation: &Equation,
        precision: u32,
    ) -> Result<(&Local, Ball, Numbers)> {
        let local = self.local.as_ref().ok_or(manin_operator::Error::ExponentsUnknown)?;
        let way = exit - &self.point.stand_in;
        let x = if self.point.is_exact {
            Ball::from_gaussian(&way, precision)
        } else {
            Ball::from_gaussian(exit, precision).sub(&self.point.ball(precision, &equation.context)?, precision)
        };
        let numbers = self.numbers(local, equation, &way, &x, precision)?;
        Ok((local, x, numbers))
    }

    /// Whether it is left by a series of its own.
    pub(super) fn has_series(&self) -> bool {
        self.local.is_some()
    }

    /// Whether its exponents are known, and so small that its series cost about as much as a few steps.
    pub(crate) fn has_small_exponents(&self, Equation { context, .. }: &Equation) -> bool {
        let is_small = |class: &Class| {
            class.least.upper().to_f64() + class.offsets.last().map_or(0.0, |&(offset, _)| offset as f64)
                < SMALL_EXPONENT
        };
        let found = |local: &Local| classes(&local.families, &self.point.ball(ORDERING, context)?, ORDERING, context);
        self.local.as_ref().is_some_and(|local| found(local).is_ok_and(|classes| classes.iter().all(is_small)))
    }

    /// What its coordinates are the coefficients of.
    pub(crate) fn coordinates(&self, equation: &Equation) -> Result<Vec<Coordinate>> {
        let term = |entry, exponent: Ball, rational: Option<Rational>, logarithm| {
            Coordinate::Coefficient(Monomial { entry, exponent, rational, logarithm })
        };
        let Some(local) = &self.local else {
            let size = equation.coefficients.size;
            let of_taylor = |at: usize| {
                term(at % size, Ball::from((at / size) as i64), Some(Rational::from(BigInt::from(at / size))), 0)
            };
            return Ok((0..equation.dimension()).map(of_taylor).collect());
        };
        let centre = self.point.ball(ORDERING, &equation.context)?;
        let classes = classes(&local.families, &centre, ORDERING, &equation.context)?;
        let coordinate = |Position { class, offset, logarithm, entry }: Position| {
            let Class { least, rational, .. } = &classes[class];
            let rational = rational.as_ref().map(|least| least + BigInt::from(offset));
            term(entry, least.add(&(offset as i64).into(), ORDERING), rational, logarithm)
        };
        Ok(local.positions(&classes, ORDERING).into_iter().map(coordinate).collect())
    }

    /// The vertex itself if it is ordinary, and otherwise a point on the way to the next where its series converge well.
    ///
    /// `line` has the two vertices, or points far nearer to them than the `clearance` of their segment. The exit goes
    /// 2^`furthest` of the way at most. `slope` is the sign of the imaginary part of the true way.
    pub(crate) fn exit(
        &self,
        [start, end]: [&Gaussian; 2],
        furthest: f64,
        slope: i8,
        clearance: Option<Magnitude>,
        equation: &Equation,
    ) -> Result<Exit> {
        let is_downward = slope < 0;
        if !self.has_series() {
            return Ok(Exit { point: start.clone(), is_downward });
        }
        let way = end - start;
        let reach = if self.point.is_exact { EXACT_REACH } else { ALGEBRAIC_REACH };
        let offset = &way * &self.fraction(&way, reach, furthest, equation)?.into();
        let Some(clearance) = clearance else { return Ok(Exit { point: start + &offset, is_downward }) };
        // A point of few bits serves as well. It is off the segment by little of the clearance and of its own way.
        let grid = clearance.min(Ball::from_gaussian(&offset, 64).lower()).exponent() - EXIT_BITS;
        Ok(Exit { point: (&self.point.within(grid, &equation.context)? + &offset).on_grid(grid), is_downward })
    }

    /// The fraction of a way that the series go. It has three bits, and is at most 2^`furthest`. They aim at `reach` times the
    /// distance to the nearest other singular point.
    pub(crate) fn fraction(&self, way: &Gaussian, reach: f64, furthest: f64, equation: &Equation) -> Result<Rational> {
        let Some(local) = &self.local else { return Ok(Rational::default()) };
        let mut precision = SURVEYING.start;
        let majorant = loop {
            let Numbers { form, .. } =
                self.numbers(local, equation, way, &Ball::from_gaussian(way, precision), precision)?;
            if form.is_sharp() {
                break form.majorant();
            }
            precision = Some(2 * precision)
                .filter(|precision| SURVEYING.contains(precision))
                .ok_or(Error::Effort("the precision"))?;
        };
        let mut log = (majorant.leading.nearest_root() + reach.log2()).min(furthest);
        let at_vertex = majorant.on_disc(Magnitude::ZERO).map_or(0.0, |disc| disc.growth.to_f64());
        while log > -f64::from(SURVEYING.end) {
            let exponent = log.floor() as i64 - 2;
            let numerator = (log - exponent as f64).exp2().floor();
            match majorant.on_disc(Magnitude::new(numerator, exponent)).map(|disc| disc.room(2.0 * at_vertex + GROWTH))
            {
                Some(room) if room >= 0.0 => return Ok(power_of_two(exponent) * BigInt::from(numerator as u8)),
                room => log += room.unwrap_or(-1.0).clamp(-4.0, -0.33),
            }
        }
        Err(Error::Effort("the number of steps"))
    }

    /// The form is for the variable (t − vertex)/`way`. A vertex that is not exact takes the way as a ball.
    fn numbers(
        &self,
        local: &Local,
        equation: &Equation,
        way: &Gaussian,
        ball: &Ball,
        precision: u32,
    ) -> Result<Numbers> {
        let centre = self.point.ball(precision.max(ORDERING), &equation.context)?;
        let classes = classes(&local.families, &centre, precision.max(ORDERING), &equation.context)?;
        let coefficients = local.frame.as_ref().map_or(&equation.coefficients, |frame| &frame.coefficients);
        let mut terms = if self.point.is_exact {
            let changed = coefficients.changed(&Change::new(&self.point.stand_in, way));
            form::terms(&changed, &Ball::zero(), &Ball::one(), local.multiplicity, u32::MAX)
        } else {
            form::terms(coefficients, &centre, ball, local.multiplicity, precision)
        };
        let constants = local.frame.as_ref().map(|frame| frame.constants(&classes, &centre, precision)).transpose()?;
        if let Some(constants) = &constants {
            terms = constants.conjugate(terms, precision)?;
        }
        Ok(Numbers { centre, classes, form: Form::new(&equation.coefficients, terms, precision), constants })
    }

    /// The matrix that takes the coordinates at the vertex to those at its exit, unless the two are one.
    pub(crate) fn basis_at(&self, exit: &Exit, equation: &Equation, precision: u32) -> Result<Option<Matrix>> {
        if !self.has_series() {
            return Ok(None);
        }
        let size = equation.dimension();
        let basis = self.basis(exit, equation, precision)?;
        basis
            .map_or_else(
                || Ok(Matrix::from_fn(size, size, |_, _| Ball::whole())),
                |basis| basis.after_turns(0, precision),
            )
            .map(Some)
    }

    /// The local basis, of a vertex that has series, unless the precision is too low for their bounds.
    pub(crate) fn basis(&self, exit: &Exit, equation: &Equation, precision: u32) -> Result<Option<Basis>> {
        let context = &equation.context;
        let precision = precision + SERIES_BITS;
        let sharp = (precision + COEFFICIENT_BITS).max(ORDERING);
        let (local, x, Numbers { centre, classes, form, constants }) = self.towards(&exit.point, equation, sharp)?;
        let Some(disc) = form.majorant().on_disc(Magnitude::ONE) else { return Ok(None) };
        let free: Vec<Vec<Free>> = (0..classes.len()).map(|class| local.free(&classes, class)).collect();
        let sum = |own: (&Class, &Vec<Free>)| {
            Expansion::new(&form, disc, (own.0, own.1), local.has_logarithms, sharp, context)?.sum(precision)
        };
        let sums: Vec<Sums> = classes.iter().zip(&free).try_map_on_threads(sum)?;

        let positions = local.positions(&classes, sharp);
        let series: Vec<(usize, usize)> =
            free.iter().enumerate().flat_map(|(class, own)| (0..own.len()).map(move |at| (class, at))).collect();
        let (outer, inner) = if let Some((frame, constants)) = local.frame.as_ref().zip(constants) {
            // The series are some basis. The matrix of their coordinates is inverted to get the local one.
            let count = positions.iter().map(|position| position.offset + 1).max().unwrap_or(0);
            let gauge = frame.gauge(&constants, &centre, count, sharp)?;
            let coordinates = Matrix::from_fn(series.len(), series.len(), |i, j| {
                let (class, at) = series[j];
                if positions[i].class != class {
                    return Ball::zero();
                }
                let coefficient = frame::coefficient(&gauge, &sums[class].first_terms[at], &positions[i], &x, sharp);
                coefficient.mul(&x.whole_power(free[class][at].offset, sharp), sharp)
            });
            let at_exit = frame.gauge(&constants, &Ball::from_gaussian(&exit.point, sharp), 1, sharp)?.pop();
            (at_exit, Combination::Product(coordinates.inverse(sharp)?))
        } else {
            let place = |position: &Position| {
                let own = Free { row: 0, offset: position.offset, logarithm: position.logarithm };
                series.iter().position(|&(class, at)| class == position.class && free[class][at] == own)
            };
            (None, Combination::Choice(positions.iter().filter_map(place).collect()))
        };
        Ok(Some(Basis { logarithm: exit.logarithm(&x, precision), x, sums, outer, inner }))
    }
}

impl Exit {
    /// The logarithm of the way to it. On or near the negative axis, the exact direction decides the branch.
    fn logarithm(&self, x: &Ball, precision: u32) -> Ball {
        if !x.midpoint().re().is_negative() {
            return x.ln(precision);
        }
        let half_turn = Ball::pi(precision).mul(&Ball::i(), precision);
        (-x.clone()).ln(precision).add(&if self.is_downward { -half_turn } else { half_turn }, precision)
    }
}

impl Basis {
    /// The matrix that takes the coordinates at the vertex to those at the exit, after some anticlockwise turns about it.
    pub(crate) fn after_turns(&self, turns: i64, precision: u32) -> Result<Matrix> {
        let precision = precision + SERIES_BITS;
        let mut logarithm = self.logarithm.clone();
        if turns != 0 {
            logarithm.add_product(&Ball::pi(precision).mul(&Ball::i(), precision), &(2 * turns).into(), precision);
        }
        let blocks: Vec<Matrix> = self.sums.iter().map(|sums| sums.values(&self.x, &logarithm, precision)).collect();
        let columns: Vec<(&Matrix, usize)> =
            blocks.iter().flat_map(|block| (0..block.columns()).map(move |j| (block, j))).collect();
        let entry = |i: usize, j: usize| columns[j].0[(i, columns[j].1)].clone();
        let size = columns.len();
        let matrix = match &self.inner {
            Combination::Choice(places) => Matrix::from_fn(size, size, |i, j| entry(i, places[j])),
            Combination::Product(inner) => Matrix::from_fn(size, size, entry).mul(inner, precision)?,
        };
        self.outer.as_ref().map_or_else(|| Ok(matrix.clone()), |outer| outer.mul(&matrix, precision))
    }
}
