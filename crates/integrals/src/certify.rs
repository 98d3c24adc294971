//! Proofs that an operator kills the periods of an integrand, or a series.

use manin_algebra::internal::ensure;
use manin_algebra::{Polynomial, Rational};
use manin_operator::internal::{Flat, Forms, Hypersurface, Point, Twist, check_lowest_terms};
use manin_operator::{Operator, RationalOperator};
use num_traits::{Signed, Zero};

use crate::Result;
use crate::cone::Cone;
use crate::integrand::{Cycles, Integrand, Level, Term};
use crate::reduction::{Line, Reduction, System};

/// A solution whose first term is later than this is not ruled out.
const MAX_EXPONENT: usize = 1000;

impl Integrand {
    fn as_forms(&self, terms: &[Term]) -> Forms {
        terms.iter().map(|term| (widened(&term.point), self.coefficients[term.coefficient as usize].clone())).collect()
    }
}

fn widened(point: &[i32]) -> Point {
    point.iter().map(|&entry| entry.into()).collect()
}

/// The greatest n for which a power series that an operator kills can start with tⁿ, if there is any. That is a root of
/// the indicial polynomial, and there is none beyond a point where its Taylor coefficients all have one sign.
fn last_exponent(operator: &Operator) -> Result<Option<Option<usize>>> {
    let Ok(in_theta) = operator.in_theta() else { return Ok(None) };
    let powers = || in_theta.iter().flat_map(Polynomial::monomials);
    let Some(lowest) = powers().min() else { return Ok(None) };
    let mut indicial: Vec<Rational> = in_theta.iter().map(|coefficient| coefficient.coefficient(lowest)).collect();
    let mut last = None;
    for n in 0..MAX_EXPONENT {
        last = indicial[0].is_zero().then_some(n).or(last);
        if !indicial.iter().any(Rational::is_positive) || !indicial.iter().any(Rational::is_negative) {
            return Ok(Some(last));
        }
        for done in 0..indicial.len() {
            for power in (done + 1..indicial.len()).rev() {
                let higher = indicial[power].clone();
                indicial[power - 1] += higher;
            }
        }
    }
    Ok(None)
}

impl Reduction {
    /// The powers and the boundary, as the checker takes them.
    fn twist(&self) -> Option<Twist> {
        let Cone { integrand, facets, .. } = &self.line.cone;
        let zero = Polynomial::zero(integrand.coefficients[0].variables());
        let twist =
            |at: usize| integrand.twists[at].map_or(&zero, |place| &integrand.coefficients[place as usize]).clone();
        let exponent =
            |(at, level): (usize, &Level)| (*level != Level::Exponential).then(|| twist(integrand.variables + at));
        (!integrand.is_plain()).then(|| Twist {
            shifts: (0..integrand.variables).map(twist).collect(),
            exponents: integrand.levels.iter().enumerate().map(exponent).collect(),
            inside: if integrand.cycles == Cycles::Orthant { facets.clone() } else { Vec::new() },
        })
    }

    /// Proves a basis with its connection, at some values of the parameters. No symmetry has been used.
    pub(crate) fn prove_system(&self, system: &System, values: &[Option<Rational>]) -> Result<bool> {
        let Line { cone, direction, context, .. } = &self.line;
        let integrand = &cone.integrand;
        let vertex = integrand.vertex().map(|vertex| widened(&vertex.point));
        // The 1 that stands for the exponential itself is no term of its argument.
        let terms =
            &integrand.support[..integrand.support.len() - usize::from(integrand.levels.contains(&Level::Exponential))];
        let surface = Hypersurface {
            terms: integrand.as_forms(terms),
            open: integrand.open().to_vec(),
            vertex,
            twist: self.twist(),
        };
        let twisted = integrand.twists.iter().enumerate().filter(|(_, twist)| twist.is_some());
        let twisted: Vec<usize> = twisted.map(|(coordinate, _)| coordinate).collect();
        let fits =
            |form: &crate::Form| form.exponents.len() == integrand.variables && form.lowered.len() == twisted.len();
        ensure(system.basis.iter().all(fits), "the basis is wrong")?;
        let element = |(index, form): (usize, &crate::Form)| {
            // The level of an exponential is no part of a form, so any will do.
            let level = |(at, level): (usize, &Level)| match level {
                Level::Pole => form.pole_order.into(),
                Level::Power => twisted
                    .iter()
                    .zip(&form.lowered)
                    .filter(|(own, _)| **own == integrand.variables + at)
                    .map(|(_, &by)| i64::from(by))
                    .sum(),
                Level::Exponential => {
                    self.learnt.forms.get(index).map_or(0, |point| point[integrand.variables + at].into())
                }
            };
            let point = form
                .exponents
                .iter()
                .map(|&power| i64::from(power) + 1)
                .chain(integrand.levels.iter().enumerate().map(level));
            [(point.collect(), integrand.coefficients[0].clone())].into_iter().collect()
        };
        let basis: Vec<Forms> = system.basis.iter().enumerate().map(element).collect();
        let divisor = &integrand.coefficients[integrand.divisor as usize];
        let mut claims = surface.derivatives_less_rows(&basis, *direction, &system.connection, context)?;
        for (direction, connection) in &system.further {
            claims.extend(surface.derivatives_less_rows(&basis, *direction, connection, context)?);
        }
        claims.push(integrand.as_forms(&integrand.forms).less_coordinates(
            divisor,
            &basis,
            &system.coordinates,
            context,
        )?);

        let claims: Vec<Forms> = claims.iter().map(|claim| claim.at(values)).collect::<manin_algebra::Result<_>>()?;
        let region = |point: &Point| {
            let narrowed: Option<Vec<i32>> = point.iter().map(|&entry| entry.try_into().ok()).collect();
            narrowed.is_some_and(|point| cone.holds(&point) && integrand.level(&point).unsigned_abs() < self.depth())
        };
        Ok(Hypersurface { terms: surface.terms.at(values)?, ..surface }.prove_exact(&claims, &region, context)?)
    }

    /// Proves an operator, where the direction has no value. `series` gives the first terms exactly, if it can.
    pub(crate) fn prove_operator(
        &self,
        operator: &Operator,
        series: impl Fn(usize) -> Result<Option<Polynomial>>,
    ) -> Result<bool> {
        let Line { direction, context, values, .. } = &self.line;
        ensure(operator.direction == *direction && !operator.is_zero(), "the operator is wrong")?;
        check_lowest_terms(&operator.coefficients[operator.order()], &operator.coefficients, context)?;
        let system = self.system()?;
        if !self.prove_system(&system, values)? {
            return Ok(false);
        }
        let flat = Flat::new([(*direction, &system.connection)].into_iter(), &system.coordinates, context)?;
        let image = flat.apply(operator, &flat.section)?;
        if image.is_zero() {
            return Ok(true);
        }

        // The operator L of a series may be a proper factor of the Q·L that kills the integrand. Then Q kills L of the
        // series, which is therefore zero if its first terms are.
        const WRONG: &str = "the operator does not kill the integral";
        ensure(self.source.is_some(), WRONG)?;
        let whole = RationalOperator::from(self.operator_of_periods()?);
        let quotient = whole.right_division(&operator.clone().into(), context)?.quotient;
        ensure(!quotient.is_zero() && flat.apply(quotient.numerator(), &image)?.is_zero(), WRONG)?;
        let is_alone = (0..values.len()).all(|parameter| parameter == *direction || values[parameter].is_some());
        let Some(last) = last_exponent(quotient.numerator())?.filter(|_| is_alone) else { return Ok(false) };
        let count = last.map_or(0, |last| last + 1);
        let Some(series) = series(count + operator.order())? else { return Ok(false) };
        let image = operator.apply(&series.embed(values.len(), &[*direction]))?;
        ensure(image.monomials().all(|monomial| monomial[*direction] as usize >= count), WRONG)?;
        Ok(true)
    }
}
