//! Drawing in SVG.

use std::fmt::Write;

/// A place, in pixels from the top left corner.
pub type Pixel = [f64; 2];

/// A picture that is being drawn.
#[derive(Debug)]
pub struct Canvas(String);

impl Canvas {
    /// A white sheet.
    pub fn new(width: f64, height: f64) -> Self {
        Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"sans-serif\" font-size=\"11\" text-anchor=\"middle\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
        ))
    }

    /// The SVG.
    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }

    /// `more` is further attributes, each after a space.
    pub fn line(&mut self, [x1, y1]: Pixel, [x2, y2]: Pixel, colour: &str, more: &str) {
        _ = writeln!(
            self.0,
            "<line x1=\"{x1:.1}\" y1=\"{y1:.1}\" x2=\"{x2:.1}\" y2=\"{y2:.1}\" stroke=\"{colour}\"{more}/>"
        );
    }

    /// A disc with a rim.
    pub fn disc(&mut self, [x, y]: Pixel, radius: f64, fill: &str, stroke: &str) {
        _ = writeln!(
            self.0,
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{fill}\" stroke=\"{stroke}\"/>"
        );
    }

    /// Some polygonal lines as one path. Points that add nothing to be seen are left out.
    pub fn path(&mut self, lines: impl IntoIterator<Item = Vec<Pixel>>, attributes: &str) {
        let mut data = String::new();
        for line in lines {
            let mut last: Option<Pixel> = None;
            for (index, &[x, y]) in line.iter().enumerate().filter(|(_, [x, y])| x.is_finite() && y.is_finite()) {
                if index + 1 == line.len() || last.is_none_or(|last| (x - last[0]).hypot(y - last[1]) > 1.5) {
                    _ = write!(data, "{}{x:.1} {y:.1}", if last.replace([x, y]).is_some() { 'L' } else { 'M' });
                }
            }
        }
        if !data.is_empty() {
            _ = writeln!(self.0, "<path d=\"{data}\" stroke-linejoin=\"round\" {attributes}/>");
        }
    }

    /// Text about its middle.
    pub fn text(&mut self, place: Pixel, text: &str) {
        self.label(place, text, "");
    }

    /// Text with further attributes, each after a space.
    pub fn label(&mut self, [x, y]: Pixel, text: &str, more: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;");
        _ = writeln!(self.0, "<text x=\"{x:.1}\" y=\"{:.1}\"{more}>{text}</text>", y + 4.0);
    }
}
