//! Following the verdicts from edit to edit, at a cost that follows the edit.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::contracts::Contracts;
use super::functions::functions_of;
use super::purity::prepare;
use super::snapshot::isolate;
use super::{Diagnostic, Error, Finding, Purity, Result, Snapshot};
use crate::base::{Contents, Db, Def, File, Symbol, parallel_map};
use crate::effects::{self, Generation, Level};
use crate::lang::{self, FunctionInfo};

/// Remembers the verdicts of one host, and tells which have changed.
///
/// ```
/// use purelens::{Host, Level, Options, PurityTracker};
///
/// let mut host = Host::from_files([("demo.rs", "fn greet() {}")], &Options::default())?;
/// let mut tracker = PurityTracker::new(&host.snapshot())?;
/// host.set_text("demo.rs", r#"fn greet() { println!("hello") }"#);
/// let update = tracker.update(&host.snapshot())?;
/// assert_eq!(update.changed[0].after, Some(Level::Impure));
/// # Ok::<(), purelens::Error>(())
/// ```
#[derive(Debug)]
pub struct PurityTracker {
    host: u64,
    generation: Generation,
    /// All of the project's Rust files, reported or not.
    project_files: Vec<File>,
    files: FxHashMap<File, Remembered>,
    contracts: Contracts,
}

/// What an edit did to the verdicts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PurityUpdate {
    /// In file and line order.
    pub changed: Vec<PurityChange>,
    /// The functions that now break a contract and did not before, in file and line order.
    pub broken: Vec<Finding>,
    /// The earlier findings on the functions that no longer break one, or are gone.
    pub healed: Vec<Finding>,
    /// Those of loading, and those of the files that were looked at again.
    pub diagnostics: Vec<Diagnostic>,
}

/// A function that appeared, vanished or changed its level, or that stayed pure and gained or lost certainty.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PurityChange {
    /// The function's qualified name.
    pub name: String,
    /// Relative to [`Snapshot::root`], with `/`.
    pub file: String,
    /// The line of its name; for a removed function, the line that it had.
    pub line: u32,
    /// `None` for a new function.
    pub before: Option<Level>,
    /// `None` for a removed function.
    pub after: Option<Level>,
    /// Whether the earlier verdict was certain.
    pub was_certain: bool,
    /// The new verdict with its reasons, or `None` for a removed function.
    pub verdict: Option<Purity>,
}

#[derive(Debug)]
struct Remembered {
    contents: Contents,
    functions: Vec<Entry>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    def: Def,
    name: Symbol,
    line: u32,
    level: Level,
    certain: bool,
}

impl PurityTracker {
    /// Starts from the verdicts of `snapshot`, and computes those that are not yet known.
    pub fn new(snapshot: &Snapshot) -> Result<PurityTracker> {
        let (generation, project_files, files, contracts) = Default::default();
        let mut tracker = PurityTracker {
            host: snapshot.view().host,
            generation,
            project_files,
            files,
            contracts,
        };
        let step = snapshot.query(|db| tracker.step(db, snapshot))?;
        tracker.commit(step);
        Ok(tracker)
    }

    /// What differs between `snapshot` and the last one that this tracker took in. After an error, such as
    /// [`Error::Cancelled`], the next call reports those changes too.
    pub fn update(&mut self, snapshot: &Snapshot) -> Result<PurityUpdate> {
        if snapshot.view().host != self.host {
            return Err(Error::InvalidArgument(
                "this snapshot is another host's; give each host its own tracker".into(),
            ));
        }
        let (step, update) = snapshot.query(|db| {
            let step = self.step(db, snapshot)?;
            let update = self.compare(db, snapshot, &step);
            Ok((step, update))
        })?;
        self.commit(step);
        Ok(update)
    }

    /// The contracts that are broken in the last snapshot that this tracker took in, in file and line order.
    pub fn broken_contracts(&self) -> Vec<Finding> {
        self.contracts.broken_beyond(&Contracts::default())
    }

    /// Looks again at the files that an edit can have affected. It changes nothing, as it may be cancelled.
    fn step(&self, db: &dyn Db, snapshot: &Snapshot) -> Result<Step> {
        let (affected, generation) = isolate(|| effects::affected_since(db, self.generation))
            .unwrap_or((None, self.generation));
        let project_files = lang::rust::source_files(db);
        let is_complete = affected.is_none() || self.files.is_empty();
        let (functions, reread) =
            affected.map(|affected| (affected.functions, affected.files)).unwrap_or_default();
        let (affected, reread) = (FxHashSet::from_iter(functions), FxHashSet::from_iter(reread));
        let has_same_files = !is_complete && project_files == self.project_files;
        let reported: FxHashSet<File> = match has_same_files {
            true => self.files.keys().copied().collect(),
            false => snapshot.reported_rust_files(db)?.into_iter().collect(),
        };
        let is_edited = |file: &File| {
            is_complete
                || reread.contains(file)
                || self.files.get(file).is_none_or(|old| !is_same(&old.contents, file.contents(db)))
        };
        let edited: FxHashSet<File> = reported.iter().copied().filter(is_edited).collect();
        let of_affected =
            affected.iter().map(|def| def.file(db)).filter(|file| reported.contains(file));
        let files: Vec<File> =
            FxHashSet::from_iter(of_affected.chain(edited.iter().copied())).into_iter().collect();
        let gone: Vec<File> =
            self.files.keys().copied().filter(|file| !reported.contains(file)).collect();

        let unedited = files.iter().filter(|file| !edited.contains(file));
        let unaffected = unedited
            .flat_map(|file| &self.files[file].functions)
            .filter(|old| !affected.contains(&old.def));
        let mut entries: FxHashMap<Def, Entry> = unaffected.map(|old| (old.def, *old)).collect();
        let infos = functions_of(db, &files);
        let stale: Vec<&FunctionInfo> =
            infos.iter().copied().filter(|info| !entries.contains_key(&info.def)).collect();
        prepare(db, &stale, &|| {});
        entries.extend(parallel_map(db, &stale, |db, info| (info.def, Entry::of(db, info))));

        let (contracts, mistakes) =
            self.contracts.advance(db, snapshot, has_same_files.then_some(&files))?;

        let empty = |&file: &File| {
            (file, Remembered { contents: file.contents(db).clone(), functions: Vec::new() })
        };
        let mut files: FxHashMap<File, Remembered> = files.iter().map(empty).collect();
        for info in infos {
            let entry = Entry { name: info.name, line: info.location.line, ..entries[&info.def] };
            files.entry(info.def.file(db)).and_modify(|file| file.functions.push(entry));
        }
        Ok(Step {
            generation,
            project_files,
            files,
            edited: edited.into_iter().collect(),
            gone,
            contracts,
            mistakes,
        })
    }

    fn compare(&self, db: &dyn Db, snapshot: &Snapshot, step: &Step) -> PurityUpdate {
        let mut differing = Vec::new();
        for &file in step.files.keys().chain(&step.gone) {
            let [old, new] = [&self.files, &step.files]
                .map(|files| files.get(&file).map_or(&[][..], |it| &it.functions));
            differing
                .extend(differences(old, new).into_iter().map(|difference| (file, difference)));
        }
        let described =
            parallel_map(db, &differing, |db, &(file, Difference { shown, old, new_index })| {
                let judged = new_index.map(|index| {
                    snapshot.judge(db, &lang::functions(db, file)[index], effects::purity)
                });
                let (verdict, panic) = judged.unzip();
                let change = PurityChange {
                    name: shown.name.to_string(),
                    file: snapshot.file_name(db, file),
                    line: shown.line,
                    before: old.map(|old| old.level),
                    after: new_index.map(|_| shown.level),
                    was_certain: old.is_some_and(|old| old.certain),
                    verdict,
                };
                (change, panic.flatten())
            });
        let (mut changed, panics): (Vec<_>, Vec<_>) = described.into_iter().unzip();
        changed.sort_by(|a, b| (&a.file, a.line, &a.name).cmp(&(&b.file, b.line, &b.name)));
        PurityUpdate {
            changed,
            broken: step.contracts.broken_beyond(&self.contracts),
            healed: self.contracts.broken_beyond(&step.contracts),
            diagnostics: snapshot.diagnostics_of(
                db,
                &step.edited,
                panics.into_iter().flatten().chain(step.mistakes.clone()).collect(),
            ),
        }
    }

    fn commit(&mut self, step: Step) {
        self.generation = step.generation;
        self.contracts = step.contracts;
        self.project_files = step.project_files;
        step.gone.iter().for_each(|file| drop(self.files.remove(file)));
        self.files.extend(step.files);
    }
}

/// The present state of the files that were looked at again.
struct Step {
    generation: Generation,
    project_files: Vec<File>,
    /// Those of `files` whose text, or the meaning of whose names, may have changed.
    edited: Vec<File>,
    /// The files that are no longer reported.
    gone: Vec<File>,
    contracts: Contracts,
    mistakes: Vec<Diagnostic>,
    files: FxHashMap<File, Remembered>,
}

#[derive(Clone, Copy)]
struct Difference {
    /// The function as it is, or as it was if it is gone.
    shown: Entry,
    old: Option<Entry>,
    /// Its place among the functions of its file.
    new_index: Option<usize>,
}

impl Entry {
    fn of(db: &dyn Db, info: &FunctionInfo) -> Entry {
        let verdict = isolate(|| effects::purity(db, info.def));
        let (level, certain) =
            verdict.map_or((Level::StrictlyPure, false), |it| (it.level, it.is_certain()));
        Entry { def: info.def, name: info.name, line: info.location.line, level, certain }
    }
}

/// Pairs functions by name, because a change to a manifest gives every function a new identity.
fn differences(old: &[Entry], new: &[Entry]) -> Vec<Difference> {
    let mut unpaired: FxHashMap<Symbol, VecDeque<Entry>> = FxHashMap::default();
    for &entry in old {
        unpaired.entry(entry.name).or_default().push_back(entry);
    }
    let mut found = Vec::new();
    for (index, &shown) in new.iter().enumerate() {
        let old = unpaired.get_mut(&shown.name).and_then(VecDeque::pop_front);
        if old.is_none_or(|old| {
            old.level != shown.level || shown.level.is_pure() && old.certain != shown.certain
        }) {
            found.push(Difference { shown, old, new_index: Some(index) });
        }
    }
    found.extend(unpaired.into_values().flatten().map(|shown| Difference {
        shown,
        old: Some(shown),
        new_index: None,
    }));
    found
}

/// An edit always stores new text, so the texts themselves need not be compared.
fn is_same(old: &Contents, new: &Contents) -> bool {
    match (old, new) {
        (Contents::Text(old), Contents::Text(new)) => Arc::ptr_eq(old, new),
        _ => old == new,
    }
}
