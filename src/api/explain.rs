//! Why a function has its verdict: the chains to its effects, its callees, and the evidence for the confidence.

use serde::{Deserialize, Serialize};

use super::chain::show_dependencies;
use super::dataflow::variable_names;
use super::purity::{distinct, prepare};
use super::{ChainStep, DependencySteps, Function, Purity, Result, Snapshot};
use crate::advice::callees::{Standing, callees};
use crate::advice::chain;
use crate::base::{Db, Def};
use crate::effects::local::escape;
use crate::effects::{self, EffectKind, EffectSite, Latency, Resource};
use crate::lang;

/// A verdict with its reasons.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The verdict.
    #[serde(flatten)]
    pub purity: Purity,
    /// One for each kind of effect and each resource, in the order of their first lines.
    pub effect_chains: Vec<EffectChain>,
    /// The same for the latent effects.
    #[serde(default)]
    pub latent_chains: Vec<LatentChain>,
    /// One for each kind of hazard, in the order of their first lines.
    #[serde(default)]
    pub hazard_chains: Vec<super::HazardChain>,
    /// One for each name among the unknown calls.
    pub unknown_chains: Vec<UnknownChain>,
    /// What the function and its closures call, each once, in source order.
    pub callees: Vec<Callee>,
    /// What becomes of its mutations.
    pub mutations: Mutations,
    /// The variables that the result depends on, by data or by control. Sorted.
    pub return_dependencies: Vec<String>,
}

/// The shortest way to an effect of one kind.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EffectChain {
    /// The effect, as the explained function has it.
    pub kind: EffectKind,
    /// From the explained function to the effect. Never empty.
    pub steps: Vec<ChainStep>,
    /// For [`EffectKind::Io`], what it touches.
    #[serde(default)]
    pub resource: Option<Resource>,
    /// Whether the function has this effect only from destructors.
    #[serde(default)]
    pub on_drop: bool,
}

/// The shortest way to a latent effect of one kind.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LatentChain {
    /// The effect, and the way to it.
    #[serde(flatten)]
    pub chain: EffectChain,
    /// What makes it happen.
    pub when: Latency,
}

/// The shortest way to a call that could not be resolved.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UnknownChain {
    /// What was called.
    pub name: String,
    /// From the explained function to the call. Never empty.
    pub steps: Vec<ChainStep>,
}

/// Something that a function calls.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Callee {
    /// A qualified name, a macro's name with its `!`, or a parameter.
    pub name: String,
    /// The line of the call.
    pub line: u32,
    /// What is known about it.
    pub standing: Standing,
    /// False if it is unknown, or has unknown calls or depends on a parameter itself.
    pub certain: bool,
}

/// The mutations of a function and of its closures. Each counts once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mutations {
    /// Of its own values, and able to reach its result or a branch.
    pub live: u32,
    /// Of its own values, and seen by nothing.
    pub dead: u32,
    /// Of memory outside it, or able to reach such memory or an impure or unknown call.
    pub escaping: u32,
}

impl Explanation {
    /// The same explanation as the command shows it, without a path into Cargo's cache.
    #[must_use]
    pub fn with_dependencies(mut self, how: DependencySteps) -> Explanation {
        let latent = self.latent_chains.iter_mut().map(|it| &mut it.chain);
        let effects = self.effect_chains.iter_mut().chain(latent).map(|it| &mut it.steps);
        let unknown = self.unknown_chains.iter_mut().map(|it| &mut it.steps);
        let hazards = self.hazard_chains.iter_mut().map(|it| &mut it.steps);
        effects.chain(hazards).chain(unknown).for_each(|steps| show_dependencies(steps, how));
        self
    }
}

impl Snapshot {
    fn effect_chains(&self, db: &dyn Db, function: Def, sites: &[EffectSite]) -> Vec<EffectChain> {
        let chain_to = |(kind, resource)| {
            let same =
                || sites.iter().filter(|site| site.kind == kind && site.resource == resource);
            let on_drop = same().all(|site| site.on_drop);
            let starts = same().filter(|site| site.on_drop == on_drop).copied();
            let steps = self.chain_steps(db, &chain::through_sites(db, function, starts));
            EffectChain { kind, steps, resource, on_drop }
        };
        distinct(sites.iter().map(|site| (site.kind, site.resource))).map(chain_to).collect()
    }

    /// The verdict on one Rust function, and why.
    ///
    /// ```
    /// # fn main() -> purelens::Result<()> {
    /// let code = "fn log() { println!(\"hi\") }\nfn total() -> u32 { log(); 1 }";
    /// let snapshot = purelens::Host::from_files([("shop.rs", code)], &Default::default())?.snapshot();
    /// let explanation = snapshot.explain(&snapshot.find_function("total")?)?;
    /// let chain: Vec<_> = explanation.effect_chains[0].steps.iter().map(|step| &step.function).collect();
    /// assert_eq!(chain, ["shop::total", "shop::log"]);
    /// # Ok(())
    /// # }
    /// ```
    pub fn explain(&self, function: &Function) -> Result<Explanation> {
        self.query(|db| {
            let info = self.resolve(db, function)?;
            let def = info.def;
            self.require_rust(db, def.file(db))?;
            prepare(db, &[info], &|| {});
            let verdict = effects::purity(db, def);
            let found = escape(db, def);
            let map = lang::source_map(db, def);
            let latent_chains =
                distinct(verdict.latent.iter().map(|it| it.when)).flat_map(|when| {
                    let of_time = verdict.latent.iter().filter(|it| it.when == when);
                    let sites: Vec<_> = of_time.map(|it| it.site).collect();
                    self.effect_chains(db, def, &sites)
                        .into_iter()
                        .map(move |chain| LatentChain { chain, when })
                });
            let unknown_chains =
                distinct(verdict.unknown_calls.iter().map(|site| site.name)).map(|name| {
                    UnknownChain {
                        name: name.to_string(),
                        steps: self.chain_steps(db, &chain::to_unknown_call(db, def, name)),
                    }
                });
            let callees = callees(db, def).into_iter().map(|called| Callee {
                name: called.name.to_string(),
                line: map.line(called.pos),
                standing: called.standing,
                certain: !matches!(called.standing, Standing::Unknown | Standing::Parameter)
                    && called.target.is_none_or(|target| effects::purity(db, target).is_certain()),
            });
            let crate::dataflow::Mutations { live, dead, escaping } = found.mutations;
            Ok(Explanation {
                purity: self.judge(db, info, effects::purity).0,
                effect_chains: self.effect_chains(db, def, &verdict.effects),
                latent_chains: latent_chains.collect(),
                hazard_chains: self.hazard_chains(db, def),
                unknown_chains: unknown_chains.collect(),
                callees: callees.collect(),
                mutations: Mutations { live, dead, escaping },
                return_dependencies: variable_names(lang::cfg(db, def), &found.return_dependencies),
            })
        })
    }
}
