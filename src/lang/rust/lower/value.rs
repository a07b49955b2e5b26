//! Expressions as values.

use smallvec::SmallVec;

use super::place::{position, reference};
use super::*;
use crate::base::{Symbol, grow_stack};
use crate::ir::*;
use crate::lang::rust::body::{Closure, Expr, ValuePath, is_comparison};
use crate::lang::rust::infer::{Resolved, operator_trait};
use crate::lang::rust::types::adt;

pub(super) type Operands = SmallVec<[Operand; 4]>;

pub(super) fn unit() -> Operand {
    Operand::literal(Literal::Unit)
}

impl Lowerer<'_> {
    /// Puts a value in a new temporary, which nothing drops. A call that never returns ends the block.
    pub(super) fn evaluate(&mut self, pos: Pos, value: Rvalue, ty: Ty) -> Place {
        let place = Place::new(self.graph.temporary(ty, pos), pos);
        self.assign(pos, place, value, Store::Temporary, ty);
        place
    }

    pub(super) fn assign(&mut self, pos: Pos, dest: Place, value: Rvalue, store: Store, ty: Ty) {
        // What follows a jump has no value, and needs no block of its own for that.
        if !self.graph.is_open() && value == Rvalue::Use(unit()) {
            return;
        }
        self.graph.assign(pos, dest, value, store);
        if ty == Ty::NEVER {
            self.graph.terminate(Terminator::Diverge);
        }
    }

    /// The value of an expression, for a statement that is about to consume it.
    pub(super) fn operand(&mut self, id: ExprId) -> Operand {
        match self.rvalue(id) {
            Rvalue::Use(operand) => operand,
            value => {
                let ty = self.ty(id);
                let place = self.evaluate(self.pos(id), value, ty);
                self.take(place, ty)
            }
        }
    }

    /// Evaluates expressions in order, keeping each value safe from what the later ones do.
    pub(super) fn operands(&mut self, ids: &[ExprId]) -> Operands {
        self.operands_before(ids, None)
    }

    /// The same, where the caller goes on to evaluate `next`.
    fn operands_before(&mut self, ids: &[ExprId], next: Option<ExprId>) -> Operands {
        let all = || ids.iter().chain(&next).map(|&id| &self.body[id]).enumerate();
        let last_writer = all().filter(|(_, expr)| expr.may_write).last().map(|(at, _)| at);
        let last_leaver = all().filter(|(_, expr)| expr.may_leave).last().map(|(at, _)| at);
        let mut operands = Operands::new();
        for (index, &id) in ids.iter().enumerate() {
            let mut operand = self.operand(id);
            if let Some(place) = operand.place() {
                if last_writer.is_some_and(|writer| writer > index) && self.may_change(id, place) {
                    let copy = self.evaluate(place.pos, Rvalue::Use(operand), self.ty(id));
                    operand = self.take(copy, self.ty(id));
                }
                if last_leaver.is_some_and(|leaver| leaver > index) {
                    operand
                        .place()
                        .filter(|&place| self.is_temporary(place))
                        .into_iter()
                        .for_each(|place| self.own(place.local));
                }
            }
            operands.push(operand);
        }
        operands
    }

    fn may_change(&self, id: ExprId, place: Place) -> bool {
        match self.body[id].expr {
            Expr::Local(binding) if place.path == Path::EMPTY => {
                self.body.bindings[binding.index()].is_mut && !self.is_temporary(place)
            }
            _ => {
                !self.is_temporary(place)
                    && !place.path.contains(&Projection::Deref(Pointer::Shared))
            }
        }
    }

    /// The value of an expression after its adjustment.
    pub(super) fn rvalue(&mut self, id: ExprId) -> Rvalue {
        let Some(adjustment) = self.types.adjustments.get(&id) else { return self.own_rvalue(id) };
        let (borrow, cast) = (adjustment.borrow, adjustment.cast.map(|ty| self.solver.finish(ty)));
        let reached =
            adjustment.derefs.last().map_or_else(|| self.own_ty(id), |&ty| self.solver.finish(ty));
        let (value, ty) = match (borrow, &self.body[id].expr) {
            // `&*&place` is `&place`.
            (Some(mutability), &Expr::Ref { place, is_raw: false, mutability: written })
                if adjustment.derefs.len() == 1 =>
            {
                (
                    Rvalue::Borrow(mutability, self.place(place, written)),
                    Ty::new(TyKind::Ref(mutability, reached)),
                )
            }
            (Some(mutability), _) => (
                Rvalue::Borrow(mutability, self.dereferenced(id, mutability)),
                Ty::new(TyKind::Ref(mutability, reached)),
            ),
            (None, _) if adjustment.derefs.is_empty() => (self.own_rvalue(id), reached),
            (None, _) => {
                let place = self.dereferenced(id, Mutability::Shared);
                (Rvalue::Use(self.take(place, reached)), reached)
            }
        };
        cast.into_iter().fold(value, |value, target| self.cast(self.pos(id), value, ty, target))
    }

    /// What is cast to anything but a scalar is first put in a local, whose type says what it was.
    fn cast(&mut self, pos: Pos, value: Rvalue, ty: Ty, target: Ty) -> Rvalue {
        match value {
            Rvalue::Use(operand) if target.is_scalar() => Rvalue::Cast(operand, target),
            _ => {
                let place = self.evaluate(pos, value, ty);
                Rvalue::Cast(self.take(place, ty), target)
            }
        }
    }

    pub(super) fn own_rvalue(&mut self, id: ExprId) -> Rvalue {
        grow_stack(|| self.rvalue_by_kind(id))
    }

    fn rvalue_by_kind(&mut self, id: ExprId) -> Rvalue {
        let (body, pos) = (self.body, self.pos(id));
        if self.is_place(id) {
            let place = self.own_place(id, Mutability::Shared);
            return Rvalue::Use(self.take(place, self.own_ty(id)));
        }
        match body[id].expr {
            Expr::Literal(value, _) => Rvalue::Use(Operand::literal(value)),
            Expr::Path(path) => self.path(id, path),
            Expr::Call(callee, ref args) => self.call(id, callee, args),
            Expr::MethodCall { name, ref args, .. } => self.method_call(id, name, args),
            Expr::Unknown(name, ref mentioned) => {
                self.opaque_call(Callee::Unresolved(name), mentioned)
            }
            Expr::Asm(ref mentioned, true) => self.computed_in_place(mentioned),
            Expr::Asm(ref mentioned, false) => {
                self.opaque_call(Callee::Foreign(sym::inline_assembly), mentioned)
            }
            Expr::Format(ref shown) => self.format(pos, shown),
            Expr::Await(future) => self.await_future(id, future),
            Expr::Try(value) => self.try_operator(id, value),
            Expr::Unary(op, operand) => self.unary(op, operand),
            Expr::Binary(op, left, right) if !matches!(op, BinaryOp::And | BinaryOp::Or) => {
                self.binary(op, left, right)
            }
            Expr::Binary(op, left, right)
                if [left, right]
                    .iter()
                    .all(|&side| matches!(body[side].expr, Expr::Local(_) | Expr::Literal(..))) =>
            {
                Rvalue::Binary(op, self.operand(left), self.operand(right))
            }
            Expr::Ref { mutability, place, .. } => {
                Rvalue::Borrow(mutability, self.place(place, mutability))
            }
            Expr::Cast(value, _) => {
                let inner = self.rvalue(value);
                self.cast(pos, inner, self.ty(value), self.own_ty(id))
            }
            Expr::Tuple(ref items) if items.is_empty() => Rvalue::Use(unit()),
            Expr::Tuple(ref items) => self.positional(AggregateKind::Tuple, items),
            Expr::Array(ref items) => self.array(items),
            Expr::Struct { path, ref fields, base } => {
                self.struct_literal(id, path.variant, fields, base)
            }
            Expr::Range { start, end, .. } => {
                let fields: SmallVec<[(Symbol, ExprId); 2]> = start
                    .map(|start| (sym::start, start))
                    .into_iter()
                    .chain(end.map(|end| (sym::end, end)))
                    .collect();
                self.struct_literal(id, None, &fields, None)
            }
            Expr::Closure(ref closure) => self.closure(id, closure),
            _ => {
                let ty = self.own_ty(id);
                let dest = (ty != Ty::UNIT && ty != Ty::NEVER)
                    .then(|| Place::new(self.graph.temporary(ty, pos), pos));
                self.control_flow(id, dest);
                Rvalue::Use(dest.map_or(unit(), |dest| self.take(dest, ty)))
            }
        }
    }

    /// The one item of `[item; length]` is followed by a field for the length.
    fn array(&mut self, items: &[ExprId]) -> Rvalue {
        let repeat = self.body.repeats.iter().find(|(item, _)| items == [*item]);
        // `[item; 0]` makes the item and drops it.
        if let Some(&(item, Some(0))) = repeat {
            let value = self.rvalue(item);
            self.keep(self.pos(item), value, self.ty(item));
            return aggregate(AggregateKind::Named(sym::array), []);
        }
        let length = repeat.map(|&(_, length)| {
            let length = length.map_or(Literal::Opaque(sym::underscore), Literal::Int);
            (Some(sym::len), Operand::literal(length))
        });
        let items = self.operands(items).into_iter().map(|item| (None, item));
        aggregate(AggregateKind::Named(sym::array), items.chain(length))
    }

    fn path(&mut self, id: ExprId, path: ValuePath) -> Rvalue {
        let literal = match (self.own_ty(id).kind(), self.types.resolved[id.index()], path) {
            (_, Resolved::Const(def, args), _)
                if constants::is_followed(self.db, self.own_ty(id)) =>
            {
                let args = args.iter().map(|&ty| self.solver.finish(ty)).collect();
                let pointer = Ty::new(TyKind::Ref(Mutability::Shared, self.own_ty(id)));
                let pointer = self.evaluate(self.pos(id), Rvalue::Static(def, args), pointer);
                let value =
                    Rvalue::Use(Operand::Copy(pointer.project(Projection::Deref(Pointer::Shared))));
                return Rvalue::Use(Operand::Move(self.evaluate(
                    self.pos(id),
                    value,
                    self.own_ty(id),
                )));
            }
            (_, Resolved::Const(def, _), _) => {
                let (ty, pos) = (self.own_ty(id), self.pos(id));
                let constant = constants::constant(self.db, def, ty, pos);
                if constants::is_measurable(constant, ty) {
                    self.constants.insert(constant, def);
                }
                let value = Rvalue::Use(Operand::Const(constant));
                // Each mention is a new value, which is dropped like any other.
                return if self.traits_of(ty).1 {
                    Rvalue::Use(Operand::Move(self.evaluate(pos, value, ty)))
                } else {
                    value
                };
            }
            (TyKind::Adt(def, _), Resolved::Unit(variant), _) => {
                return aggregate(AggregateKind::Adt(def, variant), []);
            }
            (TyKind::Function(def, args), ..) => Literal::Function(def, args),
            // It may be a `static mut`.
            (.., ValuePath::Unresolved { name, in_unsafe: true }) => {
                return self.opaque_call(Callee::Unresolved(name), &[]);
            }
            (.., path) => Literal::Opaque(self.path_name(path)),
        };
        Rvalue::Use(Operand::literal(literal))
    }

    /// An operand of an operator on scalars, which looks through a reference.
    pub(super) fn scalar(&mut self, id: ExprId, operand: Operand) -> Operand {
        let ty = self.ty(id);
        let TyKind::Ref(mutability, _) = ty.kind() else { return operand };
        let place = operand
            .place()
            .unwrap_or_else(|| self.evaluate(self.pos(id), Rvalue::Use(operand), ty));
        Operand::Copy(place.project(Projection::Deref(reference(mutability))))
    }

    pub(super) fn is_scalar(&self, id: ExprId) -> bool {
        self.solver.scalar_behind(self.ty(id)).is_some() || self.ty(id) == Ty::NEVER
    }

    fn unary(&mut self, op: UnaryOp, value: ExprId) -> Rvalue {
        let (ty, operand) = (self.ty(value), self.operand(value));
        match self.solver.scalar_behind(ty) {
            Some(scalar) => Rvalue::Unary(
                if op == UnaryOp::Not && scalar != Ty::BOOL { UnaryOp::BitNot } else { op },
                self.scalar(value, operand),
            ),
            None => self.trait_call(
                if op == UnaryOp::Not { (sym::Not, sym::not) } else { (sym::Neg, sym::neg) },
                &[ty],
                &[operand],
            ),
        }
    }

    fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> Rvalue {
        let types = [self.ty(left), self.ty(right)];
        let compares_pointers = match types.map(Ty::kind) {
            [TyKind::Ptr(..), TyKind::Ptr(..) | TyKind::Unknown] => true,
            [TyKind::Ptr(_, own), TyKind::Ref(_, other)] => own == other,
            _ => false,
        };
        if self.is_scalar(left) && self.is_scalar(right) || compares_pointers && is_comparison(op) {
            let operands = self.operands(&[left, right]);
            return Rvalue::Binary(
                op,
                self.scalar(left, operands[0]),
                self.scalar(right, operands[1]),
            );
        }
        let args = if is_comparison(op) {
            [left, right].into_iter().map(|side| self.shared_borrow(side)).collect()
        } else {
            self.operands(&[left, right])
        };
        self.trait_call(operator_trait(op, false), &types, &args)
    }

    pub(super) fn shared_borrow(&mut self, id: ExprId) -> Operand {
        let place = self.place(id, Mutability::Shared);
        self.borrow(self.pos(id), Mutability::Shared, place, self.ty(id))
    }

    pub(super) fn positional(&mut self, kind: AggregateKind, items: &[ExprId]) -> Rvalue {
        aggregate(
            kind,
            self.operands(items)
                .into_iter()
                .enumerate()
                .map(|(index, item)| (Some(position(index)), item)),
        )
    }

    fn struct_literal(
        &mut self,
        id: ExprId,
        variant: Option<Symbol>,
        fields: &[(Symbol, ExprId)],
        base: Option<ExprId>,
    ) -> Rvalue {
        let values: SmallVec<[ExprId; 8]> = fields.iter().map(|(_, value)| *value).collect();
        let mut filled: Vec<(Option<Symbol>, Operand)> = fields
            .iter()
            .map(|(name, _)| Some(*name))
            .zip(self.operands_before(&values, base))
            .collect();
        let TyKind::Adt(def, args) = self.own_ty(id).kind() else {
            filled.extend(base.map(|base| (None, self.operand(base))));
            return aggregate(AggregateKind::Named(sym::unknown_type), filled);
        };
        if let Some(base) = base {
            let base = self.place(base, Mutability::Shared);
            for field in adt(self.db, def)
                .fields()
                .filter(|field| fields.iter().all(|(name, _)| *name != field.name))
            {
                let ty =
                    self.solver.simplify(crate::lang::rust::types::substitute(field.ty, &args));
                filled.push((
                    Some(field.name),
                    self.take(base.project(Projection::Field(field.name)), ty),
                ));
            }
        }
        aggregate(AggregateKind::Adt(def, variant), filled)
    }

    fn closure(&mut self, id: ExprId, closure: &Closure) -> Rvalue {
        let pos = self.pos(id);
        let types = self.solver.call_signature(self.own_ty(id)).unwrap_or_default();
        let result = types.last().copied().unwrap_or(Ty::UNKNOWN);
        let result = if closure.is_async {
            self.solver.known.adt(result).1.first().copied().unwrap_or(result)
        } else {
            result
        };
        let suspended = self.graph.begin_closure(closure.kind, pos, result);
        let own = self.graph.body_id();
        let extended = self.extended.take();
        self.graph.bodies[own.index()].is_move = closure.is_move;
        self.graph.bodies[own.index()].is_async_closure = closure.is_async;
        if own != closure.id {
            self.graph.gap(
                pos,
                GapKind::Unsupported,
                "a closure stands where it cannot be followed",
            );
        }
        let outer =
            (std::mem::take(&mut self.owned), std::mem::take(&mut self.loops), self.unit.take());
        let params: Vec<(PatId, Ty)> =
            closure.params.iter().map(|&(pat, _)| (pat, self.types.pats[pat.index()].ty)).collect();
        self.body_of(&params, Some(closure.body));
        (self.owned, self.loops, self.unit) = outer;
        self.extended = extended;
        let made = self.graph.end_closure(suspended);
        std::mem::take(&mut self.uncaptured).into_iter().for_each(|place| self.mention(place));
        Rvalue::Closure(made)
    }
}

pub(super) fn aggregate(
    kind: AggregateKind,
    fields: impl IntoIterator<Item = (Option<Symbol>, Operand)>,
) -> Rvalue {
    Rvalue::Aggregate(Box::new(Aggregate { kind, fields: fields.into_iter().collect() }))
}
