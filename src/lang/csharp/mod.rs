//! The C# front end: its declarations here, and its code translated for [`super::typed`].

mod expressions;
mod kind;
mod patterns;
mod repairs;
mod statements;

use std::sync::LazyLock;

use self::kind::{HasKind, Kind};
use super::tree::{
    Class, Contract, Field, FrontEnd, Grammar, Item, Meaning, Names, Node, Promise, Type,
};
use super::typed::{self, Dialect, NullableOperands, Promotion};
use crate::ir::TyKind::{Bool, Float, Int, Str};
use crate::ir::{FloatTy, IntTy, Store};

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    Grammar::new::<Kind>(tree_sitter_c_sharp::LANGUAGE.into()).with_repairs(repairs::ALL)
});

pub(super) static FRONT_END: FrontEnd = FrontEnd {
    parse: |_, _, text| GRAMMAR.parse(text),
    item,
    names,
    promise,
    lower: |cx, node| typed::lower(cx, &DIALECT, node, statements::function(node)),
};

static DIALECT: Dialect = Dialect {
    receiver: "this",
    scalars: &[
        ("sbyte", Int(IntTy::I8)),
        ("byte", Int(IntTy::U8)),
        ("short", Int(IntTy::I16)),
        ("ushort", Int(IntTy::U16)),
        ("char", Int(IntTy::U16)),
        ("int", Int(IntTy::I32)),
        ("Int32", Int(IntTy::I32)),
        ("uint", Int(IntTy::U32)),
        ("long", Int(IntTy::I64)),
        ("Int64", Int(IntTy::I64)),
        ("ulong", Int(IntTy::U64)),
        ("float", Float(FloatTy::F32)),
        ("double", Float(FloatTy::F64)),
        ("bool", Bool),
        ("string", Str),
        ("String", Str),
    ],
    promotion: Promotion::ToInt,
    nullable_operands: NullableOperands::Lifted,
    compares_identity: false,
    calls_variables: true,
    methods_mutate: false,
    has_own_conversions: true,
    adds_in_place: false,
    lengths: &[
        ("Length", "[] String Span ReadOnlySpan StringBuilder"),
        (
            "Count",
            "List IList IReadOnlyList ICollection Dictionary IDictionary HashSet Queue Stack",
        ),
    ],
    int: IntTy::I32,
    pattern_store: Store::Declare,
    packages: &["object", "decimal", "nint", "nuint"],
};

/// `None` for `var`, or where no type is written.
fn type_of(node: Node<'_>) -> Option<Type> {
    match node.kind() {
        Kind::Absent | Kind::ImplicitType => None,
        Kind::RefType | Kind::ScopedType => type_of(node.field(Field::Type)),
        Kind::NullableType => Some(DIALECT.named(node.first().text()).nullable()),
        _ => Some(DIALECT.named(node.text()).nullable_unless_scalar()),
    }
}

/// The block or the `=>` clause that a function runs.
fn body_of(function: Node<'_>) -> Node<'_> {
    let is_body = |it: &Node<'_>| matches!(it.kind(), Kind::Block | Kind::ArrowExpressionClause);
    let own = function.field(Field::Body).present();
    own.or_else(|| function.children().find(is_body)).unwrap_or(function.absent())
}

fn has_modifier(declaration: Node<'_>, words: &[&str]) -> bool {
    declaration.children().any(|it| it.is(Kind::Modifier) && words.contains(&it.text()))
}

fn item<'t>(node: Node<'t>, ancestors: &[Node<'t>]) -> Option<Item<'t>> {
    let has_body = node.is_function() && body_of(node).present().is_some();
    if !has_body && !node.is_a(Class::Type) {
        return None;
    }
    let own_name = |node: Node<'t>| {
        let keyword = || node.all_children().find(|it| matches!(it.text(), "this" | "operator"));
        node.field(Field::Name).present().or_else(keyword)
    };
    let name = match (node.kind(), ancestors) {
        (Kind::AccessorDeclaration, [.., property, _]) => own_name(node).map(|name| {
            (format!("{}.{}", own_name(*property).map_or("", Node::text), name.text()), name)
        }),
        (Kind::LambdaExpression | Kind::AnonymousMethodExpression, [.., parent]) => {
            let name =
                parent.field(Field::Name).present().filter(|_| parent.is(Kind::VariableDeclarator));
            name.map(|name| (name.text().to_owned(), name))
        }
        _ => own_name(node)
            .map(|name| (format!("{}{}", name.text(), node.field(Field::Operator).text()), name)),
    };
    Some(Item { name, whole: node, inside: node, is_method: false })
}

fn names(scope: Node<'_>) -> Names {
    if scope.is_function() {
        return typed::declared_names(scope, |node| match node.kind() {
            Kind::MemberAccessExpression | Kind::MemberBindingExpression | Kind::Argument => None,
            Kind::ImplicitParameter => Some(node),
            Kind::ForeachStatement => node.field(Field::Left).present(),
            _ => node.field(Field::Name).present(),
        });
    }
    let mut names = Names::default();
    let is_container = |node: Node<'_>| {
        matches!(
            node.kind(),
            Kind::DeclarationList | Kind::NamespaceDeclaration | Kind::ParameterList
        )
    };
    for member in scope.walk(is_container) {
        let name = member.field(Field::Name);
        let declared = |field| type_of(member.field(field)).unwrap_or(Type::UNKNOWN);
        match member.kind() {
            Kind::UsingDirective => match (name.present(), member.children().last()) {
                (Some(alias), Some(path)) => {
                    names.add(alias.symbol(), Meaning::Import(path.symbol()))
                }
                (None, Some(path)) => names.open(path.symbol()),
                (_, None) => {}
            },
            Kind::FieldDeclaration | Kind::EventFieldDeclaration => {
                let declaration = member.child(Kind::VariableDeclaration);
                let ty = type_of(declaration.field(Field::Type)).unwrap_or(Type::UNKNOWN);
                for variable in declaration.children().filter(|it| it.is(Kind::VariableDeclarator))
                {
                    let value =
                        variable.children().nth(1).filter(|_| has_modifier(member, &["const"]));
                    let value = value.and_then(typed::constant_part).map(expressions::expression);
                    names.add(variable.field(Field::Name).symbol(), typed::field(ty, value));
                }
            }
            Kind::PropertyDeclaration | Kind::Parameter => {
                names.add(name.symbol(), Meaning::Field(declared(Field::Type)));
            }
            Kind::MethodDeclaration => {
                let parameters = member.field(Field::Parameters).children().count();
                names.add(
                    name.symbol(),
                    Meaning::Function { result: declared(Field::Returns), parameters },
                );
            }
            _ if member.is_a(Class::Type) => names.add(name.symbol(), Meaning::Fixed),
            _ => {}
        }
    }
    names
}

fn promise<'t>(function: Node<'t>, _: Node<'t>, _: bool) -> Promise<'t> {
    let mut attributes = function.children().filter(|it| it.is(Kind::AttributeList));
    if attributes.any(|list| list.words().any(|word| word == "DoesNotReturn")) {
        return Promise::Declared(Contract::NeverReturns);
    }
    // An interface's method has no modifier, and its body is only a default.
    let is_sealed =
        has_modifier(function, &["static", "private", "public", "internal", "protected"])
            && !has_modifier(function, &["virtual", "override"]);
    match function.kind() {
        Kind::MethodDeclaration if is_sealed => Promise::Runs(body_of(function)),
        Kind::LocalFunctionStatement => Promise::Runs(body_of(function)),
        _ => Promise::Nothing,
    }
}
