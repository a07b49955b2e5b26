//! Why a function has its verdict: the chains to its effects, its callees, and the evidence for the confidence.

use serde::{Deserialize, Serialize};

use super::dataflow::variable_names;
use super::purity::{distinct, prepare};
use super::{ChainStep, Function, Purity, Result, Snapshot};
use crate::advice::callees::{Standing, callees};
use crate::advice::chain;
use crate::effects::local::escape;
use crate::effects::{self, EffectKind};
use crate::lang;

/// A verdict with its reasons.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The verdict.
    #[serde(flatten)]
    pub purity: Purity,
    /// One for each kind of effect, in the order of their first lines.
    pub effect_chains: Vec<EffectChain>,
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

impl Snapshot {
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
            let (verdict, found, map) =
                (effects::purity(db, def), escape(db, def), lang::source_map(db, def));
            let effect_chains =
                distinct(verdict.effects.iter().map(|site| site.kind)).map(|kind| EffectChain {
                    kind,
                    steps: self.chain_steps(db, &chain::to_effect(db, def, kind)),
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
                effect_chains: effect_chains.collect(),
                unknown_chains: unknown_chains.collect(),
                callees: callees.collect(),
                mutations: Mutations { live, dead, escaping },
                return_dependencies: variable_names(lang::cfg(db, def), &found.return_dependencies),
            })
        })
    }
}
