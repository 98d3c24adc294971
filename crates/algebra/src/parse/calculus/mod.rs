//! The notations for derivatives, rewritten as `D_t` and primes.
//!
//! | written | becomes |
//! | --- | --- |
//! | `d/dt`, `\frac{d^2 y}{dt^2}` | `D_t`, `(D_t^2 y)` |
//! | `y''(t)`, `y^{(2)}`, `\ddot{y}`, `Derivative[2][y][t]`, `(D@@2)(y)(t)` | `y''` |
//! | `diff(E, t, t)`, `diff(E, t$2)`, `Derivative(E, (t, 2))`, `D[E, {t, 2}]` | `(E)''` |

mod cursor;

use std::ops::Range;

use cursor::{Cursor, Leibniz};

use super::Fault;
use super::scan::{Lexeme, Numeral, Placed, Sign, Word};
use super::spelling::{is_greek_word, key};

/// A text without these notations.
#[derive(Default)]
pub(super) struct Rewritten {
    pub(super) lexemes: Vec<Placed<Lexeme>>,
    /// The function whose derivatives are taken.
    pub(super) unknown: Option<String>,
    /// The names that it is differentiated by, or applied to.
    pub(super) arguments: Vec<String>,
    /// Whether the unknown is somewhere applied to its variable.
    is_applied: bool,
    /// The places where a bracket follows the unknown and holds more than a name, each with whether space parts them.
    brackets: Vec<(Range<usize>, bool)>,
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
        let (word, primes) = cursor.function()?;
        if is_differentiator(word) && cursor.opener().is_some() {
            let inner = cursor.word().filter(|inner| !is_differentiator(inner))?;
            return cursor.argument().map(|_| inner.text());
        }
        let name = last_name(word)?;
        let is_raised = cursor.attempt(Cursor::raised_order).is_some();
        // A power in parentheses is rare, and is not followed by an argument.
        let is_order = is_raised && (name == "y" || cursor.argument().is_some_and(|argument| argument != word));
        (primes > 0 || is_order && name != "D").then_some(name)
    })
}

/// The name that a word ends in: in `ty'`, the function is the last letter.
fn last_name(word: &Word) -> Option<String> {
    let text = word.text();
    let is_one_name = word.is_whole || !word.index.is_empty() || text.contains('_');
    let mut endings = text.char_indices().map(|(at, _)| &text[at..]);
    let last = if is_one_name {
        &text
    } else {
        endings.clone().find(|ending| is_greek_word(ending)).or(endings.next_back())?
    };
    Some(last.to_owned())
}

/// In a text with `d/dx`, the last function that is applied to x: coefficients such as `p(x)` stand before it. Or
/// else a y that follows `d/dx`.
fn find_operand(lexemes: &[Placed<Lexeme>]) -> Option<String> {
    let cursors = || (0..lexemes.len()).map(|start| Cursor(&lexemes[start..]));
    let variable = cursors().find_map(|mut cursor| cursor.leibniz())?.variable;
    let applied = |mut cursor: Cursor| {
        let name = last_name(cursor.word()?).filter(|name| key(name) != key(&variable))?;
        (key(&cursor.argument()?.text()) == key(&variable)).then_some(name)
    };
    let follows = |mut cursor: Cursor| {
        cursor.leibniz()?;
        Some(cursor.word()?.text()).filter(|name| name == "y" && variable != "y")
    };
    cursors().rev().find_map(applied).or_else(|| cursors().find_map(follows))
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

/// # Errors
/// The place where the unknown has another argument than its variable.
pub(super) fn rewrite(lexemes: &[Placed<Lexeme>]) -> Result<Rewritten, (Fault, Range<usize>)> {
    let unknown =
        find_unknown(lexemes).or_else(|| find_operand(lexemes)).or_else(|| ends_in_y(lexemes).then(|| "y".into()));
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
    // `y' (t - 1)` is a product only in a text that never writes `y(t)`.
    match text.brackets.iter().find(|(_, is_apart)| text.is_applied || !is_apart) {
        Some((span, _)) => Err((Fault::Argument, span.clone())),
        None => Ok(text),
    }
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
        let start = cursor.0;
        let (word, primes) = cursor.function()?;
        let unknown = key(self.unknown.as_ref()?);
        let ends_in_unknown = |word: &Word| {
            let is_longer = last_name(word)
                .is_some_and(|last| key(&last).len() > unknown.len() && !last.contains('_') && word.index.is_empty());
            key(&word.text()).ends_with(&unknown) && !is_longer && !is_differentiator(word)
        };
        if word.is_applied_to_number && ends_in_unknown(&Word { index: String::new(), ..word.clone() }) {
            self.brackets.push((start[0].span.clone(), false));
        }
        ends_in_unknown(word).then_some(())?;
        let order = primes + cursor.attempt(Cursor::raised_order).unwrap_or(0);
        if let Some(argument) = cursor.argument() {
            self.arguments.push(argument.text());
            self.is_applied = true;
        } else if cursor.clone().opener().is_some() {
            let (last, bracket) = (&start[start.len() - cursor.0.len() - 1].span, &cursor.0[0].span);
            self.brackets.push((start[0].span.start..bracket.end, last.end < bracket.start));
        }
        Some((word.clone(), order))
    }

    fn emit(&mut self, items: Vec<Lexeme>, span: Range<usize>, starts_line: bool) {
        let placed = |(index, item)| Placed { item, span: span.clone(), starts_line: starts_line && index == 0 };
        self.lexemes.extend(items.into_iter().enumerate().map(placed));
    }
}
