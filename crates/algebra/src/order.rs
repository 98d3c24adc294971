//! Monomial orders.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Range;

use crate::{Error, Limit, Polynomial, Result};

/// A monomial order on a fixed number of weighted variables, the first of which is the largest.
///
/// ```
/// use manin_algebra::MonomialOrder;
///
/// let order = MonomialOrder::grevlex(2).with_weights(&[2, 3])?;
/// assert_eq!(order.degree(&[3, 0]), 6);
/// assert!(order.compare(&[3, 0], &[0, 2]).is_gt());
/// # Ok::<(), manin_algebra::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MonomialOrder {
    weights: Vec<u32>,
    blocks: Vec<(Range<usize>, Rule)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Rule {
    Grevlex,
    Grlex,
    Lex,
}

impl MonomialOrder {
    /// The largest weight.
    pub const MAX_WEIGHT: u32 = 1 << 24;

    /// By degree, then the smaller power of the last variable: Singular's `dp`, or `wp` with weights.
    pub fn grevlex(variables: usize) -> Self {
        Self::single(variables, Rule::Grevlex)
    }

    /// By degree, then lexicographic: Singular's `Dp`, or `Wp` with weights.
    pub fn grlex(variables: usize) -> Self {
        Self::single(variables, Rule::Grlex)
    }

    /// Lexicographic: Singular's `lp`. Weights change its degrees but not its comparisons.
    pub fn lex(variables: usize) -> Self {
        Self::single(variables, Rule::Lex)
    }

    fn single(variables: usize, rule: Rule) -> Self {
        // One variable too many is kept, so that `check` can refuse the order.
        let variables = variables.min(Polynomial::MAX_VARIABLES + 1);
        Self { weights: vec![1; variables], blocks: vec![(0..variables, rule)] }
    }

    /// The block order that compares by `self`, and breaks ties by `next` on further variables.
    /// It eliminates the variables of `self`.
    #[must_use]
    pub fn then(mut self, next: Self) -> Self {
        let shift = self.weights.len();
        self.blocks.extend(next.blocks.into_iter().map(|(range, rule)| (range.start + shift..range.end + shift, rule)));
        self.blocks.retain(|(range, _)| !range.is_empty());
        self.weights.extend(next.weights);
        self
    }

    /// The same order, with degrees that count each variable by its weight.
    ///
    /// # Errors
    /// [`Error::Mismatch`] for the wrong number of weights, and [`Error::Weight`].
    pub fn with_weights(self, weights: &[u32]) -> Result<Self> {
        self.check()?;
        if weights.len() != self.weights.len() {
            return Err(Error::Mismatch("there must be one weight for each variable"));
        }
        match weights.iter().find(|weight| !(1..=Self::MAX_WEIGHT).contains(weight)) {
            Some(&weight) => Err(Error::Weight(weight)),
            None => Ok(Self { weights: weights.to_vec(), ..self }),
        }
    }

    /// Refuses an order on more than [`Polynomial::MAX_VARIABLES`] variables.
    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        Limit::Variables.check(self.weights.len() as u128, Polynomial::MAX_VARIABLES as u64)
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.weights.len()
    }

    /// The weight of each variable.
    pub fn weights(&self) -> &[u32] {
        &self.weights
    }

    /// Whether the weighted degree is compared first.
    pub fn is_graded(&self) -> bool {
        self.weights.len() <= 1 || matches!(self.blocks[..], [(_, Rule::Grevlex | Rule::Grlex)])
    }

    /// The weighted degree of a monomial. It is exact within the limits of a [`Polynomial`].
    #[inline]
    pub fn degree(&self, exponents: &[u32]) -> u64 {
        weigh(&self.weights, exponents)
    }

    /// Compares two monomials. Missing exponents are zero, and surplus ones are ignored.
    pub fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        if a.len().min(b.len()) < self.variables() {
            let padded = |m: &[u32]| [m, &vec![0; self.variables()]].concat();
            return self.compare(&padded(a), &padded(b));
        }
        let verdicts = self.blocks.iter().map(|(range, rule)| {
            let (weights, a, b) = (&self.weights[range.clone()], &a[range.clone()], &b[range.clone()]);
            let by_degree = || weigh(weights, a).cmp(&weigh(weights, b));
            match rule {
                Rule::Grevlex => by_degree().then_with(|| b.iter().rev().cmp(a.iter().rev())),
                Rule::Grlex => by_degree().then_with(|| a.cmp(b)),
                Rule::Lex => a.cmp(b),
            }
        });
        verdicts.into_iter().find(|verdict| verdict.is_ne()).unwrap_or(Ordering::Equal)
    }

    /// Numbers whose lexicographic order is the order of monomials. Each grows with the exponents.
    #[doc(hidden)]
    pub fn for_each_key(&self, exponents: &[u32], mut emit: impl FnMut(u64)) {
        for (range, rule) in &self.blocks {
            let (weights, exponents) = (&self.weights[range.clone()], &exponents[range.clone()]);
            let mut degree = weigh(weights, exponents);
            if *rule == Rule::Grevlex {
                for (&weight, &exponent) in weights.iter().zip(exponents).rev() {
                    emit(degree);
                    degree -= u64::from(weight) * u64::from(exponent);
                }
            } else {
                (*rule == Rule::Grlex).then(|| emit(degree));
                exponents.iter().for_each(|&exponent| emit(exponent.into()));
            }
        }
    }
}

#[inline]
fn weigh(weights: &[u32], exponents: &[u32]) -> u64 {
    weights.iter().zip(exponents).fold(0, |sum: u64, (&w, &e)| sum.saturating_add(u64::from(w) * u64::from(e)))
}

/// The order in words, such as "graded reverse lexicographical".
impl fmt::Display for MonomialOrder {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (range, rule)) in self.blocks.iter().enumerate() {
            out.write_str(if index == 0 { "" } else { ", then " })?;
            out.write_str(match rule {
                Rule::Grevlex => "graded reverse lexicographical",
                Rule::Grlex => "graded lexicographical",
                Rule::Lex => "lexicographical",
            })?;
            if self.blocks.len() > 1 {
                write!(out, " on a block of {}", range.len())?;
            }
        }
        if self.weights.iter().all(|&weight| weight == 1) {
            Ok(())
        } else {
            write!(out, " with weights {:?}", self.weights)
        }
    }
}
