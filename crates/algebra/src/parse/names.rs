//! The names of a text: which there are, how a word is a product of them, and what role each has.

use hashbrown::HashMap;

use super::scan::Word;
use super::spelling::{canonical_name, greek_prefix, is_customary, key, natural_rank, stem};
use super::{Atom, Derivation, Fault, Parser, SyntaxError};
use crate::Result;
use crate::arrange::Arrange;

/// The names of a text, in the order of the ring.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbols {
    /// The variables, as declared or as found.
    pub variables: Vec<String>,
    /// The parameters.
    pub parameters: Vec<String>,
    /// The names that had no declared role, and are no variables by custom.
    pub doubtful: Vec<String>,
}

/// What was declared about a name, in the order in which such names come among the parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Variable,
    Parameter,
    /// A parameter, if it occurs.
    PossibleParameter,
    /// The last parameter, if it occurs.
    DefaultParameter,
    Undeclared,
}

struct Name {
    printed: String,
    role: Role,
    occurs: bool,
    /// Whether it was found with an underscore before it. A declared name may be spelt either way.
    found_with_underscore: Option<bool>,
}

/// Which of the undeclared names are variables beyond doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Custom {
    /// x, y, z, w, u, v, p and q.
    Usual,
    /// x, y, z and w: in y² = (x² − 1)(x − u), u is a modulus.
    DoubleCover,
    /// None, since differentials have named the variables.
    Differentials,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// The name with this number, in order of arrival.
    Symbol(usize),
    /// The differential of the variable at this index.
    Differential(usize),
    Eta,
    Derivation(Derivation),
    /// The unknown function of an equation.
    Unknown,
}

impl Meaning {
    pub(super) fn into_atom(self) -> Atom {
        match self {
            Self::Symbol(place) => Atom::Symbol(place),
            Self::Differential(place) => Atom::Differential(place),
            Self::Eta => Atom::Eta,
            Self::Derivation(derivation) => Atom::Derivation(derivation),
            Self::Unknown => Atom::Unknown,
        }
    }
}

/// A name in a word, with the digits of Singular's exponent after it.
pub(super) struct Factor {
    pub(super) name: String,
    pub(super) exponent: String,
}

pub(super) struct Names {
    names: Vec<Name>,
    meanings: HashMap<String, Meaning>,
    /// No declared name has more bytes, however it is spelt.
    longest: usize,
    /// Whether names that were not declared are accepted.
    pub(super) is_open: bool,
    pub(super) custom: Custom,
}

fn leading_digits(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_digit).count()]
}

impl Names {
    /// The names that a parser declares.
    pub(super) fn new(parser: &Parser) -> Result<Self> {
        let is_open = parser.declared.variables.is_none() && parser.declared.names.is_none();
        let mut table =
            Self { names: Vec::new(), meanings: HashMap::new(), longest: 0, is_open, custom: Custom::Usual };
        let variables = parser.declared.variables.as_deref().unwrap_or_default();
        let undeclared =
            parser.declared.names.as_deref().filter(|_| parser.declared.variables.is_none()).unwrap_or_default();
        for (role, names) in [
            (Role::Variable, variables),
            (Role::Parameter, &parser.declared.parameters),
            (Role::DefaultParameter, parser.default_parameter.as_slice()),
            (Role::PossibleParameter, &parser.declared.possible_parameters),
            (Role::Undeclared, undeclared),
        ] {
            for name in names {
                let printed = canonical_name(name)?;
                if !table.is_known(&printed) {
                    table.declare(printed, role);
                } else if matches!(role, Role::Variable | Role::Parameter) {
                    return Err(SyntaxError::new("", 0..0, Fault::RepeatedName(printed)).into());
                }
            }
        }
        Ok(table)
    }

    /// Adds `dx` for each declared variable x, and `eta`, unless those are names.
    pub(super) fn add_forms(&mut self) {
        let variables = self.names.iter().take_while(|name| name.role == Role::Variable);
        for (index, name) in variables.enumerate() {
            self.meanings.entry(format!("d{}", key(&name.printed))).or_insert(Meaning::Differential(index));
        }
        self.meanings.entry("eta".into()).or_insert(Meaning::Eta);
        self.longest = (self.longest + 1).max("eta".len());
    }

    /// Adds the differentials of an integrand, and makes their names the variables unless those are declared. They are
    /// numbered in the order of the text, so that their product is the measure, with no sign.
    pub(super) fn add_measure(&mut self, variables: &[String]) {
        let are_declared = self.names.iter().any(|name| name.role == Role::Variable);
        for (index, variable) in variables.iter().enumerate() {
            match self.meanings.get(&key(variable)) {
                Some(&Meaning::Symbol(number)) => match &mut self.names[number].role {
                    Role::Variable => {}
                    // Its differential stays unknown, and so is refused.
                    Role::Parameter => continue,
                    _ if are_declared => continue,
                    role => *role = Role::Variable,
                },
                _ if self.is_open => self.declare(variable.clone(), Role::Variable),
                _ => continue,
            }
            self.meanings.insert(format!("d{}", key(variable)), Meaning::Differential(index));
            self.custom = Custom::Differentials;
        }
        self.longest += 1;
    }

    /// Makes a word one name, whose role is still to be found.
    pub(super) fn add_long_name(&mut self, word: String) {
        if !self.is_known(&word) {
            self.declare(word, Role::Undeclared);
        }
    }

    fn declare(&mut self, printed: String, role: Role) {
        self.longest = self.longest.max(2 * key(&printed).len() + 1);
        self.add(printed, role);
    }

    /// Makes a name the unknown function.
    pub(super) fn add_unknown(&mut self, name: &str) {
        self.meanings.insert(key(name), Meaning::Unknown);
    }

    fn add(&mut self, printed: String, role: Role) {
        self.meanings.insert(key(&printed), Meaning::Symbol(self.names.len()));
        self.names.push(Name { printed, role, occurs: false, found_with_underscore: None });
    }

    /// Whether a name has been declared or found.
    pub(super) fn is_known(&self, name: &str) -> bool {
        self.meanings.contains_key(&key(name))
    }

    pub(super) fn is_unknown(&self, name: &str) -> bool {
        self.meanings.get(&key(name)) == Some(&Meaning::Unknown)
    }

    pub(super) fn is_declared(&self, name: &str) -> bool {
        match self.meanings.get(&key(name)) {
            Some(&Meaning::Symbol(number)) => self.names[number].found_with_underscore.is_none(),
            other => other.is_some(),
        }
    }

    /// The meaning of a name that occurs in a word. A new name is added, if that is allowed.
    pub(super) fn meet(&mut self, name: &str, word: &Word) -> std::result::Result<Meaning, Fault> {
        let Some(&meaning) = self.meanings.get(&key(name)) else {
            if !self.is_open {
                return Err(Fault::UnknownSymbol(word.text()));
            }
            let number = self.names.len();
            self.add(name.to_owned(), Role::Undeclared);
            self.names[number].found_with_underscore = Some(word.starts_with_underscore);
            return self.meet(name, word);
        };
        if let Meaning::Symbol(number) = meaning {
            // `_x` is printed as x, so it cannot stand beside another x.
            if self.names[number].found_with_underscore == Some(!word.starts_with_underscore) {
                return Err(Fault::RepeatedName(name.to_owned()));
            }
            self.names[number].occurs = true;
        }
        Ok(meaning)
    }

    /// A word as a product of names. If `digits_are_exponents`, `x2y` is x²·y.
    pub(super) fn split(&self, word: &Word, digits_are_exponents: bool) -> std::result::Result<Vec<Factor>, Fault> {
        self.split_as(word, digits_are_exponents, self.is_open)
    }

    /// The same, as if names that were not declared were accepted.
    pub(super) fn split_freely(
        &self,
        word: &Word,
        digits_are_exponents: bool,
    ) -> std::result::Result<Vec<Factor>, Fault> {
        self.split_as(word, digits_are_exponents, true)
    }

    fn split_as(
        &self,
        word: &Word,
        digits_are_exponents: bool,
        is_open: bool,
    ) -> std::result::Result<Vec<Factor>, Fault> {
        let text = word.text();
        if word.is_whole {
            return Ok(vec![Factor { name: text, exponent: String::new() }]);
        }
        let mut factors = Vec::new();
        let mut rest = &text[..];
        while !rest.is_empty() {
            // The index in brackets goes with the last name.
            let letters = rest.len() - word.index.len();
            let declared = self.declared_prefix(rest, letters, digits_are_exponents);
            let found = is_open.then(|| found_prefix(&rest[..letters], digits_are_exponents)).flatten();
            let found = found.map(|length| if length == letters { rest.len() } else { length });
            let length = declared.max(found).ok_or_else(|| Fault::UnknownSymbol(text.clone()))?;
            let exponent = leading_digits(&rest[length..]);
            factors.push(Factor { name: rest[..length].to_owned(), exponent: exponent.to_owned() });
            rest = &rest[length + exponent.len()..];
        }
        Ok(factors)
    }

    /// The length of the longest declared name that a text starts with. An index follows its `letters`.
    fn declared_prefix(&self, text: &str, letters: usize, digits_are_exponents: bool) -> Option<usize> {
        (1..=text.len().min(self.longest)).rev().find(|&end| {
            let Some(after) = text.get(end..) else { return false };
            let index_goes_on = after.starts_with('_') || !digits_are_exponents && !leading_digits(after).is_empty();
            (end < letters || after.is_empty()) && !index_goes_on && self.is_declared(&text[..end])
        })
    }

    /// The names by role, and the place in the ring of each name in order of arrival.
    pub(super) fn finish(self, doubtful_are_parameters: bool) -> (Symbols, Vec<usize>) {
        let name = |number: &usize| &self.names[*number].printed;
        let with_role = |role: Role| -> Vec<usize> {
            let is_declared = matches!(role, Role::Variable | Role::Parameter);
            let belongs = |own: &Name| own.role == role && (own.occurs || is_declared);
            (0..self.names.len()).filter(|&number| belongs(&self.names[number])).collect()
        };
        let in_natural_order = |mut numbers: Vec<usize>| {
            numbers.arrange_by_key(|number| natural_rank(name(number)));
            numbers
        };

        let mut variables = in_natural_order(with_role(Role::Undeclared));
        let is_variable = |number: &usize| match self.custom {
            Custom::Usual => is_customary(name(number)),
            Custom::DoubleCover => matches!(stem(&key(name(number))), "x" | "y" | "z" | "w"),
            Custom::Differentials => false,
        };
        // Where no name is customary, none is more doubtful than another.
        let has_measure = self.custom == Custom::Differentials;
        let has_variable = has_measure || variables.iter().any(is_variable);
        let doubtful: Vec<usize> =
            variables.iter().copied().filter(|number| has_variable && !is_variable(number)).collect();
        let mut undeclared_parameters = with_role(Role::PossibleParameter);
        if doubtful_are_parameters || has_measure {
            variables.retain(|number| !doubtful.contains(number));
            undeclared_parameters.extend(&doubtful);
        }
        variables.extend(with_role(Role::Variable));
        let parameters =
            [with_role(Role::Parameter), in_natural_order(undeclared_parameters), with_role(Role::DefaultParameter)]
                .concat();

        let mut places = vec![0; self.names.len()];
        for (place, &number) in variables.iter().chain(&parameters).enumerate() {
            places[number] = place;
        }
        let printed = |numbers: &[usize]| numbers.iter().map(name).cloned().collect();
        let symbols =
            Symbols { variables: printed(&variables), parameters: printed(&parameters), doubtful: printed(&doubtful) };
        (symbols, places)
    }
}

/// The length of the letter, Greek word or `eps` that a text starts with, with its indices: `x1`, `x_1_2` or `x_a`.
fn found_prefix(text: &str, digits_are_exponents: bool) -> Option<usize> {
    let letter = |text: &str| {
        let word = greek_prefix(text).or_else(|| text.starts_with("eps").then_some("eps".len()));
        word.or_else(|| text.chars().next().filter(|c| c.is_alphabetic()).map(char::len_utf8))
    };
    let mut end = letter(text)?;
    if !digits_are_exponents {
        end += leading_digits(&text[end..]).len();
    }
    while let Some(index) = text[end..].strip_prefix('_') {
        end += 1 + letter(index).unwrap_or(leading_digits(index).len());
    }
    Some(end)
}
