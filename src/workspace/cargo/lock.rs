//! `Cargo.lock`, in any of its four versions.

use std::path::Path;

use semver::Version;
use toml::Value;

use super::manifest::{Manifests, strings};
use super::source_id::SourceId;
use crate::base::FileDiagnostic;

#[derive(Default)]
pub(super) struct Lock {
    /// In order of name.
    packages: Vec<Locked>,
    pub(super) diagnostic: Option<FileDiagnostic>,
}

pub(super) struct Locked {
    pub(super) name: String,
    pub(super) version: Version,
    pub(super) source: SourceId,
    pub(super) commit: Option<String>,
    pub(super) checksum: Option<String>,
    /// Each is `name`, `name version` or `name version (source)`, as short as is unambiguous.
    dependencies: Vec<String>,
}

impl Lock {
    /// An entry that makes no sense is left out.
    pub(super) fn read(manifests: &Manifests<'_>, root: &Path) -> Lock {
        let path = root.join("Cargo.lock");
        let Some(document) = manifests.read(&path) else { return Lock::default() };
        let diagnostic = document.error.map(|(line, cause)| FileDiagnostic {
            file: manifests.db.file(&path),
            line,
            message: format!(
                "broken lock file: {cause}; other versions may be read until it is merged, \
                 or made again with `cargo generate-lockfile`"
            ),
        });
        let table = document.table;
        let entries = table.get("package").and_then(Value::as_array).into_iter().flatten();
        let mut packages: Vec<Locked> = entries.filter_map(Locked::read).collect();
        packages.extend(table.get("root").and_then(Locked::read));
        packages.sort_by(|a, b| a.name.cmp(&b.name));
        Lock { packages, diagnostic }
    }

    pub(super) fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Locked> {
        let first = self.packages.partition_point(|entry| entry.name.as_str() < name);
        self.packages[first..].iter().take_while(move |entry| entry.name == name)
    }
}

impl Locked {
    fn read(entry: &Value) -> Option<Locked> {
        let text = |key| entry.get(key).and_then(Value::as_str);
        let (source, commit) = text("source").map_or((SourceId::Path, None), SourceId::from_lock);
        Some(Locked {
            name: text("name")?.into(),
            version: text("version")?.parse().ok()?,
            source,
            commit: commit.map(String::from),
            checksum: text("checksum").map(String::from),
            dependencies: strings(entry.get("dependencies")).map(String::from).collect(),
        })
    }

    pub(super) fn depends_on(&self, other: &Locked) -> bool {
        self.dependencies.iter().any(|listed| {
            let mut words = listed.splitn(3, ' ');
            let is_source =
                |text: &str| SourceId::from_lock(text.trim_matches(['(', ')'])).0 == other.source;
            words.next() == Some(&other.name)
                && words.next().is_none_or(|text| text == other.version.to_string())
                && words.next().is_none_or(is_source)
        })
    }
}
