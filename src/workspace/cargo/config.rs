//! Cargo's configuration: every `.cargo/config.toml` that applies, merged, and the variables that
//! override it. Nothing that it names is ever run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use toml::{Table, Value};

use super::Manifests;
use super::manifest::{entries, lookup, strings};
use crate::base::FileDiagnostic;
use crate::workspace::{Settings, paths};

/// The keys that hold a path, which is relative to the folder above its file's. `*` is any key.
const PATH_KEYS: [&[&str]; 6] = [
    &["paths"],
    &["build", "target-dir"],
    &["build", "build-dir"],
    &["source", "*", "directory"],
    &["source", "*", "local-registry"],
    &["patch", "*", "*", "path"],
];

pub(super) struct Config<'a> {
    /// All files as one. Its paths are absolute.
    pub(super) table: Table,
    pub(super) diagnostics: Vec<FileDiagnostic>,
    /// Where Cargo would be run.
    pub(super) folder: PathBuf,
    environment: &'a BTreeMap<String, String>,
}

impl<'a> Config<'a> {
    /// The configuration that Cargo finds when it is run in `folder`.
    pub(super) fn read(
        manifests: &Manifests<'_>,
        folder: &Path,
        settings: &'a Settings,
    ) -> Config<'a> {
        let mut config = Config {
            table: Table::new(),
            diagnostics: Vec::new(),
            folder: folder.to_owned(),
            environment: &settings.environment,
        };
        let mut nearest_first: Vec<PathBuf> =
            folder.ancestors().map(|above| above.join(".cargo")).collect();
        if let Some(home) = &settings.cargo_home
            && !nearest_first.contains(home)
        {
            nearest_first.push(home.clone());
        }
        for folder in nearest_first.iter().rev() {
            if !config.add_file(manifests, &folder.join("config"), &mut Vec::new()) {
                config.add_file(manifests, &folder.join("config.toml"), &mut Vec::new());
            }
        }
        config
    }

    pub(super) fn variable(&self, name: &str) -> Option<&str> {
        self.environment.get(name).map(String::as_str)
    }

    /// The variable that stands for a key: `CARGO_BUILD_TARGET` for `build.target`.
    pub(super) fn variable_for(&self, keys: &[&str]) -> Option<&str> {
        self.variable(&format!("CARGO_{}", keys.join("_").to_uppercase().replace(['-', '.'], "_")))
    }

    pub(super) fn text(&self, keys: &[&str]) -> Option<&str> {
        self.variable_for(keys).or_else(|| lookup(&self.table, keys)?.as_str())
    }

    /// A list that is written as an array or as one string. Its variable adds to it.
    pub(super) fn words(&self, keys: &[&str]) -> Vec<String> {
        let value = lookup(&self.table, keys);
        let in_text = value.and_then(Value::as_str).unwrap_or_default().split_whitespace();
        let in_variable = self.variable_for(keys).unwrap_or_default().split_whitespace();
        in_text.chain(strings(value)).chain(in_variable).map(String::from).collect()
    }

    /// What the `[env]` table gives the compiler.
    pub(super) fn compiler_environment(&self) -> Vec<(String, String)> {
        let resolve = |(name, entry): (&String, &Value)| {
            let value = entry.as_str().or_else(|| entry.get("value")?.as_str())?;
            let is_forced = entry.get("force").and_then(Value::as_bool) == Some(true);
            let inherited = self.variable(name).filter(|_| !is_forced);
            Some((name.clone(), inherited.unwrap_or(value).to_owned()))
        };
        entries(self.table.get("env")).filter_map(resolve).collect()
    }

    /// The folder in which Cargo runs the build scripts of the workspace in `root`.
    pub(super) fn build_folder(&self, root: &Path, cargo_home: Option<&Path>) -> PathBuf {
        let configured = self
            .text(&["build", "build-dir"])
            .or(self.variable("CARGO_TARGET_DIR"))
            .or(self.text(&["build", "target-dir"]));
        let Some(configured) = configured else { return root.join("target") };
        let expanded = configured
            .replace("{workspace-root}", &root.to_string_lossy())
            .replace("{cargo-cache-home}", &cargo_home.unwrap_or(root).to_string_lossy());
        paths::normalize(&self.folder.join(expanded))
    }

    /// Lays a file over what has been read, after those that it includes. Tells whether it exists.
    fn add_file(
        &mut self,
        manifests: &Manifests<'_>,
        path: &Path,
        includers: &mut Vec<PathBuf>,
    ) -> bool {
        let Some(mut document) = manifests.read(path) else { return false };
        let folder = path.parent().unwrap_or(path);
        let mut faults = Vec::from_iter(document.error);
        includers.push(path.to_owned());
        let included = document.table.remove("include");
        for entry in included.iter().filter_map(Value::as_array).flatten() {
            let Some(name) = entry.as_str().or_else(|| entry.get("path")?.as_str()) else {
                continue;
            };
            let other = paths::normalize(&folder.join(name));
            let is_optional = entry.get("optional").and_then(Value::as_bool) == Some(true);
            if includers.contains(&other) {
                faults.push((1, format!("including `{name}` leads in a circle")));
            } else if !self.add_file(manifests, &other, includers) && !is_optional {
                faults.push((1, format!("the included file `{name}` does not exist")));
            }
        }
        includers.pop();
        self.diagnostics.extend(faults.into_iter().map(|(line, cause)| FileDiagnostic {
            file: manifests.db.file(path),
            line,
            message: format!(
                "broken Cargo configuration: {cause}; until it is fixed, flags and sources may be wrong"
            ),
        }));
        make_paths_absolute(&mut document.table, folder.parent().unwrap_or(folder));
        merge(&mut self.table, document.table);
        true
    }
}

/// Tables are merged and arrays are joined. Any other value in `upper` replaces that in `lower`.
pub(super) fn merge(lower: &mut Table, upper: Table) {
    for (key, value) in upper {
        match (lower.get_mut(&key), value) {
            (Some(Value::Table(old)), Value::Table(new)) => merge(old, new),
            (Some(Value::Array(old)), Value::Array(new)) => old.extend(new),
            (_, value) => drop(lower.insert(key, value)),
        }
    }
}

fn make_paths_absolute(table: &mut Table, base: &Path) {
    for keys in PATH_KEYS {
        if let Some(value) = table.get_mut(keys[0]) {
            make_absolute(value, &keys[1..], base);
        }
    }
    let variables = table.get_mut("env").and_then(Value::as_table_mut);
    for (_, entry) in variables.into_iter().flatten() {
        if entry.get("relative").and_then(Value::as_bool) == Some(true) {
            make_absolute(entry, &["value"], base);
        }
    }
}

fn make_absolute(value: &mut Value, keys: &[&str], base: &Path) {
    match (value, keys) {
        // A template such as `{workspace-root}` expands to an absolute path.
        (Value::String(path), []) if !path.starts_with('{') => {
            *path = paths::normalize(&base.join(&*path)).to_string_lossy().into_owned();
        }
        (Value::Array(values), []) => {
            values.iter_mut().for_each(|value| make_absolute(value, keys, base));
        }
        (Value::Table(table), [wanted, rest @ ..]) => {
            for (_, value) in table.iter_mut().filter(|(key, _)| *wanted == "*" || key == wanted) {
                make_absolute(value, rest, base);
            }
        }
        _ => {}
    }
}
