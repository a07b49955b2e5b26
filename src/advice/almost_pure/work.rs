//! Whether a computation is left once the effects are gone. A function that only hands values to an effect,
//! or dresses up its errors, exists for that effect.

use rustc_hash::FxHashSet;

use crate::base::{Db, Def, Pos};
use crate::effects::{EffectSite, purity};
use crate::ir::*;
use crate::lang;

/// Methods that only repackage a value.
const PLUMBING: &str = "and_then as_mut as_mut_ptr as_ptr as_ref borrow borrow_mut clone cloned copied default \
    expect from get get_mut into is_err is_none is_ok is_ok_and is_some is_some_and lock map new ok \
    to_owned to_string unwrap with";
/// Methods that make or dress up an error.
const ERROR_HANDLING: &str = "context last_os_error map_err ok_or ok_or_else with_context";
/// The traits whose implicit calls are operators.
const OPERATORS: [&str; 6] = ["Partial", "Add", "Sub", "Mul", "Div", "Rem"];

const MIN_OPERATORS: usize = 3;

/// What some statements do besides effects, plumbing and error handling.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Work {
    /// Operators, choices, and calls of std.
    steps: usize,
    /// Those of the steps that only ask a value one thing, or give it a default.
    glances: usize,
    /// Those of the steps that are arithmetic or a comparison.
    operators: usize,
    /// Calls of the user's functions.
    helpers: usize,
    /// Structs and variants with several fields that are built.
    pub(super) records: usize,
}

impl Work {
    pub(super) fn is_any(self) -> bool {
        self.steps + self.helpers > 0
    }

    /// One look at what an effect gives, as in `metadata(path)?.len()`, only wraps the effect.
    pub(super) fn is_substantial(self) -> bool {
        self.steps > self.glances || self.steps + self.helpers > 1
    }

    /// Enough to be worth a function of its own, next to a query or a request.
    pub(super) fn is_calculation(self) -> bool {
        self.operators >= MIN_OPERATORS
    }

    /// With a single helper, the pure part is a function of its own already.
    pub(super) fn is_own(self) -> bool {
        self.steps > 0 || self.helpers > 1
    }
}

pub(super) struct Workings<'db> {
    db: &'db dyn Db,
    function: Def,
    cfg: &'db Cfg,
    effects: &'db [EffectSite],
    /// What is only computed to report a failure.
    errors: FxHashSet<Local>,
}

impl<'db> Workings<'db> {
    pub(super) fn new(db: &'db dyn Db, function: Def) -> Workings<'db> {
        let cfg = lang::cfg(db, function);
        Workings {
            db,
            function,
            cfg,
            effects: &purity(db, function).effects,
            errors: error_parts(db, cfg),
        }
    }

    pub(super) fn all(&self) -> Work {
        self.count(&|_| true)
    }

    /// What is done with the value that the effect at `pos` gives, or fills in.
    pub(super) fn after(&self, pos: Pos) -> Work {
        let reached = self.reached_from(pos);
        self.count(&|place| reached.contains(&place.local))
    }

    pub(super) fn decides_result(&self, pos: Pos) -> bool {
        self.reached_from(pos).contains(&self.cfg.function().result)
    }

    fn count(&self, is_input: &dyn Fn(Place) -> bool) -> Work {
        let mut work = Work::default();
        for (pos, dest, value) in assignments(self.cfg) {
            let mut has_input = false;
            value.for_each_place(|place, _| has_input |= is_input(place));
            let is_effect = self.effects.binary_search_by_key(&pos, |site| site.pos).is_ok();
            if !has_input || is_effect || self.errors.contains(&dest.local) {
                continue;
            }
            match value {
                Rvalue::Binary(..) => {
                    work.steps += 1;
                    work.operators += 1;
                }
                Rvalue::Aggregate(it)
                    if matches!(it.kind, AggregateKind::Adt(..)) && it.fields.len() > 1 =>
                {
                    work.records += 1
                }
                Rvalue::Call(call) if self.is_plumbing(call) => {}
                Rvalue::Call(call) if call.std_name.is_none() => work.helpers += 1,
                Rvalue::Call(call) => {
                    let is_default =
                        call.std_name.is_some_and(|name| name.as_str().contains("::unwrap_or"));
                    let formats =
                        call.std_name.is_some_and(|name| name.as_str().ends_with("format"));
                    work.steps += 1;
                    work.glances += usize::from(is_default || call.args.len() < 2 && !formats);
                }
                _ => {}
            }
        }
        let is_choice = |block: &&Block| match &block.terminator {
            Terminator::Switch { subject, cases, .. } if is_input(*subject) => match cases[..] {
                [(Case::Variant(def, _), _), ..] => cases.len() > 1 && !self.is_wrapper(def),
                _ => true,
            },
            Terminator::Branch { condition, .. } => condition.place().is_some_and(is_input),
            _ => false,
        };
        work.steps += self.cfg.blocks.iter().filter(is_choice).count();
        work
    }

    fn is_wrapper(&self, def: Def) -> bool {
        matches!(def.name(self.db).as_str(), "Option" | "Result" | "ControlFlow" | "Poll")
    }

    fn is_plumbing(&self, call: &Call) -> bool {
        let Callee::Function(callee, _) = call.callee else { return false };
        let (name, std_name) =
            (callee.name(self.db).as_str(), call.std_name.map_or("", |name| name.as_str()));
        let computes =
            OPERATORS.iter().any(|it| std_name.starts_with(it)) || std_name.ends_with("format");
        !computes
            && (call.implicit
                || name.starts_with("__")
                || is_among(name, PLUMBING)
                || is_among(name, ERROR_HANDLING))
    }

    /// Whatever the order of the statements: advice needs no more precision.
    fn reached_from(&self, start: Pos) -> FxHashSet<Local> {
        let mut flows: Vec<(Option<Local>, Local)> = Vec::new();
        for (pos, dest, value) in assignments(self.cfg) {
            let mut targets = vec![dest.local];
            let mut sources = Vec::from_iter((pos == start).then_some(None));
            value.for_each_place(|place, _| {
                sources.extend((!is_error_part(place)).then_some(Some(place.local)))
            });
            match value {
                Rvalue::Borrow(Mutability::Mutable, place) => {
                    flows.push((Some(dest.local), place.local))
                }
                Rvalue::Closure(body) => sources.push(Some(self.cfg[*body].result)),
                Rvalue::Call(call) => {
                    for argument in call.args.iter().filter_map(|argument| argument.place()) {
                        match self.cfg[argument.local].ty.kind() {
                            TyKind::Ref(Mutability::Mutable, _) => targets.push(argument.local),
                            TyKind::Closure(owner, body, _) if owner == self.function => {
                                targets.extend(&self.cfg[body].params)
                            }
                            _ => {}
                        }
                    }
                }
                _ => {}
            }
            flows.extend(
                sources
                    .iter()
                    .flat_map(|&source| targets.iter().map(move |&target| (source, target))),
            );
        }
        // An effect on a parameter's part does not make the rest of that parameter its value.
        flows.retain(|(_, target)| !self.cfg.function().params.contains(target));
        spread(flows)
    }
}

/// The temporaries that lead to an `Err`, and the locals of the closures that make an error.
fn error_parts(db: &dyn Db, cfg: &Cfg) -> FxHashSet<Local> {
    let (mut flows, mut bodies) = (Vec::new(), Vec::new());
    for (_, dest, value) in assignments(cfg) {
        let kind =
            if let Rvalue::Aggregate(aggregate) = value { Some(aggregate.kind) } else { None };
        let is_error =
            matches!(kind, Some(AggregateKind::Adt(_, Some(name))) if name.as_str() == "Err");
        value.for_each_place(|place, _| {
            // What `?` or a match takes an error from holds the good value too.
            if cfg[place.local].name.is_none() && !is_error_part(place) {
                flows.push(((!is_error).then_some(dest.local), place.local));
            }
        });
        if let Rvalue::Call(call) = value
            && matches!(call.callee, Callee::Function(callee, _) if is_among(callee.name(db).as_str(), ERROR_HANDLING))
        {
            for handler in call.args.iter().skip(1).filter_map(|argument| argument.place()) {
                flows.push((None, handler.local));
                if let TyKind::Closure(_, body, _) = cfg[handler.local].ty.kind() {
                    bodies.push(body);
                }
            }
        }
    }
    let inside =
        (0..cfg.locals.len()).map(Local::new).filter(|&local| bodies.contains(&cfg[local].body));
    spread(flows).into_iter().chain(inside).collect()
}

/// What the edges lead to from `None`.
fn spread(mut edges: Vec<(Option<Local>, Local)>) -> FxHashSet<Local> {
    edges.sort_unstable();
    let (mut reached, mut waiting) = (FxHashSet::default(), vec![None]);
    while let Some(node) = waiting.pop() {
        let leaving = edges[edges.partition_point(|(from, _)| *from < node)..]
            .iter()
            .take_while(|it| it.0 == node);
        waiting.extend(leaving.filter(|(_, to)| reached.insert(*to)).map(|&(_, to)| Some(to)));
    }
    reached
}

fn is_error_part(place: Place) -> bool {
    place.path.iter().any(|step| matches!(step, Projection::Variant(name) if matches!(name.as_str(), "Err" | "Break")))
}

fn assignments(cfg: &Cfg) -> impl Iterator<Item = (Pos, Place, &Rvalue)> {
    cfg.statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Assign { dest, value, .. } => Some((statement.pos, *dest, value)),
        _ => None,
    })
}

fn is_among(name: &str, words: &str) -> bool {
    words.split(' ').any(|word| word == name)
}
