//! LaTeX: one display, which needs only amsmath and which MathJax shows too.

use std::io::{self, Write};

use manin_algebra::{Notation, Polynomial, Printer};

use super::cells::{Printers, Spelling, rows_of};
use super::names::{GREEK, ascii};
use super::stream;
use crate::report::{Cells, Report, Ring, Row, Value};

/// A name as one symbol: `x_{1}`, `\lambda`, `\mathit{pos}`.
fn symbol(name: &str) -> String {
    let name = ascii(name);
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let (index, stem) =
        (&name[stem.len()..], if stem.len() < name.len() { stem.strip_suffix('_').unwrap_or(stem) } else { stem });
    let stem = match stem {
        _ if stem.len() == 1 => stem.to_owned(),
        _ if GREEK.contains(&stem) && stem != "omicron" => format!("\\{stem}"),
        _ => format!("\\mathit{{{}}}", stem.replace('_', "\\_")),
    };
    if index.is_empty() { stem } else { format!("{stem}_{{{index}}}") }
}

/// Words in text mode. Signs that are special there are set in math mode, where both LaTeX and MathJax know them.
fn words(text: &str) -> String {
    let escape = |c: char| match c {
        '_' | '{' | '}' | '#' | '%' | '&' | '$' => format!("}}\\{c}\\text{{"),
        '^' => r"}{}^{\wedge}\text{".into(),
        '\\' => r"}\backslash\text{".into(),
        '~' => r"}\sim\text{".into(),
        _ if c.is_whitespace() => " ".into(),
        _ => c.into(),
    };
    format!("\\text{{{}}}", ascii(text).chars().map(escape).collect::<String>())
}

/// A polynomial alone.
pub fn latex_of(polynomial: &Polynomial, names: &[String]) -> String {
    Printer::new(&names.iter().map(|name| symbol(name)).collect::<Vec<_>>())
        .with_notation(Notation::Latex)
        .text(polynomial)
}

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let mut spelling = Spelling::new(&report.scope, symbol);
    spelling.differentials = spelling.variables.iter().map(|name| format!("\\,d{name}")).collect();
    let printers = Printers::new(&report.scope, &spelling, Notation::Latex);
    writeln!(out, "\\[\\begin{{array}}{{ll}}")?;
    for (label, value) in report.entries.iter().filter_map(|entry| Some((entry.label.as_deref()?, &entry.value))) {
        write!(out, "{} & ", words(label))?;
        match value {
            Value::One(Cells::Words(_)) | Value::List(Cells::Words(_)) => {
                write!(out, "{}", words(&printers.inline(value)))?
            }
            Value::List(cells @ (Cells::Polynomials(..) | Cells::Elements(_))) => {
                stream(out, cells.len(), " \\\\\n & ", |index, out| printers.cell(cells, index, out))?;
            }
            Value::Matrix { ring, columns, rows } => matrix(&printers, *ring, *columns, rows, out)?,
            Value::Triples { size, entries } => matrix(&printers, Ring::Base, *size, &rows_of(*size, entries), out)?,
            Value::Operator { is_theta, coefficients, .. } => {
                let terms: Vec<String> =
                    printers.operator_in(coefficients, if *is_theta { "\\theta" } else { "D" }).collect();
                write!(
                    out,
                    "{}",
                    terms.join(if terms.iter().map(String::len).sum::<usize>() < 160 { " " } else { " \\\\\n & {} " })
                )?;
            }
            Value::Pieces(pieces) => {
                write!(out, "\\begin{{array}}{{|c|l|}} \\hline")?;
                for (weight, hodge, values) in pieces {
                    let forms = values.iter().map(|value| printers.inline(value)).collect::<Vec<_>>().join(",\\ ");
                    write!(out, "\n\\mathrm{{Gr}}_F^{{{hodge}}} \\mathrm{{Gr}}^W_{{{weight}}} & {forms} \\\\ \\hline")?;
                }
                write!(out, "\n\\end{{array}}")?;
            }
            _ => write!(out, "{}", printers.inline(value))?,
        }
        writeln!(out, " \\\\")?;
    }
    writeln!(out, "\\end{{array}}\\]")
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
