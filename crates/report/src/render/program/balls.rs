//! Matrices of balls, as each system's own numbers with all their digits.

use std::io;

use manin_numeric::Decimal;

use super::Format::{Magma, Maple, Sage, Singular};
use super::Program;

impl Program<'_> {
    /// Sage has balls. The others get the midpoints, and a second matrix with the radii. Singular has no complex numbers
    /// beside its polynomials, and gets the real and the imaginary parts exactly.
    pub(super) fn balls(&mut self, name: &str, digits: u32, rows: &[Vec<Decimal>]) -> io::Result<()> {
        let format = self.format;
        let exact = |text: &str| exact(text, format == Singular);
        let digits = digits + 10;
        let field = match format {
            Sage => format!("ComplexBallField({})", 4 * digits),
            Magma => format!("ComplexField({digits})"),
            _ => String::new(),
        };
        let midpoint = |ball: &Decimal| {
            let (re, im) = (exact(&ball.re), exact(&ball.im));
            match format {
                Sage => format!("{field}({re}, {im}).add_error(RBF({}))", exact(&ball.radius)),
                Magma => format!("{field} ! [{re}, {im}]"),
                Maple => format!("evalf[{digits}]({re} + ({im})*I)"),
                _ => format!("N[{re} + ({im})*I, {digits}]"),
            }
        };
        let size = (rows.len(), rows.first().map_or(0, Vec::len));
        let mut grid = |suffix: &str, over: &str, entry: &(dyn Fn(&Decimal) -> String + Sync)| {
            let name = if suffix.is_empty() { name.to_owned() } else { self.names.claim(&format!("{name}_{suffix}")) };
            self.grid(&name, over, size, |_, (row, column), out| {
                out.extend_from_slice(entry(&rows[row][column]).as_bytes())
            })
        };
        if format == Singular {
            grid("re", "", &|ball| exact(&ball.re))?;
            grid("im", "", &|ball| exact(&ball.im))?;
        } else {
            grid("", &field, &midpoint)?;
        }
        if format == Sage { Ok(()) } else { grid("radius", "Rationals()", &|ball| exact(&ball.radius)) }
    }
}

/// A decimal number as an integer times or over a power of ten, which every system reads exactly.
fn exact(decimal: &str, is_singular: bool) -> String {
    let (mantissa, exponent) = decimal.split_once('e').unwrap_or((decimal, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<i64>().unwrap_or(0) - fraction.len() as i64;
    let (sign, whole) = whole.strip_prefix('-').map_or(("", whole), |whole| ("-", whole));
    let digits = format!("{whole}{fraction}");
    let ten = if is_singular { "number(10)" } else { "10" };
    match (digits.trim_start_matches('0'), exponent) {
        ("", _) => "0".into(),
        (digits, ..0) => format!("{sign}{digits}/{ten}^{}", -exponent),
        (digits, _) => format!("{sign}{digits}*{ten}^{exponent}"),
    }
}
