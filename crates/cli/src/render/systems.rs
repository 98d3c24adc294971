//! Programs for computer algebra systems: the rings, and then one assignment for each value.

use std::io::{self, Write};

use manin_algebra::{Notation, Polynomial};

use super::Format::{self, Magma, Maple, Mathematica, Sage, Singular};
use super::cells::{Printers, Spelling, rows_of};
use super::names::{Names, ascii};
use super::stream;
use crate::report::{Cells, Report, Ring, Row, Value};

struct Program<'a> {
    format: Format,
    names: Names,
    spelling: &'a Spelling,
    printers: Printers<'a>,
    /// The identifiers of the ring of the parameters, and of the ring of all names.
    base: String,
    ring: String,
    out: &'a mut dyn Write,
}

pub(super) fn write(report: &Report, format: Format, out: &mut dyn Write) -> io::Result<()> {
    let mut names = Names::new(format);
    let spelling = Spelling::new(&report.scope, |name| names.claim(name));
    let printers = Printers::new(&report.scope, &spelling, Notation::Plain);
    let mut program =
        Program { format, base: names.claim("B"), ring: names.claim("R"), names, spelling: &spelling, printers, out };
    program.declare(report)?;
    for entry in &report.entries {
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

    fn declare(&mut self, report: &Report) -> io::Result<()> {
        let (scope, Spelling { variables, parameters, differentials, x0 }) = (&report.scope, self.spelling);
        for (own, spelt) in scope
            .variables
            .iter()
            .chain(&scope.parameters)
            .zip(variables.iter().chain(parameters))
            .filter(|(a, b)| a != b)
        {
            self.comment(&format!("{own} is written {spelt}"))?;
        }
        let uses = |ring| report.entries.iter().any(|entry| entry.value.ring() == Some(ring));
        let mut all = variables.clone();
        if uses(Ring::Forms) {
            self.comment("A product of differentials stands for their wedge, in the order of the variables")?;
            all.extend_from_slice(differentials);
        }
        all.extend(uses(Ring::Graded).then(|| x0.clone()));
        let (list, base, ring, p) = (all.join(", "), &self.base, &self.ring, scope.characteristic);
        let field = |rationals: &str| if p == 0 { rationals.to_owned() } else { format!("GF({p})") };
        match self.format {
            Singular => {
                let field = [&[p.to_string()], &parameters[..]].concat().join(", ");
                let extra = if all.len() > variables.len() {
                    format!(", dp({})", all.len() - variables.len())
                } else {
                    String::new()
                };
                writeln!(self.out, "ring {ring} = ({field}), ({list}), ({}{extra});", scope.singular_order)
            }
            Sage => {
                let mut declare = |name: &str, over: &str, names: &[String]| {
                    writeln!(
                        self.out,
                        "{name} = PolynomialRing({over}, {names:?})\n{}, = {name}.gens()",
                        names.join(", ")
                    )
                };
                if parameters.is_empty() {
                    declare(ring, &field("QQ"), &all)
                } else {
                    declare(base, "QQ", parameters).and_then(|()| declare(ring, base, &all))
                }
            }
            Magma => {
                let all = [&all[..], parameters].concat();
                writeln!(
                    self.out,
                    "{ring}<{}> := PolynomialRing({}, {});",
                    all.join(", "),
                    field("Rationals()"),
                    all.len()
                )
            }
            _ => Ok(()),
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
            Cells::Literals(_) => "bigint(",
            _ => "poly(",
        };
        out.extend_from_slice(cast.as_bytes());
        printers.cell(cells, index, out);
        out.extend((!cast.is_empty()).then_some(b')'));
    }

    fn assign(&mut self, symbol: &str, value: &Value) -> io::Result<()> {
        let (name, format) = (self.names.claim(symbol), self.format);
        match value {
            Value::One(cells) if cells.len() == 1 => self.statement("def", &name, |printers, out| {
                stream(out, 1, "", |index, out| Self::cell(format, printers, cells, index, out))
            }),
            Value::List(cells) => {
                self.list(&name, cells.len(), |printers, index, out| Self::cell(format, printers, cells, index, out))
            }
            Value::Matrix { ring, columns, rows } => self.matrix(&name, *ring, *columns, rows),
            Value::Triples { size, entries } => self.matrix(&name, Ring::Base, *size, &rows_of(*size, entries)),
            Value::Operator { direction, is_theta, coefficients } => {
                self.operator(&name, *direction, *is_theta, coefficients)
            }
            _ => self.comment(&format!("{name} has no value")),
        }
    }

    fn matrix(&mut self, name: &str, ring: Ring, columns: usize, rows: &[Row]) -> io::Result<()> {
        if rows.len() * columns == 0 {
            return self.list(name, 0, |_, _, _| {});
        }
        let over = if ring == Ring::Base && self.format == Sage { &self.base } else { &self.ring };
        let (name, [start, row_start, row_end, end]) = match self.format {
            Singular => (format!("{name}[{}][{columns}]", rows.len()), ["", "", "", ""].map(String::from)),
            Sage => (name.into(), [&format!("matrix({over}, ["), "[", "]", "])"].map(String::from)),
            Magma => {
                (name.into(), [&format!("Matrix({over}, {}, {columns}, [", rows.len()), "", "", "])"].map(String::from))
            }
            Maple => (name.into(), ["Matrix([", "[", "]", "])"].map(String::from)),
            _ => (name.into(), ["{", "{", "}", "}"].map(String::from)),
        };
        self.statement("matrix", &name, |printers, out| {
            write!(out, "{start}")?;
            stream(out, rows.len() * columns, ",", |index, out| {
                let column = index % columns;
                _ = if column == 0 { write!(out, "\n  {row_start}") } else { write!(out, " ") };
                printers.entry(ring, &rows[index / columns], column, out);
                out.extend_from_slice(if column + 1 == columns { row_end.as_bytes() } else { b"" });
            })?;
            write!(out, "{end}")
        })
    }

    fn operator(
        &mut self,
        name: &str,
        direction: usize,
        is_theta: bool,
        coefficients: &[Polynomial],
    ) -> io::Result<()> {
        let (parameters, algebra) = (&self.spelling.parameters, self.names.claim("A"));
        let (t, others) = (&parameters[direction], [&parameters[..direction], &parameters[direction + 1..]].concat());
        let letter = if is_theta && self.format != Magma { "T" } else { "D" };
        let (mut d, function) = (self.names.claim(&format!("{letter}{t}")), self.names.claim("period"));
        match self.format {
            Sage => {
                writeln!(self.out, "from ore_algebra import OreAlgebra")?;
                let mut base = self.base.clone();
                if !others.is_empty() {
                    base = format!("PolynomialRing(PolynomialRing(QQ, {others:?}).fraction_field(), {t:?})");
                }
                writeln!(
                    self.out,
                    "{algebra} = OreAlgebra({base}, \"{letter}{t}\")\n{d} = {algebra}.gen()\n{t} = {algebra}.base_ring().gen()"
                )?;
                if !others.is_empty() {
                    writeln!(self.out, "{}, = {algebra}.base_ring().base_ring().gens()", others.join(", "))?;
                }
            }
            Magma => {
                let mut constants = "Rationals()".to_owned();
                if !others.is_empty() {
                    constants = self.names.claim("K");
                    writeln!(
                        self.out,
                        "{constants}<{}> := FunctionField(Rationals(), {});",
                        others.join(", "),
                        others.len()
                    )?;
                }
                writeln!(
                    self.out,
                    "{0}<{t}> := RationalDifferentialField({constants});\n{algebra}<{d}> := DifferentialOperatorRing({0});",
                    self.base
                )?;
                d = if is_theta { format!("({t}*{d})") } else { d };
            }
            Maple if is_theta => {
                self.comment(&format!("{d} stands for {t}*d/d{t}, to the right of the coefficients"))?
            }
            Maple => writeln!(self.out, "_Envdiffopdomain := [{d}, {t}]:")?,
            Singular => {
                self.comment(&format!("{name}[k + 1] is the coefficient of the k-th power of the derivation"))?;
                let cells = Cells::Polynomials(Ring::Base, coefficients.into());
                return self.list(name, cells.len(), |printers, index, out| {
                    Self::cell(Singular, printers, &cells, index, out)
                });
            }
            _ => {
                let derivative = |k| {
                    if is_theta {
                        format!("Nest[{t}*D[#, {t}] &, {function}, {k}]")
                    } else {
                        format!("D[{function}, {{{t}, {k}}}]")
                    }
                };
                return self.statement("", name, |printers, out| {
                    write!(
                        out,
                        "Function[{function}, {}]",
                        printers.operator_terms(coefficients, derivative).collect::<Vec<_>>().join(" ")
                    )
                });
            }
        }
        let cast = match self.format {
            Sage => algebra,
            Magma => format!("{algebra} ! "),
            _ => String::new(),
        };
        self.statement("", name, |printers, out| {
            write!(out, "{cast}({})", printers.operator_in(coefficients, &d).collect::<Vec<_>>().join(" "))
        })
    }
}
