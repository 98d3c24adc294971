//! From a report to text, in any format.

mod cells;
mod fit;
pub(crate) mod formula;
mod inline;
mod json;
mod latex;
mod program;
mod scheme;
mod text;

use std::io::{self, Write};

use rayon::prelude::*;

use cells::Printers;
pub use fit::first_line;
pub use latex::latex_of;

use crate::Failure;
use crate::question::choice;
use crate::report::{Cells, Report, Value};

choice! {
    /// The language of a result.
    #[allow(missing_docs)]
    pub enum Format {
        Text = default,
        Json,
        Latex,
        Singular,
        Sage,
        Maple,
        Mathematica,
        Magma,
        Msolve,
    }
}

impl Format {
    /// Whether it is written for people.
    pub fn is_for_readers(self) -> bool {
        matches!(self, Self::Text | Self::Latex)
    }

    /// The usual extension of its files.
    pub fn extension(self) -> &'static str {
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

    /// Refuses a format that cannot hold the answer, which is a Gröbner basis or is not.
    ///
    /// # Errors
    /// Bad input.
    pub fn check(self, is_groebner: bool) -> Result<(), Failure> {
        if self == Self::Msolve && !is_groebner {
            Err(Failure::input("the msolve format is for groebner alone, without --params"))
        } else {
            Ok(())
        }
    }
}

impl Report {
    /// Writes the report. Text is broken to the width of a `terminal`, if one is given.
    ///
    /// # Errors
    /// Those of `out`, and of [`Format::check`].
    pub fn write(&self, format: Format, terminal: Option<usize>, mut out: &mut dyn Write) -> Result<(), Failure> {
        format.check(self.scope.is_ideal && self.scope.parameters.is_empty())?;
        let order = self.scope.order()?;
        match format {
            Format::Text => text::write(self, &Printers::plain(&self.scope, order), terminal, out)?,
            Format::Json => json::write(self, &Printers::plain(&self.scope, order), out)?,
            Format::Latex => latex::write(self, order, out)?,
            Format::Singular | Format::Sage | Format::Maple | Format::Mathematica | Format::Magma => {
                program::write(self, order, format, out)?
            }
            Format::Msolve => {
                for entry in &self.entries {
                    if let Value::List(Cells::Elements(basis)) = &entry.value {
                        basis.write_msolve(&self.scope.variables, &mut out)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The report as a string.
    ///
    /// # Errors
    /// Those of [`Format::check`].
    pub fn to_text(&self, format: Format) -> Result<String, Failure> {
        let mut text = Vec::new();
        self.write(format, None, &mut text)?;
        Ok(String::from_utf8(text).unwrap_or_default())
    }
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
    let mut text = Vec::new();
    let mut done = 0;
    let mut bytes = 0;
    while done < count && bytes < ROUND / 16 {
        convert(done..done + 1, &mut text);
        out.write_all(&text)?;
        done += 1;
        bytes += text.len();
    }
    let threads = rayon::current_num_threads();
    let mut ready: Vec<Vec<u8>> = Vec::new();
    let mut next: Vec<Vec<u8>> = Vec::new();
    while done < count {
        // The items so far show how many make half a round.
        let run = (ROUND / 2 * done / bytes.max(1)).clamp(1, done).min((count - done).div_ceil(threads));
        let end = count.min(done + 4 * threads * run);
        next.resize((end - done).div_ceil(run), Vec::new());
        rayon::in_place_scope(|scope| {
            let runs = next.par_iter_mut().enumerate().with_max_len(1);
            scope.spawn(|_| runs.for_each(|(i, text)| convert(done + i * run..end.min(done + (i + 1) * run), text)));
            ready.iter().try_for_each(|text| out.write_all(text))
        })?;
        done = end;
        bytes += next.iter().map(Vec::len).sum::<usize>();
        std::mem::swap(&mut ready, &mut next);
    }
    ready.iter().try_for_each(|text| out.write_all(text))
}
