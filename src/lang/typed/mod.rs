//! What the statically typed, garbage-collected languages share: Java, Kotlin, C# and Swift.
//!
//! Each of them only *translates* its syntax into [`Code`], a small tree in which one form stands for
//! every spelling of a construct, and names its differences in a [`Dialect`]. Scopes, control flow,
//! conversions and null are lowered here, once. Kotlin's `val n = s?.length ?: 0` and C#'s
//! `var n = s?.Length ?? 0` are both
//!
//! ```text
//! Declare(Bind(n), Binary(Coalesce, Chain(Member(Optional(s), length)), 0))
//! ```
//!
//! Types are known as far as the function and the declarations around it spell them. Arithmetic on a
//! value of any other type has an unknown result.

// Each language uses its own part of these forms.
#![cfg_attr(
    not(all(feature = "java", feature = "kotlin", feature = "csharp", feature = "swift")),
    allow(dead_code, unused_imports)
)]

mod assignments;
mod blocks;
mod calls;
mod code;
mod control;
mod expressions;
mod functions;
pub(super) mod literals;
mod operators;
mod patterns;
mod rows;
#[cfg(test)]
mod tests;
mod types;

use rustc_hash::FxHashMap;

pub(super) use self::code::*;
pub(super) use self::functions::{constant_part, declared_names, field, promise_by_body};
pub(super) use self::rows::Rows;
pub(super) use self::types::{Dialect, NullableOperands, Promotion};
use super::tree::{Lowering, Node, Type, Value};
use crate::ir::{BlockId, Cfg, Local, Semantics};

/// Dropping a [`Code`] recurses, so that of a function with more tokens gets a stack of its own.
const SHALLOW_TOKENS: u32 = 500;
const DROP_STACK_BYTES: usize = 32 << 20;

struct Lowerer<'t> {
    cx: Lowering<'t>,
    dialect: &'static Dialect,
    semantics: &'static Semantics,
    variables: FxHashMap<Local, Declared>,
    /// Where the optional chain that is being lowered goes once it meets a null.
    cut_short: Option<BlockId>,
    /// Inside C#'s `checked`.
    is_checked: bool,
    /// The type that number literals take here, in a language where they have none of their own.
    literal_type: Option<Type>,
    /// A declaration means the variable of that name which the innermost scope already has, as in
    /// the second arm of an `#if`.
    redeclares: bool,
    targets: control::Targets<'t>,
}

#[derive(Clone, Copy)]
struct Declared {
    ty: Type,
    binding: Binding,
}

/// A value with its static type.
#[derive(Clone)]
#[must_use]
struct Typed {
    value: Value,
    ty: Type,
}

/// The graph of `function`, which `node` has been translated to.
pub(super) fn lower<'t>(
    cx: Lowering<'t>,
    dialect: &'static Dialect,
    node: Node<'t>,
    function: Function<'t>,
) -> Cfg {
    let mut lowerer = Lowerer {
        semantics: super::semantics(cx.file.language(cx.db)),
        cx,
        dialect,
        variables: FxHashMap::default(),
        cut_short: None,
        is_checked: false,
        literal_type: None,
        redeclares: false,
        targets: control::Targets::default(),
    };
    lowerer.declare_receiver(node);
    lowerer.function_body(&function);
    if node.last_pos().0 > SHALLOW_TOKENS {
        stacker::grow(DROP_STACK_BYTES, || drop(function));
    }
    lowerer.cx.graph.finish()
}
