//! One step of a primitive, from z = 0 to z = 1, with what it adds to the error.
//!
//! The equation is P·θφ + φ·N = f, so the terms obey Σⱼ φₙ₋ⱼ·(Pⱼ·(n − j + S) + Nⱼ) = fₙ. They are whole multiples of one
//! unit. A residual ρ·zⁿ·logᵏ(z)/k! changes the integral by that of its product with Z/P·dz/z. At an ordinary point n ≥ 1
//! and k = 0, so that is at most |ρ|·max |Z/P|. At the origin Z is of the size z^(μ − g), and for n ≥ g the bound is
//! 1/μᵏ⁺¹ times as large. The first g terms are thought of as corrected, so that they leave no residual at all.

use manin_algebra::Context;

use super::origin::{Resolvent, Term};
use super::{Primitive, norm};
use crate::ball::Integer;
use crate::fixed::{Blocks, Choice, LIMB_BITS, Limbs, Sums};
use crate::{Ball, Error, Magnitude, Result};

/// The terms of a step are expected to outgrow its start by at most so many bits. If they do more, it is made again.
const GROWTH_BITS: i64 = 24;
/// The longest terms.
const MAX_BITS: f64 = (1 << 23) as f64;
/// Products of limbs are left out if they are so many limbs below the leading coefficient.
const KEPT_LIMBS: usize = 3;

/// The equation of a step. Its polynomials have one length, and the forcing is in the unit 2^`unit`.
pub(super) struct Local {
    pub(super) size: usize,
    pub(super) leading: Vec<Integer>,
    pub(super) matrices: Vec<Integer>,
    pub(super) forcing: Vec<Integer>,
    pub(super) unit: i64,
}

/// What fixes the solution.
#[derive(Clone, Copy)]
pub(super) enum Start<'a> {
    /// It has no negative power. The number is μ.
    Origin(&'a Resolvent, f64),
    /// Its value.
    At(&'a [Ball]),
}

#[derive(Clone, Copy)]
pub(super) struct Accuracy {
    /// Bounds on |P(0)/P| and on Z along the step. At the origin the second is that at the step's end.
    pub(super) reciprocal: Magnitude,
    pub(super) bound: Magnitude,
    pub(super) tolerance: Magnitude,
}

fn total(row: &[Integer]) -> Magnitude {
    row.iter().map(Integer::upper).sum()
}

impl Local {
    /// The norms of Pⱼ and of Nⱼ, over |P(0)|.
    fn norms(&self) -> Vec<[Magnitude; 2]> {
        let layers = self.leading.iter().zip(self.matrices.chunks(self.size * self.size));
        layers
            .map(|(lead, matrix)| [lead.upper(), norm(matrix, self.size)].map(|own| own / self.leading[0].lower()))
            .collect()
    }

    /// The row at z = 1.
    pub(super) fn sum(&self, start: Start, accuracy: Accuracy, context: &Context) -> Result<Primitive> {
        let norms = self.norms();
        let reach = |n: usize| norms.iter().map(|&[lead, matrix]| lead * (n + 1).into() + matrix).sum::<Magnitude>();
        let weight = accuracy.bound * accuracy.reciprocal * amplification(start, &norms, reach);
        let mut peak = total(&self.forcing).shifted(self.unit) / self.leading[0].lower();
        if let Start::At(row) = start {
            peak = peak + row.iter().map(Ball::upper).sum();
        }
        // Rounding errors are carried on by the recurrence, and the terms sink no lower than that.
        let noise = accuracy.reciprocal * reach(0) * (8 * self.size).into();
        loop {
            let bits = (peak.shifted(GROWTH_BITS) * weight / accuracy.tolerance).log2().max(0.0);
            if bits > MAX_BITS {
                return Err(Error::Effort("the precision"));
            }
            let expected = bits as usize + norms.len();
            let slip = reach(expected) * (noise * norms.len().into() + (2 * self.size * expected).into());
            let unit = (accuracy.tolerance / (weight * slip)).exponent() - 1;
            let kept = (peak.exponent() + GROWTH_BITS - unit).max(64) as usize + self.size.ilog2() as usize;
            let Summed { row, residual, largest } =
                Recurrence::new(self, start, kept, unit).sum(start, noise, context)?;
            if largest.shifted(unit) <= peak.shifted(GROWTH_BITS) {
                let row = row.into_iter().map(|entry| Ball::exact(entry, unit)).collect();
                return Ok(Primitive { row, error: weight * residual.shifted(unit) });
            }
            peak = largest.shifted(unit);
        }
    }
}

/// What a residual of |P(0)| in all does at most, over the bound on Z·P(0)/P.
///
/// The corrections δₙ of the first terms obey the recurrence, with their residuals on the right. They make a jump at
/// the end of the step, and leave residuals in later terms.
fn amplification(start: Start, norms: &[[Magnitude; 2]], reach: impl Fn(usize) -> Magnitude) -> Magnitude {
    let Start::Origin(resolvent, exponent) = start else { return Magnitude::ONE };
    let mut corrections: Vec<Magnitude> = Vec::new();
    for n in 0..resolvent.exact_terms {
        let earlier = corrections.iter().rev().zip(&norms[1..]);
        let carried: Magnitude = earlier.map(|(&own, &[lead, matrix])| own * (lead * n.into() + matrix)).sum();
        corrections.push(Magnitude::ONE + resolvent.norm(n) * (Magnitude::ONE + carried));
    }
    let by_corrections = corrections.into_iter().sum::<Magnitude>() * reach(resolvent.exact_terms).shifted(1);
    (Magnitude::ONE + by_corrections) * (Magnitude::ONE / Magnitude::new(exponent, 0)).pow(resolvent.most_logarithms())
}

/// The equation with short numbers, in the layout of the kernels.
struct Recurrence {
    size: usize,
    /// How many earlier terms it reaches.
    reach: usize,
    is_complex: bool,
    lead: Integer,
    /// The Pⱼ and the rows of the Nⱼ, from j = 1 on.
    leading: Limbs,
    matrices: Blocks,
    forcing: Vec<Integer>,
    /// The unit of the terms.
    unit: i64,
    /// The sums of the norms of the Pⱼ and of the Nⱼ, and how far each coefficient is off. All are over |P(0)|.
    norms: [Magnitude; 2],
    blur: Magnitude,
}

/// The coefficients of one power of the logarithm in the last terms of φ, and in those of θφ.
struct Window {
    terms: Limbs,
    derivatives: Blocks,
}

struct Summed {
    row: Vec<Integer>,
    /// The sum of the sizes of all residuals and of the first jump, over |P(0)|, and the size of the largest term.
    residual: Magnitude,
    largest: Magnitude,
}

impl Recurrence {
    /// The leading coefficient keeps so many bits.
    fn new(local: &Local, start: Start, kept: usize, unit: i64) -> Self {
        let (size, reach) = (local.size, (local.leading.len() - 1).max(1));
        let cut = local.leading[0].bits().saturating_sub(kept);
        let short = |numbers: &[Integer], length: usize| {
            let mut short: Vec<Integer> = numbers.iter().map(|own| own.clone() >> cut).collect();
            short.resize(length, Integer::default());
            short
        };
        let (leading, matrices) = (short(&local.leading, reach + 1), short(&local.matrices, (reach + 1) * size * size));
        let in_unit = |entry: &Integer| Ball::exact(entry.clone(), local.unit - cut as i64).in_units(unit).0;
        let forcing: Vec<Integer> = local.forcing.iter().map(in_unit).collect();
        let is_complex = leading.iter().chain(&matrices).chain(&forcing).any(|own| !own.im.is_zero())
            || matches!(start, Start::At(row) if row.iter().any(|own| !own.im().as_ball().is_zero()));
        let mut blocks = Blocks::new(reach * size, size << usize::from(is_complex));
        for (index, row) in matrices[size * size..].chunks(size).enumerate() {
            blocks.set(index, &Limbs::of_gaussians(row, is_complex));
        }
        let blur = Magnitude::from(if cut > 0 { 4 } else { 0 }) / leading[0].lower();
        let norms = [0, 1].map(|part| local.norms().iter().map(|own| own[part]).sum());
        let (lead, leading) = (leading[0].clone(), Limbs::of_gaussians(&leading[1..], is_complex));
        Self { size, reach, is_complex, lead, leading, matrices: blocks, forcing, unit, norms, blur }
    }

    /// The place of the lowest limbs whose products count.
    fn first(&self) -> usize {
        (self.lead.bits() / LIMB_BITS as usize).saturating_sub(KEPT_LIMBS)
    }

    /// Minus what the earlier terms add to the n-th equation. The term m is in the slot m modulo the reach.
    fn carried(&self, window: &Window, n: usize, choice: &mut Choice) -> Vec<Integer> {
        let Self { size, reach, is_complex, .. } = *self;
        let (first, mut sums) = (self.first(), Sums::zero(size << usize::from(is_complex)));
        let opposite = |place: usize| (n + reach - 1 - place) % reach;
        self.matrices.choose((0..reach).flat_map(|slot| opposite(slot) * size..(opposite(slot) + 1) * size), choice);
        let factors = (&window.terms, 0, is_complex.then_some(reach * size));
        sums.add_combination(first as isize, factors, (&self.matrices, choice));
        window.derivatives.choose((0..reach).map(opposite), choice);
        sums.add_combination(
            first as isize,
            (&self.leading, 0, is_complex.then_some(reach)),
            (&window.derivatives, choice),
        );
        sums.gaussians(0..size, is_complex).map(|sum| -(sum << (first * LIMB_BITS as usize))).collect()
    }

    /// Puts the n-th term into the windows.
    fn remember(&self, windows: &mut Vec<Window>, n: usize, term: &Term) {
        let Self { size, reach, is_complex, .. } = *self;
        let width = size << usize::from(is_complex);
        while windows.len() < term.len() {
            windows.push(Window { terms: Limbs::zero(reach * width), derivatives: Blocks::new(reach, width) });
        }
        for (k, (window, row)) in windows.iter_mut().zip(term).enumerate() {
            let lanes = (0..width).map(|lane| (lane / size * reach + n % reach) * size + lane % size);
            window.terms.set(lanes, &Limbs::of_gaussians(row, is_complex));
            let mut derivative: Vec<Integer> = row.iter().map(|entry| entry.scaled(&n.into())).collect();
            for (sum, higher) in derivative.iter_mut().zip(term.get(k + 1).into_iter().flatten()) {
                *sum += higher.clone();
            }
            window.derivatives.set(n % reach, &Limbs::of_gaussians(&derivative, is_complex));
        }
    }

    /// The n-th term, each entry to within 2.
    fn term(&self, start: Start, n: usize, windows: &[Window], choice: &mut Choice) -> Term {
        let mut right: Term = windows.iter().map(|window| self.carried(window, n, choice)).collect();
        right.resize(right.len().max(1), vec![Integer::default(); self.size]);
        for (sum, own) in right[0].iter_mut().zip(self.forcing.iter().skip(n * self.size)) {
            *sum += own.clone();
        }
        match start {
            Start::Origin(resolvent, _) => resolvent.solve(n, &right, &self.lead),
            Start::At(row) if n == 0 => vec![row.iter().map(|entry| entry.in_units(self.unit).0).collect()],
            Start::At(_) => {
                let (turn, below) = self.lead.reciprocal();
                let divisor = below * n;
                vec![right[0].iter().map(|entry| (entry * &turn).divided(&divisor)).collect()]
            }
        }
    }

    /// Sums until the terms that the recurrence reaches are below the noise. The bound holds for any count.
    fn sum(&self, start: Start, noise: Magnitude, context: &Context) -> Result<Summed> {
        let (mut windows, mut choice) = (Vec::new(), Choice::default());
        let (mut row, mut sizes) = (vec![Integer::default(); self.size], Vec::<Magnitude>::new());
        let (mut largest, mut quiet) = (Magnitude::ONE, 0);
        // The terms lose over a bit each, once the exponents and the growth of the solutions are outweighed.
        let most = |largest: Magnitude| 2 * largest.exponent() as usize + 8 * self.reach + 256;
        while (sizes.len() <= self.reach || quiet < self.reach) && sizes.len() < most(largest) {
            context.check()?;
            let term = self.term(start, sizes.len(), &windows, &mut choice);
            self.remember(&mut windows, sizes.len(), &term);
            let size: Magnitude = term.iter().map(|own| total(own)).sum();
            (largest, quiet) = (largest.max(size), if size <= noise { quiet + 1 } else { 0 });
            sizes.push(size);
            for (sum, entry) in row.iter_mut().zip(term.into_iter().flatten()) {
                *sum += entry;
            }
        }
        Ok(Summed { row, residual: self.residual(start, &sizes, windows.len()), largest })
    }

    /// The sum of the residuals of terms of some sizes.
    fn residual(&self, start: Start, sizes: &[Magnitude], logarithms: usize) -> Magnitude {
        let Self { size, reach, norms: [leading, matrices], blur, .. } = *self;
        let end = Magnitude::from(sizes.len() + reach + 1);
        let residue = if let Start::Origin(resolvent, _) = start { resolvent.residue } else { Magnitude::ZERO };
        // Each entry is off by 2 at most, and each of the forcing by as much. Each product of limbs that was left out
        // is below the radix times the lowest place that counts.
        let products = Magnitude::from(8 * reach * (size + 1) * self.first());
        let left_out = products.shifted(((self.first() + 1) * LIMB_BITS as usize) as i64) / self.lead.lower();
        let by_rounding = ((end + residue).shifted(2) + left_out) * (sizes.len() * size * logarithms).into();
        let by_coefficients =
            blur * (end + residue + size.into()) * (reach + 1).into() * sizes.iter().copied().sum::<Magnitude>();
        // The terms after the end are zero, and only the last ones reach them.
        let by_tail = (leading * end + matrices) * sizes.iter().rev().take(reach).copied().sum::<Magnitude>();
        by_rounding + by_coefficients + by_tail
    }
}
