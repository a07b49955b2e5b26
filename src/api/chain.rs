//! Call chains, with positions and names put back in.

use serde::{Deserialize, Serialize};

use super::folding::dependency_file;
use super::{DependencySteps, Snapshot};
use crate::advice::chain::Link;
use crate::base::{Db, Location};
use crate::lang;

/// One function on a call chain: where it calls the next, or in the last step, where the chain ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ChainStep {
    /// Relative to [`Snapshot::root`], with `/`. [`Snapshot::text`] reads it, also if it is a dependency's.
    pub file: String,
    /// Starts at 1.
    pub line: u32,
    /// In characters, starting at 1.
    pub column: u32,
    /// How many characters the token there has.
    pub length: u32,
    /// The qualified name of the function that it is in.
    pub function: String,
    /// If it lies in a dependency, its file as `CRATE-VERSION/src/..`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dependency_file: Option<String>,
    /// What it calls in a dependency, if the steps there have been left out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub folded: Option<FoldedCall>,
}

/// A call into a dependency, whose steps have been left out of a chain.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FoldedCall {
    /// The qualified name of the function that is called.
    pub function: String,
    /// How many steps have been left out.
    pub steps: u32,
}

/// The first step of a chain is in the function that was asked about, and always stays.
pub(super) fn show_dependencies(chain: &mut Vec<ChainStep>, how: DependencySteps) {
    for mut step in std::mem::take(chain) {
        if let Some(file) = &step.dependency_file {
            if let Some(caller) = chain.last_mut().filter(|_| how == DependencySteps::Folded) {
                caller
                    .folded
                    .get_or_insert(FoldedCall { function: step.function, steps: 0 })
                    .steps += 1;
                continue;
            }
            step.file.clone_from(file);
        }
        chain.push(step);
    }
}

impl Snapshot {
    pub(super) fn chain_steps(&self, db: &dyn Db, chain: &[Link]) -> Vec<ChainStep> {
        let step = |&Link { function, pos }: &Link| {
            let Location { line, column, length } = lang::source_map(db, function).locate(pos);
            let file = self.file_name(db, function.file(db));
            ChainStep {
                file,
                line,
                column,
                length,
                function: lang::rust::qualified_name(db, function).to_string(),
                dependency_file: dependency_file(db, function),
                folded: None,
            }
        };
        chain.iter().map(step).collect()
    }
}
