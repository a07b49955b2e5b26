//! What is fixed about a function before any fact is known, and how its places become terms.

use rustc_hash::FxHashMap;

use super::facts::{Fact, Number, Range, Term};
use crate::base::Pos;
use crate::dataflow::operands::assignment;
use crate::ir::*;
use crate::lang::link::hazards::{Claim, Contract, Quantity, Semantics};

pub(super) struct Layout<'a> {
    pub(super) cfg: &'a Cfg,
    pub(super) semantics: &'a dyn Semantics,
    /// Holds a statement's value until it is stored, so that `i = i + 1` can speak of both.
    pub(super) scratch: Place,
    pub(super) contracts: FxHashMap<StatementId, Contract>,
    /// By reference, the places that it may borrow mutably, and whether their lengths stay.
    pub(super) loans: FxHashMap<Local, Vec<(Place, bool)>>,
    /// The places that a raw pointer may write at any time.
    exposed: Vec<Place>,
    /// By local, the last statement that names a temporary which no other block names.
    pub(super) last_uses: Vec<Option<u32>>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(cfg: &'a Cfg, semantics: &'a dyn Semantics) -> Layout<'a> {
        let scratch = Place::new(Local::new(cfg.locals.len()), Pos(0));
        let mut layout = Layout {
            cfg,
            semantics,
            scratch,
            contracts: FxHashMap::default(),
            loans: FxHashMap::default(),
            exposed: Vec::new(),
            last_uses: last_uses(cfg),
        };
        let mut keeps_length = vec![false; cfg.locals.len()];
        for (index, statement) in cfg.statements.iter().enumerate() {
            let id = StatementId::new(index);
            if let Some((_, Rvalue::Call(call), _)) = assignment(statement)
                && let Some(contract) = semantics.contract(id, call, scratch)
            {
                if let Some(Operand::Move(receiver)) = call.args.first()
                    && cfg[receiver.local].kind == LocalKind::Temporary
                    && receiver.path.is_empty()
                {
                    keeps_length[receiver.local.index()] = contract.keeps_length;
                }
                layout.contracts.insert(id, contract);
            }
        }
        layout.find_loans(&keeps_length);
        layout
    }

    fn find_loans(&mut self, keeps_length: &[bool]) {
        let cfg = self.cfg;
        let is_raw = |local: &LocalDecl| matches!(local.ty.kind(), TyKind::Ptr(..));
        let has_raw_pointer = cfg.locals.iter().any(is_raw);
        for (dest, value, _) in cfg.statements.iter().filter_map(assignment) {
            let &Rvalue::Borrow(mutability, place) = value else { continue };
            let is_mutable = mutability == Mutability::Mutable;
            if is_mutable && has_raw_pointer || is_raw(&cfg[dest.local]) {
                self.exposed.push(place);
            }
            if is_mutable {
                let stays = keeps_length[dest.local.index()] || is_fixed(self.semantics.ty(place));
                self.loans.entry(dest.local).or_default().push((place, stays));
            }
        }
    }

    pub(super) fn is_sequence(&self, ty: Ty) -> bool {
        is_fixed(ty) || self.semantics.is_growable(ty)
    }

    /// `None` for a place that something out of sight may change, or that has no one name.
    pub(super) fn term(&self, place: Place, is_length: bool) -> Option<Term> {
        let is_named = |step: &Projection| {
            !matches!(
                step,
                Projection::Index(_) | Projection::Element | Projection::Deref(Pointer::Raw)
            )
        };
        let term = Term { local: place.local, path: place.path, is_length };
        let may_change = |&exposed: &Place| {
            term.is_under(exposed)
                && !(is_length && exposed.path == place.path && is_fixed(self.semantics.ty(place)))
        };
        (place.path.iter().all(is_named) && !self.exposed.iter().any(may_change)).then_some(term)
    }

    /// `dest` is where the scratch value will go, and so gives it its type.
    pub(super) fn ty(&self, place: Place, dest: Option<Place>) -> Ty {
        if place.local != self.scratch.local {
            return self.semantics.ty(place);
        }
        let Some(dest) = dest else { return Ty::UNKNOWN };
        self.semantics.ty(place.path.iter().fold(dest, |whole, &step| whole.project(step)))
    }

    pub(super) fn number(&self, quantity: Quantity, dest: Option<Place>) -> Number {
        match quantity {
            Quantity::Number(value) => Number::exactly(value),
            Quantity::Value(Operand::Const(constant)) => {
                self.integer(constant).map_or(Number::UNKNOWN, Number::exactly)
            }
            Quantity::Value(Operand::Copy(place) | Operand::Move(place)) => {
                match integers(self.ty(place, dest)) {
                    Some(range) => Number { term: self.term(place, false), range },
                    None => Number::UNKNOWN,
                }
            }
            Quantity::Length(place) => self.length(place, dest),
        }
    }

    fn length(&self, place: Place, dest: Option<Place>) -> Number {
        let ty = self.ty(place, dest);
        if matches!(ty.kind(), TyKind::Array(_))
            && place.local != self.scratch.local
            && let Some(length) = self.semantics.fixed_length(place)
        {
            return Number::exactly(length);
        }
        // Only a list of values without a size can be longer than an allocation.
        let takes_room = match ty.kind() {
            TyKind::Slice(item) | TyKind::Array(item) => item.is_scalar(),
            kind => kind == TyKind::Str,
        };
        let high = if takes_room { isize::MAX as i128 } else { Range::LENGTH.high };
        let term = self.term(place, true).filter(|_| self.is_sequence(ty));
        Number { term, range: Range { low: 0, high } }
    }

    pub(super) fn integer(&self, constant: Constant) -> Option<i128> {
        match constant.literal() {
            Literal::Int(value) => Some(value),
            Literal::Char(letter) => Some(u32::from(letter).into()),
            Literal::Opaque(_) => self.semantics.integer(constant),
            _ => None,
        }
    }

    /// `None` if nothing can be known of it.
    pub(super) fn fact(&self, claim: Claim, dest: Option<Place>) -> Option<Fact> {
        let number =
            |quantity| Some(self.number(quantity, dest)).filter(|it| *it != Number::UNKNOWN);
        let term = |place| self.term(place, false).filter(|_| self.ty(place, dest) != Ty::UNKNOWN);
        Some(match claim {
            Claim::AtMost(a, b, bound) => Fact::AtMost(number(a)?, number(b)?, bound),
            Claim::Differ(a, b) => Fact::Differ(number(a)?, number(b)?),
            Claim::Is(place, variant) => Fact::Is(term(place)?, variant),
            Claim::IsNot(place, variant) => Fact::IsNot(term(place)?, variant),
        })
    }
}

/// Whether a mutable borrow leaves the length of such a value as it is.
fn is_fixed(ty: Ty) -> bool {
    matches!(ty.kind(), TyKind::Slice(_) | TyKind::Array(_) | TyKind::Str)
}

/// The values of an integer type of up to 64 bits, or of `char`.
pub(super) fn integers(ty: Ty) -> Option<Range> {
    match ty.kind() {
        TyKind::Char => Some(Range { low: 0, high: u32::from(char::MAX).into() }),
        TyKind::Int(int) => match int.width().filter(|(bits, _)| *bits <= 64)? {
            (bits, true) => Some(Range { low: -(1 << (bits - 1)), high: (1 << (bits - 1)) - 1 }),
            (bits, false) => Some(Range { low: 0, high: (1 << bits) - 1 }),
        },
        _ => None,
    }
}

fn last_uses(cfg: &Cfg) -> Vec<Option<u32>> {
    let mut homes: Vec<Option<BlockId>> = vec![None; cfg.locals.len()];
    let is_temporary = |local: &LocalDecl| (local.kind == LocalKind::Temporary).then_some(0);
    let mut last: Vec<Option<u32>> = cfg.locals.iter().map(is_temporary).collect();
    for block in cfg.block_ids() {
        let mut note = |at: u32, place: Place| {
            let index = place.local.index();
            let is_home = *homes[index].get_or_insert(block) == block;
            last[index] = last[index].filter(|_| is_home).map(|_| at);
        };
        for (id, statement) in cfg.statements_of(block) {
            statement.for_each_place(|place, _| note(id.0, place));
        }
        cfg[block].terminator.for_each_place(|place, _| note(u32::MAX, place));
    }
    last
}
