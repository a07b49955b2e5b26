//! The state of lowering one function, and the steps that need no knowledge of its language.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::jumps::Frame;
use super::scopes::Scopes;
use super::{Class, Contract, Excerpt, Names, Node, holds, module_names};
use crate::base::{Db, File, Pos, Symbol};
use crate::ir::*;

/// A longer path goes through a temporary, or a chain of n members would take n² space.
const PATH_STEPS: usize = 16;

pub(crate) struct Lowering<'t> {
    pub(crate) db: &'t dyn Db,
    pub(crate) file: File,
    pub(crate) graph: Builder,
    /// The labels of the loop or switch that comes next.
    pub(crate) labels: Vec<&'t str>,
    pub(super) excerpt: &'t Excerpt,
    /// The module's names, if the file never changes. Otherwise each is asked for through a query, so
    /// that the graph depends on no other.
    pub(super) fixed_names: Option<&'t Names>,
    pub(super) scopes: Scopes<'t>,
    pub(super) frames: Vec<Frame<'t>>,
    /// The names in those closures that assign something: a call may change such a variable.
    shared_names: FxHashSet<&'t str>,
    seen_faults: FxHashSet<u32>,
    /// The path of the import or the instance that a variable was last given.
    pub(super) held: FxHashMap<Local, Symbol>,
    /// The variables that were last given a function written here.
    pub(super) closures: FxHashSet<Local>,
    pub(super) contracts: OnceCell<&'t FxHashMap<Symbol, Contract>>,
}

/// An expression's last step, which has yet to be given a destination.
#[derive(Clone)]
#[must_use]
pub(crate) struct Value {
    pub(crate) rvalue: Rvalue,
    /// The type for a temporary that holds it.
    pub(crate) ty: Ty,
    pub(crate) pos: Pos,
}

/// The code around the closure that is being lowered.
pub(crate) struct Around<'t> {
    body: Suspended,
    frames: Vec<Frame<'t>>,
    labels: Vec<&'t str>,
}

impl Value {
    pub(crate) fn new(rvalue: Rvalue, pos: Pos) -> Value {
        Value { rvalue, ty: Ty::UNKNOWN, pos }
    }

    pub(crate) fn of(operand: Operand, pos: Pos) -> Value {
        Value::new(Rvalue::Use(operand), pos)
    }

    pub(crate) fn copy(place: Place) -> Value {
        Value::of(Operand::Copy(place), place.pos)
    }

    pub(crate) fn literal(literal: Literal, pos: Pos) -> Value {
        Value::of(Operand::literal(literal), pos)
    }

    /// An import, which is shown by its `name` in this file and known by its `path`.
    pub(crate) fn import(path: Symbol, name: Symbol, pos: Pos) -> Value {
        Value::of(Operand::Const(Constant::named(Literal::Opaque(path), name)), pos)
    }

    pub(crate) fn binary(operator: BinaryOp, left: Operand, right: Operand, pos: Pos) -> Value {
        Value::new(Rvalue::Binary(operator, left, right), pos)
    }

    pub(crate) fn unknown(from: impl IntoIterator<Item = Operand>, pos: Pos) -> Value {
        Value::new(Rvalue::Unknown(from.into_iter().collect()), pos)
    }

    pub(crate) fn aggregate(
        type_name: &str,
        parts: impl IntoIterator<Item = Operand>,
        pos: Pos,
    ) -> Value {
        Value::record(type_name, parts.into_iter().map(|part| (None, part)), pos)
    }

    pub(crate) fn record(
        type_name: &str,
        fields: impl IntoIterator<Item = (Option<Symbol>, Operand)>,
        pos: Pos,
    ) -> Value {
        let kind = if type_name == "tuple" {
            AggregateKind::Tuple
        } else {
            AggregateKind::Named(Symbol::new(type_name))
        };
        Value::new(
            Rvalue::Aggregate(Box::new(Aggregate { kind, fields: fields.into_iter().collect() })),
            pos,
        )
    }

    pub(crate) fn call(callee: Callee, args: impl IntoIterator<Item = Operand>, pos: Pos) -> Value {
        let implicit = matches!(callee, Callee::Foreign(_));
        let call = Call { callee, args: args.into_iter().collect(), implicit, std_name: None };
        Value::new(Rvalue::Call(Box::new(call)), pos)
    }

    /// A point at which code runs that the source does not name.
    pub(crate) fn foreign(what: &str, args: impl IntoIterator<Item = Operand>, pos: Pos) -> Value {
        Value::call(Callee::Foreign(Symbol::new(what)), args, pos)
    }

    pub(crate) fn typed(self, ty: Ty) -> Value {
        Value { ty, ..self }
    }

    pub(crate) fn as_literal(&self) -> Option<Literal> {
        if let Rvalue::Use(Operand::Const(constant)) = self.rvalue {
            Some(constant.literal())
        } else {
            None
        }
    }
}

impl<'t> Lowering<'t> {
    pub(super) fn new(db: &'t dyn Db, file: File, excerpt: &'t Excerpt) -> Lowering<'t> {
        let is_closure = |node: Node<'t>| node.is_function() || node.is_a(Class::Generator);
        let assigning =
            excerpt.tree.root().walk(|node| node.holds(holds::ASSIGNMENT) && !is_closure(node));
        let closures = assigning.filter(|&node| node.holds(holds::ASSIGNMENT) && is_closure(node));
        let shared_names = closures.flat_map(Node::descendants).filter(|node| node.is_name());
        Lowering {
            db,
            file,
            graph: Builder::new(file.language(db), Ty::UNKNOWN),
            labels: Vec::new(),
            excerpt,
            fixed_names: (!file.can_change(db)).then(|| module_names(db, file)).flatten(),
            scopes: Scopes::default(),
            frames: Vec::new(),
            shared_names: shared_names.map(Node::text).collect(),
            seen_faults: FxHashSet::default(),
            held: FxHashMap::default(),
            closures: FxHashSet::default(),
            contracts: OnceCell::new(),
        }
    }

    pub(crate) fn is_method(&self) -> bool {
        self.excerpt.is_method
    }

    /// Starts a statement of the source.
    pub(crate) fn begin(&mut self, statement: Node<'t>) {
        self.graph.push(statement.pos(), StatementKind::Begin);
        self.skip_faults(statement);
    }

    /// Accounts for the syntax errors in `node`, apart from those that its blocks will meet as statements.
    pub(crate) fn skip_faults(&mut self, node: Node<'t>) {
        if !node.holds(holds::ERROR) {
            return;
        }
        let enter = |node: Node<'t>| {
            node.holds(holds::ERROR) && !node.is_a(Class::Error) && !node.is_block()
        };
        for part in
            std::iter::once(node).chain(node.walk(enter).filter(|_| !node.is_a(Class::Error)))
        {
            self.skip_if_fault(part);
        }
    }

    /// Accounts for the syntax errors in `function` that none of its statements has met.
    pub(crate) fn skip_remaining_faults(&mut self, function: Node<'t>) {
        for part in function.walk(|node| node.holds(holds::ERROR) && !node.is_a(Class::Error)) {
            self.skip_if_fault(part);
        }
    }

    fn skip_if_fault(&mut self, node: Node<'t>) {
        if node.is_fault() && self.seen_faults.insert(node.index) {
            self.skip(node, GapKind::SyntaxError, "a syntax error");
        }
    }

    /// Stands in for code that the front end does not understand.
    pub(crate) fn unsupported(&mut self, node: Node<'t>) -> Value {
        match node.class() {
            // The statement around it has accounted for it.
            Class::Absent | Class::Error => Value::unknown([], node.pos()),
            _ => {
                let start: String = node.text().chars().take(24).collect();
                Value::copy(self.skip(node, GapKind::Unsupported, &format!("the code `{start}`")))
            }
        }
    }

    /// Leaves a gap that reads every variable named in `node`, and may change each.
    pub(super) fn skip(&mut self, node: Node<'t>, kind: GapKind, what: &str) -> Place {
        let pos = node.pos().min(node.last_pos());
        self.graph.gap(pos, kind, what);
        let named = self.named_locals(node);
        let call = Value::call(
            Callee::Unresolved(Symbol::new(what)),
            named.iter().copied().map(Operand::Copy),
            pos,
        );
        let result = self.keep(call);
        named.into_iter().for_each(|place| self.forget(place));
        result
    }

    fn named_locals(&self, node: Node<'t>) -> Vec<Place> {
        let names = node.descendants().filter(|node| node.is_name() || node.is_a(Class::TypeName));
        names.filter_map(|name| Some(Place::new(self.lookup(name.text())?, name.pos()))).collect()
    }

    /// Reads the locals that `node` names without evaluating it, as a type does.
    pub(crate) fn mention(&mut self, node: Node<'t>) {
        self.named_locals(node).into_iter().for_each(|place| self.read(Operand::Copy(place)));
    }

    pub(crate) fn read(&mut self, operand: Operand) {
        if let Some(place) = operand.place() {
            self.graph.push(place.pos, StatementKind::Read(place));
        }
    }

    /// From here on the variable may hold anything.
    pub(crate) fn forget(&mut self, variable: Place) {
        self.store(
            variable,
            Value::unknown([Operand::Copy(variable)], variable.pos),
            Store::Hidden,
        );
    }

    /// From here on, code out of sight may read or change the variable.
    pub(crate) fn expose(&mut self, variable: Place) {
        self.keep_hidden(Value::new(Rvalue::Borrow(Mutability::Mutable, variable), variable.pos));
    }

    /// Says that the variables named in `pattern` are the parts of an unpacking.
    pub(crate) fn note_unpacked(&mut self, pattern: Node<'t>) {
        let names = pattern.children().filter(|part| part.is_name());
        names.for_each(|name| self.graph.note_unpacked(name.pos()));
    }

    pub(crate) fn store(&mut self, dest: Place, value: Value, store: Store) {
        if dest.as_local().is_some() && self.graph.locals[dest.local.index()].name.is_some() {
            self.held.remove(&dest.local);
            self.closures.remove(&dest.local);
            match (value.as_literal(), &value.rvalue) {
                (Some(Literal::Opaque(path)), _) => _ = self.held.insert(dest.local, path),
                (_, Rvalue::Closure(_)) => _ = self.closures.insert(dest.local),
                _ => {}
            }
        }
        self.graph.assign(value.pos, dest, value.rvalue, store);
    }

    pub(crate) fn temporary(&mut self, ty: Ty, pos: Pos) -> Place {
        Place::new(self.graph.temporary(ty, pos), pos)
    }

    /// Puts the value in a new temporary.
    pub(crate) fn keep(&mut self, value: Value) -> Place {
        self.graph.evaluate(value.pos, value.rvalue, value.ty)
    }

    /// Like [`Lowering::keep`], for a value that the source does not spell.
    pub(crate) fn keep_hidden(&mut self, value: Value) -> Place {
        let place = self.temporary(value.ty, value.pos);
        self.store(place, value, Store::Hidden);
        place
    }

    pub(crate) fn discard(&mut self, value: Value) {
        if let Rvalue::Use(operand) = value.rvalue {
            return self.read(operand);
        }
        let place = self.temporary(value.ty, value.pos);
        self.store(place, value, Store::Discard);
    }

    pub(crate) fn operand(&mut self, value: Value) -> Operand {
        if let Rvalue::Use(operand) = value.rvalue {
            operand
        } else {
            Operand::Copy(self.keep(value))
        }
    }

    /// An operand that keeps its value whatever runs next.
    pub(crate) fn snapshot(&mut self, value: Value) -> Operand {
        match value.rvalue {
            Rvalue::Use(constant @ Operand::Const(_)) => constant,
            _ => Operand::Copy(self.keep(value)),
        }
    }

    /// An operand that keeps its value while code runs that holds `later`: see [`holds`].
    pub(crate) fn operand_before(&mut self, value: Value, later: u8) -> Operand {
        let Rvalue::Use(Operand::Copy(place)) = value.rvalue else { return self.operand(value) };
        let local = &self.graph.locals[place.local.index()];
        let is_shared = local.kind == LocalKind::Outer
            || place.as_local().is_none()
            || local.name.is_some_and(|name| self.shared_names.contains(name.as_str()));
        let may_change = later & holds::ASSIGNMENT != 0 && (is_shared || local.name.is_some())
            || later & holds::CALL != 0 && is_shared;
        if may_change { self.snapshot(value) } else { Operand::Copy(place) }
    }

    /// A constant or a whole local, so that it can be tested and then used.
    pub(crate) fn simple_operand(&mut self, value: Value) -> Operand {
        match value.rvalue {
            Rvalue::Use(Operand::Copy(place)) if place.as_local().is_some() => Operand::Copy(place),
            _ => self.snapshot(value),
        }
    }

    /// A place that holds the value and can be projected further. A temporary is shown at `pos`.
    pub(crate) fn place(&mut self, value: Value, pos: Pos) -> Place {
        match value.rvalue {
            Rvalue::Use(Operand::Copy(place)) if place.path.len() < PATH_STEPS => place,
            _ => Place { pos, ..self.keep(value) },
        }
    }

    /// The member `name` of an object that must not be null.
    pub(crate) fn member(&mut self, object: Value, name: Node<'t>) -> Place {
        let object = self.place(object, name.pos());
        object.project(Projection::Deref(Pointer::Object)).project(Projection::Field(name.symbol()))
    }

    pub(crate) fn index(&mut self, index: Value) -> Projection {
        Projection::Index(match index.rvalue {
            Rvalue::Use(Operand::Copy(place)) if place.as_local().is_some() => place.local,
            _ => self.keep(index).local,
        })
    }

    /// Falls through to `block` and continues there.
    pub(crate) fn continue_in(&mut self, block: BlockId) {
        self.graph.goto(block);
        self.graph.switch_to(block);
    }

    pub(crate) fn blocks<const N: usize>(&mut self) -> [BlockId; N] {
        std::array::from_fn(|_| self.graph.new_block())
    }

    /// Branches on a test that the source does not spell.
    pub(crate) fn branch_hidden(&mut self, test: Value, then: BlockId, otherwise: BlockId) {
        let condition = self.keep_hidden(test.typed(Ty::BOOL));
        self.graph.branch(Operand::Copy(condition), then, otherwise);
    }

    /// Leaves for `otherwise` unless such a test holds.
    pub(crate) fn require(&mut self, test: Value, otherwise: BlockId) {
        let then = self.graph.new_block();
        self.branch_hidden(test, then, otherwise);
        self.graph.switch_to(then);
    }

    /// Opens a loop over the items of `source`. Gives the block that starts each round, and the item.
    /// `runs` names the code that is known to run for each item, if there is any.
    pub(crate) fn iterate(
        &mut self,
        source: Operand,
        runs: Option<&str>,
        done: BlockId,
        pos: Pos,
    ) -> (BlockId, Value) {
        let header = self.graph.new_block();
        self.continue_in(header);
        // A lazy iterator may run one of this function's closures for each item.
        if runs.is_some() || !self.shared_names.is_empty() {
            self.keep_hidden(Value::foreign(runs.unwrap_or("next"), [source], pos));
        }
        self.require(Value::unknown([source], pos), done);
        (header, Value::unknown([source], pos))
    }

    /// Opens a loop that counts from `start` up or down to `end`, which it leaves out.
    pub(crate) fn count(
        &mut self,
        [start, end]: [Operand; 2],
        step: i128,
        ty: Ty,
        done: BlockId,
        pos: Pos,
    ) -> (BlockId, Value) {
        let counter = self.keep_hidden(Value::of(start, pos).typed(ty));
        let [header, next_round] = self.blocks();
        self.graph.goto(header);
        self.graph.switch_to(next_round);
        let stepped = Value::binary(
            BinaryOp::Add,
            Operand::Copy(counter),
            Operand::literal(Literal::Int(step)),
            pos,
        );
        self.store(counter, stepped, Store::Hidden);
        self.continue_in(header);
        let comparison = if step > 0 { BinaryOp::Lt } else { BinaryOp::Gt };
        self.require(Value::binary(comparison, Operand::Copy(counter), end, pos), done);
        (next_round, Value::copy(counter))
    }

    /// Starts a closure with a scope of its own.
    pub(crate) fn begin_closure(&mut self, kind: BodyKind, node: Node<'t>) -> Around<'t> {
        self.open_scope();
        let body = self.graph.begin_closure(kind, node.pos(), Ty::UNKNOWN);
        Around {
            body,
            frames: std::mem::take(&mut self.frames),
            labels: std::mem::take(&mut self.labels),
        }
    }

    pub(crate) fn end_closure(&mut self, around: Around<'t>, node: Node<'t>) -> Value {
        self.close_scope(node);
        (self.frames, self.labels) = (around.frames, around.labels);
        Value::new(Rvalue::Closure(self.graph.end_closure(around.body)), node.pos())
    }
}
