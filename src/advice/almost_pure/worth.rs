//! Whether a maintainer would take an effect out of its function.
//!
//! Each kind of effect has one pattern that is worth the change. Whatever fits none is taken to be
//! the function's purpose, and is left alone.

use rustc_hash::FxHashSet;

use super::paths::Paths;
use super::strategy::Strategy;
use super::violations::Violation;
use super::work::{Calculation, callee_name, is_among};
use crate::advice::callees::macro_name;
use crate::base::{CrateOrigin, Db, Def};
use crate::effects::{EffectKind, Resource, purity};
use crate::ir::*;
use crate::lang;
use crate::lang::rust::calls::{is_trait_method, origin, signature};
use crate::lang::rust::qualified_name;

/// With fewer steps, a function only converts what its effect gives, and there is nothing to test.
const MIN_STEPS: usize = 4;

/// A message with more reports on the workings, which the caller would have to be told of.
const MAX_VALUES_IN_MESSAGE: usize = 2;

/// The calls that give the whole contents of a file.
const WHOLE_READS: &str = "read_to_end read_to_string";
/// A type or a function with such a name is there to let real time pass.
const TIMERS: [&str; 5] = ["Deadline", "Stopwatch", "Timeout", "Timer", "deadline"];
const LOGGERS: &str = "debug info log note trace warn warning";
/// A function with such a word in its name is there to say something.
const REPORTING: &str = "display dump log print render report show warn";

pub(super) fn is_worth_doing(db: &dyn Db, function: Def, violations: &[Violation]) -> bool {
    let candidate = Candidate {
        db,
        function,
        cfg: lang::cfg(db, function),
        calculation: Calculation::new(db, function),
    };
    // Its callers know only the trait, so none of them can take an effect over. A print can just
    // go, unless it is in a conversion, which is the one place that all errors pass.
    let can_just_go = violations.iter().all(is_print) && function.name(db).as_str() != "from";
    if is_trait_method(db, function) && !can_just_go {
        return false;
    }
    // A reader or a listener that it is lent is written too, by calls that count as no violation.
    if signature(db, function).params.iter().copied().any(is_lent_object) {
        return false;
    }
    let (worthwhile, others): (Vec<&Violation>, Vec<&Violation>) =
        violations.iter().partition(|violation| candidate.is_worth_moving(violation));
    match (&worthwhile[..], &others[..]) {
        (_, []) => true,
        ([main], [other]) => candidate.goes_along(other, main),
        _ => false,
    }
}

fn is_lent_object(param: Ty) -> bool {
    let TyKind::Ref(Mutability::Mutable, target) = param.kind() else { return false };
    matches!(target.kind(), TyKind::Param(_) | TyKind::Dyn(_))
}

fn is_print(violation: &Violation) -> bool {
    violation.strategy == Strategy::ExtractLogging
        && violation.site.resource == Some(Resource::Console)
}

struct Candidate<'db> {
    db: &'db dyn Db,
    function: Def,
    cfg: &'db Cfg,
    calculation: Calculation<'db>,
}

impl Candidate<'_> {
    fn is_worth_moving(&self, violation: &Violation) -> bool {
        let call = violation.call(self.cfg).filter(|call| !call.implicit);
        match (violation.strategy, call) {
            (Strategy::ExtractLogging, Some(_)) => self.is_stray_message(violation),
            (Strategy::ParameterizeTime, Some(call)) => self.decides_by_time(violation, call),
            (Strategy::InjectRandom, Some(call)) => self.is_hidden_operand(violation, call),
            (Strategy::ParameterizeState, Some(call)) => self.is_setting(violation, call),
            (Strategy::SeparateIo, Some(call)) => self.reads_then_parses(violation, call),
            (Strategy::ReturnInsteadOfMutate, Some(call)) => self.is_side_result(violation, call),
            (_, None) => false,
        }
    }

    /// Whether `other` leaves with `main`: it opens the file that is read, or logs that it failed.
    fn goes_along(&self, other: &Violation, main: &Violation) -> bool {
        let name = other.call(self.cfg).map_or("", |call| callee_name(self.db, call));
        match other.strategy {
            Strategy::SeparateIo => main.strategy == Strategy::SeparateIo && name == "open",
            Strategy::ExtractLogging => {
                let is_own_message = other.value.is_none() && !other.is_repeated;
                main.strategy != Strategy::ExtractLogging && is_own_message
            }
            _ => false,
        }
    }

    /// A message in a calculation, which the caller could as well write once it has the result.
    fn is_stray_message(&self, violation: &Violation) -> bool {
        // A callee that gives a value is the better place for the change, and frees this caller.
        if violation.is_repeated || violation.value.is_some() {
            return false;
        }
        let mut words = self.function.name(self.db).as_str().split('_');
        if words.any(|word| is_among(word, REPORTING)) {
            return false;
        }
        // Any other helper that prints draws the program's output, or does more than print.
        let is_logger = |helper: Def| {
            helper.name(self.db).as_str().split('_').any(|word| is_among(word, LOGGERS))
        };
        if !violation.site.via.is_none_or(is_logger) {
            return false;
        }
        let work = self.calculation.on_inputs();
        if work.steps + work.helpers == 0 {
            return false;
        }
        if self.values_in_message(violation) > MAX_VALUES_IN_MESSAGE {
            return false;
        }
        let paths = Paths::new(self.cfg);
        // Where nothing is calculated, as in a constructor, the message marks an event.
        let is_in_passing = work.operators > 0 && paths.succeed_only_by(violation.block);
        if is_print(violation) {
            return paths.only_fail_after(violation.block) || is_in_passing;
        }
        let written = macro_name(self.db, self.function, violation.site.pos);
        match written.and_then(|path| path.as_str().rsplit(':').next()) {
            // Whoever gets the error reports it again. Beside a `None`, the log is the only report.
            Some("error!" | "warn!") => {
                !paths.returns_none && paths.only_fail_after(violation.block)
            }
            Some("info!") => is_in_passing,
            // Tracing is about the workings of this very function, and is off unless asked for.
            _ => false,
        }
    }

    /// A formatting macro gathers its values in one statement, just before it writes them.
    fn values_in_message(&self, violation: &Violation) -> usize {
        let backwards = self.cfg.statements_of(violation.block).rev();
        let before = backwards.skip_while(|&(id, _)| id >= violation.statement);
        let mut in_macro = before.take_while(|(_, it)| it.kind != StatementKind::Begin);
        let gathered = in_macro.find_map(|(_, statement)| match &statement.kind {
            StatementKind::Assign { value: Rvalue::Unknown(values), .. } => Some(values.len()),
            _ => None,
        });
        gathered.unwrap_or(0)
    }

    /// The time is set against a parameter. A timestamp or a stopwatch has nothing to test.
    fn decides_by_time(&self, violation: &Violation, call: &Call) -> bool {
        let path = qualified_name(self.db, self.function).as_str();
        if TIMERS.iter().any(|word| path.contains(word)) {
            return false;
        }
        let pos = violation.site.pos;
        let is_compared = self.calculation.is_compared(pos);
        if callee_name(self.db, call) == "elapsed" && self.calculation.takes_input(call) {
            return is_compared && self.is_library_call(violation);
        }
        let steps = self.calculation.after(pos).steps.max(self.calculation.on_inputs().steps);
        let is_calculated_with = steps >= MIN_STEPS && self.calculation.reaches_result(pos);
        self.is_hidden_operand(violation, call) && (is_compared || is_calculated_with)
    }

    /// A number in a static or in an environment variable, such as a rate or a limit.
    fn is_setting(&self, violation: &Violation, call: &Call) -> bool {
        let is_plain = match violation.site.kind {
            EffectKind::Env => is_among(callee_name(self.db, call), "var var_os"),
            _ => violation.value.is_some_and(Ty::is_scalar),
        };
        is_plain && !violation.is_repeated && self.is_hidden_operand(violation, call)
    }

    /// The call fetches a value that an operator then applies to a parameter, so it is one more
    /// input.
    fn is_hidden_operand(&self, violation: &Violation, call: &Call) -> bool {
        // What is fetched by way of a parameter is not hidden, and a helper with arguments does
        // more.
        let only_fetches = !self.calculation.takes_input(call)
            && (call.args.is_empty() || self.is_library_call(violation));
        only_fetches
            && violation.value.is_some()
            && !self.calculation.is_default_of_input(violation.site.pos)
            && self.calculation.meets_input(violation.site.pos)
    }

    /// All the data is there before the work on it starts, so the function splits in two at that
    /// line.
    fn reads_then_parses(&self, violation: &Violation, call: &Call) -> bool {
        let pos = violation.site.pos;
        if violation.is_repeated || !self.calculation.reaches_result(pos) {
            return false;
        }
        let name = callee_name(self.db, call);
        let work = self.calculation.after(pos);
        // `fs::read`, and not `Read::read`, which takes a buffer too.
        let is_whole = is_among(name, WHOLE_READS) || name == "read" && call.args.len() == 1;
        violation.site.resource == Some(Resource::Fs) && is_whole && work.steps >= MIN_STEPS
    }

    /// Now and then it adds to a list that it is lent for nothing else, such as one of warnings.
    fn is_side_result(&self, violation: &Violation, call: &Call) -> bool {
        let is_push = call.std_name.is_some_and(|name| name.as_str() == "Vec::push");
        let is_occasional =
            !violation.is_repeated && !Paths::new(self.cfg).succeed_only_by(violation.block);
        let mut lent = self.cfg.function().params.iter().filter(|&&param| {
            matches!(self.cfg[param].ty.kind(), TyKind::Ref(Mutability::Mutable, _))
        });
        let (Some(&list), None) = (lent.next(), lent.next()) else { return false };
        let is_list = match self.cfg[list].ty.kind() {
            TyKind::Ref(_, target) => {
                matches!(target.kind(), TyKind::Adt(def, _) if def.name(self.db).as_str() == "Vec")
            }
            _ => false,
        };
        violation.site.kind == EffectKind::WritesArgument
            && is_push
            && is_list
            && is_occasional
            && self.is_only_pushed_to(list)
            && self.has_own_result()
    }

    fn is_only_pushed_to(&self, list: Local) -> bool {
        let mut mentions = FxHashSet::default();
        for statement in &self.cfg.statements {
            statement.for_each_place(|place, _| {
                mentions.extend((place.local == list).then_some(place.pos));
            });
        }
        mentions.len() <= purity(self.db, self.function).effects.len()
    }

    /// A `bool` tells whether the function has added anything, and then the adding is its job.
    fn has_own_result(&self) -> bool {
        let work = self.calculation.on_inputs();
        self.cfg[self.cfg.function().result].ty != Ty::BOOL && work.steps + work.helpers > 1
    }

    fn is_library_call(&self, violation: &Violation) -> bool {
        violation.site.via.is_none_or(|callee| origin(self.db, callee) != CrateOrigin::Member)
    }
}
