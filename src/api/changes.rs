//! Following the verdicts from edit to edit, at a cost that follows the edit.

use std::collections::VecDeque;
use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::contracts::Contracts;
use super::functions::functions_of;
use super::purity::prepare;
use super::snapshot::isolate;
use super::{Diagnostic, Error, Finding, Purity, Result, Snapshot};
use crate::base::{Db, Def, File, Symbol, parallel_map};
use crate::effects::{self, Affected, Generation, Level, Verdict};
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
    /// Which of the host's databases its files are of, and their paths for finding them in the next.
    database: u64,
    paths: FxHashMap<File, PathBuf>,
    generation: Generation,
    /// All of the project's Rust files, reported or not.
    project_files: Vec<File>,
    files: FxHashMap<File, Vec<Entry>>,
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

/// A function that appeared, vanished, or changed its level or its effects, or that stayed pure and gained or lost certainty.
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

#[derive(Clone, Copy, Debug)]
struct Entry {
    def: Def,
    name: Symbol,
    line: u32,
    level: Level,
    certain: bool,
    /// Its kinds of effect and the resources of its I/O, a bit for each.
    effects: u64,
}

impl PurityTracker {
    /// Starts from the verdicts of `snapshot`, and computes those that are not yet known.
    pub fn new(snapshot: &Snapshot) -> Result<PurityTracker> {
        let (generation, project_files, files, contracts) = Default::default();
        let mut tracker = PurityTracker {
            host: snapshot.view().host,
            database: snapshot.view().database,
            paths: FxHashMap::default(),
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
        if snapshot.view().database != self.database {
            let find = |db: &dyn Db| {
                Ok(self.paths.iter().map(|(&old, path)| (old, db.file(path))).collect())
            };
            self.move_to(snapshot.view().database, &snapshot.query(find)?);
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

    /// Keeps the verdicts for comparison, and forgets all else, so that the next step is a complete one.
    fn move_to(&mut self, database: u64, renamed: &FxHashMap<File, File>) {
        self.database = database;
        self.generation = Generation::default();
        self.project_files.clear();
        self.paths = self.paths.drain().map(|(file, path)| (renamed[&file], path)).collect();
        self.files = self.files.drain().map(|(file, entries)| (renamed[&file], entries)).collect();
        self.contracts = self.contracts.findings_only(renamed);
    }

    /// Looks again at the files that an edit can have affected. It changes nothing, as it may be cancelled.
    fn step(&self, db: &dyn Db, snapshot: &Snapshot) -> Result<Step> {
        let (affected, generation) = isolate(|| effects::affected_since(db, self.generation))
            .unwrap_or((None, self.generation));
        let is_complete = affected.is_none() || self.files.is_empty();
        let Affected { edited, functions, files: reread } = affected.unwrap_or_default();
        // Listing the files takes as long as the project is large, so most edits must do without.
        let listed: Option<FxHashSet<File>> = match is_complete || !reread.is_empty() {
            true => Some(snapshot.reported_rust_files(db)?.into_iter().collect()),
            false => None,
        };
        let is_reported = |file: &File| match &listed {
            Some(listed) => listed.contains(file),
            None => self.files.contains_key(file),
        };
        let is_new = |file: &File| is_complete || !self.files.contains_key(file);
        let added = listed.iter().flatten().copied().filter(is_new);
        let edited: FxHashSet<File> = edited.into_iter().filter(is_reported).chain(added).collect();
        let gone: Vec<File> = match listed {
            Some(_) => self.files.keys().copied().filter(|file| !is_reported(file)).collect(),
            None => Vec::new(),
        };
        let project_files = listed.as_ref().map(|_| lang::rust::source_files(db));
        let has_same_files =
            !is_complete && project_files.as_ref().is_none_or(|now| *now == self.project_files);
        let affected = FxHashSet::from_iter(functions);
        let reread: FxHashSet<File> = reread.into_iter().filter(is_reported).collect();
        let of_affected = affected.iter().map(|def| def.file(db)).filter(is_reported);
        let files = FxHashSet::from_iter(of_affected.chain(edited.union(&reread).copied()));
        let files: Vec<File> = files.into_iter().collect();

        let known = files.iter().filter(|_| !is_complete).filter_map(|file| self.files.get(file));
        let unaffected = known.flatten().filter(|old| !affected.contains(&old.def));
        let mut entries: FxHashMap<Def, Entry> = unaffected.map(|old| (old.def, *old)).collect();
        let infos = functions_of(db, &files);
        let stale: Vec<&FunctionInfo> =
            infos.iter().copied().filter(|info| !entries.contains_key(&info.def)).collect();
        let _span = tracing::debug_span!("judge", functions = stale.len()).entered();
        prepare(db, &stale, &|| {});
        entries.extend(parallel_map(db, &stale, |db, info| (info.def, Entry::of(db, info))));

        let (contracts, mistakes) =
            self.contracts.advance(db, snapshot, has_same_files.then_some(&files))?;

        let mut files: FxHashMap<File, Vec<Entry>> =
            files.iter().map(|&file| (file, Vec::new())).collect();
        for info in infos {
            let entry = Entry { name: info.name, line: info.location.line, ..entries[&info.def] };
            files.entry(info.def.file(db)).and_modify(|entries| entries.push(entry));
        }
        let new_files = files.keys().filter(|file| !self.paths.contains_key(file));
        Ok(Step {
            paths: new_files.map(|&file| (file, file.path(db).to_owned())).collect(),
            generation,
            project_files,
            files,
            edited: edited.union(&reread).copied().collect(),
            gone,
            contracts,
            mistakes,
        })
    }

    fn compare(&self, db: &dyn Db, snapshot: &Snapshot, step: &Step) -> PurityUpdate {
        let mut differing = Vec::new();
        for &file in step.files.keys().chain(&step.gone) {
            let [old, new] = [&self.files, &step.files]
                .map(|files| files.get(&file).map_or(&[][..], Vec::as_slice));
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
        if let Some(files) = step.project_files {
            self.project_files = files;
        }
        for file in &step.gone {
            self.files.remove(file);
            self.paths.remove(file);
        }
        self.paths.extend(step.paths);
        self.files.extend(step.files);
    }
}

/// The present state of the files that were looked at again.
struct Step {
    paths: Vec<(File, PathBuf)>,
    generation: Generation,
    /// `None` if they cannot have changed.
    project_files: Option<Vec<File>>,
    /// Those of `files` whose text, or the meaning of whose names, may have changed.
    edited: Vec<File>,
    /// The files that are no longer reported.
    gone: Vec<File>,
    contracts: Contracts,
    mistakes: Vec<Diagnostic>,
    files: FxHashMap<File, Vec<Entry>>,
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
        let (level, certain, effects) = verdict
            .map_or((Level::StrictlyPure, false, 0), |it| (it.level, it.is_certain(), bits(it)));
        Entry { def: info.def, name: info.name, line: info.location.line, level, certain, effects }
    }

    fn differs_from(&self, other: &Entry) -> bool {
        self.level != other.level
            || self.effects != other.effects
            || self.level.is_pure() && self.certain != other.certain
    }
}

fn bits(verdict: &Verdict) -> u64 {
    verdict.effects.iter().fold(0, |found, site| {
        found | 1 << site.kind as u8 | site.resource.map_or(0, |it| 1 << (32 + it as u8))
    })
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
        if old.is_none_or(|old| old.differs_from(&shown)) {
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
