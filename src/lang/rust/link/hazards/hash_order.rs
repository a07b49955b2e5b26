//! When the order of a hash collection shows.
//!
//! Walking a randomly seeded collection is a cause, unless the function that starts the walk also
//! loses the order again. For that, the iterator is followed from call to call. Each must be its only
//! use: first adaptors that treat every item alike, then a consumer that takes all items in any order.

use super::declared::short_name;
use super::places::Places;
use crate::base::{Db, Def, sym};
use crate::ir::hazard::Marks;
use crate::ir::*;
use crate::lang::link::hazards::Cause;
use crate::lang::link::{Code, Instance, Origin};
use crate::lang::rust::items::impl_or_trait;
use crate::lang::rust::link::graph;
use crate::lang::rust::types::{Selection, Solver, adt, known, shape, signature, substitute};

/// How deep a type, or the making of a key, is looked into.
const MAX_DEPTH: u32 = 8;

/// `types` are those of the request that reaches `walker`.
pub(super) fn cause(
    db: &dyn Db,
    caller: Instance,
    origin: Origin,
    walker: Def,
    types: Tys,
) -> Option<Cause> {
    if hasher(db, walker, types).is_some_and(|hasher| is_fixed(db, hasher)) {
        return None;
    }
    let name = format!("the order of {}", short_name(db, walker));
    let start = origin.statement.filter(|_| matches!(caller.code, Code::Body(_)));
    let unless_pure =
        start.and_then(|start| calls_that_lose_order(db, caller.owner, start.0).clone());
    Some(Cause { unless_pure, ..Cause::new(origin, Marks::NONDETERMINISM, &name) })
}

/// It is the last type argument of a hash collection.
fn hasher(db: &dyn Db, walker: Def, types: Tys) -> Option<Ty> {
    let header = signature(db, impl_or_trait(db, walker)?);
    let mut collection =
        if header.trait_.is_some() { *types.first()? } else { substitute(header.result, &types) };
    while let TyKind::Ref(_, target) = collection.kind() {
        collection = target;
    }
    match collection.kind() {
        TyKind::Adt(_, args) => args.last().copied(),
        _ => None,
    }
}

/// A builder that holds no data has no seed.
fn is_fixed(db: &dyn Db, hasher: Ty) -> bool {
    let TyKind::Adt(def, _) = hasher.kind() else { return false };
    let is_marker =
        |ty: Ty| matches!(ty.kind(), TyKind::Adt(it, _) if adt(db, it).fields().next().is_none());
    let declared = adt(db, def);
    !hasher.has_param() && !declared.is_enum && declared.fields().all(|field| is_marker(field.ty))
}

/// The calls through which the walk that starts at a statement loses its order, if they are pure.
#[salsa::tracked]
fn calls_that_lose_order(db: &dyn Db, function: Def, start: u32) -> Option<Box<[StatementId]>> {
    let places = Places::new(db, function, graph(db, function));
    let start = StatementId(start);
    let block = places.cfg.block_ids().find(|&it| places.cfg[it].statements.contains(&start.0))?;
    let mut walk = Walk { places: &places, block, calls: Vec::new() };
    walk.follow(start).map(|()| walk.calls.into())
}

struct Walk<'a> {
    places: &'a Places<'a>,
    block: BlockId,
    calls: Vec<StatementId>,
}

/// A call of std.
#[derive(Clone, Copy)]
struct Step<'a> {
    id: StatementId,
    name: &'static str,
    call: &'a Call,
    dest: Local,
}

impl<'a> Walk<'a> {
    fn step_at(&self, id: StatementId) -> Option<Step<'a>> {
        let StatementKind::Assign { dest, value: Rvalue::Call(call), .. } =
            &self.places.cfg[id].kind
        else {
            return None;
        };
        let (_, name) = call.std_name?.as_str().rsplit_once("::")?;
        Some(Step { id, name, call, dest: dest.as_local()? })
    }

    fn follow(&mut self, start: StatementId) -> Option<()> {
        let mut step = self.step_at(start)?;
        if step.name == "retain" {
            return self.take(step);
        }
        let mut has_unique_keys = matches!(step.name, "iter" | "iter_mut" | "into_iter" | "drain")
            && self.is_map(self.places.type_of(step.call.args.first()?.place()?));
        loop {
            step = self.next_use(step.id, step.dest, true)?;
            self.take(step)?;
            let result = self.places.cfg[step.dest].ty;
            match step.name {
                "filter" | "copied" | "cloned" | "into_iter" => {}
                "map" => has_unique_keys &= self.keeps_key(step).is_some(),
                "filter_map" | "flat_map" | "flatten" => has_unique_keys = false,
                "count" | "len" | "any" | "all" => return Some(()),
                "sum" | "product" => return matches!(result.kind(), TyKind::Int(_)).then_some(()),
                "min" | "max" => return self.is_transparent(result, MAX_DEPTH).then_some(()),
                "collect" => return self.collects(step, has_unique_keys),
                _ => return None,
            }
        }
    }

    /// Its closures must keep no state, and are left to the engine to be judged pure.
    fn take(&mut self, step: Step<'_>) -> Option<()> {
        let cfg = &self.places.cfg;
        let holds_no_state = |capture: &Capture| {
            let held = shape(self.places.db, cfg[capture.local].ty);
            !capture.mutated && !held.reaches_cell() && !held.reaches_raw_pointer()
        };
        let is_stateless =
            |callback: &Operand| match callback.place().map(|it| cfg[it.local].ty.kind()) {
                Some(TyKind::Closure(owner, body, _)) if owner == self.places.function => {
                    cfg[body].captures.iter().all(holds_no_state)
                }
                None | Some(TyKind::Function(..)) => true,
                Some(_) => false,
            };
        self.calls.push(step.id);
        step.call.args[1..].iter().all(is_stateless).then_some(())
    }

    /// The call that next gets the value of a local as its receiver, through moves and borrows.
    fn next_use(&self, after: StatementId, local: Local, is_only: bool) -> Option<Step<'a>> {
        let cfg = &self.places.cfg;
        let reads = |id: &StatementId| {
            let mut is_read = false;
            cfg[*id].for_each_place(|place, access| {
                is_read |= place.local == local && !matches!(access, Access::Drop | Access::Write);
            });
            is_read
        };
        let all = (0..cfg.statements.len()).map(StatementId::new);
        let id =
            cfg.statements_of(self.block).map(|it| it.0).filter(|&it| it > after).find(reads)?;
        if is_only && all.filter(reads).count() > 1 {
            return None;
        }
        match cfg[id].kind {
            StatementKind::Assign { dest, value: Rvalue::Use(_) | Rvalue::Borrow(..), .. } => {
                self.next_use(id, dest.as_local()?, is_only)
            }
            _ => self.step_at(id).filter(|step| {
                step.call.args.first().and_then(|it| it.place()).is_some_and(|it| it.local == local)
            }),
        }
    }

    fn is_map(&self, ty: Ty) -> bool {
        match ty.kind() {
            TyKind::Ref(_, target) => self.is_map(target),
            _ => matches!(self.places.std_name(ty), "HashMap" | "BTreeMap"),
        }
    }

    fn collects(&mut self, step: Step<'_>, has_unique_keys: bool) -> Option<()> {
        let collection = self.places.cfg[step.dest].ty;
        let TyKind::Adt(_, args) = collection.kind() else { return None };
        let is_transparent = self.is_transparent(*args.first()?, MAX_DEPTH);
        match self.places.std_name(collection) {
            "HashSet" | "BTreeSet" => is_transparent.then_some(()),
            "HashMap" | "BTreeMap" => has_unique_keys.then_some(()),
            "Vec" if is_transparent => {
                let lent =
                    self.next_use(step.id, step.dest, false).filter(|it| it.name == "deref_mut")?;
                let sort = self.next_use(lent.id, lent.dest, true)?;
                matches!(sort.name, "sort" | "sort_unstable").then_some(())
            }
            _ => None,
        }
    }

    /// Whether the closure of a `map` gives a pair that starts with the key of the pair that it gets.
    fn keeps_key(&self, step: Step<'_>) -> Option<()> {
        let cfg = &self.places.cfg;
        let TyKind::Closure(_, body, _) = cfg[step.call.args.get(1)?.place()?.local].ty.kind()
        else {
            return None;
        };
        let Rvalue::Aggregate(pair) = self.places.only_value(cfg[body].result)? else {
            return None;
        };
        let mut key = pair.fields.first()?.1.place()?;
        for _ in 0..MAX_DEPTH {
            let mut steps = key.path.iter().filter(|it| !matches!(it, Projection::Deref(_)));
            if cfg[body].params.first() == Some(&key.local) {
                let is_first =
                    matches!(steps.next(), Some(Projection::Field(it)) if it.as_str() == "0");
                return (is_first && steps.next().is_none()).then_some(());
            }
            if steps.next().is_some() || self.is_lent_mutably(key.local) {
                return None;
            }
            key = match self.places.only_value(key.local)? {
                Rvalue::Use(operand) => operand.place()?,
                Rvalue::Borrow(_, place) => *place,
                Rvalue::Call(call) => {
                    let (_, name) = call.std_name?.as_str().rsplit_once("::")?;
                    let source = call.args.first()?.place()?;
                    let is_copy = matches!(name, "clone" | "to_owned" | "as_str" | "deref");
                    (is_copy && self.is_transparent(self.places.type_of(source), MAX_DEPTH))
                        .then_some(source)?
                }
                _ => return None,
            };
        }
        None
    }

    fn is_lent_mutably(&self, local: Local) -> bool {
        self.places.cfg.statements.iter().any(|statement| {
            let mut is_changed = false;
            statement.for_each_place(|place, access| {
                let is_part_written = access == Access::Write && !place.path.is_empty();
                is_changed |= place.local == local
                    && (is_part_written || access == Access::Borrow(Mutability::Mutable));
            });
            is_changed
        })
    }

    /// Whether two equal values of this type cannot be told apart.
    fn is_transparent(&self, ty: Ty, depth: u32) -> bool {
        let db = self.places.db;
        let Some(depth) = depth.checked_sub(1) else { return false };
        let all = |parts: &[Ty]| parts.iter().all(|&part| self.is_transparent(part, depth));
        match (ty.kind(), self.places.std_name(ty)) {
            (TyKind::Bool | TyKind::Char | TyKind::Int(_) | TyKind::Str, _) | (_, "String") => true,
            (TyKind::Ref(_, inner) | TyKind::Slice(inner) | TyKind::Array(inner), _) => {
                all(&[inner])
            }
            (TyKind::Tuple(parts), _) | (TyKind::Adt(_, parts), "Box") => all(&parts),
            (TyKind::Adt(_, parts), "Vec") => all(&parts),
            // Different spellings of a path are equal.
            (_, "Path" | "PathBuf") => false,
            (TyKind::Adt(def, args), _) => {
                let mut solver = Solver::new(db, self.places.function);
                let mut selection = |name, args: &[Ty]| solver.select(known(db).get(name), args);
                let is_derived = selection(sym::PartialEq, &[ty, ty]) == Selection::Structural
                    && !matches!(selection(sym::PartialOrd, &[ty, ty]), Selection::Impl(..))
                    && !matches!(selection(sym::Ord, &[ty]), Selection::Impl(..));
                is_derived && adt(db, def).fields().all(|it| all(&[substitute(it.ty, &args)]))
            }
            _ => false,
        }
    }
}
