//! A package's library, programs and build script.

use std::path::{Path, PathBuf};

use toml::{Table, Value};

use super::manifest::{lookup, strings};
use crate::base::Edition;
use crate::workspace::{Files, paths};

pub(super) struct Target {
    pub(super) name: String,
    pub(super) root: PathBuf,
    pub(super) edition: Edition,
    pub(super) required_features: Vec<String>,
}

/// Finds targets as Cargo does: those that are declared, and those in the usual places.
pub(super) struct Targets<'a> {
    pub(super) files: &'a Files,
    pub(super) folder: &'a Path,
    pub(super) manifest: &'a Table,
    pub(super) package: &'a str,
    pub(super) edition: Edition,
}

impl Targets<'_> {
    pub(super) fn library(&self) -> Option<Target> {
        let (declared, usual) = (self.manifest.get("lib"), self.folder.join("src/lib.rs"));
        let exists = declared.is_some()
            || self.discovers("lib") != Some(false) && self.files.is_file(&usual);
        exists.then(|| self.target(declared, self.package, usual))
    }

    pub(super) fn build_script(&self) -> Option<Target> {
        let usual = self.folder.join("build.rs");
        let root = match lookup(self.manifest, &["package", "build"]) {
            Some(Value::String(path)) => paths::normalize(&self.folder.join(path)),
            Some(Value::Boolean(is_on)) => is_on.then_some(usual)?,
            _ => self.files.is_file(&usual).then_some(usual)?,
        };
        Some(self.target(None, "build-script-build", root))
    }

    pub(super) fn list(&self, kind: &str, plural: &str, subfolder: &str) -> Vec<Target> {
        let declared =
            self.manifest.get(kind).and_then(Value::as_array).map_or(&[][..], Vec::as_slice);
        let discovers =
            self.discovers(plural).unwrap_or(self.edition > Edition::E2015 || declared.is_empty());
        if !discovers && declared.is_empty() {
            return Vec::new();
        }
        let (subfolder, main) = (self.folder.join(subfolder), self.folder.join("src/main.rs"));
        let has_main = kind == "bin" && self.files.is_file(&main);
        let mut usual: Vec<(String, PathBuf)> =
            has_main.then(|| (self.package.into(), main.clone())).into_iter().collect();
        usual.extend(self.files.children(&subfolder).into_iter().filter_map(|child| {
            let name = child.file_name()?.to_str().filter(|name| !name.starts_with('.'))?;
            let (name, root) = name
                .strip_suffix(".rs")
                .map_or((name, child.join("main.rs")), |stem| (stem, child.clone()));
            self.files.is_file(&root).then(|| (name.to_owned(), root))
        }));
        let declare = |entry| {
            let name = Value::get(entry, "name").and_then(Value::as_str).unwrap_or(self.package);
            let root = usual
                .iter()
                .find(|(usual_name, _)| usual_name == name)
                .map(|(_, root)| root.clone());
            let root = root
                .or(has_main.then(|| main.clone()))
                .unwrap_or_else(|| subfolder.join(format!("{name}.rs")));
            self.target(Some(entry), name, root)
        };
        let mut targets: Vec<Target> = declared.iter().map(declare).collect();
        for (name, root) in usual.into_iter().filter(|_| discovers) {
            if !targets.iter().any(|target| target.name == name || target.root == root) {
                targets.push(self.target(None, &name, root));
            }
        }
        targets
    }

    fn discovers(&self, plural: &str) -> Option<bool> {
        lookup(self.manifest, &["package", &format!("auto{plural}")])?.as_bool()
    }

    fn target(&self, declared: Option<&Value>, name: &str, root: PathBuf) -> Target {
        let text = |key| declared?.get(key)?.as_str();
        Target {
            name: text("name").unwrap_or(name).to_owned(),
            root: text("path").map_or(root, |path| paths::normalize(&self.folder.join(path))),
            edition: text("edition").map_or(self.edition, parse_edition),
            required_features: strings(declared.and_then(|entry| entry.get("required-features")))
                .map(String::from)
                .collect(),
        }
    }
}

pub(super) fn parse_edition(text: &str) -> Edition {
    match text {
        "2015" => Edition::E2015,
        "2018" => Edition::E2018,
        "2021" => Edition::E2021,
        _ => Edition::E2024,
    }
}
