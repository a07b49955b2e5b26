//! Our reading of a project against Cargo's own, on layouts that the tests make. No network is used.

mod flags;
mod graphs;
mod random;
mod scripts;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

use super::tests::{all_crates, features, load};
use crate::base::{Crate, Database, Db};
use crate::workspace::{Files, Settings, paths};

/// A folder `app` to run in, beside an empty Cargo home.
struct Project {
    _scratch: tempfile::TempDir,
    top: PathBuf,
    /// Where Cargo and purelens are run, relative to `app`.
    here: &'static str,
    settings: Settings,
}

impl Project {
    /// In `fixture`, a line `//- PATH` starts a file, and `{top}` is the folder around `app`.
    /// A line `//- FOLDER: NAME VERSION [EDITION]` starts the manifest of a package with a library.
    fn new(fixture: &str) -> Project {
        let scratch = tempfile::Builder::new().prefix("purelens").tempdir().unwrap();
        let top = scratch.path().canonicalize().unwrap();
        let home = top.join("home");
        let environment = BTreeMap::from([("CARGO_HOME".into(), home.display().to_string())]);
        let settings = Settings { environment, cargo_home: Some(home), ..Settings::default() };
        let project = Project { _scratch: scratch, top, here: ".", settings };
        project.write(fixture);
        project
    }

    fn write(&self, fixture: &str) {
        let fixture = fixture.replace("{top}", &self.top.to_string_lossy().replace('\\', "/"));
        for file in fixture.split("//- ").skip(1) {
            let (header, text) = file.split_once('\n').unwrap_or((file, ""));
            let Some((folder, package)) = header.split_once(": ") else {
                self.write_file(header.trim(), text);
                continue;
            };
            let words: Vec<&str> = package.split(' ').chain(["2021"]).collect();
            let manifest = format!(
                "package.name = '{}'\npackage.version = '{}'\npackage.edition = '{}'\n{text}",
                words[0], words[1], words[2]
            );
            self.write_file(&format!("{folder}/Cargo.toml"), &manifest);
            self.write_file(&format!("{folder}/src/lib.rs"), "");
            if folder.starts_with("vendor") {
                self.write_file(&format!("{folder}/.cargo-checksum.json"), r#"{"files":{}}"#);
            }
        }
    }

    fn path(&self, relative: &str) -> PathBuf {
        paths::normalize(&self.top.join("app").join(relative))
    }

    fn write_file(&self, relative: &str, text: &str) {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn with_variable(mut self, name: &str, value: &str) -> Project {
        self.settings.environment.insert(name.into(), value.into());
        self
    }

    fn command(&self, program: &str, folder: &str) -> Command {
        let mut command = Command::new(program);
        for (name, _) in std::env::vars_os() {
            let is_setting = |start| name.to_string_lossy().starts_with(start);
            if ["CARGO", "RUSTFLAGS", "GIT"].into_iter().any(is_setting) {
                command.env_remove(name);
            }
        }
        command.envs(&self.settings.environment).current_dir(self.path(folder));
        command
    }

    fn git(&self, folder: &str, arguments: &[&str]) {
        let mut git = self.command("git", folder);
        git.args(["-c", "user.name=a", "-c", "user.email=a@example.invalid"]);
        succeed(git.args(["-c", "commit.gpgsign=false"]).args(arguments).output().unwrap());
    }

    /// Commits all that `folder` holds to a new branch.
    fn commit(&self, folder: &str, branch: &str) {
        self.git(folder, &["init", "-q"]);
        self.git(folder, &["checkout", "-qb", branch]);
        self.git(folder, &["add", "-A"]);
        self.git(folder, &["commit", "-qm", branch]);
    }

    /// `cargo check --workspace` with the settings and these further arguments.
    fn check(&self, arguments: &[&str]) -> Output {
        let settings = &self.settings;
        let mut cargo = self.command(env!("CARGO"), self.here);
        cargo.args(["check", "--workspace"]).args(arguments);
        cargo.args(settings.features.iter().map(|feature| format!("--features={feature}")));
        cargo.args(settings.all_features.then_some("--all-features"));
        cargo.args(settings.no_default_features.then_some("--no-default-features"));
        cargo.args(settings.target.iter().map(|triple| format!("--target={triple}")));
        // The unit graph is Cargo's plan for a build, and the only exact account of its features.
        cargo.envs(arguments.contains(&"--unit-graph").then_some(("RUSTC_BOOTSTRAP", "1")));
        cargo.output().unwrap()
    }

    fn load(&self) -> Database {
        let (db, workspace) = load(Files::new(true), &self.path(self.here), self.settings.clone());
        assert_eq!(workspace.layout.unknown_features, [""; 0]);
        db
    }

    /// Cargo goes first, and so writes the lock file and fetches from the layout's repositories.
    #[track_caller]
    fn assert_same_graph(&self) {
        let expected = self.cargos_graph();
        assert_eq!(self.our_graph(), expected);
    }

    fn our_graph(&self) -> BTreeSet<Unit> {
        let db = &self.load();
        let has = |krate: Crate, name, value: Option<&str>| {
            let mut flags = krate.cfg(db).iter();
            flags.any(|flag| flag.0.as_str() == name && flag.1.map(|it| it.as_str()) == value)
        };
        let unit = |krate: Crate| Unit {
            root: self.shown(krate.root(db)),
            name: krate.name(db).to_string(),
            edition: format!("{:?}", krate.edition(db)),
            features: features(db, krate).into_iter().map(String::from).collect(),
            debug_assertions: has(krate, "debug_assertions", None),
            dependencies: (krate.dependencies(db).iter())
                .map(|it| (it.name.to_string(), it.source.map(|it| self.shown(it.root(db)))))
                .collect(),
        };
        all_crates(db as &dyn Db).into_iter().map(unit).collect()
    }

    /// The reported members' targets and all that they link, which leaves out build scripts and
    /// the insides of procedural macros.
    fn cargos_graph(&self) -> BTreeSet<Unit> {
        let output = succeed(self.check(&["--unit-graph", "-Zunstable-options"]));
        let graph: Value = serde_json::from_slice(&output.stdout).unwrap();
        let list = |value: &Value| value.as_array().unwrap().clone();
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let at = |index: &Value| &graph["units"][index.as_u64().unwrap() as usize];
        let root = |unit: &Value| paths::normalize(Path::new(&text(&unit["target"]["src_path"])));
        let is_reported =
            |unit: &&Value| self.here == "." || root(unit).starts_with(self.path(self.here));
        let mut pending: Vec<&Value> =
            list(&graph["roots"]).iter().map(at).filter(is_reported).collect();
        let mut units = BTreeSet::new();
        while let Some(unit) = pending.pop() {
            let mut dependencies = BTreeSet::new();
            for edge in list(&unit["dependencies"]) {
                let other = at(&edge["index"]);
                let kind = text(&other["target"]["kind"][0]);
                if kind != "custom-build" {
                    let linked = Some(other).filter(|_| kind != "proc-macro");
                    let source = linked.map(|other| self.shown(&root(other)));
                    dependencies.insert((text(&edge["extern_crate_name"]), source));
                    pending.extend(linked);
                }
            }
            units.insert(Unit {
                root: self.shown(&root(unit)),
                name: text(&unit["target"]["name"]).replace('-', "_"),
                edition: format!("E{}", text(&unit["target"]["edition"])),
                features: list(&unit["features"]).iter().map(text).collect(),
                debug_assertions: unit["profile"]["debug_assertions"] == true,
                dependencies,
            });
        }
        units
    }

    fn shown(&self, path: &Path) -> String {
        paths::relative(&self.path("."), path)
    }
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Unit {
    root: String,
    name: String,
    edition: String,
    features: BTreeSet<String>,
    debug_assertions: bool,
    /// The name in the code, and the root file unless it is a procedural macro.
    dependencies: BTreeSet<(String, Option<String>)>,
}

#[track_caller]
fn succeed(output: Output) -> Output {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output
}
