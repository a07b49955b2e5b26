//! Runs one body on the shared solver. `transfer` and `calls` give the transfer function.

use std::rc::Rc;

use super::explore::{Context, Evidence, Explorer, Outcomes, Writer};
use super::places::CanonicalPlace;
use super::uses::{Survey, survey};
use super::worlds::{Stage, World, Worlds};
use crate::base::Def;
use crate::dataflow::solver::solve;
use crate::ir::{BodyId, Cfg};
use crate::lang;

/// One function, run for the state that is kept at one location.
pub(super) struct Run<'a> {
    pub(super) explorer: &'a Explorer<'a>,
    pub(super) function: Def,
    pub(super) cfg: &'a Cfg,
    pub(super) survey: &'a Survey,
    /// `None` in a helper that only sees copies.
    pub(super) subject: Option<CanonicalPlace>,
    pub(super) holder: Evidence,
    pub(super) entry: Worlds,
}

/// Runs a body that may be entered in any state.
pub(super) fn run_entry(explorer: &Explorer<'_>, writer: Writer, holder: Evidence) {
    let Writer { function, body, location } = writer;
    let cfg = lang::cfg(explorer.db, function);
    // A local of the body's own gets its value before it is used, so any one world will do.
    let is_given = cfg[location.local].body != body || cfg[body].params.contains(&location.local);
    let variant_count = if is_given { explorer.variant_count } else { 1 };
    let world_of =
        |variant| World { stage: Stage { variant, placeholder: None }, ..World::default() };
    let entry = (0..variant_count).map(world_of).collect();
    let run = Run::new(explorer, function, Some(location), holder, entry);
    for mut world in run.until_exit(body).take() {
        run.settle(&mut world);
    }
}

/// `None` for a call that is recursive or too deep.
pub(super) fn run_callee(explorer: &Explorer<'_>, context: &Context) -> Option<Outcomes> {
    explorer.memoise(context, || {
        let Context { function, subject, holder, stage, is_tested, ref args } = *context;
        let entry = World { stage, is_tested, cells: Rc::new(args.clone()) };
        let run = Run::new(explorer, function, subject, holder, Worlds::from_iter([entry]));
        let result = CanonicalPlace::new(run.cfg.function().result);
        let exits = run.until_exit(BodyId::FUNCTION);
        exits.iter().map(|world| (world.clone(), world.read(result))).collect()
    })
}

impl<'a> Run<'a> {
    fn new(
        explorer: &'a Explorer<'a>,
        function: Def,
        subject: Option<CanonicalPlace>,
        holder: Evidence,
        entry: Worlds,
    ) -> Run<'a> {
        let cfg = lang::cfg(explorer.db, function);
        let survey = survey(explorer.db, function);
        Run { explorer, function, cfg, survey, subject, holder, entry }
    }

    fn until_exit(&self, body: BodyId) -> Worlds {
        solve(self.cfg, body, self).end(self.cfg, self, self.cfg[body].exit).unwrap_or_default()
    }
}
