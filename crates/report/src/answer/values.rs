//! `integrate`, and the balls that it shares with `feynman --value`.

use manin_algebra::Context;
use manin_integrals::{Error, Expansion};
use manin_numeric::{Ball, Constants, Matrix, Real};

use super::integral::{reader, with_mend, with_valued};
use super::numeric::ball;
use super::reading::{as_parameters, parameter, rational_values, with_names};
use super::{Manner, Result};
use crate::Failure;
use crate::question::{Digits, Input, Integrate};
use crate::report::{Report, Scope, Value};

/// The default digits where a guess is wanted. They allow small coefficients for some twenty constants.
const DIGITS_FOR_GUESS: u64 = 60;

pub(super) fn integrate(input: &Input, asked: &Integrate, manner: Manner, context: &Context) -> Result<Report> {
    if asked.over.is_none() && !input.projective {
        return Err(Failure::input(
            "integrate needs --over, with orthant, cube, simplex or ranges such as x=0..1; integral gives the equation of closed cycles",
        ));
    }
    let input = &Input { wrt: asked.expand.clone(), ..with_valued(input, &asked.at, false, context) };
    let reader = asked.over.iter().fold(reader(input, context), |reader, domain| reader.over(domain));
    let mut integral = reader.definite(&input.text).map_err(|error| with_mend(error, input, context))?;
    let symbols = integral.symbols().clone();
    let names = &symbols.parameters;
    let mut report = Report::new(Scope::new(&symbols.variables, &vec![1; symbols.variables.len()], names));
    report.notes.extend(integral.remarks().iter().map(ToString::to_string));
    report.add("integrand", Value::word(input.text.trim())).label("Integrand");
    report.add("vars", Value::words(&symbols.variables)).label("Variables");
    report.add("params", Value::words(names));
    report.add("projective", Value::Flag(input.projective));
    report.add("over", Value::word(asked.over.as_deref().unwrap_or("orthant").trim())).label("Over");
    let values = rational_values(names, &asked.at, None)?;
    for (index, value) in &values {
        integral = integral.at(*index, value.clone())?;
    }
    report.set_values(values);
    let expanded = asked.expand.as_deref().map(|name| parameter(names, Some(name), "--expand"));
    let expanded =
        expanded.transpose().map_err(|_| Failure::input("--expand takes a parameter that the integrand has"))?;
    if expanded.is_some_and(|own| report.scope.values[own].is_some()) {
        return Err(Failure::input("the parameter of --expand cannot have a value"));
    }
    let is_free =
        |name: &&String| names.iter().position(|own| own == *name).is_none_or(|own| report.scope.values[own].is_none());
    if symbols.doubtful.iter().filter(is_free).any(|name| expanded.is_none_or(|own| names[own] != *name)) {
        report.notes.push(as_parameters(&symbols.doubtful, &symbols));
    }
    let wanted = Wanted::new(&asked.digits, context)?;
    let refusal = |error: Error| match error {
        Error::NoValue(_) => with_names(error.into(), "integrand", &symbols),
        other => other.into(),
    };
    let fields = match expanded {
        Some(index) => {
            let series = integral.expansion(index, asked.order.unwrap_or(0), wanted.digits).map_err(refusal)?;
            report.add("expand", Value::word(&names[index]));
            report.add_series("", &series, Some(&names[index]), &wanted)?
        }
        None => report.add_number("", &integral.value(wanted.digits).map_err(refusal)?, &wanted)?,
    };
    report.add_values(fields, &wanted);
    Ok(report.finish(manner.certify))
}

/// How numbers are to be given.
pub(super) struct Wanted<'a> {
    pub(super) digits: u32,
    constants: Option<Constants>,
    context: &'a Context,
}

impl<'a> Wanted<'a> {
    pub(super) fn new(asked: &Digits, context: &'a Context) -> Result<Self> {
        let read = |lists: &Vec<String>| match lists.join(",") {
            text if text.trim().is_empty() => Constants::usual(),
            text => Constants::parse(&text),
        };
        let constants =
            asked.identify.as_ref().map(read).transpose().map_err(|error| Failure::from(error).within("--identify"))?;
        let digits = super::numeric::digits(asked.digits.or(constants.as_ref().map(|_| DIGITS_FOR_GUESS)));
        manin_numeric::internal::check_digits(digits)?;
        Ok(Self { digits, constants, context })
    }

    /// The guess at a ball with the digits that checked it, if guesses are wanted and one is found.
    fn guess(&self, value: &Ball) -> Result<Option<(String, u32)>> {
        let Some(constants) = &self.constants else { return Ok(None) };
        let identify = |part: Real| constants.identify(&part, self.context);
        let (Some(re), Some(im)) = (identify(value.re())?, identify(value.im())?) else { return Ok(None) };
        Ok(Some(match (re.terms.is_empty(), im.terms.is_empty()) {
            (_, true) => (re.to_string(), re.checked_digits),
            (true, false) => (format!("i*({im})"), im.checked_digits),
            (false, false) => (format!("{re} + i*({im})"), re.checked_digits.min(im.checked_digits)),
        }))
    }
}

/// The keys of a value in JSON.
pub(super) type Fields = Vec<(&'static str, Value)>;

impl Report {
    /// Shows some balls, each with its label, and assigns them to a name. Returns them and their guesses for JSON.
    fn show_balls(
        &mut self,
        symbol: &str,
        balls: &[Ball],
        labels: impl Iterator<Item = String>,
        wanted: &Wanted,
    ) -> Result<[Vec<Value>; 2]> {
        let rows = Matrix::from_fn(1, balls.len(), |_, j| balls[j].clone()).to_decimals(wanted.digits);
        let (mut json, mut guesses) = (Vec::new(), Vec::new());
        for ((decimal, value), label) in rows.iter().flatten().zip(balls).zip(labels) {
            let may_vanish = value.lower().is_zero() && !value.is_zero();
            self.show(
                &label,
                Value::word(if may_vanish { format!("0, to within {}", decimal.radius) } else { decimal.to_string() }),
            );
            json.push(ball(decimal));
            guesses.extend(self.add_guess(value, wanted)?);
        }
        if !balls.is_empty() {
            self.assign(symbol, Value::Balls { digits: wanted.digits, rows: rows.into() });
        }
        Ok([json, guesses])
    }

    /// Shows the guess at a ball and returns it for JSON, if guesses are wanted.
    pub(super) fn add_guess(&mut self, value: &Ball, wanted: &Wanted) -> Result<Option<Value>> {
        if wanted.constants.is_none() {
            return Ok(None);
        }
        let guess = wanted.guess(value)?;
        let words = |(text, digits): &(String, u32)| format!("{text}, checked on {digits} more digits");
        self.show("  Guess", Value::word(guess.as_ref().map_or("none was found".into(), words)));
        let record =
            |(text, digits)| Value::record([("formula", Value::word(text)), ("checked_digits", Value::count(digits))]);
        Ok(Some(guess.map_or(Value::Null, record)))
    }

    /// The suffix tells its name from those of other values.
    pub(super) fn add_number(&mut self, suffix: &str, value: &Ball, wanted: &Wanted) -> Result<Fields> {
        let labels = ["Value".to_owned()].into_iter();
        let [mut balls, mut guesses] =
            self.show_balls(&format!("value{suffix}"), std::slice::from_ref(value), labels, wanted)?;
        let guess = wanted.constants.as_ref().map(|_| ("guess", guesses.remove(0)));
        Ok([("value", balls.remove(0))].into_iter().chain(guess).collect())
    }

    /// A series in a name, or without one its constant term.
    pub(super) fn add_series(
        &mut self,
        suffix: &str,
        series: &Expansion,
        name: Option<&str>,
        wanted: &Wanted,
    ) -> Result<Fields> {
        let Some(name) = name else {
            return self.add_number(suffix, &series.coefficients.last().cloned().unwrap_or_else(Ball::zero), wanted);
        };
        let labels = (series.lowest..).map(|power| format!("{name}^{power}"));
        let [balls, guesses] = self.show_balls(&format!("expansion{suffix}"), &series.coefficients, labels, wanted)?;
        if balls.is_empty() {
            self.show("Expansion", Value::word(format!("no power of {name} below {} occurs", series.lowest)));
        }
        self.assign(format!("lowest{suffix}"), Value::count(series.lowest));
        let guesses = wanted.constants.as_ref().map(|_| ("guesses", Value::Sequence(guesses)));
        Ok([("lowest", Value::count(series.lowest)), ("expansion", Value::Sequence(balls))]
            .into_iter()
            .chain(guesses)
            .collect())
    }

    /// Adds the keys of a value, with what all values rest on.
    pub(super) fn add_values(&mut self, fields: Fields, wanted: &Wanted) {
        for (key, value) in fields {
            self.add(key, value);
        }
        self.add("digits", Value::count(wanted.digits));
        self.lacks_proof("the systems on the way to the value, which are found modulo primes");
        if wanted.constants.is_some() {
            self.lacks_proof("the guesses");
        }
    }
}
