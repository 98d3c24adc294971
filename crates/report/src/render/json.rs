//! JSON, on one line.

use std::io::{self, Write};

use super::cells::Printers;
use super::stream;
use crate::report::{Cells, Report, Value};

pub(super) fn write(report: &Report, printers: &Printers, out: &mut dyn Write) -> io::Result<()> {
    let fields = report.entries.iter().filter_map(|entry| Some((entry.key.as_deref()?, &entry.value)));
    write_record(printers, fields, out)?;
    writeln!(out)
}

fn write_record<'v>(
    printers: &Printers,
    fields: impl Iterator<Item = (&'v str, &'v Value)>,
    out: &mut dyn Write,
) -> io::Result<()> {
    out.write_all(b"{")?;
    for (index, (key, value)) in fields.enumerate() {
        // Keys are fixed words or the user's names, and need no escapes.
        write!(out, "{}\"{key}\":", if index == 0 { "" } else { "," })?;
        write_value(printers, value, out)?;
    }
    out.write_all(b"}")
}

fn quoted(out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
    out.push(b'"');
    write(out);
    out.push(b'"');
}

fn write_cell(printers: &Printers, cells: &Cells, index: usize, out: &mut Vec<u8>) {
    match cells {
        Cells::Counts(_) => printers.cell(cells, index, out),
        Cells::Words(words) => _ = serde_json::to_writer(out, &words[index]),
        _ => quoted(out, |out| printers.cell(cells, index, out)),
    }
}

fn write_list(out: &mut dyn Write, count: usize, item: impl Fn(usize, &mut Vec<u8>) + Sync) -> io::Result<()> {
    out.write_all(b"[")?;
    stream(out, count, ",", item)?;
    out.write_all(b"]")
}

fn write_value(printers: &Printers, value: &Value, out: &mut dyn Write) -> io::Result<()> {
    match value {
        Value::Flag(flag) => write!(out, "{flag}"),
        Value::One(cells) => stream(out, 1, "", |index, out| write_cell(printers, cells, index, out)),
        Value::List(cells) => write_list(out, cells.len(), |index, out| write_cell(printers, cells, index, out)),
        Value::Record(fields) => write_record(printers, fields.iter().map(|(key, value)| (&key[..], value)), out),
        Value::Sequence(items) => {
            out.write_all(b"[")?;
            for (index, item) in items.iter().enumerate() {
                out.write_all(if index == 0 { b"" } else { b"," })?;
                write_value(printers, item, out)?;
            }
            out.write_all(b"]")
        }
        Value::Matrix { columns: 0, rows, .. } => write_list(out, rows.len(), |_, out| out.extend_from_slice(b"[]")),
        Value::Matrix { ring, columns, rows } => write_list(out, rows.len() * columns, |index, out| {
            let column = index % columns;
            out.extend((column == 0).then_some(b'['));
            quoted(out, |out| printers.entry(*ring, &rows[index / columns], column, out));
            out.extend((column + 1 == *columns).then_some(b']'));
        }),
        Value::Triples { entries, .. } => write_list(out, entries.len(), |index, out| {
            let (row, column, number) = &entries[index];
            _ = write!(out, "[{row},{column},");
            quoted(out, |out| printers.number(number, out));
            out.push(b']');
        }),
        // The other values are for readers, and never have a key.
        _ => out.write_all(b"null"),
    }
}
