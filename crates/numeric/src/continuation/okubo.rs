//! The method for systems in Okubo's form: one step of one solution of (t − U)·z′ = M·z, where U is diagonal with the entries tⱼ.
//!
//! A step from c to e follows t = c + h·u/(1 − β·u) for 0 ≤ u ≤ 1, with h = (1 − β)·(e − c). The real *bend* β moves the
//! disc of convergence forward or back along the segment. The terms are those of u^(ρ + k), where ρ is 0 unless c is a
//! critical value. With sⱼ = h/(c − tⱼ), and w = z/(1 − β·u), they obey
//!
//! ```text
//! (ρ + k + 1)·zⱼ[k + 1] = sⱼ·(M·w[k])ⱼ − (sⱼ − β)·(ρ + k)·zⱼ[k],      w[k + 1] = z[k + 1] + β·w[k].
//! ```
//!
//! At tᵢ itself β is 0 and Mᵢᵢ = ρ, and row i says `k·zᵢ[k]` is the rest of `(M·z[k])ᵢ`.
//!
//! Both |β| and every |sⱼ − β| are below 1/2, so the recurrence is stable even with all its signs made positive. The same
//! recurrence on absolute values therefore carries a bound on the error of each term, and bounds those that are left out.

use crate::fixed::{Blocks, Choice, LIMB_BITS, Limbs, Sums};
use crate::{Ball, Magnitude, Matrix};
use manin_algebra::Context;

use crate::Result;

/// A bend is a whole multiple of 1 over this.
pub const BENDS: i32 = 16;
/// This outweighs the rounding of a sum of doubles.
const UP: f64 = 1.0 + 1e-9;
/// The divisors of the recurrence stay within one limb.
const MAX_TERMS: i32 = 1 << 21;
/// What the cuts and the quotient of one operation in fixed point add to an error, at most.
const ROUNDING: f64 = 3.0;

/// The greatest f for which f·(1 − β)·σ is within the `rate` of β, for each σ that has a reciprocal among `places`.
pub fn longest(places: &[[f64; 2]], bend: f64, rate: f64) -> f64 {
    let of_place = |&[x, y]: &[f64; 2]| {
        // With g = f·(1 − β), that is |g − β·place| ≤ rate·|place|.
        (bend * x + (rate * rate * (x * x + y * y) - bend * bend * y * y).sqrt()) / (1.0 - bend)
    };
    places.iter().map(of_place).fold(f64::INFINITY, f64::min)
}

/// M, in fixed point.
pub struct Residues {
    size: usize,
    /// The coefficients are whole multiples of the radix to minus this.
    fraction: usize,
    /// The columns of M.
    columns: Blocks,
    all: Choice,
    /// Bounds on their entries.
    sizes: Vec<Vec<f64>>,
    /// Bounds on the sums of the rows.
    pub totals: Vec<f64>,
    /// The sum of the errors of the entries in a row is below this.
    blur: Magnitude,
}

impl Residues {
    /// For solutions of so many bits.
    pub fn new(matrix: &Matrix, precision: u32) -> Self {
        let size = matrix.rows();
        let fraction = (precision.div_ceil(LIMB_BITS) + 2) as usize;
        let unit = -(fraction as i64) * i64::from(LIMB_BITS);
        let mut columns = Blocks::new(size, 2 * size);
        let mut blur = Magnitude::ZERO;
        let mut sizes: Vec<Vec<f64>> = Vec::new();
        for (index, column) in matrix.transpose().entries().chunks_exact(size).enumerate() {
            let (limbs, errors) = Limbs::of_balls(column, unit);
            columns.set(index, &limbs);
            blur = blur + errors.into_iter().fold(Magnitude::ZERO, Magnitude::max).shifted(unit);
            sizes.push(column.iter().map(|entry| entry.upper().to_f64()).collect());
        }
        let mut all = Choice::default();
        columns.choose(0..size, &mut all);
        let totals = (0..size).map(|row| sizes.iter().map(|column| column[row]).sum::<f64>() * UP).collect();
        Self { size, fraction, columns, all, sizes, totals, blur }
    }

    fn unit(&self) -> i64 {
        -(self.fraction as i64) * i64::from(LIMB_BITS)
    }

    /// |M|·`errors`.
    fn carry(&self, errors: &[f64], carried: &mut Vec<f64>) {
        carried.clear();
        carried.resize(self.size, 0.0);
        for (column, error) in self.sizes.iter().zip(errors) {
            for (sum, size) in carried.iter_mut().zip(column) {
                *sum += size * error;
            }
        }
    }
}

/// The sizes of the coefficients of a step, which are all that its error bounds depend on.
pub struct Shape {
    /// β times [`BENDS`].
    pub bend: i32,
    /// Bounds on the |sⱼ|.
    pub ratios: Vec<f64>,
    /// Bounds on the |sⱼ − β|.
    pub rates: Vec<f64>,
    /// The index of c if it is a critical value.
    pub critical: Option<usize>,
    /// 2ρ.
    pub twice_rho: i32,
}

/// Bounds on the errors of `z[k]` and `w[k]`.
#[derive(Clone)]
pub struct Errors {
    /// Those of `z[k]`.
    pub own: Vec<f64>,
    summed: Vec<f64>,
    carried: Vec<f64>,
}

impl Errors {
    /// From those of the first term.
    pub fn new(first: Vec<f64>) -> Self {
        Self { summed: first.clone(), own: first, carried: Vec::new() }
    }

    /// The greatest of them.
    pub fn largest(&self) -> f64 {
        self.own.iter().chain(&self.summed).copied().fold(0.0, f64::max)
    }

    /// From the term k to the next. Each operation adds `fresh` to an error.
    pub fn advance(&mut self, residues: &Residues, shape: &Shape, k: i32, fresh: f64) {
        let power = f64::from(shape.twice_rho) / 2.0 + f64::from(k);
        residues.carry(&self.summed, &mut self.carried);
        for (j, own) in self.own.iter_mut().enumerate() {
            let from_earlier = shape.ratios[j] * (self.carried[j] + fresh) + shape.rates[j] * power.abs() * *own;
            *own = (from_earlier / (power + 1.0) + fresh) * UP;
        }
        if let Some(i) = shape.critical {
            self.own[i] = 0.0;
            let carried: f64 = residues.sizes.iter().zip(&self.own).map(|(column, error)| column[i] * error).sum();
            self.own[i] = (carried / f64::from(k + 1) + fresh) * UP;
        }
        let bend = f64::from(shape.bend.abs()) / f64::from(BENDS);
        for (summed, own) in self.summed.iter_mut().zip(&self.own) {
            *summed = (own + bend * *summed + fresh) * UP;
        }
    }
}

impl Shape {
    /// Whether from the term k on, the greater of ‖z‖ and ‖w‖/4 shrinks by 3/4 or more from each term to the next.
    fn shrinks(&self, residues: &Residues, k: i32) -> bool {
        // No later divisor ρ + k + 1 is less than this, and |ρ + k| is at most that divisor.
        let divisor = f64::from(k) + 0.5;
        let weight = if self.bend == 0 { 1.0 } else { 4.0 };
        let of_row = |j: usize| self.rates[j] + weight * self.ratios[j] * residues.totals[j] / divisor;
        let rate = (0..residues.size).map(of_row).fold(0.0, f64::max);
        // Then ‖w‖/4 shrinks by 3/16 + |β|.
        rate * self.critical.map_or(1.0, |i| (residues.totals[i] / divisor).max(1.0)) * UP <= 0.75
    }
}

/// The recurrence of one step, multiplied by 2 so that its numbers are whole.
pub struct Step<'a> {
    residues: &'a Residues,
    shape: Shape,
    /// To multiply by the sⱼ is to multiply by the first, and with exchanged parts by the second.
    ratios: [Limbs; 2],
    /// A bound on their errors.
    blur: Magnitude,
    /// The entries in the row of a critical value.
    row: Option<(usize, Blocks, Choice)>,
}

/// A term, with the room that the next one is made in.
struct Term {
    own: Limbs,
    summed: Limbs,
    sums: Sums,
    spare: [Limbs; 2],
}

impl<'a> Step<'a> {
    /// `ratios` are the sⱼ, with 0 for a critical value that the step starts at.
    pub fn new(residues: &'a Residues, matrix: &Matrix, shape: Shape, ratios: &[Ball]) -> Self {
        let diagonal = Ball::one().add(&Ball::i(), 2);
        let lanes = |part: &dyn Fn(&Ball) -> Ball| {
            Limbs::of_balls(&ratios.iter().map(part).collect::<Vec<_>>(), residues.unit())
        };
        let (plain, errors) = lanes(&|ratio| Ball::from(ratio.re()).mul(&diagonal, u32::MAX));
        let (crossed, _) = lanes(&|ratio| Ball::from(ratio.im()).mul(&-diagonal.conjugate(), u32::MAX));
        let blur = (errors.into_iter().fold(Magnitude::ZERO, Magnitude::max) + 2.into()).shifted(residues.unit() + 1);
        let row = shape.critical.map(|i| {
            let (mut entries, mut all) = (Blocks::new(residues.size, 2), Choice::default());
            for j in 0..residues.size {
                entries.set(j, &Limbs::of_balls(std::slice::from_ref(&matrix[(i, j)]), residues.unit()).0);
            }
            entries.choose(0..residues.size, &mut all);
            (i, entries, all)
        });
        Self { residues, shape, ratios: [plain, crossed], blur, row }
    }

    /// The sum of the series whose first term has some balls, in the unit 2^`unit`. `None` if its errors overflow.
    pub fn sum(&self, first: &[Ball], unit: i64, context: &Context) -> Result<Option<Vec<Ball>>> {
        let (own, errors) = Limbs::of_balls(first, unit);
        let width = 2 * first.len();
        let mut errors = Errors::new(errors.into_iter().map(|error| error.to_f64()).collect());
        let mut term =
            Term { summed: own.clone(), own, sums: Sums::zero(width), spare: [(); 2].map(|()| Limbs::zero(width)) };
        let mut total = Sums::zero(width);
        let mut total_errors = vec![0.0; first.len()];
        for k in 0..MAX_TERMS {
            context.check()?;
            total.add_multiple(1, &term.own, 0);
            let size = term.own.size().max(term.summed.size());
            let error = errors.largest();
            let is_last = size.to_f64() <= 16.0 * error + 256.0 && self.shape.shrinks(self.residues, k);
            let tail = if is_last { 3.0 * (size.to_f64() + error) } else { 0.0 };
            for (sum, error) in total_errors.iter_mut().zip(&errors.own) {
                *sum = (*sum + error + tail) * UP;
            }
            if !total_errors.iter().all(|&error| error < 1e300) {
                break;
            } else if is_last {
                let balls = total.to_balls(unit).zip(total_errors);
                return Ok(Some(balls.map(|(ball, error)| ball.widened(Magnitude::new(error, unit))).collect()));
            }
            let by_coefficients = self.advance(&mut term, k, size);
            errors.advance(self.residues, &self.shape, k, ROUNDING + by_coefficients.to_f64());
        }
        Ok(None)
    }

    /// From the term k, of some size, to the next. Returns what the errors of the coefficients add to an operation.
    fn advance(&self, term: &mut Term, k: i32, size: Magnitude) -> Magnitude {
        let Residues { size: count, fraction, ref columns, ref all, .. } = *self.residues;
        let Term { own, summed, sums, spare: [slope, exchanged] } = term;
        let power = self.shape.twice_rho + 2 * k;
        // Sums keep two limbs below the unit, which is where a divisor of one limb wants them.
        let first = fraction - 2;
        sums.add_combination(first as isize, (summed, 0, Some(count)), (columns, all));
        sums.double();
        sums.add_multiple(-power, own, 2);
        sums.take(2, slope);
        slope.exchanged(exchanged);
        sums.add_lane_products(first, &self.ratios[0], slope);
        sums.add_lane_products(first, &self.ratios[1], exchanged);
        sums.add_fraction(self.shape.bend * power, BENDS, own, 2);
        sums.divide(&[[power + 2, 0]], own);
        let mut by_coefficients = self.residues.blur * size + self.blur * slope.size();

        if let Some((i, entries, all)) = &self.row {
            let (mut sum, mut entry) = (Sums::zero(2), Limbs::zero(2));
            sum.add_combination(first as isize, (own, 0, Some(count)), (entries, all));
            sum.divide(&[[k + 1, 0]], &mut entry);
            by_coefficients = by_coefficients + self.residues.blur * own.size();
            own.set([*i, count + i], &entry);
        }
        if self.shape.bend == 0 {
            summed.clone_from(own);
        } else {
            sums.add_multiple(1, own, 1);
            sums.add_fraction(self.shape.bend, BENDS, summed, 1);
            sums.take(1, summed);
        }
        by_coefficients
    }
}
