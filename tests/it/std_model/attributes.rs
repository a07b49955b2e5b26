//! A misspelt attribute would silently lose an effect, so each one is checked against its function.

use quote::ToTokens;
use syn::{Attribute, FnArg, Meta, Pat, Signature};

use super::mirror::words;

const EFFECTS: &str = "console fs net process other env time random thread foreign reads_state \
                       writes_global makes_seed uses_seed";
const HAZARDS: &str =
    "panics blocks allocates nondeterministic no_block no_alloc hash_order formats";

pub fn is_hidden(attributes: &[Attribute]) -> bool {
    arguments(attributes, "doc").iter().any(|word| word == "hidden")
}

/// The words inside every `#[name(..)]`.
pub fn arguments(attributes: &[Attribute], name: &str) -> Vec<String> {
    attributes.iter().filter(|it| it.path().is_ident(name)).flat_map(arguments_of).collect()
}

fn arguments_of(attribute: &Attribute) -> Vec<String> {
    match &attribute.meta {
        Meta::List(list) => words(&list.tokens),
        _ => Vec::new(),
    }
}

/// What is wrong with a function's attributes. `outer_types` are the type parameters of its owner.
pub fn faults(attributes: &[Attribute], sig: &Signature, outer_types: &[String]) -> Vec<String> {
    let parameters = sig.inputs.iter().filter_map(|input| match input {
        FnArg::Receiver(_) => Some("self".to_owned()),
        FnArg::Typed(typed) => match &*typed.pat {
            Pat::Ident(pattern) => Some(pattern.ident.to_string()),
            _ => None,
        },
    });
    let parameters: Vec<String> = parameters.collect();
    let mut types = outer_types.to_vec();
    types.extend(["Self", "Item"].map(str::to_owned));
    types.extend(sig.generics.type_params().map(|param| param.ident.to_string()));
    let effects = EFFECTS.split(' ').map(str::to_owned).collect::<Vec<_>>();
    let hazards = HAZARDS.split(' ').map(str::to_owned).collect::<Vec<_>>();

    let mut faults = Vec::new();
    for attribute in attributes {
        let name = attribute.path().to_token_stream().to_string();
        let allowed: &[String] = match name.as_str() {
            "effect" => &effects,
            "hazard" => &hazards,
            "writes" | "reads" | "once" | "channel" => &parameters,
            "calls" | "drops" => &types,
            "panics" | "unknown" | "doc" | "direct" | "inert" | "wraps" | "reinterprets"
            | "spawns" => {
                continue;
            }
            _ => {
                faults.push(format!("`#[{name}]` is no attribute of a function"));
                continue;
            }
        };
        for word in arguments_of(attribute).iter().filter(|word| !allowed.contains(word)) {
            faults.push(format!("`#[{name}]` names `{word}`, but takes only {allowed:?}"));
        }
    }
    faults
}
