//! What stands around the expression: a leading label such as `f =`, or SymPy's `Eq(…, …)`.

use hashbrown::HashSet;

use super::names::Names;
use super::scan::{Lexeme, Placed, Sign, Word};
use super::spelling::{is_coordinate, key};

/// Turns `Eq(A, B)` or `Equal[A, B]`, if that is the whole text, into `A = B`.
pub(super) fn unwrap_equation(lexemes: &mut Vec<Placed<Lexeme>>) {
    let [Placed { item: Lexeme::Word(head), .. }, Placed { item: Lexeme::Sign(Sign::Open(_)), .. }, ..] = &lexemes[..]
    else {
        return;
    };
    if !matches!(&head.text()[..], "Eq" | "Equal" | "Equality") {
        return;
    }
    let (mut depth, mut commas, mut end) = (0, Vec::new(), None);
    for (place, lexeme) in lexemes.iter().enumerate().skip(1) {
        match lexeme.item {
            Lexeme::Sign(Sign::Open(_)) => depth += 1,
            Lexeme::Sign(Sign::Close(_)) => depth -= 1,
            Lexeme::Sign(Sign::Comma) if depth == 1 => commas.push(place),
            _ => {}
        }
        if depth == 0 {
            end = Some(place);
            break;
        }
    }
    if let ([comma], Some(end)) = (&commas[..], end)
        && lexemes[end + 1..].iter().all(|lexeme| lexeme.item == Lexeme::Sign(Sign::Semicolon))
    {
        lexemes[*comma].item = Lexeme::Sign(Sign::Equals);
        lexemes.truncate(end);
        lexemes.drain(..2);
    }
}

/// The lexemes after any label.
pub(super) fn without_labels<'l>(names: &Names, lexemes: &'l [Placed<Lexeme>]) -> &'l [Placed<Lexeme>] {
    let rest = &lexemes[label_length(names, lexemes)..];
    // Maple's `f := (x, y) -> …` has a second label.
    let (label, body) = rest.split_at(label_length(names, rest));
    if label.last().is_some_and(|last| last.item == Lexeme::Sign(Sign::MapsTo)) { body } else { rest }
}

/// The number of lexemes in a leading `f =`, `poly f =`, `H(x, y) :=` or `(x, y) ->`.
fn label_length(names: &Names, lexemes: &[Placed<Lexeme>]) -> usize {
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
            *relation != Lexeme::Sign(Sign::Equals) || !is_side_of_equation(names, word, &lexemes[end..])
        }
        arguments => *relation == Lexeme::Sign(Sign::MapsTo) && are_arguments(arguments),
    };
    if is_label { end + 1 } else { 0 }
}

/// In `y = x^3`, `xy = 1` or `q = p*q^2`, the left side is part of an equation: each of its names
/// is declared, is a coordinate, or occurs on the right.
fn is_side_of_equation(names: &Names, left: &Word, right: &[Placed<Lexeme>]) -> bool {
    let names_in = |word: &Word| {
        let as_indexed = names.split(word, false).into_iter().flatten();
        as_indexed.chain(names.split(word, true).into_iter().flatten()).map(|factor| key(&factor.name))
    };
    let mut on_right = HashSet::new();
    for lexeme in right {
        if let Lexeme::Word(word) = &lexeme.item {
            on_right.extend(names_in(word));
        }
    }
    let is_symbol =
        |name: &str| names.is_known(name) || names.is_open && (is_coordinate(name) || on_right.contains(name));
    [false, true].into_iter().any(|digits_are_exponents| {
        let factors = names.split(left, digits_are_exponents);
        factors.is_ok_and(|factors| factors.iter().all(|factor| is_symbol(&key(&factor.name))))
    })
}
