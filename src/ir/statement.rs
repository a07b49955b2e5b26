//! What a block does, and where it goes next.

use serde::{Deserialize, Serialize};

use super::{BlockId, BodyId, Constant, Mutability, Operand, Place, Ty, Tys};
use crate::base::{Def, Pos, Symbol};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Statement {
    /// The token that best stands for it: a callee's name, an operator, a statement's first token.
    pub(crate) pos: Pos,
    pub(crate) kind: StatementKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum StatementKind {
    /// A statement of the source starts here. A tail expression is one, and a loop's marker comes before the loop.
    Begin,
    Assign {
        dest: Place,
        value: Rvalue,
        store: Store,
    },
    /// Looks at a place and keeps nothing: an argument that a macro discards, a bare `x.f` as a statement.
    Read(Place),
    /// Rust only: runs the destructor of a value that may do more than free memory. There is none for a
    /// value that has been moved on every path.
    Drop(Place, Ty),
}

/// How the source wrote an assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Store {
    /// It did not: an expression's value is being kept for the next step.
    Temporary,
    /// The value of an expression statement, which nothing reads.
    Discard,
    /// The workings of a construct, such as a counting loop's test and step, or the zero value of a
    /// declaration without an initialiser. Never a mutation, an expression or a dead store.
    Hidden,
    /// A declaration with an initialiser, or a binding in a `let` or `match` pattern.
    Declare,
    /// A binding that is never reported as dead: of a loop, `with`, `except`, `catch`, an import, or a parameter's pattern.
    Bind,
    /// `x = value`.
    Assign,
    /// `x += value`, as `x = x + value`. The sum is not an available expression. With an unknown
    /// value, it stands for a call that changes `x` in place, and is never a dead store.
    Compound,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Rvalue {
    Use(Operand),
    /// A reference or raw pointer to the place.
    Borrow(Mutability, Place),
    /// Rust only: a pointer to a static, or to the value of a constant with these type arguments.
    Static(Def, Tys),
    /// In Rust, operators appear only on scalars and pointers; an overloaded one is a call.
    Unary(UnaryOp, Operand),
    Binary(BinaryOp, Operand, Operand),
    /// A conversion to the type that the language defines: `as`, Go's `int8(x)`.
    Cast(Operand, Ty),
    /// A new value, never null, that holds the operands.
    Aggregate(Box<Aggregate>),
    /// Creates a closure, which takes its captures. None of its code runs.
    Closure(BodyId),
    Call(Box<Call>),
    /// Some value computed from the operands, without running other code: an interpolated string, a loop's next item.
    Unknown(Box<[Operand]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum UnaryOp {
    Neg,
    Plus,
    /// Logical, by the language's truthiness.
    Not,
    BitNot,
    /// The built-in `len(x)`.
    Len,
    TypeOf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum BinaryOp {
    Add,
    Sub,
    Mul,
    /// `/` and `%` mean what the language says.
    Div,
    Rem,
    FloorDiv,
    Pow,
    MatMul,
    BitAnd,
    BitOr,
    BitXor,
    /// Go's `&^`.
    BitClear,
    Shl,
    Shr,
    /// JavaScript's `>>>`.
    UnsignedShr,
    /// `==` and `!=`, which are loose in JavaScript.
    Eq,
    Ne,
    /// Python's `is`, JavaScript's `===`, and their negations.
    Is,
    IsNot,
    Lt,
    Le,
    Gt,
    Ge,
    In,
    NotIn,
    InstanceOf,
    /// `&&`, `||` and `??` as values, only between variables and constants. Every other short circuit is a branch.
    And,
    Or,
    Coalesce,
}

impl BinaryOp {
    /// Whether the right side is a count, whose type need not be that of the left.
    pub(crate) fn is_shift(self) -> bool {
        matches!(self, BinaryOp::Shl | BinaryOp::Shr | BinaryOp::UnsignedShr)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Aggregate {
    pub(crate) kind: AggregateKind,
    /// Each part, with the field that it fills if that is known.
    pub(crate) fields: Box<[(Option<Symbol>, Operand)]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum AggregateKind {
    Tuple,
    /// A Rust struct, or an enum with the variant's name.
    Adt(Def, Option<Symbol>),
    /// Anything else, by the name of its type: `array`, `list`, `dict`, `object`, a Go struct.
    Named(Symbol),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Call {
    pub(crate) callee: Callee,
    /// A Rust method's receiver comes first, already borrowed or dereferenced as the method takes it.
    pub(crate) args: Box<[Operand]>,
    /// The source does not spell it as a call: an operator, `Deref`, a loop's `next`, `From` behind `?`, `Display`.
    pub(crate) implicit: bool,
    /// For a function of Rust's std, its owner and name: `Option::unwrap`, `str::len`, `Ord::min`, `mem::replace`.
    pub(crate) std_name: Option<Symbol>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Callee {
    /// A Rust function with its type arguments. For a trait's method, the first is the implementing type.
    Function(Def, Tys),
    /// A closure, a function pointer, and every callee outside Rust, where `x.f()` calls the place `x.f`.
    Value(Operand),
    /// Code that could not be resolved, by the name to show. It may do anything with its arguments.
    Unresolved(Symbol),
    /// Code that runs at this point without being named: `await` and `yield` outside Rust, inline assembly in it.
    Foreign(Symbol),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Terminator {
    Goto(BlockId),
    /// Tests the operand by the language's truthiness.
    Branch {
        condition: Operand,
        then: BlockId,
        otherwise: BlockId,
    },
    /// Goes to the first case that matches. Without `otherwise`, one always does.
    Switch {
        subject: Place,
        cases: Box<[(Case, BlockId)]>,
        otherwise: Option<BlockId>,
    },
    /// Ends a body's exit block, and reads its result.
    Return,
    /// Never continues normally: after a panic, a `raise`, or a call that does not return. Control goes to
    /// the block's `unwind`, if it has one.
    Diverge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Case {
    /// An enum, and one of its variants by name.
    Variant(Def, Symbol),
    Equals(Constant),
    /// Both ends are included, and `None` is open.
    Range(Option<Constant>, Option<Constant>),
    /// A test that the graph does not describe, such as a slice's length.
    Other,
}

/// One way out of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    Goto,
    /// A branch whose condition is true, or false.
    Branch(bool),
    /// The case of a switch at this index. No earlier case matched.
    Case(usize),
    Otherwise,
    Unwind,
}

impl Terminator {
    /// [`Terminator::successors`], each with the way to it.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (Edge, BlockId)> + '_ {
        self.successors().enumerate().map(move |(index, target)| match self {
            Terminator::Branch { .. } => (Edge::Branch(index == 0), target),
            Terminator::Switch { cases, .. } if index < cases.len() => (Edge::Case(index), target),
            Terminator::Switch { .. } => (Edge::Otherwise, target),
            _ => (Edge::Goto, target),
        })
    }

    /// The blocks that may run next, leaving out the exception edge.
    pub(crate) fn successors(&self) -> impl DoubleEndedIterator<Item = BlockId> + '_ {
        let (cases, first, second): (&[(Case, BlockId)], _, _) = match self {
            Terminator::Goto(target) => (&[], Some(*target), None),
            Terminator::Branch { then, otherwise, .. } => (&[], Some(*then), Some(*otherwise)),
            Terminator::Switch { cases, otherwise, .. } => (cases, *otherwise, None),
            Terminator::Return | Terminator::Diverge => (&[], None, None),
        };
        cases.iter().map(|(_, target)| *target).chain(first).chain(second)
    }
}
