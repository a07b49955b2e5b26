//! Number and string literals, as the typed languages write them.

use super::{Code, Form};
use crate::base::{Language, Pos, Symbol};
use crate::ir::{FloatTy, IntTy, Literal, TyKind};
use crate::lang::tree::{Node, Type, literals};

pub(crate) fn null<'t>(node: Node<'t>) -> Code<'t> {
    Form::Literal(literals::null(node.text()), Type::UNKNOWN).at(node.pos())
}

pub(crate) fn boolean<'t>(node: Node<'t>) -> Code<'t> {
    Form::Literal(Literal::Bool(node.text() == "true"), Type::BOOL).at(node.pos())
}

/// A value that is never null and otherwise unknown, such as a class.
pub(crate) fn opaque<'t>(node: Node<'t>, type_name: &str) -> Code<'t> {
    Form::Literal(Literal::Opaque(node.symbol()), Type::named(type_name)).at(node.pos())
}

/// The value of a whole number, and its suffix in lower case. A leading zero says nothing.
pub(crate) fn integer(node: Node<'_>) -> (Option<i128>, String) {
    let digits = node.text().trim_end_matches(['u', 'U', 'l', 'L']);
    let suffix = node.text()[digits.len()..].to_lowercase();
    (digits.replace('_', "").parse().ok().or_else(|| literals::integer(digits)), suffix)
}

/// A whole number, of the first of `types` that holds it.
pub(crate) fn fitted<'t>(value: Option<i128>, types: &[IntTy], node: Node<'t>) -> Code<'t> {
    let mut types = types.iter().map(|&int| Type::int(int));
    match value.and_then(|value| Some((value, types.find(|ty| ty.holds(value))?))) {
        Some((value, ty)) => Form::Literal(Literal::Int(value), ty).at(node.pos()),
        None => Code::unknown(Vec::new(), node.pos()),
    }
}

/// A `double`, or with an `f` a `float`.
pub(crate) fn float<'t>(node: Node<'t>) -> Code<'t> {
    let digits = node.text().trim_end_matches(['f', 'F', 'd', 'D']).replace('_', "");
    let (value, ty) = match node.text().ends_with(['f', 'F']) {
        true => (digits.parse::<f32>().ok().map(f64::from), Type::of(TyKind::Float(FloatTy::F32))),
        false => (digits.parse().ok(), Type::double()),
    };
    let literal = |value: f64| Form::Literal(Literal::Float(value.to_bits()), ty);
    value.map_or(Form::Unknown(ty, Vec::new()), literal).at(node.pos())
}

/// A character that is a 16-bit number.
pub(crate) fn character<'t>(node: Node<'t>) -> Code<'t> {
    let ty = Type::int(IntTy::U16);
    let text = between(node.text(), "'").and_then(unescaped).unwrap_or_default();
    match text.encode_utf16().collect::<Vec<_>>()[..] {
        [unit] => Form::Literal(Literal::Int(unit.into()), ty),
        _ => Form::Unknown(ty, Vec::new()),
    }
    .at(node.pos())
}

/// A string. Its value is known if it has no `parts`, one pair of quotes, and only common escapes.
pub(crate) fn string<'t>(source: &str, parts: Vec<Code<'t>>, pos: Pos) -> Code<'t> {
    let inside = between(source, "\"").filter(|inside| !inside.starts_with('"'));
    match inside.filter(|_| parts.is_empty()).and_then(unescaped) {
        Some(text) => Form::Literal(Literal::Str(Symbol::new(&text)), Type::STRING).at(pos),
        None => Form::Build(Type::STRING, parts).at(pos),
    }
}

fn between<'a>(text: &'a str, quote: &str) -> Option<&'a str> {
    text.strip_prefix(quote)?.strip_suffix(quote)
}

/// `None` for an escape that does not mean the same in all of these languages.
fn unescaped(source: &str) -> Option<String> {
    let mut letters = source.chars();
    while letters.any(|letter| letter == '\\') {
        letters.next().filter(|escape| "nrt\\'\"".contains(*escape))?;
    }
    literals::unescape(source, Language::JavaScript)
}
