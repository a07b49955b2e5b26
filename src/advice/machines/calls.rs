//! What calls do to the state: the few of std that move or compare it, and the user's helpers.

use super::explore::{Context, Evidence, Writer};
use super::places::CanonicalPlace;
use super::run::{Run, run_callee};
use super::uses::{is_store, survey};
use super::worlds::{Parts, Stage, Value, World, outermost};
use crate::base::{Def, Pos};
use crate::ir::*;
use crate::lang;
use crate::lang::rust::calls::{adt, contains, signature};

/// Takes each world in which a call returns, with its result.
type Returns<'a> = &'a mut dyn FnMut(World, Parts);

impl Run<'_> {
    pub(super) fn call(&self, mut world: World, id: StatementId, call: &Call, out: Returns<'_>) {
        let pos = self.cfg[id].pos;
        let arg = |index: usize| {
            call.args.get(index).map(|&arg| self.operand(&world, arg)).unwrap_or_default()
        };
        let result = match call.std_name.map_or("", |name| name.as_str()) {
            name @ ("PartialEq::eq" | "PartialEq::ne") => {
                let sides = [arg(0), arg(1)].map(outermost);
                world.is_tested |= sides.iter().flatten().any(Value::is_from_state);
                let is_equal = self.compare(sides);
                is_equal
                    .map(|is_equal| Value::flag(is_equal == (name == "PartialEq::eq")).whole())
                    .unwrap_or_default()
            }
            "Clone::clone" | "Cell::get" | "mem::discriminant" => arg(0),
            "Option::unwrap" | "Option::expect" | "Result::unwrap" | "Result::expect" => {
                contents(arg(0))
            }
            name if is_store(name) && self.argument_place(call, 0).is_some() => {
                return self.exchange(world, name, call, pos, out);
            }
            _ => {
                let context =
                    self.survey.callee(id).and_then(|callee| self.context(&world, callee, call));
                // The callee may overwrite whatever it is lent.
                for place in call.args.iter().filter_map(|arg| arg.place()) {
                    if matches!(
                        self.cfg[place.local].ty.kind(),
                        TyKind::Ref(Mutability::Mutable, _)
                    ) {
                        world.write(self.survey.aliases.canonical(place), Parts::new());
                    }
                }
                match context {
                    Some(context) => return self.follow(world, context, pos, out),
                    None => Parts::new(),
                }
            }
        };
        out(world, result);
    }

    fn compare(&self, sides: [Option<Value>; 2]) -> Option<bool> {
        let tags = sides.map(|side| side.filter(|value| !value.is_flag)?.only());
        let [Some(left), Some(right)] = tags else { return None };
        let variant = &adt(self.explorer.db, self.explorer.enum_).variants[usize::from(left)];
        // Values of one variant may still differ in what they hold.
        let has_contents = !variant.fields.is_empty();
        (left != right || !has_contents).then_some(left == right)
    }

    fn argument_place(&self, call: &Call, index: usize) -> Option<CanonicalPlace> {
        Some(self.survey.aliases.canonical(call.args.get(index)?.place()?))
    }

    /// `mem::replace` and its kin.
    fn exchange(&self, mut world: World, name: &str, call: &Call, pos: Pos, out: Returns<'_>) {
        let is_swap = name == "mem::swap";
        let (target, other) =
            if is_swap && self.argument_place(call, 1) == self.subject { (1, 0) } else { (0, 1) };
        let Some(location) = self.argument_place(call, target) else {
            return out(world, Parts::new());
        };
        let is_state = Some(location) == self.subject;
        if is_state && name != "Cell::set" {
            self.settle(&mut world);
        }
        let mut old = self.read(&world, location);
        let new = call.args.get(other).map(|&arg| self.operand(&world, arg)).unwrap_or_default();
        if let Some(partner) = self.argument_place(call, other).filter(|_| is_swap) {
            world.write(partner, std::mem::take(&mut old));
        }
        if self.subject.is_none_or(|subject| subject.inside(location).is_none()) {
            world.write(location, new);
            return out(world, old);
        }
        let new = outermost(new).filter(|_| is_state);
        let placeholder = match new.as_ref().map(|value| value.tags.as_slice()) {
            _ if !is_state || name == "Cell::set" => None,
            Some(&[(tag, Some(origin))]) => Some((Some(tag), origin)),
            None if name.ends_with("take") => Some((None, self.origin(pos))),
            _ => None,
        };
        match placeholder {
            Some(_) => out(World { stage: Stage { placeholder, ..world.stage }, ..world }, old),
            None => self.store(world, new, Some(pos), &mut |world| out(world, old.clone())),
        }
    }

    /// How the callee starts, if it may change the state, tell something about it or make a new
    /// one.
    fn context(&self, world: &World, function: Def, call: &Call) -> Option<Context> {
        let db = self.explorer.db;
        let is_on_state = |location: CanonicalPlace| {
            self.subject.is_some_and(|subject| subject.inside(location).is_some())
        };
        let is_concerned = |index: usize| {
            let parts = self.operand(world, call.args[index]);
            self.argument_place(call, index).is_some_and(is_on_state)
                || parts.iter().any(|(_, value)| !value.is_flag)
        };
        let makes_state = self.returns_state(function);
        let is_given_state = (0..call.args.len()).any(is_concerned);
        if !makes_state && !is_given_state {
            return None;
        }
        let cfg = lang::cfg(db, function);
        // A local that takes whatever a call chooses, as in `key = read_key()`, holds the input.
        let chooses =
            || cfg.blocks.iter().any(|block| block.terminator.successors().nth(1).is_some());
        if !is_given_state && self.holder == Evidence::None && chooses() {
            return None;
        }
        let mut subject = None;
        let mut args = Vec::new();
        for (index, (&param, &arg)) in cfg.function().params.iter().zip(&call.args).enumerate() {
            let way = self
                .argument_place(call, index)
                .zip(self.subject)
                .and_then(|(location, subject)| subject.inside(location));
            if let Some(way) =
                way.filter(|way| !way.is_empty() || matches!(cfg[param].ty.kind(), TyKind::Ref(..)))
            {
                subject = subject.or(Some(CanonicalPlace::new(param).join(way)));
            }
            let parts = self
                .operand(world, arg)
                .into_iter()
                .map(|(path, value)| (CanonicalPlace::new(param).join(&path), value));
            args.extend(parts.filter(|(location, _)| Some(*location) != subject));
        }
        let is_test = signature(db, function).result == Ty::BOOL
            || survey(db, function).tested.contains(&self.explorer.enum_);
        let (stage, is_tested) =
            if subject.is_some() { (world.stage, world.is_tested) } else { Default::default() };
        let is_writer = self.is_written_by(function, BodyId::FUNCTION, subject);
        (makes_state || is_test || is_writer).then_some(Context {
            function,
            subject,
            holder: self.holder,
            stage,
            is_tested,
            args,
        })
    }

    fn follow(&self, world: World, context: Context, pos: Pos, out: Returns<'_>) {
        let Context { function, subject, .. } = context;
        // Where a constructor such as `State::new()` names its variant says nothing about this
        // transition.
        let is_constructor =
            subject.is_none() && context.args.iter().all(|(_, value)| value.is_flag);
        let Some(outcomes) = run_callee(self.explorer, &context) else {
            if self.is_written_by(function, BodyId::FUNCTION, subject) {
                return self.in_any_state(world).for_each(|world| out(world, Parts::new()));
            }
            return out(world, Parts::new());
        };
        for (exit, result) in outcomes.iter() {
            let stage = if subject.is_some() { exit.stage } else { world.stage };
            let mut after =
                World { stage, is_tested: world.is_tested || exit.is_tested, ..world.clone() };
            // A helper that hands back the old state leaves it to its caller to put a new one.
            if stage.placeholder != world.stage.placeholder && !self.returns_state(function) {
                self.settle(&mut after);
            }
            let mut result = result.clone();
            for (_, value) in
                result.iter_mut().filter(|(_, value)| is_constructor && !value.is_flag)
            {
                value.tags.iter_mut().for_each(|(_, origin)| *origin = Some(self.origin(pos)));
                value.tags.dedup();
            }
            out(after, result);
        }
    }

    fn returns_state(&self, function: Def) -> bool {
        let mut is_state =
            |ty: Ty| matches!(ty.kind(), TyKind::Adt(def, _) if def == self.explorer.enum_);
        contains(signature(self.explorer.db, function).result, &mut is_state)
    }

    pub(super) fn is_written_by(
        &self,
        function: Def,
        body: BodyId,
        location: Option<CanonicalPlace>,
    ) -> bool {
        location.is_some_and(|location| {
            self.explorer.writers.contains(&Writer { function, body, location })
        })
    }
}

/// What a `Some` or an `Ok` holds.
fn contents(parts: Parts) -> Parts {
    let inner = parts.into_iter().filter_map(|(path, value)| match path.as_slice() {
        [Projection::Variant(name), _, rest @ ..] if name.as_str() != "Err" => {
            Some((Path::new(rest), value))
        }
        _ => None,
    });
    inner.collect()
}
