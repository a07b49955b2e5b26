//! What is being analysed: the crate graph, and the files that belong to no package.

use std::path::PathBuf;

use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};

use super::{BuildInfo, Database, Db, File, PackageId, Symbol};

#[salsa::input(debug)]
pub(crate) struct Project {
    /// The targets of the workspace's own packages, libraries first.
    #[returns(deref)]
    pub(crate) members: Vec<Crate>,
    /// Rust files outside any package, in path order. Each is a crate root unless another declares
    /// it as a module.
    #[returns(deref)]
    pub(crate) loose_rust_files: Vec<File>,
    /// Files in the other languages, in path order.
    #[returns(deref)]
    pub(crate) other_files: Vec<File>,
    /// The flags that loose files are read under.
    #[returns(deref)]
    pub(crate) loose_cfg: Vec<CfgFlag>,
    /// What the user vouches for: a function's path and the names of its effect kinds, none for a
    /// pure one.
    #[returns(deref)]
    pub(crate) assumptions: Vec<(String, Vec<String>)>,
    /// The user's own models of libraries, which come before the embedded ones.
    #[returns(deref)]
    pub(crate) model_files: Vec<File>,
}

/// The fields of a [`Project`], as plain data.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ProjectData {
    pub(crate) members: Vec<Crate>,
    pub(crate) loose_rust_files: Vec<File>,
    pub(crate) other_files: Vec<File>,
    pub(crate) loose_cfg: Vec<CfgFlag>,
    pub(crate) assumptions: Vec<(String, Vec<String>)>,
    pub(crate) model_files: Vec<File>,
}

/// One compilation unit.
///
/// One that the user can edit stays the same crate when its flags or dependencies change, so that
/// its results are brought up to date in place. Any other never changes: it is known by all of its
/// fields, and nothing that reads them is ever checked again.
#[salsa::input(constructor = create, debug)]
pub(crate) struct Crate {
    /// As it is written in paths, with underscores.
    #[returns(copy)]
    pub(crate) name: Symbol,
    #[returns(deref)]
    pub(crate) root: PathBuf,
    #[returns(copy)]
    pub(crate) edition: Edition,
    #[returns(copy)]
    pub(crate) origin: CrateOrigin,
    /// Every flag that is set: the host's, the features, `debug_assertions`, `test`.
    #[returns(deref)]
    pub(crate) cfg: Vec<CfgFlag>,
    #[returns(deref)]
    pub(crate) dependencies: Vec<Dependency>,
    pub(crate) build: BuildInfo,
}

/// The fields of a [`Crate`], as plain data.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct CrateData {
    name: Symbol,
    root: PathBuf,
    edition: Edition,
    origin: CrateOrigin,
    cfg: Vec<CfgFlag>,
    dependencies: Vec<Dependency>,
    build: BuildInfo,
}

/// Every crate that has been made.
#[derive(Default)]
pub(crate) struct Crates {
    fixed: FxHashMap<CrateData, Crate>,
    /// One target may be built in several ways at once, so a name and a root can have several.
    editable: FxHashMap<(Symbol, PathBuf, CrateOrigin), Vec<Crate>>,
    /// What editable crates have been declared to be since the project was last set.
    declared: FxHashMap<Crate, CrateData>,
}

impl Crate {
    /// Declares a crate of the next project. An editable one gets these fields when that project is
    /// set.
    #[allow(clippy::too_many_arguments, reason = "they are the crate's fields")]
    pub(crate) fn new(
        db: &dyn Db,
        name: Symbol,
        root: PathBuf,
        edition: Edition,
        origin: CrateOrigin,
        cfg: Vec<CfgFlag>,
        dependencies: Vec<Dependency>,
        build: BuildInfo,
    ) -> Crate {
        let data = CrateData { name, root, edition, origin, cfg, dependencies, build };
        let mut crates = db.crates().lock();
        if db.is_frozen() || matches!(origin, CrateOrigin::Cached | CrateOrigin::Model) {
            crates.fixed(db, data)
        } else {
            crates.declare(db, data)
        }
    }

    /// The crate of a file outside any package. A query may ask for it.
    pub(crate) fn loose(db: &dyn Db, name: Symbol, root: PathBuf, cfg: Vec<CfgFlag>) -> Crate {
        let data = CrateData {
            name,
            root,
            edition: Edition::E2024,
            origin: CrateOrigin::Member,
            cfg,
            dependencies: Vec::new(),
            build: BuildInfo::default(),
        };
        db.crates().lock().fixed(db, data)
    }
}

impl Crates {
    fn fixed(&mut self, db: &dyn Db, data: CrateData) -> Crate {
        let create = |data: &CrateData| data.clone().create(db, Durability::NEVER_CHANGE);
        *self.fixed.entry(data).or_insert_with_key(create)
    }

    fn declare(&mut self, db: &dyn Db, data: CrateData) -> Crate {
        let known = self.editable.entry((data.name, data.root.clone(), data.origin)).or_default();
        let is_free = |krate: &Crate| self.declared.get(krate).is_none_or(|other| *other == data);
        let krate = known.iter().copied().find(is_free).unwrap_or_else(|| {
            let krate = data.clone().create(db, Durability::MEDIUM);
            known.push(krate);
            krate
        });
        self.declared.insert(krate, data);
        krate
    }

    /// Whether a crate has been declared with other fields than it has. If none has, the
    /// declarations are forgotten, as they are when the project is set.
    pub(super) fn are_outdated(&mut self, db: &dyn Db) -> bool {
        self.declared.iter().any(|(&krate, data)| CrateData::of(db, krate) != *data) || {
            self.declared.clear();
            false
        }
    }

    /// Writes the fields that differ from what has been declared, and tells whether any did.
    pub(super) fn publish(db: &mut Database) -> bool {
        let declared = std::mem::take(&mut db.crates().lock().declared);
        let mut has_changed = false;
        for (krate, data) in declared {
            let old = CrateData::of(db, krate);
            has_changed |= old != data;
            macro_rules! update {
                ($($field:ident $setter:ident),*) => {$(
                    if old.$field != data.$field {
                        krate.$setter(db).to(data.$field);
                    }
                )*};
            }
            update!(edition set_edition, cfg set_cfg, dependencies set_dependencies, build set_build);
        }
        has_changed
    }
}

impl CrateData {
    fn of(db: &dyn Db, krate: Crate) -> CrateData {
        CrateData {
            name: krate.name(db),
            root: krate.root(db).to_owned(),
            edition: krate.edition(db),
            origin: krate.origin(db),
            cfg: krate.cfg(db).to_vec(),
            dependencies: krate.dependencies(db).to_vec(),
            build: krate.build(db).clone(),
        }
    }

    fn create(self, db: &dyn Db, durability: Durability) -> Crate {
        let CrateData { name, root, edition, origin, cfg, dependencies, build } = self;
        Crate::builder(name, root, edition, origin, cfg, dependencies, build)
            .durability(durability)
            .name_durability(Durability::NEVER_CHANGE)
            .root_durability(Durability::NEVER_CHANGE)
            .origin_durability(Durability::NEVER_CHANGE)
            .new(db)
    }
}

/// `unix` or `feature = "std"`.
pub(crate) type CfgFlag = (Symbol, Option<Symbol>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Dependency {
    /// The name that the dependent crate uses, after any renaming.
    pub(crate) name: Symbol,
    /// The library's own name.
    pub(crate) library: Symbol,
    /// `None` for a path dependency. If the version is not known, it is the lowest that would do.
    pub(crate) package: Option<PackageId>,
    /// Whether the stubs named `library` describe this package at this version.
    pub(crate) has_stub: bool,
    /// `None` for a procedural macro, or when the source is not on this machine.
    pub(crate) source: Option<Crate>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CrateOrigin {
    /// Part of the workspace: its functions are reported.
    Member,
    /// A path dependency outside the workspace: it may be edited, and is not reported.
    Local,
    /// From Cargo's cache: it never changes, and a model may stand in for it.
    Cached,
    /// Stub files embedded in the binary.
    Model,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Edition {
    E2015,
    E2018,
    E2021,
    E2024,
}
