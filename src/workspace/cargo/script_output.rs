//! What a build script printed and generated, read from Cargo's target folder if it is current.
//!
//! For a package `rates`, `target/debug` holds any number of these pairs, one for each set of
//! features, flags and versions that has been built:
//!
//! ```text
//! build/rates-A/build_script_build-A.d     the script's source files
//! .fingerprint/rates-A/build-script-..     its hash and its features
//! build/rates-B/{output,out/}              a run of it: what it printed, and OUT_DIR
//! .fingerprint/rates-B/run-build-script-.. that run's script, flags, files and variables
//! ```
//!
//! Cargo promises none of this. Whatever is not understood counts as not built.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::config::Config;
use super::features::Node;
use super::platform::{Platform, parse_flag};
use crate::base::{CfgFlag, Contents, FileSource};
use crate::workspace::config::CONFIG;
use crate::workspace::walk::MANIFEST;
use crate::workspace::{Files, paths};

pub(super) struct ScriptOutput {
    pub(super) cfg: Vec<CfgFlag>,
    /// With `OUT_DIR`.
    pub(super) env: Vec<(String, String)>,
}

/// The target folder of one workspace.
pub(super) struct BuildFolder<'a> {
    files: &'a Files,
    config: &'a Config<'a>,
    root: &'a Path,
    folder: PathBuf,
    listings: RefCell<FxHashMap<PathBuf, Rc<BTreeSet<PathBuf>>>>,
}

/// The parts of a fingerprint file that say what a unit was made from.
#[derive(Deserialize)]
struct Fingerprint {
    /// A JSON array inside a string.
    features: String,
    /// Package, name, visibility and fingerprint hash.
    deps: Vec<(u64, String, bool, u64)>,
    local: Vec<Trigger>,
    rustflags: Vec<String>,
}

/// When Cargo would make the unit again.
#[derive(Deserialize)]
enum Trigger {
    /// The script named no files, so it runs again if any in its package changes.
    Precalculated(serde::de::IgnoredAny),
    CheckDepInfo(serde::de::IgnoredAny),
    RerunIfChanged {
        paths: Vec<PathBuf>,
    },
    RerunIfEnvChanged {
        var: String,
        val: Option<String>,
    },
}

impl<'a> BuildFolder<'a> {
    pub(super) fn new(
        files: &'a Files,
        config: &'a Config<'a>,
        root: &'a Path,
        cargo_home: Option<&Path>,
    ) -> BuildFolder<'a> {
        let folder = config.build_folder(root, cargo_home);
        files.note_replaceable(&folder);
        BuildFolder { files, config, root, folder, listings: RefCell::default() }
    }

    /// The newest current output of the node's script. `helpers` are the folders of the path
    /// dependencies that the script is compiled against.
    pub(super) fn output(
        &self,
        node: &Node,
        platform: &Platform,
        helpers: &[&Path],
    ) -> Option<ScriptOutput> {
        if !self.files.on_disk() {
            return None;
        }
        let triple = platform.requested.as_deref().unwrap_or_default();
        let profile = self.folder.join(triple.trim_end_matches(".json")).join("debug");
        let mut runs: Vec<(SystemTime, PathBuf)> = Vec::new();
        for unit in self.units(&profile, &node.found.package.name) {
            // Cargo writes this when the script has ended, and the fingerprint just after it.
            self.files.note_probe(&fingerprint_folder(&unit));
            runs.extend(self.files.modified(&unit.join("root-output")).map(|ended| (ended, unit)));
        }
        runs.sort();
        let is_current = |(ended, run): &&(SystemTime, PathBuf)| {
            self.inputs(node, platform, run, helpers).is_some_and(|inputs| {
                // Every input is looked at, so that a watcher follows them all.
                inputs.iter().filter(|input| self.files.changed_since(input, *ended)).count() == 0
            })
        };
        let (_, run) = runs.iter().rev().find(is_current)?;
        read_output(run)
    }

    /// The text of a script that has no current output.
    pub(super) fn script_text(&self, path: &Path, is_cached: bool) -> Contents {
        if !is_cached {
            self.files.note_probe(path);
        }
        self.files.read(path)
    }

    /// The files whose change outdates a run. `None` if it was of another script or another build.
    fn inputs(
        &self,
        node: &Node,
        platform: &Platform,
        run: &Path,
        helpers: &[&Path],
    ) -> Option<Vec<PathBuf>> {
        let (_, fingerprint) = self.fingerprint(run, "run-build-script-")?;
        if fingerprint.rustflags != platform.rustflags {
            return None;
        }
        let package = &node.found.package;
        let scripts = self.units(&self.folder.join("debug"), &package.name);
        let mut inputs = scripts.iter().find_map(|it| self.sources_of(it, node, &fingerprint))?;
        let script_sources = inputs.clone();
        for trigger in &fingerprint.local {
            match trigger {
                Trigger::RerunIfEnvChanged { var, val } => {
                    let configured = self.config.compiler_environment();
                    let configured = configured.iter().find(|(name, _)| name == var);
                    let inherited = self.config.variable(var);
                    let now = configured.map(|(_, value)| value.as_str()).or(inherited);
                    if val.as_deref() != now && val.as_deref() != inherited {
                        return None;
                    }
                }
                _ if node.found.is_cached() => {}
                Trigger::RerunIfChanged { paths } => {
                    let named = paths.iter().map(|it| paths::normalize(&package.folder.join(it)));
                    inputs.extend(named.flat_map(|path| self.with_contents(path)));
                }
                Trigger::Precalculated(_) | Trigger::CheckDepInfo(_) => {
                    inputs.extend(self.package_files(&package.folder, &script_sources));
                }
            }
        }
        if node.found.is_cached() {
            return Some(Vec::new());
        }
        inputs.extend(helpers.iter().flat_map(|helper| files_under(&helper.join("src"))));
        Some(inputs)
    }

    /// The source files of a compiled script, if it is the node's and the one that `run` ran.
    fn sources_of(&self, script: &Path, node: &Node, run: &Fingerprint) -> Option<Vec<PathBuf>> {
        let (path, fingerprint) = self.fingerprint(script, "build-script-")?;
        let hash = fs::read_to_string(path.with_extension("")).ok()?;
        let hash = u64::from_str_radix(hash.trim(), 16).ok()?.swap_bytes();
        let features: BTreeSet<String> = serde_json::from_str(&fingerprint.features).ok()?;
        if features != node.features || !run.deps.iter().any(|dependency| dependency.3 == hash) {
            return None;
        }
        let listed = self.files.children(script);
        let rules = listed.iter().find(|path| path.extension().is_some_and(|it| it == "d"))?;
        let rules = fs::read_to_string(rules).ok()?;
        let sources = rules.lines().filter(|line| !line.starts_with('#'));
        let sources = sources.filter_map(|line| line.strip_suffix(':'));
        let sources: Vec<PathBuf> =
            sources.map(|it| paths::normalize(&self.root.join(it.replace("\\ ", " ")))).collect();
        let root = &node.found.package.build_script.as_ref()?.root;
        let is_root = |source: &PathBuf| {
            source == root || source.canonicalize().is_ok_and(|real| real == *root)
        };
        sources.iter().any(is_root).then_some(sources)
    }

    /// The files that a script which named none may have read. Cargo counts every file. Here Rust
    /// files count only if the script mentions `src`, or else each save would outdate its output.
    fn package_files(&self, folder: &Path, script_sources: &[PathBuf]) -> Vec<PathBuf> {
        let reads_sources = script_sources.iter().any(|source| {
            let contents = self.files.read(source);
            contents.text().contains("\"src") || contents.text().contains("/src")
        });
        let mut files = files_under(folder);
        files.retain(|file| {
            let is_rust = file.extension().is_some_and(|ending| ending == "rs");
            (reads_sources || !is_rust) && !file.ends_with("Cargo.lock") && !file.ends_with(CONFIG)
        });
        files
    }

    /// A folder stands for all that it holds. For a missing file, its folder tells when it went.
    fn with_contents(&self, path: PathBuf) -> Vec<PathBuf> {
        if path.exists() {
            let all = ignore::WalkBuilder::new(path).standard_filters(false).build().flatten();
            let all = all.map(ignore::DirEntry::into_path);
            return all.filter(|path| !path.starts_with(&self.folder)).collect();
        }
        let folder = path.parent().filter(|it| !it.join(MANIFEST).exists()).map(PathBuf::from);
        folder.into_iter().chain([path]).collect()
    }

    /// The folders `build/NAME-HASH` of a profile.
    fn units(&self, profile: &Path, package: &str) -> Vec<PathBuf> {
        let mut listings = self.listings.borrow_mut();
        let listing = listings
            .entry(profile.to_owned())
            .or_insert_with(|| Rc::new(self.files.listing(&profile.join("build"))));
        let is_own = |unit: &&PathBuf| {
            let name = unit.file_name().and_then(|name| name.to_str()?.rsplit_once('-'));
            name.is_some_and(|(name, _hash)| name == package)
        };
        listing.iter().filter(is_own).cloned().collect()
    }

    fn fingerprint(&self, unit: &Path, prefix: &str) -> Option<(PathBuf, Fingerprint)> {
        let is_wanted = |path: &PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            name.starts_with(prefix) && name.ends_with(".json")
        };
        let path = self.files.children(&fingerprint_folder(unit)).into_iter().find(is_wanted)?;
        self.files.note_probe(&path);
        let fingerprint = serde_json::from_slice(&fs::read(&path).ok()?).ok()?;
        Some((path, fingerprint))
    }
}

fn fingerprint_folder(unit: &Path) -> PathBuf {
    let profile = unit.ancestors().nth(2).unwrap_or(unit);
    profile.join(".fingerprint").join(unit.file_name().unwrap_or_default())
}

/// As Cargo lists a package: without what is hidden, ignored, built or in another package.
fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut walker = ignore::WalkBuilder::new(folder);
    walker.require_git(false).git_global(false).filter_entry(|entry| {
        let is_foreign = ["CACHEDIR.TAG", MANIFEST].iter().any(|it| entry.path().join(it).exists());
        entry.depth() == 0 || !is_foreign
    });
    let entries = walker.build().flatten();
    let files = entries.filter(|entry| entry.file_type().is_some_and(|kind| !kind.is_dir()));
    files.map(ignore::DirEntry::into_path).collect()
}

fn read_output(run: &Path) -> Option<ScriptOutput> {
    let printed = fs::read(run.join("output")).ok()?;
    let out = run.join("out").to_string_lossy().into_owned();
    // The target folder may have been moved since.
    let former_out = fs::read_to_string(run.join("root-output")).ok()?;
    let mut output = ScriptOutput { cfg: Vec::new(), env: vec![("OUT_DIR".into(), out.clone())] };
    for line in String::from_utf8_lossy(&printed).lines() {
        let Some(instruction) = line.trim().strip_prefix("cargo:") else { continue };
        match instruction.trim_start_matches(':').split_once('=') {
            Some(("rustc-cfg", flag)) => output.cfg.push(parse_flag(flag)),
            Some(("rustc-env", assignment)) => {
                let (name, value) = assignment.split_once('=')?;
                output.env.push((name.into(), value.replace(&former_out, &out)));
            }
            _ => {}
        }
    }
    Some(output)
}
