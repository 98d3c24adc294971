//! From a report to text, in any format.

mod cells;
mod json;
mod latex;
mod names;
mod systems;
mod text;

use std::io::{self, Write};

use clap::ValueEnum;
use rayon::prelude::*;

pub use latex::latex_of;

use crate::Failure;
use crate::report::{Cells, Report, Value};

/// The language of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[allow(missing_docs)]
pub enum Format {
    Text,
    Json,
    Latex,
    Singular,
    Sage,
    Maple,
    Mathematica,
    Magma,
    Msolve,
}

impl Format {
    pub(crate) fn is_for_readers(self) -> bool {
        matches!(self, Self::Text | Self::Latex)
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Text | Self::Msolve => "txt",
            Self::Json => "json",
            Self::Latex => "tex",
            Self::Singular => "sing",
            Self::Sage => "sage",
            Self::Maple => "mpl",
            Self::Mathematica => "wl",
            Self::Magma => "magma",
        }
    }
}

/// Writes a report.
pub fn render(report: &Report, format: Format, mut out: &mut dyn Write) -> Result<(), Failure> {
    match format {
        Format::Text => text::write(report, out)?,
        Format::Json => json::write(report, out)?,
        Format::Latex => latex::write(report, out)?,
        Format::Singular | Format::Sage | Format::Maple | Format::Mathematica | Format::Magma => {
            systems::write(report, format, out)?
        }
        Format::Msolve => {
            let basis = report.entries.iter().find_map(|entry| match &entry.value {
                Value::List(Cells::Elements(basis)) => Some(basis),
                _ => None,
            });
            basis.ok_or_else(no_msolve)?.write_msolve(&report.scope.variables, &mut out)?;
        }
    }
    Ok(())
}

pub(crate) fn no_msolve() -> Failure {
    Failure::input("the msolve format is for groebner alone")
}

/// The bytes that each thread converts before they are written.
const ROUND: usize = 1 << 18;

/// Writes items in order, with a separator between them. Threads convert the next items while this
/// one writes the last, and no more than a few rounds are ever held.
fn stream(
    out: &mut dyn Write,
    count: usize,
    separator: &str,
    item: impl Fn(usize, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let convert = |range: std::ops::Range<usize>, text: &mut Vec<u8>| {
        text.clear();
        for index in range {
            text.extend_from_slice(if index == 0 { b"" } else { separator.as_bytes() });
            item(index, text);
        }
    };
    // Short lists never wake another thread.
    let (mut text, mut done) = (Vec::new(), 0);
    let mut bytes = 0;
    while done < count && bytes < ROUND / 16 {
        convert(done..done + 1, &mut text);
        out.write_all(&text)?;
        (done, bytes) = (done + 1, bytes + text.len());
    }
    let (mut ready, mut next) = (Vec::<Vec<u8>>::new(), Vec::<Vec<u8>>::new());
    while done < count {
        let run =
            (ROUND / 2 * done / bytes.max(1)).clamp(1, done).min((count - done).div_ceil(rayon::current_num_threads()));
        let end = count.min(done + 4 * rayon::current_num_threads() * run);
        next.resize((end - done).div_ceil(run), Vec::new());
        rayon::in_place_scope(|scope| {
            let runs = next.par_iter_mut().enumerate().with_max_len(1);
            scope.spawn(|_| runs.for_each(|(i, text)| convert(done + i * run..end.min(done + (i + 1) * run), text)));
            ready.iter().try_for_each(|text| out.write_all(text))
        })?;
        (done, bytes) = (end, bytes + next.iter().map(Vec::len).sum::<usize>());
        std::mem::swap(&mut ready, &mut next);
    }
    ready.iter().try_for_each(|text| out.write_all(text))
}
