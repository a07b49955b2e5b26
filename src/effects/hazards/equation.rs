//! The equation of one node: its own causes, and the calls that bring it those of others.

use super::local::{LocalHazards, local_hazards};
use super::nearest::{Hazards, Nearest, SETTLED_IN_ASYNC, carried};
use crate::base::{Db, Pos, Symbol};
use crate::effects::fixpoint::NodeId;
use crate::effects::graph::{CallGraph, Edge, Solution};
use crate::ir::hazard::{Mark, Marks};
use crate::ir::memory::CallMode;
use crate::ir::{EffectKind, EffectSet, Resource, StatementId};
use crate::lang::link::hazards::{Cause, Filter};
use crate::lang::link::{Code, Origin, Template};

#[derive(Default)]
pub(super) struct Equation {
    pub(super) causes: Box<[OwnCause]>,
    pub(super) links: Box<[Link]>,
    pub(super) is_visible: bool,
    pub(super) is_async: bool,
}

#[derive(Clone, Copy)]
pub(super) struct OwnCause {
    pub(super) pos: Pos,
    pub(super) marks: Marks,
    pub(super) name: Symbol,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) pos: Pos,
    pub(super) callee: NodeId,
    pub(super) filter: Filter,
    pub(super) is_callee_visible: bool,
}

/// The marks that an effect is by itself, and the name of that effect.
pub(super) fn marks_of_effects(effects: EffectSet) -> Option<(Marks, &'static str)> {
    let varies = |&(kind, resource): &(EffectKind, Option<Resource>)| match kind {
        EffectKind::WritesArgument | EffectKind::WritesGlobal => false,
        // What reads the console says so itself.
        _ => !matches!(resource, Some(Resource::Console | Resource::Log)),
    };
    let is_foreign = effects.contains(EffectSet::of(EffectKind::Foreign));
    let name = match effects.iter().find(varies) {
        _ if is_foreign => "foreign code",
        Some((EffectKind::ReadsState, _)) => "a read of shared state",
        Some((EffectKind::Thread, _)) => "a channel",
        Some((kind, _)) => kind.name(),
        None if effects.contains(EffectSet::USES_SEED) => "a random seed",
        None => return None,
    };
    Some((Marks::NONDETERMINISM | Marks::ALLOCATE.when(is_foreign), name))
}

impl Equation {
    /// The node's effects must be solved.
    pub(super) fn new(
        db: &dyn Db,
        graph: &CallGraph,
        solution: &Solution,
        node: NodeId,
    ) -> Equation {
        let linker = graph.linker();
        let instance = graph[node];
        let template = linker.template(db, instance.owner, instance.code);
        let told = linker.instance_hazards(db, instance, &graph.instances.links(db, node).unit);
        let no_source = LocalHazards::default();
        let local = match instance.code {
            Code::Body(_) => local_hazards(db, instance.owner).as_ref().unwrap_or(&no_source),
            Code::Synthetic(_) => &no_source,
        };
        let edges = solution.edges(db, graph, node);

        let global = solution.outcome(node).landings().iter().filter(|it| it.is_global);
        let landed = global.map(|it| (template.origins[it.op as usize], it.effects));
        let effects = template.own.iter().map(|&(origin, it)| (origin, it.all())).chain(landed);
        let of_effects = effects.filter_map(|(origin, effects)| {
            let (marks, name) = marks_of_effects(effects)?;
            let name = told.declared_name.map_or(name, Symbol::as_str);
            Some(Cause::new(origin, marks, name))
        });
        let written = local.causes.iter().filter(|(body, _)| instance.code == Code::Body(*body));
        let causes = told.causes.iter().chain(written.map(|(_, cause)| cause)).cloned();
        let is_excused = |cause: &Cause| {
            cause.unless_pure.as_ref().is_some_and(|it| are_pure(solution, template, &edges, it))
        };
        let causes = causes.chain(of_effects).filter(|it| !is_excused(it)).map(|cause| OwnCause {
            pos: local.position(cause.origin),
            marks: cause.marks.without(local.filter(cause.origin).hidden),
            name: cause.name,
        });

        let runs_here = |edge: &&Edge| {
            !edge.is_latent
                && !edge.mode.contains(CallMode::DRY)
                && !edge.mode.contains(CallMode::SPAWNED)
        };
        // What a spawn drops, it drops on the new thread.
        let is_spawn = told.declared_name.is_some()
            && edges.iter().any(|edge| edge.mode.contains(CallMode::SPAWNED));
        let for_all_calls = told.filter.and(Filter::hiding(Marks::BLOCK.when(is_spawn)));
        let link = |edge: &Edge| {
            let origin: Origin = edge.origin(template);
            let settled = SETTLED_IN_ASYNC.when(linker.is_async(db, graph[edge.callee]));
            Link {
                pos: local.position(origin),
                callee: edge.callee,
                filter: for_all_calls.and(local.filter(origin)).and(Filter::hiding(settled)),
                is_callee_visible: linker.is_visible(db, graph[edge.callee]),
            }
        };
        let links = edges.iter().filter(runs_here).map(link);
        Equation {
            causes: causes.filter(|cause| cause.marks != Marks::NONE).collect(),
            links: links.filter(|link| link.filter.hidden != Marks::ALL).collect(),
            is_visible: linker.is_visible(db, instance),
            is_async: linker.is_async(db, instance),
        }
    }

    /// What a link brings: each mark here, the callee's mark that it comes from, and its cause.
    pub(super) fn through<'a>(
        &'a self,
        link: &'a Link,
        callee: &'a Hazards,
    ) -> impl Iterator<Item = (Mark, Mark, Nearest)> + 'a {
        callee.iter().filter_map(|(mark, nearest)| {
            let here = carried(mark, link.filter, self.is_visible)?;
            Some((here, mark, nearest.behind_call(link.is_callee_visible)))
        })
    }

    pub(super) fn evaluate(&self, mut value_of: impl FnMut(NodeId) -> Hazards) -> Hazards {
        let mut found = Hazards::default();
        for cause in &self.causes {
            let nearest = Nearest { distance: 0, cause: cause.name };
            cause.marks.iter().for_each(|mark| found.add(mark, nearest));
        }
        for link in &self.links {
            let callee = value_of(link.callee);
            self.through(link, &callee).for_each(|(mark, _, nearest)| found.add(mark, nearest));
        }
        found
    }
}

fn are_pure(
    solution: &Solution,
    template: &Template,
    edges: &[Edge],
    calls: &[StatementId],
) -> bool {
    let is_among =
        |edge: &&Edge| edge.origin(template).statement.is_some_and(|it| calls.contains(&it));
    edges.iter().filter(is_among).all(|edge| {
        let effects = edge.carry(solution.effects(edge.callee));
        effects.all().without_marks().is_empty() && effects.is_known()
    })
}
