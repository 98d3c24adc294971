//! The ways from 0 to a positive number, and a forecast of their cost. The forecast is only advice.

use manin_algebra::Rational;
use num_traits::ToPrimitive;

use super::REACH;
use crate::Gaussian;

/// A step off the real axis costs about so many on it.
const COMPLEX_COST: f64 = 3.0;
/// A root that is nearer to the way than this part of its size may lie on it, for other values of the parameter.
const CLOSE: f64 = 1.0 / 128.0;
/// What such a root is charged, in steps.
const CLOSE_COST: f64 = 1000.0;
/// The forecast stops after so many steps.
const MAX_FORECAST: f64 = 1e5;

/// A segment from 0, or two with a corner. The angle between them is at least a right one.
#[derive(Clone, Debug)]
pub struct Route {
    /// Its end.
    pub end: Rational,
    /// The corner, over the end.
    pub corner: Option<Gaussian>,
}

impl Route {
    pub(super) fn corners(&self) -> Vec<Gaussian> {
        let end = Gaussian::from(self.end.clone());
        [Gaussian::default()].into_iter().chain(self.corner.as_ref().map(|own| own * &end)).chain([end]).collect()
    }

    /// About how many real steps it takes, among some singular points other than 0.
    pub fn cost(&self, roots: &[[f64; 2]]) -> f64 {
        let distance = |[a, b]: [f64; 2], [x, y]: [f64; 2]| (a - x).hypot(b - y);
        let rough = |point: &Gaussian| [&point.re, &point.im].map(|part| part.to_f64().unwrap_or(0.0));
        let mut steps = 0.0;
        for pair in self.corners().windows(2) {
            let (from, to) = (rough(&pair[0]), rough(&pair[1]));
            let mut done = 0.0;
            while done < 1.0 && steps < MAX_FORECAST {
                let point = [0, 1].map(|part| from[part] + done * (to[part] - from[part]));
                let size = distance(point, [0.0; 2]);
                let nearest = roots.iter().map(|&root| distance(point, root)).fold(f64::INFINITY, f64::min);
                steps += if nearest < CLOSE * size { CLOSE_COST } else { 1.0 };
                done += REACH * if size > 0.0 { nearest.min(size) } else { nearest } / distance(from, to);
            }
        }
        if self.corner.is_some() { COMPLEX_COST * steps } else { steps }
    }
}
