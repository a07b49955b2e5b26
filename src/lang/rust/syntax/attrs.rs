//! Attributes, and the evaluation of `cfg` and `cfg_attr`.

use thin_vec::ThinVec;

use super::{Hygiene, SyntaxKind, T, Token, group_end, split_at_commas, string_value};
use crate::base::{BuildInfo, CfgFlag, Symbol, grow_stack, sym};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Attr {
    /// The last segment of its path.
    pub(crate) name: Symbol,
    /// The tokens of its path before that.
    pub(crate) qualifier: ThinVec<Token>,
    /// What stands inside its brackets, or after its `=`.
    pub(crate) args: Box<[Token]>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attrs(pub(crate) ThinVec<Attr>);

/// The compiler ignores the attributes under these names.
const TOOLS: [&str; 5] = ["clippy", "diagnostic", "miri", "rust_analyzer", "rustfmt"];

/// Built-in attributes that change nothing of what code does.
const REMARKS: [&str; 11] = [
    "allow",
    "cold",
    "deny",
    "deprecated",
    "expect",
    "forbid",
    "inline",
    "must_use",
    "non_exhaustive",
    "track_caller",
    "warn",
];

impl Attr {
    /// Reads what stands between `#[` and `]`. Attributes that cannot matter to an analysis give
    /// `None`.
    pub(crate) fn parse(meta: &[Token]) -> Option<Attr> {
        let path_end = meta
            .iter()
            .position(|token| token.opens() || token.kind == T![=])
            .unwrap_or(meta.len());
        let (&Token { text: name, .. }, qualifier) = meta[..path_end].split_last()?;
        let is_remark = match qualifier.first() {
            Some(tool) => TOOLS.contains(&tool.text.as_str()),
            None => name == sym::doc || REMARKS.contains(&name.as_str()),
        };
        if is_remark {
            return None;
        }
        let args = match meta.get(path_end) {
            Some(token) if token.opens() => {
                meta.get(path_end + 1..group_end(meta, path_end) - 1)?
            }
            Some(_) => &meta[path_end + 1..],
            None => &[],
        };
        let plain = |token: &Token| {
            let hygiene = token.as_dollar_crate().map_or(Hygiene::WRITTEN, |_| token.hygiene);
            Token { pos: 0, fragment: 0, hygiene, ..*token }
        };
        Some(Attr {
            name,
            qualifier: qualifier.iter().map(plain).collect(),
            args: args.iter().map(plain).collect(),
        })
    }

    /// Marks an item whose presence or attributes depend on this undecided flag.
    pub(crate) fn undecided(flag: Symbol) -> Attr {
        let args = Box::from([Token::new(SyntaxKind::IDENT, flag, 0)]);
        Attr { name: sym::undecided, qualifier: ThinVec::new(), args }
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

    /// The last segment of each path in a `derive(..)`.
    pub(crate) fn derives(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.0.iter().filter(|attr| attr.name == sym::derive).flat_map(Attr::words)
    }

    /// The name of the unknown call that stands for what [`Attr::undecided`] marks.
    pub(crate) fn undecided(&self) -> Option<Symbol> {
        Some(self.find(sym::undecided)?.args.first()?.text)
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

/// A crate's flags: those that are on, and those that its build script may yet set.
#[derive(Clone, Copy, Default)]
pub(crate) struct Configuration<'a> {
    pub(crate) flags: &'a [CfgFlag],
    pub(crate) build: Option<&'a BuildInfo>,
}

/// With every undecided flag off.
fn cfg_holds(predicate: &[Token], flags: &[CfgFlag]) -> bool {
    Configuration { flags, build: None }.decide(predicate) == Ok(true)
}

impl Configuration<'_> {
    /// Whether a predicate holds. If that depends on an undecided flag, gives `cfg(flag)`.
    pub(crate) fn decide(self, predicate: &[Token]) -> Result<bool, Symbol> {
        match predicate {
            [rest @ .., last] if last.kind == T![,] => self.decide(rest),
            [name] if matches!(name.kind, T![true] | T![false]) => Ok(name.kind == T![true]),
            [name] => self.flag((name.text, None)),
            [name, equals, value] if equals.kind == T![=] => {
                let value = string_value(value.text.as_str()).unwrap_or_default();
                self.flag((name.text, Some(Symbol::new(&value))))
            }
            [name, _, inside @ .., _] => {
                // One part with this value settles the whole, whatever the others are.
                let settling = name.text != sym::all;
                let mut whole = Ok(!settling);
                for part in split_at_commas(inside) {
                    match grow_stack(|| self.decide(part)) {
                        Ok(holds) if holds == settling => {
                            whole = Ok(settling);
                            break;
                        }
                        Ok(_) => {}
                        undecided => whole = undecided,
                    }
                }
                match name.text {
                    sym::all | sym::any => whole,
                    sym::not => whole.map(|holds| !holds),
                    _ => Ok(false),
                }
            }
            _ => Ok(false),
        }
    }

    fn flag(self, flag: CfgFlag) -> Result<bool, Symbol> {
        if self.flags.contains(&flag) {
            Ok(true)
        } else if self.build.is_some_and(|build| build.undecided.contains(flag)) {
            Err(Symbol::new(&format!("cfg({})", flag.0)))
        } else {
            Ok(false)
        }
    }

    /// An undecided flag that one of these attributes depends on, unless another leaves the code
    /// out.
    pub(crate) fn undecided_in(self, attrs: &[Attr]) -> Option<Symbol> {
        let mut found = None;
        for attr in attrs.iter().filter(|attr| matches!(attr.name, sym::cfg | sym::cfg_attr)) {
            let parts = split_at_commas(&attr.args);
            let Some((condition, applied)) = parts.split_first() else { continue };
            let applied: Vec<Attr> = applied.iter().filter_map(|meta| Attr::parse(meta)).collect();
            match self.decide(condition) {
                Ok(false) if attr.name == sym::cfg => return None,
                Ok(false) => {}
                Ok(true) => found = found.or(grow_stack(|| self.undecided_in(&applied))),
                Err(flag) if attr.name == sym::cfg || !applied.is_empty() => found = Some(flag),
                Err(_) => {}
            }
        }
        found
    }

    /// The first `path` that an undecided flag would give a module, as a last place to look for it.
    /// Code then has types to go by, and the module's functions are still unknown calls.
    pub(crate) fn undecided_path(self, attrs: &Attrs) -> Option<Attr> {
        attrs.0.iter().filter(|attr| attr.name == sym::cfg_attr).find_map(|attr| {
            let [condition, applied] = split_at_commas(&attr.args)[..] else { return None };
            self.decide(condition).err()?;
            let path = Attr::parse(applied).filter(|applied| applied.name == sym::path)?;
            Some(Attr { name: sym::undecided_path, ..path })
        })
    }

    /// An undecided flag that an attribute among `tokens` depends on.
    pub(crate) fn undecided_among(self, tokens: &[Token]) -> Option<Symbol> {
        self.build.filter(|build| build.script_is_pending)?;
        let starts = (1..tokens.len()).filter(|&at| tokens[at].kind == T!['[']);
        starts.filter(|&at| matches!(tokens[at - 1].kind, T![#] | T![!])).find_map(|open| {
            let meta = tokens.get(open + 1..group_end(tokens, open) - 1)?;
            meta.first().filter(|name| matches!(name.text, sym::cfg | sym::cfg_attr))?;
            self.undecided_in(&[Attr::parse(meta)?])
        })
    }
}
