//! The terms of a primitive at the singular point, whatever its exponents.
//!
//! A term is zⁿ·Σ yₖ·logᵏ(z)/k!, and θ acts on it as n + S, where S is the shift yₖ ↦ yₖ₊₁. So each term solves
//! y·(n + S + R) = v, for the residue R. If a polynomial χ vanishes at −R, then χ(s) = (s + R)·Q(s) for a matrix Q of
//! polynomials, and y = v·Q(n + S)/χ(n + S). Where n is a root of χ, dividing by S raises the power of the logarithm.
//! That takes no eigenvalue and no eigenvector.

use dashu_int::IBig;
use manin_algebra::internal::Shape;

use super::{norm, without_content};
use crate::ball::Integer;
use crate::fixed::{Multiplier, matrix_product};
use crate::{Magnitude, Result};

/// The coefficients of the powers of the logarithm, each a row.
pub(super) type Term = Vec<Vec<Integer>>;

pub(super) struct Resolvent {
    size: usize,
    /// χ, and the coefficients of Q side by side, with whole numbers.
    annihilator: Vec<IBig>,
    cofactors: Multiplier,
    /// The norms of those coefficients, and that of R.
    norms: Vec<Magnitude>,
    pub(super) residue: Magnitude,
    /// Before this term no residual may be left, since its product with Z need not be integrable.
    pub(super) exact_terms: usize,
}

/// A matrix over a denominator, in lowest terms.
fn reduced(mut matrix: Vec<Integer>, mut below: IBig) -> (Vec<Integer>, IBig) {
    without_content([&mut below].into_iter().chain(matrix.iter_mut().map(|entry| &mut entry.re)));
    (matrix, below)
}

impl Resolvent {
    /// R is a real matrix over a number. It is checked that χ vanishes.
    pub(super) fn new(
        above: &[Integer],
        below: &Integer,
        mut annihilator: Vec<IBig>,
        exact_terms: usize,
    ) -> Result<Self> {
        let size = above.len().isqrt();
        let (residue, below) = reduced(above.to_vec(), below.re.clone());
        without_content(annihilator.iter_mut());
        // Horner's rule: Qₖ₋₁ = χₖ − R·Qₖ, and the one after Q₀ is χ(−R).
        let mut quotients = vec![(vec![Integer::default(); size * size], IBig::ONE)];
        for coefficient in annihilator.iter().rev() {
            let (last, own) = &quotients[quotients.len() - 1];
            let (product, common) =
                (matrix_product(Shape { rows: size, inner: size, columns: size }, &residue, last), own * &below);
            let mut next: Vec<Integer> = product.into_iter().map(|entry| -entry).collect();
            for entry in next.iter_mut().step_by(size + 1) {
                entry.re += coefficient * &common;
            }
            quotients.push(reduced(next, common));
        }
        if quotients.pop().is_none_or(|(rest, _)| !rest.iter().all(Integer::is_zero)) || quotients.len() < 2 {
            return Err(manin_algebra::Error::Unlucky.into());
        }
        let common = quotients.iter().fold(IBig::ONE, |common, (_, own)| {
            let mut parts = [common.clone(), own.clone()];
            without_content(parts.iter_mut());
            common * &parts[1]
        });
        let whole = |(matrix, own): &(Vec<Integer>, IBig)| {
            let factor = &common / own;
            matrix.iter().map(|entry| entry.scaled(&factor)).collect::<Vec<_>>()
        };
        let layers: Vec<Vec<Integer>> = quotients[1..].iter().rev().map(whole).collect();
        let joined: Vec<Integer> =
            (0..size).flat_map(|i| layers.iter().flat_map(move |layer| layer[i * size..][..size].to_vec())).collect();
        Ok(Self {
            size,
            annihilator: annihilator.iter().map(|own| own * &common).collect(),
            cofactors: Multiplier::new(&joined, size * layers.len(), false),
            norms: layers.iter().map(|layer| norm(layer, size)).collect(),
            residue: norm(&residue, size) / Integer::real(below).lower(),
            exact_terms,
        })
    }

    /// No solution has more powers of the logarithm than this.
    pub(super) fn most_logarithms(&self) -> usize {
        self.annihilator.len()
    }

    /// The m and the first coefficients of the unit w in χ(n + S) = Sᵐ·w(S).
    fn near(&self, n: usize, count: usize) -> (usize, Vec<IBig>) {
        let (mut rest, mut unit, mut multiplicity) = (self.annihilator.clone(), Vec::new(), 0);
        while unit.len() < count && !rest.is_empty() {
            for power in (1..rest.len()).rev() {
                let carried = &rest[power] * n;
                rest[power - 1] += carried;
            }
            match rest.remove(0) {
                value if value.is_zero() && unit.is_empty() => multiplicity += 1,
                value => unit.push(value),
            }
        }
        (multiplicity, unit)
    }

    /// A bound on the norm of the map from v to y, for the sums of the sizes of all coefficients.
    pub(super) fn norm(&self, n: usize) -> Magnitude {
        let (_, unit) = self.near(n, self.most_logarithms());
        let unit: Vec<Integer> = unit.into_iter().map(Integer::real).collect();
        let mut series = vec![Magnitude::ONE / unit[0].lower()];
        // A term has only the logarithms that the roots so far have brought.
        for _ in 0..(0..=n).map(|earlier| self.near(earlier, 1).0).sum() {
            let sum: Magnitude =
                unit[1..].iter().zip(series.iter().rev()).map(|(own, &other)| own.upper() * other).sum();
            series.push(sum * series[0]);
        }
        let cofactor = self.norms.iter().rfold(Magnitude::ZERO, |sum, &own| sum * (n + 1).into() + own);
        cofactor * series.into_iter().sum()
    }

    /// The y with `lead`·y·(n + S + R) = `right`, each entry to within 2.
    pub(super) fn solve(&self, n: usize, right: &Term, lead: &Integer) -> Term {
        let ((multiplicity, unit), size) = (self.near(n, self.most_logarithms()), self.size);
        // The division by Sᵐ comes first, since it does not commute with S.
        let free = std::iter::repeat_n(vec![Integer::default(); size * self.norms.len()], multiplicity);
        let images: Term = free.chain(right.iter().map(|row| self.cofactors.times(row))).collect();
        let logarithms = images.len();
        let mut sums = vec![vec![Integer::default(); size]; logarithms];
        for power in (0..self.norms.len()).rev() {
            for k in 0..logarithms {
                for i in 0..size {
                    let mut entry = &sums[k][i].scaled(&n.into()) + &images[k][power * size + i];
                    entry += sums.get(k + 1).map_or_else(Integer::default, |higher| higher[i].clone());
                    sums[k][i] = entry;
                }
            }
        }
        // From the highest logarithm down, the k-th row becomes its quotient by w, times w(0)^(logarithms − k).

        let scales: Vec<IBig> = (0..=logarithms).map(|power| unit[0].pow(power)).collect();
        for k in (0..logarithms).rev() {
            let (own, higher) = sums[k..].split_at_mut(1);
            let factors: Vec<IBig> = unit[1..].iter().zip(&scales).map(|(c, scale)| -c * scale).collect();
            for (i, entry) in own[0].iter_mut().enumerate() {
                *entry = entry.scaled(&scales[logarithms - 1 - k]);
                for (factor, row) in factors.iter().zip(&*higher) {
                    *entry += row[i].scaled(factor);
                }
            }
        }
        let (turn, below) = lead.reciprocal();
        let divided = |(k, row): (usize, Vec<Integer>)| {
            let divisor = &below * &scales[logarithms - k];
            row.iter().map(|entry| (entry * &turn).divided(&divisor)).collect()
        };
        sums.into_iter().enumerate().map(divided).collect()
    }
}
