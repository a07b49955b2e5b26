//! The macros that the front end itself expands to tokens, in item position and in bodies alike.

use super::ExpandError;
use crate::base::{Symbol, sym};
use crate::lang::rust::syntax::{
    Configuration, SyntaxKind as K, T, Token, group_end, split_at_commas, string_value, tree_end,
};

/// `None` for a built-in macro that gives no tokens.
pub(crate) fn expand_builtin(
    name: Symbol,
    input: &[Token],
    configuration: Configuration<'_>,
) -> Option<Result<Vec<Token>, ExpandError>> {
    match name {
        sym::cfg_select => Some(select_by_cfg(input, configuration)),
        sym::paste => Some(paste(input).ok_or(ExpandError::NoRuleMatches)),
        _ => None,
    }
}

/// The text of a literal, or of `concat!` and `env!` over such. An `Err` names a variable that is
/// not set.
pub(crate) fn constant_text(
    tokens: &[Token],
    env: &[(Symbol, Symbol)],
) -> Option<Result<String, String>> {
    if let [literal] = tokens {
        return string_value(literal.text.as_str()).map(Ok);
    }
    let bang = tokens.iter().position(|token| token.kind == T![!])?;
    let args = split_at_commas(tokens.get(bang + 2..group_end(tokens, bang + 1) - 1)?);
    let text = |arg: &&[Token]| crate::base::grow_stack(|| constant_text(arg, env));
    match tokens[..bang].last()?.text {
        sym::concat => args.iter().map(text).collect(),
        sym::stringify => Some(Ok(args.concat().iter().map(|token| token.spelling()).collect())),
        sym::env => Some(text(args.first()?)?.and_then(|name| {
            let value = env.iter().find(|(key, _)| key.as_str() == name);
            value.map(|(_, value)| value.to_string()).ok_or(name)
        })),
        _ => None,
    }
}

/// Makes one name of each `[<get_ name:lower>]`.
fn paste(tokens: &[Token]) -> Option<Vec<Token>> {
    let mut pasted = Vec::new();
    let mut at = 0;
    while let Some(&token) = tokens.get(at) {
        let may_paste =
            token.kind == T!['['] && tokens.get(at + 1).is_some_and(|next| next.kind == T![<]);
        let group = if may_paste { &tokens[at..group_end(tokens, at)] } else { &[] };
        if let [_, _, parts @ .., close, _] = group
            && close.kind == T![>]
        {
            pasted.push(Token::new(K::IDENT, Symbol::new(&pasted_name(parts)?), token.pos));
            at += group.len();
        } else {
            pasted.push(token);
            at += 1;
        }
    }
    Some(pasted)
}

fn pasted_name(parts: &[Token]) -> Option<String> {
    let mut words: Vec<String> = Vec::new();
    let mut parts = parts.iter();
    while let Some(part) = parts.next() {
        let word = match part.kind {
            T![:] => with_case(&words.pop()?, parts.next()?.spelling())?,
            // For models: `IoError - Error` is `Io`.
            T![-] => words.pop()?.trim_end_matches(parts.next()?.spelling()).to_owned(),
            K::STRING => string_value(part.spelling())?,
            _ => part.spelling().to_owned(),
        };
        words.push(word);
    }
    Some(words.concat())
}

fn with_case(word: &str, case: &str) -> Option<String> {
    let mut changed = String::new();
    let mut before = '_';
    for letter in word.chars() {
        match case {
            "lower" => changed.extend(letter.to_lowercase()),
            "upper" => changed.extend(letter.to_uppercase()),
            "snake" => {
                changed.extend((letter.is_uppercase() && before != '_').then_some('_'));
                changed.extend(letter.to_lowercase());
            }
            "camel" if letter == '_' => {}
            "camel" if before == '_' => changed.extend(letter.to_uppercase()),
            "camel" if before.is_uppercase() => changed.extend(letter.to_lowercase()),
            "camel" => changed.push(letter),
            _ => return None,
        }
        before = letter;
    }
    Some(changed)
}

/// The tokens of the first arm of `cfg_select!` whose condition holds.
fn select_by_cfg(
    mut arms: &[Token],
    configuration: Configuration<'_>,
) -> Result<Vec<Token>, ExpandError> {
    while let Some(arrow) =
        arms.windows(2).position(|pair| pair[0].kind == T![=] && pair[1].kind == T![>])
    {
        let condition = &arms[..arrow];
        let rest = &arms[arrow + 2..];
        let in_braces = rest.first().is_some_and(|token| token.kind == T!['{']);
        let mut end = tree_end(rest, 0).min(rest.len());
        while !in_braces && rest.get(end).is_some_and(|token| token.kind != T![,]) {
            end = tree_end(rest, end);
        }
        let is_default = condition.first().is_some_and(|token| token.kind == T![_]);
        if is_default || configuration.decide(condition).or(Err(ExpandError::NoRuleMatches))? {
            return Ok(if in_braces { rest[1..end - 1].to_vec() } else { rest[..end].to_vec() });
        }
        arms = &rest[end..];
        arms = arms
            .split_first()
            .filter(|(first, _)| first.kind == T![,])
            .map_or(arms, |(_, rest)| rest);
    }
    Ok(Vec::new())
}
