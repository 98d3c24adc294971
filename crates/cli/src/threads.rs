//! The thread pool. The main thread is one of its workers, and the others start only when a job has
//! lasted long enough to repay that.

use manin_report::{Cause, Failure};
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

const STACK: usize = 8 << 20;

/// The workers of a pool that have not started.
pub(crate) struct Helpers(Vec<ThreadBuilder>);

/// Makes the calling thread a worker of a new pool, whose other workers are returned.
pub(crate) fn pool(threads: Option<u16>) -> Result<(ThreadPool, Helpers), Failure> {
    // Once it has freed a block this large, glibc keeps smaller ones instead of mapping and unmapping
    // each, which would interrupt every other thread.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
    let mut helpers = Vec::new();
    let keep = |helper| {
        helpers.push(helper);
        Ok(())
    };
    let pool = ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .use_current_thread()
        .spawn_handler(keep)
        .build();
    Ok((pool.map_err(|error| Failure::new(Cause::Other, format!("cannot start threads: {error}")))?, Helpers(helpers)))
}

impl Helpers {
    /// Starts the workers. The others do the share of one that cannot start.
    pub(crate) fn start(self) {
        self.0.into_iter().for_each(|helper| _ = std::thread::Builder::new().stack_size(STACK).spawn(|| helper.run()));
    }
}
