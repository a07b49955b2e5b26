//! How a Rust function breaks its contracts.
//!
//! A function has one finding, however many *violations* it has. The finding lists them all as its
//! causes, for baselines, and tells the story of the first: only that one needs a call chain.

use std::cmp::Reverse;

use super::{Contract, Finding, Policy, Rule, Step};
use crate::advice::chain::{self, Chain, Link};
use crate::base::{Db, Def, Symbol};
use crate::dataflow::TaintSource;
use crate::effects::local::taint;
use crate::effects::{EffectKind, EffectSite, Level, purity};
use crate::lang::rust::calls::is_write_dictated;
use crate::lang::rust::qualified_name;
use crate::lang::{self, FunctionInfo};

/// A message names this many callees of a chain.
const NAMED_CALLEES: usize = 6;

/// A longer chain keeps only this many steps at each end, or the output would grow with the square
/// of the depth of the code.
const STEPS_AT_EACH_END: usize = 12;

/// One reason why a function does not meet a contract.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Violation {
    Effect(EffectKind),
    /// A live mutation, under `strictly_pure`.
    Mutation,
    UnknownCall(Symbol),
}

pub(super) fn breach(
    db: &dyn Db,
    policy: &Policy,
    function: &FunctionInfo,
    contracts: &[Contract],
    wanted: &dyn Fn(&str) -> bool,
) -> Option<Finding> {
    let def = function.def;
    let mut first = None;
    let mut causes = Vec::new();
    for contract in contracts {
        for violation in violations(db, policy, def, contract) {
            let cause = violation.cause();
            if wanted(&cause) && !causes.contains(&cause) {
                causes.push(cause);
                first = first.or(Some((contract, violation)));
            }
        }
    }
    let (contract, violation) = first?;
    let (fault, chain) = violation.trace(db, def);
    let message = format!(
        "`{}` must be {}, but it {fault}{}",
        def.name(db),
        demand(contract),
        through(db, &chain)
    );
    Some(Finding {
        steps: steps(db, &chain, &fault),
        contract: Some((contract.file, contract.line)),
        help: violation.help(db, &chain),
        causes,
        ..Finding::new(Rule::PurityContract, function.location, message)
    })
}

/// The best reasons first: effects from the worst down, a mutation, then calls that may hide either.
pub(super) fn violations(
    db: &dyn Db,
    _policy: &Policy,
    function: Def,
    contract: &Contract,
) -> Vec<Violation> {
    let verdict = purity(db, function);
    let is_excused = |kind| kind == EffectKind::WritesArgument && is_write_dictated(db, function);
    let mut kinds: Vec<EffectKind> = verdict.effects.iter().map(|site| site.kind).collect();
    kinds.retain(|&kind| rejects(contract, kind) && !is_excused(kind));
    kinds.sort_by_key(|kind| Reverse(kind.level()));
    let mut found: Vec<Violation> = kinds.into_iter().map(Violation::Effect).collect();

    // A tolerated effect hides from the level whether the function mutates, and a tolerated write
    // is a mutation.
    let is_write = |site: &EffectSite| {
        matches!(site.kind, EffectKind::WritesArgument | EffectKind::WritesGlobal)
    };
    if contract.level == Level::StrictlyPure
        && !verdict.effects.iter().any(is_write)
        && taint(db, function).mutations.live > 0
    {
        found.push(Violation::Mutation);
    }

    let asks_anything = EffectKind::ALL.into_iter().any(|kind| rejects(contract, kind));
    if asks_anything && !contract.allows_unknown_calls {
        found.extend(verdict.unknown_calls.iter().map(|call| Violation::UnknownCall(call.name)));
    }
    found
}

impl Violation {
    /// Its name in a baseline.
    fn cause(self) -> String {
        match self {
            Violation::Effect(kind) => kind.name().to_owned(),
            Violation::Mutation => "mutation".to_owned(),
            Violation::UnknownCall(name) => format!("unknown call {name}"),
        }
    }

    /// What the function does, to follow "it", and the way there.
    fn trace(self, db: &dyn Db, function: Def) -> (String, Chain) {
        match self {
            Violation::Effect(kind) => {
                (doing(kind).to_owned(), chain::to_effect(db, function, kind))
            }
            Violation::Mutation => first_mutation(db, function),
            Violation::UnknownCall(name) => {
                let fault = match is_description(name) {
                    true => format!("reaches {name}"),
                    false => format!("reaches the unknown call `{name}`"),
                };
                (fault, chain::to_unknown_call(db, function, name))
            }
        }
    }

    fn help(self, db: &dyn Db, chain: &[Link]) -> Option<String> {
        let Violation::UnknownCall(mut name) = self else { return None };
        // What has no path cannot be assumed, but the function that holds it can.
        if is_description(name) {
            name = qualified_name(db, chain.last()?.function);
        }
        let key = toml::Value::from(name.as_str());
        Some(format!(
            "if that has no effect, add `{key} = \"pure\"` under `[assume]` in purelens.toml"
        ))
    }
}

/// Whether an unknown call has words in place of a path, as code that could not be read has.
fn is_description(name: Symbol) -> bool {
    name.as_str().split('<').next().is_some_and(|start| start.contains(' '))
}

fn first_mutation(db: &dyn Db, function: Def) -> (String, Chain) {
    let variables = &taint(db, function).variables;
    let first = variables.iter().find(|variable| variable.source == TaintSource::LocalMutation);
    let name = first.and_then(|variable| lang::cfg(db, function)[variable.local].name);
    let fault =
        name.map_or("mutates a value that it owns".to_owned(), |name| format!("mutates `{name}`"));
    (fault, first.map(|variable| Link { function, pos: variable.pos }).into_iter().collect())
}

/// ` through a -> b`, or nothing if the chain stays in its first function.
pub(super) fn through(db: &dyn Db, chain: &[Link]) -> String {
    let name = |link: &Link| qualified_name(db, link.function).as_str();
    let names = |links: &[Link]| links.iter().map(name).collect::<Vec<_>>().join(" -> ");
    match chain.get(1..).unwrap_or_default() {
        [] => String::new(),
        callees @ [.., last] if callees.len() > NAMED_CALLEES => {
            format!(" through {} -> .. -> {}", names(&callees[..NAMED_CALLEES - 1]), name(last))
        }
        callees => format!(" through {}", names(callees)),
    }
}

/// The links that lie in the user's own code. A dependency's files are on this machine only, and
/// nothing can be fixed there.
pub(super) fn steps(db: &dyn Db, chain: &[Link], fault: &str) -> Vec<Step> {
    let mut shown: Vec<usize> = (0..chain.len()).collect();
    shown.retain(|&index| !chain[index].function.file(db).is_fixed(db));
    if shown.len() > 2 * STEPS_AT_EACH_END {
        shown.drain(STEPS_AT_EACH_END..shown.len() - STEPS_AT_EACH_END);
    }
    let step = |(place, &index): (usize, &usize)| {
        let link = chain[index];
        let callee = chain.get(index + 1).map(|next| qualified_name(db, next.function));
        let action = match (callee, shown.get(place + 1)) {
            (None, _) => fault.to_owned(),
            (Some(callee), None) => format!("calls `{callee}`, which {fault}"),
            (Some(callee), Some(&next)) if next == index + 1 => format!("calls `{callee}`"),
            (Some(callee), Some(&next)) => {
                format!("calls `{callee}`, {} calls before the next step", next - index - 1)
            }
        };
        Step {
            file: link.function.file(db),
            location: lang::source_map(db, link.function).locate(link.pos),
            message: format!("`{}` {action}", link.function.name(db)),
        }
    };
    shown.iter().enumerate().map(step).collect()
}

fn rejects(contract: &Contract, kind: EffectKind) -> bool {
    contract.forbid.contains(&kind)
        || kind.level() > contract.level && !contract.allow.contains(&kind)
}

fn demand(contract: &Contract) -> String {
    let level = match contract.level {
        Level::StrictlyPure => Some("strictly pure"),
        Level::LocallyPure => Some("pure"),
        Level::ReadOnly => Some("read-only"),
        Level::Impure => None,
    };
    let list =
        |kinds: &[EffectKind]| kinds.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(", ");
    let exceptions = if contract.allow.is_empty() {
        String::new()
    } else {
        format!(" apart from {}", list(&contract.allow))
    };
    let forbidden =
        (!contract.forbid.is_empty()).then(|| format!("free of {}", list(&contract.forbid)));
    level
        .map(|level| format!("{level}{exceptions}"))
        .into_iter()
        .chain(forbidden)
        .collect::<Vec<_>>()
        .join(" and ")
}

fn doing(kind: EffectKind) -> &'static str {
    match kind {
        EffectKind::ReadsState => "reads shared state (reads_state)",
        EffectKind::Env => "reads the environment (env)",
        EffectKind::Time => "reads a clock (time)",
        EffectKind::WritesArgument => "writes to an argument (writes_argument)",
        EffectKind::WritesGlobal => "writes global state (writes_global)",
        EffectKind::Io => "does I/O (io)",
        EffectKind::Random => "draws random numbers (random)",
        EffectKind::Thread => "uses threads or a channel (thread)",
        EffectKind::Foreign => "runs foreign code (foreign)",
    }
}
