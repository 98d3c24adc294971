//! Follows a real level curve, with proof.
//!
//! Near a point (u₀, v₀) of the curve, put u = u₀ + ξ and v = v₀ + s·ξ + η, where s is about its slope, and H − t = Σ gᵢⱼ·ξⁱ·ηʲ.
//! A *tube* is a complex domain |ξ| ≤ r, |η| ≤ ρ on which
//!
//! ```text
//! |H(ξ, 0) − t| ≤ ρ·|g₀₁|/4   and   |∂H/∂η − g₀₁| ≤ |g₀₁|/2.
//! ```
//!
//! Then η ↦ η − (H − t)/g₀₁ is a contraction. So in the tube the curve is the graph of one analytic function η(ξ), with
//! |η| ≤ ρ/2, and there is no critical point. A chain of tubes that comes back to its first point proves an oval.

use manin_algebra::{Context, Polynomial, Rational};
use manin_numeric::internal::value;
use manin_numeric::{Ball, Magnitude};

use super::critical::{Algebra, Landscape, too_close};
use super::plane::{Bivariate, Position, position};
use crate::Result;

/// The most tubes on one curve.
const MAX_TUBES: usize = 1 << 16;

/// An arc of the curve, inside a tube.
pub(super) struct Arc {
    /// The index of the variable u.
    pub(super) axis: usize,
    /// (u₀, v₀), and s. They are exact.
    centre: Position,
    slope: Ball,
    local: Bivariate,
    /// r is 2 to this.
    pub(super) scale: i64,
    width: Magnitude,
    /// The values of ξ at the ends of the arc, in the direction of the flow. Both are at most r/2 in size.
    pub(super) ends: [Ball; 2],
}

/// An oval, in the direction of the flow x′ = H_y, y′ = −H_x.
pub(super) struct Oval {
    pub(super) arcs: Vec<Arc>,
    pub(super) precision: u32,
}

/// The coordinates in the other order if the axis is 1.
fn arranged(axis: usize, [a, b]: Position) -> Position {
    if axis == 0 { [a, b] } else { [b, a] }
}

impl Arc {
    /// A lower bound on |∂H/∂v| in the tube.
    pub(super) fn steepness(&self) -> Magnitude {
        self.local.0[1][0].lower().shifted(-1)
    }

    /// Bounds on |x| and |y| in the tube.
    pub(super) fn extent(&self) -> [Magnitude; 2] {
        let radius = Magnitude::power_of_two(self.scale);
        let mut bounds =
            [self.centre[0].upper() + radius, self.centre[1].upper() + self.slope.upper() * radius + self.width];
        bounds.rotate_left(self.axis);
        bounds
    }

    /// The ρ that makes a tube for some r, if one does. It is at least `least`.
    fn width(local: &Bivariate, scale: i64, least: Magnitude) -> Option<Magnitude> {
        let sum = |row: &[Ball]| row.iter().rfold(Magnitude::ZERO, |sum, c| sum.shifted(scale) + c.upper());
        let steepness = local.0[1][0].lower();
        let width = (sum(&local.0[0]) / steepness).shifted(2).max(least);
        let higher = local
            .0
            .iter()
            .enumerate()
            .skip(2)
            .rfold(Magnitude::ZERO, |total, (j, row)| (total + sum(row) * j.into()) * width);
        (higher + sum(&local.0[1][1..]).shifted(scale) < steepness.shifted(-1)).then_some(width)
    }

    /// The point (x, y) of the curve at a real ξ, and ∂H/∂v there.
    pub(super) fn point(&self, xi: &Ball, precision: u32) -> (Position, Ball) {
        let section = self.local.section(xi, precision);
        let derivative: Vec<Ball> = section.iter().zip(0..).skip(1).map(|(c, j)| c.mul(&j.into(), precision)).collect();
        // Newton's method finds η. As |∂H/∂η| is bounded below in the tube, what is left of H − t bounds its error.
        let mut eta = Ball::zero();
        let mut rest = section[0].clone();
        for _ in 0..precision.ilog2() + 8 {
            let next = eta.sub(&rest.div(&value(&derivative, &eta, precision), precision), precision).midpoint();
            if rest.lower().is_zero() || next.upper() > self.width {
                break;
            }
            eta = next;
            rest = value(&section, &eta, precision);
        }
        let eta = eta.widened(rest.upper() / self.steepness());
        let mut v = self.centre[1].add(&eta, precision);
        v.add_product(&self.slope, xi, precision);
        (arranged(self.axis, [self.centre[0].add(xi, precision), v]), value(&derivative, &eta, precision))
    }

    /// The ξ of a point of the level set, if that is proved to be on the first half of the tube ahead.
    fn ahead(&self, point: &Position, sign: &Ball, precision: u32) -> Option<Ball> {
        let [u, v] = arranged(self.axis, point.clone());
        let xi = u.sub(&self.centre[0], precision);
        let eta = v.sub(&self.centre[1], precision).sub(&self.slope.mul(&xi, precision), precision);
        let is_ahead = xi.sub(&self.ends[0], precision).mul(sign, precision).re().is_positive();
        (is_ahead && xi.upper() <= Magnitude::power_of_two(self.scale - 1) && eta.upper() <= self.width).then_some(xi)
    }
}

/// A level set H = t, which has no real critical point.
struct Level<'a> {
    /// H − t, with x and with y as its first variable.
    polynomials: [Bivariate; 2],
    gradient: [Bivariate; 2],
    precision: u32,
    context: &'a Context,
}

impl Level<'_> {
    /// The widest tube about a point of the curve, up to twice one of some scale, and the sign of u′ in it.
    fn tube(&self, point: &Position, scale: i64) -> Result<(Arc, Ball)> {
        let precision = self.precision;
        let gradient = self.gradient.each_ref().map(|partial| partial.at(point, precision));
        let axis = usize::from(gradient[0].upper() > gradient[1].upper());
        let slope = (-gradient[axis].div(&gradient[1 - axis], precision / 2)).midpoint();
        let start = arranged(axis, point.clone());
        let centre = start.each_ref().map(Ball::midpoint);
        let local = self.polynomials[axis].sheared(&centre, &slope, precision);
        // The point is in the tube, and so on its graph.
        let blur = start[0].radius() * (slope.upper() + Magnitude::ONE) + start[1].radius();
        let floor = (centre[0].upper() + centre[1].upper()).shifted(16 - i64::from(precision)).max(blur.shifted(12));
        let scales = (0..4 * i64::from(precision)).map(|drop| scale + 1 - drop);
        let mut scales = scales.take_while(|&scale| Magnitude::power_of_two(scale) > floor);
        let found = scales.find_map(|scale| Some((scale, Arc::width(&local, scale, floor)?)));
        let (scale, width) = found.ok_or_else(too_close)?;
        let sign = Ball::from(if local.0[1][0].re().is_positive() == (axis == 0) { 1 } else { -1 });
        let ends = [start[0].sub(&centre[0], precision), sign.mul(&3.into(), 8).shifted(scale - 3)];
        Ok((Arc { axis, centre, slope, local, scale, width, ends }, sign))
    }
}

/// No oval of a level set reaches beyond these in |x| and |y|: where it is furthest, it is tangent to an axis.
fn confines(curve: &Polynomial, context: &Context) -> Result<[Magnitude; 2]> {
    let bound = |axis: usize| {
        let algebra = Algebra::new([curve.clone(), curve.derivative(1 - axis)], context)?;
        let extremes = algebra.characteristic(&Polynomial::variable(2, axis))?;
        // Fujiwara's bound on the roots of a monic polynomial.
        let degree = extremes.degree_in(0);
        let root = |power: u32| {
            let size = Ball::from_rational(&extremes.coefficient(&[power]), 16).upper();
            Magnitude::power_of_two(size.exponent() / i64::from(degree - power) + 3)
        };
        Result::Ok((0..degree).map(root).fold(Magnitude::ZERO, Magnitude::max))
    };
    Ok([bound(0)?, bound(1)?])
}

impl Oval {
    /// The curve through a point whose level has no real critical point, or `None` if it is unbounded.
    pub(super) fn through(
        h: &Polynomial,
        point: &[Rational; 2],
        precision: u32,
        context: &Context,
    ) -> Result<Option<Self>> {
        let curve = h - &h.at(&point.clone().map(Some))?;
        let level = Level {
            polynomials: [0, 1].map(|axis| Bivariate::new(&curve, axis, precision)),
            gradient: [0, 1].map(|variable| Bivariate::new(&h.derivative(variable), 0, precision)),
            precision,
            context,
        };
        let first = position(point, precision);
        let size = (first[0].upper() + first[1].upper()).max(Magnitude::ONE);
        let mut bounds = None;
        let mut arcs: Vec<Arc> = Vec::new();
        let mut point = first.clone();
        while arcs.len() < MAX_TUBES {
            level.context.check()?;
            let (mut arc, sign) = level.tube(&point, arcs.last().map_or(size.exponent() + 2, |last| last.scale))?;
            // An arc goes 3/8 of the tube. If the first point is on it, it is therefore seen here or was before.
            if let Some(xi) = arc.ahead(&first, &sign, precision).filter(|_| !arcs.is_empty()) {
                arc.ends[1] = xi;
                arcs.push(arc);
                return Ok(Some(Self { arcs, precision }));
            }
            point = arc.point(&arc.ends[1], precision).0;
            arcs.push(arc);
            // The bounds take some algebra, which most ovals close without.
            if bounds.is_none()
                && (arcs.len() > 400 || point.iter().any(|coordinate| coordinate.lower() > size.shifted(3)))
            {
                bounds = Some(confines(&curve, context)?);
            }
            if bounds.is_some_and(|bounds: [Magnitude; 2]| (0..2).any(|axis| point[axis].lower() > bounds[axis])) {
                return Ok(None);
            }
        }
        Err(manin_numeric::Error::Effort("the number of steps").into())
    }

    /// The indices of the critical points inside, and whether the flow goes clockwise.
    ///
    /// A tube is convex and holds no critical point, so the polygon of the centres winds round each as the oval does.
    pub(super) fn inside(&self, landscape: &Landscape) -> Result<(Vec<usize>, bool)> {
        let precision = self.precision;
        let corners: Vec<Position> = self.arcs.iter().map(|arc| arranged(arc.axis, arc.centre.clone())).collect();
        let mut enclosed = Vec::new();
        let mut is_clockwise = false;
        for (index, point) in landscape.points.iter().enumerate() {
            let seen = |[x, y]: &Position| {
                let mut ray = x.sub(&point.position[0], precision);
                ray.add_product(&y.sub(&point.position[1], precision), &Ball::i(), precision);
                ray
            };
            let rays: Vec<Ball> = corners.iter().map(seen).collect();
            let mut angle = 0.0;
            for (from, to) in rays.iter().zip(rays.iter().cycle().skip(1)) {
                let turn = from.conjugate().mul(to, precision);
                let is_sharp = turn.radius().shifted(24) < turn.lower();
                if !is_sharp || !turn.re().is_positive() && turn.im().as_ball().lower().is_zero() {
                    return Err(too_close());
                }
                angle +=
                    crate::thimbles::angle_of(&turn).abs().copysign(if turn.im().is_negative() { -1.0 } else { 1.0 });
            }
            if angle.abs() > std::f64::consts::PI {
                enclosed.push(index);
                is_clockwise = angle < 0.0;
            }
        }
        Ok((enclosed, is_clockwise))
    }
}
