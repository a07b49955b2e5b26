//! What a rule objects to, before it has a place in a file.

use crate::base::Pos;

pub(super) struct Lint {
    pub(super) pos: Pos,
    pub(super) message: String,
    /// Another place that explains it.
    pub(super) cause: Option<(Pos, String)>,
    /// A maintainer may well leave it as it is.
    pub(super) is_minor: bool,
}

impl Lint {
    pub(super) fn new(pos: Pos, message: String) -> Lint {
        Lint { pos, message, cause: None, is_minor: false }
    }
}
