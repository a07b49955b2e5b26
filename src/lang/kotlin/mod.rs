//! The Kotlin front end: its declarations here, and its code translated for [`super::typed`].

mod expressions;
mod kind;
mod repairs;
mod statements;

use std::sync::LazyLock;

use self::kind::{HasKind, Kind};
use super::tree::{
    Class, Contract, Field, FrontEnd, Grammar, Interpolation, Item, Meaning, Names, Node, Promise,
    Type,
};
use super::typed::{self, Dialect, Name, NullableOperands, Promotion};
use crate::base::Symbol;
use crate::ir::TyKind::{Bool, Float, Int, Str};
use crate::ir::{FloatTy, IntTy, Store};

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    Grammar::new::<Kind>(tree_sitter_kotlin_ng::LANGUAGE.into())
        .with_mask(Interpolation::Dollar)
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
    receiver: "this",
    scalars: &[
        ("Byte", Int(IntTy::I8)),
        ("Short", Int(IntTy::I16)),
        ("Int", Int(IntTy::I32)),
        ("Long", Int(IntTy::I64)),
        ("UByte", Int(IntTy::U8)),
        ("UShort", Int(IntTy::U16)),
        ("UInt", Int(IntTy::U32)),
        ("ULong", Int(IntTy::U64)),
        ("Float", Float(FloatTy::F32)),
        ("Double", Float(FloatTy::F64)),
        ("Boolean", Bool),
        ("String", Str),
    ],
    promotion: Promotion::KeepsSign,
    nullable_operands: NullableOperands::Proven,
    compares_identity: false,
    calls_variables: true,
    methods_mutate: false,
    has_own_conversions: false,
    adds_in_place: true,
    lengths: &[
        ("length", "String CharSequence StringBuilder"),
        ("size", "[] Array Collection List MutableList Set MutableSet Map MutableMap ArrayList"),
    ],
    int: IntTy::I32,
    pattern_store: Store::Declare,
    packages: &["kotlin", "kotlinx", "java", "javax", "org", "com"],
};

fn is_type(node: Node<'_>) -> bool {
    use Kind::*;
    matches!(
        node.kind(),
        UserType | NullableType | NonNullableType | FunctionType | ParenthesizedType
    )
}

fn type_of(node: Node<'_>) -> Type {
    let text = node.text();
    // A type parameter may stand for a type that allows null. They are named `T`, `T2` or `TKey`.
    let is_parameter = text.len() == 1
        || text.chars().nth(1).is_some_and(|it| it.is_uppercase() || it.is_numeric());
    match node.kind() {
        Kind::NullableType => DIALECT.named(text.trim_end_matches('?')).nullable(),
        Kind::UserType if is_parameter && !DIALECT.named(text).is_scalar() => Type::UNKNOWN,
        Kind::UserType => DIALECT.named(text),
        Kind::FunctionType => Type::named("function"),
        _ => Type::UNKNOWN,
    }
}

/// The type after the colon of a variable, a parameter or a function.
fn annotation(node: Node<'_>) -> Option<Type> {
    let mut after_colon =
        node.all_children().skip_while(|it| !(it.is(Kind::Token) && it.text() == ":"));
    after_colon.find(|&it| is_type(it)).map(type_of)
}

/// The child after the token `word`.
fn after<'t>(node: Node<'t>, word: &str) -> Option<Node<'t>> {
    let mut rest = node.all_children().skip_while(|it| !(it.is(Kind::Token) && it.text() == word));
    rest.nth(1).filter(|it| !it.is(Kind::Token))
}

fn item<'t>(node: Node<'t>, ancestors: &[Node<'t>]) -> Option<Item<'t>> {
    let parent = *ancestors.last()?;
    let named = |name: Node<'t>| (Name::of(name).text.to_owned(), name);
    let property = parent.child(Kind::VariableDeclaration).child(Kind::Identifier).present();
    let keyword = || node.all_children().find(|it| it.is(Kind::Token));
    let name = match node.kind() {
        Kind::LambdaLiteral | Kind::AnonymousFunction | Kind::ObjectLiteral => {
            property.filter(|_| parent.is(Kind::PropertyDeclaration)).map(named)
        }
        _ if node.is_a(Class::Type) => node.child(Kind::Identifier).present().map(named),
        Kind::SecondaryConstructor | Kind::AnonymousInitializer => keyword().map(named),
        _ if node.child(Kind::FunctionBody).is(Kind::Absent) => return None,
        Kind::Getter | Kind::Setter => keyword().map(|keyword| {
            (format!("{}.{}", property.map_or("", Node::text), keyword.text()), keyword)
        }),
        _ => node.field(Field::Name).present().map(named),
    };
    Some(Item { name, whole: node, inside: node, is_method: false })
}

fn names(scope: Node<'_>) -> Names {
    if scope.is_function() {
        return typed::declared_names(scope, |node| match node.kind() {
            Kind::VariableDeclaration
            | Kind::Parameter
            | Kind::CatchBlock
            | Kind::FunctionDeclaration => node.child(Kind::Identifier).present(),
            _ => None,
        });
    }
    let mut names = Names::default();
    let is_container = |node: Node<'_>| {
        use Kind::*;
        matches!(
            node.kind(),
            ClassBody | EnumClassBody | CompanionObject | PrimaryConstructor | ClassParameters
        )
    };
    for member in scope.walk(is_container) {
        let name = Symbol::new(Name::of(member.child(Kind::Identifier)).text);
        match member.kind() {
            Kind::Import if member.has_token("*") => names.open(member.first().symbol()),
            Kind::Import => {
                names.add(Symbol::new(member.last_word()), Meaning::Import(member.first().symbol()))
            }
            Kind::ClassParameter => {
                let is_array = member.words().any(|word| word == "vararg");
                let ty = annotation(member).filter(|_| !is_array);
                names.add(name, Meaning::Field(ty.unwrap_or(Type::UNKNOWN)));
            }
            // An extension property is not reached by its bare name alone.
            Kind::PropertyDeclaration if !member.has_token(".") => {
                let variable = member.child(Kind::VariableDeclaration);
                let is_constant = member.child(Kind::Modifiers).words().any(|word| word == "const");
                let value =
                    after(member, "=").filter(|_| is_constant).and_then(typed::constant_part);
                let ty = annotation(variable).unwrap_or(Type::UNKNOWN);
                let meaning = typed::field(ty, value.map(expressions::expression));
                names.add(variable.child(Kind::Identifier).symbol(), meaning);
            }
            Kind::FunctionDeclaration => {
                let list = member.child(Kind::FunctionValueParameters);
                let parameters = list.children().filter(|it| it.is(Kind::Parameter)).count();
                let result = annotation(member).filter(|_| !member.has_token("."));
                names.add(
                    name,
                    Meaning::Function { result: result.unwrap_or(Type::UNKNOWN), parameters },
                );
            }
            _ if member.is_a(Class::Type) => names.add(name, Meaning::Fixed),
            _ => {}
        }
    }
    names
}

fn promise<'t>(function: Node<'t>, _: Node<'t>, is_member: bool) -> Promise<'t> {
    match after(function, ":").map(Node::text) {
        Some("Nothing") => Promise::Declared(Contract::NeverReturns),
        _ => {
            let body = function.child(Kind::FunctionBody);
            typed::promise_by_body(
                function.child(Kind::Modifiers),
                &["private", "final"],
                body,
                is_member,
            )
        }
    }
}
