//! Work that another thread can do ahead of need. It only fills memos, so no result depends on it.

use super::items::{expansion_of, placed_items};
use super::names::std_root;
use super::syntax::{ItemKind, parse};
use super::types::index_impls;
use crate::base::{Db, Def, File, sym};

/// Parses a file. That does not depend on the crate graph.
pub(crate) fn prefetch(db: &dyn Db, file: File) {
    parse(db, file);
}

/// Reads the model of std, which is most of the time that a small file takes.
pub(crate) fn prefetch_std(db: &dyn Db) {
    let root = std_root(db);
    let lends_macros =
        placed_items(db, root).items.iter().filter(|placed| placed.item.attrs.has(sym::macro_use));
    let macros: Vec<Def> = lends_macros.flat_map(|module| macros_in(db, module.def)).collect();
    read_backwards(db, root, &macros);
    index_impls(db, root);
}

/// It starts at the end, so that it shares the work with a thread that collects the crate's map from the start.
fn read_backwards(db: &dyn Db, source: Def, outer_macros: &[Def]) {
    let macros: Vec<Def> = outer_macros.iter().copied().chain(macros_in(db, source)).collect();
    for placed in placed_items(db, source).items.iter().rev() {
        let inner = match placed.item.kind {
            ItemKind::Module if !placed.item.has_body => Some(placed.def),
            // A wrong guess at the macro costs only its time.
            ItemKind::MacroCall => {
                let guess = macros.iter().rfind(|def| def.name(db) == placed.item.name);
                guess.map(|&def| expansion_of(db, placed.def, def))
            }
            _ => None,
        };
        inner.into_iter().for_each(|inner| read_backwards(db, inner, &macros));
    }
}

fn macros_in(db: &dyn Db, source: Def) -> impl Iterator<Item = Def> + '_ {
    let items = placed_items(db, source).items.iter();
    items.filter(|placed| placed.item.kind == ItemKind::MacroRules).map(|placed| placed.def)
}
