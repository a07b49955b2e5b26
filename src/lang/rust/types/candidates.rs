//! The `impl`s that may apply to some types, and whether one's header fits them.

use smallvec::SmallVec;

use super::impls::{dependents, impls_by_key};
use super::*;
use crate::base::{CrateOrigin, sym};
use crate::lang::rust::items::origin;
use crate::lang::rust::names::map_root;

pub(super) type Candidates = SmallVec<[ImplSource; 8]>;

impl Solver<'_> {
    /// By the orphan rule, an `impl` lives with its trait or with a type that it mentions. Those
    /// for any type come last.
    pub(super) fn candidates(&self, ty: Ty, trait_: Def, args: &[Ty]) -> Candidates {
        let db = self.db;
        let key = TyKey::of(ty);
        let mut found = Candidates::new();
        for &arg in args {
            if let TyKind::Adt(def, _) = self.behind_pointers(arg).kind() {
                let derived = derives(db, def).impls.iter();
                let fitting = derived.filter(|it| it.trait_ == Some(trait_) && it.key == key);
                found.extend(fitting.map(|it| it.source));
            }
        }
        let mut blankets = Candidates::new();
        for home in self.possible_homes(ty, trait_, args) {
            if self.var_kind(ty).is_some() {
                let impls = written_impls(db, home, trait_).iter();
                let numeric = impls.filter(|(key, _)| matches!(key, TyKey::Simple(_)));
                found.extend(numeric.flat_map(|(_, all)| all).copied());
            } else if !matches!(key, TyKey::Any | TyKey::Other) {
                found.extend_from_slice(impls_by_key(db, home, trait_, key));
            }
            blankets.extend_from_slice(impls_by_key(db, home, trait_, TyKey::Any));
        }
        if let TyKind::Adt(def, _) = ty.kind()
            && self.behind_pointers(ty) != ty
        {
            let derived = derives(db, def).impls.iter();
            found.extend(derived.filter(|it| it.trait_ == Some(trait_)).map(|it| it.source));
        }
        found.extend(blankets);
        // A generated scope is a home of its own and part of its crate's, and a type may be named
        // twice.
        let mut seen = rustc_hash::FxHashSet::default();
        if found.len() > 1 {
            found.retain(|source| seen.insert(*source));
        }
        found
    }

    fn possible_homes(&self, ty: Ty, trait_: Def, args: &[Ty]) -> SmallVec<[Def; 4]> {
        let db = self.db;
        let mut roots: SmallVec<[Def; 4]> = homes(db, trait_).collect();
        for &arg in args {
            let named = self.behind_pointers(arg);
            if let TyKey::Item(def) = TyKey::of(named) {
                roots.extend(homes(db, def));
            } else if self.var_kind(named).is_some() {
                roots.push(self.home);
            }
        }
        let pointee = TyKey::of(self.behind_pointers(ty));
        // The pointers themselves are std's.
        if matches!(TyKey::of(ty), key @ TyKey::Item(_) if key != pointee) {
            roots.push(self.known.root);
        }
        // For `str: Encode<?0>`, each driver of a database has an `impl` beside its own type.
        let is_of_std =
            !matches!(pointee, TyKey::Item(def) if origin(db, def) != CrateOrigin::Model);
        let is_undecided = |&arg: &Ty| self.var_kind(arg) == Some(VarKind::General);
        if is_of_std && args.iter().any(is_undecided) && origin(db, trait_) != CrateOrigin::Model {
            roots.extend_from_slice(dependents(db, self.home, map_root(db, trait_)));
        }
        let mut distinct = SmallVec::new();
        for root in roots {
            if !distinct.contains(&root) {
                distinct.push(root);
            }
        }
        distinct
    }

    /// Looks through references, `Box` and `Pin`, as the orphan rule does.
    pub(super) fn behind_pointers(&self, mut ty: Ty) -> Ty {
        loop {
            ty = self.shallow(ty);
            match (ty.kind(), self.known.adt(ty)) {
                (TyKind::Ref(_, inner), _) | (_, (sym::Box | sym::Pin, &[inner])) => ty = inner,
                _ => return ty,
            }
        }
    }

    /// Whether each argument for a parameter that is not `?Sized` may have a size.
    pub(crate) fn are_sized(&mut self, owner: Def, args: &[Ty]) -> bool {
        let relaxed = signature(self.db, owner).maybe_unsized;
        // A model need not say which of its parameters are.
        origin(self.db, owner) == CrateOrigin::Model
            || (0..64).zip(args).all(|(at, &arg)| relaxed >> at & 1 == 1 || self.may_be_sized(arg))
    }

    /// Whether the type is made only of numbers, text and std's plain containers, and so is
    /// certainly `Send`, `Sync` and `Unpin`. It looks at no more than `budget` types.
    pub(super) fn is_plain_data(&self, ty: Ty, budget: &mut u32) -> bool {
        const CONTAINERS: [&str; 8] =
            ["Box", "Duration", "Option", "OsString", "PathBuf", "Result", "String", "Vec"];
        let Some(left) = budget.checked_sub(1) else { return false };
        *budget = left;
        let mut are_plain =
            |parts: &[Ty]| parts.iter().all(|&part| self.is_plain_data(part, budget));
        match self.shallow(ty).kind() {
            TyKind::Str => true,
            TyKind::Ref(_, inner) | TyKind::Array(inner) | TyKind::Slice(inner) => {
                are_plain(&[inner])
            }
            TyKind::Tuple(items) => are_plain(&items),
            TyKind::Adt(def, args) if origin(self.db, def) == CrateOrigin::Model => {
                CONTAINERS.contains(&def.name(self.db).as_str()) && are_plain(&args)
            }
            TyKind::Adt(def, args) => {
                adt(self.db, def).fields().all(|field| are_plain(&[substitute(field.ty, &args)]))
            }
            _ => self.is_scalar(ty),
        }
    }

    fn may_be_sized(&mut self, ty: Ty) -> bool {
        match self.shallow(ty).kind() {
            TyKind::Str | TyKind::Slice(_) | TyKind::Dyn(_) => false,
            TyKind::Param(index) => {
                self.has_guessed |= self.maybe_unsized >> index.min(63) & 1 == 1;
                true
            }
            // A model's fields say what a value owns, so `String(str)` has a size and `Path` is
            // listed.
            TyKind::Adt(def, _) if origin(self.db, def) == CrateOrigin::Model => {
                !matches!(def.name(self.db).as_str(), "Path" | "OsStr" | "CStr")
            }
            TyKind::Adt(def, args) => {
                let last = adt(self.db, def).variant(None).and_then(|only| only.fields.last());
                let last = last.map(|field| self.shallow(substitute(field.ty, &args)).kind());
                !matches!(last, Some(TyKind::Str | TyKind::Slice(_) | TyKind::Dyn(_)))
            }
            _ => true,
        }
    }

    /// Unifies the header of an `impl` with `args`. Its bounds are not looked at.
    pub(super) fn fit(&mut self, source: ImplSource, args: &[Ty]) -> Option<Selection> {
        let ImplSource::Written(def) = source else {
            let are_alike = args[1..].iter().all(|&other| self.unify(args[0], other));
            return are_alike.then_some(Selection::Structural);
        };
        let header = signature(self.db, def);
        // Parameters are matched in place where they can be, which spares most variables.
        let mut found = SmallVec::<[Option<Ty>; 4]>::from_elem(None, header.generics.len());
        let likeness = self.match_all(&header.params, args, &mut found);
        if likeness == Likeness::Different {
            return None;
        }
        let own: SmallVec<[Ty; 4]> =
            found.into_iter().map(|ty| ty.unwrap_or_else(|| self.fresh())).collect();
        let agrees = |(&param, &arg): (&Ty, &Ty)| {
            let param = self.normalize(substitute(param, &own));
            self.unify(param, arg)
        };
        let fits = likeness == Likeness::Same || header.params.iter().zip(args).all(agrees);
        (fits && self.are_sized(def, &own)).then(|| Selection::Impl(def, Tys::new(&own)))
    }

    fn match_all(&self, params: &[Ty], args: &[Ty], found: &mut [Option<Ty>]) -> Likeness {
        if params.len() != args.len() {
            return Likeness::Different;
        }
        let mut likeness = Likeness::Same;
        for (&param, &arg) in params.iter().zip(args) {
            likeness = likeness.max(self.match_in_place(param, arg, found));
            if likeness == Likeness::Different {
                break;
            }
        }
        likeness
    }

    /// Reads the `impl`'s arguments off `arg`, without deciding a variable.
    fn match_in_place(&self, param: Ty, arg: Ty, found: &mut [Option<Ty>]) -> Likeness {
        let arg = self.shallow(arg);
        if param == arg && !param.has_param() {
            return Likeness::Same;
        }
        match (param.kind(), arg.kind()) {
            (TyKind::Param(index), _) => {
                let first = found.get_mut(index as usize).map(|slot| *slot.get_or_insert(arg));
                if first == Some(arg) { Likeness::Same } else { Likeness::Undecided }
            }
            (TyKind::Slice(param), TyKind::Slice(arg))
            | (TyKind::Array(param), TyKind::Array(arg)) => self.match_in_place(param, arg, found),
            (TyKind::Ref(a, param), TyKind::Ref(b, arg)) if a == b => {
                self.match_in_place(param, arg, found)
            }
            (TyKind::Tuple(params), TyKind::Tuple(args)) => self.match_all(&params, &args, found),
            (TyKind::Adt(a, params), TyKind::Adt(b, args)) if a == b => {
                self.match_all(&params, &args, found)
            }
            _ => match (TyKey::of(param), TyKey::of(arg)) {
                (TyKey::Any | TyKey::Other, _) | (_, TyKey::Other) => Likeness::Undecided,
                (wanted, given) if wanted == given => Likeness::Undecided,
                _ => Likeness::Different,
            },
        }
    }
}

/// How a type in an `impl`'s header compares with the one that is asked about.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    Same,
    /// It takes unification to tell.
    Undecided,
    Different,
}
