//! Purity verdicts, with positions and names put back in.

use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::Mutex;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::functions::functions_of;
use super::snapshot::isolate;
use super::{Diagnostic, Error, Function, Result, Snapshot};
use crate::base::{Db, Def, parallel_map};
use crate::effects::{self, EffectKind, EffectSite, Latency, Level, Resource, Verdict};
use crate::lang::{self, FunctionInfo};

/// The verdict on one Rust function.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Purity {
    /// Which function it is about.
    #[serde(flatten)]
    pub function: Function,
    /// What its known effects make it.
    pub level: Level,
    /// Whether `depends_on` and `unknown_calls` are both empty. A function that is certainly pure has no effect.
    pub certain: bool,
    /// From 0 to 1, and above 0.85 for every certain verdict.
    pub confidence: f32,
    /// Whether it may panic, other than by arithmetic overflow or failed allocation.
    pub may_panic: bool,
    /// Its own effects and those of its callees, in source order.
    pub effects: Vec<Effect>,
    /// What it does not do itself, but what its result or a `dyn` that it is given may do.
    #[serde(default)]
    pub latent_effects: Vec<LatentEffect>,
    /// The parameters that it calls through. The verdict holds if those arguments are pure.
    pub depends_on: Vec<String>,
    /// What it may call that could not be resolved, in source order.
    pub unknown_calls: Vec<UnknownCall>,
    /// The call sites in it.
    pub calls: u32,
    /// How many of those were resolved.
    pub calls_resolved: u32,
}

/// An effect, at the line where the function has it or calls what has it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Effect {
    /// What it does.
    pub kind: EffectKind,
    /// Starts at 1.
    pub line: u32,
    /// The qualified name of the callee that it comes through, or `None` for the function's own.
    pub via: Option<Cow<'static, str>>,
    /// For [`EffectKind::Io`], what it touches.
    #[serde(default)]
    pub resource: Option<Resource>,
    /// Whether it comes only from a destructor, here or in a callee.
    #[serde(default)]
    pub on_drop: bool,
}

/// An effect that a call of the function does not have by itself. It never changes the level.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LatentEffect {
    /// What it does, and where.
    #[serde(flatten)]
    pub effect: Effect,
    /// What makes it happen.
    pub when: Latency,
}

/// A call or macro that could not be resolved, in the function itself or in a callee.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UnknownCall {
    /// What was called.
    pub name: Cow<'static, str>,
    /// The line of the function's own call.
    pub line: u32,
}

/// The verdicts on all reported Rust functions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PurityReport {
    /// In file and line order.
    pub functions: Vec<Purity>,
    /// What could not be read or analysed.
    pub diagnostics: Vec<Diagnostic>,
    /// How many Rust files were reported on.
    pub files: usize,
}

impl Snapshot {
    /// The verdict on one Rust function. Only the function and what it may call are analysed.
    pub fn purity(&self, function: &Function) -> Result<Purity> {
        self.query(|db| {
            let info = self.resolve(db, function)?;
            self.require_rust(db, info.def.file(db))?;
            prepare(db, &[info], &|| {});
            Ok(self.judge(db, info, effects::purity).0)
        })
    }

    /// The verdicts on all reported Rust functions, computed in parallel.
    pub fn purity_report(&self) -> Result<PurityReport> {
        self.purity_report_with_progress(|_, _| {})
    }

    /// Like [`Snapshot::purity_report`]. `progress` gets the number of functions done and the total, from
    /// any thread. It must not edit the host, which would wait for this very call.
    pub fn purity_report_with_progress(
        &self,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<PurityReport> {
        self.query(|db| self.report(db, &progress, effects::purity))
    }

    fn report(
        &self,
        db: &dyn Db,
        progress: &(dyn Fn(usize, usize) + Sync),
        analyse: Analyse,
    ) -> Result<PurityReport> {
        let files = tracing::debug_span!("files").in_scope(|| self.reported_rust_files(db))?;
        let infos = tracing::debug_span!("functions").in_scope(|| functions_of(db, &files));
        let done = AtomicUsize::new(0);
        prepare(db, &infos, &|| progress(done.fetch_add(1, Ordering::Relaxed) + 1, infos.len()));
        let _span = tracing::debug_span!("report").entered();
        let panics = Mutex::new(Vec::new());
        let functions = parallel_map(db, &infos, |db, info| {
            let (purity, panic) = self.judge(db, info, analyse);
            panic.into_iter().for_each(|panic| panics.lock().push(panic));
            purity
        });
        let diagnostics = self.diagnostics_of(db, &files, panics.into_inner());
        Ok(PurityReport { functions, diagnostics, files: files.len() })
    }

    /// If the analysis panics, the verdict is uncertain and comes with a diagnostic.
    pub(super) fn judge(
        &self,
        db: &dyn Db,
        info: &FunctionInfo,
        analyse: Analyse,
    ) -> (Purity, Option<Diagnostic>) {
        let function = self.describe(db, info);
        match isolate(|| present(db, info.def, function.clone(), analyse(db, info.def))) {
            Ok(purity) => (purity, None),
            Err(error) => {
                let message = format!("`{}` was not analysed: {error}", function.name);
                let diagnostic =
                    Diagnostic { file: function.file.clone(), line: function.line, message };
                (not_analysed(function, &error), Some(diagnostic))
            }
        }
    }
}

/// [`effects::purity`], unless a test puts a faulty analysis in its place.
type Analyse = for<'db> fn(&'db dyn Db, Def) -> &'db Verdict;

/// Analyses `functions` in parallel. A panic here shows again when the function to blame is asked for.
pub(super) fn prepare(db: &dyn Db, functions: &[&FunctionInfo], progress: &(dyn Fn() + Sync)) {
    let _span = tracing::debug_span!("analyse", functions = functions.len()).entered();
    let defs: Vec<Def> = functions.iter().map(|info| info.def).collect();
    let _ = isolate(|| effects::prepare(db, &defs, progress));
}

fn present(db: &dyn Db, def: Def, function: Function, verdict: &Verdict) -> Purity {
    let line = lang::rust::lines(db, def);
    let effect = |site: &EffectSite| Effect {
        kind: site.kind,
        line: line(site.pos),
        via: site.via.map(|callee| lang::rust::qualified_name(db, callee).as_str().into()),
        resource: site.resource,
        on_drop: site.on_drop,
    };
    let latent =
        verdict.latent.iter().map(|it| LatentEffect { effect: effect(&it.site), when: it.when });
    let unknown_calls =
        distinct(verdict.unknown_calls.iter().map(|site| (site.name, line(site.pos))));
    Purity {
        function,
        level: verdict.level,
        certain: verdict.is_certain(),
        confidence: verdict.confidence,
        may_panic: verdict.may_panic,
        effects: exact(distinct(verdict.effects.iter().map(effect))),
        latent_effects: exact(distinct(latent)),
        depends_on: verdict.depends_on.iter().map(ToString::to_string).collect(),
        unknown_calls: exact(
            unknown_calls.map(|(name, line)| UnknownCall { name: name.as_str().into(), line }),
        ),
        calls: verdict.calls,
        calls_resolved: verdict.calls_resolved,
    }
}

/// A report holds these lists for every function.
fn exact<T>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut all: Vec<T> = items.collect();
    all.shrink_to_fit();
    all
}

fn not_analysed(function: Function, error: &Error) -> Purity {
    Purity {
        level: Level::StrictlyPure,
        certain: false,
        confidence: 0.0,
        may_panic: true,
        effects: Vec::new(),
        latent_effects: Vec::new(),
        depends_on: Vec::new(),
        unknown_calls: vec![UnknownCall { name: error.to_string().into(), line: function.line }],
        calls: 0,
        calls_resolved: 0,
        function,
    }
}

pub(super) fn distinct<T: Clone + Eq + std::hash::Hash>(
    items: impl Iterator<Item = T>,
) -> impl Iterator<Item = T> {
    let mut seen = FxHashSet::default();
    items.filter(move |item| seen.insert(item.clone()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Host, Options};

    #[salsa::tracked]
    fn explode(_db: &dyn Db, _function: Def) -> Verdict {
        panic!("boom")
    }

    fn faulty(db: &dyn Db, function: Def) -> &Verdict {
        if function.name(db).as_str() == "cursed" {
            explode(db, function)
        } else {
            effects::purity(db, function)
        }
    }

    #[test]
    fn a_panic_costs_one_verdict_and_leaves_the_host_usable() {
        let mut host =
            Host::from_files([("a.rs", "fn fine() {}\nfn cursed() {}\n")], &Options::default())
                .unwrap();
        let snapshot = host.snapshot();
        let report = snapshot.query(|db| snapshot.report(db, &|_, _| {}, faulty)).unwrap();
        assert_eq!(
            report.functions.iter().map(|purity| purity.certain).collect::<Vec<_>>(),
            [true, false]
        );
        let [Diagnostic { line: 2, message, .. }] = &report.diagnostics[..] else {
            panic!("{report:?}")
        };
        assert!(
            message.starts_with("`a::cursed` was not analysed: internal error: boom"),
            "{message}"
        );

        host.set_text("a.rs", "fn cursed() { println!() }");
        assert_eq!(host.snapshot().purity_report().unwrap().functions[0].level, Level::Impure);
    }
}
