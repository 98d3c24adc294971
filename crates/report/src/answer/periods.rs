//! `periods`.

use manin_algebra::{BigInt, Context, Polynomial};
use manin_brieskorn::{self as brieskorn, Subject};
use manin_periods::{Gaussian, Loop, Method, Periods, Point, Request, Riemann};
use num_traits::Zero;

use super::curves::Given;
use super::numbers::{Written, finite_point, missing_value};
use super::numeric::{digits, listed, texts};
use super::reading::{assignments, declarations, is_rational, parameter};
use super::sheet::{Sheet, read_form};
use super::{Manner, Result};
use crate::question::{About, Input};
use crate::report::{Cells, Report, Ring, Scope, Value};
use crate::{Cause, Failure, question};

/// `--riemann` alone keeps the lattice of a smooth fibre beside the Riemann matrix, wherever there is one.
pub(super) fn answer(input: &Input, options: &question::Periods, manner: Manner, context: &Context) -> Result<Report> {
    if options.is_about_jacobian() {
        return Given::read(input, options, context)?.answer(options, manner, context);
    }
    let by_lattice = match with_numbers(input, options, context) {
        // A curve with such coefficients is better served by its Jacobian.
        Some(written) => match options.riemann.then(|| Given::read(input, options, context)) {
            Some(Ok(curve)) => return curve.answer(options, manner, context),
            _ => of_member(&written, input, options, manner, context).map_err(|own| written.named(own, "polynomial")),
        },
        None => super::Subject::read_at(input, &options.at, context)
            .and_then(|subject| subject.answer(&About::Periods(options.clone()), manner)),
    };
    match by_lattice {
        Err(failure) if options.riemann && matches!(failure.cause, Cause::Input | Cause::Limit) => {
            Given::read(input, options, context).map_err(|_| failure)?.answer(options, manner, context)
        }
        other => other,
    }
}

/// The text, if it has radicals, roots or √−1.
fn with_numbers(input: &Input, options: &question::Periods, context: &Context) -> Option<Written> {
    let written = Written::new(input, &options.at, context).ok()?;
    let has_radicals = || {
        let parser = manin_algebra::Parser::new().with_declarations(declarations(input)).with_limits(context.limits());
        let is_division = |error: &manin_algebra::Error| matches!(error, manin_algebra::Error::Syntax(own) if *own.fault() == manin_algebra::Fault::Divisor);
        parser.parse(&input.text).is_err_and(|error| !is_division(&error) && is_rational(&error.into()))
    };
    (written.has_named_number(&options.at) || has_radicals()).then_some(written)
}

/// A polynomial with algebraic coefficients is a member of the family that has a parameter for each of them.
fn of_member(
    written: &Written,
    input: &Input,
    options: &question::Periods,
    manner: Manner,
    context: &Context,
) -> Result<Report> {
    let valued = written.valued(&options.at, context)?;
    if options.monodromy || !options.path.is_empty() {
        return Err(Failure::input("--monodromy and --path need rational coefficients"));
    }
    let (fibre, variables) = (valued.fibre(), &written.symbols.variables);
    let mut scope = Scope::new(variables, &[], &[]);
    for _ in &valued.polynomial.numbers {
        scope.parameters.push(scope.fresh_name(&["alpha", "beta", "gamma", "delta"]));
    }
    scope.parameters.extend(valued.level.iter().map(|_| "t".to_owned()));
    let mut reader =
        brieskorn::Input::new().with_variables(variables).with_parameters(&scope.parameters).with_context(context);
    if let Some(weights) = &input.weights {
        reader = reader.with_weights(weights);
    }
    let checked = if input.projective { reader.projective() } else { reader }.from_polynomial(&fibre.polynomial)?;
    // With no parameter left, the fibre f = 0 is that of t = 0.
    let values = if matches!(checked, Subject::Tame(_)) { vec![Point::Exact(0.into())] } else { fibre.numbers };
    let subject = super::Subject { checked, symbols: written.symbols.clone() };
    let mut sheet = Sheet::new(&subject, manner);
    sheet.report.notes.extend(valued.notes);
    sheet.periods(options, Some(values))?;
    Ok(sheet.report.finish(manner.certify))
}

/// Who an entry is written for, besides JSON.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Audience {
    All,
    Programs,
}

impl Sheet<'_> {
    /// The `coefficients` are the values of parameters that stand for numbers of the text.
    pub(super) fn periods(&mut self, options: &question::Periods, coefficients: Option<Vec<Point>>) -> Result {
        if options.is_about_jacobian() {
            return Err(Failure::input(
                "a Jacobian is asked of the text of a curve, and not of a family that has been read",
            ));
        }
        let request = self.request(options, coefficients)?;
        let answer = manin_periods::periods(self.subject, &request).map_err(|error| self.explained(error, options))?;
        if !answer.basis.iter().all(|monomial| self.fibration.basis().contains(monomial)) {
            let note = "the family's basis is none at this fibre, so the rows are for the basis that is shown";
            self.report.notes.push(note.into());
        }
        // What a search has found comes first, and a reader who asked for no periods is spared them.
        if let Some(found) = &answer.hodge_cycles {
            self.report.add_hodge_cycles(found, answer.curves.as_deref());
        }
        let first = self.report.entries.len();
        self.add_monomials(answer.basis.clone());
        self.report.add_period_matrix(&answer, request.digits);
        if is_search_alone(options) {
            self.report.hide_from(first);
        }
        self.report.add_further_answers(&answer, options, request.digits);
        self.report.lacks_proof(match answer.method {
            Method::Descent => "the basis, and any connection under the periods, which are found modulo primes",
            _ => "the lattice and the connection under the periods, which are found modulo primes",
        });
        Ok(())
    }

    /// An error, with what would mend it.
    fn explained(&self, error: manin_periods::Error, options: &question::Periods) -> Failure {
        match error {
            manin_periods::Error::Singular | manin_periods::Error::WrongKind(_) if is_cone(self.subject, options) => {
                Failure::from(error)
                    .and("; the polynomial is homogeneous, so for its projective hypersurface add --projective")
            }
            manin_periods::Error::Singular if options.at.is_empty() && !self.fibration.is_projective() => {
                Failure::from(error).and(". That is the fibre f = 0, since no --at was given")
            }
            manin_periods::Error::NoDescent(_) if options.method.is_some() => {
                Failure::from(error).and(". Without --method, vanishing cycles are used where they can be")
            }
            manin_periods::Error::Numeric(manin_numeric::Error::SingularSystem(index)) => {
                Failure::input(format!("the fibre at point {index} of --path is singular"))
            }
            manin_periods::Error::Numeric(manin_numeric::Error::ThroughSingularPoint(index)) => {
                Failure::input(format!("the way to point {} of --path meets a singular fibre; go round it", index + 1))
            }
            other => other.into(),
        }
    }

    /// The value that `--at` gives each parameter.
    fn points(&self, at: &[String]) -> Result<Vec<Point>> {
        let names = self.fibration.parameters();
        let mut values = vec![matches!(self.subject, Subject::Tame(_)).then(|| Point::Exact(0.into())); names.len()];
        for (index, text) in assignments(names, at, None)? {
            values[index] = Some(finite_point(text)?);
        }
        values.into_iter().zip(names).map(|(value, name)| value.ok_or_else(|| missing_value(name))).collect()
    }

    /// Reads the options, and records the point and the path.
    fn request(&mut self, options: &question::Periods, coefficients: Option<Vec<Point>>) -> Result<Request> {
        let (names, are_coefficients) = (self.fibration.parameters(), coefficients.is_some());
        let points = coefficients.map_or_else(|| self.points(&options.at), Ok)?;
        self.report.add_point_values(&names.iter().cloned().zip(points.iter().cloned()).collect::<Vec<_>>());
        let mut request = Request::default();
        request.path = listed(&options.path, "--path", Gaussian::parse)?;
        if !request.path.is_empty() {
            self.report.add("path", Value::words(&texts(&request.path))).label("Carried along");
        }
        let is_moved = options.monodromy || !request.path.is_empty();
        let is_rational = |point: &Point| matches!(point, Point::Exact(own) if own.im.is_zero());
        let irrational: Vec<usize> = (0..points.len()).filter(|&index| !is_rational(&points[index])).collect();
        request.direction = if options.wrt.is_some() && !are_coefficients || is_moved {
            parameter(names, options.wrt.as_deref(), "--wrt")?
        } else {
            irrational.first().copied().unwrap_or(0)
        };
        // A connection carries all rows to one complex value. The descent takes any values as they are.
        let exact = |point: &Point| if let Point::Exact(own) = point { Some(own.clone()) } else { None };
        let is_reached = irrational.iter().all(|&index| index == request.direction);
        let is_few =
            (options.holomorphic || options.curves.is_some()) && !is_moved && !options.plot && options.method.is_none();
        match points.iter().map(exact).collect::<Option<Vec<_>>>() {
            Some(at) if irrational.is_empty() || is_reached && !is_few && !are_coefficients => request.at = at,
            _ => request.algebraic_at = points,
        }

        request.method = match (options.method, options.plot) {
            (Some(question::Method::Descent), true) => {
                return Err(Failure::input("--plot draws vanishing cycles, which --method descent has none of"));
            }
            (Some(question::Method::Descent), false) => Method::Descent,
            (None, false) => Method::Cheapest,
            _ => Method::VanishingCycles,
        };
        if options.curves == Some(0) {
            return Err(Failure::input("--curves takes the highest degree, which is 1 or more"));
        }
        (request.digits, request.curves) = (digits(options.digits), options.curves.unwrap_or(0));
        (request.monodromy, request.riemann, request.hodge_cycles) =
            (options.monodromy, options.riemann, options.hodge_cycles);
        // Programs that ask for the Hodge cycles are promised the whole period matrix beside them.
        request.holomorphic =
            options.holomorphic || is_search_alone(options) && (self.manner.is_for_readers || !options.hodge_cycles);
        for text in &options.forms {
            request.forms.push(read_form(self.fibration, text, None).map_err(|error| self.in_form(error))?);
            self.note_form(text);
        }
        Ok(request)
    }
}

/// Whether the Hodge cycles or the curves are all that is asked for.
fn is_search_alone(options: &question::Periods) -> bool {
    let has_more = options.holomorphic || options.monodromy || !options.forms.is_empty();
    (options.hodge_cycles || options.curves.is_some()) && !has_more
}

/// Whether the affine fibre that was asked for is the cone over a projective hypersurface.
fn is_cone(subject: &Subject, options: &question::Periods) -> bool {
    let fibration = subject.fibration();
    let is_plain = fibration.weights().len() > 2 && fibration.weights().iter().all(|&weight| weight == 1);
    let is_homogeneous = !fibration.is_projective() && fibration.top() == *fibration.polynomial();
    is_plain
        && is_homogeneous
        && (options.at.is_empty() || options.riemann || options.hodge_cycles || options.curves.is_some())
}

/// A power of ten by its exponent, which may be infinite.
pub(super) fn power_of_ten(log: f64) -> Value {
    Value::word(match log {
        f64::INFINITY => "infinity".into(),
        _ if log.is_finite() => format!("1e{log}"),
        _ => "0".into(),
    })
}

impl Report {
    /// Shows a matrix to readers and programs, and returns it for JSON, which has its entries as numbers.
    pub(super) fn show_integers(&mut self, label: &str, symbol: &str, rows: &[Vec<BigInt>]) -> Value {
        let count = self.scope.parameters.len();
        let constants =
            |row: &Vec<BigInt>| row.iter().map(|entry| Polynomial::constant(count, &entry.clone().into())).collect();
        if let Some(first) = rows.first() {
            self.show(label, Value::matrix(Ring::Integers, first.len(), rows.iter().map(constants).collect()))
                .symbol(symbol);
        }
        Value::Sequence(rows.iter().map(|row| Value::List(Cells::Counts(row.clone()))).collect())
    }

    pub(super) fn add_integers(&mut self, label: &str, key: &str, rows: &[Vec<BigInt>], audience: Audience) {
        let first = self.entries.len();
        let json = self.show_integers(label, key, rows);
        if audience == Audience::Programs {
            self.hide_from(first);
        }
        self.add(key, json);
    }

    /// Records the values of some parameters.
    pub(super) fn add_point_values(&mut self, values: &[(String, Point)]) {
        let record: Vec<_> =
            values.iter().map(|(name, value)| (name.clone(), Value::word(value.to_string()))).collect();
        for (name, value) in &record {
            self.show(format!("At {name}"), value.clone());
        }
        self.add("at", Value::Record(record));
    }

    fn add_period_matrix(&mut self, answer: &Periods, digits: u32) {
        self.add("digits", Value::count(digits));
        self.add("method", Value::word(if answer.method == Method::Descent { "descent" } else { "thimbles" }));
        self.add_matrix("Periods", "periods", &answer.matrix, digits);
        self.add_integers("Intersection matrix", "intersection", &answer.intersection, Audience::All);
    }

    fn add_further_answers(&mut self, answer: &Periods, options: &question::Periods, digits: u32) {
        if !options.forms.is_empty() {
            self.add("forms", Value::words(&options.forms)).label("Forms");
            self.add_matrix("Periods of the forms", "form_periods", &answer.forms, digits);
        }
        if let Some(loops) = &answer.monodromy {
            let records = (1..).zip(loops).map(|(number, turn)| self.add_integer_loop(number, turn, digits)).collect();
            self.add("monodromy", Value::Sequence(records));
            let trivial: Vec<usize> =
                (1..).zip(loops).filter(|(_, turn)| is_trivial(turn)).map(|(number, _)| number).collect();
            if !trivial.is_empty() {
                self.show("Loops with M = 1", Value::counts(&trivial));
            }
        }
        if let Some(Riemann { cycles, matrix, .. }) = &answer.riemann {
            self.add("genus", Value::count(matrix.rows())).label("Genus").export();
            self.add_integers("Symplectic basis", "symplectic_basis", cycles, Audience::All);
            self.add_matrix("Riemann matrix", "riemann_matrix", matrix, digits);
        }
        if options.plot {
            self.add("plot", Value::word(answer.picture.to_svg()));
        }
    }

    /// A reader is not shown a loop that moves no cycle, as is that about a smooth fibre where only the basis has a pole.
    fn add_integer_loop(&mut self, number: usize, turn: &Loop, digits: u32) -> Value {
        let (Loop { point, path, matrix, kodaira, .. }, first) = (turn, self.entries.len());
        let path = Value::words(&texts(path));
        let mut fields = vec![("point", self.add_point(number, point.as_ref(), digits)), ("path", path.clone())];
        self.show(format!("Loop {number}"), path);
        if let Some(kodaira) = kodaira {
            self.show(format!("Type {number}"), Value::word(kodaira.to_string()));
            fields.push(("kodaira", Value::word(kodaira.to_string())));
        }
        let name = format!("M_{number}");
        fields.push(("matrix", self.show_integers(&name, &name, matrix)));
        if is_trivial(turn) {
            self.hide_from(first);
        }
        Value::record(fields)
    }
}

fn is_trivial(turn: &Loop) -> bool {
    turn.matrix == manin_numeric::internal::integers::identity(turn.matrix.len())
}
