//! Following broken contracts from edit to edit, for the [`PurityTracker`](super::PurityTracker).

use rustc_hash::{FxHashMap, FxHashSet};

use super::snapshot::isolate;
use super::unenforced::comments;
use super::{Diagnostic, Finding, Result, Snapshot};
use crate::advice::findings::directives::Promise;
use crate::advice::findings::{CallSearches, broken_contract, has_contract_beyond_verdict};
use crate::base::{Contents, Db, Def, DefKind, File};
use crate::lang::rust::calls::trait_of;
use crate::lang::{self, FunctionInfo};
use crate::workspace::Scopes;

/// Only what has a contract takes room here.
#[derive(Clone, Debug, Default)]
pub(super) struct Contracts {
    configs: Vec<(File, Contents)>,
    /// The contracts that reach beyond the file that they are written in, without their lines.
    far_reaching: FxHashMap<(File, Def), Vec<Promise>>,
    /// The files with a contract on hazards or calls. Any edit may break one and change no verdict.
    beyond_verdicts: FxHashSet<File>,
    broken: FxHashMap<File, Vec<Finding>>,
}

impl Contracts {
    /// The state after an edit that can have changed only the verdicts and comments in `files`, or
    /// anything if that is `None`, with the mistakes in what was read again.
    pub(super) fn advance(
        &self,
        db: &dyn Db,
        snapshot: &Snapshot,
        files: Option<&[File]>,
    ) -> Result<(Contracts, Vec<Diagnostic>)> {
        let mut next = if files.is_some() { self.clone() } else { Contracts::default() };
        let configs = snapshot.view().survey.configs.iter();
        next.configs = configs.map(|&file| (file, file.contents(db).clone())).collect();
        // A module's contract may stand in a file that is not reported.
        let unreported = self.far_reaching.keys().map(|(file, _)| *file);
        next.read_far_reaching(
            db,
            match files {
                Some(files) => files.iter().copied().chain(unreported).collect(),
                None => lang::rust::source_files(db).into_iter().collect(),
            },
        );

        let binds_the_same = next.configs == self.configs && next.far_reaching == self.far_reaching;
        let edited = files.filter(|_| binds_the_same);
        let mut files = match edited {
            Some(files) => files.to_vec(),
            None => snapshot.reported_rust_files(db)?,
        };
        let mut stale = std::mem::take(&mut next.beyond_verdicts);
        stale.extend(&files);
        next.broken.retain(|file, _| !stale.contains(file));
        let scopes = Scopes::new(snapshot.root(), false);
        files.retain(|file| !scopes.excludes(db, file.path(db)));
        stale.retain(|file| !scopes.excludes(db, file.path(db)));
        let searches = CallSearches::new(db);
        for file in stale {
            let policy = &scopes.of(db, file.path(db)).policy;
            let breach = |info: &FunctionInfo| {
                let found =
                    isolate(|| broken_contract(db, policy, &searches, info, &|_| true)).ok()??;
                snapshot.finding(db, policy, info, found)
            };
            let functions = isolate(|| lang::functions(db, file)).unwrap_or_default();
            let is_beyond =
                |info| isolate(|| has_contract_beyond_verdict(db, policy, info)) == Ok(true);
            next.beyond_verdicts.extend(functions.iter().any(is_beyond).then_some(file));
            let broken: Vec<Finding> = functions.iter().filter_map(breach).collect();
            next.broken.extend((!broken.is_empty()).then_some((file, broken)));
        }
        let mut mistakes = snapshot.comment_mistakes(db, &files);
        if edited.is_none() {
            mistakes.extend(snapshot.config_mistakes(db, &scopes, &files));
        }
        Ok((next, mistakes))
    }

    /// The same findings, for the files of another database.
    pub(super) fn findings_only(&self, renamed: &FxHashMap<File, File>) -> Contracts {
        let moved = |(file, findings): (&File, &Vec<Finding>)| {
            Some((*renamed.get(file)?, findings.clone()))
        };
        Contracts { broken: self.broken.iter().filter_map(moved).collect(), ..Contracts::default() }
    }

    fn read_far_reaching(&mut self, db: &dyn Db, files: FxHashSet<File>) {
        self.far_reaching.retain(|(file, _), _| !files.contains(file));
        let reaches_far = |item: Def| {
            matches!(item.kind(db), DefKind::Module | DefKind::Trait)
                || trait_of(db, item).is_some()
        };
        for file in files {
            let contracts = comments(db, file).into_iter().flat_map(|it| &it.contracts);
            for (&item, promises) in contracts.filter(|(item, _)| reaches_far(**item)) {
                let unplaced =
                    promises.iter().map(|promise| Promise { line: 0, ..promise.clone() });
                self.far_reaching.insert((file, item), unplaced.collect());
            }
        }
    }

    /// The findings on functions that have none in `other`, in file and line order.
    pub(super) fn broken_beyond(&self, other: &Contracts) -> Vec<Finding> {
        // A package's library and its binary may each have a function of one name.
        let known: FxHashSet<(File, &str)> = other.findings().map(|(key, _)| key).collect();
        let new = self.findings().filter(|(key, _)| !known.contains(key));
        let mut found: Vec<Finding> = new.map(|(_, finding)| finding.clone()).collect();
        found.sort_by(|a, b| (&a.span, &a.function).cmp(&(&b.span, &b.function)));
        found
    }

    fn findings(&self) -> impl Iterator<Item = ((File, &str), &Finding)> {
        self.broken.iter().flat_map(|(&file, findings)| {
            findings.iter().map(move |finding| ((file, finding.function.as_str()), finding))
        })
    }
}
