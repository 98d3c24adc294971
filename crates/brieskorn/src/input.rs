//! From text or a polynomial to a checked tame polynomial or family.

use manin_algebra::internal::{canonical_name, is_same_name};
use manin_algebra::{Context, Parsed, Parser, Polynomial, Rational, Symbols};

use crate::fibration::{Fibration, Kind};
use crate::parametric::Parametric;
use crate::{Error, Family, Note, Result, Tame};

/// How to read a polynomial: its variables, parameters and weights.
///
/// Without parameters the fibres are f = t. With parameters, or when `t` occurs and is no declared
/// variable, they are f = 0.
///
/// An undeclared name other than x, y, z, w, u, v, p and q, with any index, is *doubtful*. The doubtful
/// names are variables if that gives a tame polynomial with critical points, or if all names are
/// doubtful. Otherwise they are parameters. [`Fibration::notes`] says which.
///
/// ```
/// use manin_brieskorn::Input;
///
/// let weierstrass = Input::new().with_parameters(&["a", "b"]).family("y^2 = 4x^3 - a x - b")?;
/// assert_eq!(weierstrass.weights(), [2, 3]);
/// # Ok::<(), manin_brieskorn::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Input {
    variables: Option<Vec<String>>,
    names: Option<Vec<String>>,
    parameters: Vec<String>,
    possible_parameters: Vec<String>,
    weights: Option<Vec<u32>>,
    is_projective: bool,
    context: Context,
}

/// What a text turned out to be.
#[derive(Clone, Debug)]
pub enum Subject {
    /// A polynomial f without parameters, or f − t.
    Tame(Tame),
    /// Any other family, or a projective hypersurface.
    Family(Family),
}

/// How the names of a text were read, and what came of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The names, with their roles.
    pub symbols: Symbols,
    /// The checked polynomial or family, or why there is none.
    pub subject: Result<Subject>,
}

impl Reading {
    /// Whether the doubtful names stay variables. A test that was cut short refutes nothing.
    fn settles_doubt(&self) -> bool {
        match &self.subject {
            Ok(subject) => subject.fibration().milnor_number() > 0,
            Err(Error::Algebra(error)) => !matches!(error, manin_algebra::Error::Syntax(_)),
            Err(error) => *error == Error::WeightsUnknown,
        }
    }
}

impl Subject {
    /// What the two have in common.
    pub fn fibration(&self) -> &Fibration {
        match self {
            Self::Tame(tame) => tame,
            Self::Family(family) => family,
        }
    }
}

fn owned(names: &[impl AsRef<str>]) -> Vec<String> {
    names.iter().map(|name| name.as_ref().to_owned()).collect()
}

impl Input {
    /// Variables as they are found, no parameters but `t`, and the weights of least degree.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares the variables, the largest first.
    #[must_use]
    pub fn with_variables(self, names: &[impl AsRef<str>]) -> Self {
        Self { variables: Some(owned(names)), ..self }
    }

    /// Declares the parameters.
    #[must_use]
    pub fn with_parameters(self, names: &[impl AsRef<str>]) -> Self {
        Self { parameters: owned(names), ..self }
    }

    /// Declares the names in the text, and leaves their roles to be found.
    #[must_use]
    pub fn with_names(self, names: &[impl AsRef<str>]) -> Self {
        Self { names: Some(owned(names)), ..self }
    }

    /// Makes names parameters wherever they occur without having been declared.
    #[must_use]
    pub fn with_possible_parameters(self, names: &[impl AsRef<str>]) -> Self {
        Self { possible_parameters: owned(names), ..self }
    }

    /// Fixes the weights. Without this they are all 1 if that makes the polynomial tame, and otherwise
    /// those of least degree that do.
    #[must_use]
    pub fn with_weights(self, weights: &[u32]) -> Self {
        Self { weights: Some(weights.to_vec()), ..self }
    }

    /// Reads a weighted homogeneous F as the projective hypersurface F = 0, and a form P as P·Ω/Fᵏ.
    #[must_use]
    pub fn projective(self) -> Self {
        Self { is_projective: true, ..self }
    }

    /// Uses another seed, limits, observer or store, for this and all later questions.
    #[must_use]
    pub fn with_context(self, context: &Context) -> Self {
        Self { context: context.clone(), ..self }
    }

    /// Reads a polynomial or a family, whichever the text is, and checks it.
    ///
    /// # Errors
    /// A syntax error or a limit; [`Error::NotTame`], [`Error::AlwaysSingular`] and their like.
    pub fn read(&self, text: &str) -> Result<Subject> {
        self.reading(text)?.subject
    }

    /// The same, with the names as they were read, whether or not the polynomial passes its check.
    ///
    /// # Errors
    /// A word or a character that cannot be read. Every other error is in the reading.
    pub fn reading(&self, text: &str) -> Result<Reading> {
        let mut parser = self.parser();
        let mut symbols = parser.symbols(text)?;
        if symbols.variables.is_empty() && self.variables.is_none() && symbols.parameters == ["t"] {
            // There is no other name, so t is no parameter.
            parser = parser.with_variables(&["t"]);
            symbols = parser.symbols(text)?;
        }
        let doubtful = symbols.doubtful.clone();
        let first = self.reading_by(&parser, text, symbols, Note::AsVariables);
        if doubtful.is_empty() || first.settles_doubt() && !self.are_coefficients(&parser, text) {
            return Ok(first);
        }
        let is_constant = |name: &&String| ["I", "Pi", "pi"].iter().any(|constant| is_same_name(name, constant));
        if let Some(name) = doubtful.iter().find(is_constant) {
            return Err(Error::NotRational(name.clone()));
        }
        let parser = parser.with_doubtful_parameters();
        Ok(self.reading_by(&parser, text, parser.symbols(text)?, Note::AsParameters))
    }

    /// Whether the doubtful names occur linearly, and would be parameters if no direction were named. Naming one
    /// of the coefficients of 4x³ − g₂x − g₃ as the direction must not make the other a variable.
    fn are_coefficients(&self, parser: &Parser, text: &str) -> bool {
        let is_linear = |parsed: Parsed| {
            let mut doubtful = parsed.variables.iter().enumerate().filter(|(_, name)| parsed.doubtful.contains(name));
            doubtful.all(|(index, _)| parsed.numerator.degree_in(index) <= 1)
        };
        let are_parameters = |Reading { symbols, subject }| {
            subject.is_ok() && symbols.doubtful.iter().all(|name| symbols.parameters.contains(name))
        };
        !self.possible_parameters.is_empty()
            && parser.parse(text).is_ok_and(is_linear)
            && Self { possible_parameters: Vec::new(), ..self.clone() }.reading(text).is_ok_and(are_parameters)
    }

    fn parser(&self) -> Parser {
        let mut parser = Parser::new()
            .with_parameters(&self.parameters)
            .with_possible_parameters(&self.possible_parameters)
            .with_default_parameter("t")
            .with_limits(self.context.limits());
        if let Some(names) = &self.names {
            parser = parser.with_names(names);
        }
        if let Some(names) = &self.variables {
            parser = parser.with_variables(names);
        }
        parser
    }

    fn reading_by(&self, parser: &Parser, text: &str, symbols: Symbols, role: fn(Vec<String>) -> Note) -> Reading {
        let subject = parser.parse(text).map_err(Error::from).and_then(|parsed| {
            let Parsed { variables, parameters, numerator, denominator, doubtful, remarks, .. } = parsed;
            let mut notes: Vec<Note> = remarks.into_iter().map(Note::Spelling).collect();
            notes.extend((!doubtful.is_empty()).then(|| role(doubtful)));
            self.check(Parametric { variables: variables.len(), numerator, denominator }, variables, parameters, notes)
        });
        Reading { symbols, subject }
    }

    /// Checks a polynomial in the declared variables and then the declared parameters.
    ///
    /// # Errors
    /// As [`Input::read`], and [`manin_algebra::Error::Mismatch`] if it has more variables than are declared.
    pub fn from_polynomial(&self, polynomial: &Polynomial) -> Result<Subject> {
        let canonical =
            |names: &[String]| names.iter().map(|name| canonical_name(name)).collect::<manin_algebra::Result<Vec<_>>>();
        let (variables, parameters) =
            (canonical(self.variables.as_deref().unwrap_or_default())?, canonical(&self.parameters)?);
        // The parser refuses repeated names, and too many.
        let one = Parser::new().with_variables(&variables).with_parameters(&parameters).parse("1")?.numerator;
        if polynomial.variables() > one.variables() {
            return Err(manin_algebra::Error::Mismatch("the polynomial has more variables than were declared").into());
        }
        let f = Parametric { variables: variables.len(), numerator: polynomial.times(&one)?, denominator: one };
        self.check(f, variables, parameters, Vec::new())
    }

    /// Reads a polynomial without parameters.
    ///
    /// # Errors
    /// As [`Input::read`], and [`Error::WrongKind`] for a family.
    pub fn tame(&self, text: &str) -> Result<Tame> {
        match self.read(text)? {
            Subject::Tame(tame) => Ok(tame),
            Subject::Family(_) => {
                Err(Error::WrongKind("this is a family or a projective hypersurface, not a fixed polynomial"))
            }
        }
    }

    /// Reads a family. A polynomial f without parameters is the family f − t.
    ///
    /// # Errors
    /// As [`Input::read`].
    pub fn family(&self, text: &str) -> Result<Family> {
        Ok(match self.read(text)? {
            Subject::Tame(tame) => tame.to_family(),
            Subject::Family(family) => family,
        })
    }

    fn check(
        &self,
        mut f: Parametric,
        variables: Vec<String>,
        mut parameters: Vec<String>,
        mut notes: Vec<Note>,
    ) -> Result<Subject> {
        let count = variables.len();
        let is_absent = |index: usize| f.numerator.degree_in(index) == 0 && f.denominator.degree_in(index) == 0;
        let absent: Vec<String> = parameters
            .iter()
            .zip(count..)
            .filter(|(_, index)| is_absent(*index))
            .map(|(name, _)| name.clone())
            .collect();
        notes.extend((!absent.is_empty()).then_some(Note::Absent(absent)));
        let minus_one = Polynomial::constant(count + 1, &Rational::from_integer((-1).into()));
        let is_level_set =
            parameters.len() == 1 && f.denominator.is_one() && f.numerator.derivative(count) == minus_one;
        let kind = match (self.is_projective, parameters.is_empty() || is_level_set) {
            (true, _) => Kind::Projective,
            (false, true) => Kind::Fixed,
            (false, false) => Kind::Affine,
        };
        if kind == Kind::Fixed {
            let numerator = f.numerator.specialize(&[vec![None; count], vec![Some(Rational::default())]].concat())?;
            f = Parametric { variables: count, numerator, denominator: Polynomial::one(count) };
            // A variable may be called t. The value of f then takes the next free name.
            let mut names = ["t".to_owned(), "s".to_owned()].into_iter().chain((1..).map(|i| format!("t{i}")));
            parameters.extend(names.find(|name| !variables.contains(name)).filter(|_| !is_level_set));
        }
        let mut fibration = Fibration::new(&self.context, kind, (variables, parameters), f, self.weights.as_deref())?;
        fibration.notes = notes;
        Ok(if kind == Kind::Fixed {
            Subject::Tame(Tame::new(fibration))
        } else {
            Subject::Family(Family::checked(fibration)?)
        })
    }
}
