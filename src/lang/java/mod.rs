//! The Java front end: its declarations here, and its code translated for [`super::typed`].

mod expressions;
mod kind;
mod statements;

use std::sync::LazyLock;

use self::kind::{HasKind, Kind};
use super::tree::repair::sites;
use super::tree::{Class, Field, FrontEnd, Grammar, Item, Meaning, Names, Node, Promise, Type};
use super::typed::{self, Dialect, NullableOperands, Promotion};
use crate::base::Symbol;
use crate::ir::TyKind::{Bool, Float, Int, Str};
use crate::ir::{FloatTy, IntTy, Store};

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    Grammar::new::<Kind>(tree_sitter_java::LANGUAGE.into()).with_repairs(&[
        outer_super,
        annotated_rest,
        module_imports,
    ])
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
        ("byte", Int(IntTy::I8)),
        ("Byte", Int(IntTy::I8)),
        ("short", Int(IntTy::I16)),
        ("Short", Int(IntTy::I16)),
        ("char", Int(IntTy::U16)),
        ("Character", Int(IntTy::U16)),
        ("int", Int(IntTy::I32)),
        ("Integer", Int(IntTy::I32)),
        ("long", Int(IntTy::I64)),
        ("Long", Int(IntTy::I64)),
        ("float", Float(FloatTy::F32)),
        ("Float", Float(FloatTy::F32)),
        ("double", Float(FloatTy::F64)),
        ("Double", Float(FloatTy::F64)),
        ("boolean", Bool),
        ("Boolean", Bool),
        ("String", Str),
    ],
    promotion: Promotion::ToInt,
    nullable_operands: NullableOperands::Unboxed,
    compares_identity: true,
    calls_variables: false,
    methods_mutate: false,
    has_own_conversions: false,
    adds_in_place: false,
    lengths: &[
        ("length", "[] String CharSequence StringBuilder"),
        ("size", "Collection List ArrayList LinkedList Set HashSet Map HashMap Deque Queue"),
    ],
    int: IntTy::I32,
    pattern_store: Store::Bind,
    packages: &["java", "javax", "org", "com"],
};

/// The type of a variable that `declaration` declares. `None` for `var`.
fn declared_type(declaration: Node<'_>, variable: Node<'_>) -> Option<Type> {
    let ty = declaration.field(Field::Type).present().filter(|ty| ty.text() != "var")?;
    let dimensions = variable.field(Field::Dimensions).text();
    Some(type_named(&format!("{}{dimensions}", ty.text())))
}

fn type_named(text: &str) -> Type {
    let ty = DIALECT.named(text);
    // `Integer` is an `int` that may be null.
    if text.starts_with(char::is_uppercase) { ty.nullable() } else { ty.nullable_unless_scalar() }
}

fn item<'t>(node: Node<'t>, ancestors: &[Node<'t>]) -> Option<Item<'t>> {
    let parent = *ancestors.last()?;
    let name = match node.kind() {
        Kind::StaticInitializer => node.all_children().next(),
        Kind::LambdaExpression if !parent.is(Kind::VariableDeclarator) => None,
        Kind::ClassBody if parent.is(Kind::ObjectCreationExpression) => {
            let mut names = parent.field(Field::Type).walk(|it| !it.is(Kind::TypeArguments));
            names.find(|it| it.is_a(Class::TypeName)).or(parent.field(Field::Type).present())
        }
        _ if node.is_a(Class::Type) || node.is(Kind::LambdaExpression) => {
            parent.field(Field::Name).present()
        }
        _ if node.is_function() && node.field(Field::Body).present().is_some() => {
            node.field(Field::Name).present()
        }
        _ => return None,
    };
    let name = name.map(|name| (name.text().to_owned(), name));
    Some(Item { name, whole: node, inside: node, is_method: false })
}

fn names(scope: Node<'_>) -> Names {
    if scope.is_function() {
        return typed::declared_names(scope, |node| match node.kind() {
            Kind::InferredParameters | Kind::TypePattern | Kind::RecordPatternComponent => {
                node.children().last()
            }
            Kind::MethodInvocation | Kind::MethodDeclaration => None,
            _ => node.field(Field::Name).present(),
        });
    }
    let mut names = Names::default();
    for member in scope.walk(|node| node.is(Kind::EnumBodyDeclarations)) {
        let name = member.field(Field::Name).symbol();
        match member.kind() {
            Kind::ImportDeclaration if member.child(Kind::Asterisk).present().is_some() => {
                names.open(member.first().symbol());
            }
            Kind::ImportDeclaration => {
                let path = member.first();
                names.add(Symbol::new(path.last_word()), Meaning::Import(path.symbol()));
            }
            Kind::FieldDeclaration | Kind::ConstantDeclaration => {
                let is_final = member.is(Kind::ConstantDeclaration)
                    || member.child(Kind::Modifiers).has_token("final");
                for variable in member.fields(Field::Declarator) {
                    let ty = declared_type(member, variable).unwrap_or(Type::UNKNOWN);
                    let value = variable.field(Field::Value);
                    let value = typed::constant_part(value).filter(|_| is_final);
                    let meaning = typed::field(ty, value.map(expressions::expression));
                    names.add(variable.field(Field::Name).symbol(), meaning);
                }
            }
            Kind::MethodDeclaration => {
                let result = declared_type(member, member).unwrap_or(Type::UNKNOWN);
                let parameters = member.field(Field::Parameters).children().count();
                names.add(name, Meaning::Function { result, parameters });
            }
            _ if member.field(Field::Body).is_a(Class::Type) => names.add(name, Meaning::Fixed),
            _ => {}
        }
    }
    names
}

fn promise<'t>(function: Node<'t>, _: Node<'t>, _: bool) -> Promise<'t> {
    let sealing = ["static", "private", "final"];
    typed::promise_by_body(
        function.child(Kind::Modifiers),
        &sealing,
        function.field(Field::Body),
        true,
    )
}

/// `outer.super(..)`
fn outer_super(text: &str, copy: &mut [u8]) {
    for site in
        sites(text, "super").filter(|it| it.before.ends_with('.') && it.after.starts_with('('))
    {
        site.overwrite(copy, "_");
    }
}

/// `Object @Nullable ... rest`
fn annotated_rest(text: &str, copy: &mut [u8]) {
    for site in sites(text, "...") {
        let stem = site.before.trim_end_matches(char::is_alphanumeric);
        if stem.ends_with('@') {
            copy[stem.len() - 1..site.before.len()].fill(b' ');
        }
    }
}

/// `import module java.base;`
fn module_imports(text: &str, copy: &mut [u8]) {
    for site in sites(text, "import module") {
        site.overwrite(copy, "import static");
    }
}
