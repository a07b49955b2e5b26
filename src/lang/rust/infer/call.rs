//! Paths to values, calls, and the checking of arguments.

use super::*;
use crate::base::{DefKind, sym};
use crate::lang::rust::body::{Expr, ValuePath};
use crate::lang::rust::items::item;
use crate::lang::rust::names::{open_result, variant_def};
use crate::lang::rust::types::{adt, substitute};

impl Inferrer<'_> {
    pub(super) fn path(&mut self, id: ExprId, path: ValuePath) -> Ty {
        match path {
            ValuePath::Item(def, args) => {
                let args: SmallVec<[Ty; 4]> = args.iter().map(|&arg| self.written(arg)).collect();
                self.item_value(id, def, &args)
            }
            ValuePath::Struct(ty) => {
                let ty = self.written(ty);
                self.constructor(id, ty, None).unwrap_or(Ty::UNKNOWN)
            }
            ValuePath::Member { ty, name, generics, scope } => {
                let ty = self.written(ty);
                let ty = self.known_now(ty);
                self.constructor(id, ty, Some(name)).unwrap_or_else(|| {
                    match self.find_member(ty, name, scope) {
                        Some((def, inherited)) => {
                            let args = self.with_turbofish(def, &inherited, generics);
                            self.item_value(id, def, &args)
                        }
                        None => {
                            self.log_missing(id, name, ty);
                            Ty::UNKNOWN
                        }
                    }
                })
            }
            // Nearly every constant of a C library is a number.
            ValuePath::Open(_, name) if !name.as_str().contains(char::is_lowercase) => {
                self.solver.new_var(VarKind::Integer)
            }
            ValuePath::Open(_, name) | ValuePath::Unresolved { name, .. } => {
                self.log_missing(id, name, Ty::UNIT);
                Ty::UNKNOWN
            }
        }
    }

    fn constructor(&mut self, id: ExprId, ty: Ty, variant: Option<Symbol>) -> Option<Ty> {
        let TyKind::Adt(def, args) = ty.kind() else { return None };
        if variant.is_some() && def.kind(self.db) != DefKind::Enum {
            return None;
        }
        if adt(self.db, def).variant(variant)?.is_tuple {
            return Some(Ty::new(TyKind::Function(
                variant.map_or(def, |name| variant_def(self.db, def, name)),
                args,
            )));
        }
        self.out.resolved[id.index()] = Resolved::Unit(variant);
        Some(ty)
    }

    /// `inherited`, then the written types for the item's own type parameters.
    pub(super) fn with_turbofish(
        &mut self,
        def: Def,
        inherited: &[Ty],
        written: Tys,
    ) -> SmallVec<[Ty; 4]> {
        let mut args = SmallVec::from_slice(inherited);
        if written != Tys::EMPTY {
            let given = item(self.db, def)
                .generics
                .iter()
                .zip(written.as_slice())
                .filter(|(param, _)| !param.is_const);
            args.extend(given.map(|(_, &ty)| self.written(ty)));
        }
        args
    }

    /// Completes an item's type arguments with variables, and makes its bounds goals.
    pub(super) fn instantiate(&mut self, def: Def, given: &[Ty]) -> Tys {
        let declared = signature(self.db, def);
        let args: Tys = (0..declared.generics.len())
            .map(|index| given.get(index).copied().unwrap_or_else(|| self.solver.fresh()))
            .collect();
        self.solver.require_bounds(declared, &args, 0);
        args
    }

    fn item_value(&mut self, id: ExprId, def: Def, given: &[Ty]) -> Ty {
        let args = self.instantiate(def, given);
        self.out.resolved[id.index()] = match def.kind(self.db) {
            DefKind::Function => return Ty::new(TyKind::Function(def, args)),
            DefKind::Static => Resolved::Static(def),
            DefKind::Const => Resolved::Const(def, args),
            _ => return Ty::UNKNOWN,
        };
        self.solver.normalize(substitute(signature(self.db, def).result, &args))
    }

    pub(super) fn call(&mut self, callee: ExprId, args: &[ExprId], hint: Option<Ty>) -> Ty {
        let ty = self.expr(callee, None);
        let types = self.autoderef(callee, ty, |this, ty| {
            this.solver.call_signature(ty).or_else(|| this.bound_signature(ty))
        });
        match types.and_then(|types| types.as_slice().split_last()) {
            Some((&result, params)) => self.arguments(args, params, result, hint),
            None => {
                let result = self.undeclared_result(callee);
                self.arguments(args, &[], result, None)
            }
        }
    }

    /// What an intrinsic returns, unless its use says more, is a value with nothing to drop.
    fn undeclared_result(&mut self, callee: ExprId) -> Ty {
        let Expr::Path(ValuePath::Open(module, _)) = self.body[callee].expr else {
            return Ty::UNKNOWN;
        };
        let Some(plain) = open_result(self.db, module) else { return Ty::UNKNOWN };
        let result = self.solver.fresh();
        self.fallbacks.push((result, Ty::new(TyKind::Adt(plain, Tys::EMPTY))));
        result
    }

    /// The signature that an `Fn` bound gives a type parameter, a `dyn` or an `impl Trait`.
    fn bound_signature(&mut self, ty: Ty) -> Option<Tys> {
        let bounds = self.solver.bounds_of(ty);
        let bound = bounds.iter().find(|bound| {
            self.solver.known.is_fn_trait(bound.bound.trait_) && self.solver.unify(bound.ty, ty)
        })?;
        let tuple = self.solver.normalize(*bound.bound.args.first()?);
        let TyKind::Tuple(params) = tuple.kind() else { return None };
        Some(
            params
                .iter()
                .copied()
                .chain([self.solver.assoc(sym::FnOnce, sym::Output, &[ty, tuple])])
                .collect(),
        )
    }

    /// Checks the arguments, closures last so that the others can tell what those take.
    pub(super) fn arguments(
        &mut self,
        args: &[ExprId],
        params: &[Ty],
        result: Ty,
        hint: Option<Ty>,
    ) -> Ty {
        let hints = self.argument_hints(params, result, hint);
        let body = self.body;
        for closures in [false, true] {
            for (index, &arg) in args
                .iter()
                .enumerate()
                .filter(|(_, arg)| matches!(body[**arg].expr, Expr::Closure(_)) == closures)
            {
                let Some(&param) = params.get(index) else {
                    self.expr(arg, None);
                    continue;
                };
                if closures || self.solver.resolve(param).has_infer() {
                    self.solver.solve_goals();
                }
                let wanted = hints.get(index).copied().filter(|&wanted| !self.is_open(wanted));
                let ty = self.expr(arg, Some(wanted.unwrap_or(param)));
                let fits_hint = wanted.is_some_and(|wanted| {
                    !self.is_unsized(wanted)
                        && self.coerce(arg, ty, wanted)
                        && self.solver.unify(wanted, param)
                });
                if !fits_hint {
                    self.coerce_or_note(arg, ty, param);
                }
            }
        }
        self.solver.shallow(result)
    }

    /// What the parameters would be if the result were what the context would like, so that
    /// `Some(&vec)` can become an `Option<&[T]>`. Nothing is decided by it.
    fn argument_hints(&mut self, params: &[Ty], result: Ty, hint: Option<Ty>) -> SmallVec<[Ty; 4]> {
        let Some(hint) = hint.filter(|&hint| {
            result.has_infer() && !params.is_empty() && !self.is_open(hint) && hint != Ty::UNKNOWN
        }) else {
            return SmallVec::new();
        };
        self.solver.probe(|solver| {
            if solver.unify(result, hint) {
                params.iter().map(|&param| solver.resolve(param)).collect()
            } else {
                SmallVec::new()
            }
        })
    }
}
