//! The Taylor series of all solutions at x = 0, in fixed point.
//!
//! With nᵏ̲ = n·(n − 1)···(n − k + 1), the term c·xʲ·Dᵏ takes yₘ·xᵐ to c·mᵏ̲·yₘ·x^(m + j − k). So the equation says
//!
//! ```text
//! p(0)·nʳ̲·yₙ + Σ Qₛ(n)·yₙ₋ₛ = 0,   with Qₛ(n) = Σ c·(n − s)ᵏ̲ over the terms with j + r − k = s ≥ 1.
//! ```
//!
//! The yₙ are whole multiples of one unit, and so grow shorter as they shrink.

use std::collections::{BTreeMap, VecDeque};

use dashu_int::{IBig, Word};
use manin_algebra::{Context, Result};

use super::coefficients::Coefficients;
use super::limbs::{Accumulator, Stepper};
use crate::Magnitude;
use crate::ball::Integer;

/// A term below 2 to this many units counts as rounding noise.
const NOISE: usize = 4;

/// The matrices of the Ỹ⁽ᵏ⁾/k!, row by row, as their even and their odd parts at x = 1. All is in units.
pub(super) struct Sums {
    pub(super) even: Vec<Integer>,
    pub(super) odd: Vec<Integer>,
    /// A bound on the unit disc for the residual of each column, divided by p(0).
    pub(super) residual: Magnitude,
}

/// An entry of a matrix Qₛ.
struct Term {
    lag: usize,
    row: usize,
    column: usize,
    value: [Stepper; 2],
}

struct Recurrence {
    terms: Vec<Term>,
    /// The terms are to be divided by 2 to so many words, and multiplied by `factor`/`divisor`.
    dropped: usize,
    factor: Integer,
    divisor: IBig,
}

fn falling(n: i64, count: usize) -> IBig {
    (0..count as i64).map(|k| IBig::from(n - k)).product()
}

impl Recurrence {
    /// Short coefficients are kept exactly. Long ones are divided by p(0), and rounded to at least `bits` bits.
    fn new(equation: &Coefficients, bits: usize) -> Self {
        let order = equation.order;
        let (factor, divisor) = equation.leading[0].reciprocal();
        let words = bits.div_ceil(Word::BITS as usize);
        let is_exact = 3 * equation.leading[0].bits() < bits;
        let longest =
            equation.polynomials().flat_map(|(_, polynomial)| polynomial).map(Integer::bits).max().unwrap_or(0);
        // This reciprocal, and a coefficient without its lowest bits, each put a product off by a quarter of a unit.
        let fraction = words * Word::BITS as usize;
        let cut = equation.leading[0].bits().saturating_sub(fraction + 8);
        let shift = longest + 4 - cut;
        let reciprocal = (factor.clone() << (fraction + cut + shift)).divided(&divisor);
        let scaled = |c: &Integer| {
            if is_exact || c.is_zero() { c.clone() } else { (&(c.clone() >> cut) * &reciprocal) >> shift }
        };

        let diagonal = (0..equation.size).map(|index| (order, index, index, &equation.leading));
        let lower = equation.lower.iter().map(|entry| (entry.order, entry.row, entry.column, &entry.polynomial));
        // The values of each entry at n = r, …, 2r.
        let mut entries: BTreeMap<(usize, usize, usize), Vec<Integer>> = BTreeMap::new();
        for (k, row, column, polynomial) in diagonal.chain(lower) {
            for (lag, c) in (order - k..).zip(polynomial).filter(|(lag, c)| *lag > 0 && !c.is_zero()) {
                let values = entries.entry((lag, row, column)).or_insert_with(|| vec![Integer::default(); order + 1]);
                let c = scaled(c);
                for (value, n) in values.iter_mut().zip(order as i64..) {
                    *value += c.scaled(&falling(n - lag as i64, k));
                }
            }
        }
        let term = |((lag, row, column), values): (_, Vec<Integer>)| {
            let (re, im) = values.into_iter().map(|value| (value.re, value.im)).unzip();
            Term { lag, row, column, value: [Stepper::new(re), Stepper::new(im)] }
        };
        let terms = entries.into_iter().map(term).collect();
        if is_exact {
            Self { terms, dropped: 0, factor, divisor }
        } else {
            Self { terms, dropped: words, factor: Integer::real(1), divisor: IBig::ONE }
        }
    }

    /// yₙ, row by row, for n = r, r + 1, … in turn. `earlier` starts with yₙ₋₁, and `sums` are zero.
    fn next(
        &mut self,
        lead: &IBig,
        earlier: &VecDeque<Vec<Integer>>,
        sums: &mut [Accumulator],
        width: usize,
    ) -> Vec<Integer> {
        for Term { lag, row, column, value } in &mut self.terms {
            if let Some(term) = earlier.get(*lag - 1) {
                let factor = value.each_ref().map(Stepper::value);
                for (sum, entry) in sums[*row * width..].iter_mut().zip(&term[*column * width..][..width]) {
                    sum.add_product(factor, entry, self.dropped);
                }
            }
            value.iter_mut().for_each(Stepper::advance);
        }
        let divisor = -(&self.divisor * lead);
        let solve = |sum: &mut Accumulator| {
            let sum = sum.take(self.dropped);
            if self.factor.im.is_zero() { sum } else { &sum * &self.factor }.divided(&divisor)
        };
        sums.iter_mut().map(solve).collect()
    }
}

/// Sums the series whose first terms are the unit vectors, with the unit 2^−`bits`. In one row of the equation, the
/// sizes of the coefficients other than p(0) sum to at most `total`·|p(0)|.
pub(super) fn sum_series(equation: &Coefficients, bits: usize, total: Magnitude, context: &Context) -> Result<Sums> {
    let Coefficients { order, size, .. } = *equation;
    let width = order * size;
    let reach = equation.reach().max(1);
    context.limits().check_residues(&[reach + 8 * order, size, width, bits / 16 + 12])?;
    let mut recurrence = Recurrence::new(equation, bits + 16);
    let mut scratch = vec![Accumulator::default(); size * width];
    let mut sums = [(); 2].map(|()| vec![Accumulator::default(); width * width]);
    let mut earlier: VecDeque<Vec<Integer>> = VecDeque::new();
    // The largest entry of each term.
    let mut sizes: Vec<Magnitude> = Vec::new();
    let mut binomials = vec![IBig::ZERO; order];
    binomials[0] = IBig::ONE;

    // The count is bounded, whatever the noise does. The bound on the residual holds for any.
    let mut quiet = 0;
    for n in (0..(64 * bits + 4096).min(1 << 31)).take_while(|_| context.check().is_ok()) {
        let term = if n < order {
            (0..size * width).map(|at| Integer::real(u8::from(at % width == n * size + at / width)) << bits).collect()
        } else {
            recurrence.next(&falling(n as i64, order), &earlier, &mut scratch, width)
        };
        // The term yₙ·xⁿ adds C(n, k)·yₙ·x^(n − k) to the k-th derivative over k!.
        for (k, binomial) in binomials.iter().enumerate() {
            for (sum, entry) in sums[(n + k) % 2][k * size * width..].iter_mut().zip(&term) {
                sum.add_product([binomial.into(), (&IBig::ZERO).into()], entry, 0);
            }
        }
        for k in (1..order).rev() {
            binomials[k] = &binomials[k] + &binomials[k - 1];
        }
        let largest = term.iter().map(Integer::bits).max().unwrap_or(0);
        sizes.push(Magnitude::power_of_two(largest as i64 + 1));
        earlier.push_front(term);
        earlier.truncate(reach);
        quiet = if largest <= NOISE { quiet + 1 } else { 0 };
        if quiet >= reach {
            break;
        }
    }
    context.check()?;

    // Each coefficient of the residual is off by the division and the dropped words; by the terms that are left out,
    // which only the last ones reach; and by the rounding of the coefficients. No falling power is above Nʳ.
    let count = Magnitude::from(sizes.len());
    let by_terms = count * 8.into();
    let by_tail = total * sizes.iter().rev().take(reach).copied().sum();
    let coefficients = Magnitude::from(equation.polynomials().map(|(_, polynomial)| polynomial.len()).sum::<usize>());
    let unit = Magnitude::new(4.0, -(recurrence.dropped as i64) * i64::from(Word::BITS));
    let by_coefficients =
        if recurrence.dropped == 0 { Magnitude::ZERO } else { unit * coefficients * sizes.into_iter().sum() };
    let [even, odd] = sums.map(|sums| sums.into_iter().map(|mut sum| sum.take(0)).collect());
    Ok(Sums { even, odd, residual: count.pow(order) * (by_terms + by_tail + by_coefficients) })
}
