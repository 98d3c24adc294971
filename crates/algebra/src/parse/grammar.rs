//! From tokens to a value. Open brackets live on a stack of frames, so no input can exhaust the call stack.

use std::ops::Range;

use super::names::Meaning;
use super::scan::{Placed, Sign};
use super::tokens::{Token, Tokens};
use super::value::{Expression, Failure, Ring, Wedge};
use super::{Evaluated, Fault, Mode, Remark, SyntaxError};
use crate::{Limit, Polynomial, Result};

/// A sum that is being read.
#[derive(Default)]
struct Frame {
    /// The closing bracket that ends it, and where it was opened.
    bracket: Option<(char, Range<usize>)>,
    terms: Vec<Expression>,
    /// The factors of the current term, but for the last.
    product: Option<Expression>,
    /// The last factor, which may yet get an exponent.
    factor: Option<Expression>,
    factor_span: Range<usize>,
    is_power: bool,
    /// Where the `/` before the last factor is, if there is one.
    stroke: Option<usize>,
    is_negative: bool,
    /// Whether an `=` has been passed.
    is_right_side: bool,
    awaits: Awaits,
}

/// What the next operand is for.
#[derive(Default)]
enum Awaits {
    #[default]
    Factor,
    /// An exponent, with `true` after a minus.
    Exponent(bool),
    Numerator,
    Denominator(Expression),
    /// Nothing: a sign comes next, or a factor with its `*` left out.
    Sign,
}

struct Reader<'a> {
    text: &'a str,
    ring: &'a Ring<'a>,
    mode: Mode,
    frame: Frame,
    outer: Vec<Frame>,
    finished: Vec<Expression>,
    remarks: Vec<Remark>,
    /// The bytes that are blamed for a fault.
    blame: Range<usize>,
}

type Outcome<T = ()> = std::result::Result<T, Failure>;

fn fault<T>(fault: Fault) -> Outcome<T> {
    Err(Failure::Fault(fault))
}

pub(super) fn evaluate(text: &str, tokens: Tokens, ring: &Ring, mode: Mode) -> Result<Evaluated<Expression>> {
    let Tokens { tokens, symbols, remarks } = tokens;
    let mut reader = Reader {
        text,
        ring,
        mode,
        frame: Frame::default(),
        outer: Vec::new(),
        finished: Vec::new(),
        remarks,
        blame: 0..0,
    };
    match reader.read(&tokens) {
        Ok(()) => Ok(Evaluated { values: reader.finished, symbols, remarks: reader.remarks }),
        Err(Failure::Error(error)) => Err(error),
        Err(Failure::Fault(fault)) => Err(SyntaxError::new(text, reader.blame, fault).into()),
    }
}

impl Reader<'_> {
    fn read(&mut self, mut tokens: &[Placed<Token>]) -> Outcome {
        let text = self.text;
        while let [rest @ .., last] = tokens
            && (last.item == Token::Sign(Sign::Semicolon)
                || self.mode == Mode::List && last.item == Token::Sign(Sign::Comma))
        {
            tokens = rest;
        }
        let Some(last) = tokens.last() else {
            return if self.mode == Mode::List { Ok(()) } else { fault(Fault::Empty) };
        };
        for token in tokens {
            self.blame = token.span.clone();
            self.token(token, || format!("`{}`", &text[token.span.clone()]))?;
        }
        self.blame = last.span.end..last.span.end;
        if let Some((closer, span)) = self.frame.bracket.clone().filter(|_| matches!(self.frame.awaits, Awaits::Sign)) {
            self.blame = span;
            return fault(Fault::Unclosed(closer));
        }
        let value = self.end_sum(|| "the end".to_owned())?;
        self.finished.push(value);
        Ok(())
    }

    fn token(&mut self, token: &Placed<Token>, shown: impl Fn() -> String) -> Outcome {
        let follows_factor = matches!(self.frame.awaits, Awaits::Sign);
        let starts_factor = !matches!(token.item, Token::Sign(sign) if !matches!(sign, Sign::Open(_) | Sign::Frac));
        if follows_factor && starts_factor {
            if token.starts_line {
                return fault(Fault::LineBreak);
            } else if matches!(token.item, Token::Number(..)) {
                return fault(Fault::AdjacentNumber);
            }
            self.remark_on_divisor(&token.span);
            self.end_factor()?;
        }
        let operand = match &token.item {
            Token::Number(numeral) => self.ring.number(numeral)?,
            Token::Name(Meaning::Symbol(index)) => {
                Expression::function(Polynomial::variable(self.ring.symbols, *index))
            }
            Token::Name(Meaning::Differential(index)) => self.ring.wedge(Wedge::Of(vec![*index])),
            Token::Name(Meaning::Eta) => self.ring.wedge(Wedge::Eta),
            Token::Sign(sign) => return self.sign(*sign, shown),
        };
        self.operand(operand, token.span.clone())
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

    fn operand(&mut self, operand: Expression, span: Range<usize>) -> Outcome {
        let frame = &mut self.frame;
        self.blame = span.clone();
        frame.factor = Some(match (std::mem::replace(&mut frame.awaits, Awaits::Sign), frame.factor.take()) {
            (Awaits::Exponent(is_negative), Some(base)) => {
                frame.is_power = base.parts.iter().all(|part| part.0 == Wedge::Of(Vec::new()));
                self.ring.power(&base, &if is_negative { operand.negated() } else { operand })?
            }
            (Awaits::Numerator, _) => {
                frame.awaits = Awaits::Denominator(operand);
                return Ok(());
            }
            (Awaits::Denominator(numerator), _) => self.ring.product(&numerator, &self.ring.reciprocal(&operand)?)?,
            _ => operand,
        });
        frame.factor_span = span;
        Ok(())
    }

    fn sign(&mut self, sign: Sign, shown: impl Fn() -> String) -> Outcome {
        let is_outermost = self.outer.is_empty();
        match (sign, &mut self.frame.awaits) {
            (Sign::Open(closer), _) => {
                Limit::Nesting.check(self.outer.len() as u128 + 1, self.ring.limits.nesting)?;
                let inner = Frame { bracket: Some((closer, self.blame.clone())), ..Frame::default() };
                self.outer.push(std::mem::replace(&mut self.frame, inner));
            }
            (Sign::Close(closer), _) => {
                let Some((_, opened)) = self.frame.bracket.clone().filter(|(expected, _)| *expected == closer) else {
                    return fault(Fault::Unexpected(format!("parenthesis {}", shown())));
                };
                let span = opened.start..self.blame.end;
                let value = self.end_sum(shown)?;
                self.frame = self.outer.pop().unwrap_or_default();
                self.operand(value, span)?;
            }
            (Sign::Frac, awaits @ Awaits::Factor) => *awaits = Awaits::Numerator,
            (Sign::Plus, Awaits::Factor | Awaits::Exponent(_)) => {}
            (Sign::Minus, Awaits::Factor) => self.frame.is_negative ^= true,
            (Sign::Minus, Awaits::Exponent(is_negative)) => *is_negative ^= true,
            (Sign::Power, Awaits::Sign) if self.frame.is_power => return fault(Fault::PowerOfPower),
            (Sign::Power, awaits @ Awaits::Sign) => *awaits = Awaits::Exponent(false),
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
                let value = self.end_sum(shown)?;
                self.finished.push(value);
                self.frame = Frame::default();
            }
            (Sign::Comma, Awaits::Sign) => return fault(Fault::Comma),
            (_, Awaits::Sign) => return fault(Fault::Unexpected(shown())),
            _ => return fault(Fault::MissingFactor(shown())),
        }
        Ok(())
    }

    fn end_factor(&mut self) -> Outcome {
        let frame = &mut self.frame;
        if let Some(mut factor) = frame.factor.take() {
            let blame = std::mem::replace(&mut self.blame, frame.factor_span.clone());
            if frame.stroke.is_some() {
                factor = self.ring.reciprocal(&factor)?;
            }
            frame.product = Some(match frame.product.take() {
                Some(product) => self.ring.product(&product, &factor)?,
                None => factor,
            });
            self.blame = blame;
        }
        frame.is_power = false;
        frame.stroke = None;
        frame.awaits = Awaits::Factor;
        Ok(())
    }

    fn end_term(&mut self) -> Outcome {
        self.end_factor()?;
        let frame = &mut self.frame;
        let is_negative = std::mem::take(&mut frame.is_negative) != frame.is_right_side;
        frame.terms.extend(frame.product.take().map(|term| if is_negative { term.negated() } else { term }));
        Ok(())
    }

    fn end_sum(&mut self, shown: impl Fn() -> String) -> Outcome<Expression> {
        if !matches!(self.frame.awaits, Awaits::Sign) {
            return fault(Fault::MissingFactor(shown()));
        }
        self.end_term()?;
        self.ring.sum(std::mem::take(&mut self.frame.terms))
    }
}
