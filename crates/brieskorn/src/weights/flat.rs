//! Affine subspaces of the normalised weights wᵢ = αᵢ/d.

use std::collections::BTreeMap;

use manin_algebra::Rational;
use num_traits::{One, Zero};

/// The function c + Σ cⱼ·wⱼ.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Affine {
    pub(super) constant: Rational,
    /// The cⱼ that are not zero.
    pub(super) slopes: BTreeMap<usize, Rational>,
}

impl Affine {
    pub(super) fn as_constant(&self) -> Option<&Rational> {
        self.slopes.is_empty().then_some(&self.constant)
    }

    /// self ← self + `factor`·`other`.
    fn add_multiple(&mut self, factor: &Rational, other: &Self) {
        self.constant += factor * &other.constant;
        for (&variable, slope) in &other.slopes {
            *self.slopes.entry(variable).or_default() += factor * slope;
        }
        self.slopes.retain(|_, slope| !slope.is_zero());
    }
}

/// The solutions of some equations m·w = 1. Each weight is a function of the free weights before it, or
/// is free itself. So the points come in the lexicographic order of their free weights.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Flat {
    pub(super) weights: Vec<Affine>,
}

impl Flat {
    /// No equations.
    pub(super) fn whole(variables: usize) -> Self {
        let free = |variable| Affine { constant: Rational::zero(), slopes: [(variable, Rational::one())].into() };
        Self { weights: (0..variables).map(free).collect() }
    }

    pub(super) fn is_free(&self, variable: usize) -> bool {
        self.weights[variable].slopes.contains_key(&variable)
    }

    /// 1 − m·w: how far a monomial is below the top.
    pub(super) fn slack(&self, monomial: &[u32]) -> Affine {
        let mut slack = Affine { constant: Rational::one(), slopes: BTreeMap::new() };
        for (weight, &exponent) in self.weights.iter().zip(monomial).filter(|(_, exponent)| **exponent > 0) {
            slack.add_multiple(&-Rational::from_integer(exponent.into()), weight);
        }
        slack
    }

    /// The part on which a monomial is at the top, unless it is empty.
    pub(super) fn with_top(mut self, monomial: &[u32]) -> Option<Self> {
        let slack = self.slack(monomial);
        let Some((&last, last_slope)) = slack.slopes.last_key_value() else {
            return slack.constant.is_zero().then_some(self);
        };
        // The slack is zero from now on, and a multiple of it removes the last free weight in it.
        for weight in &mut self.weights {
            if let Some(slope) = weight.slopes.get(&last) {
                weight.add_multiple(&-(slope / last_slope), &slack);
            }
        }
        Some(self)
    }
}
