//! The spellings of one name, and the order of names.
//!
//! `lambda`, `\lambda`, `λ` and `\[Lambda]` are one name, and so are `x1`, `x_1`, `x(1)` and `x₁`. A name
//! is printed as it was first spelt, and compared by its [`key`].

use super::scan::{Lexeme, scan};
use super::{Fault, SyntaxError};
use crate::Result;

/// The Greek alphabet, in the order of its code points from α on.
const ALPHABET: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
    "omicron", "pi", "rho", "varsigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];
/// LaTeX's second shapes, which papers use as letters of their own, and SymPy's spelling of λ.
const VARIANTS: [&str; 6] = ["varepsilon", "vartheta", "varpi", "varrho", "varphi", "lamda"];

/// The variables that come first, in their order.
const COORDINATES: [&str; 6] = ["x", "y", "z", "w", "u", "v"];

fn capitalised(word: &str) -> String {
    word[..1].to_ascii_uppercase() + &word[1..]
}

/// The word for a Greek letter: `lambda` for λ, and `Lambda` for Λ.
pub fn greek_word(letter: char) -> Option<String> {
    match letter {
        'α'..='ω' => Some(ALPHABET[letter as usize - 'α' as usize].to_owned()),
        'Α'..='Ω' => Some(capitalised(ALPHABET[letter as usize - 'Α' as usize])),
        _ => None,
    }
}

/// The length of the Greek word that a text starts with, with a capital or without.
pub(super) fn greek_prefix(text: &str) -> Option<usize> {
    let starts_with = |word: &&&str| {
        text.get(..1).is_some_and(|first| first.eq_ignore_ascii_case(&word[..1])) && text[1..].starts_with(&word[1..])
    };
    ALPHABET.iter().chain(&VARIANTS).find(starts_with).map(|word| word.len())
}

/// Whether a text is one Greek word, such as `tau` or `Omega`.
pub fn is_greek_word(text: &str) -> bool {
    greek_prefix(text) == Some(text.len())
}

/// Whether a command of LaTeX is a letter.
pub(super) fn is_letter_command(command: &str) -> bool {
    is_greek_word(command) || matches!(command, "eps" | "ell" | "hbar" | "varkappa" | "partial" | "wp" | "aleph")
}

/// The name that Mathematica writes as `\[name]`.
pub(super) fn from_mathematica(name: &str) -> Option<String> {
    let word = match name {
        "ImaginaryI" | "ImaginaryJ" => return Some("I".into()),
        "ExponentialE" => return Some("E".into()),
        _ if name.starts_with("Capital") => name["Capital".len()..].to_owned(),
        _ => name.replace("Curly", "var").to_ascii_lowercase(),
    };
    is_greek_word(&word).then_some(word)
}

/// What all spellings of a name have in common.
pub(super) fn key(name: &str) -> String {
    let mut key = String::with_capacity(name.len());
    let mut letters = name.trim_start_matches('_').chars().peekable();
    while let Some(letter) = letters.next() {
        // An underscore is needed only to keep two indices apart.
        let is_needless = letter == '_' && key.ends_with(char::is_alphabetic);
        if is_needless && letters.peek().is_some_and(char::is_ascii_digit) {
            continue;
        }
        match greek_word(letter) {
            Some(word) => key.push_str(&word),
            None => key.push(letter),
        }
    }
    if key.starts_with("lamda") { key.replacen("lamda", "lambda", 1) } else { key }
}

/// The spelling under which a declared name is printed: `x(1)` and `x[1]` are `x1`, `x_{1}` is `x_1`,
/// `x_(1,2)` is `x_1_2`, and `\lambda` is `lambda`.
///
/// # Errors
/// [`Fault::Name`] unless the text is one name.
pub fn canonical_name(name: &str) -> Result<String> {
    let alone = |text: &str| match &scan(text, 0).ok()?[..] {
        [only] => match &only.item {
            Lexeme::Word(word) => Some(word.text()),
            _ => None,
        },
        _ => None,
    };
    // The first and the last name of a list may carry its brackets.
    let opened = name.trim().trim_start_matches(['(', '[', '{']);
    let printed = alone(opened).or_else(|| alone(opened.strip_suffix([')', ']', '}'])?));
    printed.ok_or_else(|| SyntaxError::new("", 0..0, Fault::Name(name.to_owned())).into())
}

/// Whether two texts spell one name.
pub fn is_same_name(first: &str, second: &str) -> bool {
    matches!((canonical_name(first), canonical_name(second)), (Ok(first), Ok(second)) if key(&first) == key(&second))
}

/// The items of a list such as `x_(1,2), y`. Commas, semicolons and tabs part them, except in the
/// brackets of an index.
pub fn split_list(list: &str) -> Vec<&str> {
    let mut items = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    for (at, character) in list.char_indices() {
        match character {
            // A bracket that opens an item is the list's own.
            '(' | '[' | '{' if !list[start..at].trim().is_empty() => depth += 1,
            ')' | ']' | '}' if depth > 0 => depth -= 1,
            ',' | ';' | '\t' if depth == 0 => {
                items.push(list[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
    }
    items.push(list[start..].trim());
    items.retain(|item| !item.is_empty());
    items
}

/// The items of a list of values, such as `[(1 + i)/2, root(t^2 - 2, 1)]`, which may stand in brackets.
pub fn list_items(list: &str) -> Vec<&str> {
    let list = list.trim();
    let depths = || {
        list.char_indices().scan(0, |depth: &mut i64, (at, character)| {
            *depth += i64::from("([{".contains(character)) - i64::from(")]}".contains(character));
            Some((at, character, *depth))
        })
    };
    // The brackets are the list's own if the first is closed by the last.
    let is_bracketed = list.starts_with(['(', '[', '{'])
        && depths().find(|(.., depth)| *depth == 0).is_some_and(|(at, ..)| at + 1 == list.len());
    let margin = usize::from(is_bracketed);
    let separators = depths().filter(|(_, character, depth)| ",;\t".contains(*character) && *depth == margin as i64);
    let mut items = Vec::new();
    let mut start = margin;
    for end in separators.map(|(at, ..)| at).chain([list.len() - margin]) {
        items.push(list[start..end].trim());
        start = end + 1;
    }
    items.retain(|item| !item.is_empty());
    items
}

/// Whether a text is a word for infinity.
pub fn is_infinity(text: &str) -> bool {
    ["infinity", "inf", "oo", "∞", "\\infty"].contains(&text.trim().to_lowercase().as_str())
}

/// A name without its indices.
pub(super) fn stem(key: &str) -> &str {
    key.split(|c: char| c == '_' || c.is_ascii_digit()).next().unwrap_or(key)
}

/// Whether a name is x, y, z, w, u or v, with any index.
pub(super) fn is_coordinate(name: &str) -> bool {
    COORDINATES.contains(&stem(&key(name)))
}

/// Whether a name is a variable by custom: a coordinate, or the p or q of mechanics.
pub(super) fn is_customary(name: &str) -> bool {
    is_coordinate(name) || matches!(stem(&key(name)), "p" | "q")
}

/// x, y, z, w, u, v in either case, then the alphabet; within a letter, by the values of the indices.
pub(super) fn natural_rank(name: &str) -> impl Ord + use<> {
    let key = key(name);
    let letters = key.trim_end_matches(|c: char| c == '_' || c.is_ascii_digit());
    let place = COORDINATES.iter().position(|usual| usual.eq_ignore_ascii_case(letters)).unwrap_or(COORDINATES.len());
    let indices: Vec<_> = key[letters.len()..].split('_').map(|index| (index.len(), index.to_owned())).collect();
    (place, letters.to_lowercase(), letters.to_owned(), indices)
}
