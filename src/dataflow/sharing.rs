//! How closures use the variables of the bodies around them, as far as liveness needs to know.
//!
//! What a closure stores in such a variable may be read as soon as other code runs. So the store is
//! dead only if the closure overwrites it first, with no call in between but the one that gives the
//! new value: `err = first(); err = second()`.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::Bits;
use super::operands::assignment;
use crate::base::Pos;
use crate::ir::*;

#[derive(Default)]
pub(super) struct Sharing {
    /// By body, the variables of other bodies that it assigns.
    stored: FxHashMap<BodyId, Bits>,
    /// The variables that closures assign, and that neither a closure nor a pointer reads.
    write_only: Bits,
    /// The statements of those bodies that may run other code, each with the variable that its
    /// result replaces, if that code cannot read it.
    calls: FxHashMap<StatementId, (BodyId, Option<Local>)>,
    nothing: Bits,
}

/// How the closures use one variable.
#[derive(Default)]
struct Uses {
    /// The closures that read it, if there are at most two, each with its first read.
    readers: Vec<(BodyId, Pos)>,
    first_store: Option<Pos>,
    is_borrowed: bool,
}

impl Sharing {
    pub(super) fn new(cfg: &Cfg) -> Sharing {
        let mut sharing = Sharing::default();
        if cfg.bodies.len() == 1 {
            return sharing;
        }
        let mut uses: FxHashMap<Local, Uses> = FxHashMap::default();
        for block in cfg.block_ids() {
            let body = cfg[block].body;
            let mut note = |place: Place, access: Access| {
                let is_captured = cfg[place.local].body != body;
                if !is_captured && !matches!(access, Access::Borrow(_)) {
                    return;
                }
                let uses = uses.entry(place.local).or_default();
                if access == Access::Write && place.as_local().is_some() {
                    sharing.stored.entry(body).or_default().insert(place.local.index());
                    uses.first_store =
                        Some(uses.first_store.map_or(place.pos, |it| it.min(place.pos)));
                } else if is_captured {
                    uses.read(body, place.pos);
                } else {
                    uses.is_borrowed = true;
                }
            };
            cfg.statements_of(block).for_each(|(_, statement)| statement.for_each_place(&mut note));
            cfg[block].terminator.for_each_place(&mut note);
        }
        let unread = uses.iter().filter(|(_, uses)| uses.readers.is_empty() && !uses.is_borrowed);
        sharing.write_only = unread.map(|(local, _)| local.index()).collect();
        for block in cfg.block_ids().filter(|&it| sharing.stored.contains_key(&cfg[it].body)) {
            let body = cfg[block].body;
            // The variable that the current statement of the source goes on to overwrite.
            let mut overwritten = None;
            for (id, statement) in cfg.statements_of(block).rev() {
                let Some((dest, value, _)) = assignment(statement) else {
                    overwritten = overwritten.filter(|_| statement.kind != StatementKind::Begin);
                    continue;
                };
                let is_private =
                    |local: &Local| uses.get(local).is_some_and(|it| it.is_private_to(body));
                overwritten = dest.as_local().filter(is_private).or(overwritten);
                if matches!(value, Rvalue::Call(_)) {
                    sharing.calls.insert(id, (body, overwritten));
                }
            }
        }
        sharing
    }

    pub(super) fn stored_by(&self, body: BodyId) -> &Bits {
        self.stored.get(&body).unwrap_or(&self.nothing)
    }

    pub(super) fn is_write_only(&self, local: Local) -> bool {
        self.write_only.contains(local.index())
    }

    pub(super) fn call(&self, statement: StatementId) -> Option<(BodyId, Option<Local>)> {
        self.calls.get(&statement).copied()
    }

    /// Those of the exposed variables that something can read.
    pub(super) fn readable<'a>(&self, exposed: &'a Bits) -> Cow<'a, Bits> {
        exposed.without(&self.write_only)
    }
}

impl Uses {
    fn read(&mut self, body: BodyId, pos: Pos) {
        let has_room = self.readers.len() < 2;
        match self.readers.iter_mut().find(|(reader, _)| *reader == body) {
            Some((_, first)) => *first = pos.min(*first),
            None if has_room => self.readers.push((body, pos)),
            None => {}
        }
    }

    /// Whether no call from `body` can read it, not even by running `body` again.
    fn is_private_to(&self, body: BodyId) -> bool {
        let reads_own_store =
            |&(reader, first): &(BodyId, Pos)| reader == body && self.first_store < Some(first);
        self.first_store.is_some() && !self.is_borrowed && self.readers.iter().all(reads_own_store)
    }
}
