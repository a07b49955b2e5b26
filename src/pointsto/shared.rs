//! Summaries, kept once each. A large workspace has a tenth as many distinct ones as it has instances.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::FxHashSet;

use super::coarse::Digest;
use super::summary::Summary;

/// Two from the same [`SummaryTable`] are equal only if they are one, so comparing them is cheap.
#[derive(Clone, Debug)]
pub(crate) struct SharedSummary(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    summary: Summary,
    weight: usize,
    digest: OnceLock<Box<Digest>>,
}

#[derive(Default)]
pub(crate) struct SummaryTable {
    all: FxHashSet<ByContent>,
    /// The size at which those that nobody holds are dropped.
    sweep_at: usize,
}

struct ByContent(SharedSummary);

impl SharedSummary {
    /// One that is in no table.
    pub(super) fn new(summary: Summary) -> SharedSummary {
        SharedSummary(Arc::new(Shared {
            weight: summary.weight(),
            summary,
            digest: OnceLock::new(),
        }))
    }

    /// See [`Summary::weight`].
    pub(super) fn weight(&self) -> usize {
        self.0.weight
    }

    pub(super) fn is_empty(&self) -> bool {
        self.weight() == 0 && !self.defers
    }

    pub(super) fn digest(&self) -> &Digest {
        self.0.digest.get_or_init(|| Box::new(Digest::of(self)))
    }
}

impl SummaryTable {
    pub(crate) fn share(&mut self, mut summary: Summary) -> SharedSummary {
        if summary == Summary::default() {
            return SharedSummary::default();
        }
        if let Some(known) = self.all.get(&summary) {
            return known.0.clone();
        }
        if self.all.len() >= self.sweep_at {
            self.all.retain(|it| Arc::strong_count(&it.0.0) > 1);
            self.sweep_at = self.all.len() + self.all.len() / 4 + 256;
        }
        summary.shrink();
        let shared = SharedSummary::new(summary);
        self.all.insert(ByContent(shared.clone()));
        shared
    }
}

impl Default for SharedSummary {
    fn default() -> SharedSummary {
        static EMPTY: LazyLock<SharedSummary> =
            LazyLock::new(|| SharedSummary::new(Summary::default()));
        EMPTY.clone()
    }
}

impl Deref for SharedSummary {
    type Target = Summary;

    fn deref(&self) -> &Summary {
        &self.0.summary
    }
}

impl PartialEq for SharedSummary {
    fn eq(&self, other: &SharedSummary) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for SharedSummary {}

impl Hash for SharedSummary {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

impl std::borrow::Borrow<Summary> for ByContent {
    fn borrow(&self) -> &Summary {
        &self.0
    }
}

impl PartialEq for ByContent {
    fn eq(&self, other: &ByContent) -> bool {
        *self.0 == *other.0
    }
}

impl Eq for ByContent {}

impl Hash for ByContent {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Summary::hash(&self.0, state);
    }
}
