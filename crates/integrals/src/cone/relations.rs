//! Combinations of forms, as sparse rows that serve every prime and point.

use manin_algebra::{Context, Result};
use rayon::prelude::*;

use super::levels::{ABSENT, Place};
use super::{Cone, Levels};
use crate::integrand::{Integrand, Level, Term};

/// A whole multiple of one of the integrand's coefficients, or of its derivative, times a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) column: u32,
    /// The place of the coefficient. Their derivatives come after all of them, direction by direction.
    pub(crate) coefficient: u32,
    pub(crate) multiple: i64,
}

/// The relations of all the points below the depth, each by ascending column.
pub(crate) struct Relations(pub(crate) Vec<Vec<Entry>>);

/// A term of all the relations of a point: it is multiplied by ℓ(`weight`).
pub(crate) struct Slot {
    pub(crate) column: u32,
    pub(crate) coefficient: u32,
    pub(crate) weight: Vec<i64>,
}

impl Relations {
    pub(crate) fn new(cone: &Cone, levels: &Levels, context: &Context) -> Result<Self> {
        let integrand = &cone.integrand;
        let size = integrand.size();
        let unit = |index: usize| (0..size).map(|i| i64::from(i == index)).collect::<Vec<_>>();
        let sources: Vec<usize> = (0..levels.points.len()).filter(|&point| !levels.above[point].is_empty()).collect();
        // An entry takes 16 bytes, and its value at a point 8 more.
        context.limits().check_residues(&[sources.len(), size, integrand.support.len().min(levels.columns), 6])?;
        let of_point = |&source: &usize| {
            context.check()?;
            let point = &levels.points[source];
            let mut slots = slots(cone, &levels.above[source], point);
            Ok(match cone.place(point) {
                // Only the derivative by that variable is the differential of a form with no pole there.
                Place::Wall(variable) => rows(&slots, vec![unit(variable)]),
                _ => {
                    slots.extend(own_slots(integrand, source as u32, point));
                    rows(&slots, (0..size).map(unit).collect())
                }
            })
        };
        let by_point: Vec<_> = sources.par_iter().with_min_len(64).map(of_point).collect::<Result<_>>()?;
        let mut all: Vec<Vec<Entry>> = by_point.into_iter().flatten().collect();

        // Where xᵛ outweighs the other terms, log(F/xᵛ) has one value, and so its derivatives have no periods.
        if let Some(vertex) = integrand.vertex() {
            let vanishing = |i: usize| [&unit(i)[..size - 1], &[-i64::from(vertex.point[i])]].concat();
            all.extend(rows(
                &slots(cone, &levels.first_level, &vec![-1; size]),
                (0..size - 1).map(vanishing).collect(),
            ));
        }
        Ok(Self(all))
    }

    /// The integrands, but for their divisor.
    pub(crate) fn integrands(cone: &Cone, levels: &Levels) -> Vec<Vec<Entry>> {
        let terms = cone.integrand.forms.iter().zip(&levels.forms);
        let mut entries = terms.map(|(term, &column)| Entry { column, coefficient: term.coefficient, multiple: 1 });
        cone.integrand.lengths.iter().map(|&length| merged(entries.by_ref().take(length).collect())).collect()
    }

    /// ∂[P] = −q·Σ cₐ′·[P + â], for a form below the depth and the direction at a place among those of the reduction.
    pub(crate) fn derivative(cone: &Cone, levels: &Levels, column: usize, direction: usize) -> Vec<Entry> {
        let (integrand, point) = (&cone.integrand, &levels.points[column]);
        let offset = ((1 + direction) * integrand.coefficients.len()) as u32;
        let entry = |(term, &column): (&Term, &u32)| Entry {
            column,
            coefficient: offset + term.coefficient,
            multiple: multiple(integrand, term, point),
        };
        merged(integrand.support.iter().zip(&levels.above[column]).map(entry).collect())
    }
}

/// What a derivative of the form of a point brings down in front of a term.
fn multiple(integrand: &Integrand, term: &Term, point: &[i32]) -> i64 {
    let factor = integrand.factor_of(term);
    match integrand.levels[factor] {
        Level::Pole => -i64::from(point[integrand.variables + factor]),
        Level::Power => -1,
        Level::Exponential => 1,
    }
}

/// The term ℓ(P + β)·[P]. For the level of an exponential, the relation is only that raising it changes nothing.
fn own_slots(integrand: &Integrand, column: u32, point: &[i32]) -> Vec<Slot> {
    let mut weight: Vec<i64> = point.iter().map(|&entry| entry.into()).collect();
    if integrand.levels.last() == Some(&Level::Exponential) {
        weight[point.len() - 1] = -1;
    }
    let mut slots = vec![Slot { column, coefficient: 0, weight }];
    for (coordinate, coefficient) in integrand.twists.iter().enumerate().filter_map(|(at, twist)| Some((at, (*twist)?)))
    {
        let place = slots.iter().position(|slot| slot.coefficient == coefficient).unwrap_or_else(|| {
            slots.push(Slot { column, coefficient, weight: vec![0; point.len()] });
            slots.len() - 1
        });
        slots[place].weight[coordinate] += 1;
    }
    slots
}

/// The terms in cₐ·[P + â], by ascending column. Under symmetries several have one column and coefficient.
fn slots(cone: &Cone, neighbours: &[u32], point: &[i32]) -> Vec<Slot> {
    let integrand = &cone.integrand;
    let mut terms: Vec<_> =
        neighbours.iter().zip(&integrand.support).filter(|(column, _)| **column != ABSENT).collect();
    terms.sort_unstable_by_key(|(column, term)| (**column, term.coefficient));
    let mut slots: Vec<Slot> = Vec::with_capacity(terms.len() + 1);
    for (&column, term) in terms {
        if slots.last().is_none_or(|last| (last.column, last.coefficient) != (column, term.coefficient)) {
            slots.push(Slot { column, coefficient: term.coefficient, weight: vec![0; point.len()] });
        }
        let is_in_g = integrand.levels[integrand.factor_of(term)] == Level::Exponential
            && integrand.support.last().is_some_and(|itself| !std::ptr::eq(itself, term));
        let (factor, last) = (multiple(integrand, term, point), slots.len() - 1);
        for (sum, &entry) in slots[last].weight.iter_mut().zip(&term.point[..point.len() - usize::from(is_in_g)]) {
            *sum += factor * i64::from(entry);
        }
    }
    slots
}

/// ℓ(weight), unless it overflows.
fn apply(function: &[i64], weight: &[i64]) -> Option<i64> {
    function.iter().zip(weight).try_fold(0i64, |sum, (a, b)| sum.checked_add(a.checked_mul(*b)?))
}

/// The relations of some functions ℓ. Those are recombined so that the relations lead with distinct forms, unless
/// that takes large numbers. The given functions are small enough to have their values.
pub(crate) fn rows(slots: &[Slot], functions: Vec<Vec<i64>>) -> Vec<Vec<Entry>> {
    let evaluate = |functions: &[Vec<i64>]| -> Option<Vec<Vec<Entry>>> {
        let row = |function: &Vec<i64>| {
            let mut row = Vec::with_capacity(slots.len());
            for &Slot { column, coefficient, ref weight } in slots {
                let multiple = apply(function, weight)?;
                row.extend((multiple != 0).then_some(Entry { column, coefficient, multiple }));
            }
            Some(row)
        };
        functions.iter().map(row).filter(|row| row.as_ref().is_none_or(|row| !row.is_empty())).collect()
    };
    staggered(slots, functions.clone())
        .and_then(|functions| evaluate(&functions))
        .or_else(|| evaluate(&functions))
        .unwrap_or_default()
}

/// Gauss-Jordan elimination: each function is the only one that does not vanish on some early slot.
fn staggered(slots: &[Slot], mut functions: Vec<Vec<i64>>) -> Option<Vec<Vec<i64>>> {
    let mut rank = 0;
    for Slot { weight, .. } in slots {
        let Some(pivot) = (rank..functions.len()).find(|&index| apply(&functions[index], weight) != Some(0)) else {
            continue;
        };
        functions.swap(rank, pivot);
        let own = functions[rank].clone();
        let lead = apply(&own, weight)?;
        for (_, other) in functions.iter_mut().enumerate().filter(|(index, _)| *index != rank) {
            let value = apply(other, weight)?;
            cancel(other, lead, value, &own)?;
        }
        rank += 1;
    }
    Some(functions)
}

/// `other` ← the primitive vector along x·`other` − y·`own`.
fn cancel(other: &mut [i64], x: i64, y: i64, own: &[i64]) -> Option<()> {
    if y != 0 {
        let mut content = 0;
        for (entry, own) in other.iter_mut().zip(own) {
            *entry = x.checked_mul(*entry)?.checked_sub(y.checked_mul(*own)?).filter(|&entry| entry != i64::MIN)?;
            content = if content == 1 { 1 } else { num_integer::gcd(content, *entry) };
        }
        if content > 1 {
            other.iter_mut().for_each(|entry| *entry /= content);
        }
    }
    Some(())
}

/// Entries by ascending column, with equal ones added.
pub(crate) fn merged(mut entries: Vec<Entry>) -> Vec<Entry> {
    entries.sort_unstable_by_key(|entry| (entry.column, entry.coefficient));
    let alike = entries.chunk_by(|a, b| (a.column, a.coefficient) == (b.column, b.coefficient));
    alike.map(|alike| Entry { multiple: alike.iter().map(|entry| entry.multiple).sum(), ..alike[0] }).collect()
}
