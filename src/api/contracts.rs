//! Following broken contracts from edit to edit, for the [`PurityTracker`](super::PurityTracker).

use rustc_hash::{FxHashMap, FxHashSet};

use super::snapshot::isolate;
use super::{Diagnostic, Finding, Result, Snapshot};
use crate::advice::findings::broken_contract;
use crate::advice::findings::directives::directives;
use crate::base::{Contents, Db, Def, DefKind, File};
use crate::effects::Level;
use crate::lang::{self, FunctionInfo};
use crate::workspace::config_file;

/// Only what has a contract takes room here, so a project without any pays nothing for an edit.
#[derive(Clone, Debug, Default)]
pub(super) struct Contracts {
    config: Option<(File, Contents)>,
    /// The contracts that reach beyond the file that they are written in.
    on_modules: FxHashMap<(File, Def), Vec<Level>>,
    broken: FxHashMap<File, Vec<Finding>>,
}

impl Contracts {
    /// The state after an edit that can have changed only the verdicts and comments in `files`, or anything if
    /// that is `None`, with the mistakes in what was read again.
    pub(super) fn advance(
        &self,
        db: &dyn Db,
        snapshot: &Snapshot,
        files: Option<&[File]>,
    ) -> Result<(Contracts, Vec<Diagnostic>)> {
        let mut next = if files.is_some() { self.clone() } else { Contracts::default() };
        next.config =
            config_file(db, snapshot.root()).map(|file| (file, file.contents(db).clone()));
        // A module's contract may stand in a file that is not reported.
        let unreported = || self.on_modules.keys().map(|(file, _)| *file);
        let read: FxHashSet<File> = match files {
            Some(files) => files.iter().copied().chain(unreported()).collect(),
            None => lang::rust::source_files(db).into_iter().collect(),
        };
        next.on_modules.retain(|(file, _), _| !read.contains(file));
        let contracts =
            |file| isolate(|| directives(db, file).contracts.as_slice()).unwrap_or_default();
        for file in read {
            for &(module, level, _) in
                contracts(file).iter().filter(|(item, ..)| item.kind(db) == DefKind::Module)
            {
                next.on_modules.entry((file, module)).or_default().push(level);
            }
        }

        let (mut files, mut mistakes) = match files {
            Some(files) if next.config == self.config && next.on_modules == self.on_modules => {
                (files.to_vec(), vec![])
            }
            _ => (snapshot.reported_rust_files(db)?, snapshot.config_mistakes(db)),
        };
        let config = snapshot.config(db);
        next.broken.retain(|file, _| !files.contains(file));
        files.retain(|file| !config.excludes(file.path(db)));
        let are_widespread = !config.policy.requirements.is_empty() || !next.on_modules.is_empty();
        for &file in files.iter().filter(|&&file| are_widespread || !contracts(file).is_empty()) {
            let breach = |info: &FunctionInfo| {
                let found = isolate(|| broken_contract(db, &config.policy, info)).ok()??;
                snapshot.finding(db, &config.policy, info, found)
            };
            let functions = isolate(|| lang::functions(db, file)).unwrap_or_default();
            let broken: Vec<Finding> = functions.iter().filter_map(breach).collect();
            next.broken.extend((!broken.is_empty()).then_some((file, broken)));
        }
        mistakes.extend(snapshot.comment_mistakes(db, &files));
        Ok((next, mistakes))
    }

    /// The findings on functions that have none in `other`, in file and line order.
    pub(super) fn broken_beyond(&self, other: &Contracts) -> Vec<Finding> {
        let known: FxHashSet<&str> =
            other.broken.values().flatten().map(|it| it.function.as_str()).collect();
        let all = self.broken.values().flatten();
        let mut found: Vec<Finding> =
            all.filter(|it| !known.contains(it.function.as_str())).cloned().collect();
        found.sort_by(|a, b| (&a.span, &a.function).cmp(&(&b.span, &b.function)));
        found
    }
}
