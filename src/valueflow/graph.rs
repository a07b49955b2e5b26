//! One function's summary: its values as nodes, and how each is made from others.

use serde::{Deserialize, Serialize};

use super::label::Label;
use crate::base::intern::index_type;
use crate::base::{Db, Def, Pos, Symbol};
use crate::dataflow::points_to::Erased;
use crate::dataflow::solver::Direction;
use crate::ir::fields::FieldPath;
use crate::ir::{BodyId, Ty, Tys};
use crate::lang;

index_type!(NodeId);

#[salsa::tracked]
pub(crate) fn value_graph(db: &dyn Db, function: Def) -> Graph {
    super::build::build(db, function, lang::cfg(db, function))
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Graph {
    pub(super) nodes: Vec<Node>,
    /// Sorted by source.
    pub(super) edges: Vec<Edge>,
    /// The same edges turned round, sorted by their new source.
    pub(super) reversed: Vec<Edge>,
    pub(super) sites: Vec<Site>,
    /// By body.
    pub(super) ports: Vec<Ports>,
    /// Where a question can start, in no order.
    pub(super) mentions: Vec<Mention>,
    pub(super) statics: Vec<StaticUse>,
    /// The closures that its result may be or hold.
    pub(super) returned_closures: Vec<BodyId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Node {
    pub(super) body: BodyId,
    /// Set if passing here is worth showing.
    pub(super) mark: Option<Mark>,
    pub(super) role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Inner,
    /// An input, an output or the result of the call at this index.
    Site(u32),
    /// One of its body's [`Ports`].
    Port,
    /// The use of a static at this index.
    Static(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Mark {
    pub(crate) kind: FlowStepKind,
    pub(crate) pos: Pos,
    pub(crate) name: Option<Symbol>,
}

/// What happens to a value at one step of its way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FlowStepKind {
    /// A binding or an assignment receives it.
    Assign,
    /// A parameter receives it.
    Argument,
    /// A function or closure returns it.
    Return,
    /// It is stored in a field or an element.
    Field,
    /// A closure captures it.
    Capture,
    /// It comes out of a call, as the result or in a written argument.
    Call,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Edge {
    pub(super) from: NodeId,
    pub(super) to: NodeId,
    pub(super) label: Label,
}

/// Where values enter and leave a body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Ports {
    pub(super) params: Vec<Parameter>,
    /// A closure's captures, as one more parameter.
    pub(super) captures: Parameter,
    pub(super) result: NodeId,
    /// A closure's value where it is created, in the enclosing body.
    pub(super) created: Option<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Parameter {
    pub(super) entry: NodeId,
    /// All that it holds on return.
    pub(super) exit: NodeId,
    /// Only what the body may have written through it.
    pub(super) written: NodeId,
    pub(super) is_mutable: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Site {
    pub(super) body: BodyId,
    pub(super) pos: Pos,
    /// The callee's name, if it has one.
    pub(super) name: Option<Symbol>,
    pub(super) target: Target,
    /// The function that the source names, which may be a trait's.
    pub(super) declared: Option<Def>,
    pub(super) channel: Option<ChannelUse>,
    /// For [`Target::Value`] and [`Target::Block`], the callee comes first.
    pub(super) arguments: Vec<Argument>,
    pub(super) result: NodeId,
    pub(super) result_ty: Ty,
}

/// A send or a receive. The channel's end is the first argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ChannelUse {
    pub(super) item: Ty,
    /// The index of the argument that is sent.
    pub(super) sent: Option<usize>,
}

/// A node for what a static holds, or for what is stored in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StaticUse {
    pub(super) item: Def,
    pub(super) node: NodeId,
    pub(super) is_write: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    /// A function whose body is read, with its type arguments.
    Function(Def, Tys),
    /// A trait's method on a type parameter or a `dyn` value.
    Method(Def, Tys),
    /// A closure or a function pointer.
    Value,
    /// An `async` block.
    Block(BodyId),
    /// A function that a model describes, or unresolved code.
    Opaque,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Argument {
    pub(super) input: NodeId,
    /// What the call writes through it.
    pub(super) output: Option<NodeId>,
    pub(super) passing: Passing,
    pub(super) ty: Ty,
    pub(super) erased: Erased,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Passing {
    /// Code without a body is taken not to write through it.
    Read,
    Written,
    /// A `&mut` to one known place, which afterwards holds what the callee's parameter does.
    Replaced,
}

/// A variable, or a call, at one token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mention {
    pub(crate) pos: Pos,
    pub(crate) name: Symbol,
    pub(crate) node: NodeId,
    /// The fields that follow the name.
    pub(crate) path: FieldPath,
}

impl Site {
    pub(super) fn is_opaque(&self) -> bool {
        self.target == Target::Opaque
    }
}

impl Graph {
    pub(crate) fn mentions(&self) -> &[Mention] {
        &self.mentions
    }

    pub(super) fn edges_from(
        &self,
        node: NodeId,
        direction: Direction,
    ) -> impl Iterator<Item = &Edge> {
        let edges = if direction == Direction::Forward { &self.edges } else { &self.reversed };
        edges[edges.partition_point(|edge| edge.from < node)..]
            .iter()
            .take_while(move |edge| edge.from == node)
    }
}
