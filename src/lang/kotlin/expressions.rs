//! Kotlin's expressions.

use super::kind::{HasKind, Kind};
use super::{DIALECT, statements, type_of};
use crate::base::grow_stack;
use crate::ir::{BinaryOp, IntTy, Literal, UnaryOp};
use crate::lang::tree::repair::is_word;
use crate::lang::tree::{Field, Jump, Node, Type, binary_operator};
use crate::lang::typed::{Code, Conversion, Form, Name, Pattern, Range, literals};

pub(super) fn expression(node: Node<'_>) -> Code<'_> {
    grow_stack(|| {
        if is_postfix(node) || node.is(Kind::UnaryExpression) {
            chain(node)
        } else {
            translate(node)
        }
    })
}

pub(super) fn arguments(list: Node<'_>) -> Vec<Code<'_>> {
    list.children().map(|argument| expression(last(argument))).collect()
}

pub(super) fn last(node: Node<'_>) -> Node<'_> {
    node.children().last().unwrap_or(node.absent())
}

fn is_postfix(node: Node<'_>) -> bool {
    match node.kind() {
        Kind::UnaryExpression => node.field(Field::Operator).pos() != node.pos(),
        kind => matches!(
            kind,
            Kind::NavigationExpression | Kind::CallExpression | Kind::IndexExpression
        ),
    }
}

/// An operand with its prefixes and suffixes. The grammar reads `!a.b()` as `(!a).b()`, so they are
/// taken off and put back in the right order.
fn chain(node: Node<'_>) -> Code<'_> {
    let mut prefixes = Vec::new();
    let mut suffixes = Vec::new();
    let mut base = node;
    while is_postfix(base) || base.is(Kind::UnaryExpression) {
        if is_postfix(base) {
            suffixes.push(base)
        } else {
            prefixes.push(base.field(Field::Operator))
        }
        base = base.first();
    }
    let mut code = expression(base);
    while let Some(suffix) = suffixes.pop() {
        let name = last(suffix);
        code = match suffix.kind() {
            Kind::NavigationExpression if suffix.has_token("::") => {
                Form::Build(Type::named("function"), vec![code]).at(name.pos())
            }
            // Unlike in other languages, a `?.` skips only its own member or call.
            Kind::NavigationExpression if suffix.has_token("?.") => {
                member(code.wrapped(Form::Optional), name, &mut suffixes).wrapped(Form::Chain)
            }
            Kind::NavigationExpression => member(code, name, &mut suffixes),
            Kind::CallExpression => {
                suffixes.push(suffix);
                code.call(call_arguments(&mut suffixes).unwrap_or_default())
            }
            Kind::IndexExpression => {
                Form::Index(code, suffix.children().skip(1).map(expression).collect())
                    .at(suffix.last_pos())
            }
            _ if suffix.last_word() == "!!" => code.wrapped(Form::Unwrap),
            _ => code.stepped(suffix.field(Field::Operator), true),
        };
    }
    prefixes.into_iter().rfold(code, |operand, sign| match sign.text() {
        "++" | "--" => operand.stepped(sign, false),
        "-" => Form::Unary(UnaryOp::Neg, operand).at(sign.pos()),
        "+" => Form::Unary(UnaryOp::Plus, operand).at(sign.pos()),
        "!" => Form::Unary(UnaryOp::Not, operand).at(sign.pos()),
        _ => operand,
    })
}

/// A member, with the call of it that the next of `suffixes` may be.
fn member<'t>(object: Code<'t>, name: Node<'t>, suffixes: &mut Vec<Node<'t>>) -> Code<'t> {
    let Some(arguments) = call_arguments(suffixes) else { return object.member(name) };
    let converted = name.text().strip_prefix("to").map(|ty| DIALECT.named(ty));
    match converted.filter(|ty| ty.is_scalar() && arguments.is_empty()) {
        Some(ty) => Form::Convert(Conversion::Method, ty, object).at(name.pos()),
        None => object.member(name).call(arguments),
    }
}

/// Takes the next suffix if it is a call. The grammar gives a lambda after the brackets as a second call.
fn call_arguments<'t>(suffixes: &mut Vec<Node<'t>>) -> Option<Vec<Code<'t>>> {
    let call = suffixes.pop_if(|next| next.is(Kind::CallExpression))?;
    let is_lambda =
        |it: &mut Node<'t>| it.is(Kind::CallExpression) && last(*it).is(Kind::AnnotatedLambda);
    let calls = std::iter::once(call).chain(suffixes.pop_if(is_lambda));
    let passed =
        calls.flat_map(|call| call.children().skip(1)).flat_map(|part| match part.kind() {
            Kind::ValueArguments => arguments(part),
            Kind::AnnotatedLambda => vec![expression(last(part))],
            _ => Vec::new(),
        });
    Some(passed.collect())
}

fn translate(node: Node<'_>) -> Code<'_> {
    let part = |field| expression(node.field(field));
    let operator = node.field(Field::Operator);
    let form = match node.kind() {
        Kind::Identifier => return word(node),
        Kind::ThisExpression if node.text() == "this" => return Code::name(node),
        Kind::ThisExpression => Form::Unknown(Type::UNKNOWN, Vec::new()),
        Kind::SuperExpression => return literals::opaque(node, "object"),
        Kind::CharacterLiteral => return literals::opaque(node, "Char"),
        Kind::FloatLiteral => return literals::float(node),
        Kind::NumberLiteral => return integer(node),
        Kind::StringLiteral | Kind::MultilineStringLiteral => return string(node),
        Kind::ParenthesizedExpression | Kind::AnnotatedExpression => return expression(last(node)),
        Kind::SpreadExpression => Form::Unknown(Type::UNKNOWN, vec![expression(last(node))]),
        Kind::CollectionLiteral => {
            Form::Build(Type::named("Array"), node.children().map(expression).collect())
        }
        Kind::CallableReference => {
            Form::Build(Type::named("function"), vec![Form::Mention(node).at(node.pos())])
        }
        // The grammar takes `name<Type>(argument)` for two comparisons.
        Kind::BinaryExpression
            if operator.text() == ">"
                && node.field(Field::Left).field(Field::Operator).text() == "<" =>
        {
            return expression(node.field(Field::Left).field(Field::Left))
                .call(vec![part(Field::Right)]);
        }
        Kind::BinaryExpression => {
            let op = binary_operator(operator.text()).unwrap_or(BinaryOp::Coalesce);
            return Form::Binary(op, part(Field::Left), part(Field::Right)).at(operator.pos());
        }
        Kind::Assignment => return part(Field::Left).assigned(operator, part(Field::Right)),
        Kind::InfixExpression => return infix(node),
        Kind::RangeExpression => Form::Range(Range {
            start: expression(node.first()),
            end: expression(last(node)),
            includes_end: node.has_token(".."),
            step: 1,
        }),
        Kind::InExpression | Kind::IsExpression => Form::Matches(part(Field::Left), test(node)),
        Kind::AsExpression if node.has_token("as?") => {
            Form::Unknown(type_of(last(node)).nullable(), vec![part(Field::Left)])
        }
        Kind::AsExpression => {
            Form::Convert(Conversion::Cast, type_of(last(node)), part(Field::Left))
        }
        Kind::LabeledExpression => match node.first().text() {
            "break@" => Form::Jump(Jump::Break, Some(last(node).text())),
            "continue@" => Form::Jump(Jump::Continue, Some(last(node).text())),
            _ => return expression(last(node)),
        },
        Kind::ReturnExpression => Form::Return(node.fields(Field::Other).next().map(expression)),
        Kind::ThrowExpression => Form::Throw(vec![expression(last(node))]),
        _ => statements::compound(node),
    };
    form.at(node.pos())
}

/// The grammar gives some keywords as names. Any other that it gives so shows a misreading.
fn word(node: Node<'_>) -> Code<'_> {
    let form = match node.text() {
        "null" => return literals::null(node),
        "true" | "false" => return literals::boolean(node),
        "break" => Form::Jump(Jump::Break, None),
        "continue" => Form::Jump(Jump::Continue, None),
        text if is_keyword(text) => Form::Unsupported(node),
        _ => return Code::name(node),
    };
    form.at(node.pos())
}

fn is_keyword(word: &str) -> bool {
    "class do else for fun if object return throw try val var when while"
        .split(' ')
        .any(|it| it == word)
}

/// An `in` or an `is`, with or without `!`, whose right side is the last child of `node`.
pub(super) fn test(node: Node<'_>) -> Pattern<'_> {
    let right = last(node);
    let pattern = match node.kind() {
        Kind::InExpression | Kind::RangeTest => Pattern::Within(expression(right)),
        _ if type_of(right).is_nullable => Pattern::Opaque(Vec::new()),
        _ => Pattern::instance(Pattern::Any),
    };
    let is_negated = node.all_children().any(|it| it.is(Kind::Token) && it.text().starts_with('!'));
    if is_negated { pattern.negated() } else { pattern }
}

fn infix(node: Node<'_>) -> Code<'_> {
    let name = node.children().nth(1).unwrap_or(node.absent());
    let mut left = expression(node.first());
    let right = expression(last(node));
    let op = match name.text() {
        "and" => BinaryOp::BitAnd,
        "or" => BinaryOp::BitOr,
        "xor" => BinaryOp::BitXor,
        "shl" => BinaryOp::Shl,
        "shr" => BinaryOp::Shr,
        "ushr" => BinaryOp::UnsignedShr,
        word @ ("until" | "downTo") => {
            let step = if word == "until" { 1 } else { -1 };
            let range = Range { start: left, end: right, includes_end: step < 0, step };
            return Form::Range(range).at(name.pos());
        }
        "step"
            if let (Form::Range(range), Form::Literal(Literal::Int(size @ 1..), _)) =
                (&mut *left.form, &*right.form) =>
        {
            range.step = range.step.signum() * size;
            return left;
        }
        word if is_keyword(word) => return Form::Unsupported(node).at(node.pos()),
        _ => return left.member(name).call(vec![right]),
    };
    Form::Binary(op, left, right).at(name.pos())
}

fn integer(node: Node<'_>) -> Code<'_> {
    let (value, suffix) = literals::integer(node);
    let types: &[IntTy] = match suffix.as_str() {
        "" => &[IntTy::I32, IntTy::I64],
        "u" => &[IntTy::U32, IntTy::U64],
        "l" => &[IntTy::I64],
        _ => &[IntTy::U64],
    };
    literals::fitted(value, types, node)
}

fn string<'t>(node: Node<'t>) -> Code<'t> {
    let mut parts = Vec::new();
    let mut follows_dollar = false;
    for piece in node.children() {
        // The grammar gives the `$name` of a one-line string as two pieces of text.
        let name = piece.text().split(|letter| !is_word(letter)).next().unwrap_or_default();
        if piece.is(Kind::Interpolation) {
            parts.push(expression(piece.first()));
        } else if follows_dollar && name.starts_with(|first: char| !first.is_numeric()) {
            let pos = piece.pos();
            parts.push(Form::Name(Name { text: name, pos }).at(pos));
        }
        follows_dollar = piece.text() == "$";
    }
    literals::string(node.text(), parts, node.pos())
}
