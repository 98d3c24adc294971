//! An asymptotic formula, as text that the systems read and as LaTeX.

use manin_numeric::{Ball, Point};
use manin_series::Term;
use num_traits::{One, Signed, Zero};

use super::latex::decimal;

/// One factor, in both notations.
type Factor = [String; 2];

/// A number as a factor. It has brackets unless it is positive and plain.
fn factor(text: String, is_base: bool) -> Factor {
    let latex = match text.trim_start_matches('-').split_once('/') {
        Some((above, below)) => format!("{}\\frac{{{above}}}{{{below}}}", if text.starts_with('-') { "-" } else { "" }),
        None => decimal(&text),
    };
    if text.contains([' ', 'i']) || is_base && text.contains(['-', '/', 'e']) {
        [format!("({text})"), format!("\\left({latex}\\right)")]
    } else {
        [text, latex]
    }
}

/// The sum of some terms, without those that may be 0. The text has a line for each.
pub(crate) fn asymptotic(terms: &[&Term], n: &str, digits: impl Fn(&Ball) -> String) -> (String, String) {
    let (mut text, mut latex) = (format!("a({n}) ~"), format!("a_{n} \\sim"));
    for (place, term) in terms.iter().filter(|term| !term.constant.lower().is_zero()).enumerate() {
        let is_negative = term.constant.re().is_negative() && term.constant.im().as_ball().lower().is_zero();
        let constant = if is_negative { -term.constant.clone() } else { term.constant.clone() };
        let mut factors = vec![factor(digits(&constant), false)];
        let growth = match &term.point {
            Point::Exact(point) if point.im.is_zero() => point.re.recip().to_string(),
            _ => digits(&term.growth),
        };
        if growth != "1" {
            let [plain, typeset] = factor(growth, true);
            factors.push([format!("{plain}^{n}"), format!("{typeset}^{{{n}}}")]);
        }
        factors.extend(match &term.rational {
            Some(exponent) if exponent.is_zero() => None,
            Some(exponent) if exponent.is_one() => Some([n.to_owned(), n.to_owned()]),
            Some(exponent) if exponent.is_integer() && exponent.is_positive() => {
                Some([format!("{n}^{exponent}"), format!("{n}^{{{exponent}}}")])
            }
            Some(exponent) => Some([format!("{n}^({exponent})"), format!("{n}^{{{exponent}}}")]),
            None => Some([
                format!("{n}^({})", digits(&term.exponent)),
                format!("{n}^{{{}}}", decimal(&digits(&term.exponent))),
            ]),
        });
        factors.extend(match term.logarithm {
            0 => None,
            1 => Some([format!("log({n})"), format!("\\log {n}")]),
            power => Some([format!("log({n})^{power}"), format!("\\log^{{{power}}} {n}")]),
        });
        let [plain, typeset] = [(0, "*"), (1, " \\cdot ")]
            .map(|(kind, sign)| factors.iter().map(|own| &own[kind][..]).collect::<Vec<_>>().join(sign));
        let sign = [["", "-"], ["+ ", "- "]][place.min(1)][usize::from(is_negative)];
        text += &format!("{}{sign}{plain}", if place == 0 { " " } else { "\n     " });
        latex += &format!("{}{sign}{typeset}", if place == 0 { " " } else { " \\\\\n & \\quad {} " });
    }
    (text, latex)
}
