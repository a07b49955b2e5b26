//! Assignments of every form, and the patterns that take a value apart.

use super::kind::{HasKind, Kind};
use super::{Script, inner, is_transparent, names, undefined};
use crate::base::grow_stack;
use crate::ir::{BinaryOp, Literal, Operand, Place, Pointer, Projection, Rvalue, Store, UnaryOp};
use crate::lang::tree::{Field, Lower, Node, Value, binary_operator, holds};

impl<'t> Script<'t> {
    /// Evaluates an expression whose value nothing uses.
    pub(super) fn effect(&mut self, node: Node<'t>) {
        grow_stack(|| match node.kind() {
            Kind::ParenthesizedExpression => self.effect(node.first()),
            Kind::SequenceExpression => node.children().for_each(|part| self.effect(part)),
            Kind::AssignmentExpression => {
                let store = if node.has_token("using") { Store::Bind } else { Store::Assign };
                self.assign_from(node.field(Field::Left), node.field(Field::Right), store);
            }
            Kind::AugmentedAssignmentExpression => _ = self.compound_assignment(node),
            Kind::UpdateExpression => _ = self.update(node, false),
            _ => self.discard(node),
        });
    }

    /// The value of `left = right`.
    pub(super) fn assignment(&mut self, node: Node<'t>) -> Value {
        let (left, right) = (node.field(Field::Left), node.field(Field::Right));
        if left.is(Kind::Identifier) {
            // The variable itself, so that a test of the result is a test of the variable.
            self.assign_from(left, right, Store::Assign);
            return Value::copy(self.cx.variable(left));
        }
        let place = if is_pattern(left) { None } else { self.target_before(left, right) };
        let value = Value::of(self.snapshot(right), right.pos());
        match place {
            Some(place) => self.cx.store(place, value.clone(), Store::Assign),
            None if is_pattern(left) => self.assign(left, value.clone(), Store::Assign),
            None => {}
        }
        value
    }

    pub(super) fn assign_from(&mut self, target: Node<'t>, source: Node<'t>, store: Store) {
        if is_parallel(target, source) {
            self.cx.note_unpacked(target);
            let values: Vec<_> = source.children().map(|part| self.snapshot(part)).collect();
            return target
                .children()
                .zip(values)
                .for_each(|(part, value)| self.assign(part, Value::of(value, part.pos()), store));
        }
        if is_pattern(target) {
            let value = self.value(source);
            return self.assign(target, value, store);
        }
        let place = self.target_before(target, source);
        let value = self.value(source);
        self.store_in(place, value, store);
    }

    pub(super) fn assign(&mut self, target: Node<'t>, value: Value, store: Store) {
        if is_pattern(target) {
            names::bound_names(target).iter().for_each(|it| self.cx.graph.note_unpacked(it.pos()));
        }
        grow_stack(|| match target.kind() {
            Kind::AssignmentPattern | Kind::ObjectAssignmentPattern => {
                let chosen = self.cx.keep(value);
                self.apply_default(chosen, target.field(Field::Right), Store::Temporary);
                self.assign(target.field(Field::Left), Value::copy(chosen), store);
            }
            Kind::ArrayPattern => {
                let whole = self.cx.snapshot(value);
                target
                    .children()
                    .for_each(|part| self.assign(part, Value::unknown([whole], part.pos()), store));
            }
            Kind::ObjectPattern => self.take_object_apart(target, value, store),
            Kind::RestPattern => {
                let rest = Value::aggregate("array", [self.cx.operand(value)], target.pos());
                self.assign(target.first(), rest, store);
            }
            _ => {
                let value = if target.effects() == 0 {
                    value
                } else {
                    Value::of(self.cx.snapshot(value), target.pos())
                };
                let place = self.target(target);
                self.store_in(place, value, store);
            }
        });
    }

    fn take_object_apart(&mut self, pattern: Node<'t>, value: Value, store: Store) {
        // The object's own variable is used where it can be, so that the first access proves it non-null.
        let object = self.cx.operand_before(value, pattern.effects());
        let object = self.cx.simple_operand(Value::of(object, pattern.pos()));
        let name = object.place().and_then(|place| self.cx.graph.locals[place.local.index()].name);
        let is_overwritten =
            pattern.descendants().any(|node| node.is_name() && Some(node.symbol()) == name);
        let object = if is_overwritten {
            self.cx.snapshot(Value::of(object, pattern.pos()))
        } else {
            object
        };
        self.cx.read(object);
        // Beside `...rest`, a name also serves to leave its property out.
        let has_rest = pattern.child(Kind::RestPattern).present().is_some();
        let part_store = if has_rest && store == Store::Declare { Store::Bind } else { store };
        for part in pattern.children() {
            let (key, target) = match part.kind() {
                Kind::RestPattern => {
                    self.assign(
                        part.first(),
                        Value::aggregate("object", [object], part.pos()),
                        store,
                    );
                    continue;
                }
                Kind::PairPattern => (part.field(Field::Key), part.field(Field::Value)),
                Kind::ObjectAssignmentPattern => (part.field(Field::Left), part),
                _ => (part, part),
            };
            let property = if key.is_name() || key.is(Kind::PropertyIdentifier) {
                self.cx.member(Value::of(object, key.pos()), key)
            } else {
                self.element(Value::of(object, key.pos()), key, key)
            };
            self.assign(target, Value::copy(property), part_store);
        }
    }

    /// Replaces `undefined` in `place`.
    pub(super) fn apply_default(&mut self, place: Place, default: Node<'t>, store: Store) {
        let [after] = self.cx.blocks();
        let missing = self.cx.operand(undefined(default.pos()));
        self.cx.require(
            Value::binary(BinaryOp::Is, Operand::Copy(place), missing, default.pos()),
            after,
        );
        let value = self.value(default);
        self.cx.store(place, value, store);
        self.cx.continue_in(after);
    }

    /// `+=` and its kin, the logical ones included. Gives the place that holds the result.
    pub(super) fn compound_assignment(&mut self, node: Node<'t>) -> Value {
        let (operator, right) = (node.field(Field::Operator), node.field(Field::Right));
        let op = operator.text().strip_suffix('=').and_then(binary_operator);
        let (Some(op), Some(place)) = (op, self.target_before(node.field(Field::Left), right))
        else {
            return self.cx.unsupported(node);
        };
        if !matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Coalesce) {
            let value = self.combine(op, Value::copy(place), right, operator.pos());
            self.cx.store(place, value, Store::Compound);
            return Value::copy(place);
        }
        let [assign, after] = self.cx.blocks();
        match op {
            BinaryOp::And => self.cx.graph.branch(Operand::Copy(place), assign, after),
            BinaryOp::Or => self.cx.graph.branch(Operand::Copy(place), after, assign),
            _ => self.cx.branch_on_null(Operand::Copy(place), assign, after, operator.pos()),
        }
        self.cx.graph.switch_to(assign);
        let value = self.value(right);
        self.cx.store(place, value, Store::Assign);
        self.cx.continue_in(after);
        Value::copy(place)
    }

    /// `++` and `--`, before or after their operand.
    pub(super) fn update(&mut self, node: Node<'t>, is_used: bool) -> Value {
        let (operator, argument) = (node.field(Field::Operator), node.field(Field::Argument));
        let Some(place) = self.target(argument) else { return self.cx.unsupported(node) };
        let op = if operator.text() == "++" { BinaryOp::Add } else { BinaryOp::Sub };
        let gives_old = is_used && argument.pos() < operator.pos();
        // Unlike `+`, it never joins strings.
        let is_number = op == BinaryOp::Sub
            || place.as_local().is_none_or(|local| self.counters.contains(&local));
        let converted =
            Value::new(Rvalue::Unary(UnaryOp::Plus, Operand::Copy(place)), operator.pos());
        let old = if gives_old || !is_number { self.cx.keep_hidden(converted) } else { place };
        let new = Value::binary(
            op,
            Operand::Copy(old),
            Operand::literal(Literal::Int(1)),
            operator.pos(),
        );
        self.cx.store(place, new, Store::Compound);
        Value::copy(if gives_old { old } else { place })
    }

    fn store_in(&mut self, place: Option<Place>, value: Value, store: Store) {
        match place {
            Some(place) if place.as_local().is_some() => self.cx.store(place, value, store),
            Some(place) => self.cx.store(
                place,
                value,
                if store == Store::Compound { store } else { Store::Assign },
            ),
            None => self.cx.discard(value),
        }
    }

    /// The place that an assignment writes, unless `node` names none.
    pub(super) fn target(&mut self, mut node: Node<'t>) -> Option<Place> {
        while is_transparent(node) {
            node = inner(node);
        }
        if node.is_name() || node.is(Kind::TypeIdentifier) {
            return Some(self.cx.variable(node));
        }
        self.operand(node).place().filter(|place| place.as_local().is_none())
    }

    /// A target whose object and index stay as they are now, even if `later` assigns their variables.
    fn target_before(&mut self, node: Node<'t>, later: Node<'t>) -> Option<Place> {
        let place = self.target(node)?;
        let later = later.effects() & holds::ASSIGNMENT;
        if later == 0 || place.as_local().is_some() {
            return Some(place);
        }
        let mut keep = |local| self.cx.keep(Value::copy(Place::new(local, place.pos))).local;
        let local = keep(place.local);
        let kept = |step: &Projection| {
            if let Projection::Index(index) = *step {
                Projection::Index(keep(index))
            } else {
                *step
            }
        };
        Some(Place { local, path: place.path.iter().map(kept).collect(), ..place })
    }

    /// `object[index]`. A temporary that holds the object is shown at `shown_at`.
    pub(super) fn element(&mut self, object: Value, index: Node<'t>, shown_at: Node<'t>) -> Place {
        let pos = object.pos;
        let object = self.cx.operand_before(object, index.effects() & holds::ASSIGNMENT);
        let index = self.value(index);
        let index = self.cx.index(index);
        self.cx
            .place(Value::of(object, pos), shown_at.last_pos())
            .project(Projection::Deref(Pointer::Object))
            .project(index)
    }
}

fn is_pattern(node: Node<'_>) -> bool {
    matches!(node.kind(), Kind::ArrayPattern | Kind::ObjectPattern)
}

/// Whether each part of `target` takes the part of `source` at its own position.
fn is_parallel(target: Node<'_>, source: Node<'_>) -> bool {
    let is_plain = |list: Node<'_>| {
        let is_spread =
            |part: Node<'_>| matches!(part.kind(), Kind::SpreadElement | Kind::RestPattern);
        // Without holes, parts and commas take turns.
        let has_holes = list.all_children().count() != 2 * list.children().count() + 1
            || list.first().pos().0 != list.pos().0 + 1;
        !has_holes
            && !list.children().any(is_spread)
            && list.children().last().is_some_and(|last| last.last_pos().0 + 1 == list.last_pos().0)
    };
    target.is(Kind::ArrayPattern)
        && source.is(Kind::Array)
        && target.children().count() == source.children().count()
        && is_plain(target)
        && is_plain(source)
}
