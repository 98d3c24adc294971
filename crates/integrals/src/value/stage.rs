//! The integral over one variable τ of the integrals over some others.
//!
//! Those obey a system in τ, whose basis e is of convergent forms. The half line is cut at a number τ₀. Each half is a
//! [`Stretch`] in x = τ or x = 1/τ, and gives its integral as a row times e(τ₀). That is what the next stage is asked for.

use std::f64::consts::TAU;

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Arrange, Fraction, ModPoly, on_two_threads};
use manin_algebra::{Context, Draw, Polynomial, Rational};
use manin_numeric::internal::primitive::{Decay, Primitive, Route, Stretch};
use manin_numeric::{Ball, Gaussian, Magnitude};
use manin_operator::internal::Slices;
use rayon::prelude::*;

use super::envelope::Envelope;
use super::lattice::{Rows, shifted};
use super::linear::{EPSILON, Linear, PARAMETERS, T, integer, rough};
use super::regular::basis_at_zero;
use super::tropical::{Fan, log_bound, twist};
use super::{MAX_RANK, forms::Forms};
use crate::depth::{Depth, learn};
use crate::integrand::Point;
use crate::reduction::{Learnt, Line};
use crate::{Error, Result};

/// The choices of τ₀, with what their digits cost the later stages, in steps. With 1 their singular points often merge.
const MEETING_POINTS: [(i64, i64, f64); 9] = [
    (1, 1, 0.0),
    (2, 1, 4.0),
    (1, 2, 4.0),
    (3, 1, 6.0),
    (1, 3, 6.0),
    (3, 2, 8.0),
    (2, 3, 8.0),
    (5, 2, 10.0),
    (4, 5, 12.0),
];
/// Routes are chosen among the singular points at plus and minus 2 to minus this as ε.
const NOMINAL_BITS: i32 = 20;
/// The depth is raised so many times at most, if a basis has too many forms to have a regular singular point.
const DEEPENINGS: u32 = 3;

/// The relations that close the derivatives by t of some forms.
pub(super) struct Closed {
    pub(super) line: Line,
    pub(super) learnt: Learnt,
    pub(super) fan: Fan,
    /// The system modulo some prime.
    pub(super) probe: [Fraction<ModPoly>; 2],
}

impl Closed {
    fn new(forms: &Forms, depth: Depth, preferred: Vec<Point>, context: &Context) -> Result<Self> {
        let (fan, mut cone) = Fan::with_cone(forms.integrand.clone(), context)?;
        cone.preferred = preferred;
        let line = Line::new(cone, T, &[], &forms.values(), context);
        let (learnt, probe, _) = learn(&line, depth)?;
        Ok(Self { line, learnt, fan, probe: probe.connection })
    }

    pub(super) fn rank(&self) -> usize {
        self.learnt.forms.len()
    }

    /// About what the numerical work is in proportion to. The count of the steps goes with the degree too.
    fn cost(&self) -> usize {
        let degree = self.probe[0].denominator.lcm(&self.probe[1].denominator).degree();
        (self.rank() + 2).pow(2) * (degree + 2).pow(2)
    }

    /// About what a step of a system takes. Its coefficients are longer for each power of ε.
    pub(super) fn cost_of_step(&self, system: &Fraction<Polynomial>) -> f64 {
        let [length, height] =
            [T, EPSILON].map(|name| system.parts().map(|own| own.degree_in(name)).max().unwrap_or(0));
        ((self.rank() + 2).pow(2) as f64) * f64::from(length + 2) * f64::from(height + 8)
    }

    pub(super) fn check_rank(&self) -> Result<()> {
        let (variables, rank) = (self.line.cone.integrand.variables, self.rank());
        if rank > MAX_RANK { Err(Error::Rank { variables, rank }) } else { Ok(()) }
    }

    /// What tells it from others in a store.
    pub(super) fn name(&self) -> String {
        format!("{} at depth {} in {:?}", self.line.cone.integrand, self.learnt.depth, self.learnt.forms)
    }

    /// The first result that there is, as the depth grows. Each comes with a cost, and of two bases the cheaper is taken.
    pub(super) fn deepening<R>(
        forms: &Forms,
        context: &Context,
        attempt: impl Fn(&Self) -> Result<Option<(f64, R)>>,
    ) -> Result<(Self, R)> {
        let mut closed = Self::new(forms, Depth::Settled, Vec::new(), context)?;
        for _ in 0..=DEEPENINGS {
            closed.check_rank()?;
            let depth = closed.learnt.depth;
            let preferred = basis_at_zero(forms, depth, context)?;
            let differs = !preferred.is_empty() && !closed.learnt.forms.iter().all(|form| preferred.contains(form));
            let other = differs.then(|| Self::new(forms, Depth::Given(depth), preferred, context).ok()).flatten();
            let mut results = Vec::new();
            for candidate in [closed].into_iter().chain(other) {
                results.extend(attempt(&candidate)?.map(|(cost, result)| (cost, (candidate, result))));
            }
            match results.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((_, cheapest)) => return Ok(cheapest),
                None => closed = Self::new(forms, Depth::Given(depth + 1), Vec::new(), context)?,
            }
        }
        Err(Error::Undecided("a system on the way has regular singular ends".into()))
    }
}

/// One half of the line.
struct Half {
    stretch: Stretch,
    /// The ways from 0 to the x of τ₀, the cheapest first.
    routes: Vec<Route>,
    /// For each form of the basis, the power of x that makes it converge at 0.
    powers: Vec<i64>,
}

pub(super) struct Stage {
    variable: usize,
    /// The exponent ν of τ, and τ₀.
    twist: Linear,
    meeting: Rational,
    /// For x = τ and for x = 1/τ.
    halves: [Half; 2],
    /// The limits with τ, and the basis, whose envelopes are for τ/τ₀ in the sector.
    fan: Fan,
    pub(super) inner: Forms,
    pub(super) inner_fan: Fan,
}

const SIGNS: [i64; 2] = [1, -1];

/// The rows of θ = t·d/dt on t^ν·e, and then the integrands, in x = t^`sign`.
fn in_theta(rows: &Fraction<ModPoly>, size: usize, twist: u32, sign: i64) -> Fraction<ModPoly> {
    let (field, mut rows) = (rows.denominator.field(), rows.clone());
    for (place, entry) in rows.numerators[..size * size].iter_mut().enumerate() {
        *entry = shifted(entry, 1);
        entry.add_multiple(if place % (size + 1) == 0 { twist } else { 0 }, &rows.denominator);
        entry.scale(field.integer(&sign.into()));
    }
    let length = rows.parts().map(ModPoly::length).max().unwrap_or(0);
    let reversed = |own: &ModPoly| ModPoly::new(field, (0..length).rev().map(|power| own.coefficient(power)).collect());
    if sign > 0 { rows } else { rows.map(reversed) }
}

impl Stage {
    /// The stage of the variable whose system is the cheapest. There is none if the integrals are all zero.
    pub(super) fn new(forms: &Forms, fan: &Fan, context: &Context) -> Result<Option<Self>> {
        context.stage("order of the variables");
        let variable = cheapest_variable(forms, context)?;
        let (projected, lowest) = forms.projected(variable)?;
        let twist = twist(&forms.integrand, variable);
        let degree = forms.envelopes.iter().map(|own| own.degrees[variable]).max().unwrap_or(1);
        let (closed, lifted) = Closed::deepening(&projected, context, |closed| {
            if closed.rank() == 0 {
                return Ok(Some((0.0, None)));
            }
            let powers = |sign: i64| -> Vec<i64> {
                closed
                    .learnt
                    .forms
                    .iter()
                    .map(|form| fan.least_power(&with_power(form, variable, 0), variable, sign))
                    .collect()
            };
            let powers = SIGNS.map(powers);
            let Some(fractions) = lift_halves(closed, &twist, &powers, &lowest)? else { return Ok(None) };
            let (steps, plan) = choose_routes(&fractions[0].denominator, TAU / 3.0 / f64::from(degree), context)?;
            Ok(Some((steps * closed.cost_of_step(&fractions[0]), Some((fractions, powers, plan)))))
        })?;
        let Some((fractions, powers, (meeting, routes))) = lifted else { return Ok(None) };
        let half = |end: usize| Half {
            stretch: Stretch::new(&fractions[3 * end], &fractions[3 * end + 1], &fractions[3 * end + 2].numerators[0]),
            routes: routes[end].clone(),
            powers: powers[end].clone(),
        };
        let halves = on_two_threads(|| half(0), || half(1)).into();
        let scaled = |own: &Envelope| own.scaled(variable, rough(&meeting).log2()).without(variable);
        let inner = projected.of_basis(&closed.learnt.forms, &meeting, forms.envelopes.iter().map(scaled).collect())?;
        Ok(Some(Self { variable, twist, meeting, halves, fan: fan.clone(), inner, inner_fan: closed.fan }))
    }

    /// The bound on x^(m ± ν)·e along one half, on a disc of ε.
    ///
    /// On that side of τ₀ the rays of the fan are those of the end, and those in which τ stays. Half of the rate μ
    /// makes the inner integral converge, and the other half is the exponent.
    fn decay(&self, end: usize, radius: f64) -> Decay {
        let (sign, log) = (SIGNS[end], rough(&self.meeting).log2());
        let mut decay = Decay { size: Magnitude::ZERO, exponent: 1.0 };
        for (form, &power) in self.inner.integrand.forms.iter().zip(&self.halves[end].powers) {
            let whole = with_power(&form.point, self.variable, (sign * power) as i32);
            let at_end = self.fan.rate(&whole, radius, |limit| sign * limit.facet[self.variable] > 0);
            let rate = at_end.min(self.inner_fan.rate(&form.point, radius, |_| true)) / 2.0;
            let scale = self.twist.plus(sign * power).range(radius).map(|exponent| exponent * log);
            let inner = log_bound(&self.inner.integrand, &self.inner.envelopes, &form.point, rate, radius);
            decay.size = decay.size.max(Magnitude::from_log2(inner + scale[0].max(scale[1])));
            decay.exponent = decay.exponent.min(rate);
        }
        decay
    }

    /// A combination of the integrals, as one of those of the next stage. The weights are taken at their midpoints.
    pub(super) fn integral(
        &self,
        epsilon: &Rational,
        weights: &[Ball],
        tolerance: Magnitude,
        context: &Context,
    ) -> Result<Primitive> {
        let radius = rough(epsilon).abs();
        let half = |end: usize| {
            let Half { stretch, routes, .. } = &self.halves[end];
            along_any(routes, |route| {
                stretch.integral(epsilon, weights, route, self.decay(end, radius), tolerance, context)
            })
        };
        let (first, second) = on_two_threads(|| half(0), || half(1));
        let halves = [first?, second?];
        let largest: Magnitude = halves.iter().flat_map(|own| &own.row).map(Ball::upper).sum();
        let bound = self.decay(0, radius).size + self.decay(1, radius).size;
        let precision = (largest * bound / tolerance).log2().max(0.0) as u32 + 64;
        let meeting = Ball::from_rational(&self.meeting, precision);
        let common = super::linear::Constant::Power(self.meeting.clone(), self.twist.clone()).at(epsilon, precision);
        let entry = |j: usize| {
            let mut sum = Ball::zero();
            for ((half, own), sign) in halves.iter().zip(&self.halves).zip(SIGNS) {
                let power = meeting.whole_power(own.powers[j].unsigned_abs() as usize, precision);
                let power = if sign * own.powers[j] < 0 { Ball::one().div(&power, precision) } else { power };
                sum.add_product(&half.row[j], &power, precision);
            }
            sum.mul(&common, precision)
        };
        Ok(Primitive { row: (0..halves[0].row.len()).map(entry).collect(), error: halves[0].error + halves[1].error })
    }
}

/// The integral along the first route that meets no singular point.
pub(super) fn along_any(
    routes: &[Route],
    integral: impl Fn(&Route) -> manin_numeric::Result<Primitive>,
) -> Result<Primitive> {
    let blocked = manin_numeric::Error::ThroughSingularPoint(0);
    let is_open =
        |outcome: &manin_numeric::Result<_>| !matches!(outcome, Err(manin_numeric::Error::ThroughSingularPoint(_)));
    Ok(routes.iter().map(integral).find(is_open).unwrap_or(Err(blocked))?)
}

fn with_power(form: &Point, variable: usize, power: i32) -> Point {
    let mut whole = form.clone();
    whole.insert(variable, power);
    whole
}

/// The variable whose system is the cheapest, by trial modulo a prime.
fn cheapest_variable(forms: &Forms, context: &Context) -> Result<usize> {
    let mut distinct: Vec<(usize, Forms)> = Vec::new();
    for variable in (0..forms.integrand.variables).rev() {
        let (projected, _) = forms.projected(variable)?;
        if distinct.iter().all(|(_, other)| !other.is_like(&projected)) {
            distinct.push((variable, projected));
        }
    }
    if let [(only, _)] = distinct[..] {
        return Ok(only);
    }
    let trial =
        |(variable, own): &(usize, Forms)| Ok((Closed::new(own, Depth::First, Vec::new(), context)?.cost(), *variable));
    let (found, failed): (Vec<Result<_>>, _) = distinct.par_iter().map(trial).partition(Result::is_ok);
    let best = found.into_iter().flatten().min().map(Ok);
    best.or(Vec::into_iter(failed).next()).unwrap_or(Err(Unlucky.into())).map(|(_, variable)| variable)
}

/// For each half its system, its gauge and its annihilator, unless an end is irregular. The integrands are over the
/// `lowest` powers of τ that they have.
fn lift_halves(
    closed: &Closed,
    twist: &Linear,
    powers: &[Vec<i64>; 2],
    lowest: &[i64],
) -> Result<Option<Vec<Fraction<Polynomial>>>> {
    let (Closed { line, learnt, .. }, size) = (closed, closed.rank());

    let (context, twist) = (&line.context, twist.polynomial(PARAMETERS));
    let solve = |draw: &mut Draw, point: &[u32]| {
        let slice = line.slice(draw, point)?;
        let rows = learnt.trace.fractions(&slice, &[(size + lowest.len(), &slice[0])], draw, context)?.remove(0);
        let twist = twist.residue_at(draw.field(), &[0, point.first().copied().unwrap_or(0)]).ok_or(Unlucky)?;
        let mut fractions = Vec::new();
        for (sign, own) in SIGNS.into_iter().zip(powers) {
            let powers: Vec<i64> = own.iter().copied().chain(lowest.iter().map(|power| sign * power)).collect();
            let Some(half) = Rows::new(&in_theta(&rows, size, twist, sign), size, &powers).saturated(&[], context)?
            else {
                return Err(Unlucky);
            };
            fractions.extend(half);
        }
        Ok(fractions)
    };
    let at_random = |draw: &mut Draw| {
        let point = draw.point(1);
        solve(draw, &point).map(drop)
    };
    if !context.succeeds(at_random)? {
        return Ok(None);
    }
    let question = format_args!("{}, times {twist} and {powers:?} and {lowest:?}", closed.name());
    let slices = Slices::new(context, &line.values, T, []);
    Ok(Some(slices.lift_all("systems of the halves", &question, &|draw, point, []| solve(draw, point))?))
}

/// The roots of a polynomial in x and ε, at two small values of that.
pub(super) fn nominal_roots(polynomial: &Polynomial, context: &Context) -> Result<Vec<[f64; 2]>> {
    let signs = if polynomial.degree_in(EPSILON) > 0 { &SIGNS[..] } else { &SIGNS[..1] };
    let mut roots = Vec::new();
    for &sign in signs {
        let there = polynomial.at(&[None, Some(integer(sign) * integer(2).pow(-NOMINAL_BITS))])?;
        roots.extend(manin_numeric::roots(&there, 24, context)?.iter().map(|root| root.ball.to_f64()));
    }
    roots.retain(|[re, im]| re.hypot(*im).is_normal());
    Ok(roots)
}

/// Some routes by their cost, and the least cost.
pub(super) fn by_cost(routes: impl Iterator<Item = Route>, roots: &[[f64; 2]]) -> (f64, Vec<Route>) {
    let mut costed: Vec<(f64, Route)> = routes.map(|route| (route.cost(roots), route)).collect();
    costed.arrange_by(|a, b| a.0.total_cmp(&b.0));
    (costed.first().map_or(f64::INFINITY, |own| own.0), costed.into_iter().map(|own| own.1).collect())
}

/// τ₀, and the routes of each half.
type Routes = (Rational, [Vec<Route>; 2]);

/// The cheapest of those within an angle of the positive axis, with their cost in steps.
fn choose_routes(leading: &Polynomial, angle: f64, context: &Context) -> Result<(f64, Routes)> {
    let roots = nominal_roots(leading, context)?;
    let inverted: Vec<[f64; 2]> =
        roots.iter().map(|&[re, im]| [re, -im].map(|part| part / re.hypot(im) / re.hypot(im))).collect();
    // A slope is no less than its angle, so a power of two below the angle is a safe one. With slopes up to 1, a corner
    // above the middle is in the unit disc, and so is one at 3/4 with half of that.
    let slope = integer(2).pow(angle.log2().floor().min(0.0) as i32);
    let corner = |(along, part): (i64, i64)| {
        let re = Rational::new(along.into(), 4.into());
        Some(Gaussian::new(re.clone(), re * &slope * Rational::new(part.into(), 4.into())))
    };
    let corners: Vec<Option<Gaussian>> =
        [None].into_iter().chain([(2, 4), (2, 3), (2, 2), (3, 2), (3, 1), (1, 4)].map(corner)).collect();
    let plan = |(above, below, penalty): (i64, i64, f64)| {
        let meeting = Rational::new(above.into(), below.into());
        let half = |end: Rational, roots| {
            by_cost(corners.iter().map(|own| Route { end: end.clone(), corner: own.clone() }), roots)
        };
        let ((first, near), (second, far)) = (half(meeting.clone(), &roots), half(meeting.recip(), &inverted));
        (first + second + penalty, (meeting, [near, far]))
    };
    let plans = MEETING_POINTS.into_iter().map(plan);
    Ok(plans.min_by(|a, b| a.0.total_cmp(&b.0)).ok_or(Unlucky)?)
}
