//! Calls: those that are written, and those behind formatting, `?` and `.await`.

use smallvec::SmallVec;

use super::value::{Operands, aggregate, unit};
use super::*;
use crate::base::{DefKind, Symbol};
use crate::ir::*;
use crate::lang::rust::body::{Expr, ValuePath};
use crate::lang::rust::infer::Resolved;
use crate::lang::rust::items::{container, item, placed_items};
use crate::lang::rust::types::contains;
use crate::lang::rust::types::known;

fn call(callee: Callee, args: &[Operand], implicit: bool, std_name: Option<Symbol>) -> Rvalue {
    Rvalue::Call(Box::new(Call { callee, args: args.into(), implicit, std_name }))
}

#[salsa::tracked(returns(copy))]
fn std_name(db: &dyn Db, function: Def) -> Symbol {
    Symbol::new(&format!(
        "{}::{}",
        container(db, function).map_or(sym::empty, |owner| owner.name(db)),
        function.name(db)
    ))
}

impl Lowerer<'_> {
    fn function_call(&self, function: Def, types: Tys, args: &[Operand], implicit: bool) -> Rvalue {
        let is_std = function.krate(self.db) == self.solver.known.root.krate(self.db);
        call(
            Callee::Function(function, types),
            args,
            implicit,
            is_std.then(|| std_name(self.db, function)),
        )
    }

    /// A call that the language makes to a method of one of std's traits.
    pub(super) fn trait_call(
        &self,
        (trait_, method): (Symbol, Symbol),
        types: &[Ty],
        args: &[Operand],
    ) -> Rvalue {
        match known(self.db).method(self.db, trait_, method) {
            Some(function) => self.function_call(function, Tys::new(types), args, true),
            None => call(Callee::Unresolved(method), args, true, None),
        }
    }

    pub(super) fn call(&mut self, id: ExprId, callee: ExprId, args: &[ExprId]) -> Rvalue {
        let ty = self.ty(callee);
        match (ty.kind(), &self.body[callee].expr, self.own_ty(id).kind()) {
            (TyKind::Function(def, _), Expr::Path(_), TyKind::Adt(adt, _))
                if def.kind(self.db) != DefKind::Function =>
            {
                self.positional(
                    AggregateKind::Adt(adt, (def != adt).then(|| def.name(self.db))),
                    args,
                )
            }
            (TyKind::Function(def, types), Expr::Path(_), _) => {
                let args = self.operands(args);
                self.function_call(def, types, &args, false)
            }
            (TyKind::Unknown, &Expr::Path(path), _)
                if matches!(self.types.resolved[callee.index()], Resolved::Nothing) =>
            {
                let (name, args) = (self.path_name(path), self.operands(args));
                match path {
                    ValuePath::Open(module, _) if self.is_effect_free(module) => {
                        Rvalue::Unknown(args.into_iter().collect())
                    }
                    ValuePath::Open(..) => call(Callee::Foreign(name), &args, false, None),
                    _ => call(Callee::Unresolved(name), &args, false, None),
                }
            }
            _ => {
                let callee = self.callable(callee, ty);
                if let (Operand::Move(held), true) =
                    (callee, args.iter().any(|&arg| self.body[arg].may_leave))
                {
                    self.own(held.local);
                }
                call(Callee::Value(callee), &self.operands(args), false, None)
            }
        }
    }

    /// Whether a model's module says `#![open()]`, and not `#![open(foreign)]`.
    fn is_effect_free(&self, module: Def) -> bool {
        let inner = || placed_items(self.db, module).attrs.find(sym::open);
        let declared = item(self.db, module).attrs.find(sym::open).or_else(inner);
        declared.is_some_and(|attr| attr.args.is_empty())
    }

    /// What is called is borrowed or moved into a temporary, as the call would, so that its type is at hand.
    fn callable(&mut self, callee: ExprId, ty: Ty) -> Operand {
        // A function pointer is read before the arguments are, which may assign to it.
        let is_copied = matches!(ty.kind(), TyKind::FnPtr(_));
        let access = if is_copied { None } else { self.call_access(ty) };
        let place = self.place(callee, access.unwrap_or(Mutability::Shared));
        match access {
            Some(mutability) => self.borrow(place.pos, mutability, place, ty),
            None => {
                let taken = self.take(place, ty);
                Operand::Move(self.graph.evaluate(place.pos, Rvalue::Use(taken), ty))
            }
        }
    }

    /// How calling a value borrows it. `None` if that consumes it.
    fn call_access(&mut self, ty: Ty) -> Option<Mutability> {
        if let TyKind::Closure(owner, closure, _) = ty.kind()
            && owner == self.owner
        {
            return self.graph.capture_access(closure);
        }
        let bounds = self.solver.bounds_of(ty);
        let has = |name: Symbol| {
            bounds
                .iter()
                .any(|bound| bound.ty == ty && self.solver.known.name(bound.bound.trait_) == name)
        };
        if has(sym::Fn) || !has(sym::FnOnce) {
            Some(Mutability::Shared)
        } else {
            has(sym::FnMut).then_some(Mutability::Mutable)
        }
    }

    pub(super) fn path_name(&self, path: ValuePath) -> Symbol {
        match path {
            ValuePath::Item(def, _) => def.name(self.db),
            ValuePath::Member { ty, name, .. } => self.member_name(ty, name),
            ValuePath::Struct(_) => sym::self_type,
            ValuePath::Open(_, name) | ValuePath::Unresolved { name, .. } => name,
        }
    }

    fn member_name(&self, mut ty: Ty, name: Symbol) -> Symbol {
        while let TyKind::Ref(_, inner) = ty.kind() {
            ty = inner;
        }
        Symbol::new(&format!("{}::{name}", crate::lang::rust::type_name(self.db, self.owner, ty)))
    }

    pub(super) fn method_call(&mut self, id: ExprId, name: Symbol, args: &[ExprId]) -> Rvalue {
        if let Resolved::Method(function, types) = self.types.resolved[id.index()] {
            let args = self.operands(args);
            return self.function_call(
                function,
                types.iter().map(|&ty| self.solver.finish(ty)).collect(),
                &args,
                false,
            );
        }
        let mut operands = Operands::from_slice(&[self.shared_borrow(args[0])]);
        operands.extend(self.operands(&args[1..]));
        call(Callee::Unresolved(self.member_name(self.ty(args[0]), name)), &operands, false, None)
    }

    /// A call of code that cannot be seen, which is lent the variables named in it.
    pub(super) fn opaque_call(&mut self, callee: Callee, mentioned: &[ExprId]) -> Rvalue {
        let lend = |&id: &ExprId| {
            let is_mut = matches!(self.body[id].expr, Expr::Local(binding) if self.body.bindings[binding.index()].is_mut);
            let mutability = if is_mut { Mutability::Mutable } else { Mutability::Shared };
            let place = self.place(id, mutability);
            self.borrow(place.pos, mutability, place, self.ty(id))
        };
        call(callee, &mentioned.iter().map(lend).collect::<Operands>(), false, None)
    }

    /// Assembly that only computes gives each of its variables some value made from all of them.
    pub(super) fn computed_in_place(&mut self, mentioned: &[ExprId]) -> Rvalue {
        let places: Vec<Place> =
            mentioned.iter().map(|&id| self.place(id, Mutability::Shared)).collect();
        let inputs: Box<[Operand]> = places.iter().copied().map(Operand::Copy).collect();
        for (&id, &place) in mentioned.iter().zip(&places) {
            // An output is either mutable or not initialised yet, so any variable may be one.
            if matches!(self.body[id].expr, Expr::Local(_)) {
                self.graph.assign(place.pos, place, Rvalue::Unknown(inputs.clone()), Store::Hidden);
            }
        }
        Rvalue::Use(unit())
    }

    /// The formatting calls are placed here, where the types are known, and not where the text is written out.
    pub(super) fn format(&mut self, pos: Pos, shown: &[(ExprId, SmallVec<[Symbol; 2]>)]) -> Rvalue {
        let parts: Vec<Operand> =
            shown.iter().map(|&(value, _)| self.shared_borrow(value)).collect();
        for ((value, traits), &borrowed) in shown.iter().zip(&parts) {
            let ty = self.ty(*value);
            let mut plain = ty;
            while let TyKind::Ref(_, inner) = plain.kind() {
                plain = inner;
            }
            let is_text = plain == Ty::STR || self.solver.known.adt(plain).0 == sym::String;
            // `{:p}` shows the reference itself.
            if (plain.is_scalar() || is_text) && !traits.contains(&sym::Pointer) {
                continue;
            }
            for &trait_ in traits {
                if traits.len() == 1 || self.solver.implements(ty, trait_) {
                    let call = self.trait_call((trait_, sym::fmt), &[ty], &[borrowed, unit()]);
                    let dest = self.nowhere(pos);
                    self.graph.assign(pos, dest, call, Store::Temporary);
                }
            }
        }
        Rvalue::Unknown(parts.into())
    }

    pub(super) fn await_future(&mut self, id: ExprId, future: ExprId) -> Rvalue {
        let (pos, mut ty) = (self.pos(id), self.ty(future));
        let mut value = self.rvalue(future);
        if !self.solver.implements(ty, sym::Future) {
            let source = self.evaluate(pos, value, ty);
            value = self.trait_call(
                (sym::IntoFuture, sym::into_future),
                &[ty],
                &[Operand::Move(source)],
            );
            ty = self.simple_assoc(sym::IntoFuture, sym::IntoFuture, ty);
        }
        let held = self.evaluate(pos, value, ty);
        self.own(held.local);
        let receiver = self.borrow(pos, Mutability::Mutable, held, ty);
        self.trait_call((sym::Future, sym::poll), &[ty], &[receiver, unit()])
    }

    pub(super) fn simple_assoc(&mut self, trait_: Symbol, name: Symbol, ty: Ty) -> Ty {
        self.solver.simplify(Ty::new(TyKind::Assoc(
            self.solver.known.get(trait_),
            name,
            Tys::new(&[ty]),
        )))
    }

    pub(super) fn try_operator(&mut self, id: ExprId, value: ExprId) -> Rvalue {
        let (pos, ty, known) = (self.pos(id), self.ty(value), self.solver.known);
        let operand = self.operand(value);
        let subject = operand
            .place()
            .filter(|&place| self.is_temporary(place))
            .unwrap_or_else(|| self.evaluate(pos, Rvalue::Use(operand), ty));
        let result = Place::new(self.graph.body().result, pos);
        let returned = self.graph.locals[result.local.index()].ty;
        let payload = |variant: Symbol| {
            subject
                .project(Projection::Variant(variant))
                .project(Projection::Field(super::place::position(0)))
        };
        let (name, args) = known.adt(ty);
        let (goes_on, leaves) = match name {
            sym::Result => (sym::Ok, sym::Err),
            sym::Option => (sym::Some, sym::None),
            sym::ControlFlow => (sym::Continue, sym::Break),
            _ => (sym::empty, sym::empty),
        };
        let (success, failure) = (self.graph.new_block(), self.graph.new_block());
        let case = if goes_on == sym::empty {
            Case::Other
        } else {
            Case::Variant(known.get(name), goes_on)
        };
        self.graph.terminate(Terminator::Switch {
            subject,
            cases: Box::new([(case, success)]),
            otherwise: Some(failure),
        });
        self.graph.switch_to(failure);
        let kind = AggregateKind::Adt(known.get(name), Some(leaves));
        let early = match (name, args) {
            (sym::Option, _) => aggregate(kind, []),
            (sym::ControlFlow, _) => {
                aggregate(kind, [(Some(super::place::position(0)), Operand::Move(payload(leaves)))])
            }
            (sym::Result, _) => {
                let error = self.converted_error(pos, payload(leaves), ty, returned);
                aggregate(kind, [(Some(super::place::position(0)), error)])
            }
            _ => Rvalue::Unknown(Box::new([self.converted_error(pos, subject, ty, returned)])),
        };
        self.graph.assign(pos, result, early, Store::Temporary);
        self.leave_body();
        self.graph.switch_to(success);
        if goes_on == sym::empty {
            Rvalue::Unknown(Box::new([Operand::Move(subject)]))
        } else {
            Rvalue::Use(self.take(payload(goes_on), self.own_ty(id)))
        }
    }

    /// The error that `?` returns: `From` is called unless it is of the right type already.
    fn converted_error(&mut self, pos: Pos, error: Place, tried: Ty, returned: Ty) -> Operand {
        let error_of = |mut ty: Ty| loop {
            match self.solver.known.adt(ty) {
                (sym::Result, &[_, error]) => break error,
                (sym::Poll | sym::Option, &[inner]) => ty = inner,
                _ => break Ty::UNKNOWN,
            }
        };
        let (from, to) = (error_of(tried), error_of(returned));
        // Types that differ only in a constant, a marker trait or an ABI look alike here.
        let is_users = matches!(from.kind(), TyKind::Adt(def, _) if def.krate(self.db) != self.solver.known.root.krate(self.db));
        let mut has_erased_detail = |ty: Ty| match ty.kind() {
            TyKind::Adt(def, _) => item(self.db, def).generics.iter().any(|param| param.is_const),
            TyKind::Dyn(_) | TyKind::FnPtr(_) => is_users,
            kind => matches!(kind, TyKind::Array(_)),
        };
        if from == to && from != Ty::UNKNOWN && !contains(from, &mut has_erased_detail) {
            return Operand::Move(error);
        }
        let conversion =
            self.trait_call((sym::From, sym::from), &[to, from], &[Operand::Move(error)]);
        Operand::Move(self.graph.evaluate(pos, conversion, to))
    }
}
