//! The search for weights that make a polynomial tame.
//!
//! In a tame top part each variable xᵢ has a monomial xᵢᵃ or xᵢᵃ·xⱼ, or the xᵢ-axis would be singular.
//! Choosing one for each variable gives linear equations in the αᵢ/d, which nearly always fix them.

use std::collections::BTreeSet;

use manin_algebra::internal::lcm;
use manin_algebra::{BigInt, MonomialOrder, Rational};
use manin_groebner::internal::divides;
use num_traits::{One, ToPrimitive, Zero};

/// The most systems of equations, and the most points in one system, that are tried.
const SYSTEMS: usize = 5_000;
const POINTS: usize = 200_000;
/// Where the equations leave freedom, so many of the least degrees are offered.
const DEGREES: usize = 8;

/// Rows (m, 1) for m·w = 1, in reduced echelon form, by pivot.
type System = Vec<Option<Vec<Rational>>>;

/// Weights that may make a polynomial with these monomials tame, by ascending degree.
pub(crate) fn candidates(monomials: &[&[u32]]) -> Vec<Vec<u32>> {
    let count = monomials.first().map_or(0, |monomial| monomial.len());
    let is_maximal = |m: &&[u32]| !monomials.iter().any(|other| other != m && divides(m, other));
    let total = |m: &[u32]| m.iter().map(|&e| u64::from(e)).sum::<u64>();
    let near_axis = |i: usize| {
        monomials.iter().copied().filter(move |m| m[i] > 0 && total(m) <= u64::from(m[i]) + 1).filter(is_maximal)
    };

    let mut found = BTreeSet::new();
    // A variable that occurs only as a term of its own makes any polynomial tame, if it is heavy enough.
    let degree = monomials.iter().map(|m| total(m)).max().unwrap_or(1).min(MonomialOrder::MAX_WEIGHT.into());
    for linear in (0..count).filter(|&i| near_axis(i).any(|m| total(m) == 1)) {
        found.insert((degree, (0..count).map(|i| if i == linear { degree as u32 } else { 1 }).collect()));
    }
    let mut systems: BTreeSet<System> = BTreeSet::from([vec![None; count]]);
    for variable in 0..count {
        let choices: Vec<&[u32]> = near_axis(variable).collect();
        let extended = systems
            .iter()
            .flat_map(|system| choices.iter().filter_map(move |monomial| with_equation(system, monomial)));
        systems = extended.take(SYSTEMS / count.div_ceil(8).pow(2) + 1).collect();
    }
    for system in &systems {
        solutions(system, monomials, &mut found);
    }
    found.into_iter().map(|(_, weights)| weights).collect()
}

/// The system with m·w = 1 added, or `None` if that contradicts it.
fn with_equation(system: &System, monomial: &[u32]) -> Option<System> {
    let subtract = |row: &mut Vec<Rational>, pivot: usize, other: &[Rational]| {
        let factor = row[pivot].clone();
        row.iter_mut()
            .zip(other)
            .filter(|(_, y)| !y.is_zero() && !factor.is_zero())
            .for_each(|(x, y)| *x -= &factor * y);
    };
    let mut row: Vec<Rational> = monomial.iter().chain(&[1]).map(|&e| Rational::from_integer(e.into())).collect();
    system
        .iter()
        .enumerate()
        .for_each(|(pivot, other)| other.iter().for_each(|other| subtract(&mut row, pivot, other)));
    let mut system = system.clone();
    if let Some(pivot) = row.iter().position(|x| !x.is_zero()) {
        let row: Vec<Rational> = row.iter().map(|x| x / &row[pivot]).collect();
        system.iter_mut().flatten().for_each(|other| subtract(other, pivot, &row));
        *system.get_mut(pivot)? = Some(row);
    }
    Some(system)
}

/// Adds the integer solutions (d, α) of least degree in which no monomial exceeds d.
fn solutions(system: &System, monomials: &[&[u32]], found: &mut BTreeSet<(u64, Vec<u32>)>) -> Option<()> {
    let count = system.len();
    let free: Vec<usize> = (0..count).filter(|&i| system[i].is_none()).collect();
    let fixed = system.iter().flatten().filter(|row| free.iter().all(|&j| row[j].is_zero()));
    let step = fixed.fold(BigInt::one(), |step, row| lcm(&step, row[count].denom())).to_u64()?;
    // Each row in integers: scale·αᵢ + Σ cⱼ·αⱼ = c·d.
    let integers = |row: &Vec<Rational>| {
        let scale = row.iter().fold(BigInt::one(), |scale, x| lcm(&scale, x.denom()));
        row.iter()
            .map(|x| Some(i128::from((x * &scale).to_integer().to_i64().filter(|x| x.unsigned_abs() >> 60 == 0)?)))
            .collect::<Option<Vec<i128>>>()
    };
    let rows = system.iter().enumerate().filter_map(|(i, row)| Some(integers(row.as_ref()?).map(|row| (i, row))));
    let rows = rows.collect::<Option<Vec<_>>>()?;
    let complete = |d: u64, weights: &mut Vec<u32>| {
        for (i, row) in &rows {
            let rest = row[count] * i128::from(d) - free.iter().map(|&j| row[j] * i128::from(weights[j])).sum::<i128>();
            let weight = Some(rest / row[*i]).filter(|&weight| weight > 0 && rest % row[*i] == 0)?;
            weights[*i] = u32::try_from(weight).unwrap_or(u32::MAX);
        }
        let degree = |monomial: &&[u32]| {
            monomial.iter().zip(&*weights).map(|(&e, &w)| u128::from(e) * u128::from(w)).sum::<u128>()
        };
        monomials.iter().all(|monomial| degree(monomial) <= d.into()).then(|| (d, weights.clone()))
    };
    let (mut budget, mut degrees) = (POINTS, BTreeSet::new());
    for d in (1..=if free.is_empty() { 1 } else { u64::MAX / step }).map(|multiple| multiple * step) {
        let mut weights = vec![1; count];
        loop {
            budget = budget.checked_sub(1).filter(|_| degrees.len() <= DEGREES)?;
            found.extend(complete(d, &mut weights).inspect(|_| _ = degrees.insert(d)));
            // The next values of the free weights, as on an odometer.
            let Some(turning) = free.iter().position(|&j| u64::from(weights[j]) + 1 < d) else { break };
            weights[free[turning]] += 1;
            free[..turning].iter().for_each(|&j| weights[j] = 1);
        }
    }
    Some(())
}
