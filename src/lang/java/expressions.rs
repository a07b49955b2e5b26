//! Java's expressions and patterns.

use super::kind::{HasKind, Kind};
use super::{DIALECT, statements, type_named};
use crate::base::grow_stack;
use crate::ir::{BinaryOp, IntTy, UnaryOp};
use crate::lang::tree::{self, Field, Node, Type, binary_operator};
use crate::lang::typed::{Code, Conversion, Form, Pattern, literals};

pub(super) fn expression(node: Node<'_>) -> Code<'_> {
    grow_stack(|| translate(node))
}

pub(super) fn expressions(list: Node<'_>) -> Vec<Code<'_>> {
    list.children().map(expression).collect()
}

fn translate(node: Node<'_>) -> Code<'_> {
    let part = |field| expression(node.field(field));
    let operator = node.field(Field::Operator);
    let form = match node.kind() {
        Kind::Identifier | Kind::This => return Code::name(node),
        Kind::Super | Kind::ClassLiteral => return literals::opaque(node, "object"),
        Kind::NullLiteral => return literals::null(node),
        Kind::True | Kind::False => return literals::boolean(node),
        Kind::DecimalIntegerLiteral
        | Kind::HexIntegerLiteral
        | Kind::OctalIntegerLiteral
        | Kind::BinaryIntegerLiteral => return integer(node),
        Kind::DecimalFloatingPointLiteral | Kind::HexFloatingPointLiteral => {
            return literals::float(node);
        }
        Kind::CharacterLiteral => return literals::character(node),
        Kind::StringLiteral => return literals::string(node.text(), Vec::new(), node.pos()),
        Kind::ParenthesizedExpression | Kind::DimensionsExpr => {
            return expression(node.children().last().unwrap_or(node.absent()));
        }
        Kind::FieldAccess if node.field(Field::Field).is(Kind::This) => {
            return literals::opaque(node, "object");
        }
        Kind::FieldAccess => return part(Field::Object).member(node.field(Field::Field)),
        Kind::ArrayAccess => Form::Index(part(Field::Array), vec![part(Field::Index)]),
        Kind::MethodInvocation => {
            let name = node.field(Field::Name);
            let object = node.field(Field::Object).present().map(expression);
            let callee = object.map_or_else(|| Code::name(name), |object| object.member(name));
            return callee.call(expressions(node.field(Field::Arguments)));
        }
        Kind::ObjectCreationExpression => {
            let outer = node.children().take_while(|_| node.has_token(".")).take(1);
            let mut parts: Vec<_> = outer.map(expression).collect();
            parts.extend(expressions(node.field(Field::Arguments)));
            parts.extend(node.child(Kind::ClassBody).present().map(statements::class));
            Form::New(Type::named(&class_name(node)), parts)
        }
        Kind::ArrayCreationExpression => {
            let sizes = node.children().filter(|it| it.is(Kind::DimensionsExpr));
            let parts = sizes.chain(node.field(Field::Value).children()).map(expression).collect();
            let brackets = node
                .fields(Field::Dimensions)
                .map(|it| "[]".repeat(it.text().matches('[').count().min(2)));
            let name = class_name(node) + &brackets.collect::<String>();
            Form::Build(Type::named(&name), parts)
        }
        Kind::ArrayInitializer => Form::Build(Type::named("array"), expressions(node)),
        Kind::UnaryExpression => {
            let op = match operator.text() {
                "-" => UnaryOp::Neg,
                "+" => UnaryOp::Plus,
                "!" => UnaryOp::Not,
                _ => UnaryOp::BitNot,
            };
            Form::Unary(op, part(Field::Operand))
        }
        Kind::BinaryExpression if let Some(op) = binary_operator(operator.text()) => {
            return Form::Binary(op, part(Field::Left), part(Field::Right)).at(operator.pos());
        }
        Kind::AssignmentExpression => {
            return part(Field::Left).assigned(operator, part(Field::Right));
        }
        Kind::UpdateExpression => {
            let sign = node.all_children().find(|it| it.is(Kind::Token)).unwrap_or(node);
            return expression(node.first()).stepped(sign, sign.pos() != node.pos());
        }
        Kind::TernaryExpression => {
            let condition = part(Field::Condition);
            return Code::conditional(
                condition,
                part(Field::Consequence),
                part(Field::Alternative),
            );
        }
        Kind::CastExpression => {
            let ty = type_named(node.field(Field::Type).text());
            Form::Convert(Conversion::Cast, ty, part(Field::Value))
        }
        Kind::InstanceofExpression => {
            let tested = match node.field(Field::Pattern).present() {
                Some(record) => pattern(record),
                None => {
                    Pattern::instance(variable(node.field(Field::Right), node.field(Field::Name)))
                }
            };
            Form::Matches(part(Field::Left), tested)
        }
        Kind::SwitchExpression => return statements::switch(node, true),
        Kind::LambdaExpression => Form::Function(statements::function(node)),
        Kind::MethodReference => {
            let receiver = Some(node.first()).filter(|it| {
                !matches!(it.kind(), Kind::Other | Kind::TypeIdentifier | Kind::Identifier)
                    || it.is(Kind::Identifier) && it.text().starts_with(char::is_lowercase)
            });
            // The grammar may take `map.entries::get` for a type.
            let parts =
                receiver.map_or_else(|| Form::Mention(node.first()).at(node.pos()), expression);
            Form::Build(Type::named("function"), vec![parts])
        }
        _ => Form::Unsupported(node),
    };
    form.at(node.pos())
}

fn class_name(creation: Node<'_>) -> String {
    creation.field(Field::Type).text().split('<').next().unwrap_or_default().to_owned()
}

/// In a base other than ten, a literal gives the bits of a number, which may then be negative.
fn integer(node: Node<'_>) -> Code<'_> {
    let value = tree::literals::integer(node.text().trim_end_matches(['l', 'L']));
    match node.text().ends_with(['l', 'L']) {
        true => literals::fitted(value.map(|bits| (bits as i64).into()), &[IntTy::I64], node),
        false => literals::fitted(value.map(|bits| (bits as i32).into()), &[DIALECT.int], node),
    }
}

fn variable<'t>(ty: Node<'t>, name: Node<'t>) -> Pattern<'t> {
    Pattern::variable(name, (ty.text() != "var").then(|| type_named(ty.text())))
}

/// A pattern, or the constant of a `case`.
pub(super) fn pattern(node: Node<'_>) -> Pattern<'_> {
    let typed = || {
        let ty = node.children().find(|it| !it.is(Kind::Modifiers)).unwrap_or(node);
        variable(ty, node.children().last().unwrap_or(node))
    };
    grow_stack(|| match node.kind() {
        Kind::Pattern => pattern(node.first()),
        Kind::TypePattern => Pattern::instance(typed()),
        // A component of the record's own type matches null too.
        Kind::RecordPatternComponent => Pattern::All(vec![Pattern::Opaque(Vec::new()), typed()]),
        Kind::RecordPattern => {
            let parts = node.child(Kind::RecordPatternBody).children().map(pattern);
            Pattern::instance(Pattern::Parts(parts.collect()))
        }
        // A name is an enum's constant, even where a local has that name too.
        Kind::Identifier => Pattern::Opaque(vec![expression(node)]),
        _ => Pattern::Compare(BinaryOp::Eq, expression(node)),
    })
}
