//! The functions that a small change would make pure.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::functions::functions_of;
use super::purity::prepare;
use super::snapshot::isolate;
use super::{Diagnostic, Function, Result, Snapshot};
use crate::advice::almost_pure::{Advice, Effort, Strategy, advise, freed_callers};
use crate::base::{Db, Location, parallel_map};
use crate::effects::{EffectKind, purity};
use crate::lang::{self, FunctionInfo};

/// The reported functions that are almost pure.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AlmostPureReport {
    /// Those that free the most callers first, then the certain ones, then by effort, file and line.
    pub functions: Vec<AlmostPure>,
    /// What could not be read or analysed.
    pub diagnostics: Vec<Diagnostic>,
}

/// A function that computes a result, and is one or two violations away from pure.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AlmostPure {
    /// The function.
    #[serde(flatten)]
    pub function: Function,
    /// In source order.
    pub violations: Vec<Violation>,
    /// The hardest refactoring that a violation calls for.
    pub strategy: Strategy,
    /// How much work that is.
    pub effort: Effort,
    /// A sentence for each violation, with its line and what to do.
    pub suggestion: String,
    /// How many reported functions have no other effects than those that come through this one.
    pub callers_freed: u32,
    /// False if it has unknown calls, which may hide further violations.
    pub certain: bool,
}

/// A place in a function that has an effect.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Violation {
    /// What it does.
    pub kind: EffectKind,
    /// Starts at 1.
    pub line: u32,
    /// In characters, starting at 1.
    pub column: u32,
    /// How many characters the token there has.
    pub length: u32,
    /// The qualified name of the callee that it comes through, or `None` for the function's own.
    pub via: Option<String>,
}

impl Snapshot {
    /// The reported Rust functions that one or two effects keep from being pure, best first.
    ///
    /// ```
    /// # fn main() -> purelens::Result<()> {
    /// let code = "fn total(a: u32, b: u32) -> u32 { println!(\"adding\"); a + b }";
    /// let snapshot = purelens::Host::from_files([("shop.rs", code)], &Default::default())?.snapshot();
    /// assert_eq!(snapshot.almost_pure()?.functions[0].strategy, purelens::Strategy::ExtractLogging);
    /// # Ok(())
    /// # }
    /// ```
    pub fn almost_pure(&self) -> Result<AlmostPureReport> {
        self.query(|db| {
            let files = self.reported_rust_files(db)?;
            let infos = functions_of(db, &files);
            prepare(db, &infos, &|| {});
            let (mut analysed, mut failures) = (Vec::new(), Vec::new());
            for (&info, advice) in infos
                .iter()
                .zip(parallel_map(db, &infos, |db, info| isolate(|| advise(db, info.def))))
            {
                match advice {
                    Ok(advice) => analysed.push((info, advice)),
                    Err(error) => failures.push(self.not_analysed(db, info, &error)),
                }
            }
            let freed =
                freed_callers(db, &analysed.iter().map(|(info, _)| info.def).collect::<Vec<_>>());
            let advised = analysed.into_iter().zip(freed);
            let mut functions: Vec<AlmostPure> = advised
                .filter_map(|((info, advice), freed)| {
                    Some(self.present_advice(db, info, advice?, freed))
                })
                .collect();
            functions
                .sort_by_key(|found| (Reverse(found.callers_freed), !found.certain, found.effort));
            Ok(AlmostPureReport {
                functions,
                diagnostics: self.diagnostics_of(db, &files, failures),
            })
        })
    }

    fn present_advice(
        &self,
        db: &dyn Db,
        info: &FunctionInfo,
        advice: Advice,
        callers_freed: u32,
    ) -> AlmostPure {
        let map = lang::source_map(db, info.def);
        let violations = advice.violations.iter().map(|violation| {
            let Location { line, column, length } = map.locate(violation.site.pos);
            let via =
                violation.site.via.map(|callee| lang::rust::qualified_name(db, callee).to_string());
            Violation { kind: violation.site.kind, line, column, length, via }
        });
        AlmostPure {
            function: self.describe(db, info),
            violations: violations.collect(),
            strategy: advice.strategy,
            effort: advice.effort,
            suggestion: advice.suggestion,
            callers_freed,
            certain: purity(db, info.def).unknown_calls.is_empty(),
        }
    }

    /// The diagnostic for a function whose analysis panicked.
    pub(super) fn not_analysed(
        &self,
        db: &dyn Db,
        info: &FunctionInfo,
        error: &super::Error,
    ) -> Diagnostic {
        let Function { file, line, name, .. } = self.describe(db, info);
        Diagnostic { file, line, message: format!("`{name}` was not analysed: {error}") }
    }
}
