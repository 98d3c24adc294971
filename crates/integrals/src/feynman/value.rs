//! The values of the integrals of a graph.
//!
//! With N the sum of the powers and s = N − L·d/2, an integral is Γ(s)/Π Γ(νᵢ) times the projective integral of
//! x^ν·U^(s − d/2)·(F − i0)^−s·dx/x. A power −k stands for the k-th derivative by −xᵢ at xᵢ = 0.

use manin_algebra::internal::{Arrange, OnThreads};
use manin_algebra::{Context, Polynomial, Rational};
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Family, Symanzik, mistake};
use crate::function::lowest_power;
use crate::value::{
    Constant, Deformation, Divergence, Envelope, Factor, Linear, PARAMETERS, Part, Piece, Plan, integer, sums,
};
use crate::{Error, Expansion, Result};

/// The starts of a deformation, in halves of the size of its points. A later one is for a singular earlier one.
const STARTS: [i64; 3] = [2, 3, 7];

/// What is asked of the integrals of a family, beside their powers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Precision {
    /// The highest power of the name in the dimension. The default is 0.
    pub order: i32,
    /// The digits, counted from the largest coefficient. The default is 30.
    pub digits: u32,
    /// Whether to multiply by exp(γ·eps) for each loop.
    pub msbar: bool,
}

impl Default for Precision {
    fn default() -> Self {
        Self { order: 0, digits: 30, msbar: false }
    }
}

/// `numerator`·x^ν·U^−r·F^−s·dx/x in an affine chart. The polynomials are in its variables, t and ε.
#[derive(Clone)]
struct Parametric {
    numerator: Polynomial,
    divisor: Polynomial,
    powers: Vec<Linear>,
    u: (Polynomial, Linear),
    /// One F for each point.
    f: (Vec<Polynomial>, Linear),
    constants: Vec<Constant>,
    /// The part of F that holds no mass.
    kinetic: Polynomial,
}

/// The two parts of F at a point: all of it, and the part that holds no mass.
type AtPoint = [Polynomial; 2];

impl Family {
    /// The series of an integral in the name that the dimension holds. If it holds none, or that has a value, the one
    /// coefficient is the value. Each invariant has a value.
    ///
    /// ```
    /// use manin_integrals::Context;
    /// use manin_integrals::feynman::{Family, Graph, Precision};
    ///
    /// let context = Context::new();
    /// let bubble = Graph::parse("1-2:1, 1-2:1", "1:p, 2:-p", "p^2=5", &context)?;
    /// let series = Family::new(&bubble, "4-2*eps", &context)?.value(&[1, 1], &Precision::default())?;
    /// assert!(series.lowest == -1 && series.coefficients[0].contains(&1.into()));
    /// # Ok::<(), manin_integrals::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NoValue`]; [`Error::Graph`] for a list of another length; [`Error::Diverges`]; [`Error::Undecided`] on a
    /// threshold where no limit is proved; [`Error::Rank`], another limit, or a cancellation.
    pub fn value(&self, powers: &[i32], precision: &Precision) -> Result<Expansion> {
        Ok(self.at_points(powers, std::slice::from_ref(&self.values), precision)?.remove(0))
    }

    /// The same at each of some values of one invariant. Where F is linear in that, they share one start and one system.
    ///
    /// # Errors
    /// As [`Family::value`], and [`Error::NoSuchParameter`].
    pub fn values(
        &self,
        powers: &[i32],
        invariant: usize,
        points: &[Rational],
        precision: &Precision,
    ) -> Result<Vec<Expansion>> {
        if invariant >= self.graph.invariants.len() {
            return Err(Error::NoSuchParameter(invariant));
        }
        let at = |point: &Rational| Ok(self.clone().at(invariant, point.clone())?.values);
        self.at_points(powers, &points.iter().map(at).collect::<Result<Vec<_>>>()?, precision)
    }

    fn at_points(
        &self,
        powers: &[i32],
        points: &[Vec<Option<Rational>>],
        precision: &Precision,
    ) -> Result<Vec<Expansion>> {
        self.check_powers(powers)?;
        let invariants = self.graph.invariants.len();
        if let Some(free) = points.first().and_then(|own| own[..invariants].iter().position(Option::is_none)) {
            return Err(Error::NoValue(self.parameters[free].clone()));
        }
        let dimension = Linear::of(&self.dimension.at(&self.values)?);
        if precision.msbar && dimension.slope.is_zero() {
            return Err(mistake("the factor of the MS-bar scheme needs a name without a value in the dimension"));
        }
        let edges = vec![None; powers.len()];
        let Symanzik { u, f } = &self.graph.symanzik;
        let (names, mut kinetic) = (powers.len() + invariants, f.clone());
        for (place, edge) in self.graph.edges.iter().enumerate() {
            let mass = edge.squared_mass.embed(names, &(powers.len()..names).collect::<Vec<_>>());
            kinetic -= &((u * mass)? * Polynomial::variable(names, place))?;
        }
        let at = |point: &Vec<_>| {
            let values = [&edges[..], &point[..invariants]].concat();
            Ok([f.at(&values)?, kinetic.at(&values)?])
        };
        let polynomials: Vec<AtPoint> = points.iter().map(at).collect::<Result<_>>()?;
        // Points share their work if their F have the same terms, and no derivative of F is in the numerator.
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (place, [f, _]) in polynomials.iter().enumerate() {
            let is_like = |group: &&mut Vec<usize>| polynomials[group[0]][0].monomials().eq(f.monomials());
            match groups.iter_mut().find(is_like).filter(|_| powers.iter().all(|&power| power >= 0)) {
                Some(group) => group.push(place),
                None => groups.push(vec![place]),
            }
        }
        let alone = |&place: &usize| match self.series(powers, &polynomials[place..=place], &dimension, precision) {
            Err(Error::Undecided(words)) if points.len() > 1 => {
                Err(Error::Undecided(format!("{words}, at point {} of the list", place + 1)))
            }
            outcome => outcome.map(|mut own| own.remove(0)),
        };
        let of_group = |group: &Vec<usize>| {
            let own: Vec<AtPoint> = group.iter().map(|&place| polynomials[place].clone()).collect();
            match (group.len() > 1).then(|| self.series(powers, &own, &dimension, precision)) {
                None | Some(Err(Error::Undecided(_))) => group.iter().try_map_on_threads(alone),
                Some(outcome) => outcome,
            }
        };
        let found: Vec<Vec<Expansion>> = groups.iter().try_map_on_threads(of_group)?;
        let mut all: Vec<(usize, Expansion)> = groups.into_iter().flatten().zip(found.into_iter().flatten()).collect();
        all.arrange_by_key(|(place, _)| *place);
        Ok(all.into_iter().map(|(_, own)| own).collect())
    }

    /// The series for some F with the same terms.
    fn series(
        &self,
        powers: &[i32],
        f: &[AtPoint],
        dimension: &Linear,
        precision: &Precision,
    ) -> Result<Vec<Expansion>> {
        let context = &self.context;
        let is_fixed = dimension.slope.is_zero();
        let order = if is_fixed { 0 } else { precision.order };
        // In a dimension where the integral diverges, the continuation from others may be finite.
        let near = Linear { slope: integer(-2), ..dimension.clone() };
        let mut parametric = self.parametric(powers, f, dimension, precision.msbar)?;
        if is_fixed && !parametric.as_ref().map_or(Ok(false), |own| own.converges(context))? {
            parametric = self.parametric(powers, f, &near, false)?;
        }
        let Some(parametric) = parametric else { return sums(&[], f.len(), order, precision.digits) };
        let mut open = Error::Undecided("a way leads to this point from one where F is positive".into());
        for piece in parametric.pieces(context)? {
            match piece.divergence(context)? {
                // An integral without a scale is zero.
                Some(Divergence::Scaling(_)) => return sums(&[], f.len(), order, precision.digits),
                Some(Divergence::Limit(_)) => {
                    return Err(Error::Diverges("in a way that the dimension does not regulate".into()));
                }
                None => {}
            }
            match Plan::new(&piece, context) {
                Ok(Some(plan)) if is_fixed && plan.lowest < 0 => {
                    return Err(Error::Diverges("in this dimension, as far as its polytope shows; in a dimension such as 4-2*eps it has a series".into()));
                }
                Ok(Some(plan)) => return sums(&[Part { plan, derivative: 0 }], f.len(), order, precision.digits),
                Ok(None) => {}
                Err(error @ Error::Undecided(_)) => open = error,
                Err(error) => return Err(error),
            }
        }
        Err(open)
    }

    /// There is none if the integral has no scale.
    fn parametric(
        &self,
        powers: &[i32],
        points: &[AtPoint],
        dimension: &Linear,
        msbar: bool,
    ) -> Result<Option<Parametric>> {
        let (edges, loops) = (powers.len(), integer(self.graph.loops() as i64));
        let names = edges + PARAMETERS;
        let half = Linear { constant: &dimension.constant / integer(2), slope: &dimension.slope / integer(2) };
        let total: i64 = powers.iter().map(|&power| i64::from(power)).sum();
        let mut s = Linear { constant: -&half.constant * &loops, slope: -&half.slope * &loops }.plus(total);
        let mut r = Linear { constant: &half.constant - &s.constant, slope: &half.slope - &s.slope };
        let shift = (integer(1) - &s.constant).ceil().to_integer().to_i64().unwrap_or(i64::MAX).max(0);
        manin_algebra::Limit::Degree.check(shift as u128, super::family::MAX_POWER.into())?;
        let (mut divisor, mut constants) = (s.rising(shift)?, vec![Constant::Gamma(s.plus(shift))]);
        constants.extend(msbar.then_some(Constant::Euler(loops)));
        let in_edges = |own: &Polynomial| own.select(&(0..edges).collect::<Vec<_>>()).widened(names).into_owned();
        let (mut u, mut f): (_, Vec<Polynomial>) =
            (in_edges(&self.graph.symanzik.u), points.iter().map(|[f, _]| in_edges(f)).collect());
        let mut kinetic = in_edges(&points[0][1]);
        let mut numerator = Polynomial::one(names);
        for (edge, &power) in powers.iter().enumerate() {
            divisor = divisor.scaled(&(1..power).map(|k| integer(k.into())).product());
            for _ in power..0 {
                let by_u = ((u.derivative(edge) * &f[0])? * r.polynomial(names))?;
                let by_f = ((f[0].derivative(edge) * &u)? * s.polynomial(names))?;
                numerator = ((by_u + by_f) * &numerator)? - ((numerator.derivative(edge) * &u)? * &f[0])?;
                manin_algebra::Limit::Terms.check(numerator.size(), self.context.limits().terms)?;
                (r, s) = (r.plus(1), s.plus(1));
            }
            if power <= 0 {
                for polynomial in [&mut numerator, &mut u, &mut kinetic].into_iter().chain(&mut f) {
                    *polynomial = polynomial.filter(|monomial| monomial[edge] == 0);
                }
            }
        }
        let mut kept: Vec<usize> = (0..edges).filter(|&edge| powers[edge] > 0).collect();
        if kept.pop().is_none() || [&numerator, &u, &f[0]].into_iter().any(Polynomial::is_zero) {
            return Ok(None);
        }
        let powers = kept.iter().map(|&edge| Linear::default().plus(powers[edge].into())).collect();
        kept.extend(edges..names);
        let (numerator, u, f) =
            (numerator.select(&kept), u.select(&kept), f.iter().map(|own| own.select(&kept)).collect());
        Ok(Some(Parametric {
            numerator,
            divisor,
            powers,
            u: (u, r),
            f: (f, s),
            constants,
            kinetic: kinetic.select(&kept),
        }))
    }
}

/// The terms of one sign, without it.
fn part(polynomial: &Polynomial, is_negative: bool) -> Polynomial {
    polynomial.map_terms(polynomial.variables(), |monomial, own, image| {
        image.copy_from_slice(monomial);
        (own.is_negative() == is_negative).then(|| own.abs())
    })
}

impl Parametric {
    fn converges(&self, context: &Context) -> Result<bool> {
        let magnitudes = part(&self.f.0[0], false) + part(&self.f.0[0], true);
        let piece = self.with_factors(&magnitudes, None, context)?.ok_or(manin_algebra::Error::Unlucky)?;
        Ok(!self.divisor.is_zero() && piece.divergence(context)?.is_none())
    }

    /// The pieces that give the values at all the points, in the order in which they are to be tried.
    fn pieces(&self, context: &Context) -> Result<Vec<Piece>> {
        let (all, s) = &self.f;
        let first = &all[0];
        let slopes = match all.iter().map(|own| own - first).find(|own| !own.is_zero()) {
            Some(difference) => vec![difference.monic()],
            None if all.len() > 1 => Vec::new(),
            None => {
                if let Some(piece) = self.with_factors(first, None, context)? {
                    return Ok(vec![piece]);
                } else if let Some(mut piece) = self.with_factors(&-first, None, context)? {
                    piece.constants.push(Constant::Phase(s.clone()));
                    return Ok(vec![piece]);
                }
                // Moving the squares of the momenta that make F negative keeps the system that of a graph.
                let negative = part(first, true);
                let squares: Vec<Rational> = negative.monomials().map(|own| self.kinetic.coefficient(own)).collect();
                let mut slopes =
                    vec![-self.kinetic.filter(|own| squares.contains(&self.kinetic.coefficient(own))), negative];
                slopes.retain(|slope| slope.monomials().all(|own| !first.coefficient(own).is_zero()));
                slopes.dedup();
                slopes
            }
        };
        let ways = STARTS.iter().flat_map(|&start| slopes.iter().map(move |slope| self.along(slope, start, context)));
        ways.filter_map(Result::transpose).collect()
    }

    /// The piece in which F falls along a slope B. There is none unless that passes all the points, from a positive start.
    fn along(&self, slope: &Polynomial, start: i64, context: &Context) -> Result<Option<Piece>> {
        let (all, first) = (&self.f.0, &self.f.0[0]);
        let Some(lead) = slope.monomials().next().filter(|_| part(slope, true).is_zero()) else { return Ok(None) };
        // The start is F + c·B, for a c that makes all its terms positive, and leaves each point behind it.
        let place = |own: &Polynomial| (first.coefficient(lead) - own.coefficient(lead)) / slope.coefficient(lead);
        let needed = slope.terms().map(|(monomial, own)| -first.coefficient(monomial) / own);
        let furthest = needed.chain(all.iter().map(|own| -place(own))).max().unwrap_or_default();
        let spread =
            all.iter().map(|own| place(own).abs()).fold(furthest.abs(), Rational::max) / integer(all.len() as i64);
        let c = furthest + spread * integer(start) / integer(2);
        let origin = first + slope.scaled(&c);
        let ends: Vec<Rational> = all.iter().map(|own| &c + place(own)).collect();
        let is_on_line =
            all.iter().zip(&ends).all(|(own, end)| *own == &origin - slope.scaled(end) && end.is_positive());
        if !is_on_line || !part(&origin, true).is_zero() || origin.len() != first.len() {
            return Ok(None);
        }
        let ratio = slope.terms().map(|(monomial, own)| own / origin.coefficient(monomial)).max().unwrap_or_default();
        self.with_factors(&origin, Some((slope.clone(), Deformation { factor: 0, ends, ratio })), context)
    }

    /// The piece with some F, less t times a slope. There is none unless F is proved to be positive.
    fn with_factors(
        &self,
        f: &Polynomial,
        slope: Option<(Polynomial, Deformation)>,
        context: &Context,
    ) -> Result<Option<Piece>> {
        let variables = self.powers.len();
        let Self { numerator, divisor, powers, constants, .. } = self.clone();
        let mut piece = Piece { numerator, divisor, powers, factors: Vec::new(), constants, deformation: None };
        let t = Polynomial::variable(variables + PARAMETERS, variables);
        let moving = slope.as_ref().map_or(Ok(f.clone()), |(slope, _)| Ok::<_, Error>(f - (slope * t)?))?;
        piece.deformation = slope.map(|(_, deformation)| deformation);
        for (base, exponent) in [(&moving, &self.f.1), (&self.u.0, &self.u.1)] {
            let lowest: Vec<u32> = (0..variables).map(|own| lowest_power(base, own)).collect();
            let base = base.map_terms(base.variables(), |monomial, own, image| {
                image.copy_from_slice(monomial);
                image.iter_mut().zip(&lowest).for_each(|(power, lowest)| *power -= lowest);
                Some(own.clone())
            });
            let start = base.filter(|monomial| monomial[variables] == 0);
            let Some(envelope) = Envelope::of(&start, variables, context)? else { return Ok(None) };
            for (power, &count) in piece.powers.iter_mut().zip(&lowest) {
                power.constant -= &exponent.constant * integer(count.into());
                power.slope -= &exponent.slope * integer(count.into());
            }
            let natural = Some(-&exponent.constant).filter(|own| own.is_integer() && exponent.slope.is_zero());
            match natural.and_then(|own| own.to_integer().to_u32()).filter(|_| base == start) {
                Some(count) => piece.numerator = (piece.numerator * base.pow(count)?)?,
                None if base.is_constant() => {
                    piece.constants.push(Constant::Power(base.leading_coefficient().recip(), exponent.clone()))
                }
                None => piece.factors.push(Factor { base, exponent: exponent.clone(), envelope }),
            }
        }
        Ok(Some(piece))
    }
}
