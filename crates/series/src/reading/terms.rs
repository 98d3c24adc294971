//! Lists and tables of terms.

use manin_algebra::{Rational, parse_rational};

use crate::{Error, Result};

/// A table starts at this index at most. The terms before its first are zeros.
const MAX_OFFSET: usize = 1000;
const SEPARATORS: [char; 2] = [',', ';'];

/// The lines that hold more than a comment, without that.
pub(super) fn lines(text: &str) -> Vec<&str> {
    let lines = text.trim_start_matches('\u{feff}').lines().map(|line| line.split('#').next().unwrap_or("").trim());
    lines.filter(|line| !line.is_empty()).collect()
}

/// Whether a text has no names, but perhaps for the heading `n, a(n)` of a table.
pub(super) fn is_terms(text: &str) -> bool {
    !without_heading(&lines(text)).iter().any(|line| line.contains(char::is_alphabetic))
}

fn without_heading<'a, 'b>(lines: &'a [&'b str]) -> &'a [&'b str] {
    let is_name = |cell: &&str| cell.starts_with(char::is_alphabetic) && !cell.contains(['=', '+', '-', '*', '/', '^']);
    match lines.split_first() {
        Some((first, rest)) if pair(first).is_some_and(|cells| cells.iter().all(is_name)) && rows(rest).is_some() => {
            rest
        }
        _ => lines,
    }
}

/// The cells of a line that has two, and no separator at its end.
fn pair(line: &str) -> Option<[&str; 2]> {
    let cells: Vec<&str> =
        if line.contains(SEPARATORS) { line.split(SEPARATORS).collect() } else { line.split_whitespace().collect() };
    let cells: [&str; 2] = cells.try_into().ok()?;
    Some(cells.map(|cell| cell.trim().trim_matches('"'))).filter(|cells| !cells.contains(&""))
}

/// The rows of a table of indices and terms.
fn rows<'a>(lines: &[&'a str]) -> Option<Vec<[&'a str; 2]>> {
    lines.iter().map(|line| pair(line)).collect::<Option<Vec<_>>>().filter(|rows| rows.len() > 1)
}

fn number(item: &str) -> Result<Rational> {
    // A space inside would be read as a product, and a sign as a sum.
    let is_plain = item
        .split(['/', '^'])
        .all(|part| !part.trim().trim_start_matches(['-', '−', '+']).trim().contains([' ', '\t', '-', '+']));
    parse_rational(item)
        .ok()
        .filter(|_| is_plain)
        .ok_or_else(|| Error::Text(format!("`{}` is no term: each is a rational number", item.trim())))
}

/// Reads terms with commas, semicolons or spaces between them, or a table: lines with an index and a term, as in a b-file
/// of the OEIS or in CSV.
///
/// # Errors
/// [`Error::Text`].
pub fn parse_terms(text: &str) -> Result<Vec<Rational>> {
    let lines = lines(text);
    if let Some(rows) = rows(without_heading(&lines)) {
        return table(&rows);
    }
    let whole = lines.join("\n");
    let inside = ["[]", "()", "{}"].iter().find_map(|pair| whole.strip_prefix(&pair[..1])?.strip_suffix(&pair[1..]));
    let list = inside.unwrap_or(&whole).trim_end_matches(['.', '…', ',', ';', ' ', '\n']);
    if !list.contains(SEPARATORS) {
        return list.split_whitespace().map(number).collect();
    }
    check_commas(list)?;
    list.split(SEPARATORS).flat_map(|item| item.trim().split('\n')).map(number).collect()
}

fn table(rows: &[[&str; 2]]) -> Result<Vec<Rational>> {
    let first = rows[0][0].parse::<usize>().ok().filter(|&first| first <= MAX_OFFSET);
    let first =
        first.ok_or_else(|| Error::Text(format!("the first index of a b-file or table is from 0 to {MAX_OFFSET}")))?;
    let term = |(index, [written, term]): (usize, &[&str; 2])| match written.parse() == Ok(index) {
        true => number(term),
        false => Err(Error::Text(format!(
            "the b-file has the index {written} where {index} should be; two numbers on each line are an index and a term"
        ))),
    };
    (0..first).map(|_| Ok(Rational::default())).chain((first..).zip(rows).map(term)).collect()
}

/// Refuses a comma that may be inside a number: `2,188` or `0,5`, where something else parts the other terms.
fn check_commas(list: &str) -> Result<()> {
    let items: Vec<&str> =
        list.split(';').flat_map(|part| part.split(", ")).flat_map(str::lines).map(str::trim).collect();
    let is_grouped = |item: &str| item.split(',').skip(1).all(|group| group.len() == 3);
    let is_doubtful = |item: &&&str| {
        item.trim_end_matches(',').contains(',') && (list.contains(';') || is_grouped(item.trim_end_matches(',')))
    };
    // A list that is wrapped has several commas without spaces in its lines, and some stand before shorter terms.
    let is_wrapped = !list.contains(';') && items.iter().any(|item| !is_grouped(item.trim_end_matches(',')));
    match items.iter().find(is_doubtful).filter(|_| items.len() > 1 && !is_wrapped) {
        Some(item) => Err(Error::Text(format!(
            "`{item}` may be one term or several; write numbers without commas inside, and part all terms alike"
        ))),
        None => Ok(()),
    }
}
