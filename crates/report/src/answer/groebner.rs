//! `groebner`.

use std::sync::Arc;

use manin_algebra::{Context, Parser, Polynomial};
use manin_groebner::{Algorithm, GroebnerBasis, Ideal, System};

use super::{Manner, Result};
use crate::Failure;
use crate::question::{self, Groebner};
use crate::report::{Block, Cells, Report, Ring, Scope, Value};

pub(super) fn answer(question: &Groebner, Manner { certify, .. }: Manner, context: &Context) -> Result<Report> {
    let System { variables, field, generators, remarks, .. } = System::parse_within(&question.text, context.limits())?;
    let characteristic = field.characteristic();
    let blocks = blocks(question, variables.len())?;
    let mut report = Report::new(Scope { characteristic, blocks, is_ideal: true, ..Scope::new(&variables, &[], &[]) });
    report.notes = remarks.iter().map(ToString::to_string).collect();

    let parser = Parser::new().with_variables(&variables).with_limits(context.limits());
    let mut dividends = Vec::new();
    for text in &question.reduce {
        let parsed = parser.parse(text).map_err(|error| Failure::from(error).within("--reduce"))?;
        report.notes.extend(parsed.remarks.iter().map(|remark| format!("in --reduce: {remark}")));
        dividends.push(parsed.numerator);
    }
    let algorithm = match question.algorithm {
        question::Algorithm::F4 => Algorithm::F4,
        question::Algorithm::ExactF4 => Algorithm::ExactF4,
        question::Algorithm::Buchberger => Algorithm::Buchberger,
    };
    let ideal = Ideal::new(field, report.scope.order()?, &generators)?.with_algorithm(algorithm).with_context(context);
    let (basis, cofactors) = if question.cofactors || certify {
        let claim = ideal.cofactors()?;
        if certify {
            ideal.certify(&claim)?;
        }
        (Arc::new(claim.basis), question.cofactors.then_some(claim.matrix))
    } else {
        (Arc::new(ideal.basis()?), None)
    };

    report.add("vars", Value::words(&variables)).label("Variables");
    report.add("weights", Value::counts(basis.order().weights()));
    report.add("characteristic", Value::count(characteristic)).label("Characteristic").export();
    report.show("Order", Value::word(basis.order().to_string()));
    report.add("basis", Value::List(Cells::Elements(basis.clone()))).label("Basis").export();
    report.add("quotient_dimension", Value::count_or_null(basis.quotient_dimension())).export();
    report.show("Quotient dimension", basis.quotient_dimension().map_or_else(|| Value::word("infinite"), Value::count));
    if question.kbase {
        let monomials = Value::List(Cells::Monomials(basis.standard_monomials()?.into()));
        report.add("kbase", monomials).label("Standard monomials").export();
    }
    if question.hilbert {
        add_series(&mut report, &basis);
    }
    if !dividends.is_empty() {
        let exactly = || dividends.iter().map(|dividend| Ok(basis.divide(dividend)?.remainder)).collect();
        let remainders: Vec<Polynomial> = if certify { exactly() } else { basis.normal_forms(&dividends) }?;
        report.add("normal_forms", Value::polynomials(Ring::Space, remainders)).label("Normal forms").export();
    }
    if let Some(matrix) = cofactors {
        report.add("cofactors", Value::matrix(Ring::Space, generators.len(), matrix)).label("Cofactors").export();
    }
    Ok(report.finish(certify))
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
