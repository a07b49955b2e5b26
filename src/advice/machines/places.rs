//! Names for memory that stay the same however it is reached: `self.state`, `*alias` and `*guard`
//! after `self.state.lock()` are one [`CanonicalPlace`].
//!
//! Overwriting a state needs must-aliases. A borrow that is assigned once is another name for its
//! place, and so is a call's result where points-to analysis finds one target for it.

use rustc_hash::FxHashMap;

use crate::base::{Db, Def, Symbol};
use crate::dataflow::points_to::{Reference, Storage};
use crate::effects::points_to;
use crate::ir::fields::Key;
use crate::ir::*;

/// How many references lead to one another before the chain is given up.
const MAX_HOPS: usize = 32;

/// A place without its dereferences, starting at a local that is no alias.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct CanonicalPlace {
    pub(super) local: Local,
    pub(super) path: Path,
}

impl CanonicalPlace {
    pub(super) fn new(local: Local) -> CanonicalPlace {
        CanonicalPlace { local, path: Path::EMPTY }
    }

    pub(super) fn join(self, rest: &[Projection]) -> CanonicalPlace {
        let steps =
            self.path.iter().chain(rest).filter(|step| !matches!(step, Projection::Deref(_)));
        if rest.is_empty() {
            self
        } else {
            CanonicalPlace { path: steps.copied().collect(), ..self }
        }
    }

    /// The steps from `outer` to here, if this is `outer` or a part of it.
    pub(super) fn inside(self, outer: CanonicalPlace) -> Option<&'static [Projection]> {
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
pub(super) struct Aliases(FxHashMap<Local, CanonicalPlace>);

impl Aliases {
    pub(super) fn new(db: &dyn Db, function: Def, cfg: &Cfg) -> Aliases {
        let mut targets: FxHashMap<Local, Option<CanonicalPlace>> = FxHashMap::default();
        targets.extend(cfg.bodies.iter().flat_map(|body| &body.params).map(|&param| (param, None)));
        for statement in &cfg.statements {
            if let StatementKind::Assign { dest, value, .. } = &statement.kind
                && let Some(local) = dest.as_local()
            {
                let target =
                    referent(cfg, local, value, || points_to(db, function).references.of(local));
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

    pub(super) fn canonical(&self, place: Place) -> CanonicalPlace {
        let mut location = as_written(place);
        for _ in 0..MAX_HOPS {
            let Some(target) = self.0.get(&location.local) else { break };
            location = target.join(&location.path);
        }
        location
    }
}

fn as_written(place: Place) -> CanonicalPlace {
    CanonicalPlace::new(place.local).join(&place.path)
}

/// What a local refers to once it is given `value`.
fn referent<'a>(
    cfg: &Cfg,
    local: Local,
    value: &Rvalue,
    references: impl FnOnce() -> &'a [Reference],
) -> Option<CanonicalPlace> {
    let is_reference = matches!(cfg[local].ty.kind(), TyKind::Ref(..));
    match value {
        Rvalue::Borrow(_, place) => Some(as_written(*place)),
        Rvalue::Use(operand) if is_reference => operand.place().map(as_written),
        Rvalue::Call(call) if is_reference => element(call).or_else(|| only_target(references())),
        _ => None,
    }
}

/// Points-to analysis takes all elements for one, but an index tells them apart.
fn element(call: &Call) -> Option<CanonicalPlace> {
    let [collection, index] = *call.args else { return None };
    let is_indexing = matches!(call.std_name?.as_str(), "Index::index" | "IndexMut::index_mut");
    let index = index.place()?.as_local().filter(|_| is_indexing)?;
    Some(as_written(collection.place()?).join(&[Projection::Index(index)]))
}

fn only_target(references: &[Reference]) -> Option<CanonicalPlace> {
    let &[Reference { target, .. }] = references else { return None };
    if !target.is_precise || target.storage == Storage::Unknown {
        return None;
    }
    let projection = |key: &Key| match *key {
        Key::Field(name) => Some(Projection::Field(name)),
        Key::Variant(name) => Some(Projection::Variant(name)),
        Key::Element => Some(Projection::Element),
        Key::Capture(..) => None,
    };
    let path = target.fields.iter().map(projection).collect::<Option<Path>>()?;
    Some(CanonicalPlace { local: target.local, path })
}
