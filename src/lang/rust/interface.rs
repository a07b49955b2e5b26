//! All that other code can see of a crate, for telling an edit of bodies from any other.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::items::{Outline, crate_root, item, outline};
use super::names::def_map;
use super::report::crate_files;
use super::syntax::{Attrs, ItemKind};
use super::types::{Signature, signature};
use crate::base::{Crate, CrateOrigin, Db, Def, File};

pub(crate) struct CrateInterface {
    /// The sources in each file, an outer one first.
    files: FxHashMap<File, Vec<(Def, Arc<Outline>)>>,
    /// What decides which types have which traits.
    impls: Vec<(Def, Signature)>,
    derives: Vec<(Def, Attrs)>,
}

impl CrateInterface {
    pub(crate) fn of(db: &dyn Db, krate: Crate) -> CrateInterface {
        let outlined =
            |sources: &[Def]| sources.iter().map(|&source| (source, outline(db, source))).collect();
        let map = def_map(db, crate_root(db, krate));
        let of_traits = map
            .impls
            .iter()
            .filter(|&&def| matches!(item(db, def).kind, ItemKind::Impl { trait_at: Some(_), .. }));
        CrateInterface {
            files: crate_files(db, krate)
                .iter()
                .map(|(file, sources)| (*file, outlined(sources)))
                .collect(),
            impls: of_traits.map(|&def| (def, signature(db, def).clone())).collect(),
            derives: map.deriving.iter().map(|&def| (def, item(db, def).attrs.clone())).collect(),
        }
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = File> + '_ {
        self.files.keys().copied()
    }

    pub(crate) fn has_file(&self, file: File) -> bool {
        self.files.contains_key(&file)
    }

    /// Whether the edits of this file changed only bodies. A source is only asked about once those around it are
    /// known to be unchanged, and so to produce it still.
    pub(crate) fn is_current_in(&self, db: &dyn Db, file: File) -> bool {
        self.files
            .get(&file)
            .into_iter()
            .flatten()
            .all(|(source, known)| outline(db, *source) == *known)
    }

    /// Whether the crate is made of the same files and expansions as before.
    pub(crate) fn has_same_sources(&self, db: &dyn Db, krate: Crate) -> bool {
        let is_known = |(file, sources): &(File, Vec<Def>)| {
            self.files
                .get(file)
                .is_some_and(|known| known.iter().map(|(source, _)| source).eq(sources))
        };
        let now = crate_files(db, krate);
        now.len() == self.files.len()
            && now.iter().all(|entry| is_known(entry) && self.is_current_in(db, entry.0))
    }

    pub(crate) fn has_same_impls(&self, other: &CrateInterface) -> bool {
        self.impls == other.impls && self.derives == other.derives
    }
}

pub(crate) fn editable_dependencies(db: &dyn Db, krate: Crate) -> impl Iterator<Item = Crate> + '_ {
    let sources = krate.dependencies(db).iter().filter_map(|dependency| dependency.source);
    sources.filter(move |source| source.origin(db) != CrateOrigin::Cached)
}
