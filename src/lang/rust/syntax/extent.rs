//! Finds where an item ends. One that is still being typed ends where the next begins.

use super::split::Splitter;
use super::{ItemKind, SyntaxKind, T, group_end, tree_end};
use crate::base::sym;

impl Splitter<'_> {
    /// Where the header ends, and where the item does.
    pub(super) fn extent(&mut self, kind: ItemKind, name_at: usize, end: usize) -> (usize, usize) {
        match kind {
            ItemKind::MacroRules => {
                let next = tree_end(self.tokens, name_at + 1).min(end);
                return (next, next);
            }
            ItemKind::MacroCall => return (name_at + 1, group_end(self.tokens, name_at + 2)),
            _ => {}
        }
        let is_value = matches!(kind, ItemKind::Const | ItemKind::Static { .. });
        let ends_at_braces = !is_value && !matches!(kind, ItemKind::Use | ItemKind::TypeAlias);
        let mut at = name_at + 1;
        let mut angles = 0_u32;
        let mut equals = None;
        while at < end {
            match self.kind(at) {
                T![;] => return (equals.unwrap_or(at + 1), at + 1),
                T![<] => angles += 1,
                T![>] if self.kind(at - 1) != T![-] => angles = angles.saturating_sub(1),
                T![=] if is_value && angles == 0 => equals = equals.or(Some(at)),
                T!['{'] if ends_at_braces && !self.braces_belong_to_type(at, angles) => {
                    let next = group_end(self.tokens, at);
                    let has_fields = matches!(kind, ItemKind::Struct { .. } | ItemKind::Enum);
                    return (if has_fields { next } else { at }, next);
                }
                _ if self.starts_another(kind, at, angles) => break,
                _ => {}
            }
            at = tree_end(self.tokens, at);
        }
        let at = at.min(end);
        self.fail(at - 1, "syntax error: the item is not finished; expected `;` or `{`");
        self.unfinished = Some(at);
        (equals.unwrap_or(at), at)
    }

    /// `Array<{ N + 1 }>`, or a macro in a type's place.
    fn braces_belong_to_type(&self, at: usize, angles: u32) -> bool {
        (angles > 0 && matches!(self.kind(at - 1), T![<] | T![,] | T![=]))
            || (self.kind(at - 1) == T![!] && self.kind(at - 2) == SyntaxKind::IDENT)
    }

    /// Whether what stands at `at` starts an item, and cannot be part of one of the `current` kind.
    fn starts_another(&self, current: ItemKind, at: usize, angles: u32) -> bool {
        let before = self.kind(at - 1);
        match self.kind(at) {
            T![pub] | T![struct] | T![enum] | T![trait] | T![mod] | T![static] | T![type] => true,
            T![use] => self.kind(at + 1) != T![<],
            T![fn] => self.kind(at + 1) == SyntaxKind::IDENT,
            T![impl] => self.is_impl_block(current, at),
            // Generic parameters and expressions may have attributes.
            T![#] => angles == 0 && before != T![=],
            // A raw pointer or borrow, or a generic parameter.
            T![const] if before == T![*] || self.text(at - 1) == sym::raw => false,
            T![const] if self.kind(at + 1) == SyntaxKind::IDENT => {
                angles == 0 && self.kind(at + 2) == T![:]
            }
            T![const] | T![async] | T![unsafe] | T![extern] => self.item_kind(at, false).is_some(),
            SyntaxKind::IDENT => {
                let follows_operand = before == SyntaxKind::IDENT
                    || before.is_literal()
                    || self.tokens[at - 1].closes()
                    || (before == T![>] && angles == 0 && self.kind(at - 2) != T![-]);
                // After `impl<T>` a macro may give the type, and after `>` it may be an operand.
                let may_continue = before == T![>]
                    && matches!(
                        current,
                        ItemKind::Impl { .. } | ItemKind::Const | ItemKind::Static { .. }
                    );
                (self.text(at) == sym::macro_rules && self.kind(at + 1) == T![!])
                    || (follows_operand && !may_continue && self.macro_name(at).is_some())
            }
            _ => false,
        }
    }

    /// Tells an `impl` block from an `impl Trait` type.
    fn is_impl_block(&self, current: ItemKind, start: usize) -> bool {
        let may_hold_type = matches!(current, ItemKind::Function { .. } | ItemKind::TypeAlias);
        let expects_type = matches!(
            self.kind(start - 1),
            T![>]
                | T![&]
                | T![mut]
                | T![const]
                | T![<]
                | T![,]
                | T![=]
                | SyntaxKind::LIFETIME_IDENT
        );
        if !may_hold_type || !expects_type || self.kind(start + 1) == T![<] {
            return true;
        }
        let mut at = start + 1;
        while !matches!(self.kind(at), T!['{'] | T![;] | T![impl] | SyntaxKind::EOF) {
            if self.kind(at) == T![for] && self.kind(at + 1) != T![<] {
                return true;
            }
            at = tree_end(self.tokens, at);
        }
        // A function's body does not begin with a method.
        let mut member = at + 1;
        while matches!(self.kind(member), T![pub] | T![const] | T![async] | T![unsafe]) {
            member += 1;
        }
        let takes_self = (member + 3..member + 6).any(|at| self.kind(at) == T![self]);
        self.kind(at) == T!['{'] && self.kind(member) == T![fn] && takes_self
    }
}
