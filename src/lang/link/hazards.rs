//! What a language tells of hazards: where they start, what stops them, and what its library
//! functions require and ensure.

use crate::base::{Pos, Symbol};
use crate::ir::hazard::Marks;
use crate::ir::{BlockId, Call, Cfg, Constant, Operand, Place, StatementId, Ty};

use super::Origin;

/// A place where a hazard starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cause {
    pub(crate) origin: Origin,
    pub(crate) marks: Marks,
    /// What to call it: `Vec::push`, `an index`.
    pub(crate) name: Symbol,
    /// It does not count if the calls at these statements have no effect.
    pub(crate) unless_pure: Option<Box<[StatementId]>>,
}

impl Cause {
    pub(crate) fn new(origin: Origin, marks: Marks, name: &str) -> Cause {
        Cause { origin, marks, name: Symbol::new(name), unless_pure: None }
    }
}

/// What becomes of a callee's marks on the way to its caller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Filter {
    pub(crate) hidden: Marks,
    pub(crate) panics_on_format_error: bool,
}

impl Filter {
    pub(crate) fn hiding(hidden: Marks) -> Filter {
        Filter { hidden, panics_on_format_error: false }
    }

    #[must_use]
    pub(crate) fn and(self, other: Filter) -> Filter {
        Filter {
            hidden: self.hidden | other.hidden,
            panics_on_format_error: self.panics_on_format_error || other.panics_on_format_error,
        }
    }
}

/// What an instance adds by its declaration and by its type arguments.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct InstanceHazards {
    pub(crate) causes: Vec<Cause>,
    /// For all its calls.
    pub(crate) filter: Filter,
    /// If it is only declared, the name under which its effects are causes.
    pub(crate) declared_name: Option<Symbol>,
}

/// What a function's own statements add, whatever its type arguments are.
pub(crate) struct SourceHazards {
    pub(crate) causes: Vec<(BlockId, Cause)>,
    pub(crate) filters: Vec<(StatementId, Filter)>,
    /// The statements that are shown elsewhere than at their own position.
    pub(crate) positions: Vec<(StatementId, Pos)>,
}

/// What the proofs of checks need to know of one function, beyond its graph.
pub(crate) trait Semantics {
    fn ty(&self, place: Place) -> Ty;

    /// Whether values of this type have a length that a mutable borrow may change.
    fn is_growable(&self, ty: Ty) -> bool;

    /// The length that the type of an array gives it.
    fn fixed_length(&self, place: Place) -> Option<i128>;

    /// The value of a constant that the graph leaves opaque.
    fn integer(&self, constant: Constant) -> Option<i128>;

    /// `result` stands for the call's value in the claims.
    fn contract(&self, id: StatementId, call: &Call, result: Place) -> Option<Contract>;
}

/// A function's graph, with all that the language can tell of its hazards.
pub(crate) trait Source: Semantics {
    fn cfg(&self) -> &Cfg;

    fn hazards(&self) -> SourceHazards;
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Quantity {
    Number(i128),
    Value(Operand),
    Length(Place),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Claim {
    /// `first - second <= third`.
    AtMost(Quantity, Quantity, i128),
    Differ(Quantity, Quantity),
    /// An enum is, or is not, this variant.
    Is(Place, Symbol),
    IsNot(Place, Symbol),
}

/// What is known of a call of a library's function. Arguments have their values from before it.
#[derive(Debug, Default)]
pub(crate) struct Contract {
    /// If these hold, the function's own check passes.
    pub(crate) requires: Option<Vec<Claim>>,
    /// Each last claim holds afterwards if those before it do.
    pub(crate) ensures: Vec<(Vec<Claim>, Claim)>,
    /// Each claim holds if the result turns out to be this variant, or `true` or `false`.
    pub(crate) guards: Vec<(Symbol, Claim)>,
    /// The first is the second less the third.
    pub(crate) difference: Option<[Quantity; 3]>,
    /// Its first argument keeps its length, although it is borrowed mutably.
    pub(crate) keeps_length: bool,
}
