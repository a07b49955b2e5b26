//! The Swift front end: its declarations here, and its code translated for [`super::typed`].

mod expressions;
mod kind;
mod operators;
mod patterns;
mod repairs;
mod statements;

use std::sync::LazyLock;

use self::kind::{HasKind, Kind};
use super::tree::{
    Class, Contract, Field, FrontEnd, Grammar, Interpolation, Item, Meaning, Names, Node, Promise,
    Type,
};
use super::typed::{self, Dialect, Name, NullableOperands, Promotion};
use crate::ir::TyKind::{Bool, Float, Int, Str};
use crate::ir::{FloatTy, IntTy, Store};

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    Grammar::new::<Kind>(tree_sitter_swift::LANGUAGE.into())
        .with_mask(Interpolation::Backslash)
        .with_preparation(repairs::misread)
        .with_repairs(repairs::ALL)
});

pub(super) static FRONT_END: FrontEnd = FrontEnd {
    parse: |_, _, text| GRAMMAR.parse(text),
    item,
    names,
    promise,
    lower: |cx, node| typed::lower(cx, &DIALECT, node, statements::function(node)),
};

static DIALECT: Dialect = Dialect {
    receiver: "self",
    scalars: &[
        ("Int", Int(IntTy::Isize)),
        ("Int8", Int(IntTy::I8)),
        ("Int16", Int(IntTy::I16)),
        ("Int32", Int(IntTy::I32)),
        ("Int64", Int(IntTy::I64)),
        ("UInt", Int(IntTy::Usize)),
        ("UInt8", Int(IntTy::U8)),
        ("UInt16", Int(IntTy::U16)),
        ("UInt32", Int(IntTy::U32)),
        ("UInt64", Int(IntTy::U64)),
        ("Float", Float(FloatTy::F32)),
        ("Double", Float(FloatTy::F64)),
        ("TimeInterval", Float(FloatTy::F64)),
        ("Bool", Bool),
        ("String", Str),
    ],
    promotion: Promotion::Never,
    nullable_operands: NullableOperands::Proven,
    compares_identity: false,
    calls_variables: true,
    methods_mutate: true,
    has_own_conversions: false,
    adds_in_place: false,
    lengths: &[("count", "[] String Substring Array Set Dictionary Data")],
    int: IntTy::Isize,
    pattern_store: Store::Declare,
    packages: &[],
};

/// The type that a parameter, an annotation or a cast ends with.
fn type_in(node: Node<'_>) -> Type {
    let written = node.children().last().unwrap_or(node.absent());
    let text = written.text();
    let is_optional = node.last_word().ends_with(['?', '!']) && !written.is(Kind::FunctionType);
    match written.kind() {
        _ if node.last_word() == "..." => Type::named("Array"),
        _ if is_optional => DIALECT.named(text.trim_end_matches(['?', '!'])).nullable(),
        // A type parameter may stand for an optional.
        _ if text.len() == 1 || text.starts_with("Optional<") => Type::UNKNOWN,
        Kind::FunctionType => Type::named("function"),
        _ => DIALECT.named(text),
    }
}

/// The statements that a function runs. They are absent if there are none.
fn body_of(function: Node<'_>) -> Node<'_> {
    function.field(Field::Body).present().unwrap_or(function).child(Kind::Statements)
}

fn item<'t>(node: Node<'t>, ancestors: &[Node<'t>]) -> Option<Item<'t>> {
    let named = |name: Node<'t>| (Name::of(name).text.to_owned(), name);
    let keyword = |node: Node<'t>| {
        let first =
            node.all_children().find(|it| !matches!(it.kind(), Kind::Modifiers | Kind::Attribute));
        first.map(|it| it.all_children().find(|it| it.is(Kind::Token)).unwrap_or(it))
    };
    let property = |node: Node<'t>| match node.kind() {
        Kind::PropertyDeclaration => node.field(Field::Name).present(),
        Kind::SubscriptDeclaration => keyword(node),
        _ => None,
    };
    let name = match (node.kind(), ancestors) {
        (Kind::ClassDeclaration, _) => {
            let name = node.field(Field::Name);
            Some((name.text().split('<').next().unwrap_or_default().to_owned(), name))
        }
        (Kind::ComputedProperty, _) if node.child(Kind::Statements).is(Kind::Absent) => {
            return None;
        }
        (Kind::LambdaLiteral | Kind::ComputedProperty, [.., parent]) => {
            property(*parent).map(named)
        }
        (Kind::FunctionDeclaration | Kind::InitDeclaration | Kind::DeinitDeclaration, _) => {
            node.field(Field::Body).present()?;
            node.field(Field::Name).present().or_else(|| keyword(node)).map(named)
        }
        (_, [.., owner, _]) if node.is_a(Class::Function) => keyword(node).map(|keyword| {
            (format!("{}.{}", property(*owner).map_or("", Node::text), keyword.text()), keyword)
        }),
        _ => return None,
    };
    Some(Item { name, whole: node, inside: node, is_method: false })
}

fn names(scope: Node<'_>) -> Names {
    if scope.is_function() {
        return typed::declared_names(scope, |node| match node.kind() {
            Kind::Parameter | Kind::LambdaParameter | Kind::FunctionDeclaration => {
                node.field(Field::Name).present()
            }
            Kind::Pattern => node.child(Kind::SimpleIdentifier).present(),
            _ => (node.role() == Field::BoundIdentifier).then_some(node),
        });
    }
    let mut names = Names::default();
    for member in scope.walk(|node| node.role() == Field::Body) {
        let name = member.field(Field::Name);
        match member.kind() {
            Kind::PropertyDeclaration => {
                let ty =
                    member.child(Kind::TypeAnnotation).present().map_or(Type::UNKNOWN, type_in);
                let is_single = member.fields(Field::Name).count() == 1;
                let is_constant = member.child(Kind::ValueBindingPattern).text() == "let";
                let value =
                    typed::constant_part(member.field(Field::Value)).filter(|_| is_constant);
                let meaning = match is_single {
                    true => typed::field(ty, value.map(expressions::expression)),
                    false => Meaning::Field(Type::UNKNOWN),
                };
                member.fields(Field::Name).for_each(|name| names.add(name.symbol(), meaning));
            }
            // Functions are overloaded by their labels and results, so a name says nothing of a type.
            Kind::FunctionDeclaration | Kind::ClassDeclaration => {
                names.add(name.symbol(), Meaning::Fixed)
            }
            _ => {}
        }
    }
    names
}

fn promise<'t>(function: Node<'t>, _: Node<'t>, is_member: bool) -> Promise<'t> {
    let result = function.all_children().skip_while(|it| it.text() != "->").nth(1);
    match function.kind() {
        Kind::FunctionDeclaration if result.is_some_and(|it| it.text() == "Never") => {
            Promise::Declared(Contract::NeverReturns)
        }
        Kind::FunctionDeclaration => {
            let sealing = ["static", "private", "final"];
            typed::promise_by_body(
                function.child(Kind::Modifiers),
                &sealing,
                body_of(function),
                is_member,
            )
        }
        _ => Promise::Nothing,
    }
}
