//! The implementations that the language supplies, or that would take thousands of stubs to list.

use super::{
    Selection, Solver, VarKind, adt, has_impl, is_oversized, shape, signature, substitute,
};
use crate::base::{Def, DefKind, Symbol, sym};
use crate::ir::{IntTy, Mutability, Ty, TyKind, Tys};
use crate::lang::rust::items::container;

impl Solver<'_> {
    /// Gives `Selection::None` where the answer is left to the `impl`s.
    pub(super) fn select_builtin(&mut self, ty: Ty, trait_: Def, args: &[Ty]) -> Selection {
        let name = self.known.name(trait_);
        let kind = ty.kind();
        let is_scalar = self.is_scalar(ty);
        let has_parts = matches!(
            kind,
            TyKind::Tuple(_)
                | TyKind::Array(_)
                | TyKind::Never
                | TyKind::Ptr(..)
                | TyKind::FnPtr(_)
        );
        let is_unsized = matches!(kind, TyKind::Str | TyKind::Slice(_));
        let other = args.get(1).map(|&other| self.shallow(other));
        let holds = match name {
            sym::Fn | sym::FnMut | sym::FnOnce => return self.select_callable(ty, trait_, args),
            sym::Future if matches!(kind, TyKind::Closure(..)) => return Selection::Callable,
            sym::Clone | sym::Copy => {
                is_scalar
                    || has_parts
                    || matches!(
                        kind,
                        TyKind::Ref(Mutability::Shared, _)
                            | TyKind::Function(..)
                            | TyKind::Closure(..)
                    )
            }
            sym::Default => is_scalar || has_parts,
            sym::Hash | sym::Eq | sym::Ord if matches!(kind, TyKind::Float(_)) => false,
            sym::Debug | sym::Hash | sym::Eq | sym::Ord => is_scalar || has_parts || is_unsized,
            sym::PartialEq | sym::PartialOrd if is_scalar || has_parts || is_unsized => {
                // Numbers are compared with numbers; anything else may have an `impl` for another
                // type.
                let is_open =
                    other.is_some_and(|other| self.var_kind(other) == Some(VarKind::General));
                if is_open && !is_scalar && !matches!(kind, TyKind::Tuple(_) | TyKind::Ptr(..)) {
                    return Selection::Ambiguous;
                }
                other.is_some_and(|other| self.unify(ty, other))
            }
            sym::Display
            | sym::Binary
            | sym::Octal
            | sym::LowerHex
            | sym::UpperHex
            | sym::LowerExp
            | sym::UpperExp => is_scalar || matches!(kind, TyKind::Str | TyKind::Never),
            sym::Pointer => matches!(kind, TyKind::Ptr(..) | TyKind::FnPtr(_) | TyKind::Ref(..)),
            sym::FromStr => is_scalar,
            sym::Neg | sym::Not => self.scalar_behind(ty).is_some(),
            sym::From | sym::TryFrom if is_scalar => match other {
                Some(other) if self.var_kind(other) == Some(VarKind::General) => {
                    return Selection::Ambiguous;
                }
                other => other.is_some_and(|other| self.is_scalar(other)),
            },
            _ if is_operator(name) => match (self.scalar_behind(ty), other) {
                (Some(_), Some(other)) if self.var_kind(other) == Some(VarKind::General) => {
                    return Selection::Ambiguous;
                }
                (Some(left), Some(other)) => self
                    .scalar_behind(other)
                    .is_some_and(|right| is_shift(name) || self.unify(left, right)),
                _ => false,
            },
            _ => false,
        };
        // Which scalars have an operator or a conversion, and what a closure has taken, is not
        // checked.
        let is_loose = is_operator(name)
            || matches!(name, sym::From | sym::Neg | sym::Not)
            || matches!(kind, TyKind::Closure(..));
        self.has_guessed |= holds && is_loose;
        if holds { Selection::Structural } else { Selection::None }
    }

    pub(crate) fn is_scalar(&self, ty: Ty) -> bool {
        self.shallow(ty).is_scalar()
            || matches!(self.var_kind(ty), Some(VarKind::Integer | VarKind::Float))
    }

    /// The scalar that the type is, or refers to.
    pub(crate) fn scalar_behind(&self, ty: Ty) -> Option<Ty> {
        let ty = match self.shallow(ty).kind() {
            TyKind::Ref(_, inner) => inner,
            _ => ty,
        };
        self.is_scalar(ty).then(|| self.shallow(ty))
    }

    fn select_callable(&mut self, ty: Ty, trait_: Def, args: &[Ty]) -> Selection {
        if let Some(inner) = self.callable_behind(ty) {
            return self.select(trait_, &[inner, args.get(1).copied().unwrap_or(Ty::UNKNOWN)]);
        }
        let Some((_, params)) =
            self.call_signature(ty).and_then(|types| types.as_slice().split_last())
        else {
            return Selection::None;
        };
        let fits = self.unify_all(&[Ty::new(TyKind::Tuple(Tys::new(params)))], &args[1..]);
        if fits { Selection::Callable } else { Selection::None }
    }

    /// What a reference or a box passes a call on to.
    pub(crate) fn callable_behind(&self, ty: Ty) -> Option<Ty> {
        match (ty.kind(), self.known.adt(ty)) {
            (TyKind::Ref(_, inner), _) | (_, (sym::Box, &[inner])) => Some(self.shallow(inner)),
            _ => None,
        }
    }

    /// The parameters and then the result of a closure, a function, a constructor or a function
    /// pointer.
    pub(crate) fn call_signature(&mut self, ty: Ty) -> Option<Tys> {
        match self.shallow(ty).kind() {
            TyKind::FnPtr(types) => Some(types),
            TyKind::Closure(_, _, args) => self.call_signature(*args.last()?),
            TyKind::Function(def, args) if def.kind(self.db) == DefKind::Function => {
                let declared = signature(self.db, def);
                let types = declared.params.iter().copied().chain([declared.call_result(self.db)]);
                Some(types.map(|ty| self.normalize(substitute(ty, &args))).collect())
            }
            TyKind::Function(def, args) => {
                let is_variant = def.kind(self.db) == DefKind::Variant;
                let owner = if is_variant { container(self.db, def)? } else { def };
                let fields =
                    &adt(self.db, owner).variant(is_variant.then(|| def.name(self.db)))?.fields;
                let params = fields.iter().map(|field| self.normalize(substitute(field.ty, &args)));
                Some(params.chain([Ty::new(TyKind::Adt(owner, args))]).collect())
            }
            _ => None,
        }
    }

    pub(super) fn builtin_assoc(&mut self, ty: Ty, trait_: Def, args: &[Ty]) -> Option<Ty> {
        let error = |name: Symbol| self.known.ty(name, &[]);
        Some(match (self.known.name(trait_), ty.kind()) {
            (sym::FromStr | sym::TryFrom, TyKind::Infer(_)) => return None,
            (sym::FromStr, TyKind::Int(_)) => error(sym::ParseIntError),
            (sym::FromStr, TyKind::Float(_)) => error(sym::ParseFloatError),
            (sym::FromStr, TyKind::Bool) => error(sym::ParseBoolError),
            (sym::FromStr, _) => error(sym::ParseCharError),
            (sym::TryFrom, TyKind::Char) => error(sym::CharTryFromError),
            (sym::TryFrom, kind) if widens(self.shallow(*args.get(1)?).kind(), kind) => {
                error(sym::Infallible)
            }
            (sym::TryFrom, _) => error(sym::TryFromIntError),
            (sym::FnOnce | sym::Future, _) => match self.callable_behind(ty) {
                Some(inner) => self.assoc(sym::FnOnce, sym::Output, &[inner, *args.get(1)?]),
                None => *self.call_signature(ty)?.last()?,
            },
            _ => self.scalar_behind(ty).unwrap_or(Ty::UNKNOWN),
        })
    }

    pub(crate) fn has_drop_impl(&self, def: Def) -> bool {
        has_impl(self.db, def, self.known.get(sym::Drop))
    }

    pub(crate) fn is_copy(&mut self, ty: Ty) -> bool {
        match ty.kind() {
            TyKind::Tuple(items) => items.iter().all(|&item| self.is_copy(item)),
            TyKind::Array(item) => self.is_copy(item),
            TyKind::Adt(_, args) => self.is_adt_copy(ty, &args),
            TyKind::Param(_) | TyKind::Assoc(..) | TyKind::Opaque(..) => {
                self.implements(ty, sym::Copy)
            }
            _ => ty.is_trivially_copy(),
        }
    }

    fn is_adt_copy(&mut self, ty: Ty, args: &[Ty]) -> bool {
        let copy = self.known.get(sym::Copy);
        match self.probe(|this| this.select(copy, &[ty])) {
            // A derive asks the same of each type argument.
            Selection::Structural => args.iter().all(|&arg| self.is_copy(arg)),
            // The bounds of an `impl` could ask for ever larger types.
            Selection::Impl(..) if is_oversized(ty, 64) => !shape(self.db, ty).needs_drop(),
            Selection::Impl(def, own) => signature(self.db, def).predicates.iter().all(|bound| {
                let trait_ = bound.bound.trait_;
                // Whatever another bound is, nothing with a destructor is `Copy`.
                let may_fail = trait_ == copy
                    || !self.known.is_marker(trait_) && shape(self.db, ty).needs_drop();
                !may_fail || self.is_copy(substitute(bound.ty, &own))
            }),
            selection => selection == Selection::Assumed,
        }
    }
}

fn is_shift(name: Symbol) -> bool {
    matches!(name, sym::Shl | sym::Shr | sym::ShlAssign | sym::ShrAssign)
}

fn is_operator(name: Symbol) -> bool {
    is_shift(name)
        || matches!(
            name,
            sym::Add
                | sym::Sub
                | sym::Mul
                | sym::Div
                | sym::Rem
                | sym::BitAnd
                | sym::BitOr
                | sym::BitXor
        )
        || matches!(
            name,
            sym::AddAssign | sym::SubAssign | sym::MulAssign | sym::DivAssign | sym::RemAssign
        )
        || matches!(name, sym::BitAndAssign | sym::BitOrAssign | sym::BitXorAssign)
}

/// Whether `From` converts between the two integer types, so that `TryFrom` cannot fail.
fn widens(from: TyKind, to: TyKind) -> bool {
    let (TyKind::Int(from), TyKind::Int(to)) = (from, to) else { return false };
    // The fewest and the most bits that it has on any target, and whether it is signed.
    let layout = |int: IntTy| match int {
        IntTy::I8 => (8, 8, true),
        IntTy::I16 => (16, 16, true),
        IntTy::I32 => (32, 32, true),
        IntTy::I64 => (64, 64, true),
        IntTy::I128 | IntTy::Unbounded => (128, 128, true),
        IntTy::Isize => (16, 256, true),
        IntTy::U8 => (8, 8, false),
        IntTy::U16 => (16, 16, false),
        IntTy::U32 => (32, 32, false),
        IntTy::U64 => (64, 64, false),
        IntTy::U128 => (128, 128, false),
        IntTy::Usize => (16, 256, false),
    };
    let (_, needed, is_signed) = layout(from);
    let (room, _, takes_sign) = layout(to);
    from == to || if is_signed == takes_sign { needed <= room } else { takes_sign && needed < room }
}
