//! A monomial order in the words of each system.

use super::Format;
use crate::question::Order;
use crate::report::{Block, Scope};

fn list<T: ToString>(items: &[T], separator: &str) -> String {
    items.iter().map(T::to_string).collect::<Vec<_>>().join(separator)
}

impl Block {
    /// Weights do not change a lexicographic order.
    fn is_weighted(&self) -> bool {
        self.rule != Order::Lex && self.weights.iter().any(|&weight| weight != 1)
    }

    /// One of three names, for the graded reverse, the graded and the plain lexicographic order.
    fn name(&self, [grevlex, grlex, lex]: [&'static str; 3]) -> &'static str {
        match self.rule {
            Order::Grevlex => grevlex,
            Order::Grlex => grlex,
            Order::Lex => lex,
        }
    }

    /// Rows of natural numbers whose products with the exponents are compared in turn.
    fn rows(&self) -> Vec<Vec<u32>> {
        let size = self.weights.len();
        let unit = |row: usize| (0..size).map(|column| u32::from(row == column)).collect();
        // Of two monomials of one degree, the one with less of the last variable has more of the others.
        let without_last = |count: usize| [&self.weights[..size - count], &vec![0; count]].concat();
        match self.rule {
            Order::Grevlex => (0..size).map(without_last).collect(),
            Order::Grlex => [self.weights.clone()].into_iter().chain((0..size - 1).map(unit)).collect(),
            Order::Lex => (0..size).map(unit).collect(),
        }
    }
}

/// The square matrix of the whole order.
fn matrix(scope: &Scope) -> Vec<Vec<u32>> {
    let mut rows = Vec::new();
    for block in &scope.blocks {
        let (before, after) = (rows.len(), scope.variables.len() - rows.len() - block.weights.len());
        rows.extend(block.rows().into_iter().map(|row| [vec![0; before], row, vec![0; after]].concat()));
    }
    rows
}

/// The order on the variables, which the system spells as `names`.
pub(super) fn describe(scope: &Scope, format: Format, names: &[String]) -> String {
    let simple = match &scope.blocks[..] {
        [only] if !only.is_weighted() => Some(only),
        _ => None,
    };
    let rows = |open: &str, close: &str| {
        let rows: Vec<String> = matrix(scope).iter().map(|row| format!("{open}{}{close}", list(row, ", "))).collect();
        format!("{open}{}{close}", rows.join(", "))
    };
    match (format, simple) {
        (Format::Singular, _) => list(&scope.blocks.iter().map(in_singular).collect::<Vec<_>>(), ","),
        (Format::Sage, _) => list(&scope.blocks.iter().map(in_sage).collect::<Vec<_>>(), " + "),
        (Format::Magma, Some(block)) => format!("{:?}", block.name(["grevlex", "glex", "lex"])),
        (Format::Magma, None) => format!("\"weight\", [{}]", list(&matrix(scope).concat(), ", ")),
        (Format::Maple, Some(block)) => format!("{}({})", block.name(["tdeg", "grlex", "plex"]), names.join(", ")),
        (Format::Maple, None) => format!("'matrix'({}, [{}])", rows("[", "]"), names.join(", ")),
        (_, Some(block)) => block.name(["DegreeReverseLexicographic", "DegreeLexicographic", "Lexicographic"]).into(),
        (_, None) => rows("{", "}"),
    }
}

fn in_singular(block: &Block) -> String {
    let size = if block.rule == Order::Lex { block.weights.len().to_string() } else { list(&block.weights, ",") };
    format!("{}({size})", block.name(["wp", "Wp", "lp"]))
}

fn in_sage(block: &Block) -> String {
    let name = block.name(["degrevlex", "deglex", "lex"]);
    if block.is_weighted() {
        format!("TermOrder(\"w{name}\", [{}])", list(&block.weights, ", "))
    } else {
        format!("TermOrder(\"{name}\", {})", block.weights.len())
    }
}
