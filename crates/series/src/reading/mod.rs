//! Which kind of series a text is, and the readers of terms and of equations.

mod shifts;
mod terms;

use manin_algebra::internal::is_same_name;
use manin_algebra::{Context, Fault, Parser, Polynomial, Rational, Symbols};
use manin_operator::{Named, Operator, RationalOperator};
pub use terms::parse_terms;
use terms::{is_terms, lines};

use crate::{Error, Result, Series};

/// The names that are taken for the variable of an algebraic equation, in turn.
const VARIABLES: [&str; 3] = ["t", "x", "z"];

/// Parameters with their values.
#[derive(Clone, Copy)]
struct Values<'a>(&'a [(String, Rational)]);

impl Values<'_> {
    fn names(self) -> Vec<String> {
        self.0.iter().map(|(name, _)| name.clone()).collect()
    }

    /// The value of each of the names of a text, if it has one. Each value must find its name.
    fn of(self, names: &[String]) -> Result<Vec<Option<Rational>>> {
        let mut values = vec![None; names.len()];
        for (name, value) in self.0 {
            let place = names.iter().position(|own| is_same_name(own, name));
            let place = place.ok_or_else(|| no_parameter(name))?;
            if values[place].replace(value.clone()).is_some() {
                return Err(Error::Text(format!("{name} has two values")));
            }
        }
        Ok(values)
    }
}

fn no_parameter(name: &str) -> Error {
    Error::Text(format!("{name} has a value, but is no parameter of the text"))
}

impl Series {
    /// Reads a series: its [terms](parse_terms), from which it is [guessed](Series::guess); or with some initial terms, a
    /// recurrence in `a(n+1)`, `u[n]`, `a_{n-1}` or `Sn`, a differential equation, or an algebraic one.
    ///
    /// The variable is the given one, or else that of the derivation, or the first of t, x and z that occurs.
    ///
    /// # Errors
    /// [`Error::Text`] or a syntax error; and as [`Series::new`] and [`Series::guess`].
    pub fn parse(text: &str, initial: &[Rational], variable: Option<&str>, context: &Context) -> Result<Self> {
        Self::parse_at(text, &[], initial, variable, context)
    }

    /// The same for an equation with parameters, each of which has a value.
    ///
    /// # Errors
    /// As [`Series::parse`].
    pub fn parse_at(
        text: &str,
        values: &[(String, Rational)],
        initial: &[Rational],
        variable: Option<&str>,
        context: &Context,
    ) -> Result<Self> {
        let values = Values(values);
        let (series, name) = if lines(text).is_empty() {
            return Err(Error::Text("the text is empty; give terms, a recurrence or an equation".into()));
        } else if is_terms(text) {
            values.of(&[])?;
            if !initial.is_empty() {
                return Err(Error::Text("a list of terms takes no initial terms".into()));
            }
            (Self::guess(&parse_terms(text)?, context)?, None)
        } else if let Some(recurrence) = shifts::read(&lines(text).join(" "), values, context)? {
            (recurrence.series(initial, context)?, None)
        } else {
            let (series, name) = match Named::read_inhomogeneous(text, variable, &values.names(), context.limits()) {
                Err(manin_operator::Error::Algebra(manin_algebra::Error::Syntax(syntax)))
                    if *syntax.fault() == Fault::NoDerivation =>
                {
                    algebraic(text, values, initial, variable, context)?
                }
                named => differential(named?, values, initial, context)?,
            };
            (series, Some(name))
        };
        Ok(series.with_variable(name.as_deref().or(variable).unwrap_or(VARIABLES[0])))
    }
}

fn differential(named: Named, values: Values, initial: &[Rational], context: &Context) -> Result<(Series, String)> {
    let direction = named.operator.numerator().direction;
    let values = values.of(&named.parameters)?;
    // A declared name is among the parameters even if it does not occur.
    let parts = named.operator.numerator().coefficients.iter().chain([named.operator.denominator()]);
    let parts = parts.chain(named.right_side.iter().flatten());
    let is_idle = |&place: &usize| values[place].is_some() && parts.clone().all(|own| own.degree_in(place) == 0);
    if let Some(place) = (0..values.len()).find(is_idle) {
        return Err(no_parameter(&named.parameters[place]));
    }
    let free = named.parameters.iter().zip(&values).filter(|(_, value)| value.is_none());
    let free: Vec<&str> = free.map(|(name, _)| &name[..]).collect();
    let name = &named.parameters[direction];
    if values[direction].is_some() {
        return Err(Error::Text(format!("{name} is the variable of the series, and takes no value")));
    } else if free.len() > 1 {
        let free = free.join(", ");
        return Err(Error::Text(format!(
            "a series has one variable, and this equation has {free}; give the others values"
        )));
    }
    let alone = |own: &Polynomial| Ok(own.at(&values)?.select(&[direction]));
    let coefficients = named.operator.numerator().coefficients.iter().map(alone).collect::<Result<_>>()?;
    let operator = RationalOperator::new(Operator::new(0, coefficients), alone(named.operator.denominator())?)?;
    let [above, below] = named.right_side.clone().unwrap_or([Polynomial::zero(1), Polynomial::one(1)]);
    let right_side = [alone(&above)?, nonzero(alone(&below)?)?];
    Ok((Series::of_equation(&operator, &right_side, initial, context)?, name.clone()))
}

/// A denominator, which values may have made 0.
fn nonzero(denominator: Polynomial) -> Result<Polynomial> {
    if denominator.is_zero() { Err(manin_algebra::Error::DivisionByZero.into()) } else { Ok(denominator) }
}

/// An equation in two names, or a rational function of one.
fn algebraic(
    text: &str,
    values: Values,
    initial: &[Rational],
    variable: Option<&str>,
    context: &Context,
) -> Result<(Series, String)> {
    let parser = Parser::new().with_possible_parameters(&values.names()).with_limits(context.limits());
    // The parser would take the left side of y = 1/(1 − t) for a label.
    let difference = text
        .split_once('=')
        .map_or(text.to_owned(), |(left, right)| format!("{left} - ({}\n)", right.trim_start_matches('=')));
    let Symbols { variables: mut names, parameters, .. } = parser.symbols(&difference)?;
    let mut wanted = variable.map_or(VARIABLES.to_vec(), |name| vec![name]).into_iter();
    let place = wanted.find_map(|name| names.iter().position(|own| is_same_name(own, name)));
    let (Some(place), 1..=2) = (place, names.len()) else {
        return Err(Error::Text("the text is no list of terms, recurrence or differential equation; an algebraic equation has one unknown, the variable t, x or z, and a value for each other name".into()));
    };
    let name = names.remove(place);
    names.push(name.clone());
    let parsed =
        parser.with_variables(&[""; 0]).with_parameters(&[&names[..], &parameters].concat()).parse(&difference)?;
    let (values, kept) = ([vec![None; names.len()], values.of(&parameters)?].concat(), &[0, 1][..names.len()]);
    let (above, below) =
        (parsed.numerator.at(&values)?.select(kept), nonzero(parsed.denominator.at(&values)?.select(kept))?);
    let polynomial = if names.len() == 1 && !text.contains('=') {
        (below.embed(2, &[1]) * Polynomial::variable(2, 0))? - above.embed(2, &[1])
    } else if names.len() == 1 {
        Polynomial::zero(2)
    } else {
        above
    };
    Ok((Series::algebraic(&polynomial, initial, context)?, name))
}
