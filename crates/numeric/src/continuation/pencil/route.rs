//! A path from 0 to a large t, in legs that keep clear of the eigenvalues of A. It is only advice: the bounds along a leg
//! prove that it meets none, and any such path serves.

use std::f64::consts::TAU;

use manin_algebra::Context;
use num_complex::Complex64;

use super::{ILL_CONDITIONED, scaled, subtracted};
use crate::continuation::okubo::{BENDS, longest};
use crate::doubles::{Doubles, Scaling, Table, complex};
use crate::fixed::inverse;
use crate::{Ball, Magnitude, Matrix, Result};

/// The rays that are compared.
const RAYS: u32 = 32;
/// A path has at most so many legs.
const MAX_LEGS: usize = 600;
/// The way of a leg has so many bits, so that multiplying by it costs little.
const WAY_BITS: u32 = 10;

/// The segment t = c + h·u/(1 − β·u) for 0 ≤ u ≤ 1. The real *bend* β moves the disc of convergence along it.
#[derive(Clone)]
pub(super) struct Leg {
    /// c.
    pub(super) start: Ball,
    /// The end less the start, which is h/(1 − β).
    way: Ball,
    /// β times [`BENDS`].
    pub(super) bend: i32,
}

impl Leg {
    pub(super) fn beta(&self) -> f64 {
        f64::from(self.bend) / f64::from(BENDS)
    }

    /// h.
    pub(super) fn length(&self) -> Ball {
        self.way.mul(&i64::from(BENDS - self.bend).into(), u32::MAX).shifted(-i64::from(BENDS.ilog2()))
    }

    pub(super) fn end(&self) -> Ball {
        self.start.add(&self.way, u32::MAX)
    }

    /// H = h·(c − A)⁻¹, in some units.
    pub(super) fn resolvent(
        &self,
        first: &Matrix,
        scaling: &Scaling,
        bits: u32,
        context: &Context,
    ) -> Result<Option<Matrix>> {
        let matrix = scaling.of_matrix(&subtracted(&self.start, first));
        let found = inverse(&matrix, bits, || Some(matrix.eliminated(4 * bits, Ball::midpoint)), context)?;
        Ok(found.map(|inverse| scaled(&inverse, &self.length(), u32::MAX)))
    }
}

/// The eigenvalues of A, nearly, as multiples of 2^`unit`.
pub(super) struct Spectrum {
    values: Vec<Complex64>,
    unit: i64,
    /// The terms of the series along a leg are to shrink by this factor.
    rate: f64,
}

impl Spectrum {
    /// Doubles lose the eigenvalues that are far below the largest. So the smaller ones come from the inverse, which is
    /// given in the same units as A.
    pub(super) fn new(first: &Matrix, inverse: &Matrix) -> Self {
        let [(large, high), (small, low)] = [first, inverse].map(|matrix| {
            let table = Table::of_balls(matrix);
            let scaling = table.balance(Scaling::none(matrix.rows()), Magnitude::ZERO);
            let unit = table.norm(&scaling).exponent();
            (Doubles::of_balls(matrix, |i, j| scaling.shift(i, j) - unit).eigenvalues(), unit)
        });
        let unit = (high - low) / 2;
        let large = large.into_iter().map(|value| value * ((high - unit) as f64).exp2());
        let small = small.into_iter().map(|value| value.finv() * ((-low - unit) as f64).exp2());
        // The unit is midway between the ends of the spectrum. Near it, both lists count.
        let values = large.filter(|value| value.norm() > 0.5).chain(small.filter(|value| value.norm() < 2.0));
        // A large system pays more for the inverse of each leg than for its terms.
        Self { values: values.collect(), unit, rate: if first.rows() > 100 { 0.56 } else { 0.46 } }
    }

    /// The exponent of an eigenvalue of middle size.
    pub(super) fn median(&self) -> i64 {
        let mut sizes: Vec<f64> = self.values.iter().map(|value| value.norm().log2()).collect();
        sizes.sort_by(f64::total_cmp);
        self.unit + sizes.get(sizes.len() / 2).map_or(0, |size| size.clamp(-1e3, 1e3) as i64)
    }

    /// The longest multiple of a direction that a leg from a point can take, and the bend for it.
    fn reach(&self, start: Complex64, direction: Complex64) -> (f64, i32) {
        let places: Vec<[f64; 2]> =
            self.values.iter().map(|value| (start - value) / direction).map(|place| [place.re, place.im]).collect();
        let widest = (self.rate * f64::from(BENDS)) as i32;
        let with_bend = |bend: i32| (longest(&places, f64::from(bend) / f64::from(BENDS), self.rate), bend);
        (-widest..=widest).map(with_bend).fold((0.0, 0), |best, next| if next.0 > best.0 { next } else { best })
    }

    /// The legs along the best of some rays, up to a distance from 0.
    pub(super) fn route(&self, distance: Magnitude) -> Result<Vec<Leg>> {
        let far = distance.shifted(-self.unit).to_f64();
        let mut best: Option<Vec<Leg>> = None;
        for ray in 0..RAYS {
            // The offset keeps the rays off the lines that a symmetry favours.
            let direction = Complex64::from_polar(1.0, TAU * (f64::from(ray) + 0.37) / f64::from(RAYS));
            best = self.along(direction, far, best.as_ref().map_or(MAX_LEGS, |legs| legs.len() - 1)).or(best);
        }
        best.ok_or(ILL_CONDITIONED)
    }

    /// `None` if that takes more than so many legs.
    fn along(&self, direction: Complex64, far: f64, most: usize) -> Option<Vec<Leg>> {
        let mut legs: Vec<Leg> = Vec::new();
        loop {
            let start = legs.last().map_or_else(Ball::zero, Leg::end);
            let point = complex(&start.clone().shifted(-self.unit));
            if point.norm() > far {
                return Some(legs);
            }
            let (length, bend) =
                Some(self.reach(point, direction)).filter(|own| own.0.is_normal() && legs.len() < most)?;
            let way = direction * length;
            legs.push(Leg { start, way: Ball::from_f64(way.re, way.im, self.unit).rounded(WAY_BITS).midpoint(), bend });
        }
    }

    /// The two halves of a leg, each with the bend that makes its series shrink fastest.
    pub(super) fn halves(&self, leg: &Leg) -> [Leg; 2] {
        let way = leg.way.clone().shifted(-1);
        [leg.start.clone(), leg.start.add(&way, u32::MAX)].map(|start| {
            let [point, way_there] = [&start, &way].map(|ball| complex(&ball.clone().shifted(-self.unit)));
            let rate = |bend: &i32| {
                let beta = f64::from(*bend) / f64::from(BENDS);
                let of_value = |value: &Complex64| (way_there * (1.0 - beta) / (point - value) - beta).norm();
                self.values.iter().map(of_value).fold(beta.abs(), f64::max)
            };
            let bend = (-BENDS / 2..=BENDS / 2).min_by(|a, b| rate(a).total_cmp(&rate(b))).unwrap_or(0);
            Leg { start, way: way.clone(), bend }
        })
    }
}
