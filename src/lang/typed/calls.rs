//! Calls: their callees, the arguments that they write, and what the models say of them.

use super::expressions::later_effects;
use super::{Binding, Code, Form, Lowerer, Name, Typed};
use crate::base::{Pos, Symbol};
use crate::ir::*;
use crate::lang::library::Fact;
use crate::lang::tree::{Contract, Meaning, Type, Value, Written, argument_index, holds};

/// A callee with more links than this is in no model.
const MOST_LINKS: usize = 10;

impl<'t> Lowerer<'t> {
    pub(super) fn call(&mut self, callee: &Code<'t>, arguments: &[Code<'t>], pos: Pos) -> Typed {
        let written = written(callee);
        let path = self.cx.resolve(&written);
        self.cx.expose_if_reached(&path, pos);
        let chosen = |argument| argument_index(argument, arguments.len());
        match self.cx.contract(&written, &path) {
            Some(Contract::NeverReturns) => {
                let call = self.plain_call(callee, &path, arguments, pos).value;
                Typed::unknown(self.cx.diverge_after(call))
            }
            Some(Contract::Asserts(Fact::NotNull, argument)) => {
                let subject = match written.subject {
                    Some(name) => self.cx.lookup(name).map(|local| Place::new(local, pos)),
                    None => {
                        chosen(argument).and_then(|index| self.local_named_by(&arguments[index]))
                    }
                };
                let call = self.plain_call(callee, &path, arguments, pos).value;
                let result = self.cx.keep(call.typed(Type::named("object").lowered()));
                if let Some(subject) = subject {
                    self.cx.assert_not_null(Operand::Copy(subject), pos);
                }
                Typed::unknown(Value::copy(result))
            }
            Some(Contract::Asserts(fact, argument))
                if let Some(index) = chosen(argument)
                    && later_effects(arguments)[index] & holds::ASSIGNMENT == 0 =>
            {
                self.assertion(fact, arguments, index);
                Typed::unit(pos)
            }
            _ => self.plain_call(callee, &path, arguments, pos),
        }
    }

    /// The arguments after the condition make a message, and are taken to run only if it fails.
    fn assertion(&mut self, fact: Fact, arguments: &[Code<'t>], condition: usize) {
        arguments[..condition].iter().for_each(|before| self.run(before, None));
        let [yes, no] = self.cx.blocks();
        self.test(&arguments[condition], yes, no);
        let (holds, fails) = if fact == Fact::True { (yes, no) } else { (no, yes) };
        self.cx.graph.switch_to(fails);
        arguments[condition + 1..].iter().for_each(|message| self.run(message, None));
        self.cx.raise();
        self.cx.graph.switch_to(holds);
    }

    fn plain_call(
        &mut self,
        callee: &Code<'t>,
        path: &str,
        arguments: &[Code<'t>],
        pos: Pos,
    ) -> Typed {
        if let Some(result) = self.arithmetic_call(path, arguments, pos) {
            return result;
        }
        let mut result = Type::UNKNOWN;
        let mut receiver = None;
        let function = match &*callee.form {
            Form::Name(name) if !self.is_called_variable(*name) => {
                if let Some(Meaning::Function { result: declared, parameters }) =
                    self.meaning(*name)
                    && parameters == arguments.len()
                {
                    result = declared;
                }
                Value::import(Symbol::new(path), Symbol::new(name.text), name.pos)
            }
            Form::Member(..) if let Some(spelled) = self.modelled_name(callee, path) => {
                Value::import(Symbol::new(path), spelled, pos)
            }
            Form::Member(object, _) => {
                receiver = self.mutable_receiver(object);
                let method = self.value(callee);
                result = if arguments.is_empty() { method.ty } else { result };
                method.value.typed(Ty::UNKNOWN)
            }
            _ => self.value(callee).value,
        };
        let later = arguments.iter().fold(0, |effects, argument| effects | argument.effects);
        let function = self.cx.operand_before(function, later & holds::ASSIGNMENT);
        self.invoke(Callee::Value(function), arguments, receiver, result, pos)
    }

    fn is_called_variable(&self, name: Name<'t>) -> bool {
        let local = self.cx.lookup(name.text).filter(|_| self.dialect.calls_variables);
        local.is_some_and(|local| !self.type_of(local).is_scalar())
    }

    /// The text of a callee such as `System.out.println`, if the model knows it by that whole name.
    fn modelled_name(&self, callee: &Code<'t>, path: &str) -> Option<Symbol> {
        let written = written(callee);
        let is_named = !written.rest.contains('(') && self.cx.library().names(path);
        is_named.then(|| Symbol::new(&format!("{}{}", written.root, written.rest)))
    }

    /// The variable that a method of `object` may give a new value, and the type of that value.
    fn mutable_receiver(&self, object: &Code<'t>) -> Option<(Place, Type)> {
        let (name, is_unwrapped) = match &*object.form {
            Form::Optional(inner) | Form::Unwrap(inner) => (inner, true),
            _ => (object, false),
        };
        let place = self.local_named_by(name).filter(|_| self.dialect.methods_mutate)?;
        let ty = self.type_of(place.local);
        // Nothing is known of the contents of other types, so there is nothing to forget.
        let has_content = ty.name().is_none() || ty.is_nullable && !is_unwrapped;
        let ty = if is_unwrapped { Type::named("object") } else { Type::UNKNOWN };
        (has_content && self.binding_of(place.local) != Binding::Immutable).then_some((place, ty))
    }

    pub(super) fn construct(&mut self, ty: Type, arguments: &[Code<'t>], pos: Pos) -> Typed {
        let class = Operand::literal(Literal::Opaque(Symbol::new(ty.name().unwrap_or("new"))));
        let made = self.invoke(Callee::Value(class), arguments, None, ty, pos);
        self.kept(made)
    }

    /// Evaluates the arguments, calls, and then stores to those that were passed by reference.
    fn invoke(
        &mut self,
        callee: Callee,
        arguments: &[Code<'t>],
        receiver: Option<(Place, Type)>,
        result: Type,
        pos: Pos,
    ) -> Typed {
        let mut operands = Vec::new();
        let mut written = Vec::new();
        for (argument, later) in arguments.iter().zip(later_effects(arguments)) {
            if let Form::ByReference { target, is_read } = &*argument.form {
                let place = self.target(target, 0).map(|(place, _)| place);
                operands.extend(place.filter(|_| *is_read).map(Operand::Copy));
                written.extend(
                    place.map(|it| (it, if *is_read { Store::Compound } else { Store::Bind })),
                );
            } else {
                let value = self.value(argument).value;
                operands.push(self.cx.operand_before(value, later));
            }
        }
        let call = Typed::new(Value::call(callee, operands, pos), result);
        if written.is_empty() && receiver.is_none() {
            return call;
        }
        let kept = self.cx.keep(call.value);
        for (place, store) in written {
            self.cx.store(place, Value::unknown([Operand::Copy(kept)], place.pos), store);
        }
        if let Some((place, ty)) = receiver {
            let changed = Value::unknown([Operand::Copy(place)], place.pos).typed(ty.lowered());
            let changed = self.cx.keep_hidden(changed);
            self.cx.store(place, Value::copy(changed), Store::Hidden);
        }
        Typed::new(Value::copy(kept), result)
    }

    /// The least, the greatest or the absolute value of numbers.
    fn arithmetic_call(&mut self, path: &str, arguments: &[Code<'t>], pos: Pos) -> Option<Typed> {
        let library = self.cx.library();
        let name = match arguments.len() {
            1 if library.absolute.matches(path) => "Math::abs",
            2 if library.minimum.matches(path) => "Math::min",
            2 if library.maximum.matches(path) => "Math::max",
            _ => return None,
        };
        let first = self.value(&arguments[0]);
        let first = self.before(first, arguments.get(1).map_or(0, |second| second.effects));
        let second = arguments.get(1).map(|second| self.value(second));
        let ty = self.working_type(BinaryOp::Add, &first, second.as_ref().unwrap_or(&first));
        let values = std::iter::once(first).chain(second);
        Some(match ty.filter(|ty| ty.width().is_some()) {
            Some(ty) => {
                let operands: Vec<_> = values.map(|value| self.operand_of(value, ty)).collect();
                self.builtin(name, &operands, ty, pos)
            }
            None => {
                let operands: Vec<_> = values.map(|it| self.cx.operand(it.value)).collect();
                let function = Operand::literal(Literal::Opaque(Symbol::new(path)));
                Typed::new(
                    Value::call(Callee::Value(function), operands, pos),
                    ty.unwrap_or(Type::UNKNOWN),
                )
            }
        })
    }

    /// The variable that is not null if `condition` is false, as in `isNullOrEmpty(text)`.
    pub(super) fn null_tested_by(&self, condition: &Code<'t>) -> Option<Place> {
        let Form::Call(callee, arguments) = &*condition.form else { return None };
        let tested = match (&*callee.form, &arguments[..]) {
            (Form::Member(only, _), []) | (_, [only]) => self.local_named_by(only)?,
            _ => return None,
        };
        let path = self.cx.resolve(&written(callee));
        self.cx.library().true_for_null.matches(&path).then_some(tested)
    }
}

fn written<'t>(callee: &Code<'t>) -> Written<'t> {
    let mut written = Written { root: "?", ..Written::default() };
    let mut link = callee;
    for _ in 0..MOST_LINKS {
        link = match &*link.form {
            Form::Member(object, name) => {
                written.rest.insert_str(0, &format!(".{}", name.text));
                object
            }
            Form::Call(callee, arguments) => {
                written.rest.insert_str(0, "()");
                written.subject = match arguments.first().map(|first| &*first.form) {
                    Some(Form::Name(name)) => Some(name.text),
                    _ => None,
                };
                callee
            }
            Form::Name(name) => return Written { root: name.text, ..written },
            _ => break,
        };
    }
    written
}
