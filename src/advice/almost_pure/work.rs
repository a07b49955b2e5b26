//! Measures the calculation in a function: what it does besides effects, plumbing and error
//! handling.
//!
//! Values are followed from local to local whatever the order of the statements, because advice
//! needs no more precision.

use rustc_hash::FxHashSet;

use crate::base::{Db, Def, Pos};
use crate::effects::{EffectSite, purity};
use crate::ir::*;
use crate::lang;

/// Methods that only repackage a value.
const PLUMBING: &str = "and_then as_bytes as_mut as_mut_ptr as_ptr as_ref as_slice as_str borrow \
    borrow_mut clone cloned copied default display expect from get get_mut into is_err is_none \
    is_ok is_ok_and is_some is_some_and lock map new ok to_owned to_path_buf to_string unwrap with";
/// Methods that make or dress up an error.
const ERROR_HANDLING: &str = "context last_os_error map_err ok_or ok_or_else with_context \
    wrap_err wrap_err_with";
const COMPARISONS: &str = "cmp ge gt le lt partial_cmp";
/// Also with a prefix, as in `checked_sub` and `signed_duration_since`.
const ARITHMETIC: &str = "add div mul rem since sub";

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Work {
    /// Operators, choices, and calls of std.
    pub(super) steps: usize,
    /// Those of the steps that are arithmetic or a comparison.
    pub(super) operators: usize,
    /// Calls of other functions.
    pub(super) helpers: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operator {
    Arithmetic,
    Comparison,
    Equality,
}

pub(super) struct Calculation<'db> {
    db: &'db dyn Db,
    cfg: &'db Cfg,
    effects: &'db [EffectSite],
    flows: Flows,
    /// What is only computed to report a failure.
    errors: FxHashSet<Local>,
    /// What is computed from the parameters.
    inputs: FxHashSet<Local>,
}

impl<'db> Calculation<'db> {
    pub(super) fn new(db: &'db dyn Db, function: Def) -> Calculation<'db> {
        let cfg = lang::cfg(db, function);
        let flows = Flows::of_values(cfg, function);
        Calculation {
            db,
            cfg,
            effects: &purity(db, function).effects,
            errors: error_parts(db, cfg),
            inputs: flows.reached_from(cfg.function().params.clone()),
            flows,
        }
    }

    /// What is done with the parameters, other than to make a message of them.
    pub(super) fn on_inputs(&self) -> Work {
        let Body { result, ref params, .. } = *self.cfg.function();
        // What `next` stores in its receiver is a result too.
        let stores = assignments(self.cfg).filter(|(_, dest, _)| params.contains(&dest.local));
        let outputs = stores.flat_map(|(_, _, value)| operands(value)).chain([result]);
        let wanted = self.flows.reversed().reached_from(outputs.collect());
        self.count(&self.inputs, &|dest| wanted.contains(&dest))
    }

    /// What is done with the value that the effect at `pos` gives, or fills in.
    pub(super) fn after(&self, pos: Pos) -> Work {
        self.count(&self.derived_from(pos), &|_| true)
    }

    pub(super) fn reaches_result(&self, pos: Pos) -> bool {
        self.derived_from(pos).contains(&self.cfg.function().result)
    }

    pub(super) fn takes_input(&self, call: &Call) -> bool {
        let mut arguments = call.args.iter().filter_map(|argument| argument.place());
        arguments.any(|place| self.inputs.contains(&place.local))
    }

    /// Whether an operator has the effect's value on one side, and a parameter's on the other. A
    /// test for equality only looks something up.
    pub(super) fn meets_input(&self, pos: Pos) -> bool {
        let derived = self.derived_from(pos);
        let is_input = |local: &Local| self.inputs.contains(local) && !derived.contains(local);
        self.operations().any(|(operator, operands)| {
            operator != Operator::Equality
                && operands.iter().any(|local| derived.contains(local))
                && operands.iter().any(is_input)
        })
    }

    /// Whether the effect's value stands in for a parameter that is `None`.
    pub(super) fn is_default_of_input(&self, pos: Pos) -> bool {
        let derived = self.derived_from(pos);
        assignments(self.cfg).any(|(_, _, value)| {
            let Rvalue::Call(call) = value else { return false };
            let [option, default] = operands(value)[..] else { return false };
            callee_name(self.db, call).starts_with("unwrap_or")
                && !derived.contains(&option)
                && derived.contains(&default)
        })
    }

    pub(super) fn is_compared(&self, pos: Pos) -> bool {
        let derived = self.derived_from(pos);
        self.operations().any(|(operator, operands)| {
            operator == Operator::Comparison && operands.iter().any(|it| derived.contains(it))
        })
    }

    fn derived_from(&self, pos: Pos) -> FxHashSet<Local> {
        let here = assignments(self.cfg).filter(|&(at, ..)| at == pos);
        let written = here.flat_map(|(_, dest, value)| {
            std::iter::once(dest.local).chain(mutable_arguments(self.cfg, value))
        });
        self.flows.reached_from(written.collect())
    }

    fn operations(&self) -> impl Iterator<Item = (Operator, Vec<Local>)> + '_ {
        assignments(self.cfg)
            .filter_map(|(_, _, value)| Some((self.operator(value)?, operands(value))))
    }

    fn operator(&self, value: &Rvalue) -> Option<Operator> {
        use BinaryOp::{Eq, Ge, Gt, Le, Lt, Ne};
        let name = match value {
            Rvalue::Binary(Eq | Ne, ..) => return Some(Operator::Equality),
            Rvalue::Binary(Lt | Le | Gt | Ge, ..) => return Some(Operator::Comparison),
            Rvalue::Binary(..) => return Some(Operator::Arithmetic),
            Rvalue::Call(call) => callee_name(self.db, call),
            _ => return None,
        };
        if is_among(name, "eq ne") {
            return Some(Operator::Equality);
        }
        if is_among(name, COMPARISONS) {
            return Some(Operator::Comparison);
        }
        let operation = name.trim_end_matches("_signed").rsplit('_').next()?;
        is_among(operation, ARITHMETIC).then_some(Operator::Arithmetic)
    }

    /// The work that reads one of `sources`, and whose result is wanted.
    fn count(&self, sources: &FxHashSet<Local>, is_wanted: &dyn Fn(Local) -> bool) -> Work {
        let mut work = Work::default();
        for (pos, dest, value) in assignments(self.cfg) {
            let reads_source = operands(value).iter().any(|local| sources.contains(local));
            let is_effect = self.effects.binary_search_by_key(&pos, |site| site.pos).is_ok();
            let is_error = self.errors.contains(&dest.local);
            if !reads_source || is_effect || is_error || !is_wanted(dest.local) {
                continue;
            }
            match value {
                _ if self.operator(value).is_some() => {
                    work.steps += 1;
                    work.operators += 1;
                }
                Rvalue::Call(call) if self.is_plumbing(call) => {}
                Rvalue::Call(call) if call.std_name.is_none() => work.helpers += 1,
                Rvalue::Call(_) => work.steps += 1,
                _ => {}
            }
        }
        let subjects = self.cfg.blocks.iter().filter_map(|block| self.choice(block));
        work.steps += subjects.filter(|place| sources.contains(&place.local)).count();
        work
    }

    /// What the block chooses by. To take an `Option` or a `Result` apart is no choice.
    fn choice(&self, block: &Block) -> Option<Place> {
        match &block.terminator {
            Terminator::Branch { condition, .. } => condition.place(),
            Terminator::Switch { subject, cases, .. } => {
                let is_unwrapping = match cases[..] {
                    [(Case::Variant(..), _)] => true,
                    [(Case::Variant(def, _), _), ..] => {
                        is_among(def.name(self.db).as_str(), "Option Result ControlFlow Poll")
                    }
                    _ => false,
                };
                (!is_unwrapping).then_some(*subject)
            }
            _ => None,
        }
    }

    fn is_plumbing(&self, call: &Call) -> bool {
        let name = callee_name(self.db, call);
        let is_hidden = call.implicit || name.starts_with("__");
        name != "format"
            && (is_hidden || is_among(name, PLUMBING) || is_among(name, ERROR_HANDLING))
    }
}

/// Sorted edges from a local to one that is computed from it.
struct Flows(Vec<(Local, Local)>);

impl Flows {
    fn new(mut edges: Vec<(Local, Local)>) -> Flows {
        edges.sort_unstable();
        Flows(edges)
    }

    fn of_values(cfg: &Cfg, function: Def) -> Flows {
        let mut edges = Vec::new();
        for (_, dest, value) in assignments(cfg) {
            let mut sources = operands(value);
            let mut targets = vec![dest.local];
            targets.extend(mutable_arguments(cfg, value));
            match value {
                // What is written through the borrow lands in the place.
                Rvalue::Borrow(Mutability::Mutable, place) => edges.push((dest.local, place.local)),
                Rvalue::Closure(body) => sources.push(cfg[*body].result),
                // A callee may pass a closure whatever else it is given.
                Rvalue::Call(_) => {
                    let closures = sources.iter().filter_map(|&it| own_closure(cfg, function, it));
                    targets.extend(closures.flat_map(|body| &cfg[body].params));
                }
                _ => {}
            }
            for source in sources {
                edges.extend(targets.iter().map(|&target| (source, target)));
            }
        }
        // An effect on a parameter's part does not make the rest of that parameter its value.
        edges.retain(|(_, target)| !cfg.function().params.contains(target));
        Flows::new(edges)
    }

    fn reversed(&self) -> Flows {
        Flows::new(self.0.iter().map(|&(source, target)| (target, source)).collect())
    }

    fn reached_from(&self, mut waiting: Vec<Local>) -> FxHashSet<Local> {
        let mut reached = FxHashSet::default();
        while let Some(local) = waiting.pop() {
            if reached.insert(local) {
                let first = self.0.partition_point(|&(source, _)| source < local);
                let leaving = self.0[first..].iter().take_while(|&&(source, _)| source == local);
                waiting.extend(leaving.map(|&(_, target)| target));
            }
        }
        reached
    }
}

/// The temporaries that lead to an `Err`, and the locals of the closures that make an error.
fn error_parts(db: &dyn Db, cfg: &Cfg) -> FxHashSet<Local> {
    let mut errors = Vec::new();
    let mut made_from = Vec::new();
    let mut handlers = Vec::new();
    for (_, dest, value) in assignments(cfg) {
        let temporaries = operands(value).into_iter().filter(|&local| cfg[local].name.is_none());
        if variant_name(value) == Some("Err") {
            errors.extend(temporaries);
        } else {
            made_from.extend(temporaries.map(|local| (dest.local, local)));
        }
        if let Rvalue::Call(call) = value
            && is_among(callee_name(db, call), ERROR_HANDLING)
        {
            for handler in call.args.iter().skip(1).filter_map(|argument| argument.place()) {
                errors.push(handler.local);
                if let TyKind::Closure(_, body, _) = cfg[handler.local].ty.kind() {
                    handlers.push(body);
                }
            }
        }
    }
    let mut found = Flows::new(made_from).reached_from(errors);
    let locals = (0..cfg.locals.len()).map(Local::new);
    found.extend(locals.filter(|&local| handlers.contains(&cfg[local].body)));
    found
}

/// The locals that a value reads. The error that `?` takes out of one is not that local's value.
fn operands(value: &Rvalue) -> Vec<Local> {
    let is_error = |step: &Projection| match step {
        Projection::Variant(name) => is_among(name.as_str(), "Err Break"),
        _ => false,
    };
    let mut found = Vec::new();
    value.for_each_place(|place, _| {
        if !place.path.iter().any(is_error) {
            found.push(place.local);
        }
    });
    found
}

fn mutable_arguments(cfg: &Cfg, value: &Rvalue) -> Vec<Local> {
    let Rvalue::Call(_) = value else { return Vec::new() };
    let mut found = operands(value);
    found.retain(|&local| matches!(cfg[local].ty.kind(), TyKind::Ref(Mutability::Mutable, _)));
    found
}

fn own_closure(cfg: &Cfg, function: Def, local: Local) -> Option<BodyId> {
    match cfg[local].ty.kind() {
        TyKind::Closure(owner, body, _) if owner == function => Some(body),
        _ => None,
    }
}

/// The variant that the value makes, if it makes one.
pub(super) fn variant_name(value: &Rvalue) -> Option<&'static str> {
    let Rvalue::Aggregate(aggregate) = value else { return None };
    let AggregateKind::Adt(_, name) = aggregate.kind else { return None };
    Some(name?.as_str())
}

/// The last segment of its path, or nothing for a closure or an unresolved call.
pub(super) fn callee_name(db: &dyn Db, call: &Call) -> &'static str {
    match call.callee {
        Callee::Function(callee, _) => callee.name(db).as_str(),
        _ => "",
    }
}

fn assignments(cfg: &Cfg) -> impl Iterator<Item = (Pos, Place, &Rvalue)> {
    cfg.statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Assign { dest, value, .. } => Some((statement.pos, *dest, value)),
        _ => None,
    })
}

pub(super) fn is_among(name: &str, words: &str) -> bool {
    words.split(' ').any(|word| word == name)
}
