//! Sorting where its time does not matter.
//!
//! The standard library's sort is some ten kilobytes of code for each comparison that it is given. Here it sorts only places, by
//! an indirect call, and so is compiled once. Inner loops use the standard one itself.

use std::cmp::Ordering;

/// Stable sorts: equal items keep their order.
pub trait Arrange<T> {
    /// Sorts by a total order.
    fn arrange_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// Sorts by a key, which is computed once for each item.
    fn arrange_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K);

    /// Sorts by the items' own order.
    fn arrange(&mut self)
    where
        T: Ord,
    {
        self.arrange_by(T::cmp);
    }
}

impl<T> Arrange<T> for [T] {
    fn arrange_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let sources = sorted_places(self.len(), &|a, b| compare(&self[a], &self[b]));
        permute(sources, &mut |a, b| self.swap(a, b));
    }

    fn arrange_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        permute(sorted_places(keys.len(), &|a, b| keys[a].cmp(&keys[b])), &mut |a, b| self.swap(a, b));
    }
}

fn sorted_places(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places: Vec<usize> = (0..count).collect();
    places.sort_by(|&a, &b| compare(a, b));
    places
}

/// Brings to each place the item at its source, one cycle after another. A place that is done becomes its own source.
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Rng;

    #[test]
    fn it_is_the_stable_sort() {
        let mut rng = Rng::new(1);
        for length in 0..60 {
            let items: Vec<(u32, usize)> = (0..length).map(|place| (rng.below(9), place)).collect();
            let [mut expected, mut by_key, mut by_order] = [items.clone(), items.clone(), items];
            expected.sort_by_key(|item| item.0);
            by_key.arrange_by_key(|item| item.0);
            by_order.arrange_by(|a, b| a.0.cmp(&b.0));
            assert_eq!((by_key, by_order), (expected.clone(), expected));
        }
    }
}
