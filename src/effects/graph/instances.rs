//! The nodes of the call graph: each instance, linked to the nodes that it calls.
//!
//! Any thread may add and link nodes, without waiting for the solver.

use std::sync::Arc;

use dashmap::{DashMap, DashSet};
use parking_lot::RwLock;
use rustc_hash::FxBuildHasher;

use super::{failure, guarded};
use crate::base::{Db, SolverStep};
use crate::effects::fixpoint::NodeId;
use crate::lang::link::{Callee, Instance, Linker, MethodId, Operation, Target, Unit, link};

pub(in crate::effects) struct Instances {
    pub(super) linker: &'static dyn Linker,
    ids: DashMap<Instance, NodeId, FxBuildHasher>,
    nodes: boxcar::Vec<Node>,
    /// The nodes whose unit has rested on a list of all implementations of a trait.
    listing: DashSet<NodeId, FxBuildHasher>,
}

struct Node {
    instance: Instance,
    links: RwLock<Option<Arc<Links>>>,
}

pub(in crate::effects) struct Links {
    pub(in crate::effects) unit: Unit,
    /// The node of each direct callee: those of the pointer program, then those of the plain calls.
    callees: Box<[Option<NodeId>]>,
    /// How often the unit's pointer program has changed, and how often its effects or calls have.
    pub(super) pointer_version: u32,
    pub(super) version: u32,
}

impl Links {
    pub(in crate::effects) fn pointer_callees(&self) -> &[Option<NodeId>] {
        &self.callees[..self.unit.pointers.callees.len()]
    }

    pub(in crate::effects) fn plain_callees(&self) -> &[Option<NodeId>] {
        &self.callees[self.unit.pointers.callees.len()..]
    }
}

impl Instances {
    pub(super) fn new(linker: &'static dyn Linker) -> Instances {
        let (ids, nodes, listing) = Default::default();
        Instances { linker, ids, nodes, listing }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.count()
    }

    pub(in crate::effects) fn node(&self, instance: Instance) -> NodeId {
        if let Some(known) = self.ids.get(&instance) {
            return *known;
        }
        let add = || NodeId::new(self.nodes.push(Node { instance, links: RwLock::new(None) }));
        *self.ids.entry(instance).or_insert_with(add)
    }

    pub(super) fn instance(&self, node: NodeId) -> &Instance {
        &self.nodes[node.index()].instance
    }

    /// The node's links, if it has been linked.
    pub(super) fn linked(&self, node: NodeId) -> Option<Arc<Links>> {
        self.nodes.get(node.index())?.links.read().clone()
    }

    pub(in crate::effects) fn links(&self, db: &dyn Db, node: NodeId) -> Arc<Links> {
        self.linked(node).unwrap_or_else(|| {
            let links = Arc::new(self.connect(self.unit(db, node), 0, 0));
            self.nodes[node.index()].links.write().get_or_insert(links).clone()
        })
    }

    /// The node's unit as the code is now.
    pub(super) fn unit(&self, db: &dyn Db, node: NodeId) -> Unit {
        db.unwind_if_revision_cancelled();
        db.solver_work().count(SolverStep::Link);
        let linked = guarded(|| link(db, self.linker, *self.instance(node)));
        let unit = linked.unwrap_or_else(|| Unit { own: failure(), ..Unit::default() });
        if unit.lists_implementations {
            self.listing.insert(node);
        }
        unit
    }

    pub(super) fn listing_implementations(&self) -> Vec<NodeId> {
        self.listing.iter().map(|node| *node).collect()
    }

    fn connect(&self, unit: Unit, pointer_version: u32, version: u32) -> Links {
        let targets =
            unit.pointers.callees.iter().chain(unit.plain_calls.iter().map(|(target, _)| target));
        let direct = |target: &Arc<Target>| match target.callee {
            Callee::Direct { instance, .. } => Some(self.node(instance)),
            Callee::Trivial | Callee::Virtual(_) => None,
        };
        Links { callees: targets.map(direct).collect(), unit, pointer_version, version }
    }

    /// Gives a node the unit that an edit has made of it. Gives its old links and its new ones.
    pub(super) fn relink(&self, node: NodeId, old: &Links, unit: Unit) -> Arc<Links> {
        let has_same_pointers = unit.pointers == old.unit.pointers;
        let has_same_equations = Unit { fingerprint: unit.fingerprint, ..old.unit.clone() } == unit;
        let pointer_version = old.pointer_version + u32::from(!has_same_pointers);
        let links = Arc::new(self.connect(
            unit,
            pointer_version,
            old.version + u32::from(!has_same_equations),
        ));
        *self.nodes[node.index()].links.write() = Some(links.clone());
        links
    }

    /// The node of the known implementations behind a virtual call that `caller` makes.
    pub(super) fn implementations(
        &self,
        db: &dyn Db,
        caller: NodeId,
        method: MethodId,
    ) -> Option<NodeId> {
        let is_told =
            method.get().unlisted.is_none() && method.get().request.operation != Operation::Drop;
        is_told.then(|| {
            self.node(self.linker.devirtualise(db, self.instance(caller).bounds, method, None))
        })
    }

    /// Links all that a node is known to call before anything is solved.
    pub(super) fn link_reachable(&self, db: &dyn Db, root: NodeId) {
        let mut waiting = vec![root];
        while let Some(node) = waiting.pop() {
            if self.nodes[node.index()].links.read().is_some() {
                continue;
            }
            let links = self.links(db, node);
            waiting.extend(links.callees.iter().flatten());
            for target in &links.unit.pointers.callees {
                if let Callee::Virtual(method) = target.callee {
                    waiting.extend(self.implementations(db, node, method));
                }
            }
        }
    }
}
