//! Picks the implementation of a trait for a type, and with it the trait's associated types.

use smallvec::SmallVec;

use super::table::Goal;
use super::*;
use crate::base::{DefKind, Symbol, sym};
use crate::lang::rust::items::item;
use crate::lang::rust::names::{map_root, type_member};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    /// With the `impl`'s type arguments.
    Impl(Def, Tys),
    /// By a derive, or by the language itself: it does no more than the same for each part of the type.
    Structural,
    /// A closure, function or function pointer is called, or an `async` block awaited.
    Callable,
    /// By a bound: the type is a parameter, a `dyn`, an `impl Trait` or an associated type of one of those.
    Assumed,
    /// Too little is known to tell.
    Ambiguous,
    None,
}

type Candidates = SmallVec<[ImplSource; 8]>;

const QUESTION_DEPTH: u32 = 48;
const QUESTION_STEPS: u32 = 5_000;

impl Solver<'_> {
    pub(super) fn assume(&mut self, predicates: &[Predicate]) {
        for &predicate in predicates {
            let implied = self.implied(predicate);
            for predicate in implied {
                if !self.assumed.contains(&predicate) {
                    self.assumed.push(predicate);
                }
            }
        }
        for index in 0..self.assumed.len() {
            let written = self.assumed[index];
            let mut has_assoc = false;
            written.map(|ty| (has_assoc |= ty.has_assoc(), ty).1);
            if has_assoc {
                self.assumed[index] = written.map(|ty| {
                    Some(self.simplify(ty)).filter(|simple| !simple.has_unknown()).unwrap_or(ty)
                });
            }
        }
    }

    /// The predicate, and those of its trait's supertraits.
    pub(crate) fn implied(&self, predicate: Predicate) -> SmallVec<[Predicate; 4]> {
        let inherited = if predicate.bound.assoc.is_some() {
            &[]
        } else {
            supertraits(self.db, predicate.bound.trait_)
        };
        let args = if inherited.is_empty() { Tys::EMPTY } else { predicate.trait_args() };
        std::iter::once(predicate)
            .chain(inherited.iter().map(|inherited| inherited.substitute(&args)))
            .collect()
    }

    /// What is known about a type by declaration and not by an `impl`.
    pub(crate) fn bounds_of(&self, ty: Ty) -> SmallVec<[Predicate; 4]> {
        let key = TyKey::of(ty);
        let is_about = |predicate: &&Predicate| {
            predicate.ty == ty
                || (key != TyKey::Any && TyKey::of(predicate.ty) == key)
                || ty.has_infer()
        };
        let mut found: SmallVec<[Predicate; 4]> =
            self.assumed.iter().filter(is_about).copied().collect();
        let declared: SmallVec<[Predicate; 4]> = match ty.kind() {
            TyKind::Dyn(bounds) => bounds.iter().map(|&bound| Predicate { ty, bound }).collect(),
            TyKind::Opaque(function, index, args) => {
                let bounds = signature(self.db, function)
                    .opaques
                    .get(index as usize)
                    .into_iter()
                    .flat_map(|bounds| bounds.iter());
                bounds
                    .map(|&bound| Predicate {
                        ty,
                        bound: Predicate { ty: Ty::UNIT, bound }.substitute(&args).bound,
                    })
                    .collect()
            }
            TyKind::Assoc(trait_, name, args) => {
                let declared = type_member(self.db, trait_, name)
                    .into_iter()
                    .flat_map(|alias| signature(self.db, alias).predicates.iter());
                let is_own = |predicate: &&Predicate| matches!(predicate.ty.kind(), TyKind::Assoc(_, own, _) if own == name);
                declared
                    .filter(is_own)
                    .map(|predicate| Predicate { ty, ..predicate.substitute(&args) })
                    .collect()
            }
            _ => return found,
        };
        found.extend(declared.into_iter().flat_map(|predicate| self.implied(predicate)));
        found
    }

    /// Runs one step of a question. Gives `None` past the limits, which only endless impls reach.
    fn step<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> Option<R> {
        if self.depth == 0 {
            self.fuel = QUESTION_STEPS;
        }
        self.fuel = self.fuel.checked_sub(1).filter(|_| self.depth < QUESTION_DEPTH)?;
        self.depth += 1;
        let result = crate::base::grow_stack(|| work(self));
        self.depth -= 1;
        Some(result)
    }

    /// If exactly one implementation fits `args`, which start with the implementing type, decides
    /// their variables by it. The bounds of that implementation are not checked.
    pub(crate) fn select(&mut self, trait_: Def, args: &[Ty]) -> Selection {
        self.step(|this| this.select_step(trait_, args)).unwrap_or(Selection::Ambiguous)
    }

    fn select_step(&mut self, trait_: Def, args: &[Ty]) -> Selection {
        let Some(ty) = args.first().map(|&ty| self.shallow(ty)) else { return Selection::None };
        if self.known.is_marker(trait_) {
            return Selection::Structural;
        }
        if ty == Ty::UNKNOWN || self.var_kind(ty) == Some(VarKind::General) {
            return Selection::Ambiguous;
        }
        if let Some(selection) = self.select_assumed(ty, trait_, args) {
            return selection;
        }
        let builtin = self.select_builtin(ty, trait_, args);
        if !matches!(builtin, Selection::None) {
            return builtin;
        }
        let mut candidates = self.candidates(ty, trait_, args);
        if candidates.len() > 1 {
            candidates.retain(|source| self.probe(|this| this.fit(*source, args).is_some()));
        }
        if candidates.len() > 1 {
            candidates.retain(|source| {
                self.probe(|this| {
                    this.fit(*source, args).is_some_and(|fit| this.bounds_may_hold(fit))
                })
            });
        }
        if candidates.len() > 1
            && !args
                .iter()
                .any(|&arg| self.resolve(arg).has_unknown() || self.resolve(arg).has_infer())
        {
            // What remains differs only in what is not tracked, such as an array's length, or cannot be seen.
            let db = self.db;
            let is_seen = |source: &mut ImplSource| match *source {
                ImplSource::Written(def) => {
                    !signature(db, def).params.iter().any(|param| param.has_unknown())
                }
                ImplSource::Derived(_) => true,
                ImplSource::DerivedFrom(_, ty) => !ty.has_unknown(),
            };
            candidates.retain(is_seen);
            if candidates
                .iter()
                .all(|source| matches!(source, ImplSource::Written(def) if map_root(db, *def) == self.known.root))
            {
                candidates.truncate(1);
            }
        }
        match candidates[..] {
            [] if self.may_be_derived(ty, trait_) => Selection::Ambiguous,
            [] => Selection::None,
            [only] => {
                let snapshot = self.snapshot();
                self.fit(only, args).unwrap_or_else(|| {
                    self.roll_back(snapshot);
                    Selection::None
                })
            }
            _ => Selection::Ambiguous,
        }
    }

    /// Whether an attribute on the type names the trait, as a derive does whose code cannot be seen.
    fn may_be_derived(&self, ty: Ty, trait_: Def) -> bool {
        let TyKind::Adt(def, _) = ty.kind() else { return false };
        let name = trait_.name(self.db);
        item(self.db, def)
            .attrs
            .0
            .iter()
            .any(|attr| attr.args.iter().any(|token| token.text == name))
    }

    fn select_assumed(&mut self, ty: Ty, trait_: Def, args: &[Ty]) -> Option<Selection> {
        if self.assumed.is_empty()
            && !matches!(ty.kind(), TyKind::Dyn(_) | TyKind::Opaque(..) | TyKind::Assoc(..))
        {
            return None;
        }
        let mut bounds = self.bounds_of(ty);
        bounds.retain(|bound| {
            bound.bound.trait_ == trait_
                && bound.bound.assoc.is_none()
                && self.probe(|this| this.fit_bound(*bound, args))
        });
        let &first = bounds.first()?;
        if bounds.iter().any(|bound| *bound != first)
            && args.iter().any(|&arg| self.resolve(arg).has_infer())
        {
            return Some(Selection::Ambiguous);
        }
        // A bound such as `u32: From<T>` must not decide a variable that an `impl` could as well.
        let is_rigid = matches!(
            ty.kind(),
            TyKind::Param(_) | TyKind::Assoc(..) | TyKind::Dyn(_) | TyKind::Opaque(..)
        );
        if !is_rigid
            && !first.ty.has_param()
            && args.iter().any(|&arg| self.resolve(arg).has_infer())
        {
            return Some(Selection::Ambiguous);
        }
        self.fit_bound(first, args);
        Some(Selection::Assumed)
    }

    fn fit_bound(&mut self, bound: Predicate, args: &[Ty]) -> bool {
        let others: SmallVec<[Ty; 2]> =
            bound.bound.args.iter().map(|&arg| self.normalize(arg)).collect();
        self.unify(bound.ty, args[0]) && self.unify_all(&others, &args[1..])
    }

    /// By the orphan rule, an `impl` lives with its trait or with a type that it mentions.
    fn candidates(&self, ty: Ty, trait_: Def, args: &[Ty]) -> Candidates {
        let db = self.db;
        let mut roots: SmallVec<[Def; 4]> = SmallVec::from_slice(&[map_root(db, trait_)]);
        let mut add = |root: Def| roots.contains(&root) || (roots.push(root), true).1;
        for &arg in args {
            let mut arg = self.shallow(arg);
            loop {
                if let TyKey::Item(def) = TyKey::of(arg) {
                    let root = map_root(db, def);
                    add(root);
                    if matches!(root.kind(db), DefKind::Generated(_)) {
                        add(self.home);
                    }
                }
                arg = match (arg.kind(), self.known.adt(arg)) {
                    (TyKind::Ref(_, inner), _) | (_, (sym::Box | sym::Pin, &[inner])) => {
                        self.shallow(inner)
                    }
                    (TyKind::Infer(_), _) => {
                        add(self.home);
                        break;
                    }
                    _ => break,
                };
            }
        }
        let mut found = Candidates::new();
        for impls in roots.into_iter().map(|root| trait_impls(db, root, trait_)) {
            match (self.var_kind(ty), TyKey::of(ty)) {
                (Some(_), _) => {
                    let mut numeric: Vec<_> = impls
                        .iter()
                        .filter(|(key, _)| matches!(key, TyKey::Simple(_)))
                        .flat_map(|(_, all)| all)
                        .collect();
                    found.extend(numeric.drain(..).copied());
                }
                (_, TyKey::Any) => {}
                (_, key) => found.extend(impls.get(&key).into_iter().flatten().copied()),
            }
            found.extend(impls.get(&TyKey::Any).into_iter().flatten().copied());
        }
        found
    }

    fn fit(&mut self, source: ImplSource, args: &[Ty]) -> Option<Selection> {
        match source {
            ImplSource::Written(def) => {
                let header = signature(self.db, def);
                if header.params.len() != args.len()
                    || header
                        .params
                        .iter()
                        .zip(args)
                        .any(|(&param, &arg)| self.cannot_match(param, arg))
                {
                    return None;
                }
                // Parameters are matched in place where they can be, which spares most variables.
                let mut found: SmallVec<[Option<Ty>; 4]> =
                    SmallVec::from_elem(None, header.generics.len());
                let mut is_settled = true;
                for (&param, &arg) in header.params.iter().zip(args) {
                    is_settled &= self.match_in_place(param, arg, &mut found);
                }
                let own: SmallVec<[Ty; 4]> =
                    found.into_iter().map(|ty| ty.unwrap_or_else(|| self.fresh())).collect();
                let mut agrees = |(&param, &arg): (&Ty, &Ty)| {
                    let param = self.normalize(substitute(param, &own));
                    self.unify(param, arg)
                };
                (is_settled || header.params.iter().zip(args).all(&mut agrees))
                    .then(|| Selection::Impl(def, Tys::new(&own)))
            }
            ImplSource::Derived(_) => args[1..]
                .iter()
                .all(|&other| self.unify(args[0], other))
                .then_some(Selection::Structural),
            ImplSource::DerivedFrom(_, field) => {
                let field = substitute(field, self.known.adt(self.shallow(args[0])).1);
                self.unify_all(&[field], &args[1..]).then_some(Selection::Structural)
            }
        }
    }

    fn cannot_match(&self, param: Ty, arg: Ty) -> bool {
        let keys = (TyKey::of(param), TyKey::of(self.shallow(arg)));
        !matches!(keys, (TyKey::Any | TyKey::Other, _) | (_, TyKey::Other)) && keys.0 != keys.1
    }

    /// Reads the `impl`'s arguments off `arg`, and tells whether that alone shows the two to agree.
    fn match_in_place(&self, param: Ty, arg: Ty, found: &mut [Option<Ty>]) -> bool {
        let arg = self.shallow(arg);
        if !param.has_param() {
            return param == arg;
        }
        match (param.kind(), arg.kind()) {
            (TyKind::Param(index), _) => {
                found.get_mut(index as usize).is_some_and(|slot| *slot.get_or_insert(arg) == arg)
            }
            (TyKind::Slice(param), TyKind::Slice(arg))
            | (TyKind::Array(param), TyKind::Array(arg)) => self.match_in_place(param, arg, found),
            (TyKind::Ref(a, param), TyKind::Ref(b, arg)) if a == b => {
                self.match_in_place(param, arg, found)
            }
            (TyKind::Adt(a, params), TyKind::Adt(b, args)) if a == b => {
                params.iter().zip(args.iter()).fold(true, |agrees, (&param, &arg)| {
                    self.match_in_place(param, arg, found) && agrees
                })
            }
            _ => false,
        }
    }

    fn bounds_may_hold(&mut self, selection: Selection) -> bool {
        let Selection::Impl(def, args) = selection else { return true };
        signature(self.db, def).predicates.iter().all(|predicate| {
            let predicate = predicate.substitute(&args);
            self.known_result(predicate).is_some() || {
                let predicate = predicate.map(|ty| self.normalize(ty));
                self.may_hold(predicate)
            }
        })
    }

    /// For an `Fn` bound on a closure or function whose parameters are known, its result. Checking those parameters
    /// again for each adaptor around the one that holds it would take exponential time.
    fn known_result(&mut self, predicate: Predicate) -> Option<Ty> {
        let ty = self.shallow(predicate.ty);
        if !matches!(ty.kind(), TyKind::Closure(..) | TyKind::Function(..))
            || !self.known.is_fn_trait(predicate.bound.trait_)
        {
            return None;
        }
        let (&result, params) = self.call_signature(ty)?.as_slice().split_last()?;
        params.iter().all(|&param| !self.is_open(param)).then_some(result)
    }

    /// False only if the predicate certainly fails. It may decide variables, so ask it inside a probe.
    pub(crate) fn may_hold(&mut self, predicate: Predicate) -> bool {
        let check = |this: &mut Self| match predicate.bound.assoc {
            Some((name, wanted)) => {
                this.project(predicate, name).is_none_or(|found| this.unify(found, wanted))
            }
            None => match this.select(predicate.bound.trait_, &predicate.trait_args()) {
                Selection::None => false,
                selection => this.bounds_may_hold(selection),
            },
        };
        self.step(check).unwrap_or(true)
    }

    pub(crate) fn implements(&mut self, ty: Ty, trait_: Symbol) -> bool {
        let predicate = Predicate::new(self.known.get(trait_), &[ty]);
        self.probe(|this| this.may_hold(predicate))
    }

    /// The associated type `name` of the implementation, or `None` while that cannot be told.
    fn project(&mut self, predicate: Predicate, name: Symbol) -> Option<Ty> {
        self.step(|this| this.project_step(predicate, name)).unwrap_or(Some(Ty::UNKNOWN))
    }

    fn project_step(&mut self, predicate: Predicate, name: Symbol) -> Option<Ty> {
        let (trait_, ty, args) =
            (predicate.bound.trait_, self.shallow(predicate.ty), predicate.trait_args());
        if ty == Ty::UNKNOWN || ty == Ty::NEVER {
            return Some(ty);
        }
        match self.select(trait_, &args) {
            Selection::Ambiguous => None,
            Selection::None => Some(Ty::UNKNOWN),
            Selection::Structural | Selection::Callable => self.builtin_assoc(ty, trait_, &args),
            Selection::Impl(def, own) => {
                self.require_bounds(signature(self.db, def), &own, self.depth);
                let alias = type_member(self.db, def, name)
                    .map_or(Ty::UNKNOWN, |alias| signature(self.db, alias).result);
                Some(self.normalize(substitute(alias, &own)))
            }
            Selection::Assumed => {
                let rigid = self.resolve(Ty::new(TyKind::Assoc(trait_, name, args)));
                let mut equalities = self.bounds_of(ty).into_iter().filter_map(|bound| {
                    bound
                        .bound
                        .assoc
                        .filter(|&(own, value)| {
                            own == name && bound.bound.trait_ == trait_ && value != rigid
                        })
                        .map(|(_, value)| (bound, value))
                });
                let equal = equalities
                    .find(|(bound, _)| self.attempt(|this| this.fit_bound(*bound, &args)));
                Some(equal.map_or(rigid, |(_, value)| self.normalize(value)))
            }
        }
    }

    /// Replaces each associated type with what it stands for, or with a variable and a goal.
    pub(crate) fn normalize(&mut self, ty: Ty) -> Ty {
        if !ty.has_assoc() {
            return ty;
        }
        let ty = map_children(ty, |child| self.normalize(child));
        let TyKind::Assoc(trait_, name, args) = ty.kind() else { return ty };
        let predicate = Predicate::new(trait_, &args);
        self.project(predicate, name).unwrap_or_else(|| {
            let pending = self.fresh();
            self.require(Predicate {
                bound: Bound { assoc: Some((name, pending)), ..predicate.bound },
                ..predicate
            });
            pending
        })
    }

    /// `<args[0] as Trait<args[1..]>>::name`, for a trait of std.
    pub(crate) fn assoc(&mut self, trait_: Symbol, name: Symbol, args: &[Ty]) -> Ty {
        self.normalize(Ty::new(TyKind::Assoc(self.known.get(trait_), name, Tys::new(args))))
    }

    /// Normalises a type that has no variables, and leaves none.
    pub(crate) fn simplify(&mut self, ty: Ty) -> Ty {
        if !ty.has_assoc() {
            return ty;
        }
        let outer_goals = std::mem::take(&mut self.goals);
        let simple = self.probe(|this| {
            let normal = this.normalize(ty);
            this.solve_goals();
            this.finish(normal)
        });
        self.goals = outer_goals;
        simple
    }

    pub(crate) fn require(&mut self, predicate: Predicate) {
        self.goals.push(Goal { predicate, generation: self.depth, tried: false });
    }

    /// Adds as goals those bounds of an item that can decide a variable.
    pub(crate) fn require_bounds(&mut self, item: &Signature, args: &[Ty], generation: u32) {
        if generation >= QUESTION_DEPTH || !args.iter().any(|arg| arg.has_infer()) {
            return;
        }
        for predicate in item
            .predicates
            .iter()
            .filter(|predicate| predicate.bound.assoc.is_some() || !predicate.bound.args.is_empty())
        {
            let predicate = predicate.substitute(args);
            if let Some(result) = self.known_result(predicate) {
                if let Some((_, wanted)) = predicate.bound.assoc {
                    let wanted = self.normalize(wanted);
                    self.unify(result, wanted);
                }
                continue;
            }
            let mut is_open = false;
            predicate.map(|ty| (is_open |= self.resolve(ty).has_infer(), ty).1);
            if is_open {
                let predicate = predicate.map(|ty| self.normalize(ty));
                self.goals.push(Goal { predicate, generation, tried: false });
            }
        }
    }

    /// Works through the goals until none of them decides anything more.
    pub(crate) fn solve_goals(&mut self) {
        // Only the newest are worth another look while a long function is being read.
        const RETRIED: usize = 256;
        loop {
            let decided = self.decided_count();
            let goals = self.goals.split_off(self.goals.len().saturating_sub(RETRIED));
            for goal in goals {
                self.try_goal(goal);
            }
            if self.decided_count() == decided
                && self.goals.iter().rev().take(RETRIED).all(|goal| goal.tried)
            {
                return;
            }
        }
    }

    /// Gives every goal a last look, however old.
    pub(crate) fn solve_all_goals(&mut self) {
        self.solve_goals();
        for goal in std::mem::take(&mut self.goals) {
            self.try_goal(goal);
        }
        self.solve_goals();
    }

    fn try_goal(&mut self, goal: Goal) {
        let Predicate { ty, bound } = goal.predicate;
        if goal.tried && !self.is_stale(ty) && !bound.args.iter().any(|&arg| self.is_stale(arg)) {
            return self.goals.push(goal);
        }
        let is_settled = match bound.assoc {
            Some((name, wanted)) => {
                let outer_depth = std::mem::replace(&mut self.depth, goal.generation + 1);
                self.fuel = QUESTION_STEPS;
                let found = self.project(goal.predicate, name);
                self.depth = outer_depth;
                found.map(|found| self.unify(found, wanted)).is_some()
            }
            None => match self.select(bound.trait_, &goal.predicate.trait_args()) {
                Selection::Ambiguous => self.shallow(ty) == Ty::UNKNOWN,
                Selection::Impl(def, args) => {
                    self.require_bounds(signature(self.db, def), &args, goal.generation + 1);
                    true
                }
                _ => true,
            },
        };
        if !is_settled {
            self.goals.push(Goal {
                predicate: goal.predicate.map(|ty| self.resolve(ty)),
                tried: true,
                ..goal
            });
        }
    }
}
