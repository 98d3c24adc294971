//! The integrals of the forms along a segment that misses the special points, on all sheets.

use manin_numeric::internal::Enclosure;
use manin_numeric::{Ball, Magnitude};

use crate::error::{Attempt, Setback};
use crate::fibre::Fibre;
use crate::model::{Region, least};
use crate::quadrature::Ellipse;
use crate::sheets::Sheets;

/// A segment is halved if the ellipse through a special point has a shorter axis. The halves then need fewer nodes.
const LEAST_AXIS: f64 = 1.5;
/// A larger ellipse gains little, and loosens the bounds.
const GREATEST_AXIS: f64 = 16.0;
/// The share of the way from the segment to the nearest special point at which the forms are bounded.
const SHARE: f64 = 0.85;

enum Step<D> {
    Reached(Fibre<D>),
    HalveAt(Ball),
}

impl<D: Enclosure> Sheets<'_, D> {
    /// Adds the integrals from a fibre to x to `sums`, which has a row for each sheet, and returns the fibre there.
    pub(crate) fn integrate(&self, from: &Fibre<D>, x: &Ball, sums: &mut [Vec<D>]) -> Attempt<Fibre<D>> {
        let (mut fibre, mut stops) = (from.clone(), vec![x.clone()]);
        while let Some(stop) = stops.pop() {
            match self.by_one_rule(&fibre, &stop, sums)? {
                Step::Reached(next) => fibre = next,
                Step::HalveAt(middle) => stops.extend([stop, middle]),
            }
        }
        Ok(fibre)
    }

    fn by_one_rule(&self, from: &Fibre<D>, x: &Ball, sums: &mut [Vec<D>]) -> Attempt<Step<D>> {
        let (model, bits, start) = (self.model, self.precision, from.x.to_ball());
        let half = x.sub(&start, bits).shifted(-1);
        let middle = start.add(&half, bits);
        let axes: Vec<Magnitude> =
            model.special.iter().map(|own| Ellipse::axis_through(&own.point, [&start, x])).collect();
        let nearest = least(axes.iter().copied());
        if half.radius().shifted(8) >= nearest || least(model.distances(x)).is_zero() {
            return Err(Setback::Imprecise);
        } else if nearest < half.upper() * Magnitude::new(LEAST_AXIS, 0) {
            return Ok(Step::HalveAt(middle));
        }
        let widest = if half.is_zero() { GREATEST_AXIS } else { nearest.quotient_below(half.upper()).to_f64() };
        let ellipse = Ellipse(1.0 + SHARE * (widest.min(GREATEST_AXIS) - 1.0));
        let axis = half.upper() * Magnitude::new(ellipse.0, 0);
        let region = Region { size: middle.upper() + axis, distances: axes.iter().map(|own| own.less(axis)).collect() };
        let bounds = model.form_bounds(&region);
        let wanted = model.goal() + self.excess(&bounds, from, &D::one());
        let rule = self.tables.plain_rule(wanted / ellipse.gain());

        let nodes = rule.nodes.iter().zip(&rule.weights);
        let [centre, forwards, backwards] = [&middle, &half, &-half.clone()].map(D::from_ball);
        let ascending = nodes.clone().map(|node| (&backwards, node)).chain(nodes.rev().map(|node| (&forwards, node)));
        let (stretch, mut fibre) = (forwards.mul(&rule.common, bits), from.clone());
        for (direction, (u, weight)) in ascending {
            fibre = self.carry(&fibre, centre.add(&direction.mul(u, bits), bits))?;
            let terms = self.forms(&fibre, &stretch.mul(weight, bits));
            for (sum, term) in sums.iter_mut().flatten().zip(terms.iter().flatten()) {
                *sum = sum.add(term, bits);
            }
        }
        let error = rule.error(ellipse) * half.upper();
        for (sum, &bound) in sums.iter_mut().flat_map(|row| row.iter_mut().zip(&bounds)) {
            *sum = sum.clone().widened(error * bound);
        }
        self.carry(&fibre, D::from_ball(x)).map(Step::Reached)
    }
}
