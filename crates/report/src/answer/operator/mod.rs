//! `operator`.

mod local;
mod reading;

use manin_algebra::internal::{check_no_equation, is_same_name};
use manin_algebra::{Context, Polynomial, Rational};
use manin_operator::{Error, Operator, RationalOperator};

pub(super) use local::add_recurrence;
pub(super) use reading::Given;

use super::reading::{assignments, names_in, rational};
use super::{Manner, Result};
use crate::Failure;
use crate::question::{self, Operation};
use crate::report::{Report, Ring, Scope, Value};

pub(super) fn answer(question: &question::Operator, manner: Manner, context: &Context) -> Result<Report> {
    let declared = names_in(&question.params);
    let mut given = Given::read(&question.text, question.wrt.as_deref(), &declared, context)?;
    if let Some(operation) = &question.operation {
        given.operator = apply(operation, &mut given, &declared, context)?;
    }
    let divisor =
        question.divide.as_ref().map(|text| given.operand(text, "--divide", &declared, context)).transpose()?;

    let direction = given.direction();
    let mut report = Report::new(Scope::new(&[], &[], &given.parameters));
    report.add("params", Value::words(&given.parameters)).label("Parameters");
    report.add("wrt", Value::word(given.variable()));
    let point = read_values(&mut report, question, direction)?;
    (report.notes, report.is_guessed) = (given.notes, given.is_guessed);
    let values = report.scope.values.clone();
    let exact = given.operator.at(&values)?;

    let equation =
        if exact.is_zero() && question.exact { None } else { Some(exact.numerator().lowest_terms(context)?) };
    match &equation {
        Some(equation) if !question.exact => {
            let keeps_factor = matches!(
                question.operation,
                Some(Operation::Plus(_) | Operation::Minus(_) | Operation::Times(_) | Operation::Adjoint)
            );
            if keeps_factor && exact != RationalOperator::from(equation.clone()).at(&[])? {
                report.notes.push("the result was brought to lowest terms; --exact keeps its factor".into());
            }
            report.add_coefficients(
                direction,
                question.theta,
                if question.theta { equation.in_theta()? } else { equation.coefficients.clone() },
            );
        }
        _ => {
            let (coefficients, denominator) = if question.theta { exactly_in_theta(&exact)? } else { parts(&exact) };
            report.add_coefficients(direction, question.theta, coefficients);
            let entry = report.add("denominator", Value::polynomial(Ring::Base, denominator.clone()));
            if !denominator.is_one() {
                entry.label("Divided on the left by").export();
            }
        }
    }
    report.lacks_proof("the cancellation of common factors");

    if let Some(divisor) = divisor {
        let division = exact
            .right_division(&divisor.at(&values)?, context)
            .map_err(|error| Failure::from(error).within("--divide"))?;
        add_part(&mut report, "quotient", "Quotient", &division.quotient);
        add_part(&mut report, "remainder", "Remainder", &division.remainder);
    }
    if let Some(equation) = equation.as_ref().filter(|_| !question.no_scheme) {
        match equation.scheme(context) {
            Err(Error::OtherParameters) => {
                report.notes.push("a scheme needs one parameter; --at gives values to the others".into())
            }
            scheme => report.add_scheme(direction, scheme?),
        }
    }
    if local::is_wanted(question) {
        local::add(&mut report, &equation.ok_or(Error::Zero)?, question, &point, context)?;
    }
    Ok(report.finish(manner.certify))
}

fn apply(operation: &Operation, given: &mut Given, declared: &[String], context: &Context) -> Result<RationalOperator> {
    let own = given.operator.clone();
    let variable = given.variable().to_owned();
    let mut operand = |text: &str, option: &str| given.operand(text, option, declared, context);
    Ok(match operation {
        Operation::Plus(text) => (own + operand(text, "--plus")?)?,
        Operation::Minus(text) => (own - operand(text, "--minus")?)?,
        Operation::Times(text) => (own * operand(text, "--times")?)?,
        Operation::Gcrd(text) => own.numerator().gcrd(operand(text, "--gcrd")?.numerator(), context)?.into(),
        Operation::Lclm(text) => own.numerator().lclm(operand(text, "--lclm")?.numerator(), context)?.into(),
        Operation::Adjoint => own.adjoint()?,
        Operation::Substitute(text) => {
            own.substitute(&operand(new_value(text, &variable)?, "--substitute")?, context)?
        }
        Operation::SymmetricPower(count) => own.numerator().symmetric_power(*count, context)?.into(),
        Operation::ExteriorPower(count) => own.numerator().exterior_power(*count, context)?.into(),
        Operation::Descend(power) => own.numerator().descend(*power, context)?.into(),
    })
}

/// What takes the place of the variable t in `2t`, `t = 2t` or `t -> 2t`.
fn new_value<'a>(text: &'a str, variable: &str) -> Result<&'a str> {
    let sides = ["|->", "->", "→", "↦", "\\mapsto", "\\to", ":=", "="].iter().find_map(|sign| text.split_once(sign));
    let value = sides.filter(|(left, _)| is_same_name(left, variable)).map_or(text, |(_, right)| right);
    check_no_equation(value).map(|()| value).map_err(|error| {
        Failure::from(error)
            .within("--substitute")
            .and(&format!("\nGive what takes the place of {variable}, as in {variable}=1/{variable}."))
    })
}

/// Records the values of the other parameters, and returns the point to expand at.
fn read_values(report: &mut Report, question: &question::Operator, direction: usize) -> Result<manin_numeric::Point> {
    let names = report.scope.parameters.clone();
    let mut point = manin_numeric::Gaussian::default().into();
    let mut values: Vec<(usize, Rational)> = Vec::new();
    for (parameter, text) in assignments(&names, &question.at, Some(&names[direction]))? {
        if parameter != direction {
            values.push((parameter, rational(text, "--at")?));
        } else if !local::is_wanted(question) {
            let name = &names[direction];
            return Err(Failure::input(format!(
                "a value of {name} is the point for --series, --recurrence, --mirror-map or --instantons; ask for one"
            )));
        } else {
            point = manin_numeric::Point::parse(text).map_err(|error| Failure::from(error).within("--at"))?;
        }
    }
    report.set_values(values);
    Ok(point)
}

/// The numerators of the coefficients, of which zero has one, and their denominator.
fn parts(operator: &RationalOperator) -> (Vec<Polynomial>, Polynomial) {
    let mut coefficients = operator.numerator().coefficients.clone();
    coefficients.resize(coefficients.len().max(1), Polynomial::zero(0));
    (coefficients, operator.denominator().clone())
}

/// The same for the powers of θ. Those of [`Operator::in_theta`] are right up to a power of t, which the leading
/// coefficient shows: pᵣ·Dʳ is pᵣ·t⁻ʳ·θʳ + ….
fn exactly_in_theta(operator: &RationalOperator) -> Result<(Vec<Polynomial>, Polynomial)> {
    let (numerator, direction) = (operator.numerator(), operator.numerator().direction);
    let coefficients = numerator.in_theta()?;
    let (Some(in_d), Some(in_theta)) = (numerator.coefficients.last(), coefficients.last()) else {
        return Ok(parts(operator));
    };
    let power = |exponent: u32| Polynomial::variable(direction + 1, direction).pow(exponent);
    let above = power(in_d.degree_in(direction))?;
    let below = (power(in_theta.degree_in(direction) + numerator.order() as u32)? * operator.denominator())?;
    // The coefficients of θ are cancelled against their denominator just as those of D would be.
    let as_if_in_d = RationalOperator::from(Operator::new(direction, coefficients));
    Ok(parts(&(RationalOperator::function(direction, above, below)? * as_if_in_d)?))
}

/// Adds the quotient or the remainder of a division.
fn add_part(report: &mut Report, key: &str, label: &str, operator: &RationalOperator) {
    let (coefficients, denominator) = parts(operator);
    let direction = operator.numerator().direction;
    report
        .show(label, Value::Operator { direction, is_theta: false, coefficients: coefficients[..].into() })
        .symbol(key);
    let is_whole = denominator.is_one();
    let denominator = Value::polynomial(Ring::Base, denominator);
    if !is_whole {
        report.show("Divided on the left by", denominator.clone()).symbol(format!("{key}_denominator"));
    }
    let order = Value::count(operator.order());
    report.add(
        key,
        Value::record([
            ("order", order),
            ("denominator", denominator),
            ("coefficients", Value::polynomials(Ring::Base, coefficients)),
        ]),
    );
}
