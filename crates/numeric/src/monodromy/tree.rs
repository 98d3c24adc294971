//! A tree of short segments from the base to a port of each site.
//!
//! Let the way along the tree to a site have the word W, and carry the solutions to G. Then G is F·W in the cut plane, and
//! with the turn T about that site, its loop of the comb has the matrix W·G⁻¹·T·G·W⁻¹. The tree grows by its cheapest
//! segment among those that cross only cuts whose loops are known. The mirror image of a segment costs nothing: its
//! matrix is the conjugate. Where the tree cannot grow, it follows the comb.

use std::collections::HashMap;

use manin_algebra::internal::{Arrange, OnThreads, on_two_threads};

use super::chart::{APPARENT_DISTANCE, Chart, Rough};
use super::comb::{Comb, Site};
use super::cuts::{Cuts, Letter, Spot, Word};
use super::port::{self, Turn};
use crate::continuation::Path;
use crate::gaussian::power_of_two;
use crate::{Ball, Equation, Gaussian, Matrix, Point, Result};

/// Each letter of a word loses bits, which costs about as much as so many steps.
const STEPS_PER_LETTER: f64 = 0.5;

/// The most bits that products of matrices get beyond those of their factors.
const ALGEBRA_BITS: u32 = 128;

/// One of a list of matrices, or its mirror image.
#[derive(Clone, Copy)]
struct Shared {
    index: usize,
    is_mirrored: bool,
}

/// A point that the tree has reached, by a segment from an earlier one. The base has none.
struct Node {
    point: Gaussian,
    link: Option<(usize, Shared)>,
    word: Word,
}

/// How the loop of one tooth is found.
struct Visit {
    tooth: usize,
    node: usize,
    turn: Shared,
    word: Word,
}

/// A point that the tree may grow from, once it has reached it.
struct Station {
    point: Gaussian,
    rough: Rough,
    spot: Spot,
    /// For a port: its tooth, its turn, and the word of the way on to its site.
    port: Option<(usize, Shared, Word)>,
    node: Option<usize>,
}

/// All that does not depend on the precision.
pub(super) struct Tree<'a> {
    size: usize,
    nodes: Vec<Node>,
    segments: Vec<Path<'a>>,
    turns: Vec<Turn<'a>>,
    /// The word of each holds only the teeth of earlier ones.
    visits: Vec<Visit>,
}

/// A tree while it grows.
struct Growth<'a> {
    equation: &'a Equation,
    nodes: Vec<Node>,
    segments: HashMap<[Gaussian; 2], usize>,
    turns: Vec<Turn<'a>>,
    visits: Vec<Visit>,
    is_known: Vec<bool>,
    stations: Vec<Station>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(equation: &'a Equation, sites: &[Site], comb: &Comb, base: &Gaussian) -> Result<Self> {
        let is_base_singular = equation.is_singular_at(&base.clone().into())?;
        let on_chart = |site: &Site| (site.ball.to_f64(), if site.factor.is_some() { 1.0 } else { APPARENT_DISTANCE });
        let chart = Chart(sites.iter().skip(usize::from(!is_base_singular)).map(on_chart).collect());
        let cuts = Cuts::new(comb, sites);
        let mut growth = Growth::new(equation, base, comb.teeth.len());

        // A singular base is left downwards, as the comb leaves it, so that its logarithms are on the same branch.
        let mut root = 0;
        if is_base_singular && !comb.teeth.is_empty() {
            let length =
                port::room(sites, 0, true).exponent() - Ball::from_gaussian(&comb.turn, 64).upper().exponent() - 2;
            root = growth.extend(
                0,
                base + &(&comb.turn.conjugate() * &Gaussian::new(Default::default(), -power_of_two(length))),
                &Word::default(),
            );
        }
        let point = growth.nodes[root].point.clone();
        growth.add_station(cuts.under_base(&point), point, None, Some(root));
        for port in port::ports(equation, sites, &chart, base, is_base_singular)? {
            growth.add_port(port, sites, comb, &cuts);
        }

        let rough: Vec<Rough> = growth.stations.iter().map(|station| station.rough).collect();
        let costs: Vec<Vec<f64>> =
            rough.iter().map_on_threads(|&from| rough.iter().map(|&to| chart.steps(from, to)).collect());
        while let Some(tooth) = growth.visit_ports() {
            equation.context.check()?;
            if !growth.grow(&costs, &cuts) {
                growth.follow_comb(comb, base, tooth)?;
            }
        }
        growth.finish()
    }

    /// The matrix of the loop of each tooth, and last that of the loop about infinity.
    ///
    /// Each G is kept as an exact matrix times a correction near 1. So its conditioning costs bits once, and not at each
    /// segment.
    pub(super) fn loops(&self, precision: u32) -> Result<Vec<Matrix>> {
        let (segments, turns) = on_two_threads(
            || self.segments.iter().try_map_on_threads(|path| path.homogeneous_matrix(precision)),
            || self.turns.iter().try_map_on_threads(|turn| turn.matrix(precision)),
        );
        let (segments, turns, identity) = (segments?, turns?, Matrix::identity(self.size));
        let mirrored = |matrices: &[Matrix], Shared { index, is_mirrored }| {
            if is_mirrored { matrices[index].conjugate() } else { matrices[index].clone() }
        };
        // The products here cost little beside the series, so they get bits enough to lose none of their own.
        let precision = precision + ALGEBRA_BITS.min(precision);
        let mut rough: Vec<Matrix> = Vec::new();
        for node in &self.nodes {
            rough.push(match node.link {
                Some((parent, segment)) => mirrored(&segments, segment).mul(&rough[parent], precision)?.midpoint(),
                None => identity.clone(),
            });
        }
        let backs: Vec<Matrix> = rough.iter().try_map_on_threads(|matrix| matrix.inverse(precision))?;
        let between =
            |to: usize, matrix: &Matrix, from: usize| backs[to].mul(&matrix.mul(&rough[from], precision)?, precision);
        let mut corrections: Vec<Matrix> = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            corrections.push(match node.link {
                Some((parent, segment)) => {
                    between(index, &mirrored(&segments, segment), parent)?.mul(&corrections[parent], precision)?
                }
                None => identity.clone(),
            });
        }

        // The mirror image of an anticlockwise turn is clockwise. Each matrix is kept with its inverse.
        let along_tree = |&Visit { node, turn, .. }: &Visit| -> Result<_> {
            let (correction, round) = (&corrections[node], between(node, &mirrored(&turns, turn), node)?);
            let matrix = correction.inverse(precision)?.mul(&round.mul(correction, precision)?, precision)?;
            let inverse = matrix.sharp_inverse(precision)?;
            Ok(if turn.is_mirrored { [inverse, matrix] } else { [matrix, inverse] })
        };
        let found: Vec<[Matrix; 2]> = self.visits.iter().try_map_on_threads(along_tree)?;
        let mut loops = vec![[identity.clone(), identity.clone()]; self.visits.len()];
        for (Visit { tooth, word, .. }, mut pair) in self.visits.iter().zip(found) {
            for &Letter { tooth, is_inverse } in &word.0 {
                let [left, right] = [is_inverse, !is_inverse].map(|is_inverse| &loops[tooth][usize::from(is_inverse)]);
                let conjugated = |matrix: &Matrix| left.mul(&matrix.mul(right, precision)?, precision);
                let (first, second) = on_two_threads(|| conjugated(&pair[0]), || conjugated(&pair[1]));
                pair = [first?, second?];
            }
            loops[*tooth] = pair;
        }
        let (mut matrices, mut inverses): (Vec<Matrix>, Vec<Matrix>) = loops.into_iter().map(|[a, b]| (a, b)).unzip();
        inverses.reverse();
        matrices.push(crate::continuation::product(&inverses, self.size, precision)?);
        Ok(matrices)
    }
}

impl<'a> Growth<'a> {
    fn new(equation: &'a Equation, base: &Gaussian, teeth: usize) -> Self {
        Self {
            equation,
            nodes: vec![Node { point: base.clone(), link: None, word: Word::default() }],
            segments: HashMap::new(),
            turns: Vec::new(),
            visits: Vec::new(),
            is_known: vec![false; teeth],
            stations: Vec::new(),
        }
    }

    fn add_station(&mut self, spot: Spot, point: Gaussian, port: Option<(usize, Shared, Word)>, node: Option<usize>) {
        self.stations.push(Station { rough: Ball::from_gaussian(&point, 64).to_f64(), point, spot, port, node });
    }

    /// Adds a port and its mirror image.
    fn add_port(&mut self, port::Port { site, point, turn }: port::Port<'a>, sites: &[Site], comb: &Comb, cuts: &Cuts) {
        let index = self.turns.len();
        self.turns.push(turn);
        for (site, point, is_mirrored) in
            [(Some(site), point.clone(), false), (sites[site].mirror, point.conjugate(), true)]
        {
            if let Some(tooth) = comb.teeth.iter().position(|tooth| Some(tooth.site) == site)
                && let Some(spot) = cuts.spot(&point)
                && let Some(word) = cuts.crossings_to_site(&spot, tooth)
            {
                self.add_station(spot, point, Some((tooth, Shared { index, is_mirrored }, word)), None);
            }
        }
    }

    /// The segment between two points, if it or its mirror image is in the tree. The branch at the base has no image.
    fn shared(&self, parent: usize, to: &Gaussian) -> Option<Shared> {
        let from = &self.nodes[parent].point;
        let find =
            |ends: [Gaussian; 2], is_mirrored| self.segments.get(&ends).map(|&index| Shared { index, is_mirrored });
        let has_image = parent > 0 || self.stations.first().is_some_and(|root| root.node == Some(0));
        find([from.clone(), to.clone()], false)
            .or_else(|| find([from.conjugate(), to.conjugate()], true).filter(|_| has_image))
    }

    /// The node at the end of a segment that has some crossings.
    fn extend(&mut self, parent: usize, point: Gaussian, crossings: &Word) -> usize {
        let segment = self.shared(parent, &point).unwrap_or_else(|| {
            let index = self.segments.len();
            self.segments.insert([self.nodes[parent].point.clone(), point.clone()], index);
            Shared { index, is_mirrored: false }
        });
        self.nodes.push(Node { point, link: Some((parent, segment)), word: self.nodes[parent].word.then(crossings) });
        self.nodes.len() - 1
    }

    /// The word of a way to a port and on to its site, if only loops that are known occur. Turns about the site itself
    /// at the end change nothing.
    fn known_word(&self, way: &Word, (tooth, _, onward): &(usize, Shared, Word)) -> Option<Word> {
        let mut word = way.then(onward);
        while word.0.pop_if(|last| last.tooth == *tooth).is_some() {}
        word.0.iter().all(|letter| self.is_known[letter.tooth]).then_some(word)
    }

    /// Finds the loops of the ports that have been reached, and returns a tooth whose loop is still unknown.
    fn visit_ports(&mut self) -> Option<usize> {
        for station in &self.stations {
            if let (Some(node), Some(port @ (tooth, turn, _))) = (station.node, &station.port)
                && !self.is_known[*tooth]
                && let Some(word) = self.known_word(&self.nodes[node].word, port)
            {
                self.visits.push(Visit { tooth: *tooth, node, turn: *turn, word });
                self.is_known[*tooth] = true;
            }
        }
        self.is_known.iter().position(|is_known| !is_known)
    }

    /// Adds the cheapest segment that gives a new loop, if there is one.
    fn grow(&mut self, costs: &[Vec<f64>], cuts: &Cuts) -> bool {
        let mut candidates = Vec::new();
        for (from, start) in self.stations.iter().enumerate() {
            let Some(parent) = start.node else { continue };
            for (to, end) in
                self.stations.iter().enumerate().filter(|(to, end)| end.node.is_none() && costs[from][*to].is_finite())
            {
                if let Some(port) = end.port.as_ref().filter(|(tooth, ..)| !self.is_known[*tooth]) {
                    let cost = if self.shared(parent, &end.point).is_some() { 0.0 } else { costs[from][to] };
                    candidates.push((cost, from, parent, to, port));
                }
            }
        }
        candidates.arrange_by(|a, b| a.0.total_cmp(&b.0));
        let mut best: Option<(f64, usize, usize, Word)> = None;
        for (steps, from, parent, to, port) in candidates {
            let least = best.as_ref().map_or(f64::INFINITY, |(cost, ..)| *cost);
            if steps >= least {
                break;
            } else if let Some(crossings) = cuts.crossings(&self.stations[from].spot, &self.stations[to].spot)
                && let Some(word) = self.known_word(&self.nodes[parent].word.then(&crossings), port)
            {
                let cost = steps + STEPS_PER_LETTER * word.0.len() as f64;
                if cost < least {
                    best = Some((cost, parent, to, crossings));
                }
            }
        }
        let Some((_, parent, to, crossings)) = best else { return false };
        self.stations[to].node = Some(self.extend(parent, self.stations[to].point.clone(), &crossings));
        true
    }

    /// Finds the loop of a tooth along that tooth, which crosses no cut.
    fn follow_comb(&mut self, comb: &Comb, base: &Gaussian, tooth: usize) -> Result<()> {
        let node = comb
            .approach(base, tooth)
            .into_iter()
            .skip(1)
            .fold(0, |node, point| self.extend(node, point, &Word::default()));
        self.visits.push(Visit {
            tooth,
            node,
            turn: Shared { index: self.turns.len(), is_mirrored: false },
            word: Word::default(),
        });
        self.turns.push(Turn::along(self.equation, &comb.teeth[tooth].diamond)?);
        self.is_known[tooth] = true;
        Ok(())
    }

    fn finish(self) -> Result<Tree<'a>> {
        let mut ends: Vec<_> = self.segments.into_iter().collect();
        ends.arrange_by_key(|(_, index)| *index);
        let path = |(ends, _): ([Gaussian; 2], usize)| self.equation.path(&ends.map(Point::Exact));
        let segments = ends.into_iter().try_map_on_threads(path)?;
        Ok(Tree {
            size: self.equation.dimension(),
            nodes: self.nodes,
            segments,
            turns: self.turns,
            visits: self.visits,
        })
    }
}
