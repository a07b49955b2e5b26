//! All that other code can see of a crate, for telling an edit of bodies from any other.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::items::{crate_root, item, placed_items};
use super::names::sources;
use super::report::crate_files;
use super::syntax::{Attrs, Item, ItemKind};
use super::types::{Signature, signature};
use crate::base::{Crate, CrateOrigin, Db, Def, File};

type Outline = (Attrs, Vec<(Def, Arc<Item>)>);

fn outline(db: &dyn Db, source: Def) -> Outline {
    let placed = placed_items(db, source);
    (placed.attrs.clone(), placed.items.iter().map(|it| (it.def, it.item.clone())).collect())
}

pub(crate) struct CrateInterface {
    /// The sources in each file, an outer one first.
    files: FxHashMap<File, Vec<(Def, Outline)>>,
    /// What decides which types have which traits.
    impls: Vec<(Def, Signature)>,
    derives: Vec<(Def, Attrs)>,
}

impl CrateInterface {
    pub(crate) fn of(db: &dyn Db, krate: Crate) -> CrateInterface {
        let outlined =
            |sources: &[Def]| sources.iter().map(|&source| (source, outline(db, source))).collect();
        let items = || {
            let sources = sources(db, crate_root(db, krate)).iter();
            sources.flat_map(|&source| &placed_items(db, source).items)
        };
        let of_traits =
            items().filter(|it| matches!(it.item.kind, ItemKind::Impl { trait_at: Some(_), .. }));
        let deriving = items().filter(|it| it.item.attrs.derives().next().is_some());
        CrateInterface {
            files: crate_files(db, krate)
                .iter()
                .map(|(file, sources)| (*file, outlined(sources)))
                .collect(),
            impls: of_traits.map(|it| (it.def, signature(db, it.def).clone())).collect(),
            derives: deriving.map(|it| (it.def, item(db, it.def).attrs.clone())).collect(),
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
