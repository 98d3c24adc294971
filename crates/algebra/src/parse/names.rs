//! From words to symbols: which names there are, and how a word is a product of them.

use std::ops::Range;

use hashbrown::HashMap;

use super::scan::{Lexeme, Placed, Sign};
use super::{Fault, Mode, Parser, SyntaxError};
use crate::Result;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    /// Digits with at most one point, and a power of ten in digits with its sign.
    Number(String, Option<String>),
    Symbol(usize),
    Differential(usize),
    Eta,
    Sign(Sign),
}

pub(super) struct Symbols {
    pub(super) variables: Vec<String>,
    pub(super) parameters: Vec<String>,
    pub(super) short_exponents: bool,
}

const FUNCTIONS: [&str; 24] = [
    "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "arcsin", "arccos", "arctan", "asin", "acos",
    "atan", "exp", "log", "ln", "sqrt", "abs", "gamma", "erf", "floor", "pow",
];
const USUAL: [&str; 6] = ["x", "y", "z", "w", "u", "v"];

/// The spelling under which a declared name is printed: `x(1)` and `x[1]` are `x1`, `x_{1}` is `x_1`.
///
/// # Errors
/// [`Fault::Name`] unless that is a letter followed by letters, digits and underscores.
pub fn canonical_name(name: &str) -> Result<String> {
    let plain: String = name.trim().trim_start_matches('\\').chars().filter(|c| !"()[]{}".contains(*c)).collect();
    let is_valid = plain.starts_with(char::is_alphabetic)
        && plain.chars().all(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
    if is_valid { Ok(plain) } else { Err(SyntaxError::new("", 0..0, Fault::Name(name.to_owned())).into()) }
}

/// `x_1` and `x1` are one name.
fn key(name: &str) -> String {
    match name.rsplit_once('_') {
        Some((stem, index)) if index.starts_with(|c: char| c.is_ascii_digit()) => format!("{stem}{index}"),
        _ => name.to_owned(),
    }
}

fn leading_digits(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_digit).count()]
}

pub(super) fn resolve(
    parser: &Parser,
    text: &str,
    lexemes: &[Placed<Lexeme>],
    mode: Mode,
) -> Result<(Symbols, Vec<Placed<Token>>)> {
    let mut resolver = Resolver::new(parser, lexemes, mode)?;
    let mut rest = if mode == Mode::List { lexemes } else { &lexemes[resolver.label_length(lexemes)..] };
    while let Some(first) = rest.first() {
        let used = resolver.lexeme(rest).map_err(|fault| SyntaxError::new(text, first.span.clone(), fault))?;
        rest = &rest[used..];
    }
    Ok(resolver.finish())
}

struct Resolver {
    /// Declared names, the default parameter, then the names that were found.
    names: Vec<String>,
    known: HashMap<String, Token>,
    longest: usize,
    declared_variables: usize,
    declared: usize,
    has_default: bool,
    finds_names: bool,
    allows_short: bool,
    short_exponents: bool,
    tokens: Vec<Placed<Token>>,
    /// The place of the lexeme at hand.
    place: (Range<usize>, bool),
}

impl Resolver {
    fn new(parser: &Parser, lexemes: &[Placed<Lexeme>], mode: Mode) -> Result<Self> {
        let variables = parser.variables.as_deref().unwrap_or_default();
        let mut names =
            variables.iter().chain(&parser.parameters).map(|name| canonical_name(name)).collect::<Result<Vec<_>>>()?;
        let mut known = HashMap::new();
        for (index, name) in names.iter().enumerate() {
            if known.insert(key(name), Token::Symbol(index)).is_some() {
                return Err(SyntaxError::new("", 0..0, Fault::RepeatedName(name.clone())).into());
            }
        }
        let declared = names.len();
        if let Some(name) = parser.default_parameter.as_ref().filter(|name| !known.contains_key(&key(name))) {
            known.insert(key(name), Token::Symbol(declared));
            names.push(name.clone());
        }
        if mode == Mode::Form {
            let differentials = (0..variables.len()).map(|i| (format!("d{}", key(&names[i])), Token::Differential(i)));
            for (name, token) in differentials.chain(["eta", "η"].map(|name| (name.to_owned(), Token::Eta))) {
                known.entry(name).or_insert(token);
            }
        }
        let rules_out_short = |lexeme: &Placed<Lexeme>| match &lexeme.item {
            Lexeme::Sign(Sign::Power) | Lexeme::Superscript(..) => true,
            Lexeme::Word(word) if parser.variables.is_none() && !known.contains_key(&key(word)) => {
                word.contains('_')
                    || word.split(char::is_alphabetic).any(|index| index == "1" || index.starts_with('0'))
            }
            _ => false,
        };
        Ok(Self {
            longest: known.keys().map(String::len).max().unwrap_or(0) + 1,
            declared_variables: variables.len(),
            declared,
            has_default: names.len() > declared,
            finds_names: parser.variables.is_none(),
            allows_short: !lexemes.iter().any(rules_out_short),
            short_exponents: false,
            tokens: Vec::with_capacity(lexemes.len()),
            place: (0..0, false),
            names,
            known,
        })
    }

    /// The number of lexemes in a leading `f =`, `poly f =` or `H(x, y) :=`.
    fn label_length(&self, lexemes: &[Placed<Lexeme>]) -> usize {
        let is_relation = |lexeme: &Placed<Lexeme>| matches!(lexeme.item, Lexeme::Sign(Sign::Equals | Sign::Defines));
        let Some(end) = lexemes.iter().position(is_relation) else { return 0 };
        let items: Vec<&Lexeme> = lexemes[..end].iter().map(|lexeme| &lexeme.item).collect();
        let is_argument =
            |item: &&Lexeme| matches!(item, Lexeme::Word(_) | Lexeme::Sign(Sign::Comma | Sign::Semicolon));
        let name = match items[..] {
            [Lexeme::Word(keyword), Lexeme::Word(_)] if keyword == "poly" => return end + 1,
            [Lexeme::Word(name) | Lexeme::Command(name)] => name,
            [Lexeme::Word(name), Lexeme::Sign(Sign::Open(_)), ref inner @ .., Lexeme::Sign(Sign::Close(_))]
                if inner.iter().all(is_argument) =>
            {
                name
            }
            _ => return 0,
        };
        // In `y = x^3`, `xy = 1` or `q = p*q^2`, the left side is part of an equation.
        let occurs = |c: char| {
            let in_word = |lexeme: &Placed<Lexeme>| matches!(&lexeme.item, Lexeme::Word(word) if word.contains(c));
            self.finds_names && (USUAL.concat().contains(c) || lexemes[end..].iter().any(in_word))
                || self.known.contains_key(&c.to_string())
        };
        let is_symbol = self.known.contains_key(&key(name)) || name.chars().filter(|c| c.is_alphabetic()).all(occurs);
        if is_symbol && lexemes[end].item == Lexeme::Sign(Sign::Equals) { 0 } else { end + 1 }
    }

    fn emit(&mut self, item: Token) {
        self.tokens.push(Placed { item, span: self.place.0.clone(), starts_line: std::mem::take(&mut self.place.1) });
    }

    fn emit_power(&mut self, is_negative: bool, digits: &str) {
        self.emit(Token::Sign(Sign::Power));
        if is_negative {
            self.emit(Token::Sign(Sign::Minus));
        }
        self.emit(Token::Number(digits.to_owned(), None));
    }

    /// Turns the first lexeme into tokens, and returns how many lexemes that took.
    fn lexeme(&mut self, lexemes: &[Placed<Lexeme>]) -> std::result::Result<usize, Fault> {
        self.place = (lexemes[0].span.clone(), lexemes[0].starts_line);
        // The lexemes that follow with no space between.
        let joined = |index: usize| {
            let touches = lexemes.get(index)?.span.start == lexemes[index - 1].span.end;
            touches.then(|| &lexemes[index].item)
        };
        match &lexemes[0].item {
            Lexeme::Sign(sign) => self.emit(Token::Sign(*sign)),
            Lexeme::Superscript(_, digits) if digits.is_empty() => return Err(Fault::Exponent),
            Lexeme::Superscript(is_negative, digits) => self.emit_power(*is_negative, digits),
            Lexeme::Number(digits) => return Ok(self.number(digits, [1, 2, 3].map(joined))),
            Lexeme::Command(name) => match self.known.get(&key(name)) {
                Some(token) => self.emit(token.clone()),
                None if FUNCTIONS.contains(&name.as_str()) && name != "gamma" => {
                    return Err(Fault::Function(name.clone()));
                }
                None => self.discover(name)?,
            },
            Lexeme::Word(word) => {
                if let [
                    Some(Lexeme::Sign(Sign::Open(')' | ']'))),
                    Some(Lexeme::Number(index)),
                    Some(Lexeme::Sign(Sign::Close(_))),
                ] = [1, 2, 3].map(joined)
                    && !index.contains(['.', '/'])
                    && (self.known.contains_key(&format!("{word}{index}"))
                        || self.finds_names && word.chars().count() == 1 && !self.known.contains_key(word))
                {
                    self.discover(&format!("{word}{index}"))?;
                    return Ok(4);
                }
                let is_applied = matches!(lexemes.get(1).map(|next| &next.item), Some(Lexeme::Sign(Sign::Open(_))));
                if !self.known.contains_key(word) && word.len() > 1 {
                    let lower = word.to_lowercase();
                    if let Some(name) =
                        FUNCTIONS.iter().find(|name| lower == **name || is_applied && lower.ends_with(*name))
                    {
                        return Err(Fault::Function((*name).to_owned()));
                    }
                }
                self.split(word)?;
            }
        }
        Ok(1)
    }

    /// A number, with its power of ten if `e` is no name.
    fn number(&mut self, digits: &str, next: [Option<&Lexeme>; 3]) -> usize {
        if let Some((above, below)) = digits.split_once('/') {
            let [above, below] = [above, below].map(|digits| Token::Number(digits.to_owned(), None));
            let (open, close) = (Token::Sign(Sign::Open(')')), Token::Sign(Sign::Close(')')));
            [open, above, Token::Sign(Sign::Divide), below, close].into_iter().for_each(|token| self.emit(token));
            return 1;
        }
        let follows_power = self.tokens.last().is_some_and(|token| token.item == Token::Sign(Sign::Power));
        let (power, used) = match next {
            [Some(Lexeme::Word(word)), ..]
                if follows_power
                    || !word.starts_with(['e', 'E'])
                    || [word, &word[..1]].iter().any(|name| self.known.contains_key(*name)) =>
            {
                (None, 1)
            }
            [Some(Lexeme::Word(word)), ..] if word.len() > 1 && leading_digits(&word[1..]).len() == word.len() - 1 => {
                (Some(word[1..].to_owned()), 2)
            }
            [
                Some(Lexeme::Word(word)),
                Some(Lexeme::Sign(sign @ (Sign::Plus | Sign::Minus))),
                Some(Lexeme::Number(power)),
            ] if word.len() == 1 && leading_digits(power) == power => {
                (Some(format!("{}{power}", if *sign == Sign::Minus { "-" } else { "" })), 4)
            }
            _ => (None, 1),
        };
        self.emit(Token::Number(digits.to_owned(), power));
        used
    }

    /// Reads a word as a product of names.
    fn split(&mut self, word: &str) -> std::result::Result<(), Fault> {
        let mut rest = word;
        while let Some(letter) = rest.chars().next() {
            if !letter.is_alphabetic() {
                return Err(Fault::UnknownSymbol(word.to_owned()));
            }
            // A name ends where no index goes on, unless digits are exponents.
            let ends = (1..=rest.len().min(self.longest)).rev().filter(|&end| {
                rest.get(end..).is_some_and(|after| {
                    !after.starts_with('_') && (self.allows_short || leading_digits(after).is_empty())
                })
            });
            let length = match ends.into_iter().find_map(|end| Some((end, self.known.get(&key(&rest[..end]))?))) {
                Some((end, token)) => {
                    self.emit(token.clone());
                    end
                }
                None if self.finds_names => {
                    let end = letter.len_utf8() + self.index_length(&rest[letter.len_utf8()..]);
                    self.discover(&rest[..end])?;
                    end
                }
                None => return Err(Fault::UnknownSymbol(word.to_owned())),
            };
            let exponent = leading_digits(&rest[length..]);
            if !exponent.is_empty() {
                self.short_exponents = true;
                self.emit_power(false, exponent);
            }
            rest = &rest[length + exponent.len()..];
        }
        Ok(())
    }

    /// The bytes of the index at the start of `text`: `1`, `_1` or `_a`.
    fn index_length(&self, text: &str) -> usize {
        match text.strip_prefix('_') {
            Some(index) if leading_digits(index).is_empty() => index.chars().next().map_or(0, |c| 1 + c.len_utf8()),
            Some(index) => 1 + leading_digits(index).len(),
            None if self.allows_short => 0,
            None => leading_digits(text).len(),
        }
    }

    /// Emits a name, which becomes a variable if it is new.
    fn discover(&mut self, name: &str) -> std::result::Result<(), Fault> {
        if !self.finds_names && !self.known.contains_key(&key(name)) {
            return Err(Fault::UnknownSymbol(name.to_owned()));
        }
        let token = self.known.entry(key(name)).or_insert_with(|| {
            self.names.push(name.to_owned());
            Token::Symbol(self.names.len() - 1)
        });
        let token = token.clone();
        self.emit(token);
        Ok(())
    }

    /// Numbers the variables first and the parameters after them.
    fn finish(mut self) -> (Symbols, Vec<Placed<Token>>) {
        let first_found = self.declared + usize::from(self.has_default);
        let mut variables: Vec<usize> = (first_found..self.names.len()).collect();
        variables.sort_by_cached_key(|&i| natural_rank(&self.names[i]));
        variables.extend(0..self.declared_variables);
        let uses_default =
            self.has_default && self.tokens.iter().any(|token| token.item == Token::Symbol(self.declared));
        let parameters: Vec<usize> = (self.declared_variables..self.declared + usize::from(uses_default)).collect();
        let mut position = vec![0; self.names.len()];
        variables.iter().chain(&parameters).enumerate().for_each(|(new, &old)| position[old] = new);
        for token in &mut self.tokens {
            if let Token::Symbol(index) = &mut token.item {
                *index = position[*index];
            }
        }
        let [variables, parameters] =
            [variables, parameters].map(|list| list.iter().map(|&i| self.names[i].clone()).collect());
        (Symbols { variables, parameters, short_exponents: self.short_exponents }, self.tokens)
    }
}

/// x, y, z, w, u, v in either case, then the alphabet; within a letter, by the value of the index.
fn natural_rank(name: &str) -> impl Ord + use<> {
    let key = key(name);
    let stem = key.trim_end_matches(|c: char| c.is_ascii_digit());
    let usual = USUAL.iter().position(|usual| usual.eq_ignore_ascii_case(stem)).unwrap_or(USUAL.len());
    (usual, stem.to_lowercase(), stem.to_owned(), key.len(), key.clone())
}
