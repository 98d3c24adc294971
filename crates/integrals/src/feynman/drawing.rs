//! The picture of a graph.

use std::f64::consts::TAU;

use manin_algebra::internal::{Canvas, Pixel};

use super::Graph;

/// The side of the sheet, and the radius of the circle of vertices, in pixels.
const SIDE: f64 = 520.0;
const RADIUS: f64 = 140.0;
/// The length of a leg, and the gap between edges with the same ends.
const LEG: f64 = 70.0;
const GAP: f64 = 44.0;
/// The number of straight pieces of an edge.
const PIECES: u32 = 32;

/// The place at some distance from another, in the direction of an angle.
fn towards([x, y]: Pixel, angle: f64, distance: f64) -> Pixel {
    [x + distance * angle.cos(), y + distance * angle.sin()]
}

impl Graph {
    /// The graph in SVG. Massive edges are thick, and massless ones dashed.
    pub fn to_svg(&self) -> String {
        let order = self.round_order();
        let angle = |vertex: usize| {
            let place = order.iter().position(|&own| own == vertex).unwrap_or(0);
            TAU * (0.5 + place as f64 / order.len() as f64)
        };
        let at = |vertex: usize| towards([SIDE / 2.0; 2], angle(vertex), if order.len() > 1 { RADIUS } else { 0.0 });
        let mut canvas = Canvas::new(SIDE, SIDE);
        let sorted = |[a, b]: [usize; 2]| [a.min(b), a.max(b)];
        for (number, edge) in self.edges.iter().enumerate() {
            let [from, to] = sorted(edge.ends);
            let twins =
                |end: usize| self.edges[..end].iter().filter(|own| sorted(own.ends) == [from, to]).count() as f64;
            let place = |share: f64| {
                let ([x, y], [far_x, far_y]) = (at(from), at(to));
                if from == to {
                    let radius = GAP * (1.0 + twins(number)) / 2.0;
                    return towards(towards([x, y], angle(from), -radius), angle(from) + TAU * share, radius);
                }
                let bend = 2.0 * GAP * (twins(number) - (twins(self.edges.len()) - 1.0) / 2.0);
                let straight = [x + share * (far_x - x), y + share * (far_y - y)];
                towards(straight, (far_y - y).atan2(far_x - x) + TAU / 4.0, 2.0 * bend * share * (1.0 - share))
            };
            let (stroke, mass) = if edge.squared_mass.is_zero() {
                ("stroke-dasharray=\"5 3\"", String::new())
            } else {
                ("stroke-width=\"2.5\"", format!(": {}", edge.squared_mass.to_text(&self.invariants)))
            };
            let line = (0..=PIECES).map(|piece| place(f64::from(piece) / f64::from(PIECES))).collect();
            canvas.path([line], &format!("fill=\"none\" stroke=\"black\" {stroke}"));
            // Off the middle, where diagonals cross.
            let [x, y] = place(0.4);
            let halo = " fill=\"navy\" stroke=\"white\" stroke-width=\"4\" paint-order=\"stroke\"";
            canvas.label([x, y - 9.0], &format!("x{}{mass}", number + 1), halo);
        }
        for (number, (vertex, momentum)) in self.legs.iter().enumerate() {
            let beside = |end: usize| self.legs[..end].iter().filter(|(own, _)| own == vertex).count() as f64;
            let direction = angle(*vertex) + 0.7 * (beside(number) - (beside(self.legs.len()) - 1.0) / 2.0);
            canvas.line(at(*vertex), towards(at(*vertex), direction, LEG), "grey", "");
            let [x, y] = towards(at(*vertex), direction, LEG + 12.0);
            canvas.text([x, y - 8.0], momentum);
        }
        for (vertex, name) in self.vertices.iter().enumerate() {
            canvas.disc(at(vertex), 9.0, "white", "black");
            canvas.text(at(vertex), name);
        }
        canvas.finish()
    }

    /// An order of the vertices round a circle, in which moving no single one makes fewer edges cross.
    fn round_order(&self) -> Vec<usize> {
        let crossings = |order: &Vec<usize>| {
            let places = |ends: [usize; 2]| ends.map(|end| order.iter().position(|&own| own == end));
            let chords: Vec<_> =
                self.edges.iter().map(|edge| places(edge.ends)).map(|[a, b]| (a.min(b), a.max(b))).collect();
            chords.iter().map(|(a, b)| chords.iter().filter(|(c, d)| a < c && c < b && b < d).count()).sum::<usize>()
        };
        let count = self.vertices.len();
        let mut order: Vec<usize> = (0..count).collect();
        loop {
            let moved = |pair: usize| {
                let mut own = order.clone();
                let vertex = own.remove(pair / count);
                own.insert(pair % count, vertex);
                own
            };
            match (0..count * count).map(moved).min_by_key(crossings).filter(|own| crossings(own) < crossings(&order)) {
                Some(better) => order = better,
                None => return order,
            }
        }
    }
}
