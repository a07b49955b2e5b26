//! The effects that the user vouches for, in place of an analysis.

use super::EffectKind;
use super::origins::Origins;
use super::summary::{Deeds, Touch};
use crate::base::{Db, Symbol};

/// What the function with this name is assumed to do. A call that could not be resolved is known only
/// as it is written, so the end of an assumption's path is enough.
pub(super) fn assumed(db: &dyn Db, name: Symbol) -> Option<Deeds> {
    let name = name.as_str().trim_start_matches("::");
    let names = |path: &str| {
        path.strip_suffix(name).is_some_and(|start| start.is_empty() || start.ends_with("::"))
    };
    let (_, kinds) = db.project().assumptions(db).iter().find(|(path, _)| names(path))?;
    let mut deeds = Deeds::default();
    for kind in kinds.iter().filter_map(|kind| EffectKind::from_name(kind)) {
        match kind {
            EffectKind::WritesArgument => [Touch::Write, Touch::WriteCell]
                .into_iter()
                .for_each(|touch| deeds.touch(touch, Origins::SLOTS)),
            _ => deeds.add_effect(kind),
        }
    }
    Some(deeds)
}

pub(super) fn has_assumptions(db: &dyn Db) -> bool {
    !db.project().assumptions(db).is_empty()
}
