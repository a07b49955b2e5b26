//! The models of procedural macros, which are never run. `docs/macros.md` gives their format.
//!
//! Each modelled package becomes a small crate of `macro_rules!`, so that its macros are imported,
//! renamed and re-exported like any others.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use rustc_hash::FxHashSet;
use serde::Deserialize;

use crate::base::{BuildInfo, Crate, CrateOrigin, Db, Dependency, Edition, File, Symbol, sym};

/// Each file of templates, with its text.
const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/macros.rs"));

/// Stands for a folder in the paths of these models. No real absolute path starts with it.
const FOLDER: &str = "<macros>";

/// An entry of `index.toml`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Model {
    /// The name of its source file, if that is not its own.
    source: Option<String>,
    libraries: Vec<String>,
    derives: Vec<String>,
    hides: Vec<String>,
    attributes: Vec<String>,
    /// The names of its templates that are marked `#[declares]`.
    declares: Vec<String>,
    /// Definitions too short to be worth a file.
    code: String,
    replaces: bool,
}

static MODELS: LazyLock<BTreeMap<String, Model>> = LazyLock::new(|| {
    let index = include_str!("../../../../models/macros/index.toml");
    toml::from_str(index).expect("the embedded index of macro models is well formed")
});

/// Whether some model has a derive of this name that declares types for other code to name.
pub(crate) fn is_declaring_macro(name: Symbol) -> bool {
    static NAMES: LazyLock<FxHashSet<Symbol>> = LazyLock::new(|| {
        MODELS.values().flat_map(|model| &model.declares).map(|name| Symbol::new(name)).collect()
    });
    NAMES.contains(&name)
}

/// The model of the procedural macros that `user` gets from the library of this name.
pub(crate) fn procedural_crate(db: &dyn Db, user: Crate, library: Symbol) -> Option<Crate> {
    MODELS.get(library.as_str()).filter(|model| !model.replaces)?;
    Some(model_for(db, user, library))
}

/// The model whose macros stand in for those of the same names in `library`.
pub(crate) fn replacing_crate(db: &dyn Db, library: Crate) -> Option<Crate> {
    let name = library.name(db);
    MODELS.get(name.as_str()).filter(|model| model.replaces)?;
    (library.origin(db) == CrateOrigin::Cached).then(|| model_for(db, library, name))
}

/// The crate of helpers that all these models share.
pub(crate) fn support_crate(db: &dyn Db) -> Crate {
    new_crate(db, sym::macro_support, Vec::new())
}

#[salsa::tracked(returns(copy))]
fn model_for(db: &dyn Db, user: Crate, name: Symbol) -> Crate {
    let libraries = MODELS[name.as_str()].libraries.iter();
    let mut dependencies: Vec<Dependency> =
        libraries.filter_map(|library| find_library(db, user, Symbol::new(library))).collect();
    dependencies.push(dependency_on(db, support_crate(db)));
    new_crate(db, name, dependencies)
}

fn new_crate(db: &dyn Db, name: Symbol, dependencies: Vec<Dependency>) -> Crate {
    let root = PathBuf::from(format!("{FOLDER}/{name}.rs"));
    let origin = CrateOrigin::Model;
    Crate::new(
        db,
        name,
        root,
        Edition::E2024,
        origin,
        Vec::new(),
        dependencies,
        BuildInfo::default(),
    )
}

fn dependency_on(db: &dyn Db, krate: Crate) -> Dependency {
    let name = krate.name(db);
    Dependency { name, library: name, package: None, has_stub: false, source: Some(krate) }
}

/// The nearest library of this name among `user` and all that it depends on.
fn find_library(db: &dyn Db, user: Crate, name: Symbol) -> Option<Dependency> {
    if user.name(db) == name {
        return Some(dependency_on(db, user));
    }
    let mut seen = FxHashSet::default();
    let mut waiting = std::collections::VecDeque::from([user]);
    while let Some(krate) = waiting.pop_front() {
        for dependency in krate.dependencies(db) {
            if dependency.library == name {
                return Some(Dependency { name, ..dependency.clone() });
            }
            waiting.extend(dependency.source.filter(|&source| seen.insert(source)));
        }
    }
    None
}

/// The file at `path`, if that is the root of one of these models.
pub(crate) fn procedural_file(db: &dyn Db, path: &Path) -> Option<File> {
    let name = path.strip_prefix(FOLDER).ok()?.file_stem()?.to_str()?;
    let model = MODELS.get(name)?;
    let file = model.source.as_deref().unwrap_or(name);
    let source = SOURCES.iter().find(|(path, _)| path.strip_suffix(".rs") == Some(file));
    let source = source.map_or("", |(_, text)| text);
    let mut text = format!("{source}\n{}\n", model.code);
    // Templates reach these as `$crate::serde` and `$crate::support`.
    text.push_str("extern crate macro_support as support;\n");
    for library in &model.libraries {
        _ = writeln!(text, "extern crate {library};");
    }
    for (names, markers) in [
        (&model.derives, "#[on_type]"),
        (&model.hides, "#[on_type] #[hides]"),
        (&model.attributes, "#[on_function]"),
    ] {
        for name in names {
            _ = writeln!(text, "#[macro_export] {markers} macro_rules! {name} {{}}");
        }
    }
    Some(db.fixed_file(path, Some(&text)))
}
