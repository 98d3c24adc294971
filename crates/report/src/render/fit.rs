//! Lines of text, broken to the width of a terminal.

use std::io::{self, Write};

/// Breaks the lines that pass through it.
pub(super) struct Fitted<'a> {
    out: &'a mut dyn Write,
    width: usize,
    /// The column where the values of labelled lines start.
    margin: usize,
    line: Vec<u8>,
}

impl<'a> Fitted<'a> {
    pub(super) fn new(out: &'a mut dyn Write, width: usize, margin: usize) -> Self {
        Self { out, width, margin, line: Vec::new() }
    }

    fn write_line(&mut self) -> io::Result<()> {
        let line = String::from_utf8_lossy(&std::mem::take(&mut self.line)).into_owned();
        // A value goes on beneath its own start, unless that leaves it little room.
        let is_labelled = line.chars().skip(self.margin.saturating_sub(2)).take(2).eq([' ', ' ']);
        let indent = if is_labelled && 2 * self.margin <= self.width { self.margin } else { 4 };
        let mut rest = &line[..];
        let mut start = 0;
        loop {
            let (part, after) = rest.split_at(first_line(rest, self.width.saturating_sub(start)));
            writeln!(self.out, "{:start$}{}", "", part.trim_end())?;
            rest = after.trim_start();
            start = indent;
            if rest.is_empty() {
                return Ok(());
            }
        }
    }
}

impl Write for Fitted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend_from_slice(piece.strip_suffix(b"\n").unwrap_or(piece));
            if piece.ends_with(b"\n") {
                self.write_line()?;
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The number of bytes of a text that go on a line of some width.
///
/// It is broken between terms or items if it can be, or else between words, or else between factors. It is never
/// broken inside a number or a name, so one that is wider than the line stays whole.
pub fn first_line(text: &str, width: usize) -> usize {
    let Some((limit, _)) = text.char_indices().nth(width) else { return text.len() };
    let bytes = text.as_bytes();
    let is_between_terms =
        |&at: &usize| bytes[at..].starts_with(b" + ") || bytes[at..].starts_with(b" - ") || bytes[..at].ends_with(b",");
    // The run of spaces after a label is no place to break, and nor is the space after a sign.
    let is_between_words =
        |&at: &usize| bytes[at] == b' ' && !b" +-".contains(&bytes[at - 1]) && bytes.get(at + 1) != Some(&b' ');
    let is_between_factors = |&at: &usize| bytes[at] == b'*';
    let fitting = || (1..=limit).rev();
    let late_term = fitting().take_while(|&at| 2 * at >= limit).find(is_between_terms);
    let found = late_term.or_else(|| fitting().find(is_between_words)).or_else(|| fitting().find(is_between_factors));
    let later =
        || (limit + 1..text.len()).find(|at| is_between_terms(at) || is_between_words(at) || is_between_factors(at));
    found.or_else(later).unwrap_or(text.len())
}
