//! Expands the `macro_rules!` that stub files use to repeat declarations. Tokens keep their lines.

use std::collections::HashMap;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::parse::{Parse, ParseStream, Parser};

#[derive(Clone)]
enum Binding {
    One(TokenStream),
    Many(Vec<Binding>),
}

type Bindings = HashMap<String, Binding>;

/// The expansion by the first of `rules` that matches `input`.
pub fn expand(rules: &TokenStream, input: &TokenStream) -> Option<TokenStream> {
    let groups = trees(rules).into_iter().filter_map(|tree| match tree {
        TokenTree::Group(group) => Some(trees(&group.stream())),
        _ => None,
    });
    let input = trees(input);
    groups.collect::<Vec<_>>().chunks_exact(2).find_map(|rule| {
        let mut bindings = Bindings::new();
        let rest = match_prefix(&rule[0], &input, &mut bindings)?;
        rest.is_empty().then(|| transcribe(&rule[1], &bindings))
    })
}

pub fn trees(tokens: &TokenStream) -> Vec<TokenTree> {
    tokens.clone().into_iter().collect()
}

pub fn is_punct(tree: &TokenTree, symbol: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

/// Matches the start of `input`, and gives what is left of it.
fn match_prefix<'i>(
    mut pattern: &[TokenTree],
    mut input: &'i [TokenTree],
    bindings: &mut Bindings,
) -> Option<&'i [TokenTree]> {
    loop {
        (pattern, input) = match pattern {
            [] => return Some(input),
            [dollar, TokenTree::Ident(name), _, kind, rest @ ..] if is_punct(dollar, '$') => {
                let kind = kind.to_string();
                let (fragment, after) = input.split_at(fragment_length(&kind, input)?);
                let mut tokens: TokenStream = fragment.iter().cloned().collect();
                if fragment.len() > 1 && matches!(kind.as_str(), "ty" | "expr") {
                    tokens = TokenTree::Group(Group::new(Delimiter::None, tokens)).into();
                }
                bindings.insert(name.to_string(), Binding::One(tokens));
                (rest, after)
            }
            [dollar, TokenTree::Group(body), rest @ ..] if is_punct(dollar, '$') => {
                let (separator, rest) = split_separator(rest);
                let once = is_punct(&pattern[2 + separator.len()], '?');
                (rest, match_repetition(&body.stream(), separator, once, input, bindings))
            }
            [TokenTree::Group(wanted), rest @ ..] => {
                let [TokenTree::Group(found), after @ ..] = input else { return None };
                let inside = trees(&found.stream());
                let matched = wanted.delimiter() == found.delimiter()
                    && match_prefix(&trees(&wanted.stream()), &inside, bindings)?.is_empty();
                matched.then_some((rest, after))?
            }
            [wanted, rest @ ..] => {
                let (found, after) = input.split_first()?;
                (wanted.to_string() == found.to_string()).then_some((rest, after))?
            }
        }
    }
}

fn match_repetition<'i>(
    body: &TokenStream,
    separator: &[TokenTree],
    once: bool,
    mut input: &'i [TokenTree],
    bindings: &mut Bindings,
) -> &'i [TokenTree] {
    let pattern = trees(body);
    let mut rounds: Vec<Bindings> = Vec::new();
    while !input.is_empty() && (!once || rounds.is_empty()) {
        let mut round = Bindings::new();
        let lead = if rounds.is_empty() { &[] } else { separator };
        let after = match_prefix(lead, input, &mut round)
            .and_then(|input| match_prefix(&pattern, input, &mut round));
        let Some(after) = after.filter(|after| after.len() < input.len()) else { break };
        input = after;
        rounds.push(round);
    }
    for name in variables(body) {
        let values = rounds.iter().map(|round| round[&name].clone()).collect();
        bindings.insert(name, Binding::Many(values));
    }
    input
}

/// Splits what follows `$(..)` into the separator and what follows the `*`, `+` or `?`.
fn split_separator(tokens: &[TokenTree]) -> (&[TokenTree], &[TokenTree]) {
    let is_operator = |tree: &TokenTree| "*+?".chars().any(|symbol| is_punct(tree, symbol));
    let at = tokens.iter().position(is_operator).expect("a repetition ends in `*`, `+` or `?`");
    (&tokens[..at], &tokens[at + 1..])
}

fn fragment_length(kind: &str, input: &[TokenTree]) -> Option<usize> {
    match kind {
        "tt" => Some(if is_punct(input.first()?, '\'') { 2 } else { 1 }),
        "ident" => matches!(input.first()?, TokenTree::Ident(_)).then_some(1),
        "lifetime" => parsed_length::<syn::Lifetime>(input),
        "literal" => parsed_length::<syn::Lit>(input),
        "ty" => parsed_length::<syn::Type>(input),
        "path" => parsed_length::<syn::Path>(input),
        "expr" => parsed_length::<syn::Expr>(input),
        "meta" => parsed_length::<syn::Meta>(input),
        "item" => parsed_length::<syn::Item>(input),
        "vis" => parsed_length::<syn::Visibility>(input),
        _ => panic!("the checker cannot match `{kind}` fragments: add them to `fragment_length`"),
    }
}

fn parsed_length<T: Parse>(input: &[TokenTree]) -> Option<usize> {
    let left_over = |stream: ParseStream| {
        stream.parse::<T>()?;
        Ok(stream.parse::<TokenStream>()?.into_iter().count())
    };
    Some(input.len() - left_over.parse2(input.iter().cloned().collect()).ok()?)
}

fn transcribe(mut template: &[TokenTree], bindings: &Bindings) -> TokenStream {
    let mut out = TokenStream::new();
    loop {
        template = match template {
            [] => return out,
            [dollar, TokenTree::Ident(name), rest @ ..] if is_punct(dollar, '$') => {
                match bindings.get(&name.to_string()) {
                    Some(Binding::One(tokens)) => out.extend(tokens.clone()),
                    _ if name == "crate" => out.extend([template[1].clone()]),
                    _ => panic!("`${name}` is not bound at line {}", name.span().start().line),
                }
                rest
            }
            [dollar, TokenTree::Group(body), rest @ ..] if is_punct(dollar, '$') => {
                let (separator, rest) = split_separator(rest);
                for (index, round) in rounds(&body.stream(), bindings).iter().enumerate() {
                    out.extend(separator.iter().filter(|_| index > 0).cloned());
                    out.extend(transcribe(&trees(&body.stream()), round));
                }
                rest
            }
            [TokenTree::Group(group), rest @ ..] => {
                let inside = transcribe(&trees(&group.stream()), bindings);
                out.extend([TokenTree::Group(Group::new(group.delimiter(), inside))]);
                rest
            }
            [tree, rest @ ..] => {
                out.extend([tree.clone()]);
                rest
            }
        }
    }
}

/// The bindings for each round of the repetition `body`.
fn rounds(body: &TokenStream, bindings: &Bindings) -> Vec<Bindings> {
    let mut rounds = Vec::new();
    for name in variables(body) {
        let Some(Binding::Many(values)) = bindings.get(&name) else { continue };
        rounds.resize_with(values.len(), || bindings.clone());
        for (round, value) in rounds.iter_mut().zip(values) {
            round.insert(name.clone(), value.clone());
        }
    }
    rounds
}

fn variables(tokens: &TokenStream) -> Vec<String> {
    let mut names = Vec::new();
    let mut after_dollar = false;
    for tree in tokens.clone() {
        match &tree {
            TokenTree::Ident(name) if after_dollar => names.push(name.to_string()),
            TokenTree::Group(group) => names.extend(variables(&group.stream())),
            _ => {}
        }
        after_dollar = is_punct(&tree, '$');
    }
    names
}
