//! Says where inference lost track, under `PURELENS_LOG=purelens::lang::rust::infer=debug`. With
//! `trace`, it says so for dependencies too.

use super::*;
use crate::base::{CrateOrigin, Pos, sym};
use crate::lang::rust::body::Expr;
use crate::lang::rust::items::origin;
use crate::lang::rust::{lines, qualified_name, type_name};

impl Inferrer<'_> {
    /// Logs that `name` was not found for a type.
    pub(super) fn log_missing(&self, id: ExprId, name: Symbol, ty: Ty) {
        let is_wanted = match origin(self.db, self.owner) {
            CrateOrigin::Member => tracing::enabled!(tracing::Level::DEBUG),
            _ => tracing::enabled!(tracing::Level::TRACE),
        };
        if !is_wanted {
            return;
        }
        let pos: Pos = self.body[id].pos;
        let file = self.owner.file(self.db).path(self.db).display();
        let line = lines(self.db, self.owner)(pos);
        let function = qualified_name(self.db, self.owner);
        tracing::debug!("{file}:{line}: no `{name}` for `{}` in {function}", self.spell(ty, 4));
    }

    /// Logs the first expression whose type has a part that stayed unknown.
    pub(super) fn log_first_unknown(&self) {
        if !tracing::enabled!(tracing::Level::DEBUG) {
            return;
        }
        let is_unknown = |ty: &Ty| self.solver.finish(*ty).has_unknown();
        let is_named = |id: ExprId| !matches!(self.body[id].expr, Expr::Literal(..));
        let mut ids = (0..self.out.exprs.len()).map(ExprId::new);
        if let Some(id) = ids.find(|&id| is_named(id) && is_unknown(&self.out.exprs[id.index()])) {
            self.log_missing(id, sym::unknown_type, self.out.exprs[id.index()]);
        }
    }

    fn spell(&self, ty: Ty, depth: usize) -> String {
        let ty = self.solver.shallow(ty);
        let mut parts = Vec::new();
        if depth > 0 {
            ty.kind().for_each_child(|part| parts.push(self.spell(part, depth - 1)));
        }
        match ty.kind() {
            TyKind::Infer(_) => "?".to_owned(),
            TyKind::Ref(..) => format!("&{}", parts.concat()),
            _ if parts.is_empty() => type_name(self.db, self.owner, ty),
            _ => format!("{}<{}>", type_name(self.db, self.owner, ty), parts.join(", ")),
        }
    }
}
