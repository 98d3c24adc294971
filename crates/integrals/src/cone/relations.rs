//! Combinations of forms, as sparse rows that serve every prime and point.

use manin_algebra::{Context, Result};
use rayon::prelude::*;

use super::levels::{ABSENT, Place};
use super::{Cone, Levels};
use crate::integrand::Point;

/// A whole multiple of one of the integrand's coefficients, or of its derivative, times a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) column: u32,
    /// The place of the coefficient. The derivatives come after all the coefficients.
    pub(crate) coefficient: u32,
    pub(crate) multiple: i64,
}

/// The relations of all the points below the depth, each by ascending column.
pub(crate) struct Relations(pub(crate) Vec<Vec<Entry>>);

/// A term of all the relations of a point: it is multiplied by ℓ(`weight`).
struct Slot {
    column: u32,
    coefficient: u32,
    weight: Vec<i64>,
}

impl Relations {
    pub(crate) fn new(cone: &Cone, levels: &Levels, context: &Context) -> Result<Self> {
        let integrand = &cone.integrand;
        let size = integrand.variables + 1;
        let unit = |index: usize| (0..size).map(|i| i64::from(i == index)).collect::<Vec<_>>();
        let sources: Vec<usize> = (0..levels.points.len()).filter(|&point| !levels.above[point].is_empty()).collect();
        // An entry takes 16 bytes, and its value at a point 8 more.
        context.limits().check_residues(&[sources.len(), size, integrand.support.len().min(levels.columns), 6])?;
        let of_point = |&source: &usize| {
            context.check()?;
            let point = &levels.points[source];
            let mut slots = slots(cone, &levels.above[source], -i64::from(point[size - 1]));
            Ok(match cone.place(point) {
                // Only the derivative by that variable is the differential of a form with no pole there.
                Place::Wall(variable) => rows(&slots, vec![unit(variable)]),
                _ => {
                    slots.push(Slot { column: source as u32, coefficient: 0, weight: widened(point, 1) });
                    rows(&slots, (0..size).map(unit).collect())
                }
            })
        };
        let by_point: Vec<_> = sources.par_iter().with_min_len(64).map(of_point).collect::<Result<_>>()?;
        let mut all: Vec<Vec<Entry>> = by_point.into_iter().flatten().collect();

        // Where xᵛ outweighs the other terms, log(F/xᵛ) has one value, and so its derivatives have no periods.
        if let Some(vertex) = integrand.vertex() {
            let vanishing = |i: usize| [&unit(i)[..size - 1], &[-i64::from(vertex.point[i])]].concat();
            all.extend(rows(&slots(cone, &levels.first_level, 1), (0..size - 1).map(vanishing).collect()));
        }
        Ok(Self(all))
    }

    /// The integrand, but for its divisor.
    pub(crate) fn integrand(cone: &Cone, levels: &Levels) -> Vec<Entry> {
        let terms = cone.integrand.forms.iter().zip(&levels.forms);
        merged(terms.map(|(term, &column)| Entry { column, coefficient: term.coefficient, multiple: 1 }).collect())
    }

    /// ∂[P] = −q·Σ cₐ′·[P + â], for a form below the depth.
    pub(crate) fn derivative(cone: &Cone, levels: &Levels, column: usize) -> Vec<Entry> {
        let offset = cone.integrand.coefficients.len() as u32;
        let multiple = -i64::from(levels.level(column));
        let terms = cone.integrand.support.iter().zip(&levels.above[column]);
        merged(
            terms.map(|(term, &column)| Entry { column, coefficient: offset + term.coefficient, multiple }).collect(),
        )
    }
}

fn widened(point: &Point, factor: i64) -> Vec<i64> {
    point.iter().map(|&entry| factor * i64::from(entry)).collect()
}

/// The terms `factor`·cₐ·[P + â], by ascending column. Under symmetries several have one column and coefficient.
fn slots(cone: &Cone, neighbours: &[u32], factor: i64) -> Vec<Slot> {
    let mut terms: Vec<_> =
        neighbours.iter().zip(&cone.integrand.support).filter(|(column, _)| **column != ABSENT).collect();
    terms.sort_unstable_by_key(|(column, term)| (**column, term.coefficient));
    let mut slots: Vec<Slot> = Vec::with_capacity(terms.len() + 1);
    for (&column, term) in terms {
        match slots.last_mut().filter(|last| (last.column, last.coefficient) == (column, term.coefficient)) {
            Some(last) => last.weight.iter_mut().zip(&term.point).for_each(|(sum, &e)| *sum += factor * i64::from(e)),
            None => slots.push(Slot { column, coefficient: term.coefficient, weight: widened(&term.point, factor) }),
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
fn rows(slots: &[Slot], functions: Vec<Vec<i64>>) -> Vec<Vec<Entry>> {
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
fn merged(mut entries: Vec<Entry>) -> Vec<Entry> {
    entries.sort_unstable_by_key(|entry| (entry.column, entry.coefficient));
    let alike = entries.chunk_by(|a, b| (a.column, a.coefficient) == (b.column, b.coefficient));
    alike.map(|alike| Entry { multiple: alike.iter().map(|entry| entry.multiple).sum(), ..alike[0] }).collect()
}
