//! What is fixed about a function before any value is known: which places have a slot in the state, their
//! enforced types, and who besides the code in sight may change them.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::shape::Shape;
use crate::dataflow::operands::{Stores, assignment, lent_locals};
use crate::ir::*;

/// How far back in its block the parts of a condition are looked for.
pub(super) const WINDOW: u32 = 24;
/// A store to a local forgets its parts one by one, so their number is bounded.
const MAX_PARTS: usize = 32;
/// The path of a stand-in for a collection's length. No real element has a slot.
const LENGTH: &[Projection] = &[Projection::Element];

/// A place without its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Spot {
    pub(super) local: Local,
    pub(super) path: &'static [Projection],
}

impl Spot {
    pub(super) fn whole(local: Local) -> Spot {
        Spot { local, path: &[] }
    }

    /// The stand-in for the length of a variable, or of what it refers to.
    pub(super) fn length(self) -> Option<Spot> {
        matches!(self.path, [] | [Projection::Deref(_)]).then_some(Spot { path: LENGTH, ..self })
    }

    pub(super) fn is_length(self) -> bool {
        self.path == LENGTH
    }
}

/// What can change a slot behind the back of the body that is being analysed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Zone {
    /// Nothing.
    Private,
    /// Any other code, once this body has made a pointer or a closure.
    Lent,
    /// Any call, and any write through a pointer.
    Shared,
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub(super) stores: Stores,
    shapes: Vec<Shape>,
    /// The locals that a pointer or a closure may write at any time.
    lent: FixedBitSet,
    /// The slots of the locals are their indices. Those of their parts follow.
    parts: FxHashMap<Local, SmallVec<[(Spot, u32); 2]>>,
    pub(super) slot_count: usize,
    /// By statement, the first statement of its block.
    block_starts: Vec<u32>,
    /// By block, the temporaries that no other block mentions: those that its terminator cannot need, then the rest.
    pub(super) scratch: Vec<[Vec<u32>; 2]>,
}

impl Layout {
    pub(super) fn new(cfg: &Cfg, semantics: &Semantics) -> Layout {
        let shape = |local: &LocalDecl| {
            if semantics.enforces_types() { Shape::of(local.ty) } else { Shape::Any }
        };
        let mut layout = Layout {
            stores: Stores::new(cfg),
            shapes: cfg.locals.iter().map(shape).collect(),
            lent: lent_locals(cfg, semantics),
            parts: FxHashMap::default(),
            slot_count: cfg.locals.len(),
            block_starts: vec![0; cfg.statements.len()],
            scratch: vec![Default::default(); cfg.blocks.len()],
        };
        for block in &cfg.blocks {
            let Block { statements, .. } = block;
            layout.block_starts[statements.start as usize..statements.end as usize]
                .fill(statements.start);
        }
        layout.find_parts(cfg, semantics);
        layout.find_scratch(cfg);
        layout
    }

    /// The place, seen through a shared borrow of something that cannot change while the borrow lives.
    pub(super) fn spot(&self, cfg: &Cfg, place: Place) -> Spot {
        let mut spot = Spot { local: place.local, path: place.path.as_slice() };
        for _ in 0..3 {
            let [Projection::Deref(Pointer::Shared), rest @ ..] = spot.path else { break };
            match self.borrowed(cfg, spot.local) {
                Some(target) if target.path.is_empty() => spot = Spot { path: rest, ..target },
                Some(target) if rest.is_empty() => spot = target,
                _ => break,
            }
        }
        spot
    }

    /// What a call's argument refers to, or else the argument itself.
    pub(super) fn referent(&self, cfg: &Cfg, argument: Operand) -> Option<Spot> {
        let place = argument.place()?;
        Some(
            place
                .as_local()
                .and_then(|local| self.borrowed(cfg, local))
                .unwrap_or_else(|| self.spot(cfg, place)),
        )
    }

    fn borrowed(&self, cfg: &Cfg, reference: Local) -> Option<Spot> {
        let Rvalue::Borrow(Mutability::Shared, target) = self.stores.only_value(cfg, reference)?
        else {
            return None;
        };
        let stays = !target.is_indirect() || self.stores.is_set_once(target.local);
        let is_stable = stays
            && !self.is_lent(reference)
            && matches!(cfg[reference].ty.kind(), TyKind::Ref(..));
        is_stable.then(|| Spot { local: target.local, path: target.path.as_slice() })
    }

    pub(super) fn slot(&self, spot: Spot) -> Option<u32> {
        match spot.path {
            [] => Some(spot.local.0),
            _ => {
                self.parts(spot.local).iter().find(|(part, _)| *part == spot).map(|(_, slot)| *slot)
            }
        }
    }

    pub(super) fn parts(&self, local: Local) -> &[(Spot, u32)] {
        self.parts.get(&local).map_or(&[], |parts| parts)
    }

    pub(super) fn is_lent(&self, local: Local) -> bool {
        self.lent.contains(local.index())
    }

    pub(super) fn zone(&self, cfg: &Cfg, semantics: &Semantics, body: BodyId, spot: Spot) -> Zone {
        let local = &cfg[spot.local];
        let is_aliased =
            |step: &Projection| matches!(step, Projection::Deref(Pointer::Raw | Pointer::Object));
        let is_foreign = local.body != body
            && (self.is_lent(spot.local) || !self.stores.is_set_once(spot.local));
        let is_part = !spot.path.is_empty()
            && (spot.is_length() || self.shapes[spot.local.index()] != Shape::Object);
        if local.kind == LocalKind::Outer
            || spot.path.iter().any(is_aliased)
            || !semantics.exclusive_borrows && (is_foreign || is_part)
            || local.body != body && self.is_lent(spot.local)
        {
            return Zone::Shared;
        }
        if self.is_lent(spot.local) { Zone::Lent } else { Zone::Private }
    }

    pub(super) fn shape(&self, cfg: &Cfg, spot: Spot) -> Shape {
        let own = self.shapes[spot.local.index()];
        if spot.path.is_empty() || own == Shape::Any {
            return own;
        }
        let step_into = |ty: Ty, step: &Projection| match (ty.kind(), step) {
            (TyKind::Ref(_, inner) | TyKind::Ptr(_, inner), Projection::Deref(_))
            | (TyKind::Array(inner) | TyKind::Slice(inner), Projection::Index(_)) => Some(inner),
            (TyKind::Tuple(items), Projection::Field(name)) => {
                items.get(name.as_str().parse::<usize>().ok()?).copied()
            }
            _ => None,
        };
        spot.path.iter().try_fold(cfg[spot.local].ty, step_into).map_or(Shape::Any, Shape::of)
    }

    pub(super) fn operand_shape(&self, cfg: &Cfg, operand: Operand) -> Shape {
        match operand {
            Operand::Copy(place) | Operand::Move(place) => self.shape(cfg, self.spot(cfg, place)),
            Operand::Const(constant) => match constant.literal() {
                Literal::Int(_) | Literal::BigInt(_) | Literal::Float(_) | Literal::Str(_) => {
                    Shape::Untyped
                }
                Literal::Bool(_) => Shape::Bool,
                _ => Shape::Any,
            },
        }
    }

    /// The type that an operator works in, as far as its operands show.
    pub(super) fn operator_shape(
        &self,
        cfg: &Cfg,
        op: BinaryOp,
        left: Operand,
        right: Operand,
    ) -> Shape {
        match (self.operand_shape(cfg, left), self.operand_shape(cfg, right)) {
            (Shape::Untyped, Shape::Untyped) => Shape::Untyped,
            (Shape::Untyped, _) if op.is_shift() => Shape::Any,
            (left, _) if op.is_shift() => left,
            (left, right) => left.unify(right),
        }
    }

    /// The statements before `end` in its block, up to [`WINDOW`] of them.
    pub(super) fn window(&self, end: StatementId) -> std::ops::Range<u32> {
        self.block_starts[end.index()].max(end.0.saturating_sub(WINDOW))..end.0
    }

    fn find_parts(&mut self, cfg: &Cfg, semantics: &Semantics) {
        let mut spots = Vec::new();
        let mut note = |place: Place, access: Access| {
            if access == Access::Copy
                || access == Access::Move
                || access == Access::Borrow(Mutability::Shared)
            {
                let spot = self.spot(cfg, place);
                let is_plain = |step: &&Projection| {
                    !matches!(step, Projection::Index(_) | Projection::Element)
                };
                let is_end = |&end: &usize| {
                    spot.path
                        .get(end)
                        .is_none_or(|next| *next == Projection::Deref(Pointer::Object))
                };
                let ends = (1..=spot.path.iter().take_while(is_plain).count()).filter(is_end);
                spots.extend(ends.map(|end| Spot { path: &spot.path[..end], ..spot }));
            }
        };
        cfg.statements.iter().for_each(|statement| statement.for_each_place(&mut note));
        cfg.blocks.iter().for_each(|block| block.terminator.for_each_place(&mut note));
        let measured =
            cfg.statements.iter().filter_map(|statement| self.measured(cfg, semantics, statement));
        for spot in measured.collect::<Vec<_>>().into_iter().chain(spots) {
            let parts = self.parts.entry(spot.local).or_default();
            if parts.len() < MAX_PARTS && parts.iter().all(|(known, _)| *known != spot) {
                parts.push((spot, self.slot_count as u32));
                self.slot_count += 1;
            }
        }
    }

    /// The length that the statement computes, if it is a variable's.
    pub(super) fn measured(
        &self,
        cfg: &Cfg,
        semantics: &Semantics,
        statement: &Statement,
    ) -> Option<Spot> {
        let collection = match assignment(statement)? {
            (_, Rvalue::Unary(UnaryOp::Len, operand), _) => *operand,
            (dest, Rvalue::Call(call), _)
                if self.stores.known_call(cfg, semantics, call, dest)? == KnownCall::Len =>
            {
                *call.args.first()?
            }
            _ => return None,
        };
        self.referent(cfg, collection)?.length()
    }

    fn find_scratch(&mut self, cfg: &Cfg) {
        #[derive(Clone, Copy, PartialEq)]
        enum Home {
            Unseen,
            /// Written first in this block, and last mentioned at this statement.
            Block(BlockId, u32),
            Several,
        }
        let mut homes = vec![Home::Unseen; cfg.locals.len()];
        for block in cfg.block_ids() {
            let mut note = |index: u32, place: Place, access: Access| {
                let home = &mut homes[place.local.index()];
                *home = match *home {
                    Home::Unseen if access == Access::Write => Home::Block(block, index),
                    Home::Block(own, _) if own == block => Home::Block(block, index),
                    _ => Home::Several,
                };
            };
            cfg.statements_of(block)
                .for_each(|(id, statement)| statement.for_each_place(|p, a| note(id.0, p, a)));
            cfg[block]
                .terminator
                .for_each_place(|place, access| note(cfg[block].statements.end, place, access));
        }
        for (index, (home, local)) in homes.into_iter().zip(&cfg.locals).enumerate() {
            if let (Home::Block(block, last), LocalKind::Temporary) = (home, local.kind) {
                let is_tested = !matches!(cfg[block].terminator, Terminator::Goto(_));
                let is_late = is_tested && last + WINDOW >= cfg[block].statements.end;
                self.scratch[block.index()][usize::from(is_late)].push(index as u32);
            }
        }
    }
}
