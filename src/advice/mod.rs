//! What the analyses mean for someone who wants to guard or change code. It knows no output format.

pub(crate) mod chain;
pub(crate) mod findings;
