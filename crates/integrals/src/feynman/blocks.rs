//! The identities at one prime and point, solved sector by sector from the smallest.
//!
//! An identity has its integrals in one sector, but for one on a *face*, which has an edge less. That is already
//! written in the *generators* of the smaller sectors: the integrals that their own identities leave. So each sector is
//! a small system in its own integrals and those generators. It may also yield a relation among the generators alone.

use std::collections::BTreeSet;
use std::ops::Range;

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Arrange, Echelon};
use manin_algebra::{Context, Draw, Result};
use rayon::prelude::*;

use super::identities::Identities;
use super::sectors::sector_of;
use crate::cone::Entry;
use crate::solve::Solved;

/// An integral in the generators, each by its column.
type NormalForm = Vec<(u32, u32)>;

/// The system of one sector.
#[derive(Debug)]
struct Block {
    columns: Range<u32>,
    rows: Vec<Vec<Entry>>,
    /// In its own columns from 0 on, and then one for each of `below`.
    solved: Solved,
    /// The generators that its faces reach.
    below: Vec<u32>,
    /// The places among those that a relation writes in the others.
    dependent: Vec<usize>,
}

/// All the sectors.
#[derive(Debug)]
pub(super) struct Blocks {
    /// By ascending column, so from the largest sector.
    blocks: Vec<Block>,
    /// That of each column that has one. Those of the greatest depth have none, nor do a few at the rim of the others.
    normal_forms: Vec<Option<NormalForm>>,
    /// The relations among the generators.
    relations: Vec<NormalForm>,
}

/// What a sector adds to those below it.
struct Step {
    block: Block,
    normal_forms: Vec<Option<NormalForm>>,
    relations: Vec<NormalForm>,
}

impl Blocks {
    /// There are none unless each sector [closes](Identities::closing). `values` are those of the coefficients.
    pub(super) fn solve(
        identities: &Identities,
        values: &[u32],
        draw: &mut Draw,
        context: &Context,
    ) -> Result<Option<Self>> {
        let mut normal_forms = vec![None; identities.columns.len()];
        let (mut blocks, mut relations) = (Vec::new(), Vec::new());
        let size = |columns: &Range<u32>| sector_of(&identities.columns[columns.start as usize].powers).count_ones();
        for alike in identities.by_sector().chunk_by(|a, b| size(a) == size(b)).rev() {
            let tasks: Vec<_> = alike.iter().rev().map(|columns| (columns.clone(), draw.fork())).collect();
            let step = |(columns, mut draw)| Step::new(identities, columns, &normal_forms, values, &mut draw, context);
            let Some(steps) = tasks.into_par_iter().map(step).collect::<Result<Option<Vec<Step>>>>()? else {
                return Ok(None);
            };
            for step in steps {
                step.block
                    .columns
                    .clone()
                    .zip(step.normal_forms)
                    .for_each(|(column, own)| normal_forms[column as usize] = own);
                relations.extend(step.relations);
                blocks.push(step.block);
            }
        }
        blocks.reverse();
        Ok(Some(Self { blocks, normal_forms, relations }))
    }

    /// The columns of the generators, ascending.
    pub(super) fn generators(&self) -> Vec<u32> {
        let mut all: Vec<u32> =
            self.normal_forms.iter().flatten().chain(&self.relations).flatten().map(|(column, _)| *column).collect();
        all.arrange();
        all.dedup();
        all
    }

    /// The generators that are left by their relations, and by the equality of some pairs of columns. The simplest is
    /// first.
    pub(super) fn masters(&self, equal: &[[u32; 2]], draw: &Draw) -> Vec<u32> {
        let (field, generators) = (draw.field(), self.generators());
        let dense = |form: &NormalForm| {
            let mut row = vec![0; generators.len()];
            form.iter().for_each(|&(column, value)| row[generators.partition_point(|&own| own < column)] = value);
            row
        };
        let difference = |pair: &[u32; 2]| {
            let [first, second] =
                pair.map(|column| dense(self.normal_forms[column as usize].as_ref().unwrap_or(&Vec::new())));
            first.into_iter().zip(second).map(move |(a, b)| field.sub(a, b))
        };
        if generators.is_empty() {
            return Vec::new();
        }
        let mut echelon = Echelon::new(field, generators.len());
        echelon.push(
            &mut self.relations.iter().flat_map(dense).chain(equal.iter().flat_map(difference)).collect::<Vec<_>>(),
        );
        echelon.free_columns().into_iter().rev().map(|place| generators[place]).collect()
    }

    /// The identities that write some columns in the generators, and that give the relations among those.
    pub(super) fn needed(&self, targets: impl Iterator<Item = u32>, draw: &mut Draw) -> Vec<Vec<Entry>> {
        let mut is_wanted = vec![false; self.normal_forms.len()];
        targets.for_each(|column| is_wanted[column as usize] = true);
        let mut needed = Vec::new();
        for block in &self.blocks {
            for row in block.needed(|column| is_wanted[column as usize], &block.dependent, draw) {
                row.iter()
                    .filter(|face| face.column >= block.columns.end)
                    .for_each(|face| is_wanted[face.column as usize] = true);
                needed.push(row.clone());
            }
        }
        needed
    }

    /// The same for columns of one sector, on its cut: where the smaller sectors count as 0.
    pub(super) fn needed_on_cut(&self, targets: &[u32], draw: &mut Draw) -> Vec<Vec<Entry>> {
        let block = self.blocks.iter().filter(|block| targets.first().is_some_and(|own| block.columns.contains(own)));
        let on_cut = |block: &Block| -> Vec<Vec<Entry>> {
            let rows = block.needed(|column| targets.contains(&column), &[], draw).into_iter();
            rows.map(|row| row.iter().copied().filter(|entry| entry.column < block.columns.end).collect()).collect()
        };
        block.flat_map(on_cut).collect()
    }
}

impl Block {
    /// The rows that reduce some of its columns, and the generators at some places.
    fn needed(&self, is_wanted: impl Fn(u32) -> bool, places: &[usize], draw: &mut Draw) -> Vec<&Vec<Entry>> {
        let wanted =
            self.columns.clone().map(is_wanted).chain((0..self.below.len()).map(|place| places.contains(&place)));
        let mixture = wanted.map(|is_wanted| if is_wanted { draw.element() } else { 0 }).collect();
        self.solved.needed_for(mixture).into_iter().map(|row| &self.rows[row]).collect()
    }
}

impl Step {
    fn new(
        identities: &Identities,
        columns: Range<u32>,
        known: &[Option<NormalForm>],
        values: &[u32],
        draw: &mut Draw,
        context: &Context,
    ) -> Result<Option<Self>> {
        let (field, width) = (draw.field(), columns.len() as u32);
        let mut rows = identities.rows(sector_of(&identities.columns[columns.start as usize].powers), context)?;
        let is_face = |entry: &&Entry| entry.column >= columns.end;
        rows.retain(|row| row.iter().filter(is_face).all(|face| known[face.column as usize].is_some()));
        let reached =
            rows.iter().flatten().filter(is_face).flat_map(|face| known[face.column as usize].iter().flatten());
        let below: Vec<u32> = reached.map(|(generator, _)| *generator).collect::<BTreeSet<_>>().into_iter().collect();
        let mut values = values.to_vec();
        let mut in_generators = |row: &Vec<Entry>| {
            let mut own = Vec::with_capacity(row.len());
            for &entry in row {
                if entry.column < columns.end {
                    own.push(Entry { column: entry.column - columns.start, ..entry });
                    continue;
                }
                // The coefficient of a face is a whole number.
                for &(generator, value) in known[entry.column as usize].iter().flatten() {
                    let column = width + below.partition_point(|&other| other < generator) as u32;
                    own.push(Entry { column, coefficient: values.len() as u32, ..entry });
                    values.push(value);
                }
            }
            own
        };
        let system = (columns.len() + below.len(), rows.iter().map(&mut in_generators).collect());
        let solved = Solved::new(system, values, usize::MAX, draw, context)?.ok_or(Unlucky)?;

        let global = |own: u32| own.checked_sub(width).map_or(columns.start + own, |place| below[place as usize]);
        let column = |own: u32| &identities.columns[global(own) as usize];
        let mut standard = solved.standard();
        standard.retain(|&own| column(own).level < identities.depth());
        let coordinates = solved.coordinates(&standard);
        let normal_form = |own: u32| -> Option<NormalForm> {
            let all = standard.iter().enumerate().map(|(place, &generator)| (generator, coordinates(own, place)));
            let term = |(generator, value)| column(generator).is_plain().then(|| (global(generator), value));
            (column(own).level < identities.depth())
                .then(|| all.filter(|(_, value)| *value != 0).map(term).collect())?
        };
        let normal_forms: Vec<_> = (0..width).map(normal_form).collect();
        let generators: Vec<u32> = standard.iter().map(|&own| global(own)).collect();
        if identities
            .closing(columns.clone(), &generators)
            .any(|own| normal_forms[(own - columns.start) as usize].is_none())
        {
            return Ok(None);
        }
        let dependent: Vec<usize> =
            (0..below.len()).filter(|&place| !standard.contains(&(width + place as u32))).collect();
        let relation =
            |&place: &usize| Some([normal_form(width + place as u32)?, vec![(below[place], field.neg(1))]].concat());
        let relations = dependent.iter().filter_map(relation).collect();
        Ok(Some(Self { block: Block { columns, rows, solved, below, dependent }, normal_forms, relations }))
    }
}
