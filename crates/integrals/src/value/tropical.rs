//! Bounds on integrals over the orthant, from the Newton polytopes alone.
//!
//! Put xᵢ = e^−yᵢ, and replace each factor by its largest monomial. A form is then e^−M(y)·dy, for a function M that is
//! linear on each cone of a fan. The rays of that are the *limits* u, and M(u) is the *margin* u(P + β). If each margin is
//! at least μ·‖u‖, then M(y) ≥ μ·‖y‖ everywhere, because the norm is convex. The integral of that is n!·(2/μ)ⁿ.

use manin_algebra::{Context, Rational};
use num_traits::{Signed, ToPrimitive, Zero};

use super::envelope::Envelope;
use super::linear::{Linear, integer, rough};
use crate::Result;
use crate::cone::{Cone, Symmetry, cross, value};
use crate::integrand::Integrand;

/// The search for the order of a pole looks at so many sets of limits. After that it answers with the dimension.
const MAX_SETS: usize = 200_000;

/// A facet that is a limit of the variables.
#[derive(Clone, Debug)]
pub(super) struct Limit {
    pub(super) facet: Vec<i64>,
    /// u(β).
    twist: Linear,
    /// The largest weight of a variable.
    norm: i64,
}

impl Limit {
    pub(super) fn margin(&self, point: &[i32]) -> Linear {
        self.twist.plus(value(&self.facet, point) as i64)
    }

    pub(super) fn converges(&self, point: &[i32]) -> bool {
        self.margin(point).constant.is_positive()
    }

    /// Whether the margin depends on ε.
    pub(super) fn is_regulated(&self) -> bool {
        !self.twist.slope.is_zero()
    }

    /// The least u(P) of a convergent form.
    fn threshold(&self) -> i128 {
        (-&self.twist.constant).floor().to_integer().to_i128().unwrap_or(0) + 1
    }

    pub(super) fn room(&self) -> f64 {
        self.twist.room()
    }
}

/// The limits of a cone.
#[derive(Clone, Debug)]
pub(super) struct Fan(pub(super) Vec<Limit>);

impl Fan {
    /// The fan of an integrand whose polytope is not flat, and the cone of its own forms and all convergent ones.
    pub(super) fn with_cone(integrand: Integrand, context: &Context) -> Result<(Self, Cone)> {
        let mut cone = Cone::new(integrand, Symmetry::default(), context)?;
        let (integrand, mut limits) = (&cone.integrand, Vec::new());
        for (facet, least) in &mut cone.facets {
            let lowest = integrand.forms.iter().map(|form| value(facet, &form.point)).min().unwrap_or(0);
            *least = if integrand.is_limit(facet) {
                let norm = facet[..integrand.variables].iter().map(|own| own.abs()).max().unwrap_or(1);
                let twist = Linear::of(&integrand.twist(facet.iter().copied()));
                limits.push(Limit { facet: facet.clone(), twist, norm });
                lowest.min(limits[limits.len() - 1].threshold())
            } else {
                0
            };
        }
        Ok((Self(limits), cone))
    }

    /// The μ of a form on a disc of ε, for some of the limits. It is at most 1.
    pub(super) fn rate(&self, point: &[i32], radius: f64, counts: impl Fn(&Limit) -> bool) -> f64 {
        let of_limit = |limit: &Limit| limit.margin(point).range(radius)[0] / limit.norm as f64;
        0.99 * self.0.iter().filter(|limit| counts(limit)).map(of_limit).fold(1.0, f64::min)
    }

    /// The least m for which a form times xᵐ converges where x tends to 0. Here x is a variable or, for the sign −1,
    /// its reciprocal, and the point has 0 in its place.
    pub(super) fn least_power(&self, point: &[i32], variable: usize, sign: i64) -> i64 {
        let of_limit = |limit: &Limit| {
            let bound: Rational = -limit.margin(point).constant / integer(sign * limit.facet[variable]);
            bound.floor().to_integer().to_i64().unwrap_or(0) + 1
        };
        self.0.iter().filter(|limit| sign * limit.facet[variable] > 0).map(of_limit).max().unwrap_or(0)
    }

    /// A bound on the order of the pole at ε = 0 of any of the forms.
    ///
    /// Cut the fan into simplicial cones without new rays. On each, the integral has a simple pole for each ray at
    /// which the margin of some term of a Taylor series vanishes. Those rays are independent, and touch a common face.
    pub(super) fn pole_order(&self, integrand: &Integrand) -> Result<usize> {
        let has_pole = |limit: &&Limit| {
            limit.twist.constant.is_integer() && integrand.forms.iter().any(|form| !limit.converges(&form.point))
        };
        let rays: Vec<Vec<i64>> = self.0.iter().filter(has_pole).map(|limit| limit.facet.clone()).collect();
        let mut budget = MAX_SETS;
        let terms: Vec<usize> = (0..integrand.support.len()).collect();
        let found =
            longest_chain(integrand, &rays.iter().cloned().zip(rays.clone()).collect::<Vec<_>>(), &terms, &mut budget)?;
        Ok(if budget == 0 { integrand.variables } else { found })
    }
}

/// The most independent rays that vanish together on some of the terms of each factor. Each comes with what is left of
/// it modulo those that have been taken.
fn longest_chain(
    integrand: &Integrand,
    rays: &[(Vec<i64>, Vec<i64>)],
    terms: &[usize],
    budget: &mut usize,
) -> Result<usize> {
    let mut longest = 0;
    for (place, (ray, rest)) in rays.iter().enumerate() {
        let Some(pivot) = rest.iter().position(|&entry| entry != 0).filter(|_| *budget > 0) else { continue };
        *budget -= 1;
        let term = |index: &usize| &integrand.support[*index];
        let face: Vec<usize> = terms.iter().copied().filter(|own| value(ray, &term(own).point) == 0).collect();
        if (0..integrand.levels.len()).all(|level| face.iter().any(|own| integrand.factor_of(term(own)) == level)) {
            let reduced = |(ray, other): &(Vec<i64>, Vec<i64>)| {
                Ok((ray.clone(), cross(rest[pivot].into(), other, other[pivot].into(), rest)?))
            };
            let later: Vec<_> = rays[place + 1..].iter().map(reduced).collect::<Result<_>>()?;
            longest = longest.max(1 + longest_chain(integrand, &later, &face, budget)?);
        }
    }
    Ok(longest)
}

/// The exponent s + q of each factor in a form.
pub(super) fn exponents<'a>(integrand: &'a Integrand, point: &'a [i32]) -> impl Iterator<Item = Linear> + 'a {
    (integrand.variables..integrand.size()).map(|at| twist(integrand, at).plus(point[at].into()))
}

/// The ν or the s at a coordinate.
pub(super) fn twist(integrand: &Integrand, coordinate: usize) -> Linear {
    integrand.twists[coordinate].map(|place| Linear::of(&integrand.coefficients[place as usize])).unwrap_or_default()
}

/// The binary logarithm of a bound on the integral of a form with a rate μ, on a disc of ε. It is infinite unless μ > 0.
pub(super) fn log_bound(integrand: &Integrand, envelopes: &[Envelope], point: &[i32], rate: f64, radius: f64) -> f64 {
    let of_factor = |((exponent, envelope), &level): ((Linear, &Envelope), &i32)| {
        let reach = rough(&exponent.slope).abs() * radius;
        let rising = (1..=i64::from(level)).map(|k| (rough(&exponent.plus(-k).constant).abs() + reach).log2());
        envelope.power(exponent.range(radius)) + rising.sum::<f64>()
    };
    let factors: f64 =
        exponents(integrand, point).zip(envelopes).zip(&point[integrand.variables..]).map(of_factor).sum();
    let volume: f64 = (1..=integrand.variables).map(|k| (2.0 * k as f64 / rate).log2()).sum();
    // The last part outweighs the rounding of doubles.
    if rate > 0.0 { factors + volume + 1.0 + 1e-9 * factors.abs() } else { f64::INFINITY }
}
