//! Reads the text of a macro into patterns and templates.

use super::fragment::Fragment;
use super::matcher::{Step, compile};
use crate::base::{Edition, Symbol};
use crate::lang::rust::syntax::{SyntaxKind, T, Token, group_end, tokens_of, tree_end};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rules {
    pub(super) rules: Vec<Rule>,
    /// They are a model's, which no compiler has checked: a fragment that does not parse is a
    /// mismatch.
    pub(super) is_lenient: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Rule {
    pub(super) pattern: Vec<Step>,
    pub(super) template: Vec<Piece>,
    pub(super) variable_count: usize,
}

/// Brackets are plain tokens here: pattern and input are both balanced, so they match pairwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Token(Token),
    Variable(usize, Fragment),
    Crate,
    Repeat(Box<Repeat>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Repeat {
    pub(super) pieces: Vec<Piece>,
    pub(super) separator: Vec<Token>,
    pub(super) at_least_one: bool,
    pub(super) at_most_one: bool,
    /// Every variable inside it, at any depth.
    pub(super) variables: Vec<usize>,
}

/// Real macros nest a few repetitions. The bound keeps every walk over pieces shallow.
const REPEAT_NESTING: usize = 32;

impl Rules {
    /// Reads `macro_rules! name { .. }`. The rules from a malformed one on are left out, so calls
    /// that may need it stay unknown.
    pub(crate) fn parse(definition: &[Token], edition: Edition) -> Rules {
        let mut rules = Vec::new();
        let mut groups = Vec::new();
        let mut at = definition
            .iter()
            .position(|token| token.opens())
            .map_or(definition.len(), |open| open + 1);
        while at < definition.len() {
            if definition[at].opens() {
                let end = group_end(definition, at);
                groups.extend(definition.get(at + 1..end - 1));
                at = end;
            } else {
                at += 1;
            }
        }
        for pair in groups.chunks_exact(2) {
            let mut variables = Vec::new();
            let Some(written) = pieces(pair[0], &mut variables, Some(edition), 0) else { break };
            let Some(template) = pieces(pair[1], &mut variables, None, 0) else { break };
            let mut pattern = Vec::new();
            compile(&written, 0, &mut pattern);
            rules.push(Rule { pattern, template, variable_count: variables.len() });
        }
        Rules { rules, is_lenient: false }
    }
}

/// The definition with `$crate::` before each `name!(..)` that its rules write, which is what
/// `#[macro_export(local_inner_macros)]` asks for.
pub(super) fn with_local_calls(definition: &[Token]) -> Vec<Token> {
    let prefix = tokens_of("$crate::").unwrap_or_default();
    let first_rule = definition.iter().position(|token| token.opens()).map_or(0, |open| open + 1);
    let mut local = definition[..first_rule].to_vec();
    let mut start = first_rule;
    while start < definition.len() {
        let end = tree_end(definition, start).clamp(start + 1, definition.len());
        let is_template = start > 0 && definition[start - 1].kind == T![>];
        for at in start..end {
            if is_template && is_unqualified_call(definition, at) {
                local.extend(&prefix);
            }
            local.push(definition[at]);
        }
        start = end;
    }
    local
}

fn is_unqualified_call(tokens: &[Token], at: usize) -> bool {
    let [name, bang, open, ..] = tokens[at..] else { return false };
    let is_qualified = match tokens[..at] {
        [.., before] if before.kind == T![$] => true,
        [.., first, second] => first.kind == T![:] && second.kind == T![:],
        _ => false,
    };
    name.kind == SyntaxKind::IDENT && bang.kind == T![!] && open.opens() && !is_qualified
}

/// Reads a pattern, which declares variables by the rules of an edition, or else a template.
pub(super) fn pieces(
    tokens: &[Token],
    variables: &mut Vec<(Symbol, Fragment)>,
    declares: Option<Edition>,
    depth: usize,
) -> Option<Vec<Piece>> {
    let mut found = Vec::new();
    let mut at = 0;
    while let Some(&token) = tokens.get(at) {
        let Some(&next) = tokens.get(at + 1).filter(|_| token.kind == T![$]) else {
            found.push(Piece::Token(token));
            at += 1;
            continue;
        };
        if next.kind == T!['('] && depth < REPEAT_NESTING {
            let end = group_end(tokens, at + 1);
            let inner = pieces(tokens.get(at + 2..end - 1)?, variables, declares, depth + 1)?;
            let (repeat, length) = repeat(inner, &tokens[end..])?;
            found.push(Piece::Repeat(Box::new(repeat)));
            at = end + length;
        } else if next.kind == T![crate] {
            found.push(Piece::Crate);
            at += 2;
        } else if let Some(edition) = declares.filter(|_| next.is_word() || next.kind == T![_]) {
            let fragment = Fragment::from_name(tokens.get(at + 3)?.text, edition)?;
            found.push(Piece::Variable(variables.len(), fragment));
            variables.push((next.text, fragment));
            at += 4;
        } else if let Some(index) = variables
            .iter()
            .position(|(name, _)| *name == next.text)
            .filter(|_| next.is_word() || next.kind == T![_])
        {
            found.push(Piece::Variable(index, variables[index].1));
            at += 2;
        } else {
            // It belongs to a macro that this one defines.
            found.push(Piece::Token(token));
            at += 1;
        }
    }
    found.shrink_to_fit();
    Some(found)
}

/// Reads the separator and the operator that follow `$(..)`, and tells how many tokens they take.
fn repeat(pieces: Vec<Piece>, after: &[Token]) -> Option<(Repeat, usize)> {
    let is_operator = |token: &Token| matches!(token.kind, T![*] | T![+] | T![?]);
    let mut length = after.iter().take(4).position(is_operator)?;
    // In `$(..)+*` the plus is the separator.
    if after[length].kind == T![+]
        && after[length].joint
        && after.get(length + 1).is_some_and(is_operator)
    {
        length += 1;
    }
    let mut separator = after[..length].to_vec();
    separator.last_mut().into_iter().for_each(|last| last.joint = false);
    let mut variables = Vec::new();
    for piece in &pieces {
        match piece {
            Piece::Variable(index, _) => variables.push(*index),
            Piece::Repeat(inner) => variables.extend(&inner.variables),
            Piece::Token(_) | Piece::Crate => {}
        }
    }
    let at_least_one = after[length].kind == T![+];
    let at_most_one = after[length].kind == T![?];
    Some((Repeat { pieces, separator, at_least_one, at_most_one, variables }, length + 1))
}
