//! Operators, indexing and `?`.

use super::*;
use crate::base::{DefKind, sym};
use crate::ir::{BinaryOp, UnaryOp};
use crate::lang::rust::body::{Expr, is_comparison};

/// The trait and the method behind a binary operator, or behind its compound assignment.
pub(crate) fn operator_trait(op: BinaryOp, assigns: bool) -> (Symbol, Symbol) {
    let (plain, assigning) = match op {
        BinaryOp::Add => ((sym::Add, sym::add), (sym::AddAssign, sym::add_assign)),
        BinaryOp::Sub => ((sym::Sub, sym::sub), (sym::SubAssign, sym::sub_assign)),
        BinaryOp::Mul => ((sym::Mul, sym::mul), (sym::MulAssign, sym::mul_assign)),
        BinaryOp::Div => ((sym::Div, sym::div), (sym::DivAssign, sym::div_assign)),
        BinaryOp::Rem => ((sym::Rem, sym::rem), (sym::RemAssign, sym::rem_assign)),
        BinaryOp::BitAnd => ((sym::BitAnd, sym::bitand), (sym::BitAndAssign, sym::bitand_assign)),
        BinaryOp::BitOr => ((sym::BitOr, sym::bitor), (sym::BitOrAssign, sym::bitor_assign)),
        BinaryOp::BitXor => ((sym::BitXor, sym::bitxor), (sym::BitXorAssign, sym::bitxor_assign)),
        BinaryOp::Shl => ((sym::Shl, sym::shl), (sym::ShlAssign, sym::shl_assign)),
        BinaryOp::Shr => ((sym::Shr, sym::shr), (sym::ShrAssign, sym::shr_assign)),
        BinaryOp::Ne => return (sym::PartialEq, sym::ne),
        BinaryOp::Lt => return (sym::PartialOrd, sym::lt),
        BinaryOp::Le => return (sym::PartialOrd, sym::le),
        BinaryOp::Gt => return (sym::PartialOrd, sym::gt),
        BinaryOp::Ge => return (sym::PartialOrd, sym::ge),
        _ => return (sym::PartialEq, sym::eq),
    };
    if assigns { assigning } else { plain }
}

impl Inferrer<'_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: ExprId, hint: Option<Ty>) -> Ty {
        let ty = self.expr(operand, hint.filter(|hint| hint.is_scalar()));
        let ty = self.known_now(ty);
        let trait_ = if op == UnaryOp::Neg { sym::Neg } else { sym::Not };
        self.solver
            .scalar_behind(ty)
            .unwrap_or_else(|| self.solver.assoc(trait_, sym::Output, &[ty]))
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
        assigns: bool,
    ) -> Ty {
        if matches!(op, BinaryOp::And | BinaryOp::Or) {
            self.coerced(left, Ty::BOOL);
            let before = self.diverges;
            self.coerced(right, Ty::BOOL);
            self.diverges = before;
            return Ty::BOOL;
        }
        let left_ty = self.expr(left, None);
        let left_ty = self.known_now(left_ty);
        let is_shift = matches!(op, BinaryOp::Shl | BinaryOp::Shr);
        let trait_ = operator_trait(op, assigns).0;
        let right_ty = if self.solver.scalar_behind(left_ty).is_some() {
            self.expr(right, Some(left_ty).filter(|ty| ty.is_scalar() && !is_shift))
        } else {
            // If only one implementation fits the left side, it says what the right is coerced to.
            let wanted = self.solver.fresh();
            self.solver.require(Predicate::new(self.solver.known.get(trait_), &[left_ty, wanted]));
            self.solver.solve_goals();
            let ty = self.expr(right, Some(wanted));
            if self.coerce(right, ty, wanted) && ty != Ty::UNKNOWN { wanted } else { ty }
        };
        let right_ty = self.known_now(right_ty);
        let result = match (self.solver.scalar_behind(left_ty), self.solver.scalar_behind(right_ty))
        {
            (Some(left), Some(right)) => {
                if !is_shift {
                    self.solver.unify(left, right);
                }
                left
            }
            (Some(left), None) if right_ty == Ty::UNKNOWN || right_ty == Ty::NEVER => left,
            (Some(left), None) if self.is_open(right_ty) => {
                self.fallbacks.push((right_ty, left));
                // A later use of a variable may still give it a type with an operator of its own.
                match (self.is_type_of_variable(right_ty), is_comparison(op)) {
                    (true, false) if !assigns => {
                        self.solver.assoc(trait_, sym::Output, &[left_ty, right_ty])
                    }
                    (false, true) => {
                        self.solver.unify(left_ty, right_ty);
                        left
                    }
                    _ => left,
                }
            }
            _ if is_comparison(op) || assigns => {
                self.solver
                    .require(Predicate::new(self.solver.known.get(trait_), &[left_ty, right_ty]));
                self.fallbacks.extend([(left_ty, right_ty), (right_ty, left_ty)]);
                Ty::BOOL
            }
            _ => self.solver.assoc(trait_, sym::Output, &[left_ty, right_ty]),
        };
        if is_comparison(op) { Ty::BOOL } else { result }
    }

    pub(super) fn index(&mut self, base: ExprId, index: ExprId) -> Ty {
        let base_ty = self.expr(base, None);
        let index_ty = self.expr(index, None);
        let index_ty = self.known_now(index_ty);
        let found = self.autoderef(base, base_ty, |this, ty| {
            let is_list = matches!(ty.kind(), TyKind::Array(_) | TyKind::Slice(_))
                || this.solver.known.adt(ty).0 == sym::Vec;
            let is_position = is_list
                && this.solver.is_scalar(index_ty)
                && this.solver.unify(index_ty, Ty::USIZE);
            match (ty.kind(), this.solver.known.adt(ty)) {
                (TyKind::Array(item) | TyKind::Slice(item), _) | (_, (sym::Vec, &[item]))
                    if is_position =>
                {
                    return Some(item);
                }
                (TyKind::Ref(..), _) => return None,
                _ => {}
            }
            let wanted = this.solver.fresh();
            let predicate = Predicate::new(this.solver.known.get(sym::Index), &[ty, wanted]);
            if !this.solver.probe(|solver| solver.may_hold(predicate)) {
                return None;
            }
            this.solver.require(predicate);
            this.solver.solve_goals();
            this.coerce_or_note(index, index_ty, wanted);
            Some(this.solver.assoc(sym::Index, sym::Output, &[ty, wanted]))
        });
        found.unwrap_or(Ty::UNKNOWN)
    }

    pub(super) fn try_operator(&mut self, value: ExprId) -> Ty {
        let known = self.solver.known;
        let ty = self.expr(value, None);
        let ty = self.known_now(ty);
        let returned = self.known_now(self.returns.ty());
        // What the function returns says what kind of value this must be, and the other way round.
        for (open, other) in [(ty, returned), (returned, ty)] {
            if let (true, (name @ (sym::Option | sym::Result), args)) =
                (self.is_open(open), known.adt(other))
            {
                let same_kind = known.ty(name, &self.solver.fresh_args(args.len()));
                self.solver.unify(open, same_kind);
            }
        }
        // `Err(error)?;` gives a value of no particular type.
        let is_constructed = matches!(self.body[value].expr, Expr::Call(callee, _)
            if matches!(self.out.exprs[callee.index()].kind(),
                TyKind::Function(def, _) if def.kind(self.db) == DefKind::Variant));
        match known.adt(self.solver.shallow(ty)) {
            (sym::Result, &[value, error]) => {
                if let (sym::Result, &[_, wanted]) = known.adt(self.solver.shallow(returned)) {
                    self.fallbacks.extend([(wanted, error), (error, wanted)]);
                    if !self.is_open(error) && self.solver.resolve(error).has_infer() {
                        self.solver.require(Predicate::new(known.get(sym::From), &[wanted, error]));
                    }
                }
                self.fallbacks.extend(is_constructed.then_some((value, Ty::UNIT)));
                value
            }
            (sym::Option, &[value]) | (sym::ControlFlow, &[_, value]) => value,
            (sym::Poll, &[inner]) => {
                let value_of = |result: Ty| {
                    known.adt(self.solver.shallow(result)).1.first().copied().unwrap_or(Ty::UNKNOWN)
                };
                let is_stream = known.adt(self.solver.shallow(inner)).0 == sym::Option;
                known.ty(
                    sym::Poll,
                    &[if is_stream {
                        known.ty(sym::Option, &[value_of(value_of(inner))])
                    } else {
                        value_of(inner)
                    }],
                )
            }
            _ => Ty::UNKNOWN,
        }
    }
}
