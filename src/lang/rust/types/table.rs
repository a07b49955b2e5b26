//! Inference variables, and the unification of types.

use super::answers::Answers;
use super::{Known, Predicate, known, map_children, signature};
use crate::base::{Db, Def, grow_stack, limits};
use crate::ir::{FloatTy, Ty, TyKind, Tys};
use crate::lang::rust::items::ancestors;

/// Answers questions about types as they are seen from inside one item, whose bounds are taken to
/// hold.
pub(crate) struct Solver<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) known: &'db Known,
    /// The root of the item's crate.
    pub(crate) home: Def,
    /// The item's bounds and all that they imply.
    pub(crate) assumed: Vec<Predicate>,
    /// What must still be shown, because showing it may decide a variable.
    pub(crate) goals: Vec<Goal>,
    vars: Vec<Var>,
    /// The variables in the order in which they were decided.
    trail: Vec<u32>,
    /// How deep the present question is inside others.
    pub(super) depth: u32,
    /// Steps left for the present question.
    pub(super) fuel: u32,
    /// The item's own `?Sized` parameters.
    pub(super) maybe_unsized: u64,
    /// Set when an answer takes for granted what cannot be checked. Whoever cares clears it first.
    pub(crate) has_guessed: bool,
    /// How many steps have been refused for passing a limit.
    pub(super) overflows: u32,
    pub(super) answers: Answers,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    pub(crate) predicate: Predicate,
    /// How many goals led to this one.
    pub(super) generation: u32,
    /// It is not tried again until one of its variables is decided.
    pub(super) tried: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VarKind {
    General,
    Integer,
    Float,
}

#[derive(Clone, Copy)]
struct Var {
    itself: Ty,
    value: Option<Ty>,
    kind: VarKind,
}

#[derive(Clone, Copy)]
pub(crate) struct Snapshot {
    vars: usize,
    trail: usize,
    goals: usize,
}

impl<'db> Solver<'db> {
    pub(crate) fn new(db: &'db dyn Db, owner: Def) -> Self {
        let home = ancestors(db, owner).last().unwrap_or(owner);
        let mut solver = Solver {
            db,
            known: known(db),
            home,
            assumed: Vec::new(),
            goals: Vec::new(),
            vars: Vec::new(),
            trail: Vec::new(),
            depth: 0,
            fuel: 0,
            maybe_unsized: signature(db, owner).maybe_unsized,
            has_guessed: false,
            overflows: 0,
            answers: Answers::default(),
        };
        solver.assume(&signature(db, owner).predicates);
        solver
    }

    pub(crate) fn new_var(&mut self, kind: VarKind) -> Ty {
        let itself = Ty::new(TyKind::Infer(self.vars.len() as u32));
        self.vars.push(Var { itself, value: None, kind });
        itself
    }

    pub(crate) fn fresh(&mut self) -> Ty {
        self.new_var(VarKind::General)
    }

    pub(crate) fn fresh_args(&mut self, count: usize) -> smallvec::SmallVec<[Ty; 4]> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// Gives each `_` in a written type a variable.
    pub(crate) fn fill_holes(&mut self, ty: Ty) -> Ty {
        match ty.kind() {
            _ if !ty.has_infer() => ty,
            TyKind::Infer(_) => self.fresh(),
            _ => map_children(ty, |child| self.fill_holes(child)),
        }
    }

    /// Looks through decided variables, at the top only.
    #[inline]
    pub(crate) fn shallow(&self, mut ty: Ty) -> Ty {
        while ty.has_infer()
            && let TyKind::Infer(var) = ty.kind()
            && let Some(value) =
                self.vars.get(var as usize).map_or(Some(Ty::UNKNOWN), |var| var.value)
        {
            ty = value;
        }
        ty
    }

    /// The kind of variable that the type is, if it is an undecided one.
    pub(crate) fn var_kind(&self, ty: Ty) -> Option<VarKind> {
        match self.shallow(ty).kind() {
            TyKind::Infer(var) => Some(self.vars[var as usize].kind),
            _ => None,
        }
    }

    /// Replaces every decided variable.
    pub(crate) fn resolve(&self, ty: Ty) -> Ty {
        self.replace(ty, &mut { limits::TYPE_SIZE }, &|var| var.itself)
    }

    /// Replaces every variable: an undecided number by the language's default, any other by the
    /// unknown type.
    pub(crate) fn finish(&self, ty: Ty) -> Ty {
        self.replace(ty, &mut { limits::TYPE_SIZE }, &|var| default_of(var.kind))
    }

    fn replace(&self, ty: Ty, budget: &mut usize, undecided: &impl Fn(Var) -> Ty) -> Ty {
        let ty = self.shallow(ty);
        if !ty.has_infer() {
            return ty;
        }
        let Some(left) = budget.checked_sub(1) else { return Ty::UNKNOWN };
        *budget = left;
        match ty.kind() {
            TyKind::Infer(var) => undecided(self.vars[var as usize]),
            _ => map_children(ty, |child| self.replace(child, budget, undecided)),
        }
    }

    /// Gives every undecided number its default type.
    pub(crate) fn default_numbers(&mut self) {
        for index in 0..self.vars.len() {
            let var = self.vars[index];
            if var.value.is_none() && var.kind != VarKind::General {
                self.bind(index as u32, default_of(var.kind));
            }
        }
    }

    pub(crate) fn decided_count(&self) -> usize {
        self.trail.len()
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot { vars: self.vars.len(), trail: self.trail.len(), goals: self.goals.len() }
    }

    pub(crate) fn roll_back(&mut self, snapshot: Snapshot) {
        for var in self.trail.drain(snapshot.trail..) {
            self.vars[var as usize].value = None;
        }
        self.vars.truncate(snapshot.vars);
        self.goals.truncate(snapshot.goals);
    }

    /// Asks a question and forgets whatever that decided.
    pub(crate) fn probe<R>(&mut self, question: impl FnOnce(&mut Self) -> R) -> R {
        let snapshot = self.snapshot();
        let answer = question(self);
        self.roll_back(snapshot);
        answer
    }

    /// Keeps what the attempt decided only if it succeeds.
    pub(crate) fn attempt(&mut self, attempt: impl FnOnce(&mut Self) -> bool) -> bool {
        let snapshot = self.snapshot();
        attempt(self) || {
            self.roll_back(snapshot);
            false
        }
    }

    /// Makes the types equal if they can be. The unknown type equals any other.
    pub(crate) fn unify(&mut self, left: Ty, right: Ty) -> bool {
        left == right || self.attempt(|this| this.equate(left, right, &mut { limits::TYPE_SIZE }))
    }

    pub(crate) fn unify_all(&mut self, left: &[Ty], right: &[Ty]) -> bool {
        left.len() == right.len()
            && self.attempt(|this| {
                left.iter().zip(right).all(|(&left, &right)| this.unify(left, right))
            })
    }

    fn equate(&mut self, left: Ty, right: Ty, budget: &mut usize) -> bool {
        let left = self.shallow(left);
        let right = self.shallow(right);
        if left == right {
            return true;
        }
        let Some(rest) = budget.checked_sub(1) else { return false };
        *budget = rest;
        let mut all = |this: &mut Self, left: Tys, right: Tys| {
            left.len() == right.len()
                && left
                    .iter()
                    .zip(right.iter())
                    .all(|(&left, &right)| grow_stack(|| this.equate(left, right, budget)))
        };
        match (left.kind(), right.kind()) {
            (TyKind::Infer(var), TyKind::Infer(other)) => {
                match (self.vars[var as usize].kind, self.vars[other as usize].kind) {
                    // The younger variable points to the older, which keeps the chains short.
                    (kind, other_kind) if kind == other_kind => {
                        if var > other {
                            self.bind(var, right)
                        } else {
                            self.bind(other, left)
                        }
                    }
                    (VarKind::General, _) => self.bind(var, right),
                    (_, other_kind) => other_kind == VarKind::General && self.bind(other, left),
                }
            }
            (TyKind::Infer(var), _) => self.decide(var, right),
            (_, TyKind::Infer(var)) => self.decide(var, left),
            (TyKind::Unknown, _) | (_, TyKind::Unknown) => true,
            (TyKind::Array(left), TyKind::Array(right))
            | (TyKind::Slice(left), TyKind::Slice(right)) => self.equate(left, right, budget),
            (TyKind::Ref(a, left), TyKind::Ref(b, right))
            | (TyKind::Ptr(a, left), TyKind::Ptr(b, right)) => {
                a == b && grow_stack(|| self.equate(left, right, budget))
            }
            (TyKind::Tuple(left), TyKind::Tuple(right))
            | (TyKind::FnPtr(left), TyKind::FnPtr(right)) => all(self, left, right),
            (TyKind::Adt(a, left), TyKind::Adt(b, right))
            | (TyKind::Function(a, left), TyKind::Function(b, right)) => {
                a == b && all(self, left, right)
            }
            (TyKind::Closure(a, i, left), TyKind::Closure(b, j, right)) => {
                (a, i) == (b, j) && all(self, left, right)
            }
            (TyKind::Opaque(a, i, left), TyKind::Opaque(b, j, right)) => {
                (a, i) == (b, j) && all(self, left, right)
            }
            (TyKind::Assoc(a, i, left), TyKind::Assoc(b, j, right)) => {
                (a, i) == (b, j) && all(self, left, right)
            }
            (TyKind::Dyn(left), TyKind::Dyn(right)) => {
                left.len() == right.len()
                    && left.iter().zip(right.iter()).all(|(left, right)| {
                        let assoc = |bound: &crate::ir::Bound| {
                            bound.assoc.iter().map(|(_, ty)| *ty).collect()
                        };
                        left.trait_ == right.trait_
                            && all(self, left.args, right.args)
                            && all(self, assoc(left), assoc(right))
                    })
            }
            _ => false,
        }
    }

    fn decide(&mut self, var: u32, ty: Ty) -> bool {
        match (self.vars[var as usize].kind, ty.kind()) {
            (VarKind::General, _) => {
                let is_itself = |other| other == var;
                let occurs = self.reaches_variable(ty, &is_itself, &mut { limits::TYPE_SIZE });
                !occurs && self.bind(var, ty)
            }
            (VarKind::Integer, TyKind::Int(_)) | (VarKind::Float, TyKind::Float(_)) => {
                self.bind(var, ty)
            }
            (_, kind) => kind == TyKind::Unknown,
        }
    }

    fn bind(&mut self, var: u32, ty: Ty) -> bool {
        self.vars[var as usize].value = Some(ty);
        self.trail.push(var);
        true
    }

    /// Whether an undecided variable in the type passes the test. So it does past the budget.
    fn reaches_variable(&self, ty: Ty, test: &impl Fn(u32) -> bool, budget: &mut usize) -> bool {
        let ty = self.shallow(ty);
        if !ty.has_infer() {
            return false;
        }
        *budget = budget.saturating_sub(1);
        let mut found = *budget == 0 || matches!(ty.kind(), TyKind::Infer(var) if test(var));
        ty.kind().for_each_child(|child| {
            found = found || grow_stack(|| self.reaches_variable(child, test, budget))
        });
        found
    }

    /// Whether any part of the type is still undecided, other than which number it is.
    pub(crate) fn is_open(&self, ty: Ty) -> bool {
        let is_general = |var: u32| self.vars[var as usize].kind == VarKind::General;
        self.reaches_variable(ty, &is_general, &mut { limits::TYPE_SIZE })
    }

    /// Whether the type holds an undecided variable, or is too large to tell.
    pub(super) fn has_undecided(&self, ty: Ty) -> bool {
        self.reaches_variable(ty, &|_| true, &mut { limits::TYPE_SIZE })
    }

    /// Whether a variable in the type has been decided since it was last resolved.
    pub(super) fn is_stale(&self, ty: Ty) -> bool {
        ty.has_infer()
            && super::contains(ty, &mut |inner| inner.has_infer() && self.shallow(inner) != inner)
    }
}

fn default_of(kind: VarKind) -> Ty {
    match kind {
        VarKind::General => Ty::UNKNOWN,
        VarKind::Integer => Ty::I32,
        VarKind::Float => Ty::new(TyKind::Float(FloatTy::F64)),
    }
}
