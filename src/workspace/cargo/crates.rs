//! Turning resolved packages into crates, whose graph has no cycle.

use std::collections::BTreeSet;

use super::features::{Graph, Node};
use super::package::{RequirementKind, Target};
use crate::base::{
    BuildInfo, CfgFlag, Crate, CrateOrigin, Db, Dependency, PackageId, Symbol, grow_stack,
};

/// The members' libraries, and their other targets.
pub(super) fn member_crates(
    db: &dyn Db,
    graph: &Graph,
    cfg: &[CfgFlag],
    tests: bool,
) -> (Vec<Crate>, Vec<Crate>) {
    let built = vec![None; graph.nodes.len()];
    let mut builder = Builder { db, graph, cfg, tests, cut: cyclic_dev_edges(graph), built };
    let (mut libraries, mut others) = (Vec::new(), Vec::new());
    for (index, node) in graph.nodes.iter().enumerate().filter(|(_, node)| node.is_member) {
        libraries.extend(builder.library(index));
        let test_targets = node.package.test_targets.iter().filter(|_| tests);
        for target in node.package.binaries.iter().chain(test_targets) {
            if target.required_features.iter().all(|feature| has_feature(graph, node, feature)) {
                let own = node
                    .package
                    .library
                    .as_ref()
                    .map(|library| builder.dependency(index, &library.name, None));
                others.push(builder.build(index, target, own, false));
            }
        }
    }
    (libraries, others)
}

struct Builder<'a> {
    db: &'a dyn Db,
    graph: &'a Graph,
    cfg: &'a [CfgFlag],
    tests: bool,
    /// The edges, as node and requirement, that a library must do without.
    cut: BTreeSet<(usize, usize)>,
    /// Each node's library, once it has been started.
    built: Vec<Option<Option<Crate>>>,
}

impl Builder<'_> {
    fn library(&mut self, index: usize) -> Option<Crate> {
        if let Some(library) = self.built[index] {
            return library;
        }
        // Cargo refuses a cycle of ordinary dependencies. Here its last edge gets no source.
        self.built[index] = Some(None);
        let target = self.graph.nodes[index].package.library.as_ref()?;
        let library = grow_stack(|| self.build(index, target, None, true));
        self.built[index] = Some(Some(library));
        Some(library)
    }

    fn build(
        &mut self,
        index: usize,
        target: &Target,
        own_library: Option<Dependency>,
        is_library: bool,
    ) -> Crate {
        let node = &self.graph.nodes[index];
        let mut dependencies = Vec::from_iter(own_library);
        for (&requirement, &found) in &node.edges {
            let needed = &node.package.requirements[requirement];
            let library = found.and_then(|found| self.graph.nodes[found].package.library.as_ref());
            let library = library.map_or(&needed.package, |library| &library.name);
            let renamed = needed.is_renamed.then_some(needed.key.as_str());
            let dependency =
                match found.filter(|_| !(is_library && self.cut.contains(&(index, requirement)))) {
                    Some(found) => self.dependency(found, library, renamed),
                    None => without_source(library, renamed),
                };
            if !dependencies.iter().any(|known| known.name == dependency.name) {
                dependencies.push(dependency);
            }
        }
        let mut cfg = self.cfg.to_vec();
        cfg.extend(
            node.features
                .iter()
                .map(|feature| (Symbol::new("feature"), Some(Symbol::new(feature)))),
        );
        cfg.extend((self.tests && node.is_member).then(|| (Symbol::new("test"), None)));
        cfg.extend(
            (is_library && node.package.is_proc_macro).then(|| (Symbol::new("proc_macro"), None)),
        );
        let origin = match node {
            Node { is_member: true, .. } => CrateOrigin::Member,
            Node { is_cached: true, .. } => CrateOrigin::Cached,
            _ => CrateOrigin::Local,
        };
        let package = PackageId {
            name: Symbol::new(&node.package.name),
            version: node.package.version.clone(),
        };
        Crate::new(
            self.db,
            crate_name(&target.name),
            target.root.clone(),
            target.edition,
            origin,
            cfg,
            dependencies,
            BuildInfo { package: Some(package), ..BuildInfo::default() },
        )
    }

    fn dependency(&mut self, index: usize, library: &str, renamed: Option<&str>) -> Dependency {
        let source =
            if self.graph.nodes[index].package.is_proc_macro { None } else { self.library(index) };
        let package = &self.graph.nodes[index].package;
        let has_stub = crate::lang::rust::stub_versions(&package.name)
            .is_some_and(|versions| versions.matches(&package.version));
        let package = self.graph.nodes[index].is_cached.then(|| PackageId {
            name: Symbol::new(&package.name),
            version: package.version.clone(),
        });
        Dependency { source, package, has_stub, ..without_source(library, renamed) }
    }
}

fn without_source(library: &str, renamed: Option<&str>) -> Dependency {
    Dependency {
        name: crate_name(renamed.unwrap_or(library)),
        library: crate_name(library),
        package: None,
        has_stub: true,
        source: None,
    }
}

fn crate_name(name: &str) -> Symbol {
    Symbol::new(&name.replace('-', "_"))
}

/// `feature` may be `key/feature`, which is a dependency's.
fn has_feature(graph: &Graph, node: &Node, feature: &str) -> bool {
    let Some((key, feature)) = feature.split_once('/') else {
        return node.features.contains(feature);
    };
    node.edges.iter().any(|(&requirement, found)| {
        node.package.requirements[requirement].key == key
            && found.is_some_and(|found| graph.nodes[found].features.contains(feature))
    })
}

/// The dev-dependencies that lead back to the package which has them.
fn cyclic_dev_edges(graph: &Graph) -> BTreeSet<(usize, usize)> {
    let mut cut = BTreeSet::new();
    for (index, node) in graph.nodes.iter().enumerate() {
        for (&requirement, &found) in &node.edges {
            if node.package.requirements[requirement].kind != RequirementKind::Dev {
                continue;
            }
            let (mut seen, mut pending) = (BTreeSet::new(), Vec::from_iter(found));
            while let Some(at) = pending.pop() {
                if seen.insert(at) {
                    let kept = graph.nodes[at]
                        .edges
                        .iter()
                        .filter(|(edge, _)| !cut.contains(&(at, **edge)));
                    pending.extend(kept.filter_map(|(_, next)| *next));
                }
            }
            if seen.contains(&index) {
                cut.insert((index, requirement));
            }
        }
    }
    cut
}
