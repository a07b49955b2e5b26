//! Declarations, and assignments of every form.

use super::{Binding, Code, Declared, Form, Lowerer, Name, Pattern, Promotion, Typed};
use crate::base::{Pos, grow_stack};
use crate::ir::*;
use crate::lang::tree::{Type, Value, holds};

impl<'t> Lowerer<'t> {
    pub(super) fn declaration(
        &mut self,
        pattern: &Pattern<'t>,
        value: Option<&Code<'t>>,
        store: Store,
    ) {
        let Some(value) = value else {
            if let Pattern::Bind(name, ty, binding) = *pattern {
                self.declare(name, LocalKind::Variable, ty.unwrap_or(Type::UNKNOWN), binding);
            }
            return;
        };
        if let (Pattern::Parts(patterns), Form::Build(_, parts)) = (pattern, &*value.form)
            && patterns.len() == parts.len()
        {
            let values: Vec<_> = parts.iter().map(|part| self.snapshot(part)).collect();
            for (pattern, value) in patterns.iter().zip(values) {
                self.note_unpacked(pattern);
                self.bind(pattern, value, store);
            }
            return;
        }
        if let (Pattern::Bind(_, ty, _), Promotion::Never) = (pattern, self.dialect.promotion) {
            let inferred = literal_type(value);
            self.literal_type =
                inferred.and(ty.or(inferred)).map(Type::not_null).filter(|it| it.is_number());
        }
        let value = self.value(value);
        self.literal_type = None;
        self.bind(pattern, value, store);
    }

    /// Declares a variable in the innermost scope.
    pub(super) fn declare(
        &mut self,
        name: Name<'t>,
        kind: LocalKind,
        ty: Type,
        binding: Binding,
    ) -> Place {
        if let Some(local) = self.cx.lookup_in_innermost(name.text).filter(|_| self.redeclares) {
            if self.type_of(local) != ty {
                self.cx.graph.locals[local.index()].ty = Ty::UNKNOWN;
                self.variables.insert(local, Declared { ty: Type::UNKNOWN, binding });
            }
            return Place::new(local, name.pos);
        }
        let local = self.cx.declare_named(name.text, name.pos, kind, ty.lowered());
        self.variables.insert(local, Declared { ty, binding });
        let place = Place::new(local, name.pos);
        if binding == Binding::Shared {
            self.cx.expose(place);
        }
        place
    }

    /// Declares a variable and gives it its first value.
    pub(super) fn define(
        &mut self,
        name: Name<'t>,
        ty: Option<Type>,
        binding: Binding,
        value: Typed,
        store: Store,
    ) {
        let inferred = match self.semantics.checks_null {
            true => value.ty,
            false => value.ty.nullable_unless_scalar(),
        };
        let ty = ty.unwrap_or(inferred);
        let place = self.declare(name, LocalKind::Variable, ty, binding);
        // After `guard let self`, members are used without naming it.
        let store = if name.text == self.dialect.receiver { Store::Bind } else { store };
        self.store(place, self.type_of(place.local), value, store);
    }

    /// Stores a value in a place that has the type `ty`.
    fn store(&mut self, place: Place, ty: Type, value: Typed, store: Store) {
        let value = self.convert(value, ty);
        let mut value = self.for_local(value, self.graph_type(place));
        if place.as_local().is_some_and(|local| self.binding_of(local) == Binding::Shared) {
            // Another such variable may stand for the same storage.
            value = Value::of(self.cx.snapshot(value), place.pos);
            self.cx.keep_hidden(Value::unknown([], place.pos));
        }
        self.cx.store(place, value, store);
    }

    pub(super) fn binding_of(&self, local: Local) -> Binding {
        self.variables.get(&local).map_or(Binding::Mutable, |declared| declared.binding)
    }

    /// The place that `code` names, which stays the same while code with the effects `later` runs.
    pub(super) fn target(&mut self, code: &Code<'t>, later: u8) -> Option<(Place, Type)> {
        let Typed { value, ty } = match &*code.form {
            Form::Name(name) if name.text == "_" && self.cx.lookup("_").is_none() => return None,
            Form::Name(name) => return Some(self.variable(*name)),
            Form::Declare(Pattern::Bind(name, ty, binding), None, _) => {
                let ty = ty.unwrap_or(Type::UNKNOWN);
                self.cx.graph.note_unpacked(name.pos);
                return Some((self.declare(*name, LocalKind::Variable, ty, *binding), ty));
            }
            _ => self.value(code),
        };
        let Rvalue::Use(Operand::Copy(place)) = value.rvalue else {
            self.cx.discard(value);
            return None;
        };
        if later & holds::ASSIGNMENT == 0 || place.as_local().is_some() {
            return Some((place, ty));
        }
        let mut keep = |local| self.cx.keep(Value::copy(Place::new(local, place.pos))).local;
        let local = keep(place.local);
        let kept = |step: &Projection| match *step {
            Projection::Index(index) => Projection::Index(keep(index)),
            other => other,
        };
        Some((Place { local, path: place.path.iter().map(kept).collect(), ..place }, ty))
    }

    pub(super) fn assign(&mut self, target: &Code<'t>, value: &Code<'t>, is_used: bool) -> Typed {
        if let Form::Chain(inner) = &*target.form {
            return self.in_chain(target.pos, |this| this.assign(inner, value, is_used));
        }
        let place = self.target(target, value.effects);
        let is_variable = place.is_some_and(|(place, _)| {
            self.variables.contains_key(&place.local) && place.as_local().is_some()
        });
        let value = if is_used && !is_variable { self.snapshot(value) } else { self.value(value) };
        match place {
            // The variable itself, so that a test of the result is a test of the variable.
            Some((place, ty)) if is_variable => {
                self.store(place, ty, value, Store::Assign);
                Typed::new(Value::copy(place), ty)
            }
            _ => {
                let pos = value.value.pos;
                let is_text_or_null = value.ty.ty == Ty::STR || !value.ty.ty.is_scalar();
                // A number is converted to the member's type, which is not known.
                let result = match value.value.rvalue {
                    Rvalue::Use(_) if is_text_or_null => value.value.clone(),
                    Rvalue::Use(operand) => Value::unknown([operand], pos),
                    _ => Value::unknown([], pos),
                };
                self.assign_to(place, value, Store::Assign);
                Typed::unknown(result)
            }
        }
    }

    pub(super) fn assign_to(&mut self, place: Option<(Place, Type)>, value: Typed, store: Store) {
        match place {
            Some((place, ty)) => self.store(place, ty, value, store),
            None => {
                let operand = self.cx.operand(value.value);
                self.cx.read(operand);
            }
        }
    }

    pub(super) fn compound(
        &mut self,
        op: BinaryOp,
        target: &Code<'t>,
        value: &Code<'t>,
        pos: Pos,
    ) -> Typed {
        if let Form::Chain(inner) = &*target.form {
            return self.in_chain(pos, |this| this.compound(op, inner, value, pos));
        }
        let Some((place, ty)) = self.target(target, value.effects) else {
            return self.value(value);
        };
        let current = Typed::new(Value::copy(place), ty);
        if op == BinaryOp::Coalesce {
            let [absent, after] = self.cx.blocks();
            self.cx.branch_on_null(Operand::Copy(place), absent, after, pos);
            self.cx.graph.switch_to(absent);
            let value = self.value(value);
            self.store(place, ty, value, Store::Assign);
            self.cx.continue_in(after);
        } else if self.dialect.adds_in_place && !ty.ty.is_scalar() && ty.ty != Ty::STR {
            let right = self.operand(value);
            let call = Value::foreign("operator", [Operand::Copy(place), right], pos);
            let result = self.cx.keep(call);
            if self.binding_of(place.local) != Binding::Immutable || place.as_local().is_none() {
                self.cx.store(place, Value::unknown([Operand::Copy(result)], pos), Store::Compound);
            }
        } else {
            let left = self.before(current.clone(), value.effects);
            let right = self.value(value);
            let result = self.binary(op, left, right, pos);
            self.store_result(place, ty, result);
        }
        current
    }

    /// Stores what a compound assignment has computed, which is no expression of the source.
    fn store_result(&mut self, place: Place, ty: Type, mut result: Typed) {
        if result.value.ty != self.graph_type(place) {
            result.value = Value::copy(self.cx.keep_hidden(result.value));
        }
        self.store(place, ty, Typed::new(result.value, result.ty), Store::Compound);
    }

    pub(super) fn step(
        &mut self,
        op: BinaryOp,
        target: &Code<'t>,
        gives_old: bool,
        pos: Pos,
    ) -> Typed {
        let Some((place, ty)) = self.target(target, 0) else { return Typed::unit(pos) };
        let current = Typed::new(Value::copy(place), ty);
        let old = gives_old.then(|| self.kept(current.clone()));
        let one_type = if ty.width().is_some() { ty } else { Type::int(self.dialect.int) };
        let one = Typed::new(Value::literal(Literal::Int(1), pos), one_type);
        let result = self.binary(op, current.clone(), one, pos);
        self.store_result(place, ty, result);
        old.unwrap_or(current)
    }

    pub(super) fn address(&mut self, target: &Code<'t>) -> Typed {
        let Some((place, _)) = self.target(target, 0) else { return Typed::unit(target.pos) };
        let pointer =
            self.cx.keep(Value::new(Rvalue::Borrow(Mutability::Mutable, place), place.pos));
        Typed::unknown(Value::unknown([Operand::Copy(pointer)], place.pos))
    }
}

/// The type that arithmetic on nothing but number literals has by default.
fn literal_type(code: &Code<'_>) -> Option<Type> {
    grow_stack(|| match &*code.form {
        Form::Literal(_, ty) => Some(*ty).filter(|ty| ty.is_number()),
        Form::Unary(_, operand) => literal_type(operand),
        Form::Binary(op, left, right) | Form::Wrapping(op, left, right) => {
            use BinaryOp::*;
            matches!(op, Add | Sub | Mul | Div | Rem | Shl | Shr | BitAnd | BitOr | BitXor)
                .then_some(())?;
            let sides = [literal_type(right)?, literal_type(left)?];
            Some(if sides.contains(&Type::double()) { Type::double() } else { sides[0] })
        }
        _ => None,
    })
}
