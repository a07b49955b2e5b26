//! Findings: broken contracts, and code that is wasted or bound to fail.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::functions::functions_of;
use super::purity::prepare;
use super::snapshot::isolate;
use super::{Baseline, Diagnostic, Result, Snapshot};
use crate::advice::findings::{self, CallSearches, Policy, Rule, Severity};
use crate::base::{Db, File, Language, Location, parallel_map};
use crate::effects;
use crate::lang::{self, FunctionInfo};
use crate::workspace::{Scopes, paths};

/// The functions of a batch share their searches, and more batches keep the threads evenly busy.
const BATCHES_PER_JOB: usize = 16;

/// How [`Snapshot::check_with`] departs from what `purelens.toml` says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckOptions {
    /// As `strict = true`: latent effects count against contracts, and a diagnostic fails the check.
    pub strict: bool,
    /// The findings to leave out.
    pub baseline: Baseline,
}

/// A place that a [`Rule`] objects to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// Which rule objects.
    pub rule: Rule,
    /// As `purelens.toml` sets it, or the rule's default.
    pub severity: Severity,
    /// The token that it is about. For a contract, the function's name.
    #[serde(flatten)]
    pub span: Span,
    /// The qualified name of the function that it is in.
    pub function: String,
    /// What is wrong, in one line.
    pub message: String,
    /// How it comes about: the calls that lead to the effect, or where a value comes from.
    pub steps: Vec<FindingStep>,
    /// Where the broken contract is written.
    pub contract: Option<Span>,
    /// What to do about it.
    #[serde(default)]
    pub help: String,
    /// What a [`Baseline`] knows it by. For a contract, each thing that breaks it, such as `time`
    /// or `unknown call sdk::sign`; the message is about the first.
    #[serde(default)]
    pub causes: Vec<String>,
}

/// A place that explains a [`Finding`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FindingStep {
    /// Where.
    #[serde(flatten)]
    pub span: Span,
    /// What happens there.
    pub message: String,
}

/// Part of one line. Lines and columns start at 1, and columns count characters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Span {
    /// Relative to [`Snapshot::root`], with `/`.
    pub file: String,
    /// Its line.
    pub line: u32,
    /// Its first character.
    pub column: u32,
    /// The character after its last.
    pub end_column: u32,
}

/// What checking found.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CheckReport {
    /// In file, line and column order.
    pub findings: Vec<Finding>,
    /// What is wrong in `purelens.toml` and in `purelens:` comments. While there are any, findings may be missing.
    pub mistakes: Vec<Diagnostic>,
    /// What could not be read or analysed, and the contracts that were not checked.
    pub diagnostics: Vec<Diagnostic>,
    /// How many files were checked.
    pub files: usize,
    /// How many functions they hold.
    pub functions: usize,
    /// How many of those are under a contract.
    pub functions_under_contract: usize,
    /// How many of the diagnostics fail the check, because `strict` is on where they are.
    #[serde(default)]
    pub strict_diagnostics: usize,
    /// How many findings the baseline left out.
    #[serde(default)]
    pub baselined: usize,
    /// How many entries of the baseline are no longer needed.
    #[serde(default)]
    pub stale_entries: usize,
}

impl CheckReport {
    /// Whether there is no mistake, no error or warning, and under `strict` no diagnostic.
    pub fn passes(&self) -> bool {
        let is_serious = |finding: &Finding| finding.severity >= Severity::Warning;
        self.mistakes.is_empty()
            && self.strict_diagnostics == 0
            && !self.findings.iter().any(is_serious)
    }
}

impl Snapshot {
    /// Holds the reported files of every language to the rules, to the contracts in their comments
    /// and to the `purelens.toml` files above them.
    ///
    /// ```
    /// use purelens::{Host, Options, Rule};
    ///
    /// let code = "// purelens: pure\nfn tax(cents: u32) -> u32 { println!(\"{cents}\"); cents / 5 }";
    /// let report = Host::from_files([("shop.rs", code)], &Options::default())?.snapshot().check()?;
    /// assert_eq!(report.findings[0].rule, Rule::PurityContract);
    /// assert_eq!(report.findings[0].span.line, 2);
    /// # Ok::<(), purelens::Error>(())
    /// ```
    pub fn check(&self) -> Result<CheckReport> {
        self.check_with(&CheckOptions::default())
    }

    /// Like [`Snapshot::check`], but strictly or against a baseline.
    pub fn check_with(&self, options: &CheckOptions) -> Result<CheckReport> {
        self.query(|db| Ok(self.check_files(db, None, options)))
    }

    /// Like [`Snapshot::check`] for one file, whose path is absolute or relative to [`Snapshot::root`].
    /// A file that is not among [`Snapshot::files`] has no findings.
    pub fn check_file(&self, path: impl AsRef<Path>) -> Result<CheckReport> {
        self.query(|db| {
            let file = self.source_file(db, path.as_ref())?;
            Ok(self.check_files(db, Some(file), &CheckOptions::default()))
        })
    }

    /// The lines at which a Rust file does not parse, in order. An editor can hold back the findings
    /// that follow from code which is half typed.
    pub fn syntax_errors(&self, path: impl AsRef<Path>) -> Result<Vec<u32>> {
        self.query(|db| {
            let file = self.source_file(db, path.as_ref())?;
            self.require_rust(db, file)?;
            Ok(lang::rust::syntax_errors(db, file))
        })
    }

    pub(super) fn check_files(
        &self,
        db: &dyn Db,
        only: Option<File>,
        options: &CheckOptions,
    ) -> CheckReport {
        let scopes = Scopes::new(self.root(), options.strict);
        let mut reported = self.reported_files(db);
        reported.retain(|&file| only.is_none_or(|only| only == file));
        let (excluded, mut files): (Vec<File>, Vec<File>) =
            reported.iter().partition(|file| scopes.excludes(db, file.path(db)));
        // A Rust file is checked all the same, because it may be under a contract.
        files.retain(|&file| file.language(db) == Language::Rust || !self.is_third_party(db, file));
        let functions = functions_of(db, &files);
        let mut outcome = self.check_functions(db, &scopes, &functions);
        outcome.findings.retain(|(info, finding)| {
            finding.rule == Rule::PurityContract || !self.is_third_party(db, info.def.file(db))
        });

        let mut mistakes = outcome.mistakes;
        mistakes.extend(self.config_mistakes(db, &scopes, &files));
        mistakes.extend(self.comment_mistakes(db, &files));
        mistakes.sort();

        let mut diagnostics = self.diagnostics_of(db, &files, outcome.diagnostics);
        // What loading warns of is among the mistakes already.
        diagnostics.retain(|diagnostic| mistakes.binary_search(diagnostic).is_err());
        let is_excluded = |diagnostic: &&Diagnostic| {
            scopes.excludes(db, &paths::absolute(self.root(), Path::new(&diagnostic.file)))
        };
        let is_strict = |diagnostic: &&Diagnostic| {
            let path = paths::absolute(self.root(), Path::new(&diagnostic.file));
            scopes.of(db, &path).policy.is_strict
        };
        let unenforced = self.unenforced(db, &scopes, &files, &excluded, only);
        let failing = diagnostics.iter().filter(|it| !is_excluded(it)).chain(&unenforced);
        let strict_diagnostics = failing.filter(is_strict).count();
        diagnostics.extend(unenforced);
        diagnostics.sort();

        let mut report = CheckReport {
            findings: Vec::new(),
            mistakes,
            diagnostics,
            files: files.len(),
            functions: functions.len(),
            functions_under_contract: outcome.under_contract,
            strict_diagnostics,
            baselined: 0,
            stale_entries: 0,
        };
        self.subtract_baseline(db, &scopes, outcome.findings, &options.baseline, &mut report);
        report
    }

    /// Whether the file is generated, minified or vendored, and was not asked about by name.
    fn is_third_party(&self, db: &dyn Db, file: File) -> bool {
        self.view().file != Some(file) && {
            let asked = self.view().focus.as_deref().unwrap_or(self.root());
            let path = file.path(db).strip_prefix(asked).unwrap_or(Path::new(""));
            lang::is_vendored(path) || *lang::is_generated(db, file)
        }
    }

    fn check_functions<'db>(
        &self,
        db: &dyn Db,
        scopes: &Scopes<'_>,
        functions: &[&'db FunctionInfo],
    ) -> Outcome<'db> {
        let scope_of = |db: &dyn Db, info: &FunctionInfo| scopes.of(db, info.def.file(db).path(db));
        let needing = |needs: fn(&dyn Db, &Policy, &FunctionInfo) -> bool| -> Vec<&FunctionInfo> {
            let answers = parallel_map(db, functions, |db, info| {
                isolate(|| needs(db, &scope_of(db, info).policy, info)) == Ok(true)
            });
            functions.iter().zip(answers).filter(|(_, yes)| *yes).map(|(&info, _)| info).collect()
        };
        prepare(db, &needing(findings::needs_verdict), &|| {});
        let hazardous: Vec<_> = needing(findings::needs_hazards).iter().map(|it| it.def).collect();
        if !hazardous.is_empty() {
            // A panic here shows again when the function to blame is checked.
            let _ = isolate(|| effects::hazards::prepare(db, &hazardous));
        }

        let batch_size = functions.len().div_ceil(BATCHES_PER_JOB * db.jobs()).max(1);
        let batches: Vec<_> = functions.chunks(batch_size).collect();
        let results = parallel_map(db, &batches, |db, batch| {
            let searches = CallSearches::new(db);
            let check = |info: &&FunctionInfo| {
                let policy = &scope_of(db, info).policy;
                let has_contract = isolate(|| findings::has_contract(db, policy, info)) == Ok(true);
                let found = isolate(|| {
                    let all = findings::findings(db, policy, &searches, info).into_iter();
                    all.filter_map(|it| self.finding(db, policy, info, it)).collect::<Vec<_>>()
                });
                (has_contract, found)
            };
            batch.iter().map(check).collect::<Vec<_>>()
        });
        let results = results.into_iter().flatten();
        let mut outcome = Outcome::default();
        for (&info, (has_contract, result)) in functions.iter().zip(results) {
            outcome.under_contract += usize::from(has_contract);
            match result {
                Ok(found) => outcome.findings.extend(found.into_iter().map(|it| (info, it))),
                Err(error) => {
                    // A contract that could not be checked must not pass.
                    let list =
                        if has_contract { &mut outcome.mistakes } else { &mut outcome.diagnostics };
                    list.push(Diagnostic {
                        file: self.file_name(db, info.def.file(db)),
                        line: info.location.line,
                        message: format!("`{}` was not checked: {error}", info.name),
                    });
                }
            }
        }
        outcome.findings.sort_by(|a, b| a.1.identity().cmp(&b.1.identity()));
        // A nested function is also part of the one around it, and a macro may make many from one text.
        outcome.findings.dedup_by(|a, b| a.1.identity() == b.1.identity());
        outcome
    }

    /// Puts into `report` the findings that have a cause which the baseline does not hold.
    fn subtract_baseline(
        &self,
        db: &dyn Db,
        scopes: &Scopes<'_>,
        all: Vec<(&FunctionInfo, Finding)>,
        baseline: &Baseline,
        report: &mut CheckReport,
    ) {
        let searches = CallSearches::new(db);
        let mut unused = baseline.unused();
        for (info, finding) in all {
            let mut new = finding.causes.clone();
            new.retain(|cause| !unused.take(&finding, cause));
            if new.is_empty() {
                report.baselined += 1;
            } else if new == finding.causes {
                report.findings.push(finding);
            } else {
                // The message must be about what is new.
                let policy = &scopes.of(db, info.def.file(db).path(db)).policy;
                let is_new = |cause: &str| new.iter().any(|it| it == cause);
                let retold = findings::broken_contract(db, policy, &searches, info, &is_new);
                report.findings.extend(retold.and_then(|it| self.finding(db, policy, info, it)));
            }
        }
        report.stale_entries = unused.count();
    }

    /// `None` if its rule is off.
    pub(super) fn finding(
        &self,
        db: &dyn Db,
        policy: &Policy,
        function: &FunctionInfo,
        found: findings::Finding,
    ) -> Option<Finding> {
        let span = |file, Location { line, column, length }| Span {
            file: self.file_name(db, file),
            line,
            column,
            end_column: column + length,
        };
        let step = |step: findings::Step| FindingStep {
            span: span(step.file, step.location),
            message: step.message,
        };
        let severity = policy.severity(found.rule)?;
        Some(Finding {
            rule: found.rule,
            severity: if found.is_minor { Severity::Note } else { severity },
            help: found.help.unwrap_or_else(|| found.rule.help().to_owned()),
            causes: found.causes,
            span: span(function.def.file(db), found.location),
            function: function.name.to_string(),
            message: found.message,
            steps: found.steps.into_iter().map(step).collect(),
            contract: found.contract.map(|(file, line)| span(file, whole_line(db, file, line))),
        })
    }
}

/// What the rules make of some functions.
#[derive(Default)]
struct Outcome<'db> {
    findings: Vec<(&'db FunctionInfo, Finding)>,
    mistakes: Vec<Diagnostic>,
    diagnostics: Vec<Diagnostic>,
    under_contract: usize,
}

impl Finding {
    fn identity(&self) -> (&Span, Rule, &str, &[String]) {
        (&self.span, self.rule, &self.message, &self.causes)
    }
}

fn whole_line(db: &dyn Db, file: File, line: u32) -> Location {
    let found = whole_lines(db, file).get(line as usize - 1);
    found.copied().unwrap_or(Location { line, column: 1, length: 0 })
}

/// Each line without its indent. A file may have as many broken contracts as functions.
#[salsa::tracked(returns(deref))]
fn whole_lines(db: &dyn Db, file: File) -> Vec<Location> {
    let locate = |(text, line): (&str, u32)| {
        let indent = text.chars().take_while(|letter| letter.is_whitespace()).count();
        Location { line, column: indent as u32 + 1, length: text.trim().chars().count() as u32 }
    };
    file.contents(db).text().lines().zip(1..).map(locate).collect()
}
