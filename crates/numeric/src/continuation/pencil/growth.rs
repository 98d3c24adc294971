//! A proved bound on all solutions along one leg, from two short series in doubles.
//!
//! With H = h·(c − A)⁻¹, K = H − β and L = H·(B − a), the system on a leg is (1 + u·K)·V′ = L·V/(1 − β·u). Let Φ be a
//! polynomial in u that nearly solves it, and U = W·(1 + u·K) one that nearly solves the adjoint system, both 1 at u = 0.
//! Call their residuals
//!
//! ```text
//! r = (1 + u·K)·Φ′ − L·Φ/(1 − β·u),        e = U′ + W·L/(1 − β·u).
//! ```
//!
//! Then (U·Φ)′ = e·Φ + W·r, and (U·V)′ = e·V for each true solution. Let x bound the sums of the rows of |Φ|, and let θ
//! bound the integrals of |e|·x + |W|·|r|·1. If θ < 1, then U·Φ is invertible, so **the leg meets no singular point**,
//! and V = Φ·(U·Φ)⁻¹·U·V. If s is the least number with |V| ≤ s·x on the leg, then s·(1 − θ) ≤ ‖V(0)‖ + θ·s in the largest
//! entry, and V(0) is within s times the integral of |e|·x of U(1)·V(1).

use manin_algebra::Context;
use manin_algebra::internal::doubles::roundings;

use crate::doubles::{Doubles, Sizes};
use crate::{Matrix, Result};

/// The adjoint series goes on until its residual is below this, or as far as rounding allows.
const GOAL: f64 = 1.0 / 512.0;
/// θ must be below this.
const TOLERANCE: f64 = 1.0 / 4.0;
/// θ is looked at after every so many terms.
const STRIDE: usize = 3;
/// This outweighs the rounding of the few sums that make up θ.
const UP: f64 = 1.001;
/// A leg whose series need more terms is too long.
const MAX_TERMS: usize = 120;

/// A matrix of balls, as doubles M̃ and sizes |M|. Each matrix of the balls is within γ·|M|/16 of M̃, and a few roundings.
pub(super) struct Rounded {
    pub(super) doubles: Doubles,
    sizes: Sizes,
}

/// The γ for a size. Each part of an entry of a complex product is two real ones, so the entry has an error of at most
/// √2·2⁻⁵³ times one more than their roundings, times the product of the sizes. The rest covers the radii, and the
/// rounding of the entries and of the few other operations in a term.
pub(super) fn gamma(size: usize) -> f64 {
    (roundings(size) + 16) as f64 * f64::EPSILON
}

impl Rounded {
    /// The entries each get a power of two.
    pub(super) fn new(matrix: &Matrix, shift: impl Fn(usize, usize) -> i64) -> Self {
        let (size, doubles) = (matrix.rows(), Doubles::of_balls(matrix, &shift));
        let radius =
            |place: usize| matrix.entries()[place].radius().shifted(shift(place / size, place % size)).to_f64();
        let mut sizes = doubles.sizes();
        sizes.add(16.0 / gamma(size), &Sizes::new(size, (0..size * size).map(radius).collect()));
        Self { doubles, sizes }
    }

    /// self − `factor`·`other`. Its sizes are the sums of both, so its rounding is within a few more of theirs.
    pub(super) fn less(&self, factor: f64, other: &Self) -> Self {
        let mut sizes = self.sizes.clone();
        sizes.add(factor.abs(), &other.sizes);
        Self { doubles: self.doubles.clone().plus(-factor, &other.doubles), sizes }
    }
}

/// What is proved of one leg.
pub(super) struct Growth {
    /// U(1), nearly.
    pub(super) back: Doubles,
    /// x.
    pub(super) spread: Vec<f64>,
    /// θ.
    pub(super) defect: f64,
    /// A bound on the integral of |e|·x, and on the distance of `back` from U(1) times x.
    pub(super) residual: Vec<f64>,
}

impl Growth {
    /// `None` if the leg is too long for doubles.
    pub(super) fn new(resolvent: &Rounded, action: &Rounded, beta: f64, context: &Context) -> Result<Option<Self>> {
        let size = action.sizes.totals().len();
        let system = System { resolvent, action, beta, gamma: gamma(size) };
        let (mut forward, mut adjoint) = (Forward::new(size), Adjoint::new(size));
        let (mut is_forward_done, mut is_adjoint_done) = (false, false);
        for _ in 0..MAX_TERMS / STRIDE {
            for _ in 0..STRIDE {
                context.check()?;
                if !is_forward_done {
                    forward.advance(&system);
                }
                if !is_adjoint_done {
                    adjoint.advance(&system);
                }
            }
            let causes = [Cause::Rounding, Cause::Cutting];
            let by_forward = causes.map(|cause| largest(&adjoint.all_w.times(&forward.residual(&system, cause))));
            let [rounded, cut] = causes.map(|cause| adjoint.residual(&system, &forward.all_v, cause));
            if by_forward[0] + largest(&rounded) > TOLERANCE / 2.0 {
                break;
            }
            is_forward_done = by_forward[1] <= TOLERANCE / 4.0;
            is_adjoint_done = largest(&cut) <= largest(&rounded).clamp(GOAL, TOLERANCE / 8.0);
            if is_forward_done && is_adjoint_done {
                let residual = multiple(UP, &sum(&[&rounded, &cut]));
                let defect = (by_forward[0] + by_forward[1]) * UP + largest(&residual);
                return Ok(Some(Self { back: adjoint.total, spread: forward.all_v, defect, residual }));
            }
        }
        Ok(None)
    }
}

/// Infinity if an entry is no number.
pub(super) fn largest(column: &[f64]) -> f64 {
    column.iter().map(|&entry| if entry.is_nan() { f64::INFINITY } else { entry }).fold(0.0, f64::max)
}

pub(super) fn sum(columns: &[&[f64]]) -> Vec<f64> {
    (0..columns[0].len()).map(|i| columns.iter().map(|column| column[i]).sum()).collect()
}

pub(super) fn multiple(factor: f64, column: &[f64]) -> Vec<f64> {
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
    /// L. It is found in balls, since B is often far larger.
    action: &'a Rounded,
    beta: f64,
    gamma: f64,
}

impl System<'_> {
    /// A bound on |L|·y/|1 − β·u|.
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
/// R[k] = Φ[k] + β·R[k − 1],        (k + 1)·Φ[k + 1] = L·R[k] − k·K·Φ[k].
/// ```
struct Forward {
    /// That of the latest term.
    index: f64,
    v: Doubles,
    r: Doubles,
    /// The sums of the rows of the sizes of all terms so far.
    all_v: Vec<f64>,
    all_r: Vec<f64>,
}

impl Forward {
    fn new(size: usize) -> Self {
        Self {
            index: 0.0,
            v: Doubles::identity(size),
            r: Doubles::zero(size, size),
            all_v: vec![1.0; size],
            all_r: vec![0.0; size],
        }
    }

    fn advance(&mut self, System { resolvent, action, beta, .. }: &System) {
        let k = self.index;
        self.index += 1.0;
        self.r = self.v.clone().plus(*beta, &self.r);
        let by_resolvent = resolvent.doubles.times(&self.v).plus(-beta, &self.v);
        self.v = action.doubles.times(&self.r).plus(-k, &by_resolvent).scaled(1.0 / (k + 1.0));
        self.all_v = sum(&[&self.all_v, &self.v.sizes().totals()]);
        self.all_r = sum(&[&self.all_r, &self.r.sizes().totals()]);
    }

    /// A bound on the integral of |r|·1. An error in R comes in through L/(1 − β·u), and one in Φ through K.
    fn residual(&self, system: &System, cause: Cause) -> Vec<f64> {
        let (factor, v, r) = match cause {
            Cause::Rounding => (system.gamma, self.all_v.clone(), self.all_r.clone()),
            Cause::Cutting => (1.0, self.v.sizes().totals(), self.r.sizes().totals()),
        };
        let by_r = system.by_action(&sum(&[&v, &r]));
        multiple(factor, &sum(&[&by_r, &system.by_resolvent(&v)]))
    }
}

/// The terms of W, of Y = W/(1 − β·u) and of U:
///
/// ```text
/// Y[k] = W[k] + β·Y[k − 1],        (k + 1)·U[k + 1] = −Y[k]·L,        W[k + 1] = U[k + 1] − W[k]·K.
/// ```
struct Adjoint {
    /// That of the latest term.
    index: f64,
    w: Doubles,
    y: Doubles,
    /// The sum of the terms of U.
    total: Doubles,
    /// The sums of the sizes of all terms so far.
    all_w: Sizes,
    all_y: Sizes,
    /// The same for the partial sums of U, which bounds the rounding of `total`.
    all_totals: Sizes,
}

impl Adjoint {
    fn new(size: usize) -> Self {
        let (one, zero) = (Doubles::identity(size), Doubles::zero(size, size));
        Self {
            index: 0.0,
            all_w: one.sizes(),
            all_y: zero.sizes(),
            all_totals: zero.sizes(),
            w: one.clone(),
            y: zero,
            total: one,
        }
    }

    fn advance(&mut self, System { resolvent, action, beta, .. }: &System) {
        let k = self.index;
        self.index += 1.0;
        self.y = self.w.clone().plus(*beta, &self.y);
        let term = self.y.times(&action.doubles).scaled(-1.0 / (k + 1.0));
        self.total = self.total.clone().plus(1.0, &term);
        self.w = term.plus(-1.0, &self.w.times(&resolvent.doubles)).plus(*beta, &self.w);
        self.all_w.add(1.0, &self.w.sizes());
        self.all_y.add(1.0, &self.y.sizes());
        self.all_totals.add(1.0, &self.total.sizes());
    }

    /// A bound on the integral of |e|·x, plus the distance of `total` from U(1) times x. An error in W·K comes in once
    /// through each of these, and one in Y through L/(1 − β·u).
    fn residual(&self, system: &System, column: &[f64], cause: Cause) -> Vec<f64> {
        let (by_resolvent, by_action) = (multiple(2.0, &system.by_resolvent(column)), system.by_action(column));
        let parts = |w: &Sizes, y: &Sizes| sum(&[&w.times(&sum(&[&by_resolvent, &by_action])), &y.times(&by_action)]);
        match cause {
            Cause::Rounding => sum(&[
                &multiple(system.gamma, &parts(&self.all_w, &self.all_y)),
                &multiple(f64::EPSILON, &self.all_totals.times(column)),
            ]),
            Cause::Cutting => parts(&self.w.sizes(), &self.y.sizes()),
        }
    }
}
