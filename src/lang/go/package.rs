//! What the top level of a file declares. Other files of the package are not read.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::constants::{self, ConstantSpec};
use super::kind::{HasKind, Kind};
use super::types::Type;
use crate::base::{Db, File, Symbol, grow_stack, limits};
use crate::ir::{Literal, Ty};
use crate::lang::tree::{Field, Meaning, Names, Node, parse};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Entity {
    Variable(Type),
    /// With its value, if that can be worked out.
    Constant(Option<Literal>, Type),
    Type(Type),
    Function(Type),
    /// Found under the name `Receiver.method`.
    Method {
        signature: Type,
        takes_pointer: bool,
    },
    Import,
}

/// Where a type or a constant expression is written.
pub(super) trait Scope {
    fn entity(&self, name: &str) -> Option<Entity>;

    /// The same at the top level.
    fn package_entity(&self, name: Symbol) -> Option<Entity>;

    /// The type that `name` spells, if the file declares that name.
    fn type_named(&self, name: &str) -> Option<Type>;
}

/// One name at a time, so that a graph depends only on the declarations that it uses.
#[salsa::tracked]
pub(super) fn entity(db: &dyn Db, file: File, name: Symbol) -> Option<Entity> {
    entities(db, file).get(&name).cloned()
}

#[salsa::tracked]
fn entities(db: &dyn Db, file: File) -> FxHashMap<Symbol, Entity> {
    let Ok(parsed) = parse(db, file) else { return FxHashMap::default() };
    let declarations = declarations(parsed.tree.root());
    let names: Vec<_> = declarations.iter().map(|(name, _)| *name).collect();
    let package = Package {
        declarations: declarations.into_iter().collect(),
        known: RefCell::default(),
        open: RefCell::default(),
    };
    names.into_iter().for_each(|name| _ = package.package_entity(name));
    package.known.into_inner()
}

#[derive(Clone, Copy)]
enum Declaration<'t> {
    /// With its type and its value, either of which may be absent.
    Variable(Node<'t>, Node<'t>),
    Constant(ConstantSpec<'t>),
    /// A type, a function or a method.
    Generic(Node<'t>),
    /// With its path.
    Import(&'t str),
}

/// Declarations may refer to each other in any order, so each is worked out when it is first needed.
struct Package<'t> {
    declarations: FxHashMap<Symbol, Declaration<'t>>,
    known: RefCell<FxHashMap<Symbol, Entity>>,
    /// For each declaration that is being worked out, its type parameters.
    open: RefCell<Vec<Vec<&'t str>>>,
}

/// What the shared code needs to resolve a callee.
pub(super) fn names(root: Node<'_>) -> Names {
    let mut names = Names::default();
    for (name, declaration) in declarations(root) {
        match declaration {
            Declaration::Import(path) if name.as_str() == "." => names.open(Symbol::new(path)),
            Declaration::Import(path) => names.add(name, Meaning::Import(Symbol::new(path))),
            Declaration::Variable(..) => names.add(name, Meaning::Variable(Ty::UNKNOWN)),
            Declaration::Constant(_) | Declaration::Generic(_) => names.add(name, Meaning::Fixed),
        }
    }
    names
}

fn declarations(root: Node<'_>) -> Vec<(Symbol, Declaration<'_>)> {
    let mut found = Vec::new();
    let is_spec = |node: Node<'_>| {
        matches!(
            node.kind(),
            Kind::VarSpec | Kind::ConstDeclaration | Kind::TypeSpec | Kind::TypeAlias
        )
    };
    for node in root.walk(|node| !node.is_function() && !node.is(Kind::Block) && !is_spec(node)) {
        let name = node.field(Field::Name);
        match node.kind() {
            Kind::VarSpec => {
                let values =
                    node.field(Field::Value).children().chain(std::iter::repeat(node.absent()));
                let variable = |value| Declaration::Variable(node.field(Field::Type), value);
                found.extend(node.fields(Field::Name).map(Node::symbol).zip(values.map(variable)));
            }
            Kind::ConstDeclaration => {
                found.extend(
                    constants::specs(node)
                        .into_iter()
                        .map(|spec| (spec.name.symbol(), Declaration::Constant(spec))),
                );
            }
            Kind::TypeSpec | Kind::TypeAlias | Kind::FunctionDeclaration => {
                found.push((name.symbol(), Declaration::Generic(node)))
            }
            Kind::MethodDeclaration => {
                found.push((
                    Symbol::new(&format!("{}.{}", receiver_name(node), name.text())),
                    Declaration::Generic(node),
                ));
            }
            Kind::ImportSpec => {
                let name = name
                    .present()
                    .map_or_else(|| package_name(node.field(Field::Path).text()), Node::text);
                found.push((
                    Symbol::new(name),
                    Declaration::Import(node.field(Field::Path).text().trim_matches(['"', '`'])),
                ));
            }
            _ => {}
        }
    }
    found
}

/// The name that a package has by convention: `yaml` for `example.com/go-yaml.v3` and for `example.com/yaml/v3`.
fn package_name(path: &str) -> &str {
    let is_version =
        |part: &str| part.strip_prefix('v').is_some_and(|number| number.parse::<u32>().is_ok());
    let last =
        path.trim_matches(['"', '`']).rsplit('/').find(|part| !is_version(part)).unwrap_or("");
    last.trim_start_matches("go-").split(['.', '-']).next().unwrap_or("")
}

fn receiver_names(method: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    method.field(Field::Receiver).descendants().filter(|node| node.is(Kind::TypeIdentifier))
}

pub(super) fn receiver_name(method: Node<'_>) -> &str {
    receiver_names(method).next().map_or("", Node::text)
}

/// The type parameters of a type, a function, or a method's receiver.
pub(super) fn type_parameters(declaration: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let own = declaration
        .field(Field::TypeParameters)
        .children()
        .flat_map(|group| group.fields(Field::Name));
    own.chain(receiver_names(declaration).skip(1))
}

impl Scope for Package<'_> {
    fn entity(&self, name: &str) -> Option<Entity> {
        self.package_entity(Symbol::new(name))
    }

    fn package_entity(&self, name: Symbol) -> Option<Entity> {
        let declaration = *self.declarations.get(&name)?;
        if let Some(known) = self.known.borrow().get(&name) {
            return Some(known.clone());
        }
        // What a declaration that depends on itself sees.
        let unknown = Entity::Constant(None, Type::Unknown);
        if self.open.borrow().len() > limits::NESTING {
            return Some(unknown);
        }
        self.known.borrow_mut().insert(name, unknown);
        let parameters = if let Declaration::Generic(node) = declaration {
            type_parameters(node).map(Node::text).collect()
        } else {
            Vec::new()
        };
        self.open.borrow_mut().push(parameters);
        let entity = grow_stack(|| self.work_out(declaration));
        self.open.borrow_mut().pop();
        self.known.borrow_mut().insert(name, entity.clone());
        Some(entity)
    }

    fn type_named(&self, name: &str) -> Option<Type> {
        if self.open.borrow().last().is_some_and(|parameters| parameters.contains(&name)) {
            return Some(Type::Unknown);
        }
        let name = Symbol::new(name);
        self.declarations.contains_key(&name).then_some(Type::Named(name))
    }
}

impl Package<'_> {
    fn work_out(&self, declaration: Declaration<'_>) -> Entity {
        match declaration {
            Declaration::Variable(ty, value) if ty.is(Kind::Absent) => {
                Entity::Variable(self.type_of(value))
            }
            Declaration::Variable(ty, _) => Entity::Variable(Type::of(ty, self)),
            Declaration::Constant(spec) => spec.evaluate(self),
            Declaration::Generic(node) if node.is(Kind::FunctionDeclaration) => {
                Entity::Function(Type::of(node, self))
            }
            Declaration::Generic(node) if node.is(Kind::MethodDeclaration) => {
                let takes_pointer = node
                    .field(Field::Receiver)
                    .descendants()
                    .any(|part| part.is(Kind::PointerType));
                Entity::Method { signature: Type::of(node, self), takes_pointer }
            }
            Declaration::Generic(node) => Entity::Type(Type::of(node.field(Field::Type), self)),
            Declaration::Import(_) => Entity::Import,
        }
    }

    /// The type of an initialiser that spells it out.
    fn type_of(&self, value: Node<'_>) -> Type {
        let operand = value.field(Field::Operand);
        match value.kind() {
            Kind::CompositeLiteral => Type::of(value.field(Field::Type), self),
            Kind::FuncLiteral => Type::of(value, self),
            Kind::UnaryExpression if value.has_token("&") && operand.is(Kind::CompositeLiteral) => {
                self.type_of(operand).pointer()
            }
            Kind::CallExpression if value.field(Field::Function).text() == "make" => {
                Type::of(value.field(Field::Arguments).first(), self)
            }
            _ => constants::evaluate(value, self, None)
                .map_or(Type::Unknown, |constant| constant.ty.by_default()),
        }
    }
}
