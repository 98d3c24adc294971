//! The search for the weights of least degree that make a polynomial tame.
//!
//! The monomials that can reach the top fall into *summands* with no variable in common, and the
//! polynomial is tame when each summand is, for one common degree. Each summand has finitely many top
//! parts, which `face` lists. The search proposes the least combination of them, and drops those that
//! the caller refutes. It says "none" only after all have been refuted, and otherwise "unknown".

mod face;
mod flat;
mod simplex;

use std::collections::BTreeSet;

use manin_algebra::internal::{Arrange, Components, lcm};
use manin_algebra::{BigInt, Limit, MonomialOrder, Result};
use num_traits::{One, ToPrimitive, Zero};

use face::Face;

/// The operations on fractions that listing the faces may take, and that combining them may.
const OPERATIONS: usize = 2_000_000;
/// Far more than the error of a sum of floating-point weights.
const ROUNDING: f64 = 1e-9;

/// The work that is left.
struct Budget(usize);

impl Budget {
    fn spend(&mut self, operations: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(operations);
        (!self.is_spent()).then_some(())
    }

    fn is_spent(&self) -> bool {
        self.0 == 0
    }
}

/// What the search can say.
pub(crate) enum Verdict<T> {
    /// What the test gave for the first weights that passed it.
    Tame(T),
    /// No weights make the polynomial tame.
    Wild,
    /// No weights put all the monomials at the top, where that was asked for.
    Inhomogeneous,
    /// The search gave up.
    Unknown,
}

/// Tests the part of the polynomial in some variables, for their weights.
pub(crate) type Test<'a, T> = &'a mut dyn FnMut(&[usize], &[u32]) -> Result<Option<T>>;

pub(crate) fn total_degree(monomial: &[u32]) -> u64 {
    monomial.iter().map(|&exponent| u64::from(exponent)).sum()
}

/// Whether equal weights can work: a monomial of the highest degree is near each axis.
pub(crate) fn may_be_equal(monomials: &[&[u32]], variables: usize) -> bool {
    let degree = monomials.iter().map(|monomial| total_degree(monomial)).max().unwrap_or(0);
    let top: Vec<&[u32]> = monomials.iter().copied().filter(|monomial| total_degree(monomial) == degree).collect();
    degree == 1 || (0..variables).all(|variable| top.iter().any(|monomial| face::is_near_axis(monomial, variable)))
}

/// Looks for weights for a polynomial in which every variable occurs.
pub(crate) fn search<T>(
    monomials: &[&[u32]],
    variables: usize,
    is_homogeneous: bool,
    test: Test<T>,
) -> Result<Verdict<T>> {
    let all: Vec<usize> = (0..variables).collect();
    let lone = lone_linear_variable(monomials, variables);
    if let Some(variable) = lone.filter(|_| !is_homogeneous) {
        // The top part is linear, and has no critical point, once that variable outweighs every other term.
        let degree = monomials.iter().map(|monomial| total_degree(monomial)).max().unwrap_or(1);
        let mut weights = vec![1; variables];
        weights[variable] = checked_weight(&degree.into())?;
        return Ok(test(&all, &weights)?.map_or(Verdict::Wild, Verdict::Tame));
    }

    let mut listing = Budget(OPERATIONS);
    let candidates = if is_homogeneous { monomials.to_vec() } else { able_to_reach_top(monomials, variables) };
    let mut summands = Summand::split(&candidates, variables, is_homogeneous, &mut listing);
    if is_homogeneous && !listing.is_spent() {
        let has_constant = monomials.iter().any(|monomial| total_degree(monomial) == 0);
        if has_constant || summands.iter().any(|summand| summand.faces.is_empty()) {
            return Ok(Verdict::Inhomogeneous);
        }
        let is_bare = |variable: usize| !monomials.iter().any(|monomial| face::is_near_axis(monomial, variable));
        if lone.is_none() && (0..variables).any(is_bare) {
            return Ok(Verdict::Wild);
        }
    }

    let mut combining = Budget(OPERATIONS);
    while let Some(choices) = least_combination(&summands, &mut combining) {
        let mut weights = vec![0; variables];
        for (summand, choice) in summands.iter().zip(&choices) {
            for (&variable, weight) in summand.variables.iter().zip(&choice.weights) {
                weights[variable] = checked_weight(weight)?;
            }
        }
        if let Some(found) = test(&all, &weights)? {
            return Ok(Verdict::Tame(found));
        }
        // One summand at least is at fault: the last, if the others pass.
        let mut culprit = summands.len() - 1;
        for (index, Summand { variables, .. }) in summands[..culprit].iter().enumerate() {
            if test(variables, &variables.iter().map(|&variable| weights[variable]).collect::<Vec<_>>())?.is_none() {
                culprit = index;
                break;
            }
        }
        summands[culprit].faces.remove(choices[culprit].face);
    }
    let is_hopeless = |summand: &Summand| summand.is_complete && summand.faces.is_empty();
    Ok(if summands.iter().any(is_hopeless) { Verdict::Wild } else { Verdict::Unknown })
}

fn checked_weight(weight: &BigInt) -> Result<u32> {
    Limit::Degree.check(weight.to_u128().unwrap_or(u128::MAX), MonomialOrder::MAX_WEIGHT.into())?;
    Ok(weight.to_u32().unwrap_or(u32::MAX))
}

/// The last variable that occurs only as a term of its own.
fn lone_linear_variable(monomials: &[&[u32]], variables: usize) -> Option<usize> {
    (0..variables).rev().find(|&variable| monomials.iter().all(|m| m[variable] == 0 || total_degree(m) == 1))
}

/// Each wᵢ is at most 1/eᵢ, for the highest power eᵢ of its variable. A monomial m with Σ mᵢ/eᵢ < 1 is
/// therefore below the top for all weights, and puts no bound on them.
fn able_to_reach_top<'a>(monomials: &[&'a [u32]], variables: usize) -> Vec<&'a [u32]> {
    let highest: Vec<u32> =
        (0..variables).map(|variable| monomials.iter().map(|monomial| monomial[variable]).max().unwrap_or(1)).collect();
    let reach = |m: &[u32]| m.iter().zip(&highest).map(|(&e, &most)| f64::from(e) / f64::from(most)).sum::<f64>();
    monomials.iter().copied().filter(|monomial| reach(monomial) > 1.0 - ROUNDING).collect()
}

/// Variables that share no possible top monomial with the others.
struct Summand {
    variables: Vec<usize>,
    /// The faces that have not been refuted.
    faces: Vec<Face>,
    /// Whether all its faces were listed.
    is_complete: bool,
}

/// A face of a summand, with a point on it.
struct Choice {
    face: usize,
    weights: Vec<BigInt>,
}

impl Summand {
    fn split(monomials: &[&[u32]], count: usize, is_homogeneous: bool, budget: &mut Budget) -> Vec<Self> {
        let mut components = Components::new(count);
        for monomial in monomials {
            components.join((0..count as u32).filter(|&variable| monomial[variable as usize] > 0));
        }
        let roots: Vec<u32> = (0..count as u32).map(|variable| components.root(variable)).collect();
        let mut groups: Vec<Vec<usize>> = (0..count as u32)
            .filter(|&variable| roots[variable as usize] == variable)
            .map(|root| (0..count).filter(|&variable| roots[variable] == root).collect())
            .collect();
        // The small ones come first, so that a large one does not take their budget.
        groups.arrange_by_key(Vec::len);
        groups.into_iter().map(|variables| Self::new(monomials, variables, is_homogeneous, budget)).collect()
    }

    fn new(monomials: &[&[u32]], variables: Vec<usize>, is_homogeneous: bool, budget: &mut Budget) -> Self {
        let restricted =
            monomials.iter().map(|monomial| variables.iter().map(|&variable| monomial[variable]).collect());
        let own: Vec<Vec<u32>> = restricted.filter(|monomial: &Vec<u32>| total_degree(monomial) > 0).collect();
        let faces = if is_homogeneous {
            face::homogeneous(&own, variables.len(), budget).into_iter().collect()
        } else {
            face::near_every_axis(&own, variables.len(), budget)
        };
        Self { variables, faces, is_complete: !budget.is_spent() }
    }

    /// The lexicographically least weights for a degree.
    fn choose(&self, degree: &BigInt, budget: &mut Budget) -> Option<Choice> {
        let fitting = self.faces.iter().enumerate().filter(|(_, face)| (degree % face.step()).is_zero());
        let choices =
            fitting.filter_map(|(face, own)| Some(Choice { face, weights: own.least_weights(degree, budget)? }));
        choices.min_by(|a, b| a.weights.cmp(&b.weights))
    }
}

/// A choice for each summand, for the least degree that they all allow.
fn least_combination(summands: &[Summand], budget: &mut Budget) -> Option<Vec<Choice>> {
    // Such a degree is a multiple of a step of each summand.
    let mut steps = BTreeSet::from([BigInt::one()]);
    for summand in summands {
        let own: BTreeSet<BigInt> = summand.faces.iter().map(Face::step).collect();
        budget.spend(steps.len() * own.len())?;
        steps = steps.iter().flat_map(|step| own.iter().map(move |other| lcm(step, other))).collect();
    }
    let mut multiples: BTreeSet<(BigInt, BigInt)> = steps.into_iter().map(|step| (step.clone(), step)).collect();
    loop {
        let (degree, step) = multiples.pop_first()?;
        budget.spend(summands.len())?;
        if let Some(choices) = summands.iter().map(|summand| summand.choose(&degree, budget)).collect() {
            return Some(choices);
        }
        multiples.insert((degree + &step, step));
    }
}
