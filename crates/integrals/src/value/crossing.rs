//! Integrals with a factor F − t·B, where B has positive coefficients, from t = 0 through the upper half plane to a
//! positive number t*. So F − i0 is reached where it changes sign.
//!
//! Let t = t*·(1 − x). The ratio of the factor to F is 1 + (x − 1)·r for some r from 0 to a known K, and so is no nearer to
//! 0 than |Im x|/|x − 1|. On a route that leaves 0 and reaches 1 at angles whose sines are at least σ, that is at least
//! σ·|x|. So the basis e grows no faster than a known power of 1/x. If the integrand is w·e, its limit at 0 is its value
//! at 1, less the integral of θ(w·e)·dx/x. The limit exists if all the exponents of the lattice of that are positive.

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Fraction, ModPoly, Sign};
use manin_algebra::{self as algebra, Context, Draw, Polynomial, Rational};
use manin_numeric::internal::irreducible_factors;
use manin_numeric::internal::primitive::{Decay, Primitive, Route, Stretch};
use manin_numeric::{Ball, Gaussian, Magnitude};
use manin_operator::internal::Slices;
use num_traits::Signed;
use rayon::prelude::*;

use super::circle::{lower, shrunk, upper};
use super::forms::Forms;
use super::lattice::{Rows, shifted};
use super::linear::{EPSILON, T, integer, rough, size};
use super::stage::{Closed, along_any, by_cost, nominal_roots};
use super::tropical::{Fan, exponents};
use crate::{Error, Result};

/// The corners of the routes, in eighths. Both angles of each have a sine above `SINE`.
const CORNERS: [(i64, i64); 5] = [(4, -4), (4, -3), (4, -2), (2, -2), (6, -2)];
const SINE: f64 = 0.3;

/// The values of t that are wanted, and the factor that holds t.
#[derive(Clone, Debug)]
pub(crate) struct Deformation {
    pub(crate) factor: usize,
    pub(crate) ends: Vec<Rational>,
    /// B/F is at most this.
    pub(crate) ratio: Rational,
}

/// The way to one value of t.
pub(super) struct Crossing {
    /// The system with its integrand, G, the annihilator, and w. All are in x and ε.
    fractions: Vec<Fraction<Polynomial>>,
    stretch: Stretch,
    routes: Vec<Route>,
    cost: f64,
    /// Eⱼ is eⱼ times this power of x.
    power: i64,
    /// 1 + K.
    stretching: f64,
    factor: usize,
    /// The least exponent at ε = 0.
    least: Rational,
}

/// The basis at t = 0 with its fan, and the way to each end. `divisor` divides the one integrand.
pub(super) fn crossings(
    forms: &Forms,
    divisor: Polynomial,
    deformation: &Deformation,
    context: &Context,
) -> Result<(Forms, Fan, Vec<Crossing>)> {
    let mut forms = forms.clone();
    forms.integrand.divisor = forms.integrand.coefficients.len() as u32;
    forms.integrand.coefficients.push(divisor);
    let (closed, crossings) = Closed::deepening(&forms, context, |closed| {
        let Closed { line, learnt, .. } = closed;
        let solve =
            |draw: &mut Draw, point: &[u32], []: [_; 0]| learnt.connection(line, &line.slice(draw, point)?, draw);
        let system = Slices::new(context, &line.values, T, []).lift("system to the point", &closed.name(), solve)?;
        let slices = Slices::new(context, &line.values, T, system.clone());
        let all = deformation.ends.par_iter().map(|end| Crossing::new(closed, (&system[0], &slices), deformation, end));
        Ok(all.collect::<Result<Option<Vec<_>>>>()?.map(|all| (all.iter().map(|own| own.cost).sum(), all)))
    })?;
    Ok((forms.of_basis(&closed.learnt.forms, &integer(0), forms.envelopes.clone())?, closed.fan, crossings))
}

/// A fraction in t, as one in x.
fn in_x(fraction: &Fraction<ModPoly>, end: u32) -> algebra::Result<Fraction<ModPoly>> {
    let (field, mut parts) = (fraction.denominator.field(), fraction.clone().into_parts());
    ModPoly::translate(&mut parts, end)?;
    let scaled = |own: &ModPoly| {
        let terms = own.coefficients().iter().zip(field.powers(field.neg(end)));
        ModPoly::new(field, terms.map(|(&coefficient, power)| field.mul(coefficient, power)).collect())
    };
    let mut fraction = Fraction::from_parts(parts.iter().map(scaled)).ok_or(Unlucky)?;
    let scale = field.invert(fraction.denominator.leading())?;
    for part in fraction.parts_mut() {
        part.scale(scale);
    }
    Ok(fraction)
}

/// The rows of θ on the basis, and then θ of the integrand. `matrix` is the derivative by t.
fn with_derivative(
    matrix: &Fraction<ModPoly>,
    row: &Fraction<ModPoly>,
    end: u32,
    mixer: u32,
) -> algebra::Result<Fraction<ModPoly>> {
    let (field, size, below) = (matrix.denominator.field(), row.numerators.len(), &row.denominator);
    let by_x = shifted(&ModPoly::constant(field, field.neg(end)), 1);
    let theta: Vec<ModPoly> = matrix.numerators.iter().map(|own| own * &by_x).collect();
    let square = below * below;
    let mut numerators: Vec<ModPoly> = theta.iter().map(|own| own * &square).collect();
    for (j, own) in row.numerators.iter().enumerate() {
        let mut sum = &shifted(&(&(&own.derivative() * below) - &(own * &below.derivative())), 1) * &matrix.denominator;
        for (weight, entry) in row.numerators.iter().zip(theta[j..].iter().step_by(size)) {
            sum.add_product(Sign::Plus, &(weight * below), entry);
        }
        numerators.push(sum);
    }
    let mut rows = Fraction { denominator: &matrix.denominator * &square, numerators };
    ModPoly::cancel(rows.parts_mut(), mixer)?;
    Ok(rows)
}

/// The coefficient of the lowest power of x, with that power, and the rest.
fn first_and_rest(polynomial: &Polynomial) -> (usize, Polynomial, Polynomial) {
    let (power, first) = polynomial.coefficients_in(T).pop().unwrap_or((0, polynomial.clone()));
    (power as usize, first, polynomial.filter(|monomial| monomial[T] > power))
}

impl Crossing {
    /// There is none if the system is irregular at the end.
    fn new(
        closed: &Closed,
        (matrix, slices): (&Fraction<Polynomial>, &Slices<2>),
        deformation: &Deformation,
        end: &Rational,
    ) -> Result<Option<Self>> {
        let (Closed { line, learnt, .. }, size) = (closed, closed.rank());
        let context = &line.context;
        let growth =
            learnt.forms.iter().filter_map(|form| exponents(&line.cone.integrand, form).nth(deformation.factor));
        let power = growth.map(|own| rough(&own.constant).ceil() as i64).fold(0, i64::max) + 1;
        // At an ordinary point the basis itself is holomorphic.
        let is_ordinary = !matrix.denominator.at(&[Some(end.clone())])?.is_zero();
        let depths = vec![if is_ordinary { power as usize - 1 } else { 0 }; size];
        let powers: Vec<i64> = std::iter::repeat_n(power, size).chain([0]).collect();
        let solve = |draw: &mut Draw, _: &[u32], [matrix, row]: [Fraction<ModPoly>; 2]| {
            let end = draw.field().rational(end).ok_or(Unlucky)?;
            let (matrix, row) = (in_x(&matrix, end)?, in_x(&row, end)?);
            let rows = Rows::new(&with_derivative(&matrix, &row, end, draw.element())?, size, &powers);
            // An irregular point gives the row alone.
            Ok(rows.saturated(&depths, context)?.into_iter().flatten().chain([row]).collect())
        };
        let fractions = slices.lift_all("system at the point", &format_args!("{} to {end}", closed.name()), &solve)?;
        let [system, gauge, annihilator, _] = &fractions[..] else { return Ok(None) };
        let corner = |(re, im): (i64, i64)| Some(Gaussian::new(integer(re) / integer(8), integer(im) / integer(8)));
        let routes = CORNERS.into_iter().map(|own| Route { end: integer(1), corner: corner(own) });
        let (steps, routes) = by_cost(routes, &nominal_roots(&system.denominator, context)?);
        Ok(Some(Self {
            stretch: Stretch::new(system, gauge, &annihilator.numerators[0]),
            routes,
            cost: steps * closed.cost_of_step(system),
            power,
            stretching: 1.0 + rough(&(&deformation.ratio * end)),
            factor: deformation.factor,
            least: least_exponent(annihilator, context)?,
            fractions,
        }))
    }

    pub(super) fn holds_epsilon(&self) -> bool {
        self.fractions.iter().flat_map(Fraction::parts).any(|own| own.degree_in(EPSILON) > 0)
    }

    /// Whether the system is singular at t = 0, where its basis is to be found.
    pub(super) fn starts_at_pole(&self) -> Result<bool> {
        let at_start = |index: usize| self.fractions[index].denominator.at(&[Some(integer(1))]);
        Ok(at_start(0)?.is_zero() || at_start(3)?.is_zero())
    }

    /// The bound on E, from those on the basis at t = 0. On the disc, s moves by at most 1/4, so the argument of the
    /// factor brings in at most e^(π/4).
    fn decay(&self, basis: &Forms, bounds: &[Magnitude], radius: f64) -> Decay {
        let of_form = |(form, &bound): (&crate::integrand::Term, &Magnitude)| {
            let range = exponents(&basis.integrand, &form.point).nth(self.factor).unwrap_or_default().range(radius);
            let log = range[1].max(0.0) * -SINE.log2() + (-range[0]).max(0.0) * self.stretching.log2();
            bound * Magnitude::from_log2(log + 2.0)
        };
        let size = basis.integrand.forms.iter().zip(bounds).map(of_form).fold(Magnitude::ZERO, Magnitude::max);
        Decay { size, exponent: 0.75 }
    }

    /// The value at the end, as a row for the basis at t = 0.
    pub(super) fn weights(
        &self,
        epsilon: &Rational,
        (basis, bounds): (&Forms, &[Magnitude]),
        tolerance: Magnitude,
        context: &Context,
    ) -> Result<Primitive> {
        let decay = self.decay(basis, bounds, rough(epsilon).abs());
        let integral = |route: &Route| self.stretch.integral(epsilon, &[Ball::one()], route, decay, tolerance, context);
        let Primitive { row, error } = along_any(&self.routes, integral)?;
        let start = self.fractions[3].try_map(|own| own.at(&[Some(integer(1)), Some(epsilon.clone())]))?;
        if start.denominator.is_zero() {
            return Err(algebra::Error::DivisionByZero.into());
        }
        let entry = |(own, integral): (&Polynomial, &Ball)| {
            let weight = own.leading_coefficient() / start.denominator.leading_coefficient();
            let precision = ((size(&weight) + integral.upper()) * decay.size / tolerance).log2().max(0.0) as u32 + 64;
            Ball::from_rational(&weight, precision).sub(integral, precision)
        };
        Ok(Primitive { row: start.numerators.iter().zip(&row).map(entry).collect(), error })
    }

    /// The greatest binary logarithm of a radius, up to a given one, at which [`Crossing::bound`] holds.
    ///
    /// There the denominators are near their first terms. And χ is within half of its value at ε = 0 wherever Re s ≥ 0,
    /// since that value is at least max(|s|, μ) to its degree. So the exponents stay positive.
    pub(super) fn shrunk(&self, mut log: i64) -> i64 {
        for index in [0, 1, 3] {
            log = shrunk(&first_and_rest(&self.fractions[index].denominator).1, log);
        }
        let Fraction { denominator, numerators } = &self.fractions[2];
        let moving =
            numerators[0].filter(|monomial| monomial[EPSILON] > 0).scaled(&denominator.leading_coefficient().recip());
        let scale = size(&self.least.recip()).pow(numerators[0].degree_in(T) as usize);
        while upper(&moving, Magnitude::power_of_two(log)) * scale > Magnitude::new(0.5, 0) {
            log -= 1;
        }
        log
    }

    /// A bound on the value at the end, for ε on a circle.
    ///
    /// Let S bound (n + 1)·‖(n + R)⁻¹‖ for all n. Where |x| is so small that the later coefficients of the equation sum
    /// to below 1/2S of the first, the series of the primitive is at most 2S times the integrand. The limit is the value
    /// at such a point of a route, less the primitive.
    pub(super) fn bound(&self, basis: &Forms, bounds: &[Magnitude], log: i64) -> Magnitude {
        let (radius, rank) = (Magnitude::power_of_two(log), bounds.len());
        let [system, gauge, annihilator, row] = &self.fractions[..] else { return Magnitude::INFINITE };
        let norm = |entries: &[Polynomial], keep: fn(&[u32]) -> bool| {
            let sums = entries.chunks(rank).map(|row| row.iter().map(|own| upper(&own.filter(keep), radius)).sum());
            sums.fold(Magnitude::ZERO, Magnitude::max)
        };
        let (matrix, integrand) = system.numerators.split_at(rank * rank);
        let (_, first, rest) = first_and_rest(&system.denominator);
        let (lead, degree) = (lower(&first, log), annihilator.numerators[0].degree_in(T) as usize);
        // The roots of χ are exponents, and so are no larger than ‖R‖. Q(n) is a sum of products of all its factors but one.
        let residue = norm(matrix, |own| own[T] == 0) / lead;
        let cofactor = (Magnitude::ONE + residue.shifted(1)).pow(degree - 1) * degree.into();
        let resolvent = (cofactor * size(&self.least.recip()).pow(degree)).shifted(2);
        let later = (upper(&rest, radius) + norm(matrix, |own| own[T] > 0)) / lead;
        let (pole, below, beyond) = first_and_rest(&row.denominator);
        let below = lower(&below, log);
        let inverse = (resolvent * later + upper(&beyond, radius) / below + Magnitude::ONE).shifted(2);
        let (depth, divisor, _) = first_and_rest(&gauge.denominator);
        let by_value = norm(&row.numerators, |_| true).shifted(1) / below * inverse.pow(pole + self.power as usize);
        let by_primitive = resolvent.shifted(1) * norm(integrand, |_| true) / lead * norm(&gauge.numerators, |_| true);
        (by_value + by_primitive / lower(&divisor, log) * inverse.pow(depth))
            * self.decay(basis, bounds, radius.to_f64()).size
    }
}

/// The least of 1 and the exponents at ε = 0, if they are all positive numbers.
fn least_exponent(annihilator: &Fraction<Polynomial>, context: &Context) -> Result<Rational> {
    let open = || Error::Undecided("the integral has a limit at this point, which is singular for its system".into());
    if !annihilator.denominator.is_constant() {
        return Err(open());
    }
    let mut least = integer(1);
    for (factor, _) in irreducible_factors(&annihilator.numerators[0].at(&[None, Some(integer(0))])?, context)? {
        let exponent = factor.coefficient(&[0]) / factor.leading_coefficient();
        if factor.degree_in(0) > 1 || !exponent.is_positive() {
            return Err(open());
        }
        least = least.min(exponent);
    }
    Ok(least)
}
