//! The expressions of a function: which statement computes each, and which statements spoil it.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::nature::Natures;
use crate::base::Symbol;
use crate::dataflow::operands::{Stores, assignment, is_implicit_conversion, lent_locals};
use crate::dataflow::spelling::MAX_DEPTH;
use crate::ir::*;

/// Something that an expression depends on, and that a statement may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Input {
    /// Any part of a local.
    Local(Local),
    /// A local, other than by way of one field.
    Whole(Local),
    Field(Local, Symbol),
    /// The object in any of the locals with this representative.
    Object(Local),
    /// Whatever a call or a write through a pointer may change.
    Memory,
    /// The variables that this function's closures and pointers may write.
    Lent,
    Everything,
}

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    /// Its first computation in the source.
    pub(crate) statement: StatementId,
    /// The variables and named constants in it.
    pub(crate) operands: SmallVec<[Operand; 2]>,
    /// All of them are known, or annotated, to be numbers.
    pub(crate) is_numeric: bool,
}

#[derive(Debug)]
pub(crate) struct Table {
    pub(crate) expressions: Vec<Expression>,
    /// The statements whose operands may be swapped.
    pub(crate) commutative: FixedBitSet,
    /// By statement.
    computed: Vec<Option<u32>>,
    changed: Vec<SmallVec<[Input; 2]>>,
    /// The expressions that depend on each input, in ascending order.
    dependents: FxHashMap<Input, Vec<u32>>,
}

/// Equal expressions have equal shapes. The numbers are those of other shapes.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    Constant(Constant),
    Variable(Local),
    /// A step from a place. An index is a shape of its own.
    Step(u32, Projection, Option<u32>),
    Unary(UnaryOp, u32),
    Cast(u32, Ty),
    Binary(BinaryOp, u32, u32),
}

/// An expression as computed at one place.
#[derive(Clone)]
struct Term {
    shape: u32,
    size: u32,
    operands: SmallVec<[Operand; 2]>,
    inputs: SmallVec<[Input; 4]>,
    is_numeric: bool,
    /// The earliest statement that read one of its operands.
    since: u32,
}

struct Builder<'a> {
    cfg: &'a Cfg,
    semantics: &'a Semantics,
    stores: &'a Stores,
    natures: Natures<'a>,
    lent: FixedBitSet,
    shapes: FxHashMap<Shape, u32>,
    /// What the temporaries of the current block hold.
    terms: FxHashMap<Local, Term>,
    last_change: FxHashMap<Input, u32>,
    body: BodyId,
    now: u32,
}

impl Table {
    pub(super) fn new(cfg: &Cfg, semantics: &Semantics, stores: &Stores) -> Table {
        let mut table = Table {
            expressions: Vec::new(),
            commutative: FixedBitSet::with_capacity(cfg.statements.len()),
            computed: vec![None; cfg.statements.len()],
            changed: vec![SmallVec::new(); cfg.statements.len()],
            dependents: FxHashMap::default(),
        };
        let mut builder = Builder {
            cfg,
            semantics,
            stores,
            natures: Natures::new(cfg, semantics, stores),
            lent: lent_locals(cfg, semantics),
            shapes: FxHashMap::default(),
            terms: FxHashMap::default(),
            last_change: FxHashMap::default(),
            body: BodyId::FUNCTION,
            now: 0,
        };
        let (mut ids, mut inputs) = (FxHashMap::default(), Vec::new());
        for block in cfg.block_ids() {
            (builder.terms, builder.body) = (FxHashMap::default(), cfg[block].body);
            for (id, statement) in cfg.statements_of(block) {
                builder.now = id.0;
                if let Some((dest, value, store)) = assignment(statement)
                    && (!matches!(store, Store::Hidden | Store::Compound)
                        || is_implicit_conversion(statement))
                    && let Some(term) = builder.rvalue(value, &mut table.commutative)
                {
                    if matches!(value, Rvalue::Binary(..)) && !term.operands.is_empty() {
                        let next = ids.len() as u32;
                        let expression = *ids.entry((term.shape, builder.body)).or_insert(next);
                        inputs.extend((expression == next).then(|| term.inputs.clone()));
                        table.record(cfg, id, expression, &term);
                    }
                    let is_temporary = |&local: &Local| {
                        cfg[local].kind == LocalKind::Temporary && stores.is_set_once(local)
                    };
                    builder
                        .terms
                        .extend(dest.as_local().filter(is_temporary).map(|local| (local, term)));
                }
                table.changed[id.index()] = builder.changes(statement);
                builder
                    .last_change
                    .extend(table.changed[id.index()].iter().map(|&input| (input, id.0)));
            }
        }
        table.number(&inputs);
        table
    }

    /// The expression that the statement computes.
    pub(super) fn computed(&self, id: StatementId) -> Option<u32> {
        self.computed[id.index()]
    }

    /// Sorted lists of the expressions that the statement spoils.
    pub(super) fn spoiled(&self, id: StatementId) -> impl Iterator<Item = &[u32]> {
        self.changed[id.index()]
            .iter()
            .filter_map(|input| self.dependents.get(input).map(Vec::as_slice))
    }

    fn record(&mut self, cfg: &Cfg, statement: StatementId, id: u32, term: &Term) {
        self.computed[statement.index()] = Some(id);
        let expression =
            Expression { statement, operands: term.operands.clone(), is_numeric: term.is_numeric };
        match self.expressions.get_mut(id as usize) {
            Some(known) if cfg[statement].pos < cfg[known.statement].pos => *known = expression,
            Some(_) => {}
            None => self.expressions.push(expression),
        }
    }

    /// Gives neighbouring numbers to the expressions whose most often changed input is the same, so that a
    /// store skips the ones that are already gone all at once.
    fn number(&mut self, inputs: &[SmallVec<[Input; 4]>]) {
        let mut changes: FxHashMap<Input, (usize, usize)> = FxHashMap::default();
        for (index, &input) in self.changed.iter().flatten().enumerate() {
            changes.entry(input).or_insert((0, index)).0 += 1;
        }
        let mut order: Vec<usize> = (0..inputs.len()).collect();
        order.sort_by_cached_key(|&old| {
            inputs[old].iter().filter_map(|input| changes.get(input)).max()
        });
        let mut numbers = vec![0; order.len()];
        for (number, &old) in (0..).zip(&order) {
            numbers[old] = number;
            inputs[old]
                .iter()
                .for_each(|&input| self.dependents.entry(input).or_default().push(number));
        }
        self.expressions = order.iter().map(|&old| self.expressions[old].clone()).collect();
        self.computed.iter_mut().flatten().for_each(|id| *id = numbers[*id as usize]);
    }
}

impl Builder<'_> {
    fn rvalue(&mut self, value: &Rvalue, commutative: &mut FixedBitSet) -> Option<Term> {
        use BinaryOp::*;
        let (shape, mut term) = match *value {
            Rvalue::Use(operand) => return self.operand(operand),
            Rvalue::Unary(UnaryOp::Len, _) => return None,
            Rvalue::Unary(op, operand) => {
                self.operand(operand).map(|term| (Shape::Unary(op, term.shape), term))?
            }
            Rvalue::Cast(operand, ty) if ty.is_scalar() => {
                self.operand(operand).map(|term| (Shape::Cast(term.shape, ty), term))?
            }
            Rvalue::Binary(op, left, right) => {
                let nature = self.natures.of(left).with(self.natures.of(right));
                let commutes = match op {
                    Add | Mul | Eq | Ne | BitAnd | BitOr | BitXor => {
                        nature.may_be_taken_for_number()
                    }
                    Is | IsNot => {
                        self.semantics.operands == Operands::Coerced
                            && nature.may_be_taken_for_number()
                    }
                    And | Or => nature.is_bool() || self.semantics.enforces_types(),
                    _ => false,
                };
                commutative.set(self.now as usize, commutes);
                let (a, b) = (self.operand(left)?, self.operand(right)?);
                let (first, second) = if commutes && b.shape < a.shape {
                    (b.shape, a.shape)
                } else {
                    (a.shape, b.shape)
                };
                (Shape::Binary(op, first, second), a.merge(b))
            }
            _ => return None,
        };
        (term.shape, term.size) = (self.intern(shape), term.size + 1);
        (term.size < MAX_DEPTH).then_some(term)
    }

    fn operand(&mut self, operand: Operand) -> Option<Term> {
        let nature = self.natures.of(operand);
        let mut term = match operand {
            Operand::Copy(place) | Operand::Move(place) => self.place(place)?,
            Operand::Const(constant) => {
                let is_named =
                    constant.name().is_some() || matches!(constant.literal(), Literal::Opaque(_));
                let may_change = is_named && !self.semantics.enforces_types();
                let inputs = may_change.then_some(Input::Memory).into_iter().collect();
                self.leaf(Shape::Constant(constant), is_named.then_some(operand), inputs)
            }
        };
        term.is_numeric &= nature.is_number();
        Some(term)
    }

    fn place(&mut self, place: Place) -> Option<Term> {
        let mut term = self.local(place)?;
        for &step in place.path.iter() {
            let shape = match step {
                Projection::Element => return None,
                Projection::Index(index) => {
                    let index = self.local(Place::new(index, place.pos))?;
                    let shape = Shape::Step(term.shape, Projection::Element, Some(index.shape));
                    term = term.merge(index);
                    shape
                }
                _ => Shape::Step(term.shape, step, None),
            };
            term.shape = self.intern(shape);
            // Outside Rust a struct's field may be reached through a pointer that the graph does not show.
            if step == Projection::Deref(Pointer::Raw) || !self.semantics.exclusive_borrows {
                term.depend_on(Input::Memory);
            }
        }
        Some(term)
    }

    /// The local at the root of `place`.
    fn local(&mut self, place: Place) -> Option<Term> {
        let (local, decl) = (place.local, &self.cfg[place.local]);
        if decl.name.is_none() || decl.from_macro {
            // A copy stands for the original only while that is unchanged.
            let is_current = |term: &&Term| {
                term.inputs
                    .iter()
                    .all(|input| self.last_change.get(input).is_none_or(|&when| when < term.since))
            };
            return self.terms.get(&local).filter(is_current).cloned();
        }
        let mut inputs: SmallVec<[Input; 8]> = smallvec![
            Input::Local(local),
            first_field(place).unwrap_or(Input::Whole(local)),
            Input::Everything
        ];
        let is_foreign = !self.semantics.exclusive_borrows
            && decl.body != self.body
            && !self.stores.is_set_once(local);
        if decl.kind == LocalKind::Outer || is_foreign {
            inputs.push(Input::Memory);
        }
        if self.lent.contains(local.index()) {
            inputs.push(Input::Lent);
        }
        if !self.semantics.enforces_types()
            && self.natures.of(Operand::Copy(Place::new(local, place.pos))).may_be_object()
        {
            inputs.push(Input::Object(self.natures.alias(local)));
            inputs.extend(self.natures.is_shared(local).then_some(Input::Memory));
        }
        // An overloaded operator may look inside its operand.
        if self.semantics.has_implicit_this && !decl.ty.is_scalar() && decl.ty != Ty::STR {
            inputs.push(Input::Memory);
        }
        let mut term =
            self.leaf(Shape::Variable(local), Some(Operand::Copy(place)), SmallVec::new());
        inputs.into_iter().for_each(|input| term.depend_on(input));
        Some(term)
    }

    fn leaf(
        &mut self,
        shape: Shape,
        operand: Option<Operand>,
        inputs: SmallVec<[Input; 4]>,
    ) -> Term {
        let operands = operand.into_iter().collect();
        Term {
            shape: self.intern(shape),
            size: 0,
            operands,
            inputs,
            is_numeric: true,
            since: self.now,
        }
    }

    fn intern(&mut self, shape: Shape) -> u32 {
        let next = self.shapes.len() as u32;
        *self.shapes.entry(shape).or_insert(next)
    }

    fn changes(&self, statement: &Statement) -> SmallVec<[Input; 2]> {
        let (cfg, is_exclusive) = (self.cfg, self.semantics.exclusive_borrows);
        let mut changed = SmallVec::new();
        let mut write = |place: Place| match first_field(place) {
            _ if cfg[place.local].name.is_none() => {}
            Some(field) => changed.extend([field, Input::Whole(place.local)]),
            None => changed.push(Input::Local(place.local)),
        };
        let Some((dest, value, store)) = assignment(statement) else {
            let is_drop = matches!(statement.kind, StatementKind::Drop(..));
            return if is_drop { smallvec![Input::Memory, Input::Lent] } else { SmallVec::new() };
        };
        write(dest);
        let is_field = self.semantics.has_implicit_this && cfg[dest.local].kind == LocalKind::Outer;
        let mut others: &[Input] =
            if dest.is_indirect() || is_field { &[Input::Memory, Input::Lent] } else { &[] };
        match value {
            Rvalue::Borrow(Mutability::Mutable, place) if is_exclusive => write(*place),
            Rvalue::Closure(body) if is_exclusive => {
                let writes = |capture: &&Capture| capture.mutated && !cfg[*body].is_move;
                cfg[*body]
                    .captures
                    .iter()
                    .filter(writes)
                    .for_each(|capture| write(Place::new(capture.local, statement.pos)));
            }
            Rvalue::Unknown(_) if !is_exclusive => others = &[Input::Memory, Input::Lent],
            Rvalue::Call(call) => match self.stores.known_call(cfg, self.semantics, call, dest) {
                Some(KnownCall::Eval) => others = &[Input::Memory, Input::Everything],
                Some(_) => {}
                None => {
                    others = &[Input::Memory, Input::Lent];
                    for argument in call
                        .args
                        .iter()
                        .filter_map(|argument| argument.place())
                        .filter(|_| is_exclusive)
                    {
                        match self.stores.only_value(cfg, argument.local) {
                            _ if matches!(
                                call.callee,
                                Callee::Unresolved(_) | Callee::Foreign(_)
                            ) && cfg[argument.local].name.is_some() =>
                            {
                                write(argument);
                            }
                            Some(Rvalue::Borrow(Mutability::Mutable, place)) => write(*place),
                            _ => {}
                        }
                    }
                }
            },
            _ => {}
        }
        if is_exclusive && !matches!(value, Rvalue::Unary(..) | Rvalue::Binary(..)) {
            // Whoever is handed a mutable reference may write through it.
            value.for_each_operand(|operand| match operand.place() {
                Some(place)
                    if place.as_local().is_some_and(|local| !cfg[local].ty.is_trivially_copy()) =>
                {
                    write(place)
                }
                Some(place)
                    if matches!(operand, Operand::Move(_)) && place.as_local().is_none() =>
                {
                    write(place)
                }
                _ => {}
            });
        }
        changed.extend_from_slice(others);
        if store == Store::Compound
            && self.semantics.compound_mutates
            && self.natures.of(Operand::Copy(dest)).may_be_object()
        {
            changed.push(Input::Object(self.natures.alias(dest.local)));
            changed.extend(self.natures.is_shared(dest.local).then_some(Input::Memory));
        }
        changed
    }
}

impl Term {
    fn merge(mut self, other: Term) -> Term {
        other.inputs.into_iter().for_each(|input| self.depend_on(input));
        self.operands.extend(other.operands);
        let (size, since) = (self.size + other.size, self.since.min(other.since));
        Term { size, since, is_numeric: self.is_numeric && other.is_numeric, ..self }
    }

    fn depend_on(&mut self, input: Input) {
        if !self.inputs.contains(&input) {
            self.inputs.push(input);
        }
    }
}

/// The field that the place lies in, if it gets there by dereferences alone.
fn first_field(place: Place) -> Option<Input> {
    match place.path.iter().find(|step| !matches!(step, Projection::Deref(_)))? {
        Projection::Field(name) => Some(Input::Field(place.local, *name)),
        _ => None,
    }
}
