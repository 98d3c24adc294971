//! Rational functions of one variable.

use super::Values;
use crate::kernel::{self, Sign};
use crate::rows::Approximants;
use crate::{Draw, Error, Result, univariate};

/// Polynomials over their least monic denominator.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Quotients {
    pub denominator: Vec<u32>,
    pub numerators: Vec<Vec<u32>>,
}

/// The number of random combinations of a group that are fitted together. With m of them, degree e
/// needs about (1 + 1/m)·e points.
const MIXTURES: usize = 4;

/// A black box is given up when it has failed this much more often than it has worked.
const PATIENCE: usize = 4;

/// Enough values of a black box to determine it.
pub(super) struct Samples {
    points: Vec<u32>,
    values: Vec<Values>,
    /// Not yet monic.
    pub(super) denominators: Vec<Vec<u32>>,
    /// For each group, one more than the highest degree of its numerators.
    lengths: Vec<usize>,
}

/// The search for the denominator q of a group: the least row (q, p₁, …) with q·mixtureᵢ = pᵢ.
struct Fit {
    mixers: Vec<Vec<u32>>,
    approximants: Approximants,
    found: Option<(Vec<u32>, usize)>,
}

impl Fit {
    fn new(draw: &mut Draw, length: usize) -> Self {
        let mixers: Vec<Vec<u32>> = (0..length.min(MIXTURES)).map(|_| draw.point(length)).collect();
        Self { approximants: Approximants::new(draw.field(), &vec![0; mixers.len() + 1], 1), mixers, found: None }
    }

    fn add(&mut self, draw: &Draw, point: u32, values: &[u32]) {
        let (field, width) = (draw.field(), self.mixers.len() + 1);
        let mut conditions = vec![0; self.mixers.len() * width];
        for (i, (condition, mixer)) in conditions.chunks_exact_mut(width).zip(&self.mixers).enumerate() {
            (condition[0], condition[i + 1]) = (kernel::dot(field, values, mixer), field.neg(1));
        }
        if let Some(&settled) = self.approximants.impose(point, &conditions).first() {
            let row = &self.approximants.rows()[settled];
            self.found = Some((row.entry(0), row.length()));
        }
    }
}

impl Samples {
    /// Evaluates at random points until a fresh one confirms every denominator.
    pub(super) fn take(draw: &mut Draw, evaluate: impl Fn(u32, &mut Draw) -> Result<Values>) -> Result<Self> {
        let (mut points, mut samples, mut fits, mut failures) = (Vec::new(), Vec::<Values>::new(), Vec::new(), 0);
        while points.is_empty() || fits.iter().any(|fit: &Fit| fit.found.is_none()) {
            let point = draw.element();
            let values = match if points.contains(&point) { Err(Error::Unlucky) } else { evaluate(point, draw) } {
                Err(Error::Unlucky) if failures < PATIENCE + points.len() => {
                    failures += 1;
                    continue;
                }
                other => other?,
            };
            match samples.first() {
                None => fits = values.iter().map(|group| Fit::new(draw, group.len())).collect(),
                Some(first) if !first.iter().map(Vec::len).eq(values.iter().map(Vec::len)) => {
                    return Err(Error::Unlucky);
                }
                Some(_) => {}
            }
            fits.iter_mut()
                .zip(&values)
                .filter(|(fit, _)| fit.found.is_none())
                .for_each(|(fit, group)| fit.add(draw, point, group));
            points.push(point);
            samples.push(values);
        }
        let (denominators, lengths): (Vec<Vec<u32>>, _) = fits.into_iter().filter_map(|fit| fit.found).unzip();
        if denominators.iter().any(Vec::is_empty) {
            return Err(Error::Unlucky);
        }
        Ok(Self { points, values: samples, denominators, lengths })
    }
}

/// The rational functions of one variable that a black box evaluates.
pub fn on_line(draw: &mut Draw, evaluate: impl Fn(u32, &mut Draw) -> Result<Values>) -> Result<Vec<Quotients>> {
    let (field, samples) = (draw.field(), Samples::take(draw, evaluate)?);
    let group = |(index, (denominator, &length)): (usize, (&Vec<u32>, &usize))| {
        let denominator = univariate::monic(field, denominator.clone());
        let points = samples.points.get(..length).ok_or(Error::Unlucky)?;
        let (matrix, scales) =
            (univariate::interpolation_matrix(field, points)?, kernel::evaluate(field, &denominator, points));
        let numerator = |entry: usize| {
            if samples.values.iter().all(|values| values[index][entry] == 0) {
                return Vec::new();
            }
            let values: Vec<u32> =
                samples.values.iter().zip(&scales).map(|(v, &scale)| field.mul(v[index][entry], scale)).collect();
            let mut coefficients = vec![0; length];
            matrix.apply(&values, Sign::Plus, &mut coefficients);
            univariate::trimmed(coefficients)
        };
        Ok(Quotients { numerators: (0..samples.values[0][index].len()).map(numerator).collect(), denominator })
    };
    samples.denominators.iter().zip(&samples.lengths).enumerate().map(group).collect()
}
