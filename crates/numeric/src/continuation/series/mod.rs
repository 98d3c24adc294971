//! Sums of series whose terms obey a recurrence. Ordinary steps and singular ends both come to this.
//!
//! A term yₙ is a matrix, with a column for each solution. After some given ones,
//!
//! ```text
//! q(n)·yₙ + Σ Qₛ(n)·yₙ₋ₛ = 0,
//! ```
//!
//! where the Qₛ are square matrices of polynomials, q is a diagonal one, and Q₀ is zero on and below its diagonal. Terms are
//! whole multiples of one unit, and carry no error bounds. What they leave of the recurrence is bounded afterwards.

mod direct;
mod splitting;

use dashu_int::IBig;
use manin_algebra::Context;

use crate::ball::Integer;
use crate::{Ball, Magnitude, Result};

/// Where an entry of a matrix Qₛ is. The order is that in which a term is solved for: the last row comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) row: std::cmp::Reverse<usize>,
    pub(super) lag: usize,
    pub(super) column: usize,
}

pub(super) struct Recurrence {
    /// The rows of a term.
    size: usize,
    /// The first n at which it holds. From there on q(n) is not zero.
    start: usize,
    places: Vec<Place>,
    /// How many polynomials q has. Each serves as many rows in turn.
    leads: usize,
    /// For each k, the k-th differences at the start of the entries, and then those of −q. They are in the unit 2^`unit`.
    differences: Vec<Vec<Integer>>,
    unit: i64,
    /// For each k, a bound on their sizes, and one on their errors.
    sizes: Vec<Magnitude>,
    blurs: Vec<Magnitude>,
}

/// A way to sum series.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Summation {
    /// The one that an estimate finds quicker.
    #[default]
    Cheapest,
    /// Term by term.
    Direct,
    /// By binary splitting, wherever the coefficients are exact and the terms themselves are not wanted.
    Splitting,
}

/// What is to be summed.
pub(super) struct Series {
    /// The terms before the start, each row by row.
    pub(super) initial: Vec<Vec<Integer>>,
    /// The sums of C(n, k)·yₙ are wanted for each k below this.
    pub(super) moments: usize,
    /// Into how many sums the terms are dealt in turn: two give the values at both 1 and −1.
    pub(super) parities: usize,
    /// There are at least so many terms. The residual of those is reported apart.
    pub(super) early: usize,
    /// The series ends where the terms that the recurrence reaches are below this.
    pub(super) noise: Magnitude,
    /// Whether the terms themselves are wanted.
    pub(super) is_kept: bool,
    pub(super) summation: Summation,
}

/// The sums of a series. All is in the unit of its terms.
pub(super) struct Summed {
    /// By parity, then by k, then row by row.
    pub(super) sums: Vec<Integer>,
    /// Each term row by row, if they are kept.
    pub(super) terms: Vec<Vec<Integer>>,
    /// How far the sums can be from the sums of the terms whose residual is bounded.
    pub(super) rounding: Magnitude,
    /// The sum of the largest entries of the left sides of the recurrence, before `early` and from there on.
    pub(super) residuals: [Magnitude; 2],
}

/// What a method of summation tells of its terms.
struct Account {
    sums: Vec<Integer>,
    terms: Vec<Vec<Integer>>,
    rounding: Magnitude,
    count: usize,
    /// No residual, before the end and for the coefficients as they are kept, is above this times their bound.
    slip: Magnitude,
    /// Bounds on all terms, and on those that the recurrence reaches at the end.
    peak: Magnitude,
    tail: Magnitude,
}

impl Recurrence {
    /// Each polynomial is given by its differences at `start`. Long ones are rounded, for terms of so many bits.
    pub(super) fn new(
        size: usize,
        start: usize,
        leads: Vec<Vec<Ball>>,
        entries: Vec<(Place, Vec<Ball>)>,
        bits: usize,
    ) -> Self {
        let count = leads[0].len();
        // An error in the k-th difference grows as nᵏ.
        let kept = bits + 64 + count * (bits + start).ilog2() as usize;
        let balls = || entries.iter().flat_map(|(_, differences)| differences).chain(leads.iter().flatten());
        let finest = balls().map(Ball::exact_unit).min().unwrap_or(0);
        let smallest = leads.iter().map(|lead| lead[0].upper().exponent()).min().unwrap_or(0);
        let unit = finest.max(smallest - kept as i64);
        let mut recurrence = Self {
            size,
            start,
            places: Vec::new(),
            leads: leads.len(),
            differences: Vec::new(),
            unit,
            sizes: Vec::new(),
            blurs: Vec::new(),
        };
        for k in 0..count {
            let negated: Vec<Ball> = leads.iter().map(|lead| -lead[k].clone()).collect();
            let balls = entries.iter().map(|(_, differences)| &differences[k]).chain(&negated);
            let (numbers, errors): (Vec<_>, Vec<_>) = balls.map(|ball| ball.in_units(unit)).unzip();
            recurrence.sizes.push(numbers.iter().map(Integer::upper).fold(Magnitude::ZERO, Magnitude::max));
            recurrence.blurs.push(errors.into_iter().fold(Magnitude::ZERO, Magnitude::max));
            recurrence.differences.push(numbers);
        }
        recurrence.places = entries.into_iter().map(|(place, _)| place).collect();
        debug_assert!(recurrence.places.is_sorted());
        recurrence
    }

    /// Where the −q of a row is among the polynomials.
    fn lead_of(&self, row: usize) -> usize {
        self.places.len() + row / (self.size / self.leads)
    }

    /// Whether the rows of a term are found one after another, and not over one denominator.
    fn is_triangular(&self) -> bool {
        self.leads > 1 || self.places.iter().any(|place| place.lag == 0)
    }

    /// How many earlier terms it reaches.
    fn reach(&self) -> usize {
        self.places.iter().map(|place| place.lag).fold(1, usize::max)
    }

    /// The most entries in a row, with q.
    fn density(&self) -> Magnitude {
        (1 + self.places.chunk_by(|a, b| a.row == b.row).map(<[Place]>::len).max().unwrap_or(0)).into()
    }

    /// A bound up to n on polynomials whose differences at the start have some bounds, by Newton's formula.
    fn extrapolated(&self, differences: &[Magnitude], n: usize) -> Magnitude {
        let steps = n.saturating_sub(self.start);
        let horner =
            |sum, (k, &difference)| difference + sum * Magnitude::from(steps.saturating_sub(k)) / (k + 1usize).into();
        differences.iter().enumerate().rfold(Magnitude::ZERO, horner)
    }

    /// The sums.
    pub(super) fn sum(&self, series: &Series, context: &Context) -> Result<Summed> {
        let columns = series.initial[0].len() / self.size;
        let bits = series.initial.iter().flatten().map(Integer::bits).max().unwrap_or(0);
        let blocks = self.reach() + 2 * series.parities * series.moments + 2;
        context.limits().check_residues(&[blocks, self.size, 2 * columns, bits / 28 + 32])?;
        // The bound on the residual holds for any count, so a series that does not settle is simply cut.
        let most = (8 * (bits + series.early) + 4096).min(1 << 26);
        let may_split = !series.is_kept && self.blurs.iter().all(|blur| blur.is_zero());
        let is_split = match series.summation {
            Summation::Cheapest => may_split && splitting::pays(self, series, bits),
            Summation::Direct => false,
            Summation::Splitting => may_split,
        };
        let account = if is_split {
            splitting::sum(self, series, bits, most, context)?
        } else {
            direct::sum(self, series, most, context)?
        };

        let Account { sums, terms, rounding, count, slip, peak, tail } = account;
        let until = |n: usize| {
            let by_coefficients = self.density() * self.extrapolated(&self.blurs, n) * peak;
            Magnitude::from(n.saturating_sub(self.start)) * (slip * self.extrapolated(&self.sizes, n) + by_coefficients)
        };
        // The terms after the end are zero, and only the last ones reach them.
        let end = count + self.reach();
        let by_tail = Magnitude::from(self.reach()) * self.density() * self.extrapolated(&self.sizes, end) * tail;
        let residuals = [until(series.early), until(end) + by_tail].map(|residual| residual.shifted(self.unit));
        Ok(Summed { sums, terms, rounding, residuals })
    }
}

/// The differences of a polynomial at a point, from its values there and at the next integers.
pub(super) fn differences(mut values: Vec<Ball>, precision: u32) -> Vec<Ball> {
    for done in 1..values.len() {
        for index in (done..values.len()).rev() {
            values[index] = values[index].sub(&values[index - 1], precision);
        }
    }
    values
}

/// C(n, 0), C(n, 1), …
fn binomials(n: usize, count: usize) -> Vec<IBig> {
    let next = |(k, binomial): &(usize, IBig)| Some((k + 1, binomial * n.saturating_sub(*k) / (k + 1)));
    std::iter::successors(Some((0, IBig::ONE)), next).take(count).map(|(_, binomial)| binomial).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The terms of 2·yₙ = yₙ₋₁ are exact. Cut early, they leave a residual of the last one, which the sum lacks too.
    #[test]
    fn the_residual_covers_an_early_cut() {
        let place = Place { row: std::cmp::Reverse(0), lag: 1, column: 0 };
        let recurrence = Recurrence::new(1, 1, vec![vec![2.into()]], vec![(place, vec![(-1).into()])], 100);
        let (initial, noise) = (vec![vec![Integer::real(1) << 100]], Magnitude::ONE.shifted(60));
        let series =
            Series { initial, moments: 1, parities: 1, early: 0, noise, is_kept: false, summation: Summation::Direct };
        let Summed { sums, residuals: [_, late], .. } = recurrence.sum(&series, &Context::new()).unwrap();
        let last = &(Integer::real(1) << 101) - &sums[0];
        assert!(last.bits() > 40 && last.upper() <= late);
    }
}
