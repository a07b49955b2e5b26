//! What all runs for one enum share: the budget, the outcomes of callees, and the changes of state.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::places::CanonicalPlace;
use super::worlds::{Origin, Parts, Stage, Tag, Value, World};
use crate::advice::chain::Link;
use crate::base::{Db, Def, Pos, grow_stack};
use crate::ir::BodyId;
use crate::lang::rust::calls::adt;

/// How many helpers deep a state is followed. Past that it may be anything.
const MAX_DEPTH: usize = 8;
/// The statements that one enum's search may run, each counted for every world and for every
/// variant known there.
const BUDGET: usize = 10_000_000;

/// A body, and a location that it or a callee reassigns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Writer {
    pub(super) function: Def,
    pub(super) body: BodyId,
    pub(super) location: CanonicalPlace,
}

/// What speaks for a store being a transition, weakest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// A local, or a field that nothing tests.
    #[default]
    None,
    /// A `&mut` parameter, which may stand for any holder of the enum.
    Borrowed,
    /// A field that some function tests.
    TestedElsewhere,
    /// The state was tested on the way to the store.
    Guarded,
}

/// All the ways in which one mention of a variant becomes the state.
#[derive(Debug, Default)]
pub(super) struct Change {
    pub(super) from: Vec<Tag>,
    pub(super) evidence: Evidence,
    /// It is left by a `mem::replace` whose result is tested, so that its sources are worth telling
    /// apart.
    pub(super) is_inspected: bool,
}

/// Everything that decides what a callee does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Context {
    pub(super) function: Def,
    /// Where the callee finds the state, if it is given it.
    pub(super) subject: Option<CanonicalPlace>,
    pub(super) holder: Evidence,
    pub(super) stage: Stage,
    pub(super) is_tested: bool,
    pub(super) args: Vec<(CanonicalPlace, Value)>,
}

/// Each way in which a callee returns, with its result.
pub(super) type Outcomes = Rc<[(World, Parts)]>;

pub(super) struct Explorer<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) enum_: Def,
    pub(super) variant_count: Tag,
    pub(super) writers: FxHashSet<Writer>,
    links: RefCell<Vec<Link>>,
    origins: RefCell<FxHashMap<(Def, Pos), Origin>>,
    /// `None` while the callee is still running.
    outcomes: RefCell<FxHashMap<Context, Option<Outcomes>>>,
    depth: Cell<usize>,
    budget: Cell<usize>,
    changes: RefCell<BTreeMap<(Origin, Tag), Change>>,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(db: &'a dyn Db, enum_: Def, writers: &[Writer]) -> Explorer<'a> {
        Explorer {
            db,
            enum_,
            variant_count: adt(db, enum_).variants.len() as Tag,
            writers: writers.iter().copied().collect(),
            links: RefCell::default(),
            origins: RefCell::default(),
            outcomes: RefCell::default(),
            depth: Cell::new(0),
            budget: Cell::new(BUDGET),
            changes: RefCell::default(),
        }
    }

    /// Tells whether any of the budget is left.
    pub(super) fn spend(&self, steps: usize) -> bool {
        self.budget.update(|left| left.saturating_sub(steps));
        self.budget.get() > 0
    }

    /// What `run` finds, remembered for the context. `None` for a call that is recursive or too
    /// deep.
    pub(super) fn memoise(
        &self,
        context: &Context,
        run: impl FnOnce() -> Outcomes,
    ) -> Option<Outcomes> {
        if let Some(known) = self.outcomes.borrow().get(context) {
            return known.clone();
        }
        if self.depth.get() == MAX_DEPTH {
            return None;
        }
        self.outcomes.borrow_mut().insert(context.clone(), None);
        self.depth.update(|depth| depth + 1);
        let outcomes = grow_stack(run);
        self.depth.update(|depth| depth - 1);
        self.outcomes.borrow_mut().insert(context.clone(), Some(outcomes.clone()));
        Some(outcomes)
    }

    pub(super) fn origin(&self, function: Def, pos: Pos) -> Origin {
        let mut links = self.links.borrow_mut();
        *self.origins.borrow_mut().entry((function, pos)).or_insert_with(|| {
            links.push(Link { function, pos });
            Origin::new(links.len() - 1)
        })
    }

    pub(super) fn link(&self, origin: Origin) -> Link {
        self.links.borrow()[origin.index()]
    }

    /// States only grow while they are solved, so what is noted on the way holds in the end.
    pub(super) fn note(
        &self,
        from: Tag,
        (to, origin): (Tag, Origin),
        evidence: Evidence,
        is_inspected: bool,
    ) {
        let mut changes = self.changes.borrow_mut();
        let change = changes.entry((origin, to)).or_default();
        if let Err(at) = change.from.binary_search(&from) {
            change.from.insert(at, from);
        }
        change.evidence = change.evidence.max(evidence);
        change.is_inspected |= is_inspected;
    }

    /// What has been noted since the last time, by the mention and the variant that it names.
    pub(super) fn take_changes(&self) -> BTreeMap<(Origin, Tag), Change> {
        let mut changes = self.changes.take();
        changes.retain(|_, change| change.evidence != Evidence::None);
        changes
    }
}
