//! Attributes, and the evaluation of `cfg` and `cfg_attr`.

use thin_vec::ThinVec;

use super::{SyntaxKind, T, Token, group_end, split_at_commas, string_value};
use crate::base::{CfgFlag, Symbol, grow_stack, sym};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Attr {
    /// The last segment of its path.
    pub(crate) name: Symbol,
    /// What stands inside its brackets, or after its `=`.
    pub(crate) args: Box<[Token]>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attrs(pub(crate) ThinVec<Attr>);

impl Attr {
    /// Reads what stands between `#[` and `]`. Attributes that cannot matter to an analysis give `None`.
    pub(crate) fn parse(meta: &[Token]) -> Option<Attr> {
        let path_end = meta
            .iter()
            .position(|token| token.opens() || token.kind == T![=])
            .unwrap_or(meta.len());
        let name = meta[..path_end].last()?.text;
        if matches!(name, sym::doc | sym::inline | sym::allow | sym::must_use | sym::deprecated) {
            return None;
        }
        let args = match meta.get(path_end) {
            Some(token) if token.opens() => {
                meta.get(path_end + 1..group_end(meta, path_end) - 1)?
            }
            Some(_) => &meta[path_end + 1..],
            None => &[],
        };
        Some(Attr {
            name,
            args: args.iter().map(|token| Token::new(token.kind, token.text, 0)).collect(),
        })
    }

    /// The last segment of each path in a list such as `derive(Clone, serde::Serialize)`.
    pub(crate) fn words(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.args.split(|token| token.kind == T![,]).filter_map(|part| Some(part.last()?.text))
    }
}

impl Attrs {
    pub(crate) fn find(&self, name: Symbol) -> Option<&Attr> {
        self.0.iter().find(|attr| attr.name == name)
    }

    pub(crate) fn has(&self, name: Symbol) -> bool {
        self.find(name).is_some()
    }

    /// The traits in each `derive(..)`, and in each `derive_where(..; bounds)`, which derives the same code.
    pub(crate) fn derives(&self) -> impl Iterator<Item = Symbol> + '_ {
        let lists =
            self.0.iter().filter(|attr| matches!(attr.name, sym::derive | sym::derive_where));
        let lists = lists.filter_map(|attr| attr.args.split(|token| token.kind == T![;]).next());
        lists
            .flat_map(|list| list.split(|token| token.kind == T![,]))
            .filter_map(|path| Some(path.last()?.text))
    }

    pub(crate) fn string(&self, name: Symbol) -> Option<String> {
        string_value(self.find(name)?.args.first()?.text.as_str())
    }

    /// Whether [`Attrs::configure`] could change or reject these.
    pub(crate) fn is_conditional(&self) -> bool {
        self.0
            .iter()
            .any(|attr| matches!(attr.name, sym::cfg | sym::cfg_attr | sym::test | sym::bench))
    }

    /// Applies `cfg_attr`. Gives `None` if the code that bears these is configured out.
    pub(crate) fn configure(&self, flags: &[CfgFlag]) -> Option<Attrs> {
        let mut kept = ThinVec::new();
        let mut waiting: Vec<Attr> = self.0.iter().rev().cloned().collect();
        while let Some(attr) = waiting.pop() {
            match attr.name {
                sym::cfg if !cfg_holds(&attr.args, flags) => return None,
                sym::test | sym::bench if !flags.contains(&(sym::test, None)) => return None,
                sym::cfg => {}
                sym::cfg_attr => {
                    if let [condition, attrs @ ..] = &split_at_commas(&attr.args)[..]
                        && cfg_holds(condition, flags)
                    {
                        waiting.extend(attrs.iter().rev().filter_map(|meta| Attr::parse(meta)));
                    }
                }
                _ => kept.push(attr),
            }
        }
        Some(Attrs(kept))
    }
}

pub(crate) fn cfg_holds(predicate: &[Token], flags: &[CfgFlag]) -> bool {
    match predicate {
        [rest @ .., last] if last.kind == T![,] => cfg_holds(rest, flags),
        [name] => name.kind == T![true] || flags.contains(&(name.text, None)),
        [name, equals, value] if equals.kind == T![=] && value.kind == SyntaxKind::STRING => {
            string_value(value.text.as_str())
                .is_some_and(|value| flags.contains(&(name.text, Some(Symbol::new(&value)))))
        }
        [name, _, inside @ .., _] => {
            let mut parts = split_at_commas(inside)
                .into_iter()
                .map(|part| grow_stack(|| cfg_holds(part, flags)));
            match name.text {
                sym::all => parts.all(|holds| holds),
                sym::any => parts.any(|holds| holds),
                sym::not => !parts.any(|holds| holds),
                _ => false,
            }
        }
        _ => false,
    }
}
