//! Running work on several threads, and deep recursion on any thread.

use std::panic::{self, AssertUnwindSafe};

use parking_lot::Mutex;

use super::{Database, Db};

const WORKER_STACK_BYTES: usize = 16 << 20;

/// Maps `items` on up to [`Db::jobs`] threads, keeping their order. What other threads read is no
/// dependency of the caller's, so the call graph, which uses this, depends on the log of all edits.
pub(crate) fn parallel_map<T: Sync, R: Send>(
    db: &dyn Db,
    items: &[T],
    work: impl Fn(&dyn Db, &T) -> R + Sync,
) -> Vec<R> {
    let threads = db.jobs().min(items.len());
    if threads <= 1 {
        return items.iter().map(|item| work(db, item)).collect();
    }
    let batch = (items.len() / (threads * 64)).clamp(1, 32);
    let mut results: Vec<Option<R>> = std::iter::repeat_with(|| None).take(items.len()).collect();
    let batches = Mutex::new(items.chunks(batch).zip(results.chunks_mut(batch)));
    let next = || batches.lock().next();
    let drain = |db: &dyn Db| {
        while let Some((items, results)) = next() {
            items.iter().zip(results).for_each(|(item, result)| *result = Some(work(db, item)));
        }
    };
    std::thread::scope(|scope| {
        // If the system has no more threads to give, this one does their share.
        let spawn = |fork: Database| {
            let builder = std::thread::Builder::new().stack_size(WORKER_STACK_BYTES);
            builder.spawn_scoped(scope, move || drain(&fork)).ok()
        };
        let workers: Vec<_> = (1..threads).filter_map(|_| spawn(db.fork())).collect();
        drain(db);
        for worker in workers {
            // Cancellation travels as a panic, and must keep its payload.
            worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
        }
    });
    results.into_iter().map(|result| result.expect("every batch has been taken")).collect()
}

/// Gives later queries a head start. A panic or a cancellation only ends that, and so does having no thread.
pub(crate) fn in_background(db: &dyn Db, work: impl FnOnce(&dyn Db) + Send + 'static) {
    let (fork, builder) = (db.fork(), std::thread::Builder::new().stack_size(WORKER_STACK_BYTES));
    let _ = builder.spawn(move || drop(panic::catch_unwind(AssertUnwindSafe(|| work(&fork)))));
}

/// Wraps each level of a recursion over syntax, so that it is safe on a thread with a small stack.
#[inline]
pub(crate) fn grow_stack<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}
