//! What patterns are matched against: a function's name, and the names around it.

use std::cell::OnceCell;
use std::fmt;

use crate::base::{Db, Def, DefKind, Symbol, sym};
use crate::ir::{Bounds, Ty, TyKind};
use crate::lang::rust::items::{ancestors, impl_or_trait};
use crate::lang::rust::types::{contains, has_impl, known, signature};

/// A function, or the destructor that a type has whether or not it implements `Drop`.
pub(super) struct Subject<'db> {
    pub(super) name: Symbol,
    /// The modules from the crate's root inwards, then the trait, then the type.
    pub(super) around: Vec<Symbol>,
    function: Option<(&'db dyn Db, Def)>,
    is_async: OnceCell<bool>,
}

impl<'db> Subject<'db> {
    pub(super) fn function(db: &'db dyn Db, function: Def) -> Self {
        let mut around = modules(db, function);
        match impl_or_trait(db, function) {
            Some(trait_) if trait_.kind(db) == DefKind::Trait => around.push(trait_.name(db)),
            Some(impl_) => {
                around.extend(signature(db, impl_).trait_.map(|trait_| trait_.name(db)));
                around.extend(implementing_type(db, impl_).map(|ty| ty.name(db)));
            }
            None => {}
        }
        Subject { function: Some((db, function)), ..Subject::new(function.name(db), around) }
    }

    pub(super) fn destructor(db: &dyn Db, adt: Def) -> Self {
        let mut around = modules(db, adt);
        around.extend([sym::Drop, adt.name(db)]);
        Subject::new(sym::drop, around)
    }

    pub(super) fn type_(db: &dyn Db, adt: Def) -> Self {
        Subject::new(adt.name(db), modules(db, adt))
    }

    pub(super) fn new(name: Symbol, around: Vec<Symbol>) -> Self {
        Subject { name, around, function: None, is_async: OnceCell::new() }
    }

    /// Whether it is an `async fn`, gives a future or a stream, or polls one.
    pub(super) fn is_async(&self) -> bool {
        let compute = || self.function.is_some_and(|(db, function)| is_async(db, function));
        *self.is_async.get_or_init(compute)
    }
}

impl fmt::Display for Subject<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_async() { "async " } else { "" })?;
        self.around.iter().try_for_each(|outer| write!(f, "{outer}::"))?;
        f.write_str(self.name.as_str())
    }
}

/// The struct, enum or `dyn` trait that an `impl` is for, behind any references.
pub(super) fn implementing_type(db: &dyn Db, impl_: Def) -> Option<Def> {
    let mut ty = signature(db, impl_).result;
    loop {
        match ty.kind() {
            TyKind::Ref(_, inner) => ty = inner,
            TyKind::Adt(def, _) => return Some(def),
            TyKind::Dyn(bounds) => return bounds.first().map(|bound| bound.trait_),
            _ => return None,
        }
    }
}

fn modules(db: &dyn Db, def: Def) -> Vec<Symbol> {
    let modules = ancestors(db, def).filter(|outer| outer.kind(db) == DefKind::Module);
    let mut names: Vec<Symbol> = modules.map(|module| module.name(db)).collect();
    names.reverse();
    names
}

fn is_async(db: &dyn Db, function: Def) -> bool {
    let declared = signature(db, function);
    let future = known(db).get(sym::Future);
    let is_lazy = |bounds: Bounds| {
        let names = ["Future", "TryFuture", "Stream", "TryStream"];
        bounds.iter().any(|bound| names.contains(&bound.trait_.name(db).as_str()))
    };
    let mut is_pending = |ty: Ty| match ty.kind() {
        TyKind::Dyn(bounds) => is_lazy(bounds),
        // They are futures only if what they point to is one.
        TyKind::Adt(def, _) if matches!(known(db).name(def), sym::Box | sym::Pin) => false,
        TyKind::Adt(def, _) => known(db).name(def) == sym::Poll || has_impl(db, def, future),
        TyKind::Assoc(_, name, _) => name.as_str().ends_with("Future"),
        _ => false,
    };
    declared.is_async
        || declared.opaques.iter().copied().any(is_lazy)
        || contains(declared.result, &mut is_pending)
}
