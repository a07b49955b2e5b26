//! Holding back the findings that only follow from code which is being typed.
//!
//! A function that does not parse is an unknown call, which breaks the contract of everything above
//! it. Those findings would come and go with each key, so they wait until the code parses again.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use purelens::{Error, Finding, Rule, Snapshot};

use super::document::Document;
use super::uri;

/// The functions whose broken contracts the editor shows. An edit elsewhere does not hide these.
pub(super) type Shown = BTreeSet<(PathBuf, String)>;

/// The lines of the open documents that do not parse, each widened to the function around it.
pub(super) struct HalfTyped(Vec<(PathBuf, RangeInclusive<u32>)>);

impl HalfTyped {
    /// `None` if an edit came in between.
    pub(super) fn find(documents: &[(Document, Snapshot)]) -> Option<HalfTyped> {
        let mut found = Vec::new();
        for (Document { path, .. }, snapshot) in documents {
            let errors = match snapshot.syntax_errors(path) {
                Err(Error::Cancelled) => return None,
                errors => errors.unwrap_or_default(),
            };
            for line in errors {
                let functions = snapshot.functions_in(path).unwrap_or_default();
                let mut extents = functions.iter().map(|it| it.line..=it.end_line);
                let around = extents.find(|extent| extent.contains(&line));
                found.push((path.clone(), around.unwrap_or(line..=line)));
            }
        }
        Some(HalfTyped(found))
    }

    /// Whether the finding may be gone once the code parses.
    pub(super) fn may_explain(&self, snapshot: &Snapshot, finding: &Finding) -> bool {
        if finding.rule != Rule::PurityContract || self.0.is_empty() {
            return false;
        }
        // A broken item may have no name for its callers to find, or like a foreign one no body.
        let is_doubt = |cause: &String| cause.starts_with("unknown call") || cause == "foreign";
        let is_only_doubt = finding.causes.iter().all(is_doubt);
        let end = finding.steps.last().map_or(&finding.span, |step| &step.span);
        let file = uri::resolve(snapshot.root(), &end.file);
        is_only_doubt
            || self.0.iter().any(|(path, lines)| *path == file && lines.contains(&end.line))
    }
}
