//! Turns the message of a derived `Display` into the arguments of `format_args!`.
//!
//! In `#[error("{0} is {}", .1.len())]` both `{0}` and `.1` name fields. With each field bound to a
//! variable, that is `"{_0} is {}", _1.len()`.

use std::fmt::Write;

use super::template::{Field, word};
use crate::base::Symbol;
use crate::lang::rust::syntax::{SyntaxKind as K, T, Token, split_at_commas, tokens_of};

/// `rest` is what follows the text, from its comma on.
pub(super) fn format_arguments(
    text: &str,
    rest: &[Token],
    fields: &[Field<'_>],
) -> Option<Vec<Token>> {
    let given = split_at_commas(rest);
    let is_named = |argument: &[Token]| argument.get(1).is_some_and(|next| next.kind == T![=]);
    let has_positional = given.iter().any(|argument| !is_named(argument));
    let mut template = String::new();
    let mut added = String::new();
    let text = text.replace("{{", "");
    for placeholder in text.split('{').skip(1).filter_map(|after| after.split_once('}')) {
        let (argument, spec) = placeholder.0.split_once(':').unwrap_or((placeholder.0, ""));
        let is_index = argument.parse::<usize>().is_ok();
        let variable = if is_index { format!("_{argument}") } else { argument.to_owned() };
        let is_given = given.iter().any(|it| is_named(it) && it[0].text.as_str() == variable);
        let field = fields.iter().find(|field| !is_given && field.binding.as_str() == variable);
        // Libraries differ on whether an index then means the field or the argument, so both count.
        if field.is_none() || (is_index && has_positional) {
            _ = write!(template, "{{{argument}:{spec}}}");
        }
        let Some(field) = field else { continue };
        let may_be_path = field.ty.iter().any(|it| matches!(it.text.as_str(), "Path" | "PathBuf"));
        if may_be_path && !spec.ends_with('?') {
            _ = write!(template, "{{__{variable}}}");
            _ = write!(added, ", __{variable} = {variable}.as_display()");
        } else {
            _ = write!(template, "{{{variable}:{spec}}}");
        }
    }
    let mut tokens = vec![Token::new(K::STRING, Symbol::new(&format!("{template:?}")), 0)];
    for argument in given {
        tokens.push(rest[0]);
        push_expression(argument, &mut tokens);
    }
    tokens.extend(tokens_of(&added)?);
    Some(tokens)
}

/// Replaces each `.field` that starts an operand with the field's variable.
fn push_expression(written: &[Token], tokens: &mut Vec<Token>) {
    let mut at = 0;
    while let Some(&token) = written.get(at) {
        let follows_operand = written[..at].last().is_some_and(|before| {
            before.closes()
                || matches!(before.kind, T![.] | T![?] | T![self] | T![await] | K::IDENT)
                || before.kind.is_literal()
        });
        match written.get(at + 1).filter(|_| token.kind == T![.] && !follows_operand) {
            Some(name) if name.kind == K::IDENT => tokens.push(*name),
            Some(index) if index.kind == K::INT_NUMBER => {
                tokens.push(word(Symbol::new(&format!("_{}", index.text))))
            }
            _ => {
                tokens.push(token);
                at += 1;
                continue;
            }
        }
        at += 2;
    }
}
