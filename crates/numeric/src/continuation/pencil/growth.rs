//! A proved bound on all solutions along one leg, from two short series in doubles.
//!
//! With Λ = B − a, H = h·(c − A)⁻¹ and K = H − β, the system on a leg is (1 + u·K)·V′ = H·Λ·V/(1 − β·u). Let Φ be a
//! polynomial in u that nearly solves it, and U = W·(1 + u·K) one that nearly solves the adjoint system, both 1 at u = 0.
//! Call their residuals
//!
//! ```text
//! r = (1 + u·K)·Φ′ − H·Λ·Φ/(1 − β·u),        e = U′ + W·H·Λ/(1 − β·u).
//! ```
//!
//! Then (U·Φ)′ = e·Φ + W·r, and (U·V)′ = e·V for each true solution. Let x bound the sums of the rows of |Φ|, and let θ
//! bound the integrals of |e|·x + |W|·|r|·1. If θ < 1, then U·Φ is invertible, so **the leg meets no singular point**,
//! and V = Φ·(U·Φ)⁻¹·U·V. If s is the least number with |V| ≤ s·x on the leg, that gives, in the largest entry,
//!
//! ```text
//! s·(1 − θ) ≤ ‖V(0)‖ + θ·s,        |V(0)| ≤ |U(1)|·|V(1)| + θ·s.
//! ```

use manin_algebra::Context;

use crate::doubles::{Doubles, Sizes, Table};
use crate::{Magnitude, Matrix, Result};

/// The series go on until θ is below this.
const TOLERANCE: f64 = 1.0 / 16.0;
/// θ is looked at after every so many terms.
const STRIDE: usize = 3;
/// A leg whose series need more terms is too long.
const MAX_TERMS: usize = 120;

/// A matrix of balls, as doubles M̃ and sizes |M|. Each matrix of the balls is within γ·|M| of M̃.
pub(super) struct Rounded {
    pub(super) doubles: Doubles,
    sizes: Sizes,
}

/// The γ for a size n. It is twice the bound on the relative error of a sum of 2n products, with room for the rounding
/// of the entries and of the few other operations in a term.
fn gamma(size: usize) -> f64 {
    (2 * size + 32) as f64 * f64::EPSILON
}

impl Rounded {
    /// The entries each get a power of two.
    pub(super) fn new(matrix: &Matrix, shift: impl Fn(usize, usize) -> i64) -> Self {
        let (size, doubles) = (matrix.rows(), Doubles::of_balls(matrix, &shift));
        let radius =
            |place: usize| matrix.entries()[place].radius().shifted(shift(place / size, place % size)).to_f64();
        let mut sizes = doubles.sizes();
        // A sixteenth of γ is set aside for the radii.
        sizes.add(16.0 / gamma(size), &Sizes::new(size, (0..size * size).map(radius).collect()));
        Self { doubles, sizes }
    }
}

/// What is proved of one leg.
pub(super) struct Growth {
    /// U(1), nearly.
    pub(super) back: Doubles,
    /// x.
    spread: Vec<f64>,
    /// θ.
    defect: f64,
}

impl Growth {
    /// `None` if the leg is too long for doubles.
    pub(super) fn new(resolvent: &Rounded, action: &Rounded, beta: f64, context: &Context) -> Result<Option<Self>> {
        let size = action.sizes.totals().len();
        let system = System { resolvent, action, beta, gamma: gamma(size) };
        let (mut forward, mut adjoint) = (Forward::new(size), Adjoint::new(size));
        for k in 0..MAX_TERMS {
            context.check()?;
            forward.advance(&system, k as f64);
            adjoint.advance(&system, k as f64);
            if (k + 1) % STRIDE == 0 {
                let [by_rounding, by_cutting] = [Cause::Rounding, Cause::Cutting].map(|cause| {
                    let by_forward = adjoint.all_w.times(&forward.residual(&system, cause));
                    largest(&sum(&[&adjoint.residual(&system, &forward.all_v, cause), &by_forward]))
                });
                if by_rounding + by_cutting <= TOLERANCE {
                    return Ok(Some(Self { back: adjoint.total, spread: forward.all_v, defect: TOLERANCE * 1.01 }));
                } else if by_rounding >= TOLERANCE {
                    break;
                }
            }
        }
        Ok(None)
    }

    /// From a bound on |V(1)|, one on |V(0)| and one on |V| along the whole leg.
    pub(super) fn bounds(&self, at_end: &[Magnitude]) -> [Vec<Magnitude>; 2] {
        let table: Table = self.back.sizes().to_table();
        // The sizes of doubles are right to a few roundings, which the slack in θ outweighs.
        let carried = table.times(at_end);
        let most = carried.iter().copied().fold(Magnitude::ZERO, Magnitude::max)
            * Magnitude::new(1.0 / (1.0 - 3.0 * self.defect), 0);
        let at_start = carried.into_iter().map(|own| own + most * Magnitude::new(self.defect, 0)).collect();
        [at_start, self.spread.iter().map(|&own| most * Magnitude::new(own, 0)).collect()]
    }

    /// The greatest entry of x.
    pub(super) fn spread(&self) -> f64 {
        largest(&self.spread)
    }
}

/// Infinity if an entry is no number.
fn largest(column: &[f64]) -> f64 {
    column.iter().map(|&entry| if entry.is_nan() { f64::INFINITY } else { entry }).fold(0.0, f64::max)
}

fn sum(columns: &[&[f64]]) -> Vec<f64> {
    (0..columns[0].len()).map(|i| columns.iter().map(|column| column[i]).sum()).collect()
}

fn multiple(factor: f64, column: &[f64]) -> Vec<f64> {
    column.iter().map(|entry| factor * entry).collect()
}

/// The two parts of a residual.
#[derive(Clone, Copy)]
enum Cause {
    Rounding,
    /// The terms that the last ones leave unbalanced.
    Cutting,
}

struct System<'a> {
    /// H.
    resolvent: &'a Rounded,
    /// Λ.
    action: &'a Rounded,
    beta: f64,
    gamma: f64,
}

impl System<'_> {
    /// A bound on |Λ|·y/|1 − β·u|.
    fn by_action(&self, column: &[f64]) -> Vec<f64> {
        multiple(1.0 / (1.0 - self.beta.abs()), &self.action.sizes.times(column))
    }

    /// (|H| + 1)·y, which bounds |K|·y.
    fn by_resolvent(&self, column: &[f64]) -> Vec<f64> {
        sum(&[&self.resolvent.sizes.times(column), column])
    }
}

/// The terms of Φ and of R = Φ/(1 − β·u):
///
/// ```text
/// R[k] = Φ[k] + β·R[k − 1],        (k + 1)·Φ[k + 1] = H·(Λ·R[k] − k·Φ[k]) + β·k·Φ[k].
/// ```
struct Forward {
    v: Doubles,
    r: Doubles,
    /// The sums of the rows of the sizes of all terms so far.
    all_v: Vec<f64>,
    all_r: Vec<f64>,
}

impl Forward {
    fn new(size: usize) -> Self {
        Self {
            v: Doubles::identity(size),
            r: Doubles::zero(size, size),
            all_v: vec![1.0; size],
            all_r: vec![0.0; size],
        }
    }

    fn advance(&mut self, System { resolvent, action, beta, .. }: &System, k: f64) {
        self.r = self.v.clone().plus(*beta, &self.r);
        let inner = action.doubles.times(&self.r).plus(-k, &self.v);
        self.v = resolvent.doubles.times(&inner).plus(beta * k, &self.v).scaled(1.0 / (k + 1.0));
        self.all_v = sum(&[&self.all_v, &self.v.sizes().totals()]);
        self.all_r = sum(&[&self.all_r, &self.r.sizes().totals()]);
    }

    /// A bound on the integral of |r|·1. An error in R comes in through H·Λ/(1 − β·u), and one in Φ through K.
    fn residual(&self, system: &System, cause: Cause) -> Vec<f64> {
        let (factor, v, r) = match cause {
            Cause::Rounding => (2.0 * system.gamma, self.all_v.clone(), self.all_r.clone()),
            Cause::Cutting => (1.0, self.v.sizes().totals(), self.r.sizes().totals()),
        };
        let by_r = system.resolvent.sizes.times(&system.by_action(&sum(&[&v, &r])));
        multiple(factor, &sum(&[&by_r, &system.by_resolvent(&v)]))
    }
}

/// The terms of W, of Q = W·H/(1 − β·u) and of U:
///
/// ```text
/// Q[k] = W[k]·H + β·Q[k − 1],        (k + 1)·U[k + 1] = −Q[k]·Λ,        W[k + 1] = U[k + 1] − W[k]·K.
/// ```
struct Adjoint {
    w: Doubles,
    q: Doubles,
    /// The sum of the terms of U.
    total: Doubles,
    /// The sums of the sizes of all terms so far.
    all_w: Sizes,
    all_q: Sizes,
    /// The same for the partial sums of U, which bounds the rounding of `total`.
    all_totals: Sizes,
}

impl Adjoint {
    fn new(size: usize) -> Self {
        let (one, zero) = (Doubles::identity(size), Doubles::zero(size, size));
        Self { all_w: one.sizes(), all_q: zero.sizes(), all_totals: zero.sizes(), w: one.clone(), q: zero, total: one }
    }

    fn advance(&mut self, System { resolvent, action, beta, .. }: &System, k: f64) {
        let product = self.w.times(&resolvent.doubles);
        self.q = product.clone().plus(*beta, &self.q);
        let term = self.q.times(&action.doubles).scaled(-1.0 / (k + 1.0));
        self.total = self.total.clone().plus(1.0, &term);
        self.w = term.plus(-1.0, &product).plus(*beta, &self.w);
        self.all_w.add(1.0, &self.w.sizes());
        self.all_q.add(1.0, &self.q.sizes());
        self.all_totals.add(1.0, &self.total.sizes());
    }

    /// A bound on the integral of |e|·y, plus the distance of `total` from U(1) times y. An error in W·K comes in once
    /// through each of these, and one in Q through Λ/(1 − β·u).
    fn residual(&self, system: &System, column: &[f64], cause: Cause) -> Vec<f64> {
        let weights = sum(&[column, column, &system.by_action(column)]);
        let parts = |w: &Sizes, q: &Sizes| sum(&[&w.times(&system.by_resolvent(&weights)), &q.times(&weights)]);
        match cause {
            Cause::Rounding => sum(&[
                &multiple(2.0 * system.gamma, &parts(&self.all_w, &self.all_q)),
                &multiple(f64::EPSILON, &self.all_totals.times(column)),
            ]),
            Cause::Cutting => parts(&self.w.sizes(), &self.q.sizes()),
        }
    }
}
