//! The type of each kind of expression.

use super::*;
use crate::base::{grow_stack, limits, sym};
use crate::ir::{BodyKind, Literal};
use crate::lang::rust::body::{Closure, Constructor, Expr, Pat, Stmt};
use crate::lang::rust::items::scope_around;
use crate::lang::rust::names::is_visible;
use crate::lang::rust::syntax::Visibility;
use crate::lang::rust::types::{adt, identity_args, is_oversized, substitute};

impl Inferrer<'_> {
    /// `hint` is the type that the context would like. The expression need not have it.
    pub(super) fn expr(&mut self, id: ExprId, hint: Option<Ty>) -> Ty {
        let hint = hint.map(|hint| self.solver.shallow(hint));
        let ty = grow_stack(|| self.expr_by_kind(id, hint));
        self.diverges |= ty == Ty::NEVER;
        self.out.exprs[id.index()] = ty;
        ty
    }

    fn expr_by_kind(&mut self, id: ExprId, hint: Option<Ty>) -> Ty {
        let body = self.body;
        match body[id].expr {
            Expr::Unknown(_, ref mentioned) | Expr::Asm(ref mentioned, _) => {
                if let Expr::Unknown(name, _) = body[id].expr {
                    self.log_missing(id, name, Ty::UNIT);
                }
                mentioned.iter().for_each(|&inner| _ = self.expr(inner, None));
                let is_unit =
                    matches!(body[id].expr, Expr::Asm(..)) || body.unit_calls.contains(&id);
                if is_unit { Ty::UNIT } else { Ty::UNKNOWN }
            }
            Expr::Literal(_, Some(ty)) => ty,
            Expr::Literal(value, None) => match (value, hint.map(Ty::kind), hint) {
                (Literal::Int(_), Some(TyKind::Int(_)), Some(hint))
                | (Literal::Float(_), Some(TyKind::Float(_)), Some(hint)) => hint,
                (Literal::Float(_), ..) => self.solver.new_var(VarKind::Float),
                (Literal::Opaque(_), ..) => {
                    Ty::new(TyKind::Ref(Mutability::Shared, self.solver.known.ty(sym::CStr, &[])))
                }
                _ => self.solver.new_var(VarKind::Integer),
            },
            Expr::Local(binding) => self.out.bindings[binding.index()],
            Expr::Path(path) => self.path(id, path),
            Expr::Call(callee, ref args) => self.call(callee, args, hint),
            Expr::MethodCall { name, generics, ref args, scope } => {
                self.method_call(id, name, generics, args, scope, hint)
            }
            Expr::Field(base, name) => {
                let ty = self.expr(base, None);
                self.autoderef(base, ty, |this, ty| this.field(ty, name)).unwrap_or_else(|| {
                    self.log_missing(id, name, ty);
                    Ty::UNKNOWN
                })
            }
            Expr::Index(base, index) => self.index(base, index),
            Expr::Deref(pointer) => {
                let ty = self.expr(pointer, None);
                match self.known_now(ty).kind() {
                    TyKind::Ptr(_, inner) => inner,
                    _ => self.deref(ty).unwrap_or(Ty::UNKNOWN),
                }
            }
            Expr::Unary(op, operand) => self.unary(op, operand, hint),
            Expr::Binary(op, left, right) => self.binary(op, left, right, false),
            Expr::CompoundAssign(op, target, value) => {
                self.binary(op, target, value, true);
                Ty::UNIT
            }
            Expr::Assign(target, value) => {
                let ty = self.solver.fresh();
                self.pattern(target, ty, None);
                self.coerced(value, ty);
                Ty::UNIT
            }
            Expr::Ref { mutability, is_raw, place } => {
                let inner = match hint.map(Ty::kind) {
                    Some(TyKind::Ref(_, inner) | TyKind::Ptr(_, inner)) => Some(inner),
                    _ => None,
                };
                let ty = self.expr(place, inner);
                Ty::new(if is_raw {
                    TyKind::Ptr(mutability, ty)
                } else {
                    TyKind::Ref(mutability, ty)
                })
            }
            Expr::Cast(value, target) => self.cast(value, target, hint),
            Expr::Try(value) => self.try_operator(value),
            Expr::Await(value) => {
                let ty = self.expr(value, None);
                let trait_ = if self.solver.implements(ty, sym::Future) {
                    sym::Future
                } else {
                    sym::IntoFuture
                };
                let output = self.solver.assoc(trait_, sym::Output, &[ty]);
                if output == Ty::UNKNOWN {
                    self.log_missing(id, sym::Output, ty);
                }
                output
            }
            Expr::Tuple(ref items) => {
                let hints = match hint.map(Ty::kind) {
                    Some(TyKind::Tuple(hints)) => hints,
                    _ => Tys::EMPTY,
                };
                let types = items.iter().enumerate().map(|(index, &item)| {
                    let ty = self.branches(&[item], hints.get(index).copied());
                    if ty == Ty::NEVER { self.solver.fresh() } else { ty }
                });
                Some(Ty::new(TyKind::Tuple(types.collect())))
                    .filter(|&ty| !is_oversized(ty, limits::TYPE_SIZE))
                    .unwrap_or(Ty::UNKNOWN)
            }
            Expr::Array(ref items) => {
                let wanted = match hint.map(Ty::kind) {
                    Some(TyKind::Array(item) | TyKind::Slice(item)) => Some(item),
                    _ => None,
                };
                let item = self.branches(items, wanted);
                Ty::new(TyKind::Array(if item == Ty::NEVER { self.solver.fresh() } else { item }))
            }
            Expr::Struct { path, ref fields, base } => {
                self.struct_literal(path, fields, base, hint)
            }
            Expr::Range { start, end, is_inclusive } => {
                let name = match (start, end, is_inclusive) {
                    (None, None, _) => return self.solver.known.ty(sym::RangeFull, &[]),
                    (Some(_), None, _) => sym::RangeFrom,
                    (None, _, false) => sym::RangeTo,
                    (None, _, true) => sym::RangeToInclusive,
                    (_, _, false) => sym::Range,
                    (_, _, true) => sym::RangeInclusive,
                };
                let ends: SmallVec<[ExprId; 2]> = start.into_iter().chain(end).collect();
                let item = self.branches(&ends, None);
                self.solver.known.ty(name, &[item])
            }
            Expr::Let(pat, value) => {
                let ty = self.expr(value, None);
                self.pattern(pat, ty, None);
                Ty::BOOL
            }
            Expr::Closure(ref closure) => self.closure(closure, hint),
            Expr::Format(ref shown) => {
                shown.iter().for_each(|&(value, _)| _ = self.expr(value, None));
                self.solver.known.ty(sym::Arguments, &[])
            }
            _ => self.control_flow(id, hint),
        }
    }

    fn control_flow(&mut self, id: ExprId, hint: Option<Ty>) -> Ty {
        let body = self.body;
        match body[id].expr {
            Expr::If(condition, then, otherwise) => {
                self.coerced(condition, Ty::BOOL);
                let before = self.diverges;
                let mut merge =
                    if otherwise.is_some() { Merge::new(hint) } else { Merge::fixed(Ty::UNIT) };
                for branch in std::iter::once(then).chain(otherwise) {
                    self.branch(&mut merge, branch);
                }
                self.diverges = before;
                merge.ty()
            }
            Expr::Match(subject, ref arms) => {
                let ty = self.expr(subject, None);
                let before = self.diverges;
                arms.iter().for_each(|arm| self.pattern(arm.pat, ty, None));
                let mut merge = Merge::new(hint);
                for arm in arms {
                    arm.guard.into_iter().for_each(|guard| self.coerced(guard, Ty::BOOL));
                    self.branch(&mut merge, arm.body);
                }
                self.diverges = before;
                merge.ty()
            }
            Expr::Loop(label, condition, inner) => {
                let merge = self.breakable(
                    label,
                    if condition.is_some() { Merge::fixed(Ty::UNIT) } else { Merge::new(hint) },
                    |this| {
                        condition
                            .into_iter()
                            .for_each(|condition| this.coerced(condition, Ty::BOOL));
                        this.coerced(inner, Ty::UNIT);
                    },
                );
                if merge.is_reached && merge.ty() == Ty::NEVER { Ty::UNIT } else { merge.ty() }
            }
            Expr::For(label, pat, items, inner) => {
                let ty = self.expr(items, None);
                let ty = self.known_now(ty);
                let item = self.solver.assoc(sym::IntoIterator, sym::Item, &[ty]);
                self.pattern(pat, item, None);
                self.breakable(label, Merge::fixed(Ty::UNIT), |this| this.coerced(inner, Ty::UNIT))
                    .ty()
            }
            Expr::Block(None, ref statements, tail) => self.block(statements, tail, hint),
            Expr::Block(Some(label), ref statements, tail) => {
                let mut own = Ty::UNIT;
                let mut merge = self.breakable(label, Merge::new(hint), |this| {
                    own = this.block(statements, tail, hint)
                });
                if let Some(tail) = tail.filter(|_| own != Ty::NEVER && merge.ty() != Ty::NEVER) {
                    self.merge(&mut merge, tail, own);
                    return merge.ty();
                }
                if own != Ty::NEVER {
                    self.solver.unify(own, merge.ty());
                    return own;
                }
                if merge.is_reached && merge.ty() == Ty::NEVER { Ty::UNIT } else { merge.ty() }
            }
            Expr::Break(label, value) => {
                let Some(index) = self.breaks.iter().rposition(|(own, _)| *own == label) else {
                    return Ty::NEVER;
                };
                let ty = value.map(|value| (value, self.expr(value, self.breaks[index].1.hint())));
                let mut merge = std::mem::replace(&mut self.breaks[index].1, Merge::new(None));
                merge.is_reached = true;
                ty.into_iter().for_each(|(value, ty)| self.merge(&mut merge, value, ty));
                self.breaks[index].1 = merge;
                Ty::NEVER
            }
            Expr::Return(value) => {
                match value {
                    Some(value) => self.coerced(value, self.returns.ty()),
                    None => _ = self.solver.unify(self.returns.ty(), Ty::UNIT),
                }
                Ty::NEVER
            }
            _ => Ty::NEVER,
        }
    }

    fn branch(&mut self, merge: &mut Merge, id: ExprId) {
        self.diverges = false;
        let ty = self.expr(id, merge.hint());
        self.merge(merge, id, ty);
    }

    fn branches(&mut self, ids: &[ExprId], hint: Option<Ty>) -> Ty {
        let mut merge = Merge::new(hint);
        for &id in ids {
            let ty = self.expr(id, merge.hint());
            self.merge(&mut merge, id, ty);
        }
        merge.ty()
    }

    fn breakable(&mut self, label: LabelId, merge: Merge, work: impl FnOnce(&mut Self)) -> Merge {
        let before = self.diverges;
        self.breaks.push((label, merge));
        work(self);
        self.diverges = before;
        self.breaks.pop().map_or(Merge::new(None), |(_, merge)| merge)
    }

    fn block(&mut self, statements: &[Stmt], tail: Option<ExprId>, hint: Option<Ty>) -> Ty {
        let before = std::mem::take(&mut self.diverges);
        for statement in statements {
            match *statement {
                Stmt::Begin(_) | Stmt::Mention(..) => {}
                Stmt::Expr(id) => _ = self.expr(id, None),
                Stmt::Let { pat, ty, value, otherwise } => {
                    let declared = match (ty, value) {
                        (Some(ty), _) => self.written(ty),
                        (None, Some(value)) => Some(self.expr(value, None))
                            .filter(|&ty| ty != Ty::NEVER)
                            .unwrap_or(Ty::UNKNOWN),
                        (None, None) => self.solver.fresh(),
                    };
                    value
                        .filter(|_| ty.is_some())
                        .into_iter()
                        .for_each(|value| self.coerced(value, declared));
                    // Later uses may still say what a value from unknown code is.
                    let is_variable = matches!(self.body[pat], Pat::Bind { .. });
                    let declared = if declared == Ty::UNKNOWN && is_variable && ty.is_none() {
                        self.solver.fresh()
                    } else {
                        declared
                    };
                    self.pattern(pat, declared, None);
                    let diverged = self.diverges;
                    otherwise.into_iter().for_each(|otherwise| _ = self.expr(otherwise, None));
                    self.diverges = diverged;
                }
            }
        }
        let ty = match tail {
            Some(tail) => self.branches(&[tail], hint),
            None if self.diverges => Ty::NEVER,
            None => Ty::UNIT,
        };
        self.diverges |= before;
        ty
    }

    fn field(&mut self, ty: Ty, name: Symbol) -> Option<Ty> {
        match ty.kind() {
            TyKind::Tuple(items) => items.get(name.as_str().parse::<usize>().ok()?).copied(),
            TyKind::Adt(def, args) => {
                let field = adt(self.db, def)
                    .variant(None)?
                    .fields
                    .iter()
                    .find(|field| field.name == name)?;
                let is_seen = field.visibility == Visibility::Public
                    || is_visible(
                        self.db,
                        field.visibility,
                        scope_around(self.db, def),
                        self.owner,
                    );
                is_seen.then(|| self.solver.normalize(substitute(field.ty, &args)))
            }
            _ => None,
        }
    }

    fn cast(&mut self, value: ExprId, target: Ty, hint: Option<Ty>) -> Ty {
        let target = self.written(target);
        if let Some(hint) = hint.filter(|_| target.has_infer()) {
            self.solver.unify(target, hint);
        }
        let ty = self.expr(value, Some(target).filter(|target| !target.is_scalar()));
        if self.solver.var_kind(ty) == Some(VarKind::Integer) && target == Ty::CHAR {
            self.solver.unify(ty, Ty::new(TyKind::Int(crate::ir::IntTy::U8)));
        } else if matches!(self.body[value].expr, Expr::Literal(..))
            || !(self.solver.is_scalar(target) || self.is_open(target) || self.is_open(ty))
        {
            self.coerce(value, ty, target);
        }
        target
    }

    fn struct_literal(
        &mut self,
        path: Constructor,
        fields: &[(Symbol, ExprId)],
        base: Option<ExprId>,
        hint: Option<Ty>,
    ) -> Ty {
        let ty = self.written(path.ty);
        let wanted = hint.filter(
            |&hint| matches!(hint.kind(), TyKind::Adt(_, args) if !args.iter().any(|&arg| self.is_unsized(arg))),
        );
        wanted.into_iter().for_each(|hint| _ = self.solver.unify(ty, hint));
        for &(name, value) in fields {
            let field = self.variant_field(ty, path.variant, name);
            self.coerced(value, field);
        }
        base.into_iter().for_each(|base| self.coerced(base, ty));
        ty
    }

    pub(super) fn variant_field(&mut self, ty: Ty, variant: Option<Symbol>, name: Symbol) -> Ty {
        let TyKind::Adt(def, args) = self.solver.shallow(ty).kind() else { return Ty::UNKNOWN };
        let declared =
            adt(self.db, def).variant(variant).and_then(|variant| variant.field_ty(name, &args));
        self.solver.normalize(declared.unwrap_or(Ty::UNKNOWN))
    }

    fn closure(&mut self, closure: &Closure, hint: Option<Ty>) -> Ty {
        let (wanted_params, wanted_result) =
            hint.map_or((Tys::EMPTY, None), |hint| self.wanted_signature(hint));
        let mut types: SmallVec<[Ty; 4]> = SmallVec::new();
        for (index, &(pat, written)) in closure.params.iter().enumerate() {
            let wanted = wanted_params.get(index).copied();
            let ty = written
                .map(|ty| self.written(ty))
                .or(wanted)
                .unwrap_or_else(|| self.solver.fresh());
            wanted.into_iter().for_each(|wanted| _ = self.solver.unify(ty, wanted));
            self.pattern(pat, ty, None);
            types.push(ty);
        }
        let result =
            closure.result.map(|ty| self.written(ty)).unwrap_or_else(|| self.solver.fresh());
        let call_result =
            if closure.is_async { self.solver.known.ty(sym::Ready, &[result]) } else { result };
        wanted_result.into_iter().for_each(|wanted| _ = self.solver.unify(call_result, wanted));
        let outer = (
            std::mem::replace(&mut self.returns, Merge::fixed(result)),
            std::mem::take(&mut self.diverges),
        );
        self.coerced(closure.body, result);
        (self.returns, self.diverges) = outer;
        debug_assert!(closure.kind == BodyKind::Closure || types.is_empty());
        types.push(call_result);
        let inherited = identity_args(signature(self.db, self.owner).generics.len());
        let args =
            inherited.iter().copied().chain([Ty::new(TyKind::FnPtr(Tys::new(&types)))]).collect();
        Ty::new(TyKind::Closure(self.owner, closure.id, args))
    }

    /// The parameters and the result that the context asks of a closure.
    fn wanted_signature(&mut self, hint: Ty) -> (Tys, Option<Ty>) {
        if let TyKind::FnPtr(types) = hint.kind()
            && let Some((&result, params)) = types.split_last()
        {
            return (Tys::new(params), Some(result));
        }
        let bounds: SmallVec<[Predicate; 4]> = match hint.kind() {
            TyKind::Dyn(bounds) => {
                bounds.iter().map(|&bound| Predicate { ty: hint, bound }).collect()
            }
            TyKind::Infer(_) => {
                let goals = self.solver.goals.iter().map(|goal| goal.predicate);
                goals
                    .filter(|goal| self.solver.shallow(goal.ty) == hint)
                    .flat_map(|goal| self.solver.implied(goal))
                    .collect()
            }
            _ => SmallVec::new(),
        };
        let mut params = Tys::EMPTY;
        let mut result = None;
        for Predicate { bound, .. } in bounds {
            let is_call = self.solver.known.is_fn_trait(bound.trait_);
            if let (true, Some(TyKind::Tuple(wanted))) =
                (is_call, bound.args.first().map(|&args| self.solver.shallow(args).kind()))
            {
                params = wanted.iter().map(|&param| self.solver.normalize(param)).collect();
            }
            if is_call || self.solver.known.name(bound.trait_) == sym::Future {
                result = result.or(bound.assoc.map(|(_, ty)| self.solver.normalize(ty)));
            }
        }
        (params, result)
    }
}
