//! What is known of a `const`: a number that its own text shows, or that it may point to a static.

use crate::base::{Db, Def, DefKind, Pos, Symbol};
use crate::ir::{BinaryOp, Constant, FloatTy, IntTy, Literal, Ty, TyKind, UnaryOp};
use crate::lang::rust::body::{Body, Expr, ExprId};
use crate::lang::rust::items::{code, container, impl_or_trait, qualified_name};
use crate::lang::rust::syntax::T;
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

/// Whether a `const` of type `ty` can be a way to global memory that changes, as `&COUNTER` or a device's address is.
pub(super) fn may_lead_to_static(db: &dyn Db, def: Def, ty: Ty) -> bool {
    let own = shape(db, ty);
    // The raw pointer of a container that can be a constant points nowhere yet.
    let has_address = || own.reaches_raw_pointer() && !own.needs_drop() && !is_placeholder(db, def);
    !ty.has_param()
        && !own.is_open()
        && (own.has_reference() && (own.reaches_cell() || own.reaches_lazy()) || has_address())
}

/// Whether the initialiser makes a null, dangling or all-ones pointer, and borrows nothing.
fn is_placeholder(db: &dyn Db, def: Def) -> bool {
    let tokens = code(db, def).map(|code| code.tokens.unpack()).unwrap_or_default();
    let names = |words: &[&str]| tokens.iter().any(|token| words.contains(&token.text.as_str()));
    let is_all_ones =
        tokens.windows(2).any(|pair| pair[0].kind == T![!] && pair[1].text.as_str() == "0");
    (is_all_ones || names(&["null", "null_mut", "dangling", "dangling_mut"]))
        && !names(&["raw", "addr_of", "addr_of_mut"])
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
