//! The top parts that one summand of a polynomial can have.
//!
//! The weights w > 0 with m·w ≤ 1 for every monomial m form a polytope, and the top part is the same
//! throughout each of its open faces. A top part with an isolated singularity has for each variable xᵢ a
//! monomial xᵢᵃ or xᵢᵃ·xⱼ, or the xᵢ-axis would be singular. Choosing one for each variable gives linear
//! equations, which fix w unless there are terms xᵢ·xⱼ.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use manin_algebra::internal::lcm;
use manin_algebra::{BigInt, Rational};
use manin_groebner::internal::divides;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Budget;
use super::flat::{Affine, Flat};
use super::simplex::sign_of_margin;

/// An open face.
#[derive(Clone, Debug)]
pub(super) struct Face {
    flat: Flat,
    /// The functions that are positive on it: the weights, and the slacks of the monomials below the top.
    bounds: Vec<Affine>,
}

impl Face {
    /// The part of a flat on which no further monomial reaches the top. It may be empty.
    fn on(flat: Flat, monomials: &[Vec<u32>]) -> Self {
        let slacks = monomials.iter().map(|monomial| flat.slack(monomial));
        let bounds = slacks.filter(|slack| *slack != Affine::default()).chain(flat.weights.clone()).collect();
        Self { flat, bounds }
    }

    /// Every degree d of its integer points (α, d) is a multiple of this.
    pub(super) fn step(&self) -> BigInt {
        let fixed = self.flat.weights.iter().filter_map(Affine::as_constant);
        fixed.fold(BigInt::one(), |step, weight| lcm(&step, weight.denom()))
    }

    /// The lexicographically least integers α with α/`degree` on the face.
    pub(super) fn least_weights(&self, degree: &BigInt, budget: &mut Budget) -> Option<Vec<BigInt>> {
        let mut weights = Vec::new();
        self.extend(degree, &mut weights, budget).then_some(weights)
    }

    /// Completes the first weights in the least way, if there is one.
    fn extend(&self, degree: &BigInt, weights: &mut Vec<BigInt>, budget: &mut Budget) -> bool {
        let variable = weights.len();
        let Some(function) = self.flat.weights.get(variable) else { return true };
        let (mut weight, last) = if self.flat.is_free(variable) {
            self.range(variable, degree, weights)
        } else {
            let value = scaled_value(function, degree, weights);
            (value.ceil().to_integer(), value.floor().to_integer())
        };
        while weight <= last && budget.spend(self.bounds.len()).is_some() {
            weights.push(weight.clone());
            if self.extend(degree, weights, budget) {
                return true;
            }
            weights.pop();
            weight += 1;
        }
        false
    }

    /// The least and the greatest value of a free weight, by the bounds in which it is the last.
    fn range(&self, variable: usize, degree: &BigInt, earlier: &[BigInt]) -> (BigInt, BigInt) {
        let mut least = BigInt::one();
        let mut greatest = degree.clone();
        for bound in &self.bounds {
            if let Some((_, slope)) = bound.slopes.last_key_value().filter(|(last, _)| **last == variable) {
                let root = -scaled_value(bound, degree, earlier) / slope;
                if slope.is_positive() {
                    least = least.max(root.floor().to_integer() + 1);
                } else {
                    greatest = greatest.min(root.ceil().to_integer() - 1);
                }
            }
        }
        (least, greatest)
    }
}

/// d times the value of a function at α/d, where the missing αⱼ count as zero.
fn scaled_value(function: &Affine, degree: &BigInt, weights: &[BigInt]) -> Rational {
    let terms = function.slopes.range(..weights.len()).map(|(&variable, slope)| slope * &weights[variable]);
    terms.fold(&function.constant * degree, |sum, term| sum + term)
}

/// Whether a monomial is xᵢᵃ or xᵢᵃ·xⱼ.
pub(super) fn is_near_axis(monomial: &[u32], variable: usize) -> bool {
    monomial[variable] > 0 && super::total_degree(monomial) <= u64::from(monomial[variable]) + 1
}

/// The face on which all the monomials are at the top, if there is one.
pub(super) fn homogeneous(monomials: &[Vec<u32>], variables: usize, budget: &mut Budget) -> Option<Face> {
    let flat = monomials.iter().try_fold(Flat::whole(variables), |flat, monomial| flat.with_top(monomial))?;
    let face = Face::on(flat, &[]);
    sign_of_margin(&face.bounds, budget)?.is_gt().then_some(face)
}

/// The faces with a monomial near each axis, as far as the budget goes.
pub(super) fn near_every_axis(monomials: &[Vec<u32>], variables: usize, budget: &mut Budget) -> Vec<Face> {
    let is_maximal = |m: &&Vec<u32>| !monomials.iter().any(|other| other != *m && divides(m, other));
    let choices = |variable| monomials.iter().filter(|m| is_near_axis(m, variable)).filter(is_maximal).collect();
    let highest_power = |variable: usize| monomials.iter().map(|monomial| monomial[variable]).max().unwrap_or(1);
    let search = Search {
        monomials,
        choices: (0..variables).map(choices).collect(),
        highest_powers: (0..variables).map(highest_power).collect(),
    };
    let mut faces = Vec::new();
    if search.choices.iter().any(Vec::is_empty) {
        return faces;
    }
    let mut pending = vec![Flat::whole(variables)];
    // Where the monomials are many and all at the top, that face comes before the budget can run out.
    pending.extend(homogeneous(monomials, variables, budget).map(|face| face.flat));
    let mut seen = BTreeSet::new();
    while let Some(flat) = pending.pop() {
        if seen.insert(flat.clone()) && search.visit(flat, &mut pending, &mut faces, budget).is_none() {
            break;
        }
    }
    faces
}

struct Search<'a> {
    monomials: &'a [Vec<u32>],
    /// For each variable, the monomials near its axis that divide no other.
    choices: Vec<Vec<&'a Vec<u32>>>,
    /// The highest power eᵢ of each variable, so that wᵢ ≤ 1/eᵢ.
    highest_powers: Vec<u32>,
}

impl Search<'_> {
    /// Records the face of a flat, or branches into smaller flats.
    fn visit(&self, flat: Flat, pending: &mut Vec<Flat>, faces: &mut Vec<Face>, budget: &mut Budget) -> Option<()> {
        budget.spend(self.monomials.len() + self.choices.len())?;
        if !self.is_plausible(&flat) {
            return Some(());
        }
        let is_top = |monomial: &[u32]| flat.slack(monomial) == Affine::default();
        let bare_axis = self.choices.iter().find(|choices| !choices.iter().any(|monomial| is_top(monomial)));
        let branches: Vec<&Vec<u32>> = match bare_axis {
            Some(choices) => choices.clone(),
            None => {
                let face = Face::on(flat.clone(), self.monomials);
                match sign_of_margin(&face.bounds, budget)? {
                    Ordering::Less => return Some(()),
                    Ordering::Equal => {}
                    Ordering::Greater => faces.push(face),
                }
                // Where weights are still free, the faces on the boundary have other top parts.
                self.monomials.iter().filter(|monomial| flat.slack(monomial).as_constant().is_none()).collect()
            }
        };
        budget.spend(branches.len() * self.choices.len())?;
        pending.extend(branches.into_iter().filter_map(|monomial| self.raise(flat.clone(), monomial)));
        Some(())
    }

    /// Whether the weights that are fixed already are positive, and put no monomial above the top.
    fn is_plausible(&self, flat: &Flat) -> bool {
        let fixed: Vec<Option<&Rational>> = flat.weights.iter().map(Affine::as_constant).collect();
        let rough: Vec<f64> = fixed.iter().map(|weight| weight.and_then(Rational::to_f64).unwrap_or(0.0)).collect();
        let degree = |monomial: &[u32]| monomial.iter().zip(&rough).map(|(&e, w)| f64::from(e) * w).sum::<f64>();
        fixed.iter().flatten().all(|weight| weight.is_positive())
            && self.monomials.iter().all(|monomial| degree(monomial) < 1.0 + super::ROUNDING)
    }

    /// Puts a monomial at the top. If it gets there only with each wᵢ at its bound 1/eᵢ, that fixes them.
    fn raise(&self, flat: Flat, monomial: &[u32]) -> Option<Flat> {
        let mut powers = monomial.iter().zip(&self.highest_powers).enumerate().filter(|(_, (e, _))| **e > 0);
        let reach: Rational = powers.clone().map(|(_, (&e, &highest))| Rational::new(e.into(), highest.into())).sum();
        if !(reach - BigInt::one()).is_zero() {
            return flat.with_top(monomial);
        }
        powers.try_fold(flat, |flat, (variable, (_, &highest))| {
            let mut pure_power = vec![0; monomial.len()];
            pure_power[variable] = highest;
            flat.with_top(&pure_power)
        })
    }
}
