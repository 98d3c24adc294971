//! Programs for computer algebra systems: the rings, and then one assignment for each value.

mod balls;
mod names;
mod operator;
mod order;
mod rings;

use std::io::{self, Write};

use manin_algebra::{MonomialOrder, Notation, Rational};

use names::Names;

use super::Format::{self, Magma, Maple, Mathematica, Sage, Singular};
use super::cells::{Printers, Spelling, ascii, rows_of};
use super::stream;
use crate::report::{Cells, Entry, Report, Ring, Row, Value};

struct Program<'a> {
    format: Format,
    names: Names,
    spelling: &'a Spelling,
    printers: Printers<'a>,
    /// The value of each parameter that is a number in the program, and no generator of a ring.
    values: Vec<Option<Rational>>,
    /// The identifiers of the ring of the parameters, and of the ring of all names.
    base: String,
    ring: String,
    out: &'a mut dyn Write,
}

pub(super) fn write(report: &Report, order: MonomialOrder, format: Format, out: &mut dyn Write) -> io::Result<()> {
    let scope = &report.scope;
    let mut names = Names::new(format);
    for entry in &report.entries {
        if let Value::Operator { direction, .. } = entry.value {
            names.reserve_derivations(&scope.parameters[direction]);
        }
    }
    let spelling = Spelling::new(scope, |name| names.claim(name));
    let printers = Printers::new(scope, order, &spelling, Notation::Plain);
    // Some answers about one fibre still hold the parameter, as the matrices of an elimination do.
    let occurs = |parameter: usize| report.entries.iter().any(|entry| entry.value.holds_parameter(parameter));
    let values = scope
        .values
        .iter()
        .enumerate()
        .map(|(parameter, value)| value.clone().filter(|_| !occurs(parameter)))
        .collect();
    let (base, ring) = (names.claim("B"), names.claim("R"));
    let mut program = Program { format, names, spelling: &spelling, printers, values, base, ring, out };
    program.declare(report)?;
    // The algebra of an operator takes over the names of the parameters, so Magma and Sage get it last.
    let is_last = |entry: &&Entry| matches!((format, &entry.value), (Magma | Sage, Value::Operator { .. }));
    let (operators, others): (Vec<&Entry>, Vec<&Entry>) = report.entries.iter().partition(is_last);
    for entry in others.into_iter().chain(operators) {
        match (&entry.symbol, &entry.label, &entry.value) {
            (Some(symbol), ..) => program.assign(symbol, &entry.value)?,
            (None, Some(label), Value::One(Cells::Words(words)) | Value::List(Cells::Words(words))) => {
                program.comment(&format!("{label}: {}", words.join(", ")))?;
            }
            _ => {}
        }
    }
    Ok(())
}

impl Program<'_> {
    fn comment(&mut self, text: &str) -> io::Result<()> {
        // No text may end its comment early, or carry it over to the next line.
        let text = ascii(text).replace(|c: char| c.is_control() || c == '\\', " ");
        match self.format {
            Singular | Magma => writeln!(self.out, "// {text}"),
            Mathematica => writeln!(self.out, "(* {} *)", text.replace("(*", "( *").replace("*)", "* )")),
            _ => writeln!(self.out, "# {text}"),
        }
    }

    /// Writes `name = `, what `body` writes, and the end of a statement. Singular needs the `kind`.
    fn statement(
        &mut self,
        kind: &str,
        name: &str,
        body: impl FnOnce(&Printers, &mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        match self.format {
            Singular => write!(self.out, "{kind} {name} = "),
            Maple | Magma => write!(self.out, "{name} := "),
            _ => write!(self.out, "{name} = "),
        }?;
        body(&self.printers, self.out)?;
        writeln!(
            self.out,
            "{}",
            match self.format {
                Sage => "",
                Maple => ":",
                _ => ";",
            }
        )
    }

    fn brackets(&self) -> (&'static str, &'static str) {
        match self.format {
            Singular => ("list(", ")"),
            Mathematica => ("{", "}"),
            _ => ("[", "]"),
        }
    }

    fn list(
        &mut self,
        name: &str,
        count: usize,
        item: impl Fn(&Printers, usize, &mut Vec<u8>) + Sync,
    ) -> io::Result<()> {
        let (open, close) = self.brackets();
        self.statement("list", name, |printers, out| {
            write!(out, "{open}")?;
            stream(out, count, ", ", |index, out| item(printers, index, out))?;
            write!(out, "{close}")
        })
    }

    /// Appends a cell. Singular would take a bare number for a machine integer.
    fn cell(format: Format, printers: &Printers, cells: &Cells, index: usize, out: &mut Vec<u8>) {
        let cast = match cells {
            _ if format != Singular => "",
            Cells::Counts(_) => "bigint(",
            _ => "poly(",
        };
        out.extend_from_slice(cast.as_bytes());
        printers.cell(cells, index, out);
        out.extend((!cast.is_empty()).then_some(b')'));
    }

    fn assign(&mut self, symbol: &str, value: &Value) -> io::Result<()> {
        let name = self.names.claim(symbol);
        self.assign_as(&name, value)
    }

    fn assign_as(&mut self, name: &str, value: &Value) -> io::Result<()> {
        let format = self.format;
        match value {
            Value::One(cells) => self.statement("def", name, |printers, out| {
                stream(out, 1, "", |index, out| Self::cell(format, printers, cells, index, out))
            }),
            Value::List(cells) => {
                self.list(name, cells.len(), |printers, index, out| Self::cell(format, printers, cells, index, out))
            }
            Value::Matrix { ring, columns, rows } => self.matrix(name, *ring, *columns, rows),
            Value::Balls { digits, rows } => self.balls(name, *digits, rows),
            Value::Triples { size, entries } => self.matrix(name, Ring::Base, *size, &rows_of(*size, entries)),
            Value::Operator { direction, is_theta, coefficients } => {
                self.operator(name, *direction, *is_theta, coefficients)
            }
            _ => self.comment(&format!("{name} has no value")),
        }
    }

    fn matrix(&mut self, name: &str, ring: Ring, columns: usize, rows: &[Row]) -> io::Result<()> {
        let over = match (ring, self.format) {
            (Ring::Integers, Sage) => "ZZ",
            (Ring::Integers, Magma) => "Integers()",
            (Ring::Base, Sage) if self.values.is_empty() => "QQ",
            (Ring::Base, Sage) => &self.base,
            _ => &self.ring,
        }
        .to_owned();
        self.grid(name, &over, (rows.len(), columns), |printers, (row, column), out| {
            printers.entry(ring, &rows[row], column, out)
        })
    }

    /// A matrix over a ring, with an entry for each row and column.
    fn grid(
        &mut self,
        name: &str,
        over: &str,
        (rows, columns): (usize, usize),
        entry: impl Fn(&Printers, (usize, usize), &mut Vec<u8>) + Sync,
    ) -> io::Result<()> {
        if rows * columns == 0 {
            return self.list(name, 0, |_, _, _| {});
        }
        let (name, [start, row_start, row_end, end]) = match self.format {
            Singular => (format!("{name}[{rows}][{columns}]"), ["", "", "", ""].map(String::from)),
            Sage => (name.into(), [&format!("matrix({over}, ["), "[", "]", "])"].map(String::from)),
            Magma => (name.into(), [&format!("Matrix({over}, {rows}, {columns}, ["), "", "", "])"].map(String::from)),
            Maple => (name.into(), ["Matrix([", "[", "]", "])"].map(String::from)),
            _ => (name.into(), ["{", "{", "}", "}"].map(String::from)),
        };
        self.statement("matrix", &name, |printers, out| {
            write!(out, "{start}")?;
            stream(out, rows * columns, ",", |index, out| {
                let column = index % columns;
                _ = if column == 0 { write!(out, "\n  {row_start}") } else { write!(out, " ") };
                entry(printers, (index / columns, column), out);
                out.extend_from_slice(if column + 1 == columns { row_end.as_bytes() } else { b"" });
            })?;
            write!(out, "{end}")
        })
    }
}
