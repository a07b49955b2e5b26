//! Splits balanced tokens into items, finding only what name resolution needs: kinds, names and
//! nesting.

use std::sync::Arc;

use thin_vec::ThinVec;

use super::{
    Attr, Attrs, GenericParam, Item, ItemKind, RawItem, SyntaxKind, T, Token, Tokens, Visibility,
    group_end, spell, tree_end,
};
use crate::base::{Symbol, grow_stack, limits, sym};

/// Gives the inner attributes and the items. Faults are added to `errors` by position. `defers`
/// leaves the members of `impl`s for when they are asked for, which for most of a library's is
/// never.
pub(crate) fn split_items(
    tokens: &[Token],
    defers: bool,
    errors: &mut Vec<(u32, String)>,
) -> (Attrs, Vec<RawItem>) {
    Splitter {
        tokens,
        errors,
        defers,
        depth: 0,
        macro_calls: 0,
        unfinished: None,
        strays: Vec::new(),
    }
    .list(0, tokens.len())
}

pub(super) struct Splitter<'t> {
    pub(super) tokens: &'t [Token],
    errors: &'t mut Vec<(u32, String)>,
    defers: bool,
    depth: usize,
    /// How many have been met in bodies so far.
    macro_calls: usize,
    /// Where the last item that was not finished stops.
    pub(super) unfinished: Option<usize>,
    /// The headers met so far that hold an `impl`, in an array's length or in a discriminant.
    strays: Vec<RawItem>,
}

/// Items and the blocks that hold them nest far less than expressions do, and each level is a name.
const ITEM_NESTING: usize = limits::NESTING / 16;

impl Splitter<'_> {
    pub(super) fn kind(&self, at: usize) -> SyntaxKind {
        self.tokens.get(at).map_or(SyntaxKind::EOF, |token| token.kind)
    }

    pub(super) fn text(&self, at: usize) -> Symbol {
        self.tokens.get(at).map_or(sym::empty, |token| token.text)
    }

    pub(super) fn fail(&mut self, at: usize, message: &str) {
        self.errors.push((
            self.tokens.get(at).or(self.tokens.last()).map_or(0, |token| token.pos),
            message.to_owned(),
        ));
    }

    fn nested<R: Default>(&mut self, at: usize, work: impl FnOnce(&mut Self) -> R) -> R {
        if self.depth >= ITEM_NESTING {
            self.fail(
                at,
                &format!(
                    "items nest more than {ITEM_NESTING} deep and were not analysed; flatten them"
                ),
            );
            return R::default();
        }
        self.depth += 1;
        let result = grow_stack(|| work(self));
        self.depth -= 1;
        result
    }

    fn list(&mut self, mut at: usize, end: usize) -> (Attrs, Vec<RawItem>) {
        let mut inner = Attrs::default();
        let mut items = Vec::new();
        // Where the run of tokens that start no item began.
        let mut skipped_from = None;
        let tokens = self.tokens;
        while at < end {
            if self.kind(at) == T![#] && self.kind(at + 1) == T![!] && self.kind(at + 2) == T!['[']
            {
                at = self.attribute(at + 2, &mut inner);
            } else if let Some((item, next)) = self.item(at, end, true) {
                items
                    .extend(skipped_from.take().map(|from| RawItem::unreadable(&tokens[from..at])));
                if self.unfinished == Some(next) && matches!(item.item.kind, ItemKind::Impl { .. })
                {
                    items.push(RawItem::unreadable(&tokens[at..next]));
                } else {
                    items.push(item);
                }
                at = next;
            } else {
                if !matches!(self.kind(at), T![;] | SyntaxKind::ERROR) && skipped_from.is_none() {
                    self.fail(at, "syntax error: expected an item");
                    skipped_from = Some(at);
                }
                at = tree_end(tokens, at);
            }
        }
        items.extend(skipped_from.map(|from| RawItem::unreadable(&tokens[from..end])));
        items.append(&mut self.strays);
        (inner, items)
    }

    fn attribute(&self, open: usize, attrs: &mut Attrs) -> usize {
        let end = group_end(self.tokens, open);
        attrs.0.extend(self.tokens.get(open + 1..end - 1).and_then(Attr::parse));
        end
    }

    fn outer_attributes(&self, mut at: usize) -> (Attrs, usize) {
        let mut attrs = Attrs::default();
        while self.kind(at) == T![#] && self.kind(at + 1) == T!['['] {
            at = self.attribute(at + 1, &mut attrs);
        }
        (attrs, at)
    }

    /// The item that starts at `start`, if one does, and the index after it.
    fn item(&mut self, start: usize, end: usize, macro_calls: bool) -> Option<(RawItem, usize)> {
        let (mut attrs, at) = self.outer_attributes(start);
        let (visibility, length) = Visibility::parse(self.tokens.get(at..end)?);
        let header_start = at + length;
        let (mut kind, name_at) = self.item_kind(header_start, macro_calls)?;
        if name_at >= end {
            return None;
        }
        let (header_end, next) = self.extent(kind, name_at, end);
        let end = next;
        let macro_calls_before = self.macro_calls;
        let (generics, after_generics) = self.generics(
            if self.kind(name_at) == T![impl] || self.kind(name_at + 1) == T![<] {
                name_at + 1
            } else {
                end
            },
            end,
        );
        let after_generics = if after_generics == end { name_at + 1 } else { after_generics };
        let has_braces = self.kind(header_end) == T!['{'] && header_end < next;
        let mut name = self.text(name_at);
        let mut children = Vec::new();
        let mut has_body = has_braces;
        match &mut kind {
            ItemKind::Function { has_self } => {
                let first = (after_generics + 1..header_end)
                    .take_while(|&at| !matches!(self.kind(at), T![:] | T![,] | T![')']));
                *has_self = first.into_iter().any(|at| self.kind(at) == T![self]);
            }
            ItemKind::Struct { is_value } => *is_value = self.kind(next - 1) == T![;],
            ItemKind::Const | ItemKind::Static { .. } => has_body = self.kind(header_end) == T![=],
            ItemKind::Impl { .. } => {
                (kind, name) = self.impl_header(header_start, after_generics, header_end)
            }
            ItemKind::Enum => children = self.variants(name_at, next),
            _ => {}
        }
        let has_code = match kind {
            ItemKind::Function { .. } | ItemKind::Const | ItemKind::Static { .. } => has_body,
            ItemKind::MacroCall => true,
            _ => false,
        };
        let mut code = has_code.then_some(header_start..next);
        if has_code && kind != ItemKind::MacroCall {
            // `const _` runs no code: macros use it as a scope for `impl`s.
            let is_scope = kind == ItemKind::Const && self.kind(name_at) == T![_];
            children = self.blocks(header_start, header_end, next, is_scope);
        } else if let ItemKind::Impl { is_deferred, .. } = &mut kind
            && has_braces
            && self.may_defer(header_end + 1..next - 1)
        {
            (*is_deferred, code) = (true, Some(header_end + 1..next - 1));
        } else if has_braces && !has_code {
            let (inner, members) = self.nested(start, |this| this.list(header_end + 1, next - 1));
            attrs.0.extend(inner.0);
            children = members;
        }
        let is_macro = matches!(kind, ItemKind::MacroRules | ItemKind::MacroCall);
        if !is_macro && (name_at + 1..header_end).any(|at| self.starts_inner_impl(at)) {
            self.strays.push(RawItem::unreadable(&self.tokens[header_start..header_end]));
        }
        let header = Tokens::pack_plain(&self.tokens[header_start..header_end]);
        let item = Item { kind, name, visibility, attrs, generics, header, has_body };
        let mut raw = self.placed(item, start, name_at, next);
        raw.children = children;
        raw.calls_macros = self.macro_calls > macro_calls_before;
        raw.code = code.map(|code| Tokens::pack(&self.tokens[code], raw.first));
        Some((raw, next))
    }

    /// An `impl` inside a member's body holds for the whole crate, and an inner attribute may
    /// switch all of them off.
    fn may_defer(&self, members: std::ops::Range<usize>) -> bool {
        self.defers
            && !members.is_empty()
            && self.kind(members.start + 1) != T![!]
            && !members.into_iter().any(|at| self.starts_inner_impl(at))
    }

    /// As opposed to the type `impl Trait`.
    fn starts_inner_impl(&self, at: usize) -> bool {
        self.kind(at) == T![impl]
            && matches!(self.kind(at - 1), T!['{'] | T!['}'] | T![']'] | T![;] | T![unsafe])
    }

    fn placed(&self, item: Item, start: usize, name_at: usize, end: usize) -> RawItem {
        let positions = self.tokens[start..end].iter().map(|token| token.pos);
        let (first, last) =
            positions.fold((u32::MAX, 0), |(low, high), pos| (low.min(pos), high.max(pos)));
        let Token { pos: name, hygiene: named_by, .. } = self.tokens[name_at];
        RawItem {
            item: Arc::new(item),
            code: None,
            children: Vec::new(),
            first,
            name,
            last,
            named_by,
            opening: 0,
            calls_macros: false,
        }
    }

    /// Looks past qualifiers for the keyword. Gives the index of the name, or of the keyword if
    /// there is none.
    pub(super) fn item_kind(&self, start: usize, macro_calls: bool) -> Option<(ItemKind, usize)> {
        let mut at = start;
        loop {
            let next = self.kind(at + 1);
            let is_named = next == SyntaxKind::IDENT;
            let kind = match self.kind(at) {
                T![fn] if is_named => ItemKind::Function { has_self: false },
                T![struct] if is_named => ItemKind::Struct { is_value: false },
                T![enum] if is_named => ItemKind::Enum,
                T![trait] if is_named => ItemKind::Trait,
                T![type] if is_named => ItemKind::TypeAlias,
                T![mod] if is_named => ItemKind::Module,
                T![const] if is_named || next == T![_] => ItemKind::Const,
                T![static] if is_named => ItemKind::Static { mutable: false },
                T![static] if next == T![mut] && self.kind(at + 2) == SyntaxKind::IDENT => {
                    return Some((ItemKind::Static { mutable: true }, at + 2));
                }
                T![impl] => {
                    return Some((
                        ItemKind::Impl { trait_at: None, type_at: 0, is_deferred: false },
                        at,
                    ));
                }
                T![use] => return Some((ItemKind::Use, at)),
                T![extern]
                    if next == T![crate]
                        && matches!(self.kind(at + 2), SyntaxKind::IDENT | T![self]) =>
                {
                    return Some((ItemKind::ExternCrate, at + 2));
                }
                T![extern] | SyntaxKind::STRING
                    if next == T!['{'] && self.kind(start) != SyntaxKind::STRING =>
                {
                    return Some((ItemKind::ExternBlock, at));
                }
                SyntaxKind::IDENT if self.text(at) == sym::union && is_named => {
                    ItemKind::Struct { is_value: false }
                }
                SyntaxKind::IDENT
                    if self.text(at) == sym::macro_rules
                        && next == T![!]
                        && self.text(at + 2) != sym::empty
                        && self.tokens.get(at + 3).is_some_and(|rules| rules.opens()) =>
                {
                    return Some((ItemKind::MacroRules, at + 2));
                }
                _ if self.is_qualifier(at, start) => {
                    at += 1;
                    continue;
                }
                _ => {
                    return self
                        .macro_name(start)
                        .filter(|_| macro_calls)
                        .map(|name| (ItemKind::MacroCall, name));
                }
            };
            return Some((kind, at + 1));
        }
    }

    fn is_qualifier(&self, at: usize, start: usize) -> bool {
        match self.kind(at) {
            T![const] | T![async] | T![unsafe] | T![extern] => at - start < 8,
            SyntaxKind::STRING => at > start && self.kind(at - 1) == T![extern],
            SyntaxKind::IDENT => {
                matches!(self.text(at), sym::default | sym::auto | sym::safe)
                    && self.kind(at + 1) != SyntaxKind::IDENT
                    && self.text(at + 1) != sym::empty
            }
            _ => false,
        }
    }

    pub(super) fn macro_name(&self, start: usize) -> Option<usize> {
        let is_segment = |at: usize| self.tokens.get(at).is_some_and(|token| token.is_word());
        let mut at = if self.kind(start) == T![:] { start + 2 } else { start };
        while is_segment(at) && self.kind(at + 1) == T![:] && self.kind(at + 2) == T![:] {
            at += 3;
        }
        (is_segment(at) && self.kind(at + 1) == T![!] && self.tokens.get(at + 2)?.opens())
            .then_some(at)
    }

    /// The type and const parameters in the `<..>` at `open`, if there is one, and the index after
    /// it.
    fn generics(&self, open: usize, end: usize) -> (ThinVec<GenericParam>, usize) {
        let mut params: Vec<GenericParam> = Vec::new();
        let mut at = open;
        let mut angles = 0;
        let mut expects_name = false;
        while at < end && (angles > 0 || (at == open && self.kind(at) == T![<])) {
            match self.kind(at) {
                T![<] => (angles, expects_name) = (angles + 1, angles == 0),
                T![>] if self.kind(at - 1) != T![-] => angles -= 1,
                T![,] if angles == 1 => expects_name = true,
                T![=] if angles == 1 => {
                    params.last_mut().into_iter().for_each(|param| param.has_default = true)
                }
                SyntaxKind::LIFETIME_IDENT => expects_name = false,
                SyntaxKind::IDENT if std::mem::take(&mut expects_name) => {
                    let is_const = self.kind(at - 1) == T![const];
                    let type_name = if is_const { self.text(at + 2) } else { sym::empty };
                    params.push(GenericParam {
                        name: self.text(at),
                        is_const,
                        type_name,
                        has_default: false,
                    });
                }
                T![;] => break,
                _ => {}
            }
            at = tree_end(self.tokens, at);
        }
        (params.as_slice().into(), at.min(end))
    }

    fn impl_header(
        &self,
        header_start: usize,
        start: usize,
        header_end: usize,
    ) -> (ItemKind, Symbol) {
        let start = start.min(header_end);
        let end = (start..header_end).find(|&at| self.kind(at) == T![where]).unwrap_or(header_end);
        let is_for = |&at: &usize| {
            self.kind(at) == T![for]
                && (self.kind(at + 1) != T![<] || self.kind(at + 2) != SyntaxKind::LIFETIME_IDENT)
        };
        let for_at = (start..end).find(is_for);
        let type_at = for_at.map_or(start, |at| at + 1);
        let type_name = short_name(&self.tokens[type_at..end], false);
        let name = match for_at {
            Some(for_at) => {
                format!("<{type_name} as {}>", short_name(&self.tokens[start..for_at], true))
            }
            None => type_name,
        };
        let offset = |at: usize| u16::try_from(at - header_start).unwrap_or(u16::MAX);
        (
            ItemKind::Impl {
                trait_at: for_at.map(|_| offset(start)),
                type_at: offset(type_at),
                is_deferred: false,
            },
            Symbol::new(&name),
        )
    }

    fn variants(&self, name_at: usize, end: usize) -> Vec<RawItem> {
        let mut at = name_at;
        while at < end && tree_end(self.tokens, at) < end {
            at = tree_end(self.tokens, at);
        }
        let mut variants = Vec::new();
        while at + 2 < end {
            let (attrs, name_at) = self.outer_attributes(at + 1);
            if self.kind(name_at) == SyntaxKind::IDENT {
                let item = Item { attrs, ..Item::bare(ItemKind::Variant, self.text(name_at)) };
                variants.push(self.placed(item, name_at, name_at, name_at + 1));
            }
            at = name_at;
            while at < end && self.kind(at) != T![,] {
                at = tree_end(self.tokens, at);
            }
        }
        variants
    }

    /// The outermost blocks between `at` and `end` that declare items, each with those items and
    /// such blocks inside it.
    fn blocks(
        &mut self,
        code_start: usize,
        mut at: usize,
        end: usize,
        macro_calls: bool,
    ) -> Vec<RawItem> {
        // Each open brace, with what has been found in it.
        let mut open: Vec<(usize, Vec<RawItem>)> = vec![(at, Vec::new())];
        let mut starts_statement = false;
        while at < end {
            if std::mem::take(&mut starts_statement)
                && !matches!(self.kind(at), T![let] | T![if] | T![self] | T!['}'])
                && let Some((item, next)) = self.nested(at, |this| this.item(at, end, macro_calls))
            {
                open.last_mut()
                    .into_iter()
                    .zip([item])
                    .for_each(|((_, found), item)| found.push(item));
                at = next;
                starts_statement = true;
                continue;
            }
            match self.kind(at) {
                T![;] => starts_statement = true,
                T!['{'] => {
                    open.push((at, Vec::new()));
                    starts_statement = true;
                }
                T!['}'] if open.len() > 1 => {
                    starts_statement = true;
                    let Some((opening, mut found)) = open.pop() else { break };
                    if found.iter().any(|child| child.item.kind != ItemKind::Block) {
                        let mut block = self.placed(
                            Item::bare(ItemKind::Block, sym::empty),
                            opening,
                            opening,
                            opening + 1,
                        );
                        block.children = found;
                        block.opening = (opening - code_start) as u32;
                        found = vec![block];
                    }
                    open.last_mut().into_iter().for_each(|(_, outer)| outer.append(&mut found));
                }
                // What stands in a macro's arguments is not known to be code.
                T![!]
                    if self.kind(at - 1) == SyntaxKind::IDENT
                        && self.tokens.get(at + 1).is_some_and(|next| next.opens()) =>
                {
                    self.macro_calls += 1;
                    starts_statement = self.kind(at + 1) == T!['{'];
                    at = group_end(self.tokens, at + 1) - 1;
                }
                _ => {}
            }
            at += 1;
        }
        open.swap_remove(0).1
    }
}

/// A type or trait without its module path or lifetimes: `Display` for `std::fmt::Display`.
fn short_name(tokens: &[Token], keep_arguments: bool) -> String {
    let mut kept: Vec<Token> = Vec::new();
    for (index, &token) in tokens.iter().enumerate() {
        let previous = kept.last().map(|last| last.kind);
        match token.kind {
            T![<]
                if !keep_arguments && index > 0 && !matches!(tokens[0].kind, T!['('] | T!['[']) =>
            {
                break;
            }
            T![:] if kept.last().is_some_and(|last| last.is_word()) && token.joint => {
                kept.pop();
            }
            T![:] | SyntaxKind::LIFETIME_IDENT => {}
            T![,] if previous == Some(T![<]) => {}
            T![>] if previous == Some(T![<]) => drop(kept.pop()),
            _ => kept.push(token),
        }
    }
    spell(&kept)
}
