//! How far an edit reaches.
//!
//! Code depends on an item only through a chain of names: it names the item, or names something whose
//! declaration does. So the items that an edit changed are compared whole, and their names are followed
//! through the declarations that mention them. What needs no name, such as a glob or a new module,
//! reaches its whole crate and all that depend on it.

mod mentions;
mod spread;
mod view;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Crate, CrateOrigin, Db, File, parallel_map};
use crate::lang::link::{Interfaces, Reach};
use crate::lang::rust::report::{crate_files, member_crates};
use mentions::Mentions;
use spread::Spread;
use view::FileView;

/// The crates that can be edited, as they were last seen.
#[derive(Default)]
pub(super) struct CrateInterfaces {
    files: FxHashMap<Crate, Vec<File>>,
    /// One for each crate that the file is part of.
    views: FxHashMap<File, Vec<FileView>>,
    dependents: FxHashMap<Crate, Vec<Crate>>,
    mentions: Mentions,
}

/// What has been read of the new revision. Nothing is kept until all is, as a query may be cancelled.
#[derive(Default)]
struct Reading {
    reach: Reach,
    views: Vec<FileView>,
    crates: FxHashMap<Crate, Vec<File>>,
}

fn editable_dependencies(db: &dyn Db, krate: Crate) -> impl Iterator<Item = Crate> + '_ {
    let sources = krate.dependencies(db).iter().filter_map(|dependency| dependency.source);
    sources.filter(move |source| source.origin(db) != CrateOrigin::Cached)
}

impl CrateInterfaces {
    fn with_dependents(&self, krate: Crate) -> FxHashSet<Crate> {
        let mut found = FxHashSet::default();
        let mut waiting = vec![krate];
        while let Some(next) = waiting.pop() {
            if found.insert(next) {
                waiting.extend(self.dependents.get(&next).into_iter().flatten());
            }
        }
        found
    }

    fn follow_edit(&self, db: &dyn Db, old: &FileView, reading: &mut Reading) {
        if reading.reach.crates.contains(&old.krate) {
            return;
        }
        let new = old.read_again(db);
        let crates = self.with_dependents(old.krate);
        match new.and_then(|new| Spread::from_edit(db, self, &crates, old, new)) {
            Some(spread) => {
                reading.reach.names.extend(spread.names);
                reading.reach.mentioning.extend(spread.views.iter().map(|view| view.file));
                reading.reach.changes_implementors |= spread.changes_implementors;
                reading.reach.changes_declarations |= spread.changes_declarations;
                reading.views.extend(spread.views);
            }
            None => reading.reach.crates.extend(crates),
        }
    }

    /// Reads whole crates: those that an edit has reached, and those that were never read.
    fn read_crates(&self, db: &dyn Db, reading: &mut Reading) {
        let mut waiting: Vec<Crate> = reading.reach.crates.iter().copied().collect();
        if self.files.is_empty() {
            waiting.extend(member_crates(db));
        }
        reading.views.retain(|view| !reading.reach.crates.contains(&view.krate));
        let mut unread = Vec::new();
        while let Some(krate) = waiting.pop() {
            if reading.crates.contains_key(&krate) {
                continue;
            }
            let files = crate_files(db, krate);
            unread.extend(files.iter().map(|(file, sources)| (krate, *file, sources)));
            reading.crates.insert(krate, files.iter().map(|(file, _)| *file).collect());
            let is_new = |krate: &Crate| !self.files.contains_key(krate);
            waiting.extend(editable_dependencies(db, krate).filter(is_new));
        }
        reading.views.extend(parallel_map(db, &unread, |db, &(krate, file, sources)| {
            FileView::read(db, krate, file, sources)
        }));
    }

    fn keep(&mut self, db: &dyn Db, reading: Reading) -> Reach {
        let Reading { mut reach, views, crates } = reading;
        for (krate, files) in crates {
            let Some(old) = self.files.insert(krate, files.clone()) else {
                for used in editable_dependencies(db, krate) {
                    self.dependents.entry(used).or_default().push(krate);
                }
                continue;
            };
            for file in &old {
                self.views.entry(*file).or_default().retain(|view| view.krate != krate);
            }
            reach.files.extend(old.into_iter().chain(files));
        }
        for view in views {
            let known = self.views.entry(view.file).or_default();
            if let Some(index) = known.iter().position(|it| it.krate == view.krate) {
                let has_changed = |name| reach.names.contains(&name);
                let old = known.swap_remove(index);
                for (function, is_touched) in view.touched_functions(&old, &has_changed) {
                    *reach.functions.entry(function).or_default() |= is_touched;
                }
            }
            known.push(view);
        }
        reach
    }
}

impl Interfaces for CrateInterfaces {
    fn update(&mut self, db: &dyn Db, edited: &[File]) -> Reach {
        let mut reading = Reading::default();
        edited.iter().for_each(|&file| self.mentions.add(file, file.contents(db).text()));
        for file in edited {
            match self.views.get(file).filter(|views| !views.is_empty()) {
                Some(views) => views.iter().for_each(|old| self.follow_edit(db, old, &mut reading)),
                // It may be a new module of any crate, or a vendored one's.
                None => {
                    reading.reach.is_unbounded = true;
                    reading.reach.crates.extend(self.files.keys());
                }
            }
        }
        self.read_crates(db, &mut reading);
        for view in &reading.views {
            if !self.mentions.knows(view.file) {
                self.mentions.add(view.file, view.file.contents(db).text());
            }
        }
        self.keep(db, reading)
    }
}
