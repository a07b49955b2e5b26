//! What is known of a `const`: a number that its own text shows, or that its initialiser must be followed.

use crate::base::{Db, Def, DefKind, Pos, Symbol};
use crate::ir::{BinaryOp, Constant, FloatTy, IntTy, Literal, Ty, TyKind, UnaryOp};
use crate::lang::rust::body::{Body, Expr, ExprId};
use crate::lang::rust::items::{container, impl_or_trait, qualified_name};
use crate::lang::rust::types::{known, shape};

/// How deep an initialiser is followed.
const MAX_DEPTH: u32 = 16;

/// The `const` item `def`, of type `ty`, as it is mentioned at `pos`.
pub(super) fn constant(db: &dyn Db, def: Def, ty: Ty, pos: Pos) -> Constant {
    let owner = impl_or_trait(db, def);
    let name = owner.map_or(def.name(db), |owner| {
        Symbol::new(&format!("{}::{}", owner.name(db), def.name(db)))
    });
    let is_std = def.krate(db) == known(db).root.krate(db);
    // A trait's constant differs from one type to the next.
    let varies = container(db, def).is_some_and(|owner| owner.kind(db) == DefKind::Trait);
    let value = match (ty.kind(), def.name(db).as_str()) {
        (TyKind::Int(int), "MIN") if is_std => limits(int).map(|(low, _)| Literal::Int(low)),
        (TyKind::Int(IntTy::U128), "MAX") if is_std => {
            Some(Literal::BigInt(Symbol::new(&u128::MAX.to_string())))
        }
        (TyKind::Int(int), "MAX") if is_std => limits(int).map(|(_, high)| Literal::Int(high)),
        (TyKind::Int(_) | TyKind::Float(_), _) if !is_std && !varies => {
            written_value(db, def).and_then(|value| fit(value, ty))
        }
        _ => None,
    };
    // An impl may be generic, so only a free constant is the same at every mention.
    let identity = || {
        if owner.is_some() {
            Symbol::new(&format!("{name}@{}", pos.0))
        } else {
            qualified_name(db, def)
        }
    };
    Constant::named(value.unwrap_or_else(|| Literal::Opaque(identity())), name)
}

/// Whether the proof of a check may want a value or a length that only the item can tell.
pub(super) fn is_measurable(constant: Constant, ty: Ty) -> bool {
    let held = if let TyKind::Ref(_, target) = ty.kind() { target } else { ty };
    let is_number = matches!(ty.kind(), TyKind::Int(_));
    matches!(constant.literal(), Literal::Opaque(_))
        && (is_number || matches!(held.kind(), TyKind::Array(_)))
}

/// Whether a `const` of this type may hold a way to memory that changes, a function, or a lazy value.
/// Its initialiser must then be followed.
pub(super) fn is_followed(db: &dyn Db, ty: Ty) -> bool {
    let own = shape(db, ty);
    let leads_on =
        own.points() && own.allows_writes() || own.reaches_erased() || own.reaches_lazy();
    leads_on && !ty.has_unknown()
}

#[salsa::tracked]
fn written_value(db: &dyn Db, def: Def) -> Option<Literal> {
    let body = Body::build(db, def);
    evaluate(&body, body.root?, MAX_DEPTH)
}

fn evaluate(body: &Body, id: ExprId, depth: u32) -> Option<Literal> {
    let inner = |id| evaluate(body, id, depth.checked_sub(1)?);
    Some(match body[id].expr {
        Expr::Literal(literal @ (Literal::Int(_) | Literal::Float(_)), _) => literal,
        Expr::Unary(UnaryOp::Neg, operand) => match inner(operand)? {
            Literal::Int(number) => Literal::Int(number.checked_neg()?),
            Literal::Float(bits) => Literal::Float((-f64::from_bits(bits)).to_bits()),
            _ => return None,
        },
        Expr::Binary(op, left, right) => match (inner(left)?, inner(right)?) {
            (Literal::Int(a), Literal::Int(b)) => Literal::Int(match op {
                BinaryOp::Add => a.checked_add(b)?,
                BinaryOp::Sub => a.checked_sub(b)?,
                BinaryOp::Mul => a.checked_mul(b)?,
                // Bits that a shift loses must show in the result, which `fit` then refuses.
                BinaryOp::Shl => a.checked_mul(2i128.checked_pow(b.try_into().ok()?)?)?,
                _ => return None,
            }),
            _ => return None,
        },
        _ => return None,
    })
}

fn fit(value: Literal, ty: Ty) -> Option<Literal> {
    match (value, ty.kind()) {
        (Literal::Int(number), TyKind::Int(int)) => {
            limits(int).filter(|(low, high)| (low..=high).contains(&&number)).map(|_| value)
        }
        (Literal::Float(bits), TyKind::Float(FloatTy::F32)) => {
            Some(Literal::Float(f64::from(f64::from_bits(bits) as f32).to_bits()))
        }
        (Literal::Float(_), TyKind::Float(FloatTy::F64)) => Some(value),
        _ => None,
    }
}

/// The values of the type, as far as an `i128` holds them.
fn limits(int: IntTy) -> Option<(i128, i128)> {
    Some(match int.width()? {
        (bits, true) => (i128::MIN >> (128 - bits), i128::MAX >> (128 - bits)),
        (bits, false) => (0, i128::MAX >> 127u32.saturating_sub(bits)),
    })
}
