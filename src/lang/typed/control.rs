//! Branches, loops, switches, handlers and jumps.

use super::expressions::Join;
use super::patterns::Matching;
use super::{Code, Destination, Each, Form, If, Loop, Lowerer, Name, Range, Switch, Try, Typed};
use crate::base::{Pos, Symbol};
use crate::ir::*;
use crate::lang::tree::{Jump, Type, Value};

/// Where the jumps in the current body may lead, the innermost last.
#[derive(Default)]
pub(super) struct Targets<'t> {
    labels: Vec<(&'t str, Target)>,
    switches: Vec<OpenSwitch<'t>>,
}

/// A block, and how many loops, switches and cleanups are around it.
#[derive(Clone, Copy)]
struct Target(BlockId, usize);

struct OpenSwitch<'t> {
    arms: Vec<(&'t str, BlockId)>,
    current: usize,
    after: Target,
    /// What a `yield` gives its value to.
    result: Option<Join>,
}

impl<'t> Lowerer<'t> {
    pub(super) fn branches(&mut self, branches: &If<'t>, mut result: Option<&mut Join>) {
        let [otherwise, after] = self.cx.blocks();
        if branches.scope_end.is_some() {
            self.cx.open_scope();
        }
        self.assume(&branches.condition, otherwise);
        self.run(&branches.then, result.as_deref_mut());
        branches.scope_end.into_iter().for_each(|end| self.cx.close_scope_at(end));
        self.cx.graph.goto(after);
        self.cx.graph.switch_to(otherwise);
        self.run(&branches.otherwise, result);
        self.cx.continue_in(after);
    }

    /// The `else` is lowered first, while the names that the condition binds are not yet in scope.
    pub(super) fn guard(&mut self, condition: &Code<'t>, otherwise: &Code<'t>) {
        let [start, fails] = self.cx.blocks();
        self.cx.graph.goto(start);
        self.cx.graph.switch_to(fails);
        self.run(otherwise, None);
        // The compiler has shown that it does not get here.
        if self.cx.graph.is_open() {
            self.cx.raise();
        }
        self.cx.graph.switch_to(start);
        self.assume(condition, fails);
    }

    pub(super) fn repeat(&mut self, looping: &Loop<'t>) {
        let labels = std::mem::take(&mut self.cx.labels);
        let [start, next_round, after] = self.cx.blocks();
        self.cx.open_scope();
        self.cx.continue_in(start);
        let condition = looping.condition.as_ref();
        condition.filter(|_| looping.tests_first).into_iter().for_each(|it| self.assume(it, after));
        self.loop_body(&looping.body, labels, next_round, after);
        self.cx.graph.switch_to(next_round);
        looping.steps.iter().for_each(|step| self.run(step, None));
        match condition.filter(|_| !looping.tests_first) {
            Some(condition) => self.test(condition, start, after),
            None => self.cx.graph.goto(start),
        }
        self.cx.close_scope_at(looping.end);
        self.cx.graph.switch_to(after);
    }

    pub(super) fn each(&mut self, each: &Each<'t>) {
        let labels = std::mem::take(&mut self.cx.labels);
        let [after] = self.cx.blocks();
        let (next_round, item) = match &*each.source.form {
            Form::Range(range) => self.count(range, after, each.source.pos),
            _ => {
                let source = self.snapshot(&each.source);
                let ty = self.dialect.item_type(source.ty).unwrap_or(Type::UNKNOWN);
                let source = self.cx.operand(source.value);
                let (next_round, item) = self.cx.iterate(source, None, after, each.source.pos);
                (next_round, self.kept(Typed::new(item, ty)))
            }
        };
        self.cx.open_scope();
        let matching = Matching { otherwise: next_round, store: Store::Bind, is_written: false };
        _ = self.require_match(item, &each.item, matching);
        self.loop_body(&each.body, labels, next_round, after);
        self.cx.close_scope_at(each.end);
        self.cx.graph.switch_to(after);
    }

    /// Opens a loop over a range. The counter has no bounds, so that it cannot wrap past the end.
    fn count(&mut self, range: &Range<'t>, done: BlockId, pos: Pos) -> (BlockId, Typed) {
        let start = self.snapshot(&range.start);
        let end = self.snapshot(&range.end);
        let ty = self.working_type(BinaryOp::Add, &start, &end).unwrap_or(Type::UNKNOWN);
        let is_counted = start.ty.width().is_some() || end.ty.width().is_some();
        let mut ends = [start, end].map(|end| self.cx.operand(end.value));
        if !is_counted {
            let items = self.cx.operand(Value::aggregate("range", ends, pos));
            let (next_round, item) = self.cx.iterate(items, None, done, pos);
            return (next_round, self.kept(Typed::unknown(item)));
        }
        let unbounded = Type::int(IntTy::Unbounded).ty;
        let mut keep =
            |value| Operand::Copy(self.cx.keep_hidden(Value::new(value, pos).typed(unbounded)));
        ends = ends.map(|end| keep(Rvalue::Cast(end, unbounded)));
        if range.includes_end {
            let beyond = Operand::literal(Literal::Int(range.step.signum()));
            ends[1] = keep(Rvalue::Binary(BinaryOp::Add, ends[1], beyond));
        }
        let (next_round, counter) = self.cx.count(ends, range.step, unbounded, done, pos);
        (next_round, Typed::new(counter, ty))
    }

    fn loop_body(
        &mut self,
        body: &Code<'t>,
        labels: Vec<&'t str>,
        next_round: BlockId,
        after: BlockId,
    ) {
        self.cx.labels = labels;
        self.cx.enter_breakable(after, Some(next_round));
        self.run(body, None);
        self.cx.leave_breakable();
        self.cx.graph.goto(next_round);
    }

    pub(super) fn switch(&mut self, switch: &Switch<'t>, mut result: Option<&mut Join>) {
        let subject = self.subject(&switch.subject);
        let operand = self.cx.operand(subject.value.clone());
        self.cx.read(operand);
        let [mut untested, after] = self.cx.blocks();
        self.cx.graph.goto(untested);
        let arms: Vec<_> =
            switch.arms.iter().map(|it| (it.label, self.cx.graph.new_block())).collect();
        let yielded = result.as_ref().filter(|_| switch.is_expression).map(|join| join.share());
        let open = OpenSwitch {
            arms: arms.clone(),
            current: 0,
            after: Target(after, self.cx.depth()),
            result: yielded.or_else(|| switch.is_expression.then(|| self.join(switch.end))),
        };
        self.targets.switches.push(open);
        self.cx.open_scope();
        if switch.is_breakable {
            self.cx.enter_breakable(after, None);
        }
        for (index, arm) in switch.arms.iter().enumerate() {
            if !arm.falls_through {
                self.cx.open_scope();
            }
            if let Some(pattern) = &arm.pattern {
                self.cx.graph.switch_to(untested);
                untested = self.cx.graph.new_block();
                let store = self.dialect.pattern_store;
                let matching = Matching { otherwise: untested, store, is_written: false };
                _ = self.require_match(subject.clone(), pattern, matching);
                self.cx.graph.goto(arms[index].1);
            }
            self.cx.graph.switch_to(arms[index].1);
            self.targets.switches.last_mut().into_iter().for_each(|open| open.current = index);
            self.run(&arm.body, result.as_deref_mut().filter(|_| !arm.falls_through));
            let next = arms.get(index + 1).filter(|_| arm.falls_through);
            self.cx.graph.goto(next.map_or(after, |(_, block)| *block));
            if !arm.falls_through {
                self.cx.close_scope_at(arm.end);
            }
        }
        if switch.is_breakable {
            self.cx.leave_breakable();
        }
        self.cx.close_scope_at(switch.end);
        let yielded = self.targets.switches.pop().and_then(|open| open.result);
        result.zip(yielded).into_iter().for_each(|(result, yielded)| result.absorb(&yielded));
        self.cx.graph.switch_to(untested);
        match switch.arms.iter().position(|arm| arm.pattern.is_none()) {
            Some(default) => self.cx.graph.goto(arms[default].1),
            None if switch.is_exhaustive => self.cx.raise(),
            None => self.cx.graph.goto(after),
        }
        self.cx.graph.switch_to(after);
    }

    pub(super) fn give_to_switch(&mut self, value: &Code<'t>, pos: Pos) {
        let value = self.value(value);
        let index = self.targets.switches.iter().rposition(|open| open.result.is_some());
        let Some(index) = index else { return self.jump_to(None, pos) };
        let mut result = self.targets.switches[index].result.take();
        result.iter_mut().for_each(|result| self.give(value.clone(), result));
        self.targets.switches[index].result = result;
        self.jump_to(Some(self.targets.switches[index].after), pos);
    }

    pub(super) fn attempt(&mut self, attempt: &Try<'t>, pos: Pos, result: Option<&mut Join>) {
        let Some(finally) = &attempt.finally else { return self.try_catch(attempt, pos, result) };
        let guarded = self.cx.begin_guarded(finally.pos);
        self.try_catch(attempt, pos, result);
        let [after] = self.cx.blocks();
        self.cx.end_guarded(guarded, after);
        if let Some(cleanup) = self.cx.run_cleanup() {
            self.run(finally, None);
            self.cx.finish_cleanup(cleanup);
        }
        self.cx.graph.switch_to(after);
    }

    fn try_catch(&mut self, attempt: &Try<'t>, pos: Pos, mut result: Option<&mut Join>) {
        if attempt.catches.is_empty() {
            return self.run(&attempt.body, result);
        }
        let [raised, after] = self.cx.blocks();
        let outer = self.cx.graph.set_handler(Some(raised));
        self.run(&attempt.body, result.as_deref_mut());
        self.cx.graph.goto(after);
        self.cx.graph.set_handler(outer);
        self.cx.graph.switch_to(raised);
        for catch in &attempt.catches {
            let [otherwise] = self.cx.blocks();
            if let Some(first) = catch.classes.first() {
                let class =
                    |name: &Name<'t>| Operand::literal(Literal::Opaque(Symbol::new(name.text)));
                self.cx
                    .require(Value::unknown(catch.classes.iter().map(class), first.pos), otherwise);
            }
            self.cx.open_scope();
            let ty = Type::named(catch.classes.first().map_or("error", |class| class.text));
            let error = self.kept(Typed::new(Value::unknown([], pos), ty));
            let matching = Matching { otherwise, store: Store::Bind, is_written: false };
            _ = self.require_match(error, &catch.pattern, matching);
            self.run(&catch.body, result.as_deref_mut());
            self.cx.close_scope_at(catch.end);
            self.cx.graph.goto(after);
            self.cx.graph.switch_to(otherwise);
        }
        self.cx.raise();
        self.cx.graph.switch_to(after);
    }

    pub(super) fn labelled(&mut self, label: &'t str, inner: &Code<'t>, result: Option<&mut Join>) {
        let [after] = self.cx.blocks();
        self.cx.enter_labelled(label, after);
        // The first loop inside takes the label too, for `continue`.
        self.cx.labels.push(label);
        self.run(inner, result);
        self.cx.labels.clear();
        self.cx.leave_breakable();
        self.cx.continue_in(after);
    }

    pub(super) fn jump(&mut self, jump: Jump, label: Option<&'t str>, pos: Pos) {
        if self.cx.try_jump(jump, label, pos) {
            return;
        }
        match self.cx.graph.body_id() {
            BodyId::FUNCTION => self.jump_to(None, pos),
            // Kotlin lets a lambda that is inlined leave the loop around it.
            _ => self.cx.return_value(Typed::unit(pos).value),
        }
    }

    /// Brings the labels of a block into scope. Gives what [`Lowerer::close_labels`] needs.
    pub(super) fn open_labels(&mut self, parts: &[Code<'t>]) -> usize {
        let outer = self.targets.labels.len();
        for part in parts {
            if let Form::Label(label) = *part.form {
                self.targets
                    .labels
                    .push((label, Target(self.cx.graph.new_block(), self.cx.depth())));
            }
        }
        outer
    }

    pub(super) fn close_labels(&mut self, outer: usize) {
        self.targets.labels.truncate(outer);
    }

    pub(super) fn label(&mut self, label: &'t str) {
        if let Some(Target(block, _)) = self.find_label(label) {
            self.cx.continue_in(block);
        }
    }

    fn find_label(&self, label: &str) -> Option<Target> {
        self.targets.labels.iter().rfind(|(name, _)| *name == label).map(|(_, target)| *target)
    }

    pub(super) fn goto(&mut self, destination: Destination<'t>, pos: Pos) {
        let open = self.targets.switches.last();
        let arm = |index: Option<usize>| Some(Target(open?.arms.get(index?)?.1, open?.after.1));
        let target = match destination {
            Destination::Label(label) => self.find_label(label),
            Destination::Arm(label) => {
                arm(open.and_then(|open| open.arms.iter().position(|(name, _)| *name == label)))
            }
            Destination::NextArm => arm(open.map(|open| open.current + 1)),
        };
        self.jump_to(target, pos);
    }

    fn jump_to(&mut self, target: Option<Target>, pos: Pos) {
        match target {
            Some(Target(block, depth)) => self.cx.jump_to(block, depth, pos),
            None => {
                self.cx.graph.gap(pos, GapKind::Unsupported, "a jump whose target was not found")
            }
        }
    }
}
