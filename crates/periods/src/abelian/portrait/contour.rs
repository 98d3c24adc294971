//! Level curves in a window, by marching through the triangles of a grid.

use std::collections::BTreeMap;

use manin_algebra::Polynomial;
use manin_algebra::internal::Arrange;
use manin_numeric::Ball;

use super::super::critical::SHARP;
use super::super::plane::Bivariate;
use super::Line;

/// The cells along each side.
const CELLS: usize = 200;
/// The regular levels that are drawn.
const LEVELS: usize = 14;

type Node = [usize; 2];
/// The lesser node first.
type Edge = [Node; 2];

/// A polynomial at the nodes, less its value in the middle of the window.
pub(super) struct Grid {
    window: [[f64; 2]; 2],
    middle: Ball,
    heights: Vec<Vec<f64>>,
}

impl Grid {
    pub(super) fn new(polynomial: &Polynomial, window: [[f64; 2]; 2]) -> Self {
        // About the middle, doubles are enough.
        let centre = window.map(|[low, high]| Ball::from_f64((low + high) / 2.0, 0.0, 0));
        let mut local = Bivariate::new(polynomial, 0, SHARP).sheared(&centre, &Ball::zero(), SHARP).0;
        let middle = local[0].first_mut().map_or_else(Ball::zero, |constant| std::mem::replace(constant, Ball::zero()));
        let local: Vec<Vec<f64>> = local.iter().map(|row| row.iter().map(|c| c.to_f64()[0]).collect()).collect();
        let offset = |axis: usize, k: usize| (window[axis][1] - window[axis][0]) * (k as f64 / CELLS as f64 - 0.5);
        let height = |i: usize, j: usize| {
            let in_x = |row: &Vec<f64>| row.iter().rfold(0.0, |sum, c| sum * offset(0, i) + c);
            local.iter().rfold(0.0, |sum, row| sum * offset(1, j) + in_x(row))
        };
        Self { window, middle, heights: (0..=CELLS).map(|i| (0..=CELLS).map(|j| height(i, j)).collect()).collect() }
    }

    pub(super) fn height_of(&self, level: &Ball) -> f64 {
        level.sub(&self.middle, SHARP).to_f64()[0]
    }

    /// Heights whose curves part the window into equal areas.
    pub(super) fn spread_levels(&self) -> Vec<f64> {
        let mut all = self.heights.concat();
        all.arrange_by(f64::total_cmp);
        (0..LEVELS).map(|k| all[all.len() * (2 * k + 1) / (2 * LEVELS)]).collect()
    }

    /// Where a height is reached on an edge.
    fn crossing(&self, [from, to]: Edge, height: f64) -> [f64; 2] {
        let [first, second] = [from, to].map(|[i, j]| self.heights[i][j]);
        [0, 1].map(|axis| {
            let place = from[axis] as f64 + (height - first) / (second - first) * (to[axis] as f64 - from[axis] as f64);
            self.window[axis][0] + (self.window[axis][1] - self.window[axis][0]) * place / CELLS as f64
        })
    }

    /// For each edge by which the curve enters a triangle, the one by which it leaves. The higher side is on its right.
    fn passages(&self, height: f64) -> BTreeMap<Edge, Edge> {
        let is_above = |[i, j]: Node| self.heights[i][j] > height;
        let mut passages = BTreeMap::new();
        for (i, j) in (0..CELLS).flat_map(|i| (0..CELLS).map(move |j| (i, j))) {
            for [a, b, c] in [[[i, j], [i + 1, j], [i + 1, j + 1]], [[i, j], [i + 1, j + 1], [i, j + 1]]] {
                let side = |is_rising: bool| {
                    let found = [[a, b], [b, c], [c, a]]
                        .into_iter()
                        .find(|&[from, to]| is_above(to) == is_rising && is_above(from) != is_rising);
                    found.map(|[from, to]| [from.min(to), from.max(to)])
                };
                passages.extend(side(true).zip(side(false)));
            }
        }
        passages
    }

    /// The pieces of the curve at a height.
    pub(super) fn contour(&self, height: f64) -> Vec<Line> {
        let mut passages = self.passages(height);
        // Pieces that start at the border come first, so that none is cut in two.
        let is_outer = |[from, to]: &Edge| (0..2).any(|axis| from[axis] == to[axis] && from[axis] % CELLS == 0);
        let mut starts: Vec<Edge> = passages.keys().copied().collect();
        starts.arrange_by_key(|edge| !is_outer(edge));
        let follow = |start: Edge| {
            let edges = std::iter::successors(Some(start), |edge| passages.remove(edge));
            edges.map(|edge| self.crossing(edge, height)).collect::<Line>()
        };
        starts.into_iter().map(follow).filter(|line| line.len() > 1).collect()
    }
}
