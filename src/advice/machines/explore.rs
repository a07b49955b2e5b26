//! Runs functions for one enum, each in the context of its caller, and notes every change of state.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::places::CanonicalPlace;
use super::transfer::Run;
use super::uses::survey;
use super::worlds::{Origin, Parts, Stage, Tag, Value, World, Worlds};
use crate::advice::chain::Link;
use crate::base::{Db, Def, Pos, grow_stack};
use crate::dataflow::solver::solve;
use crate::ir::BodyId;
use crate::lang::{self, rust::calls::adt};

/// How many helpers deep a state is followed. Past that it may be anything.
const MOST_DEPTH: usize = 8;
/// The statements that one enum's search may run, each counted for every world and for every variant known there.
const BUDGET: usize = 10_000_000;

/// A body, and a spot that it or a callee reassigns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Writer {
    pub(super) function: Def,
    pub(super) body: BodyId,
    pub(super) spot: CanonicalPlace,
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
    /// It is left by a `mem::replace` whose result is tested, so that its sources are worth telling apart.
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

    /// Runs a body that may be entered in any state.
    pub(super) fn enter(&self, Writer { function, body, spot }: Writer, holder: Evidence) {
        let cfg = lang::cfg(self.db, function);
        // A local of the body's own gets its value before it is used, so any one world will do.
        let is_given = cfg[spot.local].body != body || cfg[body].params.contains(&spot.local);
        let variants = 0..if is_given { self.variant_count } else { 1 };
        let entry = variants.map(|variant| World {
            stage: Stage { variant, placeholder: None },
            ..World::default()
        });
        let run = self.run(function, Some(spot), holder, entry.collect());
        for mut world in
            solve(cfg, body, &run).end(cfg, &run, cfg[body].exit).unwrap_or_default().take()
        {
            run.settle(&mut world);
        }
    }

    /// `None` for a call that is recursive or too deep.
    pub(super) fn call(&self, context: Context) -> Option<Outcomes> {
        if let Some(known) = self.outcomes.borrow().get(&context) {
            return known.clone();
        }
        if self.depth.get() == MOST_DEPTH {
            return None;
        }
        self.outcomes.borrow_mut().insert(context.clone(), None);
        let cfg = lang::cfg(self.db, context.function);
        let entry = World {
            stage: context.stage,
            is_tested: context.is_tested,
            cells: Rc::new(context.args.clone()),
        };
        let run = self.run(
            context.function,
            context.subject,
            context.holder,
            [entry].into_iter().collect(),
        );
        self.depth.update(|depth| depth + 1);
        let exit =
            grow_stack(|| solve(cfg, BodyId::FUNCTION, &run).end(cfg, &run, cfg.function().exit));
        self.depth.update(|depth| depth - 1);
        let result = CanonicalPlace::new(cfg.function().result);
        let outcomes: Outcomes = exit
            .iter()
            .flat_map(Worlds::iter)
            .map(|world| (world.clone(), world.read(result)))
            .collect();
        self.outcomes.borrow_mut().insert(context, Some(outcomes.clone()));
        Some(outcomes)
    }

    fn run(
        &self,
        function: Def,
        subject: Option<CanonicalPlace>,
        holder: Evidence,
        entry: Worlds,
    ) -> Run<'_> {
        let (cfg, survey) = (lang::cfg(self.db, function), survey(self.db, function));
        Run { explorer: self, function, cfg, survey, subject, holder, entry }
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
