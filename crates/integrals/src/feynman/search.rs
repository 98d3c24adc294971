//! The search for the masters, at one prime and point.
//!
//! Every identity is true, so whatever reach closes gives true equations. One that is too small may leave masters that
//! depend on the others.

use std::ops::Range;
use std::sync::Arc;

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::ModPoly;
use manin_algebra::{self as algebra, Context, Draw, Polynomial, Rational};

use super::blocks::Blocks;
use super::identities::{Identities, Reach, dots, equality};
use super::sectors::Sectors;
use super::separation::separating;
use crate::Result;
use crate::cone::Entry;
use crate::depth::until_lucky;
use crate::integrand::Point;
use crate::reduction::{on_slice, with_derivatives};
use crate::solve::{Solved, Trace};

/// The identities of the dimension d + 2 are needed to reduce the derivatives, and they reach d + 4.
const DEPTH: u32 = 2;

/// A family, with the integrals that are to be reduced. Its parameters are the invariants and then d.
#[derive(Debug)]
pub(super) struct Question {
    pub(super) sectors: Arc<Sectors>,
    pub(super) values: Vec<Option<Rational>>,
    /// The invariants that have no value.
    pub(super) directions: Vec<usize>,
    pub(super) integrals: Vec<Point>,
    /// The coefficients, and their derivatives in each direction.
    table: Vec<Polynomial>,
    pub(super) context: Context,
}

impl Question {
    pub(super) fn new(
        sectors: Sectors,
        values: &[Option<Rational>],
        integrals: &[Vec<i32>],
        context: &Context,
    ) -> Self {
        let directions: Vec<usize> = (0..values.len()).filter(|&invariant| values[invariant].is_none()).collect();
        let table = with_derivatives(&sectors.coefficients, &directions);
        let integrals = integrals.iter().map(|powers| Point::from_slice(powers)).collect();
        Self {
            sectors: Arc::new(sectors),
            values: [values, &[None]].concat(),
            directions,
            integrals,
            table,
            context: context.clone(),
        }
    }

    /// The place of d.
    pub(super) fn dimension(&self) -> usize {
        self.values.len() - 1
    }

    /// The table as polynomials in one parameter, where the other free ones are at `point`, and any `unit` is 1.
    pub(super) fn slice(
        &self,
        along: usize,
        unit: Option<usize>,
        draw: &Draw,
        point: &[u32],
    ) -> algebra::Result<Vec<ModPoly>> {
        on_slice(&self.table, along, &self.values_with(unit), draw, point)
    }

    pub(super) fn values_with(&self, unit: Option<usize>) -> Vec<Option<Rational>> {
        let mut values = self.values.clone();
        unit.into_iter().for_each(|unit| values[unit] = Some(Rational::from_integer(1.into())));
        values
    }

    /// The same in d, at a random point.
    pub(super) fn random_slice(&self, draw: &mut Draw) -> algebra::Result<Vec<ModPoly>> {
        let point = draw.point(self.values.len());
        self.slice(self.dimension(), None, draw, &point)
    }
}

/// The identities within a reach that closes, solved at one prime and point.
#[derive(Debug)]
pub(super) struct Learnt {
    pub(super) reach: Reach,
    pub(super) identities: Identities,
    pub(super) blocks: Blocks,
    /// The pairs of columns that symmetries make equal.
    pub(super) equal: Vec<[u32; 2]>,
    /// The simplest first.
    pub(super) masters: Vec<Point>,
    /// The prime, and the table at the point.
    pub(super) draw: Draw,
    values: Vec<u32>,
}

impl Learnt {
    /// Adds dots until each sector closes.
    fn closing(question: &Question, mut reach: Reach, integrals: &[Point], draw: &mut Draw) -> Result<Self> {
        let context = &question.context;
        let d = draw.element();
        let values: Vec<u32> = question.random_slice(draw)?.iter().map(|own| own.value(d)).collect();
        loop {
            context.stage("identities");
            let identities = Identities::new(&question.sectors, reach, integrals, context)?;
            context.stage("elimination");
            if let Some(blocks) = Blocks::solve(&identities, &values, draw, context)? {
                let equal = identities.relabellings(&blocks.generators());
                let powers = |column: u32| identities.columns[column as usize].powers.clone();
                let masters = blocks.masters(&equal, draw).into_iter().map(powers).collect();
                return Ok(Self { reach, identities, blocks, equal, masters, draw: draw.fork(), values });
            }
            reach.dots += 1;
        }
    }

    /// The rows of the derivatives of the masters, in the directions at some places.
    pub(super) fn derivatives(&self, question: &Question, places: Range<usize>) -> algebra::Result<Vec<Vec<Entry>>> {
        let offsets = places.map(|place| ((1 + place) * question.sectors.coefficients.len()) as u32);
        offsets.flat_map(|offset| self.masters.iter().map(move |own| self.identities.derivative(own, offset))).collect()
    }

    /// The identities that write some targets in the masters.
    pub(super) fn trace(&self, targets: Vec<Vec<Entry>>, context: &Context) -> algebra::Result<Trace> {
        let basis: Vec<u32> = self.masters.iter().filter_map(|powers| self.identities.column(powers, 0)).collect();
        let wanted = targets
            .iter()
            .flatten()
            .map(|entry| entry.column)
            .chain(self.equal.iter().flatten().chain(&basis).copied());
        let mut rows = self.blocks.needed(wanted, &mut self.draw.clone());
        rows.extend(self.equal.iter().copied().map(equality));
        self.trace_in(rows, &basis, targets, context)?.ok_or(Unlucky)
    }

    /// The same for some rows and a basis of columns, unless the targets reach another column.
    pub(super) fn trace_in(
        &self,
        mut rows: Vec<Vec<Entry>>,
        basis: &[u32],
        mut targets: Vec<Vec<Entry>>,
        context: &Context,
    ) -> algebra::Result<Option<Trace>> {
        // The basis comes last, and the columns that do not occur are left out.
        let mut others: Vec<u32> = rows.iter().chain(&targets).flatten().map(|entry| entry.column).collect();
        others.sort_unstable();
        others.dedup();
        others.retain(|column| !basis.contains(column));
        let mut numbers = vec![0; self.identities.columns.len()];
        others.iter().chain(basis).zip(0..).for_each(|(&column, number)| numbers[column as usize] = number);
        for row in rows.iter_mut().chain(&mut targets) {
            row.iter_mut().for_each(|entry| entry.column = numbers[entry.column as usize]);
            row.sort_by_key(|entry| entry.column);
        }
        let (first, width, mut draw) = (others.len() as u32, others.len() + basis.len(), self.draw.clone());
        let solved = Solved::new((width, rows), self.values.clone(), usize::MAX, &mut draw, context)?.ok_or(Unlucky)?;
        let is_basis = solved.standard().iter().filter(|&&column| column >= first).count() == basis.len()
            && solved.reached_by(&targets).iter().all(|&column| column >= first);
        is_basis.then(|| solved.trace((first..width as u32).collect(), targets, &mut draw, context)).transpose()
    }
}

pub(super) fn learn(question: &Question) -> Result<Learnt> {
    let mut draws = question.context.draws();
    until_lucky(|| search(question, &mut draws.next().ok_or(Unlucky)?))
}

fn search(question: &Question, draw: &mut Draw) -> Result<Learnt> {
    // The masters are chosen first, so that they do not depend on what is asked.

    let mut learnt = Learnt::closing(question, Reach { dots: 0, depth: DEPTH }, &[], draw)?;
    learnt.masters = separating(question, &learnt, draw)?;
    // Each power in a numerator is taken away by going up one dimension.
    let numerator = |powers: &Point| powers.iter().map(|&power| power.min(0).unsigned_abs()).sum::<u32>();
    let reach = Reach {
        dots: question.integrals.iter().map(|powers| dots(powers)).fold(learnt.reach.dots, u32::max),
        depth: question.integrals.iter().map(|powers| numerator(powers) + 1).fold(learnt.reach.depth, u32::max),
    };
    if reach == learnt.reach && question.integrals.iter().all(|powers| numerator(powers) == 0) {
        return Ok(learnt);
    }
    let masters = learnt.masters.clone();
    drop(learnt);
    let further = Learnt::closing(question, reach, &question.integrals, draw)?;
    // More identities may show that the masters depend on each other.
    Ok(if further.masters.len() == masters.len() { Learnt { masters, ..further } } else { further })
}
