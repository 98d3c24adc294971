//! Text for a reader: labelled lines, aligned matrices, and the tables of graded pieces and of exponents.

use std::io::{self, Write};

use manin_numeric::Decimal;

use super::cells::{Printers, rows_of, text_of};
use super::fit::{Fitted, first_line};
use super::scheme::Table;
use super::stream;
use crate::report::{Cells, Piece, Report, Ring, Row, Value};

/// The width of lists and tables in a file or a pipe, where a polynomial is never broken.
const WIDTH: usize = 120;

pub(super) fn write(
    report: &Report,
    printers: &Printers,
    terminal: Option<usize>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let entries = || report.entries.iter().filter_map(|entry| Some((entry.label.as_deref()?, &entry.value)));
    let is_block = |value: &Value| {
        matches!(
            value,
            Value::Matrix { .. }
                | Value::Balls { .. }
                | Value::Triples { .. }
                | Value::Pieces(_)
                | Value::Scheme { .. }
        )
    };
    let labels = entries().filter(|(_, value)| !is_block(value)).map(|(label, _)| label.chars().count());
    let margin = labels.max().unwrap_or(0) + 2;
    let mut fitted;
    let out: &mut dyn Write = match terminal {
        Some(width) => {
            fitted = Fitted::new(out, width, margin);
            &mut fitted
        }
        None => out,
    };
    let mut page = Page { printers, width: terminal.unwrap_or(WIDTH), margin, out };
    entries().try_for_each(|(label, value)| page.entry(label, value))
}

struct Page<'a> {
    printers: &'a Printers<'a>,
    width: usize,
    /// The column where values start.
    margin: usize,
    out: &'a mut dyn Write,
}

fn length(text: &str) -> usize {
    text.chars().count()
}

impl Page<'_> {
    /// A label with some lines beside it.
    fn lines(&mut self, label: &str, lines: &[impl AsRef<str>]) -> io::Result<()> {
        for (index, line) in lines.iter().enumerate() {
            let text = if line.as_ref().is_empty() { "none" } else { line.as_ref() };
            writeln!(self.out, "{:margin$}{text}", if index == 0 { label } else { "" }, margin = self.margin)?;
        }
        Ok(())
    }

    fn entry(&mut self, label: &str, value: &Value) -> io::Result<()> {
        let printers = self.printers;
        let room = self.width.saturating_sub(self.margin);
        match value {
            Value::List(cells @ (Cells::Polynomials(..) | Cells::Elements(_))) if cells.len() > 0 => {
                write!(self.out, "{label:margin$}", margin = self.margin)?;
                let separator = format!("\n{}", " ".repeat(self.margin));
                stream(self.out, cells.len(), &separator, |index, out| printers.cell(cells, index, out))?;
                writeln!(self.out)
            }
            Value::List(cells) if cells.len() > 0 => self.lines(label, &wrapped(&printers.inline(value), room)),
            Value::Matrix { ring, columns, rows } => self.matrix(label, *ring, *columns, rows),
            Value::Triples { size, entries } => self.matrix(label, Ring::Base, *size, &rows_of(*size, entries)),
            Value::Operator { direction, is_theta, coefficients } => {
                let derivation = printers.scope.derivation(*direction, *is_theta);
                let mut terms = printers.operator_terms(coefficients, |k| printers.power(&derivation, k));
                if terms.iter().map(|term| term.len() + 1).sum::<usize>() <= room + 1 {
                    return self.lines(label, &[terms.join(" ")]);
                }
                terms[0].insert_str(0, "  ");
                self.lines(label, &terms)
            }
            Value::Series { .. } | Value::Solution { .. } | Value::Recurrence(_) => {
                self.lines(label, &broken(&printers.inline(value), room))
            }
            Value::Balls { rows, .. } => self.balls(label, rows),
            Value::Formula { text, .. } => self.lines(label, &text.lines().collect::<Vec<_>>()),
            Value::Pieces(pieces) => self.pieces(label, pieces),
            Value::Scheme { direction, points } => {
                self.scheme(label, &Table::new(printers, *direction, points, "infinity"))
            }
            _ => self.lines(label, &[printers.inline(value)]),
        }
    }

    /// A grid if it fits, and otherwise a line for each entry that is not zero.
    fn matrix(&mut self, label: &str, ring: Ring, columns: usize, rows: &[Row]) -> io::Result<()> {
        writeln!(self.out, "{label}")?;
        let printers = self.printers;
        let size = |row: &Row| row.iter().map(|(_, entry)| entry.size()).sum::<u128>();
        if 3 * columns < self.width && rows.iter().all(|row| size(row) < self.width as u128) {
            let cells =
                |row: &Row| (0..columns).map(|column| text_of(|out| printers.entry(ring, row, column, out))).collect();
            let grid = aligned(rows.iter().map(cells).collect(), "  ");
            if grid.iter().all(|line| length(line) + "  [  ]".len() <= self.width) {
                return grid.iter().try_for_each(|line| writeln!(self.out, "  [ {line} ]"));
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

    /// The midpoints, whose digits are all right: a grid if it fits or is small, and otherwise a line for each.
    fn balls(&mut self, label: &str, rows: &[Vec<Decimal>]) -> io::Result<()> {
        writeln!(self.out, "{label}")?;
        let grid = aligned(rows.iter().map(|row| row.iter().map(Decimal::to_string).collect()).collect(), "   ");
        if grid.iter().all(|line| length(line) + "  [  ]".len() <= self.width) {
            return grid.iter().try_for_each(|line| writeln!(self.out, "  [ {line} ]"));
        }
        if self.bands(rows)? {
            return Ok(());
        }
        for (i, row) in rows.iter().enumerate() {
            for (j, entry) in row.iter().enumerate() {
                writeln!(self.out, "  ({i}, {j})  {entry}")?;
            }
        }
        Ok(())
    }

    /// A grid with each imaginary part under its real part, in a few bands of columns. Returns whether that fits.
    fn bands(&mut self, rows: &[Vec<Decimal>]) -> io::Result<bool> {
        const MAX_BANDS: usize = 4;
        const GAP: &str = "   ";
        let parts = |entry: &Decimal| {
            let text = entry.to_string();
            let (real, imaginary) = text.split_at(text.find(" + ").or(text.find(" - ")).unwrap_or(text.len()));
            [real.to_owned(), imaginary.trim_start().to_owned()]
        };
        let cells: Vec<Vec<[String; 2]>> = rows.iter().map(|row| row.iter().map(parts).collect()).collect();
        let widest = cells.iter().flatten().flatten().map(String::len).max().unwrap_or(0);
        let (count, columns) =
            (self.width.saturating_sub("  [  ]".len() - GAP.len()) / (widest + GAP.len()), rows[0].len());
        if count < 2 || columns > MAX_BANDS * count {
            return Ok(false);
        }
        let count = columns.div_ceil(columns.div_ceil(count));
        for first in (0..columns).step_by(count) {
            let band = first..columns.min(first + count);
            if count < columns {
                writeln!(self.out, "  Columns {first} to {}", band.end - 1)?;
            }
            let lines = |row: &Vec<[String; 2]>| {
                [0, 1].map(|part| row[band.clone()].iter().map(|own| own[part].clone()).collect())
            };
            for [real, imaginary] in aligned(cells.iter().flat_map(lines).collect(), GAP).as_chunks().0 {
                match imaginary.trim() {
                    "" => writeln!(self.out, "  [ {real} ]")?,
                    _ => writeln!(self.out, "  [ {real}\n    {imaginary} ]")?,
                }
            }
        }
        Ok(true)
    }

    fn pieces(&mut self, label: &str, pieces: &[Piece]) -> io::Result<()> {
        writeln!(self.out, "{label}")?;
        for Piece { weight, hodge, values } in pieces {
            let name = format!("  Gr_F^{hodge} Gr^W_{weight} | ");
            let texts: Vec<String> = values.iter().map(|value| self.printers.inline(value)).collect();
            let joined = texts.join(", ");
            let room = self.width.saturating_sub(name.len());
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

    /// The table of the books, in as many bands as the width needs.
    fn scheme(&mut self, label: &str, table: &Table) -> io::Result<()> {
        const GAP: &str = "   ";
        writeln!(self.out, "{label}")?;
        let cells = |column: &super::scheme::Column| {
            let exponents = (0..table.height()).map(|row| column.exponents.get(row).cloned().unwrap_or_default());
            [column.heading.clone()].into_iter().chain(exponents).chain([column.kind.to_owned()]).collect::<Vec<_>>()
        };
        let columns: Vec<Vec<String>> = table.columns.iter().map(cells).collect();
        let mut rest = &columns[..];
        while !rest.is_empty() {
            let widths =
                rest.iter().map(|column| column.iter().map(|cell| length(cell)).max().unwrap_or(0) + GAP.len());
            let ends = widths.scan(0, |end, width| Some(std::mem::replace(end, *end + width) + width));
            let (band, after) = rest.split_at(ends.take_while(|&end| end <= self.width).count().max(1));
            let lines = aligned(
                (0..band[0].len()).map(|row| band.iter().map(|column| column[row].clone()).collect()).collect(),
                GAP,
            );
            let rule = "-".repeat(length(&lines[0]));
            for (row, line) in lines.iter().enumerate() {
                if row == 1 || row + 1 == lines.len() {
                    writeln!(self.out, "  {rule}")?;
                }
                writeln!(self.out, "  {}", line.trim_end())?;
            }
            rest = after;
            if !rest.is_empty() {
                writeln!(self.out)?;
            }
        }
        table.legend.iter().try_for_each(|(name, polynomial)| writeln!(self.out, "  {name} = {polynomial}"))
    }
}

/// The rows of a grid, with each column aligned on the right.
fn aligned(grid: Vec<Vec<String>>, gap: &str) -> Vec<String> {
    let columns = grid.first().map_or(0, Vec::len);
    let widths: Vec<usize> = (0..columns).map(|j| grid.iter().map(|row| length(&row[j])).max().unwrap_or(0)).collect();
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")).collect::<Vec<_>>().join(gap)
    };
    grid.iter().map(line).collect()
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

/// A sum, broken into lines of about the given width.
fn broken(mut sum: &str, width: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    while !sum.is_empty() {
        let (line, rest) = sum.split_at(first_line(sum, width));
        lines.push(line);
        sum = rest.trim_start();
    }
    lines
}
