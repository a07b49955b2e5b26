//! The code that a function's attributes put before its own.

use super::*;
use crate::lang::rust::items::{configuration, item};
use crate::lang::rust::macros::Application;
use crate::lang::rust::names::{AppliedMacro, applied_macros, unknown_macro_around};
use crate::lang::rust::qualified_name;
use crate::lang::rust::syntax::Token;

impl BodyBuilder<'_> {
    /// A modelled macro's statements, and an unknown call for any other.
    pub(super) fn prologue(&mut self) -> Vec<Stmt> {
        let db = self.db;
        let mut statements = Vec::new();
        self.unknown.extend(unknown_macro_around(db, self.owner).map(|name| (name, 0)));
        for applied in applied_macros(db, self.owner) {
            match applied {
                AppliedMacro::Builtin(_) => {}
                AppliedMacro::Unknown(name) => self.unknown.push((name, 0)),
                AppliedMacro::Modelled(model, index) => {
                    let attrs = &item(db, self.owner).attrs;
                    let attr = index.and_then(|index| attrs.0.get(index as usize));
                    let reason = sym::empty;
                    let tokens =
                        Application { model, subject: self.owner, attr, reason }.expand(db);
                    if self.add_statements(tokens.ok(), &mut statements).is_none() {
                        self.unknown.push((qualified_name(db, model), 0));
                    }
                }
            }
        }
        statements
    }

    fn add_statements(&mut self, tokens: Option<Vec<Token>>, out: &mut Vec<Stmt>) -> Option<()> {
        let tree = Tree::parse(tokens?, Entry::MacroStmts).filter(|tree| tree.error.is_none())?;
        self.expanding.push(0);
        let tail = self.statements(tree.root(), out);
        out.extend(tail.map(Stmt::Expr));
        self.expanding.pop();
        Some(())
    }

    /// Takes note if a `cfg` among the tokens depends on a flag that a build script may set.
    pub(super) fn note_undecided(&mut self, tokens: &[Token], pos: u32) {
        let flag = configuration(self.db, self.owner).undecided_among(tokens);
        self.unknown.extend(flag.map(|flag| (flag, pos)));
    }

    /// Puts the prologue, and a call for each piece of code that is out of sight, before `root`.
    pub(super) fn with_prologue(&mut self, mut prologue: Vec<Stmt>, root: ExprId) -> ExprId {
        for (name, pos) in std::mem::take(&mut self.unknown) {
            prologue.push(Stmt::Expr(self.hidden_call(name, pos)));
        }
        if prologue.is_empty() {
            return root;
        }
        let ExprNode { pos, may_leave, .. } = self.body[root];
        let block = self.add(Expr::Block(None, prologue, Some(root)), pos.0);
        self.body.exprs[block.index()].may_write = true;
        self.body.exprs[block.index()].may_leave = may_leave;
        block
    }

    /// An unknown call that gives `()`, so that there is no result of unknown type to drop.
    pub(super) fn hidden_call(&mut self, name: Symbol, pos: u32) -> ExprId {
        let call = self.add(Expr::Unknown(name, Exprs::new()), pos);
        self.body.unit_calls.push(call);
        call
    }
}
