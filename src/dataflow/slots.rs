//! Numbers the storage of a function: its locals, and the copies that closures take by value.

use rustc_hash::FxHashMap;

use crate::base::intern::index_type;
use crate::ir::{BodyId, CaptureMode, Cfg, Local};

index_type!(
    /// A local under its own index, or past those, one closure's copy of it.
    Slot
);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Slots {
    /// What a captured local means in a closure, where that is a copy.
    copies: FxHashMap<(BodyId, Local), Slot>,
    /// For each copy, the original and the closure that holds it.
    originals: Vec<(Local, BodyId)>,
    locals: usize,
}

impl Slots {
    pub(crate) fn new(cfg: &Cfg) -> Slots {
        let mut slots = Slots { locals: cfg.locals.len(), ..Slots::default() };
        for body in cfg.body_ids() {
            let Some(parent) = cfg[body].parent else { continue };
            for capture in &cfg[body].captures {
                let mut slot = slots.get(parent, capture.local);
                // Without `move`, a closure may take one field by value and share another.
                if capture.mode == CaptureMode::Value && cfg[body].is_move {
                    slot = Slot::new(slots.len());
                    slots.originals.push((capture.local, body));
                }
                if slot.index() >= slots.locals {
                    slots.copies.insert((body, capture.local), slot);
                }
            }
        }
        slots
    }

    pub(crate) fn len(&self) -> usize {
        self.locals + self.originals.len()
    }

    /// What the local's name refers to in `body`.
    pub(crate) fn get(&self, body: BodyId, local: Local) -> Slot {
        self.copies.get(&(body, local)).copied().unwrap_or(Slot(local.0))
    }

    pub(crate) fn local(&self, slot: Slot) -> Local {
        slot.index().checked_sub(self.locals).map_or(Local(slot.0), |copy| self.originals[copy].0)
    }

    /// Whether the slot begins anew with each run of `body`. A closure's copies last from run to run.
    pub(crate) fn belongs_to(&self, cfg: &Cfg, slot: Slot, body: BodyId) -> bool {
        match slot.index().checked_sub(self.locals) {
            Some(copy) => cfg[self.originals[copy].1].parent == Some(body),
            None => cfg[Local(slot.0)].body == body,
        }
    }

    /// Each capture of a closure: the slot where it is created, and the slot inside it.
    pub(crate) fn captures<'a>(
        &'a self,
        cfg: &'a Cfg,
        closure: BodyId,
    ) -> impl Iterator<Item = (Slot, Slot)> + 'a {
        let parent = cfg[closure].parent.unwrap_or(closure);
        cfg[closure]
            .captures
            .iter()
            .map(move |capture| (self.get(parent, capture.local), self.get(closure, capture.local)))
    }
}
