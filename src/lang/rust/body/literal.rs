//! The values and types of literals.

use super::Expr;
use crate::base::Symbol;
use crate::ir::{IntTy, Literal, Mutability, Ty, TyKind};
use crate::lang::rust::names::primitive;
use crate::lang::rust::syntax::{SyntaxKind as K, T, Token, string_value};

pub(super) fn literal(token: Token) -> Expr {
    let text = token.text.as_str();
    let byte = || Ty::new(TyKind::Int(IntTy::U8));
    let letter = || string_value(text).and_then(|value| value.chars().next());
    let opaque = Literal::Opaque(token.text);
    let (value, ty) = match token.kind {
        K::INT_NUMBER | K::FLOAT_NUMBER => return number(token),
        T![true] | T![false] => (Literal::Bool(token.kind == T![true]), Ty::BOOL),
        K::STRING => return string(&string_value(text).unwrap_or_default()),
        K::CHAR => (letter().map_or(opaque, Literal::Char), Ty::CHAR),
        K::BYTE => {
            (letter().map_or(opaque, |letter| Literal::Int(u32::from(letter).into())), byte())
        }
        K::BYTE_STRING => {
            (opaque, Ty::new(TyKind::Ref(Mutability::Shared, Ty::new(TyKind::Array(byte())))))
        }
        // A C string: inference knows the type.
        _ => return Expr::Literal(opaque, None),
    };
    Expr::Literal(value, Some(ty))
}

pub(super) fn string(value: &str) -> Expr {
    Expr::Literal(Literal::Str(Symbol::new(value)), Some(str_ref()))
}

pub(super) fn str_ref() -> Ty {
    Ty::new(TyKind::Ref(Mutability::Shared, Ty::STR))
}

fn number(token: Token) -> Expr {
    let text = token.text.as_str();
    let (radix, text) = match text.get(..2) {
        Some("0x") => (16, &text[2..]),
        Some("0o") => (8, &text[2..]),
        Some("0b") => (2, &text[2..]),
        _ => (10, text),
    };
    let starts_suffix =
        |letter: char| matches!(letter, 'i' | 'u') || (letter == 'f' && radix == 10);
    let (digits, suffix) = text.split_at(text.find(starts_suffix).unwrap_or(text.len()));
    let ty = if suffix.is_empty() { None } else { primitive(Symbol::new(suffix)) };
    let digits = if digits.contains('_') {
        digits.replace('_', "").into()
    } else {
        std::borrow::Cow::Borrowed(digits)
    };
    let value = if token.kind == K::FLOAT_NUMBER || suffix.starts_with('f') {
        Literal::Float(digits.parse::<f64>().unwrap_or(f64::NAN).to_bits())
    } else {
        let value = u128::from_str_radix(&digits, radix).unwrap_or(u128::MAX);
        i128::try_from(value)
            .map_or_else(|_| Literal::BigInt(Symbol::new(&value.to_string())), Literal::Int)
    };
    Expr::Literal(value, ty)
}
