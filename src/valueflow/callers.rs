//! Finds a function's callers through an index for each file, so that an edit renews one index only.

use rustc_hash::FxHashMap;

use crate::base::{Db, Def, File, parallel_map};
use crate::ir::{Callee, Literal, Operand, Rvalue, StatementKind};
use crate::lang::{self, rust::call_target};

/// The indices of all the workspace's files, in path order.
pub(super) struct Callers<'db>(Vec<&'db FxHashMap<Def, Vec<Def>>>);

impl<'db> Callers<'db> {
    /// Never call it inside a query.
    pub(super) fn new(db: &'db dyn Db) -> Callers<'db> {
        let files = lang::rust::source_files(db);
        parallel_map(db, &files, |db, &file| _ = callee_index(db, file));
        Callers(files.iter().map(|&file| callee_index(db, file)).collect())
    }

    /// The functions that call `function` or name it as a value, in file and line order.
    pub(super) fn of(&self, function: Def) -> Vec<Def> {
        self.0.iter().filter_map(|index| index.get(&function)).flatten().copied().collect()
    }
}

/// For each function that the file's functions use, those that do.
#[salsa::tracked]
fn callee_index(db: &dyn Db, file: File) -> FxHashMap<Def, Vec<Def>> {
    let mut index: FxHashMap<Def, Vec<Def>> = FxHashMap::default();
    for caller in lang::functions(db, file).iter().map(|info| info.def) {
        let mut note = |function, generics| {
            let Some(target) = call_target(db, caller, function, generics) else { return };
            let callers = index.entry(target).or_default();
            if callers.last() != Some(&caller) {
                callers.push(caller);
            }
        };
        for statement in &lang::cfg(db, caller).statements {
            let StatementKind::Assign { value, .. } = &statement.kind else { continue };
            if let Rvalue::Call(call) = value
                && let Callee::Function(function, generics) = call.callee
            {
                note(function, generics);
            }
            value.for_each_operand(|operand| {
                if let Operand::Const(constant) = operand
                    && let Literal::Function(function, generics) = constant.literal()
                {
                    note(function, generics);
                }
            });
        }
    }
    index
}
