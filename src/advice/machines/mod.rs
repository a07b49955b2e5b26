//! State machines: enum-typed variables and fields that are both tested and reassigned.
//!
//! A *writer* is a body that reassigns the enum, or lends it to one that does. Each is run once for
//! every variant that the state may have, in a *world* of its own, so that a store knows its
//! source:
//!
//! ```text
//! fn push(door: &mut Door) {            worlds: Shut, Open
//!     if *door == Door::Shut {          worlds: Shut
//!         open(door)                    `*door = Door::Open` in there is Shut -> Open
//!     }
//! }
//! ```
//!
//! `uses` finds the stores, and this file the writers. `run` puts those on the shared solver, with
//! `worlds` as the lattice and `transfer` and `calls` as the transfer function. `explore` collects
//! the changes, and `shapes` leaves out what only looks like a state.

mod calls;
mod explore;
mod places;
mod run;
mod shapes;
mod transfer;
mod uses;
mod worlds;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chain::Link;
use crate::base::{Db, Def, Symbol};
use crate::ir::{BodyId, Rvalue, StatementId, StatementKind, TyKind};
use crate::lang;
use crate::lang::rust::calls::{adt, is_public, is_trait_method};
use explore::{Evidence, Explorer, Writer};
use run::run_entry;
use uses::survey;

/// The work grows with the square of the variants, and an enum with more is a table of codes.
const MAX_VARIANTS: usize = 256;
/// How many fields deep a state may lie in what a caller passes.
const MAX_FIELDS: usize = 4;

pub(crate) struct Machine {
    pub(crate) states: Vec<Symbol>,
    pub(crate) transitions: Vec<Transition>,
    pub(crate) confidence: f32,
}

/// Its states are indices into [`Machine::states`].
pub(crate) struct Transition {
    /// `None` for any state.
    pub(crate) from: Option<usize>,
    pub(crate) to: usize,
    /// Where the new state is named.
    pub(crate) at: Link,
}

/// An enum that is reassigned somewhere, with all that is needed to explore it.
pub(crate) struct Candidate {
    pub(crate) enum_: Def,
    writers: Vec<Writer>,
    /// The writers that no caller accounts for.
    entries: FxHashSet<Writer>,
    tested_fields: FxHashSet<Symbol>,
}

/// Reads one function ahead of [`candidates`], which can thereby be spread over threads.
pub(crate) fn prepare(db: &dyn Db, function: Def) {
    survey(db, function);
}

/// The enums that `functions` reassign, in the order of their first stores.
pub(crate) fn candidates(db: &dyn Db, functions: &[Def]) -> Vec<Candidate> {
    let mut callers = Callers::default();
    let mut found: Vec<Candidate> = Vec::new();
    let mut index_of = FxHashMap::default();
    for &function in functions {
        let own = survey(db, function);
        for &(id, body, callee) in &own.calls {
            callers.entry(callee).or_default().push((function, body, id));
        }
        for &(enum_, body, location) in &own.stores {
            let index = *index_of.entry(enum_).or_insert_with(|| {
                found.push(Candidate::new(enum_));
                found.len() - 1
            });
            found[index].writers.push(Writer { function, body, location });
        }
    }
    // A field is tested if whoever reads it tests the enum, or calls a function that does.
    let surveyed: FxHashSet<Def> = functions.iter().copied().collect();
    for &function in functions {
        let own = survey(db, function);
        for &(enum_, field) in &own.read_fields {
            let Some(&index) = index_of.get(&enum_) else { continue };
            let tests = |tester: Def| survey(db, tester).tested.contains(&enum_);
            let mut callees = own.calls.iter().map(|&(.., callee)| callee);
            if tests(function) || callees.any(|it| surveyed.contains(&it) && tests(it)) {
                found[index].tested_fields.insert(field);
            }
        }
    }
    found.retain(|candidate| !shapes::is_tree(db, candidate.enum_));
    for candidate in &mut found {
        candidate.add_callers(db, &callers);
    }
    found
}

/// For each function, the calls of it.
type Callers = FxHashMap<Def, Vec<(Def, BodyId, StatementId)>>;

impl Candidate {
    fn new(enum_: Def) -> Candidate {
        Candidate {
            enum_,
            writers: Vec::new(),
            entries: FxHashSet::default(),
            tested_fields: FxHashSet::default(),
        }
    }

    /// Whoever lends the state to a writer is one too.
    fn add_callers(&mut self, db: &dyn Db, callers: &Callers) {
        let mut seen = FxHashSet::default();
        self.writers.retain(|writer| seen.insert(*writer));
        let mut next = 0;
        while let Some(&writer) = self.writers.get(next) {
            next += 1;
            let lenders = lent_parameter(db, writer).map_or(Vec::new(), |index| {
                let calls = callers.get(&writer.function).into_iter().flatten();
                calls.map(|&call| lender(db, call, index, writer)).collect()
            });
            let is_open = is_public(db, writer.function) || is_trait_method(db, writer.function);
            if is_open || lenders.is_empty() || lenders.contains(&None) {
                self.entries.insert(writer);
            }
            self.writers
                .extend(lenders.into_iter().flatten().filter(|lender| seen.insert(*lender)));
        }
    }

    /// The machine, if the enum turns out to be one. The error says which limit it is past.
    pub(crate) fn explore(&self, db: &dyn Db) -> Result<Option<Machine>, String> {
        if adt(db, self.enum_).variants.len() > MAX_VARIANTS {
            return Err(format!("it has more than {MAX_VARIANTS} variants"));
        }
        let explorer = Explorer::new(db, self.enum_, &self.writers);
        let run = |are_entries: bool| {
            let writers =
                self.writers.iter().filter(|writer| self.entries.contains(writer) == are_entries);
            writers.for_each(|&writer| run_entry(&explorer, writer, self.holder(db, writer)));
            explorer.take_changes()
        };
        // A helper is judged by itself only for the stores that no caller is seen to reach.
        let in_context = run(true);
        let mut changes = run(false);
        changes.extend(in_context);
        if !explorer.spend(0) {
            return Err("there are too many ways through the code that changes it".into());
        }

        let states: Option<Vec<Symbol>> =
            adt(db, self.enum_).variants.iter().map(|variant| variant.name).collect();
        let states = states.ok_or("its list of variants has a syntax error")?;
        let mut transitions = Vec::new();
        let mut best = Evidence::None;
        for ((origin, to), change) in changes {
            let at = explorer.link(origin);
            let to = usize::from(to);
            let before = transitions.len();
            if change.from.len() == states.len() && !change.is_inspected {
                transitions.push(Transition { from: None, to, at });
            } else {
                let sources =
                    change.from.iter().map(|&from| usize::from(from)).filter(|&from| from != to);
                transitions.extend(sources.map(|from| Transition { from: Some(from), to, at }));
            }
            if transitions.len() > before {
                best = best.max(change.evidence);
            }
        }
        // A local that is corrected once is no state. One that goes on from where it was put is.
        let goes_on = |first: &Transition| {
            let is_own = self.writers.iter().any(|writer| writer.function == first.at.function);
            is_own && transitions.iter().any(|next| next.from == Some(first.to))
        };
        let lasts = self.entries.iter().any(|&writer| shapes::outlasts_its_step(db, writer));
        let is_machine = best >= Evidence::TestedElsewhere
            && states.len() > 1
            && (lasts || transitions.iter().any(goes_on));
        Ok(is_machine.then(|| Machine {
            confidence: confidence(states.len(), &transitions),
            states,
            transitions,
        }))
    }

    fn holder(&self, db: &dyn Db, writer: Writer) -> Evidence {
        let cfg = lang::cfg(db, writer.function);
        let root = writer.location.local;
        let is_borrowed = matches!(cfg[root].ty.kind(), TyKind::Ref(..));
        // Filling in a struct that the function has just made only gives it its initial value.
        let is_shared =
            is_borrowed || cfg.function().params.contains(&root) || cfg[root].name.is_none();
        match writer.location.field() {
            _ if shapes::is_setter(db, writer) => Evidence::None,
            Some(field) if is_shared && self.tested_fields.contains(&field) => {
                Evidence::TestedElsewhere
            }
            None if is_borrowed => Evidence::Borrowed,
            _ => Evidence::None,
        }
    }
}

/// The index of the parameter through which the writer changes its caller's state.
fn lent_parameter(
    db: &dyn Db,
    writer @ Writer { function, body, location }: Writer,
) -> Option<usize> {
    let cfg = lang::cfg(db, function);
    let is_part = !location.path.is_empty() && !shapes::is_setter(db, writer);
    let is_lent = is_part || matches!(cfg[location.local].ty.kind(), TyKind::Ref(..));
    cfg.function()
        .params
        .iter()
        .position(|&param| param == location.local)
        .filter(|_| is_lent && body == BodyId::FUNCTION)
}

fn lender(
    db: &dyn Db,
    (function, body, id): (Def, BodyId, StatementId),
    index: usize,
    callee: Writer,
) -> Option<Writer> {
    let StatementKind::Assign { value: Rvalue::Call(call), .. } = &lang::cfg(db, function)[id].kind
    else {
        return None;
    };
    let location = survey(db, function)
        .aliases
        .canonical(call.args.get(index)?.place()?)
        .join(&callee.location.path);
    (location.path.len() <= MAX_FIELDS).then_some(Writer { function, body, location })
}

/// Grows with the share of transitions that have a known source, and of states that take part.
fn confidence(state_count: usize, transitions: &[Transition]) -> f32 {
    let edges: FxHashSet<_> =
        transitions.iter().map(|transition| (transition.from, transition.to)).collect();
    let used: FxHashSet<usize> =
        edges.iter().flat_map(|&(from, to)| from.into_iter().chain([to])).collect();
    let guarded =
        edges.iter().filter(|(from, _)| from.is_some()).count() as f32 / edges.len() as f32;
    let size = edges.len().min(3) as f32 / 3.0;
    let coverage = used.len() as f32 / state_count as f32;
    let score = 0.2 + 0.35 * guarded + 0.25 * coverage + 0.15 * size;
    (score * 100.0).round() / 100.0
}
