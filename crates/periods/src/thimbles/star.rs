//! Straight paths from one hub to the critical values.

use std::cmp::Ordering;

use manin_algebra::internal::Arrange;
use manin_numeric::{Ball, Gaussian, Magnitude};

use super::cost::best_hub;

pub(crate) struct Star {
    pub(crate) values: Vec<Ball>,
    pub(crate) base: Gaussian,
    /// An exact point. No two critical values are in line with it, and none with the way from the base.
    pub(crate) hub: Ball,
    pub(crate) is_at_base: bool,
    /// The indices of the values, anticlockwise from the way out.
    pub(crate) order: Vec<usize>,
    /// The corners of an anticlockwise polygon about all. The first is its last too, and lies on the way out.
    pub(crate) circuit: Vec<Ball>,
}

/// The distance from a point to the nearest value but that at an index, if there is one.
pub(crate) fn room(values: &[Ball], point: &Ball, but: Option<usize>) -> Option<Magnitude> {
    let others = values.iter().enumerate().filter(|(index, _)| Some(*index) != but);
    others.map(|(_, value)| value.sub(point, 64).lower()).reduce(Magnitude::min)
}

/// The point of a size at an angle.
pub(crate) fn polar(size: Magnitude, angle: f64) -> Ball {
    let fraction = size.shifted(-size.exponent()).to_f64();
    Ball::from_f64(fraction * angle.cos(), fraction * angle.sin(), size.exponent())
}

/// A point of few bits, within an eighth of some distance from a midpoint.
pub(crate) fn coarse(point: &Ball, distance: Magnitude) -> Ball {
    let unit = distance.exponent() - 4;
    // A point of the grid itself would go up or down with the last bit of its midpoint.
    let (number, _) = point.add(&Ball::from_f64(0.371, 0.371, unit), u32::MAX).to_fixed(unit);
    Ball::from_fixed(&number, unit)
}

pub(crate) fn angle_of(point: &Ball) -> f64 {
    let ([x, y], _) = point.to_scaled_f64();
    y.atan2(x)
}

/// Whether a point may be on the ray from a start in some direction, or is very near it.
fn is_on_ray(point: &Ball, start: &Ball, direction: &Ball, precision: u32) -> bool {
    let product = direction.conjugate().mul(&point.sub(start, precision), precision);
    !product.re().is_negative() && product.im().as_ball().lower() <= product.upper().shifted(-i64::from(precision) / 2)
}

impl Star {
    /// `None` if the balls of the values are too wide.
    pub(super) fn new(values: &[Ball], base: &Gaussian, precision: u32) -> Option<Self> {
        let centre = Ball::from_gaussian(base, precision);
        // No critical value is between the base and a hub this near.
        let reach = Some(room(values, &centre, None)?).filter(|room| *room > centre.radius().shifted(16))?
            * Magnitude::new(0.3, 0);
        let beside =
            |k: u8| coarse(&centre.add(&polar(reach, 1.3 * f64::from(k)), precision), reach.shifted(-i64::from(k)));
        let (offset, _) = best_hub(values, &centre);
        let cheapest = centre.add(&offset, precision).midpoint();
        let first =
            Self::about(values, base, cheapest, precision).map(|star| Self { is_at_base: offset.is_zero(), ..star });
        let is_clear =
            |star: &Self| star.is_at_base || values.iter().all(|value| !is_on_ray(value, &centre, &offset, precision));
        first.filter(is_clear).or_else(|| (1..20).find_map(|k| Self::about(values, base, beside(k), precision)))
    }

    fn about(values: &[Ball], base: &Gaussian, hub: Ball, precision: u32) -> Option<Self> {
        let rays: Vec<Ball> = values.iter().map(|value| value.sub(&hub, precision)).collect();
        let out = widest_gap(rays.iter().map(angle_of).collect());
        let turned: Vec<Ball> = rays.iter().map(|ray| ray.mul(&polar(Magnitude::ONE, -out), precision)).collect();
        // The way out is now the positive axis. Exact arithmetic on the midpoints makes the comparison an order.
        let is_below = |ray: &Ball| ray.midpoint().im().is_negative();
        let cross = |a: &Ball, b: &Ball| a.conjugate().mul(b, u32::MAX).im();
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.arrange_by(|&i, &j| {
            let cross = cross(&turned[i].midpoint(), &turned[j].midpoint());
            let by_angle: Ordering = cross.is_negative().cmp(&cross.is_positive());
            is_below(&turned[i]).cmp(&is_below(&turned[j])).then(by_angle)
        });
        // Neighbours are far more apart than their balls are wide, so their order is that of the true values.
        let are_apart = |pair: &[usize]| !is_on_ray(&values[pair[1]], &hub, &rays[pair[0]], precision);
        order.windows(2).all(are_apart).then(|| Self {
            values: values.to_vec(),
            base: base.clone(),
            circuit: circuit(values, &hub, out, precision),
            hub,
            is_at_base: false,
            order,
        })
    }
}

/// The middle of the widest gap between some angles. Of nearly equal gaps, the first is taken.
fn widest_gap(mut angles: Vec<f64>) -> f64 {
    // The list starts in a direction that no symmetry favours, so that it does not hang on the last digits.
    for angle in angles.iter_mut().filter(|angle| **angle < -2.9) {
        *angle += std::f64::consts::TAU;
    }
    angles.arrange_by(f64::total_cmp);
    angles.extend(angles.first().map(|first| first + std::f64::consts::TAU));
    let gaps = angles.windows(2).map(|pair| (pair[1] - pair[0], (pair[0] + pair[1]) / 2.0));
    gaps.fold((0.0, 0.0), |widest, gap| if gap.0 > 1.01 * widest.0 { gap } else { widest }).1
}

/// A square about the hub, whose sides are twice as far as the furthest value.
fn circuit(values: &[Ball], hub: &Ball, out: f64, precision: u32) -> Vec<Ball> {
    let furthest = values.iter().map(|value| value.sub(hub, 64).upper()).fold(Magnitude::ZERO, Magnitude::max);
    // The widest gap has an angle of 2π/μ at least, and the first corner stays well inside it.
    let corner = |k: u8| {
        let offset = polar(furthest * 3.into(), out + f64::from(k % 4) * std::f64::consts::FRAC_PI_2);
        coarse(&hub.add(&offset, precision), furthest / values.len().into())
    };
    (0..=4).map(corner).collect()
}
