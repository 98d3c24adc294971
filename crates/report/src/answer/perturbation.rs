//! Reading the form of `abelian`, which may be a vector field and may hold parameters.

use manin_algebra::internal::{Expression, Wedge, is_same_name};
use manin_algebra::{Fault, Parser, Polynomial};
use manin_brieskorn::{Form, Module, Tame};

use super::Result;
use super::reading::names_in;
use super::sheet::read_form;
use crate::{Failure, question};

/// A form ω₀ + Σ aₖ·ωₖ.
pub(super) struct Perturbation {
    pub(super) text: String,
    pub(super) parameters: Vec<String>,
    /// The parts that are not zero, ω₀ first.
    pub(super) parts: Vec<Part>,
    pub(super) notes: Vec<String>,
    /// Whether it was written as a function P, or as P·dx·dy.
    pub(super) is_density: bool,
}

pub(super) struct Part {
    /// The index of its parameter.
    pub(super) parameter: Option<usize>,
    pub(super) text: String,
    pub(super) form: Form,
}

/// Reads texts in the variables, the level and the parameters.
struct Reader<'a> {
    hamiltonian: &'a Tame,
    parameters: Vec<String>,
    /// Whether other names become parameters.
    is_open: bool,
}

impl Reader<'_> {
    fn names(&self) -> Vec<String> {
        [self.hamiltonian.variables(), self.hamiltonian.parameters(), &self.parameters].concat()
    }

    fn read(&mut self, text: &str) -> Result<Expression> {
        loop {
            let names = self.names();
            let parser = Parser::new().with_variables(&names[..2]).with_parameters(&names[2..]);
            let error = match parser.with_limits(self.hamiltonian.context().limits()).parse_form(text) {
                Ok(evaluated) => return Ok(evaluated.value),
                Err(error) => error,
            };
            let manin_algebra::Error::Syntax(syntax) = &error else { return Err(error.into()) };
            let Fault::UnknownSymbol(word) = syntax.fault() else { return Err(error.into()) };
            // A word such as dz is meant as a differential.
            let is_differential = word.starts_with('d') && word.len() == 2 && word.ends_with(char::is_alphabetic);
            let found = Parser::new().symbols(word).map(|symbols| [symbols.variables, symbols.parameters].concat());
            let is_new = |name: &String| !names.iter().any(|own| is_same_name(own, name));
            let new: Vec<String> = found.unwrap_or_default().into_iter().filter(is_new).collect();
            if !self.is_open || is_differential || new.is_empty() || names.len() > 256 {
                return Err(Failure::from(error).and("\nIf it is a parameter, name it with --params."));
            }
            self.parameters.extend(new);
        }
    }

    /// The text of the form P·dy − Q·dx.
    fn form_of_field(&mut self, components: &[String]) -> Result<String> {
        let [p, q] = components else {
            return Err(Failure::input("expected two polynomials, such as '0, (1 - x^2)*y'"));
        };
        for component in components {
            if self.read(component)?.parts.iter().any(|(wedge, _)| *wedge != Wedge::Of(Vec::new())) {
                return Err(Failure::input("its components are polynomials; for a form, use --form"));
            }
        }
        let [x, y] = [0, 1].map(|index| &self.hamiltonian.variables()[index]);
        Ok(match (&p[..], &q[..]) {
            ("0", _) => format!("-({q})*d{x}"),
            (_, "0") => format!("({p})*d{y}"),
            _ => format!("({p})*d{y} - ({q})*d{x}"),
        })
    }

    /// The text of the part that a parameter multiplies, unless that is zero.
    fn part(&self, expression: &Expression, parameter: Option<usize>) -> Option<String> {
        let names = self.names();
        let term = |(wedge, coefficient): &(Wedge, Polynomial)| {
            let own = match parameter {
                Some(index) => coefficient.derivative(3 + index),
                None => coefficient.filter(|monomial| monomial[3..].iter().all(|&power| power == 0)),
            };
            let differentials = match wedge {
                Wedge::Eta => "*eta".into(),
                Wedge::Of(variables) => {
                    variables.iter().map(|&index| format!("*d{}", names[index])).collect::<String>()
                }
            };
            let text = own.to_text(&names);
            (!own.is_zero())
                .then(|| if own.len() > 1 { format!("({text}){differentials}") } else { text + &differentials })
        };
        let terms: Vec<String> = expression.parts.iter().filter_map(term).collect();
        (!terms.is_empty()).then(|| terms.join(" + ").replace("+ -", "- "))
    }
}

impl Perturbation {
    pub(super) fn read(hamiltonian: &Tame, options: &question::Abelian) -> Result<Option<Self>> {
        let mut reader =
            Reader { hamiltonian, parameters: names_in(&options.params), is_open: options.params.is_empty() };
        let (text, option) = match (&options.form, &names_in(&options.vector_field)[..]) {
            (None, []) if options.vector_field.is_empty() => return Ok(None),
            (Some(form), []) => (Ok(form.trim().to_owned()), "--form"),
            (None, components) => (reader.form_of_field(components), "--vector-field"),
            _ => return Err(Failure::input("give either --form or --vector-field")),
        };
        text.and_then(|text| Self::split(reader, text)).map(Some).map_err(|failure| failure.within(option))
    }

    fn split(mut reader: Reader, text: String) -> Result<Self> {
        let hamiltonian = reader.hamiltonian;
        let mut notes: Vec<String> =
            hamiltonian.remarks_on_form(&text).iter().map(|remark| format!("in the form: {remark}")).collect();
        if let (true, Ok(form)) = (reader.parameters.is_empty(), read_form(hamiltonian, &text, None)) {
            let parts = vec![Part { parameter: None, text: text.clone(), form }];
            let is_density = hamiltonian.form(&text).is_ok_and(|form| form.module() == Some(Module::H2));
            return Ok(Self { text, parameters: Vec::new(), parts, notes, is_density });
        }
        let expression = reader.read(&text)?;
        let mut monomials = expression.parts.iter().flat_map(|(_, coefficient)| coefficient.monomials());
        if expression.denominator.is_some()
            || monomials.any(|monomial| monomial[3..].iter().map(|&power| u64::from(power)).sum::<u64>() > 1)
        {
            return Err(Failure::input("the form must be a polynomial, of degree 1 at most in its parameters"));
        }
        if reader.is_open && !reader.parameters.is_empty() {
            notes
                .push(format!("read as parameters of the form: {}; --params names them", reader.parameters.join(", ")));
        }
        let mut parts = Vec::new();
        for parameter in [None].into_iter().chain((0..reader.parameters.len()).map(Some)) {
            if let Some(text) = reader.part(&expression, parameter) {
                parts.push(Part { parameter, form: hamiltonian.form(&text)?, text });
            }
        }
        if parts.windows(2).any(|pair| pair[0].form.degree() != pair[1].form.degree()) {
            return Err(Failure::input("some terms of the form have a differential, and some have none"));
        }
        let is_density = parts.iter().any(|part| part.form.module() == Some(Module::H2));
        Ok(Self { text, parameters: reader.parameters, parts, notes, is_density })
    }
}
