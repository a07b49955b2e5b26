//! The names that declarations and patterns bind, and the types that annotations give them.

use super::kind::{HasKind, Kind};
use super::{inner, is_class, is_transparent};
use crate::base::Symbol;
use crate::ir::{FloatTy, IntTy, Ty, TyKind};
use crate::lang::tree::{Field, Meaning, Names, Node};

/// What a module or a function binds, in any of its blocks.
pub(super) fn names(scope: Node<'_>) -> Names {
    let mut names = Names::default();
    let mut add = |pattern: Node<'_>, meaning| {
        bound_names(pattern).into_iter().for_each(|name| names.add(name.symbol(), meaning))
    };
    let variable = |declaration: Node<'_>| Meaning::Variable(annotation(declaration));
    parameters(scope).for_each(|parameter| add(parameter, variable(parameter)));
    if is_function_expression(scope) {
        add(scope.field(Field::Name), Meaning::Fixed);
    }
    for node in scope.walk(|node| !node.is_function()) {
        match node.kind() {
            Kind::VariableDeclarator if let Some(module) = required(node.field(Field::Value)) => {
                let pattern = node.field(Field::Name);
                for name in bound_names(pattern) {
                    add(
                        name,
                        match name.kind() {
                            _ if name == pattern => import(module, ""),
                            Kind::ShorthandPropertyIdentifierPattern => import(module, name.text()),
                            _ => Meaning::Fixed,
                        },
                    );
                }
            }
            Kind::VariableDeclarator if is_definition(node.field(Field::Value)) => {
                add(node.field(Field::Name), Meaning::Fixed)
            }
            Kind::VariableDeclarator => add(node.field(Field::Name), variable(node)),
            Kind::CatchClause => add(node.field(Field::Parameter), variable(node)),
            Kind::ForInStatement => add(node.field(Field::Left), variable(node)),
            Kind::ImportStatement => imported(node).for_each(|(name, meaning)| add(name, meaning)),
            Kind::ImportAlias => add(node.first(), Meaning::Fixed),
            Kind::EnumDeclaration | Kind::InternalModule => {
                add(node.field(Field::Name), Meaning::Fixed)
            }
            _ if is_class(node) || is_function_declaration(node) => {
                add(node.field(Field::Name), Meaning::Fixed)
            }
            _ => {}
        }
    }
    // At the top level, assigning a name that nothing declares makes a global variable.
    let is_module = !scope.is_function();
    for node in scope.descendants() {
        let target = match node.kind() {
            Kind::AssignmentExpression | Kind::AugmentedAssignmentExpression => {
                node.field(Field::Left)
            }
            Kind::UpdateExpression => node.field(Field::Argument),
            _ => continue,
        };
        for name in bound_names(target).into_iter().map(Node::symbol) {
            if names.get(name).map_or(is_module, Meaning::is_fixed) {
                names.add(name, Meaning::Variable(Ty::UNKNOWN));
            }
        }
    }
    names
}

fn imported(statement: Node<'_>) -> impl Iterator<Item = (Node<'_>, Meaning)> {
    let module = statement.descendants().find(|node| node.is(Kind::String)).unwrap_or(statement);
    statement.walk(|node| !node.is(Kind::ImportSpecifier)).filter_map(move |node| {
        match node.kind() {
            Kind::Identifier => Some((node, import(module, ""))),
            Kind::ImportSpecifier => {
                let name = node.field(Field::Name);
                Some((
                    node.field(Field::Alias).present().unwrap_or(name),
                    import(module, name.text()),
                ))
            }
            _ => None,
        }
    })
}

/// One export of the module that the string names, or without `member` the module itself.
fn import(module: Node<'_>, member: &str) -> Meaning {
    let module = module.text().trim_matches(['"', '\'']).trim_start_matches("node:");
    Meaning::Import(match member {
        "" | "default" => Symbol::new(module),
        _ => Symbol::new(&format!("{module}.{member}")),
    })
}

/// The string in `require("module")`.
fn required(value: Node<'_>) -> Option<Node<'_>> {
    let module = value.field(Field::Arguments).first();
    (value.field(Field::Function).text() == "require" && module.is(Kind::String)).then_some(module)
}

/// Whether the type that these tokens spell surely holds neither `null` nor `undefined`.
pub(super) fn excludes_null(ty: &[&str]) -> bool {
    let is_open = |word: &&str| {
        let is_parameter = word.len() == 1 && word.starts_with(char::is_uppercase);
        is_parameter || matches!(*word, "null" | "undefined" | "void" | "any" | "unknown")
    };
    ty.first() == Some(&"NonNullable") || !ty.iter().any(is_open)
}

/// Whether a variable's initialiser makes it a function, a class or an import.
fn is_definition(mut value: Node<'_>) -> bool {
    while is_transparent(value) {
        value = inner(value);
    }
    value.is_function()
        || is_class(value)
        || value.is(Kind::CallExpression) && value.field(Field::Function).text() == "require"
}

pub(super) fn is_function_declaration(node: Node<'_>) -> bool {
    matches!(node.kind(), Kind::FunctionDeclaration | Kind::GeneratorFunctionDeclaration)
}

pub(super) fn is_function_expression(node: Node<'_>) -> bool {
    matches!(node.kind(), Kind::FunctionExpression | Kind::GeneratorFunction)
}

pub(super) fn parameters(function: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let all = function
        .field(Field::Parameter)
        .present()
        .into_iter()
        .chain(function.field(Field::Parameters).children());
    all.filter(|parameter| {
        !parameter.field(Field::Pattern).is(Kind::This) && !parameter.is(Kind::Decorator)
    })
}

/// The variables that a parameter or a pattern binds, in source order.
pub(super) fn bound_names(pattern: Node<'_>) -> Vec<Node<'_>> {
    let (mut pending, mut names) = (vec![pattern], Vec::new());
    while let Some(node) = pending.pop() {
        match node.kind() {
            Kind::Identifier | Kind::TypeIdentifier | Kind::ShorthandPropertyIdentifierPattern => {
                names.push(node)
            }
            Kind::RequiredParameter | Kind::OptionalParameter => {
                pending.push(node.field(Field::Pattern))
            }
            Kind::AssignmentPattern | Kind::ObjectAssignmentPattern => {
                pending.push(node.field(Field::Left))
            }
            Kind::PairPattern => pending.push(node.field(Field::Value)),
            Kind::ArrayPattern | Kind::ObjectPattern | Kind::RestPattern => {
                pending.extend(node.children())
            }
            _ if is_transparent(node) => pending.push(inner(node)),
            _ => {}
        }
    }
    names.sort_by_key(|name| name.pos());
    names
}

/// The type that a parameter or a declarator is annotated with, if it binds one plain name.
pub(super) fn annotation(declaration: Node<'_>) -> Ty {
    if declaration
        .children()
        .any(|part| matches!(part.kind(), Kind::ArrayPattern | Kind::ObjectPattern))
    {
        return Ty::UNKNOWN;
    }
    match declaration.field(Field::Type).first().text() {
        "" | "any" | "unknown" => Ty::UNKNOWN,
        "number" => Ty::new(TyKind::Float(FloatTy::F64)),
        "bigint" => Ty::new(TyKind::Int(IntTy::Unbounded)),
        "boolean" => Ty::BOOL,
        "string" => Ty::STR,
        other => Ty::new(TyKind::Named(Symbol::new(other))),
    }
}
