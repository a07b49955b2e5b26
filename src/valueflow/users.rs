//! Finds who uses a function or a static, through an index for each file, so that an edit renews one
//! index only.

use rustc_hash::FxHashMap;

use crate::base::{Db, Def, File, Symbol, parallel_map};
use crate::ir::{Callee, Literal, Operand, Rvalue, StatementKind};
use crate::lang::{self, rust::call_target};

/// The indices of all the workspace's files, in path order.
pub(super) struct Users<'db>(Vec<&'db FileIndex>);

#[derive(Debug, Default, PartialEq, Eq)]
struct FileIndex {
    /// For each item that the file's functions use, those that do.
    users: FxHashMap<Def, Vec<Def>>,
    unresolved: Vec<Symbol>,
}

impl<'db> Users<'db> {
    /// Never call it inside a query.
    pub(super) fn new(db: &'db dyn Db) -> Users<'db> {
        let files = lang::rust::source_files(db);
        parallel_map(db, &files, |db, &file| _ = file_index(db, file));
        Users(files.iter().map(|&file| file_index(db, file)).collect())
    }

    /// The functions that call `item` or name it, in file and line order. A call through a trait
    /// counts for the implementation, or for the trait's method if that cannot be told.
    pub(super) fn of(&self, item: Def) -> Vec<Def> {
        self.0.iter().filter_map(|index| index.users.get(&item)).flatten().copied().collect()
    }

    /// In no order.
    pub(super) fn used(&self) -> impl Iterator<Item = Def> + '_ {
        self.0.iter().flat_map(|index| index.users.keys()).copied()
    }

    pub(super) fn unresolved(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.0.iter().flat_map(|index| &index.unresolved).copied()
    }
}

#[salsa::tracked]
fn file_index(db: &dyn Db, file: File) -> FileIndex {
    let mut index = FileIndex::default();
    for user in lang::functions(db, file).iter().map(|info| info.def) {
        let mut note = |item| {
            let users = index.users.entry(item).or_default();
            if users.last() != Some(&user) {
                users.push(user);
            }
        };
        let target = |function, types| call_target(db, user, function, types).unwrap_or(function);
        for statement in &lang::cfg(db, user).statements {
            let StatementKind::Assign { value, .. } = &statement.kind else { continue };
            match value {
                Rvalue::Static(item, _) => note(*item),
                Rvalue::Call(call) => match call.callee {
                    Callee::Function(function, types) => note(target(function, types)),
                    Callee::Unresolved(name) => index.unresolved.push(name),
                    Callee::Value(_) | Callee::Foreign(_) => {}
                },
                _ => {}
            }
            value.for_each_operand(|operand| {
                if let Operand::Const(constant) = operand
                    && let Literal::Function(function, types) = constant.literal()
                {
                    note(target(function, types));
                }
            });
        }
    }
    index
}
