//! From text to words, numbers and signs.

mod words;

use std::ops::Range;

use super::Fault;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Lexeme {
    Word(Word),
    Number(Numeral),
    /// Raised digits.
    Superscript {
        is_negative: bool,
        digits: String,
    },
    Sign(Sign),
}

/// One name, or a product of names with no sign between them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Word {
    /// Letters, digits and underscores, starting with a letter.
    pub(super) letters: String,
    /// What was lowered or in brackets after them, as it is printed: `1`, `_ij` or `1_2`.
    pub(super) index: String,
    /// Whether it is marked as one name, as `\lambda`, `\mathit{pos}` and `_xx` are.
    pub(super) is_whole: bool,
    pub(super) starts_with_underscore: bool,
    /// Whether it is a command of LaTeX, which may or may not be a letter.
    pub(super) is_command: bool,
    /// Whether it starts with an upright d.
    pub(super) is_differential: bool,
    /// Whether its index was written as an argument is, as in `y(0)`.
    pub(super) is_applied_to_number: bool,
}

impl Word {
    pub(super) fn text(&self) -> String {
        format!("{}{}", self.letters, self.index)
    }

    fn push_index(&mut self, index: &str, after_underscore: bool) {
        let follows_letter = self.index.is_empty() && self.letters.ends_with(char::is_alphabetic);
        if after_underscore || !follows_letter || !index.starts_with(|c: char| c.is_ascii_digit()) {
            self.index.push('_');
        }
        self.index.push_str(index);
    }
}

/// A number as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Numeral {
    /// Digits with at most one point.
    pub(super) digits: String,
    /// A power of ten, in digits with its sign.
    pub(super) power_of_ten: Option<String>,
}

impl Numeral {
    pub(super) fn plain(digits: impl Into<String>) -> Self {
        Self { digits: digits.into(), power_of_ten: None }
    }

    /// The digits, if there is nothing else.
    pub(super) fn as_natural(&self) -> Option<&str> {
        (self.power_of_ten.is_none() && !self.digits.contains('.')).then_some(&self.digits)
    }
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
    MapsTo,
    Prime,
    /// Maple's `@@`.
    Iterate,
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

/// Maps full-width forms, the italics that are pasted from typeset pages, and second code points of
/// Greek letters to the ordinary characters.
fn plain(c: char) -> char {
    let shifted = |from: char, to: char| char::from_u32(c as u32 - from as u32 + to as u32).unwrap_or(c);
    match c {
        _ if c.is_ascii() => c,
        '！'..='～' => shifted('！', '!'),
        '𝐴'..='𝑍' => shifted('𝐴', 'A'),
        '𝑎'..='𝑧' => shifted('𝑎', 'a'),
        '𝛼'..='𝜔' => shifted('𝛼', 'α'),
        'ℎ' => 'h',
        '\u{b5}' => 'μ',
        '\u{2126}' => 'Ω',
        'ϕ' => 'φ',
        'ϵ' => 'ε',
        'ϑ' => 'θ',
        '𝜕' => '∂',
        _ => c,
    }
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    lexemes: Vec<Placed<Lexeme>>,
    /// Where the lexeme at hand starts, and whether it is the first of its line.
    start: usize,
    starts_line: bool,
}

pub(super) fn scan(text: &str, start: usize) -> Result<Vec<Placed<Lexeme>>, (Fault, Range<usize>)> {
    let mut scanner = Scanner { text, at: start, lexemes: Vec::new(), start, starts_line: false };
    scanner.join_lines();
    while let Some(first) = scanner.peek() {
        scanner.start = scanner.at;
        scanner.starts_line |= matches!(first, '\n' | '\r');
        scanner.lexeme(first).map_err(|fault| (fault, scanner.start..scanner.at))?;
    }
    Ok(scanner.lexemes)
}

/// Moving through the text.
impl Scanner<'_> {
    fn rest(&self) -> &str {
        self.text.get(self.at..).unwrap_or("")
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next().map(plain)
    }

    fn skip(&mut self) {
        self.at += self.rest().chars().next().map_or(0, char::len_utf8);
        self.join_lines();
    }

    /// Passes a backslash with the line end after it. Other systems break a line so even inside a
    /// number or a name, and Magma indents the rest of a number.
    fn join_lines(&mut self) {
        while let Some(after) = self.rest().strip_prefix('\\') {
            let after = after.trim_start_matches([' ', '\t']);
            let Some(mut next) = after.strip_prefix("\r\n").or_else(|| after.strip_prefix(['\n', '\r'])) else {
                return;
            };
            let unindented = next.trim_start_matches([' ', '\t']);
            let is_digit = |c: char| c.is_ascii_digit();
            if self.text[..self.at].ends_with(is_digit) && unindented.starts_with(is_digit) {
                next = unindented;
            }
            self.at = self.text.len() - next.len();
        }
    }

    /// What `read` finds here. If it finds nothing, nothing is passed.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let found = read(self);
        if found.is_none() {
            self.at = start;
        }
        found
    }

    fn expect(&mut self, expected: &str) -> Option<()> {
        self.attempt(|this| expected.chars().try_for_each(|c| (this.peek() == Some(c)).then(|| this.skip())))
    }

    fn eat(&mut self, expected: &str) -> bool {
        self.expect(expected).is_some()
    }

    fn take(&mut self, map: impl Fn(char) -> Option<char>) -> String {
        let mut taken = String::new();
        while let Some(c) = self.peek().and_then(&map) {
            taken.push(c);
            self.skip();
        }
        taken
    }

    fn take_while(&mut self, accept: impl Fn(char) -> bool) -> String {
        self.take(|c| accept(c).then_some(c))
    }

    fn digits(&mut self) -> Option<String> {
        Some(self.take_while(|c| c.is_ascii_digit())).filter(|digits| !digits.is_empty())
    }

    fn skip_spaces(&mut self) {
        self.take_while(char::is_whitespace);
    }

    fn emit(&mut self, item: Lexeme) {
        let starts_line = std::mem::take(&mut self.starts_line);
        self.lexemes.push(Placed { item, span: self.start..self.at, starts_line });
    }
}

/// Signs and numbers.
impl Scanner<'_> {
    /// Reads the lexeme, the space or the comment that starts with `first`.
    fn lexeme(&mut self, first: char) -> Result<(), Fault> {
        if first.is_ascii_digit() || first == '.' {
            let numeral = self.numeral()?;
            self.emit(Lexeme::Number(numeral));
        } else if raised_digit(first).is_some() || first == '⁻' {
            let is_negative = self.eat("⁻");
            let digits = self.take(raised_digit);
            self.emit(Lexeme::Superscript { is_negative, digits });
        } else if first == '#' || self.is_at_comment() {
            self.at += self.rest().find(['\n', '\r']).unwrap_or(self.rest().len());
        } else if let Some(word) = self.attempt(Self::word) {
            self.emit(Lexeme::Word(word));
        } else if first == '\\' {
            self.command()?;
        } else if let Some(sign) = self.sign(first)? {
            self.emit(Lexeme::Sign(sign));
            if matches!(first, '″' | '‴') {
                self.emit(Lexeme::Sign(sign));
            }
            if first == '‴' {
                self.emit(Lexeme::Sign(sign));
            }
        }
        Ok(())
    }

    /// `//` starts a comment at the start of a line or after `;`. Elsewhere it may be meant as a division.
    fn is_at_comment(&self) -> bool {
        let before = || self.text[..self.at].trim_end_matches([' ', '\t']);
        self.rest().starts_with("//") && (before().is_empty() || before().ends_with([';', '\n', '\r']))
    }

    /// The sign that starts with `first`, or `None` after space.
    fn sign(&mut self, first: char) -> Result<Option<Sign>, Fault> {
        let follows_space = self.text[..self.at].ends_with(char::is_whitespace);
        self.skip();
        Ok(Some(match first {
            '+' => Sign::Plus,
            '-' if self.eat(">") => Sign::MapsTo,
            '|' if self.eat("-->") || self.eat("->") => Sign::MapsTo,
            '→' | '↦' => Sign::MapsTo,
            '-' | '−' | '–' | '—' | '‐' | '‑' | '‒' => Sign::Minus,
            '*' if self.eat("*") => Sign::Power,
            '*' | '·' | '⋅' | '×' | '∗' | '∙' | '•' | '∧' | '∘' | '\u{2062}' => Sign::Times,
            // Julia prints `1//2`. After a space, the same two strokes are more often a comment.
            '/' if !follows_space && self.eat("/") => Sign::Divide,
            '/' | '÷' | '∕' | '⁄' => Sign::Divide,
            '^' => Sign::Power,
            '(' => Sign::Open(')'),
            '[' => Sign::Open(']'),
            '{' => Sign::Open('}'),
            ')' | ']' | '}' => Sign::Close(first),
            '=' => {
                self.eat("=");
                Sign::Equals
            }
            '⩵' => Sign::Equals,
            ':' if self.eat("=") => Sign::Defines,
            '\'' | '′' | '’' | '″' | '‴' => Sign::Prime,
            '@' if self.eat("@") => Sign::Iterate,
            ',' => Sign::Comma,
            ';' | ':' => Sign::Semicolon,
            '$' | '&' | '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{200e}' | '\u{200f}' | '\u{ad}' => return Ok(None),
            _ if first.is_whitespace() => return Ok(None),
            _ => return Err(Fault::Character(first)),
        }))
    }

    fn numeral(&mut self) -> Result<Numeral, Fault> {
        let digits = self.take_while(|c| c.is_ascii_digit() || c == '.');
        if digits == "." || digits.matches('.').count() > 1 {
            return Err(Fault::Number);
        }
        // Mathematica puts a number's precision after a grave accent.
        if !self.take_while(|c| c == '`').is_empty() {
            self.take_while(|c| c.is_ascii_digit() || c == '.');
        }
        let has_point = digits.contains('.');
        Ok(Numeral { power_of_ten: self.attempt(|this| this.power_of_ten(has_point)), digits })
    }

    /// `*^-3`, or after a decimal point `E-3`, which PARI prints after a space. Whether the `e` of
    /// `2e-3` is a name depends on the rest of the text, and is decided later.
    fn power_of_ten(&mut self, has_point: bool) -> Option<String> {
        let is_marked = self.eat("*^") || has_point && ["e", "E", " e", " E"].iter().any(|mark| self.eat(mark));
        is_marked.then_some(())?;
        let is_negative = !self.eat("+") && (self.eat("-") || self.eat("−"));
        let digits = self.digits().filter(|_| self.peek() != Some('.'))?;
        Some(if is_negative { format!("-{digits}") } else { digits })
    }

    /// What follows a backslash, if it is no name.
    fn command(&mut self) -> Result<(), Fault> {
        // The second backslash of LaTeX's line break joins no lines.
        if self.rest().starts_with(r"\\") {
            self.at += 2;
            return Ok(());
        }
        self.skip();
        let name = self.take_while(|c| c.is_ascii_alphabetic());
        match command_kind(&name) {
            Command::Sign(Sign::Frac) => self.fraction(),
            Command::Sign(sign) => self.emit(Lexeme::Sign(sign)),
            // The bracket starts where its size does, so that `y\left(t\right)` is `y(t)`.
            Command::Size => {
                if let Some(bracket @ ('(' | '[')) = self.peek() {
                    self.lexeme(bracket)?;
                }
            }
            Command::Space => {}
            Command::Aside => self.aside(&name)?,
            _ if name.is_empty() && self.peek().is_some_and(|c| ",;!: []()".contains(c)) => self.skip(),
            _ => return Err(Fault::Character('\\')),
        }
        Ok(())
    }

    /// The argument of `\tag`, `\label`, `\begin` or `\end`. Only environments that display one formula are passed.
    fn aside(&mut self, command: &str) -> Result<(), Fault> {
        const DISPLAYS: [&str; 8] =
            ["equation", "align", "aligned", "split", "multline", "gather", "eqnarray", "displaymath"];
        let argument = self.attempt(|this| {
            this.eat("*");
            this.expect("{")?;
            let argument = this.take_while(|c| c != '{' && c != '}');
            this.expect("}").map(|()| argument)
        });
        match argument {
            Some(name) if matches!(command, "tag" | "label") || DISPLAYS.contains(&name.trim_end_matches('*')) => {
                Ok(())
            }
            _ => Err(Fault::Command(command.to_owned())),
        }
    }

    /// `\frac`, whose arguments in `\frac12` are single digits.
    fn fraction(&mut self) {
        self.emit(Lexeme::Sign(Sign::Frac));
        let digits: Vec<char> = self.rest().chars().take(2).filter(char::is_ascii_digit).collect();
        if digits.len() == 2 {
            for digit in digits {
                self.skip();
                self.emit(Lexeme::Number(Numeral::plain(digit)));
            }
        }
    }
}

/// What a command of LaTeX does.
enum Command {
    Sign(Sign),
    /// It changes only the look of what is around it.
    Space,
    /// It gives the size of the bracket after it.
    Size,
    /// It and its argument are no part of the formula.
    Aside,
    /// Its argument is a name.
    Font,
    /// Any other. It is a name if it is a letter, or is declared.
    Name,
}

fn command_kind(name: &str) -> Command {
    match name {
        "cdot" | "times" | "wedge" | "circ" => Command::Sign(Sign::Times),
        "frac" | "dfrac" | "tfrac" => Command::Sign(Sign::Frac),
        "mapsto" | "to" => Command::Sign(Sign::MapsTo),
        "prime" => Command::Sign(Sign::Prime),
        "quad" | "qquad" | "displaystyle" | "textstyle" | "nonumber" | "notag" | "rm" | "it" => Command::Space,
        "left" | "right" | "big" | "Big" | "bigl" | "bigr" | "Bigl" | "Bigr" | "bigg" | "Bigg" | "biggl" | "biggr"
        | "Biggl" | "Biggr" => Command::Size,
        "tag" | "label" | "begin" | "end" => Command::Aside,
        "mathrm" | "mathit" | "mathbf" | "mathsf" | "mathtt" | "mathcal" | "boldsymbol" | "text" | "textrm"
        | "textit" | "operatorname" => Command::Font,
        _ => Command::Name,
    }
}
