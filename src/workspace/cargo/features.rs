//! Which dependencies and features `cargo check` turns on, by the rules of Cargo's resolver 2.
//! What only a build script or a procedural macro needs is left out.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Manifests;
use super::config::matches_platform;
use super::package::{Package, Requirement, RequirementKind};
use super::sources::Sources;
use crate::base::CfgFlag;
use crate::workspace::Settings;

/// The members, and every package that they are compiled against.
pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
}

pub(super) struct Node {
    pub(super) package: Rc<Package>,
    pub(super) is_member: bool,
    pub(super) is_cached: bool,
    pub(super) features: BTreeSet<String>,
    /// From each requirement that is on, by its index, to the node that meets it, if one was found.
    pub(super) edges: BTreeMap<usize, Option<usize>>,
    /// What `key?/feature` asked of optional dependencies, should they be turned on.
    weak_features: Vec<(String, String)>,
}

impl Graph {
    pub(super) fn resolve(
        manifests: &Manifests<'_>,
        sources: &mut Sources<'_>,
        cfg: &[CfgFlag],
        members: &[&Path],
        settings: &Settings,
    ) -> Graph {
        let (graph, by_folder, pending) =
            (Graph { nodes: Vec::new() }, FxHashMap::default(), Vec::new());
        let mut resolver =
            Resolver { manifests, sources, cfg, tests: settings.tests, graph, by_folder, pending };
        for folder in members {
            let Some(index) = resolver.node(folder, true, false) else { continue };
            let package = resolver.graph.nodes[index].package.clone();
            let all = package.features.keys().map(String::as_str).filter(|_| settings.all_features);
            let requested =
                settings.features.iter().filter_map(|feature| own_feature(&package, feature));
            let features =
                all.chain(requested).chain((!settings.no_default_features).then_some("default"));
            resolver
                .pending
                .extend(features.map(|feature| Step::Feature(index, feature.to_owned())));
        }
        while let Some(step) = resolver.pending.pop() {
            match step {
                Step::Feature(index, feature) => resolver.enable(index, &feature),
                Step::Requirement(index, requirement) => _ = resolver.connect(index, requirement),
            }
        }
        resolver.graph
    }

    /// Whether a feature from the command line means anything to a member.
    pub(super) fn knows_feature(&self, feature: &str) -> bool {
        self.nodes
            .iter()
            .any(|node| node.is_member && own_feature(&node.package, feature).is_some())
    }
}

/// What a feature from the command line asks of `package`.
fn own_feature<'a>(package: &Package, requested: &'a str) -> Option<&'a str> {
    let feature = match requested.split_once('/') {
        Some((name, feature)) if name == package.name => feature,
        Some((key, _)) => {
            return package
                .requirements
                .iter()
                .any(|needed| needed.key == key)
                .then_some(requested);
        }
        None => requested,
    };
    (feature == "default" || package.features.contains_key(feature)).then_some(feature)
}

/// Something to turn on in the node with that index.
enum Step {
    Feature(usize, String),
    Requirement(usize, usize),
}

struct Resolver<'a, 'b> {
    manifests: &'a Manifests<'a>,
    sources: &'a mut Sources<'b>,
    cfg: &'a [CfgFlag],
    tests: bool,
    graph: Graph,
    by_folder: FxHashMap<PathBuf, usize>,
    pending: Vec<Step>,
}

impl Resolver<'_, '_> {
    fn node(&mut self, folder: &Path, is_member: bool, is_cached: bool) -> Option<usize> {
        if let Some(&index) = self.by_folder.get(folder) {
            return Some(index);
        }
        let (package, index) = (self.manifests.package(folder, is_cached)?, self.graph.nodes.len());
        let (features, edges, weak_features) = Default::default();
        self.graph.nodes.push(Node {
            package,
            is_member,
            is_cached,
            features,
            edges,
            weak_features,
        });
        self.by_folder.insert(folder.to_owned(), index);
        let required = self.requirements(index, |needed| !needed.is_optional);
        self.pending
            .extend(required.into_iter().map(|requirement| Step::Requirement(index, requirement)));
        Some(index)
    }

    /// `feature` is written as in a `[features]` table.
    fn enable(&mut self, index: usize, feature: &str) {
        let node = &mut self.graph.nodes[index];
        if let Some(key) = feature.strip_prefix("dep:") {
            let named = self.requirements(index, |needed| needed.key == key);
            self.pending
                .extend(named.into_iter().map(|requirement| Step::Requirement(index, requirement)));
        } else if let Some((key, feature)) = feature.split_once('/') {
            let (key, is_weak) = key.strip_suffix('?').map_or((key, false), |key| (key, true));
            if is_weak {
                node.weak_features.push((key.to_owned(), feature.to_owned()));
            }
            for requirement in self.requirements(index, |needed| needed.key == key) {
                let node = &self.graph.nodes[index];
                if !is_weak && node.package.requirements[requirement].is_optional {
                    self.pending.push(Step::Feature(index, key.to_owned()));
                }
                if !is_weak || node.edges.contains_key(&requirement) {
                    let target = self.connect(index, requirement);
                    self.pending
                        .extend(target.map(|target| Step::Feature(target, feature.to_owned())));
                }
            }
        } else if let Some(implied) = node.package.features.get(feature)
            && node.features.insert(feature.to_owned())
        {
            self.pending
                .extend(implied.iter().map(|feature| Step::Feature(index, feature.clone())));
        }
    }

    /// Turns on a requirement, and gives the node that meets it.
    fn connect(&mut self, index: usize, requirement: usize) -> Option<usize> {
        let node = &self.graph.nodes[index];
        if let Some(&target) = node.edges.get(&requirement) {
            return target;
        }
        let package = node.package.clone();
        let needed = &package.requirements[requirement];
        let source = self.sources.find(&package, node.is_cached, needed);
        let target = source.and_then(|source| self.node(&source.folder, false, source.is_cached));
        let node = &mut self.graph.nodes[index];
        node.edges.insert(requirement, target);
        let weak = node
            .weak_features
            .iter()
            .filter(|(key, _)| *key == needed.key)
            .map(|(_, feature)| feature);
        let target = target?;
        self.pending.extend(
            needed
                .features
                .iter()
                .chain(weak)
                .map(|feature| Step::Feature(target, feature.clone())),
        );
        Some(target)
    }

    /// The indices of the node's requirements that pass `filter` and count for this build.
    fn requirements(&self, index: usize, filter: impl Fn(&Requirement) -> bool) -> Vec<usize> {
        let node = &self.graph.nodes[index];
        let counts = |needed: &Requirement| {
            let is_compiled = match needed.kind {
                RequirementKind::Normal => node.is_member || !node.package.is_proc_macro,
                RequirementKind::Dev => node.is_member && self.tests,
                RequirementKind::Build => false,
            };
            is_compiled
                && needed
                    .platform
                    .as_ref()
                    .is_none_or(|platform| matches_platform(platform, self.cfg))
        };
        let all = node.package.requirements.iter().enumerate();
        all.filter(|(_, needed)| filter(needed) && counts(needed))
            .map(|(requirement, _)| requirement)
            .collect()
    }
}
