//! All that other code can see of a file, for telling an edit of bodies from any other.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::{Crate, CrateOrigin, Db, Def, DefKind, File};
use crate::lang::link::{Interfaces, Reach};
use crate::lang::rust::body::generated_scopes;
use crate::lang::rust::items::{Code, Outline, code, outline, placed_items};
use crate::lang::rust::report::{crate_files, member_crates};
use crate::lang::rust::types::signature;

/// The crates that can be edited, as they were last seen.
#[derive(Default)]
pub(super) struct CrateInterfaces(FxHashMap<Crate, FxHashMap<File, Vec<SourceInterface>>>);

/// Of a file, or of a macro's expansion in it.
#[derive(PartialEq)]
struct SourceInterface {
    source: Def,
    outline: Arc<Outline>,
    /// The bodies that others look into: of constants, and of functions that return an `impl Trait`.
    open_bodies: Vec<Option<Code>>,
    /// The items that macros make inside its bodies, which are known by their tokens.
    generated: Vec<Def>,
}

impl SourceInterface {
    fn of(db: &dyn Db, source: Def) -> SourceInterface {
        let outline = outline(db, source);
        let is_open = |def: &Def| match def.kind(db) {
            DefKind::Function => !signature(db, *def).opaques.is_empty(),
            kind => matches!(kind, DefKind::Const | DefKind::Static),
        };
        let open = outline.entries.iter().map(|entry| entry.def).filter(is_open);
        let open_bodies = open.map(|def| code(db, def)).collect();
        let callers = placed_items(db, source).items.iter().filter(|placed| placed.calls_macros);
        let generated =
            callers.flat_map(|placed| generated_scopes(db, placed.def)).copied().collect();
        SourceInterface { source, outline, open_bodies, generated }
    }
}

fn editable_dependencies(db: &dyn Db, krate: Crate) -> impl Iterator<Item = Crate> + '_ {
    let sources = krate.dependencies(db).iter().filter_map(|dependency| dependency.source);
    sources.filter(move |source| source.origin(db) != CrateOrigin::Cached)
}

impl CrateInterfaces {
    /// The crates whose interface the edit of this file has changed, or `None` if none has the file.
    fn changed_by(&self, db: &dyn Db, file: File) -> Option<Vec<Crate>> {
        let mut is_known = false;
        let mut changed = Vec::new();
        for (&krate, sources) in
            self.0.iter().filter_map(|(krate, files)| Some((krate, files.get(&file)?)))
        {
            is_known = true;
            // A source is only asked about once those around it are known to produce it still.
            if !file.exists(db)
                || sources.iter().any(|old| *old != SourceInterface::of(db, old.source))
            {
                changed.push(krate);
            }
        }
        is_known.then_some(changed)
    }

    /// Adds the crates that depend on one of `crates`.
    fn add_dependents(&self, db: &dyn Db, crates: &mut Vec<Crate>) {
        let mut next = 0;
        while let Some(&used) = crates.get(next) {
            let is_new_user = |user: &&Crate| {
                !crates.contains(user) && editable_dependencies(db, **user).any(|it| it == used)
            };
            crates.extend(self.0.keys().filter(is_new_user).copied().collect::<Vec<_>>());
            next += 1;
        }
    }
}

impl Interfaces for CrateInterfaces {
    fn update(&mut self, db: &dyn Db, edited: &[File]) -> Reach {
        let mut reach = Reach::default();
        for &file in edited {
            match self.changed_by(db, file) {
                Some(changed) => reach.crates.extend(
                    changed.into_iter().filter(|it| !reach.crates.contains(it)).collect::<Vec<_>>(),
                ),
                // It may be a new module of any crate, or a vendored one's.
                None => reach.is_unbounded = true,
            }
        }
        if reach.is_unbounded {
            reach.crates = self.0.keys().copied().collect();
        }
        self.add_dependents(db, &mut reach.crates);
        let mut waiting = reach.crates.clone();
        waiting.extend(member_crates(db).iter().filter(|krate| !self.0.contains_key(krate)));
        // Nothing is kept until all has been asked, because any question may be cancelled.
        let mut fresh = FxHashMap::default();
        while let Some(krate) = waiting.pop() {
            if fresh.contains_key(&krate) {
                continue;
            }
            let old = self.0.get(&krate);
            let of_file = |(file, sources): &(File, Vec<Def>)| {
                (*file, sources.iter().map(|&source| SourceInterface::of(db, source)).collect())
            };
            let files: FxHashMap<File, Vec<_>> =
                crate_files(db, krate).iter().map(of_file).collect();
            reach.files.extend(old.into_iter().flat_map(|old| old.keys().chain(files.keys())));
            fresh.insert(krate, files);
            waiting.extend(editable_dependencies(db, krate).filter(|it| !self.0.contains_key(it)));
        }
        self.0.extend(fresh);
        reach
    }
}
