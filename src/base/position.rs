//! Positions that survive edits elsewhere, and the map that turns them into lines and columns.

use serde::{Deserialize, Serialize};

/// A token's index, counted from its function's first token. It grows in source order, and comments
/// and white space do not count, so a graph that holds these stays equal when its function moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Pos(pub(crate) u32);

/// The end of every function, `u32::MAX`, is as common as any position and must be as short.
impl Serialize for Pos {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.wrapping_add(1).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Pos {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Pos, D::Error> {
        u32::deserialize(deserializer).map(|stored| Pos(stored.wrapping_sub(1)))
    }
}

/// Where a token stands. Lines and columns start at 1, and columns and lengths count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Location {
    pub(crate) line: u32,
    pub(crate) column: u32,
    pub(crate) length: u32,
}

/// The location of each [`Pos`] of one function, in the current text of its file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct SourceMap {
    pub(crate) tokens: Vec<Location>,
}

impl SourceMap {
    pub(crate) fn locate(&self, pos: Pos) -> Location {
        let token = self.tokens.get(pos.0 as usize).or(self.tokens.last());
        token.copied().unwrap_or(Location { line: 1, column: 1, length: 0 })
    }

    pub(crate) fn line(&self, pos: Pos) -> u32 {
        self.locate(pos).line
    }
}
