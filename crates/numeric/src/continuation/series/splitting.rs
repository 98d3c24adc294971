//! Binary splitting, whose time is nearly in proportion to the digits.
//!
//! The *state* is the list of the terms that the recurrence reaches. A run of terms takes it to the next state, and to
//! what the run adds to the sums, by a matrix of integers over a common denominator. The matrix of a run is the product
//! of those of its halves. Runs are as long as makes their integers as long as the terms, and only between runs is the
//! state rounded. So the terms of a run obey the recurrence exactly, but for the rounding of those that it starts from.

use dashu_int::IBig;
use dashu_int::ops::{DivRem, Gcd};
use manin_algebra::internal::{Shape, on_two_threads};
use manin_algebra::{Context, Result};

use super::{Account, Recurrence, Series, binomials};
use crate::ball::Integer;
use crate::fixed::matrix_product;
use crate::{Ball, Magnitude};

/// A run whose integers have up to about so many bits is made term by term.
const LEAF_BITS: usize = 2048;

/// Common factors are sought in runs of up to so many bits. The search is quadratic, and finds less in long runs.
const CANCELLED_BITS: usize = 20_000;

/// The integers of a run are about so many times as long as the terms.
const RUN_LENGTH: f64 = 1.25;

/// The bits from which splitting would be quicker, if both methods took as many products for each term.
const CROSSOVER_BITS: usize = 14_000;

/// The bits that each term adds to the integers of a run.
fn height(recurrence: &Recurrence, n: usize) -> usize {
    let solved = if recurrence.is_triangular() { recurrence.size } else { 1 };
    recurrence.extrapolated(&recurrence.sizes, n + 2).log2().clamp(1.0, 1e9) as usize * solved
}

/// Whether splitting is quicker than the direct sum. It multiplies matrices of the size of the state, where that
/// multiplies the entries of the recurrence by the solutions.
pub(super) fn pays(recurrence: &Recurrence, series: &Series, bits: usize) -> bool {
    let state = (recurrence.reach() * recurrence.size) as f64;
    let sums = (series.parities * series.moments * recurrence.size) as f64;
    let columns = (series.initial[0].len() / recurrence.size) as f64;
    let direct = columns * ((recurrence.places.len() + recurrence.size) as f64 + sums);
    bits as f64 * direct > CROSSOVER_BITS as f64 * state * state * (state + sums)
}

/// The matrix of a run.
struct Run {
    /// The rows for the new state, the latest term first, and then those for the sums.
    numerators: Vec<Integer>,
    denominator: Integer,
}

impl Run {
    /// Without the common factor of its integers, if they are short enough for that to pay. It is large: at an ordinary
    /// point the n-th term has n! in its denominator, and the recurrence brings the r-th power of that.
    fn cancelled(mut self) -> Self {
        if self.denominator.bits() > CANCELLED_BITS {
            return self;
        }
        let mut common = IBig::ZERO;
        let mut quotients: Vec<IBig> = Vec::new();
        let entries = [&self.denominator].into_iter().chain(&self.numerators);
        for part in entries.flat_map(|entry| [&entry.re, &entry.im]) {
            if part.is_zero() {
                quotients.push(IBig::ZERO);
                continue;
            } else if common.is_zero() {
                common = part.clone();
            }
            let (mut quotient, remainder) = part.div_rem(&common);
            if !remainder.is_zero() {
                let smaller = IBig::from((&common).gcd(&remainder));
                let factor = &common / &smaller;
                for earlier in &mut quotients {
                    *earlier *= &factor;
                }
                quotient = quotient * factor + remainder / &smaller;
                common = smaller;
            }
            quotients.push(quotient);
        }
        let mut quotients = quotients.into_iter();
        for entry in [&mut self.denominator].into_iter().chain(&mut self.numerators) {
            [entry.re, entry.im] = [(); 2].map(|()| quotients.next().unwrap_or_default());
        }
        self
    }
}

struct Splitter<'a> {
    recurrence: &'a Recurrence,
    series: &'a Series,
    /// The rows of the state, and those of the sums.
    state: usize,
    sums: usize,
    /// The terms in a leaf.
    leaf: usize,
}

impl Splitter<'_> {
    /// Adds the term n to sums that have as many columns.
    fn add_term(&self, sums: &mut [Integer], n: usize, term: &[Integer]) {
        let own = sums[n % self.series.parities * self.series.moments * term.len()..].chunks_exact_mut(term.len());
        for (sums, binomial) in own.zip(binomials(n, self.series.moments)) {
            for (sum, entry) in sums.iter_mut().zip(term) {
                *sum += entry.scaled(&binomial);
            }
        }
    }

    /// The entries at n, and then −q(n), by Newton's formula.
    fn coefficients(&self, n: usize) -> Vec<Integer> {
        let Recurrence { differences, start, .. } = self.recurrence;
        let mut values = vec![Integer::default(); differences[0].len()];
        for (differences, binomial) in differences.iter().zip(binomials(n - start, differences.len())) {
            for (value, difference) in values.iter_mut().zip(differences) {
                *value += difference.scaled(&binomial);
            }
        }
        values
    }

    /// The recurrence itself, on the columns of the identity. To divide by q, all else is multiplied by it.
    fn by_terms(&self, terms: std::ops::Range<usize>) -> Run {
        let (width, size) = (self.state, self.recurrence.size);
        let is_triangular = self.recurrence.is_triangular();
        let mut state: Vec<Integer> = (0..width * width).map(|at| Integer::real(at / width == at % width)).collect();
        let mut sums = vec![Integer::default(); self.sums * width];
        let mut denominator = Integer::real(1);
        for n in terms {
            let values = self.coefficients(n);

            let mut term = vec![Integer::default(); size * width];
            for row in (0..size).rev() {
                let lead = &values[self.recurrence.lead_of(row)];
                let mut solved = vec![Integer::default(); width];
                for (place, value) in self.recurrence.places.iter().zip(&values).filter(|(place, _)| place.row.0 == row)
                {
                    let earlier = place.lag.checked_sub(1).map_or(&term[..], |lag| &state[lag * size * width..]);
                    for (sum, entry) in solved.iter_mut().zip(&earlier[place.column * width..]) {
                        *sum += entry * value;
                    }
                }
                if is_triangular || row == 0 {
                    let known = if is_triangular { &mut term[..] } else { &mut [] };
                    let kept = if row == 0 { (width - size) * width } else { width * width };
                    for entry in state[..kept].iter_mut().chain(&mut sums).chain(known).chain([&mut denominator]) {
                        *entry = &*entry * lead;
                    }
                }
                term[row * width..][..width].swap_with_slice(&mut solved);
            }
            self.add_term(&mut sums, n, &term);
            state.rotate_right(term.len());
            state[..term.len()].swap_with_slice(&mut term);
        }
        state.append(&mut sums);
        Run { numerators: state, denominator }
    }

    fn run(&self, terms: std::ops::Range<usize>, context: &Context) -> Result<Run> {
        context.check()?;
        if terms.len() <= self.leaf {
            return Ok(self.by_terms(terms).cancelled());
        }
        let middle = terms.start + terms.len() / 2;
        let (early, late) =
            on_two_threads(|| self.run(terms.start..middle, context), || self.run(middle..terms.end, context));
        let (early, late) = (early?, late?);
        let (state, sums) = early.numerators.split_at(self.state * self.state);
        let shape = Shape { rows: self.state + self.sums, inner: self.state, columns: self.state };
        let mut numerators = matrix_product(shape, &late.numerators, state);
        let mut rescaled = scaled(&[sums, &[early.denominator]].concat(), &late.denominator);
        let denominator = rescaled.pop().unwrap_or_default();
        for (sum, earlier) in numerators[state.len()..].iter_mut().zip(rescaled) {
            *sum += earlier;
        }
        Ok(Run { numerators, denominator }.cancelled())
    }
}

fn scaled(numbers: &[Integer], factor: &Integer) -> Vec<Integer> {
    matrix_product(Shape { rows: 1, inner: 1, columns: numbers.len() }, std::slice::from_ref(factor), numbers)
}

/// Some numbers over a denominator, each to within 4.
fn quotients(numerators: Vec<Integer>, denominator: Integer) -> Vec<Integer> {
    // Only the leading bits of each matter. The cut, the reciprocal and the last shift each add less than 1 to a part.
    let cut = denominator.bits().saturating_sub(8);
    let numerators: Vec<Integer> = numerators.into_iter().map(|numerator| numerator >> cut).collect();
    let bits = numerators.iter().map(Integer::bits).max().unwrap_or(0) + 16;
    let divisor = Ball::exact(denominator, -(cut as i64)).rounded(bits as u32);
    let (reciprocal, _) = Ball::one().div(&divisor, bits as u32).in_units(-(bits as i64));
    scaled(&numerators, &reciprocal).into_iter().map(|product| product >> bits).collect()
}

/// Sums terms of so many bits, until there are `most` or more.
pub(super) fn sum(
    recurrence: &Recurrence,
    series: &Series,
    bits: usize,
    most: usize,
    context: &Context,
) -> Result<Account> {
    let size = recurrence.size;
    let columns = series.initial[0].len() / size;
    let mut height = height(recurrence, bits);
    let splitter = Splitter {
        recurrence,
        series,
        state: recurrence.reach() * size,
        sums: series.parities * series.moments * size,
        leaf: (LEAF_BITS / height).max(2),
    };
    let shape = Shape { rows: splitter.state + splitter.sums, inner: splitter.state, columns };
    context.limits().check_residues(&[shape.rows, shape.inner, bits + 64])?;
    let mut sums = vec![Integer::default(); splitter.sums * columns];
    for (n, term) in series.initial.iter().enumerate() {
        splitter.add_term(&mut sums, n, term);
    }
    let mut state: Vec<Integer> = series.initial.iter().rev().flatten().cloned().collect();
    state.resize(splitter.state * columns, Integer::default());

    let (mut count, mut runs) = (recurrence.start, 0);
    let largest = |state: &[Integer]| state.iter().map(Integer::upper).fold(Magnitude::ZERO, Magnitude::max);
    while count < series.early || largest(&state) > series.noise && count < most {
        let length = ((RUN_LENGTH * largest(&state).log2().max(0.0)) as usize / height).max(splitter.leaf);
        let Run { numerators, denominator } = splitter.run(count..count + length, context)?;
        height = (denominator.bits() / length).max(1);
        state = quotients(matrix_product(shape, &numerators, &state), denominator);
        for (sum, more) in sums.iter_mut().zip(state.split_off(splitter.state * columns)) {
            *sum += more;
        }
        count += length;
        runs += 1;
    }
    let slip = Magnitude::from(4);
    // A term may be rounded in each run that it is still in the state for.
    let drift = slip * recurrence.reach().into();
    let tail = largest(&state) + drift;
    Ok(Account {
        sums,
        terms: Vec::new(),
        rounding: slip * runs.into(),
        count,
        slip: drift * recurrence.density(),
        peak: tail,
        tail,
    })
}

#[cfg(test)]
mod tests {
    use std::cmp::Reverse;

    use super::super::{Place, Summation, direct};
    use super::*;

    /// Both methods sum (n + 2i)·yₙ = a·yₙ₋₁ + b·yₙ₋₂, in two rows that are coupled with or without a lag.
    #[test]
    fn splitting_agrees_with_the_direct_sum() {
        for lag in [0, 1] {
            let linear = |value: i64, slope: i64| vec![Ball::from(value), slope.into()];
            let entry = |row, lag, column, polynomial| (Place { row: Reverse(row), lag, column }, polynomial);
            let entries = vec![
                entry(1, 1, 1, linear(3, 1)),
                entry(1, 2, 0, linear(-2, 1)),
                entry(0, lag, 1, linear(5, 0)),
                entry(0, 2, 0, linear(1, -1)),
            ];
            let lead = vec![Ball::from(7).add(&Ball::i().shifted(1), 64), 5.into()];
            let recurrence = Recurrence::new(2, 1, vec![lead], entries, 5000);
            let initial = vec![[1, 0, 2, -3].map(|entry| Integer::real(entry) << 5000).into()];
            let series = Series {
                initial,
                moments: 2,
                parities: 2,
                early: 0,
                noise: 64.into(),
                is_kept: false,
                summation: Summation::Cheapest,
            };
            let first = direct::sum(&recurrence, &series, 1 << 20, &Context::new()).unwrap();
            let second = sum(&recurrence, &series, 5000, 1 << 20, &Context::new()).unwrap();
            assert!(first.sums.len() == 16 && first.sums.iter().filter(|sum| sum.bits() > 4990).count() > 12);
            assert!(first.sums.iter().zip(&second.sums).all(|(a, b)| (a - b).bits() < 32));
        }
    }
}
