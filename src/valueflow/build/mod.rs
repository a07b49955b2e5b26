//! Turns a control-flow graph into a graph of values.
//!
//! Each read and each write of a local becomes a node first. `connect` then joins them up.

mod calls;
mod connect;
mod writes;

use rustc_hash::FxHashSet;

use super::graph::{
    Edge, FlowStepKind, Graph, Mark, Mention, Node, NodeId, Parameter, Ports, Role,
};
use super::label::Label;
use crate::base::{Db, Def, Pos, Symbol};
use crate::dataflow::control::Conditions;
use crate::dataflow::points_to::PointsTo;
use crate::dataflow::{CallEffects, Order};
use crate::effects::{local::call_effects, points_to};
use crate::ir::fields::{FieldPath, Key};
use crate::ir::*;
use connect::Event;

pub(super) fn build(db: &dyn Db, function: Def, cfg: &Cfg) -> Graph {
    let points_to = points_to(db, function);
    let mut builder = Builder {
        db,
        function,
        cfg,
        points_to,
        calls: call_effects(db, function),
        written: points_to.writes.iter().map(|(_, memory)| memory.local).collect(),
        conditions: Conditions::new(cfg),
        graph: Graph::default(),
        events: vec![Vec::new(); cfg.blocks.len()],
        block: cfg.function().entry,
    };
    cfg.body_ids().for_each(|body| builder.enter(body));
    for body in cfg.body_ids() {
        let order = Order::new(cfg, body);
        order.blocks().iter().for_each(|&block| builder.block(block));
        connect::connect(cfg, body, &order, &builder.events, &mut builder.graph);
    }
    let mut graph = builder.graph;
    graph.returned_closures = points_to.closures.of(cfg.function().result).to_vec();
    graph.edges.sort_by_key(|edge| edge.from);
    graph.reversed =
        graph.edges.iter().map(|edge| Edge { from: edge.to, to: edge.from, ..*edge }).collect();
    graph.reversed.sort_by_key(|edge| edge.from);
    graph
}

struct Builder<'a> {
    db: &'a dyn Db,
    function: Def,
    cfg: &'a Cfg,
    points_to: &'a PointsTo,
    calls: &'a CallEffects,
    /// The locals that something is written to through a pointer.
    written: FxHashSet<Local>,
    conditions: Conditions,
    graph: Graph,
    /// By block, in order.
    events: Vec<Vec<Event>>,
    block: BlockId,
}

impl Builder<'_> {
    fn body(&self) -> BodyId {
        self.cfg[self.block].body
    }

    fn node(&mut self, role: Role, mark: Option<Mark>) -> NodeId {
        self.graph.nodes.push(Node { body: self.body(), mark, role });
        NodeId::new(self.graph.nodes.len() - 1)
    }

    fn edge(&mut self, from: NodeId, to: NodeId, label: Label) {
        self.graph.edges.push(Edge { from, to, label });
    }

    /// A new node that `from` leads to.
    fn follow(&mut self, from: NodeId, label: Label, mark: Option<Mark>) -> NodeId {
        let to = self.node(Role::Inner, mark);
        self.edge(from, to, label);
        to
    }

    /// The name to show, if the user wrote one.
    fn name(&self, local: Local) -> Option<Symbol> {
        self.cfg[local].name.filter(|_| !self.cfg[local].from_macro)
    }

    fn mention(&mut self, place: Place, node: NodeId) {
        if let Some(name) = self.name(place.local) {
            self.graph.mentions.push(Mention {
                pos: place.pos,
                name,
                node,
                path: FieldPath::of(place),
            });
        }
    }

    /// A node for what the local holds at this point.
    fn current(&mut self, local: Local) -> NodeId {
        let node = self.node(Role::Inner, None);
        self.events[self.block.index()].push(Event { local, node, is_write: false });
        node
    }

    fn define(&mut self, local: Local, node: NodeId) {
        self.events[self.block.index()].push(Event { local, node, is_write: true });
    }

    fn enter(&mut self, id: BodyId) {
        let body = &self.cfg[id];
        self.block = body.entry;
        let parameter = |builder: &mut Self, mark, is_mutable| Parameter {
            is_mutable,
            entry: builder.node(Role::Port, mark),
            exit: builder.node(Role::Port, None),
            written: builder.node(Role::Port, None),
        };
        let mut params = Vec::new();
        for &local in &body.params {
            let pos = self.cfg[local].pos;
            let mark = self.name(local).map(|name| Mark {
                kind: FlowStepKind::Argument,
                pos,
                name: Some(name),
            });
            let ports = parameter(self, mark, is_mutable_pointer(self.cfg[local].ty));
            self.define(local, ports.entry);
            self.mention(Place::new(local, pos), ports.entry);
            params.push(ports);
        }
        let captures = parameter(self, None, false);
        for capture in &body.captures {
            let part =
                Label::Copy(FieldPath::new(&[Key::Capture(id, capture.local)]), FieldPath::EMPTY);
            let inside = self.follow(captures.entry, part, self.capture_mark(id, capture.local));
            self.define(capture.local, inside);
        }
        let result = self.node(Role::Port, None);
        self.graph.ports.push(Ports { params, captures, result, created: None });
    }

    fn capture_mark(&self, closure: BodyId, local: Local) -> Option<Mark> {
        self.name(local).map(|name| Mark {
            kind: FlowStepKind::Capture,
            pos: self.cfg[closure].pos,
            name: Some(name),
        })
    }

    fn block(&mut self, block: BlockId) {
        let cfg = self.cfg;
        self.block = block;
        for (id, statement) in cfg.statements_of(block) {
            match &statement.kind {
                StatementKind::Assign { dest, value, .. } => {
                    let node = self.rvalue(id, *dest, value);
                    let conditions = self.conditions.of(id).to_vec();
                    for local in conditions.into_iter().chain(dest.indices()) {
                        let from = self.current(local);
                        self.edge(from, node, Label::MIX);
                    }
                    self.store(id, *dest, value, node);
                }
                StatementKind::Read(place) => _ = self.read(*place),
                StatementKind::Begin | StatementKind::Drop(..) => {}
            }
        }
        cfg[block].terminator.for_each_place(|place, _| _ = self.read(place));
        if cfg[block].terminator == Terminator::Return {
            let body = &cfg[self.body()];
            let ports = self.graph.ports[self.body().index()].clone();
            let exits =
                body.params.iter().copied().zip(ports.params.iter().map(|param| param.exit));
            for (local, port) in exits.chain([(body.result, ports.result)]) {
                let last = self.current(local);
                self.edge(last, port, Label::COPY);
            }
        }
    }

    /// A node for what the place holds, and the label that picks it out.
    fn read(&mut self, place: Place) -> (NodeId, FieldPath) {
        let whole = self.current(place.local);
        self.mention(place, whole);
        // A temporary is used at once.
        if self.cfg[place.local].name.is_some() {
            self.refresh(place.local, whole);
        }
        (whole, FieldPath::of(place))
    }

    /// Lets the operand flow into `to`, whole as the part `into`, or else mixed.
    fn feed(&mut self, operand: Operand, to: NodeId, into: Option<FieldPath>) {
        let Some(place) = operand.place() else { return };
        let (from, part) = self.read(place);
        self.edge(
            from,
            to,
            into.map_or(Label::Mix(part, FieldPath::EMPTY), |into| Label::Copy(part, into)),
        );
        for index in place.indices() {
            let from = self.current(index);
            self.edge(from, to, Label::Mix(FieldPath::EMPTY, into.unwrap_or_default()));
        }
    }

    fn rvalue(&mut self, id: StatementId, dest: Place, value: &Rvalue) -> NodeId {
        match value {
            Rvalue::Call(call) => return self.call(id, dest, call),
            Rvalue::Static(item, _) => return self.read_static(self.cfg[id].pos, *item),
            Rvalue::Closure(closure) => return self.closure(*closure),
            _ => {}
        }
        let node = self.node(Role::Inner, None);
        match value {
            Rvalue::Use(operand) | Rvalue::Cast(operand, _) => {
                self.feed(*operand, node, Some(FieldPath::EMPTY))
            }
            Rvalue::Borrow(_, place) => {
                self.feed(Operand::Copy(*place), node, Some(FieldPath::EMPTY))
            }
            Rvalue::Aggregate(aggregate) => self.aggregate(self.cfg[id].pos, aggregate, node),
            _ => value.for_each_operand(|operand| self.feed(operand, node, None)),
        }
        node
    }

    fn read_static(&mut self, pos: Pos, item: Def) -> NodeId {
        let node = self.static_node(item, false);
        self.graph.mentions.push(Mention {
            pos,
            name: item.name(self.db),
            node,
            path: FieldPath::EMPTY,
        });
        node
    }

    fn aggregate(&mut self, pos: Pos, aggregate: &Aggregate, node: NodeId) {
        for (index, &(name, operand)) in aggregate.fields.iter().enumerate() {
            let name = name.filter(|name| name.as_str().parse::<u32>().is_err());
            let pos = operand.place().map_or(pos, |place| place.pos);
            let field =
                self.node(Role::Inner, name.map(|_| Mark { kind: FlowStepKind::Field, pos, name }));
            self.feed(operand, field, Some(FieldPath::EMPTY));
            self.edge(field, node, Label::Copy(FieldPath::EMPTY, field_path(aggregate, index)));
        }
    }

    fn closure(&mut self, closure: BodyId) -> NodeId {
        let node = self.node(Role::Inner, None);
        for capture in &self.cfg[closure].captures {
            let outside = self.current(capture.local);
            let taken =
                self.follow(outside, Label::COPY, self.capture_mark(closure, capture.local));
            let part = FieldPath::new(&[Key::Capture(closure, capture.local)]);
            self.edge(taken, node, Label::Copy(FieldPath::EMPTY, part));
        }
        self.graph.ports[closure.index()].created = Some(node);
        if self.cfg[closure].kind == BodyKind::Deferred {
            self.run_at_once(closure, node)
        } else {
            node
        }
    }
}

fn is_mutable_pointer(ty: Ty) -> bool {
    matches!(ty.kind(), TyKind::Ref(Mutability::Mutable, _) | TyKind::Ptr(Mutability::Mutable, _))
}

/// Where an aggregate keeps its operand at `index`.
fn field_path(aggregate: &Aggregate, index: usize) -> FieldPath {
    let name = aggregate.fields[index].0;
    let field = || Key::Field(name.unwrap_or_else(|| Symbol::new(&index.to_string())));
    match aggregate.kind {
        AggregateKind::Tuple => FieldPath::new(&[field()]),
        // A part without a name, such as the base of `..base`, may fill any field.
        AggregateKind::Adt(..) if name.is_none() => FieldPath::EMPTY,
        AggregateKind::Adt(_, None) => FieldPath::new(&[field()]),
        AggregateKind::Adt(_, Some(variant)) => FieldPath::new(&[Key::Variant(variant), field()]),
        AggregateKind::Named(_) => FieldPath::new(&[Key::Element]),
    }
}
