//! Which closures and functions each local may be or hold, as far as one function shows.

use smallvec::SmallVec;

use super::loans::structure_kept;
use crate::base::{Db, Def};
use crate::ir::*;
use crate::lang::rust::call_target;

const MOST_CALLABLES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Callable {
    Closure(BodyId),
    Function(Def),
    /// Whatever the caller passes as this argument.
    Parameter(u32),
    /// Whatever this function returns.
    ResultOf(Def),
}

pub(super) type Callables = SmallVec<[Callable; 1]>;

pub(super) struct Holders<'a> {
    db: &'a dyn Db,
    function: Def,
    by_local: Vec<Callables>,
}

impl<'a> Holders<'a> {
    pub(super) fn new(db: &'a dyn Db, function: Def, cfg: &Cfg) -> Holders<'a> {
        let mut holders =
            Holders { db, function, by_local: vec![Callables::new(); cfg.locals.len()] };
        for (index, &param) in (0..).zip(&cfg.function().params) {
            holders.add(cfg, param, &[Callable::Parameter(index)]);
        }
        for statement in cfg.statements.iter().chain(&cfg.statements) {
            if let StatementKind::Assign { dest, value, .. } = &statement.kind {
                holders.assign(cfg, dest.local, value);
            }
        }
        holders
    }

    pub(super) fn of(&self, operand: Operand) -> Callables {
        match operand {
            Operand::Copy(place) | Operand::Move(place) => {
                self.by_local[place.local.index()].clone()
            }
            Operand::Const(constant) => match constant.literal() {
                Literal::Function(def, generics) => {
                    call_target(self.db, self.function, def, generics)
                        .map(Callable::Function)
                        .into_iter()
                        .collect()
                }
                _ => Callables::new(),
            },
        }
    }

    fn add(&mut self, cfg: &Cfg, local: Local, callables: &[Callable]) {
        let known = &mut self.by_local[local.index()];
        for callable in callables.iter().filter(|_| !cfg[local].ty.is_scalar()) {
            if known.len() < MOST_CALLABLES && !known.contains(callable) {
                known.push(*callable);
            }
        }
    }

    fn assign(&mut self, cfg: &Cfg, dest: Local, value: &Rvalue) {
        let mut found = Callables::new();
        match value {
            Rvalue::Closure(body) => found.push(Callable::Closure(*body)),
            Rvalue::Borrow(_, place) => found = self.of(Operand::Copy(*place)),
            Rvalue::Call(call) => {
                let target = match call.callee {
                    Callee::Function(def, generics) => {
                        call_target(self.db, self.function, def, generics)
                    }
                    _ => None,
                };
                // An iterator adaptor holds its closure too, but that ran when it was handed over.
                let is_erased = mentions(cfg[dest].ty, |kind| {
                    matches!(kind, TyKind::Dyn(_) | TyKind::FnPtr(_))
                });
                let is_named =
                    matches!(cfg[dest].ty.kind(), TyKind::Opaque(..) | TyKind::Closure(..));
                if is_erased || is_named || structure_kept(call).is_some() {
                    found.extend(target.map(Callable::ResultOf));
                    found.extend(
                        call.args.iter().filter(|_| target.is_none()).flat_map(|&arg| self.of(arg)),
                    );
                }
            }
            Rvalue::Use(_) | Rvalue::Cast(..) | Rvalue::Aggregate(_) => {
                value.for_each_operand(|operand| found.extend(self.of(operand)));
            }
            _ => {}
        }
        self.add(cfg, dest, &found);
    }
}

/// Whether the type or one inside it passes the test. Very large types are taken to.
fn mentions(ty: Ty, test: impl Fn(TyKind) -> bool) -> bool {
    let mut pending: SmallVec<[Ty; 8]> = SmallVec::from_elem(ty, 1);
    for _ in 0..64 {
        match pending.pop().map(Ty::kind) {
            None => return false,
            Some(kind) if test(kind) => break,
            Some(TyKind::Closure(..)) => {}
            Some(kind) => kind.for_each_child(|child| pending.push(child)),
        }
    }
    true
}

/// Whether a value of this type may be a closure or a function, behind references and boxes.
pub(super) fn may_be_callable(db: &dyn Db, mut ty: Ty) -> bool {
    loop {
        ty = match ty.kind() {
            TyKind::Ref(_, inner) => inner,
            TyKind::Adt(def, arguments)
                if matches!(def.name(db).as_str(), "Box" | "Rc" | "Arc" | "AssertUnwindSafe") =>
            {
                arguments.first().copied().unwrap_or(Ty::UNKNOWN)
            }
            TyKind::Closure(..) | TyKind::Function(..) | TyKind::FnPtr(_) => return true,
            kind => {
                return matches!(
                    kind,
                    TyKind::Dyn(_) | TyKind::Opaque(..) | TyKind::Param(_) | TyKind::Unknown
                );
            }
        }
    }
}
