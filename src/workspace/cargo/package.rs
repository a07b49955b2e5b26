//! What one manifest says: a package's targets, features and requirements.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use cargo_metadata::cargo_platform::Platform;
use semver::{Version, VersionReq};
use toml::{Table, Value};

use super::manifest::{entries, lookup, strings};
use super::platform::Platforms;
use super::source_id::SourceId;
use super::targets::{Target, Targets, parse_edition};
use crate::base::Edition;
use crate::workspace::walk::MANIFEST;
use crate::workspace::{Files, paths};

pub(super) struct Package {
    pub(super) folder: PathBuf,
    pub(super) name: String,
    pub(super) version: Version,
    pub(super) edition: Edition,
    /// Those that Cargo sets from the manifest, such as `CARGO_PKG_NAME`.
    pub(super) variables: Vec<(String, String)>,
    pub(super) build_script: Option<Target>,
    pub(super) library: Option<Target>,
    pub(super) is_proc_macro: bool,
    pub(super) binaries: Vec<Target>,
    /// Tests, benchmarks and examples.
    pub(super) test_targets: Vec<Target>,
    /// With the feature that an optional dependency implies.
    pub(super) features: BTreeMap<String, Vec<String>>,
    pub(super) requirements: Vec<Requirement>,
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
    pub(super) origin: Origin,
    pub(super) is_optional: bool,
    /// With `default`, unless that is turned off.
    pub(super) features: Vec<String>,
}

/// Where a requirement says that its package is.
pub(super) enum Origin {
    Path(PathBuf),
    /// By the name that the configuration gives it.
    Registry(String),
    Address(SourceId),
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
        let value = |key: &str| match lookup(manifest, &["package", key])? {
            Value::Table(_) => lookup(workspace?.1, &["package", key]),
            value => Some(value),
        };
        let field = |key| value(key)?.as_str();
        let folder_name = folder.file_name().unwrap_or_default().to_string_lossy();
        let name = field("name").filter(|name| !name.is_empty()).unwrap_or(&folder_name).to_owned();
        let edition = match field("edition") {
            None if field("name").is_some() => Edition::E2015,
            edition => parse_edition(edition.unwrap_or_default()),
        };
        let targets = Targets { files, folder, manifest, package: &name, edition };
        let requirements = requirements(folder, manifest, workspace);
        let library_flag =
            |key| lookup(manifest, &["lib", key]).and_then(Value::as_bool) == Some(true);
        let test_kinds = [("test", "tests"), ("bench", "benches"), ("example", "examples")];
        let version = field("version").and_then(|text| text.parse().ok());
        let version = version.unwrap_or(Version::new(0, 0, 0));
        Package {
            folder: folder.to_owned(),
            edition,
            variables: variables(folder, &name, &version, value),
            version,
            build_script: targets.build_script(),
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

impl Requirement {
    /// An entry that stands for a package and is no dependency, as in `[patch]`.
    pub(super) fn plain(key: &str, entry: &Value, base: &Path) -> Requirement {
        let text = |key| entry.get(key).and_then(Value::as_str);
        let by_index = || text("registry-index").map(SourceId::registry);
        let origin = match (SourceId::git_in(entry), text("path")) {
            (None, Some(path)) => Origin::Path(paths::normalize(&base.join(path))),
            (git, _) => match git.or_else(by_index) {
                Some(source) => Origin::Address(source),
                None => Origin::Registry(text("registry").unwrap_or("crates-io").into()),
            },
        };
        Requirement {
            key: key.to_owned(),
            package: text("package").unwrap_or(key).to_owned(),
            is_renamed: text("package").is_some(),
            kind: RequirementKind::Normal,
            platform: None,
            version: entry.as_str().or(text("version")).and_then(|text| text.parse().ok()),
            origin,
            is_optional: false,
            features: Vec::new(),
        }
    }

    pub(super) fn accepts(&self, version: &Version) -> bool {
        self.version.as_ref().is_none_or(|wanted| wanted.matches(version))
    }

    pub(super) fn lowest_version(&self) -> Version {
        let bounds = self.version.iter().flat_map(|wanted| &wanted.comparators);
        let lower = bounds.filter(|it| !matches!(it.op, semver::Op::Less | semver::Op::LessEq));
        let versions =
            lower.map(|it| Version::new(it.major, it.minor.unwrap_or(0), it.patch.unwrap_or(0)));
        versions.max().unwrap_or(Version::new(0, 0, 0))
    }

    /// Whether it counts for a package that is compiled for the host, or else for the target.
    pub(super) fn applies_on(&self, platforms: &Platforms, is_host: bool) -> bool {
        let platform = platforms.get(is_host || self.kind == RequirementKind::Build);
        self.platform.as_ref().is_none_or(|wanted| platform.matches(wanted))
    }
}

fn variables<'a>(
    folder: &Path,
    name: &str,
    version: &Version,
    field: impl Fn(&str) -> Option<&'a Value>,
) -> Vec<(String, String)> {
    const COPIED: [&str; 7] = [
        "description",
        "homepage",
        "license",
        "license-file",
        "readme",
        "repository",
        "rust-version",
    ];
    let derived = [
        ("name", name.to_owned()),
        ("version", version.to_string()),
        ("version-major", version.major.to_string()),
        ("version-minor", version.minor.to_string()),
        ("version-patch", version.patch.to_string()),
        ("version-pre", version.pre.to_string()),
        ("authors", strings(field("authors")).collect::<Vec<_>>().join(":")),
    ];
    let copied = COPIED.map(|key| (key, field(key).and_then(Value::as_str).unwrap_or("").into()));
    let variable = |key: &str| format!("CARGO_PKG_{}", key.to_uppercase().replace('-', "_"));
    let of_package = derived.into_iter().chain(copied).map(|(key, value)| (variable(key), value));
    let places = [("CARGO_MANIFEST_DIR", folder), ("CARGO_MANIFEST_PATH", &folder.join(MANIFEST))];
    of_package
        .chain(places.map(|(name, path)| (name.into(), path.to_string_lossy().into())))
        .collect()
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
                let defaults = |entry: &Value| {
                    entry.get("default-features").or(entry.get("default_features"))?.as_bool()
                };
                let has_defaults = defaults(entry) != Some(false) || defaults(own) == Some(true);
                let features = strings(entry.get("features")).chain(strings(own.get("features")));
                found.push(Requirement {
                    kind,
                    platform: platform.clone(),
                    is_optional: own.get("optional").and_then(Value::as_bool) == Some(true),
                    features: features
                        .chain(has_defaults.then_some("default"))
                        .map(String::from)
                        .collect(),
                    ..Requirement::plain(key, entry, base)
                });
            }
        }
    }
    found
}
