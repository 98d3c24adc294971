//! Masters whose denominators keep the dimension apart from the kinematics.
//!
//! A factor of a denominator that holds both d and an invariant is no singularity of the integrals: it is where the
//! masters of a sector become dependent. Exchanging a master for an integral multiplies their determinant by that
//! integral's coordinate. So an exchange helps if that coordinate has more such factors below than above. Smirnov and
//! Smirnov, and Usovitsch, improve a basis in this way.
//!
//! The coordinates are taken as functions of d at two random values of the invariants. A factor in d alone is in both.

use manin_algebra::internal::ModPoly;
use manin_algebra::{Draw, Result};

use super::identities::{dots, equality};
use super::search::{Learnt, Question};
use super::sectors::sector_of;
use crate::integrand::Point;

/// The coordinates of some integrals in the masters of their sector, at one value of the invariants.
#[derive(Clone)]
struct Block {
    rows: Vec<Vec<ModPoly>>,
    denominator: ModPoly,
}

impl Block {
    /// Makes the integral of a row the master of a column. The row then holds the old master.
    fn exchange(&mut self, row: usize, column: usize) {
        let own = self.rows[row].clone();
        let (pivot, below) = (&own[column], self.denominator.clone());
        for (index, other) in self.rows.iter_mut().enumerate() {
            let factor = other[column].clone();
            for (place, entry) in other.iter_mut().enumerate() {
                *entry = match (index == row, place == column) {
                    (true, true) => &below * &below,
                    (true, false) => &ModPoly::zero(below.field()) - &(&own[place] * &below),
                    (false, true) => &factor * &below,
                    (false, false) => &(&*entry * pivot) - &(&factor * &own[place]),
                };
            }
        }
        self.denominator = &below * pivot;
        let common = self.rows.iter().flatten().fold(self.denominator.clone(), |common, entry| common.gcd(entry));
        for part in self.rows.iter_mut().flatten().chain([&mut self.denominator]) {
            *part = part.divide(&common);
        }
    }
}

/// The degree in d of those factors of a polynomial that move with the invariants.
fn mixed_degree([first, second]: [&ModPoly; 2]) -> usize {
    first.degree() - first.gcd(second).degree()
}

/// The masters, with those exchanges that help.
pub(super) fn separating(question: &Question, learnt: &Learnt, draw: &mut Draw) -> Result<Vec<Point>> {
    question.context.stage("choice of masters");
    let mut masters = learnt.masters.clone();
    for own in masters.chunk_by_mut(|a, b| sector_of(a) == sector_of(b)) {
        // A sector that has one master keeps it, as it has no dot.
        if own.len() > 1 && !question.directions.is_empty() {
            separate(question, learnt, own, draw)?;
        }
    }
    Ok(masters)
}

/// Makes them in one sector, on its cut.
fn separate(question: &Question, learnt: &Learnt, masters: &mut [Point], draw: &mut Draw) -> Result<()> {
    let Learnt { identities, blocks, .. } = learnt;
    let (sector, most_dots) = (sector_of(&masters[0]), masters.iter().map(|own| dots(own)).max().unwrap_or(0) + 1);
    let is_near = |(_, powers): &(u32, &Point)| sector_of(powers) == sector && dots(powers) <= most_dots;
    let (columns, mut candidates): (Vec<u32>, Vec<Point>) =
        identities.plain().filter(is_near).map(|(column, powers)| (column, powers.clone())).unzip();
    candidates.retain(|powers| !masters.contains(powers));
    let mut rows = blocks.needed_on_cut(&columns, draw);
    rows.extend(identities.relabellings(&columns).into_iter().filter(|pair| columns.contains(&pair[0])).map(equality));
    let basis: Vec<u32> = masters.iter().filter_map(|powers| identities.column(powers, 0)).collect();
    let targets = candidates.iter().map(|powers| identities.integral(powers)).collect();
    // The masters are no basis of the cut if a larger sector has a relation among them.
    let trace = learnt.trace_in(rows, &basis, targets, &question.context)?;
    let Some(trace) = trace.filter(|_| !candidates.is_empty()) else { return Ok(()) };
    let mut block = || {
        let slice = question.random_slice(draw)?;
        let own = trace.fractions(&slice, &[(candidates.len(), &slice[0])], draw, &question.context)?.remove(0);
        let rows = own.numerators.chunks(masters.len()).map(<[ModPoly]>::to_vec).collect();
        Result::Ok(Block { rows, denominator: own.denominator })
    };
    let mut blocks = [block()?, block()?];
    while let Some((row, column)) = best_exchange(&blocks) {
        blocks.iter_mut().for_each(|block| block.exchange(row, column));
        std::mem::swap(&mut candidates[row], &mut masters[column]);
    }
    Ok(())
}

/// The row and the column that lower the mixed degree of the determinant most, if any lowers it. Of equals it takes the
/// simplest integral for the last master.
fn best_exchange(blocks: &[Block; 2]) -> Option<(usize, usize)> {
    let below = mixed_degree(blocks.each_ref().map(|block| &block.denominator));
    let rows = blocks[0].rows.iter().enumerate().filter(|_| below > 0);
    let places = rows.flat_map(|(row, entries)| (0..entries.len()).rev().map(move |column| (row, column)));
    let entry = |(row, column): (usize, usize)| blocks.each_ref().map(|block| &block.rows[row][column]);
    let above = places.filter(|&place| !entry(place)[0].is_zero()).map(|place| (mixed_degree(entry(place)), place));
    above.min_by_key(|(degree, _)| *degree).filter(|(degree, _)| *degree < below).map(|(_, place)| place)
}
