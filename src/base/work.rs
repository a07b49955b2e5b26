//! Counts the steps of the call graph's solver, which are no queries and so give salsa no events.

use std::sync::atomic::{AtomicUsize, Ordering};

#[derive(Clone, Copy)]
pub(crate) enum SolverStep {
    /// An instance's requests were resolved.
    Link,
    /// Its points-to summary was worked out.
    PointsTo,
    /// Its callees' effects were joined.
    Effects,
}

#[derive(Default)]
pub(crate) struct SolverWork([AtomicUsize; 3]);

impl SolverWork {
    const NAMES: [&str; 3] = ["link", "points_to", "effects"];

    pub(crate) fn count(&self, step: SolverStep) {
        self.0[step as usize].fetch_add(1, Ordering::Relaxed);
    }

    /// How often each step has run since the last call.
    pub(crate) fn take(&self) -> impl Iterator<Item = (&'static str, usize)> {
        SolverWork::NAMES.into_iter().zip(self.0.each_ref().map(|it| it.swap(0, Ordering::Relaxed)))
    }
}
