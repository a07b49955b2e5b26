//! Rvalues other than calls, as the sources of a pointer program.

use super::lazies::hides_lazy;
use super::*;
use crate::base::{CrateOrigin, DefKind};
use crate::lang::rust::calls::{has_body, is_mutable_static, trait_of};
use crate::lang::rust::items::origin;
use crate::lang::rust::link::layout::Erasure;
use crate::lang::rust::types::{signature, substitute};

impl Extractor<'_> {
    pub(super) fn rvalue(&mut self, id: StatementId, dest: Place, value: &Rvalue) -> Source {
        match *value {
            Rvalue::Call(ref call) => return self.call(id, dest, call),
            Rvalue::Static(def, types) => {
                let pointer = self.global(def, types);
                return self.named_static(def, pointer);
            }
            Rvalue::Binary(BinaryOp::Div | BinaryOp::Rem, _, divisor) => {
                self.division(dest, divisor)
            }
            Rvalue::Cast(operand, target) if target.is_scalar() => self.expose(operand),
            _ => {}
        }
        if !self.takes_tracked(dest) {
            return Source::Nothing;
        }
        match *value {
            Rvalue::Use(Operand::Const(constant))
                if matches!(constant.literal(), Literal::Opaque(_)) =>
            {
                let ty = self.cfg[dest.local].ty;
                if shape(self.db, ty).reaches_erased() && !ty.has_param() {
                    Source::UnknownType
                } else {
                    Source::Nothing
                }
            }
            Rvalue::Use(operand) => self.operand(operand),
            Rvalue::Borrow(_, place) => {
                let address = self.address(place);
                // Arithmetic can take a raw pointer from one field to the next.
                let is_raw = matches!(self.cfg[dest.local].ty.kind(), TyKind::Ptr(..));
                let is_field = matches!(place.path.last(), Some(Projection::Field(_)));
                if is_raw && is_field {
                    self.mixture(&[address], AccessPath::EMPTY)
                } else {
                    address
                }
            }
            Rvalue::Cast(operand, target) => self.cast(id, operand, target),
            Rvalue::Closure(closure) => self.closure(closure),
            Rvalue::Aggregate(ref aggregate) => self.aggregate(dest, aggregate),
            Rvalue::Unknown(ref operands) => {
                let sources: Vec<Source> = operands.iter().map(|&it| self.operand(it)).collect();
                self.mixture(&sources, AccessPath::EMPTY)
            }
            Rvalue::Unary(..) | Rvalue::Binary(..) | Rvalue::Call(_) | Rvalue::Static(..) => {
                Source::Nothing
            }
        }
    }

    fn division(&mut self, dest: Place, divisor: Operand) {
        let is_float = matches!(self.cfg[dest.local].ty.kind(), TyKind::Float(_));
        let is_nonzero = match divisor {
            Operand::Const(constant) => {
                !matches!(constant.literal(), Literal::Int(0) | Literal::Opaque(_))
            }
            Operand::Copy(_) | Operand::Move(_) => false,
        };
        if !is_float && !is_nonzero {
            self.effects(Effects::of(EffectSet::PANICS));
        }
    }

    /// A value of unknown layout that holds what each of `sources` has at `path`.
    pub(super) fn mixture(&mut self, sources: &[Source], path: AccessPath) -> Source {
        let mut mixed = None;
        for &source in sources.iter().filter(|&&source| source != Source::Nothing) {
            let part = self.materialise(source).join(path);
            let mixed = *mixed.get_or_insert_with(|| self.template.variable());
            self.template.define(mixed, Source::Reinterpret(part));
        }
        mixed.map_or(Source::Nothing, Source::Copy)
    }

    fn aggregate(&mut self, dest: Place, aggregate: &Aggregate) -> Source {
        let ty = match aggregate.kind {
            // The layout depends on the number of fields alone.
            AggregateKind::Tuple => {
                Ty::new(TyKind::Tuple(aggregate.fields.iter().map(|_| Ty::UNIT).collect()))
            }
            AggregateKind::Adt(def, _) => Ty::new(TyKind::Adt(def, Tys::EMPTY)),
            AggregateKind::Named(_) => self.cfg[dest.local].ty,
        };
        let mut whole = None;
        for &(name, operand) in &aggregate.fields {
            let source = self.operand(operand);
            if source == Source::Nothing {
                continue;
            }
            let path = match (aggregate.kind, name) {
                (AggregateKind::Named(sym::array), _) => AccessPath::EMPTY,
                (AggregateKind::Adt(_, variant), Some(name)) => {
                    layout::field(self.db, ty, variant, name).0
                }
                (AggregateKind::Tuple, Some(name)) => layout::field(self.db, ty, None, name).0,
                _ => AccessPath::ANY_FIELD,
            };
            let whole = *whole.get_or_insert_with(|| self.template.variable());
            self.template.define(whole.join(path), source);
        }
        whole.map_or(Source::Nothing, Source::Copy)
    }

    fn cast(&mut self, id: StatementId, operand: Operand, target: Ty) -> Source {
        let from = operand.place().map_or(Ty::UNKNOWN, |place| self.cfg[place.local].ty);
        if from.is_scalar() {
            return if self.is_placeholder_address(id, operand) {
                Source::Nothing
            } else {
                Source::Copy(self.numeric_addresses())
            };
        }
        let source = self.operand(operand);
        if let Some(erasure) = Erasure::of(self.db, from, target) {
            return Source::Copy(self.template.erase(source, erasure.inline_at, erasure.vtable()));
        }
        let pointee = |ty: Ty| match ty.kind() {
            TyKind::Ref(_, inner) | TyKind::Ptr(_, inner) => Some(layout::peel(self.db, inner)),
            _ => None,
        };
        let changes_layout =
            matches!(target.kind(), TyKind::Ptr(..)) && pointee(from) != pointee(target);
        let source =
            if changes_layout { self.mixture(&[source], AccessPath::EMPTY) } else { source };
        self.retyped(source, from, target)
    }

    /// A raw pointer that has gone from one type to another. Plain data is not followed, so if it is
    /// used as storage for pointers, those may be any.
    pub(super) fn retyped(&mut self, pointer: Source, from: Ty, to: Ty) -> Source {
        let db = self.db;
        let (TyKind::Ptr(mutability, storage), TyKind::Ptr(_, stored)) =
            (layout::peel(db, from).kind(), layout::peel(db, to).kind())
        else {
            return pointer;
        };
        // A pointer to nothing, or to bytes that can be written, is how a type is erased and how memory is
        // allocated. It stays the one that it was.
        let is_untyped = match layout::peel(db, storage).kind() {
            TyKind::Int(IntTy::U8) => mutability == Mutability::Mutable,
            TyKind::Int(_) => false,
            TyKind::Adt(..) | TyKind::Tuple(_) => layout::parts(db, storage).is_empty(),
            _ => true,
        };
        let is_followed = layout::is_tracked(db, Ty::new(TyKind::Ref(Mutability::Shared, storage)));
        if is_untyped || is_followed || !layout::is_tracked(db, stored) {
            return pointer;
        }
        let Source::Copy(contents) = self.anything(Source::Volatile) else { return pointer };
        let retyped = self.template.variable();
        self.template.define(retyped, pointer);
        self.template.define(retyped, Source::Address(contents));
        Source::Copy(retyped)
    }

    /// Holds what a number may be the address of: a device, or what the body has made a number of.
    fn numeric_addresses(&mut self) -> Lvalue {
        *self.numeric_addresses.get_or_insert_with(|| {
            let addresses = self.template.variable();
            self.template.define(addresses, Source::Volatile);
            addresses
        })
    }

    fn expose(&mut self, pointer: Operand) {
        let source = self.operand(pointer);
        if source != Source::Nothing {
            let exposed = self.materialise(source);
            let addresses = self.numeric_addresses();
            self.template.define(addresses, Source::Reinterpret(exposed));
        }
    }

    /// The bits of one type, read as another.
    pub(super) fn transmute(&mut self, source: Source, from: Ty) -> Source {
        let Source::Copy(mixed) = self.mixture(&[source], AccessPath::EMPTY) else {
            // Bytes are too narrow to be an address. They are packed into a pointer that is never followed.
            let mut may_be_address = |ty: Ty| match ty.kind() {
                TyKind::Int(int) => !matches!(int, IntTy::U8 | IntTy::I8),
                kind => matches!(kind, TyKind::Adt(..)),
            };
            let holds_number =
                contains(from, &mut may_be_address) && !shape(self.db, from).points();
            let is_function = matches!(from.kind(), TyKind::Function(..));
            return if holds_number || is_function {
                self.anything(Source::Volatile)
            } else {
                Source::Nothing
            };
        };
        // A function pointer that is made of a data pointer has lost its type.
        if matches!(from.kind(), TyKind::Ptr(..)) {
            self.template.define(mixed, Source::UnknownType);
        }
        Source::Copy(mixed)
    }

    /// A value that may hold this pointer, and an erased value of any type.
    pub(super) fn anything(&mut self, pointer: Source) -> Source {
        let value = self.materialise(pointer);
        self.template.define(value, Source::UnknownType);
        Source::Copy(value)
    }

    /// Whether the number that is cast is 0 or `!0`, which containers keep for "nowhere".
    fn is_placeholder_address(&self, cast: StatementId, number: Operand) -> bool {
        let is_zero =
            |operand| matches!(operand, Operand::Const(it) if it.literal() == Literal::Int(0));
        match cast.index().checked_sub(1).map(|before| &self.cfg.statements[before].kind) {
            Some(&StatementKind::Assign {
                dest,
                value: Rvalue::Use(value) | Rvalue::Unary(UnaryOp::BitNot, value),
                ..
            }) => number.place().is_some_and(|place| place.local == dest.local) && is_zero(value),
            _ => false,
        }
    }

    /// A pointer to a static, or to the value of a constant.
    fn global(&mut self, def: Def, types: Tys) -> Source {
        let db = self.db;
        let declared = signature(db, def);
        let held = shape(db, substitute(declared.result, &types));
        let is_constant = def.kind(db) == DefKind::Const;
        let initialiser = Request { operation: Operation::Call(def), types };
        // Only a lazy initialiser runs with the program. The others have run in the compiler.
        let is_lazy = held.reaches_lazy() || held.reaches_erased() && hides_lazy(db, def);
        let is_run = is_lazy && self.run == Run::Whole;
        let mode = if is_run { CallMode::PLAIN } else { CallMode::DRY };
        let has_initialiser = has_body(db, def) || trait_of(db, def).is_some();
        if is_constant || self.is_frozen_table(def) {
            let value = self.template.variable();
            if has_initialiser {
                let mode = if is_constant { mode } else { mode | CallMode::STATIC };
                self.template.call(initialiser, &[], Some(value), mode);
            }
            return Source::Address(value);
        }
        if has_initialiser {
            self.template.call(initialiser, &[], None, mode);
        }
        if is_mutable_static(db, def) {
            Source::Volatile
        } else if held.reaches_cell() || held.reaches_raw_pointer() || held.reaches_erased() {
            Source::Static
        } else {
            Source::Nothing
        }
    }

    /// Whether a static holds functions or `dyn` values, and always those of its initialiser.
    fn is_frozen_table(&self, def: Def) -> bool {
        let db = self.db;
        let ty = signature(db, def).result;
        let mut can_change = |inner: Ty| match inner.kind() {
            TyKind::Adt(adt, args) => {
                let own =
                    shape(db, Ty::new(TyKind::Adt(adt, args.iter().map(|_| Ty::UNIT).collect())));
                own.reaches_cell() || own.reaches_lazy() || own.reaches_raw_pointer()
            }
            kind => matches!(kind, TyKind::Ptr(..) | TyKind::Unknown),
        };
        shape(db, ty).reaches_erased()
            && origin(db, def) != CrateOrigin::Model
            && !is_mutable_static(db, def)
            && !contains(ty, &mut can_change)
    }
}
