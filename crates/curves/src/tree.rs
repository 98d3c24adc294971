//! The shortest tree through the special points, and its picture.

use manin_algebra::internal::Canvas;
use manin_numeric::Ball;

use crate::model::Model;

/// The side of the picture, and its margin.
const SIDE: f64 = 560.0;
const MARGIN: f64 = 64.0;

/// How the curve covers a line.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Branching {
    /// The index of the variable that is the coordinate on the line.
    pub variable: usize,
    /// The points of the line that the tree joins. Every finite branch point is among them.
    pub points: Vec<Ball>,
    /// Its edges, by the indices of their ends. Each leads away from the first point.
    pub edges: Vec<[usize; 2]>,
    /// The cycles of the sheets about each point, anticlockwise, with their numbers carried along the tree.
    pub permutations: Vec<Vec<Vec<usize>>>,
}

/// Prim's algorithm. No point is nearer to both ends of an edge than they are to each other. So edges do not cross, and
/// those at one point are 60° apart.
pub(crate) fn shortest_tree(model: &Model) -> Vec<[usize; 2]> {
    let bits = model.precision;
    let square = |from: usize, to: usize| {
        let difference = model.special[from].point.sub(&model.special[to].point, bits);
        difference.mul(&difference.conjugate(), bits).midpoint()
    };
    let is_shorter = |own: &Ball, other: &Ball| own.sub(other, 64).re().is_negative();
    let mut offers: Vec<_> = (1..model.special.len()).map(|to| ([0, to], square(0, to))).collect();
    let mut edges = Vec::new();
    while let Some(best) =
        (0..offers.len()).reduce(|best, own| if is_shorter(&offers[own].1, &offers[best].1) { own } else { best })
    {
        let (edge, _) = offers.remove(best);
        for ([from, to], length) in &mut offers {
            let other = square(edge[1], *to);
            if is_shorter(&other, length) {
                (*from, *length) = (edge[1], other);
            }
        }
        edges.push(edge);
    }
    edges
}

/// An earlier edge whose complex conjugate an edge is.
#[derive(Clone, Copy)]
pub(crate) struct Mirror {
    pub(crate) edge: usize,
    pub(crate) is_reversed: bool,
}

pub(crate) fn mirrors(model: &Model, edges: &[[usize; 2]]) -> Vec<Option<Mirror>> {
    let conjugates = model.conjugates();
    let mirror = |(index, &[from, to]): (usize, &[usize; 2])| {
        let (from, to) = (conjugates[from]?, conjugates[to]?);
        let edge = edges[..index].iter().position(|&own| own == [from, to] || own == [to, from])?;
        Some(Mirror { edge, is_reversed: edges[edge][0] != from })
    };
    edges.iter().enumerate().map(mirror).collect()
}

impl Branching {
    pub(crate) fn of(model: &Model, edges: &[[usize; 2]], permutations: Vec<Vec<Vec<usize>>>) -> Self {
        let points = model.special.iter().map(|own| own.point.clone()).collect();
        Self { variable: model.curve.is_exchanged.into(), points, edges: edges.to_vec(), permutations }
    }

    /// The points, the tree and the permutations, as an SVG file. Sheets are numbered from 1 there.
    pub fn to_svg(&self) -> String {
        let points: Vec<[f64; 2]> = self.points.iter().map(Ball::to_f64).collect();
        let [low, high] = [f64::min, f64::max]
            .map(|pick| [0, 1].map(|axis| points.iter().map(|own| own[axis]).reduce(pick).unwrap_or(0.0)));
        let scale = (SIDE - 2.0 * MARGIN) / (high[0] - low[0]).max(high[1] - low[1]).max(f64::MIN_POSITIVE);
        let offset = |index: usize, axis: usize| (points[index][axis] - (low[axis] + high[axis]) / 2.0) * scale;
        let pixel = |index: usize| [SIDE / 2.0 + offset(index, 0), SIDE / 2.0 - offset(index, 1)];
        let mut svg = Canvas::new(SIDE, SIDE);
        for &[from, to] in self.edges.iter().filter(|edge| edge.iter().all(|&end| end < points.len())) {
            svg.line(pixel(from), pixel(to), "#4c78a8", "");
        }
        for (index, cycles) in self.permutations.iter().take(points.len()).enumerate() {
            let written =
                |cycle: &Vec<usize>| cycle.iter().map(|sheet| (sheet + 1).to_string()).collect::<Vec<_>>().join(" ");
            let label: String = cycles
                .iter()
                .filter(|own| own.len() > 1)
                .flat_map(|own| ["(".into(), written(own), ")".into()])
                .collect();
            let [x, y] = pixel(index);
            svg.disc([x, y], 3.0, if label.is_empty() { "white" } else { "#c0392b" }, "#c0392b");
            svg.text([x, y - 12.0], &label);
        }
        svg.text([SIDE / 2.0, 16.0], "Branch points, their tree and their permutations");
        let extent = format!("Re from {:.3e} to {:.3e}, Im from {:.3e} to {:.3e}", low[0], high[0], low[1], high[1]);
        svg.text([SIDE / 2.0, SIDE - 14.0], &extent);
        svg.finish()
    }
}
