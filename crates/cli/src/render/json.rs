//! JSON, on one line.

use std::io::{self, Write};

use super::cells::Printers;
use super::stream;
use crate::report::{Cells, Report, Value};

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let printers = Printers::plain(&report.scope);
    let is_index = |key: &str| key.starts_with(|c: char| c.is_ascii_digit());
    // Entries under one key are adjacent, so the path of the last entry says what is still open.
    let mut open: Vec<&str> = Vec::new();
    let close = |keys: &[&str], out: &mut dyn Write| {
        keys.iter().rev().try_for_each(|key| out.write_all(if is_index(key) { b"]" } else { b"}" }))
    };
    for (path, value) in report.entries.iter().filter_map(|entry| Some((entry.path.as_ref()?, &entry.value))) {
        let keys: Vec<&str> = path.split('/').collect();
        let shared = open.iter().zip(&keys).take_while(|(old, new)| old == new).count();
        close(open.get(shared + 1..).unwrap_or_default(), out)?;
        for (depth, key) in keys.iter().enumerate().skip(shared) {
            let lead = if depth == shared && !open.is_empty() {
                ","
            } else if is_index(key) {
                "["
            } else {
                "{"
            };
            if is_index(key) { write!(out, "{lead}") } else { write!(out, "{lead}\"{key}\":") }?;
        }
        write_value(&printers, value, out)?;
        open = keys;
    }
    close(&open, out)?;
    writeln!(out)
}

fn quoted(out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
    out.push(b'"');
    write(out);
    out.push(b'"');
}

fn write_value(printers: &Printers, value: &Value, out: &mut dyn Write) -> io::Result<()> {
    let cell = |cells: &Cells, index: usize, out: &mut Vec<u8>| match cells {
        Cells::Literals(_) => printers.cell(cells, index, out),
        Cells::Words(words) => _ = serde_json::to_writer(out, &words[index]),
        _ => quoted(out, |out| printers.cell(cells, index, out)),
    };
    let mut list = |count: usize, item: &(dyn Fn(usize, &mut Vec<u8>) + Sync)| {
        out.write_all(b"[")?;
        stream(out, count, ",", item)?;
        out.write_all(b"]")
    };
    match value {
        Value::One(cells) if cells.len() > 0 => stream(out, 1, "", |index, out| cell(cells, index, out)),
        Value::List(cells) => list(cells.len(), &|index, out| cell(cells, index, out)),
        Value::Matrix { columns: 0, rows, .. } => list(rows.len(), &|_, out| out.extend_from_slice(b"[]")),
        Value::Matrix { ring, columns, rows } => list(rows.len() * columns, &|index, out| {
            let column = index % columns;
            out.extend((column == 0).then_some(b'['));
            quoted(out, |out| printers.entry(*ring, &rows[index / columns], column, out));
            out.extend((column + 1 == *columns).then_some(b']'));
        }),
        Value::Triples { entries, .. } => list(entries.len(), &|index, out| {
            let (row, column, number) = &entries[index];
            _ = write!(out, "[{row},{column},");
            quoted(out, |out| printers.number(number, out));
            out.push(b']');
        }),
        _ => out.write_all(b"null"),
    }
}
