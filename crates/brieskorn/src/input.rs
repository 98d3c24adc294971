//! From text or a polynomial to a checked tame polynomial or family.

use manin_algebra::internal::{canonical_name, is_same_name};
use manin_algebra::{Context, Declarations, Parsed, Parser, Polynomial, Rational, Symbols};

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
/// doubtful. Otherwise they are parameters. In an affine equation `y^2 = …` that holds x, every undeclared name but
/// x, y, z and w is doubtful, and is a parameter if it has degree 1. [`Fibration::notes`] says what was chosen.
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
    declared: Declarations,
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

impl Input {
    /// Variables as they are found, no parameters but `t`, and the weights of least degree.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares all that is known of the names at once.
    #[must_use]
    pub fn with_declarations(self, declared: Declarations) -> Self {
        Self { declared, ..self }
    }

    /// Declares the variables, the largest first.
    #[must_use]
    pub fn with_variables(self, names: &[impl AsRef<str>]) -> Self {
        Self { declared: self.declared.with_variables(names), ..self }
    }

    /// Declares the parameters.
    #[must_use]
    pub fn with_parameters(self, names: &[impl AsRef<str>]) -> Self {
        Self { declared: self.declared.with_parameters(names), ..self }
    }

    /// Declares the names in the text, and leaves their roles to be found.
    #[must_use]
    pub fn with_names(self, names: &[impl AsRef<str>]) -> Self {
        Self { declared: self.declared.with_names(names), ..self }
    }

    /// Makes names parameters wherever they occur without having been declared.
    #[must_use]
    pub fn with_possible_parameters(self, names: &[impl AsRef<str>]) -> Self {
        Self { declared: self.declared.with_possible_parameters(names), ..self }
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
        if symbols.variables.is_empty() && self.declared.variables.is_none() && symbols.parameters == ["t"] {
            // There is no other name, so t is no parameter.
            parser = parser.with_variables(&["t"]);
            symbols = parser.symbols(text)?;
        }
        let doubtful = symbols.doubtful.clone();
        let moduli = self.moduli(&parser, text);
        if moduli.is_empty() {
            let first = self.reading_by(&parser, text, symbols, Note::AsVariables);
            if doubtful.is_empty() || first.settles_doubt() && !self.are_coefficients(&parser, text) {
                return Ok(first);
            }
        }
        let is_constant = |name: &&String| ["I", "Pi", "pi"].iter().any(|constant| is_same_name(name, constant));
        if let Some(name) = doubtful.iter().find(is_constant) {
            return Err(Error::NotRational(name.clone()));
        }
        if !moduli.is_empty() && moduli.len() < doubtful.len() {
            let parser =
                parser.clone().with_possible_parameters(&[&self.declared.possible_parameters[..], &moduli].concat());
            let notes = |variables| vec![Note::AsVariables(variables), Note::AsParameters(moduli)];
            let mixed = self.reading_with(&parser, text, parser.symbols(text)?, notes);
            if mixed.settles_doubt() {
                return Ok(mixed);
            }
        }
        let parser = parser.with_doubtful_parameters();
        Ok(self.reading_by(&parser, text, parser.symbols(text)?, Note::AsParameters))
    }

    /// The doubtful names of degree 1 in an equation `y^2 = …` that holds x, such as the u of y² = (x² − 1)(x − u).
    fn moduli(&self, parser: &Parser, text: &str) -> Vec<String> {
        let Some(parsed) = parser.is_double_cover(text).then(|| parser.parse(text).ok()).flatten() else {
            return Vec::new();
        };
        // Beside t, a name that would be doubtful in any text is left to the usual test.
        let usual = parser.clone().with_double_covers(false).symbols(text).unwrap_or_default();
        let is_left = |name: &String| usual.parameters.iter().any(|own| own == "t") && usual.doubtful.contains(name);
        let is_modulus = |(index, name): &(usize, &String)| {
            parsed.doubtful.contains(name) && !is_left(name) && parsed.numerator.degree_in(*index) <= 1
        };
        parsed.variables.iter().enumerate().filter(is_modulus).map(|(_, name)| name.clone()).collect()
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
        !self.declared.possible_parameters.is_empty()
            && parser.parse(text).is_ok_and(is_linear)
            && self.clone().with_possible_parameters(&[""; 0]).reading(text).is_ok_and(are_parameters)
    }

    fn parser(&self) -> Parser {
        Parser::new()
            .with_declarations(self.declared.clone())
            .with_default_parameter("t")
            .with_double_covers(!self.is_projective)
            .with_limits(self.context.limits())
    }

    fn reading_by(&self, parser: &Parser, text: &str, symbols: Symbols, role: fn(Vec<String>) -> Note) -> Reading {
        self.reading_with(parser, text, symbols, |doubtful| vec![role(doubtful)])
    }

    /// `roles` makes the notes about the doubtful names, if there are any.
    fn reading_with(
        &self,
        parser: &Parser,
        text: &str,
        symbols: Symbols,
        roles: impl FnOnce(Vec<String>) -> Vec<Note>,
    ) -> Reading {
        let subject = parser.parse(text).map_err(Error::from).and_then(|parsed| {
            let Parsed { variables, parameters, numerator, denominator, doubtful, remarks, .. } = parsed;
            let mut notes: Vec<Note> = remarks.into_iter().map(Note::Spelling).collect();
            notes.extend((!doubtful.is_empty()).then(|| roles(doubtful)).into_iter().flatten());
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
            (canonical(self.declared.variables.as_deref().unwrap_or_default())?, canonical(&self.declared.parameters)?);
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
