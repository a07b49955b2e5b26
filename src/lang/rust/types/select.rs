//! Picks the implementation of a trait for a type.

use smallvec::SmallVec;

use super::candidates::Candidates;
use super::*;
use crate::base::{CrateOrigin, Symbol, sym};
use crate::lang::rust::items::origin;
use crate::lang::rust::names::map_root;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    /// With the `impl`'s type arguments.
    Impl(Def, Tys),
    /// By a derive, or by the language itself: it does no more than the same for each part of the
    /// type.
    Structural,
    /// A closure, function or function pointer is called, or an `async` block awaited.
    Callable,
    /// By a bound: the type is a parameter, a `dyn`, an `impl Trait` or an associated type of one
    /// of those.
    Assumed,
    /// Too little is known to tell.
    Ambiguous,
    None,
}

pub(super) const QUESTION_DEPTH: u32 = 48;
pub(super) const QUESTION_STEPS: u32 = 5_000;

impl Solver<'_> {
    /// Runs one step of a question. Gives `None` past the limits, which only endless impls reach.
    pub(super) fn step<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> Option<R> {
        if self.depth == 0 {
            self.fuel = QUESTION_STEPS;
        }
        if self.fuel == 0 || self.depth >= QUESTION_DEPTH {
            self.has_guessed = true;
            self.overflows += 1;
            return None;
        }
        self.fuel -= 1;
        self.depth += 1;
        let result = crate::base::grow_stack(|| work(self));
        self.depth -= 1;
        Some(result)
    }

    /// If exactly one implementation fits `args`, which start with the implementing type, decides
    /// their variables by it. The bounds of that implementation are not checked.
    pub(crate) fn select(&mut self, trait_: Def, args: &[Ty]) -> Selection {
        let ask = |this: &mut Self| {
            this.step(|this| this.select_step(trait_, args)).unwrap_or(Selection::Ambiguous)
        };
        if args.iter().any(|&arg| self.has_undecided(arg)) {
            return ask(self);
        }
        let question = Predicate::new(trait_, args).map(|ty| self.resolve(ty));
        self.remembered(|it| &mut it.selections, question, ask, Self::settled_selection)
    }

    fn settled_selection(&self, selection: Selection) -> Option<Selection> {
        let Selection::Impl(def, args) = selection else { return Some(selection) };
        let args: Option<Tys> = args.iter().map(|&arg| self.settled(arg)).collect();
        Some(Selection::Impl(def, args?))
    }

    fn select_step(&mut self, trait_: Def, args: &[Ty]) -> Selection {
        let Some(ty) = args.first().map(|&ty| self.shallow(ty)) else { return Selection::None };
        if self.known.is_marker(trait_) {
            return Selection::Structural;
        }
        if ty == Ty::UNKNOWN || self.var_kind(ty) == Some(VarKind::General) {
            self.has_guessed |= ty == Ty::UNKNOWN;
            return Selection::Ambiguous;
        }
        if let Some(selection) = self.select_assumed(ty, trait_, args) {
            return selection;
        }
        let builtin = self.select_builtin(ty, trait_, args);
        if !matches!(builtin, Selection::None) {
            return builtin;
        }
        let may_be_hidden = self.may_be_hidden(trait_, args);
        let candidates = self.fitting_impls(trait_, args, may_be_hidden);
        // A hidden `impl` may be the one, if none is seen or if the types are still open.
        if may_be_hidden && (candidates.is_empty() || args.iter().any(|&arg| self.is_open(arg))) {
            self.has_guessed = true;
            return Selection::Ambiguous;
        }
        let chosen = match candidates[..] {
            [] => return Selection::None,
            [only] => Some(only),
            _ => self.break_tie(candidates, args),
        };
        let Some(chosen) = chosen else { return Selection::Ambiguous };
        let snapshot = self.snapshot();
        self.fit(chosen, args).unwrap_or_else(|| {
            self.roll_back(snapshot);
            Selection::None
        })
    }

    /// The `impl`s whose header and bounds fit. The last one standing is only checked with
    /// `checks_last`.
    pub(super) fn fitting_impls(
        &mut self,
        trait_: Def,
        args: &[Ty],
        checks_last: bool,
    ) -> Candidates {
        let mut candidates = self.candidates(self.shallow(args[0]), trait_, args);
        let unchecked = usize::from(!checks_last);
        if candidates.len() > unchecked {
            candidates.retain(|source| self.probe(|this| this.fit(*source, args).is_some()));
        }
        // Those for any type come last and go first: theirs are the bounds that tell types apart.
        for index in (0..candidates.len()).rev() {
            let source = candidates[index];
            let holds = |this: &mut Self| {
                this.fit(source, args).is_some_and(|fit| this.bounds_may_hold(fit))
            };
            if candidates.len() > unchecked && !self.probe(holds) {
                candidates.remove(index);
            }
        }
        candidates
    }

    /// Chooses among `impl`s that all fit types which are fully known. Since no two overlap, they
    /// differ in something that cannot be seen, or that is left out, such as an array's length.
    fn break_tie(&mut self, mut candidates: Candidates, args: &[Ty]) -> Option<ImplSource> {
        let db = self.db;
        // In `IpAddr::from([0, 0, 0, 0])` it is the length that tells which numbers these are.
        let is_known = |arg: Ty| match self.resolve(arg).kind() {
            TyKind::Array(item) if self.is_scalar(item) => true,
            _ => !self.has_undecided(arg) && !self.resolve(arg).has_unknown(),
        };
        if !args.iter().copied().all(is_known) {
            return None;
        }
        candidates.retain(|source| match *source {
            ImplSource::Written(def) => {
                !signature(db, def).params.iter().any(|ty| ty.has_unknown())
            }
            ImplSource::Derived(_) => true,
        });
        // Those of std for each length do the same thing.
        let is_std = |source: &ImplSource| match *source {
            ImplSource::Written(def) => map_root(db, def) == self.known.root,
            ImplSource::Derived(_) => false,
        };
        let is_settled = candidates.len() == 1 || candidates.iter().all(is_std);
        let chosen = candidates.first().copied().filter(|_| is_settled);
        self.has_guessed |= chosen.is_none();
        chosen
    }

    /// Whether a macro whose code cannot be seen may have implemented the trait for these types.
    pub(super) fn may_be_hidden(&self, trait_: Def, args: &[Ty]) -> bool {
        let db = self.db;
        args.iter().enumerate().any(|(index, &arg)| {
            let TyKind::Adt(def, _) = self.shallow(arg).kind() else { return false };
            let derived = derives(db, def);
            // For another type, as in `impl From<Wrapper> for u32`, only conversions are usual.
            (derived.hidden_by.is_some() && (index == 0 || self.known.name(trait_) == sym::From))
                || (index == 0 && derived.unmodelled.contains(&trait_.name(db)))
        })
    }

    fn bounds_may_hold(&mut self, selection: Selection) -> bool {
        match selection {
            Selection::Impl(def, args) => self.impl_bounds_may_hold(def, &args),
            _ => true,
        }
    }

    /// A derive asks the trait of each type argument, and a tuple or an array of its items.
    fn parts_may_hold(&mut self, trait_: Def, ty: Ty) -> bool {
        let parts: SmallVec<[Ty; 4]> = match self.shallow(ty).kind() {
            TyKind::Array(item) | TyKind::Slice(item) => [item].into_iter().collect(),
            TyKind::Adt(_, Tys::EMPTY) => return true,
            // A model's derive stands for an `impl` that asks only what its fields need.
            TyKind::Adt(def, args) if origin(self.db, def) == CrateOrigin::Model => {
                adt(self.db, def).fields().map(|field| substitute(field.ty, &args)).collect()
            }
            TyKind::Tuple(parts) | TyKind::Adt(_, parts) => parts.as_slice().into(),
            _ => return true,
        };
        let count = signature(self.db, trait_).generics.len();
        self.known.is_marker(trait_)
            || parts.into_iter().all(|part| {
                let part = self.normalize(part);
                self.may_hold(Predicate::new(trait_, &[part, part][..count.clamp(1, 2)]))
            })
    }

    /// False only if a bound of the `impl` certainly fails. Ask it inside a probe.
    pub(crate) fn impl_bounds_may_hold(&mut self, def: Def, args: &[Ty]) -> bool {
        let header = signature(self.db, def);
        if origin(self.db, def) != CrateOrigin::Model {
            let mut marked = (0..64).zip(args).filter(|(at, _)| header.auto_bounded >> at & 1 == 1);
            let is_checked = marked.all(|(_, &arg)| self.is_plain_data(arg, &mut 64));
            self.has_guessed |= header.is_inexact || !is_checked;
        }
        header.predicates.iter().all(|predicate| {
            let predicate = predicate.substitute(args);
            self.known_result(predicate).is_some() || {
                let predicate = predicate.map(|ty| self.normalize(ty));
                self.may_hold(predicate)
            }
        })
    }

    /// For an `Fn` bound on a closure or function whose parameters are known, its result. Checking
    /// those parameters again for each adaptor around the one that holds it would take exponential
    /// time.
    pub(super) fn known_result(&mut self, predicate: Predicate) -> Option<Ty> {
        let ty = self.shallow(predicate.ty);
        if !matches!(ty.kind(), TyKind::Closure(..) | TyKind::Function(..))
            || !self.known.is_fn_trait(predicate.bound.trait_)
        {
            return None;
        }
        let (&result, params) = self.call_signature(ty)?.as_slice().split_last()?;
        if params.iter().any(|&param| self.is_open(param)) {
            return None;
        }
        // Without associated types the check is cheap, and may be what decides the bound's
        // variables.
        let wanted = *predicate.bound.args.first()?;
        let given = Ty::new(TyKind::Tuple(Tys::new(params)));
        (wanted.has_assoc() || self.unify(wanted, given)).then_some(result)
    }

    /// False only if the predicate certainly fails. It may decide variables, so ask it inside a
    /// probe.
    pub(crate) fn may_hold(&mut self, predicate: Predicate) -> bool {
        let check = |this: &mut Self| match predicate.bound.assoc {
            Some((name, wanted)) => {
                this.project(predicate, name).is_none_or(|found| this.unify(found, wanted))
            }
            None => match this.select(predicate.bound.trait_, &predicate.trait_args()) {
                Selection::None => false,
                Selection::Structural => this.parts_may_hold(predicate.bound.trait_, predicate.ty),
                selection => this.bounds_may_hold(selection),
            },
        };
        let ask = |this: &mut Self| this.step(check).unwrap_or(true);
        match self.closed(predicate) {
            Some(closed) => self.remembered(|it| &mut it.verdicts, closed, ask, |_, it| Some(it)),
            None => ask(self),
        }
    }

    pub(crate) fn implements(&mut self, ty: Ty, trait_: Symbol) -> bool {
        let predicate = Predicate::new(self.known.get(trait_), &[ty]);
        self.probe(|this| this.may_hold(predicate))
    }
}
