//! What the whole text tells about its words, before any is read.

use hashbrown::HashSet;

use super::names::Names;
use super::scan::{Lexeme, Placed, Sign, Word};
use super::spelling::{is_customary, key, stem};
use super::tokens::may_be_function;

fn words(lexemes: &[Placed<Lexeme>]) -> impl Iterator<Item = &Word> {
    lexemes.iter().filter_map(|lexeme| if let Lexeme::Word(word) = &lexeme.item { Some(word) } else { None })
}

/// The names that a word would be the product of.
fn factors(names: &Names, word: &Word) -> Vec<String> {
    names.split(word, false).unwrap_or_default().into_iter().map(|factor| factor.name).collect()
}

/// The words such as `m1sq` that are one name each. A text with a `*` writes its products out, and splitting such a
/// word would bring in a variable, here q, that the text has nowhere else.
pub(super) fn long_names(names: &Names, lexemes: &[Placed<Lexeme>], is_reserved: fn(&str) -> bool) -> Vec<String> {
    if !names.is_open || !lexemes.iter().any(|lexeme| lexeme.item == Lexeme::Sign(Sign::Times)) {
        return Vec::new();
    }
    let may_be_letter =
        |name: &String| !names.is_known(name) && !is_reserved(name) && !matches!(stem(&key(name)), "x" | "y" | "z");
    let (mut candidates, mut seen, mut elsewhere) = (Vec::new(), HashSet::new(), HashSet::new());
    for word in words(lexemes).filter(|word| seen.insert(word.text()) && !may_be_function(&word.letters)) {
        let factors = factors(names, word);
        let variables: Vec<String> = factors.iter().filter(|name| is_customary(name)).map(|name| key(name)).collect();
        if variables.len() < factors.len() && factors.iter().all(may_be_letter) {
            candidates.push((word.text(), variables));
        } else {
            elsewhere.extend(variables);
        }
    }
    candidates.retain(|(_, variables)| variables.iter().any(|variable| !elsewhere.contains(variable)));
    candidates.into_iter().map(|(word, _)| word).collect()
}

/// The names whose differentials a text holds, as `dx dy` or `\mathrm{d}x`, in their order. A declared d is a factor.
pub(super) fn differentials(names: &Names, lexemes: &[Placed<Lexeme>]) -> Vec<String> {
    let mut found: Vec<String> = Vec::new();
    if names.is_declared("d") {
        return found;
    }
    for word in words(lexemes).filter(|word| word.letters.contains('d') && !names.is_known(&word.text())) {
        // An upright d makes the word whole, and declared variables leave no d to split off.
        let word = Word { is_whole: word.is_whole && !word.is_differential, ..word.clone() };
        let factors = names.split_freely(&word, false).unwrap_or_default();
        for pair in factors.windows(2).filter(|pair| pair[0].name == "d") {
            if !found.iter().any(|name| key(name) == key(&pair[1].name)) {
                found.push(pair[1].name.clone());
            }
        }
    }
    found
}

/// Whether a text is an equation `y^2 = …` that holds x.
pub(super) fn is_double_cover(names: &Names, lexemes: &[Placed<Lexeme>]) -> bool {
    let Some(sign) = lexemes.iter().position(|lexeme| lexeme.item == Lexeme::Sign(Sign::Equals)) else { return false };
    let is_shown = |item: &&Lexeme| !matches!(item, Lexeme::Sign(Sign::Open(_) | Sign::Close(_)));
    let left: Vec<&Lexeme> = lexemes[..sign].iter().map(|lexeme| &lexeme.item).filter(is_shown).collect();
    let is_square = match left[..] {
        [Lexeme::Word(y), Lexeme::Sign(Sign::Power), Lexeme::Number(two)] => {
            y.text() == "y" && two.as_natural() == Some("2")
        }
        [Lexeme::Word(y), Lexeme::Superscript { is_negative: false, digits }] => y.text() == "y" && digits == "2",
        _ => false,
    };
    is_square && words(&lexemes[sign..]).any(|word| factors(names, word).iter().any(|name| name == "x"))
}
