//! Wronskians.

use manin_algebra::Result;
use manin_algebra::internal::Scalars;

/// The Wronskians of the first one, two, … of some functions, each given by its derivatives. No division occurs: each
/// minor of the first columns is expanded along its last column.
pub(super) fn wronskians<R: Scalars>(ring: &R, derivatives: &[Vec<R::Element>]) -> Result<Vec<R::Element>> {
    let count = derivatives.len();
    // A minor is at the index whose bits are its rows.
    let mut minors = vec![ring.whole(1)];
    for rows in 1..1usize << count {
        let column = rows.count_ones() as usize - 1;
        let mut minor = ring.whole(0);
        for (place, row) in (0..count).filter(|row| rows >> row & 1 == 1).enumerate() {
            let entry = &derivatives[column][row];
            let entry = if (column - place).is_multiple_of(2) { entry } else { &ring.negated(entry) };
            ring.add_product(&mut minor, entry, &minors[rows ^ 1 << row])?;
        }
        minors.push(minor);
    }
    Ok((1..=count).map(|size| minors[(1 << size) - 1].clone()).collect())
}
