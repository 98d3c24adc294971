//! Term by term, on the vector kernels. Each solution has a lane, and terms grow shorter as they shrink.

use dashu_int::IBig;
use manin_algebra::{Context, Result};

use super::{Account, Place, Recurrence, Series, binomials};
use crate::Magnitude;
use crate::ball::Integer;
use crate::fixed::{Blocks, Choice, Limbs, Sums};

/// So many terms are added to the sums at a time.
const BATCH: usize = 8;

/// The places in a batch, with those of each parity together.
fn by_parity(parities: usize) -> impl Iterator<Item = usize> {
    (0..parities).flat_map(move |parity| (parity..BATCH).step_by(parities))
}

/// Some polynomials at one integer after another, by their differences.
struct Stepper {
    differences: Vec<Limbs>,
    carries: Vec<i32>,
}

impl Stepper {
    fn new(differences: impl Iterator<Item = Limbs>) -> Self {
        Self { differences: differences.collect(), carries: Vec::new() }
    }

    /// For one batch after another, the C(n, k) of its terms: by k, then by the parity of n, and then by n.
    fn binomials(count: usize, parities: usize) -> Self {
        let of_batch = |batch: usize| {
            let terms: Vec<_> = by_parity(parities).map(|n| binomials(batch * BATCH + n, count)).collect();
            (0..count).flat_map(|k| terms.iter().map(move |term| term[k].clone())).collect()
        };
        let mut values: Vec<Vec<IBig>> = (0..count).map(of_batch).collect();
        Self::new((0..count).map(|_| {
            let first = Limbs::new(values[0].iter());
            values = values.windows(2).map(|pair| pair[1].iter().zip(&pair[0]).map(|(a, b)| a - b).collect()).collect();
            first
        }))
    }

    fn values(&self) -> &Limbs {
        &self.differences[0]
    }

    fn advance(&mut self) {
        for k in 1..self.differences.len() {
            let (lower, higher) = self.differences.split_at_mut(k);
            lower[k - 1].add(&higher[0], &mut self.carries);
        }
    }
}

/// The last terms, with a block for each of their rows.
struct Window {
    blocks: Blocks,
    length: usize,
    size: usize,
}

impl Window {
    /// The block of a row of the term that is `lag` before the one in a slot.
    fn index(&self, slot: usize, lag: usize, row: usize) -> usize {
        (if slot >= lag { slot - lag } else { slot + self.length - lag }) * self.size + row
    }
}

/// The sums of the C(n, k)·yₙ.
struct Moments {
    binomials: Stepper,
    parities: usize,
    /// By parity, then by k, and then by row.
    sums: Vec<Sums>,
}

impl Moments {
    fn new(&Series { moments, parities, .. }: &Series, size: usize, width: usize) -> Self {
        let sums = vec![Sums::zero(width); parities * moments * size];
        Self { binomials: Stepper::binomials(moments, parities), parities, sums }
    }

    /// Adds the batch that ends with the term in a slot.
    fn add_batch(&mut self, window: &Window, slot: usize, choice: &mut Choice) {
        let length = self.sums.len() / self.parities;
        for (parity, sums) in self.sums.chunks_exact_mut(length).enumerate() {
            for row in 0..window.size {
                let terms = (parity..BATCH).step_by(self.parities).map(|n| window.index(slot, BATCH - 1 - n, row));
                window.blocks.choose(terms, choice);
                for (k, sum) in sums[row..].iter_mut().step_by(window.size).enumerate() {
                    let factors = (self.binomials.values(), k * BATCH + parity * BATCH / self.parities, None);
                    sum.add_combination(0, factors, (&window.blocks, choice));
                }
            }
        }
        self.binomials.advance();
    }
}

/// Sums about `most` terms at most.
pub(super) fn sum(recurrence: &Recurrence, series: &Series, most: usize, context: &Context) -> Result<Account> {
    let Recurrence { size, start, ref places, ref differences, .. } = *recurrence;
    let is_turned = differences.iter().flatten().any(|c| !c.im.is_zero());
    let is_complex = is_turned || series.initial.iter().flatten().any(|entry| !entry.im.is_zero());
    let columns = series.initial[0].len() / size;
    let width = columns << usize::from(is_complex);
    let imaginary = |lane: usize| is_turned.then_some(places.len() + recurrence.leads + lane);
    let first_of = |row: usize| places.partition_point(|place| place.row.0 > row);
    let rows: Vec<(usize, &[Place])> = (0..size)
        .map(|row| (first_of(row), &places[first_of(row)..row.checked_sub(1).map_or(places.len(), first_of)]))
        .collect();

    let reach = recurrence.reach();
    let mut coefficients = Stepper::new(differences.iter().map(|numbers| Limbs::of_gaussians(numbers, is_turned)));
    let mut moments = Moments::new(series, size, width);
    let length = BATCH.max(reach + 1);
    let mut window = Window { blocks: Blocks::new(length * size, width), length, size };
    let (mut sum, mut term, mut choice, mut divisor) =
        (Sums::zero(width), Limbs::zero(width), Choice::default(), Vec::new());
    let mut sizes: Vec<Magnitude> = Vec::new();
    let mut terms = Vec::new();
    let mut quiet = 0;
    while sizes.len() < start.max(series.early)
        || quiet < reach && sizes.len() < most
        || !sizes.len().is_multiple_of(BATCH)
    {
        context.check()?;
        let n = sizes.len();
        let slot = n % window.length;

        let mut largest = Magnitude::ZERO;
        let mut kept = Vec::new();
        for (row, &(first, entries)) in rows.iter().enumerate().rev() {
            let lead = recurrence.lead_of(row);
            if row + 1 == size || lead != recurrence.lead_of(row + 1) {
                coefficients.values().read(lead, imaginary(lead), &mut divisor);
            }
            if n < start {
                term = Limbs::of_gaussians(&series.initial[n][row * columns..][..columns], is_complex);
            } else if divisor.is_empty() {
                // Rounding has left nothing of q.
                largest = Magnitude::INFINITE;
            } else {
                window.blocks.choose(entries.iter().map(|at| window.index(slot, at.lag, at.column)), &mut choice);
                let factors = (coefficients.values(), first, imaginary(first));
                sum.add_combination(divisor.len() as isize - 3, factors, (&window.blocks, &choice));
                sum.divide(&divisor, &mut term);
            }
            largest = largest.max(term.size());
            window.blocks.set(window.index(slot, 0, row), &term);
            if series.is_kept {
                kept.splice(0..0, term.gaussians(columns, is_complex));
            }
        }
        terms.extend(series.is_kept.then_some(kept));
        if n >= start {
            coefficients.advance();
        }
        if n % BATCH == BATCH - 1 {
            moments.add_batch(&window, slot, &mut choice);
        }
        sizes.push(largest);
        quiet = if largest <= series.noise { quiet + 1 } else { 0 };
    }

    let greatest = |sizes: &[Magnitude]| sizes.iter().copied().fold(Magnitude::ZERO, Magnitude::max);
    let peak = greatest(&sizes);
    // A quotient is off by less than 2. Each product of limbs that was left out is below 2⁻²⁶ of q, and there are
    // fewer of them than bits in a term, for each entry.
    let left_out = recurrence.density() * Magnitude::new(peak.log2().max(1.0), -26);
    Ok(Account {
        sums: moments.sums.iter().flat_map(|moment| moment.gaussians(0..columns, is_complex)).collect::<Vec<Integer>>(),
        terms,
        rounding: Magnitude::ZERO,
        count: sizes.len(),
        slip: if peak.is_finite() { left_out + 2.into() } else { peak },
        peak,
        tail: greatest(&sizes[sizes.len().saturating_sub(reach)..]),
    })
}
