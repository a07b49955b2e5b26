//! Names for memory that stay the same however it is reached: `self.state`, `*alias` and
//! `*guard` after `self.state.lock()` are one spot.

use rustc_hash::FxHashMap;

use crate::base::{Db, Symbol};
use crate::ir::*;
use crate::lang::rust::calls::adt;

/// How many references lead to one another before the chain is given up.
const MOST_HOPS: usize = 32;

/// Calls whose result stands for their first argument.
const SEEN_THROUGH: [&str; 14] = [
    "Deref::deref",
    "DerefMut::deref_mut",
    "AsMut::as_mut",
    "AsRef::as_ref",
    "Pin::as_mut",
    "Pin::get_mut",
    "Pin::get_unchecked_mut",
    "RefCell::borrow",
    "RefCell::borrow_mut",
    "RefCell::get_mut",
    "Mutex::lock",
    "Mutex::get_mut",
    "RwLock::read",
    "RwLock::write",
];

/// A place without its dereferences, starting at a local that is no alias.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Spot {
    pub(super) local: Local,
    pub(super) path: Path,
}

impl Spot {
    pub(super) fn new(local: Local) -> Spot {
        Spot { local, path: Path::EMPTY }
    }

    pub(super) fn join(self, rest: &[Projection]) -> Spot {
        let steps =
            self.path.iter().chain(rest).filter(|step| !matches!(step, Projection::Deref(_)));
        if rest.is_empty() { self } else { Spot { path: steps.copied().collect(), ..self } }
    }

    /// The steps from `outer` to here, if this is `outer` or a part of it.
    pub(super) fn inside(self, outer: Spot) -> Option<&'static [Projection]> {
        (self.local == outer.local)
            .then(|| self.path.as_slice().strip_prefix(outer.path.as_slice()))?
    }

    /// The innermost field on the way, leaving out the contents of variants.
    pub(super) fn field(self) -> Option<Symbol> {
        (0..self.path.len()).rev().find_map(|index| match self.path[..=index] {
            [.., Projection::Variant(_), _] => None,
            [.., Projection::Field(name)] => Some(name),
            _ => None,
        })
    }
}

/// The locals that are assigned once, and stand for other memory.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Aliases(FxHashMap<Local, Spot>);

impl Aliases {
    pub(super) fn new(db: &dyn Db, cfg: &Cfg) -> Aliases {
        let mut targets: FxHashMap<Local, Option<Spot>> = FxHashMap::default();
        targets.extend(cfg.bodies.iter().flat_map(|body| &body.params).map(|&param| (param, None)));
        for statement in &cfg.statements {
            if let StatementKind::Assign { dest, value, .. } = &statement.kind
                && let Some(local) = dest.as_local()
            {
                let target = referent(db, cfg[local].ty, value);
                targets
                    .entry(local)
                    .and_modify(|known| *known = known.filter(|_| *known == target))
                    .or_insert(target);
            }
        }
        Aliases(targets.into_iter().filter_map(|(local, target)| Some((local, target?))).collect())
    }

    pub(super) fn is_alias(&self, place: Place) -> bool {
        place.as_local().is_some_and(|local| self.0.contains_key(&local))
    }

    pub(super) fn spot(&self, place: Place) -> Spot {
        let mut spot = as_written(place);
        for _ in 0..MOST_HOPS {
            let Some(target) = self.0.get(&spot.local) else { break };
            spot = target.join(&spot.path);
        }
        spot
    }
}

fn as_written(place: Place) -> Spot {
    Spot::new(place.local).join(&place.path)
}

/// What a local of this type refers to once it is given `value`.
fn referent(db: &dyn Db, ty: Ty, value: &Rvalue) -> Option<Spot> {
    let is_pointer = match ty.kind() {
        TyKind::Adt(def, _) => {
            matches!(def.name(db).as_str(), "Ref" | "RefMut")
                || def.name(db).as_str().ends_with("Guard")
        }
        kind => matches!(kind, TyKind::Ref(..)),
    };
    match value {
        Rvalue::Borrow(_, place) => Some(as_written(*place)),
        Rvalue::Use(operand) if is_pointer => operand.place().map(as_written),
        Rvalue::Call(call) => {
            let first = as_written(call.args.first()?.place()?);
            match call.std_name?.as_str() {
                "Index::index" | "IndexMut::index_mut" => {
                    let index = call.args.get(1)?.place()?.as_local()?;
                    Some(first.join(&[Projection::Index(index)]))
                }
                "Result::unwrap" | "Result::expect" if is_pointer => Some(first),
                name => SEEN_THROUGH.contains(&name).then_some(first),
            }
        }
        _ => None,
    }
}

/// The type of a place, or unknown.
pub(super) fn type_of(db: &dyn Db, cfg: &Cfg, place: Place) -> Ty {
    let (mut ty, mut variant) = (cfg[place.local].ty, None);
    for &step in place.path.iter() {
        let inner = match (step, ty.kind()) {
            (Projection::Variant(name), _) => {
                variant = Some(name);
                continue;
            }
            (Projection::Field(name), TyKind::Adt(def, args)) => adt(db, def)
                .variant(variant.take())
                .and_then(|variant| variant.field_ty(name, &args)),
            (Projection::Field(name), TyKind::Tuple(items)) => {
                name.as_str().parse().ok().and_then(|index: usize| items.get(index).copied())
            }
            (Projection::Deref(_), TyKind::Adt(_, args)) => args.first().copied(),
            (
                _,
                TyKind::Ref(_, inner)
                | TyKind::Ptr(_, inner)
                | TyKind::Array(inner)
                | TyKind::Slice(inner),
            ) => Some(inner),
            _ => None,
        };
        ty = inner.unwrap_or(Ty::UNKNOWN);
    }
    ty
}
