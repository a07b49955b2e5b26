//! Every package that the reported members need, and the code among them that runs at build time.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::{Builder, Role, Unit, has_stub, missing_id, package_id};
use crate::base::{Crate, PackageId};
use crate::workspace::cargo::package::RequirementKind;

/// A direct or indirect dependency.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PackageInfo {
    pub(crate) id: PackageId,
    /// `None` if it is not on this machine.
    pub(crate) folder: Option<PathBuf>,
    pub(crate) features: BTreeSet<String>,
    pub(crate) has_stub: bool,
}

impl Builder<'_> {
    /// A package that is compiled for the host and for the target may be here twice.
    pub(in crate::workspace::cargo) fn packages(&self) -> Vec<PackageInfo> {
        let mut packages = Vec::new();
        for unit in self.needed_units() {
            let node = self.node(unit);
            let package = &node.found.package;
            if !self.context.reported.contains(package.folder.as_path()) {
                let id = package_id(package);
                packages.push(PackageInfo {
                    has_stub: node.found.is_cached() && has_stub(&id),
                    id,
                    folder: Some(package.folder.clone()),
                    features: node.features.clone(),
                });
            }
            let edges = self.edges(unit, |kind| self.is_needed(unit, kind));
            packages.extend(edges.iter().filter_map(missing_id).map(|id| PackageInfo {
                has_stub: has_stub(&id),
                id,
                folder: None,
                features: BTreeSet::new(),
            }));
        }
        packages
    }

    /// The build scripts and the procedural macros, the members' own included.
    pub(in crate::workspace::cargo) fn build_time_crates(&mut self) -> Vec<Crate> {
        let mut crates = Vec::new();
        let mut seen = FxHashSet::default();
        for unit in self.needed_units() {
            let package = &self.node(unit).found.package;
            if !seen.insert(&package.folder) {
                continue;
            }
            if let Some(script) = &package.build_script {
                let parts = self.parts(unit, script, Role::BuildScript);
                crates.push(self.new_crate(script, self.origin_of(unit), parts));
            }
            if package.is_proc_macro {
                crates.extend(self.library(unit));
            }
        }
        crates
    }

    fn needed_units(&self) -> Vec<Unit> {
        let reported = self.context.reported.iter();
        let mut units: Vec<Unit> = reported.filter_map(|folder| self.member_unit(folder)).collect();
        let mut seen: FxHashSet<Unit> = units.iter().copied().collect();
        let mut next = 0;
        while let Some(&unit) = units.get(next) {
            let edges = self.edges(unit, |kind| self.is_needed(unit, kind));
            let behind = edges.iter().filter_map(|edge| self.unit_behind(unit, edge));
            units.extend(behind.filter(|&unit| seen.insert(unit)));
            next += 1;
        }
        units
    }

    fn is_needed(&self, unit: Unit, kind: RequirementKind) -> bool {
        match kind {
            RequirementKind::Normal => true,
            RequirementKind::Dev => self.context.tests && self.is_reported(unit),
            RequirementKind::Build => self.node(unit).found.package.build_script.is_some(),
        }
    }
}
