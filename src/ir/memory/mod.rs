//! What a body does with pointers, and nothing else: the input of points-to analysis.
//!
//! A [`Program`] is made from a control-flow graph, or from the signature of a function that has
//! none. It leaves out every value through which nothing can be written or called, and it holds no
//! position and no type. So most edits of a body leave its program as it was, and all instances of
//! a generic function share one.

mod path;

use std::ops::{BitOr, Range};

pub(crate) use path::{AccessPath, Overlap, Step};

use crate::base::intern::index_type;

index_type!(
    /// The parameters come first, then the result.
    Variable
);

/// A variable, or memory reached from one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lvalue {
    pub(crate) variable: Variable,
    pub(crate) path: AccessPath,
}

/// Where a value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// It holds no pointer that matters.
    Nothing,
    Copy(Lvalue),
    Address(Lvalue),
    /// The same pointers in a layout that is not known, as after a cast or a call of unseen code.
    Reinterpret(Lvalue),
    /// A pointer to a static that holds a cell.
    Static,
    /// A pointer to memory that can change without a cell: a `static mut`, or a numeric address.
    Volatile,
    /// A `dyn` value or a function pointer whose concrete type cannot be told.
    UnknownType,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Update {
    /// Gives a variable its value once and for all, so the value needs no place in the flow state.
    Define,
    /// Adds to what the memory may hold from here on.
    Weak,
    /// Replaces what a variable, or a field of one, holds.
    Strong,
}

/// What is done to memory, as far as it can be an effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum AccessKind {
    Write,
    /// Reads a cell, an atomic or a lock.
    ReadCell,
    /// Reads through a raw pointer, which matters only for volatile memory.
    ReadRaw,
    /// Fills a write-once cell.
    Initialise,
    /// Sends or receives.
    Channel,
}

/// How the effects of a call count for its caller. These combine along a chain of calls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct CallMode(u8);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Assign { dest: Lvalue, source: Source, update: Update },
    Erase(Box<Erase>),
    Access(AccessKind, Lvalue),
    Call(Box<Call>),
}

/// Converts a value to one with a `dyn` in it, or to a function pointer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Erase {
    pub(crate) dest: Variable,
    pub(crate) source: Source,
    /// The way from the value to its erased part, or `None` if the value is a pointer to that.
    pub(crate) inline_at: Option<AccessPath>,
    /// Which of the program's erased types this one is.
    pub(crate) concrete: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    /// Which of the program's callees it calls.
    pub(crate) callee: u32,
    pub(crate) args: Box<[Source]>,
    pub(crate) dest: Option<Variable>,
    pub(crate) mode: CallMode,
    /// A bit for each argument whose type lets a callee store a pointer through it.
    pub(crate) holders: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Block {
    pub(crate) ops: Range<u32>,
    /// Indices into [`Program::successors`].
    pub(crate) successors: Range<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Program {
    pub(crate) params: u32,
    pub(crate) variables: u32,
    pub(crate) ops: Box<[Op]>,
    /// In reverse postorder.
    pub(crate) blocks: Box<[Block]>,
    pub(crate) successors: Box<[u32]>,
    /// Some call in it is charged where it is written and may run later, as that of an async
    /// function does. It then sees what has been stored in the meantime.
    pub(crate) defers: bool,
}

impl Lvalue {
    pub(crate) fn new(variable: Variable) -> Lvalue {
        Lvalue { variable, path: AccessPath::EMPTY }
    }

    #[must_use]
    pub(crate) fn then(self, step: Step) -> Lvalue {
        Lvalue { path: self.path.then(step), ..self }
    }

    #[must_use]
    pub(crate) fn join(self, rest: AccessPath) -> Lvalue {
        Lvalue { path: self.path.join(rest), ..self }
    }
}

impl CallMode {
    pub(crate) const PLAIN: CallMode = CallMode(0);
    /// A destructor runs it.
    pub(crate) const ON_DROP: CallMode = CallMode(1);
    /// It does not run here. It is followed only for the pointers that it hands back.
    pub(crate) const DRY: CallMode = CallMode(1 << 1);
    /// It runs on another thread or task.
    pub(crate) const SPAWNED: CallMode = CallMode(1 << 2);
    /// It initialises a static, so the memory that it makes is global.
    pub(crate) const STATIC: CallMode = CallMode(1 << 3);

    pub(crate) fn contains(self, other: CallMode) -> bool {
        self.0 & other.0 == other.0
    }
}

impl BitOr for CallMode {
    type Output = CallMode;

    fn bitor(self, other: CallMode) -> CallMode {
        CallMode(self.0 | other.0)
    }
}

impl Program {
    pub(crate) fn result(&self) -> Variable {
        Variable(self.params)
    }

    pub(crate) fn successors_of(&self, block: &Block) -> &[u32] {
        &self.successors[block.successors.start as usize..block.successors.end as usize]
    }
}
