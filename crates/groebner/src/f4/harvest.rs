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

    fn lies_in(&self, other: &Self) -> bool {
        self.words.iter().zip(&other.words).all(|(own, other)| own & !other == 0)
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

    /// The fullest rows found supports; each other row joins one that it lies in and nearly fills.
    fn new(rows: &Matrix) -> Self {
        let patterns: Vec<Pattern> = (0..rows.rows()).map(|row| Pattern::of(rows.row(row))).collect();
        let mut by_size: Vec<usize> = (0..rows.rows()).collect();
        by_size.sort_by_key(|&row| std::cmp::Reverse(patterns[row].count));

        let mut harvest = Self { supports: Vec::new(), rows: vec![(0, 0); rows.rows()] };
        let mut founders: Vec<&Pattern> = Vec::new();
        for row in by_size {
            let pattern = &patterns[row];
            let leftmost = rows.row(row).iter().position(|&x| x != 0).unwrap_or(usize::MAX);
            let joined = founders.iter().enumerate().rev().take(SEARCH).find_map(|(support, founder)| {
                let length = harvest.supports[support].partition_point(|&column| column as usize >= leftmost);
                (10 * pattern.count >= FILL * length && pattern.lies_in(founder)).then_some((support, length))
            });
            harvest.rows[row] = joined.unwrap_or((founders.len(), pattern.count));
            if joined.is_none() {
                founders.push(pattern);
                let columns = (0..rows.columns() as u32).rev();
                harvest.supports.push(columns.filter(|&column| rows[(row, column as usize)] != 0).collect());
            }
        }
        harvest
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
