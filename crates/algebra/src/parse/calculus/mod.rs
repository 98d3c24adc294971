//! The notations for derivatives, rewritten as `D_t` and primes.
//!
//! | written | becomes |
//! | --- | --- |
//! | `d/dt`, `\frac{d^2 y}{dt^2}` | `D_t`, `(D_t^2 y)` |
//! | `y''(t)`, `y^{(2)}`, `Derivative[2][y][t]` | `y''` |
//! | `diff(E, t, t)`, `diff(E, t$2)`, `Derivative(E, (t, 2))`, `D[E, {t, 2}]` | `(E)''` |

use std::ops::Range;

use super::scan::{Lexeme, Numeral, Placed, Sign, Word};
use super::spelling::{is_greek_word, key};

/// Derivatives of a higher order than this are written with a power of D.
const HIGHEST_ORDER: usize = 1000;

/// A text without these notations.
#[derive(Default)]
pub(super) struct Rewritten {
    pub(super) lexemes: Vec<Placed<Lexeme>>,
    /// The function whose derivatives are taken.
    pub(super) unknown: Option<String>,
    /// The names that it is differentiated by, or applied to.
    pub(super) arguments: Vec<String>,
}

/// Some lexemes, from which a pattern is matched.
#[derive(Clone, Copy)]
struct Cursor<'a>(&'a [Placed<Lexeme>]);

impl<'a> Cursor<'a> {
    fn take<T>(&mut self, read: impl FnOnce(&'a Lexeme) -> Option<T>) -> Option<T> {
        let (first, rest) = self.0.split_first()?;
        let found = read(&first.item)?;
        self.0 = rest;
        Some(found)
    }

    /// What `read` matches. If it fails, nothing is passed.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut copy = *self;
        read(&mut copy).inspect(|_| *self = copy)
    }

    fn sign(&mut self, sign: Sign) -> Option<()> {
        self.take(|lexeme| (*lexeme == Lexeme::Sign(sign)).then_some(()))
    }

    fn word(&mut self) -> Option<&'a Word> {
        self.take(|lexeme| if let Lexeme::Word(word) = lexeme { Some(word) } else { None })
    }

    fn order(&mut self) -> Option<usize> {
        self.take(|lexeme| if let Lexeme::Number(numeral) = lexeme { order_of(numeral.as_natural()?) } else { None })
    }

    /// What `read` matches, in brackets of any kind.
    fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.attempt(|this| {
            let closer =
                this.take(|lexeme| if let Lexeme::Sign(Sign::Open(closer)) = lexeme { Some(*closer) } else { None })?;
            let found = read(this)?;
            this.sign(Sign::Close(closer)).map(|()| found)
        })
    }

    /// `^2`, `^{2}` or `²`; 1 if there is none.
    fn exponent(&mut self) -> usize {
        let raised = self.take(|lexeme| match lexeme {
            Lexeme::Superscript { is_negative: false, digits } => order_of(digits),
            _ => None,
        });
        let after_sign = |this: &mut Self| {
            this.sign(Sign::Power)?;
            this.order().or_else(|| this.bracketed(Self::order))
        };
        raised.or_else(|| self.attempt(after_sign)).unwrap_or(1)
    }

    /// `d`, `d^2`, `dy`, `d^2 y` or `dt^2`, or the same with `\partial`: the order and the name.
    fn differential(&mut self) -> Option<(usize, Option<String>)> {
        let text = self.word()?.text();
        match text.strip_prefix("partial").or_else(|| text.strip_prefix('d').filter(|_| !is_greek_word(&text)))? {
            "" => {
                let order = self.exponent();
                let name = self.word().map(Word::text);
                Some((if name.is_some() { order * self.exponent() } else { order }, name))
            }
            name => Some((self.exponent(), Some(name.to_owned()))),
        }
    }

    /// Leibniz's notation.
    fn leibniz(&mut self) -> Option<Leibniz> {
        let (above, below) = if self.sign(Sign::Frac).is_some() {
            (self.bracketed(Self::differential)?, self.bracketed(Self::differential)?)
        } else {
            let above = self.differential()?;
            self.sign(Sign::Divide)?;
            (above, self.bracketed(Self::differential).or_else(|| self.differential())?)
        };
        let ((order, function), (order_below, variable)) = (above, below);
        (order == order_below).then_some(Leibniz { order, function, variable: variable? })
    }

    /// `y'`, `y^{(4)}`, `y^(4)` or `Derivative[4][y]`: the function and the order.
    fn lagrange(&mut self) -> Option<(&'a Word, usize)> {
        let word = self.word()?;
        if word.letters == "Derivative" && !word.index.is_empty() {
            return Some((self.bracketed(Self::word)?, order_of(&word.index)?));
        }
        let primes = std::iter::from_fn(|| self.sign(Sign::Prime)).count();
        Some((word, primes))
    }

    /// The `^{(4)}` or `^(4)` of a derivative.
    fn raised_order(&mut self) -> Option<usize> {
        self.sign(Sign::Power)?;
        let is_parenthesis = self.0.first()?.item == Lexeme::Sign(Sign::Open(')'));
        self.bracketed(|this| if is_parenthesis { this.order() } else { this.bracketed(Self::order) })
    }

    /// What follows the expression in `diff(E, t, t)`, with the closing bracket: the variable and the order.
    fn directions(&mut self) -> Option<(String, usize)> {
        let mut found: Option<(String, usize)> = None;
        while self.sign(Sign::Comma).is_some() {
            let repeated = |this: &mut Self| {
                let name = this.word()?.text();
                let count = this.attempt(|this| this.sign(Sign::Comma).and_then(|()| this.order()));
                Some((name, count.or_else(|| this.order()).unwrap_or(1)))
            };
            let (name, count) = self.bracketed(repeated).or_else(|| repeated(self))?;
            let (variable, order) = found.get_or_insert((name.clone(), 0));
            *order += Some(count).filter(|_| *variable == name)?;
        }
        self.take(|lexeme| matches!(lexeme, Lexeme::Sign(Sign::Close(_))).then_some(()))?;
        found
    }
}

struct Leibniz {
    order: usize,
    function: Option<String>,
    variable: String,
}

fn order_of(digits: &str) -> Option<usize> {
    digits.parse().ok().filter(|&order| order <= HIGHEST_ORDER)
}

fn whole(name: String) -> Lexeme {
    Lexeme::Word(Word { letters: name, is_whole: true, ..Word::default() })
}

/// The function of an equation: the first name with a prime, a raised order or a differential, or the
/// first that `diff` is applied to.
fn find_unknown(lexemes: &[Placed<Lexeme>]) -> Option<String> {
    (0..lexemes.len()).map(|start| Cursor(&lexemes[start..])).find_map(|mut cursor| {
        if let Some(Leibniz { function, .. }) = cursor.attempt(Cursor::leibniz) {
            return function;
        }
        let (word, primes) = cursor.lagrange()?;
        if is_differentiator(word)
            && cursor.take(|next| matches!(next, Lexeme::Sign(Sign::Open(_))).then_some(())).is_some()
        {
            let inner = cursor.word().filter(|inner| !is_differentiator(inner))?;
            return cursor.bracketed(Cursor::word).map(|_| inner.text());
        }
        // In a prime after `ty`, the function is the last letter.
        let text = word.text();
        let is_one_name = word.is_whole || !word.index.is_empty() || is_greek_word(&text) || text.contains('_');
        let name = if is_one_name { text } else { text.chars().last()?.to_string() };
        (primes > 0 || name == "y" && cursor.raised_order().is_some()).then_some(name)
    })
}

/// Whether both sides of an equation are 0 or end in y, as in `θ^2 y = t y`.
fn ends_in_y(lexemes: &[Placed<Lexeme>]) -> bool {
    let is_y = |side: &[Placed<Lexeme>]| match side.last().map(|last| &last.item) {
        Some(Lexeme::Word(word)) => word.text() == "y",
        Some(Lexeme::Number(numeral)) => side.len() == 1 && numeral.as_natural() == Some("0"),
        _ => false,
    };
    let sides: Vec<_> = lexemes.split(|lexeme| lexeme.item == Lexeme::Sign(Sign::Equals)).collect();
    sides.len() == 2 && sides.into_iter().all(is_y)
}

fn is_differentiator(word: &Word) -> bool {
    word.index.is_empty() && matches!(&word.letters[..], "diff" | "Diff" | "Derivative" | "D")
}

pub(super) fn rewrite(lexemes: &[Placed<Lexeme>]) -> Rewritten {
    let unknown = find_unknown(lexemes).or_else(|| ends_in_y(lexemes).then(|| "y".into()));
    let mut text = Rewritten { unknown, ..Rewritten::default() };
    // For each open bracket, the place of the `diff` before it, if there is one.
    let mut open: Vec<Option<usize>> = Vec::new();
    let mut cursor = Cursor(lexemes);
    while let Some(first) = cursor.0.first() {
        let before = cursor.0.len();
        let items = text.next(&mut cursor, &mut open);
        let last = &lexemes[lexemes.len() - cursor.0.len() - 1];
        debug_assert!(cursor.0.len() < before);
        text.emit(items, first.span.start..last.span.end, first.starts_line);
    }
    text
}

impl Rewritten {
    /// What the next lexemes become.
    fn next(&mut self, cursor: &mut Cursor, open: &mut Vec<Option<usize>>) -> Vec<Lexeme> {
        let primes = |order: usize| std::iter::repeat_n(Lexeme::Sign(Sign::Prime), order);
        if let Some(Leibniz { order, function, variable }) = cursor.attempt(Cursor::leibniz) {
            let power = [
                whole(format!("D_{variable}")),
                Lexeme::Sign(Sign::Power),
                Lexeme::Number(Numeral::plain(order.to_string())),
            ];
            let inner = power.into_iter().chain(function.map(whole));
            return [Lexeme::Sign(Sign::Open(')'))]
                .into_iter()
                .chain(inner)
                .chain([Lexeme::Sign(Sign::Close(')'))])
                .collect();
        }
        if let Some((word, order)) = cursor.attempt(|cursor| self.applied_unknown(cursor)) {
            return [Lexeme::Word(word)].into_iter().chain(primes(order)).collect();
        }
        if let Some(&Some(place)) = open.last()
            && let Some((variable, order)) = cursor.attempt(Cursor::directions)
        {
            open.pop();
            self.arguments.push(variable);
            // The bracket takes the place of the word before it.
            let word = self.lexemes.remove(place);
            self.lexemes[place] = Placed { item: Lexeme::Sign(Sign::Open(')')), ..word };
            return [Lexeme::Sign(Sign::Close(')'))].into_iter().chain(primes(order)).collect();
        }
        let Some(lexeme) = cursor.take(Some) else { return Vec::new() };
        match lexeme {
            Lexeme::Sign(Sign::Open(_)) => {
                let follows = matches!(self.lexemes.last(), Some(Placed { item: Lexeme::Word(word), .. }) if is_differentiator(word));
                open.push(follows.then(|| self.lexemes.len() - 1));
            }
            Lexeme::Sign(Sign::Close(_)) => _ = open.pop(),
            _ => {}
        }
        vec![lexeme.clone()]
    }

    /// A word that ends in the unknown, with its order. An argument after it is noted and passed.
    fn applied_unknown(&mut self, cursor: &mut Cursor) -> Option<(Word, usize)> {
        let (word, primes) = cursor.lagrange()?;
        key(&word.text()).ends_with(&key(self.unknown.as_ref()?)).then_some(())?;
        let order = primes + cursor.attempt(Cursor::raised_order).unwrap_or(0);
        self.arguments.extend(cursor.bracketed(Cursor::word).map(Word::text));
        Some((word.clone(), order))
    }

    fn emit(&mut self, items: Vec<Lexeme>, span: Range<usize>, starts_line: bool) {
        let placed = |(index, item)| Placed { item, span: span.clone(), starts_line: starts_line && index == 0 };
        self.lexemes.extend(items.into_iter().enumerate().map(placed));
    }
}
