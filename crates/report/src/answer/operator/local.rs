//! What `operator` says about one point: series, their recurrence, the mirror map and instanton numbers.

use std::sync::Arc;

use manin_algebra::{Context, Polynomial, Rational};
use manin_operator::{Error, Exponent, LocalSolution, MirrorMap, Operator, Place, Point};
use num_integer::Integer;

use crate::answer::Result;
use crate::answer::reading::rational;
use crate::report::{Report, Ring, Value};
use crate::{Failure, question};

pub(super) fn is_wanted(question: &question::Operator) -> bool {
    question.recurrence || question.series.or(question.mirror_map).or(question.instantons).is_some()
}

pub(super) fn add(
    report: &mut Report,
    operator: &Operator,
    question: &question::Operator,
    place: &manin_numeric::Point,
    context: &Context,
) -> Result {
    let point = &match place.minimal_polynomial(context)? {
        None => Point::Infinity,
        Some(linear) if linear.degree_in(0) == 1 => Point::Finite(-linear.monic().coefficient(&[0])),
        Some(minimal) => return add_at_root(report, operator, question, (place, &minimal), context),
    };
    let variable = add_point(report, operator.direction, point);
    if let Some(terms) = question.series {
        add_series(report, &variable, operator.local_basis(point, terms, context)?);
    }
    if question.recurrence {
        add_recurrence(report, operator.direction, operator.recurrence(point, context)?.terms);
    }
    let explain = |error| with_mend(error, operator, context);
    if let Some(count) = question.instantons {
        let kappa = rational(question.yukawa.as_deref().unwrap_or("1"), "--yukawa")?;
        if question.yukawa.is_none() {
            report.notes.push("the triple intersection number was taken to be 1; --yukawa gives it".into());
        }
        let found = operator.instantons(point, &kappa, count, context).map_err(explain)?;
        if question.mirror_map.is_none() {
            add_mirror_map(report, &variable, found.mirror_map);
        }
        let shifts = operator.recurrence(point, context)?.terms.into_iter().map(|(shift, _)| shift);
        let degree = shifts.fold(0, |degree, shift| degree.gcd(&shift));
        if degree > 1 {
            report.notes.push(format!(
                "the series are in {variable}^{degree}, so these are the numbers of a cover; for those in that power, \
                 move the point to 0 or infinity and add --descend {degree}"
            ));
        }
        let q = report.scope.fresh_name(&["q"]);
        report.add("yukawa", Value::numbers(found.coupling.clone())).export();
        report.show("Yukawa coupling", Value::Series { variable: q, coefficients: found.coupling.into() });
        report.add("instantons", Value::numbers(found.numbers)).label("Instanton numbers").export();
    }
    if let Some(degree) = question.mirror_map {
        add_mirror_map(report, &variable, operator.mirror_map(point, degree, context).map_err(explain)?);
    }
    Ok(())
}

/// At an irrational point there are series alone. In their coefficients, the variable stands for the point.
fn add_at_root(
    report: &mut Report,
    operator: &Operator,
    question: &question::Operator,
    (point, minimal): (&manin_numeric::Point, &Polynomial),
    context: &Context,
) -> Result {
    let Some(terms) =
        question.series.filter(|_| !question.recurrence && question.mirror_map.or(question.instantons).is_none())
    else {
        return Err(Failure::input("--recurrence, --mirror-map and --instantons need a rational point, or infinity"));
    };
    let (direction, ring) = (operator.direction, report.scope.parameters.len());
    let t = report.scope.parameters[direction].clone();
    let x = report.scope.fresh_name(&["x", "u"]);
    report.add("point", Value::word(point.to_string()));
    report
        .add("point_root_of", Value::polynomial(Ring::Base, minimal.embed(ring, &[direction])))
        .label("The point is a root of")
        .export();
    report
        .show("Local variable", Value::word(format!("{x}, the step from the point; in the series, {t} is the point")));
    let mut basis = operator.local_basis_at_root(minimal, terms, context)?;
    let in_report =
        |polynomial: &mut Polynomial| *polynomial = polynomial.widened(2).embed(1 + ring, &[0, 1 + direction]);
    for solution in &mut basis {
        if let Exponent::Algebraic(polynomial) = &mut solution.exponent {
            in_report(polynomial);
        }
        for coefficient in solution.coefficients.iter_mut().flatten() {
            in_report(coefficient);
        }
    }
    add_series(report, &x, basis);
    Ok(())
}

/// Adds the point, and returns the name of the local variable there.
fn add_point(report: &mut Report, direction: usize, point: &Point) -> String {
    let t = report.scope.parameters[direction].clone();
    let (value, meaning) = match point {
        Point::Infinity => (Value::word("infinity"), format!("1/{t}")),
        Point::Finite(origin) => {
            let moved = Polynomial::variable(1, 0) - Polynomial::constant(1, origin);
            (Value::number(origin.clone()), moved.to_text(&[&t]))
        }
    };
    report.add("point", value);
    if meaning == t {
        return t;
    }
    let x = report.scope.fresh_name(&["x", "u"]);
    report.show("Local variable", Value::word(format!("{x} = {meaning}")));
    x
}

fn add_series(report: &mut Report, variable: &str, basis: Vec<LocalSolution>) {
    let mut records = Vec::new();
    for (index, solution) in basis.into_iter().enumerate() {
        let name = format!("solution_{index}");
        let mut fields = match &solution.exponent {
            Exponent::Rational(exponent) => vec![("exponent", Value::number(exponent.clone()))],
            Exponent::Algebraic(minimal) => vec![
                ("exponent", Value::polynomial(Ring::Indicial, Polynomial::variable(1, 0))),
                ("root_of", Value::polynomial(Ring::Indicial, minimal.clone())),
            ],
        };
        for (key, value) in &fields {
            report.assign(format!("{name}_{key}"), value.clone());
        }
        let terms = solution.coefficients.first().map_or(0, Vec::len);
        let coefficients = Value::matrix(Ring::Indicial, terms, solution.coefficients.clone());
        report.assign(name, coefficients.clone());
        fields.extend([("logarithm", Value::count(solution.logarithm)), ("coefficients", coefficients)]);
        records.push(Value::record(fields));
        report.show(
            format!("Solution {index}"),
            Value::Solution { variable: variable.into(), solution: Arc::new(solution) },
        );
    }
    report.add_exponent_name();
    report.add("series", Value::Sequence(records));
}

pub(in crate::answer) fn add_recurrence(report: &mut Report, direction: usize, terms: Vec<(u32, Polynomial)>) {
    // The index takes the first place, and leaves that of the variable empty.
    let ring = report.scope.parameters.len();
    let places: Vec<usize> =
        (0..ring).map(|parameter| if parameter == direction { 0 } else { 1 + parameter }).collect();
    let terms: Vec<(u32, Polynomial)> =
        terms.into_iter().map(|(shift, c)| (shift, c.embed(1 + ring, &places))).collect();
    let record = |(shift, coefficient): &(u32, Polynomial)| {
        Value::record([
            ("shift", Value::count(*shift)),
            ("coefficient", Value::polynomial(Ring::Index, coefficient.clone())),
        ])
    };
    report.add("index_variable", Value::word(report.scope.index_name()));
    report.add("recurrence", Value::Sequence(terms.iter().map(record).collect()));
    let (shifts, coefficients): (Vec<u32>, Vec<Polynomial>) = terms.iter().cloned().unzip();
    report.assign("recurrence_shifts", Value::counts(&shifts));
    report.assign("recurrence", Value::polynomials(Ring::Index, coefficients));
    report.show("Recurrence", Value::Recurrence(terms));
}

fn add_mirror_map(report: &mut Report, variable: &str, MirrorMap { forward, inverse, .. }: MirrorMap) {
    let q = report.scope.fresh_name(&["q"]);
    report.add("mirror_map", Value::numbers(forward.clone())).export();
    report.add("inverse_mirror_map", Value::numbers(inverse.clone())).export();
    report.show(format!("Mirror map {q}"), Value::Series { variable: variable.into(), coefficients: forward.into() });
    report.show(format!("Its inverse {variable}"), Value::Series { variable: q, coefficients: inverse.into() });
}

/// A refusal of the mirror map, with the points that have one.
fn with_mend(error: Error, operator: &Operator, context: &Context) -> Failure {
    if error != Error::NotMaximallyUnipotent {
        return error.into();
    }
    let mut options = Vec::new();
    for point in operator.scheme(context).unwrap_or_default() {
        if point.exponents.len() == operator.order() && point.exponents.first() == point.exponents.last() {
            options.extend(match point.place {
                Place::Infinity => Some("--at infinity".to_owned()),
                Place::Roots { factor, .. } => {
                    let root: Rational = -factor.coefficient(&[0]) / factor.leading_coefficient();
                    (factor.degree_in(0) == 1).then(|| format!("--at {root}"))
                }
            });
        }
    }
    let mend = if options.is_empty() {
        "; nor are they at another rational point".into()
    } else {
        format!("; try {}", options.join(" or "))
    };
    Failure::from(error).and(&mend)
}
