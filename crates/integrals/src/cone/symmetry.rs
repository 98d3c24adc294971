//! The monomial maps that fix an integrand, and one point of each orbit.
//!
//! Such a map σ permutes the relations and commutes with the derivative. The integrand is invariant, so its
//! derivatives lie among the invariant classes, and those are what is left when [P] and [σP] are identified.
//!
//! The group is never listed. Its signed permutations of blocks of variables form a subgroup, whose orbits are
//! told apart by sorting. For the rest, one map of each coset is kept.

use hashbrown::HashMap;

use super::automorphisms::{Map, cosets};
use crate::integrand::{Integrand, Level, Point};

/// Variables that may be permuted in any way.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub(super) variables: Vec<usize>,
    /// If each may also be inverted, its degree d in F. Inversion takes mᵢ to q·d − mᵢ.
    pub(super) inversion: Option<i32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Symmetry {
    pub(super) blocks: Vec<Block>,
    /// A map from each coset of the subgroup, unless that is all.
    cosets: Vec<Map>,
}

/// What a symmetry must keep.
pub(super) struct Pattern<'a> {
    pub(super) integrand: &'a Integrand,
    /// The coefficient of each point of F, and of each form.
    coefficients: [HashMap<&'a Point, u32>; 2],
}

impl<'a> Pattern<'a> {
    fn new(integrand: &'a Integrand) -> Self {
        let coefficients = [&integrand.support, &integrand.forms]
            .map(|terms| terms.iter().map(|term| (&term.point, term.coefficient)).collect());
        Self { integrand, coefficients }
    }

    /// Whether a linear map keeps F, the integrand and the cycles.
    pub(super) fn is_kept_by(&self, map: impl Fn(&Point) -> Point) -> bool {
        let keeps = |terms: &HashMap<&Point, u32>| terms.iter().all(|(point, c)| terms.get(&map(point)) == Some(c));
        let keeps_vertex = self.integrand.vertex().is_none_or(|vertex| map(&vertex.point) == vertex.point);
        // Each open coordinate of the image is an open coordinate of the point.
        let open = self.integrand.open();
        let size = self.integrand.size();
        let keeps_open = || {
            (0..size).all(|j| {
                let image = map(&(0..size).map(|i| i32::from(i == j)).collect());
                let mut entries = open.iter().map(|&i| image[i]).filter(|&entry| entry != 0);
                entries.next() == open.contains(&j).then_some(1) && entries.next().is_none()
            })
        };
        keeps_vertex
            && self.coefficients.iter().all(keeps)
            && keeps_open()
            && (self.integrand.is_plain() || self.keeps_twists(&map))
    }

    /// Whether it keeps β, and takes each level to one of its kind.
    fn keeps_twists(&self, map: &impl Fn(&Point) -> Point) -> bool {
        let Integrand { variables, levels, .. } = self.integrand;
        let size = self.integrand.size();
        let unit = |j: usize| (0..size).map(move |i| i32::from(i == j));
        let columns: Vec<Point> = (0..size).map(|j| map(&unit(j).collect())).collect();
        (0..size).all(|i| {
            let row = || columns.iter().map(|column| column[i]);
            let is_level = |j: usize| levels[j - variables] == levels[i - variables] && row().eq(unit(j));
            (self.integrand.twist(row().map(i64::from)) - self.integrand.twist(unit(i).map(i64::from))).is_zero()
                && (i < *variables || (*variables..size).any(is_level))
        })
    }
}

impl Symmetry {
    /// The symmetries of an integrand that a bounded search finds.
    pub(crate) fn of(integrand: &Integrand) -> Self {
        let pattern = Pattern::new(integrand);
        let level = integrand.variables;
        let mut blocks: Vec<Block> = Vec::new();
        for variable in 0..integrand.variables {
            let swaps_with = |block: &&mut Block| {
                pattern.is_kept_by(|point| {
                    let mut image = point.clone();
                    image.swap(variable, block.variables[0]);
                    image
                })
            };
            if let Some(block) = blocks.iter_mut().find(swaps_with) {
                block.variables.push(variable);
                continue;
            }
            let degree = integrand.support.iter().map(|term| term.point[variable]).max().unwrap_or(0);
            let inverts = matches!(integrand.levels[..], [Level::Pole | Level::Power])
                && pattern.is_kept_by(|point| {
                    let mut image = point.clone();
                    image[variable] = point[level].saturating_mul(degree).saturating_sub(point[variable]);
                    image
                });
            blocks.push(Block { variables: vec![variable], inversion: inverts.then_some(degree) });
        }
        blocks.retain(|block| block.variables.len() > 1 || block.inversion.is_some());
        Self { cosets: cosets(&pattern, &blocks), blocks }
    }

    /// Moves a point into the chamber where each block descends, and is in its upper half if it can be inverted.
    pub(super) fn sort(&self, point: &mut [i32]) {
        let level = point.last().copied().unwrap_or(0);
        for Block { variables, inversion } in &self.blocks {
            // By insertion, since the neighbour of a sorted point is nearly sorted.
            for (count, &variable) in variables.iter().enumerate() {
                let entry =
                    inversion.map_or(point[variable], |degree| point[variable].max(level * degree - point[variable]));
                let mut place = count;
                while place > 0 && point[variables[place - 1]] < entry {
                    point[variables[place]] = point[variables[place - 1]];
                    place -= 1;
                }
                point[variables[place]] = entry;
            }
        }
    }

    /// The point that stands for the orbit of one in the chamber.
    pub(crate) fn representative(&self, point: Point) -> Point {
        let images = self.cosets.iter().map(|map| {
            let mut image = map.apply(&point);
            self.sort(&mut image);
            image
        });
        images.max().filter(|image| *image > point).unwrap_or(point)
    }

    /// Whether sorting alone finds the representative.
    pub(super) fn is_sorting(&self) -> bool {
        self.cosets.is_empty()
    }

    /// Inequalities on a linear function, under which its least value on an orbit is taken in the chamber.
    pub(super) fn dual_chamber(&self, size: usize) -> Vec<Vec<i64>> {
        let unit = |index: usize| (0..size).map(move |i| i64::from(i == index));
        let mut walls = Vec::new();
        for Block { variables, inversion } in &self.blocks {
            walls.extend(
                variables.windows(2).map(|pair| unit(pair[1]).zip(unit(pair[0])).map(|(a, b)| a - b).collect()),
            );
            walls.extend(inversion.and(variables.last()).map(|&last| unit(last).map(|entry| -entry).collect()));
        }
        walls
    }
}
