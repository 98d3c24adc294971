//! The notations for one derivative, as patterns of lexemes.

use crate::parse::scan::{Lexeme, Placed, Sign, Word};
use crate::parse::spelling::is_greek_word;

/// Derivatives of a higher order than this are written with a power of D.
const HIGHEST_ORDER: usize = 1000;

/// Some lexemes, from which a pattern is matched.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a>(pub(super) &'a [Placed<Lexeme>]);

/// `d/dt` or `d^2y/dt^2`.
pub(super) struct Leibniz {
    pub(super) order: usize,
    pub(super) function: Option<String>,
    pub(super) variable: String,
}

fn order_of(digits: &str) -> Option<usize> {
    digits.parse().ok().filter(|&order| order <= HIGHEST_ORDER)
}

/// Single lexemes and brackets.
impl<'a> Cursor<'a> {
    pub(super) fn take<T>(&mut self, read: impl FnOnce(&'a Lexeme) -> Option<T>) -> Option<T> {
        let (first, rest) = self.0.split_first()?;
        let found = read(&first.item)?;
        self.0 = rest;
        Some(found)
    }

    /// What `read` matches. If it fails, nothing is passed.
    pub(super) fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut copy = *self;
        read(&mut copy).inspect(|_| *self = copy)
    }

    fn sign(&mut self, sign: Sign) -> Option<()> {
        self.take(|lexeme| (*lexeme == Lexeme::Sign(sign)).then_some(()))
    }

    /// An opening bracket, known by its closing partner.
    pub(super) fn opener(&mut self) -> Option<char> {
        self.take(|lexeme| if let Lexeme::Sign(Sign::Open(closer)) = lexeme { Some(*closer) } else { None })
    }

    pub(super) fn word(&mut self) -> Option<&'a Word> {
        self.take(|lexeme| if let Lexeme::Word(word) = lexeme { Some(word) } else { None })
    }

    /// A word, perhaps in the braces that LaTeX does not show.
    fn grouped_word(&mut self) -> Option<&'a Word> {
        self.word().or_else(|| self.within('}', Self::word))
    }

    fn order(&mut self) -> Option<usize> {
        self.take(|lexeme| if let Lexeme::Number(numeral) = lexeme { order_of(numeral.as_natural()?) } else { None })
    }

    /// What `read` matches, in brackets of any kind.
    fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let closer = self.clone().opener()?;
        self.within(closer, read)
    }

    /// What `read` matches, in brackets of one kind.
    fn within<T>(&mut self, closer: char, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.attempt(|this| {
            this.sign(Sign::Open(closer))?;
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

    /// `(t)`, `[t]`, or SymPy's `{(t)}`.
    pub(super) fn argument(&mut self) -> Option<&'a Word> {
        self.bracketed(|this| this.word().or_else(|| this.bracketed(Self::word)))
    }
}

/// Derivatives.
impl<'a> Cursor<'a> {
    /// `d`, `d^2`, `dy`, `d^2 y` or `dt^2`, or the same with `\partial`: the order and the name.
    fn differential(&mut self) -> Option<(usize, Option<String>)> {
        let text = self.grouped_word()?.text();
        match text.strip_prefix("partial").or_else(|| text.strip_prefix('d').filter(|_| !is_greek_word(&text)))? {
            "" => {
                let order = self.exponent();
                let name = self.grouped_word().map(Word::text);
                Some((if name.is_some() { order * self.exponent() } else { order }, name))
            }
            name => Some((self.exponent(), Some(name.to_owned()))),
        }
    }

    /// A differential, or Sage's `(\partial t)^{2}`.
    fn differential_below(&mut self) -> Option<(usize, Option<String>)> {
        match self.within(')', Self::differential) {
            Some((order, name)) => Some((order * self.exponent(), name)),
            None => self.differential(),
        }
    }

    /// Leibniz's notation.
    pub(super) fn leibniz(&mut self) -> Option<Leibniz> {
        let (above, below) = if self.sign(Sign::Frac).is_some() {
            (self.bracketed(Self::differential)?, self.bracketed(Self::differential_below)?)
        } else {
            let above = self.differential()?;
            self.sign(Sign::Divide)?;
            (above, self.bracketed(Self::differential).or_else(|| self.differential())?)
        };
        let ((order, function), (order_below, variable)) = (above, below);
        (order == order_below).then_some(Leibniz { order, function, variable: variable? })
    }

    /// A function in any notation that does not name the variable, and the order of its derivative, which may be 0.
    pub(super) fn function(&mut self) -> Option<(&'a Word, usize)> {
        self.attempt(Self::newton).or_else(|| self.attempt(Self::functional)).or_else(|| self.attempt(Self::lagrange))
    }

    /// `\dot y` or `\ddot{y}`.
    fn newton(&mut self) -> Option<(&'a Word, usize)> {
        let accent = self.word().filter(|word| word.is_command)?;
        let order = 1 + ["dot", "ddot", "dddot", "ddddot"].iter().position(|&dots| dots == accent.letters)?;
        Some((self.grouped_word()?, order))
    }

    /// Maple's `D(y)` and `((D@@2)(y))`, and Sage's `D[0, 0](y)`, where an argument follows.
    fn functional(&mut self) -> Option<(&'a Word, usize)> {
        let applied = |this: &mut Self| {
            let order = this.within(')', Self::power_of_d).or_else(|| this.power_of_d())?;
            Some((this.within(')', Self::word)?, order))
        };
        let found = self.within(')', applied).or_else(|| applied(self))?;
        let argument = self.clone().argument()?;
        // `D(t)(t)` is a product.
        (argument != found.0).then_some(found)
    }

    /// `D`, `D@@2`, `D^{(2)}` or `D[0, 0]`.
    fn power_of_d(&mut self) -> Option<usize> {
        let word = self.word().filter(|word| word.letters == "D")?;
        if !word.index.is_empty() {
            let slots: Vec<&str> = word.index.trim_start_matches('_').split('_').collect();
            return slots.iter().all(|&slot| slot == "0").then_some(slots.len());
        }
        if self.sign(Sign::Iterate).is_some() { self.order() } else { self.attempt(Self::raised_order).or(Some(1)) }
    }

    /// `y`, `y''`, `y^{\prime}` or `Derivative[4][y]`.
    fn lagrange(&mut self) -> Option<(&'a Word, usize)> {
        let word = self.word()?;
        if word.letters == "Derivative" && !word.index.is_empty() {
            return Some((self.bracketed(Self::word)?, order_of(&word.index)?));
        }
        let raised = |this: &mut Self| {
            this.sign(Sign::Power)?;
            this.within('}', Self::primes).or_else(|| this.primes())
        };
        Some((word, self.attempt(raised).or_else(|| self.primes()).unwrap_or(0)))
    }

    /// One prime or more.
    fn primes(&mut self) -> Option<usize> {
        Some(std::iter::from_fn(|| self.sign(Sign::Prime)).count()).filter(|&count| count > 0)
    }

    /// The `^{(4)}` or `^(4)` of a derivative.
    pub(super) fn raised_order(&mut self) -> Option<usize> {
        self.sign(Sign::Power)?;
        // Mathics writes the order as a list of one, with a comma after it.
        let order = |this: &mut Self| this.order().inspect(|_| _ = this.sign(Sign::Comma));
        self.within(')', Self::order).or_else(|| self.bracketed(|this| this.bracketed(order)))
    }

    /// What follows the expression in `diff(E, t, t)`, with the closing bracket: the variable and the order.
    pub(super) fn directions(&mut self) -> Option<(String, usize)> {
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
