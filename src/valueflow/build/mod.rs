//! Turns a control-flow graph into a graph of values.
//!
//! Each read and each write of a local becomes a node first. Reaching definitions then join them up.

mod calls;
mod connect;
mod writes;

use super::callables::Holders;
use super::graph::{
    Edge, FlowStepKind, Graph, Mark, Mention, Node, NodeId, Parameter, Ports, Role,
};
use super::loans::{Loans, field_path, is_mutable_pointer};
use super::path::{AccessPath, Key, Label};
use crate::base::{Db, Def, Pos, Symbol};
use crate::dataflow::Order;
use crate::dataflow::control::Conditions;
use crate::ir::*;
use connect::Event;

pub(super) fn build(db: &dyn Db, function: Def, cfg: &Cfg) -> Graph {
    let mut builder = Builder {
        db,
        function,
        cfg,
        loans: Loans::new(db, cfg),
        holders: Holders::new(db, function, cfg),
        conditions: Conditions::new(cfg),
        graph: Graph::default(),
        events: vec![Vec::new(); cfg.blocks.len()],
        block: cfg.function().entry,
    };
    cfg.body_ids().for_each(|body| builder.enter(body));
    for body in cfg.body_ids() {
        Order::new(cfg, body).blocks().iter().for_each(|&block| builder.block(block));
    }
    let Builder { mut graph, events, holders, .. } = builder;
    connect::connect(cfg, &events, &mut graph);
    graph.returned = holders.of(Operand::Copy(Place::new(cfg.function().result, Pos(0))));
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
    loans: Loans<'a>,
    holders: Holders<'a>,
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
                path: AccessPath::of(place),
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
                Label::Copy(AccessPath::new(&[Key::Capture(id, capture.local)]), AccessPath::EMPTY);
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
                    let node = self.rvalue(statement.pos, value);
                    let conditions = self.conditions.of(id).to_vec();
                    for local in conditions.into_iter().chain(dest.indices()) {
                        let from = self.current(local);
                        self.edge(from, node, Label::MIX);
                    }
                    self.store(statement.pos, *dest, value, node);
                }
                StatementKind::Read(place) => _ = self.read(*place),
                StatementKind::Begin | StatementKind::Drop(..) => {}
            }
        }
        cfg[block].terminator.for_each_place(|place, _| _ = self.read(place));
        if cfg[block].terminator == Terminator::Return {
            let (body, ports) = (&cfg[self.body()], self.graph.ports[self.body().index()].clone());
            let exits =
                body.params.iter().copied().zip(ports.params.iter().map(|param| param.exit));
            for (local, port) in exits.chain([(body.result, ports.result)]) {
                let last = self.current(local);
                self.edge(last, port, Label::COPY);
            }
        }
    }

    /// A node for what the place holds, and the label that picks it out.
    fn read(&mut self, place: Place) -> (NodeId, AccessPath) {
        let whole = self.current(place.local);
        self.mention(place, whole);
        (whole, AccessPath::of(place))
    }

    /// Lets the operand flow into `to`, whole as the part `into`, or else mixed.
    fn feed(&mut self, operand: Operand, to: NodeId, into: Option<AccessPath>) {
        let Some(place) = operand.place() else { return };
        let (from, part) = self.read(place);
        self.edge(
            from,
            to,
            into.map_or(Label::Mix(part, AccessPath::EMPTY), |into| Label::Copy(part, into)),
        );
        for index in place.indices() {
            let from = self.current(index);
            self.edge(from, to, Label::Mix(AccessPath::EMPTY, into.unwrap_or_default()));
        }
    }

    fn rvalue(&mut self, pos: Pos, value: &Rvalue) -> NodeId {
        match value {
            Rvalue::Call(call) => return self.call(pos, call),
            Rvalue::Closure(closure) => return self.closure(*closure),
            _ => {}
        }
        let node = self.node(Role::Inner, None);
        match value {
            Rvalue::Use(operand) | Rvalue::Cast(operand, _) => {
                self.feed(*operand, node, Some(AccessPath::EMPTY))
            }
            Rvalue::Borrow(_, place) => {
                self.feed(Operand::Copy(*place), node, Some(AccessPath::EMPTY))
            }
            Rvalue::Aggregate(aggregate) => self.aggregate(pos, aggregate, node),
            _ => value.for_each_operand(|operand| self.feed(operand, node, None)),
        }
        node
    }

    fn aggregate(&mut self, pos: Pos, aggregate: &Aggregate, node: NodeId) {
        for (index, &(name, operand)) in aggregate.fields.iter().enumerate() {
            let name = name.filter(|name| name.as_str().parse::<u32>().is_err());
            let pos = operand.place().map_or(pos, |place| place.pos);
            let field =
                self.node(Role::Inner, name.map(|_| Mark { kind: FlowStepKind::Field, pos, name }));
            self.feed(operand, field, Some(AccessPath::EMPTY));
            self.edge(field, node, Label::Copy(AccessPath::EMPTY, field_path(aggregate, index)));
        }
    }

    fn closure(&mut self, closure: BodyId) -> NodeId {
        let node = self.node(Role::Inner, None);
        for capture in &self.cfg[closure].captures {
            let outside = self.current(capture.local);
            let taken =
                self.follow(outside, Label::COPY, self.capture_mark(closure, capture.local));
            let part = AccessPath::new(&[Key::Capture(closure, capture.local)]);
            self.edge(taken, node, Label::Copy(AccessPath::EMPTY, part));
        }
        self.graph.ports[closure.index()].created = Some(node);
        if self.cfg[closure].kind == BodyKind::Deferred {
            self.run_at_once(closure, node)
        } else {
            node
        }
    }
}
