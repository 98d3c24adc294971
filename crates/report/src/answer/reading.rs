//! Reading a polynomial and its options, and telling the user how they were read.

use manin_algebra::internal::{is_same_name, split_list};
use manin_algebra::{Context, Declarations, Fault, Rational, Symbols, parse_rational};
use manin_brieskorn::{self as brieskorn, Error, Fibration, Note, Reading};

use super::Result;
use super::sheet::read_form;
use crate::question::{Input, PicardFuchs};
use crate::{Cause, Failure};

/// What a refusal of the lattice ends with.
const POINTER: &str = "\nOnly pf can take this input, as a rational integral.";

/// What a refusal of a list of polynomials ends with.
pub(super) const TWO_EQUATIONS: &str =
    "\nThe periods of the variety f = g = 0 are those of: manin integral '1/((f)*(g))'.";

/// A polynomial or a family that has been read and checked. It keeps its basis and lattice between questions.
#[derive(Debug)]
pub struct Subject {
    pub(super) checked: brieskorn::Subject,
    pub(super) symbols: Symbols,
}

impl Subject {
    /// Reads and checks a polynomial.
    ///
    /// # Errors
    /// Bad input, a limit or a cancellation.
    pub fn read(input: &Input, context: &Context) -> Result<Self> {
        Self::read_at(super::earlier::polynomial(input)?.as_ref().unwrap_or(input), &[], context)
    }

    /// The same for a question that gives some names values, which makes them parameters.
    pub(super) fn read_at(input: &Input, at: &[String], context: &Context) -> Result<Self> {
        Self::read_if_tame(input, at, context)?.map_err(|failure| failure.and(POINTER))
    }

    /// Reads and checks the Hamiltonian of `abelian`.
    pub(super) fn read_hamiltonian(input: &Input, context: &Context) -> Result<Self> {
        let Reading { subject, symbols, .. } = reader(input, context).reading(&input.text)?;
        let failure = match subject {
            _ if symbols.variables.len() != 2 || !symbols.parameters.is_empty() => {
                Failure::input("a Hamiltonian has two variables and no parameters; write numbers for any other names")
            }
            Ok(checked) => return Ok(Self { checked, symbols }),
            Err(error @ Error::NotTame { .. }) => Failure::from(error).and(
                "\nThe part of highest weighted degree must have no repeated factor. A change of coordinates may mend that, \
                 or a small term of that degree; pf gives the equation of the integrals as it is.",
            ),
            Err(error) => error.into(),
        };
        Err(with_names(failure, "polynomial", &symbols))
    }

    /// The inner error says why only the engine for integrals can take the input.
    pub(super) fn read_if_tame(input: &Input, at: &[String], context: &Context) -> Result<Result<Self>> {
        let reading = reader(input, context).reading(&input.text);
        if let Some(input) =
            reading.as_ref().ok().and_then(|reading| with_valued_parameters(input, at, &reading.symbols))
        {
            return Self::read_if_tame(&input, &[], context);
        }
        let (error, symbols) = match reading {
            Ok(Reading { subject: Ok(checked), symbols, .. }) => return Ok(Ok(Self { checked, symbols })),
            Ok(Reading { subject: Err(error), symbols, .. }) => (error, Some(symbols)),
            Err(error) => (error, None),
        };
        let mend = mend(&error, input, context);
        // Where other options would make the lattice take it, those are more likely what was meant.
        let is_for_integrals = match &error {
            Error::AlwaysSingular => mend.is_none(),
            Error::NotTame { working, .. } => working.is_none(),
            Error::WeightsUnknown => true,
            _ => is_rational(&error),
        };
        let failure = Failure::from(error).and(&mend.unwrap_or_default());
        let failure = symbols.iter().fold(failure, |failure, symbols| with_names(failure, "polynomial", symbols));
        if is_for_integrals { Ok(Err(failure)) } else { Err(failure) }
    }

    /// Whether the form has a pole that the lattice cannot take.
    pub(super) fn is_beyond_lattice(&self, options: &PicardFuchs) -> bool {
        let form = options.form.as_deref().map(|text| read_form(self.checked.fibration(), text, options.module));
        matches!(form, Some(Err(error)) if is_rational(&error))
    }

    /// The polynomial as the engine for integrals reads it, with the same roles for its names.
    pub(super) fn input_for(&self, options: &PicardFuchs) -> Input {
        let fibration = self.checked.fibration();
        let names = [fibration.variables(), fibration.parameters()].concat();
        let mut text =
            format!("({})/({})", fibration.polynomial().to_text(&names), fibration.denominator().to_text(&names));
        if let (brieskorn::Subject::Tame(_), [t]) = (&self.checked, fibration.parameters()) {
            text += &format!(" - {t}");
        }
        Input {
            text,
            vars: Some(fibration.variables().to_vec()),
            names: None,
            weights: fibration.is_projective().then(|| fibration.weights().to_vec()),
            params: fibration.parameters().to_vec(),
            wrt: options.wrt.clone(),
            projective: fibration.is_projective(),
        }
    }

    /// The settings that its questions run under.
    pub fn context(&self) -> &Context {
        self.checked.fibration().context()
    }

    /// The notes on how it was read, each with the way to the other reading.
    pub(super) fn notes(&self) -> Vec<String> {
        let is_fixed = matches!(self.checked, brieskorn::Subject::Tame(_));
        let with_advice = |note: &Note| match note {
            Note::AsVariables(names) if is_fixed => format!(
                "{note}, which makes {}; for a parameter, use --params {}. The fibres are then f = 0, so write f - t to keep f = t",
                roles(&self.symbols),
                names.join(",")
            ),
            Note::AsVariables(names) => format!(
                "{note}, which makes {}; for a parameter, use --params {}",
                roles(&self.symbols),
                names.join(",")
            ),
            Note::AsParameters(names) => as_parameters(names, &self.symbols),
            Note::Absent(_) if !self.checked.fibration().is_projective() => {
                format!("{note}. With parameters the fibres are f = 0; for f = t, write f - t")
            }
            _ => note.to_string(),
        };
        self.checked.fibration().notes().iter().map(with_advice).collect()
    }
}

/// The names in some lists.
pub(super) fn names_in(lists: &[String]) -> Vec<String> {
    lists.iter().flat_map(|list| split_list(list)).map(str::to_owned).collect()
}

/// What the options say about the names.
pub(super) fn declarations(input: &Input) -> Declarations {
    let mut declared = Declarations::new()
        .with_parameters(&names_in(&input.params))
        .with_possible_parameters(&names_in(input.wrt.as_slice()));
    declared.names.clone_from(&input.names);
    declared.variables = input.vars.as_deref().map(names_in);
    declared
}

fn reader(input: &Input, context: &Context) -> brieskorn::Input {
    let mut reader = brieskorn::Input::new().with_declarations(declarations(input)).with_context(context);
    if let Some(weights) = &input.weights {
        reader = reader.with_weights(weights);
    }
    if input.projective { reader.projective() } else { reader }
}

/// Whether the only fault of a text is a variable in a denominator.
pub(super) fn is_rational(error: &Error) -> bool {
    matches!(error, Error::Algebra(manin_algebra::Error::Syntax(syntax)) if match syntax.fault() {
        Fault::Function(name) => matches!(&name.to_lowercase()[..], "sqrt" | "exp"),
        fault => matches!(fault, Fault::Divisor | Fault::Exponent),
    })
}

/// The note on names that were taken for parameters.
pub(super) fn as_parameters(names: &[String], symbols: &Symbols) -> String {
    format!(
        "{}, which makes {}; --vars and --params say which names are which",
        Note::AsParameters(names.to_vec()),
        roles(symbols)
    )
}

/// The input with those of its undeclared variables as parameters that `--at` gives a value, if there are any.
pub(super) fn with_valued_parameters(input: &Input, at: &[String], symbols: &Symbols) -> Option<Input> {
    let is_valued = |name: &&String| {
        names_in(at).iter().any(|text| text.split_once('=').is_some_and(|(own, _)| is_same_name(own, name)))
    };
    let is_coordinate = |name: &&String| matches!(&name[..], "x" | "y" | "z");
    let valued: Vec<String> =
        symbols.variables.iter().filter(is_valued).filter(|name| !is_coordinate(name)).cloned().collect();
    (input.vars.is_none() && !valued.is_empty())
        .then(|| Input { params: [&input.params[..], &valued].concat(), ..input.clone() })
}

/// The change of options that would mend an error in reading, where one is found to.
fn mend(error: &Error, input: &Input, context: &Context) -> Option<String> {
    let variant = |change: &dyn Fn(&mut Input)| {
        let mut other = input.clone();
        change(&mut other);
        reader(&other, context).read(&other.text).ok()
    };
    match error {
        Error::AlwaysSingular if !input.projective => variant(&|other| other.projective = true)
            .map(|_| "; the polynomial is homogeneous, so for projective hypersurfaces add --projective".into()),
        Error::AlwaysSingular | Error::NotHomogeneous if input.projective => {
            let reweighted = input.weights.as_ref().and_then(|_| variant(&|other| other.weights = None));
            let weights = |subject: brieskorn::Subject| list(subject.fibration().weights());
            let affine = || variant(&|other| other.projective = false).filter(|_| *error == Error::NotHomogeneous);
            reweighted
                .map(|subject| format!("; the weights {} work", weights(subject)))
                .or_else(|| affine().map(|_| "; homogenise it, or drop --projective for its affine fibres".into()))
        }
        Error::NotRational(name) => Some(format!("; to keep it as a symbol, add --params {name}")),
        Error::Algebra(manin_algebra::Error::Syntax(syntax)) => match syntax.fault() {
            Fault::UnknownSymbol(_) => Some(
                "\nDeclare it with --vars if it is a variable, or with --params if it is a parameter. With \
                 parameters the fibres are f = 0."
                    .into(),
            ),
            Fault::Comma => Some(TWO_EQUATIONS.into()),
            Fault::Divisor => Some("\nIf the divisor holds only parameters, name them with --params.".into()),
            _ => None,
        },
        _ => None,
    }
}

/// An error in a form. A new parameter changes the fibres of a fixed polynomial, unless t is written out.
pub(super) fn in_form(error: Error, fibration: &Fibration, is_fixed: bool) -> Failure {
    let mend = match &error {
        Error::Algebra(manin_algebra::Error::Syntax(syntax)) if matches!(syntax.fault(), Fault::UnknownSymbol(_)) => {
            match fibration.parameters() {
                [t] if is_fixed => format!(
                    "\nIf it is a parameter, declare it and {t} with --params, and write the polynomial as f - {t}: \
                     with parameters the fibres are f = 0."
                ),
                _ => "\nIf it is a parameter, add it to --params.".into(),
            }
        }
        _ if is_rational(&error) => POINTER.into(),
        _ => String::new(),
    };
    Failure::from(error).within("--form").and(&mend)
}

/// A failure, with the names as they were read if those may be its cause.
pub(super) fn with_names(failure: Failure, subject: &str, symbols: &Symbols) -> Failure {
    if !matches!(failure.cause, Cause::Input | Cause::Limit)
        || symbols.variables.is_empty() && symbols.parameters.is_empty()
    {
        return failure;
    }
    failure.and(&format!("\nThe {subject} was read with {}.", roles(symbols)))
}

/// All the names, as `the variables x, y and no parameters`.
pub(super) fn roles(Symbols { variables, parameters, .. }: &Symbols) -> String {
    let some = |names: &[String], role: &str| match names {
        [] => format!("no {role}s"),
        [name] => format!("the {role} {name}"),
        _ => format!("the {role}s {}", names.join(", ")),
    };
    format!("{} and {}", some(variables, "variable"), some(parameters, "parameter"))
}

pub(super) fn list(numbers: &[u32]) -> String {
    numbers.iter().map(u32::to_string).collect::<Vec<_>>().join(",")
}

/// The index of the parameter that an option names. With no name, that is the only one, or else t.
pub(super) fn parameter(names: &[String], name: Option<&str>, option: &str) -> Result<usize> {
    match (name, names.len()) {
        (_, 0) => Err(Failure::input("the polynomial has no parameter; use t in it, or name some with --params")),
        (None, 1) => Ok(0),
        _ => names.iter().position(|own| is_same_name(own, name.unwrap_or("t"))).ok_or_else(|| {
            let fault = name
                .map_or("there are several parameters".into(), |name| format!("{} is not a parameter", name.trim()));
            Failure::input(format!("{fault}; {option} takes one of {}", names.join(", ")))
        }),
    }
}

/// The parameters that `--at` names, each with the text of its value. A bare value is that of `default`.
pub(super) fn assignments<'a>(
    names: &[String],
    at: &'a [String],
    default: Option<&str>,
) -> Result<Vec<(usize, &'a str)>> {
    let mut given = Vec::new();
    for assignment in at.iter().flat_map(|list| if list.trim().is_empty() { vec![""] } else { split_list(list) }) {
        let (name, value) =
            assignment.split_once('=').map_or((default, assignment), |(name, value)| (Some(name), value));
        let index = parameter(names, name, "--at NAME=VALUE")?;
        if given.iter().any(|(other, _)| *other == index) {
            return Err(Failure::input(format!("--at gives {} two values", names[index])));
        }
        given.push((index, value));
    }
    Ok(given)
}

/// The same where every value is a rational number.
pub(super) fn rational_values(
    names: &[String],
    at: &[String],
    default: Option<&str>,
) -> Result<Vec<(usize, Rational)>> {
    assignments(names, at, default)?.into_iter().map(|(index, text)| Ok((index, rational(text, "--at")?))).collect()
}

/// The value of an option that takes a rational number.
pub(super) fn rational(text: &str, option: &str) -> Result<Rational> {
    parse_rational(text)
        .map_err(|error| Failure::input(format!("{option} takes rational numbers, such as -1/27: {error}")))
}
