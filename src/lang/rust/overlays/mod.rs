//! Overlays: where the analysis of a library stops, and what happens there.
//!
//! Types, signatures and `impl`s still come from the library's real source. An overlay only maps
//! *patterns* over its functions' names to *rules*, for the versions that it is right for:
//!
//! ```toml
//! [[library]]
//! packages = { tokio = "1" }
//!
//! [library.functions]
//! "fs::*" = "fs"
//! "fs::OpenOptions::*" = "pure"
//! "fs::OpenOptions::open" = "fs"
//! ```
//!
//! `tokio::fs::open_options::OpenOptions::open` matches all three, and the last is the most specific.
//! Its body, which would lead into a thread pool, is never read. An *assumption*, an entry of the
//! user's `[assume]`, gives a rule in the same way, for any function at any version.
//!
//! The overlays are data, in `models/libraries/`, and `docs/models.md` gives the format.

mod assumptions;
mod library;
mod pattern;
mod rule;
mod subject;
#[cfg(test)]
mod tests;
mod unmatched;

pub(crate) use assumptions::{assumed, assumed_by_name};
pub(crate) use library::Interior;
pub(crate) use rule::Rule;
pub(crate) use unmatched::{model_diagnostics, names_something};

use library::{best, library_of};
use subject::Subject;

use crate::base::{Db, Def};

/// What a model says that a library's function does, in place of its body.
pub(crate) fn modelled(db: &dyn Db, function: Def) -> Option<&Rule> {
    rule_for(db, function, || Subject::function(db, function))
}

/// What dropping a library's struct or enum does, in place of its destructor and those of its fields.
pub(crate) fn destructor(db: &dyn Db, adt: Def) -> Option<&Rule> {
    rule_for(db, adt, || Subject::destructor(db, adt))
}

/// What a library's struct or enum is like inside. `None` leaves that to its fields.
pub(crate) fn interior(db: &dyn Db, adt: Def) -> Option<Interior> {
    destructor(db, adt)?;
    let library = library_of(db, adt.krate(db)?).as_ref()?;
    Some(best(&library.types, &Subject::type_(db, adt)).copied().unwrap_or(Interior::Plain))
}

fn rule_for<'db>(
    db: &'db dyn Db,
    def: Def,
    subject: impl FnOnce() -> Subject<'db>,
) -> Option<&'db Rule> {
    let library = library_of(db, def.krate(db)?).as_ref()?;
    best(&library.functions, &subject()).map(|rule| &**rule).filter(|rule| !rule.is_source)
}
