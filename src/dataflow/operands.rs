//! What available expressions and abstract values both ask of an operand: the one store to a local that has
//! just one, the library function behind a call, and who else may write a variable.

use fixedbitset::FixedBitSet;

use crate::ir::*;

/// The stores to each whole local, in any body.
#[derive(Clone, Debug)]
pub(crate) struct Stores {
    /// How many there are, a value on entry included, and the last.
    by_local: Vec<(u32, Option<StatementId>)>,
}

impl Stores {
    pub(crate) fn new(cfg: &Cfg) -> Stores {
        let on_entry =
            |kind| u32::from(!matches!(kind, LocalKind::Temporary | LocalKind::Variable));
        let mut by_local: Vec<_> =
            cfg.locals.iter().map(|local| (on_entry(local.kind), None)).collect();
        for (index, statement) in cfg.statements.iter().enumerate() {
            if let Some(local) = assignment(statement).and_then(|(dest, ..)| dest.as_local()) {
                let (count, last) = &mut by_local[local.index()];
                (*count, *last) = (*count + 1, Some(StatementId::new(index)));
            }
        }
        Stores { by_local }
    }

    /// Whether the local gets a value in one place at most.
    pub(crate) fn is_set_once(&self, local: Local) -> bool {
        self.by_local[local.index()].0 <= 1
    }

    /// The statement that gives the local its value, if nothing else does.
    pub(crate) fn only(&self, local: Local) -> Option<StatementId> {
        self.by_local[local.index()].1.filter(|_| self.is_set_once(local))
    }

    pub(crate) fn only_value<'c>(&self, cfg: &'c Cfg, local: Local) -> Option<&'c Rvalue> {
        assignment(&cfg[self.only(local)?]).map(|(_, value, _)| value)
    }

    /// What the language's table says of a call whose result goes to `dest`.
    pub(crate) fn known_call(
        &self,
        cfg: &Cfg,
        semantics: &Semantics,
        call: &Call,
        dest: Place,
    ) -> Option<KnownCall> {
        let opaque = |operand: Operand| match operand {
            Operand::Const(constant) if let Literal::Opaque(name) = constant.literal() => {
                Some(name.as_str())
            }
            _ => None,
        };
        let (owner, name) = match (call.std_name, &call.callee) {
            (Some(name), _) => name.as_str().rsplit_once("::")?,
            (None, Callee::Value(Operand::Copy(place))) => {
                match (self.only_value(cfg, place.local)?, &place.path[..]) {
                    (Rvalue::Use(owner), [Projection::Deref(_), Projection::Field(name)]) => {
                        (opaque(*owner)?, name.as_str())
                    }
                    _ => return None,
                }
            }
            (None, Callee::Value(callee)) => ("", opaque(*callee)?),
            _ => return None,
        };
        let is_named = |entry: &str| {
            let prefix = entry.strip_suffix(name).map(|prefix| prefix.trim_end_matches([':', '.']));
            prefix.is_some_and(|prefix| prefix == owner || prefix == "*")
        };
        let known = semantics.known_calls.iter().find(|(entry, _)| is_named(entry))?.1;
        // On any other type, such a method may run the user's code.
        let is_int = |place: Place| {
            place.as_local().is_some_and(|local| matches!(cfg[local].ty.kind(), TyKind::Int(_)))
        };
        let applies = match known {
            KnownCall::Min
            | KnownCall::Max
            | KnownCall::Abs
            | KnownCall::Clamp
            | KnownCall::Saturating(_)
            | KnownCall::Wrapping(_)
            | KnownCall::Checked(_)
            | KnownCall::Widen => {
                let all_ints =
                    || is_int(dest) && call.args.iter().all(|arg| arg.place().is_none_or(is_int));
                !semantics.enforces_types() || all_ints()
            }
            _ => true,
        };
        applies.then_some(known)
    }
}

pub(crate) fn assignment(statement: &Statement) -> Option<(Place, &Rvalue, Store)> {
    match &statement.kind {
        StatementKind::Assign { dest, value, store } => Some((*dest, value, *store)),
        _ => None,
    }
}

/// Whether the statement converts a number where the source does not say so, as in `1.5 * count`.
pub(crate) fn is_implicit_conversion(statement: &Statement) -> bool {
    matches!(assignment(statement), Some((_, Rvalue::Cast(..), Store::Hidden)))
}

/// The locals that a pointer or a closure may write at any time.
pub(crate) fn lent_locals(cfg: &Cfg, semantics: &Semantics) -> FixedBitSet {
    let mut lent = FixedBitSet::with_capacity(cfg.locals.len());
    let is_exclusive = semantics.exclusive_borrows;
    // An exclusive borrow ends before the variable is used again, unless it has become a raw pointer.
    if is_exclusive && !cfg.locals.iter().any(|local| matches!(local.ty.kind(), TyKind::Ptr(..))) {
        return lent;
    }
    for block in cfg.block_ids() {
        for (dest, value, _) in
            cfg.statements_of(block).filter_map(|(_, statement)| assignment(statement))
        {
            if !is_exclusive && !dest.is_indirect() && cfg[dest.local].body != cfg[block].body {
                lent.insert(dest.local.index());
            }
            if let Some(place) =
                lends(semantics, value).filter(|place| is_exclusive || !place.is_indirect())
            {
                lent.insert(place.local.index());
            }
        }
    }
    lent
}

/// The place that `value` makes writable through a pointer.
pub(crate) fn lends(semantics: &Semantics, value: &Rvalue) -> Option<Place> {
    match value {
        Rvalue::Borrow(Mutability::Mutable, place) => Some(*place),
        Rvalue::Borrow(_, place) if !semantics.exclusive_borrows => Some(*place),
        _ => None,
    }
}
