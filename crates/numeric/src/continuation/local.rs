//! A vertex of a path, and the way from its coordinates to those at an ordinary point nearby.

use manin_algebra::{Polynomial, Rational};
use manin_operator::{Kind, Place};
use num_traits::{Signed, Zero};
use rayon::prelude::*;

use super::coefficients::{Bound, Majorant};
use super::exponents::{Indicial, coordinates};
use super::frobenius::Layers;
use crate::gaussian::power_of_two;
use crate::point::Algebraic;
use crate::{Ball, Equation, Error, Gaussian, Magnitude, Matrix, Result};

/// The exponents are ordered at this precision or more, whatever the digits.
const ORDERING: u32 = 256;

pub(super) struct Vertex {
    point: Algebraic,
    /// Unless the point is ordinary and exact.
    local: Option<Local>,
}

struct Local {
    /// How often the leading coefficient vanishes.
    multiplicity: usize,
    indicial: Indicial,
}

impl Vertex {
    /// `index` is its place in the path.
    pub(super) fn new(equation: &Equation, point: Algebraic, index: usize) -> Result<Self> {
        let is_singular = equation.leading.exact_quotient(&point.minimal)?.is_some();
        if !is_singular && point.is_exact || equation.dimension() == 0 {
            return Ok(Self { point, local: None });
        } else if equation.operator.is_none() {
            return Err(Error::SingularSystem(index));
        }
        let (multiplicity, indicial) = if is_singular {
            let own = point.minimal.monic();
            let found = equation.scheme()?.iter().find_map(|entry| match &entry.place {
                Place::Roots { factor, multiplicity } if factor.monic() == own => Some((entry, *multiplicity as usize)),
                _ => None,
            });
            let (entry, multiplicity) = found.ok_or(manin_operator::Error::ExponentsUnknown)?;
            let fault = if entry.kind == Kind::Irregular {
                Error::Irregular(index)
            } else {
                manin_operator::Error::ExponentsUnknown.into()
            };
            (multiplicity, entry.indicial.clone().ok_or(fault)?)
        } else {
            let factor =
                |k: usize| Polynomial::variable(2, 0) - Polynomial::constant(2, &Rational::from_integer(k.into()));
            (0, (0..equation.dimension()).try_fold(Polynomial::one(2), |product, k| product * factor(k))?)
        };
        Ok(Self { point, local: Some(Local { multiplicity, indicial: Indicial::new(&indicial, &equation.context)? }) })
    }

    pub(super) fn is_at(&self, other: &Self) -> bool {
        self.point.stand_in == other.point.stand_in && self.point.minimal.monic() == other.point.minimal.monic()
    }

    /// The vertex itself if it is ordinary, and otherwise a point on the way to the next where its series converge well.
    pub(super) fn exit_towards(&self, next: &Self, equation: &Equation) -> Result<Gaussian> {
        let start = &self.point.stand_in;
        let Some(local) = &self.local else { return Ok(start.clone()) };
        let way = &next.point.stand_in - start;
        let mut precision = 128;
        let majorant = loop {
            let layers =
                Layers::new(equation, &self.point.ball(precision, &equation.context)?, local.multiplicity, precision);
            if layers.is_sharp() {
                break layers.majorant();
            }
            precision =
                Some(2 * precision).filter(|&precision| precision < 1 << 20).ok_or(Error::Effort("the precision"))?;
        };
        let at_vertex = majorant.on_disc(Magnitude::ZERO).growth;
        let is_near = |radius: Magnitude| {
            let disc = majorant.on_disc(radius);
            disc.least >= Magnitude::new(0.875, 0) && disc.growth <= at_vertex * 2.into() + 8.into()
        };
        let length = Ball::from_gaussian(&way, 64).upper();
        let halvings = (2..1 << 20)
            .find(|&halvings| is_near(length.shifted(-halvings)))
            .ok_or(Error::Effort("the number of steps"))?;
        let exit = start + &(&way * &power_of_two(-halvings).into());
        // Near a root that is only stood in for, a point of few bits serves as well.
        Ok(if self.point.is_exact { exit } else { exit.on_grid(length.exponent() - halvings - 48) })
    }

    /// The matrix that takes the coordinates at the vertex to those at its exit, unless the two are one.
    pub(super) fn basis_at(&self, exit: &Gaussian, equation: &Equation, precision: u32) -> Result<Option<Matrix>> {
        let Some(Local { multiplicity, indicial }) = &self.local else { return Ok(None) };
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
        let logarithm = if way.re.is_negative() {
            let turn = Ball::pi(precision).mul(&Ball::i(), precision);
            (-x.clone()).ln(precision).add(&if way.im < Rational::zero() { -turn } else { turn }, precision)
        } else {
            x.ln(precision)
        };
        let layers = Layers::new(equation, &centre, *multiplicity, sharp).scaled(&x, precision);
        let of_class = |index: usize| {
            let own: Vec<_> = coordinates.iter().filter(|coordinate| coordinate.class == index).copied().collect();
            layers.solutions(&classes[index], &own, &x, &logarithm, precision, context).map(Vec::into_iter)
        };
        let mut by_class: Vec<_> = (0..classes.len()).into_par_iter().map(of_class).collect::<Result<_>>()?;
        let columns: Vec<Vec<Ball>> =
            coordinates.iter().filter_map(|coordinate| by_class[coordinate.class].next()).collect();
        Ok(Some(Matrix::from_fn(columns.len(), columns.len(), |i, j| columns[j][i].clone())))
    }
}

impl Layers {
    /// Bounds on the equation in θ, whose leading coefficient starts with 1.
    pub(super) fn majorant(&self) -> Majorant {
        let sizes = |k: usize| self.0.iter().map(|layer| layer[k].upper()).collect();
        let order = self.order();
        let lower = (0..order).map(|k| Bound { order: k, row: 0, lag: 0, sizes: sizes(k) }).collect();
        Majorant { order, size: 1, leading: sizes(order), lower }
    }
}
