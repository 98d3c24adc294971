//! One step, from x = −1 to x = 1, with its error bound.
//!
//! With nᵏ̲ = n·(n − 1)···(n − k + 1), the term c·xʲ·Dᵏ takes yₘ·xᵐ to c·mᵏ̲·yₘ·x^(m + j − k). So the equation says
//!
//! ```text
//! p(0)·nʳ̲·yₙ + Σ Qₛ(n)·yₙ₋ₛ = 0,   with Qₛ(n) = Σ c·(n − s)ᵏ̲ over the terms with j + r − k = s ≥ 1.
//! ```
//!
//! Let Ỹ be the polynomial that was computed, and R = p·Ỹ⁽ʳ⁾ + Σ Pₖ·Ỹ⁽ᵏ⁾ its residual. The error E = Ỹ − Y has the
//! same residual, and vanishes at 0 with its first r − 1 derivatives. The vector V of the E⁽ᵏ⁾/κᵏ obeys V′ = A·V + B,
//! where ‖A‖ ≤ κ and ‖B‖ ≤ |R/p|/κ^(r − 1). By Grönwall's inequality ‖V(±1)‖ ≤ ∫ e^(κ·(1 − x))·‖B(±x)‖ dx. A term xᵐ of R
//! therefore counts e^κ times at most, and only once if m ≥ κ.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use dashu_int::IBig;
use manin_algebra::Context;

use super::coefficients::Coefficients;
use super::majorant::OnDisc;
use super::series::{Place, Recurrence, Series, Summed};
use crate::ball::Integer;
use crate::germ::Germ;
use crate::{Ball, Magnitude, Matrix, Result};

/// The matrix that takes the Y⁽ᵏ⁾/k! at −1 to those at 1.
pub(super) fn transition(equation: &Coefficients, disc: &OnDisc, precision: u32, context: &Context) -> Result<Matrix> {
    let [backward, forward] = fundamental(equation, disc, precision, true, context)?;
    forward.mul(&backward.inverse(precision)?, precision)
}

/// n⁰̲, n¹̲, …, nʳ̲.
fn falling(n: i64, order: usize) -> Vec<IBig> {
    let mut powers = vec![IBig::ONE];
    for k in 0..order {
        powers.push(&powers[k] * (n - k as i64));
    }
    powers
}

/// The recurrence from n = r on. The j-th difference of nᵏ̲ is kʲ̲·n^(k − j)̲.
fn recurrence(equation: &Coefficients, bits: usize) -> Recurrence {
    let order = equation.order;
    let of_orders: Vec<Vec<IBig>> = (0..=order).map(|k| falling(k as i64, k)).collect();
    let of_lags: Vec<Vec<IBig>> = (0..=equation.reach()).map(|lag| falling(order as i64 - lag as i64, order)).collect();
    let add = |differences: &mut Vec<Integer>, c: &Integer, lag: usize, k: usize| {
        differences.resize(order + 1, Integer::default());
        for (j, difference) in differences.iter_mut().enumerate().take(k + 1) {
            *difference += c.scaled(&(&of_orders[k][j] * &of_lags[lag][k - j]));
        }
    };
    let diagonal = (0..equation.size).map(|index| (order, index, index, &equation.leading));
    let lower = equation.lower.iter().map(|entry| (entry.order, entry.row, entry.column, &entry.polynomial));
    let mut entries: BTreeMap<Place, Vec<Integer>> = BTreeMap::new();
    for (k, row, column, polynomial) in diagonal.chain(lower) {
        for (lag, c) in (order - k..).zip(polynomial).filter(|(lag, c)| *lag > 0 && !c.is_zero()) {
            add(entries.entry(Place { row: Reverse(row), lag, column }).or_default(), c, lag, k);
        }
    }
    let mut lead = Vec::new();
    add(&mut lead, &equation.leading[0], 0, order);
    let balls = |numbers: Vec<Integer>| numbers.into_iter().map(|number| Ball::exact(number, 0)).collect();
    let entries = entries.into_iter().map(|(place, differences)| (place, balls(differences))).collect();
    Recurrence::new(equation.size, order, vec![balls(lead)], entries, bits)
}

/// How a step is summed, and what its residuals do to the solutions.
struct Budget {
    /// The bits of the terms after the point.
    bits: usize,
    /// A term before this counts `amplification` times in the residual.
    early: usize,
    amplification: Magnitude,
    noise: Magnitude,
    /// What a residual of 1 does to each Y⁽ᵏ⁾/k!.
    weights: Vec<Magnitude>,
}

impl Budget {
    fn new(equation: &Coefficients, disc: &OnDisc, precision: u32) -> Self {
        let order = equation.order;
        let amplification = disc.growth.exp();
        let mut weights = vec![disc.skew * disc.reciprocal / disc.growth.pow_below(order - 1)];
        for k in 1..order {
            weights.push(weights[k - 1] * disc.growth / k.into());
        }

        // A forecast of the residuals: each is a few units times a power of the number of terms.
        let early = order + disc.growth.to_f64().ceil() as usize;
        let power = |terms: usize| (order + 1) as f64 * ((terms + equation.reach()) as f64).log2();
        let late = power(precision as usize + 2 * early) + (equation.reach() as f64 + 1.0).log2();
        // Rounding errors are carried on as by the series of 1/p, and the terms sink no lower than that.
        let noise = (amplification.log2() + power(early) - late).max(disc.reciprocal.log2() + 5.0) + disc.skew.log2();
        let heaviest = weights.iter().copied().fold(Magnitude::ZERO, Magnitude::max);
        let guard = heaviest.log2() + disc.cancellation - disc.reciprocal.log2() + late + noise;
        let bits = precision as usize + guard.max(noise) as usize;
        Self { bits, early, amplification, noise: Magnitude::from_log2(noise), weights }
    }

    /// A bound on the error of each Y⁽ᵏ⁾/k! on the unit disc, in the unit of the terms.
    fn errors(&self, equation: &Coefficients, [early, late]: [Magnitude; 2]) -> Vec<Magnitude> {
        let residual = (self.amplification * early + late) / equation.leading[0].lower();
        self.weights.iter().map(|&weight| weight * residual).collect()
    }
}

/// The entries of the solution of a system that has some values at 0.
pub(super) fn germs(
    system: &Coefficients,
    disc: &OnDisc,
    values: &[Ball],
    precision: u32,
    context: &Context,
) -> Result<Vec<Germ>> {
    debug_assert!(system.order == 1 && values.len() == system.size);
    let largest = values.iter().map(Ball::upper).fold(Magnitude::ZERO, Magnitude::max);
    if largest.is_zero() || !largest.is_finite() {
        return Ok(vec![Germ { coefficients: Vec::new(), error: largest }; values.len()]);
    }
    let budget = Budget::new(system, disc, precision);
    let unit = largest.exponent() - budget.bits as i64;
    let (first, blurs): (Vec<Integer>, Vec<Magnitude>) = values.iter().map(|value| value.in_units(unit)).unzip();
    let series = Series {
        initial: vec![first],
        moments: 1,
        parities: 1,
        early: budget.early,
        noise: budget.noise,
        is_kept: true,
        summation: system.summation,
    };
    let Summed { terms, residuals, .. } = recurrence(system, budget.bits).sum(&series, context)?;
    // An error in the values grows by e^κ at most, as a residual does.
    let blur = blurs.into_iter().fold(Magnitude::ZERO, Magnitude::max) * budget.amplification * disc.skew;
    let error = (budget.errors(system, residuals)[0] + blur).shifted(unit);
    let entry = |row: usize| terms.iter().map(|term| Ball::exact(term[row].clone(), unit)).collect();
    Ok((0..values.len()).map(|row| Germ { coefficients: entry(row), error }.trimmed()).collect())
}

/// The matrices that take the Y⁽ᵏ⁾/k! from 0 to −1 and to 1. Only a test goes without the bound.
fn fundamental(
    equation: &Coefficients,
    disc: &OnDisc,
    precision: u32,
    is_bounded: bool,
    context: &Context,
) -> Result<[Matrix; 2]> {
    let Coefficients { order, size, .. } = *equation;
    let width = order * size;
    let budget = Budget::new(equation, disc, precision);
    let Budget { bits, early, noise, .. } = budget;
    let unit_vectors =
        |n: usize| (0..size * width).map(|at| Integer::real(at % width == n * size + at / width) << bits).collect();
    let initial = (0..order).map(unit_vectors).collect();
    let series =
        Series { initial, moments: order, parities: 2, early, noise, is_kept: false, summation: equation.summation };
    let Summed { sums, rounding, residuals, .. } = recurrence(equation, bits).sum(&series, context)?;
    let errors = budget.errors(equation, residuals);

    // The term yₙ·xⁿ adds C(n, k)·yₙ·x^(n − k) to the k-th derivative over k!.
    let (even, odd) = sums.split_at(width * width);
    Ok([false, true].map(|is_forward| {
        Matrix::from_fn(width, width, |i, j| {
            let (even, odd, k) = (&even[i * width + j], &odd[i * width + j], i / size);
            let sum = match (is_forward, k % 2) {
                (true, _) => even + odd,
                (false, 0) => even - odd,
                (false, _) => odd - even,
            };
            let error = if is_bounded { errors[k] + rounding.shifted(1) } else { Magnitude::ZERO };
            Ball::exact(sum, 0).widened(error).shifted(-(bits as i64))
        })
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Gaussian;

    /// (3 − x)·y′ = y has the solution 3/(3 − x).
    #[test]
    fn the_true_value_needs_the_bound() {
        let leading = vec![Integer::real(3), Integer::real(-1)];
        let equation = Coefficients::new(1, 1, leading, [(0, 0, 0, vec![Integer::real(-1)])].into_iter());
        let disc = equation.majorant().on_disc(Magnitude::ONE).unwrap();
        for precision in [2, 20, 200, 2000] {
            let holds = |is_bounded| {
                let [backward, forward] =
                    fundamental(&equation, &disc, precision, is_bounded, &Context::new()).unwrap();
                [(backward, "3/4"), (forward, "3/2")]
                    .map(|(matrix, value)| matrix[(0, 0)].contains(&Gaussian::parse(value).unwrap()))
            };
            assert!(holds(true) == [true; 2] && holds(false) != [true; 2]);
        }
    }
}
