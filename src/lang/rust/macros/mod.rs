//! `macro_rules!`: reading a macro's rules, matching a call against them, and writing out the
//! result.

mod builtin;
mod fragment;
mod matcher;
mod message;
mod procedural;
mod rules;
mod template;
mod transcribe;
mod vocabulary;

pub(super) use builtin::{constant_text, expand_builtin};
pub(super) use procedural::{
    is_declaring_macro, procedural_crate, procedural_file, replacing_crate, support_crate,
};
pub(super) use rules::Rules;
pub(super) use template::{Application, has_template};
pub(super) use vocabulary::library_macros_mention;

use super::items::{item, origin};
use super::syntax::{Hygiene, Token};
use crate::base::{Crate, CrateOrigin, Db, Def, Edition, limits, sym};
use matcher::Outcome;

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

/// For a call whose expansion is kept. Rules take ten times the room of their text, and some hold
/// tables of data.
pub(super) fn rules_once(db: &dyn Db, def: Def) -> Rules {
    let is_model = origin(db, def) == CrateOrigin::Model;
    // A model stands for every edition of its library, so it takes the widest fragments.
    let krate = def.krate(db).filter(|_| !is_model);
    let edition = krate.map_or(Edition::E2024, |krate| krate.edition(db));
    let mut tokens = item(db, def).header.unpack();
    vocabulary::note_words(db, def, &tokens);
    let export = item(db, def).attrs.find(sym::macro_export);
    if export.is_some_and(|attr| attr.words().any(|word| word == sym::local_inner_macros)) {
        tokens = rules::with_local_calls(&tokens);
    }
    Rules { is_lenient: is_model, ..Rules::parse(&tokens, edition) }
}

impl Rules {
    /// Expands a call whose brackets hold `input`.
    pub(super) fn expand(
        &self,
        input: &[Token],
        stamp: Stamp<'_>,
    ) -> Result<Vec<Token>, ExpandError> {
        for rule in &self.rules {
            match matcher::match_rule(rule, input) {
                Outcome::Matched(bindings) => {
                    return transcribe::transcribe(&rule.template, &bindings, input, stamp);
                }
                Outcome::Undecided if !self.is_lenient => break,
                Outcome::Undecided | Outcome::Differs => {}
            }
        }
        Err(ExpandError::NoRuleMatches)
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
