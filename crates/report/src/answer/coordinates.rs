//! What the rows and the columns of a transition matrix are.

use manin_algebra::Rational;
use manin_numeric::{Coordinate, Matrix, Monomial, Path, Point};
use num_traits::{One, Signed, Zero};

use super::Result;
use super::numeric::ball;
use crate::report::{Report, Value};

/// The digits of an exponent that is not rational.
const EXPONENT_DIGITS: u32 = 10;

/// The local variable at a point, as a factor.
fn local_variable(variable: &str, point: &Point) -> String {
    match point {
        Point::Infinity => format!("(1/{variable})"),
        Point::Exact(number) if number.is_zero() => variable.to_owned(),
        Point::Exact(number) if number.im.is_zero() => {
            format!("({variable} {} {})", if number.re.is_negative() { '+' } else { '-' }, number.re.abs())
        }
        Point::Exact(number) => format!("({variable} - ({number}))"),
        _ => format!("({variable} - {point})"),
    }
}

fn decimal(monomial: &Monomial) -> manin_numeric::Decimal {
    Matrix::from_fn(1, 1, |_, _| monomial.exponent.clone()).to_decimals(EXPONENT_DIGITS).swap_remove(0).swap_remove(0)
}

/// Such as `(t - 1)^(1/2)*log(t - 1)^2/2`.
fn text(monomial: &Monomial, x: &str) -> String {
    let is_natural = |exponent: &Rational| exponent.is_integer() && exponent.is_positive();
    let power = match &monomial.rational {
        Some(exponent) if exponent.is_zero() => None,
        Some(exponent) if exponent.is_one() => Some(x.to_owned()),
        Some(exponent) if is_natural(exponent) => Some(format!("{x}^{exponent}")),
        Some(exponent) => Some(format!("{x}^({exponent})")),
        None => Some(format!("{x}^({})", decimal(monomial))),
    };
    let log = if x.starts_with('(') { format!("log{x}") } else { format!("log({x})") };
    let logarithm = match monomial.logarithm {
        0 => None,
        1 => Some(log),
        2 => Some(format!("{log}^2/2")),
        k => Some(format!("{log}^{k}/{k}!")),
    };
    [power, logarithm].into_iter().flatten().reduce(|power, log| format!("{power}*{log}")).unwrap_or_else(|| "1".into())
}

/// Its name for readers, and its record.
fn describe(coordinate: &Coordinate, x: &str, is_system: bool) -> (String, Value) {
    let Coordinate::Coefficient(monomial) = coordinate else {
        return ("the right-hand side".into(), Value::record([("right_side", Value::Flag(true))]));
    };
    let text = text(monomial, x);
    let exponent = monomial.rational.clone().map_or_else(|| ball(&decimal(monomial)), Value::number);
    let record = Value::record([
        ("monomial", Value::word(&text)),
        ("entry", Value::count(monomial.entry)),
        ("exponent", exponent),
        ("logarithm", Value::count(monomial.logarithm)),
    ]);
    (if is_system { format!("{text} in entry {}", monomial.entry) } else { text }, record)
}

impl Report {
    /// Adds the monomials whose coefficients are the coordinates, at both ends of a path that has these vertices.
    pub(super) fn add_coordinates(
        &mut self,
        direction: usize,
        is_system: bool,
        vertices: &[Point],
        path: &Path,
    ) -> Result {
        let ends = [
            ("start_coordinates", "At the start", vertices.first()),
            ("end_coordinates", "At the end", vertices.last()),
        ];
        for ((key, label, point), coordinates) in ends.into_iter().zip(path.coordinates()?) {
            let x = local_variable(&self.scope.parameters[direction], point.unwrap_or(&Point::Infinity));
            let (names, records): (Vec<String>, Vec<Value>) =
                coordinates.iter().map(|own| describe(own, &x, is_system)).unzip();
            self.add(key, Value::Sequence(records));
            self.show(label, Value::words(&names));
        }
        Ok(())
    }
}
