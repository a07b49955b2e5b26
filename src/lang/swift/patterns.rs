//! Swift's patterns and conditions. The grammar gives their parts as a row of siblings.

use super::expressions::expression;
use super::kind::{HasKind, Kind};
use super::type_in;
use crate::base::grow_stack;
use crate::ir::BinaryOp;
use crate::lang::tree::Node;
use crate::lang::typed::{Binding, Code, Form, Pattern};

pub(super) fn binding_of(keyword: Node<'_>) -> Binding {
    if keyword.text() == "var" { Binding::Mutable } else { Binding::Immutable }
}

/// `binding` says whether a name declares a variable, as it does after `let`.
pub(super) fn pattern<'t>(parts: &[Node<'t>], binding: Option<Binding>) -> Pattern<'t> {
    let is_word = |node: Node<'t>, word| node.is(Kind::Token) && node.text() == word;
    let cast = parts.iter().position(|&it| is_word(it, "as"));
    grow_stack(|| match *parts {
        [] => Pattern::Any,
        [first, ref rest @ ..] if is_word(first, "case") => pattern(rest, None),
        [first, ref rest @ ..] if first.is(Kind::ValueBindingPattern) => {
            pattern(rest, Some(binding_of(first)))
        }
        [first, ..] if is_word(first, "is") => Pattern::Opaque(Vec::new()),
        _ if let Some(cast) = cast => {
            Pattern::All(vec![Pattern::Opaque(Vec::new()), pattern(&parts[..cast], binding)])
        }
        [ref inner @ .., last] if is_word(last, "?") => {
            Pattern::All(vec![Pattern::NotNull, pattern(inner, binding)])
        }
        [ref inner @ .., last] if last.is(Kind::TypeAnnotation) => match pattern(inner, binding) {
            Pattern::Bind(name, _, binding) => Pattern::Bind(name, Some(type_in(last)), binding),
            other => other,
        },
        [only] => single(only, binding),
        [first, ..] => {
            let inner = parts.iter().filter(|it| it.is(Kind::Pattern));
            let mut inner: Vec<_> = inner.map(|&it| single(it, binding)).collect();
            match is_word(first, "(") {
                true if inner.len() == 1 => inner.remove(0),
                true => Pattern::Parts(inner),
                // An enum's case, with what it holds.
                false => Pattern::All(vec![Pattern::Opaque(Vec::new()), Pattern::Parts(inner)]),
            }
        }
    })
}

fn single(node: Node<'_>, binding: Option<Binding>) -> Pattern<'_> {
    match (node.kind(), binding) {
        (Kind::Pattern | Kind::SwitchPattern, _) => {
            pattern(&node.all_children().collect::<Vec<_>>(), binding)
        }
        (Kind::WildcardPattern, _) => Pattern::Any,
        (Kind::SimpleIdentifier, Some(binding)) => Pattern::bind(node, None, binding),
        (Kind::RangeExpression, _) => Pattern::Within(expression(node)),
        (Kind::NilLiteral | Kind::IntegerLiteral | Kind::HexLiteral | Kind::BooleanLiteral, _) => {
            Pattern::Compare(BinaryOp::Eq, expression(node))
        }
        _ => Pattern::Opaque(vec![expression(node)]),
    }
}

/// The conditions of an `if`, a `guard` or a `while`, as one.
pub(super) fn conditions<'t>(statement: Node<'t>) -> Code<'t> {
    let is_end = |it: &Node<'t>| it.is(Kind::Else) || it.is(Kind::Token) && it.text() == "{";
    let parts: Vec<_> = statement.all_children().skip(1).take_while(|it| !is_end(it)).collect();
    let mut depth = 0;
    let clauses = parts.split(|it| {
        let word = if it.is(Kind::Token) { it.text() } else { "" };
        depth += i32::from(word == "(") - i32::from(word == ")");
        word == "," && depth == 0
    });
    let both = |left: Code<'t>, right: Code<'t>| {
        left.wrapped(|left| Form::Binary(BinaryOp::And, left, right))
    };
    clauses
        .filter_map(condition)
        .reduce(both)
        .unwrap_or_else(|| Code::unknown(Vec::new(), statement.pos()))
}

fn condition<'t>(clause: &[Node<'t>]) -> Option<Code<'t>> {
    let first = *clause.first()?;
    let equals = clause.iter().position(|it| it.is(Kind::Token) && it.text() == "=");
    let (left, value) = match equals {
        Some(equals) => (&clause[..equals], *clause.get(equals + 1)?),
        // `if let name` unwraps the variable of that name.
        None if first.is(Kind::ValueBindingPattern) => (clause, *clause.get(1)?),
        None => return Some(expression(first)),
    };
    let mut tested = pattern(left, None);
    if first.is(Kind::ValueBindingPattern) {
        tested = Pattern::All(vec![Pattern::NotNull, tested]);
    }
    Some(Form::Matches(expression(value), tested).at(first.pos()))
}
