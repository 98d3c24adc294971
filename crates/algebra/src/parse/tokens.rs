//! From lexemes to tokens: words become products of symbols, and a leading label is dropped.

use std::ops::Range;

use hashbrown::HashSet;

use super::names::{Meaning, Names, Symbols};
use super::scan::{Lexeme, Numeral, Placed, Sign, Word};
use super::spelling::{is_coordinate, is_greek_word, key};
use super::{Fault, Mode, Parser, Remark, SyntaxError};
use crate::Result;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Number(Numeral),
    Name(Meaning),
    Sign(Sign),
}

/// A text, ready to be evaluated. Its symbols are numbered by their places in the ring.
pub(super) struct Tokens {
    pub(super) tokens: Vec<Placed<Token>>,
    pub(super) symbols: Symbols,
    pub(super) remarks: Vec<Remark>,
}

const FUNCTIONS: [&str; 24] = [
    "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "arcsin", "arccos", "arctan", "asin", "acos",
    "atan", "exp", "log", "ln", "sqrt", "abs", "gamma", "erf", "floor", "pow",
];

pub(super) fn tokenize(parser: &Parser, text: &str, lexemes: &[Placed<Lexeme>], mode: Mode) -> Result<Tokens> {
    let mut names = Names::new(parser)?;
    if mode == Mode::Form {
        names.add_forms();
    }
    let mut reader = Reader::new(text, names, lexemes);
    let mut rest = lexemes;
    if mode != Mode::List {
        rest = &rest[reader.label_length(rest)..];
        // Maple's `f := (x, y) -> …` has a second label.
        let length = reader.label_length(rest);
        if rest[..length].last().is_some_and(|last| last.item == Lexeme::Sign(Sign::MapsTo)) {
            rest = &rest[length..];
        }
    }
    reader.digits_are_exponents = !rest.iter().any(|lexeme| reader.rules_out_short_exponents(&lexeme.item));
    while let Some(first) = rest.first() {
        let used = reader.lexeme(rest).map_err(|fault| SyntaxError::new(text, first.span.clone(), fault))?;
        rest = &rest[used..];
    }
    let Reader { names, mut tokens, remarks, .. } = reader;
    let (symbols, places) = names.finish(parser.doubtful_are_parameters);
    for token in &mut tokens {
        if let Token::Name(Meaning::Symbol(number)) = &mut token.item {
            *number = places[*number];
        }
    }
    Ok(Tokens { tokens, symbols, remarks })
}

struct Reader<'a> {
    text: &'a str,
    names: Names,
    /// Whether `x2y` is x²·y.
    digits_are_exponents: bool,
    /// Which of `e` and `E` stand somewhere as names, away from any number.
    lone_letters: Vec<&'a str>,
    tokens: Vec<Placed<Token>>,
    remarks: Vec<Remark>,
    /// The place of the lexeme at hand.
    span: Range<usize>,
    starts_line: bool,
}

/// The lexeme at an index, if it follows the one before it with no space between.
fn joined(lexemes: &[Placed<Lexeme>], index: usize) -> Option<&Lexeme> {
    let lexeme = lexemes.get(index)?;
    (lexeme.span.start == lexemes[index.checked_sub(1)?].span.end).then_some(&lexeme.item)
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, names: Names, lexemes: &'a [Placed<Lexeme>]) -> Self {
        let mut lone_letters = Vec::new();
        for (index, lexeme) in lexemes.iter().enumerate() {
            if let Lexeme::Word(Word { letters, .. }) = &lexeme.item
                && matches!(&letters[..], "e" | "E")
                && !(joined(lexemes, index).is_some() && matches!(lexemes[index - 1].item, Lexeme::Number(_)))
            {
                lone_letters.push(&letters[..]);
            }
        }
        lone_letters.sort_unstable();
        lone_letters.dedup();
        Self {
            text,
            names,
            digits_are_exponents: false,
            lone_letters,
            tokens: Vec::with_capacity(lexemes.len()),
            remarks: Vec::new(),
            span: 0..0,
            starts_line: false,
        }
    }

    /// Singular's short output has no power sign, no index, and no exponent 0 or 1.
    fn rules_out_short_exponents(&self, lexeme: &Lexeme) -> bool {
        match lexeme {
            Lexeme::Sign(Sign::Power) | Lexeme::Superscript { .. } => true,
            Lexeme::Word(word) if self.names.is_known(&word.text()) => false,
            Lexeme::Word(word) => {
                let is_index = |digits: &str| digits == "1" || digits.starts_with('0') || digits.contains('_');
                !word.index.is_empty() || self.names.is_open && word.letters.split(char::is_alphabetic).any(is_index)
            }
            _ => false,
        }
    }

    /// The number of lexemes in a leading `f =`, `poly f =`, `H(x, y) :=` or `(x, y) ->`.
    fn label_length(&self, lexemes: &[Placed<Lexeme>]) -> usize {
        let is_relation =
            |lexeme: &Placed<Lexeme>| matches!(lexeme.item, Lexeme::Sign(Sign::Equals | Sign::Defines | Sign::MapsTo));
        let Some(end) = lexemes.iter().position(is_relation) else { return 0 };
        let items: Vec<&Lexeme> = lexemes[..end].iter().map(|lexeme| &lexeme.item).collect();
        let are_arguments = |items: &[&Lexeme]| match items {
            [Lexeme::Sign(Sign::Open(_)), inner @ .., Lexeme::Sign(Sign::Close(_))] => {
                inner.iter().all(|item| matches!(item, Lexeme::Word(_) | Lexeme::Sign(Sign::Comma | Sign::Semicolon)))
            }
            _ => items.is_empty(),
        };
        let relation = &lexemes[end].item;
        let is_label = match &items[..] {
            [Lexeme::Word(keyword), Lexeme::Word(_)] => keyword.letters == "poly",
            [Lexeme::Word(word), arguments @ ..] if are_arguments(arguments) => {
                *relation != Lexeme::Sign(Sign::Equals) || !self.is_side_of_equation(word, &lexemes[end..])
            }
            arguments => *relation == Lexeme::Sign(Sign::MapsTo) && are_arguments(arguments),
        };
        if is_label { end + 1 } else { 0 }
    }

    /// In `y = x^3`, `xy = 1` or `q = p*q^2`, the left side is part of an equation: each of its names
    /// is declared, is a coordinate, or occurs on the right.
    fn is_side_of_equation(&self, left: &Word, right: &[Placed<Lexeme>]) -> bool {
        let names_in = |word: &Word| {
            let as_indexed = self.names.split(word, false).into_iter().flatten();
            as_indexed.chain(self.names.split(word, true).into_iter().flatten()).map(|factor| key(&factor.name))
        };
        let mut on_right = HashSet::new();
        for lexeme in right {
            if let Lexeme::Word(word) = &lexeme.item {
                on_right.extend(names_in(word));
            }
        }
        let is_symbol = |name: &str| {
            self.names.is_known(name) || self.names.is_open && (is_coordinate(name) || on_right.contains(name))
        };
        [false, true].into_iter().any(|digits_are_exponents| {
            let factors = self.names.split(left, digits_are_exponents);
            factors.is_ok_and(|factors| factors.iter().all(|factor| is_symbol(&key(&factor.name))))
        })
    }

    fn emit(&mut self, item: Token) {
        self.tokens.push(Placed { item, span: self.span.clone(), starts_line: std::mem::take(&mut self.starts_line) });
    }

    fn emit_power(&mut self, is_negative: bool, digits: &str) {
        self.emit(Token::Sign(Sign::Power));
        if is_negative {
            self.emit(Token::Sign(Sign::Minus));
        }
        self.emit(Token::Number(Numeral::plain(digits)));
    }

    /// The text of some lexemes.
    fn quote(&self, lexemes: &[Placed<Lexeme>]) -> String {
        self.text[lexemes[0].span.start..lexemes[lexemes.len() - 1].span.end].to_owned()
    }

    /// Turns the first lexeme into tokens, and returns how many lexemes that took.
    fn lexeme(&mut self, lexemes: &[Placed<Lexeme>]) -> std::result::Result<usize, Fault> {
        self.span = lexemes[0].span.clone();
        self.starts_line = lexemes[0].starts_line;
        match &lexemes[0].item {
            Lexeme::Sign(Sign::Prime) => return Err(Fault::Character('\'')),
            Lexeme::Sign(sign) => self.emit(Token::Sign(*sign)),
            Lexeme::Superscript { digits, .. } if digits.is_empty() => return Err(Fault::Exponent),
            Lexeme::Superscript { is_negative, digits } => self.emit_power(*is_negative, digits),
            Lexeme::Number(numeral) => {
                let (numeral, used) = self.with_power_of_ten(numeral, lexemes).unwrap_or_else(|| (numeral.clone(), 1));
                self.emit(Token::Number(numeral));
                return Ok(used);
            }
            Lexeme::Word(word) => self.word(word, lexemes)?,
        }
        Ok(1)
    }

    /// `2e-3` as one number with the count of its lexemes, unless e is a name or 2 an exponent.
    fn with_power_of_ten(&self, numeral: &Numeral, lexemes: &[Placed<Lexeme>]) -> Option<(Numeral, usize)> {
        let digits = numeral.as_natural()?.to_owned();
        let Some(Lexeme::Word(word)) = joined(lexemes, 1) else { return None };
        let (letter, rest) = word.letters.split_at_checked(1).filter(|(letter, _)| matches!(*letter, "e" | "E"))?;
        let is_name =
            self.names.is_known(&word.letters) || self.names.is_known(letter) || self.lone_letters.contains(&letter);
        let is_exponent = self.tokens.last().is_some_and(|token| token.item == Token::Sign(Sign::Power));
        if is_name || is_exponent || !word.index.is_empty() || !rest.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let (power, used) = match (joined(lexemes, 2), joined(lexemes, 3)) {
            _ if !rest.is_empty() => (rest.to_owned(), 2),
            (Some(Lexeme::Sign(Sign::Plus)), Some(Lexeme::Number(power))) => (power.as_natural()?.to_owned(), 4),
            (Some(Lexeme::Sign(Sign::Minus)), Some(Lexeme::Number(power))) => (format!("-{}", power.as_natural()?), 4),
            _ => return None,
        };
        Some((Numeral { digits, power_of_ten: Some(power) }, used))
    }

    fn word(&mut self, word: &Word, lexemes: &[Placed<Lexeme>]) -> std::result::Result<(), Fault> {
        if let Some(function) = self.function(word, lexemes) {
            return Err(Fault::Function(function.to_owned()));
        }
        let factors = self.names.split(word, self.digits_are_exponents)?;
        if factors.len() > 1 && is_greek_word(&word.letters) {
            Remark::SplitWord(word.text()).add_to(&mut self.remarks);
        }
        if let (Some(Lexeme::Sign(Sign::Open(_))), [_, _, argument, closer, ..]) = (joined(lexemes, 1), lexemes)
            && matches!((&argument.item, &closer.item), (Lexeme::Word(_), Lexeme::Sign(Sign::Close(_))))
        {
            Remark::Application(self.quote(&lexemes[..4])).add_to(&mut self.remarks);
        }
        for factor in factors {
            let meaning = self.names.meet(&factor.name, word)?;
            self.emit(Token::Name(meaning));
            if !factor.exponent.is_empty() {
                Remark::ShortExponents.add_to(&mut self.remarks);
                self.emit_power(false, &factor.exponent);
            }
        }
        Ok(())
    }

    /// The function that a word names, or ends in if a bracket follows. Without a bracket, `gamma` is a letter.
    fn function(&self, word: &Word, lexemes: &[Placed<Lexeme>]) -> Option<&'static str> {
        if word.letters.len() < 2 || self.names.is_known(&word.text()) {
            return None;
        }
        let is_applied = self.quote(&lexemes[..1]).ends_with([')', ']']) && !word.is_whole
            || matches!(lexemes.get(1).map(|next| &next.item), Some(Lexeme::Sign(Sign::Open(_))));
        let letters = word.letters.to_lowercase();
        FUNCTIONS.into_iter().find(|&function| match function {
            "gamma" => is_applied && !word.is_whole && letters == function,
            _ => letters == function || is_applied && letters.ends_with(function),
        })
    }
}
