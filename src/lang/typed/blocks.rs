//! Statements: the dispatch on a form, and blocks with what they declare.

use super::expressions::Join;
use super::{Binding, Code, Form, Lowerer, Name, Typed};
use crate::base::{Pos, grow_stack};
use crate::ir::{LocalKind, Place, Store};
use crate::lang::tree::repair::is_word;
use crate::lang::tree::{Node, Type, Value};

impl<'t> Lowerer<'t> {
    /// Lowers code for its effects, and gives its value to `result` if that is wanted.
    pub(super) fn run(&mut self, code: &Code<'t>, result: Option<&mut Join>) {
        grow_stack(|| self.lower_statement(code, result));
    }

    fn lower_statement(&mut self, code: &Code<'t>, result: Option<&mut Join>) {
        let pos = code.pos;
        match &*code.form {
            Form::Statement(node, inner) => {
                self.cx.begin(*node);
                return self.run(inner, result);
            }
            Form::Block(parts, end) => return self.block(parts, *end, result),
            Form::If(branches) => return self.branches(branches, result),
            Form::Switch(switch) => return self.switch(switch, result),
            Form::Try(attempt) => return self.attempt(attempt, pos, result),
            Form::Labelled(label, inner) => return self.labelled(label, inner, result),
            Form::Nothing => {}
            Form::Unparsed(node) => self.unparsed(*node),
            Form::Declare(pattern, value, store) => {
                self.declaration(pattern, value.as_ref(), *store)
            }
            Form::Guard(condition, otherwise) => self.guard(condition, otherwise),
            Form::Alternatives(arms) => self.alternatives(arms, pos),
            Form::Loop(looping) => self.repeat(looping),
            Form::Each(each) => self.each(each),
            Form::Label(label) => self.label(label),
            Form::Goto(destination) => self.goto(*destination, pos),
            Form::Jump(jump, label) => self.jump(*jump, *label, pos),
            Form::Yield(value) => self.give_to_switch(value, pos),
            Form::Return(value) => {
                let value = value.as_ref().map_or(Typed::unit(pos), |value| self.value(value));
                let value = self.for_local(value, Type::UNKNOWN.lowered());
                self.cx.return_value(value);
            }
            Form::Throw(parts) => {
                self.operands(parts).into_iter().for_each(|part| self.cx.read(part));
                self.cx.raise();
            }
            Form::LocalFunction { name, function, .. } => {
                let place = self.declare_function(*name);
                let closure = self.closure(function);
                self.cx.store(place, closure, Store::Bind);
            }
            _ => return self.expression_statement(code, result),
        }
        if let Some(result) = result {
            self.give(Typed::unit(pos), result);
        }
    }

    fn expression_statement(&mut self, code: &Code<'t>, result: Option<&mut Join>) {
        match (&*code.form, result) {
            (_, Some(result)) => {
                let typed = self.value(code);
                self.give(typed, result);
            }
            // These give back their variable, which a statement does not read.
            (Form::Assign(target, value), None) => _ = self.assign(target, value, false),
            (Form::Compound(..), None) => _ = self.value(code),
            (Form::Step { op, target, .. }, None) => _ = self.step(*op, target, false, code.pos),
            (Form::Checked(is_checked, inner), None) => {
                let outer = std::mem::replace(&mut self.is_checked, *is_checked);
                self.run(inner, None);
                self.is_checked = outer;
            }
            (_, None) => {
                let value = self.value(code).value;
                self.cx.discard(value);
            }
        }
    }

    fn block(&mut self, parts: &[Code<'t>], end: Option<Pos>, mut result: Option<&mut Join>) {
        if end.is_some() {
            self.cx.open_scope();
        }
        let outer_labels = self.open_labels(parts);
        let hoisted = parts.iter().filter_map(|part| match &*part.form {
            Form::LocalFunction { name, is_hoisted: true, .. } => Some(*name),
            _ => None,
        });
        let mut variables =
            hoisted.map(|it| self.declare_function(it)).collect::<Vec<_>>().into_iter();
        // A hoisted function sees the variables before its text, but is created where the block starts.
        let start = (variables.len() > 0).then(|| {
            let [creation, rest] = self.cx.blocks();
            self.cx.graph.goto(creation);
            self.cx.graph.switch_to(rest);
            [creation, rest]
        });
        let mut closures = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            match &*part.form {
                Form::LocalFunction { function, is_hoisted: true, .. } => {
                    closures.extend(variables.next().zip(Some(self.closure(function))));
                }
                _ => self.run(part, result.take_if(|_| index + 1 == parts.len())),
            }
        }
        if let Some(result) = result {
            self.give(Typed::unit(end.unwrap_or(Pos(0))), result);
        }
        if let Some([creation, rest]) = start {
            let resume = self.cx.graph.is_open().then(|| self.cx.graph.new_block());
            resume.into_iter().for_each(|resume| self.cx.graph.goto(resume));
            self.cx.graph.switch_to(creation);
            closures.into_iter().for_each(|(place, it)| self.cx.store(place, it, Store::Bind));
            self.cx.graph.goto(rest);
            resume.into_iter().for_each(|resume| self.cx.graph.switch_to(resume));
        }
        self.close_labels(outer_labels);
        if let Some(end) = end {
            self.cx.close_scope_at(end);
        }
    }

    fn declare_function(&mut self, name: Name<'t>) -> Place {
        let place =
            self.declare(name, LocalKind::Variable, Type::named("function"), Binding::Immutable);
        self.cx.note_closure(place.local);
        place
    }

    fn unparsed(&mut self, node: Node<'t>) {
        let words = node.text().split(|letter| !is_word(letter));
        let mut named: Vec<_> = words.filter_map(|word| self.cx.lookup(word)).collect();
        named.sort_unstable();
        named.dedup();
        named.into_iter().for_each(|local| self.cx.forget(Place::new(local, node.pos())));
    }

    /// Which arm is compiled depends on flags that the file does not show.
    fn alternatives(&mut self, arms: &[Code<'t>], pos: Pos) {
        let [after] = self.cx.blocks();
        let outer = self.redeclares;
        for (index, arm) in arms.iter().enumerate() {
            let next = (index + 1 < arms.len()).then(|| self.cx.graph.new_block());
            next.into_iter().for_each(|next| self.cx.require(Value::foreign("#if", [], pos), next));
            self.run(arm, None);
            self.cx.graph.goto(after);
            next.into_iter().for_each(|next| self.cx.graph.switch_to(next));
            self.redeclares = true;
        }
        self.redeclares = outer;
        self.cx.graph.switch_to(after);
    }
}
