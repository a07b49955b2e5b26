//! Paths without type arguments, read straight from tokens: those of `use`, of macro calls, and the
//! heads of types.

use smallvec::SmallVec;

use crate::base::{Crate, Symbol, grow_stack, sym};
use crate::lang::rust::syntax::{Item, T, Token, split_at_commas};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct SimplePath {
    pub(crate) anchor: Anchor,
    /// `crate`, `self` and `super` are segments too.
    pub(crate) segments: SmallVec<[Symbol; 4]>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Anchor {
    #[default]
    Relative,
    /// A leading `::`.
    Global,
    /// `$crate`.
    Crate(Crate),
}

/// One leaf of a `use` tree.
#[derive(PartialEq)]
pub(crate) struct Import {
    pub(crate) path: SimplePath,
    /// `None` for a glob, and empty for `as _`.
    pub(crate) name: Option<Symbol>,
}

impl SimplePath {
    /// Reads the path at the start of `tokens`, and gives the tokens after it.
    pub(crate) fn parse(tokens: &[Token]) -> (SimplePath, &[Token]) {
        let mut path = SimplePath::default();
        let rest = path.extend(tokens);
        (path, rest)
    }

    fn extend<'t>(&mut self, mut tokens: &'t [Token]) -> &'t [Token] {
        loop {
            if let [first, second, rest @ ..] = tokens
                && (first.kind, second.kind) == (T![:], T![:])
            {
                if *self == SimplePath::default() {
                    self.anchor = Anchor::Global;
                }
                tokens = rest;
            }
            let Some((word, rest)) = tokens.split_first().filter(|(word, _)| word.is_word()) else {
                return tokens;
            };
            self.push(*word);
            tokens = rest;
            if tokens.first().is_none_or(|next| next.kind != T![:]) {
                return tokens;
            }
        }
    }

    pub(crate) fn push(&mut self, word: Token) {
        match word.as_dollar_crate() {
            Some(krate) => self.anchor = Anchor::Crate(krate),
            None => self.segments.push(word.text),
        }
    }

    /// The name, if the path is nothing more.
    pub(crate) fn as_name(&self) -> Option<Symbol> {
        match (self.anchor, &self.segments[..]) {
            (Anchor::Relative, [name]) => Some(*name),
            _ => None,
        }
    }
}

impl std::fmt::Display for SimplePath {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let names: Vec<&str> = self.segments.iter().map(|name| name.as_str()).collect();
        f.write_str(&names.join("::"))
    }
}

/// Flattens the tree that follows `use`, without its `;`.
fn imports(tree: &[Token], mut path: SimplePath, found: &mut Vec<Import>) {
    let rest = path.extend(tree);
    if path.segments.len() > 1 && path.segments.last() == Some(&sym::self_value) {
        path.segments.pop();
    }
    match rest {
        [star] if star.kind == T![*] => found.push(Import { path, name: None }),
        [open, inside @ .., _] if open.kind == T!['{'] && path.segments.len() < 64 => {
            for branch in split_at_commas(inside) {
                grow_stack(|| imports(branch, path.clone(), found));
            }
        }
        [keyword, alias] if keyword.kind == T![as] => {
            found.push(Import { path, name: Some(alias.text) })
        }
        [] => found
            .extend(path.segments.last().copied().map(|name| Import { path, name: Some(name) })),
        _ => {}
    }
}

/// The leaves of a `use` item.
pub(crate) fn imports_of(item: &Item) -> Vec<Import> {
    let tokens = item.header.unpack();
    let mut parts = tokens.split(|token| matches!(token.kind, T![use] | T![;]));
    let mut found = Vec::new();
    imports(parts.nth(1).unwrap_or_default(), SimplePath::default(), &mut found);
    found
}
