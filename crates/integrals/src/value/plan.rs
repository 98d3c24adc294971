//! One positive piece of an integral, from its forms to its Laurent series.

use manin_algebra::internal::{Fraction, OnThreads, remembered};
use manin_algebra::{Context, Polynomial, Rational};
use manin_numeric::{Ball, Magnitude};
use num_traits::Zero;

use super::circle::{lower, shrunk, upper, valuation};
use super::crossing::{Crossing, Deformation, crossings};
use super::envelope::negative_terms;
use super::forms::{Factor, Forms};
use super::linear::{Constant, EPSILON, Linear, PARAMETERS, integer, rough, size};
use super::regular::regularised;
use super::taylor::{Disc, Nodes};
use super::tower::{Tower, dot};
use super::tropical::{Fan, twist};
use crate::Result;
use crate::cone::value;

/// The radius of the disc of ε is at most 2 to this.
const WIDEST: i64 = -2;

/// Some constants times the integral over the orthant of `numerator`/`divisor`·x^ν·Π F^−s·dx/x.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    /// In the variables, t and ε. It is not zero, and holds no t.
    pub(crate) numerator: Polynomial,
    /// In t and ε, and likewise.
    pub(crate) divisor: Polynomial,
    pub(crate) powers: Vec<Linear>,
    pub(crate) factors: Vec<Factor>,
    pub(crate) constants: Vec<Constant>,
    /// If there is one, the piece has a value at each of its ends.
    pub(crate) deformation: Option<Deformation>,
}

/// Why a piece has no value.
pub(crate) enum Divergence {
    /// Some scaling of the variables leaves all the factors as they are. It has these weights, and does not shrink the
    /// integrand.
    Scaling(Vec<i64>),
    /// In the limit with these weights it diverges, whatever ε is.
    Limit(Vec<i64>),
}

impl Piece {
    pub(crate) fn divergence(&self, context: &Context) -> Result<Option<Divergence>> {
        let integrand = Forms::new(&self.numerator, &self.powers, &self.factors)?.0.integrand;
        let variables = integrand.variables;
        if let Some(line) = integrand.scalings()?.first() {
            let sign = if Linear::of(&integrand.margin(line, &integrand.forms[0].point)).constant > integer(0) {
                -1
            } else {
                1
            };
            return Ok(Some(Divergence::Scaling(line[..variables].iter().map(|weight| sign * weight).collect())));
        }
        let (Fan(limits), cone) = Fan::with_cone(integrand, context)?;
        let lowest =
            |facet: &[i64]| cone.integrand.forms.iter().map(|form| &form.point).min_by_key(|own| value(facet, own));
        let mut unregulated = limits.iter().filter(|limit| !limit.is_regulated());
        let limit = unregulated.find(|limit| lowest(&limit.facet).is_some_and(|point| !limit.converges(point)));
        Ok(limit.map(|limit| Divergence::Limit(limit.facet[..variables].to_vec())))
    }
}

/// How the values come from the integrals of a tower.
enum Weights {
    /// One value, with a fraction in ε as the weight of each.
    Exact(Fraction<Polynomial>),
    /// A value for each end of a deformation.
    Crossings(Vec<Crossing>),
}

/// The exact part of the work on a piece. Its value is ε^`lowest` times a function H that is analytic at 0.
pub(crate) struct Plan {
    pub(crate) lowest: i32,
    /// Whether it converges and its integrand is seen to have one sign, so that H is not zero at 0.
    pub(crate) has_one_sign: bool,
    /// There is none if the relations make the piece zero.
    tower: Option<Tower>,
    weights: Weights,
    constants: Vec<Constant>,
    /// H is the weighted sum times the constants, and times ε^`shift` over the divisor.
    shift: i32,
    divisor: Polynomial,
    /// What tells it from others in a store.
    name: String,
    context: Context,
}

impl Plan {
    /// The piece has no divergence. There is no plan if its deformation starts at a singular point.
    pub(crate) fn new(piece: &Piece, context: &Context) -> Result<Option<Self>> {
        let (forms, scale) = Forms::new(&piece.numerator, &piece.powers, &piece.factors)?;
        let (fan, _) = Fan::with_cone(forms.integrand.clone(), context)?;
        let divisor = (&piece.divisor * scale)?;
        let given = forms.integrands().remove(0);
        let vanishing = given.iter().map(|(_, coefficient)| valuation(coefficient)).min().unwrap_or(0) as i32;
        let mut lowest = vanishing - fan.pole_order(&forms.integrand)? as i32;
        let one = Polynomial::one(PARAMETERS);
        let (mut integrands, mut exact) =
            (vec![given], Fraction { denominator: one.clone(), numerators: vec![one.clone()] });
        let converges = integrands[0].iter().all(|(point, _)| fan.0.iter().all(|limit| limit.converges(point)));
        let has_one_sign = converges
            && piece.deformation.is_none()
            && [0, piece.numerator.len()].contains(&negative_terms(&piece.numerator));
        if !converges {
            let points;
            (points, exact) = regularised(&forms, context)?;
            integrands = points.into_iter().map(|point| vec![(point, one.clone())]).collect();
            let least = exact.numerators.iter().map(valuation).min().unwrap_or(0);
            lowest = lowest.max(least as i32 - valuation(&exact.denominator) as i32);
        }
        let (tower, weights) = match &piece.deformation {
            _ if integrands.is_empty() => (None, Weights::Exact(exact)),
            None => (Some(Tower::new(forms.with_integrands(integrands), fan, context)?), Weights::Exact(exact)),
            Some(deformation) => {
                let weighted = integrands.into_iter().zip(&exact.numerators).flat_map(|(terms, weight)| {
                    terms.into_iter().map(move |(point, coefficient)| Ok((point, (coefficient * weight)?)))
                });
                let whole = forms.with_integrands(vec![weighted.collect::<Result<_>>()?]);
                let (basis, fan, crossings) = crossings(&whole, exact.denominator, deformation, context)?;
                for crossing in &crossings {
                    if crossing.starts_at_pole()? {
                        return Ok(None);
                    }
                }
                (Some(Tower::new(basis, fan, context)?), Weights::Crossings(crossings))
            }
        };
        let lowest = lowest - valuation(&divisor) as i32;
        let name = format!("{} over {divisor}, {:?}, {:?}", forms.integrand, piece.constants, piece.deformation);
        let (constants, context) = (piece.constants.clone(), context.clone());
        Ok(Some(Self { lowest, has_one_sign, tower, weights, constants, shift: -lowest, divisor, name, context }))
    }

    /// The number of its values.
    fn count(&self) -> usize {
        if let Weights::Crossings(crossings) = &self.weights { crossings.len() } else { 1 }
    }

    /// The disc on which H is bounded.
    ///
    /// In it no margin of a convergent form reaches 0, and no other margin reaches another integer. So H has no pole
    /// there, and its bound on the circle is one inside.
    fn disc(&self, tower: &Tower) -> Disc {
        let Tower { forms, fan, .. } = tower;
        let slopes = (0..forms.integrand.size()).map(|at| twist(&forms.integrand, at));
        let slopes = slopes.chain(self.constants.iter().map(Constant::argument));
        let rooms = slopes
            .map(|own| Linear { constant: Rational::zero(), ..own }.room())
            .chain(fan.0.iter().map(|own| own.room()));
        let mut log = shrunk(&self.divisor, rooms.fold(WIDEST as f64, |log, room| log.min(room.log2())).floor() as i64);
        log = match &self.weights {
            Weights::Exact(exact) => shrunk(&exact.denominator, log),
            Weights::Crossings(crossings) => crossings.iter().fold(log, |log, crossing| crossing.shrunk(log)),
        };
        let radius = Magnitude::power_of_two(log);
        let bounds = forms.bounds(fan, radius.to_f64());
        let sum = match &self.weights {
            Weights::Exact(Fraction { denominator, numerators }) => {
                let terms = numerators.iter().zip(bounds).map(|(weight, bound)| upper(weight, radius) * bound);
                terms.sum::<Magnitude>() / lower(denominator, log)
            }
            Weights::Crossings(crossings) => {
                crossings.iter().map(|own| own.bound(forms, &bounds, log)).fold(Magnitude::ZERO, Magnitude::max)
            }
        };
        let constants = self.constants.iter().fold(sum, |product, own| product * own.bound(radius.to_f64()));
        Disc { log, bound: (constants / lower(&self.divisor, log)).shifted(log * i64::from(self.shift)) }
    }

    /// A rough guess at the size of its first coefficient, which is seldom much too large.
    pub(crate) fn scale(&self) -> Magnitude {
        self.tower.as_ref().map_or(Magnitude::ZERO, |tower| match self.weights {
            Weights::Exact(_) => self.disc(tower).bound.min(self.disc(tower).bound.shifted(-96).max(Magnitude::ONE)),
            Weights::Crossings(_) => Magnitude::ONE,
        })
    }

    fn is_constant(&self, tower: &Tower) -> bool {
        let is_fixed = |own: &Constant| own.argument().slope.is_zero();
        let has_fixed_weights = match &self.weights {
            Weights::Exact(exact) => exact.parts().all(|own| own.degree_in(EPSILON) == 0),
            Weights::Crossings(crossings) => crossings.iter().all(|own| !own.holds_epsilon()),
        };
        !tower.forms.holds(EPSILON)
            && has_fixed_weights
            && self.divisor.is_constant()
            && self.constants.iter().all(is_fixed)
    }

    /// For each value, so many coefficients of H, with radii of about the tolerance.
    pub(crate) fn coefficients(&self, count: usize, tolerance: Magnitude) -> Result<Vec<Vec<Ball>>> {
        let mut series = vec![vec![Ball::zero(); count]; self.count()];
        let Some(tower) = self.tower.as_ref().filter(|_| count > 0) else { return Ok(series) };
        self.context.stage("integration");
        if self.is_constant(tower) {
            for (own, value) in series.iter_mut().zip(self.sample(tower, &Rational::zero(), tolerance)?) {
                own[0] = value;
            }
            return Ok(series);
        }
        let nodes = Nodes::new(self.disc(tower), tower.room().log2().min(0.0).floor() as i64, count - 1, tolerance);
        let sample = |epsilon: &Rational| self.sample(tower, epsilon, nodes.tolerance);
        let samples: Vec<Vec<Ball>> = nodes.points().iter().try_map_on_threads(sample)?;
        Ok((0..self.count()).map(|end| nodes.coefficients(samples.iter().map(|own| own[end].clone()), count)).collect())
    }

    /// The values of H at a number, from the store if they are there.
    fn sample(&self, tower: &Tower, epsilon: &Rational, tolerance: Magnitude) -> Result<Vec<Ball>> {
        let question = format_args!("{} at {epsilon} within 2^{}", self.name, tolerance.exponent());
        let compute = || self.values(tower, epsilon, tolerance).map(|values| Ball::to_words(&values));
        let values = Ball::from_words(&remembered(&self.context, "values", &question, compute)?);
        self.context.count_image();
        values.filter(|own| own.len() == self.count()).map_or_else(|| self.values(tower, epsilon, tolerance), Ok)
    }

    fn values(&self, tower: &Tower, epsilon: &Rational, tolerance: Magnitude) -> Result<Vec<Ball>> {
        let at =
            |own: &Polynomial| Ok::<_, crate::Error>(own.at(&[None, Some(epsilon.clone())])?.leading_coefficient());
        let scale = if self.shift == 0 { integer(1) } else { epsilon.pow(self.shift) } / at(&self.divisor)?;
        let factor = |precision: u32| {
            let constants = self.constants.iter().map(|own| own.at(epsilon, precision));
            constants.fold(Ball::from_rational(&scale, precision), |product, own| product.mul(&own, precision))
        };
        let tolerance = tolerance.shifted(-2) / factor(64).upper();
        let bounds = tower.forms.bounds(&tower.fan, rough(epsilon).abs());
        let precision = |size: Magnitude| (size / tolerance).log2().max(0.0) as u32 + 64;
        let sums = match &self.weights {
            Weights::Exact(Fraction { denominator, numerators }) => {
                let weight = |(own, &bound): (&Polynomial, &Magnitude)| {
                    let weight = at(own)? / at(denominator)?;
                    Ok(Ball::from_rational(&weight, precision(size(&weight) * bound)))
                };
                let weights: Vec<Ball> = numerators.iter().zip(&bounds).map(weight).collect::<Result<_>>()?;
                vec![tower.value(epsilon, &weights, tolerance, &self.context)?]
            }
            Weights::Crossings(crossings) => self.crossed(tower, crossings, (epsilon, &bounds), tolerance)?,
        };
        let precision = precision(sums.iter().map(Ball::upper).sum());
        let factor = factor(precision);
        Ok(sums.iter().map(|sum| sum.mul(&factor, precision)).collect())
    }

    /// The values at the ends. Where they are many, each integral of the tower is found once for all.
    fn crossed(
        &self,
        tower: &Tower,
        crossings: &[Crossing],
        (epsilon, bounds): (&Rational, &[Magnitude]),
        tolerance: Magnitude,
    ) -> Result<Vec<Ball>> {
        let value = |weights: &[Ball], tolerance| tower.value(epsilon, weights, tolerance, &self.context);
        let row = |crossing: &Crossing| crossing.weights(epsilon, (&tower.forms, bounds), tolerance, &self.context);
        let rows = crossings.iter().try_map_on_threads(row)?;
        // A complex row costs about as much as three real ones.
        if 3 * rows.len() <= bounds.len() {
            return rows.iter().try_map_on_threads(|own| Ok(value(&own.row, tolerance)?.widened(own.error)));
        }
        let largest = rows.iter().map(|own| own.row.iter().map(Ball::upper).sum()).fold(Magnitude::ONE, Magnitude::max);
        let unit = |place: usize| (0..bounds.len()).map(|own| i64::from(own == place).into()).collect::<Vec<Ball>>();
        let basis = (0..bounds.len()).try_map_on_threads(|place| value(&unit(place), tolerance / largest))?;
        let precision = (largest * bounds.iter().copied().sum() / tolerance).log2().max(0.0) as u32 + 64;
        Ok(rows.iter().map(|own| dot(&own.row, &basis, precision).widened(own.error)).collect())
    }
}
