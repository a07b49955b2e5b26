//! Tells a state from data that is merely rewritten, by the enum's shape and by how long its holder
//! lives.

use rustc_hash::FxHashSet;

use super::explore::Writer;
use crate::base::{CrateOrigin, Db, Def};
use crate::ir::*;
use crate::lang;
use crate::lang::rust::calls::{adt, origin, signature};

/// How many of a local's changes are searched for a loop around them.
const MAX_CHANGES: usize = 32;

/// Whether several variants own more of the enum, as in a syntax tree. One may, as in
/// `Paused(Box<State>)`.
pub(super) fn is_tree(db: &dyn Db, enum_: Def) -> bool {
    let is_branch = |fields: Vec<Ty>| {
        let mut waiting = fields;
        let mut seen = FxHashSet::default();
        while let Some(ty) = waiting.pop() {
            match ty.kind() {
                TyKind::Adt(def, _) if def == enum_ => return true,
                // These share what they point to, and do not own it.
                TyKind::Adt(def, _)
                    if matches!(def.name(db).as_str(), "Rc" | "Arc" | "Weak" | "Gc") => {}
                TyKind::Adt(def, args) => {
                    waiting.extend(args.iter());
                    if origin(db, def) == CrateOrigin::Member && seen.insert(def) {
                        waiting.extend(adt(db, def).fields().map(|field| field.ty));
                    }
                }
                TyKind::Tuple(items) => waiting.extend(items.iter()),
                TyKind::Array(item) | TyKind::Slice(item) => waiting.push(item),
                _ => {}
            }
        }
        false
    };
    let variants = adt(db, enum_).variants.iter();
    variants
        .filter(|variant| is_branch(variant.fields.iter().map(|field| field.ty).collect()))
        .nth(1)
        .is_some()
}

/// Whether the function returns what it changes, as a builder's setter does.
pub(super) fn is_setter(db: &dyn Db, Writer { function, location, .. }: Writer) -> bool {
    signature(db, function).result == lang::cfg(db, function)[location.local].ty
}

/// Whether what the writer stores is there for a later call, or for the next round of a loop.
pub(super) fn outlasts_its_step(db: &dyn Db, Writer { function, body, location }: Writer) -> bool {
    let cfg = lang::cfg(db, function);
    let holder = &cfg[location.local];
    let is_bare = location.path.is_empty()
        && matches!(holder.ty.kind(), TyKind::Adt(def, _) if adt(db, def).is_enum);
    if !is_bare || holder.body != body {
        return true;
    }
    let assignments = |block: BlockId| {
        cfg.statements_of(block).filter_map(|(_, statement)| match &statement.kind {
            StatementKind::Assign { dest, value, store } => Some((dest.local, value, *store)),
            _ => None,
        })
    };
    let declares = |block| {
        assignments(block).any(|(dest, _, store)| {
            dest == location.local && matches!(store, Store::Declare | Store::Bind)
        })
    };
    let changes = |&block: &BlockId| {
        assignments(block).any(|(dest, value, store)| match value {
            Rvalue::Borrow(Mutability::Mutable, place) => place.local == location.local,
            _ => dest == location.local && store == Store::Assign,
        })
    };
    // A loop that declares the local again starts each round with a new one.
    let is_in_loop = |start: BlockId| {
        let mut waiting = vec![start];
        let mut seen = FxHashSet::default();
        while let Some(block) = waiting.pop() {
            let successors = cfg[block].terminator.successors();
            waiting.extend(successors.filter(|&next| !declares(next) && seen.insert(next)));
        }
        seen.contains(&start)
    };
    cfg.block_ids().filter(changes).take(MAX_CHANGES).any(is_in_loop)
}
