//! The effects that a maintainer would leave where they are, because the function is there for them.

use super::work::Workings;
use super::{MOST_VIOLATIONS, Strategy, Violation};
use crate::base::{Db, Def, Pos};
use crate::effects::{EffectKind, Resource};
use crate::ir::*;
use crate::lang;

pub(super) fn is_purpose(
    db: &dyn Db,
    function: Def,
    workings: &Workings<'_>,
    violation: &Violation,
) -> bool {
    let Violation { site, strategy, value, is_repeated } = *violation;
    let cfg = lang::cfg(db, function);
    // A destructor has no line to move. Nor has an attribute, whose code stands at the first token.
    if site.on_drop || site.pos == Pos(0) {
        return true;
    }
    match strategy {
        // A caller cannot log each round of a loop.
        Strategy::ExtractLogging => is_repeated,
        Strategy::SeparateIo => {
            let is_local =
                matches!(site.resource, Some(Resource::Fs | Resource::Console | Resource::Other));
            // A query, a request or a command takes building and unpacking, and that is no calculation.
            let is_calculation = || value.is_some() && workings.after(site.pos).is_calculation();
            is_repeated || !is_local && !is_calculation()
        }
        Strategy::ParameterizeState => site.kind == EffectKind::ReadsState && reads_own_state(cfg),
        Strategy::ReturnInsteadOfMutate => {
            site.kind == EffectKind::WritesArgument && !has_only_out_parameters(cfg)
        }
        Strategy::ParameterizeTime | Strategy::InjectRandom => false,
    }
}

/// A method that reads its receiver's cells is how callers are meant to get at them.
fn reads_own_state(cfg: &Cfg) -> bool {
    let is_method = cfg.function().params.iter().any(|&it| cfg[it].kind == LocalKind::Receiver);
    let names_a_static = cfg.statements.iter().any(|statement| {
        matches!(statement.kind, StatementKind::Assign { value: Rvalue::Static(..), .. })
    });
    is_method && !names_a_static
}

/// Whether all that the function is lent is only there to take a side result, as a list of warnings
/// is. A receiver, a cursor or a cache is worked on, and so is named again and again.
fn has_only_out_parameters(cfg: &Cfg) -> bool {
    let is_lent =
        |param: &&Local| matches!(cfg[**param].ty.kind(), TyKind::Ref(Mutability::Mutable, _));
    let mut lent = cfg.function().params.iter().filter(is_lent).peekable();
    let is_out_parameter = |&param: &Local| {
        let mut mentions = Vec::new();
        for statement in &cfg.statements {
            statement.for_each_place(|place, _| {
                mentions.extend((place.local == param).then_some(place.pos))
            });
        }
        mentions.dedup();
        cfg[param].kind != LocalKind::Receiver && mentions.len() <= MOST_VIOLATIONS
    };
    lent.peek().is_some() && lent.all(is_out_parameter)
}
