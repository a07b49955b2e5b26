//! The identity of a definition: its place in the nesting of names, never its offset.

use super::{Crate, File, Symbol};

/// A function, type, module or other item, in any language. It survives edits around and inside it.
///
/// A `Def` may outlive what it names. Queries then answer as for an empty definition.
#[salsa::interned(unsafe(no_lifetime), revisions = usize::MAX, debug)]
pub(crate) struct Def {
    /// `None` outside Rust.
    #[returns(copy)]
    pub(crate) krate: Option<Crate>,
    /// The file that it is written in, or that holds the macro call which produces it.
    #[returns(copy)]
    pub(crate) file: File,
    /// What it is written directly inside.
    #[returns(copy)]
    pub(crate) parent: Option<Def>,
    #[returns(copy)]
    pub(crate) kind: DefKind,
    #[returns(copy)]
    pub(crate) name: Symbol,
    /// Tells apart siblings of one kind and name, counting from 0.
    #[returns(copy)]
    pub(crate) ordinal: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DefKind {
    Function,
    Module,
    /// A struct, union or class.
    Struct,
    Enum,
    Variant,
    Trait,
    Impl,
    TypeAlias,
    Const,
    Static,
    Macro,
    /// A macro call in item position.
    MacroCall,
    /// What this macro makes of the call that is its parent. It is the parent of the items
    /// produced.
    Expansion(Def),
    /// Items that a macro produces inside a body. They have no other identity than their interned
    /// tokens.
    Generated(u32),
    /// What this model of a derive makes of the type that is its parent.
    Derived(Def),
    /// The members of a library's `impl`, which are only looked at when they are asked for.
    Members,
    /// A block in a body: the parent of the items declared in it.
    Block,
}
