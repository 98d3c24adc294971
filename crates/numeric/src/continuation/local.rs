//! A vertex of a path, and the way from its coordinates to those at an ordinary point nearby.

use manin_algebra::{BigInt, Polynomial, Rational};
use manin_operator::{Kind, Place};

use rayon::prelude::*;

use super::coefficients::Change;
use super::exponents::{Indicial, coordinates};
use super::frobenius::Expansion;
use super::layers::Layers;
use crate::gaussian::power_of_two;
use crate::point::Algebraic;
use crate::{Ball, Equation, Error, Gaussian, Magnitude, Matrix, Result};

/// The exponents are ordered at this precision or more, whatever the digits.
const ORDERING: u32 = 256;
/// The fraction of the distance to the nearest other singular point that the series go. Those at an algebraic point
/// have long coefficients, and so are left sooner.
const EXACT_REACH: f64 = 0.62;
const ALGEBRAIC_REACH: f64 = 0.15;

/// The bits of an exit from a segment whose ends are not both exact.
const EXIT_BITS: i64 = 12;

/// An ordinary point near a vertex, on the way to the next.
pub(super) struct Exit {
    pub(super) point: Gaussian,
    /// Whether the true segment leaves the vertex downwards. Near the negative axis, that decides the branch.
    is_downward: bool,
}

pub(super) struct Vertex {
    pub(super) point: Algebraic,
    /// Unless the point is ordinary and exact.
    local: Option<Local>,
}

struct Local {
    /// How often the leading coefficient vanishes.
    multiplicity: usize,
    indicial: Indicial,
    /// It is true if that is not known.
    has_logarithms: bool,
}

impl Vertex {
    /// `index` is its place in the path.
    pub(super) fn new(equation: &Equation, point: Algebraic, index: usize) -> Result<Self> {
        let is_singular = equation.leading.exact_quotient(&point.minimal)?.is_some();
        if !is_singular && point.is_exact || equation.dimension() == 0 {
            return Ok(Self { point, local: None });
        }
        let operator = equation.operator.as_ref().ok_or(Error::SingularSystem(index))?;
        let (multiplicity, indicial, has_logarithms) = if is_singular {
            let entry = operator.scheme_at(&point.minimal, &equation.context)?;
            let Place::Roots { multiplicity, .. } = entry.place else { return Err(Error::Irregular(index)) };
            let fault = if entry.kind == Kind::Irregular {
                Error::Irregular(index)
            } else {
                manin_operator::Error::ExponentsUnknown.into()
            };
            (multiplicity as usize, entry.indicial.ok_or(fault)?, entry.has_logarithms != Some(false))
        } else {
            let factor =
                |k: usize| Polynomial::variable(2, 0) - Polynomial::constant(2, &Rational::from_integer(k.into()));
            (0, (0..equation.dimension()).try_fold(Polynomial::one(2), |product, k| product * factor(k))?, false)
        };
        let indicial = Indicial::new(&indicial, &equation.context)?;
        Ok(Self { point, local: Some(Local { multiplicity, indicial, has_logarithms }) })
    }

    /// The vertex itself if it is ordinary, and otherwise a point on the way to the next where its series converge well.
    ///
    /// `line` has the two vertices, or points far nearer to them than the `clearance` of their segment. `slope` is the
    /// sign of the imaginary part of the true way.
    pub(super) fn exit(
        &self,
        [start, end]: [&Gaussian; 2],
        next: &Self,
        slope: i8,
        clearance: Option<Magnitude>,
        equation: &Equation,
    ) -> Result<Exit> {
        let is_downward = slope < 0;
        let Some(local) = &self.local else { return Ok(Exit { point: start.clone(), is_downward }) };
        let way = end - start;
        let mut precision = 128;
        let majorant = loop {
            let layers =
                self.layers(equation, local.multiplicity, &way, &Ball::from_gaussian(&way, precision), precision)?;
            if layers.is_sharp() {
                break layers.majorant();
            }
            precision =
                Some(2 * precision).filter(|&precision| precision < 1 << 20).ok_or(Error::Effort("the precision"))?;
        };
        let reach = if self.point.is_exact { EXACT_REACH } else { ALGEBRAIC_REACH };
        // Two local series meet in the middle at most.
        let furthest = if next.local.is_some() { -1.0 } else { 0.0 };
        let mut log = (majorant.leading.nearest_root() + reach.log2()).min(furthest);
        let at_vertex = majorant.on_disc(Magnitude::ZERO).map_or(0.0, |disc| disc.growth.to_f64());
        let (numerator, exponent) = loop {
            // The exit is a fraction of three bits of the way.
            let exponent = log.floor() as i64 - 2;
            let numerator = (log - exponent as f64).exp2().floor();
            let room =
                majorant.on_disc(Magnitude::new(numerator, exponent)).map(|disc| disc.room(2.0 * at_vertex + 32.0));
            match room {
                Some(room) if room >= 0.0 => break (numerator, exponent),
                _ if log < -f64::from(1 << 20) => return Err(Error::Effort("the number of steps")),
                _ => log += room.unwrap_or(-1.0).clamp(-4.0, -0.33),
            }
        };
        let offset = &way * &(power_of_two(exponent) * BigInt::from(numerator as u8)).into();
        let Some(clearance) = clearance else { return Ok(Exit { point: start + &offset, is_downward }) };
        // A point of few bits serves as well. It is off the segment by little of the clearance and of its own way.
        let grid = clearance.min(Ball::from_gaussian(&offset, 64).lower()).exponent() - EXIT_BITS;
        Ok(Exit { point: (&self.point.within(grid, &equation.context)? + &offset).on_grid(grid), is_downward })
    }

    /// The operator in θ, for the variable (t − vertex)/`way`. A vertex that is not exact takes the way as a ball.
    fn layers(
        &self,
        equation: &Equation,
        multiplicity: usize,
        way: &Gaussian,
        ball: &Ball,
        precision: u32,
    ) -> Result<Layers> {
        Ok(if self.point.is_exact {
            let changed = equation.coefficients.changed(&Change::new(&self.point.stand_in, way));
            Layers::new(&changed, &Ball::zero(), multiplicity, u32::MAX)
        } else {
            let centre = self.point.ball(precision, &equation.context)?;
            Layers::new(&equation.coefficients, &centre, multiplicity, precision).scaled(ball, precision)
        })
    }

    /// The matrix that takes the coordinates at the vertex to those at its exit, unless the two are one.
    pub(super) fn basis_at(
        &self,
        Exit { point: exit, is_downward }: &Exit,
        equation: &Equation,
        precision: u32,
    ) -> Result<Option<Matrix>> {
        let Some(Local { multiplicity, indicial, has_logarithms }) = &self.local else { return Ok(None) };
        let context = &equation.context;
        let precision = precision + 32;
        let sharp = (precision + 128).max(ORDERING);
        let centre = self.point.ball(sharp, context)?;
        let classes = indicial.classes(&centre, sharp, context)?;
        let coordinates = coordinates(&classes, sharp);

        let way = exit - &self.point.stand_in;
        let x = if self.point.is_exact {
            Ball::from_gaussian(&way, sharp)
        } else {
            Ball::from_gaussian(exit, sharp).sub(&centre, sharp)
        };
        // On or near the negative axis, the exact direction decides the branch.
        let logarithm = if x.midpoint().re().is_negative() {
            let turn = Ball::pi(precision).mul(&Ball::i(), precision);
            (-x.clone()).ln(precision).add(&if *is_downward { -turn } else { turn }, precision)
        } else {
            x.ln(precision)
        };
        let layers = self.layers(equation, *multiplicity, &way, &x, sharp)?;
        let size = equation.dimension();
        let Some(disc) = layers.majorant().on_disc(Magnitude::ONE) else {
            return Ok(Some(Matrix::from_fn(size, size, |_, _| Ball::whole())));
        };
        let of_class = |index: usize| {
            let own: Vec<_> = coordinates.iter().filter(|coordinate| coordinate.class == index).copied().collect();
            let expansion = Expansion::new(&layers, disc, &classes[index], *has_logarithms, sharp);
            expansion.solutions(&own, &x, &logarithm, precision, context).map(Vec::into_iter)
        };
        let mut by_class: Vec<_> = (0..classes.len()).into_par_iter().map(of_class).collect::<Result<_>>()?;
        let columns: Vec<Vec<Ball>> =
            coordinates.iter().filter_map(|coordinate| by_class[coordinate.class].next()).collect();
        Ok(Some(Matrix::from_fn(size, size, |i, j| columns[j][i].clone())))
    }
}
