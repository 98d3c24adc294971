//! A portrait as SVG.

use super::super::critical::Kind;
use super::{Cycle, Line, Portrait};
use manin_algebra::internal::{Canvas, Pixel};

/// The side of a frame, and the room to its left, above it, to its right and below it.
const SIDE: f64 = 360.0;
const MARGINS: [f64; 4] = [70.0, 16.0, 20.0, 66.0];
const WIDTH: f64 = MARGINS[0] + SIDE + MARGINS[2];

/// Half the length of an arrow's head.
const ARROW: f64 = 4.0;

const SHADES: [&str; 4] = ["#dceaf7", "#fbe9d0", "#dff0dc", "#ece2f4"];
const INKS: [&str; 6] = ["#222222", "#1f6fb2", "#d9730d", "#2e8b57", "#8e5cb5", "#8c564b"];
const ITALIC: &str = " font-family=\"serif\" font-style=\"italic\" font-size=\"15\"";

/// The least and the greatest of one coordinate of some points.
fn range<'a>(points: impl Iterator<Item = &'a [f64; 2]> + Clone, axis: usize) -> [f64; 2] {
    [f64::min, f64::max].map(|pick| points.clone().map(|point| point[axis]).reduce(pick).unwrap_or(0.0))
}

/// A window with some room about some points. It keeps their shape, unless that is very long.
pub(super) fn window_about(points: &[[f64; 2]]) -> [[f64; 2]; 2] {
    let ranges = [0, 1].map(|axis| range(points.iter(), axis));
    let longest = ranges.iter().map(|[low, high]| high - low).fold(0.0, f64::max);
    ranges.map(|[low, high]| {
        let length = match high - low {
            _ if longest == 0.0 => 2.0,
            own if own > 0.0 && 3.0 * own < longest => own,
            _ => longest,
        };
        [-0.59, 0.59].map(|side| (low + high) / 2.0 + side * length)
    })
}

/// Round numbers in a range, with their texts.
fn ticks([low, high]: [f64; 2]) -> Vec<(f64, String)> {
    let power = ((high - low) / 6.0).log10().floor();
    let mut steps = [1.0, 2.0, 5.0, 10.0].into_iter().map(|factor| factor * 10f64.powf(power));
    let Some(step) = steps.find(|step| (high - low) / step <= 6.5) else { return Vec::new() };
    let decimals = (-(step * 1.01).log10().floor()).max(0.0) as usize;
    let digits = (low.abs().max(high.abs()).log10().floor() - (step * 1.01).log10().floor()).clamp(0.0, 16.0) as usize;
    let text = |value: f64| match value {
        0.0 => "0".into(),
        _ if decimals > 4 || step > 1e5 => format!("{value:.digits$e}"),
        _ => format!("{value:.decimals$}"),
    };
    let values = (0..8).map(|k| ((low / step).ceil() + f64::from(k)) * step).take_while(|value| *value <= high);
    values.map(|value| (value, text(value).replace('-', "−"))).collect()
}

/// A square with axes.
struct Frame {
    left: f64,
    window: [[f64; 2]; 2],
}

impl Frame {
    fn place(&self, point: [f64; 2]) -> Pixel {
        let [x, y] =
            [0, 1].map(|axis| (point[axis] - self.window[axis][0]) / (self.window[axis][1] - self.window[axis][0]));
        [self.left + SIDE * x, MARGINS[1] + SIDE * (1.0 - y)]
    }

    fn border(&self) -> Line {
        [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]].map(|[i, j]| [self.window[0][i], self.window[1][j]]).to_vec()
    }

    fn draw<'a>(&self, svg: &mut Canvas, lines: impl IntoIterator<Item = &'a Line>, attributes: &str) {
        svg.path(lines.into_iter().map(|line| line.iter().map(|&point| self.place(point)).collect()), attributes);
    }

    fn draw_axes(&self, svg: &mut Canvas, names: [&str; 2]) {
        self.draw(svg, [&self.border()], "fill=\"none\" stroke=\"black\"");
        for (value, text) in ticks(self.window[0]) {
            let [x, y] = self.place([value, self.window[1][0]]);
            svg.line([x, y], [x, y + 4.0], "black", "");
            svg.text([x, y + 13.0], &text);
        }
        for (value, text) in ticks(self.window[1]) {
            let [x, y] = self.place([self.window[0][0], value]);
            svg.line([x, y], [x - 4.0, y], "black", "");
            svg.label([x - 7.0, y], &text, " text-anchor=\"end\"");
        }
        svg.label([self.left + SIDE / 2.0, MARGINS[1] + SIDE + 31.0], names[0], ITALIC);
        let [x, y] = [self.left - 56.0, MARGINS[1] + SIDE / 2.0];
        svg.label([x, y], names[1], &format!("{ITALIC} transform=\"rotate(-90 {x} {y})\""));
    }

    /// Named strokes in a row below the frame.
    fn draw_legend(&self, svg: &mut Canvas, entries: &[(String, &str, &str)]) {
        let room = (SIDE / entries.len() as f64).min(120.0);
        for (place, (name, colour, stroke)) in entries.iter().enumerate() {
            let [x, y] = [self.left + room * place as f64, MARGINS[1] + SIDE + 53.0];
            let length = (room / 4.0).min(22.0);
            svg.line([x, y], [x + length, y], colour, stroke);
            svg.label([x + length + 5.0, y], name, " text-anchor=\"start\"");
        }
    }
}

/// The name, the colour and the stroke of a limit cycle.
fn style(is_stable: Option<bool>) -> (&'static str, &'static str, &'static str) {
    match is_stable {
        Some(true) => ("stable for ε > 0", "#c0392b", " stroke-width=\"2.2\""),
        Some(false) => ("unstable", "#1f4e9c", " stroke-width=\"2.2\" stroke-dasharray=\"6 3\""),
        None => ("unresolved", "#7b3294", " stroke-width=\"2.2\" stroke-dasharray=\"1.5 3\""),
    }
}

impl Portrait {
    /// The plane, and any graphs beside it, as an SVG file.
    pub fn to_svg(&self) -> String {
        let mut svg =
            Canvas::new(if self.graphs.is_empty() { WIDTH } else { 2.0 * WIDTH }, MARGINS[1] + SIDE + MARGINS[3]);
        self.draw_plane(&mut svg);
        if !self.graphs.is_empty() {
            self.draw_graphs(&mut svg);
        }
        svg.finish()
    }

    fn draw_plane(&self, svg: &mut Canvas) {
        let frame = Frame { left: MARGINS[0], window: self.window };
        let border = frame.border();
        let shaded = || self.bands.iter().zip(SHADES.iter().cycle());
        let fill = |shade: &str| format!("fill=\"{shade}\" fill-rule=\"evenodd\"");
        let thin = |colour: &str| format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"0.7\"");
        for (band, shade) in shaded().filter(|(band, _)| !band.is_bounded) {
            frame.draw(svg, [&band.ovals[0], &border], &fill(shade));
        }
        frame.draw(svg, &self.contours, &thin("#b4bcc4"));
        // A bounded annulus may be too thin for those curves, and so has its own.
        for (band, shade) in shaded().filter(|(band, _)| band.is_bounded) {
            frame.draw(svg, band.ovals.first().into_iter().chain(band.ovals.last()), &fill(shade));
            frame.draw(svg, band.ovals.iter().skip(1), &thin("#9aabbc"));
        }
        frame.draw(svg, &self.separatrices, "fill=\"none\" stroke=\"#444\" stroke-width=\"1.1\"");
        for Cycle { oval, is_stable, .. } in &self.cycles {
            let (_, colour, stroke) = style(*is_stable);
            frame.draw(svg, [oval], &format!("fill=\"none\" stroke=\"{colour}\"{stroke}"));
        }
        for &[point, velocity] in &self.arrows {
            let [x, y] = frame.place(point);
            let [u, v] = [0, 1].map(|axis| velocity[axis] / (self.window[axis][1] - self.window[axis][0]));
            let [u, v] = [u, -v].map(|part| part * ARROW / u.hypot(v));
            let head = vec![[x + u, y + v], [x - u - v / 2.0, y - v + u / 2.0], [x - u + v / 2.0, y - v - u / 2.0]];
            svg.path(u.is_finite().then_some(head), "fill=\"#555\"");
        }
        let is_shown =
            |point: &[f64; 2]| (0..2).all(|axis| (self.window[axis][0]..self.window[axis][1]).contains(&point[axis]));
        for (point, kind) in self.points.iter().filter(|(point, _)| is_shown(point)) {
            svg.disc(frame.place(*point), 2.6, if *kind == Kind::Centre { "black" } else { "white" }, "black");
        }
        frame.draw_axes(svg, [&self.variables[0], &self.variables[1]]);
        let kinds = [Some(true), Some(false), None]
            .into_iter()
            .filter(|kind| self.cycles.iter().any(|cycle| cycle.is_stable == *kind));
        frame.draw_legend(
            svg,
            &kinds.map(style).map(|(name, colour, stroke)| (name.into(), colour, stroke)).collect::<Vec<_>>(),
        );
    }

    fn draw_graphs(&self, svg: &mut Canvas) {
        let is_alone = self.graphs.len() == 1;
        // Several integrals are of different sizes, and only their shapes matter.
        let scaled = |graph: &Line| {
            let largest = range(graph.iter(), 1).map(f64::abs).into_iter().fold(f64::MIN_POSITIVE, f64::max);
            graph.iter().map(|&[level, value]| [level, if is_alone { value } else { value / largest }]).collect()
        };
        let graphs: Vec<Line> = self.graphs.iter().map(scaled).collect();
        let levels = range(graphs.iter().flatten(), 0);
        let [low, high] = range(graphs.iter().flatten().chain(&[[0.0; 2]]), 1);
        let room = if high > low { 0.06 * (high - low) } else { 1.0 };
        let frame = Frame { left: WIDTH + MARGINS[0], window: [levels, [low - room, high + room]] };
        svg.line(frame.place([levels[0], 0.0]), frame.place([levels[1], 0.0]), "#999", "");
        let mut legend = Vec::new();
        for ((graph, ink), number) in graphs.iter().zip(INKS.iter().cycle()).zip(1..) {
            frame.draw(svg, [graph], &format!("fill=\"none\" stroke=\"{ink}\" stroke-width=\"1.6\""));
            legend.extend((!is_alone).then(|| (format!("I{number}"), *ink, " stroke-width=\"1.6\"")));
        }
        for Cycle { level, is_stable, .. } in &self.cycles {
            let (_, colour, _) = style(*is_stable);
            svg.disc(frame.place([*level, 0.0]), 4.0, if *is_stable == Some(true) { colour } else { "white" }, colour);
        }
        frame.draw_axes(svg, ["t", if is_alone { "I(t)" } else { "I(t) / max |I|" }]);
        frame.draw_legend(svg, &legend);
    }
}
