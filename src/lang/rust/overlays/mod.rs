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

pub(crate) use assumptions::{assumed, assumed_by_name, spellings};
pub(crate) use rule::Rule;
pub(crate) use unmatched::{model_diagnostics, names_something};

use library::library_of;
use subject::Subject;

use crate::base::{Crate, CrateOrigin, Db, Def, DefKind};

/// What a model says that a library's function does, in place of its body.
pub(crate) fn modelled(db: &dyn Db, function: Def) -> Option<&Rule> {
    rule_for(db, function, || Subject::function(db, function))
}

/// What dropping a library's struct or enum does, in place of its destructor and those of its fields.
pub(crate) fn destructor(db: &dyn Db, adt: Def) -> Option<&Rule> {
    rule_for(db, adt, || Subject::destructor(db, adt))
}

/// Whether a model says that a struct or an enum shares nothing that a caller could see change,
/// whatever pointers and cells its fields hold. Points-to analysis need not follow such a value.
pub(crate) fn is_plain(db: &dyn Db, adt: Def) -> bool {
    let library = adt.krate(db).and_then(|krate| library_of(db, krate).as_ref());
    let subject = Subject::type_(db, adt);
    library.is_some_and(|it| it.plain.iter().any(|(pattern, _)| pattern.rank(&subject).is_some()))
}

/// Whether a model says that some method of this trait waits. Streams, sinks and services are
/// implemented all over, so no list of such a trait's implementations is complete.
pub(crate) fn is_async_trait(db: &dyn Db, trait_: Def) -> bool {
    let is_async = |def: Def| modelled(db, def).is_some() && Subject::function(db, def).is_async();
    let functions = super::names::members(db, trait_).iter().map(|member| member.def);
    functions.filter(|def| def.kind(db) == DefKind::Function).any(is_async)
}

/// Whether a model describes the crate that this is defined in.
pub(crate) fn is_in_modelled_crate(db: &dyn Db, def: Def) -> bool {
    let is_cached = |krate: &Crate| krate.origin(db) == CrateOrigin::Cached;
    def.krate(db).filter(is_cached).is_some_and(|krate| library_of(db, krate).is_some())
}

fn rule_for<'db>(
    db: &'db dyn Db,
    def: Def,
    subject: impl FnOnce() -> Subject<'db>,
) -> Option<&'db Rule> {
    let library = library_of(db, def.krate(db)?).as_ref()?;
    library.rule(&subject()).filter(|rule| !rule.is_source)
}
