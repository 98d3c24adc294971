//! From text to words, numbers and signs.

use std::ops::Range;

use super::Fault;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Lexeme {
    /// Letters, digits and underscores, starting with a letter. Subscripts are written out.
    Word(String),
    /// A name that is never split: `\lambda`.
    Command(String),
    /// Digits with at most one point.
    Number(String),
    /// Raised digits, with `true` if there is a raised minus before them.
    Superscript(bool, String),
    Sign(Sign),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    Plus,
    Minus,
    Times,
    Divide,
    Power,
    Frac,
    /// An opening bracket, known by its closing partner.
    Open(char),
    Close(char),
    Equals,
    Defines,
    Comma,
    Semicolon,
}

/// An item with its bytes in the text.
#[derive(Clone, Debug)]
pub(super) struct Placed<T> {
    pub(super) item: T,
    pub(super) span: Range<usize>,
    pub(super) starts_line: bool,
}

const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

fn raised_digit(c: char) -> Option<char> {
    RAISED.iter().position(|&raised| raised == c).map(|digit| char::from(b'0' + digit as u8))
}

fn lowered_digit(c: char) -> Option<char> {
    ('₀'..='₉').contains(&c).then(|| char::from(b'0' + (c as u32 - '₀' as u32) as u8))
}

/// Maps full-width forms, and the mathematical italics that are pasted from typeset pages, to ASCII.
fn plain(c: char) -> char {
    let shifted = |from: char, to: char| char::from_u32(c as u32 - from as u32 + to as u32).unwrap_or(c);
    match c {
        '！'..='～' => shifted('！', '!'),
        '𝐴'..='𝑍' => shifted('𝐴', 'A'),
        '𝑎'..='𝑧' => shifted('𝑎', 'a'),
        'ℎ' => 'h',
        _ => c,
    }
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

pub(super) fn scan(text: &str, start: usize) -> Result<Vec<Placed<Lexeme>>, (Fault, Range<usize>)> {
    let (mut scanner, mut lexemes, mut starts_line) = (Scanner { text, at: start }, Vec::new(), false);
    while let Some(c) = scanner.peek() {
        let start = scanner.at;
        starts_line |= matches!(c, '\n' | '\r');
        if let Some(item) = scanner.lexeme(c).map_err(|fault| (fault, start..scanner.at))? {
            lexemes.push(Placed { item, span: start..scanner.at, starts_line: std::mem::take(&mut starts_line) });
        }
    }
    Ok(lexemes)
}

impl Scanner<'_> {
    fn rest(&self) -> &str {
        self.text.get(self.at..).unwrap_or("")
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next().map(plain)
    }

    fn skip(&mut self) {
        self.at += self.rest().chars().next().map_or(0, char::len_utf8);
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn take(&mut self, map: impl Fn(char) -> Option<char>) -> String {
        let mut taken = String::new();
        while let Some(c) = self.peek().and_then(&map) {
            taken.push(c);
            self.skip();
        }
        taken
    }

    /// The lexeme that starts with `c`, or `None` after space or a comment.
    fn lexeme(&mut self, c: char) -> Result<Option<Lexeme>, Fault> {
        if c.is_ascii_digit() || c == '.' {
            let number = self.take(|c| (c.is_ascii_digit() || c == '.').then_some(c));
            let is_valid = number != "." && number.matches('.').count() <= 1;
            return if is_valid { Ok(Some(Lexeme::Number(number))) } else { Err(Fault::Number) };
        } else if raised_digit(c).is_some() || c == '⁻' {
            return Ok(Some(Lexeme::Superscript(self.eat("⁻"), self.take(raised_digit))));
        } else if c.is_alphabetic() {
            return Ok(Some(Lexeme::Word(self.word())));
        } else if c == '#' || self.rest().starts_with("//") && self.is_at_comment() {
            self.take(|c| (c != '\n' && c != '\r').then_some(c));
            return Ok(None);
        }
        self.skip();
        Ok(Some(Lexeme::Sign(match c {
            '+' => Sign::Plus,
            '-' | '−' | '–' | '—' | '‐' | '‑' | '‒' => Sign::Minus,
            '*' if self.eat("*") => Sign::Power,
            '*' | '·' | '⋅' | '×' | '∗' | '∙' | '•' | '∧' | '\u{2062}' => Sign::Times,
            '/' | '÷' | '∕' | '⁄' => Sign::Divide,
            '^' => Sign::Power,
            '(' => Sign::Open(')'),
            '[' => Sign::Open(']'),
            '{' => Sign::Open('}'),
            ')' | ']' | '}' => Sign::Close(c),
            '=' => {
                self.eat("=");
                Sign::Equals
            }
            ':' if self.eat("=") => Sign::Defines,
            ',' => Sign::Comma,
            ';' | ':' => Sign::Semicolon,
            '\\' => return self.command(),
            '$' | '&' | '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{200e}' | '\u{200f}' | '\u{ad}' => return Ok(None),
            _ if c.is_whitespace() => return Ok(None),
            _ => return Err(Fault::Character(c)),
        })))
    }

    /// `//` starts a comment at the start of a line or after `;`. Elsewhere it may be meant as a division.
    fn is_at_comment(&self) -> bool {
        let before = self.text[..self.at].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with([';', '\n', '\r'])
    }

    fn word(&mut self) -> String {
        let mut word =
            self.take(|c| lowered_digit(c).or((c.is_alphabetic() || c.is_ascii_digit() || c == '_').then_some(c)));
        if word.ends_with('_') && self.rest().starts_with('{') {
            let start = self.at;
            self.skip();
            let index = self.take(|c| c.is_ascii_alphanumeric().then_some(c));
            if self.eat("}") { word += &index } else { self.at = start }
        }
        word
    }

    /// What follows a backslash.
    fn command(&mut self) -> Result<Option<Lexeme>, Fault> {
        let name = self.take(|c| c.is_ascii_alphabetic().then_some(c));
        Ok(match name.as_str() {
            "cdot" | "times" | "wedge" => Some(Lexeme::Sign(Sign::Times)),
            "frac" | "dfrac" | "tfrac" => {
                // The arguments of `\frac12` are single digits.
                let digits: Vec<char> = self.rest().chars().take(2).filter(char::is_ascii_digit).collect();
                if digits.len() < 2 {
                    return Ok(Some(Lexeme::Sign(Sign::Frac)));
                }
                self.at += 2;
                Some(Lexeme::Number(format!("{}/{}", digits[0], digits[1])))
            }
            "left" | "right" | "quad" | "qquad" | "big" | "Big" | "bigl" | "bigr" | "Bigl" | "Bigr" => None,
            "" => match self.peek() {
                Some(',' | ';' | '!' | ':' | ' ' | '\\' | '\n' | '\r' | '[' | ']' | '(' | ')') => {
                    // A backslash before a line end joins the lines.
                    if !self.eat("\r\n") {
                        self.skip();
                    }
                    None
                }
                _ => return Err(Fault::Character('\\')),
            },
            _ if self.peek() == Some('_') => Some(Lexeme::Command(name + &self.word())),
            _ => Some(Lexeme::Command(name)),
        })
    }
}
