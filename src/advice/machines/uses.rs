//! What one function does with enums, whatever the order: enough to choose what is worth exploring.

use fixedbitset::FixedBitSet;

use super::places::{Aliases, CanonicalPlace};
use crate::base::{CrateOrigin, Db, Def, Symbol};
use crate::ir::*;
use crate::lang::rust::calls::{adt, origin, place_type};
use crate::lang::{self, rust::call_target};

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Survey {
    pub(super) aliases: Aliases,
    /// The temporaries that one statement takes, and nothing else looks at.
    pub(super) read_once: FixedBitSet,
    /// Each enum that is reassigned, in which body, and where it is kept.
    pub(super) stores: Vec<(Def, BodyId, CanonicalPlace)>,
    /// The enums that are matched or compared.
    pub(super) tested: Vec<Def>,
    /// The enum-typed fields that are read, by enum and name.
    pub(super) read_fields: Vec<(Def, Symbol)>,
    /// The calls of functions with a body, in the order of their statements.
    pub(super) calls: Vec<(StatementId, BodyId, Def)>,
}

/// The calls of std that put a new value where their first argument points.
pub(super) fn is_store(std_name: &str) -> bool {
    matches!(
        std_name,
        "mem::replace"
            | "mem::take"
            | "mem::swap"
            | "Cell::set"
            | "Cell::replace"
            | "Cell::take"
            | "RefCell::replace"
    )
}

#[salsa::tracked]
pub(super) fn survey(db: &dyn Db, function: Def) -> Survey {
    let cfg = lang::cfg(db, function);
    let mut found = Survey {
        aliases: Aliases::new(db, function, cfg),
        read_once: read_once(cfg),
        ..Survey::default()
    };
    let mut initialised: Vec<Local> =
        cfg.bodies.iter().flat_map(|body| body.params.clone()).collect();
    for block in cfg.block_ids() {
        let body = cfg[block].body;
        for (id, statement) in cfg.statements_of(block) {
            let StatementKind::Assign { dest, value, store } = &statement.kind else { continue };
            match (own_enum(db, place_type(db, cfg, *dest)), store) {
                (Some(enum_), Store::Assign) => {
                    found.stores.push((enum_, body, found.aliases.canonical(*dest)))
                }
                (Some(_), _) => initialised.push(dest.local),
                (None, _) => {}
            }
            value.for_each_place(|place, _| found.read(db, cfg, place));
            if let Rvalue::Call(call) = value {
                found.call(db, function, (id, body), call);
            }
        }
        if let Terminator::Switch { subject, .. } = cfg[block].terminator {
            found.read(db, cfg, subject);
            found.tested.extend(own_enum(db, place_type(db, cfg, subject)));
        }
    }
    // The branches that assign `let kind;` give it its first value.
    initialised.sort_unstable();
    let is_late = |location: CanonicalPlace| {
        own_enum(db, cfg[location.local].ty).is_some()
            && initialised.binary_search(&location.local).is_err()
    };
    found.stores.retain(|&(.., location)| !is_late(location));
    found.tested.dedup();
    found.read_fields.dedup();
    found
}

fn read_once(cfg: &Cfg) -> FixedBitSet {
    let mut reads = vec![0_usize; cfg.locals.len()];
    let mut count = |place: Place, access| match access {
        Access::Write | Access::Drop => {}
        Access::Copy | Access::Move => reads[place.local.index()] += 1,
        Access::Borrow(_) => reads[place.local.index()] += 2,
    };
    cfg.statements.iter().for_each(|statement| statement.for_each_place(&mut count));
    cfg.blocks.iter().for_each(|block| block.terminator.for_each_place(&mut count));
    let is_wanted =
        |&index: &usize| reads[index] == 1 && cfg.locals[index].kind == LocalKind::Temporary;
    (0..reads.len()).filter(is_wanted).collect()
}

impl Survey {
    pub(super) fn callee(&self, call: StatementId) -> Option<Def> {
        self.calls.binary_search_by_key(&call, |(id, ..)| *id).ok().map(|index| self.calls[index].2)
    }

    fn read(&mut self, db: &dyn Db, cfg: &Cfg, place: Place) {
        if let Some(enum_) = held_enum(db, place_type(db, cfg, place)) {
            self.read_fields
                .extend(self.aliases.canonical(place).field().map(|name| (enum_, name)));
        }
    }

    fn call(&mut self, db: &dyn Db, caller: Def, (id, body): (StatementId, BodyId), call: &Call) {
        let Callee::Function(function, types) = call.callee else { return };
        let cfg = lang::cfg(db, caller);
        let held = |operand: &Operand| {
            let place = operand.place()?;
            Some((held_enum(db, place_type(db, cfg, place))?, body, self.aliases.canonical(place)))
        };
        let first = call.args.first().and_then(held);
        match call.std_name.map(|name| name.as_str()) {
            Some("PartialEq::eq" | "PartialEq::ne") => {
                self.tested.extend(first.map(|(enum_, ..)| enum_))
            }
            Some("mem::swap") => {
                self.stores.extend(call.args.iter().filter_map(held).collect::<Vec<_>>())
            }
            Some(name) if is_store(name) => self.stores.extend(first),
            _ => {
                let at = self.calls.partition_point(|(earlier, ..)| *earlier < id);
                self.calls.splice(
                    at..at,
                    call_target(db, caller, function, types).map(|callee| (id, body, callee)),
                );
            }
        }
    }
}

/// The type, if it is one of the workspace's enums.
fn own_enum(db: &dyn Db, ty: Ty) -> Option<Def> {
    let TyKind::Adt(def, _) = ty.kind() else { return None };
    (origin(db, def) == CrateOrigin::Member && adt(db, def).is_enum).then_some(def)
}

/// Like [`own_enum`], but also behind references and in a cell.
fn held_enum(db: &dyn Db, mut ty: Ty) -> Option<Def> {
    loop {
        ty = match ty.kind() {
            TyKind::Ref(_, inner) => inner,
            TyKind::Adt(def, args)
                if matches!(def.name(db).as_str(), "Cell" | "RefCell") && args.len() == 1 =>
            {
                args[0]
            }
            _ => return own_enum(db, ty),
        };
    }
}
