//! The one control-flow graph that every language is lowered to and every analysis reads.
//!
//! A [`Cfg`] holds a function and the closures written in it. They share one table of locals, so a
//! closure's code names a captured variable directly. Nothing here refers to a syntax tree, and no
//! position is absolute.

mod builder;
mod captures;
mod effect;
pub(crate) mod fields;
pub(crate) mod hazard;
mod languages;
pub(crate) mod memory;
mod packed;
mod place;
pub(crate) mod pretty;
mod semantics;
mod statement;
mod ty;
mod visit;

use std::ops::{Index, Range};

use serde::{Deserialize, Serialize};

pub(crate) use builder::{Builder, Suspended};
pub use effect::{EffectKind, Resource};
pub(crate) use effect::{EffectSet, Effects};
pub(crate) use languages::semantics;
pub(crate) use packed::PackedCfg;
pub(crate) use place::{Constant, Literal, Operand, Path, Place, Pointer, Projection};
pub(crate) use semantics::*;
pub(crate) use statement::*;
pub(crate) use ty::{Bound, Bounds, FloatTy, IntTy, Mutability, Ty, TyKind, Tys};
pub(crate) use visit::Access;

use crate::base::intern::index_type;
use crate::base::{Def, Language, Pos, Symbol};

index_type!(
    /// A variable or a temporary. Shadowing gives distinct locals.
    Local
);
index_type!(BlockId);
index_type!(
    /// A statement's index in [`Cfg::statements`]. It also identifies a call site.
    StatementId
);
index_type!(
    /// The function itself, or one of its closures. A closure comes after the body that holds it.
    BodyId
);

impl BodyId {
    pub(crate) const FUNCTION: BodyId = BodyId(0);
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Cfg {
    pub(crate) language: Language,
    pub(crate) locals: Box<[LocalDecl]>,
    pub(crate) bodies: Box<[Body]>,
    pub(crate) blocks: Box<[Block]>,
    /// Every block's statements, block after block.
    pub(crate) statements: Box<[Statement]>,
    pub(crate) gaps: Box<[Gap]>,
    /// The names that are stored to as one part of an unpacking, as in `a, b = pair`. In order.
    pub(crate) unpacked: Box<[Pos]>,
    /// Rust only: the items behind the opaque constants that are integers or arrays.
    pub(crate) constants: Box<[(Constant, Def)]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct LocalDecl {
    /// `None` for a temporary.
    pub(crate) name: Option<Symbol>,
    pub(crate) kind: LocalKind,
    pub(crate) ty: Ty,
    /// The name where it is declared.
    pub(crate) pos: Pos,
    /// The name means this local from `visible_from` to `visible_to`, both included, unless a local
    /// that becomes visible later hides it.
    pub(crate) visible_from: Pos,
    pub(crate) visible_to: Pos,
    pub(crate) body: BodyId,
    /// Declared by a macro's own text, so that the user cannot name or remove it.
    pub(crate) from_macro: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum LocalKind {
    /// Holds an intermediate value. Most are assigned once; the value of an `if` or a result has a store per branch.
    Temporary,
    Variable,
    /// Has a value when its body is entered. One without a name stands for a pattern, which the entry block takes apart.
    Parameter,
    /// `self`, `this` or a method's receiver: a parameter.
    Receiver,
    /// Outside Rust, a variable of the module or of an enclosing function that is not part of this
    /// graph. It has a value on entry, is read after the exit, and any call may read or change it.
    Outer,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Body {
    pub(crate) kind: BodyKind,
    pub(crate) parent: Option<BodyId>,
    /// Its first token.
    pub(crate) pos: Pos,
    pub(crate) entry: BlockId,
    /// The only block that ends in [`Terminator::Return`].
    pub(crate) exit: BlockId,
    pub(crate) params: Vec<Local>,
    /// The temporary that every `return` stores to before it leaves.
    pub(crate) result: Local,
    pub(crate) is_move: bool,
    /// Rust only: a call gives a future, which runs the body.
    pub(crate) is_async_closure: bool,
    /// The locals of enclosing bodies that it or a closure inside it uses, in order of declaration.
    pub(crate) captures: Vec<Capture>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum BodyKind {
    Function,
    /// A closure, a lambda, or outside Rust a nested named function.
    Closure,
    /// Code that runs later and that the language does not call a closure: an `async` block, a generator expression.
    Deferred,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Capture {
    pub(crate) local: Local,
    pub(crate) mode: CaptureMode,
    /// Whether the closure writes it, or writes through it.
    pub(crate) mutated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum CaptureMode {
    Ref,
    MutRef,
    Value,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Block {
    pub(crate) body: BodyId,
    pub(crate) statements: Range<u32>,
    pub(crate) terminator: Terminator,
    /// Where control goes if a statement here raises: it may leave before or after any of them.
    /// `None` leaves the body. Rust's panics have no edges.
    pub(crate) unwind: Option<BlockId>,
}

/// Code that the graph does not faithfully hold. A function with a gap is never certainly pure.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Gap {
    pub(crate) pos: Pos,
    pub(crate) kind: GapKind,
    /// What it is, in a few words.
    pub(crate) what: Symbol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum GapKind {
    SyntaxError,
    Unsupported,
    /// Past one of [`crate::base::limits`].
    Limit,
}

impl Cfg {
    pub(crate) fn semantics(&self) -> &'static Semantics {
        semantics(self.language)
    }

    pub(crate) fn function(&self) -> &Body {
        &self[BodyId::FUNCTION]
    }

    pub(crate) fn block_ids(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        (0..self.blocks.len()).map(BlockId::new)
    }

    pub(crate) fn body_ids(&self) -> impl DoubleEndedIterator<Item = BodyId> + use<> {
        (0..self.bodies.len()).map(BodyId::new)
    }

    pub(crate) fn statements_of(
        &self,
        block: BlockId,
    ) -> impl DoubleEndedIterator<Item = (StatementId, &Statement)> {
        self[block]
            .statements
            .clone()
            .map(|index| (StatementId(index), &self.statements[index as usize]))
    }
}

macro_rules! arenas {
    ($($id:ty => $field:ident: $item:ty),*) => {$(
        impl Index<$id> for Cfg {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }
    )*};
}

arenas!(Local => locals: LocalDecl, BodyId => bodies: Body, BlockId => blocks: Block, StatementId => statements: Statement);
