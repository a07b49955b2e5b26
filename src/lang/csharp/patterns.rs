//! The patterns of C#, and the switches that use them.

use super::expressions::{expression, last_part, parts};
use super::kind::{HasKind, Kind};
use super::{statements, type_of};
use crate::base::grow_stack;
use crate::ir::BinaryOp;
use crate::lang::tree::{Class, Field, Node, binary_operator};
use crate::lang::typed::{Arm, Code, Pattern, Switch};

pub(super) fn pattern<'t>(node: Node<'t>) -> Pattern<'t> {
    grow_stack(|| match node.kind() {
        Kind::Discard => Pattern::Any,
        Kind::ParenthesizedPattern | Kind::Subpattern => pattern(last_part(node)),
        Kind::SlicePattern => node.first().present().map_or(Pattern::Any, pattern),
        Kind::RelationalPattern => {
            let op = node.words().next().and_then(binary_operator).unwrap_or(BinaryOp::Eq);
            Pattern::Compare(op, expression(last_part(node)))
        }
        Kind::NegatedPattern | Kind::AndPattern | Kind::OrPattern => combination(node),
        Kind::VarPattern => designation(node),
        Kind::DeclarationPattern if node.field(Field::Type).is(Kind::ImplicitType) => {
            designation(node)
        }
        Kind::DeclarationPattern => Pattern::instance(designation(node)),
        Kind::TypePattern => Pattern::instance(Pattern::Any),
        Kind::RecursivePattern | Kind::ListPattern => {
            let is_clause = |it: &Node<'t>| {
                matches!(it.kind(), Kind::PropertyPatternClause | Kind::PositionalPatternClause)
            };
            let inner: Vec<_> = match node.kind() {
                Kind::ListPattern => node.fields(Field::Other).collect(),
                _ => node.children().filter(is_clause).flat_map(Node::children).collect(),
            };
            let whole = Pattern::variable(node.field(Field::Name), None);
            // `{ }` matches all but null.
            if inner.is_empty() && node.words().next() == Some("{") {
                return Pattern::All(vec![Pattern::NotNull, whole]);
            }
            let inner = Pattern::Parts(inner.into_iter().map(pattern).collect());
            Pattern::instance(Pattern::All(vec![inner, whole]))
        }
        Kind::ConstantPattern => pattern(last_part(node)),
        Kind::ParenthesizedExpression => pattern(last_part(node)),
        Kind::NullLiteral
        | Kind::BooleanLiteral
        | Kind::IntegerLiteral
        | Kind::CharacterLiteral
        | Kind::StringLiteral
        | Kind::PrefixUnaryExpression => Pattern::Compare(BinaryOp::Eq, expression(node)),
        // A name may be a constant or a type, and the grammar takes `Point(1, _)` for a call.
        _ => Pattern::Opaque(vec![expression(node)]),
    })
}

/// `not` binds tightest, then `and`, then `or`. The grammar lets `not` take all that follows it.
fn combination(node: Node<'_>) -> Pattern<'_> {
    let mut alternatives = vec![Vec::new()];
    let mut is_negated = false;
    let is_combination = |it: Node<'_>| {
        matches!(it.kind(), Kind::NegatedPattern | Kind::AndPattern | Kind::OrPattern)
    };
    for part in node.walk(is_combination).filter(|&it| !is_combination(it)) {
        match (part.kind(), part.words().next(), alternatives.last_mut()) {
            (Kind::Token, Some("not"), _) => is_negated = !is_negated,
            (Kind::Token, Some("or"), _) => alternatives.push(Vec::new()),
            (Kind::Token, ..) | (.., None) => {}
            _ if part.is_a(Class::Directive) => {}
            (.., Some(all)) => {
                let inner = pattern(part);
                all.push(if std::mem::take(&mut is_negated) { inner.negated() } else { inner });
            }
        }
    }
    Pattern::Either(alternatives.into_iter().map(Pattern::All).collect())
}

/// The variables that a declaration inside an expression or a pattern names.
pub(super) fn designation(node: Node<'_>) -> Pattern<'_> {
    let last = last_part(node);
    grow_stack(|| match node.kind() {
        Kind::ParenthesizedVariableDesignation => {
            Pattern::Parts(node.children().map(designation).collect())
        }
        Kind::Identifier => Pattern::variable(node, None),
        Kind::Discard | Kind::Absent => Pattern::Any,
        _ if last.is_name() => Pattern::variable(last, type_of(node.field(Field::Type))),
        _ => designation(last),
    })
}

/// The left side of an assignment, if it takes the value apart.
pub(super) fn deconstruction<'t>(target: Node<'t>) -> Option<Pattern<'t>> {
    let part = |argument: Node<'t>| {
        let part = last_part(argument);
        grow_stack(|| deconstruction(part)).unwrap_or_else(|| Pattern::Target(expression(part)))
    };
    match target.kind() {
        Kind::DeclarationExpression => Some(designation(target)),
        Kind::TupleExpression => Some(Pattern::Parts(parts(target).map(part).collect())),
        _ => None,
    }
}

/// The pattern of a `case` or of an arm, with its `when`.
fn guarded(arm: Node<'_>) -> Pattern<'_> {
    let guard = arm.child(Kind::WhenClause).present().map(|it| expression(last_part(it)));
    pattern(arm.first()).guarded(guard)
}

pub(super) fn switch_expression<'t>(node: Node<'t>) -> Switch<'t> {
    let arm = |arm: Node<'t>| Arm {
        pattern: Some(guarded(arm)),
        label: "",
        body: expression(last_part(arm)),
        falls_through: false,
        end: arm.last_pos(),
    };
    Switch {
        subject: expression(parts(node).next().unwrap_or(node.absent())),
        arms: node.children().filter(|it| it.is(Kind::SwitchExpressionArm)).map(arm).collect(),
        is_exhaustive: true,
        is_breakable: false,
        is_expression: false,
        end: node.last_pos(),
    }
}

pub(super) fn switch_statement<'t>(node: Node<'t>) -> Switch<'t> {
    let section = |section: Node<'t>| {
        let is_default = section.words().next() == Some("default");
        let body = section.all_children().skip_while(|it| it.text() != ":").skip(1);
        Arm {
            pattern: (!is_default).then(|| guarded(section)),
            label: if is_default { "default" } else { section.first().text() },
            body: Code::sequence(statements::statements(body), section.pos()),
            // Only a label without statements does.
            falls_through: true,
            end: section.last_pos(),
        }
    };
    Switch {
        subject: expression(node.field(Field::Value)),
        arms: node.field(Field::Body).children().map(section).collect(),
        is_exhaustive: false,
        is_breakable: true,
        is_expression: false,
        end: node.last_pos(),
    }
}
