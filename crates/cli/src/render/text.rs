//! Text for a reader: labelled lines, aligned matrices and the table of graded pieces.

use std::io::{self, Write};

use super::cells::{Printers, rows_of, text_of};
use super::stream;
use crate::report::{Cells, Report, Ring, Row, Value};

/// What is wider than this goes on several lines.
const WIDTH: usize = 120;

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let printers = Printers::plain(&report.scope);
    let entries = || report.entries.iter().filter_map(|entry| Some((entry.label.as_deref()?, &entry.value)));
    let is_block = |value: &Value| matches!(value, Value::Matrix { .. } | Value::Triples { .. } | Value::Pieces(_));
    let margin =
        entries().filter(|entry| !is_block(entry.1)).map(|entry| entry.0.chars().count()).max().unwrap_or(0) + 2;
    let mut page = Page { printers: &printers, margin, out };
    entries().try_for_each(|(label, value)| page.entry(label, value))
}

struct Page<'a> {
    printers: &'a Printers<'a>,
    /// The column where values start.
    margin: usize,
    out: &'a mut dyn Write,
}

impl Page<'_> {
    fn line(&mut self, label: &str, text: &str) -> io::Result<()> {
        writeln!(self.out, "{label:margin$}{}", if text.is_empty() { "none" } else { text }, margin = self.margin)
    }

    fn entry(&mut self, label: &str, value: &Value) -> io::Result<()> {
        let printers = self.printers;
        match value {
            Value::List(cells @ (Cells::Polynomials(..) | Cells::Elements(_))) if cells.len() > 0 => {
                write!(self.out, "{label:margin$}", margin = self.margin)?;
                stream(self.out, cells.len(), &format!("\n{}", " ".repeat(self.margin)), |index, out| {
                    printers.cell(cells, index, out)
                })?;
                writeln!(self.out)
            }
            Value::List(cells) if cells.len() > 0 => {
                let lines = wrapped(&printers.inline(value), WIDTH.saturating_sub(self.margin));
                lines.iter().enumerate().try_for_each(|(i, line)| self.line(if i == 0 { label } else { "" }, line))
            }
            Value::Matrix { ring, columns, rows } => self.matrix(label, *ring, *columns, rows),
            Value::Triples { size, entries } => self.matrix(label, Ring::Base, *size, &rows_of(*size, entries)),
            Value::Operator { is_theta, coefficients, .. } => {
                let terms = || printers.operator_in(coefficients, if *is_theta { "theta" } else { "D" });
                if terms()
                    .try_fold(self.margin, |width, term| {
                        Some(width + term.len() + 1).filter(|&width| width <= WIDTH + 1)
                    })
                    .is_some()
                {
                    return self.line(label, &terms().collect::<Vec<_>>().join(" "));
                }
                terms().enumerate().try_for_each(|(i, term)| {
                    if i == 0 { self.line(label, &format!("  {term}")) } else { self.line("", &term) }
                })
            }
            Value::Pieces(pieces) => self.pieces(label, pieces),
            _ => self.line(label, &printers.inline(value)),
        }
    }

    /// A grid if it fits, and otherwise a line for each entry that is not zero.
    fn matrix(&mut self, label: &str, ring: Ring, columns: usize, rows: &[Row]) -> io::Result<()> {
        writeln!(self.out, "{label}")?;
        let printers = self.printers;
        let is_small = 3 * columns < WIDTH
            && rows.iter().all(|row| row.iter().map(|entry| entry.1.size()).sum::<u128>() < WIDTH as u128);
        if is_small {
            let cells =
                |row: &Row| (0..columns).map(|column| text_of(|out| printers.entry(ring, row, column, out))).collect();
            let grid: Vec<Vec<String>> = rows.iter().map(cells).collect();
            let widths: Vec<usize> =
                (0..columns).map(|j| grid.iter().map(|row| row[j].chars().count()).max().unwrap_or(0)).collect();
            if widths.iter().map(|width| width + 2).sum::<usize>() + 4 <= WIDTH {
                let aligned = |row: &[String]| {
                    row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")).collect::<Vec<_>>()
                };
                return grid.iter().try_for_each(|row| writeln!(self.out, "  [ {} ]", aligned(row).join("  ")));
            }
        }
        let entries: Vec<_> =
            rows.iter().enumerate().flat_map(|(i, row)| row.iter().map(move |(j, entry)| (i, j, entry))).collect();
        stream(self.out, entries.len(), "", |index, out| {
            let (i, j, entry) = entries[index];
            _ = write!(out, "  ({i}, {j})  ");
            printers.of(ring).write(entry, out);
            out.push(b'\n');
        })?;
        if entries.len() < rows.len() * columns { writeln!(self.out, "  The other entries are 0.") } else { Ok(()) }
    }

    fn pieces(&mut self, label: &str, pieces: &[(usize, usize, Vec<Value>)]) -> io::Result<()> {
        writeln!(self.out, "{label}")?;
        for (weight, hodge, values) in pieces {
            let (name, texts) = (
                format!("  Gr_F^{hodge} Gr^W_{weight} | "),
                values.iter().map(|value| self.printers.inline(value)).collect::<Vec<_>>(),
            );
            let (joined, room) = (texts.join(", "), WIDTH - name.len());
            let lines = match values[..] {
                _ if joined.len() <= room => vec![if joined.is_empty() { "none".into() } else { joined }],
                [Value::List(_)] => wrapped(&joined, room),
                _ => texts,
            };
            for (i, line) in lines.iter().enumerate() {
                writeln!(self.out, "{:>width$}{line}", if i == 0 { &name } else { "| " }, width = name.len())?;
            }
        }
        Ok(())
    }
}

/// A list, broken after commas into lines of about the given width.
fn wrapped(list: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in list.split_inclusive(", ") {
        match lines.last_mut().filter(|line| line.len() + item.len() <= width) {
            Some(line) => line.push_str(item),
            None => lines.push(item.to_owned()),
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}
