//! What each name means at the point that lowering has reached.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Lowering, Meaning, Node, Value, module_meaning};
use crate::base::{Pos, Symbol};
use crate::ir::{Literal, Local, LocalKind, Operand, Place, Store, Ty};

#[derive(Default)]
pub(super) struct Scopes<'t> {
    /// Each name's bindings, the innermost last.
    bindings: FxHashMap<&'t str, SmallVec<[Binding; 1]>>,
    /// The names of all open scopes, in order of binding.
    bound: Vec<&'t str>,
    /// Where each open scope starts in `bound`.
    starts: Vec<usize>,
    outer: FxHashMap<Symbol, Local>,
}

#[derive(Clone, Copy)]
struct Binding {
    local: Local,
    depth: usize,
    /// Whether it belongs to a Python class body, which the scopes inside that body cannot see.
    is_private: bool,
}

impl<'t> Lowering<'t> {
    pub(crate) fn open_scope(&mut self) {
        self.scopes.starts.push(self.scopes.bound.len());
    }

    /// Ends the innermost scope at the last token of `node`.
    pub(crate) fn close_scope(&mut self, node: Node<'t>) {
        self.close_scope_at(node.last_pos());
    }

    pub(crate) fn close_scope_at(&mut self, end: Pos) {
        let start = self.scopes.starts.pop().unwrap_or(0);
        for name in self.scopes.bound.drain(start..) {
            let Some(binding) = self.scopes.bindings.get_mut(name).and_then(SmallVec::pop) else {
                continue;
            };
            let local = &mut self.graph.locals[binding.local.index()];
            if local.kind != LocalKind::Outer {
                local.visible_to = end;
            }
        }
    }

    /// Declares the variable that `name` spells in the innermost scope.
    pub(crate) fn declare(
        &mut self,
        name: Node<'t>,
        kind: LocalKind,
        ty: Ty,
        visible_from: Pos,
    ) -> Local {
        let local = self.graph.declare(Some(name.symbol()), kind, ty, name.pos());
        self.graph.locals[local.index()].visible_from = visible_from;
        self.bind(name.text(), local);
        local
    }

    /// Declares a variable that is visible from its name on.
    pub(crate) fn declare_named(
        &mut self,
        name: &'t str,
        pos: Pos,
        kind: LocalKind,
        ty: Ty,
    ) -> Local {
        let local = self.graph.declare(Some(Symbol::new(name)), kind, ty, pos);
        self.bind(name, local);
        local
    }

    /// Declares a parameter that collects the remaining arguments, and so is never null.
    pub(crate) fn declare_rest(
        &mut self,
        name: Node<'t>,
        type_name: &str,
        visible_from: Pos,
    ) -> Place {
        let pos = name.pos();
        let arguments =
            Place::new(self.graph.declare(None, LocalKind::Parameter, Ty::UNKNOWN, pos), pos);
        let variable =
            Place::new(self.declare(name, LocalKind::Variable, Ty::UNKNOWN, visible_from), pos);
        self.store(
            variable,
            Value::aggregate(type_name, [Operand::Copy(arguments)], pos),
            Store::Bind,
        );
        variable
    }

    pub(crate) fn bind(&mut self, name: &'t str, local: Local) {
        let binding = Binding { local, depth: self.scopes.starts.len(), is_private: false };
        self.scopes.bindings.entry(name).or_default().push(binding);
        self.scopes.bound.push(name);
    }

    /// Hides the latest binding of `name` from the scopes inside its own.
    pub(crate) fn make_private(&mut self, name: &str) {
        if let Some(binding) =
            self.scopes.bindings.get_mut(name).and_then(|bindings| bindings.last_mut())
        {
            binding.is_private = true;
        }
    }

    /// The local that `name` means, if a scope of this graph binds it.
    pub(crate) fn lookup(&self, name: &str) -> Option<Local> {
        let depth = self.scopes.starts.len();
        let binding = self
            .scopes
            .bindings
            .get(name)?
            .iter()
            .rfind(|binding| !binding.is_private || binding.depth == depth);
        binding.map(|binding| binding.local)
    }

    pub(crate) fn lookup_in_innermost(&self, name: &str) -> Option<Local> {
        let binding = self.scopes.bindings.get(name)?.last()?;
        (binding.depth == self.scopes.starts.len()).then_some(binding.local)
    }

    /// Every local that a name means here, in order of declaration.
    pub(crate) fn visible_locals(&self) -> Vec<Local> {
        let mut locals: Vec<_> =
            self.scopes.bound.iter().filter_map(|name| self.lookup(name)).collect();
        locals.sort_unstable();
        locals.dedup();
        locals
    }

    /// The local that stands for a variable outside this graph.
    pub(crate) fn outer(&mut self, name: Symbol, ty: Ty, pos: Pos) -> Local {
        *self.scopes.outer.entry(name).or_insert_with(|| {
            let local = self.graph.declare(Some(name), LocalKind::Outer, ty, pos);
            self.graph.locals[local.index()].visible_from = Pos(0);
            local
        })
    }

    /// What the functions around this graph bind `name` to.
    pub(crate) fn enclosing_meaning(&self, name: Symbol) -> Option<Meaning> {
        self.excerpt.enclosing.get(&name).copied()
    }

    /// What `name` means outside this graph. `None` is a builtin, as far as the file shows.
    pub(crate) fn meaning(&self, name: Symbol) -> Option<Meaning> {
        self.enclosing_meaning(name).or_else(|| match self.fixed_names {
            Some(names) => names.get(name),
            None => module_meaning(self.db, self.file, name),
        })
    }

    /// Whether `node` is a name that nothing in the file binds.
    pub(crate) fn is_builtin(&self, node: Node<'t>) -> bool {
        node.is_name()
            && self.lookup(node.text()).is_none()
            && self.meaning(node.symbol()).is_none()
    }

    pub(crate) fn read_name(&mut self, name: Node<'t>) -> Value {
        let local = match self.lookup(name.text()).ok_or_else(|| self.meaning(name.symbol())) {
            Ok(local) => local,
            Err(Some(Meaning::Variable(ty))) => self.outer(name.symbol(), ty, name.pos()),
            Err(Some(Meaning::Import(path))) => {
                return Value::import(path, name.symbol(), name.pos());
            }
            Err(_) => {
                return Value::literal(Literal::Opaque(name.symbol()), name.pos());
            }
        };
        Value::copy(Place::new(local, name.pos()))
    }

    /// The variable that an assignment to `name` writes.
    pub(crate) fn variable(&mut self, name: Node<'t>) -> Place {
        let local = self.lookup(name.text()).unwrap_or_else(|| {
            let ty = if let Some(Meaning::Variable(ty)) = self.meaning(name.symbol()) {
                ty
            } else {
                Ty::UNKNOWN
            };
            self.outer(name.symbol(), ty, name.pos())
        });
        Place::new(local, name.pos())
    }
}
