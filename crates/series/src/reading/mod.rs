//! Which kind of series a text is, and the readers of terms and of equations.

mod shifts;

use manin_algebra::internal::is_same_name;
use manin_algebra::{Context, Fault, Parser, Polynomial, Rational, parse_rational};
use manin_operator::Named;

use crate::{Error, Result, Series};

/// A b-file starts at this index at most. The terms before its first are zeros.
const MAX_OFFSET: usize = 1000;
/// The names that are taken for the variable of an algebraic equation, in turn.
const VARIABLES: [&str; 3] = ["t", "x", "z"];

/// The lines that hold more than a comment, without that.
fn lines(text: &str) -> Vec<&str> {
    let lines = text.trim_start_matches('\u{feff}').lines().map(|line| line.split('#').next().unwrap_or("").trim());
    lines.filter(|line| !line.is_empty()).collect()
}

/// Reads terms with commas, semicolons or spaces between them, or a b-file of the OEIS: lines with an index and a term.
///
/// # Errors
/// [`Error::Text`].
pub fn parse_terms(text: &str) -> Result<Vec<Rational>> {
    let number = |item: &str| {
        // A space inside would be read as a product, and a sign as a sum.
        let is_plain = item
            .split(['/', '^'])
            .all(|part| !part.trim().trim_start_matches(['-', '−', '+']).trim().contains([' ', '\t', '-', '+']));
        parse_rational(item)
            .ok()
            .filter(|_| is_plain)
            .ok_or_else(|| Error::Text(format!("`{}` is no term: each is a rational number", item.trim())))
    };
    let lines = lines(text);
    let columns: Vec<Vec<&str>> = lines.iter().map(|line| line.split_whitespace().collect()).collect();
    if lines.len() > 1
        && columns.iter().all(|own| own.len() == 2)
        && !lines.iter().any(|line| line.contains([',', ';']))
    {
        let first = columns[0][0].parse::<usize>().ok().filter(|&first| first <= MAX_OFFSET);
        let first =
            first.ok_or_else(|| Error::Text(format!("the first index of a b-file is from 0 to {MAX_OFFSET}")))?;
        let term = |(index, line): (usize, &Vec<&str>)| match line[0].parse() == Ok(index) {
            true => number(line[1]),
            false => Err(Error::Text(format!("the b-file has the index {} where {index} should be", line[0]))),
        };
        return (0..first).map(|_| Ok(Rational::default())).chain((first..).zip(&columns).map(term)).collect();
    }
    let whole = lines.join("\n");
    let inside = ["[]", "()", "{}"].iter().find_map(|pair| whole.strip_prefix(&pair[..1])?.strip_suffix(&pair[1..]));
    let list = inside.unwrap_or(&whole).trim_end_matches(['.', '…', ',', ';', ' ', '\n']);
    if list.contains([',', ';']) {
        list.split([',', ';']).flat_map(|item| item.trim().split('\n')).map(number).collect()
    } else {
        list.split_whitespace().map(number).collect()
    }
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
        let (series, name) = if !lines(text).iter().any(|line| line.contains(char::is_alphabetic)) {
            if !initial.is_empty() {
                return Err(Error::Text("a list of terms takes no initial terms".into()));
            }
            (Self::guess(&parse_terms(text)?, context)?, None)
        } else if let Some(recurrence) = shifts::read(&lines(text).join(" "), context)? {
            (recurrence.series(initial, context)?, None)
        } else {
            let (series, name) = match Named::read_inhomogeneous(text, variable, &[], context.limits()) {
                Err(manin_operator::Error::Algebra(manin_algebra::Error::Syntax(syntax)))
                    if *syntax.fault() == Fault::NoDerivation =>
                {
                    algebraic(text, initial, variable, context)?
                }
                named => differential(named?, initial, context)?,
            };
            (series, Some(name))
        };
        Ok(series.with_variable(name.as_deref().or(variable).unwrap_or(VARIABLES[0])))
    }
}

fn differential(named: Named, initial: &[Rational], context: &Context) -> Result<(Series, String)> {
    let [name] = &named.parameters[..] else {
        return Err(Error::Text(format!(
            "a series has one variable, and this equation has {}",
            named.parameters.join(", ")
        )));
    };
    let right_side = named.right_side.unwrap_or([Polynomial::zero(1), Polynomial::one(1)]);
    Ok((Series::of_equation(&named.operator, &right_side, initial, context)?, name.clone()))
}

/// An equation in two names, or a rational function of one.
fn algebraic(text: &str, initial: &[Rational], variable: Option<&str>, context: &Context) -> Result<(Series, String)> {
    let parser = Parser::new().with_limits(context.limits());
    // The parser would take the left side of y = 1/(1 − t) for a label.
    let difference = text
        .split_once('=')
        .map_or(text.to_owned(), |(left, right)| format!("{left} - ({}\n)", right.trim_start_matches('=')));
    let mut names = parser.symbols(&difference)?.variables;
    let mut wanted = variable.map_or(VARIABLES.to_vec(), |name| vec![name]).into_iter();
    let place = wanted.find_map(|name| names.iter().position(|own| is_same_name(own, name)));
    let (Some(place), 1..=2) = (place, names.len()) else {
        return Err(Error::Text("the text is no list of terms, recurrence or differential equation; an algebraic equation has one unknown, and the variable t, x or z".into()));
    };
    let name = names.remove(place);
    names.push(name.clone());
    let parsed = parser.with_variables(&[""; 0]).with_parameters(&names).parse(&difference)?;
    let polynomial = if names.len() == 1 && !text.contains('=') {
        (parsed.denominator.embed(2, &[1]) * Polynomial::variable(2, 0))? - parsed.numerator.embed(2, &[1])
    } else if names.len() == 1 {
        Polynomial::zero(2)
    } else {
        parsed.numerator
    };
    Ok((Series::algebraic(&polynomial, initial, context)?, name))
}
