//! Call chains, with positions and names put back in.

use serde::{Deserialize, Serialize};

use super::Snapshot;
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
            }
        };
        chain.iter().map(step).collect()
    }
}
