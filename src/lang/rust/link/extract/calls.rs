//! Call statements, as the requests of a template.

use smallvec::SmallVec;

use super::*;
use crate::base::{CrateOrigin, DefKind, Symbol};
use crate::lang::rust::calls::trait_of;
use crate::lang::rust::items::origin;
use crate::lang::rust::link::declaration::{assumed_effects, declaration};
use crate::lang::rust::link::function_templates;
use crate::lang::rust::link::hazards::shows_hash_order;
use crate::lang::rust::types::{has_impl, signature};

type Sources = SmallVec<[Source; 4]>;

pub(super) fn is_await(db: &dyn Db, statement: &Statement) -> bool {
    let StatementKind::Assign { value: Rvalue::Call(call), .. } = &statement.kind else {
        return false;
    };
    let poll = known(db).method(db, sym::Future, sym::poll);
    call.implicit && matches!(call.callee, Callee::Function(callee, _) if Some(callee) == poll)
}

/// Whether a declared function does the same with any type arguments, as `Vec::len` does. Leaving them
/// out lets all its calls share one request, and may make the caller's own instances alike.
fn ignores_types(db: &dyn Db, function: Def) -> bool {
    function.file(db).is_fixed(db)
        && trait_of(db, function).is_none()
        && declaration(db, function).is_some()
        && !shows_hash_order(db, function)
        && !function_templates(db, function).bodies[0].is_generic()
}

impl Extractor<'_> {
    pub(super) fn call(&mut self, id: StatementId, dest: Place, call: &Call) -> Source {
        self.calls += 1;
        let mut args: Sources = call.args.iter().map(|&arg| self.operand(arg)).collect();
        let is_kept = self.takes_tracked(dest);
        match call.callee {
            Callee::Function(function, types) => {
                if call.std_name.is_some()
                    && layout::has_model_attribute(self.db, function, sym::reinterprets)
                {
                    let from = types.first().copied().unwrap_or(Ty::UNKNOWN);
                    let source = args.first().copied().filter(|_| is_kept);
                    return source.map_or(Source::Nothing, |source| self.transmute(source, from));
                }
                self.fill_once(function, call, &args);
                let made = self.cfg[dest.local].ty;
                if call.std_name.is_some() && shape(self.db, made).reaches_lazy() {
                    self.template.defer();
                }
                self.note_borrowed_clone(id, dest, function, types);
                self.cancel(id, function, types, &args);
                let is_alike = !types.is_empty() && ignores_types(self.db, function);
                let types = if is_alike { Tys::EMPTY } else { types };
                let request = Request { operation: Operation::Call(function), types };
                let result = self.request(request, &args, self.holders(call), is_kept);
                match call.args[..] {
                    [only] if call.std_name.is_some() && is_kept => {
                        let from = only.place().map_or(Ty::UNKNOWN, |it| self.cfg[it.local].ty);
                        self.retyped(result, from, made)
                    }
                    _ => result,
                }
            }
            Callee::Value(callee) => {
                let Some(place) = callee.place() else {
                    return self.unseen(sym::unknown_callee, call, &args);
                };
                let held = self.cfg[place.local].ty;
                // The graph lends the callee, or gives it away if the call consumes it.
                let (ty, pointer) = match held.kind() {
                    TyKind::Ref(_, target) => (target, self.operand(callee)),
                    _ => (held, self.address(place)),
                };
                args.insert(0, pointer);
                let request = Request::new(Operation::Invoke, &[ty]);
                let result = self.request(request, &args, self.holders(call) << 1 | 1, is_kept);
                if ty == held && self.run == Run::Whole {
                    self.drop_consumed(place, ty);
                }
                result
            }
            Callee::Unresolved(name) => {
                if assumed_effects(self.db, name).is_some() {
                    // Whoever vouches for a function vouches for dropping its result.
                    self.undropped
                        .extend((self.cfg[dest.local].ty == Ty::UNKNOWN).then_some(dest.local));
                }
                self.unseen(name, call, &args)
            }
            Callee::Foreign(_) => {
                self.effects(Effects::of(EffectSet::of(EffectKind::Foreign)));
                if is_kept { self.anything(Source::Static) } else { Source::Nothing }
            }
        }
    }

    fn request(
        &mut self,
        request: Request,
        args: &[Source],
        holders: u32,
        is_kept: bool,
    ) -> Source {
        let result = is_kept.then(|| self.template.variable());
        let mode = if self.run == Run::Whole { CallMode::PLAIN } else { CallMode::DRY };
        self.template.call_with_holders(request, args, result, mode, holders);
        result.map_or(Source::Nothing, Source::Copy)
    }

    fn holders(&self, call: &Call) -> u32 {
        let is_holder = |operand: &Operand| {
            operand.place().is_some_and(|place| {
                let ty = self.cfg[place.local].ty;
                self.function.is_tracked(ty)
                    && (!place.path.is_empty() || layout::is_holder(self.db, ty))
            })
        };
        let holders = call.args.iter().enumerate().filter(|(_, arg)| is_holder(arg));
        holders.fold(0, |found, (index, _)| found | bit(index))
    }

    /// A closure that is consumed drops what it holds and has not given away.
    fn drop_consumed(&mut self, closure: Place, ty: Ty) {
        let request = Request::new(Operation::Consume, &[ty]);
        let address = self.address(closure);
        self.template.call(request, &[address], None, CallMode::ON_DROP);
    }

    /// A call of code that cannot be seen. It may run the closures and functions that it is given.
    fn unseen(&mut self, name: Symbol, call: &Call, args: &[Source]) -> Source {
        let assumed = assumed_effects(self.db, name);
        let writes = EffectSet::of(EffectKind::WritesArgument);
        self.effects(
            assumed.map_or(Effects::of_unknown(name), |it| Effects::of(it.without(writes))),
        );
        for (&operand, &source) in call.args.iter().zip(args) {
            if source != Source::Nothing && assumed.is_some_and(|it| it.contains(writes)) {
                let target = self.materialise(source).then(Step::DEREF);
                self.template.access(AccessKind::Write, target);
            }
            let ty = match operand {
                Operand::Copy(place) | Operand::Move(place) => self.cfg[place.local].ty,
                Operand::Const(constant) => match constant.literal() {
                    Literal::Function(function, types) => {
                        Ty::new(TyKind::Function(function, types))
                    }
                    _ => continue,
                },
            };
            self.hand_over(ty, source);
        }
        self.mixture(args, AccessPath::of(Step::DEEP))
    }

    fn hand_over(&mut self, given: Ty, source: Source) {
        let mut callables = Vec::new();
        contains(given, &mut |ty| {
            callables.extend(
                matches!(ty.kind(), TyKind::Closure(..) | TyKind::Function(..)).then_some(ty),
            );
            false
        });
        for callable in callables {
            let path =
                if callable == given { AccessPath::EMPTY } else { AccessPath::of(Step::DEEP) };
            let pointer = match source {
                Source::Nothing => source,
                _ => Source::Address(self.materialise(source).join(path)),
            };
            self.request(Request::new(Operation::Invoke, &[callable]), &[pointer], u32::MAX, false);
        }
    }

    /// The call of an async function counts as its whole run. If the future is not awaited on the
    /// spot, it may also be dropped half way.
    fn cancel(&mut self, id: StatementId, function: Def, types: Tys, args: &[Source]) {
        if function.kind(self.db) != DefKind::Function || !signature(self.db, function).is_async {
            return;
        }
        // A borrow of the future stands between the call and the poll.
        let is_awaited =
            self.cfg.statements.get(id.index() + 2).is_some_and(|it| is_await(self.db, it));
        if !is_awaited || self.run == Run::Cancelled {
            let request = Request { operation: Operation::Cancel(function), types };
            self.template.call(request, args, None, CallMode::ON_DROP);
            self.template.defer();
        }
    }

    /// A write-once static that is filled from a variable is no lazy constant: it keeps what one
    /// caller gave.
    fn fill_once(&mut self, function: Def, call: &Call, args: &[Source]) {
        let [cell, _, ..] = *args else { return };
        let is_model = origin(self.db, function) == CrateOrigin::Model;
        if cell == Source::Nothing
            || !is_model
            || declaration(self.db, function).is_none_or(|it| it.once == 0)
        {
            return;
        }
        let varies = |place: Place| match self.cfg[place.local].ty.kind() {
            TyKind::Closure(_, closure, _) => {
                self.cfg.bodies.get(closure.index()).is_none_or(|it| !it.captures.is_empty())
            }
            kind => !matches!(kind, TyKind::Function(..)),
        };
        if self.run == Run::Whole && call.args[1..].iter().filter_map(|arg| arg.place()).any(varies)
        {
            let target = self.materialise(cell).then(Step::DEREF);
            self.template.access(AccessKind::Write, target);
        }
    }

    /// A clone of an `Rc` that the function borrows from its caller is never the last owner.
    fn note_borrowed_clone(&mut self, id: StatementId, dest: Place, function: Def, types: Tys) {
        let db = self.db;
        let Some(TyKind::Adt(handle, _)) = types.first().map(|ty| ty.kind()) else { return };
        let is_counted = function.name(db) == sym::clone
            && known(db).method(db, sym::Clone, sym::clone) == Some(function)
            && layout::has_model_attribute(db, handle, sym::shared)
            && !has_impl(db, handle, known(db).get(sym::Drop));
        if is_counted && self.is_only_shared(dest) && self.borrows_parameter(id) {
            self.undropped.push(dest.local);
        }
    }

    /// Whether the statement before a call borrows what a parameter holds by a shared reference.
    fn borrows_parameter(&self, call: StatementId) -> bool {
        let StatementKind::Assign { value: Rvalue::Call(made), .. } = &self.cfg[call].kind else {
            return false;
        };
        let Some(argument) = made.args.first().and_then(|arg| arg.place()) else { return false };
        let lent = match call.index().checked_sub(1).map(|before| &self.cfg.statements[before].kind)
        {
            Some(&StatementKind::Assign { dest, value: Rvalue::Borrow(_, place), .. })
                if dest.local == argument.local =>
            {
                place
            }
            _ => argument.project(Projection::Deref(Pointer::Shared)),
        };
        let lender = &self.cfg[lent.local];
        matches!(lender.kind, LocalKind::Parameter | LocalKind::Receiver)
            && lender.body == BodyId::FUNCTION
            && lent.path.first() == Some(&Projection::Deref(Pointer::Shared))
            && self.is_only_shared(Place::new(lent.local, lent.pos))
    }
}
