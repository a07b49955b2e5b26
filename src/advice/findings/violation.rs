//! The reasons for which a Rust function can fail to meet a contract.

use std::cmp::Reverse;

use super::calls::CallSearches;
use super::policy::{Concern, Contract, Policy};
use super::trail;
use crate::advice::chain::{self, Chain, Lead, Link};
use crate::base::{Db, Def, Symbol};
use crate::dataflow::TaintSource;
use crate::effects::hazards::{self, HazardSite, LONGEST_CHAIN};
use crate::effects::local::taint;
use crate::effects::{EffectKind, EffectSite, HazardKind, Latency, Level, Resource, purity};
use crate::lang;
use crate::lang::rust::calls::is_write_dictated;
use crate::lang::rust::qualified_name;

/// One reason why a function does not meet a contract.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Violation {
    Effect(Effect),
    /// Only under `strict`.
    Latent(Effect, Latency),
    /// A live mutation, under `strictly_pure`.
    Mutation,
    Hazard(HazardKind),
    /// By the pattern that forbids it.
    Call(Symbol),
    UnknownCall(Symbol),
}

/// An effect without its place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Effect {
    kind: EffectKind,
    resource: Option<Resource>,
    on_drop: bool,
}

/// The best reasons first: what is known before what is only possible, and the worst effect first.
pub(super) fn violations(
    db: &dyn Db,
    policy: &Policy,
    searches: &CallSearches<'_>,
    function: Def,
    contract: &Contract,
) -> Vec<Violation> {
    let verdict = purity(db, function);
    let is_rejected = |effect: &Effect| {
        let is_dictated =
            effect.kind == EffectKind::WritesArgument && is_write_dictated(db, function);
        effect.is_rejected_by(contract) && !is_dictated
    };
    let mut effects: Vec<Effect> =
        verdict.effects.iter().map(Effect::of).filter(is_rejected).collect();
    effects.sort_by_key(|effect| (effect.on_drop, Reverse(effect.kind.level())));
    let mut found: Vec<Violation> = effects.into_iter().map(Violation::Effect).collect();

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
    let has = |&kind: &HazardKind| first_hazard(db, function, kind).is_some();
    found.extend(contract.hazards().filter(has).map(Violation::Hazard));
    let patterns = contract.forbid_calls.iter().map(|&(pattern, _)| pattern);
    found
        .extend(patterns.filter(|&it| searches.reach(function, it).is_some()).map(Violation::Call));
    if policy.is_strict {
        let latent = verdict.latent.iter().map(|it| (Effect::of(&it.site), it.when));
        let rejected = latent.filter(|(effect, _)| is_rejected(effect));
        found.extend(rejected.map(|(effect, when)| Violation::Latent(effect, when)));
    }
    if contract.asks_anything() && !contract.allows_unknown_calls {
        found.extend(verdict.unknown_calls.iter().map(|call| Violation::UnknownCall(call.name)));
    }
    found
}

/// What a violation is, in words that follow "it", and the way there.
pub(super) struct Story {
    /// Of the function that has the contract.
    pub(super) fault: String,
    /// Of the last function on the chain.
    pub(super) action: String,
    pub(super) chain: Chain,
}

impl Violation {
    /// Its name in a baseline.
    pub(super) fn cause(self) -> String {
        match self {
            Violation::Effect(effect) => effect.name().to_owned(),
            Violation::Latent(effect, _) => format!("latent {}", effect.name()),
            Violation::Mutation => "mutation".to_owned(),
            Violation::Call(pattern) => format!("call {pattern}"),
            Violation::Hazard(kind) => kind.name().to_owned(),
            Violation::UnknownCall(name) => format!("unknown call {name}"),
        }
    }

    pub(super) fn story(self, db: &dyn Db, searches: &CallSearches<'_>, function: Def) -> Story {
        let verdict = purity(db, function);
        let (action, chain) = match self {
            Violation::Effect(effect) => {
                (effect.action(), effect.chain(db, function, &verdict.effects))
            }
            Violation::Latent(effect, when) => {
                let latent = verdict.latent.iter().filter(|it| it.when == when);
                let sites: Vec<EffectSite> = latent.map(|it| it.site).collect();
                (effect.action(), effect.chain(db, function, &sites))
            }
            Violation::Mutation => first_mutation(db, function),
            Violation::Call(pattern) => {
                let (callee, chain) =
                    searches.reach(function, pattern).unwrap_or((pattern, vec![]));
                (format!("calls `{callee}`"), chain)
            }
            Violation::Hazard(kind) => hazard(db, function, kind),
            Violation::UnknownCall(name) => unknown_call(db, function, name),
        };
        let fault = match self {
            Violation::Effect(effect) if effect.on_drop => format!("drops a value that {action}"),
            Violation::Latent(_, Latency::ResultRuns) => format!("returns something that {action}"),
            Violation::Latent(..) => format!("may call an implementation that {action}"),
            _ => action.clone(),
        };
        Story { fault, action, chain }
    }

    /// The next step, where that is more than the rule's usual one.
    pub(super) fn help(self, db: &dyn Db, contract: &Contract, chain: &[Link]) -> Option<String> {
        match self {
            Violation::Effect(effect) if effect.on_drop && !contract.is_comment(db) => Some(
                "borrow the value, or add `allow = [\"drop\"]` to the contract to tolerate what \
                 destructors do"
                    .to_owned(),
            ),
            Violation::UnknownCall(mut name) => {
                // What has no path cannot be assumed, but the function that holds it can.
                if is_description(name) {
                    name = qualified_name(db, chain.last()?.function);
                }
                let key = toml::Value::from(name.as_str());
                Some(format!(
                    "if that has no effect, add `{key} = \"pure\"` under `[assume]` in \
                     purelens.toml"
                ))
            }
            _ => None,
        }
    }
}

impl Effect {
    fn of(site: &EffectSite) -> Effect {
        Effect { kind: site.kind, resource: site.resource, on_drop: site.on_drop }
    }

    /// The most specific word that the contract has for it decides, and without one the level does.
    fn is_rejected_by(self, contract: &Contract) -> bool {
        let words = [
            self.on_drop.then_some(Concern::Drop),
            self.resource.map(Concern::Resource),
            Some(Concern::Kind(self.kind)),
        ];
        let is_named =
            |word: &Concern| contract.allow.contains(word) || contract.forbid.contains(word);
        match words.into_iter().flatten().find(is_named) {
            Some(word) => contract.forbid.contains(&word),
            None => self.kind.level() > contract.level,
        }
    }

    fn name(self) -> &'static str {
        self.resource.map_or(self.kind.name(), Resource::name)
    }

    fn action(self) -> String {
        let words = match self.kind {
            EffectKind::ReadsState => "reads shared state",
            EffectKind::Env => "reads the environment",
            EffectKind::Time => "reads a clock",
            EffectKind::WritesArgument => "writes to an argument",
            EffectKind::WritesGlobal => "writes global state",
            EffectKind::Io => "does I/O",
            EffectKind::Random => "draws random numbers",
            EffectKind::Thread => "uses threads or a channel",
            EffectKind::Foreign => "runs foreign code",
        };
        let resource = self.resource.map(|it| format!(": {}", it.name())).unwrap_or_default();
        format!("{words} ({}{resource})", self.kind.name())
    }

    /// The chain from those of `sites` that are this effect.
    fn chain(self, db: &dyn Db, function: Def, sites: &[EffectSite]) -> Chain {
        let lead =
            |site: &EffectSite| Lead { pos: site.pos, via: site.via, goal: Effect::of(site) };
        let first = sites.iter().filter(|site| Effect::of(site) == self).map(lead).collect();
        trail::follow(function, first, |callee, goal: Effect| {
            let verdict = purity(db, callee);
            let leads = |kind: EffectKind| {
                let sites = verdict.effects.iter().chain(verdict.latent.iter().map(|it| &it.site));
                // Inside a destructor, what it does is no longer on drop.
                let fits = |site: &&EffectSite| {
                    site.kind == kind
                        && site.resource == goal.resource
                        && (goal.on_drop || !site.on_drop)
                };
                sites.filter(fits).map(lead).collect::<Vec<_>>()
            };
            match leads(goal.kind) {
                // What the callee writes through an argument is a global where the caller passed
                // one.
                none if none.is_empty() && goal.kind == EffectKind::WritesGlobal => {
                    leads(EffectKind::WritesArgument)
                }
                found => found,
            }
        })
    }
}

fn first_hazard(db: &dyn Db, function: Def, kind: HazardKind) -> Option<&HazardSite> {
    hazards::sites(db, function).iter().find(|site| site.kind == kind && site.counts)
}

fn hazard(db: &dyn Db, function: Def, kind: HazardKind) -> (String, Chain) {
    let words = match kind {
        HazardKind::Panic => "may panic",
        HazardKind::Block => "may block",
        HazardKind::Allocate => "may allocate or free memory",
        HazardKind::Nondeterminism => "may vary from run to run",
    };
    match first_hazard(db, function, kind) {
        Some(site) => {
            let hops = hazards::chain(db, function, site, LONGEST_CHAIN);
            (format!("{words} ({})", site.cause), chain::of_hops(&hops))
        }
        None => (words.to_owned(), Chain::new()),
    }
}

fn unknown_call(db: &dyn Db, function: Def, name: Symbol) -> (String, Chain) {
    let leads = |function: Def, ()| {
        let sites = purity(db, function).unknown_calls.iter().filter(|site| site.name == name);
        sites.map(|site| Lead { pos: site.pos, via: site.via, goal: () }).collect()
    };
    let action = match is_description(name) {
        true => format!("reaches {name}"),
        false => format!("reaches the unknown call `{name}`"),
    };
    (action, trail::follow(function, leads(function, ()), leads))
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
