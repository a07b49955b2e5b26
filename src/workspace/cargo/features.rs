//! Which dependencies and features `cargo check --workspace` turns on.
//!
//! Resolver 1 gives a package the union of all that anything asks of it. Resolvers 2 and 3 leave
//! out other platforms' dependencies and unused dev-dependencies, and keep what runs on the host
//! (build scripts and procedural macros) apart from the rest. So there a package may be two nodes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::package::{Package, Requirement, RequirementKind};
use super::platform::Platforms;
use super::sources::{Found, Missing, Sources};
use crate::workspace::Settings;

/// The members, and every package that they ask anything of.
#[derive(Default)]
pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    /// The node that each member is checked as.
    pub(super) members: BTreeMap<PathBuf, usize>,
}

pub(super) struct Node {
    pub(super) found: Found,
    pub(super) features: BTreeSet<String>,
    /// From each requirement that is on, by its index, to the node that meets it.
    pub(super) edges: BTreeMap<usize, Result<usize, Missing>>,
    is_host: bool,
    /// What `key?/feature` asked of optional dependencies, should they be turned on.
    weak_features: Vec<(String, String)>,
}

/// A workspace, as far as features depend on it.
pub(super) struct Request<'a> {
    pub(super) members: &'a [Rc<Package>],
    pub(super) is_resolver_1: bool,
    /// The only member that the command line's features apply to, if they do not apply to all.
    pub(super) current: Option<&'a Package>,
    pub(super) settings: &'a Settings,
}

impl Request<'_> {
    /// Whether a feature from the command line means anything to a member.
    pub(super) fn knows_feature(&self, feature: &str) -> bool {
        self.members.iter().any(|member| self.own_feature(member, feature).is_some())
    }

    fn is_current(&self, member: &Package) -> bool {
        self.current.is_none_or(|current| current.folder == member.folder)
    }

    /// The features that `member` starts from.
    fn features_of<'p>(&'p self, member: &'p Package) -> impl Iterator<Item = &'p str> {
        let settings = self.settings;
        let all = member.features.keys().map(String::as_str).filter(|_| settings.all_features);
        let named = settings.features.iter().filter_map(|it| self.own_feature(member, it));
        let lacks_default = settings.no_default_features && self.is_current(member);
        all.chain(named).chain((!lacks_default).then_some("default"))
    }

    /// What a feature from the command line asks of `member`.
    fn own_feature<'f>(&self, member: &Package, requested: &'f str) -> Option<&'f str> {
        let feature = match requested.split_once('/') {
            Some((name, feature)) if name == member.name => feature,
            _ if !self.is_current(member) => return None,
            Some((key, _)) => {
                let key = key.trim_end_matches('?');
                return member.requirements.iter().any(|it| it.key == key).then_some(requested);
            }
            None => requested,
        };
        (feature == "default" || member.features.contains_key(feature)).then_some(feature)
    }
}

impl Graph {
    pub(super) fn resolve(
        request: &Request<'_>,
        sources: &Sources<'_>,
        platforms: &Platforms,
    ) -> Graph {
        let mut resolver = Resolver {
            request,
            sources,
            platforms,
            graph: Graph::default(),
            by_folder: FxHashMap::default(),
            pending: Vec::new(),
        };
        for member in request.members {
            // A procedural macro is checked for the host, and asks for the target's features too.
            for is_host in [false, member.is_proc_macro] {
                let index = resolver.node(Found::local(member.clone()), is_host);
                resolver.graph.members.insert(member.folder.clone(), index);
                let features = request.features_of(member);
                resolver.pending.extend(features.map(|it| Step::Feature(index, it.to_owned())));
            }
        }
        while let Some(step) = resolver.pending.pop() {
            match step {
                Step::Feature(index, feature) => resolver.enable(index, &feature),
                Step::Requirement(index, requirement) => _ = resolver.connect(index, requirement),
            }
        }
        resolver.graph
    }

    /// The names of the packages that were asked for and not found.
    pub(super) fn missing_packages(&self) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        for node in &self.nodes {
            let unmet = node.edges.iter().filter(|(_, target)| target.is_err());
            let requirements = &node.found.package.requirements;
            names.extend(unmet.map(|(&index, _)| requirements[index].package.clone()));
        }
        names
    }
}

/// Something to turn on in the node with that index.
enum Step {
    Feature(usize, String),
    Requirement(usize, usize),
}

struct Resolver<'a> {
    request: &'a Request<'a>,
    sources: &'a Sources<'a>,
    platforms: &'a Platforms,
    graph: Graph,
    by_folder: FxHashMap<(PathBuf, bool), usize>,
    pending: Vec<Step>,
}

impl Resolver<'_> {
    fn node(&mut self, found: Found, is_host: bool) -> usize {
        let is_host = is_host && !self.request.is_resolver_1;
        let key = (found.package.folder.clone(), is_host);
        if let Some(&index) = self.by_folder.get(&key) {
            return index;
        }
        let index = self.graph.nodes.len();
        self.graph.nodes.push(Node {
            found,
            features: BTreeSet::new(),
            edges: BTreeMap::new(),
            is_host,
            weak_features: Vec::new(),
        });
        self.by_folder.insert(key, index);
        self.require(index, |needed| !needed.is_optional);
        index
    }

    fn require(&mut self, index: usize, filter: impl Fn(&Requirement) -> bool) {
        let required = self.requirements(index, filter);
        self.pending.extend(required.into_iter().map(|it| Step::Requirement(index, it)));
    }

    /// `feature` is written as in a `[features]` table.
    fn enable(&mut self, index: usize, feature: &str) {
        let node = &mut self.graph.nodes[index];
        if let Some(key) = feature.strip_prefix("dep:") {
            self.require(index, |needed| needed.key == key);
        } else if let Some((key, feature)) = feature.split_once('/') {
            self.enable_in_dependency(index, key, feature);
        } else if let Some(implied) = node.found.package.features.get(feature)
            && node.features.insert(feature.to_owned())
        {
            self.pending.extend(implied.iter().map(|it| Step::Feature(index, it.clone())));
        }
    }

    /// `key/feature` turns the dependency on, and `key?/feature` waits until something else does.
    fn enable_in_dependency(&mut self, index: usize, key: &str, feature: &str) {
        let is_weak = key.ends_with('?');
        let key = key.trim_end_matches('?');
        if is_weak {
            self.graph.nodes[index].weak_features.push((key.to_owned(), feature.to_owned()));
        }
        for requirement in self.requirements(index, |needed| needed.key == key) {
            let node = &self.graph.nodes[index];
            if !is_weak && node.found.package.requirements[requirement].is_optional {
                self.pending.push(Step::Feature(index, key.to_owned()));
            }
            if !is_weak || node.edges.contains_key(&requirement) {
                let target = self.connect(index, requirement);
                self.pending.extend(target.map(|it| Step::Feature(it, feature.to_owned())));
            }
        }
    }

    /// Turns on a requirement, and gives the node that meets it.
    fn connect(&mut self, index: usize, requirement: usize) -> Option<usize> {
        let node = &self.graph.nodes[index];
        if let Some(target) = node.edges.get(&requirement) {
            return target.as_ref().ok().copied();
        }
        let package = node.found.package.clone();
        let needed = &package.requirements[requirement];
        let is_host = node.is_host || needed.kind == RequirementKind::Build;
        let target = self.sources.find(&node.found, needed).map(|found| {
            let is_host = is_host || found.package.is_proc_macro;
            self.node(found, is_host)
        });
        let node = &mut self.graph.nodes[index];
        node.edges.insert(requirement, target.clone());
        let target = target.ok()?;
        let weak = node.weak_features.iter().filter(|(key, _)| *key == needed.key);
        let features = needed.features.iter().chain(weak.map(|(_, feature)| feature));
        self.pending.extend(features.map(|feature| Step::Feature(target, feature.clone())));
        Some(target)
    }

    /// The indices of the node's requirements that pass `filter` and whose features count.
    fn requirements(&self, index: usize, filter: impl Fn(&Requirement) -> bool) -> Vec<usize> {
        let Request { members, is_resolver_1, settings, .. } = *self.request;
        let node = &self.graph.nodes[index];
        let package = &node.found.package;
        let counts = |needed: &Requirement| {
            let is_member = || members.iter().any(|member| Rc::ptr_eq(member, package));
            let is_tested = || (is_resolver_1 || settings.tests) && is_member();
            (needed.kind != RequirementKind::Dev || is_tested())
                && (is_resolver_1 || needed.applies_on(self.platforms, node.is_host))
        };
        let all = package.requirements.iter().enumerate();
        all.filter(|(_, needed)| filter(needed) && counts(needed)).map(|(at, _)| at).collect()
    }
}
