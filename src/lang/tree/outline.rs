//! The functions of a file, their names, and the scopes around them.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{Class, FrontEnd, Node, Tree, holds};
use crate::base::{Db, Def, DefKind, File, Symbol};
use crate::ir::{Literal, Ty};

/// How deep in other functions a function may lie and still get a graph of its own. Each graph holds
/// all the closures inside it, so without a bound the work would grow with the square of the depth.
const LISTED_DEPTH: usize = 16;

/// How many names a qualified name may have. The outermost are left out beyond that.
const NAME_SEGMENTS: usize = 32;

/// What a front end says about a function, or about a class or object that gives its members a prefix.
pub(crate) struct Item<'t> {
    /// The dotted name within its parent, and the token to show for it.
    pub(crate) name: Option<(String, Node<'t>)>,
    /// The node that starts where it does, decorators included.
    pub(crate) whole: Node<'t>,
    /// The part that runs in its scope.
    pub(crate) inside: Node<'t>,
    /// Whether its first parameter is the receiver.
    pub(crate) is_method: bool,
}

/// What a name stands for, when it is bound outside the function that uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Variable(Ty),
    /// A function or a class that nothing binds anew, or an import of unknown origin.
    Fixed,
    /// With the path of what it imports.
    Import(Symbol),
    /// These three are for languages that enforce types.
    Field(Type),
    Constant(Literal, Type),
    Function {
        result: Type,
        parameters: usize,
    },
}

/// A type that the language enforces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Type {
    /// A scalar, a string, a named type or unknown.
    pub(crate) ty: Ty,
    pub(crate) is_nullable: bool,
}

impl Meaning {
    /// Whether it never changes, and is never null.
    pub(crate) fn is_fixed(self) -> bool {
        matches!(self, Meaning::Fixed | Meaning::Import(_) | Meaning::Function { .. })
    }
}

#[derive(Debug, Default)]
pub(crate) struct Names {
    meanings: FxHashMap<Symbol, Meaning>,
    /// The packages whose every name is imported.
    opened: Vec<Symbol>,
}

impl Names {
    /// Of a name that is bound in two ways, it is only known whether it can change.
    pub(crate) fn add(&mut self, name: Symbol, meaning: Meaning) {
        let known = self.meanings.entry(name).or_insert(meaning);
        if *known != meaning {
            let is_fixed = known.is_fixed() && meaning.is_fixed();
            *known = if is_fixed { Meaning::Fixed } else { Meaning::Variable(Ty::UNKNOWN) };
        }
    }

    pub(crate) fn get(&self, name: Symbol) -> Option<Meaning> {
        self.meanings.get(&name).copied()
    }

    pub(crate) fn open(&mut self, package: Symbol) {
        self.opened.push(package);
    }

    pub(super) fn opened(&self) -> &[Symbol] {
        &self.opened
    }
}

#[derive(Debug)]
pub(super) struct Outline {
    /// In source order.
    pub(super) functions: Vec<Function>,
    by_def: FxHashMap<Def, usize>,
    /// The module, then every function, named or not, and every [`Class::Type`].
    scopes: Vec<Scope>,
}

/// Nodes are held by their index in the file's tree.
#[derive(Debug)]
pub(super) struct Function {
    pub(super) def: Def,
    pub(super) name: Symbol,
    pub(super) node: u32,
    pub(super) name_node: u32,
    pub(super) whole: u32,
    pub(super) is_method: bool,
    /// Whether it is written directly in a class or an object.
    pub(super) is_member: bool,
    /// The scope that it is written in.
    scope: usize,
}

#[derive(Debug)]
struct Scope {
    node: u32,
    parent: usize,
    names: OnceLock<Names>,
}

/// An item that the walk is inside.
#[derive(Clone, Copy)]
struct Context<'t> {
    node: Node<'t>,
    inside: Node<'t>,
    def: Option<Def>,
    scope: usize,
    depth: usize,
}

const MODULE: usize = 0;

impl Outline {
    pub(super) fn new(db: &dyn Db, file: File, front: &FrontEnd, tree: &Tree) -> Outline {
        let root = tree.root();
        let module = Context { node: root, inside: root, def: None, scope: MODULE, depth: 0 };
        let mut scopes = vec![Scope { node: root.index, parent: MODULE, names: OnceLock::new() }];
        let (mut functions, mut ordinals) = (Vec::new(), FxHashMap::default());
        let (mut ancestors, mut contexts) = (vec![root], Vec::<Context<'_>>::new());
        for node in
            root.walk(|node| node.holds(holds::FUNCTION)).filter(|node| node.holds(holds::FUNCTION))
        {
            while ancestors.pop_if(|ancestor| !ancestor.contains(node)).is_some() {}
            while contexts.pop_if(|context| !context.node.contains(node)).is_some() {}
            let item = (front.item)(node, &ancestors);
            ancestors.push(node);
            let Some(Item { name, whole, inside, is_method }) = item else { continue };
            let outer =
                *contexts.iter().rfind(|context| context.inside.contains(node)).unwrap_or(&module);
            let mut context = Context { node, inside, ..outer };
            let is_function = node.is_function();
            context.depth += usize::from(is_function);
            if is_function || node.is_a(Class::Type) {
                context.scope = scopes.len();
                scopes.push(Scope {
                    node: node.index,
                    parent: outer.scope,
                    names: OnceLock::new(),
                });
            }
            // No other graph holds an anonymous function at the top level.
            let name = name.or_else(|| {
                (is_function && outer.depth == 0).then(|| ("<anonymous>".into(), node))
            });
            if let Some((name, name_node)) = name.filter(|_| outer.depth < LISTED_DEPTH) {
                let kind = if is_function { DefKind::Function } else { DefKind::Struct };
                let name = Symbol::new(&name);
                let ordinal = ordinals
                    .entry((outer.def, kind, name))
                    .and_modify(|count| *count += 1)
                    .or_insert(0);
                let def = Def::new(db, None, file, outer.def, kind, name, *ordinal);
                context.def = Some(def);
                if is_function {
                    let (node, name_node, whole) = (node.index, name_node.index, whole.index);
                    let name = qualified_name(db, def);
                    functions.push(Function {
                        def,
                        name,
                        node,
                        name_node,
                        whole,
                        is_method,
                        is_member: outer.node != root && !outer.node.is_function(),
                        scope: outer.scope,
                    });
                }
            }
            contexts.push(context);
        }
        let by_def =
            functions.iter().enumerate().map(|(index, function)| (function.def, index)).collect();
        Outline { functions, by_def, scopes }
    }

    pub(super) fn function(&self, def: Def) -> Option<&Function> {
        self.by_def.get(&def).map(|&index| &self.functions[index])
    }

    pub(super) fn module_names(&self, front: &FrontEnd, tree: &Tree) -> &Names {
        self.names(MODULE, front, tree)
    }

    /// Those of the names in `function` that the functions around it bind.
    pub(super) fn enclosing_names(
        &self,
        function: &Function,
        front: &FrontEnd,
        tree: &Tree,
    ) -> FxHashMap<Symbol, Meaning> {
        let around =
            std::iter::successors(Some(function.scope), |&scope| Some(self.scopes[scope].parent));
        let around: Vec<_> = around
            .take_while(|&scope| scope != MODULE)
            .map(|scope| self.names(scope, front, tree))
            .collect();
        if around.is_empty() {
            return FxHashMap::default();
        }
        let names =
            tree.node(function.node).descendants().filter(|node| node.is_name()).map(Node::symbol);
        names
            .filter_map(|name| Some((name, around.iter().find_map(|names| names.get(name))?)))
            .collect()
    }

    fn names(&self, scope: usize, front: &FrontEnd, tree: &Tree) -> &Names {
        let scope = &self.scopes[scope];
        scope.names.get_or_init(|| (front.names)(tree.node(scope.node)))
    }
}

fn qualified_name(db: &dyn Db, def: Def) -> Symbol {
    let outwards = std::iter::successors(Some(def), |def| def.parent(db)).take(NAME_SEGMENTS);
    let mut segments: Vec<_> = outwards.map(|def| def.name(db).as_str()).collect();
    segments.reverse();
    Symbol::new(&segments.join("."))
}
