//! LaTeX: one display, which needs only amsmath and which MathJax shows too.

use std::io::{self, Write};

use manin_algebra::internal::{greek_word, is_greek_word};
use manin_algebra::{MonomialOrder, Notation, Polynomial, Printer};

use super::cells::{Printers, Spelling, ascii, rows_of};
use super::scheme::Table;
use super::stream;
use crate::report::{Cells, Piece, Report, Ring, Row, Value};

/// The capitals that look like Latin ones, for which LaTeX has no commands.
const LATIN: [(&str, char); 13] = [
    ("Alpha", 'A'),
    ("Beta", 'B'),
    ("Epsilon", 'E'),
    ("Zeta", 'Z'),
    ("Eta", 'H'),
    ("Iota", 'I'),
    ("Kappa", 'K'),
    ("Mu", 'M'),
    ("Nu", 'N'),
    ("Omicron", 'O'),
    ("Rho", 'P'),
    ("Tau", 'T'),
    ("Chi", 'X'),
];

/// A letter, a Greek word, a number or another word, in math mode.
fn letter(word: &str) -> String {
    match (word, LATIN.iter().find(|(name, _)| *name == word)) {
        (_, Some((_, latin))) => format!("\\mathrm{{{latin}}}"),
        ("omicron", _) => "o".into(),
        ("lamda", _) => "\\lambda".into(),
        ("Lamda", _) => "\\Lambda".into(),
        _ if word.len() == 1 || word.bytes().all(|byte| byte.is_ascii_digit()) => word.into(),
        _ if is_greek_word(word) && !word.starts_with("Var") => format!("\\{word}"),
        _ => format!("\\mathit{{{}}}", word.replace('_', "\\_")),
    }
}

/// A name without its indices, and those. In `my_pos` the underscore only joins two words.
fn split_name(name: &str) -> (&str, Vec<&str>) {
    let (first, rest) = name.split_at(name.find(|c: char| c == '_' || c.is_ascii_digit()).unwrap_or(name.len()));
    let without_numbers = name.trim_end_matches(|c: char| c == '_' || c.is_ascii_digit());
    let (stem, indices) =
        if first.len() == 1 || is_greek_word(first) { (first, rest) } else { name.split_at(without_numbers.len()) };
    (stem, indices.split('_').filter(|index| !index.is_empty()).collect())
}

/// A name as one symbol: `x_{1}`, `\lambda`, `a_{1,2}`, `\mathit{pos}`.
pub(super) fn symbol(name: &str) -> String {
    let name = ascii(name);
    let (stem, indices) = split_name(&name);
    let indices: Vec<String> = indices.into_iter().map(letter).collect();
    if indices.is_empty() { letter(stem) } else { format!("{}_{{{}}}", letter(stem), indices.join(",")) }
}

/// A word in math mode, if it has a Greek letter: `S_tau`, `dλ` or `λx`.
fn in_greek(word: &str) -> Option<String> {
    let spelt = ascii(word);
    let (stem, indices) = split_name(&spelt);
    if is_greek_word(stem) || indices.into_iter().any(is_greek_word) {
        return Some(symbol(word));
    } else if let Some(variable) = stem.strip_prefix('d').filter(|rest| is_greek_word(rest)) {
        return Some(format!("d{}", symbol(&spelt.replacen(stem, variable, 1))));
    }
    let letters = word.chars().filter(|c| *c != '_').map(|c| symbol(&c.to_string()));
    word.chars().any(|c| greek_word(c).is_some()).then(|| letters.collect::<Vec<_>>().join(" "))
}

/// Words in text mode. Greek names, and signs that are special there, are set in math mode, where both LaTeX and
/// MathJax know them.
fn words(text: &str) -> String {
    let escape = |c: char| match c {
        '_' | '{' | '}' | '#' | '%' | '&' | '$' => format!("}}\\{c}\\text{{"),
        '^' => r"}{}^{\wedge}\text{".into(),
        '\\' => r"}\backslash\text{".into(),
        '~' => r"}\sim\text{".into(),
        _ if c.is_whitespace() => " ".into(),
        _ => c.into(),
    };
    let is_in_word = |c: &char| c.is_alphanumeric() || *c == '_';
    let characters: Vec<char> = text.chars().collect();
    let pieces = characters.chunk_by(|a, b| is_in_word(a) && is_in_word(b)).map(|piece| {
        let piece: String = piece.iter().collect();
        in_greek(&piece).map_or_else(|| ascii(&piece).chars().map(escape).collect(), |math| format!("}}{math}\\text{{"))
    });
    // An empty group keeps a command apart from what follows it.
    format!("\\text{{{}}}", pieces.collect::<String>()).replace(r"\text{}", "{}")
}

/// A polynomial alone.
pub fn latex_of(polynomial: &Polynomial, names: &[String]) -> String {
    Printer::new(&names.iter().map(|name| symbol(name)).collect::<Vec<_>>())
        .with_notation(Notation::Latex)
        .text(polynomial)
}

pub(super) fn write(report: &Report, order: MonomialOrder, out: &mut dyn Write) -> io::Result<()> {
    let mut spelling = Spelling::new(&report.scope, symbol);
    spelling.differentials = spelling.variables.iter().map(|name| format!("\\,d{name}")).collect();
    let printers = Printers::new(&report.scope, order, &spelling, Notation::Latex);
    writeln!(out, "\\[\\begin{{array}}{{ll}}")?;
    for (label, value) in report.entries.iter().filter_map(|entry| Some((entry.label.as_deref()?, &entry.value))) {
        write!(out, "{} & ", words(label))?;
        write_value(&printers, value, out)?;
        writeln!(out, " \\\\")?;
    }
    writeln!(out, "\\end{{array}}\\]")
}

fn write_value(printers: &Printers, value: &Value, out: &mut dyn Write) -> io::Result<()> {
    match value {
        Value::List(Cells::Words(names)) if names.iter().all(|name| printers.scope.has_name(name)) => {
            write!(out, "{}", names.iter().map(|name| symbol(name)).collect::<Vec<_>>().join(", "))
        }
        Value::One(Cells::Words(_)) | Value::List(Cells::Words(_)) => write!(out, "{}", words(&printers.inline(value))),
        Value::List(cells @ (Cells::Polynomials(..) | Cells::Elements(_))) => {
            stream(out, cells.len(), " \\\\\n & ", |index, out| printers.cell(cells, index, out))
        }
        Value::Matrix { ring, columns, rows } => matrix(printers, *ring, *columns, rows, out),
        Value::Triples { size, entries } => matrix(printers, Ring::Base, *size, &rows_of(*size, entries), out),
        Value::Operator { direction, is_theta, coefficients } => {
            let derivation = symbol(&printers.scope.derivation(*direction, *is_theta));
            let terms = printers.operator_terms(coefficients, |k| printers.power(&derivation, k));
            let is_short = terms.iter().map(String::len).sum::<usize>() < 160;
            write!(out, "{}", terms.join(if is_short { " " } else { " \\\\\n & {} " }))
        }
        Value::Balls { rows, .. } => {
            writeln!(out, "\\left(\\begin{{array}}{{{}}}", "c".repeat(rows.first().map_or(1, Vec::len).max(1)))?;
            for row in rows.iter() {
                writeln!(
                    out,
                    "{} \\\\",
                    row.iter().map(|ball| decimal(&ball.to_string())).collect::<Vec<_>>().join(" & ")
                )?;
            }
            write!(out, "\\end{{array}}\\right)")
        }
        Value::Formula { latex, .. } => write!(out, "{latex}"),
        Value::Pieces(pieces) => {
            write!(out, "\\begin{{array}}{{|c|l|}} \\hline")?;
            for Piece { weight, hodge, values } in pieces {
                let forms = values.iter().map(|value| printers.inline(value)).collect::<Vec<_>>().join(",\\ ");
                write!(out, "\n\\mathrm{{Gr}}_F^{{{hodge}}} \\mathrm{{Gr}}^W_{{{weight}}} & {forms} \\\\ \\hline")?;
            }
            write!(out, "\n\\end{{array}}")
        }
        Value::Scheme { direction, points } => scheme(&Table::new(printers, *direction, points, "\\infty"), out),
        _ => write!(out, "{}", printers.inline(value)),
    }
}

/// A complex number such as `1.5e-7 + 2*i`.
pub(super) fn decimal(text: &str) -> String {
    let part = |part: &str| {
        let (number, unit) = part.strip_suffix("*i").map_or((part, ""), |number| (number, "\\,i"));
        number.split_once('e').map_or(number.to_owned(), |(digits, power)| format!("{digits} \\cdot 10^{{{power}}}"))
            + unit
    };
    text.split(' ').map(part).collect::<Vec<_>>().join(" ")
}

/// Riemann's symbol.
fn scheme(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let row = |cell: &dyn Fn(&super::scheme::Column) -> String| {
        table.columns.iter().map(cell).collect::<Vec<_>>().join(" & ")
    };
    writeln!(out, "\\left\\{{\\begin{{array}}{{{}}}", "c".repeat(table.columns.len()))?;
    writeln!(out, "{} \\\\ \\hline", row(&|column| column.heading.clone()))?;
    for index in 0..table.height() {
        writeln!(out, "{} \\\\", row(&|column| column.exponents.get(index).cloned().unwrap_or_default()))?;
    }
    write!(out, "\\hline {}\n\\end{{array}}\\right\\}}", row(&|column| words(column.kind)))?;
    table.legend.iter().try_for_each(|(name, polynomial)| write!(out, " \\\\\n & {name} = {polynomial}"))
}

fn matrix(printers: &Printers, ring: Ring, columns: usize, rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    // `pmatrix` stops at ten columns.
    writeln!(out, "\\left(\\begin{{array}}{{{}}}", "c".repeat(columns.max(1)))?;
    stream(out, rows.len() * columns, "", |index, out| {
        printers.entry(ring, &rows[index / columns], index % columns, out);
        out.extend_from_slice(if (index + 1) % columns == 0 { b" \\\\\n" } else { b" & " });
    })?;
    write!(out, "\\end{{array}}\\right)")
}
