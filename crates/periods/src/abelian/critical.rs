//! The real critical points of a Hamiltonian, and their values.
//!
//! The characteristic polynomial of multiplication by g in the Milnor algebra has the values of g at the critical points
//! as roots, each as often as its Milnor number. So each root for x + k·y is a root for x plus k times one for y. Where
//! only one pair fits it, that pair is a critical point. It is real if the root is, since its conjugate fits too.

use std::cmp::Ordering;

use manin_algebra::internal::Arrange;
use manin_algebra::{Context, Image, MonomialOrder, Polynomial, Rational, lift};
use manin_groebner::{Field, GroebnerBasis, Ideal};
use manin_numeric::internal::irreducible_factors;
use manin_numeric::{Ball, Root, roots};

use super::plane::{Bivariate, Position};
use crate::affine::{PATIENCE, vanishes};
use crate::{Error, Result};

/// The bits to which critical points and values are known.
pub(super) const SHARP: u32 = 384;

/// What is too close to call at that precision.
pub(super) fn too_close() -> Error {
    manin_numeric::Error::Effort("the nearness to a critical point").into()
}

/// A real algebraic number.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CriticalValue {
    /// Its irreducible polynomial, with coprime integer coefficients.
    pub polynomial: Polynomial,
    /// A ball that holds it, and no other root of that.
    pub ball: Ball,
}

impl CriticalValue {
    /// The number, if it is rational.
    pub fn to_rational(&self) -> Option<Rational> {
        (self.polynomial.degree_in(0) == 1)
            .then(|| -self.polynomial.coefficient(&[0]) / self.polynomial.coefficient(&[1]))
    }

    /// How it compares with a fraction.
    pub(super) fn compare(&self, number: &Rational) -> Result<Ordering> {
        if let Some(own) = self.to_rational() {
            return Ok(own.cmp(number));
        }
        let difference = self.ball.sub(&Ball::from_rational(number, 2 * SHARP), SHARP).re();
        Some(difference.is_positive().cmp(&difference.is_negative()))
            .filter(|order| order.is_ne())
            .ok_or_else(too_close)
    }
}

/// What a Hamiltonian is like at a critical point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Centre,
    Saddle,
    Cusp,
    /// The Milnor number is above 2.
    Degenerate,
}

pub(super) struct CriticalPoint {
    pub(super) position: Position,
    pub(super) kind: Kind,
    /// The index of its value.
    pub(super) level: usize,
}

/// The ring of functions on the common zeros of two polynomials, of which there are finitely many.
pub(super) struct Algebra {
    basis: GroebnerBasis,
    context: Context,
}

impl Algebra {
    pub(super) fn new(generators: [Polynomial; 2], context: &Context) -> Result<Self> {
        let ideal = Ideal::new(Field::Rationals, MonomialOrder::grevlex(2), &generators)?;
        Ok(Self { basis: ideal.with_context(context).basis()?, context: context.clone() })
    }

    /// The characteristic polynomial of multiplication by a function.
    pub(super) fn characteristic(&self, function: &Polynomial) -> Result<Polynomial> {
        let rows = self.basis.multiplication_matrix(function)?;
        if rows.is_empty() {
            return Ok(Polynomial::one(1));
        }
        let lifted = lift(&self.context, "characteristic polynomial", &format_args!("{rows:?}"), |draw| {
            let field = draw.field();
            let entries = rows.iter().flatten().map(|entry| field.rational(entry).ok_or(manin_algebra::Error::Unlucky));
            let matrix = manin_algebra::Matrix::new(field, rows.len(), entries.collect::<manin_algebra::Result<_>>()?)?;
            let mut image = Image::new(Vec::new());
            image.push_group([&matrix.characteristic_polynomial()?]);
            Ok(image)
        })?;
        Ok(lifted.into_polynomials(1).concat().swap_remove(0))
    }
}

/// Whether the root at an index is real. Its conjugate is a root too, so it is real if no other ball can hold that.
pub(super) fn is_real(all: &[Root], index: usize) -> Result<bool> {
    let conjugate = all[index].ball.conjugate();
    let is_alone = all.iter().enumerate().all(|(other, root)| other == index || !root.ball.overlaps(&conjugate));
    if !all[index].ball.overlaps(&conjugate) { Ok(false) } else { is_alone.then_some(true).ok_or_else(too_close) }
}

/// The real roots of a polynomial, ascending.
pub(super) fn real_roots(polynomial: &Polynomial, precision: u32, context: &Context) -> Result<Vec<Ball>> {
    let all = roots(polynomial, precision, context)?;
    let real = |index: usize| Ok(is_real(&all, index)?.then(|| all[index].ball.re().into()));
    (0..all.len()).map(real).filter_map(Result::transpose).collect()
}

/// The index of the only one of some balls that meets another.
fn only_match<'a>(balls: impl Iterator<Item = &'a Ball>, ball: &Ball) -> Option<usize> {
    let mut matches = balls.enumerate().filter(|(_, other)| other.overlaps(ball)).map(|(index, _)| index);
    matches.next().filter(|_| matches.next().is_none())
}

/// The critical points in the real plane.
pub(super) struct Landscape {
    pub(super) points: Vec<CriticalPoint>,
    /// Their values, ascending.
    pub(super) levels: Vec<CriticalValue>,
    /// The polynomial of the values at all critical points, complex ones too, and its roots.
    pub(super) discriminant: Polynomial,
    pub(super) singular: Vec<Root>,
    /// The mean of all critical points, which every affine symmetry keeps.
    pub(super) centroid: [Rational; 2],
}

impl Landscape {
    pub(super) fn new(h: &Polynomial, context: &Context) -> Result<Self> {
        let algebra = Algebra::new([h.derivative(0), h.derivative(1)], context)?;
        let [x, y] = [0, 1].map(|variable| algebra.characteristic(&Polynomial::variable(2, variable)));
        let eliminants = [x?, y?];
        let mean = |polynomial: &Polynomial| {
            let degree = polynomial.degree_in(0).max(1);
            -polynomial.coefficient(&[degree - 1]) / Rational::from_integer(degree.into())
        };
        let discriminant = algebra.characteristic(h)?;
        let singular = roots(&discriminant, SHARP, context)?;

        let hessian =
            (h.derivative(0).derivative(0) * h.derivative(1).derivative(1))? - h.derivative(0).derivative(1).pow(2)?;
        let [values, hessian] = [h, &hessian].map(|polynomial| Bivariate::new(polynomial, 0, SHARP));
        let mut points = Vec::new();
        for (position, multiplicity) in real_points(&algebra, &eliminants)? {
            let curvature = hessian.at(&position, SHARP).re();
            let kind = match multiplicity {
                1 if curvature.is_positive() => Kind::Centre,
                1 if curvature.is_negative() => Kind::Saddle,
                1 => return Err(too_close()),
                2 => Kind::Cusp,
                _ => Kind::Degenerate,
            };
            let level = only_match(singular.iter().map(|root| &root.ball), &values.at(&position, SHARP));
            points.push(CriticalPoint { position, kind, level: level.ok_or_else(too_close)? });
        }

        // Roots come by ascending real part. Only those of real points are kept as levels.
        let mut used: Vec<usize> = points.iter().map(|point| point.level).collect();
        used.arrange();
        used.dedup();
        for point in &mut points {
            point.level = used.partition_point(|&level| level < point.level);
        }
        let factors = irreducible_factors(&discriminant, context)?;
        let levels = used.iter().map(|&index| exact_value(&factors, &singular[index].ball)).collect::<Result<_>>()?;
        Ok(Self { points, levels, discriminant, singular, centroid: eliminants.each_ref().map(mean) })
    }

    /// How many levels are below a number, and whether it is the next.
    pub(super) fn locate(&self, number: &Rational) -> Result<(usize, bool)> {
        let orders: Vec<Ordering> = self.levels.iter().map(|level| level.compare(number)).collect::<Result<_>>()?;
        Ok((orders.iter().filter(|order| order.is_lt()).count(), orders.contains(&Ordering::Equal)))
    }

    /// Whether a fibre is singular, perhaps only at complex points.
    pub(super) fn is_singular(&self, number: &Rational) -> bool {
        vanishes(&self.discriminant, &number.clone().into())
    }
}

/// The real critical points, with their Milnor numbers.
fn real_points(algebra: &Algebra, eliminants: &[Polynomial; 2]) -> Result<Vec<(Position, u32)>> {
    let context = &algebra.context;
    let (xs, ys) = (roots(&eliminants[0], SHARP, context)?, roots(&eliminants[1], SHARP, context)?);
    'slopes: for k in (0..PATIENCE as i64).map(|round| 3 * round * round + 2) {
        let sum = Polynomial::variable(2, 0) + Polynomial::variable(2, 1).scaled(&Rational::from_integer(k.into()));
        let sums = roots(&algebra.characteristic(&sum)?, SHARP, context)?;
        let pair = |at: usize| [&xs[at / ys.len()].ball, &ys[at % ys.len()].ball];
        let candidates: Vec<Ball> =
            (0..xs.len() * ys.len()).map(pair).map(|[x, y]| x.add(&y.mul(&k.into(), SHARP), SHARP)).collect();
        let mut points = Vec::new();
        for (index, root) in sums.iter().enumerate() {
            if is_real(&sums, index)? {
                let Some(at) = only_match(candidates.iter(), &root.ball) else { continue 'slopes };
                points.push((pair(at).map(|coordinate| coordinate.re().into()), root.multiplicity));
            }
        }
        return Ok(points);
    }
    Err(too_close())
}

/// A real root of one of some irreducible polynomials.
fn exact_value(factors: &[(Polynomial, u32)], ball: &Ball) -> Result<CriticalValue> {
    let values: Vec<Ball> = factors
        .iter()
        .map(|(factor, _)| Bivariate::new(factor, 0, 2 * SHARP).section(ball, 2 * SHARP).swap_remove(0))
        .collect();
    let index = only_match(values.iter(), &Ball::zero()).ok_or_else(too_close)?;
    Ok(CriticalValue { polynomial: factors[index].0.primitive(), ball: ball.re().into() })
}
