//! A function's control-flow graph, as text and plain numbers.

use serde::{Deserialize, Serialize};

use super::dataflow::{variable_name, variable_names};
use super::{Function, Result, Snapshot};
use crate::base::{Db, Def};
use crate::dataflow::liveness::live_sets;
use crate::dataflow::reaching::{reaching, reaching_sets};
use crate::dataflow::{Listing, Order};
use crate::ir::pretty::Printer;
use crate::ir::{self, BlockId, Cfg, Terminator};
use crate::lang;

/// The blocks and edges of a function and of the closures in it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ControlFlowGraph {
    /// The function.
    pub function: Function,
    /// The function's own body, then each closure's. No edge leads from one to another.
    pub bodies: Vec<GraphBody>,
    /// Indexed by [`Block::id`]. Unreachable blocks are listed too.
    pub blocks: Vec<Block>,
    /// In the order of the blocks that they leave.
    pub edges: Vec<Edge>,
    /// Over a million live variables or reaching definitions would be listed, so later blocks list none.
    pub truncated: bool,
}

/// The function itself, or a closure in it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GraphBody {
    /// `function`, or the name by which statements mention it, such as `closure#1`.
    pub name: String,
    /// Where it starts.
    pub line: u32,
    /// The names of its parameters.
    pub params: Vec<String>,
    /// The block where it starts.
    pub entry: u32,
    /// The block where it returns.
    pub exit: u32,
    /// Its reachable blocks, each before those that it leads to, loops aside.
    pub order: Vec<u32>,
}

/// Statements that run one after the other.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Block {
    /// The same number as in the other per-block results.
    pub id: u32,
    /// An index into [`ControlFlowGraph::bodies`].
    pub body: u32,
    /// Whether any path from its body's entry leads here.
    pub reachable: bool,
    /// In a source-like form, where `_7` is a temporary.
    pub statements: Vec<BlockStatement>,
    /// How it ends: `if …`, `match …`, `return …` or `diverge`. `None` for a plain jump.
    pub terminator: Option<String>,
    /// The variables that may be read later, at its start. Sorted.
    pub live_in: Vec<String>,
    /// The variables that may be read later, at its end. Sorted.
    pub live_out: Vec<String>,
    /// The definitions that may reach its start.
    pub reaching: Vec<ReachingDefinition>,
}

/// One statement of a block.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BlockStatement {
    /// The line that it comes from.
    pub line: u32,
    /// What it does.
    pub text: String,
}

/// Names a [`Definition`](super::Definition).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReachingDefinition {
    /// The variable's name.
    pub var: String,
    /// Which of its definitions.
    pub version: u32,
    /// The line of that definition.
    pub line: u32,
}

/// A way from one block to another.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Edge {
    /// The block that it leaves.
    pub from: u32,
    /// The block that it enters.
    pub to: u32,
    /// What sort of edge it is.
    pub kind: EdgeKind,
    /// When it is taken, such as `true`, `Some` or `otherwise`. Empty for a plain jump.
    pub label: String,
}

/// What sort of edge it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EdgeKind {
    /// A plain jump.
    Sequential,
    /// The condition holds.
    True,
    /// The condition does not hold.
    False,
    /// One case of a `match` or `switch`.
    Case,
    /// Back to the head of a loop, whatever the condition.
    LoopBack,
    /// A statement of the block raised.
    Exception,
}

impl Snapshot {
    /// The control-flow graph of one function, with the live variables and reaching definitions of each block.
    pub fn cfg(&self, function: &Function) -> Result<ControlFlowGraph> {
        self.query(|db| {
            let info = self.resolve(db, function)?;
            Ok(graph(db, info.def, self.describe(db, info)))
        })
    }
}

fn graph(db: &dyn Db, def: Def, function: Function) -> ControlFlowGraph {
    let (cfg, map) = (lang::cfg(db, def), lang::source_map(db, def));
    let printer = Printer::folding(db, cfg);
    let orders: Vec<Order> = cfg.body_ids().map(|body| Order::new(cfg, body)).collect();
    let definitions = &reaching(db, def).definitions;
    let definition = |index: usize| {
        let found = &definitions[index];
        let var = variable_name(cfg, found.local)?;
        Some(ReachingDefinition { var, version: found.version, line: map.line(found.pos) })
    };
    let statement = |(_, statement): (_, &ir::Statement)| {
        Some(BlockStatement { line: map.line(statement.pos), text: printer.statement(statement)? })
    };
    let (mut of_live, mut of_reaching) = (Listing::default(), Listing::default());
    let (live, reaching) = (live_sets(cfg, &mut of_live), reaching_sets(cfg, &mut of_reaching));
    let blocks = cfg.block_ids().zip(live).zip(reaching).map(|((id, live), reaching)| Block {
        id: id.0,
        body: cfg[id].body.0,
        reachable: orders[cfg[id].body.index()].rank(id).is_some(),
        statements: cfg.statements_of(id).filter_map(statement).collect(),
        terminator: (!matches!(cfg[id].terminator, Terminator::Goto(_)))
            .then(|| printer.terminator(id)),
        live_in: variable_names(cfg, &live.live_in),
        live_out: variable_names(cfg, &live.live_out),
        reaching: reaching.into_iter().filter_map(definition).collect(),
    });
    let bodies = cfg.body_ids().zip(&orders).map(|(id, order)| GraphBody {
        name: printer.body(id),
        line: if cfg[id].parent.is_some() { map.line(cfg[id].pos) } else { function.line },
        params: cfg[id].params.iter().map(|&param| printer.local(param)).collect(),
        entry: cfg[id].entry.0,
        exit: cfg[id].exit.0,
        order: order.blocks().iter().map(|block| block.0).collect(),
    });
    let edges = cfg
        .block_ids()
        .flat_map(|block| edges(cfg, &printer, &orders[cfg[block].body.index()], block));
    ControlFlowGraph {
        bodies: bodies.collect(),
        blocks: blocks.collect(),
        edges: edges.collect(),
        function,
        truncated: of_live.is_truncated() || of_reaching.is_truncated(),
    }
}

fn edges(cfg: &Cfg, printer: &Printer<'_>, order: &Order, from: BlockId) -> Vec<Edge> {
    let raising = cfg[from].unwind.map(|handler| (ir::Edge::Unwind, handler));
    let edge = |(edge, to): (ir::Edge, BlockId)| {
        let kind = match edge {
            ir::Edge::Unwind => EdgeKind::Exception,
            _ if order.is_back_edge(from, to) => EdgeKind::LoopBack,
            ir::Edge::Goto => EdgeKind::Sequential,
            ir::Edge::Branch(true) => EdgeKind::True,
            ir::Edge::Branch(false) => EdgeKind::False,
            ir::Edge::Case(_) | ir::Edge::Otherwise => EdgeKind::Case,
        };
        Edge { from: from.0, to: to.0, kind, label: printer.edge(from, edge) }
    };
    cfg[from].terminator.edges().chain(raising).map(edge).collect()
}
