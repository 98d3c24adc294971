//! The Riemann scheme as a table: a column for each point, with its exponents beneath it.

use manin_algebra::Polynomial;
use manin_operator::{Kind, Place, SingularPoint};

use super::cells::{Printers, text_of};
use crate::answer::kind_name;
use crate::report::Ring;

/// A polynomial that is longer than this stands below the table, under a name.
const LONGEST_HEADING: usize = 32;

pub(super) struct Table {
    pub(super) columns: Vec<Column>,
    /// The names in the table, with what they stand for.
    pub(super) legend: Vec<(String, String)>,
}

pub(super) struct Column {
    pub(super) heading: String,
    /// The rational exponents, and then the equation of any others.
    pub(super) exponents: Vec<String>,
    /// The kind of point, in words.
    pub(super) kind: &'static str,
}

impl Table {
    /// `infinity` is how that point is written.
    pub(super) fn new(printers: &Printers, direction: usize, points: &[SingularPoint], infinity: &str) -> Self {
        let mut table = Self { columns: Vec::new(), legend: Vec::new() };
        let t = &printers.of(Ring::Base).names()[direction];
        let ring = printers.scope.parameters.len();
        let number = |value: &_| text_of(|out| printers.number(value, out));
        for point in points {
            let heading = match &point.place {
                Place::Infinity => format!("{t} = {infinity}"),
                Place::Roots { factor, .. } if factor.degree_in(0) == 1 && factor.size() <= 2 => {
                    format!("{t} = {}", number(&(-factor.coefficient(&[0]) / factor.leading_coefficient())))
                }
                Place::Roots { factor, .. } => table.equation(printers, Ring::Base, &factor.embed(ring, &[direction])),
            };
            let mut exponents: Vec<String> = point.exponents.iter().map(number).collect();
            if let Some(rest) = irrational_part(point) {
                exponents.push(table.equation(printers, Ring::Indicial, &rest.embed(1 + ring, &[0, 1 + direction])));
            }
            let kind = match (point.kind, point.has_logarithms) {
                (Kind::Regular, Some(true)) => "logarithmic",
                (kind, _) => kind_name(kind),
            };
            table.columns.push(Column { heading, exponents, kind });
        }
        table
    }

    /// The number of rows of exponents.
    pub(super) fn height(&self) -> usize {
        self.columns.iter().map(|column| column.exponents.len()).max().unwrap_or(0)
    }

    /// `polynomial = 0`, with a name in place of a long polynomial.
    fn equation(&mut self, printers: &Printers, ring: Ring, polynomial: &Polynomial) -> String {
        let text = printers.of(ring).text(polynomial);
        if text.len() <= LONGEST_HEADING {
            return format!("{text} = 0");
        }
        let name = (printers.spell)(&printers.scope.fresh_name(&[&format!("P{}", self.legend.len() + 1)]));
        self.legend.push((name.clone(), text));
        format!("{name} = 0")
    }
}

/// The indicial polynomial without its rational roots, unless that leaves nothing.
fn irrational_part(point: &SingularPoint) -> Option<Polynomial> {
    let mut rest = point.indicial.clone()?;
    for exponent in &point.exponents {
        rest = rest.exact_quotient(&(Polynomial::variable(1, 0) - Polynomial::constant(1, exponent))).ok()??;
    }
    (rest.degree_in(0) > 0).then_some(rest)
}
