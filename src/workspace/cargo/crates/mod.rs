//! Turning resolved packages into crates, whose graph has no cycle.

mod inventory;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

pub(crate) use self::inventory::PackageInfo;
use super::config::Config;
use super::features::{Graph, Node};
use super::gaps::Gaps;
use super::package::{Package, Requirement, RequirementKind};
use super::platform::Platforms;
use super::profile::Profiles;
use super::script_output::BuildFolder;
use super::sources::Missing;
use super::targets::Target;
use super::undecided;
use crate::base::{
    BuildInfo, CfgFlag, Crate, CrateOrigin, Db, Dependency, PackageId, Symbol, grow_stack,
};
use crate::lang::rust::stub_versions;

/// All that decides how a workspace's packages are compiled.
pub(super) struct Context<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) graph: &'a Graph,
    /// The folders of the members whose functions are reported.
    pub(super) reported: &'a BTreeSet<&'a Path>,
    pub(super) config: &'a Config<'a>,
    pub(super) platforms: &'a Platforms,
    pub(super) profiles: &'a Profiles,
    pub(super) build_folder: &'a BuildFolder<'a>,
    pub(super) tests: bool,
}

/// A node of the graph, and the machine that it is compiled for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Unit {
    node: usize,
    is_host: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Library,
    /// A binary, a test, a benchmark or an example.
    Program,
    BuildScript,
}

/// What distinguishes the builds of one target.
#[derive(Clone, PartialEq)]
struct Parts {
    cfg: Vec<CfgFlag>,
    dependencies: Vec<Dependency>,
    build: BuildInfo,
}

pub(super) struct Builder<'a> {
    context: &'a Context<'a>,
    /// The edges, as node and requirement, that a library must do without.
    cut: BTreeSet<(usize, usize)>,
    /// Each library that has been started.
    libraries: FxHashMap<Unit, Option<Crate>>,
    /// What the members' libraries are made of. A crate shows its new fields only once they are published.
    member_parts: FxHashMap<Unit, Parts>,
    /// The flags and the rest that a package's build script adds to its other targets.
    script_effects: FxHashMap<Unit, (Vec<CfgFlag>, BuildInfo)>,
    pub(super) gaps: Gaps,
}

impl<'a> Builder<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Builder<'a> {
        Builder {
            context,
            cut: if context.tests { cyclic_dev_edges(context.graph) } else { BTreeSet::new() },
            libraries: FxHashMap::default(),
            member_parts: FxHashMap::default(),
            script_effects: FxHashMap::default(),
            gaps: Gaps::default(),
        }
    }

    /// The reported members' libraries, and their other targets.
    pub(super) fn member_crates(&mut self) -> (Vec<Crate>, Vec<Crate>) {
        let mut libraries = Vec::new();
        let mut programs = Vec::new();
        for folder in self.context.reported {
            let Some(unit) = self.member_unit(folder) else { continue };
            libraries.extend(self.library(unit));
            let node = self.node(unit);
            let package = &node.found.package;
            let test_targets = package.test_targets.iter().filter(|_| self.context.tests);
            for target in package.binaries.iter().chain(test_targets) {
                if target.required_features.iter().all(|feature| self.has_feature(node, feature)) {
                    let parts = self.parts(unit, target, Role::Program);
                    programs.push(self.new_crate(target, CrateOrigin::Member, parts));
                }
            }
        }
        (libraries, programs)
    }

    fn node(&self, unit: Unit) -> &'a Node {
        &self.context.graph.nodes[unit.node]
    }

    fn member_unit(&self, folder: &Path) -> Option<Unit> {
        let node = *self.context.graph.members.get(folder)?;
        Some(Unit { node, is_host: self.context.graph.nodes[node].found.package.is_proc_macro })
    }

    fn is_reported(&self, unit: Unit) -> bool {
        let folder = self.node(unit).found.package.folder.as_path();
        self.context.reported.contains(folder) && self.member_unit(folder) == Some(unit)
    }

    fn library(&mut self, unit: Unit) -> Option<Crate> {
        if let Some(&library) = self.libraries.get(&unit) {
            return library;
        }
        // Cargo refuses a cycle of ordinary dependencies. Here its last edge gets no source.
        self.libraries.insert(unit, None);
        let target = self.node(unit).found.package.library.as_ref()?;
        let parts = grow_stack(|| self.parts(unit, target, Role::Library));
        let library = self.same_member(unit, &parts).unwrap_or_else(|| {
            let origin =
                if self.is_reported(unit) { CrateOrigin::Member } else { self.origin_of(unit) };
            self.new_crate(target, origin, parts)
        });
        self.libraries.insert(unit, Some(library));
        Some(library)
    }

    /// A member that the host needs too is one crate, if it is compiled alike for both.
    fn same_member(&mut self, unit: Unit, parts: &Parts) -> Option<Crate> {
        let member = self.member_unit(&self.node(unit).found.package.folder)?;
        if member == unit {
            self.member_parts.insert(unit, parts.clone());
            return None;
        }
        let library = self.library(member)?;
        let known = self.member_parts.get(&member)?;
        let is_alike = known.cfg == parts.cfg && known.dependencies == parts.dependencies;
        is_alike.then_some(library)
    }

    fn origin_of(&self, unit: Unit) -> CrateOrigin {
        if self.node(unit).found.is_cached() { CrateOrigin::Cached } else { CrateOrigin::Local }
    }

    fn new_crate(&self, target: &Target, origin: CrateOrigin, parts: Parts) -> Crate {
        let Parts { cfg, dependencies, build } = parts;
        let name = crate_name(&target.name);
        let root = target.root.clone();
        Crate::new(self.context.db, name, root, target.edition, origin, cfg, dependencies, build)
    }

    fn parts(&mut self, unit: Unit, target: &Target, role: Role) -> Parts {
        let Context { graph, platforms, profiles, config, tests, .. } = *self.context;
        let node = self.node(unit);
        let package = &node.found.package;
        let is_host = unit.is_host || role == Role::BuildScript;
        let is_tested = tests && role != Role::BuildScript && self.is_reported(unit);

        let is_member = graph.members.contains_key(&package.folder);
        // A procedural macro that is checked for its own sake gets no `build-override`.
        let is_tool = role == Role::BuildScript || is_host && !self.is_reported(unit);
        let mut profile = profiles.of(package, is_member, is_tool);
        // The compiler and the test harness need to unwind.
        profile.aborts_on_panic &= !tests && !is_host;
        let mut cfg = platforms.get(is_host).cfg(&profile);
        let feature = Symbol::new("feature");
        cfg.extend(node.features.iter().map(|name| (feature, Some(Symbol::new(name)))));
        cfg.extend(is_tested.then(|| (Symbol::new("test"), None)));
        let is_proc_macro = role == Role::Library && package.is_proc_macro;
        cfg.extend(is_proc_macro.then(|| (Symbol::new("proc_macro"), None)));

        let (script_cfg, mut build) = match role {
            Role::BuildScript => Default::default(),
            Role::Library | Role::Program => self.script_effects(unit),
        };
        cfg.extend(script_cfg);
        build.package = Some(package_id(package));
        let mut env = package.variables.clone();
        env.push(("CARGO_CRATE_NAME".into(), crate_name(&target.name).to_string()));
        env.extend((role == Role::Program).then(|| ("CARGO_BIN_NAME".into(), target.name.clone())));
        env.extend(config.compiler_environment());
        for (name, value) in intern_all(&env) {
            if !build.env.iter().any(|known| known.0 == name) {
                build.env.push((name, value));
            }
        }
        Parts { cfg, dependencies: self.dependencies(unit, role, is_tested), build }
    }

    fn script_effects(&mut self, unit: Unit) -> (Vec<CfgFlag>, BuildInfo) {
        let node = self.node(unit);
        let Some(script) = &node.found.package.build_script else { return Default::default() };
        if let Some(known) = self.script_effects.get(&unit) {
            return known.clone();
        }
        let Context { platforms, build_folder, .. } = *self.context;
        let helpers = self.edges(unit, |kind| kind == RequirementKind::Build);
        let local_helpers = self.local_folders(helpers.iter().map(|edge| edge.target));
        let mut build = BuildInfo::default();
        let cfg = match build_folder.output(node, platforms.get(unit.is_host), &local_helpers) {
            Some(mut output) => {
                // Of two assignments to one variable, the later counts.
                output.env.reverse();
                build.env = intern_all(&output.env);
                output.cfg
            }
            None => {
                let read = |path: &Path| {
                    build_folder.script_text(path, node.found.is_cached()).text().to_owned()
                };
                let folder = script.root.parent().unwrap_or(&script.root);
                let read_beside = |path: &str| read(&folder.join(path));
                build.script_is_pending = true;
                build.undecided =
                    undecided::flags_of(&read(&script.root), !helpers.is_empty(), read_beside);
                Vec::new()
            }
        };
        self.script_effects.entry(unit).or_insert((cfg, build)).clone()
    }

    /// The folders of the path dependencies among `targets` and behind them.
    fn local_folders<'t>(
        &self,
        targets: impl Iterator<Item = &'t Result<usize, Missing>>,
    ) -> Vec<&'a Path> {
        let nodes = &self.context.graph.nodes;
        let mut pending: Vec<usize> = targets.flatten().copied().collect();
        let mut seen = BTreeSet::new();
        while let Some(node) = pending.pop() {
            if !nodes[node].found.is_cached() && seen.insert(node) {
                let edges =
                    self.edges(Unit { node, is_host: true }, |it| it != RequirementKind::Dev);
                pending.extend(edges.iter().flat_map(|edge| edge.target));
            }
        }
        seen.into_iter().map(|node| nodes[node].found.package.folder.as_path()).collect()
    }

    /// The requirements of the wanted kinds that are compiled on the unit's machine.
    fn edges(&self, unit: Unit, is_wanted: impl Fn(RequirementKind) -> bool) -> Vec<Edge<'a>> {
        let node = self.node(unit);
        let edges = node.edges.iter().map(|(&index, target)| Edge {
            index,
            needed: &node.found.package.requirements[index],
            target,
        });
        let applies =
            |needed: &Requirement| needed.applies_on(self.context.platforms, unit.is_host);
        edges.filter(|edge| is_wanted(edge.needed.kind) && applies(edge.needed)).collect()
    }

    fn unit_behind(&self, unit: Unit, edge: &Edge<'_>) -> Option<Unit> {
        let node = *edge.target.as_ref().ok()?;
        let is_proc_macro = self.context.graph.nodes[node].found.package.is_proc_macro;
        let is_for_script = edge.needed.kind == RequirementKind::Build;
        Some(Unit { node, is_host: unit.is_host || is_for_script || is_proc_macro })
    }

    fn dependencies(&mut self, unit: Unit, role: Role, is_tested: bool) -> Vec<Dependency> {
        let package = &self.node(unit).found.package;
        let mut dependencies = Vec::new();
        if role == Role::Program && package.library.is_some() {
            dependencies.push(self.dependency(unit));
        }
        let is_wanted = |kind| match kind {
            RequirementKind::Build => role == Role::BuildScript,
            RequirementKind::Normal => role != Role::BuildScript,
            RequirementKind::Dev => is_tested,
        };
        for edge in self.edges(unit, is_wanted) {
            let is_cut = role == Role::Library && self.cut.contains(&(unit.node, edge.index));
            let mut dependency = match self.unit_behind(unit, &edge) {
                Some(target) if is_cut => self.without_source(target),
                Some(target) => self.dependency(target),
                None => self.missing(package, &edge),
            };
            if edge.needed.is_renamed {
                dependency.name = crate_name(&edge.needed.key);
            }
            if !dependencies.iter().any(|known| known.name == dependency.name) {
                dependencies.push(dependency);
            }
        }
        dependencies
    }

    fn dependency(&mut self, unit: Unit) -> Dependency {
        let found = &self.node(unit).found;
        self.gaps.note_found(found);
        let source = if found.package.is_proc_macro { None } else { self.library(unit) };
        Dependency { source, ..self.without_source(unit) }
    }

    fn without_source(&self, unit: Unit) -> Dependency {
        let found = &self.node(unit).found;
        let package = &found.package;
        let library = crate_name(package.library.as_ref().map_or(&package.name, |it| &it.name));
        let id = found.is_cached().then(|| package_id(package));
        let has_stub = id.as_ref().is_some_and(has_stub);
        Dependency { name: library, library, package: id, has_stub, source: None }
    }

    fn missing(&mut self, parent: &Package, edge: &Edge<'_>) -> Dependency {
        let name = Symbol::new(&edge.needed.package);
        let id = missing_id(edge);
        // With no version asked for, Cargo would take the newest.
        let is_any_version = edge.needed.lowest_version() == semver::Version::new(0, 0, 0);
        let is_open = is_any_version && matches!(edge.target, Err(Missing::NotDownloaded(None)));
        let has_stub =
            id.as_ref().is_some_and(has_stub) || is_open && stub_versions(name.as_str()).is_some();
        match id {
            Some(_) if has_stub => {}
            Some(_) => self.gaps.note_not_downloaded(&edge.needed.package),
            None => self.gaps.note_bad_path(&parent.folder, &edge.needed.key),
        }
        let library = crate_name(&edge.needed.package);
        Dependency { name: library, library, package: id, has_stub, source: None }
    }

    /// `feature` may be `key/feature`, which is a dependency's.
    fn has_feature(&self, node: &Node, feature: &str) -> bool {
        let Some((key, feature)) = feature.split_once('/') else {
            return node.features.contains(feature);
        };
        let has_it = |&target: &usize| self.context.graph.nodes[target].features.contains(feature);
        node.edges.iter().any(|(&requirement, target)| {
            node.found.package.requirements[requirement].key == key && target.iter().any(has_it)
        })
    }

    /// The folders of the packages that have been read and that the user can edit.
    pub(super) fn editable_folders(&self) -> BTreeSet<PathBuf> {
        let found = self.context.graph.nodes.iter().map(|node| &node.found);
        found.filter(|it| !it.is_cached()).map(|it| it.package.folder.clone()).collect()
    }
}

/// A requirement that is on.
struct Edge<'a> {
    index: usize,
    needed: &'a Requirement,
    target: &'a Result<usize, Missing>,
}

/// The package that an edge lacks, unless it is a path that leads nowhere.
fn missing_id(edge: &Edge<'_>) -> Option<PackageId> {
    let Err(Missing::NotDownloaded(locked)) = edge.target else { return None };
    let version = locked.clone().unwrap_or_else(|| edge.needed.lowest_version());
    Some(PackageId { name: Symbol::new(&edge.needed.package), version })
}

fn has_stub(package: &PackageId) -> bool {
    stub_versions(package.name.as_str()).is_some_and(|versions| versions.matches(&package.version))
}

fn package_id(package: &Package) -> PackageId {
    PackageId { name: Symbol::new(&package.name), version: package.version.clone() }
}

fn crate_name(name: &str) -> Symbol {
    Symbol::new(&name.replace('-', "_"))
}

fn intern_all(variables: &[(String, String)]) -> Vec<(Symbol, Symbol)> {
    variables.iter().map(|(name, value)| (Symbol::new(name), Symbol::new(value))).collect()
}

/// The dev-dependencies that lead back to the package which has them.
fn cyclic_dev_edges(graph: &Graph) -> BTreeSet<(usize, usize)> {
    let kind = |node: usize, edge: usize| graph.nodes[node].found.package.requirements[edge].kind;
    let mut cut = BTreeSet::new();
    for (index, node) in graph.nodes.iter().enumerate() {
        for (&requirement, target) in &node.edges {
            if kind(index, requirement) != RequirementKind::Dev {
                continue;
            }
            let mut seen = BTreeSet::new();
            let mut pending: Vec<usize> = target.iter().copied().collect();
            while let Some(at) = pending.pop() {
                if seen.insert(at) {
                    let kept = graph.nodes[at].edges.iter().filter(|(edge, _)| {
                        kind(at, **edge) != RequirementKind::Build && !cut.contains(&(at, **edge))
                    });
                    pending.extend(kept.flat_map(|(_, next)| next));
                }
            }
            if seen.contains(&index) {
                cut.insert((index, requirement));
            }
        }
    }
    cut
}
