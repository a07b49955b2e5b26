//! Cases that the command runs on disk: above all, a folder with a `Cargo.toml`.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::rc::Rc;
use std::{env, fs};

use purelens::{Options, Snapshot};
use serde_json::Value;

use super::case::{Case, Surroundings};
use crate::support::Folder;

/// What the build of these tests may have been given, and a case must not inherit.
const BUILD_VARIABLES: &[&str] =
    &["CARGO_TARGET_DIR", "CARGO_BUILD_TARGET", "CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS"];

/// A temporary copy of a case, without its markers.
pub(super) struct Project {
    folder: Folder,
    settings: Settings,
    reports: RefCell<HashMap<&'static str, Rc<Value>>>,
}

/// `case.toml`.
#[derive(Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Settings {
    setup: Option<String>,
    args: Vec<String>,
    env: BTreeMap<String, String>,
}

/// Copies a package and sets it up. Each of its marked files is a case.
pub(super) fn cases(package: &Path) -> Vec<Case> {
    if let Some(reason) = reason_to_skip(package) {
        // Written directly, because the test harness hides what `eprintln!` prints.
        _ = writeln!(std::io::stderr(), "skipped: {}, which {reason}", package.display());
        return Vec::new();
    }
    let settings = fs::read_to_string(package.join("case.toml")).unwrap_or_default();
    let project = Rc::new(Project::new(Folder::new(&[]), toml::from_str(&settings).unwrap()));
    let mut cases = Vec::new();
    let walk = ignore::WalkBuilder::new(package).standard_filters(false).build();
    for path in walk.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file()) {
        let name = path.strip_prefix(package).unwrap().to_str().unwrap().replace('\\', "/");
        let bytes = fs::read(&path).unwrap();
        match str::from_utf8(&bytes) {
            Ok(text) if name.ends_with(".rs") && text.contains("//~ ") => {
                let case = Case::new(&path, &name, text, Surroundings::Package(project.clone()));
                project.folder.write(&name, &case.text);
                cases.push(case);
            }
            _ => project.folder.write(&name, bytes),
        }
    }
    assert!(!cases.is_empty(), "{} has no marker", package.display());
    let setup = project.settings.setup.as_deref().unwrap_or("cargo fetch -q");
    let output = project.command("sh").args(["-c", setup]).output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{}: `{setup}` failed:\n{stderr}", package.display());
    cases
}

fn reason_to_skip(package: &Path) -> Option<&'static str> {
    if !cfg!(feature = "cli") {
        return Some("needs the feature `cli`");
    }
    let may_download = env::var_os("PURELENS_REGISTRY").is_some();
    (needs_registry(package) && !may_download)
        .then_some("downloads crates; set PURELENS_REGISTRY=1 to run it")
}

/// Whether the root manifest names a crate of crates.io, and nothing stands in for that registry.
fn needs_registry(package: &Path) -> bool {
    let read = |name: &str| -> toml::Table {
        fs::read_to_string(package.join(name)).unwrap_or_default().parse().unwrap()
    };
    let manifest = read("Cargo.toml");
    let mut tables = manifest.iter().filter(|(key, _)| key.ends_with("dependencies"));
    let is_downloaded = |dependency: &toml::Value| {
        ["path", "git", "registry"].iter().all(|source| dependency.get(source).is_none())
    };
    tables.any(|(_, table)| table.as_table().unwrap().values().any(is_downloaded))
        && !read(".cargo/config.toml").contains_key("source")
}

impl Project {
    fn new(folder: Folder, settings: Settings) -> Project {
        Project { folder, settings, reports: RefCell::default() }
    }

    pub fn of_file(name: &str, text: &str, config: &str) -> Project {
        Project::new(Folder::new(&[(name, text), ("purelens.toml", config)]), Settings::default())
    }

    pub fn snapshot(&self) -> Snapshot {
        assert!(
            self.settings.args.is_empty() && self.settings.env.is_empty(),
            "only the markers of `purity`, `dataflow` and `check` follow `args` and `env`"
        );
        Snapshot::load(self.folder.root(), &Options::default()).unwrap()
    }

    pub fn report(&self, command: &'static str) -> Result<Rc<Value>, String> {
        if let Some(known) = self.reports.borrow().get(command) {
            return Ok(known.clone());
        }
        let binary = option_env!("CARGO_BIN_EXE_purelens").ok_or("it needs the feature `cli`")?;
        let mut run = self.command(binary);
        run.args(command.split(' ')).args(&self.settings.args).args(["--format", "json"]);
        let output = run.output().unwrap();
        if !matches!(output.status.code(), Some(0 | 1)) {
            let stderr = String::from_utf8_lossy(&output.stderr);
            return Err(format!("`{command}` ended with {}: {stderr}", output.status));
        }
        let report: Rc<Value> = Rc::new(serde_json::from_slice(&output.stdout).unwrap());
        self.reports.borrow_mut().insert(command, report.clone());
        Ok(report)
    }

    fn command(&self, program: &str) -> Command {
        let root = self.folder.root().canonicalize().unwrap();
        let mut command = Command::new(program);
        command.current_dir(&root);
        for name in BUILD_VARIABLES {
            command.env_remove(name);
        }
        for (name, value) in &self.settings.env {
            command.env(name, value.replace("{root}", root.to_str().unwrap()));
        }
        command
    }
}
