//! Reading Cargo's TOML files, and finding which packages make up a workspace.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use toml::{Table, Value};

use super::package::{Origin, Package};
use crate::base::{Contents, Db, FileDiagnostic, FileSource};
use crate::workspace::walk::{MANIFEST, is_generated};
use crate::workspace::{Files, paths, toml_fault};

/// The manifests read in one load.
pub(crate) struct Manifests<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) files: &'a Files,
    by_folder: RefCell<FxHashMap<PathBuf, Option<Rc<Document>>>>,
    packages: RefCell<FxHashMap<PathBuf, Rc<Package>>>,
}

/// A TOML file, as far as it could be parsed.
pub(super) struct Document {
    pub(super) table: Table,
    /// The line and the cause of the first fault.
    pub(super) error: Option<(u32, String)>,
}

impl<'a> Manifests<'a> {
    pub(crate) fn new(db: &'a dyn Db, files: &'a Files) -> Manifests<'a> {
        Manifests { db, files, by_folder: RefCell::default(), packages: RefCell::default() }
    }

    /// The folders of the packages that the manifest in `folder` stands for: all members of a workspace,
    /// or a package with the members below it.
    pub(crate) fn packages_at(&self, folder: &Path) -> BTreeSet<PathBuf> {
        let root = self.workspace_root(folder);
        let mut packages = self.members(&root);
        packages.retain(|package| root == folder || package.starts_with(folder));
        packages.extend(self.is_package(folder).then(|| folder.to_owned()));
        packages
    }

    pub(crate) fn exists(&self, folder: &Path) -> bool {
        self.get(folder).is_some()
    }

    /// A manifest that is too broken to say what it is counts as a package if it has the usual files.
    pub(crate) fn is_package(&self, folder: &Path) -> bool {
        let has_default_target =
            || ["src/lib.rs", "src/main.rs"].iter().any(|at| self.files.is_file(&folder.join(at)));
        self.get(folder).is_some_and(|document| {
            document.table.contains_key("package")
                || !document.table.contains_key("workspace") && has_default_target()
        })
    }

    /// What is wrong with the manifest in `folder`.
    pub(crate) fn diagnostic(&self, folder: &Path) -> Option<FileDiagnostic> {
        let document = self.get(folder)?;
        let (line, cause) =
            document.error.clone().or_else(|| Some((1, omission(&document.table)?.into())))?;
        let message = format!(
            "broken manifest: {cause}; until it is fixed, targets and dependencies may be missing"
        );
        Some(FileDiagnostic { file: self.db.file(&folder.join(MANIFEST)), line, message })
    }

    /// The folder of the workspace that the package in `folder` belongs to, which may be its own.
    pub(super) fn workspace_root(&self, folder: &Path) -> PathBuf {
        let Some(own) = self.get(folder) else { return folder.to_owned() };
        if let Some(root) = lookup(&own.table, &["package", "workspace"]).and_then(Value::as_str) {
            return paths::normalize(&folder.join(root));
        }
        let is_root = |root: &&Path| {
            self.get(root).is_some_and(|document| {
                document.table.contains_key("workspace")
                    && (*root == folder || !excludes(&document.table, root, folder))
            })
        };
        folder.ancestors().find(is_root).unwrap_or(folder).to_owned()
    }

    /// The package in `folder`. One in Cargo's cache never changes, and is not tracked.
    pub(super) fn package(&self, folder: &Path, is_cached: bool) -> Option<Rc<Package>> {
        if let Some(package) = self.packages.borrow().get(folder) {
            return Some(package.clone());
        }
        let is_fixed = is_cached && !self.files.is_replaceable(folder);
        if is_fixed && !self.by_folder.borrow().contains_key(folder) {
            let document = parse(&self.files.read(&folder.join(MANIFEST)));
            self.by_folder.borrow_mut().insert(folder.to_owned(), document.map(Rc::new));
        }
        let own = self.get(folder)?;
        // A published manifest inherits nothing, and none of the folders above it need be read.
        let is_published = is_cached && self.files.is_file(&folder.join("Cargo.toml.orig"));
        let root = if is_published { folder.to_owned() } else { self.workspace_root(folder) };
        let shared = self.get(&root);
        let shared =
            shared.as_ref().and_then(|document| document.table.get("workspace")?.as_table());
        let package = Package::read(
            self.files,
            folder,
            &own.table,
            shared.map(|table| (root.as_path(), table)),
        );
        Some(
            self.packages.borrow_mut().entry(folder.to_owned()).or_insert(Rc::new(package)).clone(),
        )
    }

    pub(super) fn get(&self, folder: &Path) -> Option<Rc<Document>> {
        let mut by_folder = self.by_folder.borrow_mut();
        by_folder
            .entry(folder.to_owned())
            .or_insert_with(|| self.read(&folder.join(MANIFEST)).map(Rc::new))
            .clone()
    }

    /// Reads through the database, so that a later change to the file is noticed.
    pub(super) fn read(&self, path: &Path) -> Option<Document> {
        parse(self.db.file(path).contents(self.db))
    }

    /// The version of the feature resolver that the root manifest asks for.
    pub(super) fn resolver(&self, root: &Path) -> Option<String> {
        let document = self.get(root)?;
        let asked_in = |table| lookup(&document.table, &[table, "resolver"])?.as_str();
        asked_in("workspace").or(asked_in("package")).map(String::from)
    }

    /// The listed members, and those of their path dependencies that belong to this workspace.
    pub(super) fn members(&self, root: &Path) -> BTreeSet<PathBuf> {
        let mut members = BTreeSet::new();
        let Some(document) = self.get(root).filter(|found| found.table.contains_key("workspace"))
        else {
            return members;
        };
        let patterns = strings(lookup(&document.table, &["workspace", "members"]));
        let mut pending: Vec<PathBuf> =
            patterns.flat_map(|pattern| self.expand(root, pattern)).collect();
        pending.push(root.to_owned());
        while let Some(folder) = pending.pop() {
            if members.contains(&folder)
                || excludes(&document.table, root, &folder)
                || !self.is_package(&folder)
            {
                continue;
            }
            let package = self.package(&folder, false);
            let requirements = package.iter().flat_map(|package| &package.requirements);
            for needed in requirements {
                if let Origin::Path(path) = &needed.origin
                    && (path.starts_with(root) || self.workspace_root(path) == root)
                {
                    pending.push(path.clone());
                }
            }
            members.insert(folder);
        }
        members
    }

    /// The paths that match a pattern such as `crates/*`.
    fn expand(&self, root: &Path, pattern: &str) -> Vec<PathBuf> {
        let mut matches = vec![root.to_owned()];
        for part in Path::new(pattern) {
            let text = part.to_string_lossy();
            if text == "**" {
                let mut next = 0;
                while let Some(folder) = matches.get(next) {
                    let mut below = self.files.subfolders(folder);
                    below.retain(|folder| !is_generated(root, folder));
                    matches.extend(below);
                    next += 1;
                }
                continue;
            }
            matches = match text.contains(['*', '?', '[']).then(|| globset::Glob::new(&text)) {
                Some(Ok(glob)) => {
                    let glob = glob.compile_matcher();
                    let children = matches.iter().flat_map(|folder| self.files.children(folder));
                    children
                        .filter(|child| child.file_name().is_some_and(|name| glob.is_match(name)))
                        .collect()
                }
                _ => matches.iter().map(|folder| folder.join(part)).collect(),
            };
        }
        matches.iter().map(|path| paths::normalize(path)).collect()
    }
}

/// The value under a sequence of keys.
pub(super) fn lookup<'t>(table: &'t Table, keys: &[&str]) -> Option<&'t Value> {
    let (first, rest) = keys.split_first()?;
    rest.iter().try_fold(table.get(*first)?, |value, key| value.get(key))
}

/// The strings of an array. Anything else has none.
pub(super) fn strings(value: Option<&Value>) -> impl Iterator<Item = &str> {
    value.and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str)
}

/// The entries of a table. Anything else has none.
pub(super) fn entries(value: Option<&Value>) -> impl Iterator<Item = (&String, &Value)> {
    value.and_then(Value::as_table).into_iter().flatten()
}

/// What a manifest lacks that Cargo requires.
fn omission(table: &Table) -> Option<&'static str> {
    let Some(package) = table.get("package") else {
        return (!table.contains_key("workspace")).then_some("no [package] or [workspace] table");
    };
    package
        .get("name")
        .and_then(Value::as_str)
        .is_none_or(str::is_empty)
        .then_some("[package] has no `name`")
}

fn excludes(root_table: &Table, root: &Path, folder: &Path) -> bool {
    let lists = |key| {
        strings(lookup(root_table, &["workspace", key]))
            .any(|at| folder.starts_with(paths::normalize(&root.join(at))))
    };
    lists("exclude") && !lists("members")
}

fn parse(contents: &Contents) -> Option<Document> {
    let text = match contents {
        Contents::Missing => return None,
        Contents::Unreadable(why) => {
            return Some(Document { table: Table::new(), error: Some((1, why.to_string())) });
        }
        Contents::Text(text) => text,
    };
    let (parsed, errors) = toml::de::DeTable::parse_recoverable(text);
    let offset = |error: &toml::de::Error| error.span().map_or(0, |span| span.start);
    let error = errors
        .iter()
        .min_by_key(|error| offset(error))
        .map(|error| toml_fault::describe(text, error));
    Some(Document {
        table: Table::deserialize(toml::de::Deserializer::from(parsed)).unwrap_or_default(),
        error,
    })
}
