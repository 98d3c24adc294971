//! Rational functions of one variable.

use super::Values;
use crate::fraction::Fraction;
use crate::kernel::{self, Sign};
use crate::rows::Approximants;
use crate::univariate::{ModPoly, interpolation_matrix};
use crate::{Draw, Error, Result};

/// The number of random combinations of a group that are fitted together. With m of them, degree e
/// needs about (1 + 1/m)·e points.
const MIXTURES: usize = 4;

/// A black box is given up when it has failed this much more often than it has worked.
const PATIENCE: usize = 4;

/// The least denominator of a group.
pub(super) struct Denominator {
    pub(super) monic: ModPoly,
    /// The number of values that determine the numerators over it.
    points_needed: usize,
}

/// The search for the denominator q of a group: the least row (q, p₁, …) with q·mixtureᵢ = pᵢ.
struct Fit {
    mixers: Vec<Vec<u32>>,
    approximants: Approximants,
    found: Option<Denominator>,
}

impl Fit {
    fn new(draw: &mut Draw, length: usize) -> Self {
        let mixers: Vec<Vec<u32>> = (0..length.min(MIXTURES)).map(|_| draw.point(length)).collect();
        Self { approximants: Approximants::new(draw.field(), &vec![0; mixers.len() + 1], 1), mixers, found: None }
    }

    /// Imposes q(x)·mixtureᵢ(x) − pᵢ(x) = 0. A row that meets this unprompted has the denominator.
    fn add(&mut self, draw: &Draw, point: u32, values: &[u32]) {
        let field = draw.field();
        let width = self.mixers.len() + 1;
        let mut conditions = vec![0; self.mixers.len() * width];
        for (i, (condition, mixer)) in conditions.chunks_exact_mut(width).zip(&self.mixers).enumerate() {
            condition[0] = kernel::dot(field, values, mixer);
            condition[i + 1] = field.neg(1);
        }
        if let Some(&settled) = self.approximants.impose(point, &conditions).first() {
            let row = &self.approximants.rows()[settled];
            self.found = Some(Denominator { monic: row.entry(field, 0).monic(), points_needed: row.length() });
        }
    }
}

/// Enough values of a black box to determine it.
pub(super) struct Samples {
    points: Vec<u32>,
    values: Vec<Values>,
    pub(super) denominators: Vec<Denominator>,
}

impl Samples {
    /// Evaluates at random points until a fresh one confirms every denominator.
    pub(super) fn take(draw: &mut Draw, evaluate: impl Fn(u32, &mut Draw) -> Result<Values>) -> Result<Self> {
        Self::at_powers(draw, 1, evaluate)
    }

    /// The same for functions of some power of what the black box is given.
    pub(super) fn at_powers(
        draw: &mut Draw,
        power: usize,
        evaluate: impl Fn(u32, &mut Draw) -> Result<Values>,
    ) -> Result<Self> {
        let mut samples = Self { points: Vec::new(), values: Vec::new(), denominators: Vec::new() };
        let mut fits: Vec<Fit> = Vec::new();
        let mut failures = 0;
        while samples.points.is_empty() || fits.iter().any(|fit| fit.found.is_none()) {
            let root = draw.element();
            let point = draw.field().pow(root, power as u64);
            let outcome = if samples.points.contains(&point) { Err(Error::Unlucky) } else { evaluate(root, draw) };
            if outcome == Err(Error::Unlucky) && failures < PATIENCE + samples.points.len() {
                failures += 1;
                continue;
            }
            let values = outcome?;
            match samples.values.first() {
                None => fits = values.iter().map(|group| Fit::new(draw, group.len())).collect(),
                Some(first) if first.iter().map(Vec::len).eq(values.iter().map(Vec::len)) => {}
                Some(_) => return Err(Error::Unlucky),
            }
            for (fit, group) in fits.iter_mut().zip(&values).filter(|(fit, _)| fit.found.is_none()) {
                fit.add(draw, point, group);
            }
            samples.points.push(point);
            samples.values.push(values);
        }
        samples.denominators = fits.into_iter().filter_map(|fit| fit.found).collect();
        if samples.denominators.iter().any(|found| found.monic.is_zero()) { Err(Error::Unlucky) } else { Ok(samples) }
    }

    /// The functions of a group. Each numerator is the polynomial through the values times the denominator.
    pub(super) fn fraction(&self, group: usize) -> Result<Fraction<ModPoly>> {
        let Denominator { monic: denominator, points_needed } = &self.denominators[group];
        let field = denominator.field();
        let points = self.points.get(..*points_needed).ok_or(Error::Unlucky)?;
        let to_coefficients = interpolation_matrix(field, points)?;
        let scales = denominator.values(points);
        let numerator = |entry: usize| {
            let values = self.values.iter().map(|values| values[group][entry]);
            if values.clone().all(|value| value == 0) {
                return ModPoly::zero(field);
            }
            let scaled: Vec<u32> = values.zip(&scales).map(|(value, &scale)| field.mul(value, scale)).collect();
            let mut coefficients = vec![0; points.len()];
            to_coefficients.apply(&scaled, Sign::Plus, &mut coefficients);
            ModPoly::new(field, coefficients)
        };
        let numerators = (0..self.values[0][group].len()).map(numerator).collect();
        Ok(Fraction { denominator: denominator.clone(), numerators })
    }
}

/// The rational functions of one variable that a black box evaluates: each group over its least monic
/// denominator.
pub fn on_line(draw: &mut Draw, evaluate: impl Fn(u32, &mut Draw) -> Result<Values>) -> Result<Vec<Fraction<ModPoly>>> {
    let samples = Samples::take(draw, evaluate)?;
    (0..samples.denominators.len()).map(|group| samples.fraction(group)).collect()
}
