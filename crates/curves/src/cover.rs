//! Any curve as a cover of the line: a circle about each special point, and a segment along each edge of the tree.

use manin_numeric::Ball;
use manin_numeric::internal::Enclosure;
use rayon::prelude::*;

use crate::circle::Circle;
use crate::error::Attempt;
use crate::graph::Graph;
use crate::model::Model;
use crate::quadrature::Rules;
use crate::sheets::Sheets;

pub(crate) struct Cover<'a, D> {
    pub(crate) model: &'a Model<'a>,
    pub(crate) sheets: Sheets<'a, D>,
    pub(crate) circles: Vec<Circle<D>>,
    pub(crate) rules: Rules,
}

/// The arcs over one edge, numbered by their sheets at its start.
struct Arcs {
    /// The sheet of each at the other end.
    arrivals: Vec<usize>,
    integrals: Vec<Vec<Ball>>,
}

/// The cycles of the sheets about each special point.
pub(crate) type Permutations = Vec<Vec<Vec<usize>>>;

impl<'a, D: Enclosure> Cover<'a, D> {
    pub(crate) fn new(model: &'a Model<'a>) -> Attempt<Self> {
        model.curve.context.stage("branch points");
        let sheets = Sheets::new(model);
        let circles =
            (0..model.special.len()).into_par_iter().with_max_len(1).map(|index| Circle::about(&sheets, index));
        Ok(Self { model, circles: circles.collect::<Attempt<_>>()?, sheets, rules: Rules::new(model.precision) })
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
        ends_at.iter_mut().for_each(|ends| ends.sort_by_key(|&end| nodes[end]));

        let at_circle = |(circle, ends): (&Circle<D>, &Vec<usize>)| {
            let own: Vec<usize> = ends.iter().map(|&end| nodes[end]).collect();
            ends.iter().copied().zip(circle.primitives(&own)).collect::<Vec<_>>()
        };
        let mut primitives: Vec<_> = self.circles.par_iter().zip(&ends_at).flat_map_iter(at_circle).collect();
        primitives.sort_by_key(|(end, _)| *end);
        let along = |edge: usize| {
            let [from, to] = [2 * edge, 2 * edge + 1].map(|end| &self.circles[point(end)].fibres[nodes[end]]);
            let mut integrals = primitives[2 * edge].1.clone();
            let arrivals = self.sheets.integrate(from, &to.x.to_ball(), &mut integrals, &self.rules)?.matching(to)?;
            for (sums, &sheet) in integrals.iter_mut().zip(&arrivals) {
                for (sum, rest) in sums.iter_mut().zip(&primitives[2 * edge + 1].1[sheet]) {
                    *sum = sum.sub(rest, model.precision);
                }
            }
            Ok(Arcs { arrivals, integrals: integrals.iter().map(|own| own.iter().map(D::to_ball).collect()).collect() })
        };
        let arcs: Vec<Arcs> = (0..edges.len()).into_par_iter().with_max_len(1).map(along).collect::<Attempt<_>>()?;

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
        let mut rows: Vec<Vec<Ball>> = self.circles.par_iter().flat_map_iter(Circle::conditions).collect();
        if self.model.multiplicity_at_infinity() > 1 {
            rows.extend(Circle::about_infinity(&self.sheets)?.conditions());
        }
        Ok(rows)
    }
}
