//! What kind of thing each local may hold, anywhere in the function: whether operands may be swapped, and
//! whether other code can change one without assigning it.
//!
//! Unlike the abstract values, this believes annotations.

use fixedbitset::FixedBitSet;

use crate::dataflow::operands::{Stores, assignment};
use crate::ir::*;

/// After this many passes, whatever is still changing may be anything.
const MAX_PASSES: usize = 8;

/// A set of kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Nature(u8);

impl Nature {
    const NONE: Nature = Nature(0);
    const BOOL: Nature = Nature(1);
    const NUMBER: Nature = Nature(2);
    /// A string, or something else that never changes.
    const TEXT: Nature = Nature(4);
    const OBJECT: Nature = Nature(8);
    const UNKNOWN: Nature = Nature(16);

    pub(super) fn with(self, other: Nature) -> Nature {
        Nature(self.0 | other.0)
    }

    fn has(self, other: Nature) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) fn is_bool(self) -> bool {
        self == Nature::BOOL
    }

    /// Booleans count.
    pub(super) fn is_number(self) -> bool {
        self != Nature::NONE && self.may_be_taken_for_number() && !self.has(Nature::UNKNOWN)
    }

    pub(super) fn may_be_taken_for_number(self) -> bool {
        !self.has(Nature::TEXT.with(Nature::OBJECT))
    }

    pub(super) fn may_be_object(self) -> bool {
        self.has(Nature::OBJECT.with(Nature::UNKNOWN))
    }
}

pub(super) struct Natures<'a> {
    cfg: &'a Cfg,
    semantics: &'a Semantics,
    by_local: Vec<Nature>,
    /// Locals that may hold the same object share a representative.
    aliases: Vec<Local>,
    /// By representative: code out of sight may hold the object too.
    shared: FixedBitSet,
}

impl<'a> Natures<'a> {
    pub(super) fn new(cfg: &'a Cfg, semantics: &'a Semantics, stores: &Stores) -> Natures<'a> {
        let declared: Vec<Nature> =
            cfg.locals.iter().map(|local| declared(local.ty, semantics)).collect();
        let on_entry = |(local, &declared): (&LocalDecl, &Nature)| match local.kind {
            LocalKind::Temporary | LocalKind::Variable => declared,
            _ if declared == Nature::NONE => Nature::UNKNOWN,
            _ => declared,
        };
        let mut natures = Natures {
            cfg,
            semantics,
            by_local: cfg.locals.iter().zip(&declared).map(on_entry).collect(),
            aliases: (0..cfg.locals.len()).map(Local::new).collect(),
            shared: FixedBitSet::with_capacity(cfg.locals.len()),
        };
        for pass in 0..=MAX_PASSES {
            let mut changed = false;
            for (dest, value, _) in cfg.statements.iter().filter_map(assignment) {
                let Some(local) = dest.as_local() else { continue };
                let (known, mut stored) =
                    (natures.by_local[local.index()], natures.of_rvalue(value, dest, stores));
                if pass == MAX_PASSES {
                    stored = stored.with(Nature::UNKNOWN);
                }
                if declared[local.index()] != Nature::NONE {
                    stored.0 &= if semantics.enforces_types() { 0 } else { !Nature::UNKNOWN.0 };
                }
                changed |= known.with(stored) != known;
                natures.by_local[local.index()] = known.with(stored);
            }
            if !changed {
                break;
            }
        }
        if !semantics.enforces_types() {
            natures.find_aliases(stores);
        }
        natures
    }

    pub(super) fn of(&self, operand: Operand) -> Nature {
        match operand {
            Operand::Copy(place) | Operand::Move(place) => match place.as_local() {
                Some(local) => self.by_local[local.index()],
                // Rust's operators appear only on scalars.
                None if self.semantics.exclusive_borrows => Nature::NUMBER,
                None => Nature::UNKNOWN,
            },
            Operand::Const(constant) => match constant.literal() {
                Literal::Bool(_) => Nature::BOOL,
                Literal::Int(_) | Literal::BigInt(_) | Literal::Float(_) => Nature::NUMBER,
                Literal::Opaque(_) if self.semantics.exclusive_borrows => Nature::NUMBER,
                Literal::Opaque(_) => Nature::UNKNOWN,
                _ => Nature::TEXT,
            },
        }
    }

    /// The representative of the locals that may hold the same object as this one.
    pub(super) fn alias(&self, local: Local) -> Local {
        self.aliases[local.index()]
    }

    /// Whether code that is not handed the local may still change the object in it.
    pub(super) fn is_shared(&self, local: Local) -> bool {
        self.shared.contains(self.alias(local).index())
    }

    fn of_rvalue(&self, value: &Rvalue, dest: Place, stores: &Stores) -> Nature {
        use BinaryOp::*;
        match value {
            // A variable that starts as null is judged by what it gets later.
            Rvalue::Use(Operand::Const(constant))
                if matches!(constant.literal(), Literal::Null(_)) =>
            {
                Nature::NONE
            }
            Rvalue::Use(operand)
                if operand.place().is_some_and(|place| place.as_local().is_none()) =>
            {
                Nature::UNKNOWN
            }
            Rvalue::Use(operand) => self.of(*operand),
            Rvalue::Unary(UnaryOp::Not, _)
            | Rvalue::Binary(Is | IsNot | In | NotIn | InstanceOf, ..) => Nature::BOOL,
            Rvalue::Unary(UnaryOp::Len, _) => Nature::NUMBER,
            Rvalue::Unary(UnaryOp::TypeOf, _) => Nature::TEXT,
            Rvalue::Binary(Eq | Ne | Lt | Le | Gt | Ge, ..) => Nature::BOOL,
            Rvalue::Binary(And | Or | Coalesce, left, right) => {
                self.of(*left).with(self.of(*right))
            }
            Rvalue::Unary(..) | Rvalue::Binary(..) => {
                let mut all = Nature::NONE;
                value.for_each_operand(|operand| all = all.with(self.of(operand)));
                let is_sum = matches!(value, Rvalue::Binary(Add, ..));
                match all {
                    Nature::NONE => all,
                    _ if all.is_number()
                        || self.semantics.operands == Operands::Coerced && !is_sum =>
                    {
                        Nature::NUMBER
                    }
                    _ => Nature(all.0 & !Nature::BOOL.with(Nature::NUMBER).0),
                }
            }
            Rvalue::Cast(_, ty) => Some(declared(*ty, self.semantics))
                .filter(|to| *to != Nature::NONE)
                .unwrap_or(Nature::UNKNOWN),
            Rvalue::Aggregate(aggregate) => match aggregate.kind {
                AggregateKind::Named(name) if name.as_str() == Semantics::STRING => Nature::TEXT,
                _ => Nature::OBJECT,
            },
            Rvalue::Borrow(..) | Rvalue::Static(..) | Rvalue::Closure(_) => Nature::OBJECT,
            Rvalue::Call(call) => match stores.known_call(self.cfg, self.semantics, call, dest) {
                Some(KnownCall::Len | KnownCall::ToInt | KnownCall::ToFloat) => Nature::NUMBER,
                Some(KnownCall::ToBool) => Nature::BOOL,
                Some(KnownCall::ToStr) => Nature::TEXT,
                _ => Nature::UNKNOWN,
            },
            Rvalue::Unknown(_) => Nature::UNKNOWN,
        }
    }

    /// An object is shared once it is passed, stored, captured or reached into, and if it came from elsewhere.
    fn find_aliases(&mut self, stores: &Stores) {
        let cfg = self.cfg;
        let mut shared: Vec<Local> = cfg
            .bodies
            .iter()
            .flat_map(|body| &body.captures)
            .map(|capture| capture.local)
            .collect();
        shared.extend(
            (0..cfg.locals.len())
                .map(Local::new)
                .filter(|&local| cfg[local].kind == LocalKind::Outer),
        );
        for (dest, value, _) in cfg.statements.iter().filter_map(assignment) {
            let (copies, leaks) = match value {
                Rvalue::Use(_)
                | Rvalue::Binary(BinaryOp::And | BinaryOp::Or | BinaryOp::Coalesce, ..) => {
                    (true, false)
                }
                Rvalue::Call(call) => match stores.known_call(cfg, self.semantics, call, dest) {
                    Some(known) => (matches!(known, KnownCall::Min | KnownCall::Max), false),
                    None => (false, true),
                },
                Rvalue::Aggregate(_) | Rvalue::Unknown(_) => (true, false),
                _ => (false, false),
            };
            shared.extend((leaks || dest.is_indirect()).then_some(dest.local));
            value.for_each_operand(|operand| match operand.place() {
                Some(place) if self.of(operand).may_be_object() && leaks => {
                    shared.push(place.local)
                }
                Some(place) if self.of(operand).may_be_object() && copies => {
                    let (a, b) = (self.find(place.local), self.find(dest.local));
                    self.aliases[a.index()] = b;
                    shared.extend(place.is_indirect().then_some(dest.local));
                }
                _ => {}
            });
        }
        for local in (0..cfg.locals.len()).map(Local::new) {
            self.aliases[local.index()] = self.find(local);
        }
        shared
            .into_iter()
            .for_each(|local| self.shared.insert(self.aliases[local.index()].index()));
    }

    fn find(&mut self, mut local: Local) -> Local {
        while self.aliases[local.index()] != local {
            self.aliases[local.index()] = self.aliases[self.aliases[local.index()].index()];
            local = self.aliases[local.index()];
        }
        local
    }
}

fn declared(ty: Ty, semantics: &Semantics) -> Nature {
    match ty.kind() {
        TyKind::Unknown | TyKind::Never => Nature::NONE,
        TyKind::Bool => Nature::BOOL,
        TyKind::Int(_) | TyKind::Float(_) => Nature::NUMBER,
        TyKind::Str | TyKind::Char => Nature::TEXT,
        TyKind::Named(name) if semantics.open_annotations.contains(&name.as_str()) => Nature::NONE,
        TyKind::Named(name) => {
            // `int | None` and `Optional[float]` are numbers wherever an operator accepts them.
            let words =
                name.as_str().split(['|', '[', ']', ',', ' ']).filter(|word| !word.is_empty());
            let is_filler = |word: &&str| {
                semantics.null_words.contains(word) || matches!(*word, "Optional" | "Union")
            };
            let mut words = words.filter(|word| !is_filler(word));
            let is_number = !name.as_str().ends_with("[]")
                && words.all(|word| semantics.number_annotations.contains(&word));
            if is_number { Nature::NUMBER } else { Nature::OBJECT }
        }
        _ => Nature::OBJECT,
    }
}
