//! The Go front end. It works out types as far as one file shows them, since they decide what wraps,
//! what is copied and what may be nil.

mod assignments;
mod calls;
mod constants;
mod expressions;
mod functions;
mod kind;
mod package;
mod statements;
#[cfg(test)]
mod tests;
mod types;

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use self::functions::Function;
use self::kind::{HasKind, Kind};
use self::package::{Entity, Scope};
use self::types::Type;
use super::tree::repair::sites;
use super::tree::{Field, FrontEnd, Grammar, Item, Lowering, Meaning, Names, Node, Promise};
use crate::base::{Pos, Symbol};
use crate::ir::{Cfg, Local, LocalKind, Place, Ty};

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    Grammar::new::<Kind>(tree_sitter_go::LANGUAGE.into()).with_repairs(&[new_with_a_value])
});

pub(super) static FRONT_END: FrontEnd =
    FrontEnd { parse: |_, _, text| GRAMMAR.parse(text), item, names, promise, lower };

struct Go<'t> {
    cx: Lowering<'t>,
    /// What each declared name is. Types and constants take a local too, so that they share the scopes.
    entities: FxHashMap<Local, Entity>,
    /// The names that are compared with `nil`, and so are no struct or number whatever their type.
    nilable: FxHashSet<&'t str>,
    function: Function<'t>,
    /// The expression that was last found not to be constant.
    last_variable_part: Node<'t>,
}

fn lower<'t>(cx: Lowering<'t>, function: Node<'t>) -> Cfg {
    let with_nil = function.descendants().filter(|node| {
        node.is(Kind::BinaryExpression) && node.child(Kind::Nil).present().is_some()
    });
    let nilable = with_nil.map(|comparison| comparison.child(Kind::Identifier).text()).collect();
    let mut go = Go {
        cx,
        entities: FxHashMap::default(),
        nilable,
        function: Function::default(),
        last_variable_part: function.absent(),
    };
    go.function_body(function);
    go.cx.graph.finish()
}

fn item<'t>(node: Node<'t>, ancestors: &[Node<'t>]) -> Option<Item<'t>> {
    let own_name = node.field(Field::Name);
    let name = match node.kind() {
        _ if !node.is_function() || node.field(Field::Body).is(Kind::Absent) => return None,
        Kind::MethodDeclaration => {
            Some((format!("{}.{}", package::receiver_name(node), own_name.text()), own_name))
        }
        Kind::FunctionDeclaration => Some((own_name.text().into(), own_name)),
        _ => bound_name(node, ancestors).map(|name| (name.text().into(), name)),
    };
    Some(Item { name, whole: node, inside: node, is_method: false })
}

/// The grammar wants a type after `new` and `make`. Under another name they are calls like any.
fn new_with_a_value(text: &str, copy: &mut [u8]) {
    let type_starts = ["[", "map[", "chan", "<-", "func(", "struct", "interface"];
    for site in sites(text, "new").chain(sites(text, "make")) {
        let Some(inside) = site.after.strip_prefix('(') else { continue };
        let inside = inside.trim_start_matches('*');
        let start = inside.split(['\n', ')']).next().unwrap_or(inside);
        let has_items =
            start.contains('{') && !start.contains("struct") && !start.contains("interface");
        if has_items || !type_starts.iter().any(|word| inside.starts_with(word)) {
            site.overwrite(copy, "x");
        }
    }
}

fn promise<'t>(function: Node<'t>, _: Node<'t>, _: bool) -> Promise<'t> {
    Promise::Runs(function.field(Field::Body))
}

/// The variable or the key that a function literal is given to.
fn bound_name<'t>(literal: Node<'t>, ancestors: &[Node<'t>]) -> Option<Node<'t>> {
    let &[.., holder, parent] = ancestors else { return None };
    let position = || parent.children().position(|value| value == literal);
    let name = match holder.kind() {
        Kind::VarSpec => holder.fields(Field::Name).nth(position()?)?,
        Kind::ShortVarDeclaration | Kind::AssignmentStatement => {
            holder.field(Field::Left).children().nth(position()?)?
        }
        Kind::KeyedElement => holder.field(Field::Key).first(),
        _ => return None,
    };
    (name.is(Kind::Identifier) && name.text() != "_").then_some(name)
}

/// What a function declares, in any of its blocks. Of the file's own names, [`package`] knows more.
fn names(function: Node<'_>) -> Names {
    if !function.is_function() {
        return package::names(function);
    }
    let mut names = Names::default();
    for node in function.walk(|node| !node.is(Kind::FuncLiteral)) {
        let declared = match node.kind() {
            Kind::ParameterDeclaration
            | Kind::VariadicParameterDeclaration
            | Kind::VarSpec
            | Kind::ConstSpec => node,
            Kind::ShortVarDeclaration | Kind::RangeClause | Kind::ReceiveStatement => {
                node.field(Field::Left)
            }
            Kind::TypeSwitchStatement => node.field(Field::Alias),
            _ => continue,
        };
        for name in declared.children().filter(|name| name.is(Kind::Identifier)) {
            names.add(name.symbol(), Meaning::Variable(Ty::UNKNOWN));
        }
    }
    names
}

impl Scope for Go<'_> {
    fn entity(&self, name: &str) -> Option<Entity> {
        if let Some(local) = self.cx.lookup(name) {
            return self.entities.get(&local).cloned();
        }
        let name = Symbol::new(name);
        self.cx
            .enclosing_meaning(name)
            .map(|_| Entity::Variable(Type::Unknown))
            .or_else(|| self.package_entity(name))
    }

    fn package_entity(&self, name: Symbol) -> Option<Entity> {
        package::entity(self.cx.db, self.cx.file, name).clone()
    }

    fn type_named(&self, name: &str) -> Option<Type> {
        match self.cx.lookup(name).map(|local| self.entities.get(&local)) {
            Some(Some(Entity::Type(ty))) => Some(ty.clone()),
            Some(_) => Some(Type::Unknown),
            None => self.package_entity(Symbol::new(name)).map(|_| Type::Named(Symbol::new(name))),
        }
    }
}

impl<'t> Go<'t> {
    fn declare(&mut self, name: Node<'t>, kind: LocalKind, ty: Type, visible_from: Pos) -> Place {
        let local = self.cx.declare(name, kind, ty.lowered(self), visible_from);
        self.entities.insert(local, Entity::Variable(ty));
        Place::new(local, name.pos())
    }

    fn declare_type(&mut self, name: Node<'t>, ty: Type) {
        let local = self.cx.temporary(Ty::UNKNOWN, name.pos()).local;
        self.cx.bind(name.text(), local);
        self.entities.insert(local, Entity::Type(ty));
    }
}
