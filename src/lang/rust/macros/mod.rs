//! `macro_rules!`: reading a macro's rules, matching a call against them, and writing out the result.

mod fragment;
mod matcher;
mod rules;
mod transcribe;

pub(super) use rules::Rules;

use super::items::item;
use super::syntax::{Hygiene, T, Token, cfg_holds, tree_end};
use crate::base::{CfgFlag, Crate, Db, Def, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ExpandError {
    NoRuleMatches,
    TooLarge,
}

/// What the tokens that come from the macro's own text are stamped with.
pub(super) struct Stamp<'a> {
    pub(super) pos: u32,
    /// The crate that `$crate` means.
    pub(super) krate: Option<Crate>,
    /// From a token's hygiene in the definition to its hygiene in the result.
    pub(super) hygiene: &'a mut dyn FnMut(Hygiene) -> Hygiene,
}

#[salsa::tracked]
pub(super) fn macro_rules(db: &dyn Db, def: Def) -> Rules {
    rules_once(db, def)
}

/// For a call whose expansion is kept. Rules take ten times the room of their text, and some hold tables of data.
pub(super) fn rules_once(db: &dyn Db, def: Def) -> Rules {
    Rules::parse(&item(db, def).header.unpack())
}

impl Rules {
    /// Expands a call whose brackets hold `input`.
    pub(super) fn expand(
        &self,
        input: &[Token],
        stamp: Stamp<'_>,
    ) -> Result<Vec<Token>, ExpandError> {
        let (rule, bindings) = self
            .0
            .iter()
            .find_map(|rule| Some((rule, matcher::match_rule(rule, input)?)))
            .ok_or(ExpandError::NoRuleMatches)?;
        transcribe::transcribe(&rule.template, &bindings, input, stamp)
    }
}

impl ExpandError {
    /// For a diagnostic. A call that matches no rule gets none: it is only an unknown call.
    pub(super) fn limit_message(name: impl std::fmt::Display) -> String {
        format!(
            "the expansion of `{name}!` passes {} levels or {} tokens and was not analysed; check that it ends",
            limits::MACRO_DEPTH,
            limits::MACRO_TOKENS
        )
    }
}

/// The tokens of the first arm of `cfg_select!` whose condition holds.
pub(super) fn select_by_cfg(mut arms: &[Token], flags: &[CfgFlag]) -> Vec<Token> {
    while let Some(arrow) =
        arms.windows(2).position(|pair| pair[0].kind == T![=] && pair[1].kind == T![>])
    {
        let (condition, rest) = (&arms[..arrow], &arms[arrow + 2..]);
        let in_braces = rest.first().is_some_and(|token| token.kind == T!['{']);
        let mut end = tree_end(rest, 0).min(rest.len());
        while !in_braces && rest.get(end).is_some_and(|token| token.kind != T![,]) {
            end = tree_end(rest, end);
        }
        if condition.first().is_some_and(|token| token.kind == T![_]) || cfg_holds(condition, flags)
        {
            return if in_braces { rest[1..end - 1].to_vec() } else { rest[..end].to_vec() };
        }
        arms = &rest[end..];
        arms = arms
            .split_first()
            .filter(|(first, _)| first.kind == T![,])
            .map_or(arms, |(_, rest)| rest);
    }
    Vec::new()
}
