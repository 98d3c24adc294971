//! From a question to its report.

mod derivatives;
mod groebner;
mod hodge;
mod polynomial;

use manin_algebra::{Context, Polynomial, Rational, parse_rational};
use manin_brieskorn::{Certifier, Family, Fibration, Form, Input, Module, Subject, Tame};

use crate::args::{About, At, FormArgs, GroebnerArgs, ModuleName, Question};
use crate::render::Format;
use crate::report::{Cells, Report, Ring, Scope, Value, sparse};
use crate::{Failure, source};

type Result<T = ()> = std::result::Result<T, Failure>;

/// Reads the input of a question, and answers it.
pub fn answer(question: &Question, format: Format, context: &Context) -> Result<Report> {
    match question.about() {
        Ok(about) => about_subject(&read(about, &source::text(&about.polynomial)?, context)?, question, format),
        Err(arguments) => about_system(&source::file(&arguments.file)?, arguments, context),
    }
}

/// Answers `groebner` for the text of a system.
pub fn about_system(text: &str, arguments: &GroebnerArgs, context: &Context) -> Result<Report> {
    groebner::answer(text, arguments, context)
}

/// Reads and checks the text of a polynomial.
pub fn read(about: &About, text: &str, context: &Context) -> Result<Subject> {
    let mut input = Input::new().with_parameters(&about.params).with_context(context);
    input = about.vars.iter().fold(input, |input, names| input.with_variables(names));
    input = about.weights.iter().fold(input, |input, weights| input.with_weights(weights));
    Ok(if about.projective { input.projective() } else { input }.read(text)?)
}

/// Answers a question about a polynomial that has been read.
pub fn about_subject(subject: &Subject, question: &Question, format: Format) -> Result<Report> {
    let mut answer = Answer::new(subject, question.run().certify);
    match question {
        Question::Info { summary, .. } => answer.info(*summary),
        Question::Discriminant { at, eta, .. } => answer.discriminant(at, eta.as_deref()),
        Question::Lattice { .. } => answer.lattice(),
        Question::Reduce { form, at, witness, .. } => answer.reduce(form, at, *witness),
        Question::Nabla { form, along, order, formula, .. } => answer.nabla(form, along, *order, formula.as_deref()),
        Question::Connection { module, along, .. } => answer.connection((*module).into(), along),
        Question::PicardFuchs { form, along, theta, singularities, .. } => answer.picard_fuchs(
            form,
            along,
            *theta,
            *singularities || format.is_for_readers() && !question.run().certify,
        ),
        Question::Hodge { options, .. } => answer.hodge(options),
        Question::Groebner(_) => Err(Failure::input("groebner takes a system, not a polynomial")),
    }?;
    let Answer { mut report, certify, uncertified, .. } = answer;
    guarantee(&mut report, certify, &uncertified);
    Ok(report)
}

/// Ends a report with the guarantee that it carries.
fn guarantee(report: &mut Report, certify: bool, uncertified: &[String]) {
    let is_certified = certify && uncertified.is_empty();
    report.add("guarantee", Value::word(if is_certified { "certified" } else { "probabilistic" })).label("Guarantee");
    if certify && !is_certified {
        report.add("uncertified", Value::words(uncertified)).label("Not certified");
    }
}

impl From<ModuleName> for Module {
    fn from(name: ModuleName) -> Self {
        if name == ModuleName::H1 { Self::H1 } else { Self::H2 }
    }
}

/// A report about a polynomial, while it is being written.
struct Answer<'a> {
    subject: &'a Subject,
    fibration: &'a Fibration,
    report: Report,
    certify: bool,
    /// The statements of the report that have no proof.
    uncertified: Vec<String>,
}

/// What answers a question: a fixed polynomial, or else a family, perhaps at a point.
enum Target<'a> {
    Tame(&'a Tame),
    Family(Box<Family>),
}

impl Target<'_> {
    fn fibration(&self) -> &Fibration {
        match self {
            Self::Tame(tame) => tame,
            Self::Family(family) => family,
        }
    }

    fn fixed(&self, option: &str) -> Result<&Tame> {
        match self {
            Self::Tame(tame) => Ok(tame),
            Self::Family(_) => {
                Err(Failure::input(format!("{option} needs a fixed polynomial: no parameters, --projective or --at")))
            }
        }
    }
}

impl<'a> Answer<'a> {
    fn new(subject: &'a Subject, certify: bool) -> Self {
        let (fibration, is_family) = (subject.fibration(), matches!(subject, Subject::Family(_)));
        let (variables, parameters, weights) = (fibration.variables(), fibration.parameters(), fibration.weights());
        let list = weights.iter().map(u32::to_string).collect::<Vec<_>>().join(",");
        let mut report = Report::new(Scope {
            characteristic: 0,
            variables: variables.to_vec(),
            parameters: parameters.to_vec(),
            is_family,
            order: fibration.order().clone(),
            singular_order: format!("wp({list})"),
            basis: [].into(),
        });
        if fibration.used_short_exponents() {
            report.notes.push("digits after a letter were read as exponents, as Singular writes x2y for x^2*y".into());
        }
        report
            .add("polynomial", Value::polynomial(Ring::Space, fibration.polynomial().clone()))
            .label("Polynomial")
            .symbol("f");
        if !fibration.denominator().is_one() {
            report
                .add("polynomial_denominator", Value::polynomial(Ring::Space, fibration.denominator().clone()))
                .label("Divided by")
                .export();
        }
        report.add("vars", Value::words(variables));
        report.add("params", Value::words(parameters));
        report.add("weights", Value::literals(weights));
        let weighted = variables.iter().zip(weights).map(|(name, weight)| format!("{name}: {weight}"));
        report.show("Weights", Value::words(&weighted.collect::<Vec<_>>()));
        let fibres = match (fibration.is_projective(), is_family) {
            (true, _) => "F = 0 in projective space".into(),
            (false, true) => "f = 0".into(),
            (false, false) => format!("f = {}", parameters[0]),
        };
        report.show("Fibres", Value::word(fibres));
        report.add("milnor_number", Value::literal(fibration.milnor_number())).label("Milnor number").export();
        Self { subject, fibration, report, certify, uncertified: Vec::new() }
    }

    fn add_basis(&mut self) {
        self.report.scope.basis = self.fibration.basis().into();
        self.report
            .add("basis", Value::List(Cells::Monomials(self.report.scope.basis.clone())))
            .label("Basis")
            .export();
    }

    fn add_module(&mut self, module: Module) {
        let (name, words) =
            if module == Module::H1 { ("h1", "H', where [m] is m*eta") } else { ("h2", "H'', where [m] is m*dx") };
        self.report.add("module", Value::word(name));
        self.report.show(
            "Module",
            Value::word(if self.fibration.is_projective() {
                "primitive cohomology, where [m] is m*Omega/F^k"
            } else {
                words
            }),
        );
    }

    /// Adds coordinates under a prefix of JSON keys, and returns their display.
    fn add_coordinates(&mut self, prefix: &str, denominator: Polynomial, numerators: Vec<Polynomial>) -> Value {
        let terms = sparse(numerators.iter().cloned());
        self.report.add(format!("{prefix}denominator"), Value::polynomial(Ring::Base, denominator.clone())).export();
        self.report.add(format!("{prefix}coefficients"), Value::polynomials(Ring::Base, numerators)).export();
        Value::Combination { denominator, terms }
    }

    /// The index of a parameter.
    fn parameter(&self, name: Option<&str>, option: &str) -> Result<usize> {
        let names = self.fibration.parameters();
        let wanted = name.map(manin_algebra::internal::canonical_name).transpose()?;
        match (wanted, names.len()) {
            (_, 0) => Err(Failure::input("the polynomial has no parameter; use t in it, or name some with --params")),
            (None, 1) => Ok(0),
            (wanted, _) => names.iter().position(|name| name == wanted.as_deref().unwrap_or("t")).ok_or_else(|| {
                let fault =
                    wanted.map_or("there are several parameters".into(), |name| format!("{name} is not a parameter"));
                Failure::input(format!("{fault}; {option} takes one of {}", names.join(", ")))
            }),
        }
    }

    /// The value of each parameter that `--at` gives one, which the report records.
    fn values(&mut self, At { at }: &At) -> Result<Vec<Option<Rational>>> {
        let (names, mut values) = (self.fibration.parameters(), vec![None; self.fibration.parameters().len()]);
        for assignment in at {
            let (name, value) =
                assignment.split_once('=').map_or((None, &assignment[..]), |(name, value)| (Some(name), value));
            let index = self.parameter(name, "--at NAME=VALUE")?;
            let value = parse_rational(value)
                .map_err(|error| Failure::input(format!("--at takes rational numbers, such as -1/27: {error}")))?;
            if values[index].replace(value.clone()).is_some() {
                return Err(Failure::input(format!("--at gives {} two values", names[index])));
            }
            self.report
                .add(format!("at/{}", names[index]), Value::One(Cells::Numbers(vec![value])))
                .label(format!("At {}", names[index]));
        }
        Ok(values)
    }

    fn family(&self, values: &[Option<Rational>]) -> Result<Family> {
        let family = match self.subject {
            Subject::Tame(tame) => tame.to_family(),
            Subject::Family(family) => family.clone(),
        };
        let mut given = values.iter().enumerate().filter_map(|(index, value)| Some((index, value.clone()?)));
        Ok(given.try_fold(family, |family, (index, value)| family.at(index, value))?)
    }

    fn target(&mut self, at: &At) -> Result<Target<'a>> {
        let values = self.values(at)?;
        Ok(match self.subject {
            Subject::Tame(tame) if at.at.is_empty() => Target::Tame(tame),
            _ => Target::Family(self.family(&values)?.into()),
        })
    }

    /// The target and the form. A form with t in a denominator belongs to the family f − t.
    fn target_with_form(&mut self, at: &At, FormArgs { form, module }: &FormArgs) -> Result<(Target<'a>, Form)> {
        let (mut target, module) = (self.target(at)?, module.map(Module::from));
        let text = form
            .as_deref()
            .map_or_else(|| Ok(if module == Some(Module::H1) { "eta" } else { "1" }.into()), source::text)?;
        let mut form = read_form(target.fibration(), &text, module);
        if matches!((&target, &form), (Target::Tame(_), Err(manin_brieskorn::Error::WrongKind(_)))) {
            target = Target::Family(self.family(&[])?.into());
            form = read_form(target.fibration(), &text, module);
        }
        let form = form.map_err(|error| Failure::from(error).within("--form"))?;
        self.add_module(form.module().unwrap_or_default());
        self.report.add("form", Value::word(text.trim())).label("Form");
        Ok((target, form))
    }

    /// Proves an answer about a fixed polynomial if that was asked for, or records that it has no proof.
    fn prove(&mut self, target: &Target, proof: impl FnOnce(&Certifier) -> manin_brieskorn::Result<()>) -> Result {
        match target {
            Target::Tame(tame) if self.certify => proof(&Certifier::new(tame)?)?,
            Target::Tame(_) => {}
            Target::Family(_) => {
                self.uncertified.push("answers about a family or a point, which are interpolated from values".into())
            }
        }
        Ok(())
    }
}

fn read_form(fibration: &Fibration, text: &str, module: Option<Module>) -> manin_brieskorn::Result<Form> {
    module.map_or_else(|| fibration.form(text), |module| fibration.form_in(module, text))
}
