//! Swift's operands, and the members, calls and subscripts that follow them.

use super::kind::{HasKind, Kind};
use super::{DIALECT, operators, statements};
use crate::base::grow_stack;
use crate::ir::IntTy;
use crate::lang::tree::{Field, Node, Type};
use crate::lang::typed::{Code, Conversion, Form, Name, literals};

pub(super) fn expression(node: Node<'_>) -> Code<'_> {
    grow_stack(|| operators::row(node))
}

pub(super) fn primary<'t>(node: Node<'t>, suffixes: &[Node<'t>]) -> Code<'t> {
    let list = suffixes.first().map_or(node.absent(), |call| call.child(Kind::ValueArguments));
    let label = list.first().field(Field::Name).text();
    let is_conversion = node.is_name()
        && DIALECT.named(node.text()).is_scalar()
        && list.has_token("(")
        && list.children().count() == 1
        && matches!(label, "" | "truncatingIfNeeded");
    if !is_conversion {
        return suffixed(operand(node), suffixes);
    }
    let argument = expression(list.first().field(Field::Value));
    let converted = Form::Convert(Conversion::Initialiser, DIALECT.named(node.text()), argument);
    suffixed(converted.at(node.pos()), &suffixes[1..])
}

pub(super) fn suffixed<'t>(operand: Code<'t>, suffixes: &[Node<'t>]) -> Code<'t> {
    let mut code = operand;
    for &suffix in suffixes {
        code = match suffix.kind() {
            Kind::NavigationSuffix => code.member(suffix.all_children().last().unwrap_or(suffix)),
            Kind::CallSuffix if suffix.words().next() == Some("[") => {
                Form::Index(code, arguments(suffix)).at(suffix.last_pos())
            }
            // `parse(_:from:)` names a function by its labels, and does not call it.
            Kind::CallSuffix if suffix.text().ends_with(":)") => code,
            Kind::CallSuffix => code.call(arguments(suffix)),
            _ if suffix.text() == "?" => code.wrapped(Form::Optional),
            _ if suffix.text() == "!" => code.wrapped(Form::Unwrap),
            _ => Code::unknown(vec![code], suffix.pos()),
        };
    }
    let is_chain = suffixes.iter().any(|suffix| suffix.is(Kind::Token) && suffix.text() == "?");
    if is_chain { code.wrapped(Form::Chain) } else { code }
}

/// Those in brackets, and then the trailing closures.
fn arguments(suffix: Node<'_>) -> Vec<Code<'_>> {
    let lists = suffix.children().filter(|it| it.is(Kind::ValueArguments));
    let listed = lists.flat_map(Node::children).flat_map(values);
    listed
        .chain(suffix.children().filter(|it| it.is(Kind::LambdaLiteral)).map(expression))
        .collect()
}

/// The values in an argument or a tuple. The grammar leaves the `?` of `(a?.b)` beside `a` at times.
fn values(node: Node<'_>) -> Vec<Code<'_>> {
    node.all_children()
        .filter(|it| it.role() == Field::Value && it.text() != "?")
        .map(expression)
        .collect()
}

fn wrapped_variable(name: &str) -> Option<&str> {
    name.strip_prefix('$').filter(|rest| !rest.starts_with(|first: char| first.is_ascii_digit()))
}

fn operand<'t>(node: Node<'t>) -> Code<'t> {
    let form = match node.kind() {
        Kind::SimpleIdentifier if node.text() == "()" => {
            Form::Build(Type::named("tuple"), Vec::new())
        }
        // `$name` is what the wrapper of the variable `name` projects.
        Kind::SimpleIdentifier if let Some(text) = wrapped_variable(node.text()) => {
            let variable = Form::Name(Name { text, pos: node.pos() }).at(node.pos());
            Form::Unknown(Type::UNKNOWN, vec![variable])
        }
        Kind::SimpleIdentifier | Kind::SelfExpression => return Code::name(node),
        Kind::NilLiteral => return literals::null(node),
        Kind::BooleanLiteral => return literals::boolean(node),
        Kind::IntegerLiteral | Kind::HexLiteral | Kind::OctLiteral | Kind::BinLiteral => {
            return literals::fitted(literals::integer(node).0, &[DIALECT.int, IntTy::Usize], node);
        }
        Kind::RealLiteral if node.text().starts_with("0x") => {
            Form::Unknown(Type::UNKNOWN, Vec::new())
        }
        Kind::RealLiteral => return literals::float(node),
        Kind::LineStringLiteral | Kind::MultiLineStringLiteral | Kind::RawStringLiteral => {
            let holes = node.walk(|it| it.is(Kind::RawStrInterpolation));
            let parts = holes.filter(|it| it.is(Kind::InterpolatedExpression)).flat_map(values);
            // Beyond ASCII, several code points may be one character, and unequal ones compare equal.
            let is_plain = node.text().is_ascii() && !node.text().contains("\\r");
            return literals::string(
                if is_plain { node.text() } else { "" },
                parts.collect(),
                node.pos(),
            );
        }
        Kind::TupleExpression => match values(node) {
            mut only if only.len() == 1 => return only.remove(0),
            parts => Form::Build(Type::named("tuple"), parts),
        },
        Kind::ArrayLiteral | Kind::DictionaryLiteral => {
            let name = if node.is(Kind::ArrayLiteral) { "Array" } else { "Dictionary" };
            Form::Build(Type::named(name), node.children().map(expression).collect())
        }
        Kind::ConstructorExpression => {
            let class = literals::opaque(node.first(), "type");
            return class.call(arguments(node.child(Kind::ConstructorSuffix)));
        }
        Kind::MacroInvocation => Form::Foreign("macro", arguments(node.child(Kind::CallSuffix))),
        // `.none` is nil where an optional is expected.
        Kind::PrefixExpression if node.text() == ".none" => {
            Form::Unknown(Type::UNKNOWN, Vec::new())
        }
        // A member of the expected type, an operator as a function, a type, a key path and the like.
        Kind::PrefixExpression if node.first().is_name() => {
            return literals::opaque(node, "member");
        }
        Kind::PrefixExpression => Form::Mention(node),
        Kind::Token
        | Kind::CustomOperator
        | Kind::Bang
        | Kind::SuperExpression
        | Kind::UserType
        | Kind::ArrayType
        | Kind::DictionaryType
        | Kind::OptionalType
        | Kind::ExistentialType
        | Kind::OpaqueType
        | Kind::FullyOpenRange
        | Kind::RegexLiteral
        | Kind::SpecialLiteral
        | Kind::Diagnostic => return literals::opaque(node, "object"),
        Kind::KeyPathExpression
        | Kind::KeyPathStringExpression
        | Kind::SelectorExpression
        | Kind::PlaygroundLiteral
        | Kind::AvailabilityCondition
        | Kind::DiscardStatement => Form::Mention(node),
        Kind::LambdaLiteral => return statements::closure(node),
        _ => statements::compound(node),
    };
    form.at(node.pos())
}
