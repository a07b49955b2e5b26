//! What statements and branches do to the worlds: the instance of the shared solver.

use std::borrow::Cow;

use super::explore::Evidence;
use super::places::CanonicalPlace;
use super::run::Run;
use super::worlds::{Origin, Parts, Stage, Tag, Value, World, Worlds, outermost};
use crate::base::{Def, Pos, Symbol};
use crate::dataflow::solver::{Analysis, Direction};
use crate::ir::*;
use crate::lang::rust::calls::{adt, known};

/// How deep inside tuples and wrappers a value is followed.
const MAX_NESTING: usize = 6;

impl Analysis for Run<'_> {
    type State = Worlds;

    const DIRECTION: Direction = Direction::Forward;

    fn initial(&self, _: BodyId) -> Worlds {
        self.entry.clone()
    }

    fn join(&self, state: &mut Worlds, other: &Worlds) -> bool {
        other.iter().filter(|&world| state.add(world.clone())).count() > 0
    }

    fn statement(&self, state: &mut Worlds, id: StatementId, statement: &Statement) {
        let StatementKind::Assign { dest, value, store } = &statement.kind else { return };
        if self.survey.aliases.is_alias(*dest) {
            return;
        }
        for world in state.take().take_while(|world| self.explorer.spend(world.size())) {
            let mut assign = |mut world: World, parts: Parts| {
                // What is known of a spent temporary would be dragged through every later join.
                value.for_each_place(|place, _| {
                    if self.survey.read_once.contains(place.local.index()) {
                        world.write(CanonicalPlace::new(place.local), Parts::new());
                    }
                });
                self.assign(world, *dest, parts, *store, state)
            };
            match value {
                Rvalue::Call(call) => self.call(world, id, call, &mut assign),
                // The closure is explored by itself, and may run at any time from here on.
                Rvalue::Closure(body) if self.is_written_by(self.function, *body, self.subject) => {
                    self.in_any_state(world).for_each(|world| assign(world, Parts::new()));
                }
                _ => {
                    let parts = self.evaluate(&world, value, statement.pos);
                    assign(world, parts);
                }
            }
        }
    }

    fn edge<'s>(&self, state: &'s Worlds, block: BlockId, edge: Edge) -> Option<Cow<'s, Worlds>> {
        let after: Worlds = match (&self.cfg[block].terminator, edge) {
            (&Terminator::Branch { condition, .. }, Edge::Branch(way)) => {
                let is_possible = |world: &&World| self.flag(world, condition) != Some(!way);
                state.iter().filter(is_possible).cloned().collect()
            }
            (Terminator::Switch { subject, cases, .. }, Edge::Case(index)) => {
                let wanted = self.case_tag(cases[index].0);
                self.narrow(state, *subject, |tag| wanted.is_none_or(|wanted| wanted == tag))
            }
            (Terminator::Switch { subject, cases, .. }, Edge::Otherwise) => {
                let taken: Vec<Tag> =
                    cases.iter().filter_map(|(case, _)| self.case_tag(*case)).collect();
                self.narrow(state, *subject, |tag| !taken.contains(&tag))
            }
            _ => return (!state.is_empty()).then_some(Cow::Borrowed(state)),
        };
        (!after.is_empty()).then_some(Cow::Owned(after))
    }
}

impl Run<'_> {
    /// The worlds in which the place may have a tag that `passes`.
    fn narrow(&self, state: &Worlds, place: Place, passes: impl Fn(Tag) -> bool) -> Worlds {
        let location = self.survey.aliases.canonical(place);
        let narrowed = state.iter().cloned().filter_map(|mut world| {
            let Some(mut value) = outermost(self.read(&world, location)) else {
                return Some(world);
            };
            world.is_tested |= value.is_from_state();
            let before = value.tags.len();
            value.tags.retain(|(tag, _)| passes(*tag));
            if value.tags.is_empty() && !value.is_open {
                return None;
            }
            if value.tags.len() < before {
                let inner = world.read(location).into_iter().filter(|(path, _)| !path.is_empty());
                world.write(location, inner.chain(value.whole()).collect());
            }
            Some(world)
        });
        narrowed.collect()
    }

    fn case_tag(&self, case: Case) -> Option<Tag> {
        match case {
            Case::Variant(def, name) => self.variant(def, name, None)?.only(),
            Case::Equals(constant) => literal(constant)?.only(),
            Case::Range(..) | Case::Other => None,
        }
    }

    fn variant(&self, def: Def, name: Symbol, pos: Option<Pos>) -> Option<Value> {
        let db = self.explorer.db;
        if def == self.explorer.enum_ {
            let index =
                adt(db, def).variants.iter().position(|variant| variant.name == Some(name))?;
            return Some(Value::variant(index as Tag, pos.map(|pos| self.origin(pos))));
        }
        let is_flag = matches!(def.name(db).as_str(), "Option" | "Result")
            && def.krate(db) == known(db).root.krate(db);
        is_flag.then(|| Value::flag(matches!(name.as_str(), "Some" | "Ok")))
    }

    pub(super) fn origin(&self, pos: Pos) -> Origin {
        self.explorer.origin(self.function, pos)
    }

    fn evaluate(&self, world: &World, value: &Rvalue, pos: Pos) -> Parts {
        let flag = |is_set: Option<bool>| {
            is_set.map(|is_set| Value::flag(is_set).whole()).unwrap_or_default()
        };
        match *value {
            Rvalue::Use(operand) => self.operand(world, operand),
            Rvalue::Unary(UnaryOp::Not, operand) => {
                flag(self.flag(world, operand).map(|is_set| !is_set))
            }
            Rvalue::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                let sides = [left, right].map(|side| self.flag(world, side));
                // One `true` decides an `||`, and one `false` an `&&`.
                let decisive = Some(op == BinaryOp::Or);
                flag(if sides.contains(&decisive) { decisive } else { sides[0].and(sides[1]) })
            }
            Rvalue::Aggregate(ref aggregate) => self.aggregate(world, aggregate, pos),
            _ => Parts::new(),
        }
    }

    fn aggregate(&self, world: &World, aggregate: &Aggregate, pos: Pos) -> Parts {
        let (mut parts, variant) = match aggregate.kind {
            AggregateKind::Adt(def, Some(name)) => (
                self.variant(def, name, Some(pos)).map(Value::whole).unwrap_or_default(),
                Some(Projection::Variant(name)),
            ),
            AggregateKind::Adt(_, None) | AggregateKind::Tuple => (Parts::new(), None),
            AggregateKind::Named(_) => return Parts::new(),
        };
        for (index, &(name, operand)) in aggregate.fields.iter().enumerate() {
            let known = self.operand(world, operand).into_iter();
            for (path, value) in known.filter(|(path, _)| path.len() < MAX_NESTING) {
                let field =
                    Projection::Field(name.unwrap_or_else(|| Symbol::new(&index.to_string())));
                let way = variant.into_iter().chain([field]).chain(path.iter().copied());
                parts.push((way.collect(), value));
            }
        }
        parts
    }

    fn flag(&self, world: &World, operand: Operand) -> Option<bool> {
        Some(outermost(self.operand(world, operand))?.only()? == 1)
    }

    pub(super) fn operand(&self, world: &World, operand: Operand) -> Parts {
        match operand {
            Operand::Copy(place) | Operand::Move(place) => {
                self.read(world, self.survey.aliases.canonical(place))
            }
            Operand::Const(constant) => literal(constant).map(Value::whole).unwrap_or_default(),
        }
    }

    pub(super) fn read(&self, world: &World, location: CanonicalPlace) -> Parts {
        let mut parts = world.read(location);
        let present = world.stage.placeholder.map_or(Some(world.stage.variant), |(left, _)| left);
        if let Some((path, tag)) =
            self.subject.and_then(|subject| subject.inside(location)).zip(present)
        {
            parts.push((Path::new(path), Value::variant(tag, None)));
        }
        parts
    }

    fn assign(
        &self,
        mut world: World,
        dest: Place,
        mut parts: Parts,
        store: Store,
        out: &mut Worlds,
    ) {
        let location = self.survey.aliases.canonical(dest);
        // A placeholder that an error leaves behind was not meant to stay.
        if dest.local == self.cfg.function().result && self.is_error(dest.local, &parts) {
            world.stage.placeholder = None;
        }
        let Some(subject) = self.subject.filter(|&subject| is_replaced(subject, location)) else {
            // A closure may overwrite what it captures at any time.
            let mut captures = self.cfg.bodies.iter().flat_map(|body| &body.captures);
            if !parts.is_empty()
                && captures.any(|capture| capture.mutated && capture.local == location.local)
            {
                parts.clear();
            }
            world.write(location, parts);
            out.add(world);
            return;
        };
        let is_pointer = dest
            .as_local()
            .is_some_and(|local| matches!(self.cfg[local].ty.kind(), TyKind::Ref(..)));
        let is_itself = location == subject && !is_pointer;
        let is_reassigned = is_itself && store == Store::Assign;
        world.write(location, Parts::new());
        world.is_tested &= is_reassigned;
        let value = outermost(parts).filter(|_| is_itself);
        self.store(world, value, is_reassigned.then_some(dest.pos), &mut |world| {
            _ = out.add(world)
        });
    }

    fn is_error(&self, result: Local, parts: &Parts) -> bool {
        let TyKind::Adt(def, _) = self.cfg[result].ty.kind() else { return false };
        def.name(self.explorer.db).as_str() == "Result"
            && parts.contains(&(Path::EMPTY, Value::flag(false)))
    }

    /// Gives the state a value. With the position of a reassignment, that is a change to note.
    pub(super) fn store(
        &self,
        world: World,
        value: Option<Value>,
        at: Option<Pos>,
        out: &mut dyn FnMut(World),
    ) {
        let from = world.stage.variant;
        for &(to, origin) in value.iter().flat_map(|value| &value.tags) {
            if let Some(pos) = at.filter(|_| origin.is_some() || to != from) {
                let origin = origin.unwrap_or_else(|| self.origin(pos));
                self.explorer.note(from, (to, origin), self.evidence(&world), false);
            }
            out(World { stage: Stage { variant: to, placeholder: None }, ..world.clone() });
        }
        if value.is_none_or(|value| value.is_open) {
            self.in_any_state(world).for_each(out);
        }
    }

    /// Takes a placeholder that is still there for the new state.
    pub(super) fn settle(&self, world: &mut World) {
        if let Some((Some(to), origin)) = world.stage.placeholder {
            self.explorer.note(
                world.stage.variant,
                (to, origin),
                self.evidence(world),
                world.is_tested,
            );
            world.stage = Stage { variant: to, placeholder: None };
        }
    }

    fn evidence(&self, world: &World) -> Evidence {
        if world.is_tested { Evidence::Guarded } else { self.holder }
    }

    pub(super) fn in_any_state(&self, world: World) -> impl Iterator<Item = World> + use<> {
        let stages =
            (0..self.explorer.variant_count).map(|variant| Stage { variant, placeholder: None });
        stages.map(move |stage| World { stage, ..world.clone() })
    }
}

/// Whether a store to `location` overwrites the state, or makes it another element.
fn is_replaced(subject: CanonicalPlace, location: CanonicalPlace) -> bool {
    subject.inside(location).is_some() || subject.path.contains(&Projection::Index(location.local))
}

fn literal(constant: Constant) -> Option<Value> {
    if let Literal::Bool(is_set) = constant.literal() { Some(Value::flag(is_set)) } else { None }
}
