//! Statements, and the expressions that branch, loop or leave.

use super::*;
use crate::base::grow_stack;
use crate::ir::*;
use crate::lang::rust::body::{Expr, Stmt};
use crate::lang::rust::infer::operator_trait;
use crate::lang::rust::types::shape;

impl Lowerer<'_> {
    /// Evaluates an expression into `dest`, or for its effects alone.
    pub(super) fn store(&mut self, id: ExprId, dest: Option<Place>) {
        let (pos, ty) = (self.pos(id), self.ty(id));
        if is_control_flow(&self.body[id].expr) && !self.types.adjustments.contains_key(&id) {
            return grow_stack(|| self.control_flow(id, dest.filter(|_| ty != Ty::UNIT)));
        }
        let outer = self.owned.len();
        match (self.rvalue(id), dest.filter(|_| ty != Ty::UNIT && ty != Ty::NEVER)) {
            (value, Some(dest)) => {
                self.assign(pos, dest, value, Store::Temporary, ty);
                if self.may_extend_temporary(id) && dest.local != self.graph.body().result {
                    self.extend_temporaries(outer);
                }
            }
            (Rvalue::Use(Operand::Const(_)), None) => {}
            (value, None) if ty == Ty::UNIT || ty == Ty::NEVER => {
                let dest = self.nowhere(pos);
                self.assign(pos, dest, value, Store::Temporary, ty);
            }
            (value, None) => {
                let is_written_call =
                    matches!(self.body[id].expr, Expr::Call(..) | Expr::MethodCall { .. });
                let dest = Place::new(self.graph.temporary(ty, pos), pos);
                self.assign(
                    pos,
                    dest,
                    value,
                    if is_written_call { Store::Discard } else { Store::Temporary },
                    ty,
                );
                self.own(dest.local);
            }
        }
    }

    /// As in `let guard = { &Guard::new() };`.
    fn may_extend_temporary(&self, id: ExprId) -> bool {
        let any =
            |items: &[ExprId]| items.iter().any(|&it| grow_stack(|| self.may_extend_temporary(it)));
        match &self.body[id].expr {
            Expr::Ref { .. } => true,
            Expr::Cast(inner, _) => any(&[*inner]),
            Expr::Tuple(items) | Expr::Array(items) => any(items),
            Expr::Struct { fields, .. } => fields.iter().any(|&(_, value)| any(&[value])),
            _ => false,
        }
    }

    pub(super) fn nowhere(&mut self, pos: Pos) -> Place {
        Place::new(*self.unit.get_or_insert_with(|| self.graph.temporary(Ty::UNIT, pos)), pos)
    }

    pub(super) fn control_flow(&mut self, id: ExprId, dest: Option<Place>) {
        let (body, pos) = (self.body, self.pos(id));
        match body[id].expr {
            Expr::Block(None, ref statements, tail) => self.block(statements, tail, dest),
            Expr::Block(Some(label), ref statements, tail) => {
                self.breakable(label, None, dest, |this, exit| {
                    this.block(statements, tail, dest);
                    this.graph.goto(exit);
                })
            }
            Expr::If(condition, then, otherwise) => self.scoped(|this| {
                let (on_true, on_false) = (this.graph.new_block(), this.graph.new_block());
                this.condition(condition, on_true, on_false);
                this.graph.switch_to(on_true);
                this.store(then, dest);
                let Some(otherwise) = otherwise else { return this.continue_in(on_false) };
                let mut join = None;
                this.join(&mut join);
                this.graph.switch_to(on_false);
                this.store(otherwise, dest);
                join.into_iter().for_each(|join| this.continue_in(join));
            }),
            // The temporaries of its subject live to the end of the statement.
            Expr::Match(subject, ref arms) => self.match_arms(subject, arms, dest),
            Expr::Loop(label, condition, inner) => {
                let head = self.graph.new_block();
                self.continue_in(head);
                self.breakable(label, Some(head), dest, |this, exit| {
                    this.round(head, exit, inner, |this, next, done| match condition {
                        Some(condition) => this.condition(condition, next, done),
                        None => this.graph.goto(next),
                    })
                });
            }
            Expr::For(label, pat, items, inner) => {
                self.scoped(|this| this.for_loop(label, pat, items, inner))
            }
            Expr::Break(label, value) => self.jump(label, value, false),
            Expr::Continue(label) => self.jump(label, None, true),
            Expr::Return(value) => {
                let result = Place::new(self.graph.body().result, pos);
                value.into_iter().for_each(|value| self.store(value, Some(result)));
                self.leave_body();
            }
            Expr::Assign(target, value) => self.assignment(pos, target, value),
            Expr::CompoundAssign(op, target, value) => {
                self.compound_assignment(pos, op, target, value)
            }
            // A short circuit or a `let` whose value is wanted.
            _ => {
                let (blocks, mut join) = ([self.graph.new_block(), self.graph.new_block()], None);
                self.condition(id, blocks[0], blocks[1]);
                for (block, value) in blocks.into_iter().zip([true, false]) {
                    self.graph.switch_to(block);
                    let value = Rvalue::Use(Operand::literal(Literal::Bool(value)));
                    dest.into_iter().zip([value]).for_each(|(dest, value)| {
                        self.graph.assign(pos, dest, value, Store::Temporary)
                    });
                    self.join(&mut join);
                }
                join.into_iter().for_each(|join| self.graph.switch_to(join));
            }
        }
    }

    pub(super) fn continue_in(&mut self, block: BlockId) {
        self.graph.goto(block);
        self.graph.switch_to(block);
    }

    /// Ends a branch. The block where branches meet exists only if one of them gets there.
    pub(super) fn join(&mut self, join: &mut Option<BlockId>) {
        if self.graph.is_open() {
            let block = *join.get_or_insert_with(|| self.graph.new_block());
            self.graph.goto(block);
        }
    }

    pub(super) fn condition(&mut self, id: ExprId, on_true: BlockId, on_false: BlockId) {
        grow_stack(|| match self.body[id].expr {
            Expr::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                let middle = self.graph.new_block();
                let (then, otherwise) =
                    if op == BinaryOp::And { (middle, on_false) } else { (on_true, middle) };
                self.condition(left, then, otherwise);
                self.graph.switch_to(middle);
                self.condition(right, on_true, on_false);
            }
            Expr::Unary(UnaryOp::Not, inner) if self.ty(inner) == Ty::BOOL => {
                self.condition(inner, on_false, on_true)
            }
            Expr::Let(pat, value) => {
                let place = self.place(value, self.pattern_access(pat));
                self.match_pattern(pat, place, Some(on_false), Store::Declare);
                self.graph.goto(on_true);
            }
            _ => {
                let condition = self.scoped(|this| this.operand(id));
                self.graph.branch(condition, on_true, on_false);
            }
        });
    }

    fn block(&mut self, statements: &[Stmt], tail: Option<ExprId>, dest: Option<Place>) {
        let outer = self.owned.len();
        for statement in statements {
            match *statement {
                Stmt::Begin(pos) => self.graph.push(pos, StatementKind::Begin),
                Stmt::Mention(binding, pos) => {
                    let place = Place::new(self.local(binding), pos);
                    self.graph.push(pos, StatementKind::Read(place));
                }
                Stmt::Expr(id) => self.scoped(|this| this.store(id, None)),
                Stmt::Let { pat, value: Some(value), otherwise, .. } => {
                    self.let_statement(pat, value, otherwise)
                }
                Stmt::Let { pat, value: None, .. } => self.declare_all(pat),
            }
        }
        tail.into_iter().for_each(|tail| self.store(tail, dest));
        self.end_scope(outer);
    }

    fn let_statement(&mut self, pat: PatId, value: ExprId, otherwise: Option<ExprId>) {
        if let (&Pat::Bind { binding, by_ref: None, inner: None }, None) =
            (&self.body[pat], otherwise)
        {
            let outer = self.owned.len();
            let rvalue = self.extending(|this| this.rvalue(value));
            let local = self.local(binding);
            let dest = Place::new(local, self.body.bindings[binding.index()].pos);
            self.assign(self.pos(value), dest, rvalue, Store::Declare, self.ty(value));
            // Only a value that can borrow keeps a temporary alive.
            if self.owned.len() > outer && !shape(self.db, self.ty(value)).points() {
                self.end_scope(outer);
            }
            return self.own(local);
        }
        let place = self.extending(|this| this.place(value, this.pattern_access(pat)));
        // An index is checked even if the pattern looks at nothing.
        let is_indexed = place.indices().next().is_some();
        if matches!(self.body[pat], Pat::Wild) && !self.is_temporary(place) || is_indexed {
            self.mention(place);
        }
        let Some(otherwise) = otherwise else {
            return self.match_pattern(pat, place, None, Store::Declare);
        };
        let (failure, success) = (self.graph.new_block(), self.graph.new_block());
        self.match_pattern(pat, place, Some(failure), Store::Declare);
        self.graph.goto(success);
        self.graph.switch_to(failure);
        self.store(otherwise, None);
        if self.graph.is_open() {
            self.graph.terminate(Terminator::Diverge);
        }
        self.graph.switch_to(success);
    }

    fn assignment(&mut self, pos: Pos, target: PatId, value: ExprId) {
        let ty = self.ty(value);
        if let Pat::Target(place) = self.body[target] {
            let rvalue = self.rvalue(value);
            return self.overwrite(self.pos(value), place, rvalue, ty);
        }
        // What the left side ignores stays where it is. A value that is copied is read first, as the
        // targets may be its own parts.
        let whole = if self.traits_of(ty).0 {
            let rvalue = self.rvalue(value);
            self.evaluate(pos, rvalue, ty)
        } else {
            self.place(value, Mutability::Shared)
        };
        self.match_pattern(target, whole, None, Store::Assign);
    }

    /// Stores a value in the place that `target` names, dropping what was there.
    pub(super) fn overwrite(&mut self, pos: Pos, target: ExprId, mut value: Rvalue, ty: Ty) {
        let needs_drop = self.traits_of(self.ty(target)).1;
        if !matches!(value, Rvalue::Use(_)) && (needs_drop || !self.is_plain_place(target)) {
            let held = self.evaluate(pos, value, ty);
            value = Rvalue::Use(self.take(held, ty));
        }
        if let Rvalue::Use(Operand::Move(held)) = value
            && self.body[target].may_leave
            && self.is_temporary(held)
        {
            self.own(held.local);
        }
        let dest = self.place(target, Mutability::Mutable);
        if needs_drop {
            self.graph.push(dest.pos, StatementKind::Drop(dest, self.ty(target)));
        }
        self.assign(pos, dest, value, Store::Assign, ty);
    }

    /// Whether naming the place runs no code.
    fn is_plain_place(&self, mut id: ExprId) -> bool {
        loop {
            let is_builtin = |ty: &Ty| matches!(self.solver.shallow(*ty).kind(), TyKind::Ref(..));
            match self.body[id].expr {
                Expr::Local(_) => return true,
                Expr::Field(base, _)
                    if self.types.adjustments.get(&base).is_none_or(|steps| {
                        steps.derefs.len() == 1 && is_builtin(&self.own_ty(base))
                    }) =>
                {
                    id = base
                }
                Expr::Deref(base) if is_builtin(&self.own_ty(base)) => id = base,
                _ => return false,
            }
        }
    }

    fn compound_assignment(&mut self, pos: Pos, op: BinaryOp, target: ExprId, value: ExprId) {
        let types = [self.ty(target), self.ty(value)];
        let is_built_in =
            types[0].is_scalar() && (self.is_scalar(value) || types[1] == Ty::UNKNOWN);
        // Only the built-in operator evaluates its right side first.
        let (dest, operand) = if is_built_in {
            let operand = self.operand(value);
            (self.place(target, Mutability::Mutable), operand)
        } else {
            (self.place(target, Mutability::Mutable), self.operand(value))
        };
        if is_built_in {
            let operand = self.scalar(value, operand);
            self.graph.assign(
                pos,
                dest,
                Rvalue::Binary(op, Operand::Copy(dest), operand),
                Store::Compound,
            );
            if types[1] != Ty::UNKNOWN {
                return;
            }
        }
        let receiver = self.borrow(pos, Mutability::Mutable, dest, types[0]);
        let (call, nowhere) = (
            self.trait_call(operator_trait(op, true), &types, &[receiver, operand]),
            self.nowhere(pos),
        );
        self.graph.assign(pos, nowhere, call, Store::Temporary);
    }

    fn breakable(
        &mut self,
        label: LabelId,
        next: Option<BlockId>,
        dest: Option<Place>,
        work: impl FnOnce(&mut Self, BlockId),
    ) {
        let exit = self.graph.new_block();
        self.loops.push(Breakable { label, exit, next, dest, owned: self.owned.len() });
        work(self, exit);
        self.loops.pop();
        self.graph.switch_to(exit);
    }

    /// One round of a loop: `test` goes to its first block to run `inner`, or to its second to end the loop.
    fn round(
        &mut self,
        next: BlockId,
        exit: BlockId,
        inner: ExprId,
        test: impl FnOnce(&mut Self, BlockId, BlockId),
    ) {
        let (outer, run, done) = (self.owned.len(), self.graph.new_block(), self.graph.new_block());
        test(self, run, done);
        self.graph.switch_to(done);
        self.drop_down_to(outer);
        self.graph.goto(exit);
        self.graph.switch_to(run);
        self.store(inner, None);
        self.end_scope(outer);
        self.graph.goto(next);
    }

    fn jump(&mut self, label: LabelId, value: Option<ExprId>, goes_on: bool) {
        let Some(&Breakable { exit, next, dest, owned, .. }) =
            self.loops.iter().rfind(|known| known.label == label)
        else {
            return;
        };
        value.into_iter().for_each(|value| self.store(value, dest));
        self.drop_down_to(owned);
        self.graph.goto(next.filter(|_| goes_on).unwrap_or(exit));
    }

    fn for_loop(&mut self, label: LabelId, pat: PatId, items: ExprId, inner: ExprId) {
        let (pos, item_ty) = (self.pos(items), self.solver.finish(self.types.pats[pat.index()].ty));
        if let Expr::Range { start: Some(start), end: Some(end), is_inclusive } =
            self.body[items].expr
            && matches!(item_ty.kind(), TyKind::Int(_))
        {
            return self.counting_loop(label, pat, [start, end], is_inclusive, inner);
        }
        let (source_ty, source) = (self.ty(items), self.operand(items));
        let iterator_ty = self.simple_assoc(sym::IntoIterator, sym::IntoIter, source_ty);
        let start = if iterator_ty == source_ty {
            Rvalue::Use(source)
        } else {
            self.trait_call((sym::IntoIterator, sym::into_iter), &[source_ty], &[source])
        };
        let iterator = self.graph.evaluate(pos, start, iterator_ty);
        self.own(iterator.local);
        let head = self.graph.new_block();
        self.continue_in(head);
        self.breakable(label, Some(head), None, |this, exit| {
            this.round(head, exit, inner, |this, run, done| {
                let receiver = this.borrow(pos, Mutability::Mutable, iterator, iterator_ty);
                let call = this.trait_call((sym::Iterator, sym::next), &[iterator_ty], &[receiver]);
                let next = this.keep(pos, call, this.solver.known.ty(sym::Option, &[item_ty]));
                let (case, bind) = (
                    Case::Variant(this.solver.known.get(sym::Option), sym::Some),
                    this.graph.new_block(),
                );
                this.graph.terminate(Terminator::Switch {
                    subject: next,
                    cases: Box::new([(case, bind)]),
                    otherwise: Some(done),
                });
                this.graph.switch_to(bind);
                let item = next
                    .project(Projection::Variant(sym::Some))
                    .project(Projection::Field(super::place::position(0)));
                this.match_pattern(pat, item, None, Store::Bind);
                this.graph.goto(run);
            });
        });
    }

    /// `for i in a..b`, as a counter that the range analysis can follow.
    fn counting_loop(
        &mut self,
        label: LabelId,
        pat: PatId,
        ends: [ExprId; 2],
        is_inclusive: bool,
        inner: ExprId,
    ) {
        let (pos, ty) = (self.pos(ends[0]), self.ty(ends[0]));
        let [counter, limit] = ends.map(|end| {
            let (value, place) = (self.rvalue(end), Place::new(self.graph.temporary(ty, pos), pos));
            let store =
                if matches!(value, Rvalue::Use(_)) { Store::Hidden } else { Store::Temporary };
            self.graph.assign(self.pos(end), place, value, store);
            place
        });
        let (head, step) = (self.graph.new_block(), self.graph.new_block());
        self.continue_in(head);
        self.breakable(label, Some(step), None, |this, exit| {
            this.round(step, exit, inner, |this, run, done| {
                let (test, bind) =
                    (Place::new(this.graph.temporary(Ty::BOOL, pos), pos), this.graph.new_block());
                let op = if is_inclusive { BinaryOp::Le } else { BinaryOp::Lt };
                this.graph.assign(
                    pos,
                    test,
                    Rvalue::Binary(op, Operand::Copy(counter), Operand::Copy(limit)),
                    Store::Hidden,
                );
                this.graph.branch(Operand::Copy(test), bind, done);
                this.graph.switch_to(bind);
                this.match_pattern(pat, counter, None, Store::Bind);
                this.graph.goto(run);
            });
            this.graph.switch_to(step);
            // The limit may be the type's largest value, which the counter can never pass.
            if is_inclusive {
                let (test, below) =
                    (Place::new(this.graph.temporary(Ty::BOOL, pos), pos), this.graph.new_block());
                let is_below =
                    Rvalue::Binary(BinaryOp::Lt, Operand::Copy(counter), Operand::Copy(limit));
                this.graph.assign(pos, test, is_below, Store::Hidden);
                this.graph.branch(Operand::Copy(test), below, exit);
                this.graph.switch_to(below);
            }
            let one_more = Rvalue::Binary(
                BinaryOp::Add,
                Operand::Copy(counter),
                Operand::literal(Literal::Int(1)),
            );
            this.graph.assign(pos, counter, one_more, Store::Hidden);
            this.graph.goto(head);
        });
    }
}

fn is_control_flow(expr: &Expr) -> bool {
    matches!(
        expr,
        Expr::Block(..)
            | Expr::If(..)
            | Expr::Match(..)
            | Expr::Loop(..)
            | Expr::For(..)
            | Expr::Break(..)
            | Expr::Continue(_)
            | Expr::Return(_)
            | Expr::Assign(..)
            | Expr::CompoundAssign(..)
    )
}
