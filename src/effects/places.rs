//! Runs points-to analysis inside one function, with its callees' solved summaries, and gives what
//! it finds the names that the function's graph has for them.

use super::fixpoint::NodeId;
use super::graph::{CallGraph, call_graph};
use crate::base::{Db, Def};
use crate::dataflow::points_to::{Erased, Memory, PointsTo, Reference, Storage, Table};
use crate::ir::fields::FieldPath;
use crate::ir::memory::{AccessKind, AccessPath, CallMode, Op, Step};
use crate::ir::{BodyId, Cfg, Local, Rvalue, StatementId, StatementKind, Ty};
use crate::lang;
use crate::lang::link::{
    Callee, LinkedProgram, MethodId, TypeLayouts, Wanted, WholeFunction, bit, link_pointers,
};
use crate::pointsto::{self, Held, Location, MethodSet, Observation, Region, Root, SharedSummary};

/// What the function's pointers lead to, and what its statements write through them.
#[salsa::tracked]
pub(crate) fn points_to(db: &dyn Db, function: Def) -> PointsTo {
    compute(db, function, &lang::cfg_once(db, function))
}

/// The same, for those who need it once and have the graph at hand.
pub(super) fn compute(db: &dyn Db, function: Def, cfg: &Cfg) -> PointsTo {
    let graph = &*call_graph(db);
    let layouts = graph.linker().layouts();
    let capabilities = cfg.locals.iter().map(|local| layouts.capabilities(db, local.ty)).collect();
    let whole = layouts.whole_function(db, cfg);
    let root = graph.linker().root(db, function);
    let linked = link_pointers(db, graph.linker(), root, &whole.template);
    let mut callees =
        Callees { db, graph, bounds: root.bounds, linked: &linked, writes: Vec::new() };
    let has_pointers = !linked.program.ops.is_empty();
    let observation = has_pointers.then(|| pointsto::observe(&linked, &mut callees));
    let namer = Namer { db, layouts, function, cfg, whole: &whole };
    let mut found = PointsTo { capabilities, ..PointsTo::default() };
    let writes = callees.writes.iter().filter_map(|&(op, location)| namer.write(op, location));
    found.writes = Table::new(writes.collect());
    if let Some(observation) = &observation {
        namer.add_contents(observation, &mut found);
    }
    found.closures = namer.closures(&found);
    found
}

/// Gives the analysis the summaries of the solved call graph, and notes what it finds written.
struct Callees<'a> {
    db: &'a dyn Db,
    graph: &'a CallGraph,
    bounds: Option<Def>,
    linked: &'a LinkedProgram,
    writes: Vec<(u32, Location)>,
}

impl Callees<'_> {
    fn solved(&self, node: NodeId) -> SharedSummary {
        self.graph.solved(self.db, &[node]).summary(node).clone()
    }
}

impl pointsto::Context for Callees<'_> {
    fn summary(&mut self, callee: u32) -> SharedSummary {
        match self.linked.callees[callee as usize].callee {
            Callee::Direct { instance, .. } => self.solved(self.graph.instances.node(instance)),
            Callee::Trivial | Callee::Virtual(_) => SharedSummary::default(),
        }
    }

    fn devirtualise(
        &mut self,
        _op: u32,
        method: MethodId,
        concrete: Option<Ty>,
        _mode: CallMode,
    ) -> SharedSummary {
        let instance = self.graph.linker().devirtualise(self.db, self.bounds, method, concrete);
        self.solved(self.graph.instances.node(instance))
    }

    fn access(&mut self, op: u32, kind: AccessKind, location: Location, _mode: CallMode) {
        if matches!(kind, AccessKind::Write | AccessKind::Initialise) {
            self.writes.push((op, location));
        }
    }

    fn pending(&mut self, _op: u32, _receiver: Location, _methods: &MethodSet) {}
}

struct Namer<'a> {
    db: &'a dyn Db,
    layouts: &'a dyn TypeLayouts,
    function: Def,
    cfg: &'a Cfg,
    whole: &'a WholeFunction,
}

impl Namer<'_> {
    fn statement_at(&self, op: u32) -> Option<StatementId> {
        self.whole.template.origins[op as usize].statement
    }

    /// The memory at a location that is reached through the local `through`.
    fn memory(&self, location: Location, wanted: Wanted, through: Local) -> Option<Memory> {
        let somewhere =
            |local, storage| Memory { local, storage, fields: FieldPath::EMPTY, is_precise: false };
        let mut path = location.path;
        let owner = match location.root {
            Root::Variable(variable) => {
                somewhere(self.whole.local(self.cfg, variable)?, Storage::Own)
            }
            Root::Input(index) => {
                let (local, static_) = self.whole.inputs[usize::from(index)];
                somewhere(local, static_.map_or(Storage::Lent, Storage::Static))
            }
            Root::Heap(op, Region::Escaped | Region::Returned) => {
                let StatementKind::Assign { dest, .. } = self.cfg[self.statement_at(op)?].kind
                else {
                    return None;
                };
                path = AccessPath::of(Step::DEREF).join(path);
                somewhere(dest.local, Storage::Heap)
            }
            Root::Returned | Root::Static | Root::Volatile => {
                return Some(somewhere(through, Storage::Unknown));
            }
            Root::Heap(..) | Root::Inert => return None,
        };
        let ty = self.cfg[owner.local].ty;
        let part = self.layouts.name_part(self.db, (self.function, self.cfg), ty, path, wanted);
        Some(Memory { fields: part.fields, is_precise: part.is_precise, ..owner })
    }

    fn write(&self, op: u32, location: Location) -> Option<(StatementId, Memory)> {
        let id = self.statement_at(op)?;
        let StatementKind::Assign { dest, ref value, .. } = self.cfg[id].kind else { return None };
        let is_store = matches!(self.whole.template.program.ops[op as usize], Op::Access(..));
        let memory = match value {
            Rvalue::Call(call) if !is_store || !dest.is_indirect() => {
                let first = call.args.iter().find_map(|arg| arg.place()).unwrap_or(dest);
                // A summary says which object is written, and not which of its fields.
                let object = self.memory(location, Wanted::Outermost, first.local)?;
                Memory { is_precise: false, ..object }
            }
            _ => {
                let stored = self.layouts.place_type(self.db, self.cfg, dest);
                self.memory(location, Wanted::Type(stored), dest.local)?
            }
        };
        Some((id, memory))
    }

    fn add_contents(&self, observation: &Observation, found: &mut PointsTo) {
        let own_params = (0..self.cfg.function().params.len()).fold(0, |all, at| all | bit(at));
        let mut references = Vec::new();
        let mut erased = Vec::new();
        for local in (0..self.cfg.locals.len()).map(Local::new) {
            let capabilities = found.capabilities[local.index()];
            let variable = self.whole.variable(local);
            if capabilities.points {
                let held = observation.pointers(variable).into_iter();
                references.extend(held.filter_map(|it| Some((local, self.reference(local, it)?))));
            }
            if capabilities.reaches_erased {
                let values = observation.erased_values(variable);
                let concrete = values.concrete.iter().map(|&it| self.layouts.concrete_type(it));
                let values = Erased {
                    concrete: concrete.collect(),
                    params: values.inputs & own_params,
                    has_unknown: values.has_unknown || values.inputs & !own_params != 0,
                };
                erased.extend((values != Erased::default()).then_some((local, values)));
            }
        }
        found.references = Table::new(references);
        found.erased = Table::new(erased);
    }

    fn reference(&self, local: Local, held: Held) -> Option<Reference> {
        let wanted = if held.is_copy { Wanted::Outermost } else { Wanted::Pointer };
        let function = (self.function, self.cfg);
        let part = self.layouts.name_part(self.db, function, self.cfg[local].ty, held.at, wanted);
        let capabilities = self.layouts.capabilities(self.db, part.ty);
        // A copy of a whole struct stands for its plain fields too.
        if !capabilities.points {
            return None;
        }
        let target = self.memory(held.location, Wanted::Type(part.ty), local)?;
        Some(Reference {
            at: part.fields,
            target: Memory { is_precise: target.is_precise && part.is_precise, ..target },
            is_mutable: capabilities.points_mutably,
        })
    }

    fn closures(&self, found: &PointsTo) -> Table<Local, BodyId> {
        let mut closures = Vec::new();
        let locals = (0..self.cfg.locals.len()).filter(|_| self.cfg.bodies.len() > 1);
        for local in locals.filter(|&it| found.capabilities[it].reaches_erased).map(Local::new) {
            let erased = found.erased.of(local).iter().flat_map(|it| it.concrete.as_slice());
            let mut bodies: Vec<_> = (erased.chain([&self.cfg[local].ty]))
                .flat_map(|&ty| self.layouts.closures_in(self.db, self.function, ty))
                .filter(|body| body.index() < self.cfg.bodies.len())
                .collect();
            bodies.sort_unstable();
            closures.extend(bodies.into_iter().map(|body| (local, body)));
        }
        Table::new(closures)
    }
}
