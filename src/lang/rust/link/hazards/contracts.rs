//! What std's functions require of their arguments, and ensure of their results.
//!
//! A few iterators have a *length* here that is only a bound for the proofs: that of the slice for
//! `Iter` and `Enumerate`, the range's end for `Rev` and `StepBy`, and that of each item for
//! `Windows` and `ChunksExact`.

use super::places::Places;
use crate::base::{Symbol, sym};
use crate::ir::*;
use crate::lang::link::hazards::{Claim, Contract, Quantity, Semantics};
use crate::lang::rust::types::integer_constant;

impl Semantics for Places<'_> {
    fn ty(&self, place: Place) -> Ty {
        self.type_of(place)
    }

    fn is_growable(&self, ty: Ty) -> bool {
        matches!(self.std_name(ty), "Vec" | "VecDeque" | "String") || self.cursor(ty).is_some()
    }

    fn fixed_length(&self, place: Place) -> Option<i128> {
        self.array_length(place)
    }

    fn integer(&self, constant: Constant) -> Option<i128> {
        integer_constant(self.db, self.constant_item(constant)?)
    }

    fn contract(&self, id: StatementId, call: &Call, result: Place) -> Option<Contract> {
        let (owner, name) = call.std_name?.as_str().rsplit_once("::")?;
        let StatementKind::Assign { dest, .. } = self.cfg[id].kind else { return None };
        let mut writer = Writer {
            places: self,
            id,
            args: &call.args,
            result,
            result_ty: self.type_of(dest),
            contract: Contract::default(),
        };
        writer.write(owner, name)?;
        Some(writer.contract)
    }
}

/// What the length of an iterator says of its items.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cursor {
    Elements,
    Numbers,
    NumberedElements,
    Slices,
}

impl Places<'_> {
    fn cursor(&self, ty: Ty) -> Option<Cursor> {
        let TyKind::Adt(_, args) = ty.kind() else { return None };
        let inner = *args.first()?;
        match (self.std_name(ty), self.std_name(inner)) {
            ("Iter" | "IterMut", _) => Some(Cursor::Elements),
            ("Enumerate", "Iter" | "IterMut") => Some(Cursor::NumberedElements),
            ("Rev" | "StepBy", "Range") if self.is_index_range(inner) => Some(Cursor::Numbers),
            ("Windows" | "ChunksExact" | "ChunksExactMut", _) => Some(Cursor::Slices),
            _ => None,
        }
    }

    fn is_index_range(&self, range: Ty) -> bool {
        matches!(range.kind(), TyKind::Adt(_, args) if args[..] == [Ty::USIZE])
    }
}

struct Writer<'a> {
    places: &'a Places<'a>,
    id: StatementId,
    args: &'a [Operand],
    result: Place,
    result_ty: Ty,
    contract: Contract,
}

const ZERO: Quantity = Quantity::Number(0);

fn value(place: Place) -> Quantity {
    Quantity::Value(Operand::Copy(place))
}

fn at_most(a: Quantity, b: Quantity) -> Claim {
    Claim::AtMost(a, b, 0)
}

fn below(a: Quantity, b: Quantity) -> Claim {
    Claim::AtMost(a, b, -1)
}

fn field(place: Place, name: &str) -> Place {
    place.project(Projection::Field(Symbol::new(name)))
}

fn payload(place: Place, variant: Symbol) -> Place {
    field(place.project(Projection::Variant(variant)), "0")
}

/// What a value refers to, or else the value itself.
fn behind(place: Place, ty: Ty) -> Place {
    match ty.kind() {
        TyKind::Ref(Mutability::Shared, _) => place.project(Projection::Deref(Pointer::Shared)),
        TyKind::Ref(Mutability::Mutable, _) => place.project(Projection::Deref(Pointer::Mutable)),
        _ => place,
    }
}

fn type_argument(ty: Ty, index: usize) -> Option<Ty> {
    match ty.kind() {
        TyKind::Adt(_, args) | TyKind::Tuple(args) => args.get(index).copied(),
        _ => None,
    }
}

impl Writer<'_> {
    /// `None` if nothing is known of the function.
    fn write(&mut self, owner: &str, name: &str) -> Option<()> {
        if owner == "macros" && name == "__repeat" {
            self.ensure_equal(Quantity::Length(self.result), self.arg(1)?);
            return Some(());
        }
        if name == "from_str_radix" {
            return self.radix(name);
        }
        let first = *self.args.first()?;
        let Some(subject) = self.subject(0) else { return self.scalar(owner, name) };
        let ty = self.places.type_of(subject);
        match (ty.kind(), self.places.std_name(ty)) {
            (TyKind::Slice(_) | TyKind::Array(_), _) | (_, "Vec" | "VecDeque") => {
                self.sequence(name, subject).or_else(|| self.list(name, subject))
            }
            (TyKind::Str, _) | (_, "String") => self.sequence(name, subject),
            (_, "Option") => self.variant(name, subject, [sym::Some, sym::None]),
            (_, "Result") => self.variant(name, subject, [sym::Ok, sym::Err]),
            (_, "Ordering") if name.ends_with("fence") => self.ordering(0, &["Relaxed"]),
            (_, "Duration") if matches!(name, "div" | "div_assign") => self.nonzero(1),
            (_, atomic) if atomic.starts_with("Atomic") => self.atomic(name),
            _ if owner == "Iterator" => self.iterator(name, subject, ty),
            _ if first.place().is_some_and(|it| self.places.type_of(it).is_scalar()) => {
                self.scalar(owner, name)
            }
            _ => None,
        }
    }

    fn arg(&self, index: usize) -> Option<Quantity> {
        self.args.get(index).map(|&operand| Quantity::Value(operand))
    }

    fn subject(&self, index: usize) -> Option<Place> {
        let place = self.args.get(index)?.place()?;
        Some(behind(place, self.places.type_of(place)))
    }

    fn require(&mut self, claims: &[Claim]) -> Option<()> {
        self.contract.requires = Some(claims.to_vec());
        Some(())
    }

    fn nonzero(&mut self, index: usize) -> Option<()> {
        self.require(&[Claim::Differ(self.arg(index)?, ZERO)])
    }

    fn ensure(&mut self, claim: Claim) {
        self.ensure_if(&[], claim);
    }

    fn ensure_if(&mut self, conditions: &[Claim], claim: Claim) {
        self.contract.ensures.push((conditions.to_vec(), claim));
    }

    fn ensure_equal(&mut self, a: Quantity, b: Quantity) {
        self.ensure(at_most(a, b));
        self.ensure(at_most(b, a));
    }

    fn guard(&mut self, when: Symbol, claim: Claim) {
        self.contract.guards.push((when, claim));
    }

    /// The result is `Some` exactly if the claim holds.
    fn is_some_if(&mut self, claim: Claim) {
        self.ensure_if(&[claim], Claim::Is(self.result, sym::Some));
        self.guard(sym::Some, claim);
    }

    fn test(&mut self, if_true: Claim, if_false: Claim) {
        self.guard(Symbol::new("true"), if_true);
        self.guard(Symbol::new("false"), if_false);
    }

    fn result_length(&self) -> Quantity {
        Quantity::Length(behind(self.result, self.result_ty))
    }

    /// What lists and text have in common.
    fn sequence(&mut self, name: &str, subject: Place) -> Option<()> {
        let length = Quantity::Length(subject);
        let range = self.args.get(1).and_then(|it| it.place()).map(|it| self.places.type_of(it));
        let is_whole = range.is_some_and(|ty| self.places.std_name(ty) == "RangeFull");
        match name {
            "len" => self.ensure_equal(value(self.result), length),
            "is_empty" => self.test(at_most(length, ZERO), below(ZERO, length)),
            "deref" | "deref_mut" | "as_slice" | "as_mut_slice" | "as_str" | "as_bytes"
            | "to_vec" | "iter" | "iter_mut" => {
                self.ensure_equal(self.result_length(), length);
                self.contract.keeps_length = true;
            }
            "index" | "index_mut" if is_whole => {
                self.require(&[]);
                self.ensure_equal(self.result_length(), length);
                self.contract.keeps_length = true;
            }
            "drain" if is_whole => self.require(&[])?,
            _ => return None,
        }
        Some(())
    }

    fn list(&mut self, name: &str, subject: Place) -> Option<()> {
        let length = Quantity::Length(subject);
        let is_position = self.args.get(1).is_some_and(|&index| self.is_number(index));
        match name {
            "index" | "index_mut" if is_position => {
                self.require(&[below(self.arg(1)?, length)]);
                self.contract.keeps_length = true;
            }
            "index" | "index_mut" => self.subslice(length)?,
            "get" | "get_mut" if is_position => self.is_some_if(below(self.arg(1)?, length)),
            "first" | "last" | "first_mut" | "last_mut" | "split_first" | "split_last"
            | "front" | "back" => self.is_some_if(below(ZERO, length)),
            "pop" | "pop_front" | "pop_back" => {
                self.ensure_if(&[below(ZERO, length)], Claim::Is(self.result, sym::Some));
            }
            "swap" => self.require(&[below(self.arg(1)?, length), below(self.arg(2)?, length)])?,
            "remove" | "swap_remove" => self.require(&[below(self.arg(1)?, length)])?,
            "insert" | "split_off" | "rotate_left" | "rotate_right" if is_position => {
                self.require(&[at_most(self.arg(1)?, length)])?;
            }
            "split_at" | "split_at_mut" => {
                self.require(&[at_most(self.arg(1)?, length)]);
                let half = type_argument(self.result_ty, 0)?;
                let part = |name| Quantity::Length(behind(field(self.result, name), half));
                let [head, tail] = [part("0"), part("1")];
                self.ensure_equal(head, self.arg(1)?);
                self.contract.difference = Some([tail, length, self.arg(1)?]);
            }
            "copy_from_slice" | "clone_from_slice" | "swap_with_slice" => {
                let other = Quantity::Length(self.subject(1)?);
                self.require(&[at_most(length, other), at_most(other, length)]);
            }
            "windows" | "chunks_exact" | "chunks_exact_mut" => {
                self.nonzero(1);
                self.ensure_equal(Quantity::Length(self.result), self.arg(1)?);
            }
            _ if name.contains("chunks") => self.nonzero(1)?,
            _ => return None,
        }
        Some(())
    }

    fn is_number(&self, operand: Operand) -> bool {
        match operand {
            Operand::Copy(place) | Operand::Move(place) => self.places.type_of(place) == Ty::USIZE,
            Operand::Const(constant) => {
                matches!(constant.literal(), Literal::Int(_))
                    || self.places.integer(constant).is_some()
            }
        }
    }

    fn subslice(&mut self, length: Quantity) -> Option<()> {
        let range = self.args.get(1)?.place()?;
        let start = value(field(range, "start"));
        let end = value(field(range, "end"));
        let (start, end) = match self.places.std_name(self.places.type_of(range)) {
            "Range" => (start, end),
            "RangeFrom" => (start, length),
            "RangeTo" => (ZERO, end),
            "RangeToInclusive" => return self.require(&[below(end, length)]),
            _ => return None,
        };
        self.contract.difference = Some([self.result_length(), end, start]);
        self.contract.keeps_length = true;
        self.require(&[at_most(start, end), at_most(end, length)])
    }

    /// `variants` are the one that `unwrap` takes apart, and the other.
    fn variant(&mut self, name: &str, subject: Place, variants: [Symbol; 2]) -> Option<()> {
        let [good, bad] = variants;
        match name {
            "unwrap" | "expect" => self.require(&[Claim::IsNot(subject, bad)])?,
            "unwrap_err" | "expect_err" => self.require(&[Claim::IsNot(subject, good)])?,
            "is_some" | "is_ok" | "is_none" | "is_err" => {
                let tested = self.lender().unwrap_or(subject);
                let [yes, no] =
                    if matches!(name, "is_some" | "is_ok") { variants } else { [bad, good] };
                self.test(Claim::Is(tested, yes), Claim::Is(tested, no));
            }
            "as_ref" | "as_mut" | "as_deref" | "as_deref_mut" | "take" | "clone" | "cloned"
            | "copied" | "map" => {
                self.ensure_if(&[Claim::IsNot(subject, bad)], Claim::Is(self.result, good));
            }
            _ => return None,
        }
        Some(())
    }

    /// The place that is borrowed for the receiver, if it cannot have changed since.
    fn lender(&self) -> Option<Place> {
        let receiver = self.args.first()?.place()?;
        let cfg = &self.places.cfg;
        let is_temporary = cfg[receiver.local].kind == LocalKind::Temporary;
        let lent = self.places.only_value(receiver.local).filter(|_| is_temporary)?;
        // Nothing can change a local while it is borrowed mutably, however far back that began.
        if let Rvalue::Borrow(Mutability::Mutable, place) = *lent
            && place.path.is_empty()
        {
            return Some(place);
        }
        match cfg.statements[self.id.index().checked_sub(1)?].kind {
            StatementKind::Assign { dest, value: Rvalue::Borrow(_, place), .. }
                if dest.as_local() == receiver.as_local() =>
            {
                Some(place)
            }
            _ => None,
        }
    }

    fn iterator(&mut self, name: &str, subject: Place, ty: Ty) -> Option<()> {
        // The borrow that these are given is gone by the time their result is tested.
        let steps = matches!(name, "next" | "position" | "rposition");
        let length = Quantity::Length(self.lender().filter(|_| steps).unwrap_or(subject));
        let item = payload(self.result, sym::Some);
        if name == "step_by" {
            self.nonzero(1);
        }
        match (name, self.places.cursor(ty), self.places.cursor(self.result_ty)) {
            ("enumerate", Some(Cursor::Elements), Some(_)) => {
                self.ensure_equal(Quantity::Length(self.result), length);
            }
            ("rev" | "step_by", None, Some(Cursor::Numbers)) => {
                self.ensure_equal(Quantity::Length(self.result), value(field(subject, "end")));
            }
            ("next", Some(Cursor::Numbers), _)
            | ("position" | "rposition", Some(Cursor::Elements), _) => {
                self.guard(sym::Some, below(value(item), length))
            }
            ("next", Some(Cursor::NumberedElements), _) => {
                self.guard(sym::Some, below(value(field(item, "0")), length));
            }
            ("next", Some(Cursor::Slices), _) => {
                let slice = Quantity::Length(behind(item, type_argument(self.result_ty, 0)?));
                self.guard(sym::Some, at_most(slice, length));
                self.guard(sym::Some, at_most(length, slice));
            }
            ("step_by", ..) => {}
            _ => return None,
        }
        self.contract.keeps_length = steps;
        Some(())
    }

    fn atomic(&mut self, name: &str) -> Option<()> {
        const NOT_FOR_LOADS: &[&str] = &["Release", "AcqRel"];
        match name {
            "load" => self.ordering(1, NOT_FOR_LOADS),
            "store" => self.ordering(2, &["Acquire", "AcqRel"]),
            "compare_exchange" | "compare_exchange_weak" => self.ordering(4, NOT_FOR_LOADS),
            "fetch_update" | "try_update" | "update" => self.ordering(2, NOT_FOR_LOADS),
            _ => None,
        }
    }

    fn ordering(&mut self, index: usize, refused: &[&str]) -> Option<()> {
        let ordering = self.args.get(index)?.place()?;
        let claims = refused.iter().map(|variant| Claim::IsNot(ordering, Symbol::new(variant)));
        self.require(&claims.collect::<Vec<_>>())
    }

    /// The functions of numbers and of `char`, whose first argument may be a literal.
    fn scalar(&mut self, owner: &str, name: &str) -> Option<()> {
        let result = value(self.result);
        let this = self.arg(0)?;
        let is_integer = matches!(self.result_ty.kind(), TyKind::Int(_));
        let is_unsigned = matches!(self.result_ty.kind(), TyKind::Int(int) if int.width().is_some_and(|it| !it.1));
        match name {
            "from" | "into" if is_integer && self.is_plain_number(0) => {
                self.ensure_equal(result, this)
            }
            "min" if is_integer => {
                self.ensure(at_most(result, this));
                self.ensure(at_most(result, self.arg(1)?));
            }
            "max" if is_integer => {
                self.ensure(at_most(this, result));
                self.ensure(at_most(self.arg(1)?, result));
            }
            "clamp" if is_integer => {
                self.require(&[at_most(self.arg(1)?, self.arg(2)?)]);
                self.ensure(at_most(self.arg(1)?, result));
                self.ensure(at_most(result, self.arg(2)?));
            }
            "clamp" if self.float(1)? <= self.float(2)? => self.require(&[])?,
            "saturating_sub" if is_unsigned => {
                self.ensure(at_most(result, this));
                self.ensure_if(
                    &[below(ZERO, this), below(ZERO, self.arg(1)?)],
                    below(result, this),
                );
            }
            "count_ones" | "count_zeros" | "leading_zeros" | "trailing_zeros" => {
                let TyKind::Int(int) =
                    crate::lang::rust::names::primitive(Symbol::new(owner))?.kind()
                else {
                    return None;
                };
                self.ensure(at_most(result, Quantity::Number(int.width()?.0.into())));
            }
            "rem_euclid" if is_integer => {
                self.nonzero(1);
                self.ensure(at_most(ZERO, result));
                self.ensure_if(&[below(ZERO, self.arg(1)?)], below(result, self.arg(1)?));
            }
            "div_euclid" | "div_ceil" | "next_multiple_of" | "wrapping_div" | "wrapping_rem"
            | "saturating_div" | "overflowing_div" | "overflowing_rem" => self.nonzero(1)?,
            "ilog2" | "ilog10" => self.require(&[below(ZERO, this)])?,
            "to_digit" | "is_digit" | "from_digit" => self.radix(name)?,
            "encode_utf8" | "encode_utf16" => {
                let needed = Quantity::Number(if name == "encode_utf8" { 4 } else { 2 });
                self.require(&[at_most(needed, Quantity::Length(self.subject(1)?))]);
            }
            "new" if self.places.std_name(type_argument(self.result_ty, 0)?) == "NonZero" => {
                self.ensure_if(&[Claim::Differ(this, ZERO)], Claim::Is(self.result, sym::Some));
            }
            _ => return None,
        }
        Some(())
    }

    fn radix(&mut self, name: &str) -> Option<()> {
        let radix = self.arg(1)?;
        if name == "to_digit" {
            self.guard(sym::Some, below(value(payload(self.result, sym::Some)), radix));
        }
        self.require(&[at_most(Quantity::Number(2), radix), at_most(radix, Quantity::Number(36))])
    }

    /// A named constant may be of a user's type, whose conversion is its own.
    fn is_plain_number(&self, index: usize) -> bool {
        match self.args[index] {
            Operand::Const(_) => self.is_number(self.args[index]),
            Operand::Copy(place) | Operand::Move(place) => self.places.type_of(place).is_scalar(),
        }
    }

    fn float(&self, index: usize) -> Option<f64> {
        let literal = |operand: Operand| match operand {
            Operand::Const(it) if let Literal::Float(bits) = it.literal() => {
                Some(f64::from_bits(bits))
            }
            _ => None,
        };
        let operand = *self.args.get(index)?;
        let Some(local) = operand.place().and_then(Place::as_local) else {
            return literal(operand);
        };
        match *self.places.only_value(local)? {
            Rvalue::Unary(UnaryOp::Neg, positive) if self.places.cfg[local].name.is_none() => {
                literal(positive).map(|it| -it)
            }
            _ => None,
        }
    }
}
