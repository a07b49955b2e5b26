//! The values of all slots at one point. A slot without an entry may hold anything that its type allows.

use std::sync::Arc;

use super::layout::Zone;
use super::value::Value;
use crate::dataflow::sparse::SparseMap;

#[derive(Clone, Debug)]
pub(crate) struct State {
    /// A map for each [`Zone`], so that a call forgets a whole zone at once.
    zones: [SparseMap<Arc<Value>>; 3],
    /// Whether a pointer or a closure may have been made on the way here.
    pub(super) has_lent: bool,
}

impl State {
    pub(super) fn new(slots: usize) -> State {
        State { zones: [(); 3].map(|()| SparseMap::new(slots)), has_lent: false }
    }

    pub(super) fn zone(&self, zone: Zone) -> &SparseMap<Arc<Value>> {
        &self.zones[zone as usize]
    }

    pub(super) fn zone_mut(&mut self, zone: Zone) -> &mut SparseMap<Arc<Value>> {
        &mut self.zones[zone as usize]
    }

    /// Code out of sight runs, or memory is written through a pointer.
    pub(super) fn forget_exposed(&mut self) {
        self.forget_lent();
        self.zone_mut(Zone::Shared).clear();
    }

    pub(super) fn forget_lent(&mut self) {
        if self.has_lent {
            self.zone_mut(Zone::Lent).clear();
        }
    }

    pub(super) fn forget_all(&mut self) {
        self.zones.iter_mut().for_each(SparseMap::clear);
    }

    pub(super) fn for_each_slot(&self, mut visit: impl FnMut(u32)) {
        self.zones.iter().for_each(|zone| zone.for_each(|slot, _| visit(slot)));
    }

    /// Merges `other` in by `combine`, and tells whether that changed anything.
    pub(super) fn merge(&mut self, other: &State, combine: fn(&Value, &Value) -> Value) -> bool {
        let mut changed = other.has_lent && !self.has_lent;
        self.has_lent |= other.has_lent;
        for (ours, theirs) in self.zones.iter_mut().zip(&other.zones) {
            changed |= ours.intersect(theirs, |a, b| {
                let merged = (!Arc::ptr_eq(a, b) && a != b)
                    .then(|| combine(a, b))
                    .filter(|merged| *merged != **a);
                merged.map(Arc::new)
            });
        }
        changed
    }
}
