//! The variable that a stage sets to 1. Its hyperplane should be far from tangent, or some critical values are far out.

use manin_algebra::internal::{Arrange, OnThreads, Rng};
use manin_algebra::{Context, Polynomial, Rational};

use super::coordinates::{Move, balance};
use super::jacobian::Jacobian;
use super::lattice::Divider;
use super::shape::{Numbers, Shape};
use crate::{Error, Result};

/// So many sheared hyperplanes are compared with those of the coordinates, and as many again while none is smooth.
const SHEARS: usize = 6;
const MAX_ROUNDS: u32 = 6;

/// The polynomial h of a stage.
pub(super) struct Chart {
    pub(super) shape: Shape,
    /// What leads to its coordinates.
    pub(super) moves: Vec<Move>,
    /// The weight of the variable that was set to 1.
    pub(super) weight: i64,
    /// `None` if h is its top part plus a constant, so that the stage is a closed formula.
    pub(super) jacobian: Option<Jacobian>,
}

impl Chart {
    /// A polynomial that is affine from the start.
    pub(super) fn affine(shape: Shape, numbers: &Numbers, context: &Context) -> Result<Self> {
        Self { shape, moves: Vec::new(), weight: 1, jacobian: None }.completed(numbers, context)
    }

    /// A chart of a hypersurface, which needs a variable of weight 1.
    pub(super) fn of_hypersurface(shape: &Shape, numbers: &Numbers, context: &Context) -> Result<Self> {
        if !shape.weights.contains(&1) {
            return Err(Error::NoChart);
        }
        let moves = balance(shape, numbers)?;
        let mut chart = Self::find(&moved(shape, &moves)?, |weight| weight == 1, numbers, context)?;
        chart.moves.splice(0..0, moves);
        Ok(chart)
    }

    /// The next chart, for the top part of this one.
    pub(super) fn next(&self, numbers: &Numbers, context: &Context) -> Result<Self> {
        Self::find(&self.shape.top(), |weight| self.shape.degree % weight == 0, numbers, context)
    }

    /// The best chart of a homogeneous polynomial, by a variable whose weight is allowed.
    fn find(g: &Shape, is_allowed: impl Fn(i64) -> bool, numbers: &Numbers, context: &Context) -> Result<Self> {
        let variables: Vec<usize> = (0..g.variables()).filter(|&index| is_allowed(g.weights[index].into())).collect();
        let plain = |&variable: &usize| Self::by(g, variable, Polynomial::zero(0));
        let mut charts: Vec<Self> = variables.iter().map(plain).collect::<Result<_>>()?;
        if let Some(free) = charts.iter().position(|chart| chart.shape.is_split()) {
            return Ok(charts.swap_remove(free));
        }
        let mut rng = Rng::new(0);
        for round in 0..MAX_ROUNDS {
            for &variable in variables.iter().cycle().skip(round as usize * SHEARS).take(SHEARS) {
                charts.push(Self::by(g, variable, shift(g, variable, round, &mut rng)?)?);
            }
            let clearance = |chart: &Self| Jacobian::clearance(&chart.shape, numbers, context);
            let clearances: Vec<f64> = charts.iter().try_map_on_threads(clearance)?;
            let mut ranked: Vec<(f64, Self)> = clearances.into_iter().zip(charts.drain(..)).collect();
            ranked.retain(|(clearance, _)| *clearance > 0.0);
            ranked.arrange_by(|a, b| b.0.total_cmp(&a.0));
            if !ranked.is_empty() {
                return Self::shortest(ranked.into_iter().map(|(_, chart)| chart).collect(), numbers, context);
            }
        }
        Err(Error::NoDescent("no variable has a smooth section and a weight that divides the degree"))
    }

    /// Of the first few of some charts, the one whose path has the fewest legs.
    fn shortest(mut charts: Vec<Self>, numbers: &Numbers, context: &Context) -> Result<Self> {
        // A trial costs as much as a few legs of one row where μ is in the hundreds, and a small stage costs nothing.
        let trials = match charts[0].shape.milnor_number() {
            ..6.0 => return charts.swap_remove(0).completed(numbers, context),
            ..40.0 => 6,
            ..130.0 => 4,
            _ => return charts.swap_remove(0).completed(numbers, context),
        };
        charts.truncate(trials);
        let with_legs = |chart: Self| {
            let chart = chart.completed(numbers, context)?;
            let Some(jacobian) = &chart.jacobian else { return Ok((0, chart)) };
            let divider = Divider::new(&chart.shape, jacobian, numbers, context)?;
            let legs = divider.map(|own| own.legs(numbers)).transpose()?.flatten();
            Ok((legs.unwrap_or(usize::MAX), chart))
        };
        let mut tried: Vec<Result<(usize, Self)>> = charts.into_iter().map_on_threads(with_legs);
        context.check()?;
        tried.arrange_by_key(|outcome| outcome.as_ref().map_or((true, 0), |(legs, _)| (false, *legs)));
        tried.swap_remove(0).map(|(_, chart)| chart)
    }

    /// The chart in which a variable less a polynomial in the others is 1.
    fn by(g: &Shape, variable: usize, shift: Polynomial) -> Result<Self> {
        let shear = (!shift.is_zero()).then_some(Move::Shear(variable, shift));
        let moves: Vec<Move> = shear.into_iter().chain([Move::Drop(variable)]).collect();
        let mut shape = moved(g, &moves)?;
        let weight = shape.weights.remove(variable).into();
        Ok(Self { shape, moves, weight, jacobian: None })
    }

    /// The same in balanced coordinates, and with the pivots of its Jacobian ideal.
    fn completed(mut self, numbers: &Numbers, context: &Context) -> Result<Self> {
        let moves = balance(&self.shape, numbers)?;
        self.shape = moved(&self.shape, &moves)?;
        self.moves.extend(moves);
        if !self.shape.is_split() {
            self.jacobian = Some(Jacobian::new(&self.shape, numbers, context)?);
        }
        Ok(self)
    }

    /// The numerator of a form, in these coordinates.
    pub(super) fn pull_back(&self, numerator: &Polynomial) -> Result<Polynomial> {
        self.moves.iter().try_fold(numerator.clone(), |numerator, step| step.on_form(&numerator))
    }
}

fn moved(shape: &Shape, moves: &[Move]) -> Result<Shape> {
    let polynomial = moves.iter().try_fold(shape.polynomial.clone(), |own, step| step.on_function(&own))?;
    Ok(shape.with(polynomial))
}

/// A polynomial with the weight of a variable, in the others that terms join it to. It is the same in every run. Its
/// coefficients are below 1, so that the coordinates stay nearly orthogonal, and later rounds have more of them.
fn shift(g: &Shape, variable: usize, round: u32, rng: &mut Rng) -> Result<Polynomial> {
    let (ring, is_joined) = (g.polynomial.variables(), g.component(variable));
    let mut sum = Polynomial::zero(ring);
    for other in (0..g.variables()).filter(|&other| other != variable && is_joined[other]) {
        if g.weights[variable].is_multiple_of(g.weights[other]) {
            let numerator = i64::from(1 + rng.below((4 << round) - 1)) * (1 - 2 * i64::from(rng.below(2)));
            let power = Polynomial::variable(ring, other).pow(g.weights[variable] / g.weights[other])?;
            sum += &power.scaled(&Rational::new(numerator.into(), (4i64 << round).into()));
        }
    }
    Ok(sum)
}
