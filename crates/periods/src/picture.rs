//! The critical values with their paths, and the Dynkin diagram.

use num_traits::{Signed, Zero};

use crate::IntegerMatrix;
use crate::thimbles::Thimbles;
use manin_algebra::internal::Canvas;

/// The side of each panel, and the margin inside it.
const SIDE: f64 = 420.0;
const MARGIN: f64 = 44.0;

/// The vanishing cycles that a basis came from: those of the polynomial itself, or of its chart or its deformation. The
/// picture of a descent has none.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Picture {
    /// The critical value of each cycle, nearly.
    pub values: Vec<[f64; 2]>,
    /// The base point.
    pub base: [f64; 2],
    /// The point from which the paths are straight.
    pub hub: [f64; 2],
    /// The intersection numbers of the cycles.
    pub intersection: IntegerMatrix,
}

impl Picture {
    pub(crate) fn new(Thimbles { star, intersection, .. }: &Thimbles) -> Self {
        Self {
            values: star.order.iter().map(|&index| star.values[index].to_f64()).collect(),
            base: manin_numeric::Ball::from_gaussian(&star.base, 64).to_f64(),
            hub: star.hub.to_f64(),
            intersection: intersection.clone(),
        }
    }

    /// Both pictures side by side, as an SVG file. Cycles are numbered from 0, as the columns of a matrix are.
    pub fn to_svg(&self) -> String {
        let mut svg = Canvas::new(2.0 * SIDE, SIDE);
        self.draw_paths(&mut svg);
        self.draw_diagram(&mut svg);
        svg.finish()
    }

    fn draw_paths(&self, svg: &mut Canvas) {
        let all = || self.values.iter().chain([&self.base, &self.hub]);
        let [low, high] = [f64::min, f64::max]
            .map(|pick| [0, 1].map(|axis| all().map(|point| point[axis]).reduce(pick).unwrap_or(0.0)));
        let extent = (high[0] - low[0]).max(high[1] - low[1]).max(f64::MIN_POSITIVE);
        let offset = |point: [f64; 2], axis: usize| {
            (point[axis] - (low[axis] + high[axis]) / 2.0) / extent * (SIDE - 2.0 * MARGIN - 20.0)
        };
        let place = |point: [f64; 2]| [SIDE / 2.0 + offset(point, 0), SIDE / 2.0 - offset(point, 1)];
        let [x, y] = place([0.0, 0.0]);
        let inside = MARGIN - 8.0..=SIDE - MARGIN + 8.0;
        for (across, from, to) in
            [(y, [*inside.start(), y], [*inside.end(), y]), (x, [x, *inside.start()], [x, *inside.end()])]
        {
            if inside.contains(&across) {
                svg.line(from, to, "#ddd", "");
            }
        }
        let hub = place(self.hub);
        svg.line(place(self.base), hub, "#555", "");
        for &value in &self.values {
            svg.line(hub, place(value), "#4c78a8", "");
        }
        for (index, &value) in self.values.iter().enumerate() {
            let [x, y] = place(value);
            let angle = (y - hub[1]).atan2(x - hub[0]);
            svg.disc([x, y], 3.0, "#c0392b", "none");
            svg.text([x + 11.0 * angle.cos(), y + 11.0 * angle.sin()], &index.to_string());
        }
        svg.disc(place(self.base), 4.0, "white", "black");
        svg.text([SIDE / 2.0, 16.0], "Critical values, and their paths to the base ○");
        svg.text(
            [SIDE / 2.0, SIDE - 14.0],
            &format!("Re t from {:.3e} to {:.3e}, Im t from {:.3e} to {:.3e}", low[0], high[0], low[1], high[1]),
        );
    }

    fn draw_diagram(&self, svg: &mut Canvas) {
        let count = self.values.len();
        let place = |index: usize| {
            let angle = std::f64::consts::TAU * index as f64 / count as f64;
            [1.5 * SIDE + (SIDE / 2.0 - MARGIN) * angle.cos(), SIDE / 2.0 - (SIDE / 2.0 - MARGIN) * angle.sin()]
        };
        for (i, row) in self.intersection.iter().enumerate() {
            for (j, number) in row.iter().enumerate().skip(i + 1).filter(|(_, number)| !number.is_zero()) {
                let width = if number.magnitude().bits() > 1 { " stroke-width=\"2.5\"" } else { "" };
                svg.line(place(i), place(j), if number.is_negative() { "#e08214" } else { "#4c78a8" }, width);
            }
        }
        for index in 0..count {
            svg.disc(place(index), (400.0 / count as f64).min(10.0), "white", "black");
            if count <= 64 {
                svg.text(place(index), &index.to_string());
            }
        }
        svg.text([1.5 * SIDE, 16.0], "Dynkin diagram");
        svg.text(
            [1.5 * SIDE, SIDE - 14.0],
            "For i < j: blue if ⟨i, j⟩ is positive, orange if negative, thick beyond ±1",
        );
    }
}
