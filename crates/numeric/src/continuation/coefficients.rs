//! An equation p·Y⁽ʳ⁾ + Σ Pₖ·Y⁽ᵏ⁾ = 0, with a polynomial p and square matrices Pₖ of polynomials.
//!
//! An operator has matrices of size 1, and a system has the order 1. The coefficients are Gaussian integers.

use dashu_int::IBig;

use crate::Magnitude;
use crate::ball::Integer;

#[derive(Clone, Debug)]
pub(crate) struct Coefficients {
    pub(crate) order: usize,
    pub(crate) size: usize,
    /// p, lowest power first.
    pub(super) leading: Vec<Integer>,
    pub(super) lower: Vec<Entry>,
}

/// An entry of a matrix Pₖ that is not zero.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// k.
    pub(super) order: usize,
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) polynomial: Vec<Integer>,
}

/// The change of the variable t = (`origin` + `step`·x)/`denominator`.
pub(super) struct Change {
    pub(super) origin: Integer,
    pub(super) step: Integer,
    pub(super) denominator: IBig,
}

/// The first powers of a number.
fn powers(base: &Integer, count: usize) -> Vec<Integer> {
    std::iter::successors(Some(Integer::real(1)), |power| Some(power * base)).take(count).collect()
}

/// Replaces p(t) by p(t + `origin`).
pub(super) fn translate(polynomial: &mut [Integer], origin: &Integer) {
    if !origin.is_zero() {
        for done in 0..polynomial.len() {
            for power in (done + 1..polynomial.len()).rev() {
                let term = &polynomial[power] * origin;
                polynomial[power - 1] += term;
            }
        }
    }
}

impl Coefficients {
    /// Each of the `terms` is a k, a row, a column and a polynomial.
    pub(crate) fn new(
        order: usize,
        size: usize,
        leading: Vec<Integer>,
        terms: impl Iterator<Item = (usize, usize, usize, Vec<Integer>)>,
    ) -> Self {
        let entries = terms.map(|(order, row, column, polynomial)| Entry { order, row, column, polynomial });
        Self {
            order,
            size,
            leading,
            lower: entries.filter(|entry| !entry.polynomial.iter().all(Integer::is_zero)).collect(),
        }
    }

    /// Each polynomial with the order of its derivative, p first.
    pub(super) fn polynomials(&self) -> impl Iterator<Item = (usize, &[Integer])> {
        [(self.order, &self.leading[..])]
            .into_iter()
            .chain(self.lower.iter().map(|entry| (entry.order, &entry.polynomial[..])))
    }

    /// How far the recurrence of the Taylor coefficients reaches back: the term xʲ·Dᵏ does so by j + r − k.
    pub(super) fn reach(&self) -> usize {
        self.polynomials().map(|(order, polynomial)| polynomial.len() - 1 + self.order - order).max().unwrap_or(0)
    }

    /// The equation in x. As d/dt is denominator/step times d/dx, the term tʲ·Dᵏ becomes
    /// (origin + step·x)ʲ·step^(r − k)·denominator^(reach − j − r + k)·Dᵏ, up to a common factor.
    pub(super) fn changed(&self, Change { origin, step, denominator }: &Change) -> Self {
        let reach = self.reach();
        let steps = powers(step, reach + 1);
        let denominators = powers(&Integer::real(denominator.clone()), reach + 1);
        let change = |order: usize, polynomial: &[Integer]| {
            let lag = self.order - order;
            let mut changed: Vec<Integer> =
                polynomial.iter().zip(denominators[..=reach - lag].iter().rev()).map(|(c, scale)| c * scale).collect();
            translate(&mut changed, origin);
            changed.iter().zip(&steps[lag..]).map(|(c, scale)| c * scale).collect()
        };
        let lower =
            self.lower.iter().map(|entry| Entry { polynomial: change(entry.order, &entry.polynomial), ..*entry });
        Self { leading: change(self.order, &self.leading), lower: lower.collect(), ..*self }
    }

    /// The sizes of the coefficients, relative to p(0).
    pub(super) fn majorant(&self) -> Majorant {
        let unit = self.leading[0].lower();
        let sizes = |polynomial: &[Integer]| polynomial.iter().map(|c| c.upper() / unit).collect();
        let lower = self.lower.iter().map(|entry| Bound {
            order: entry.order,
            row: entry.row,
            lag: self.order - entry.order,
            sizes: sizes(&entry.polynomial),
        });
        Majorant { order: self.order, size: self.size, leading: sizes(&self.leading), lower: lower.collect() }
    }
}

/// Bounds on the coefficients of an equation in which p(0) = 1.
pub(super) struct Majorant {
    pub(super) order: usize,
    pub(super) size: usize,
    pub(super) leading: Vec<Magnitude>,
    pub(super) lower: Vec<Bound>,
}

/// Those of one entry of a matrix Pₖ. Scaling the variable by h multiplies that of xʲ by h^(j + `lag`).
pub(super) struct Bound {
    pub(super) order: usize,
    pub(super) row: usize,
    pub(super) lag: usize,
    pub(super) sizes: Vec<Magnitude>,
}

/// What holds of an equation on the unit disc.
#[derive(Clone, Copy, Debug)]
pub(super) struct OnDisc {
    /// |p| is at least this. It is zero if the majorant does not show p to have no root.
    pub(super) least: Magnitude,
    /// A κ ≥ 1 with Σ ‖Pₖ/p‖·κᵏ ≤ κʳ. It bounds the matrix of the system that the Y⁽ᵏ⁾/κᵏ obey.
    pub(super) growth: Magnitude,
    /// The sizes of the coefficients in one row, but for p(0), sum to at most this.
    pub(super) total: Magnitude,
}

impl Majorant {
    /// The bounds for the variable x/`radius`.
    pub(super) fn on_disc(&self, radius: Magnitude) -> OnDisc {
        let value = |sizes: &[Magnitude]| sizes.iter().rev().fold(Magnitude::ZERO, |sum, &size| sum * radius + size);
        let variation = value(&self.leading[1..]) * radius;
        let mut rows = vec![Magnitude::ZERO; self.order * self.size];
        for Bound { order, row, lag, sizes } in &self.lower {
            let sum = &mut rows[order * self.size + row];
            *sum = *sum + value(sizes) * radius.pow(*lag);
        }
        let norms: Vec<Magnitude> =
            rows.chunks(self.size).map(|rows| rows.iter().copied().fold(Magnitude::ZERO, Magnitude::max)).collect();
        let least = Magnitude::ONE.less(variation);
        OnDisc { least, growth: growth(&norms, least), total: variation + norms.iter().copied().sum() }
    }
}

/// A κ ≥ 1 with Σ `norms[k]`·κ^(k − r) ≤ `least`, not far above the least such.
fn growth(norms: &[Magnitude], least: Magnitude) -> Magnitude {
    // No single term may exceed 1, and that gives κ within a factor of 2.
    let alone =
        norms.iter().rev().zip(1..).map(|(&norm, lag)| (norm / least).log2() / f64::from(lag)).fold(0.0, f64::max);
    let mut kappa = if alone < 1000.0 { Magnitude::new(alone.exp2(), 0) } else { Magnitude::INFINITE };
    while kappa.is_finite() && norms.iter().fold(Magnitude::ZERO, |sum, &norm| (sum + norm) / kappa) > least {
        kappa = kappa * Magnitude::new(1.125, 0);
    }
    kappa
}
