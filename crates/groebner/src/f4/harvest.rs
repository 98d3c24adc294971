//! From dense rows to sparse tails that share their supports.

use manin_algebra::{Error, Matrix, Result};

use crate::modular::{Basis, Span};

/// A row may use a support of which it fills this many tenths.
const FILL: usize = 6;
/// The number of recent supports that a row is tried against.
const SEARCH: usize = 48;

/// Where the entries of some dense rows are.
#[derive(Clone, Debug)]
pub(super) struct Harvest {
    /// Columns from right to left, which is by ascending monomial.
    supports: Vec<Vec<u32>>,
    /// For each row, its support and how much of it the row uses.
    rows: Vec<(usize, usize)>,
}

/// Which entries of a row are not zero, a bit for each, and how many.
struct Pattern {
    words: Vec<u64>,
    count: usize,
}

impl Pattern {
    fn of(row: &[u32]) -> Self {
        let word =
            |entries: &[u32]| entries.iter().enumerate().fold(0, |word, (bit, &x)| word | u64::from(x != 0) << bit);
        let words: Vec<u64> = row.chunks(64).map(word).collect();
        Self { count: words.iter().map(|word| word.count_ones() as usize).sum(), words }
    }

    /// How many of its entries another lacks.
    fn beyond(&self, other: &Self) -> usize {
        self.words.iter().zip(&other.words).map(|(own, other)| (own & !other).count_ones() as usize).sum()
    }

    /// How many entries it has from a column on.
    fn count_from(&self, column: usize) -> usize {
        let Some((first, later)) = self.words.get(column / 64..).and_then(<[u64]>::split_first) else { return 0 };
        later.iter().chain([&(first >> (column % 64))]).map(|word| word.count_ones() as usize).sum()
    }

    fn columns(&self) -> impl DoubleEndedIterator<Item = u32> {
        (0..64 * self.words.len() as u32).filter(|column| self.words[*column as usize / 64] >> (column % 64) & 1 == 1)
    }
}

/// A support while rows join it.
struct Support {
    pattern: Pattern,
    /// How many more columns it may take.
    room: usize,
}

impl Support {
    /// Takes a row that nearly lies in it, and nearly fills it from its own leftmost column on.
    fn admits(&mut self, row: &Pattern, leftmost: usize) -> bool {
        let new = row.beyond(&self.pattern);
        let fits = new <= self.room && 10 * row.count >= FILL * (self.pattern.count_from(leftmost) + new);
        if fits {
            self.room -= new;
            for (own, other) in self.pattern.words.iter_mut().zip(&row.words) {
                *own |= other;
            }
        }
        fits
    }
}

impl Harvest {
    /// Adds the rows to a basis as tails. `monomial` names a column.
    pub(super) fn learn<'a>(
        basis: &mut Basis,
        rows: &Matrix,
        monomial: impl Fn(usize) -> (&'a [u32], usize),
    ) -> Result<(Self, Vec<Span>)> {
        let harvest = Self::new(rows);
        let skeleton = &mut basis.skeleton;
        let first = skeleton.supports.len();
        let mut ids = vec![None; rows.columns()];
        for columns in &harvest.supports {
            let mut support = Vec::with_capacity(columns.len());
            for column in columns.iter().map(|&column| column as usize) {
                let intern = |(exponents, component)| skeleton.intern(exponents, component);
                let id = ids[column].ok_or_else(|| monomial(column)).or_else(intern)?;
                support.push(*ids[column].insert(id));
            }
            skeleton.supports.push(support);
        }
        let tails = harvest.rows.iter().map(|&(support, length)| skeleton.reserve(first + support, length)).collect();
        harvest.gather(rows, &mut basis.coefficients)?;
        Ok((harvest, tails))
    }

    /// The fullest rows found supports, which may grow by the zeros that a row has by accident modulo a small prime.
    fn new(rows: &Matrix) -> Self {
        let mut patterns: Vec<(usize, Pattern)> =
            (0..rows.rows()).map(|row| (row, Pattern::of(rows.row(row)))).collect();
        patterns.sort_by_key(|(_, pattern)| std::cmp::Reverse(pattern.count));
        let leftmost = |row: usize| rows.row(row).iter().position(|&x| x != 0).unwrap_or(usize::MAX);

        let mut supports: Vec<Support> = Vec::new();
        let mut joined = vec![0; rows.rows()];
        for (row, pattern) in patterns {
            let leftmost = leftmost(row);
            let found =
                (0..supports.len()).rev().take(SEARCH).find(|&index| supports[index].admits(&pattern, leftmost));
            joined[row] = found.unwrap_or(supports.len());
            if found.is_none() {
                let accidents = 4 * pattern.count / rows.field().characteristic().max(4) as usize;
                supports.push(Support { room: accidents, pattern });
            }
        }
        Self {
            rows: joined
                .into_iter()
                .enumerate()
                .map(|(row, index)| (index, supports[index].pattern.count_from(leftmost(row))))
                .collect(),
            supports: supports.iter().map(|support| support.pattern.columns().rev().collect()).collect(),
        }
    }

    /// Appends the coefficients of the rows, or fails if they have entries elsewhere.
    pub(super) fn gather(&self, rows: &Matrix, coefficients: &mut Vec<u32>) -> Result<()> {
        let start = coefficients.len();
        for (index, &(support, length)) in self.rows.iter().enumerate() {
            let row = rows.row(index);
            coefficients.extend(self.supports[support][..length].iter().map(|&column| row[column as usize]));
        }
        let count = |entries: &[u32]| entries.iter().filter(|&&x| x != 0).count();
        if count(rows.entries()) == count(&coefficients[start..]) { Ok(()) } else { Err(Error::Unlucky) }
    }
}
