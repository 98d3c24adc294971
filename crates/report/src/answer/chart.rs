//! The picture of some functions of one real number.

use manin_algebra::Rational;
use manin_algebra::internal::{Arrange, Canvas, Pixel};
use manin_integrals::{Ball, Expansion};

/// The size of one panel, and the margins about its frame, in pixels.
const PANEL: Pixel = [560.0, 230.0];
const MARGIN: Pixel = [70.0, 32.0];
/// The real part, and the imaginary one.
const STYLES: [(&str, &str); 2] = [("navy", "Re"), ("firebrick", "Im")];

/// A title, and the points with the two parts of their values.
pub(super) type Panel = (String, Vec<(f64, [f64; 2])>);

/// A panel for each coefficient of the series of a function at some points. They end at one power of a name.
pub(super) fn panels(function: &str, name: Option<&str>, points: &[Rational], series: &[Expansion]) -> Vec<Panel> {
    let longest = series.iter().max_by_key(|own| own.coefficients.len());
    let powers = longest.into_iter().flat_map(|own| (own.lowest..).take(own.coefficients.len()));
    let panel = |power: i32| {
        let value = |own: &Expansion| {
            let coefficient = usize::try_from(power - own.lowest).ok().and_then(|place| own.coefficients.get(place));
            coefficient.map_or([0.0; 2], Ball::to_f64)
        };
        let values =
            points.iter().map(|point| Ball::from_rational(point, 64).to_f64()[0]).zip(series.iter().map(value));
        (
            name.map_or(function.to_owned(), |name| format!("{function}, coefficient of {name}^{power}")),
            values.collect(),
        )
    };
    powers.map(panel).collect()
}

/// The least and the greatest of some numbers, or a range about the only one.
fn range(numbers: impl Iterator<Item = f64>) -> [f64; 2] {
    let [low, high] = numbers.fold([f64::MAX, f64::MIN], |[low, high], x| [low.min(x), high.max(x)]);
    if high - low > 1e-9 * high.abs() { [low, high] } else { [low - 1.0, high + 1.0] }
}

/// The panels below one another, in SVG. Values are marked, and joined by straight lines.
pub(super) fn draw(variable: &str, panels: &[Panel]) -> String {
    let mut canvas = Canvas::new(PANEL[0], PANEL[1] * panels.len() as f64);
    for (row, (title, points)) in panels.iter().enumerate() {
        let mut points = points.clone();
        points.arrange_by(|a, b| a.0.total_cmp(&b.0));
        let (across, up) = (range(points.iter().map(|own| own.0)), range(points.iter().flat_map(|own| own.1)));
        let (left, right) = (MARGIN[0], PANEL[0] - MARGIN[1]);
        let (top, bottom) = (row as f64 * PANEL[1] + MARGIN[1], (row + 1) as f64 * PANEL[1] - MARGIN[1]);
        let share = |x: f64, [low, high]: [f64; 2]| (x - low) / (high - low);
        let at = |x: f64, y: f64| [left + share(x, across) * (right - left), bottom - share(y, up) * (bottom - top)];
        canvas.path([vec![[left, top], [left, bottom], [right, bottom]]], "fill=\"none\" stroke=\"grey\"");
        canvas.text([(left + right) / 2.0, top - 16.0], title);
        canvas.text([(left + right) / 2.0, bottom + 14.0], variable);
        for (end, (colour, name)) in STYLES.into_iter().enumerate() {
            canvas.text([at(across[end], up[0])[0], bottom + 14.0], &format!("{:.4}", across[end]));
            canvas.text([left / 2.0, at(across[0], up[end])[1]], &format!("{:.3e}", up[end]));
            canvas.label([right - 40.0 + 28.0 * end as f64, top - 16.0], name, &format!(" fill=\"{colour}\""));
            let line: Vec<Pixel> = points.iter().map(|(x, parts)| at(*x, parts[end])).collect();
            for &point in &line {
                canvas.disc(point, 1.8, colour, colour);
            }
            canvas.path([line], &format!("fill=\"none\" stroke=\"{colour}\""));
        }
    }
    canvas.finish()
}
