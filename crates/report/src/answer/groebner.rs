//! `groebner`.

use std::sync::Arc;

use manin_algebra::internal::canonical_name;
use manin_algebra::{Context, Parser, Polynomial};
use manin_groebner::{Algorithm, Field, GenericIdeal, GroebnerBasis, Ideal, System};

use super::reading::names_in;
use super::{Manner, Result};
use crate::Failure;
use crate::question::{self, Groebner};
use crate::report::{Block, Cells, Report, Ring, Scope, Value};

pub(super) fn answer(question: &Groebner, Manner { certify, .. }: Manner, context: &Context) -> Result<Report> {
    let named = |name: &String| canonical_name(name).map_err(|error| Failure::from(error).within("--params"));
    let parameters: Vec<String> = names_in(&question.params).iter().map(named).collect::<Result<_>>()?;
    let (system, denominators) = System::parse_with_parameters(&question.text, &parameters, context.limits())?;
    let is_smaller = question.eliminated || !question.saturate.is_empty();
    if question.eliminated && question.eliminate.is_none() {
        return Err(Failure::input("--eliminated needs the number of variables, as --eliminate K"));
    } else if is_smaller && (question.cofactors || !parameters.is_empty()) {
        return Err(Failure::input(
            "--eliminated and --saturate go with neither --cofactors nor --params; --eliminate does",
        ));
    } else if !parameters.is_empty() && system.field != Field::Rationals {
        return Err(Failure::input("--params needs the characteristic 0"));
    }

    let blocks = blocks(question, system.variables.len())?;
    let scope = Scope {
        characteristic: system.field.characteristic(),
        blocks,
        is_ideal: true,
        is_family: !parameters.is_empty(),
        ..Scope::new(&system.variables, &[], &parameters)
    };
    let mut report = Report::new(scope);
    report.notes = system.remarks.iter().map(ToString::to_string).collect();
    if parameters.is_empty() {
        report.add_basis_over_field(question, &system, certify, context)?;
    } else {
        report.add_generic_basis(question, &system, &denominators, certify, context)?;
    }
    Ok(report.finish(certify))
}

impl From<question::Algorithm> for Algorithm {
    fn from(name: question::Algorithm) -> Self {
        match name {
            question::Algorithm::F4 => Self::F4,
            question::Algorithm::ExactF4 => Self::ExactF4,
            question::Algorithm::Buchberger => Self::Buchberger,
        }
    }
}

impl Report {
    /// The polynomials of an option, in the names of the report.
    fn read_polynomials(&mut self, texts: &[String], option: &str, context: &Context) -> Result<Vec<Polynomial>> {
        let parser = Parser::new()
            .with_variables(&self.scope.variables)
            .with_parameters(&self.scope.parameters)
            .with_limits(context.limits());
        let mut polynomials = Vec::new();
        for text in texts {
            let parsed = parser.parse(text).map_err(|error| Failure::from(error).within(option))?;
            if !parsed.denominator.is_one() {
                return Err(Failure::input("expected a polynomial in the parameters too").within(option));
            }
            self.notes.extend(parsed.remarks.iter().map(|remark| format!("in {option}: {remark}")));
            polynomials.push(parsed.numerator);
        }
        Ok(polynomials)
    }

    fn add_basis_over_field(
        &mut self,
        question: &Groebner,
        system: &System,
        certify: bool,
        context: &Context,
    ) -> Result {
        let ideal = Ideal::new(system.field, self.scope.order()?, &system.generators)?;
        let mut ideal = ideal.with_algorithm(question.algorithm.into()).with_context(context);
        if !question.saturate.is_empty() {
            ideal = ideal.localised(&self.read_polynomials(&names_in(&question.saturate), "--saturate", context)?)?;
        }
        if let Some(count @ 1..) = question.eliminate.filter(|_| question.eliminated) {
            self.scope.variables.drain(..count);
            self.scope.blocks.remove(0);
        }
        let dividends = self.read_polynomials(&question.reduce, "--reduce", context)?;

        let (basis, cofactors) = if question.eliminated || !question.saturate.is_empty() {
            self.lacks_proof("the basis of an elimination ideal or a saturation");
            (ideal.elimination_basis(&self.scope.order()?)?, None)
        } else if question.cofactors || certify {
            let claim = ideal.cofactors()?;
            if certify {
                ideal.certify(&claim)?;
            }
            (claim.basis, question.cofactors.then_some(claim.matrix))
        } else {
            (ideal.basis()?, None)
        };
        let basis = Arc::new(basis);
        self.add_elements(question, Value::List(Cells::Elements(basis.clone())), &basis)?;
        if !dividends.is_empty() {
            let exactly = || dividends.iter().map(|dividend| Ok(basis.divide(dividend)?.remainder)).collect();
            let remainders: Vec<Polynomial> = if certify { exactly() } else { basis.normal_forms(&dividends) }?;
            self.add("normal_forms", Value::polynomials(Ring::Space, remainders)).label("Normal forms").export();
        }
        if let Some(matrix) = cofactors {
            self.add("cofactors", Value::matrix(Ring::Space, system.generators.len(), matrix))
                .label("Cofactors")
                .export();
        }
        Ok(())
    }

    fn add_generic_basis(
        &mut self,
        question: &Groebner,
        system: &System,
        denominators: &[Polynomial],
        certify: bool,
        context: &Context,
    ) -> Result {
        let (count, parameters) = (system.variables.len(), self.scope.parameters.clone());
        let dividends = self.read_polynomials(&question.reduce, "--reduce", context)?;
        let ideal = GenericIdeal::new(self.scope.order()?, parameters.len(), &system.generators)?;
        let ideal = ideal.with_algorithm(question.algorithm.into()).with_context(context);
        let basis = ideal.basis()?;
        let has_cofactors = question.cofactors || certify || ideal.has_cheap_cofactors(&basis)?;
        let cofactors = has_cofactors.then(|| ideal.cofactors_of(&basis)).transpose()?;
        if let Some(claim) = cofactors.as_ref().filter(|_| certify) {
            ideal.certify(claim)?;
        }

        self.add("params", Value::words(&parameters)).label("Parameters");
        self.add_elements(question, Value::polynomials(Ring::Space, basis.elements()), basis.leading_ideal())?;
        if let Some(claim) = &cofactors {
            // A generator has no value where its denominator vanishes.
            let mut exceptional = claim.exceptional()?;
            for denominator in denominators.iter().filter(|denominator| !denominator.is_constant()) {
                let denominator = denominator.select(&(count..count + parameters.len()).collect::<Vec<_>>());
                exceptional =
                    exceptional.times(&Polynomial::cancel(&[denominator, exceptional.clone()], context)?[0])?;
            }
            self.add("exceptional", Value::polynomial(Ring::Base, exceptional))
                .label("Specialises off the zeros of")
                .export();
        } else {
            self.add("exceptional", Value::Null);
            self.show("Specialises off the zeros of", Value::word("unknown; --cofactors finds it"));
        }
        if !dividends.is_empty() {
            let remainders = dividends
                .iter()
                .map(|dividend| basis.normal_form(dividend))
                .collect::<manin_groebner::Result<Vec<_>>>()?;
            let (above, below): (Vec<_>, Vec<_>) =
                remainders.into_iter().map(|own| (own.numerator, own.denominator)).unzip();
            self.add("normal_forms", Value::polynomials(Ring::Space, above)).label("Normal forms").export();
            self.add("normal_form_denominators", Value::polynomials(Ring::Base, below))
                .label("Their denominators")
                .export();
        }
        if let Some(claim) = cofactors.filter(|_| question.cofactors) {
            // The ideal was given the numerators of the generators.
            let of_row = |row: &Vec<Polynomial>| {
                row.iter().zip(denominators).map(|(cofactor, below)| cofactor.times(below)).collect()
            };
            let matrix = claim.matrix.iter().map(of_row).collect::<manin_algebra::Result<_>>()?;
            self.add("cofactors", Value::matrix(Ring::Space, system.generators.len(), matrix))
                .label("Cofactors")
                .export();
            self.add("cofactor_denominators", Value::polynomials(Ring::Base, claim.denominators))
                .label("Denominators of the rows")
                .export();
        }
        Ok(())
    }

    /// The ring and the elements, and what a basis with the same leading monomials says of the quotient.
    fn add_elements(&mut self, question: &Groebner, elements: Value, basis: &GroebnerBasis) -> Result {
        self.add("vars", Value::words(&self.scope.variables)).label("Variables");
        self.add("weights", Value::counts(basis.order().weights()));
        self.add("characteristic", Value::count(self.scope.characteristic)).label("Characteristic").export();
        self.show("Order", Value::word(basis.order().to_string()));
        self.add("basis", elements).label("Basis").export();
        self.add("quotient_dimension", Value::count_or_null(basis.quotient_dimension())).export();
        self.show(
            "Quotient dimension",
            basis.quotient_dimension().map_or_else(|| Value::word("infinite"), Value::count),
        );
        if question.kbase {
            let monomials = Value::List(Cells::Monomials(basis.standard_monomials()?.into()));
            self.add("kbase", monomials).label("Standard monomials").export();
        }
        if question.hilbert {
            add_series(self, basis);
        }
        Ok(())
    }
}

/// The blocks of the order that are not empty.
fn blocks(question: &Groebner, variables: usize) -> Result<Vec<Block>> {
    let weights = question.weights.clone().unwrap_or_else(|| vec![1; variables]);
    let split = question.eliminate.unwrap_or(0);
    if split > variables {
        return Err(Failure::input(format!("--eliminate {split} asks for more than the {variables} variables")));
    } else if weights.len() != variables {
        return Err(Failure::input("there must be one weight for each variable"));
    }
    let parts = [&weights[..split], &weights[split..]].into_iter().filter(|part| !part.is_empty());
    Ok(parts.map(|part| Block { rule: question.order, weights: part.to_vec() }).collect())
}

fn add_series(report: &mut Report, basis: &GroebnerBasis) {
    let series = basis.hilbert_series();
    let (degrees, coefficients): (Vec<_>, Vec<_>) =
        series.numerator().map(|(degree, c)| (degree, c.clone().into())).unzip();
    let (degrees, coefficients) = (Value::counts(&degrees), Value::numbers(coefficients));
    report.show("Hilbert numerator, degrees", degrees.clone()).symbol("hilbert_numerator_degrees");
    report.show("Hilbert numerator, coefficients", coefficients.clone()).symbol("hilbert_numerator_coefficients");
    report.add("hilbert_numerator", Value::record([("degrees", degrees), ("coefficients", coefficients)]));
    report.add("krull_dimension", Value::count_or_null(series.krull_dimension())).label("Krull dimension").export();
}
