//! From lexemes to tokens: words become products of symbols, and a leading label is dropped.

use std::iter::Peekable;
use std::ops::Range;

use hashbrown::HashSet;

use super::calculus::{self, Rewritten};
use super::names::{Factor, Meaning, Names, Symbols};
use super::scan::{Lexeme, Numeral, Placed, Sign, Word};
use super::spelling::{canonical_name, is_coordinate, is_greek_word, key};
use super::{Derivation, Fault, Mode, Parser, Remark, SyntaxError};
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
    pub(super) mode: Mode,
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
    let mut reader = Reader::new(text, names, lexemes, mode);
    let rest = reader.without_labels(lexemes);
    reader.digits_are_exponents = !rest.iter().any(|lexeme| reader.rules_out_short_exponents(&lexeme.item));
    reader.read(rest)?;
    Ok(reader.finish(parser.doubtful_are_parameters))
}

/// The tokens of an operator or a differential equation, and the place of its variable among the names.
/// That is the `given` one, or one that a derivative names, or the only name, or t.
pub(super) fn tokenize_operator(
    parser: &Parser,
    text: &str,
    lexemes: &[Placed<Lexeme>],
    given: Option<&str>,
) -> Result<(Tokens, usize)> {
    let refuse = |fault| SyntaxError::new("", 0..0, fault);
    let mut reader = Reader::new(text, Names::new(parser)?, lexemes, Mode::Operator);
    let Rewritten { lexemes, unknown, arguments } = calculus::rewrite(reader.without_labels(lexemes));
    reader.arguments = given.map(canonical_name).transpose()?.into_iter().chain(arguments).collect();
    if let Some(name) = &unknown {
        reader.names.add_unknown(name);
    }
    reader.read(&lexemes)?;

    let arguments = std::mem::take(&mut reader.arguments);
    if let Some(other) = arguments.iter().find(|other| key(other) != key(&arguments[0])) {
        return Err(refuse(Fault::SeveralVariables(vec![arguments[0].clone(), other.clone()])).into());
    }
    let mut tokens = reader.finish(false);
    let Symbols { variables, parameters, .. } = &mut tokens.symbols;
    let variable = match (arguments.first(), &variables[..]) {
        (Some(name), _) | (None, [name]) => name.clone(),
        (None, several) if several.is_empty() || several.iter().any(|name| name == "t") => "t".to_owned(),
        (None, several) => return Err(refuse(Fault::SeveralVariables(several.to_vec())).into()),
    };
    variables.append(parameters);
    let place = variables.iter().position(|name| key(name) == key(&variable)).unwrap_or_else(|| {
        variables.push(variable);
        variables.len() - 1
    });
    Ok((tokens, place))
}

struct Reader<'a> {
    text: &'a str,
    mode: Mode,
    names: Names,
    /// The names that an operator differentiates by.
    arguments: Vec<String>,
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
    fn new(text: &'a str, names: Names, lexemes: &'a [Placed<Lexeme>], mode: Mode) -> Self {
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
            mode,
            names,
            arguments: Vec::new(),
            digits_are_exponents: false,
            lone_letters,
            tokens: Vec::with_capacity(lexemes.len()),
            remarks: Vec::new(),
            span: 0..0,
            starts_line: false,
        }
    }

    fn without_labels<'l>(&self, lexemes: &'l [Placed<Lexeme>]) -> &'l [Placed<Lexeme>] {
        if self.mode == Mode::List {
            return lexemes;
        }
        let rest = &lexemes[self.label_length(lexemes)..];
        // Maple's `f := (x, y) -> …` has a second label.
        let (label, body) = rest.split_at(self.label_length(rest));
        if label.last().is_some_and(|last| last.item == Lexeme::Sign(Sign::MapsTo)) { body } else { rest }
    }

    fn read(&mut self, mut lexemes: &[Placed<Lexeme>]) -> Result<()> {
        while let Some(first) = lexemes.first() {
            let used = self.lexeme(lexemes).map_err(|fault| SyntaxError::new(self.text, first.span.clone(), fault))?;
            lexemes = &lexemes[used..];
        }
        Ok(())
    }

    fn finish(self, doubtful_are_parameters: bool) -> Tokens {
        let Self { names, mut tokens, remarks, mode, .. } = self;
        let (symbols, places) = names.finish(doubtful_are_parameters);
        for token in &mut tokens {
            if let Token::Name(Meaning::Symbol(number)) = &mut token.item {
                *number = places[*number];
            }
        }
        Tokens { tokens, symbols, remarks, mode }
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
        let mut factors = factors.into_iter().peekable();
        while let Some(factor) = factors.next() {
            let meaning = match self.derivation(&factor.name, &mut factors) {
                Some(derivation) => Meaning::Derivation(derivation),
                None => self.names.meet(&factor.name, word)?,
            };
            self.emit(Token::Name(meaning));
            if !factor.exponent.is_empty() {
                Remark::ShortExponents.add_to(&mut self.remarks);
                self.emit_power(false, &factor.exponent);
            }
        }
        Ok(())
    }

    /// The derivation that a name is in an operator: `D`, `D_t`, `\partial_t`, `theta` or `θ_t`, or with the
    /// next name of its word `Dt` or `Tt`.
    fn derivation(&mut self, name: &str, following: &mut Peekable<impl Iterator<Item = Factor>>) -> Option<Derivation> {
        if self.mode != Mode::Operator || self.names.is_declared(name) {
            return None;
        }
        let (stem, index) = name.split_once('_').map_or((name, None), |(stem, index)| (stem, Some(index.to_owned())));
        let is_unknown = |next: &Factor| self.names.is_unknown(&next.name);
        let joins =
            index.is_none() && matches!(stem, "D" | "T") && following.peek().is_some_and(|next| !is_unknown(next));
        let derivation = match &key(stem)[..] {
            "D" | "partial" => Derivation::Plain,
            "theta" | "vartheta" | "Theta" => Derivation::Euler,
            "T" if joins => Derivation::Euler,
            _ => return None,
        };
        self.arguments.extend(if joins { following.next().map(|next| next.name) } else { index });
        Some(derivation)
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
