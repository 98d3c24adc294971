//! Wronskians of germs.

use manin_numeric::Ball;
use manin_numeric::internal::Germ;

/// The Wronskians of the first one, two, … of some functions, up to positive factors and on the smaller disc.
///
/// Each minor of the first columns is expanded along its last column.
pub(super) fn wronskians(functions: &[Germ], precision: u32) -> Vec<Germ> {
    let count = functions.len();
    let derivatives: Vec<Vec<Germ>> =
        functions.iter().map(|f| (0..count).map(|k| f.derivative(k, precision)).collect()).collect();
    // A minor is at the index whose bits are its rows.
    let mut minors = vec![Germ::from(vec![Ball::one()])];
    for rows in 1..1usize << count {
        let column = rows.count_ones() as usize - 1;
        let mut minor = Germ::from(Vec::new());
        for (place, row) in (0..count).filter(|row| rows >> row & 1 == 1).enumerate() {
            let entry = &derivatives[column][row];
            let entry = if (column - place).is_multiple_of(2) { entry } else { &-entry };
            minor.add_product(entry, &minors[rows ^ 1 << row], precision);
        }
        minors.push(minor.trimmed());
    }
    (1..=count).map(|size| minors[(1 << size) - 1].clone()).collect()
}
