//! Findings: broken contracts, and code that is wasted or bound to fail.

use std::path::Path;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::functions::functions_of;
use super::purity::prepare;
use super::snapshot::isolate;
use super::{Diagnostic, Result, Snapshot};
use crate::advice::findings::directives::directives;
use crate::advice::findings::{self, Mistake, Pattern, Policy, Rule, Severity};
use crate::base::{Db, File, Location, parallel_map};
use crate::lang::{self, FunctionInfo};
use crate::workspace::{Config, config_file, read_config};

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
    /// What could not be read or analysed.
    pub diagnostics: Vec<Diagnostic>,
    /// How many files were checked.
    pub files: usize,
    /// How many functions they hold.
    pub functions: usize,
    /// How many of those are under a contract.
    pub functions_under_contract: usize,
}

impl Snapshot {
    /// Holds the reported files of every language to the rules, to the contracts in their comments and to
    /// the nearest `purelens.toml` at or above [`Snapshot::root`].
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
        self.query(|db| Ok(self.check_files(db, self.reported_files(db))))
    }

    /// Like [`Snapshot::check`] for one file, whose path is absolute or relative to [`Snapshot::root`].
    /// A file that is not among [`Snapshot::files`] has no findings.
    pub fn check_file(&self, path: impl AsRef<Path>) -> Result<CheckReport> {
        self.query(|db| {
            let file = self.source_file(db, path.as_ref())?;
            Ok(self.check_files(
                db,
                self.reported_files(db).into_iter().filter(|&other| other == file).collect(),
            ))
        })
    }

    fn check_files(&self, db: &dyn Db, mut files: Vec<File>) -> CheckReport {
        let config = self.config(db);
        let policy = &config.policy;
        files.retain(|file| !config.excludes(file.path(db)));
        let infos = functions_of(db, &files);
        let needs = parallel_map(db, &infos, |db, info| {
            isolate(|| findings::needs_verdict(db, policy, info))
        });
        let judged: Vec<_> = infos
            .iter()
            .zip(needs)
            .filter(|(_, needs)| *needs == Ok(true))
            .map(|it| *it.0)
            .collect();
        prepare(db, &judged, &|| {});

        let (mut all, mut panics) = (Vec::new(), Vec::new());
        let results =
            parallel_map(db, &infos, |db, info| isolate(|| findings::findings(db, policy, info)));
        for (info, result) in infos.iter().zip(results) {
            match result {
                Ok(found) => all
                    .extend(found.into_iter().filter_map(|it| self.finding(db, policy, info, it))),
                Err(error) => panics.push(Diagnostic {
                    file: self.file_name(db, info.def.file(db)),
                    line: info.location.line,
                    message: format!("`{}` was not checked: {error}", info.name),
                }),
            }
        }
        all.sort_by(|a, b| (&a.span, a.rule, &a.message).cmp(&(&b.span, b.rule, &b.message)));
        // A nested function is also part of the one around it, and a macro may make many from one text.
        all.dedup_by(|a, b| (&a.span, a.rule, &a.message) == (&b.span, b.rule, &b.message));

        let mut mistakes = [self.config_mistakes(db), self.comment_mistakes(db, &files)].concat();
        mistakes.sort();
        let mut diagnostics = self.diagnostics_of(db, &files, panics);
        diagnostics.retain(|diagnostic| mistakes.binary_search(diagnostic).is_err());
        let functions_under_contract =
            judged.iter().filter(|info| findings::has_contract(db, policy, info)).count();
        let (files, functions) = (files.len(), infos.len());
        CheckReport {
            findings: all,
            mistakes,
            diagnostics,
            files,
            functions,
            functions_under_contract,
        }
    }

    pub(super) fn config<'db>(&self, db: &'db dyn Db) -> &'db Config {
        static DEFAULT: LazyLock<Config> = LazyLock::new(Config::default);
        config_file(db, self.root()).map_or(&DEFAULT, |file| read_config(db, file))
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
        Some(Finding {
            rule: found.rule,
            severity: policy.severity(found.rule)?,
            span: span(function.def.file(db), found.location),
            function: function.name.to_string(),
            message: found.message,
            steps: found.steps.into_iter().map(step).collect(),
            contract: found
                .contract
                .map(|(file, line)| span(file, whole_line(file.contents(db).text(), line))),
        })
    }

    pub(super) fn comment_mistakes(&self, db: &dyn Db, files: &[File]) -> Vec<Diagnostic> {
        let of_file = |&file: &File| {
            let mistakes = isolate(|| directives(db, file).mistakes.clone()).unwrap_or_default();
            mistakes.into_iter().map(move |mistake| self.mistake(db, file, mistake))
        };
        files.iter().flat_map(of_file).collect()
    }

    /// Those of reading `purelens.toml`, and its patterns that match no function.
    pub(super) fn config_mistakes(&self, db: &dyn Db) -> Vec<Diagnostic> {
        let Some(file) = config_file(db, self.root()) else { return Vec::new() };
        let Config { policy, mistakes, .. } = read_config(db, file);
        let mut mistakes = mistakes.clone();
        if !policy.requirements.is_empty() {
            let names = functions_of(db, &lang::rust::source_files(db))
                .into_iter()
                .map(|info| info.name.as_str());
            let names: Vec<&str> = names.collect();
            // If only part of what the file governs was loaded, a pattern may be meant for the rest.
            let is_whole =
                self.view().file.is_none() && file.path(db).parent() == Some(self.root());
            let is_in_reach =
                |it: &Pattern| names.iter().any(|name| name.split("::").next() == Some(it.head()));
            for (pattern, line) in
                policy.requirements.iter().flat_map(|it| it.functions.iter().chain(&it.except))
            {
                if !names.iter().any(|name| pattern.matches(name))
                    && (is_whole || is_in_reach(pattern))
                {
                    mistakes
                        .push(Mistake { line: *line, message: pattern.explain_no_match(&names) });
                }
            }
        }
        mistakes.into_iter().map(|mistake| self.mistake(db, file, mistake)).collect()
    }

    fn mistake(&self, db: &dyn Db, file: File, Mistake { line, message }: Mistake) -> Diagnostic {
        Diagnostic { file: self.file_name(db, file), line, message }
    }
}

fn whole_line(text: &str, line: u32) -> Location {
    let text = text.lines().nth(line as usize - 1).unwrap_or_default();
    let indent = text.chars().take_while(|letter| letter.is_whitespace()).count();
    Location { line, column: indent as u32 + 1, length: text.trim().chars().count() as u32 }
}
