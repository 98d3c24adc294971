//! An answer as a list of entries, from which every format is written.

use std::sync::Arc;

use manin_algebra::internal::is_same_name;
use manin_algebra::{BigInt, MonomialOrder, Polynomial, Rational};
use manin_groebner::GroebnerBasis;
use manin_operator::{LocalSolution, SingularPoint};

use crate::question::Order;

/// An answer, which can be written in any [`Format`](crate::Format).
#[derive(Debug)]
pub struct Report {
    pub(crate) scope: Scope,
    pub(crate) entries: Vec<Entry>,
    pub(crate) notes: Vec<String>,
    /// The statements that have no proof.
    uncertified: Vec<String>,
    /// Whether it rests on an operator that was guessed from terms.
    pub(crate) is_guessed: bool,
}

/// The names that the polynomials of a report are in.
#[derive(Debug)]
pub(crate) struct Scope {
    pub(crate) characteristic: u32,
    pub(crate) variables: Vec<String>,
    pub(crate) parameters: Vec<String>,
    /// The value of each parameter that has one.
    pub(crate) values: Vec<Option<Rational>>,
    /// Whether polynomials in the variables have the parameters too, as those of a family do.
    pub(crate) is_family: bool,
    /// The order on the variables, by its blocks.
    pub(crate) blocks: Vec<Block>,
    /// Whether the answer depends on that order and the characteristic, so that a program must state them.
    pub(crate) is_ideal: bool,
    /// The monomials that [`Value::Combination`] refers to.
    pub(crate) basis: Arc<[Vec<u32>]>,
}

/// Some variables in a row, with their order.
#[derive(Debug)]
pub(crate) struct Block {
    pub(crate) rule: Order,
    pub(crate) weights: Vec<u32>,
}

impl Scope {
    /// Names over Q, with the weighted reverse lexicographic order.
    pub(crate) fn new(variables: &[String], weights: &[u32], parameters: &[String]) -> Self {
        let block = (!weights.is_empty()).then(|| Block { rule: Order::Grevlex, weights: weights.to_vec() });
        Self {
            characteristic: 0,
            variables: variables.to_vec(),
            parameters: parameters.to_vec(),
            values: vec![None; parameters.len()],
            is_family: false,
            blocks: block.into_iter().collect(),
            is_ideal: false,
            basis: [].into(),
        }
    }

    pub(crate) fn order(&self) -> manin_algebra::Result<MonomialOrder> {
        self.blocks.iter().try_fold(MonomialOrder::grevlex(0), |order, Block { rule, weights }| {
            let block = match rule {
                Order::Grevlex => MonomialOrder::grevlex(weights.len()),
                Order::Grlex => MonomialOrder::grlex(weights.len()),
                Order::Lex => MonomialOrder::lex(weights.len()),
            };
            Ok(order.then(block.with_weights(weights)?))
        })
    }

    /// Whether the user has a variable or a parameter of this name, in any spelling.
    pub(crate) fn has_name(&self, name: &str) -> bool {
        self.variables.iter().chain(&self.parameters).any(|own| is_same_name(own, name))
    }

    /// The first of some names that the user has not taken, or else the first with a number.
    pub(crate) fn fresh_name(&self, wanted: &[&str]) -> String {
        let numbered = (1..).map(|number| format!("{}{number}", wanted[0]));
        wanted.iter().map(|&name| name.to_owned()).chain(numbered).find(|name| !self.has_name(name)).unwrap_or_default()
    }

    /// The variable of indicial polynomials.
    pub(crate) fn exponent_name(&self) -> String {
        self.name_beside_parameters(&["s", "rho", "sigma"])
    }

    /// The index of recurrences.
    pub(crate) fn index_name(&self) -> String {
        self.name_beside_parameters(&["n", "k", "j"])
    }

    /// The first of some names that is no parameter's, for polynomials in which no variable occurs.
    fn name_beside_parameters(&self, wanted: &[&str]) -> String {
        let is_free = |name: &&&str| !self.parameters.iter().any(|own| is_same_name(own, name));
        wanted.iter().find(is_free).map_or_else(|| self.fresh_name(wanted), |&name| name.to_owned())
    }

    /// The name of D or θ for a parameter. It gets an index if the user has taken the plain one.
    pub(crate) fn derivation(&self, direction: usize, is_theta: bool) -> String {
        let plain = if is_theta { "theta" } else { "D" };
        self.fresh_name(&[plain, &format!("{plain}_{}", self.parameters[direction])])
    }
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
    /// The same for integer constants, whose matrices a program makes over the integers.
    Integers,
    /// The parameter and x0.
    Graded,
    /// An exponent s, and then the parameters.
    Indicial,
    /// An index n, and then the parameters.
    Index,
}

/// One value, with its name in each kind of format. A format leaves out an entry that it has no name for.
#[derive(Debug)]
pub(crate) struct Entry {
    /// A key in JSON.
    pub(crate) key: Option<String>,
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
    Null,
    Flag(bool),
    One(Cells),
    List(Cells),
    /// A JSON object.
    Record(Vec<(String, Value)>),
    /// A JSON list of values that are no cells.
    Sequence(Vec<Value>),
    Matrix {
        ring: Ring,
        columns: usize,
        rows: Arc<[Row]>,
    },
    /// A matrix of balls, with the digits that were asked for.
    Balls {
        digits: u32,
        rows: Arc<[Vec<manin_numeric::Decimal>]>,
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
    /// A numerator over powers of polynomials, in the variables and the parameters.
    Function(Polynomial, Vec<(Polynomial, u32)>),
    /// A numerator and a denominator, in the parameters.
    Quotient(Polynomial, Polynomial),
    /// Elements of the basis, in brackets, times polynomials, over a denominator.
    Combination {
        denominator: Polynomial,
        terms: Row,
    },
    Pieces(Vec<Piece>),
    /// A formula for readers, as lines of text and as LaTeX.
    Formula {
        text: String,
        latex: String,
    },
    /// The Riemann scheme of an operator in the parameter at an index.
    Scheme {
        direction: usize,
        points: Arc<[SingularPoint]>,
    },
    /// The first terms of a power series in a named variable.
    Series {
        variable: String,
        coefficients: Arc<[Rational]>,
    },
    /// A series solution in a named variable.
    Solution {
        variable: String,
        solution: Arc<LocalSolution>,
    },
    /// Each shift j with the coefficient of the term n − j, in [`Ring::Index`].
    Recurrence(Vec<(u32, Polynomial)>),
}

/// A graded piece of a Hodge structure, with some combinations.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub(crate) weight: usize,
    pub(crate) hodge: usize,
    pub(crate) values: Vec<Value>,
}

/// Values of one type.
#[derive(Clone, Debug)]
pub(crate) enum Cells {
    /// Counts and indices, which JSON does not quote.
    Counts(Vec<BigInt>),
    Words(Vec<String>),
    Numbers(Vec<Rational>),
    Monomials(Arc<[Vec<u32>]>),
    Polynomials(Ring, Arc<[Polynomial]>),
    Elements(Arc<GroebnerBasis>),
}

impl Cells {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Counts(cells) => cells.len(),
            Self::Words(cells) => cells.len(),
            Self::Numbers(cells) => cells.len(),
            Self::Monomials(cells) => cells.len(),
            Self::Polynomials(_, cells) => cells.len(),
            Self::Elements(basis) => basis.len(),
        }
    }
}

impl Value {
    pub(crate) fn count(count: impl Into<BigInt>) -> Self {
        Self::One(Cells::Counts(vec![count.into()]))
    }

    pub(crate) fn count_or_null(count: Option<impl Into<BigInt>>) -> Self {
        count.map_or(Self::Null, Self::count)
    }

    pub(crate) fn counts(counts: &[impl Into<BigInt> + Copy]) -> Self {
        Self::List(Cells::Counts(counts.iter().map(|&count| count.into()).collect()))
    }

    pub(crate) fn word(word: impl Into<String>) -> Self {
        Self::One(Cells::Words(vec![word.into()]))
    }

    pub(crate) fn words(words: &[String]) -> Self {
        Self::List(Cells::Words(words.to_vec()))
    }

    pub(crate) fn number(number: Rational) -> Self {
        Self::One(Cells::Numbers(vec![number]))
    }

    pub(crate) fn numbers(numbers: Vec<Rational>) -> Self {
        Self::List(Cells::Numbers(numbers))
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

    pub(crate) fn record<'k>(fields: impl IntoIterator<Item = (&'k str, Self)>) -> Self {
        Self::Record(fields.into_iter().map(|(key, value)| (key.to_owned(), value)).collect())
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

    /// Whether a parameter occurs in a cell, a list or a matrix whose ring starts with the parameters.
    pub(crate) fn holds_parameter(&self, parameter: usize) -> bool {
        let holds = |polynomial: &Polynomial| polynomial.degree_in(parameter) > 0;
        match self {
            _ if !matches!(self.ring(), Some(Ring::Base | Ring::Graded)) => false,
            Self::One(Cells::Polynomials(_, cells)) | Self::List(Cells::Polynomials(_, cells)) => {
                cells.iter().any(holds)
            }
            Self::Matrix { rows, .. } => rows.iter().flatten().any(|(_, entry)| holds(entry)),
            _ => false,
        }
    }
}

pub(crate) fn sparse(entries: impl IntoIterator<Item = Polynomial>) -> Row {
    entries.into_iter().enumerate().filter(|(_, entry)| !entry.is_zero()).collect()
}

impl Report {
    pub(crate) fn new(scope: Scope) -> Self {
        Self { scope, entries: Vec::new(), notes: Vec::new(), uncertified: Vec::new(), is_guessed: false }
    }

    /// Remarks on how the question was read, for standard error.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The picture as SVG, if one was asked for.
    pub fn plot(&self) -> Option<&str> {
        match &self.entries.iter().find(|entry| entry.key.as_deref() == Some("plot"))?.value {
            Value::One(Cells::Words(words)) => words.first().map(String::as_str),
            _ => None,
        }
    }

    /// Whether the JSON has a key.
    pub(crate) fn has(&self, key: &str) -> bool {
        self.entries.iter().any(|entry| entry.key.as_deref() == Some(key))
    }

    /// Adds an entry for JSON alone, whose other names can then be set.
    pub(crate) fn add(&mut self, key: &str, value: Value) -> &mut Entry {
        debug_assert!(!self.has(key));
        self.push(Entry { key: Some(key.into()), symbol: None, label: None, value })
    }

    /// Adds an entry for readers alone.
    pub(crate) fn show(&mut self, label: impl Into<String>, value: Value) -> &mut Entry {
        self.push(Entry { key: None, symbol: None, label: Some(label.into()), value })
    }

    /// Adds an entry for programs alone.
    pub(crate) fn assign(&mut self, symbol: impl Into<String>, value: Value) -> &mut Entry {
        self.push(Entry { key: None, symbol: Some(symbol.into()), label: None, value })
    }

    fn push(&mut self, entry: Entry) -> &mut Entry {
        let index = self.entries.len();
        self.entries.push(entry);
        &mut self.entries[index]
    }

    /// Leaves the entries from an index on out of the formats for readers.
    pub(crate) fn hide_from(&mut self, first: usize) {
        for entry in &mut self.entries[first..] {
            entry.label = None;
        }
    }

    /// Records the values that parameters were given.
    pub(crate) fn set_values(&mut self, given: Vec<(usize, Rational)>) {
        let mut record = Vec::new();
        for (parameter, value) in given {
            let name = self.scope.parameters[parameter].clone();
            self.assign(format!("at_{name}"), Value::number(value.clone())).label(format!("At {name}"));
            record.push((name, Value::number(value.clone())));
            self.scope.values[parameter] = Some(value);
        }
        if !record.is_empty() {
            self.add("at", Value::Record(record));
        }
    }

    /// Records a statement that `--certify` does not prove.
    pub(crate) fn lacks_proof(&mut self, statement: &str) {
        self.uncertified.push(statement.into());
    }

    /// Ends the report with the guarantee that it carries.
    pub(crate) fn finish(mut self, certify: bool) -> Self {
        if self.is_guessed {
            self.uncertified.insert(0, "the guess from terms that all this rests on".into());
        }
        let is_certified = certify && self.uncertified.is_empty();
        let unproved = if self.is_guessed { "guessed" } else { "probabilistic" };
        self.add("guarantee", Value::word(if is_certified { "certified" } else { unproved })).label("Guarantee");
        if certify && !is_certified {
            self.add("uncertified", Value::words(&self.uncertified)).label("Not certified");
        }
        self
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

    /// Makes the JSON key the identifier too.
    pub(crate) fn export(&mut self) -> &mut Self {
        self.symbol = self.key.clone();
        self
    }
}
