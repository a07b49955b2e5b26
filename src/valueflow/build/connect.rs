//! Joins each read of a local to the writes that reach it.

use rustc_hash::FxHashMap;

use super::super::graph::{Edge, Graph, Node, NodeId, Role};
use super::super::path::Label;
use crate::dataflow::Bits;
use crate::dataflow::solver::{Analysis, Direction, solve};
use crate::ir::{BlockId, BodyId, Cfg, Local, Statement, StatementId};

/// Up to this many writes of a local are joined to each read directly.
const FEW_WRITES: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Event {
    pub(super) local: Local,
    pub(super) node: NodeId,
    /// A write replaces the whole local. A write to a part is a read and then a write.
    pub(super) is_write: bool,
}

pub(super) fn connect(cfg: &Cfg, events: &[Vec<Event>], graph: &mut Graph) {
    let in_block =
        |block: BlockId| events[block.index()].iter().map(move |event| (cfg[block].body, event));
    let writes = cfg.block_ids().flat_map(in_block).filter(|(_, event)| event.is_write);
    let mut writes: Vec<_> = writes.map(|(body, event)| (body, event.local, event.node)).collect();
    writes.sort_unstable();
    let analysis = ReachingWrites { cfg, events, writes };
    // The last merge made for each local. The next one mostly adds to it, which keeps the edges few.
    let mut merges: FxHashMap<usize, (Bits, NodeId)> = FxHashMap::default();
    for body in cfg.body_ids() {
        let solution = solve(cfg, body, &analysis);
        for &block in solution.order().blocks() {
            let mut state = solution.start(block).cloned().unwrap_or_default();
            for event in &events[block.index()] {
                if event.is_write {
                    analysis.write(&mut state, body, event);
                    continue;
                }
                let all = analysis.of(body, event.local);
                let mut join = |from: NodeId, to: NodeId| {
                    graph.edges.push(Edge { from, to, label: Label::COPY })
                };
                if all.len() <= FEW_WRITES {
                    let reaching =
                        all.clone().filter(|&write| all.len() == 1 || state.contains(write));
                    reaching.for_each(|write| join(analysis.writes[write].2, event.node));
                    continue;
                }
                let merge = NodeId::new(graph.nodes.len());
                graph.nodes.push(Node { body, mark: None, role: Role::Inner });
                let earlier = merges.insert(all.start, (state.clone(), merge));
                let earlier = earlier.filter(|(earlier, _)| {
                    earlier.difference(&state, all.clone()).next().is_none()
                });
                earlier.iter().for_each(|(_, node)| join(*node, merge));
                let covered = earlier.map(|(covered, _)| covered).unwrap_or_default();
                state
                    .difference(&covered, all)
                    .for_each(|write| join(analysis.writes[write].2, merge));
                join(merge, event.node);
            }
        }
    }
}

struct ReachingWrites<'a> {
    cfg: &'a Cfg,
    events: &'a [Vec<Event>],
    /// Sorted, so that the writes to one local in one body are one run of bits.
    writes: Vec<(BodyId, Local, NodeId)>,
}

impl ReachingWrites<'_> {
    fn of(&self, body: BodyId, local: Local) -> std::ops::Range<usize> {
        self.writes.partition_point(|write| (write.0, write.1) < (body, local))
            ..self.writes.partition_point(|write| (write.0, write.1) <= (body, local))
    }

    /// A local with one write needs no tracking.
    fn write(&self, state: &mut Bits, body: BodyId, event: &Event) {
        let all = self.of(body, event.local);
        if all.len() > 1 {
            state.remove_range(all.clone());
            state
                .insert(all.start + self.writes[all].partition_point(|write| write.2 < event.node));
        }
    }
}

impl Analysis for ReachingWrites<'_> {
    type State = Bits;

    const DIRECTION: Direction = Direction::Forward;

    fn initial(&self, _body: BodyId) -> Bits {
        Bits::default()
    }

    fn join(&self, state: &mut Bits, other: &Bits) -> bool {
        state.union(other)
    }

    /// Rust has no exception edges, so a block acts all at once, at its end.
    fn statement(&self, _state: &mut Bits, _id: StatementId, _statement: &Statement) {}

    fn terminator(&self, state: &mut Bits, block: BlockId) {
        let writes = self.events[block.index()].iter().filter(|event| event.is_write);
        writes.for_each(|event| self.write(state, self.cfg[block].body, event));
    }
}
