//! Words and their indices.

use super::{Command, Scanner, Word, command_kind, lowered_digit};
use crate::parse::spelling::from_mathematica;

impl Scanner<'_> {
    pub(super) fn word(&mut self) -> Option<Word> {
        let mut word = self.attempt(Self::subscripted).or_else(|| self.stem())?;
        self.indices(&mut word);
        Some(word)
    }

    pub(super) fn letters(&mut self) -> String {
        self.take_while(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_')
    }

    /// A word up to its indices.
    fn stem(&mut self) -> Option<Word> {
        if self.eat("\\") {
            return self.named_by_command();
        } else if self.eat("∂") {
            return Some(Word { letters: "partial".into(), is_whole: true, ..Word::default() });
        }
        let starts_with_underscore = !self.take_while(|c| c == '_').is_empty();
        self.peek().filter(|c| c.is_alphabetic())?;
        let mut letters = self.letters();
        // In `x_{1}` the underscore belongs to the index.
        if self.text[..self.at].ends_with('_') && self.peek().is_some_and(|c| "{([\\".contains(c)) {
            letters.pop();
            self.at -= 1;
        }
        Some(Word { letters, is_whole: starts_with_underscore, starts_with_underscore, ..Word::default() })
    }

    /// `\lambda`, `\[Lambda]` or `\mathrm{x}`, after the backslash.
    fn named_by_command(&mut self) -> Option<Word> {
        let whole = |letters| Word { letters, is_whole: true, ..Word::default() };
        if self.eat("[") {
            let name = from_mathematica(&self.take_while(|c| c.is_ascii_alphabetic()))?;
            self.expect("]")?;
            return Some(Word { index: self.digits().unwrap_or_default(), ..whole(name) });
        }
        let name = self.take_while(|c| c.is_ascii_alphabetic());
        match command_kind(&name) {
            Command::Name if !name.is_empty() => Some(Word { is_command: true, ..whole(name) }),
            Command::Font => {
                self.expect("{")?;
                let mut letters = self.any_index().filter(|letters| letters.starts_with(char::is_alphabetic))?;
                while self.eat(r"\_") || self.eat("_") {
                    letters = format!("{letters}_{}", self.any_index()?);
                }
                self.expect("}")?;
                // An upright d starts a differential.
                if letters == "d"
                    && let Some(variable) = self.attempt(Self::one_letter)
                {
                    return Some(Word { is_differential: true, ..whole(letters + &variable) });
                }
                Some(whole(letters))
            }
            _ => None,
        }
    }

    /// Mathematica's `Subscript[x, 1]`.
    fn subscripted(&mut self) -> Option<Word> {
        self.expect("Subscript[")?;
        self.skip_spaces();
        let mut word = self.stem()?;
        self.skip_spaces();
        self.expect(",")?;
        for index in self.index_list("]", Self::any_index)? {
            word.push_index(&index, false);
        }
        Some(Word { is_whole: true, ..word })
    }

    /// `₁`, `_{ij}`, `_(1,2)`, `(1)(2)` and `[1]`. Without an underscore, only numbers in brackets
    /// are indices: `x(y)` is a product.
    fn indices(&mut self, word: &mut Word) {
        loop {
            let lowered = self.take(lowered_digit);
            if !lowered.is_empty() {
                word.push_index(&lowered, false);
            } else if let Some(indices) = self.attempt(Self::after_underscore) {
                for index in indices {
                    word.push_index(&index, true);
                }
            } else if let Some(indices) = self.attempt(Self::numbers_in_brackets) {
                word.is_applied_to_number = true;
                for index in indices {
                    word.push_index(&index, false);
                }
            } else {
                return;
            }
        }
    }

    fn after_underscore(&mut self) -> Option<Vec<String>> {
        self.expect("_")?;
        match [("{", "}"), ("(", ")"), ("[", "]")].into_iter().find(|(opener, _)| self.eat(opener)) {
            Some((_, closer)) => self.index_list(closer, Self::any_index),
            None => Some(vec![self.digits().or_else(|| self.one_letter())?]),
        }
    }

    /// `x`, `λ` or `\lambda`.
    fn one_letter(&mut self) -> Option<String> {
        match self.peek()? {
            '\\' => self.any_index(),
            letter => letter.is_alphabetic().then(|| self.skip()).map(|()| letter.into()),
        }
    }

    fn numbers_in_brackets(&mut self) -> Option<Vec<String>> {
        let (_, closer) = [("(", ")"), ("[", "]")].into_iter().find(|(opener, _)| self.eat(opener))?;
        self.index_list(closer, Self::digits)
    }

    fn any_index(&mut self) -> Option<String> {
        if self.eat("\\") {
            // Only a plain command may be an index, so that indices do not nest.
            let name = self.take_while(|c| c.is_ascii_alphabetic());
            return (!name.is_empty() && matches!(command_kind(&name), Command::Name)).then_some(name);
        }
        Some(self.take_while(|c| c.is_alphabetic() || c.is_ascii_digit())).filter(|index| !index.is_empty())
    }

    /// Indices between commas, up to a closing bracket.
    fn index_list(&mut self, closer: &str, index: fn(&mut Self) -> Option<String>) -> Option<Vec<String>> {
        let mut indices = Vec::new();
        loop {
            self.skip_spaces();
            indices.push(index(self)?);
            self.skip_spaces();
            if self.eat(closer) {
                return Some(indices);
            }
            self.expect(",")?;
        }
    }
}
