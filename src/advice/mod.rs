//! What the analyses mean for someone who wants to guard or change code. It knows no output format.

pub(crate) mod almost_pure;
pub(crate) mod callees;
pub(crate) mod chain;
pub(crate) mod findings;
pub(crate) mod machines;
