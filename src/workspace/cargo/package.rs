//! What one manifest says: a package's targets, features and requirements.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use cargo_metadata::cargo_platform::Platform;
use cargo_metadata::semver::{Version, VersionReq};
use toml::{Table, Value};

use super::manifest::{entries, lookup, strings};
use crate::base::Edition;
use crate::workspace::{Files, paths};

pub(super) struct Package {
    pub(super) folder: PathBuf,
    pub(super) name: String,
    pub(super) version: Version,
    pub(super) library: Option<Target>,
    pub(super) is_proc_macro: bool,
    pub(super) binaries: Vec<Target>,
    /// Tests, benchmarks and examples.
    pub(super) test_targets: Vec<Target>,
    /// With the feature that an optional dependency implies.
    pub(super) features: BTreeMap<String, Vec<String>>,
    pub(super) requirements: Vec<Requirement>,
}

pub(super) struct Target {
    pub(super) name: String,
    pub(super) root: PathBuf,
    pub(super) edition: Edition,
    pub(super) required_features: Vec<String>,
}

/// One entry of a dependency table.
pub(super) struct Requirement {
    /// The entry's key, by which features refer to it.
    pub(super) key: String,
    pub(super) package: String,
    pub(super) is_renamed: bool,
    pub(super) kind: RequirementKind,
    pub(super) platform: Option<Platform>,
    pub(super) version: Option<VersionReq>,
    pub(super) path: Option<PathBuf>,
    pub(super) is_git: bool,
    pub(super) is_optional: bool,
    /// With `default`, unless that is turned off.
    pub(super) features: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RequirementKind {
    Normal,
    Dev,
    Build,
}

/// The folder of the workspace, and its `[workspace]` table.
type Inherited<'a> = Option<(&'a Path, &'a Table)>;

impl Package {
    /// Whatever the manifest leaves out or gets wrong takes Cargo's default.
    pub(super) fn read(
        files: &Files,
        folder: &Path,
        manifest: &Table,
        workspace: Inherited<'_>,
    ) -> Package {
        let field = |key| match lookup(manifest, &["package", key])? {
            Value::Table(_) => lookup(workspace?.1, &["package", key])?.as_str(),
            value => value.as_str(),
        };
        let folder_name = folder.file_name().unwrap_or_default().to_string_lossy();
        let name = field("name").unwrap_or(&folder_name).to_owned();
        let edition = match field("edition") {
            None if field("name").is_some() => Edition::E2015,
            edition => parse_edition(edition.unwrap_or_default()),
        };
        let targets = Targets { files, folder, manifest, package: &name, edition };
        let requirements = requirements(folder, manifest, workspace);
        let library_flag =
            |key| lookup(manifest, &["lib", key]).and_then(Value::as_bool) == Some(true);
        let test_kinds = [("test", "tests"), ("bench", "benches"), ("example", "examples")];
        Package {
            folder: folder.to_owned(),
            version: field("version")
                .and_then(|text| text.parse().ok())
                .unwrap_or(Version::new(0, 0, 0)),
            library: targets.library(),
            is_proc_macro: library_flag("proc-macro")
                || library_flag("proc_macro")
                || strings(lookup(manifest, &["lib", "crate-type"]))
                    .any(|kind| kind == "proc-macro"),
            binaries: targets.list("bin", "bins", "src/bin"),
            test_targets: test_kinds
                .iter()
                .flat_map(|(kind, plural)| targets.list(kind, plural, plural))
                .collect(),
            features: features(manifest, &requirements),
            requirements,
            name,
        }
    }
}

fn parse_edition(text: &str) -> Edition {
    match text {
        "2015" => Edition::E2015,
        "2018" => Edition::E2018,
        "2021" => Edition::E2021,
        _ => Edition::E2024,
    }
}

fn features(manifest: &Table, requirements: &[Requirement]) -> BTreeMap<String, Vec<String>> {
    let mut features: BTreeMap<String, Vec<String>> = entries(manifest.get("features"))
        .map(|(name, implied)| (name.clone(), strings(Some(implied)).map(String::from).collect()))
        .collect();
    for optional in requirements.iter().filter(|requirement| requirement.is_optional) {
        let activation = format!("dep:{}", optional.key);
        if !features.values().flatten().any(|implied| *implied == activation) {
            features.entry(optional.key.clone()).or_insert(vec![activation]);
        }
    }
    features
}

fn requirements(folder: &Path, manifest: &Table, workspace: Inherited<'_>) -> Vec<Requirement> {
    const TABLES: [(&str, RequirementKind); 5] = [
        ("dependencies", RequirementKind::Normal),
        ("dev-dependencies", RequirementKind::Dev),
        ("dev_dependencies", RequirementKind::Dev),
        ("build-dependencies", RequirementKind::Build),
        ("build_dependencies", RequirementKind::Build),
    ];
    let by_platform = entries(manifest.get("target")).filter_map(|(platform, tables)| {
        Some((Some(platform.parse::<Platform>().ok()?), tables.as_table()?))
    });
    let mut found = Vec::new();
    for (platform, tables) in [(None, manifest)].into_iter().chain(by_platform) {
        for (table, kind) in TABLES {
            for (key, own) in entries(tables.get(table)) {
                let inherited = workspace.filter(|_| own.get("workspace").is_some()).and_then(
                    |(root, shared)| Some((root, lookup(shared, &["dependencies", key])?)),
                );
                let (base, entry) = inherited.unwrap_or((folder, own));
                let text = |key| entry.get(key).and_then(Value::as_str);
                let defaults = |entry: &Value| {
                    entry.get("default-features").or(entry.get("default_features"))?.as_bool()
                };
                let has_defaults = defaults(entry) != Some(false) || defaults(own) == Some(true);
                let features = strings(entry.get("features")).chain(strings(own.get("features")));
                found.push(Requirement {
                    key: key.clone(),
                    package: text("package").unwrap_or(key).to_owned(),
                    is_renamed: text("package").is_some(),
                    kind,
                    platform: platform.clone(),
                    version: entry
                        .as_str()
                        .or(text("version"))
                        .and_then(|version| version.parse().ok()),
                    path: text("path").map(|path| paths::normalize(&base.join(path))),
                    is_git: text("git").is_some(),
                    is_optional: own.get("optional").and_then(Value::as_bool) == Some(true),
                    features: features
                        .chain(has_defaults.then_some("default"))
                        .map(String::from)
                        .collect(),
                });
            }
        }
    }
    found
}

/// Finds targets as Cargo does: those that are declared, and those in the usual places.
struct Targets<'a> {
    files: &'a Files,
    folder: &'a Path,
    manifest: &'a Table,
    package: &'a str,
    edition: Edition,
}

impl Targets<'_> {
    fn library(&self) -> Option<Target> {
        let (declared, usual) = (self.manifest.get("lib"), self.folder.join("src/lib.rs"));
        let exists = declared.is_some()
            || self.discovers("lib") != Some(false) && self.files.is_file(&usual);
        exists.then(|| self.target(declared, self.package, usual))
    }

    fn list(&self, kind: &str, plural: &str, subfolder: &str) -> Vec<Target> {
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
