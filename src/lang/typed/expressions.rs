//! Values and tests: the dispatch on a form, names, members and null.

use super::{Code, Form, Lowerer, Name, Typed};
use crate::base::{Pos, Symbol, grow_stack};
use crate::ir::*;
use crate::lang::tree::{Meaning, Type, Value, literals};

/// The one value of several branches.
pub(super) struct Join {
    place: Place,
    ty: Type,
}

impl Typed {
    pub(super) fn new(value: Value, ty: Type) -> Typed {
        Typed { value: value.typed(ty.lowered()), ty }
    }

    pub(super) fn unknown(value: Value) -> Typed {
        Typed::new(value, Type::UNKNOWN)
    }

    pub(super) fn of(operand: Operand, ty: Type, pos: Pos) -> Typed {
        Typed::new(Value::of(operand, pos), ty)
    }

    /// What a statement gives.
    pub(super) fn unit(pos: Pos) -> Typed {
        Typed::unknown(Value::literal(Literal::Unit, pos))
    }
}

impl<'t> Lowerer<'t> {
    /// Lowers all but the last step of an expression.
    pub(super) fn value(&mut self, code: &Code<'t>) -> Typed {
        grow_stack(|| self.lower_value(code))
    }

    fn lower_value(&mut self, code: &Code<'t>) -> Typed {
        let pos = code.pos;
        match &*code.form {
            Form::Unsupported(node) => Typed::unknown(self.cx.unsupported(*node)),
            Form::Literal(literal, ty) => {
                let typed = Typed::new(Value::literal(*literal, pos), *ty);
                self.convert(typed, self.literal_type.unwrap_or(*ty))
            }
            Form::Name(name) => self.name(*name),
            Form::Member(object, name) => self.member(object, *name),
            Form::Index(object, indices) => self.index(object, indices, pos),
            Form::Call(callee, arguments) => self.call(callee, arguments, pos),
            Form::New(ty, arguments) => self.construct(*ty, arguments, pos),
            Form::Build(ty, parts) => {
                let name = ty.name().unwrap_or(Semantics::STRING);
                Typed::new(Value::aggregate(name, self.operands(parts), pos), *ty)
            }
            Form::Unknown(ty, parts) => {
                let value = Value::unknown(self.operands(parts), pos);
                self.kept(Typed::new(value, *ty))
            }
            Form::Foreign(what, parts) => {
                Typed::unknown(Value::foreign(what, self.operands(parts), pos))
            }
            Form::Mention(node) => {
                self.cx.mention_words(*node);
                Typed::unknown(Value::unknown([], pos))
            }
            Form::Unary(op, operand) => self.unary(*op, operand, pos),
            Form::Binary(BinaryOp::Coalesce, left, right) => self.coalesce(left, right, pos),
            Form::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right)
                if self.is_plain_bool(left) && self.is_plain_bool(right) =>
            {
                let value = Value::binary(*op, self.operand(left), self.operand(right), pos);
                Typed::new(value, Type::BOOL)
            }
            Form::Binary(BinaryOp::And | BinaryOp::Or, ..) | Form::Matches(..) => {
                self.value_by_test(code)
            }
            Form::Binary(op, left, right) => {
                let [left, right] = self.sides(left, right);
                self.binary(*op, left, right, pos)
            }
            Form::Wrapping(op, left, right) => {
                let [left, right] = self.sides(left, right);
                self.wrapping(*op, left, right, pos)
            }
            Form::Checked(is_checked, inner) => {
                let outer = std::mem::replace(&mut self.is_checked, *is_checked);
                let typed = self.value(inner);
                self.is_checked = outer;
                typed
            }
            Form::Convert(conversion, ty, operand) => self.cast(*conversion, *ty, operand, pos),
            Form::Unwrap(inner) => {
                let typed = self.value(inner);
                self.unwrap(typed)
            }
            Form::Chain(inner) => self.in_chain(pos, |this| this.value(inner)),
            Form::Optional(inner) => self.optional(inner),
            Form::Range(range) => {
                let ends = [self.snapshot(&range.start), self.snapshot(&range.end)];
                let ends = ends.map(|end| self.cx.operand(end.value));
                Typed::unknown(Value::aggregate("range", ends, pos))
            }
            Form::Assign(target, value) => self.assign(target, value, true),
            Form::Compound(op, target, value) => self.compound(*op, target, value, pos),
            Form::Step { op, target, gives_old } => self.step(*op, target, *gives_old, pos),
            Form::Address(target) | Form::ByReference { target, .. } => self.address(target),
            Form::Function(function) => Typed::unknown(self.closure(function)),
            Form::Class(fields, members) => self.class(fields, members, pos),
            Form::Statement(node, inner) => {
                self.cx.begin(*node);
                self.value(inner)
            }
            Form::Block(..) | Form::If(_) | Form::Switch(_) | Form::Try(_) | Form::Labelled(..) => {
                let mut join = self.join(pos);
                self.run(code, Some(&mut join));
                join.typed()
            }
            _ => {
                self.run(code, None);
                Typed::unit(pos)
            }
        }
    }

    /// Branches on a condition, and ends the current block.
    pub(super) fn test(&mut self, code: &Code<'t>, yes: BlockId, no: BlockId) {
        grow_stack(|| match &*code.form {
            Form::Unary(UnaryOp::Not, operand) => self.test(operand, no, yes),
            Form::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                let [undecided] = self.cx.blocks();
                match op {
                    BinaryOp::And => self.test(left, undecided, no),
                    _ => self.test(left, yes, undecided),
                }
                self.cx.graph.switch_to(undecided);
                self.test(right, yes, no);
            }
            Form::Matches(subject, pattern) => self.test_match(subject, pattern, yes, no),
            _ => {
                let null_tested = self.null_tested_by(code);
                let condition = self.value(code).value;
                let Some(tested) = null_tested else {
                    return self.cx.decide(condition, yes.into(), no.into());
                };
                let [fails, impossible] = self.cx.blocks();
                self.cx.decide(condition, yes.into(), fails.into());
                self.cx.graph.switch_to(fails);
                self.cx.branch_on_null(Operand::Copy(tested), impossible, no, code.pos);
            }
        });
    }

    /// Continues where the condition holds, and goes to `otherwise` where it does not.
    pub(super) fn assume(&mut self, condition: &Code<'t>, otherwise: BlockId) {
        let [then] = self.cx.blocks();
        self.test(condition, then, otherwise);
        self.cx.graph.switch_to(then);
    }

    fn value_by_test(&mut self, code: &Code<'t>) -> Typed {
        let result = self.cx.temporary(Ty::BOOL, code.pos);
        let [yes, no, after] = self.cx.blocks();
        self.test(code, yes, no);
        for block in [yes, no] {
            self.cx.graph.switch_to(block);
            let truth = Value::literal(Literal::Bool(block == yes), code.pos);
            self.cx.store(result, truth, Store::Temporary);
            self.cx.graph.goto(after);
        }
        self.cx.graph.switch_to(after);
        Typed::new(Value::copy(result), Type::BOOL)
    }

    fn is_plain_bool(&self, code: &Code<'t>) -> bool {
        self.local_named_by(code).is_some_and(|place| self.type_of(place.local) == Type::BOOL)
    }

    /// The variable of this graph that `code` is the name of.
    pub(super) fn local_named_by(&self, code: &Code<'t>) -> Option<Place> {
        let Form::Name(name) = *code.form else { return None };
        Some(Place::new(self.cx.lookup(name.text)?, name.pos))
    }

    pub(super) fn type_of(&self, local: Local) -> Type {
        self.variables.get(&local).map_or(Type::UNKNOWN, |declared| declared.ty)
    }

    pub(super) fn operand(&mut self, code: &Code<'t>) -> Operand {
        let typed = self.value(code);
        self.cx.operand(typed.value)
    }

    /// A value that stays as it is, whatever runs next.
    pub(super) fn snapshot(&mut self, code: &Code<'t>) -> Typed {
        let Typed { value, ty } = self.value(code);
        let pos = value.pos;
        Typed::of(self.cx.snapshot(value), ty, pos)
    }

    /// The value in a temporary of its own type.
    pub(super) fn kept(&mut self, Typed { value, ty }: Typed) -> Typed {
        Typed::new(Value::copy(self.cx.keep(value)), ty)
    }

    /// A value that stays as it is while code with the effects `later` runs.
    pub(super) fn before(&mut self, Typed { value, ty }: Typed, later: u8) -> Typed {
        let pos = value.pos;
        Typed::of(self.cx.operand_before(value, later), ty, pos)
    }

    /// Evaluates from left to right, each to the value that it had at its turn.
    pub(super) fn operands(&mut self, parts: &[Code<'t>]) -> Vec<Operand> {
        let lower = |(part, later): (&Code<'t>, u8)| {
            let value = self.value(part).value;
            self.cx.operand_before(value, later)
        };
        parts.iter().zip(later_effects(parts)).map(lower).collect()
    }

    fn sides(&mut self, left: &Code<'t>, right: &Code<'t>) -> [Typed; 2] {
        let left = self.value(left);
        [self.before(left, right.effects), self.value(right)]
    }

    fn name(&mut self, name: Name<'t>) -> Typed {
        let symbol = Symbol::new(name.text);
        match (self.cx.lookup(name.text), self.meaning(name)) {
            (None, Some(Meaning::Constant(literal, ty))) => {
                Typed::of(Operand::Const(Constant::named(literal, symbol)), ty, name.pos)
            }
            _ => {
                let (place, ty) = self.variable(name);
                Typed::new(Value::copy(place), ty)
            }
        }
    }

    /// What the declarations around this graph say of a name that the graph does not bind.
    pub(super) fn meaning(&self, name: Name<'t>) -> Option<Meaning> {
        self.cx.lookup(name.text).is_none().then(|| self.cx.meaning(Symbol::new(name.text)))?
    }

    /// A local, or else a field.
    pub(super) fn variable(&mut self, name: Name<'t>) -> (Place, Type) {
        if let Some(local) = self.cx.lookup(name.text) {
            return (Place::new(local, name.pos), self.type_of(local));
        }
        let ty = if let Some(Meaning::Field(ty)) = self.meaning(name) { ty } else { Type::UNKNOWN };
        (Place::new(self.cx.outer(Symbol::new(name.text), ty.lowered(), name.pos), name.pos), ty)
    }

    /// Whether a name before a dot is that of a type or a package, going by convention.
    pub(super) fn is_static(&self, name: Name<'t>) -> bool {
        let is_variable = self.cx.lookup(name.text).is_some()
            || self.meaning(name).is_some_and(|meaning| !meaning.is_fixed());
        let is_type = name.text.starts_with(char::is_uppercase)
            || self.dialect.named(name.text).name().is_none();
        !is_variable && (is_type || self.dialect.packages.contains(&name.text))
    }

    fn member(&mut self, object: &Code<'t>, name: Name<'t>) -> Typed {
        let owner = match *object.form {
            Form::Name(owner) if self.is_static(owner) => {
                return self.static_member(owner, name);
            }
            _ => self.value(object),
        };
        if name.text == "HasValue" && owner.ty.is_nullable && owner.ty.ty.is_scalar() {
            let null = Typed::unknown(self.null(name.pos));
            return self.binary(BinaryOp::Ne, owner, null, name.pos);
        }
        let is_length = self.dialect.is_length(owner.ty, name.text);
        let ty = if is_length { Type::int(self.dialect.int) } else { Type::UNKNOWN };
        Typed::new(Value::copy(self.field(owner.value, name)), ty)
    }

    fn static_member(&mut self, owner: Name<'t>, name: Name<'t>) -> Typed {
        let ty = self.dialect.named(owner.text);
        let limit = ty.bounds().and_then(|(least, greatest)| match name.text {
            "MAX_VALUE" | "MaxValue" | "max" => Some(greatest),
            "MIN_VALUE" | "MinValue" | "min" => Some(least),
            _ => None,
        });
        if let Some(limit) = limit {
            let spelled = Symbol::new(&format!("{}.{}", owner.text, name.text));
            let constant = Constant::named(Literal::Int(limit), spelled);
            return Typed::of(Operand::Const(constant), ty, name.pos);
        }
        let owner = Value::literal(Literal::Opaque(Symbol::new(owner.text)), owner.pos);
        Typed::unknown(Value::copy(self.field(owner, name)))
    }

    pub(super) fn field(&mut self, object: Value, name: Name<'t>) -> Place {
        let object = self.cx.place(object, name.pos).project(Projection::Deref(Pointer::Object));
        object.project(Projection::Field(Symbol::new(name.text)))
    }

    fn index(&mut self, object: &Code<'t>, indices: &[Code<'t>], pos: Pos) -> Typed {
        let object = self.value(object);
        let later = indices.iter().fold(0, |effects, index| effects | index.effects);
        let object = self.before(object, later);
        let index = match indices {
            [only] => self.value(only),
            _ => Typed::unknown(Value::aggregate("tuple", self.operands(indices), pos)),
        };
        // An index of another type may be a range, which gives a slice.
        let ty = self.dialect.item_type(object.ty).filter(|_| index.ty.is_number());
        let step = self.cx.index(index.value);
        let object = self.cx.place(object.value, pos).project(Projection::Deref(Pointer::Object));
        Typed::new(Value::copy(object.project(step)), ty.unwrap_or(Type::UNKNOWN))
    }

    pub(super) fn null(&self, pos: Pos) -> Value {
        Value::literal(literals::null(self.semantics.null_words[0]), pos)
    }

    pub(super) fn unwrap(&mut self, Typed { value, ty }: Typed) -> Typed {
        let pos = value.pos;
        let place = self.cx.place(value, pos);
        self.cx.read(Operand::Copy(place.project(Projection::Deref(Pointer::Object))));
        Typed::new(Value::copy(place), ty.not_null())
    }

    /// Lowers an optional chain with `lower`.
    pub(super) fn in_chain(&mut self, pos: Pos, lower: impl FnOnce(&mut Self) -> Typed) -> Typed {
        let [cut_short, after] = self.cx.blocks();
        let outer = self.cut_short.replace(cut_short);
        let typed = lower(self);
        self.cut_short = outer;
        let mut join = self.join(pos);
        self.give(typed, &mut join);
        self.cx.graph.goto(after);
        self.cx.graph.switch_to(cut_short);
        self.cx.store(join.place, self.null(pos), Store::Hidden);
        self.cx.continue_in(after);
        Typed::new(Value::copy(join.place), join.typed().ty.nullable())
    }

    fn optional(&mut self, inner: &Code<'t>) -> Typed {
        let typed = self.value(inner);
        match self.cut_short {
            Some(cut_short) => self.unless_null(typed, cut_short),
            None => typed,
        }
    }

    /// Goes to `otherwise` if the value is null.
    pub(super) fn unless_null(&mut self, Typed { value, ty }: Typed, otherwise: BlockId) -> Typed {
        let pos = value.pos;
        let operand = self.cx.simple_operand(value);
        let [present] = self.cx.blocks();
        self.cx.branch_on_null(operand, otherwise, present, pos);
        self.cx.graph.switch_to(present);
        Typed::of(operand, ty.not_null(), pos)
    }

    fn coalesce(&mut self, left: &Code<'t>, right: &Code<'t>, pos: Pos) -> Typed {
        let mut join = self.join(pos);
        let [absent, after] = self.cx.blocks();
        let left = self.value(left);
        let present = self.unless_null(left, absent);
        self.give(present, &mut join);
        self.cx.graph.goto(after);
        self.cx.graph.switch_to(absent);
        self.run(right, Some(&mut join));
        self.cx.continue_in(after);
        join.typed()
    }

    pub(super) fn join(&mut self, pos: Pos) -> Join {
        Join { place: self.cx.temporary(Ty::UNKNOWN, pos), ty: Type::NEVER }
    }

    /// Makes this the value of the current branch.
    pub(super) fn give(&mut self, typed: Typed, join: &mut Join) {
        if self.cx.graph.is_open() {
            join.ty = join.ty.join(typed.ty);
            let value = self.for_local(typed, Ty::UNKNOWN);
            self.cx.store(join.place, value, Store::Temporary);
        }
    }
}

impl Join {
    pub(super) fn typed(&self) -> Typed {
        let ty = if self.ty == Type::NEVER { Type::UNKNOWN } else { self.ty };
        Typed::new(Value::copy(self.place), ty)
    }

    /// One for the same value, which has had none yet.
    pub(super) fn share(&self) -> Join {
        Join { place: self.place, ty: Type::NEVER }
    }

    pub(super) fn absorb(&mut self, other: &Join) {
        self.ty = self.ty.join(other.ty);
    }
}

/// For each part, the effects of those after it.
pub(super) fn later_effects(parts: &[Code<'_>]) -> Vec<u8> {
    let mut later = vec![0; parts.len()];
    for index in (1..parts.len()).rev() {
        later[index - 1] = later[index] | parts[index].effects;
    }
    later
}
