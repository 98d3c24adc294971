//! A path from 0 to a large t, in legs that keep clear of the eigenvalues of A. It is only advice: the bounds along a leg
//! prove that it meets none, and any such path serves.

use std::f64::consts::TAU;

use manin_algebra::Context;
use manin_algebra::internal::Arrange;
use num_complex::Complex64;

use super::infinity::RATIO_BITS;
use super::{Degrees, ILL_CONDITIONED, subtracted};
use crate::continuation::okubo::{BENDS, longest};
use crate::doubles::{Doubles, Scaling, Table, complex};
use crate::fixed::inverse;
use crate::{Ball, Magnitude, Matrix, Result};

/// The search for a path follows so many at once.
const SECTORS: usize = 32;
/// A leg turns from the way outwards by one of these angles.
const TURNS: [f64; 7] = [0.0, 0.3, -0.3, 0.6, -0.6, 1.0, -1.0];
/// The terms along a leg shrink by this factor, near which a path has the fewest terms in all.
const RATE: f64 = 0.46;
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

    /// (c − A)⁻¹, in some units.
    pub(super) fn resolvent(
        &self,
        first: &Matrix,
        scaling: &Scaling,
        bits: u32,
        context: &Context,
    ) -> Result<Option<Matrix>> {
        let matrix = scaling.of_matrix(&subtracted(&self.start, first));
        Ok(inverse(&matrix, bits, || Some(matrix.eliminated(2 * bits, Ball::midpoint)), context)?)
    }
}

/// About how many legs the system with the matrix A takes. `None` if A may be singular, or its path is too long.
pub fn legs(first: &Matrix, degrees: &Degrees, context: &Context) -> Result<Option<usize>> {
    /// A guess needs no more than doubles hold.
    const BITS: u32 = 48;
    let far = degrees.root(&Table::of_balls(first)).shifted(RATIO_BITS + 1);
    Ok(Spectrum::new(first, degrees, BITS, context)?.and_then(|own| own.route(far).ok()).map(|legs| legs.len()))
}

/// The directions that a leg from a point may take. Those from 0 keep off the lines that a symmetry favours.
fn directions(point: Complex64) -> Vec<Complex64> {
    let angles: Vec<f64> = if point == 0.0.into() {
        (0..SECTORS).map(|sector| TAU * (sector as f64 + 0.37) / SECTORS as f64).collect()
    } else {
        TURNS.iter().map(|turn| point.arg() + turn).collect()
    };
    angles.into_iter().map(Complex64::cis).collect()
}

/// The eigenvalues of A, nearly, as multiples of 2^`unit`.
pub(super) struct Spectrum {
    values: Vec<Complex64>,
    unit: i64,
}

impl Spectrum {
    /// Doubles lose the eigenvalues that are far below the largest, so the smaller ones come from the inverse. `None` if
    /// that is not found to so many bits.
    pub(super) fn new(first: &Matrix, degrees: &Degrees, bits: u32, context: &Context) -> Result<Option<Self>> {
        let sizes = Table::of_balls(first);
        let root = degrees.root(&sizes);
        let first = &sizes.balance(degrees.graded(root), root.shifted(-4)).of_matrix(first);
        let guess = || Some(first.eliminated(8 * bits, Ball::midpoint));
        let Some(inverse) = &inverse(first, bits, guess, context)? else { return Ok(None) };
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
        Ok(Some(Self { values: values.collect(), unit }))
    }

    /// The exponent of an eigenvalue of middle size.
    pub(super) fn median(&self) -> i64 {
        let mut sizes: Vec<f64> = self.values.iter().map(|value| value.norm().log2()).collect();
        sizes.arrange_by(f64::total_cmp);
        self.unit + sizes.get(sizes.len() / 2).map_or(0, |size| size.clamp(-1e3, 1e3) as i64)
    }

    /// The longest multiple of a direction that a leg from a point can take, and the bend for it.
    fn reach(&self, start: Complex64, direction: Complex64) -> (f64, i32) {
        // A leg is at most twice as long as the way to the nearest eigenvalue, so one this many times as far hardly counts.
        const FAR: f64 = 8.0;
        let nearest = self.values.iter().map(|value| (start - value).norm_sqr()).fold(f64::INFINITY, f64::min);
        let gaps = self.values.iter().map(|value| start - value).filter(|gap| gap.norm_sqr() <= FAR * FAR * nearest);
        let places: Vec<[f64; 2]> = gaps.map(|gap| gap * direction.conj()).map(|place| [place.re, place.im]).collect();
        let widest = (RATE * f64::from(BENDS)) as i32;
        let with_bend = |bend: i32| (longest(&places, f64::from(bend) / f64::from(BENDS), RATE), bend);
        let (length, bend) =
            (-widest..=widest).map(with_bend).fold((0.0, 0), |best, next| if next.0 > best.0 { next } else { best });
        (length.min(2.0 * nearest.sqrt()), bend)
    }

    /// A path up to a distance from 0. After each leg, the search keeps the path that has gone furthest in each sector.
    pub(super) fn route(&self, distance: Magnitude) -> Result<Vec<Leg>> {
        let far = distance.shifted(-self.unit).to_f64();
        let mut paths: Vec<(Complex64, Vec<(Complex64, i32)>)> = vec![(0.0.into(), Vec::new())];
        for _ in 0..MAX_LEGS {
            let mut best = vec![None; SECTORS];
            for (index, (point, _)) in paths.iter().enumerate() {
                for direction in directions(*point) {
                    let (length, bend) = self.reach(*point, direction);
                    let (way, end) = (direction * length, point + direction * length);
                    let sector = &mut best[((end.arg() / TAU + 0.5) * SECTORS as f64) as usize % SECTORS];
                    if length.is_normal()
                        && sector.is_none_or(|(other, ..): (Complex64, _, _)| end.norm() > other.norm())
                    {
                        *sector = Some((end, index, (way, bend)));
                    }
                }
            }
            paths = best
                .into_iter()
                .flatten()
                .map(|(end, index, leg)| (end, [&paths[index].1[..], &[leg]].concat()))
                .collect();
            let furthest = paths.iter().max_by(|a, b| a.0.norm().total_cmp(&b.0.norm())).ok_or(ILL_CONDITIONED)?;
            if furthest.0.norm() > far {
                return Ok(self.exact(&furthest.1));
            }
        }
        Err(ILL_CONDITIONED)
    }

    /// The legs with some ways and bends. Each ends near where its way does, so roundings do not add up.
    fn exact(&self, steps: &[(Complex64, i32)]) -> Vec<Leg> {
        let (mut legs, mut point) = (Vec::new(), Complex64::from(0.0));
        for &(way, bend) in steps {
            point += way;
            let start = legs.last().map_or_else(Ball::zero, Leg::end);
            let way = Ball::from_f64(point.re, point.im, self.unit).sub(&start, WAY_BITS).midpoint();
            legs.push(Leg { start, way, bend });
        }
        legs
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
