//! From lexemes to tokens: words become products of symbols, and a leading label is dropped.

use std::iter::Peekable;
use std::ops::Range;

use super::calculus::{self, Rewritten};
use super::labels::without_labels;
use super::names::{Custom, Factor, Meaning, Names, Symbols};
use super::scan::{Lexeme, Numeral, Placed, Sign, Word};
use super::spelling::{canonical_name, is_customary, is_greek_word, is_letter_command, key, stem};
use super::{Derivation, Fault, Function, Mode, Parser, Remark, SyntaxError, survey};
use crate::Result;
use crate::arrange::Arrange;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Number(Numeral),
    Name(Meaning),
    Sign(Sign),
    /// A function with the bracket that opens its argument, by its closer.
    Call(Function, char),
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

/// Whether some letters end in the name of a function.
pub(super) fn may_be_function(letters: &str) -> bool {
    FUNCTIONS.iter().any(|function| letters.to_lowercase().ends_with(function))
}

pub(super) fn tokenize(parser: &Parser, text: &str, lexemes: &[Placed<Lexeme>], mode: Mode) -> Result<Tokens> {
    let mut names = Names::new(parser)?;
    if mode == Mode::Form {
        names.add_forms();
    }
    let mut reader = Reader::new(text, names, lexemes, mode);
    reader.knows_functions = parser.knows_functions;
    let rest = if mode == Mode::List { lexemes } else { without_labels(&reader.names, lexemes) };
    reader.digits_are_exponents = !rest.iter().any(|lexeme| reader.rules_out_short_exponents(&lexeme.item));
    if mode == Mode::Integrand {
        let variables = survey::differentials(&reader.names, rest);
        reader.names.add_measure(&variables);
    } else if parser.knows_double_covers && survey::is_double_cover(&reader.names, rest) {
        reader.names.custom = Custom::DoubleCover;
    }
    if mode != Mode::List {
        reader.add_long_names(rest, |_| false);
    }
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
    needs_derivation: bool,
) -> Result<(Tokens, usize)> {
    let refuse = |fault| SyntaxError::new("", 0..0, fault);
    let mut reader = Reader::new(text, Names::new(parser)?, lexemes, Mode::Operator);
    let Rewritten { lexemes, unknown, arguments, .. } = calculus::rewrite(without_labels(&reader.names, lexemes))
        .map_err(|(fault, span)| SyntaxError::new(text, span, fault))?;
    reader.arguments = given.map(canonical_name).transpose()?.into_iter().chain(arguments).collect();
    if let Some(name) = &unknown {
        reader.names.add_unknown(name);
    }
    reader.add_long_names(&lexemes, |name| matches!(stem(&key(name)), "D" | "T" | "theta" | "vartheta" | "Theta"));
    reader.read(&lexemes)?;
    let derives =
        |token: &Placed<Token>| matches!(token.item, Token::Name(Meaning::Derivation(_)) | Token::Sign(Sign::Prime));
    if needs_derivation && !reader.tokens.is_empty() && !reader.tokens.iter().any(derives) {
        return Err(refuse(Fault::NoDerivation).into());
    }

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
    knows_functions: bool,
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
        lone_letters.arrange();
        lone_letters.dedup();
        Self {
            text,
            mode,
            names,
            arguments: Vec::new(),
            knows_functions: false,
            digits_are_exponents: false,
            lone_letters,
            tokens: Vec::with_capacity(lexemes.len()),
            remarks: Vec::new(),
            span: 0..0,
            starts_line: false,
        }
    }

    fn add_long_names(&mut self, lexemes: &[Placed<Lexeme>], is_reserved: fn(&str) -> bool) {
        for word in survey::long_names(&self.names, lexemes, is_reserved) {
            self.digits_are_exponents &= !word.contains(|c: char| c.is_ascii_digit());
            self.names.add_long_name(word);
        }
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
            Lexeme::Word(word) => match self.known_function(word) {
                Some(function) => return self.call(function, word, lexemes),
                None => self.word(word, lexemes)?,
            },
        }
        Ok(1)
    }

    fn known_function(&self, word: &Word) -> Option<Function> {
        match &word.letters.to_lowercase()[..] {
            _ if !self.knows_functions || self.names.is_declared(&word.text()) => None,
            "sqrt" => Some(Function::Sqrt),
            "exp" => Some(Function::Exp),
            "log" | "ln" => Some(Function::Log),
            _ => None,
        }
    }

    /// Opens the argument of a function, and returns how many lexemes that took.
    fn call(
        &mut self,
        function: Function,
        word: &Word,
        lexemes: &[Placed<Lexeme>],
    ) -> std::result::Result<usize, Fault> {
        // In `sqrt(2)` the number was taken for an index. In LaTeX's `\sqrt[3]{2}` it is none of these.
        let is_order = word.is_command && self.quote(&lexemes[..1]).ends_with(']');
        if word.is_applied_to_number && !is_order && word.index.bytes().all(|byte| byte.is_ascii_digit()) {
            self.emit(Token::Call(function, ')'));
            self.emit(Token::Number(Numeral::plain(&word.index)));
            self.emit(Token::Sign(Sign::Close(')')));
            return Ok(1);
        }
        match lexemes.get(1).map(|next| &next.item) {
            Some(&Lexeme::Sign(Sign::Open(closer))) if word.index.is_empty() && !(word.is_command && closer == ']') => {
                self.emit(Token::Call(function, closer));
                Ok(2)
            }
            _ => Err(Fault::Call(function.name().into())),
        }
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
        if word.is_command && !is_letter_command(&word.letters) && !self.names.is_declared(&word.text()) {
            return Err(Fault::Command(word.letters.clone()));
        }
        let factors = self.factors(word)?;
        if self.is_foreign(&factors, joined(lexemes, 1)) {
            return Err(Fault::Word(word.text()));
        }
        if let [_, brace, parenthesis, argument, ..] = lexemes
            && joined(lexemes, 1).is_some()
            && [&brace.item, &parenthesis.item] == [&Lexeme::Sign(Sign::Open('}')), &Lexeme::Sign(Sign::Open(')'))]
            && self.quote(&lexemes[2..3]).starts_with(r"\left")
            && !matches!(argument.item, Lexeme::Sign(Sign::Close(_)))
        {
            // So SymPy applies a function, and never writes a product.
            return Err(Fault::Function(word.text()));
        }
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

    /// The names in a word. Sage marks the derivation `Dx` as one name, but it is two here.
    fn factors(&self, word: &Word) -> std::result::Result<Vec<Factor>, Fault> {
        if self.mode == Mode::Operator && word.is_whole && !self.names.is_declared(&word.text()) {
            let factors = self.names.split(&Word { is_whole: false, ..word.clone() }, false).unwrap_or_default();
            if matches!(&factors[..], [first, _] if matches!(&first.name[..], "D" | "T")) {
                return Ok(factors);
            }
        }
        self.names.split(word, self.digits_are_exponents)
    }

    /// Whether undeclared letters spell a word rather than a product: one comes twice, as in `mass`, or there are
    /// four before a bracket, as in `airy(x)`.
    fn is_foreign(&self, factors: &[Factor], next: Option<&Lexeme>) -> bool {
        const LETTERS_OF_A_FUNCTION: usize = 4;
        let is_bare = |name: &&str| name.len() == 1 && !self.names.is_declared(name);
        let letters: Vec<&str> = factors.iter().map(|factor| &factor.name[..]).filter(is_bare).collect();
        let is_repeated = |(place, letter): (usize, &&str)| {
            !is_customary(letter) && *letter != "D" && letters[..place].contains(letter)
        };
        let is_applied = matches!(next, Some(Lexeme::Sign(Sign::Open(_))));
        let are_coordinates = letters.iter().filter(|letter| !is_customary(letter)).count() <= 1;
        !are_coordinates
            && (is_applied && letters.len() >= LETTERS_OF_A_FUNCTION || letters.iter().enumerate().any(is_repeated))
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
