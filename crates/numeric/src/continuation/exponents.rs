//! The exponents at a regular singular point, in classes that differ by integers.
//!
//! Which exponents are equal, or differ by integers, is decided exactly. Only then are they put into balls.

use std::cmp::Ordering;

use manin_algebra::{Context, Polynomial, Rational};
use num_traits::ToPrimitive;

use crate::roots::{coefficients, enclose, irreducible_factors, isolate, value};
use crate::{Ball, Error, Real, Result};

/// Exponents that are further apart take too many terms.
const MAX_GAP: usize = 1 << 20;

/// The indicial polynomial, in factors.
#[derive(Debug)]
pub(super) struct Indicial {
    /// Irreducible polynomials over Q, of which none is a whole shift of another. Each root of one starts a class.
    families: Vec<(Polynomial, Offsets)>,
    /// The factor that depends on the point, in the exponent and the point.
    rest: Polynomial,
}

/// For each exponent of a class, how far it is above the least, and its multiplicity. They ascend.
pub(super) type Offsets = Vec<(usize, usize)>;

/// Exponents that differ by integers.
pub(super) struct Class {
    pub(super) least: Ball,
    /// The same, if it is rational.
    pub(super) rational: Option<Rational>,
    pub(super) offsets: Offsets,
}

impl Class {
    /// How often the least exponent plus n is an exponent.
    pub(super) fn multiplicity(&self, n: usize) -> usize {
        self.offsets.iter().find(|&&(offset, _)| offset == n).map_or(0, |&(_, multiplicity)| multiplicity)
    }
}

/// A solution of the local basis: the one with the term x^(least + `offset`)·log(x)^`logarithm`.
#[derive(Clone, Copy)]
pub(super) struct Coordinate {
    pub(super) class: usize,
    pub(super) offset: usize,
    pub(super) logarithm: usize,
}

impl Indicial {
    /// From the polynomial in the exponent and the point.
    pub(super) fn new(indicial: &Polynomial, context: &Context) -> Result<Self> {
        let mut common = Polynomial::zero(1);
        for (_, coefficient) in indicial.coefficients_in(1) {
            common = if common.is_zero() {
                coefficient.select(&[0])
            } else {
                common.gcd(&coefficient.select(&[0]), context)?
            };
        }
        let rest = indicial.exact_quotient(&common)?.ok_or(manin_operator::Error::ExponentsUnknown)?;
        let mut factors = irreducible_factors(&common, context)?;
        factors.sort_by_cached_key(|(factor, _)| mean_root(factor));
        let mut families: Vec<(Polynomial, Offsets)> = Vec::new();
        'factors: for (factor, multiplicity) in factors {
            for (first, offsets) in &mut families {
                // A shift moves the mean of the roots by as much.
                let gap = mean_root(&factor) - mean_root(first);
                let moved = Polynomial::variable(1, 0) + Polynomial::constant(1, &gap);
                if gap.is_integer() && factor.substitute(0, &moved)?.monic() == first.monic() {
                    let gap = gap
                        .to_usize()
                        .filter(|&gap| gap <= MAX_GAP)
                        .ok_or(Error::Effort("the gap between exponents"))?;
                    offsets.push((gap, multiplicity as usize));
                    continue 'factors;
                }
            }
            families.push((factor, vec![(0, multiplicity as usize)]));
        }
        Ok(Self { families, rest })
    }

    /// The classes at a point. The roots of the factor that depends on it must be seen to be classes of their own.
    pub(super) fn classes(&self, point: &Ball, precision: u32, context: &Context) -> Result<Vec<Class>> {
        let mut classes = Vec::new();
        for (factor, offsets) in &self.families {
            let rational = (factor.degree_in(0) == 1).then(|| mean_root(factor));
            let roots = match &rational {
                Some(root) => vec![Ball::from_rational(root, precision)],
                None => isolate(factor, precision, context)?,
            };
            classes.extend(roots.into_iter().map(|least| Class {
                least,
                rational: rational.clone(),
                offsets: offsets.clone(),
            }));
        }
        let mut in_exponent = vec![Ball::zero(); self.rest.degree_in(0) as usize + 1];
        for (power, coefficient) in self.rest.primitive().coefficients_in(0) {
            let in_point: Vec<Ball> =
                coefficients(&coefficient.select(&[1])).into_iter().map(|c| Ball::exact(c, 0)).collect();
            in_exponent[power as usize] = value(&in_point, point, precision);
        }
        for least in enclose(&in_exponent, precision, context)?.ok_or(manin_operator::Error::ExponentsUnknown)? {
            let may_be_whole = |gap: Ball| gap.radius().exponent() >= -1 || gap.to_integer().is_some();
            if classes.iter().any(|class| may_be_whole(class.least.sub(&least, precision))) {
                return Err(manin_operator::Error::ExponentsUnknown.into());
            }
            classes.push(Class { least, rational: None, offsets: vec![(0, 1)] });
        }
        Ok(classes)
    }
}

fn mean_root(polynomial: &Polynomial) -> Rational {
    let degree = polynomial.degree_in(0);
    -polynomial.coefficient(&[degree - 1]) / polynomial.leading_coefficient() / Rational::from_integer(degree.into())
}

/// The coordinates in their order. Parts of exponents whose balls overlap count as equal, so the balls must be narrow.
pub(super) fn coordinates(classes: &[Class], precision: u32) -> Vec<Coordinate> {
    let mut all: Vec<(Ball, Coordinate)> = Vec::new();
    for (class, Class { least, offsets, .. }) in classes.iter().enumerate() {
        for &(offset, multiplicity) in offsets {
            let exponent = least.add(&(offset as i64).into(), precision);
            all.extend((0..multiplicity).map(|logarithm| (exponent.clone(), Coordinate { class, offset, logarithm })));
        }
    }
    let compare = |a: Real, b: Real| {
        let difference = a.sub(&b, precision);
        difference.is_positive().cmp(&difference.is_negative())
    };
    let size = |part: Real| if part.is_negative() { -part } else { part };
    let is_before = |(a, own): &(Ball, Coordinate), (b, other): &(Ball, Coordinate)| {
        let order = compare(a.re(), b.re()).then(other.logarithm.cmp(&own.logarithm));
        order.then_with(|| compare(size(b.im()), size(a.im()))).then_with(|| compare(a.im(), b.im())) == Ordering::Less
    };
    // Overlapping is not transitive, which a sort may refuse.
    let ranks: Vec<usize> = all.iter().map(|own| all.iter().filter(|other| is_before(other, own)).count()).collect();
    let mut ranked: Vec<_> = ranks.into_iter().zip(all).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, (_, coordinate))| coordinate).collect()
}
