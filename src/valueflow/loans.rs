//! What each pointer was made from, field by field, so that a write through it reaches the owner.

use smallvec::SmallVec;

use super::path::{AccessPath, Key, Label};
use crate::base::{Db, Symbol};
use crate::dataflow::aliases::{UNLOCKING, can_point};
use crate::ir::*;

const MOST_LOANS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Loan {
    pub(super) lender: Local,
    /// From the borrower's part to the lender's.
    pub(super) label: Label,
    pub(super) kind: LoanKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LoanKind {
    /// Only a cell can be written through it.
    Shared,
    /// A guard, which writes through the shared reference that it was made from.
    Unlocked,
    /// A `&mut` to the lender's own storage.
    Owner,
    /// The lender is a mutable pointer, or holds one, and this is the same pointer or leads into it.
    Pointer,
}

pub(super) struct Loans<'a> {
    cfg: &'a Cfg,
    can_point: Vec<bool>,
    by_borrower: Vec<SmallVec<[Loan; 1]>>,
}

impl<'a> Loans<'a> {
    pub(super) fn new(db: &dyn Db, cfg: &'a Cfg) -> Loans<'a> {
        let can_point =
            cfg.locals.iter().map(|local| can_point(db, cfg.language, local.ty)).collect();
        let mut loans =
            Loans { cfg, can_point, by_borrower: vec![SmallVec::new(); cfg.locals.len()] };
        // Blocks are nearly in source order, and a second pass catches the rest.
        for statement in cfg.statements.iter().chain(&cfg.statements) {
            if let StatementKind::Assign { dest, value, .. } = &statement.kind
                && loans.can_point(dest.local)
            {
                loans.assign(*dest, value);
            }
        }
        loans
    }

    pub(super) fn of(&self, borrower: Local) -> &[Loan] {
        &self.by_borrower[borrower.index()]
    }

    pub(super) fn can_point(&self, local: Local) -> bool {
        self.can_point[local.index()]
    }

    /// Whether something else can be written through the local, cells aside.
    pub(super) fn is_mutable(&self, local: Local) -> bool {
        is_mutable_pointer(self.cfg[local].ty)
            || self.of(local).iter().any(|loan| loan.kind != LoanKind::Shared)
    }

    fn add(&mut self, borrower: Local, loan: Loan) {
        let known = &mut self.by_borrower[borrower.index()];
        let room = known.len() < MOST_LOANS;
        if loan.lender == borrower {
            // A cursor that moves within its lender no longer points at one known part.
            for known in known.iter_mut() {
                if let Label::Copy(from, to) = known.label {
                    known.label = Label::Mix(from, to);
                }
            }
        }
        match known
            .iter_mut()
            .find(|known| (known.lender, known.label) == (loan.lender, loan.label))
        {
            Some(known) if known.kind == LoanKind::Shared => *known = loan,
            None if room && loan.lender != borrower => known.push(loan),
            _ => {}
        }
    }

    fn assign(&mut self, dest: Place, value: &Rvalue) {
        let (borrower, at) = (dest.local, AccessPath::of(dest));
        let dest_ty = dest.as_local().map(|local| self.cfg[local].ty);
        match value {
            Rvalue::Borrow(mutability, place) => {
                let kind = match mutability {
                    Mutability::Shared => LoanKind::Shared,
                    Mutability::Mutable if place.is_indirect() => LoanKind::Pointer,
                    Mutability::Mutable => LoanKind::Owner,
                };
                self.add(
                    borrower,
                    Loan {
                        lender: place.local,
                        label: Label::Copy(at, AccessPath::of(*place)),
                        kind,
                    },
                );
            }
            Rvalue::Use(operand) | Rvalue::Cast(operand, _) => {
                self.pass(borrower, at, *operand, dest_ty)
            }
            Rvalue::Aggregate(aggregate) => {
                for (index, (_, operand)) in aggregate.fields.iter().enumerate() {
                    self.pass(borrower, at.join(&field_path(aggregate, index)), *operand, None);
                }
            }
            Rvalue::Closure(closure) => {
                for capture in &self.cfg[*closure].captures {
                    let part = at.join(&[Key::Capture(*closure, capture.local)]);
                    let whole = Place::new(capture.local, dest.pos);
                    let kind = match capture.mode {
                        CaptureMode::Value => {
                            self.pass(borrower, part, Operand::Move(whole), None);
                            continue;
                        }
                        CaptureMode::MutRef => LoanKind::Owner,
                        CaptureMode::Ref => LoanKind::Shared,
                    };
                    self.add(
                        borrower,
                        Loan {
                            lender: capture.local,
                            label: Label::Copy(part, AccessPath::EMPTY),
                            kind,
                        },
                    );
                }
            }
            Rvalue::Call(call) => self.call(borrower, at, call, dest_ty),
            _ => {}
        }
    }

    /// A value that is a pointer, or holds one, is moved or copied.
    fn pass(&mut self, borrower: Local, part: AccessPath, operand: Operand, ty: Option<Ty>) {
        let Some(place) = operand.place() else { return };
        let ty = ty.or(place.as_local().map(|local| self.cfg[local].ty)).unwrap_or(Ty::UNKNOWN);
        let is_pointer = matches!(ty.kind(), TyKind::Ref(..) | TyKind::Ptr(..));
        let is_moved = matches!(operand, Operand::Move(_));
        if is_pointer || !self.of(place.local).is_empty() && !place.is_indirect() {
            let is_mutable =
                is_mutable_pointer(ty) || !is_pointer && is_moved && self.is_mutable(place.local);
            let kind = if is_mutable { LoanKind::Pointer } else { LoanKind::Shared };
            self.add(
                borrower,
                Loan { lender: place.local, label: Label::Copy(part, AccessPath::of(place)), kind },
            );
        }
    }

    fn call(&mut self, borrower: Local, at: AccessPath, call: &Call, ty: Option<Ty>) {
        let name = call.std_name.map_or("", Symbol::as_str);
        let is_shared =
            ty.is_some_and(|ty| matches!(ty.kind(), TyKind::Ref(Mutability::Shared, _)));
        for (index, place) in
            call.args.iter().enumerate().filter_map(|(index, arg)| Some((index, arg.place()?)))
        {
            let kind = match index {
                0 if UNLOCKING.contains(&name) => LoanKind::Unlocked,
                _ if !is_shared && self.is_mutable(place.local) => LoanKind::Pointer,
                0 if self.can_point(place.local) => LoanKind::Shared,
                _ => continue,
            };
            let from = AccessPath::of(place);
            let label = match structure_kept(call) {
                Some(part) if index == 0 => Label::Copy(at, from.join(&part)),
                _ => Label::Mix(at, from),
            };
            self.add(borrower, Loan { lender: place.local, label, kind });
        }
    }
}

pub(super) fn is_mutable_pointer(ty: Ty) -> bool {
    matches!(ty.kind(), TyKind::Ref(Mutability::Mutable, _) | TyKind::Ptr(Mutability::Mutable, _))
}

/// Where an aggregate keeps its operand at `index`.
pub(super) fn field_path(aggregate: &Aggregate, index: usize) -> AccessPath {
    let field =
        || Key::Field(aggregate.fields[index].0.unwrap_or_else(|| Symbol::new(&index.to_string())));
    match aggregate.kind {
        AggregateKind::Tuple => AccessPath::new(&[field()]),
        // A part without a name, such as the base of `..base`, may fill any field.
        AggregateKind::Adt(..) if aggregate.fields[index].0.is_none() => AccessPath::EMPTY,
        AggregateKind::Adt(_, None) => AccessPath::new(&[field()]),
        AggregateKind::Adt(_, Some(variant)) => AccessPath::new(&[Key::Variant(variant), field()]),
        AggregateKind::Named(_) => AccessPath::new(&[Key::Element]),
    }
}

/// For the functions of std whose result is their first argument or a part of it, that part.
pub(super) fn structure_kept(call: &Call) -> Option<AccessPath> {
    let payload = |variant: &str| {
        AccessPath::new(&[Key::Variant(Symbol::new(variant)), Key::Field(Symbol::new("0"))])
    };
    Some(match call.std_name?.as_str().rsplit_once("::")? {
        ("Cow", _) => return None,
        (_, "clone" | "deref" | "deref_mut")
        | ("Box" | "Rc" | "Arc", "new")
        | ("Option" | "Result", "as_ref" | "as_mut") => AccessPath::EMPTY,
        ("Option", "unwrap" | "expect") => payload("Some"),
        ("Result", "unwrap" | "expect") => payload("Ok"),
        _ => return None,
    })
}
