//! The expressions of C#.

use super::kind::{HasKind, Kind};
use super::{DIALECT, patterns, statements, type_of};
use crate::base::grow_stack;
use crate::ir::{IntTy, Store, UnaryOp};
use crate::lang::tree::{Class, Field, Node, Type, binary_operator};
use crate::lang::typed::{Code, Conversion, Form, Pattern, literals};

/// The children that are code or types. The grammar gives `this` and `base` as plain tokens.
pub(super) fn parts<'t>(node: Node<'t>) -> impl Iterator<Item = Node<'t>> + Clone {
    let is_part = |it: &Node<'t>| match it.kind() {
        Kind::Token => matches!(it.text(), "this" | "base"),
        _ => !it.is(Kind::Error) && !it.is_a(Class::Directive),
    };
    node.all_children().filter(is_part)
}

pub(super) fn last_part(node: Node<'_>) -> Node<'_> {
    parts(node).last().unwrap_or(node.absent())
}

pub(super) fn expression(node: Node<'_>) -> Code<'_> {
    link(node, &mut None)
}

pub(super) fn expressions(list: Node<'_>) -> Vec<Code<'_>> {
    parts(list).map(expression).collect()
}

/// In `a?.b.c`, the grammar gives `.b.c` as a node of its own. `bound` is the `a` that it starts from.
fn link<'t>(node: Node<'t>, bound: &mut Option<Code<'t>>) -> Code<'t> {
    grow_stack(|| match node.kind() {
        Kind::ConditionalAccessExpression => {
            let is_outermost = bound.is_none();
            let object = link(node.field(Field::Condition), bound).wrapped(Form::Optional);
            let chain = link(last_part(node), &mut Some(object));
            if is_outermost { chain.wrapped(Form::Chain) } else { chain }
        }
        Kind::MemberBindingExpression if let Some(object) = bound.take() => {
            object.member(simple_name(node.field(Field::Name)))
        }
        Kind::ElementBindingExpression if let Some(object) = bound.take() => {
            Form::Index(object, expressions(node)).at(node.pos())
        }
        Kind::MemberAccessExpression => {
            link(node.field(Field::Expression), bound).member(simple_name(node.field(Field::Name)))
        }
        Kind::ElementAccessExpression => {
            let object = link(node.field(Field::Expression), bound);
            Form::Index(object, expressions(node.field(Field::Subscript))).at(node.last_pos())
        }
        Kind::InvocationExpression if node.field(Field::Function).text() == "nameof" => {
            let mention = Form::Mention(node.field(Field::Arguments)).at(node.pos());
            Form::Build(Type::STRING, vec![mention]).at(node.pos())
        }
        Kind::InvocationExpression => {
            link(node.field(Field::Function), bound).call(expressions(node.field(Field::Arguments)))
        }
        // `!` only quiets the compiler.
        Kind::PostfixUnaryExpression if node.last_word() == "!" => {
            link(parts(node).next().unwrap_or(node.absent()), bound)
        }
        Kind::AssignmentExpression => {
            let target = node.field(Field::Left);
            let value = expression(node.field(Field::Right));
            match patterns::deconstruction(target) {
                Some(pattern) => Form::Declare(pattern, Some(value), Store::Declare).at(node.pos()),
                None => link(target, bound).assigned(node.field(Field::Operator), value),
            }
        }
        _ => literal(node).unwrap_or_else(|| translate(node)),
    })
}

/// A name without its type arguments.
fn simple_name(name: Node<'_>) -> Node<'_> {
    if name.is(Kind::GenericName) { name.first() } else { name }
}

fn literal(node: Node<'_>) -> Option<Code<'_>> {
    use IntTy::{I32, I64, U32, U64};
    Some(match node.kind() {
        Kind::NullLiteral => literals::null(node),
        Kind::BooleanLiteral => literals::boolean(node),
        Kind::CharacterLiteral => literals::character(node),
        Kind::IntegerLiteral => {
            let (value, suffix) = literals::integer(node);
            let types: &[IntTy] = match suffix.as_str() {
                "" => &[I32, U32, I64, U64],
                "u" => &[U32, U64],
                "l" => &[I64, U64],
                _ => &[U64],
            };
            literals::fitted(value, types, node)
        }
        Kind::RealLiteral if node.text().ends_with(['m', 'M']) => literals::opaque(node, "decimal"),
        Kind::RealLiteral => literals::float(node),
        Kind::StringLiteral | Kind::VerbatimStringLiteral | Kind::RawStringLiteral => {
            match node.text().ends_with('8') {
                true => literals::opaque(node, "ReadOnlySpan"),
                false => literals::string(node.text(), Vec::new(), node.pos()),
            }
        }
        Kind::TypeofExpression | Kind::AliasQualifiedName => literals::opaque(node, "object"),
        Kind::Token if node.text() == "base" => literals::opaque(node, "object"),
        _ => return None,
    })
}

fn translate<'t>(node: Node<'t>) -> Code<'t> {
    let part = |field| expression(node.field(field));
    let last = || expression(last_part(node));
    let operator = node.field(Field::Operator);
    let form = match node.kind() {
        Kind::Identifier | Kind::PredefinedType | Kind::GenericName => {
            return Code::name(simple_name(node));
        }
        Kind::Token if node.text() == "this" => return Code::name(node),
        Kind::QualifiedName => {
            return expression(node.first()).member(simple_name(node.field(Field::Name)));
        }
        Kind::Argument if node.has_token("ref") || node.has_token("out") => {
            Form::ByReference { target: last(), is_read: node.has_token("ref") }
        }
        Kind::ParenthesizedExpression
        | Kind::Argument
        | Kind::ArrowExpressionClause
        | Kind::CollectionElement
        | Kind::ExpressionElement
        | Kind::WithInitializer
        | Kind::UnsafeExpression => return last(),
        Kind::DeclarationExpression => {
            Form::Declare(patterns::designation(node), None, Store::Bind)
        }
        Kind::InterpolatedStringExpression => {
            let holes = node.children().filter(|it| it.is(Kind::Interpolation));
            let is_code = |it: &Node<'t>| {
                !matches!(it.kind(), Kind::InterpolationBrace | Kind::InterpolationFormatClause)
            };
            Form::Build(
                Type::STRING,
                holes.flat_map(parts).filter(is_code).map(expression).collect(),
            )
        }
        Kind::InterpolationAlignmentClause => return last(),
        Kind::BinaryExpression if let Some(op) = binary_operator(operator.text()) => {
            return Form::Binary(op, part(Field::Left), part(Field::Right)).at(operator.pos());
        }
        Kind::PostfixUnaryExpression => {
            return last().stepped(node.all_children().last().unwrap_or(node), true);
        }
        Kind::PrefixUnaryExpression | Kind::UnaryExpression => return prefixed(node, last()),
        Kind::RefExpression => Form::Address(last()),
        Kind::ConditionalExpression => {
            let condition = part(Field::Condition);
            return Code::conditional(
                condition,
                part(Field::Consequence),
                part(Field::Alternative),
            );
        }
        Kind::CastExpression => {
            let ty = type_of(node.field(Field::Type)).unwrap_or(Type::UNKNOWN);
            Form::Convert(Conversion::Cast, ty, part(Field::Value))
        }
        Kind::AsExpression => {
            let ty = type_of(node.field(Field::Right)).unwrap_or(Type::UNKNOWN);
            Form::Unknown(ty.nullable(), vec![part(Field::Left)])
        }
        Kind::IsExpression => {
            // What looks like a type may be a constant.
            let named = Form::Mention(node.field(Field::Right)).at(node.pos());
            let tested = Pattern::All(vec![Pattern::NotNull, Pattern::Opaque(vec![named])]);
            Form::Matches(part(Field::Left), tested)
        }
        Kind::IsPatternExpression => {
            Form::Matches(part(Field::Expression), patterns::pattern(node.field(Field::Pattern)))
        }
        Kind::SwitchExpression => Form::Switch(patterns::switch_expression(node)),
        Kind::CheckedExpression => Form::Checked(node.has_token("checked"), last()),
        Kind::ThrowExpression => Form::Throw(expressions(node)),
        Kind::AwaitExpression => Form::Foreign("await", expressions(node)),
        Kind::LambdaExpression | Kind::AnonymousMethodExpression => {
            Form::Function(statements::function(node))
        }
        Kind::QueryExpression => return query(node),
        Kind::DefaultExpression => {
            Form::Unknown(type_of(node.field(Field::Type)).unwrap_or(Type::UNKNOWN), Vec::new())
        }
        Kind::SizeofExpression => Form::Unknown(Type::int(DIALECT.int), Vec::new()),
        Kind::SpreadElement
        | Kind::RangeExpression
        | Kind::WithExpression
        | Kind::MakerefExpression
        | Kind::ReftypeExpression => Form::Unknown(Type::named("object"), expressions(node)),
        Kind::WithElement => Form::Unknown(Type::UNKNOWN, expressions(node.first())),
        Kind::RefvalueExpression => Form::Unknown(Type::UNKNOWN, vec![part(Field::Value)]),
        _ => creation(node),
    };
    form.at(node.pos())
}

fn prefixed<'t>(node: Node<'t>, operand: Code<'t>) -> Code<'t> {
    let sign = node.all_children().next().unwrap_or(node);
    let form = match sign.text() {
        "++" | "--" => return operand.stepped(sign, false),
        "-" => Form::Unary(UnaryOp::Neg, operand),
        "+" => Form::Unary(UnaryOp::Plus, operand),
        "!" => Form::Unary(UnaryOp::Not, operand),
        "~" => Form::Unary(UnaryOp::BitNot, operand),
        "&" => Form::Address(operand),
        "*" => Form::Index(operand, Vec::new()),
        _ => Form::Unknown(Type::named("Index"), vec![operand]),
    };
    form.at(node.pos())
}

fn creation<'t>(node: Node<'t>) -> Form<'t> {
    let written = node.field(Field::Type);
    let initialised = || node.child(Kind::InitializerExpression).present().map(expression);
    match node.kind() {
        Kind::ObjectCreationExpression | Kind::ImplicitObjectCreationExpression => {
            let mut arguments = expressions(node.child(Kind::ArgumentList));
            arguments.extend(initialised());
            match written.text().split('<').next() {
                // These may give a null.
                Some(name) if name == "Nullable" || written.is(Kind::NullableType) => {
                    Form::Unknown(Type::UNKNOWN, arguments)
                }
                Some("") | None => Form::New(Type::named("object"), arguments),
                Some(name) => Form::New(Type::named(name), arguments),
            }
        }
        Kind::ArrayCreationExpression
        | Kind::ImplicitArrayCreationExpression
        | Kind::StackallocExpression
        | Kind::ImplicitStackallocExpression => {
            let ranks = written.descendants().filter(|it| it.is(Kind::ArrayRankSpecifier));
            let sizes = ranks.take(1).flat_map(expressions);
            let is_flat = written.text().matches('[').count() == 1 && !written.text().contains(',');
            let item = if is_flat { written.first().text() } else { "object" };
            Form::Build(Type::named(&format!("{item}[]")), sizes.chain(initialised()).collect())
        }
        Kind::InitializerExpression => {
            // `Name = value` sets a member of the new object, and no variable.
            let member = |it: Node<'t>| match it.field(Field::Left) {
                key if !it.is(Kind::AssignmentExpression) || key.is(Kind::Absent) => {
                    vec![expression(it)]
                }
                key if key.is_name() => vec![expression(it.field(Field::Right))],
                key => parts(key).chain([it.field(Field::Right)]).map(expression).collect(),
            };
            Form::Build(Type::named("array"), parts(node).flat_map(member).collect())
        }
        Kind::AnonymousObjectCreationExpression => {
            let values = parts(node).filter(|it| it.words_after().next() != Some("="));
            Form::Build(Type::named("object"), values.map(expression).collect())
        }
        Kind::TupleExpression => Form::Build(Type::named("tuple"), expressions(node)),
        Kind::CollectionExpression => Form::Build(Type::named("collection"), expressions(node)),
        _ => Form::Unsupported(node),
    }
}

/// Only a query's first source is evaluated where it is written. The rest is one closure.
fn query<'t>(node: Node<'t>) -> Code<'t> {
    let range_variable = |name: Node<'t>| {
        let item = Code::unknown(Vec::new(), name.pos());
        Form::Declare(Pattern::variable(name, None), Some(item), Store::Bind).at(name.pos())
    };
    let first = node.first();
    let mut later = vec![range_variable(first.field(Field::Name))];
    for clause in node.children().skip(1) {
        let named = |it: &Node<'t>| it.role() == Field::Name || it.is(Kind::JoinIntoClause);
        if named(&clause) {
            later.push(range_variable(clause));
            continue;
        }
        for part in parts(clause).filter(|it| it.role() != Field::Type) {
            let name = if part.is_name() { part } else { part.first() };
            later.push(if named(&part) { range_variable(name) } else { expression(part) });
        }
    }
    let parts =
        vec![expression(last_part(first)), Code::thunk(Code::sequence(later, node.pos()), node)];
    Form::Build(Type::named("query"), parts).at(node.pos())
}
