//! From tokens to a value. Open brackets live on a stack of frames, so no input can exhaust the call stack.

use std::ops::Range;

use super::scan::{Placed, Sign};
use super::semantics::{Outcome, Refusal, Semantics};
use super::tokens::{Token, Tokens};
use super::{Atom, Evaluated, Fault, Function, Mode, Remark, SyntaxError};
use crate::{Limit, Limits, Result};

/// A sum that is being read.
struct Frame<V> {
    bracket: Option<Bracket>,
    terms: Vec<V>,
    /// The factors of the current term, but for the last.
    product: Option<V>,
    /// The last factor, which may yet get an exponent.
    factor: Option<V>,
    factor_span: Range<usize>,
    is_power: bool,
    /// Where the `/` before the last factor is, if there is one.
    stroke: Option<usize>,
    is_negative: bool,
    /// Whether an `=` has been passed.
    is_right_side: bool,
    awaits: Awaits<V>,
}

impl<V> Frame<V> {
    fn within(bracket: Option<Bracket>) -> Self {
        Self {
            bracket,
            terms: Vec::new(),
            product: None,
            factor: None,
            factor_span: 0..0,
            is_power: false,
            stroke: None,
            is_negative: false,
            is_right_side: false,
            awaits: Awaits::Factor,
        }
    }

    fn follows_factor(&self) -> bool {
        matches!(self.awaits, Awaits::Sign)
    }
}

/// A bracket that is open.
#[derive(Clone)]
struct Bracket {
    closer: char,
    span: Range<usize>,
    /// What is applied to the sum inside.
    function: Option<Function>,
}

/// What the next operand is for.
enum Awaits<V> {
    Factor,
    Exponent {
        is_negative: bool,
    },
    Numerator,
    /// The denominator under this numerator.
    Denominator(V),
    /// Nothing: a sign comes next, or a factor with its `*` left out.
    Sign,
}

struct Reader<'a, S: Semantics> {
    text: &'a str,
    semantics: &'a S,
    limits: &'a Limits,
    mode: Mode,
    frame: Frame<S::Value>,
    outer: Vec<Frame<S::Value>>,
    finished: Vec<S::Value>,
    remarks: Vec<Remark>,
    /// The bytes that are blamed for a fault.
    blame: Range<usize>,
}

pub(super) fn evaluate<S: Semantics>(
    text: &str,
    Tokens { tokens, symbols, remarks, mode, .. }: Tokens,
    semantics: &S,
    limits: &Limits,
) -> Result<Evaluated<Vec<S::Value>>> {
    let frame = Frame::within(None);
    let mut reader =
        Reader { text, semantics, limits, mode, frame, outer: Vec::new(), finished: Vec::new(), remarks, blame: 0..0 };
    match reader.read(&tokens) {
        Ok(()) => Ok(Evaluated { value: reader.finished, symbols, remarks: reader.remarks }),
        Err(Refusal::Error(error)) => Err(error),
        Err(Refusal::Fault(fault)) => Err(SyntaxError::new(text, reader.blame, fault).into()),
    }
}

impl<S: Semantics> Reader<'_, S> {
    fn read(&mut self, mut tokens: &[Placed<Token>]) -> Outcome<()> {
        while let [rest @ .., last] = tokens
            && (last.item == Token::Sign(Sign::Semicolon)
                || self.mode == Mode::List && last.item == Token::Sign(Sign::Comma))
        {
            tokens = rest;
        }
        let Some(last) = tokens.last() else {
            return if self.mode == Mode::List { Ok(()) } else { Err(Fault::Empty.into()) };
        };
        for token in tokens {
            self.blame = token.span.clone();
            self.token(token)?;
        }
        self.blame = last.span.end..last.span.end;
        if let Some(Bracket { closer, span, .. }) = self.frame.bracket.clone().filter(|_| self.frame.follows_factor()) {
            self.blame = span;
            return Err(Fault::Unclosed(closer).into());
        }
        let value = self.end_sum()?;
        self.finished.push(value);
        Ok(())
    }

    /// The token at hand, for a message.
    fn shown(&self) -> String {
        if self.blame.is_empty() { "the end".into() } else { format!("`{}`", &self.text[self.blame.clone()]) }
    }

    fn token(&mut self, token: &Placed<Token>) -> Outcome<()> {
        let starts_factor = !matches!(token.item, Token::Sign(sign) if !matches!(sign, Sign::Open(_) | Sign::Frac));
        if self.frame.follows_factor() && starts_factor {
            if token.starts_line {
                return Err(Fault::LineBreak.into());
            } else if matches!(token.item, Token::Number(..)) {
                return Err(Fault::AdjacentNumber.into());
            }
            self.remark_on_divisor(&token.span);
            self.end_factor()?;
        }
        let atom = match &token.item {
            Token::Number(numeral) => Atom::Number(super::value::number(numeral, self.limits)?),
            Token::Name(meaning) => meaning.into_atom(),
            Token::Sign(sign) => return self.sign(*sign),
            Token::Call(function, closer) => return self.open(*closer, Some(*function)),
        };
        self.operand(self.semantics.atom(atom)?, token.span.clone())
    }

    /// Remarks on a factor that follows a divisor with no sign between, as the m of `a/2m` does. There is
    /// no doubt about `1/2 m`, `a/(2) m`, or Singular's `1/2x2y`.
    fn remark_on_divisor(&mut self, factor: &Range<usize>) {
        let Some(stroke) = self.frame.stroke else { return };
        let (before, divisor) = (&self.text[..stroke], &self.text[stroke..factor.start]);
        let numerator = before.trim_end().trim_end_matches(|c: char| c.is_ascii_digit());
        let is_fraction = numerator.len() < before.trim_end().len()
            && !numerator.ends_with(|c: char| c.is_alphabetic() || "^_".contains(c))
            && !numerator.ends_with("**")
            && divisor.chars().skip(1).all(|c| c.is_ascii_digit() || c.is_whitespace());
        let is_apart = divisor.ends_with(char::is_whitespace);
        let is_clear = is_apart && (is_fraction || divisor.trim_end().ends_with(')'))
            || is_fraction && self.remarks.contains(&Remark::ShortExponents);
        if !is_clear {
            Remark::ShortDivisor(self.text[stroke..factor.end].to_owned()).add_to(&mut self.remarks);
        }
    }

    fn operand(&mut self, operand: S::Value, span: Range<usize>) -> Outcome<()> {
        let (frame, semantics) = (&mut self.frame, self.semantics);
        self.blame = span.clone();
        frame.factor = Some(match (std::mem::replace(&mut frame.awaits, Awaits::Sign), frame.factor.take()) {
            (Awaits::Exponent { is_negative }, Some(base)) => {
                frame.is_power = !semantics.is_form(&base);
                semantics.power(&base, &if is_negative { semantics.negated(operand) } else { operand })?
            }
            (Awaits::Numerator, _) => {
                frame.awaits = Awaits::Denominator(operand);
                return Ok(());
            }
            (Awaits::Denominator(numerator), _) => semantics.quotient(&numerator, &operand)?,
            _ => operand,
        });
        frame.factor_span = span;
        Ok(())
    }

    fn sign(&mut self, sign: Sign) -> Outcome<()> {
        let is_outermost = self.outer.is_empty();
        match (sign, &mut self.frame.awaits) {
            (Sign::Open(closer), _) => self.open(closer, None)?,
            (Sign::Close(closer), _) => self.close(closer)?,
            (Sign::Frac, awaits @ Awaits::Factor) => *awaits = Awaits::Numerator,
            (Sign::Plus, Awaits::Factor | Awaits::Exponent { .. }) => {}
            (Sign::Minus, Awaits::Factor) => self.frame.is_negative ^= true,
            (Sign::Minus, Awaits::Exponent { is_negative }) => *is_negative ^= true,
            (Sign::Power, Awaits::Sign) if self.frame.is_power => return Err(Fault::PowerOfPower.into()),
            (Sign::Power, awaits @ Awaits::Sign) => *awaits = Awaits::Exponent { is_negative: false },
            (Sign::Prime, Awaits::Sign) => {
                self.frame.factor =
                    self.frame.factor.take().map(|value| self.semantics.derivative(&value)).transpose()?;
            }
            (Sign::Times | Sign::Divide, Awaits::Sign) => {
                self.end_factor()?;
                self.frame.stroke = (sign == Sign::Divide).then_some(self.blame.start);
            }
            (Sign::Plus | Sign::Minus, Awaits::Sign) => {
                self.end_term()?;
                self.frame.is_negative = sign == Sign::Minus;
            }
            (Sign::Equals, Awaits::Sign) if is_outermost && !self.frame.is_right_side => {
                self.end_term()?;
                self.frame.is_right_side = true;
            }
            (Sign::Comma | Sign::Semicolon, Awaits::Sign) if is_outermost && self.mode == Mode::List => {
                let value = self.end_sum()?;
                self.finished.push(value);
                self.frame = Frame::within(None);
            }
            (Sign::Comma, Awaits::Sign) => return Err(Fault::Comma.into()),
            (_, Awaits::Sign) => return Err(Fault::Unexpected(self.shown()).into()),
            _ => return Err(Fault::MissingFactor(self.shown()).into()),
        }
        Ok(())
    }

    fn open(&mut self, closer: char, function: Option<Function>) -> Outcome<()> {
        Limit::Nesting.check(self.outer.len() as u128 + 1, self.limits.nesting)?;
        let inner = Frame::within(Some(Bracket { closer, span: self.blame.clone(), function }));
        self.outer.push(std::mem::replace(&mut self.frame, inner));
        Ok(())
    }

    /// Ends the innermost sum, which becomes an operand of the one around it.
    fn close(&mut self, closer: char) -> Outcome<()> {
        let Some(opened) = self.frame.bracket.clone().filter(|bracket| bracket.closer == closer) else {
            return Err(Fault::Unexpected(format!("parenthesis {}", self.shown())).into());
        };
        let span = opened.span.start..self.blame.end;
        let mut value = self.end_sum()?;
        if let Some(function) = opened.function {
            self.blame = span.clone();
            value = self.semantics.call(function, &value)?;
        }
        self.frame = self.outer.pop().unwrap_or_else(|| Frame::within(None));
        self.operand(value, span)
    }

    fn end_factor(&mut self) -> Outcome<()> {
        let frame = &mut self.frame;
        if let Some(factor) = frame.factor.take() {
            let blame = std::mem::replace(&mut self.blame, frame.factor_span.clone());
            frame.product = Some(match frame.product.take() {
                Some(product) if frame.stroke.is_some() => self.semantics.quotient(&product, &factor)?,
                Some(product) => self.semantics.product(&product, &factor)?,
                None => factor,
            });
            self.blame = blame;
        }
        frame.is_power = false;
        frame.stroke = None;
        frame.awaits = Awaits::Factor;
        Ok(())
    }

    fn end_term(&mut self) -> Outcome<()> {
        self.end_factor()?;
        let frame = &mut self.frame;
        let is_negative = std::mem::take(&mut frame.is_negative) != frame.is_right_side;
        frame
            .terms
            .extend(frame.product.take().map(|term| if is_negative { self.semantics.negated(term) } else { term }));
        Ok(())
    }

    fn end_sum(&mut self) -> Outcome<S::Value> {
        if !self.frame.follows_factor() {
            return Err(Fault::MissingFactor(self.shown()).into());
        }
        self.end_term()?;
        self.semantics.sum(std::mem::take(&mut self.frame.terms))
    }
}
