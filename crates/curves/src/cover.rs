//! Any curve as a cover of the line: a circle about each special point, and a segment along each edge of the tree.

use manin_algebra::internal::{Arrange, OnThreads, on_two_threads};
use manin_numeric::Ball;
use manin_numeric::internal::Enclosure;
use rayon::prelude::*;

use crate::circle::Circle;
use crate::error::Attempt;
use crate::fibre::Fibre;
use crate::graph::Graph;
use crate::model::Model;
use crate::sheets::Sheets;
use crate::tree::mirrors;

pub(crate) struct Cover<'a, D> {
    pub(crate) model: &'a Model<'a>,
    pub(crate) sheets: Sheets<'a, D>,
    pub(crate) circles: Vec<Circle<D>>,
}

/// The arcs over one edge, numbered by their sheets at its start.
struct Arcs {
    /// The sheet of each at the other end.
    arrivals: Vec<usize>,
    integrals: Vec<Vec<Ball>>,
}

/// The integrals along a segment, with its fibres at the start and at the end.
struct Passage<D> {
    fibres: [Fibre<D>; 2],
    integrals: Vec<Vec<D>>,
}

impl<D: Enclosure> Passage<D> {
    fn reflected(&self, is_reversed: bool, precision: u32) -> Self {
        let [from, to] = self.fibres.each_ref().map(Fibre::conjugate);
        let image = |own: &D| if is_reversed { D::zero().sub(&own.conjugate(), precision) } else { own.conjugate() };
        let integrals = self.integrals.iter().map(|own| own.iter().map(image).collect()).collect();
        Self { fibres: if is_reversed { [to, from] } else { [from, to] }, integrals }
    }
}

/// The cycles of the sheets about each special point.
pub(crate) type Permutations = Vec<Vec<Vec<usize>>>;

impl<'a, D: Enclosure> Cover<'a, D> {
    pub(crate) fn new(model: &'a Model<'a>) -> Attempt<Self> {
        model.curve.context.stage("branch points");
        let sheets = Sheets::new(model);
        let earlier: Vec<Option<usize>> =
            model.conjugates().into_iter().enumerate().map(|(index, own)| own.filter(|&own| own < index)).collect();
        let own = |(index, earlier): (usize, &Option<usize>)| -> Attempt<_> {
            earlier.is_none().then(|| Circle::about(&sheets, index)).transpose()
        };
        let found: Vec<_> = earlier.iter().enumerate().try_map_on_threads(own)?;
        let mut circles: Vec<Circle<D>> = Vec::new();
        for (own, earlier) in found.into_iter().zip(earlier) {
            circles.extend(own.or_else(|| earlier.map(|index| circles[index].conjugate())));
        }
        Ok(Self { model, sheets, circles })
    }

    /// The passage between the fibres at the ends of each edge. One whose ends mirror those of another is its conjugate.
    fn passages(&self, edges: &[[usize; 2]], ports: &[&Fibre<D>]) -> Attempt<Vec<Passage<D>>> {
        let mut mirrors = mirrors(self.model, edges);
        let are_conjugate =
            |own: usize, other: usize| ports[own].x.sub(&ports[other].x.conjugate(), 64).lower().is_zero();
        for (edge, mirror) in mirrors.iter_mut().enumerate() {
            *mirror = mirror.filter(|own| {
                (0..2).all(|end| are_conjugate(2 * edge + end, 2 * own.edge + (end ^ usize::from(own.is_reversed))))
            });
        }
        let along = |edge: usize| -> Attempt<_> {
            let from = ports[2 * edge];
            let mut integrals = vec![vec![D::zero(); self.model.curve.monomials.len()]; from.roots.len()];
            let to = self.sheets.integrate(from, &ports[2 * edge + 1].x.to_ball(), &mut integrals)?;
            Ok(Passage { fibres: [from.clone(), to], integrals })
        };
        let own =
            (0..edges.len()).try_map_on_threads(|edge| mirrors[edge].is_none().then(|| along(edge)).transpose())?;
        let mut passages: Vec<Passage<D>> = Vec::new();
        for (own, mirror) in own.into_iter().zip(mirrors) {
            passages.extend(
                own.or_else(|| mirror.map(|own| passages[own.edge].reflected(own.is_reversed, self.model.precision))),
            );
        }
        Ok(passages)
    }

    /// The number in the graph of a place on a circle.
    pub(crate) fn place_number(&self, circle: usize, place: usize) -> usize {
        self.circles[..circle].iter().map(|own| own.places.len()).sum::<usize>() + place
    }

    /// The edge at index e has the ends 2e and 2e + 1. Each is at the node that is nearest to its direction. The segment
    /// between these nodes stays nearer to both points than they are to each other, so it is a deformation of the edge.
    pub(crate) fn lift(&self, edges: &[[usize; 2]]) -> Attempt<(Graph, Permutations)> {
        let (model, sheets) = (self.model, self.model.sheets());
        model.curve.context.stage("edges");
        let point = |end: usize| edges[end / 2][end % 2];
        let direction = |end: usize| model.special[point(end ^ 1)].point.sub(&model.special[point(end)].point, 64);
        let nodes: Vec<usize> =
            (0..2 * edges.len()).map(|end| self.circles[point(end)].node_towards(&direction(end))).collect();
        let mut ends_at = vec![Vec::new(); self.circles.len()];
        (0..nodes.len()).for_each(|end| ends_at[point(end)].push(end));
        ends_at.iter_mut().for_each(|ends| ends.arrange_by_key(|&end| nodes[end]));

        let at_circle = |(circle, ends): (&Circle<D>, &Vec<usize>)| {
            let own: Vec<usize> = ends.iter().map(|&end| nodes[end]).collect();
            ends.iter().copied().zip(circle.primitives(&own, &self.sheets.tables)).collect::<Vec<_>>()
        };
        let ports: Vec<&Fibre<D>> =
            nodes.iter().enumerate().map(|(end, &node)| &self.circles[point(end)].fibres[node]).collect();
        let (passages, mut primitives): (_, Vec<_>) = on_two_threads(
            || self.passages(edges, &ports),
            || self.circles.par_iter().zip(&ends_at).with_max_len(1).flat_map_iter(at_circle).collect(),
        );
        primitives.arrange_by_key(|(end, _)| *end);
        let joined = |(edge, Passage { fibres: [from, to], integrals }): (usize, &Passage<D>)| {
            let (departures, arrivals) = (ports[2 * edge].matching(from)?, to.matching(ports[2 * edge + 1])?);
            let arc = |(sheet, &own): (usize, &usize)| {
                let parts = primitives[2 * edge].1[sheet]
                    .iter()
                    .zip(&integrals[own])
                    .zip(&primitives[2 * edge + 1].1[arrivals[own]]);
                let sums = parts.map(|((first, middle), last)| {
                    first.add(middle, model.precision).sub(last, model.precision).to_ball()
                });
                (arrivals[own], sums.collect())
            };
            let (arrivals, integrals) = departures.iter().enumerate().map(arc).unzip();
            Ok(Arcs { arrivals, integrals })
        };
        let arcs: Vec<Arcs> = passages?.iter().enumerate().map(joined).collect::<Attempt<_>>()?;

        let start_of =
            |edge: usize, sheet: usize| arcs[edge].arrivals.iter().position(|&own| own == sheet).unwrap_or(0);
        let lifted = |end: usize, sheet: usize| {
            2 * (end / 2 * sheets + if end.is_multiple_of(2) { sheet } else { start_of(end / 2, sheet) }) + end % 2
        };
        let mut places = Vec::new();
        for (circle, ends) in self.circles.iter().zip(&ends_at) {
            let around = |place: &Vec<usize>| {
                place.iter().flat_map(|&sheet| ends.iter().map(move |&end| lifted(end, sheet))).collect()
            };
            places.extend(circle.places.iter().map(around));
        }
        let mut numbers: Vec<Vec<usize>> = vec![(0..sheets).collect(); self.circles.len()];
        for (edge, &[from, to]) in edges.iter().enumerate() {
            numbers[to] = (0..sheets).map(|sheet| numbers[from][start_of(edge, sheet)]).collect();
        }
        let renumbered = |(circle, numbers): (&Circle<D>, &Vec<usize>)| {
            circle.places.iter().map(|place| place.iter().map(|&sheet| numbers[sheet]).collect()).collect()
        };
        let permutations = self.circles.iter().zip(&numbers).map(renumbered).collect();
        Ok((Graph { places, integrals: arcs.into_iter().flat_map(|own| own.integrals).collect() }, permutations))
    }

    /// Rows that kill exactly the holomorphic combinations of the forms.
    pub(crate) fn conditions(&self) -> Attempt<Vec<Vec<Ball>>> {
        let tables = &self.sheets.tables;
        let mut rows: Vec<Vec<Ball>> = self.circles.iter().flat_map(|own| own.conditions(tables)).collect();
        if self.model.multiplicity_at_infinity() > 1 {
            rows.extend(Circle::about_infinity(&self.sheets)?.conditions(tables));
        }
        Ok(rows)
    }
}
