//! A report about a polynomial, while it is being written.

use manin_algebra::{Parser, Polynomial, Rational};
use manin_brieskorn::{self as brieskorn, Certifier, Family, FamilyCertifier, Fibration, Form, Module, Tame};

use super::{Manner, Result, Subject, reading};
use crate::report::{Cells, Report, Ring, Scope, Value, sparse};
use crate::{Failure, question};

pub(super) struct Sheet<'a> {
    pub(super) subject: &'a brieskorn::Subject,
    pub(super) fibration: &'a Fibration,
    pub(super) manner: Manner,
    pub(super) report: Report,
}

/// What answers a question: a fixed polynomial, or else a family, perhaps at a point.
pub(super) enum Target<'a> {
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

    pub(super) fn fixed(&self, option: &str) -> Result<&Tame> {
        match self {
            Self::Tame(tame) => Ok(tame),
            Self::Family(_) => {
                Err(Failure::input(format!("{option} needs a fixed polynomial: no parameters, --projective or --at")))
            }
        }
    }
}

impl From<question::Module> for Module {
    fn from(name: question::Module) -> Self {
        match name {
            question::Module::H1 => Self::H1,
            question::Module::H2 => Self::H2,
        }
    }
}

/// The coordinates of a form, in the shapes that the formats need.
pub(super) struct Class {
    denominator: Value,
    coefficients: Value,
    pub(super) shown: Value,
}

impl Class {
    pub(super) fn new(denominator: Polynomial, numerators: Vec<Polynomial>) -> Self {
        Self {
            shown: Value::Combination { denominator: denominator.clone(), terms: sparse(numerators.iter().cloned()) },
            denominator: Value::polynomial(Ring::Base, denominator),
            coefficients: Value::polynomials(Ring::Base, numerators),
        }
    }

    /// Adds it as the answer itself.
    pub(super) fn add(self, report: &mut Report, label: impl Into<String>) {
        report.add("denominator", self.denominator).export();
        report.add("coefficients", self.coefficients).export();
        report.show(label, self.shown);
    }

    /// Assigns it under a prefix in programs, and returns its record for JSON.
    pub(super) fn assign(&self, report: &mut Report, prefix: &str) -> Value {
        report.assign(format!("{prefix}_denominator"), self.denominator.clone());
        report.assign(format!("{prefix}_coefficients"), self.coefficients.clone());
        Value::record([("denominator", self.denominator.clone()), ("coefficients", self.coefficients.clone())])
    }
}

impl<'a> Sheet<'a> {
    /// The lines that every answer about a polynomial starts with.
    pub(super) fn new(subject: &'a Subject, manner: Manner) -> Self {
        let fibration = subject.checked.fibration();
        let (variables, parameters, weights) = (fibration.variables(), fibration.parameters(), fibration.weights());
        let is_family = matches!(subject.checked, brieskorn::Subject::Family(_));
        let mut report = Report::new(Scope { is_family, ..Scope::new(variables, weights, parameters) });
        report.notes = subject.notes();
        report
            .add("polynomial", Value::polynomial(Ring::Space, fibration.polynomial().clone()))
            .label("Polynomial")
            .symbol("f");
        if !fibration.denominator().is_one() {
            let denominator = Value::polynomial(Ring::Space, fibration.denominator().clone());
            report.add("polynomial_denominator", denominator).label("Divided by").export();
        }
        report.add("vars", Value::words(variables)).label("Variables");
        report.add("params", Value::words(parameters)).label("Parameters");
        report.add("weights", Value::counts(weights));
        let weighted = variables.iter().zip(weights).map(|(name, weight)| format!("{name}: {weight}"));
        report.show("Weights", Value::words(&weighted.collect::<Vec<_>>()));
        let fibres = match (fibration.is_projective(), is_family) {
            (true, _) => "F = 0 in projective space".into(),
            (false, true) => "f = 0".into(),
            (false, false) => format!("f = {}", parameters[0]),
        };
        report.add("family", Value::Flag(is_family));
        report.add("projective", Value::Flag(fibration.is_projective()));
        report.show("Fibres", Value::word(fibres));
        report.add("milnor_number", Value::count(fibration.milnor_number())).label("Milnor number").export();
        Self { subject: &subject.checked, fibration, manner, report }
    }

    pub(super) fn add_basis(&mut self) {
        self.add_monomials(self.fibration.basis().to_vec());
    }

    /// The elements of the basis that the answer is in.
    pub(super) fn add_monomials(&mut self, monomials: Vec<Vec<u32>>) {
        self.report.scope.basis = monomials.into();
        let basis = Value::List(Cells::Monomials(self.report.scope.basis.clone()));
        self.report.add("basis", basis).label("Basis").export();
    }

    pub(super) fn add_module(&mut self, module: Module) {
        let words = match module {
            _ if self.fibration.is_projective() => "primitive cohomology, where [m] is m*Omega/F^k",
            Module::H1 => "H', where [m] is m*eta",
            Module::H2 => "H'', where [m] is m*dx",
        };
        self.report.add("module", Value::word(if module == Module::H1 { "h1" } else { "h2" }));
        self.report.show("Module", Value::word(words));
    }

    /// The value of each parameter that `--at` gives one, which the report records.
    pub(super) fn values(&mut self, at: &[String]) -> Result<Vec<Option<Rational>>> {
        self.report.set_values(reading::rational_values(self.fibration.parameters(), at, None)?);
        Ok(self.report.scope.values.clone())
    }

    pub(super) fn family(&self, values: &[Option<Rational>]) -> Result<Family> {
        let family = match self.subject {
            brieskorn::Subject::Tame(tame) => tame.to_family(),
            brieskorn::Subject::Family(family) => family.clone(),
        };
        let mut given = values.iter().enumerate().filter_map(|(index, value)| Some((index, value.clone()?)));
        Ok(given.try_fold(family, |family, (index, value)| family.at(index, value))?)
    }

    pub(super) fn target(&mut self, at: &[String]) -> Result<Target<'a>> {
        let values = self.values(at)?;
        Ok(match self.subject {
            brieskorn::Subject::Tame(tame) if at.is_empty() => Target::Tame(tame),
            _ => Target::Family(self.family(&values)?.into()),
        })
    }

    /// The target and the form. A form with t in a denominator belongs to the family f − t.
    pub(super) fn target_with_form(
        &mut self,
        at: &[String],
        form: Option<&str>,
        module: Option<question::Module>,
    ) -> Result<(Target<'a>, Form)> {
        let mut target = self.target(at)?;
        let text = form.unwrap_or(if module == Some(question::Module::H1) { "eta" } else { "1" });
        let mut form = read_form(target.fibration(), text, module);
        if matches!((&target, &form), (Target::Tame(_), Err(brieskorn::Error::WrongKind(_)))) {
            target = Target::Family(self.family(&[])?.into());
            form = read_form(target.fibration(), text, module);
        }
        let form = form.map_err(|error| self.in_form(error))?;
        self.add_module(form.module().unwrap_or_default());
        self.add_form(text);
        Ok((target, form))
    }

    pub(super) fn in_form(&self, error: brieskorn::Error) -> Failure {
        reading::in_form(error, self.fibration, matches!(self.subject, brieskorn::Subject::Tame(_)))
    }

    /// Records the remarks on how a form was read.
    pub(super) fn note_form(&mut self, text: &str) {
        self.report
            .notes
            .extend(self.fibration.remarks_on_form(text).iter().map(|remark| format!("in --form: {remark}")));
    }

    pub(super) fn add_form(&mut self, text: &str) {
        self.note_form(text);
        self.report.add("form", Value::word(text.trim())).label("Form");
    }

    /// Proves an answer about a fixed polynomial, if that was asked for.
    pub(super) fn prove(&self, tame: &Tame, proof: impl FnOnce(&Certifier) -> brieskorn::Result<()>) -> Result {
        if self.manner.certify {
            proof(&Certifier::new(tame)?)?;
        }
        Ok(())
    }

    /// The same for a statement that has no proof about a family.
    pub(super) fn prove_if_fixed(
        &mut self,
        target: &Target,
        statement: &str,
        proof: impl FnOnce(&Certifier) -> brieskorn::Result<()>,
    ) -> Result {
        match target {
            Target::Tame(tame) => self.prove(tame, proof)?,
            Target::Family(_) => self.report.lacks_proof(statement),
        }
        Ok(())
    }

    /// Proves an answer about either.
    pub(super) fn prove_either(
        &mut self,
        target: &Target,
        of_tame: impl FnOnce(&Certifier) -> brieskorn::Result<()>,
        of_family: impl FnOnce(&FamilyCertifier) -> brieskorn::Result<bool>,
    ) -> Result {
        match target {
            Target::Tame(tame) => self.prove(tame, of_tame),
            Target::Family(family) => self.prove_family(family, of_family),
        }
    }

    /// Proves an answer about a family if that was asked for, or records that the proof is too large.
    pub(super) fn prove_family(
        &mut self,
        family: &Family,
        proof: impl FnOnce(&FamilyCertifier) -> brieskorn::Result<bool>,
    ) -> Result {
        if self.manner.certify && !proof(&FamilyCertifier::new(family))? {
            self.report.lacks_proof("an answer about a family whose proof has too many forms");
        }
        Ok(())
    }
}

pub(super) fn read_form(
    fibration: &Fibration,
    text: &str,
    module: Option<question::Module>,
) -> brieskorn::Result<Form> {
    let read =
        |text: &str| module.map_or_else(|| fibration.form(text), |module| fibration.form_in(module.into(), text));
    let form = read(text);
    let is_rational = form.as_ref().is_err_and(reading::is_rational) && module != Some(question::Module::H1);
    is_rational.then(|| in_h2(fibration, text)).flatten().map_or(form, |text| read(&text))
}

/// The text of the element of H″ that a form with a pole stands for, as dx/y stands for −2 on y² − p(x) = 0.
fn in_h2(fibration: &Fibration, text: &str) -> Option<String> {
    let (variables, parameters) = (fibration.variables(), fibration.parameters());
    let symbols = Parser::new().with_variables(variables).with_parameters(parameters).symbols("1").ok()?;
    let reader = manin_integrals::Input::new().with_context(fibration.context());
    let found = reader.gelfand_leray(&symbols, fibration.polynomial(), text).ok()?;
    let (numerator, denominator) = found.filter(|_| !fibration.is_projective())?;
    let names = [variables, parameters].concat();
    let [above, below, scale] = [&numerator, &denominator, fibration.denominator()].map(|part| part.to_text(&names));
    Some(format!("({above})/({below})/({scale})"))
}
