//! `transition` and `monodromy`.

use std::collections::BTreeMap;

use manin_algebra::internal::{Fraction, list_items};
use manin_algebra::{Context, Polynomial};
use manin_numeric::{Ball, Decimal, Equation, Gaussian, Loop, Matrix, Point};
use manin_operator::Connection;
use serde::Deserialize;

use super::Result;
use super::operator::Given;
use super::reading::{assignments, names_in, parameter, rational};
use crate::report::{Report, Ring, Scope, Value};
use crate::{Failure, question};

const DIGITS: u64 = 30;
/// The least digits from which fractions are recognised.
const DIGITS_FOR_FRACTIONS: u32 = 50;

pub(super) fn transition(question: &question::Transition, context: &Context) -> Result<Report> {
    let digits = digits(question.equation.digits);
    let Read { mut report, equation, direction, is_system } = read(&question.equation, context)?;
    let path = listed(&question.path, "--path", Point::parse)?;
    report.add("path", Value::words(&texts(&path))).label("Path");
    report.add("digits", Value::count(digits));
    let vertices = path;
    let path = equation.path(&vertices).map_err(|error| refusal(error, &equation, &vertices))?;
    report.add_coordinates(direction, is_system, &vertices, &path)?;
    match &question.initial {
        None => {
            let matrix = report.add_balls("Transition matrix", "transition", &path.transition(digits)?, digits);
            report.add("matrix", Value::Sequence(matrix));
            let is_from_origin = !is_system && vertices.first() == Some(&Gaussian::default().into());
            let stored = super::series::stored(&question.equation.text, None, context).filter(|_| is_from_origin);
            // Terms that hold parameters, or are too few, fix no series.
            let found = stored.and_then(Result::ok).filter(super::series::Found::has_terms);
            if let Some(Ok(series)) = found.map(|found| found.series(&[], &[], context)) {
                let values = path.solution(&series.coordinates(&equation)?, digits)?;
                let values =
                    report.add_balls("Final coordinates of the series", "values", &values, digits).swap_remove(0);
                report.add("values", values);
            }
        }
        Some(initial) => {
            let initial = listed(initial, "--initial", Gaussian::parse)?;
            report.add("initial", Value::words(&texts(&initial))).label("Initial coordinates");
            let values = path.solution(&initial, digits).map_err(|error| match error {
                manin_numeric::Error::Size { .. } => Failure::from(error).within("--initial"),
                other => other.into(),
            })?;
            let values = report.add_balls("Final coordinates", "values", &values, digits).swap_remove(0);
            report.add("values", values);
        }
    }
    if path.rests_on_primes() {
        report.lacks_proof("the exponents at singular points, which are found modulo primes");
    }
    Ok(report.finish(true))
}

/// Why a path is refused, with the point at fault.
fn refusal(error: manin_numeric::Error, equation: &Equation, path: &[Point]) -> Failure {
    match error {
        manin_numeric::Error::ThroughSingularPoint(index) => match equation.obstacle(path) {
            Ok(Some(point)) => Failure::input(format!(
                "segment {} of the path passes through a singular point, {point}; go round it, or make it a vertex",
                index + 1
            )),
            _ => error.into(),
        },
        manin_numeric::Error::Irregular(index) => Failure::input(format!(
            "point {} of the path, {}, is an irregular singular point, where solutions have no coordinates",
            index + 1,
            path[index]
        )),
        other => other.into(),
    }
}

pub(super) fn monodromy(question: &question::Monodromy, context: &Context) -> Result<Report> {
    let digits = digits(question.equation.digits);
    let Read { mut report, equation, direction, .. } = read(&question.equation, context)?;
    let base = question
        .base
        .as_deref()
        .map(Gaussian::parse)
        .transpose()
        .map_err(|error| Failure::from(error).within("--base"))?;
    let kappa = question.yukawa.as_deref().map(|text| rational(text, "--yukawa")).transpose()?;
    if question.integral != kappa.is_some() {
        return Err(Failure::input("--integral and --yukawa need each other"));
    }
    let least = if question.integral { DIGITS_FOR_FRACTIONS } else { 0 };
    let monodromy = equation.monodromy(base.as_ref(), digits.max(least)).map_err(|error| match error {
        manin_numeric::Error::Irregular(_) => {
            Failure::input("the base is an irregular singular point; choose another --base")
        }
        other => other.into(),
    })?;
    report.add("base", Value::word(monodromy.base.to_string())).label("Base");
    report.add("digits", Value::count(digits));
    let basis = kappa.map(|kappa| monodromy.integral_basis(&kappa)).transpose()?;
    if let Some(basis) = &basis {
        report.add("euler_number", Value::number(basis.euler_number.clone())).label("Euler number").export();
        report.add("c2_h", Value::number(basis.c2_h.clone())).label("c2.H").export();
        report.add("conifold", Value::count(basis.conifold));
        report.show("Conifold", Value::word(format!("point {}", basis.conifold + 1)));
        report.add("log_shift", Value::number(basis.shift.clone())).label("Turns added to the logarithm");
        report.lacks_proof("the fractions of the integral basis, which are recognised from balls");
    }
    let mut loops = Vec::new();
    for (number, turn) in (1..).zip(monodromy.loops) {
        let as_row = |row: &[_; 4]| row.iter().map(|own| Polynomial::constant(0, own)).collect();
        let integral = basis.as_ref().map(|basis| match &basis.matrices[number - 1] {
            Some(rows) => Value::matrix(Ring::Base, rows.len(), rows.iter().map(as_row).collect()),
            None => Value::Null,
        });
        loops.push(report.add_loop(number, direction, turn, integral, digits));
    }
    report.add("monodromy", Value::Sequence(loops));
    report.lacks_proof(
        "the factors of the leading coefficient, which of them are apparent, and the exponents at the base",
    );
    Ok(report.finish(true))
}

/// A count that is too large stays too large.
pub(super) fn digits(asked: Option<u64>) -> u32 {
    asked.unwrap_or(DIGITS).try_into().unwrap_or(u32::MAX)
}

pub(super) fn listed<T>(lists: &[String], option: &str, parse: fn(&str) -> manin_numeric::Result<T>) -> Result<Vec<T>> {
    lists
        .iter()
        .flat_map(|list| list_items(list))
        .map(|text| parse(text).map_err(|error| Failure::from(error).within(option)))
        .collect()
}

pub(super) fn texts(items: &[impl ToString]) -> Vec<String> {
    items.iter().map(ToString::to_string).collect()
}

/// What is read of the JSON of a connection.
#[derive(Deserialize)]
struct StoredSystem {
    params: Vec<String>,
    #[serde(default)]
    at: BTreeMap<String, String>,
    directions: BTreeMap<String, StoredMatrix>,
    /// An operator comes first, where an answer has both.
    derivation: Option<String>,
    guarantee: Option<String>,
}

/// A batch's record of an answer.
#[derive(Deserialize)]
pub(super) struct Stored<'a> {
    #[serde(borrow)]
    result: &'a serde_json::value::RawValue,
}

impl<'a> Stored<'a> {
    /// The answer in a record, or else the text itself.
    pub(super) fn answer_in(text: &'a str) -> &'a str {
        serde_json::from_str::<Self>(text).map_or(text, |record| record.result.get())
    }
}

#[derive(Deserialize)]
struct Guarantee {
    guarantee: String,
}

#[derive(Deserialize)]
struct StoredMatrix {
    denominator: String,
    matrix: Vec<Vec<String>>,
}

/// An equation, and a report that says how it was read.
struct Read {
    report: Report,
    equation: Equation,
    direction: usize,
    is_system: bool,
}

fn read(question: &question::Equation, context: &Context) -> Result<Read> {
    let answer = Stored::answer_in(&question.text);
    let stored = serde_json::from_str::<StoredSystem>(answer).ok();
    if let Some(system) = stored.filter(|system| system.derivation.is_none() || question.system) {
        return read_system(question, system, context);
    } else if question.system {
        return Err(Failure::input("--system needs the JSON of connection, or of an integral with --connection"));
    }
    let given = Given::read_inhomogeneous(answer, question.wrt.as_deref(), &names_in(&question.params), context)?;
    let mut report = start(question, &given.parameters, given.direction())?;
    let operator = given.operator.at(&report.scope.values)?;
    report.check_values(given.direction(), operator.numerator().coefficients.iter())?;
    let at = |part: &Polynomial| part.at(&report.scope.values);
    let (equation, operator, right_side) = match &given.right_side {
        Some([above, below]) if !at(above)?.is_zero() => {
            let (above, below) = (at(above)?, at(below)?);
            report.check_values(given.direction(), [&above, &below, operator.denominator()].into_iter())?;
            let equation = Equation::with_right_side(&operator, [&above, &below], context)?;
            (equation, operator.numerator().clone(), Some(((above * operator.denominator())?, below)))
        }
        _ => {
            let operator = operator.numerator().lowest_terms(context)?;
            (Equation::new(&operator, context)?, operator, None)
        }
    };
    // The digits are proved for the operator that is printed. That of an earlier answer may itself be unproved.
    if serde_json::from_str::<Guarantee>(answer).is_ok_and(|stored| stored.guarantee != "certified") {
        report.lacks_proof("the operator itself");
    }
    report.add_coefficients(operator.direction, false, operator.coefficients);
    if let Some((above, below)) = right_side {
        report.show("Right-hand side", Value::Quotient(above.clone(), below.clone()));
        let parts = [("numerator", above), ("denominator", below)]
            .map(|(key, part)| (key, Value::polynomial(Ring::Base, part)));
        report.add("right_side", Value::record(parts));
    }
    let direction = given.direction();
    (report.notes, report.is_guessed) = (given.notes, given.is_guessed);
    Ok(Read { report, equation, direction, is_system: false })
}

fn read_system(question: &question::Equation, stored: StoredSystem, context: &Context) -> Result<Read> {
    let names = &stored.params;
    let only = stored.directions.keys().next().filter(|_| stored.directions.len() == 1);
    let direction = parameter(names, question.wrt.as_ref().or(only).map(String::as_str), "--wrt")?;
    let name = &names[direction];
    let Some(StoredMatrix { denominator, matrix }) =
        stored.directions.get(name).filter(|_| !stored.at.contains_key(name))
    else {
        return Err(Failure::input(format!("the JSON has no matrix of functions of {name}")));
    };
    if matrix.iter().any(|row| row.len() != matrix.len()) {
        return Err(Failure::input("the matrix in the JSON is not square"));
    }
    let mut report = start(question, names, direction)?;
    let parser = manin_algebra::Parser::new().with_variables(names).with_limits(context.limits());
    let entry = |text: &String| Ok(parser.parse(text)?.numerator.at(&report.scope.values)?);
    let numerators = matrix.iter().flatten().map(entry).collect::<Result<_>>()?;
    let fraction = Fraction { denominator: entry(denominator)?, numerators };
    report.check_values(direction, fraction.parts())?;
    let connection = Connection::from_blocks(matrix.len(), &[(0..matrix.len()).collect()], fraction);
    if stored.guarantee.is_some_and(|guarantee| guarantee != "certified") {
        report.lacks_proof("the connection itself");
    }
    report.add("size", Value::count(matrix.len())).label("Size of the system");
    Ok(Read { report, equation: Equation::of_connection(&connection, direction, context)?, direction, is_system: true })
}

/// A report with the parameters and their values.
fn start(question: &question::Equation, names: &[String], direction: usize) -> Result<Report> {
    let mut report = Report::new(Scope::new(&[], &[], names));
    report.add("params", Value::words(names)).label("Parameters");
    report.add("wrt", Value::word(&names[direction]));
    let mut values = Vec::new();
    for (index, text) in assignments(names, &question.at, Some(&names[direction]))? {
        if index == direction {
            return Err(Failure::input(format!(
                "--at is for the other parameters; {} takes its values from --path or --base",
                names[index]
            )));
        }
        values.push((index, rational(text, "--at")?));
    }
    report.set_values(values);
    Ok(report)
}

pub(super) fn ball(Decimal { re, im, radius, .. }: &Decimal) -> Value {
    Value::words(&[re.clone(), im.clone(), radius.clone()])
}

impl Report {
    /// Refuses polynomials that hold another parameter than the direction.
    fn check_values<'a>(&self, direction: usize, polynomials: impl Iterator<Item = &'a Polynomial> + Clone) -> Result {
        let occurs =
            |index: usize| index != direction && polynomials.clone().any(|polynomial| polynomial.degree_in(index) > 0);
        match self.scope.parameters.iter().enumerate().find(|(index, _)| occurs(*index)) {
            Some((_, name)) => Err(Failure::input(format!(
                "numbers need a value for the parameter {name}; give it with --at {name}=VALUE"
            ))),
            None => Ok(()),
        }
    }

    /// Adds a matrix for readers and programs, and returns its rows for JSON.
    pub(super) fn add_balls(&mut self, label: &str, symbol: &str, matrix: &Matrix, digits: u32) -> Vec<Value> {
        let rows = matrix.to_decimals(digits);
        let json = rows.iter().map(|row| Value::Sequence(row.iter().map(ball).collect())).collect();
        self.show(label, Value::Balls { digits, rows: rows.into() }).symbol(symbol);
        json
    }

    /// Shows the point that a loop goes round, and returns it for JSON.
    pub(super) fn add_point(&mut self, number: usize, point: Option<&Ball>, digits: u32) -> Value {
        let point = point
            .map(|point| Matrix::from_fn(1, 1, |_, _| point.clone()).to_decimals(digits).swap_remove(0).swap_remove(0));
        self.show(format!("Point {number}"), Value::word(point.as_ref().map_or("infinity".into(), Decimal::to_string)));
        point.as_ref().map_or(Value::word("infinity"), ball)
    }

    fn add_loop(
        &mut self,
        number: usize,
        direction: usize,
        Loop { point, factor, path, matrix, .. }: Loop,
        integral: Option<Value>,
        digits: u32,
    ) -> Value {
        let mut fields = vec![("point", self.add_point(number, point.as_ref(), digits))];
        if let Some(factor) = factor {
            fields.push((
                "factor",
                Value::polynomial(Ring::Base, factor.embed(self.scope.parameters.len(), &[direction])),
            ));
        }
        let path = Value::words(&texts(&path));
        self.show(format!("Loop {number}"), path.clone());
        let name = format!("M_{number}");
        fields.extend([("path", path), ("matrix", Value::Sequence(self.add_balls(&name, &name, &matrix, digits)))]);
        if let Some(matrix) = integral {
            let label = format!("A_{number}, in the integral basis");
            match matrix {
                Value::Null => self.show(label, Value::word("not recognised as rational")),
                _ => self.show(label, matrix.clone()).symbol(format!("A_{number}")),
            };
            fields.push(("integral_matrix", matrix));
        }
        Value::record(fields)
    }
}
