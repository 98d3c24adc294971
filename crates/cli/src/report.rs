//! An answer as a list of entries, from which every format is written.

use std::sync::Arc;

use manin_algebra::{MonomialOrder, Polynomial, Rational};
use manin_groebner::GroebnerBasis;

/// An answer.
#[derive(Debug)]
pub struct Report {
    pub(crate) scope: Scope,
    pub(crate) entries: Vec<Entry>,
    /// Remarks for standard error.
    pub notes: Vec<String>,
}

/// The names that the polynomials of a report are in.
#[derive(Debug)]
pub(crate) struct Scope {
    pub(crate) characteristic: u32,
    pub(crate) variables: Vec<String>,
    pub(crate) parameters: Vec<String>,
    /// Whether polynomials in the variables have the parameters too, as those of a family do.
    pub(crate) is_family: bool,
    pub(crate) order: MonomialOrder,
    /// The same order, in Singular's words.
    pub(crate) singular_order: String,
    /// The monomials that [`Value::Combination`] refers to.
    pub(crate) basis: Arc<[Vec<u32>]>,
}

/// Which names a polynomial is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ring {
    /// The variables, and the parameters of a family.
    Space,
    /// Those, and then the differentials.
    Forms,
    /// The parameters.
    Base,
    /// The parameter and x0.
    Graded,
}

/// One value, with its name in each kind of format. A format leaves out an entry that it has no name for.
#[derive(Debug)]
pub(crate) struct Entry {
    /// Keys and indices in JSON, separated by `/`.
    pub(crate) path: Option<String>,
    /// An identifier for computer algebra systems.
    pub(crate) symbol: Option<String>,
    /// Words for a reader.
    pub(crate) label: Option<String>,
    pub(crate) value: Value,
}

/// A sparse row.
pub(crate) type Row = Vec<(usize, Polynomial)>;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// A single cell, or JSON's null if there is none.
    One(Cells),
    List(Cells),
    Matrix {
        ring: Ring,
        columns: usize,
        rows: Arc<[Row]>,
    },
    /// A square matrix of numbers that is always written by its nonzero entries in JSON.
    Triples {
        size: usize,
        entries: Arc<[(usize, usize, Rational)]>,
    },
    /// The coefficients of the powers of D or θ, for the parameter at an index.
    Operator {
        direction: usize,
        is_theta: bool,
        coefficients: Arc<[Polynomial]>,
    },
    /// A product of powers of polynomials in the parameters.
    Product(Vec<(Polynomial, u32)>),
    /// A numerator and a denominator, in the parameters.
    Quotient(Polynomial, Polynomial),
    /// Elements of the basis, in brackets, times polynomials, over a denominator.
    Combination {
        denominator: Polynomial,
        terms: Row,
    },
    /// For each weight and Hodge index, some combinations.
    Pieces(Vec<(usize, usize, Vec<Value>)>),
}

/// Values of one type.
#[derive(Clone, Debug)]
pub(crate) enum Cells {
    /// Integers or truth values, which JSON does not quote.
    Literals(Vec<String>),
    Words(Vec<String>),
    Numbers(Vec<Rational>),
    Monomials(Arc<[Vec<u32>]>),
    Polynomials(Ring, Arc<[Polynomial]>),
    Elements(Arc<GroebnerBasis>),
}

impl Cells {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Literals(cells) | Self::Words(cells) => cells.len(),
            Self::Numbers(cells) => cells.len(),
            Self::Monomials(cells) => cells.len(),
            Self::Polynomials(_, cells) => cells.len(),
            Self::Elements(basis) => basis.len(),
        }
    }
}

impl Value {
    /// A number or a truth value, or null.
    pub(crate) fn optional(literal: Option<impl ToString>) -> Self {
        Self::One(Cells::Literals(literal.iter().map(ToString::to_string).collect()))
    }

    pub(crate) fn literal(literal: impl ToString) -> Self {
        Self::optional(Some(literal))
    }

    pub(crate) fn literals(literals: &[impl ToString]) -> Self {
        Self::List(Cells::Literals(literals.iter().map(ToString::to_string).collect()))
    }

    pub(crate) fn word(word: impl Into<String>) -> Self {
        Self::One(Cells::Words(vec![word.into()]))
    }

    pub(crate) fn words(words: &[String]) -> Self {
        Self::List(Cells::Words(words.to_vec()))
    }

    pub(crate) fn polynomial(ring: Ring, polynomial: Polynomial) -> Self {
        Self::One(Cells::Polynomials(ring, [polynomial].into()))
    }

    pub(crate) fn polynomials(ring: Ring, polynomials: impl Into<Arc<[Polynomial]>>) -> Self {
        Self::List(Cells::Polynomials(ring, polynomials.into()))
    }

    pub(crate) fn matrix(ring: Ring, columns: usize, rows: Vec<Vec<Polynomial>>) -> Self {
        Self::Matrix { ring, columns, rows: rows.into_iter().map(sparse).collect() }
    }

    /// The ring of the polynomials in the value, if it is a cell, a list or a matrix of them.
    pub(crate) fn ring(&self) -> Option<Ring> {
        match self {
            Self::One(Cells::Polynomials(ring, _))
            | Self::List(Cells::Polynomials(ring, _))
            | Self::Matrix { ring, .. } => Some(*ring),
            _ => None,
        }
    }
}

pub(crate) fn sparse(entries: impl IntoIterator<Item = Polynomial>) -> Row {
    entries.into_iter().enumerate().filter(|entry| !entry.1.is_zero()).collect()
}

impl Report {
    pub(crate) fn new(scope: Scope) -> Self {
        Self { scope, entries: Vec::new(), notes: Vec::new() }
    }

    /// Adds an entry for JSON alone, whose other names can then be set.
    pub(crate) fn add(&mut self, path: impl Into<String>, value: Value) -> &mut Entry {
        self.push(Entry { path: Some(path.into()), symbol: None, label: None, value })
    }

    /// Adds an entry for readers alone.
    pub(crate) fn show(&mut self, label: impl Into<String>, value: Value) -> &mut Entry {
        self.push(Entry { path: None, symbol: None, label: Some(label.into()), value })
    }

    fn push(&mut self, entry: Entry) -> &mut Entry {
        let index = self.entries.len();
        self.entries.push(entry);
        &mut self.entries[index]
    }
}

impl Entry {
    pub(crate) fn label(&mut self, label: impl Into<String>) -> &mut Self {
        self.label = Some(label.into());
        self
    }

    pub(crate) fn symbol(&mut self, symbol: impl Into<String>) -> &mut Self {
        self.symbol = Some(symbol.into());
        self
    }

    /// Makes the JSON key, with underscores for its slashes, the identifier too.
    pub(crate) fn export(&mut self) -> &mut Self {
        self.symbol = self.path.as_ref().map(|path| path.replace('/', "_"));
        self
    }
}
