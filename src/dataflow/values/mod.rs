//! Abstract interpretation: the type, range, nullness and constant of each variable at each point.
//!
//! Every value that a run can produce lies inside the computed one. What differs between languages
//! comes from [`Semantics`].

mod branches;
mod compare;
mod evaluate;
mod floats;
mod hazards;
mod ints;
mod layout;
mod operators;
mod origins;
mod refine;
mod shape;
mod state;
mod transfer;
mod value;

pub(crate) use floats::EXACT_LIMIT;
pub(crate) use hazards::{FaultKind, Hazard};
pub(crate) use ints::End;
use layout::{Layout, Spot};
pub(crate) use origins::Origin;
use rustc_hash::{FxHashMap, FxHashSet};
pub(crate) use state::State;
use transfer::Interpreter;
pub(crate) use value::Value;

use super::operands::{Stores, assignment};
use super::solver::{Analysis, Solution, solve};
use super::spelling::Speller;
use crate::base::{Db, Def, Pos};
use crate::ir::*;
use crate::lang;

/// The states of a function and of its closures.
#[salsa::tracked(no_eq, lru = 64)]
pub(crate) fn values(db: &dyn Db, function: Def) -> Values {
    Values::new(lang::cfg(db, function))
}

/// The hazards for which the function itself supplies the zero, null or `None`, in source order.
#[salsa::tracked]
pub(crate) fn faults(db: &dyn Db, function: Def) -> Vec<Fault> {
    faults_in(db, lang::cfg(db, function))
}

pub(crate) fn faults_in(db: &dyn Db, cfg: &Cfg) -> Vec<Fault> {
    if !has_hazards(cfg) {
        return Vec::new();
    }
    // Not `values`, which would keep the states of every function in the project.
    let values = Values::new(cfg);
    let speller =
        Speller { db, cfg, stores: values.stores(), is_starred: &|_| false, sorts: &|_| false };
    let mut tracers = FxHashMap::default();
    let mut faults = Vec::new();
    for hazard in values.hazards.iter().filter(|hazard| hazard.trigger.is_some()) {
        let body = cfg[hazard.block].body;
        let Some(solution) = &values.solutions[body.index()] else { continue };
        let tracer = tracers
            .entry(body)
            .or_insert_with(|| origins::Tracer::new(values.interpreter(cfg, body), solution));
        if let Some(origin) = tracer.origin(hazard) {
            faults.push(Fault {
                kind: hazard.kind,
                pos: hazard.pos,
                subject: speller.operand(hazard.subject),
                origin,
            });
        }
    }
    faults.dedup_by_key(|fault| (fault.pos, fault.kind));
    faults
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub(crate) kind: FaultKind,
    /// The operator, the object's name, or the name of the method.
    pub(crate) pos: Pos,
    /// The text of the divisor, the object or the option.
    pub(crate) subject: String,
    pub(crate) origin: Origin,
}

#[derive(Debug)]
pub(crate) struct Values {
    layout: Layout,
    /// By body. `None` for a closure that is never made.
    solutions: Vec<Option<Solution<State>>>,
    /// In source order. Code that the graph holds twice, such as a `finally` block, may give one twice.
    pub(crate) hazards: Vec<Hazard>,
}

/// What the bodies solved so far tell the closures inside them.
#[derive(Default)]
struct Surroundings {
    /// For each closure, the values of its captures where it is made.
    at_creation: FxHashMap<BodyId, Vec<Value>>,
    /// The value of each variable that has a single store.
    stored: FxHashMap<Local, Value>,
}

impl Values {
    fn new(cfg: &Cfg) -> Values {
        let layout = Layout::new(cfg, lang::semantics(cfg.language));
        let mut values = Values { layout, solutions: Vec::new(), hazards: Vec::new() };
        let mut is_made = vec![false; cfg.bodies.len()];
        for (_, value, _) in cfg.statements.iter().filter_map(assignment) {
            if let Rvalue::Closure(body) = value {
                is_made[body.index()] = true;
            }
        }
        let (mut around, mut hazards) = (Surroundings::default(), Vec::new());
        for body in cfg.body_ids() {
            let captured = match around.at_creation.remove(&body) {
                Some(at_creation) => Some(values.captured(cfg, body, at_creation, &around)),
                None => (!is_made[body.index()]).then(Vec::new),
            };
            let solution = captured.map(|captured| {
                let interpreter =
                    Interpreter { captured: &captured, ..values.interpreter(cfg, body) };
                let solution = solve(cfg, body, &interpreter);
                observe(&interpreter, &solution, &mut around, &mut hazards);
                solution
            });
            values.solutions.push(solution);
        }
        hazards.sort_by_key(|hazard| (hazard.pos, hazard.kind));
        Values { hazards, ..values }
    }

    pub(crate) fn stores(&self) -> &Stores {
        &self.layout.stores
    }

    /// `None`, here and below, means that the point cannot be reached.
    pub(crate) fn at_start(&self, cfg: &Cfg, block: BlockId) -> Option<State> {
        self.solutions[cfg[block].body.index()].as_ref()?.start(block).cloned()
    }

    pub(crate) fn at_end(&self, cfg: &Cfg, block: BlockId) -> Option<State> {
        let body = cfg[block].body;
        self.solutions[body.index()].as_ref()?.end(cfg, &self.interpreter(cfg, body), block)
    }

    /// The state before any of these statements, which are of one body.
    pub(crate) fn before(&self, cfg: &Cfg, statements: &[(BlockId, StatementId)]) -> Option<State> {
        let states = statements.iter().filter_map(|&(block, id)| {
            let (mut state, interpreter) =
                (self.at_start(cfg, block)?, self.interpreter(cfg, cfg[block].body));
            for (earlier, statement) in
                cfg.statements_of(block).take_while(|(earlier, _)| *earlier < id)
            {
                interpreter.statement(&mut state, earlier, statement);
            }
            Some(state)
        });
        states.reduce(|mut state, other| {
            state.merge(&other, Value::join);
            state
        })
    }

    /// The local's value in a state of `body`, or `None` if it may be anything at all.
    pub(crate) fn value(
        &self,
        cfg: &Cfg,
        body: BodyId,
        state: &State,
        local: Local,
    ) -> Option<Value> {
        let interpreter = self.interpreter(cfg, body);
        let value = Value { supplied: false, ..interpreter.read(state, Spot::whole(local)) };
        (value != Value::unknown(interpreter.semantics)).then_some(value)
    }

    /// Whether the state has an entry for the local.
    pub(crate) fn knows(&self, cfg: &Cfg, body: BodyId, state: &State, local: Local) -> bool {
        state.zone(self.interpreter(cfg, body).zone(Spot::whole(local))).get(local.0).is_some()
    }

    /// The locals for which the state has an entry.
    pub(crate) fn known_locals(&self, cfg: &Cfg, state: &State) -> Vec<Local> {
        let mut locals = Vec::new();
        state.for_each_slot(|slot| {
            locals.extend(((slot as usize) < cfg.locals.len()).then_some(Local(slot)))
        });
        locals
    }

    fn interpreter<'a>(&'a self, cfg: &'a Cfg, body: BodyId) -> Interpreter<'a> {
        Interpreter {
            cfg,
            layout: &self.layout,
            semantics: lang::semantics(cfg.language),
            body,
            captured: &[],
        }
    }

    /// The captured variables that hold a known value whenever the closure runs.
    fn captured(
        &self,
        cfg: &Cfg,
        body: BodyId,
        at_creation: Vec<Value>,
        around: &Surroundings,
    ) -> Vec<(Local, Value)> {
        let is_exclusive = lang::semantics(cfg.language).exclusive_borrows;
        let captures = cfg[body].captures.iter().zip(at_creation);
        let known = captures.filter_map(|(&Capture { local, mutated, .. }, value)| {
            let value = match self.stores().only(local) {
                _ if self.layout.is_lent(local) => None,
                _ if is_exclusive => (!mutated).then_some(value),
                // The closure may be made before the store, and run after it.
                Some(_) => around.stored.get(&local).cloned(),
                None => self.stores().is_set_once(local).then_some(value),
            };
            Some((local, Value { supplied: false, ..value? }))
        });
        known.collect()
    }
}

/// Runs a settled body once more, to collect its hazards and what its closures start from.
fn observe(
    interpreter: &Interpreter<'_>,
    solution: &Solution<State>,
    around: &mut Surroundings,
    hazards: &mut Vec<Hazard>,
) {
    let cfg = interpreter.cfg;
    for &block in solution.order().blocks() {
        let Some(mut state) = solution.start(block).cloned() else { continue };
        let first = hazards.len();
        for (id, statement) in cfg.statements_of(block) {
            if let Some((_, Rvalue::Closure(closure), _)) = assignment(statement) {
                let values = cfg[*closure]
                    .captures
                    .iter()
                    .map(|capture| interpreter.read(&state, Spot::whole(capture.local)));
                let known =
                    around.at_creation.entry(*closure).or_insert_with(|| values.clone().collect());
                known.iter_mut().zip(values).for_each(|(known, value)| *known = known.join(&value));
            }
            interpreter.step(&mut state, id, statement, &mut Some(hazards));
            if let Some(local) = assignment(statement).and_then(|(dest, ..)| dest.as_local())
                && cfg.bodies.len() > 1
                && interpreter.layout.stores.only(local).is_some()
                && cfg[local].name.is_some()
            {
                around.stored.insert(local, interpreter.read(&state, Spot::whole(local)));
            }
        }
        interpreter.finish(&mut state, block, &mut Some(hazards));
        hazards[first..].iter_mut().for_each(|hazard| hazard.block = block);
    }
}

/// A quick test that spares most functions the analysis.
fn has_hazards(cfg: &Cfg) -> bool {
    let stores = Stores::new(cfg);
    let mut nullable = Vec::new();
    let mut copies: FxHashMap<Local, Vec<Local>> = FxHashMap::default();
    for statement in &cfg.statements {
        nullable.extend(branches::tested_for_null(statement));
        let Some((dest, value, _)) = assignment(statement) else { continue };
        match *value {
            Rvalue::Binary(BinaryOp::Div | BinaryOp::FloorDiv | BinaryOp::Rem, left, divisor) => {
                let is_format = matches!(literal(left), Some(Literal::Str(_)));
                if !is_format && !matches!(literal(divisor), Some(Literal::Int(1..))) {
                    return true;
                }
            }
            Rvalue::Call(ref call)
                if call.std_name.is_some()
                    && stores.known_call(cfg, cfg.semantics(), call, dest)
                        == Some(KnownCall::Unwrap) =>
            {
                return true;
            }
            Rvalue::Use(operand) if let Some(local) = dest.as_local() => {
                nullable
                    .extend(matches!(literal(operand), Some(Literal::Null(_))).then_some(local));
                if let Some(source) = operand.place().and_then(Place::as_local) {
                    copies.entry(source).or_default().push(local);
                }
            }
            _ => {}
        }
    }
    let mut may_be_null = FxHashSet::default();
    while let Some(local) = nullable.pop() {
        may_be_null.insert(local);
        nullable.extend(copies.remove(&local).unwrap_or_default());
    }
    !may_be_null.is_empty() && dereferences_any(cfg, &may_be_null)
}

fn literal(operand: Operand) -> Option<Literal> {
    if let Operand::Const(constant) = operand { Some(constant.literal()) } else { None }
}

fn dereferences_any(cfg: &Cfg, locals: &FxHashSet<Local>) -> bool {
    let mut found = false;
    let mut note = |place: Place, _| found |= place.is_indirect() && locals.contains(&place.local);
    cfg.statements.iter().for_each(|statement| statement.for_each_place(&mut note));
    cfg.blocks.iter().for_each(|block| block.terminator.for_each_place(&mut note));
    let is_called = |(_, value, _): (_, &Rvalue, _)| {
        matches!(value, Rvalue::Call(call)
            if matches!(call.callee, Callee::Value(Operand::Copy(it)) if locals.contains(&it.local)))
    };
    found || cfg.statements.iter().filter_map(assignment).any(is_called)
}
