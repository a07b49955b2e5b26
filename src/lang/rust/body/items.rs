//! The items that macros produce inside a body.
//!
//! Those of one block share a *generated* scope, which like any item of the block is open from its
//! first statement on. An `impl` among them holds for the whole crate, so the index of `impl`s asks
//! each body for its generated scopes. Few macros can produce one, and only their callers are read.

use rustc_hash::FxHashSet;

use super::scope::is_item;
use super::*;
use crate::base::{DefKind, grow_stack};
use crate::lang::rust::items::{Code, find_code, generated_items, item, scope_around};
use crate::lang::rust::names::{SimplePath, resolve_macro};
use crate::lang::rust::syntax::{Node, T, Token, group_end};

/// The most that some tokens may declare once they are expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Declares {
    Nothing,
    Items,
    Impls,
}

/// The generated scopes of a function or a constant, if one of them may hold an `impl`.
#[salsa::tracked(returns(deref))]
pub(crate) fn generated_scopes(db: &dyn Db, owner: Def) -> Vec<Def> {
    let may_hold_impl = code(db, owner).is_some_and(|code| may_generate_impls(db, owner, &code));
    if may_hold_impl { Body::build(db, owner).generated } else { Vec::new() }
}

/// The same for those who look at all items of a source, and would pay dearly for a query for each.
pub(crate) fn scopes_made_by(db: &dyn Db, owner: Def) -> &[Def] {
    match find_code(db, owner) {
        Some(code) if may_generate_impls(db, owner, &code) => generated_scopes(db, owner),
        _ => &[],
    }
}

fn may_generate_impls(db: &dyn Db, owner: Def, code: &Code) -> bool {
    // The macro calls in a `const _` are expanded as items.
    let is_scope = owner.kind(db) == DefKind::Const && owner.name(db) == sym::empty;
    let has_body = matches!(owner.kind(db), DefKind::Function | DefKind::Const | DefKind::Static);
    if !has_body || is_scope {
        return false;
    }
    macro_calls(&code.tokens.unpack()).any(|(path, input)| {
        let called = resolve_macro(db, owner, scope_around(db, owner), &path);
        own_declarations(input) == Declares::Impls
            // An import or a definition in the body may give the name another meaning.
            || !code.blocks.is_empty()
            || called.is_some_and(|called| macro_declares(db, called) == Declares::Impls)
    })
}

/// What a macro, and those that it calls, may declare by their own tokens.
#[salsa::tracked(returns(copy))]
pub(super) fn macro_declares(db: &dyn Db, def: Def) -> Declares {
    let mut most = Declares::Nothing;
    let mut seen = FxHashSet::from_iter([def]);
    let mut waiting = vec![def];
    while let Some(def) = waiting.pop().filter(|_| most < Declares::Impls) {
        let tokens = item(db, def).header.unpack();
        let rules = tokens.get(3..).unwrap_or_default();
        most = most.max(own_declarations(rules));
        for (path, _) in macro_calls(rules) {
            match resolve_macro(db, def, scope_around(db, def), &path) {
                Some(called) => waiting.extend(seen.insert(called).then_some(called)),
                // It is passed in, or is only in scope at the call.
                None if path.as_name().is_some() => most = Declares::Impls,
                None => {}
            }
        }
    }
    most
}

pub(super) fn own_declarations(tokens: &[Token]) -> Declares {
    let declares = |pair: &[Token]| match pair[0].kind {
        T![impl] => Declares::Impls,
        T![struct] | T![enum] | T![trait] | T![mod] | T![use] | T![type] | T![static] => {
            Declares::Items
        }
        T![fn] | T![const] if matches!(pair[1].kind, K::IDENT | T![$]) => Declares::Items,
        _ if pair[0].text == sym::union => Declares::Items,
        _ => Declares::Nothing,
    };
    tokens.windows(2).map(declares).max().unwrap_or(Declares::Nothing)
}

/// Each `path!(input)` among the tokens, at any depth.
fn macro_calls(tokens: &[Token]) -> impl Iterator<Item = (SimplePath, &[Token])> {
    let is_call = |&bang: &usize| {
        tokens[bang].kind == T![!] && tokens[bang - 1].kind == K::IDENT && tokens[bang + 1].opens()
    };
    let mut outer_end = 0;
    (1..tokens.len().saturating_sub(1)).filter(is_call).map(move |bang| {
        let mut start = bang - 1;
        while start >= 3 && tokens[start - 2].kind == T![:] && tokens[start - 1].kind == T![:] {
            start -= if tokens[start - 3].is_word() { 3 } else { 2 };
        }
        // The input of a call inside another has been given with that one's.
        let end = if bang < outer_end { bang + 1 } else { group_end(tokens, bang + 1) };
        outer_end = outer_end.max(end);
        (SimplePath::parse(&tokens[start..bang]).0, &tokens[bang + 1..end])
    })
}

impl BodyBuilder<'_> {
    /// Opens a scope for the items that the macro calls among a list of statements produce, and
    /// with `is_generated`, for the list's own.
    pub(super) fn enter_items(&mut self, list: Node<'_>, is_generated: bool) {
        let mut tokens = Vec::new();
        let macros = self.macros.len();
        self.gather_items(list, is_generated, &mut tokens);
        self.macros.truncate(macros);
        if !tokens.is_empty() {
            let scope = generated_items(self.db, self.types.scope, tokens);
            if !self.body.generated.contains(&scope) {
                self.body.generated.push(scope);
            }
            self.enter_scope(scope);
        }
    }

    fn gather_items(&mut self, list: Node<'_>, is_generated: bool, tokens: &mut Vec<Token>) {
        for node in list.children() {
            match node.kind() {
                K::MACRO_RULES if node.is_enabled(self.flags) => self.define_macro(node),
                K::MACRO_RULES => {}
                kind if is_item(kind) && is_generated => tokens.extend(node.tokens()),
                K::EXPR_STMT | K::MACRO_EXPR | K::MACRO_CALL => {
                    let is_statement = node.kind() == K::EXPR_STMT;
                    let call = node.children().last().filter(|_| is_statement).unwrap_or(node);
                    if matches!(call.kind(), K::MACRO_EXPR | K::MACRO_CALL)
                        && node.is_enabled(self.flags)
                        && call.is_enabled(self.flags)
                        && let Some(tree) = self.expand_for_items(call)
                    {
                        self.expanding.push(call.first().pos);
                        grow_stack(|| self.gather_items(tree.root(), true, tokens));
                        self.expanding.pop();
                    }
                }
                _ => {}
            }
        }
    }
}
