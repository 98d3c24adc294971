//! An equation p·Y⁽ʳ⁾ + Σ Pₖ·Y⁽ᵏ⁾ = 0, with a polynomial p and square matrices Pₖ of polynomials.
//!
//! An operator has matrices of size 1, and a system has the order 1. The coefficients are Gaussian integers.

use std::sync::OnceLock;

use dashu_int::IBig;
use manin_algebra::internal::Table;

use super::majorant::{Lower, Majorant};
use super::series::Summation;
use crate::ball::Integer;
use crate::roots::coefficients;
use crate::{Ball, Gaussian, Polynomial};

#[derive(Clone, Debug)]
pub(crate) struct Coefficients {
    pub(crate) order: usize,
    pub(crate) size: usize,
    /// p, lowest power first.
    pub(super) leading: Vec<Integer>,
    pub(super) lower: Vec<Entry>,
    /// The factor of p whose roots are not apparent, if that is known. It only gives advice.
    pub(crate) true_factor: OnceLock<Vec<Integer>>,
    /// How its series are summed.
    pub(crate) summation: Summation,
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

impl Change {
    /// The change t = `origin` + `step`·x.
    pub(super) fn new(origin: &Gaussian, step: &Gaussian) -> Self {
        let ((origin, first), (step, second)) = (origin.to_fraction(), step.to_fraction());
        let common = IBig::from(dashu_int::ops::Gcd::gcd(&first, &second));
        let (first, second) = (first / &common, second / &common);
        Self { origin: origin.scaled(&second), step: step.scaled(&first), denominator: first * second * common }
    }
}

/// The first powers of a number.
pub(super) fn powers(base: &Integer, count: usize) -> Vec<Integer> {
    std::iter::successors(Some(Integer::real(1)), |power| Some(power * base)).take(count).collect()
}

/// Replaces p(t) by p(t + `origin`).
pub(super) fn translate(polynomial: &mut [Integer], origin: &Integer) {
    /// From this length on, the two scalings cost less than the products that they save.
    const LONG: usize = 12;
    if origin.im.is_zero() && !origin.is_zero() && polynomial.len() >= LONG {
        // With q(t) = p(origin·t), it is q(t/origin + 1). A translation by 1 takes only sums.
        let scales = powers(origin, polynomial.len());
        for (c, scale) in polynomial.iter_mut().zip(&scales) {
            *c = c.scaled(&scale.re);
        }
        for done in 0..polynomial.len() {
            for power in (done + 1..polynomial.len()).rev() {
                let (low, high) = polynomial.split_at_mut(power);
                low[power - 1].re += &high[0].re;
                low[power - 1].im += &high[0].im;
            }
        }
        for (c, scale) in polynomial.iter_mut().zip(&scales) {
            *c = std::mem::take(c).divided(&scale.re);
        }
    } else if !origin.is_zero() {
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
            summation: Summation::default(),
            true_factor: OnceLock::new(),
            leading,
            lower: entries.filter(|entry| !entry.polynomial.iter().all(Integer::is_zero)).collect(),
        }
    }

    /// The system `denominator`·Y′ = `numerators`·Y, in one variable.
    pub(crate) fn of_system(denominator: &Polynomial, numerators: &Table<Polynomial>) -> Self {
        let size = numerators.0.len();
        let whole =
            Polynomial::clear_denominators(&[std::slice::from_ref(denominator), &numerators.0.concat()].concat());
        let terms = whole[1..].iter().enumerate().map(|(at, entry)| (0, at / size, at % size, coefficients(&-entry)));
        Self::new(1, size, coefficients(&whole[0]), terms)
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
            changed.iter().zip(&steps[lag..]).map(|(c, scale)| c * scale).collect::<Vec<_>>()
        };
        let lower =
            self.lower.iter().map(|entry| Entry { polynomial: change(entry.order, &entry.polynomial), ..*entry });
        let true_factor = self.true_factor.get().map_or_else(OnceLock::new, |factor| change(self.order, factor).into());
        Self { leading: change(self.order, &self.leading), lower: lower.collect(), true_factor, ..*self }
    }

    /// The equation to a few digits.
    pub(super) fn majorant(&self) -> Majorant {
        let rough = |polynomial: &[Integer]| polynomial.iter().map(|c| Ball::exact(c.clone(), 0)).collect();
        let lower = self.lower.iter().map(|entry| Lower {
            order: entry.order,
            row: entry.row,
            column: entry.column,
            lag: self.order - entry.order,
            polynomial: rough(&entry.polynomial),
        });
        Majorant { order: self.order, size: self.size, leading: rough(&self.leading), lower: lower.collect() }
    }
}
