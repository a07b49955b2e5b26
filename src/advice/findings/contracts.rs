//! Which contracts bind a Rust function, and how it breaks one.

use super::directives::directives;
use super::{Contract, Finding, Policy, Rule, Step};
use crate::advice::chain::{self, Chain, Link};
use crate::base::{Db, Def, DefKind, Symbol};
use crate::dataflow::TaintSource;
use crate::effects::local::taint;
use crate::effects::{EffectKind, EffectSite, Level, purity};
use crate::lang::rust::calls::is_write_dictated;
use crate::lang::rust::qualified_name;
use crate::lang::{self, FunctionInfo};

/// A message names this many callees of a chain. The steps hold them all.
const NAMED_CALLEES: usize = 6;

/// The nearest comment, which overrides those further out, then each requirement that names the function.
pub(super) fn binding(
    db: &dyn Db,
    policy: &Policy,
    function: &FunctionInfo,
) -> impl Iterator<Item = Contract> {
    let required =
        policy.requirements.iter().filter(|requirement| requirement.covers(function.name.as_str()));
    nearest_comment(db, policy, function.def)
        .into_iter()
        .chain(required.map(|it| it.contract.clone()))
}

/// An effect is the best reason, then a mutation, then a call that may hide either.
pub(super) fn breach(db: &dyn Db, function: &FunctionInfo, contract: &Contract) -> Option<Finding> {
    let def = function.def;
    let known = forbidden_effect(db, def, contract).or_else(|| mutation(db, def, contract));
    let way_out =
        if known.is_some() { "" } else { "; say what that does under `[assume]` in purelens.toml" };
    let (fault, chain) = known.or_else(|| doubt(db, def, contract))?;
    let callees: Vec<&str> =
        chain.iter().skip(1).map(|link| qualified_name(db, link.function).as_str()).collect();
    let through = match callees.as_slice() {
        [] => String::new(),
        [.., last] if callees.len() > NAMED_CALLEES => {
            format!(" through {} -> .. -> {last}", callees[..NAMED_CALLEES - 1].join(" -> "))
        }
        _ => format!(" through {}", callees.join(" -> ")),
    };
    let step = |(index, link): (usize, &Link)| {
        let action =
            callees.get(index).map_or_else(|| fault.clone(), |callee| format!("calls `{callee}`"));
        Step {
            file: link.function.file(db),
            location: lang::source_map(db, link.function).locate(link.pos),
            message: format!("`{}` {action}", link.function.name(db)),
        }
    };
    Some(Finding {
        rule: Rule::PurityContract,
        location: function.location,
        message: format!(
            "`{}` must be {}, but it {fault}{through}{way_out}",
            def.name(db),
            demand(contract)
        ),
        steps: chain.iter().enumerate().map(step).collect(),
        contract: Some((contract.file, contract.line)),
    })
}

fn nearest_comment(db: &dyn Db, policy: &Policy, function: Def) -> Option<Contract> {
    let mut is_nested = false;
    std::iter::successors(Some(function), |inner| inner.parent(db)).find_map(|item| {
        // A function inside another is its private business: what it does counts where it is called.
        is_nested |= item != function && item.kind(db) == DefKind::Function;
        let applies = !is_nested || item.kind(db) == DefKind::Module;
        let own_file = lang::rust::module_file(db, item);
        [item.file(db)].into_iter().chain(own_file).filter(|_| applies).find_map(|file| {
            let &(_, level, line) = directives(db, file)
                .contracts
                .iter()
                .filter(|it| it.0 == item)
                .min_by_key(|it| it.1)?;
            let allows_unknown_calls = policy.allows_unknown_calls;
            Some(Contract {
                level,
                allow: Vec::new(),
                forbid: Vec::new(),
                allows_unknown_calls,
                file,
                line,
            })
        })
    })
}

fn forbidden_effect(db: &dyn Db, function: Def, contract: &Contract) -> Option<(String, Chain)> {
    let effects = &purity(db, function).effects;
    let is_excused = |kind| kind == EffectKind::WritesArgument && is_write_dictated(db, function);
    let kinds = effects
        .iter()
        .map(|site| site.kind)
        .filter(|&kind| rejects(contract, kind) && !is_excused(kind));
    let worst = kinds.min_by_key(|kind| std::cmp::Reverse(kind.level()))?;
    Some((doing(worst).to_owned(), chain::to_effect(db, function, worst)))
}

fn mutation(db: &dyn Db, function: Def, contract: &Contract) -> Option<(String, Chain)> {
    let verdict = purity(db, function);
    // A tolerated effect hides from the verdict whether the function mutates, and a tolerated write is a mutation.
    let is_write = |site: &EffectSite| {
        matches!(site.kind, EffectKind::WritesArgument | EffectKind::WritesGlobal)
    };
    let is_concerned =
        contract.level == Level::StrictlyPure && !verdict.effects.iter().any(is_write);
    let found =
        is_concerned.then(|| taint(db, function)).filter(|found| found.mutations.live > 0)?;
    let first =
        found.variables.iter().find(|variable| variable.source == TaintSource::LocalMutation);
    let name = first.and_then(|variable| lang::cfg(db, function)[variable.local].name);
    let fault =
        name.map_or("mutates a value that it owns".to_owned(), |name| format!("mutates `{name}`"));
    Some((fault, first.map(|variable| Link { function, pos: variable.pos }).into_iter().collect()))
}

fn doubt(db: &dyn Db, function: Def, contract: &Contract) -> Option<(String, Chain)> {
    let matters = !contract.allows_unknown_calls
        && EffectKind::ALL.into_iter().any(|kind| rejects(contract, kind));
    let name: Symbol = purity(db, function).unknown_calls.first().filter(|_| matters)?.0;
    Some((format!("reaches the unknown call `{name}`"), chain::to_unknown_call(db, function, name)))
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
