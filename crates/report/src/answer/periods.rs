//! `periods`.

use manin_algebra::{BigInt, Polynomial, Rational};
use manin_brieskorn::{Fibration, Subject};
use manin_periods::{Gaussian, HodgeCycles, Loop, Request, Riemann};
use num_integer::Integer;

use super::Result;
use super::numeric::{digits, listed, texts};
use super::reading::{assignments, parameter};
use super::sheet::{Sheet, read_form};
use crate::report::{Cells, Report, Ring, Value};
use crate::{Failure, question};

impl Sheet<'_> {
    pub(super) fn periods(&mut self, options: &question::Periods) -> Result {
        if options.is_about_jacobian() {
            return Err(Failure::input(
                "a Jacobian is asked of the text of a curve, and not of a family that has been read",
            ));
        }
        let request = self.request(options)?;
        let digits = request.digits;
        let answer = manin_periods::periods(self.subject, &request).map_err(|error| match error {
            manin_periods::Error::Singular | manin_periods::Error::WrongKind(_) if is_cone(self.subject, options) => {
                Failure::from(error)
                    .and("; the polynomial is homogeneous, so for its projective hypersurface add --projective")
            }
            manin_periods::Error::Singular if options.at.is_empty() && !request.at.is_empty() => {
                Failure::from(error).and(". That is the fibre f = 0, since no --at was given")
            }
            manin_periods::Error::Numeric(manin_numeric::Error::SingularSystem(index)) => {
                Failure::input(format!("the fibre at point {index} of --path is singular"))
            }
            manin_periods::Error::Numeric(manin_numeric::Error::ThroughSingularPoint(index)) => {
                Failure::input(format!("the way to point {} of --path meets a singular fibre; go round it", index + 1))
            }
            other => other.into(),
        })?;
        if answer.basis != self.fibration.basis() {
            self.report
                .notes
                .push("the family's basis is none at this fibre, so the rows are for the basis that is shown".into());
        }
        self.add_monomials(answer.basis.clone());
        let report = &mut self.report;
        report.add("digits", Value::count(digits));
        let rows = report.add_balls("Periods", "periods", &answer.matrix, digits);
        report.add("periods", Value::Sequence(rows));
        report.add_integers("Intersection matrix", "intersection", &answer.intersection);
        if !options.forms.is_empty() {
            report.add("forms", Value::words(&options.forms)).label("Forms");
            let rows = report.add_balls("Periods of the forms", "form_periods", &answer.forms, digits);
            report.add("form_periods", Value::Sequence(rows));
        }
        if let Some(loops) = &answer.monodromy {
            let loops = (1..).zip(loops).map(|(number, turn)| report.add_integer_loop(number, turn, digits)).collect();
            report.add("monodromy", Value::Sequence(loops));
        }
        if let Some(Riemann { cycles, matrix, .. }) = &answer.riemann {
            report.add("genus", Value::count(matrix.rows())).label("Genus").export();
            report.add_integers("Symplectic basis", "symplectic_basis", cycles);
            let rows = report.add_balls("Riemann matrix", "riemann_matrix", matrix, digits);
            report.add("riemann_matrix", Value::Sequence(rows));
        }
        if let Some(found) = &answer.hodge_cycles {
            report.add_hodge_cycles(found, is_smooth_surface(self.fibration));
        }
        if options.plot {
            report.add("plot", Value::word(answer.picture.to_svg()));
        }
        report.lacks_proof("the lattice and the connection under the periods, which are found modulo primes");
        Ok(())
    }

    /// Reads the options, and records the point and the path.
    fn request(&mut self, options: &question::Periods) -> Result<Request> {
        let names = self.fibration.parameters();
        let mut values = vec![matches!(self.subject, Subject::Tame(_)).then(Gaussian::default); names.len()];
        for (index, text) in assignments(names, &options.at, None)? {
            values[index] = Some(Gaussian::parse(text).map_err(|error| Failure::from(error).within("--at"))?);
        }
        let given = |(value, name): (Option<Gaussian>, &String)| {
            value.ok_or_else(|| {
                Failure::input(format!("periods need a value for the parameter {name}; give it with --at {name}=VALUE"))
            })
        };
        let mut request = Request::default();
        request.at = values.into_iter().zip(names).map(given).collect::<Result<_>>()?;
        request.path = listed(&options.path, "--path", Gaussian::parse)?;
        request.direction = if options.wrt.is_some() || options.monodromy || !request.path.is_empty() {
            parameter(names, options.wrt.as_deref(), "--wrt")?
        } else {
            request.at.iter().position(|value| value.im != Rational::default()).unwrap_or(0)
        };
        request.digits = digits(options.digits);
        (request.monodromy, request.riemann, request.hodge_cycles) =
            (options.monodromy, options.riemann, options.hodge_cycles);
        for text in &options.forms {
            request.forms.push(read_form(self.fibration, text, None).map_err(|error| self.in_form(error))?);
            self.note_form(text);
        }

        let at: Vec<(String, Value)> =
            names.iter().cloned().zip(texts(&request.at).into_iter().map(Value::word)).collect();
        for (name, value) in &at {
            self.report.show(format!("At {name}"), value.clone());
        }
        self.report.add("at", Value::Record(at));
        if !request.path.is_empty() {
            self.report.add("path", Value::words(&texts(&request.path))).label("Carried along");
        }
        Ok(request)
    }
}

/// Whether the affine fibre that was asked for is the cone over a projective hypersurface.
fn is_cone(subject: &Subject, options: &question::Periods) -> bool {
    let fibration = subject.fibration();
    let is_plain = fibration.weights().len() > 2 && fibration.weights().iter().all(|&weight| weight == 1);
    let is_homogeneous = !fibration.is_projective() && fibration.top() == *fibration.polynomial();
    is_plain && is_homogeneous && (options.at.is_empty() || options.riemann || options.hodge_cycles)
}

/// Whether a hypersurface is a surface that misses the singular points of its space, as a double plane does.
fn is_smooth_surface(fibration: &Fibration) -> bool {
    let heavy: Vec<u64> =
        fibration.weights().iter().map(|&weight| weight.into()).filter(|&weight| weight > 1).collect();
    let are_coprime = heavy.iter().enumerate().all(|(i, a)| heavy[..i].iter().all(|b| a.gcd(b) == 1));
    fibration.weights().len() == 4
        && are_coprime
        && heavy.iter().all(|&weight| fibration.degree().is_multiple_of(weight))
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

    fn add_integers(&mut self, label: &str, key: &str, rows: &[Vec<BigInt>]) {
        let json = self.show_integers(label, key, rows);
        self.add(key, json);
    }

    fn add_integer_loop(
        &mut self,
        number: usize,
        Loop { point, path, matrix, kodaira, .. }: &Loop,
        digits: u32,
    ) -> Value {
        let path = Value::words(&texts(path));
        let mut fields = vec![("point", self.add_point(number, point.as_ref(), digits)), ("path", path.clone())];
        self.show(format!("Loop {number}"), path);
        if let Some(kodaira) = kodaira {
            self.show(format!("Type {number}"), Value::word(kodaira.to_string()));
            fields.push(("kodaira", Value::word(kodaira.to_string())));
        }
        let name = format!("M_{number}");
        fields.push(("matrix", self.show_integers(&name, &name, matrix)));
        Value::record(fields)
    }

    fn add_hodge_cycles(&mut self, found: &HodgeCycles, is_surface: bool) {
        self.add("hodge_rank", Value::count(found.cycles.len())).label("Hodge cycles found").export();
        // The hyperplane section is the one class that is not primitive.
        if is_surface {
            self.add("picard_number", Value::count(found.cycles.len() + 1))
                .label("Picard number, by the search")
                .export();
        }
        self.add_integers("Hodge cycles", "hodge_cycles", &found.cycles);
        self.add_integers("Their Gram matrix", "hodge_gram", &found.gram);
        self.add_integers("Transcendental cycles", "transcendental_cycles", &found.transcendental);
        self.add_integers("Their Gram matrix", "transcendental_gram", &found.transcendental_gram);

        self.add("gap", power_of_ten(found.gap.log10().floor())).label("A missed cycle is longer than");
        let residual = (found.residual.log2() * std::f64::consts::LOG10_2).ceil();
        self.add("residual", power_of_ten(residual)).label("Their periods are below");
        self.lacks_proof("the Hodge cycles, which come from a numerical search");
    }
}
