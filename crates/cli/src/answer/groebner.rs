//! `groebner`.

use std::sync::Arc;

use manin_algebra::{Context, MonomialOrder, Parser, Polynomial};
use manin_groebner::{Algorithm, GroebnerBasis, Ideal, System};

use super::{Result, guarantee};
use crate::args::{AlgorithmName, GroebnerArgs, OrderName};
use crate::report::{Cells, Report, Ring, Scope, Value};
use crate::{Failure, source};

pub(super) fn answer(text: &str, arguments: &GroebnerArgs, context: &Context) -> Result<Report> {
    let System { variables, field, generators, .. } = System::parse_within(text, context.limits())?;
    let (order, singular_order) = order(arguments, variables.len())?;
    let parser = Parser::new().with_variables(&variables).with_limits(context.limits());
    let read = |text: &String| {
        Ok(parser
            .parse(&source::text(text)?)
            .map_err(|error| Failure::input(error.to_string()).within("--reduce"))?
            .numerator)
    };
    let dividends = arguments.reduce.iter().map(read).collect::<Result<Vec<_>>>()?;
    let algorithm = match arguments.algorithm {
        AlgorithmName::F4 => Algorithm::F4,
        AlgorithmName::ExactF4 => Algorithm::ExactF4,
        AlgorithmName::Buchberger => Algorithm::Buchberger,
    };
    let (ideal, certify) = (
        Ideal::new(field, order.clone(), &generators)?.with_algorithm(algorithm).with_context(context),
        arguments.run.certify,
    );
    let cofactors = (arguments.cofactors || certify).then(|| ideal.cofactors()).transpose()?;
    cofactors.iter().filter(|_| certify).try_for_each(|claim| ideal.certify(claim))?;
    let (basis, matrix) = match cofactors {
        Some(cofactors) => (Arc::new(cofactors.basis), Some(cofactors.matrix).filter(|_| arguments.cofactors)),
        None => (Arc::new(ideal.basis()?), None),
    };

    let characteristic = field.characteristic();
    let scope = Scope {
        characteristic,
        variables: variables.clone(),
        parameters: Vec::new(),
        is_family: false,
        order,
        singular_order,
        basis: [].into(),
    };
    let mut report = Report::new(scope);
    report.add("vars", Value::words(&variables)).label("Variables");
    report.add("weights", Value::literals(basis.order().weights()));
    report.add("characteristic", Value::literal(characteristic)).label("Characteristic");
    report.show("Order", Value::word(basis.order().to_string()));
    report.add("basis", Value::List(Cells::Elements(basis.clone()))).label("Basis").export();
    report.add("quotient_dimension", Value::optional(basis.quotient_dimension())).export();
    report
        .show("Quotient dimension", basis.quotient_dimension().map_or_else(|| Value::word("infinite"), Value::literal));
    if arguments.kbase {
        report
            .add("kbase", Value::List(Cells::Monomials(basis.standard_monomials()?.into())))
            .label("Standard monomials")
            .export();
    }
    if arguments.hilbert {
        add_series(&mut report, &basis);
    }
    if !dividends.is_empty() {
        let exactly = || dividends.iter().map(|dividend| Ok(basis.divide(dividend)?.remainder)).collect();
        let remainders: Vec<Polynomial> = if certify { exactly() } else { basis.normal_forms(&dividends) }?;
        report.add("normal_forms", Value::polynomials(Ring::Space, remainders)).label("Normal forms").export();
    }
    if let Some(matrix) = matrix {
        report.add("cofactors", Value::matrix(Ring::Space, generators.len(), matrix)).label("Cofactors").export();
    }
    guarantee(&mut report, certify, &[]);
    Ok(report)
}

/// The order, and its name in Singular.
fn order(arguments: &GroebnerArgs, variables: usize) -> Result<(MonomialOrder, String)> {
    let weights = arguments.weights.clone().unwrap_or_else(|| vec![1; variables]);
    let split = arguments.eliminate.unwrap_or(0);
    if split > variables {
        return Err(Failure::input(format!("--eliminate {split} asks for more than the {variables} variables")));
    }
    let (block, name): (fn(usize) -> MonomialOrder, _) = match arguments.order {
        OrderName::Grevlex => (MonomialOrder::grevlex, "wp"),
        OrderName::Grlex => (MonomialOrder::grlex, "Wp"),
        OrderName::Lex => (MonomialOrder::lex, "lp"),
    };
    let order = block(split).then(block(variables - split)).with_weights(&weights)?;
    let describe = |weights: &[u32]| match name {
        "lp" => format!("lp({})", weights.len()),
        _ => format!("{name}({})", weights.iter().map(u32::to_string).collect::<Vec<_>>().join(",")),
    };
    let blocks: Vec<String> =
        [&weights[..split], &weights[split..]].into_iter().filter(|block| !block.is_empty()).map(describe).collect();
    Ok((order, blocks.join(",")))
}

fn add_series(report: &mut Report, basis: &GroebnerBasis) {
    let series = basis.hilbert_series();
    let (degrees, coefficients): (Vec<_>, Vec<_>) =
        series.numerator().map(|(degree, c)| (degree, c.clone().into())).unzip();
    report.add("hilbert_numerator/degrees", Value::literals(&degrees)).label("Hilbert numerator, degrees").export();
    report
        .add("hilbert_numerator/coefficients", Value::List(Cells::Numbers(coefficients)))
        .label("Hilbert numerator, coefficients")
        .export();
    report.add("krull_dimension", Value::optional(series.krull_dimension())).label("Krull dimension").export();
}
