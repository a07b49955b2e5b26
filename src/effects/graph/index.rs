//! The nodes of the call graph, by what they mention, for finding those that an edit can change.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use thin_vec::ThinVec;

use super::CallGraph;
use crate::base::{Crate, Db, Def, DefKind, File, Symbol};
use crate::effects::fixpoint::NodeId;
use crate::ir::{Ty, TyKind};
use crate::lang::link::{Reach, contains};

#[derive(Default)]
pub(super) struct NodeIndex {
    /// How many nodes have been filed.
    len: usize,
    /// By the file of their code, and that of their type parameters' bounds.
    by_file: FxHashMap<File, Vec<NodeId>>,
    /// By the items in their type arguments.
    by_name: FxHashMap<Symbol, ThinVec<NodeId>>,
    /// By the crates of all of those.
    by_crate: FxHashMap<Crate, Vec<NodeId>>,
}

impl NodeIndex {
    /// Files the nodes that have been added since the last call.
    pub(super) fn extend(&mut self, db: &dyn Db, graph: &CallGraph) {
        let mut items_of_type: FxHashMap<Ty, SmallVec<[Def; 2]>> = FxHashMap::default();
        for node in (self.len..graph.instances.len()).map(NodeId::new) {
            let instance = graph[node];
            let is_new = |nodes: &[NodeId]| (nodes.last() != Some(&node)).then_some(node);
            let mut file_under_crate = |def: Def| {
                if let Some(krate) = def.krate(db) {
                    let nodes = self.by_crate.entry(krate).or_default();
                    nodes.extend(is_new(nodes));
                }
            };
            let owners = instance.bounds.into_iter().chain([instance.owner]);
            for def in owners.filter(|&def| is_editable(db, def)) {
                let nodes = self.by_file.entry(def.file(db)).or_default();
                nodes.extend(is_new(nodes));
                file_under_crate(def);
            }
            for &ty in instance.types.iter() {
                for &def in &*items_of_type.entry(ty).or_insert_with(|| editable_items(db, ty)) {
                    let nodes = self.by_name.entry(def.name(db)).or_default();
                    nodes.extend(is_new(nodes));
                    file_under_crate(def);
                }
            }
            self.len = node.index() + 1;
        }
    }

    /// The nodes whose units may have changed, in order.
    pub(super) fn within(
        &self,
        db: &dyn Db,
        graph: &CallGraph,
        edited: &[File],
        reach: &Reach,
    ) -> Vec<NodeId> {
        let files_at_hand: FxHashSet<File> =
            edited.iter().chain(&reach.mentioning).copied().collect();
        let files = files_at_hand.iter();
        let mut nodes: Vec<NodeId> =
            files.filter_map(|file| self.by_file.get(file)).flatten().copied().collect();
        let may_have_changed = |def: Def| match reach.functions.get(&def) {
            Some(&is_touched) => is_touched,
            None => reach.changes_declarations || is_in_body(db, def),
        };
        nodes.retain(|&node| {
            let instance = graph[node];
            let is_own = |def: &Def| files_at_hand.contains(&def.file(db));
            instance.bounds.into_iter().chain([instance.owner]).filter(is_own).any(may_have_changed)
        });
        nodes.extend(reach.names.iter().filter_map(|name| self.by_name.get(name)).flatten());
        if reach.is_unbounded {
            nodes.extend(self.by_crate.values().flatten());
        }
        nodes.extend(reach.crates.iter().filter_map(|krate| self.by_crate.get(krate)).flatten());
        if reach.changes_implementors || !reach.crates.is_empty() {
            nodes.extend(graph.instances.listing_implementations());
        }
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }
}

/// Whether it is a function, or something that a function declares.
fn is_in_body(db: &dyn Db, def: Def) -> bool {
    let mut outers = std::iter::successors(Some(def), |inner| inner.parent(db));
    outers.any(|outer| outer.kind(db) == DefKind::Function)
}

fn is_editable(db: &dyn Db, def: Def) -> bool {
    !def.file(db).is_fixed(db)
}

fn editable_items(db: &dyn Db, ty: Ty) -> SmallVec<[Def; 2]> {
    let mut found = SmallVec::new();
    let mut add = |def: Def| {
        if is_editable(db, def) && !found.contains(&def) {
            found.push(def);
        }
    };
    contains(ty, &mut |inner| {
        match inner.kind() {
            TyKind::Adt(def, _) | TyKind::Function(def, _) | TyKind::Closure(def, ..) => add(def),
            TyKind::Opaque(def, ..) | TyKind::Assoc(def, ..) => add(def),
            TyKind::Dyn(bounds) => bounds.iter().for_each(|bound| add(bound.trait_)),
            _ => {}
        }
        false
    });
    found
}
