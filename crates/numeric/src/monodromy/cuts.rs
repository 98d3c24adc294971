//! Words in the loops of the comb.
//!
//! Cut the plane from each site that has a loop upwards, away from its tooth. What is left is simply connected, and holds
//! the comb. So the solutions F with unit coordinates at the base have one value at each point of it. Carried across a cut
//! from right to left, F becomes F·M, where M is the matrix of that site's loop.

use super::comb::{Comb, Site};
use crate::{Ball, Gaussian};

/// The bits to which sides are decided. A point that is nearer to a cut than they show is not used.
const PRECISION: u32 = 192;

/// The crossing of the cut of a tooth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Letter {
    pub(super) tooth: usize,
    /// Whether it is from left to right.
    pub(super) is_inverse: bool,
}

/// Crossings in their order, of which none undoes the last.
#[derive(Clone, Debug, Default)]
pub(super) struct Word(pub(super) Vec<Letter>);

impl Word {
    /// This word, and then another.
    pub(super) fn then(&self, later: &Self) -> Self {
        let mut letters = self.0.clone();
        for &letter in &later.0 {
            if letters.pop_if(|last| last.tooth == letter.tooth && *last != letter).is_none() {
                letters.push(letter);
            }
        }
        Self(letters)
    }
}

/// A point of the turned plane.
#[derive(Clone)]
pub(super) struct Spot {
    ball: Ball,
    /// How many cuts are to its right. Its own line counts as being to its left.
    column: usize,
}

pub(super) struct Cuts<'a> {
    comb: &'a Comb,
    /// The lowest point of each, from right to left.
    anchors: Vec<Ball>,
}

impl<'a> Cuts<'a> {
    pub(super) fn new(comb: &'a Comb, sites: &[Site]) -> Self {
        let turn = Ball::from_gaussian(&comb.turn, PRECISION);
        Self { comb, anchors: comb.teeth.iter().map(|tooth| sites[tooth.site].ball.mul(&turn, PRECISION)).collect() }
    }

    fn turned(&self, point: &Gaussian) -> Ball {
        Ball::from_gaussian(&(point * &self.comb.turn), PRECISION)
    }

    /// A point, unless it cannot be told from the line of a cut.
    pub(super) fn spot(&self, point: &Gaussian) -> Option<Spot> {
        let ball = self.turned(point);
        let mut column = 0;
        for anchor in &self.anchors {
            let gap = anchor.sub(&ball, PRECISION).re();
            column += usize::from((gap.is_positive() || gap.is_negative()).then(|| gap.is_positive())?);
        }
        Some(Spot { ball, column })
    }

    /// The base, or a point straight below it.
    pub(super) fn under_base(&self, point: &Gaussian) -> Spot {
        Spot { ball: self.turned(point), column: self.comb.right }
    }

    /// The crossings of a segment, unless it passes too near a site to tell.
    pub(super) fn crossings(&self, from: &Spot, to: &Spot) -> Option<Word> {
        self.crossings_but(from, to, None)
    }

    /// Those of the segment to the site of a tooth, as far as a small circle about that.
    pub(super) fn crossings_to_site(&self, from: &Spot, tooth: usize) -> Option<Word> {
        self.crossings_but(from, &Spot { ball: self.anchors[tooth].clone(), column: tooth }, Some(tooth))
    }

    fn crossings_but(&self, from: &Spot, to: &Spot, own: Option<usize>) -> Option<Word> {
        let is_inverse = to.column < from.column;
        let (right, left) = if is_inverse { (to, from) } else { (from, to) };
        let way = right.ball.sub(&left.ball, PRECISION).conjugate();
        let mut letters = Vec::new();
        for tooth in (right.column..left.column).filter(|&tooth| Some(tooth) != own) {
            let height = self.anchors[tooth].sub(&left.ball, PRECISION).mul(&way, PRECISION).im();
            if height.is_negative() {
                letters.push(Letter { tooth, is_inverse });
            } else if !height.is_positive() {
                return None;
            }
        }
        if is_inverse {
            letters.reverse();
        }
        Some(Word(letters))
    }
}
