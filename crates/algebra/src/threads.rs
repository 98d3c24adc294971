//! Spreading long tasks over the threads.
//!
//! Rayon's scheduler is compiled anew for each closure that it is given. Here it sees only one type of task, and so is compiled
//! once. A task costs a lock and an indirect call, so loops over many short ones use rayon itself.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// Items that are each worth a task of their own.
pub trait OnThreads: Iterator<Item: Send> + Sized {
    /// The values of `work`, in the order of the items.
    fn map_on_threads<R: Send>(self, work: impl Fn(Self::Item) -> R + Sync) -> Vec<R> {
        values_until(self, work, |_| false).collect()
    }

    /// The same for work that can fail. No task starts after one has failed.
    ///
    /// # Errors
    /// That of the first item, among those that ran and failed.
    fn try_map_on_threads<R: Send, E: Send>(
        self,
        work: impl Fn(Self::Item) -> Result<R, E> + Sync,
    ) -> Result<Vec<R>, E> {
        values_until(self, work, Result::is_err).collect()
    }
}

impl<I: Iterator<Item: Send>> OnThreads for I {}

/// The values of the tasks that ran. Those are all of them, unless one value `is_failure`.
fn values_until<T: Send, R: Send>(
    items: impl Iterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
    is_failure: fn(&R) -> bool,
) -> impl Iterator<Item = R> {
    let slots: Vec<Mutex<(Option<T>, Option<R>)>> = items.map(|item| Mutex::new((Some(item), None))).collect();
    run_while(slots.len(), &|index| {
        let (item, value) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        *value = item.take().map(&work);
        !value.as_ref().is_some_and(is_failure)
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().unwrap_or_else(PoisonError::into_inner).1)
}

/// Runs the tasks below `count`, as long as each says to go on.
fn run_while(count: usize, task: &(dyn Fn(usize) -> bool + Sync)) {
    (0..count).into_par_iter().with_max_len(1).all(task);
}

/// The values of two tasks, which run side by side if a thread is free.
pub fn on_two_threads<A: Send, B: Send>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    let (mut first, mut second, mut values) = (Some(first), Some(second), (None, None));
    run_both(&mut || values.0 = first.take().map(|task| task()), &mut || values.1 = second.take().map(|task| task()));
    values.0.zip(values.1).expect("both tasks have run once")
}

fn run_both(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    rayon::join(first, second);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_keep_their_order_and_a_failure_is_never_lost() {
        let squares: Vec<usize> = (0..100).map(|k| k * k).collect();
        assert_eq!((0..100).map_on_threads(|k| k * k), squares);
        for bad in 0..=100 {
            let found = (0..100).try_map_on_threads(|k| if k == bad { Err(k) } else { Ok(k * k) });
            assert_eq!(found, if bad < 100 { Err(bad) } else { Ok(squares.clone()) });
        }
        assert_eq!(on_two_threads(|| 1, || "two"), (1, "two"));
    }
}
