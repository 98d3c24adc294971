//! Roots that doubles tell apart, without a search in balls.
//!
//! Aberth's iteration runs in doubles, and Newton's method takes each of its points to a ball that holds some root. If
//! these n balls are disjoint, each holds exactly one.

use num_complex::Complex64;
use rayon::prelude::*;

use super::{Search, refined_root};
use crate::Ball;
use crate::ball::{Enclosure, RoughBall};

/// From Bini's circles the iteration takes some ten rounds, unless roots cluster.
const MAX_ROUNDS: usize = 60;
/// After a step that is so small beside its point, the next one would only show rounding.
const LAST_STEP: f64 = 1e-7;
/// The bits that [`refined_root`] wants of its start.
const START_BITS: u32 = 64;

/// The roots of every polynomial with its coefficients in some balls, to a relative precision, if that succeeds.
pub(super) fn through_doubles(coefficients: &[Ball], precision: u32) -> Option<Vec<Ball>> {
    let sharpened = |point: &Complex64| {
        let start = refined_root(coefficients, &Ball::from_f64(point.re, point.im, 0), START_BITS)?;
        refined_root(coefficients, &start, precision)
    };
    let roots: Vec<Ball> = aberth(coefficients)?.par_iter().with_min_len(4).map(sharpened).collect::<Option<_>>()?;
    let rough: Vec<RoughBall> = roots.iter().map(RoughBall::from_ball).collect();
    let is_apart = |index: usize| rough[..index].iter().all(|other| !other.sub(&rough[index], 0).lower().is_zero());
    (0..roots.len()).all(is_apart).then_some(roots)
}

/// Points near the roots, unless the iteration leaves the range of doubles or does not settle.
fn aberth(coefficients: &[Ball]) -> Option<Vec<Complex64>> {
    let double = |ball: &Ball| {
        let [re, im] = ball.to_f64();
        Complex64::new(re, im)
    };
    let mut points: Vec<Complex64> = Search::starting_points(coefficients).iter().map(double).collect();
    let coefficients: Vec<Complex64> = coefficients.iter().map(double).collect();
    let mut moving: Vec<usize> = (0..points.len()).collect();
    for _ in 0..MAX_ROUNDS {
        moving.retain(|&index| {
            let point = points[index];
            let (mut value, mut slope) = (Complex64::ZERO, Complex64::ZERO);
            for coefficient in coefficients.iter().rev() {
                (value, slope) = (value * point + coefficient, slope * point + value);
            }
            let pull: Complex64 =
                points.iter().filter(|&&other| other != point).map(|other| (point - other).inv()).sum();
            let step = value / (slope - value * pull);
            points[index] -= step;
            step.norm_sqr() > LAST_STEP.powi(2) * point.norm_sqr()
        });
        if moving.is_empty() {
            return points.iter().all(|point| point.is_finite()).then_some(points);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use manin_algebra::internal::Rng;
    use manin_algebra::{Context, Polynomial};

    use super::super::{quick_roots, roots};

    #[test]
    fn both_searches_find_the_same_roots() {
        let (mut rng, context) = (Rng::new(1), Context::new());
        // A cluster, and sizes past the doubles, are left to the search in balls.
        let factors = ["1", "x^2*(x - 1)^2", "(x - 2)*(x - 2 - 1e-25)", "(x - 1e400)*(x + 1e-400)"];
        for round in 0..24 {
            let terms: Vec<String> =
                (0..=round).map(|k| format!("({})*x^{k}", i64::from(rng.below(20)) * 2 - 19)).collect();
            let text = format!("({})*{}", terms.join("+"), factors[round % 4]);
            let (polynomial, precision) = (Polynomial::parse(&text, &["x"]).unwrap(), 2 + rng.below(700));
            let [slow, quick] = [roots, quick_roots].map(|search| search(&polynomial, precision, &context).unwrap());
            assert_eq!(slow.len(), quick.len());
            for root in &quick {
                let mut met = slow.iter().filter(|other| other.ball.overlaps(&root.ball));
                assert!(met.any(|other| other.multiplicity == root.multiplicity), "{text}");
                assert!(root.ball.radius().shifted(precision.into()) <= root.ball.upper());
            }
        }
    }
}
