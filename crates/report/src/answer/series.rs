//! `series`, and what it shares with `laurent` and `diagonal`.

use manin_algebra::internal::canonical_name;
use manin_algebra::{Context, Polynomial, Rational};
use manin_numeric::{Ball, Decimal, Matrix, Point};
use manin_series::{Asymptotics, Series, Term, parse_terms};
use serde::Deserialize;

use super::equation::Details;
use super::numeric::{Stored, ball, texts};
use super::operator::{Given, add_recurrence};
use super::reading::{names_in, rational, rational_values};
use super::values::Wanted;
use super::{Manner, Result};
use crate::Failure;
use crate::question::{self, Analysis};
use crate::render::formula;
use crate::report::{Report, Ring, Scope, Value};

pub(super) fn answer(asked: &question::Series, manner: Manner, context: &Context) -> Result<Report> {
    let initial = parse_terms(&asked.initial.join(",")).map_err(|error| Failure::from(error).within("--initial"))?;
    let (values, variable) = (values(&asked.at)?, asked.wrt.as_deref());
    let (series, is_guessed) = match stored(&asked.text, variable, context).transpose()? {
        None => (Series::parse_at(&asked.text, &values, &initial, variable, context)?, false),
        Some(found) => (found.series(&asked.at, &initial, context)?, found.given.is_guessed),
    };
    let names = [series.variable().to_owned()];
    let mut report = Report::new(Scope::new(&[], &[], &names));
    report.is_guessed = is_guessed;
    report.add("params", Value::words(&names));
    report.add("wrt", Value::word(&names[0]));
    if !values.is_empty() {
        let record: Vec<_> = values.into_iter().map(|(name, value)| (name, Value::number(value))).collect();
        for (name, value) in &record {
            report.show(format!("At {name}"), value.clone());
        }
        report.add("at", Value::Record(record));
    }
    let details = Details::new(asked.theta, asked.singularities, asked.scheme, manner);
    report.add_whole_series(&series, details, asked.terms, context)?;
    report.add_analysis(&series, &asked.analysis, context)?;
    Ok(report.finish(manner.certify))
}

/// The names of `--at`, with their values.
fn values(at: &[String]) -> Result<Vec<(String, Rational)>> {
    let value = |assignment: &String| match assignment.split_once('=') {
        Some((name, value)) => Ok((canonical_name(name.trim())?, rational(value, "--at")?)),
        None => Err(Failure::input("--at takes NAME=VALUE for a parameter; for the sum at a point, use --value")),
    };
    names_in(at).iter().map(value).collect()
}

/// What is read of the JSON of a series, beside its operator.
#[derive(Deserialize)]
struct StoredSeries {
    initial_terms: Option<Vec<String>>,
    terms: Option<Vec<String>>,
    spare_terms: Option<usize>,
}

/// An earlier answer with an operator, which may have the terms of a series too.
pub(super) struct Found {
    given: Given,
    series: StoredSeries,
}

/// `None` unless the text is JSON.
pub(super) fn stored(text: &str, variable: Option<&str>, context: &Context) -> Option<Result<Found>> {
    let text = Stored::answer_in(text);
    let series = serde_json::from_str(text).ok().filter(|_| text.trim_start().starts_with('{'))?;
    Some(Given::read(text, variable, &[], context).map(|given| Found { given, series }))
}

impl Found {
    pub(super) fn has_terms(&self) -> bool {
        self.series.initial_terms.is_some() || self.series.terms.is_some()
    }

    /// The series with these initial terms, or if there are none with its own.
    pub(super) fn series(&self, at: &[String], initial: &[Rational], context: &Context) -> Result<Series> {
        let Self { given, series: StoredSeries { initial_terms, terms, spare_terms } } = self;
        let mut values = vec![None; given.parameters.len()];
        for (index, value) in rational_values(&given.parameters, at, None)? {
            if index == given.direction() {
                return Err(Failure::input(format!(
                    "{} is the variable; for the sum at a point, use --value",
                    given.variable()
                )));
            }
            values[index] = Some(value);
        }
        let operator = given.operator.at(&values)?;
        let series = match initial_terms.as_ref().or(terms.as_ref()).filter(|_| initial.is_empty() && at.is_empty()) {
            None => Series::new(operator.numerator(), initial, context)?,
            Some(terms) => {
                let series = Series::with_operator(operator.numerator(), &parse_terms(&terms.join(","))?, context)?;
                spare_terms.iter().copied().fold(series, Series::as_guess)
            }
        };
        Ok(series.with_variable(given.variable()))
    }
}

pub(super) fn decimal(value: &Ball, digits: u32) -> Decimal {
    Matrix::from_fn(1, 1, |_, _| value.clone()).to_decimals(digits).swap_remove(0).swap_remove(0)
}

impl Report {
    /// Adds the operator of a series in the last parameter, its recurrence, and perhaps its first terms.
    pub(super) fn add_whole_series(
        &mut self,
        series: &Series,
        details: Details,
        terms: Option<usize>,
        context: &Context,
    ) -> Result {
        let (ring, direction) = (self.scope.parameters.len(), self.scope.parameters.len() - 1);
        let embedded = series.operator().coefficients.iter().map(|own| own.embed(ring, &[direction])).collect();
        let operator = manin_operator::Operator::new(direction, embedded);
        let recurrence = operator.recurrence(&manin_operator::Point::ZERO, context)?;
        self.add_equation(operator, details, context)?;
        add_recurrence(self, direction, recurrence.terms);
        self.add_initial_terms(series).label("Initial terms");
        if let Some(count) = series.spare_terms() {
            self.add("spare_terms", Value::count(count)).label("Terms left as a check");
            self.is_guessed = true;
        }
        if let Some(count) = terms {
            self.add("terms", Value::numbers(series.terms(count)?)).label("Terms").export();
        }
        self.lacks_proof("that the operator kills the series, which is checked modulo primes");
        Ok(())
    }

    pub(super) fn add_initial_terms(&mut self, series: &Series) -> &mut crate::report::Entry {
        self.add("initial_terms", Value::numbers(series.initial().to_vec()))
    }

    /// Adds the far term, the value and the asymptotic formula, as far as they are asked for.
    pub(super) fn add_analysis(&mut self, series: &Series, asked: &Analysis, context: &Context) -> Result {
        if let Some(index) = asked.term {
            self.add("term_index", Value::count(index));
            self.add("term", Value::number(series.term(index)?)).label(format!("Term {index}")).export();
        }
        if asked.value.is_none() && !asked.asymptotics {
            let is_idle = asked.digits != Default::default();
            return if is_idle {
                Err(Failure::input("--digits and --identify are for --value or --asymptotics"))
            } else {
                Ok(())
            };
        }
        let wanted = Wanted::new(&asked.digits, context)?;
        self.add("digits", Value::count(wanted.digits));
        if let Some(text) = &asked.value {
            let point = Point::parse(text).map_err(|error| Failure::from(error).within("--value"))?;
            let sum = series.value(&point, wanted.digits)?;
            self.add("point", Value::word(point.to_string())).label("At");
            for (key, value) in self.add_number("", &sum.value, &wanted)? {
                self.add(key, value);
            }
            self.add_assumption("value_assumes", "the series has no singular part at", &sum.assumed);
        }
        if asked.asymptotics {
            let found = series.asymptotics(asked.order.unwrap_or(0), wanted.digits)?;
            self.add_asymptotics(found, asked.order, &wanted)?;
        }
        self.lacks_proof("the exponents at singular points, which are found modulo primes");
        Ok(())
    }

    fn add_assumption(&mut self, key: &str, words: &str, points: &[Point]) {
        self.add(key, Value::words(&texts(points)));
        if !points.is_empty() {
            let points = texts(points).join(", ");
            self.show("Assuming", Value::word(format!("that {words} {points}; the constants there are balls about 0")));
            self.lacks_proof(&format!("that {words} {points}"));
        }
    }

    fn add_asymptotics(&mut self, found: Asymptotics, order: Option<usize>, wanted: &Wanted) -> Result {
        let corrections = order.map(|_| &found.corrections[..]);
        let shown: Vec<&Term> = found.leading.iter().chain(corrections.unwrap_or(&[])).collect();
        let index = self.scope.index_name();
        let (text, latex) = formula::asymptotic(&shown, &index, |own| decimal(own, wanted.digits).to_string());
        self.show("Asymptotics", Value::Formula { text, latex });
        for (key, terms) in [("leading", Some(&found.leading[..])), ("corrections", corrections)] {
            let Some(terms) = terms else { continue };
            let mut records = Vec::new();
            for term in terms {
                let exponent =
                    term.rational.clone().map_or_else(|| ball(&decimal(&term.exponent, wanted.digits)), Value::number);
                let mut fields = vec![
                    ("constant", ball(&decimal(&term.constant, wanted.digits))),
                    ("growth", ball(&decimal(&term.growth, wanted.digits))),
                    ("point", Value::word(term.point.to_string())),
                    ("exponent", exponent),
                    ("logarithm", Value::count(term.logarithm)),
                ];
                fields.extend(self.add_guess(&term.constant, wanted)?.map(|guess| ("guess", guess)));
                records.push(Value::record(fields));
            }
            self.add(key, Value::Sequence(records));
            let row = |term: &Term| {
                [&term.constant, &term.growth, &term.exponent].map(|own| decimal(own, wanted.digits)).to_vec()
            };
            let logarithm = |term: &Term| vec![Polynomial::constant(0, &Rational::from_integer(term.logarithm.into()))];
            if !terms.is_empty() {
                self.assign(key, Value::Balls { digits: wanted.digits, rows: terms.iter().map(row).collect() });
                self.assign(
                    format!("{key}_logarithms"),
                    Value::matrix(Ring::Integers, 1, terms.iter().map(logarithm).collect()),
                );
            }
        }
        self.add_assumption("asymptotics_assumes", "no larger term comes from", &found.assumed);
        Ok(())
    }
}
