//! What the same graph means in different languages. The analyses ask this table, never the language's name.

use super::{BinaryOp, TyKind, UnaryOp};

#[derive(Debug)]
pub(crate) struct Semantics {
    /// It also decides division: see [`Integers`].
    pub(crate) integers: Integers,
    /// Arithmetic that leaves its type stops the program. Otherwise it may wrap.
    pub(crate) overflow_traps: bool,
    pub(crate) operands: Operands,
    /// At most two. Empty if nothing is ever null.
    pub(crate) null_words: &'static [&'static str],
    /// The members that null itself has, so that reading one neither fails nor proves anything.
    pub(crate) null_members: &'static [&'static str],
    /// The compiler rules out using a member of null. Only a forced unwrapping can fail.
    pub(crate) checks_null: bool,
    /// Arithmetic on null gives null, and an ordering with null is false.
    pub(crate) lifts_null: bool,
    /// A variable of an interface type that is given a null pointer is not null itself.
    pub(crate) boxes_null: bool,
    /// A name from outside the function is a field or a property, which may give something else
    /// each time, and which `this.name` reaches too.
    pub(crate) has_implicit_this: bool,
    /// The classes of error that a division by zero and an access to null raise, if a handler can name them.
    pub(crate) division_errors: &'static [&'static str],
    pub(crate) null_errors: &'static [&'static str],
    pub(crate) truthiness: Truthiness,
    pub(crate) string_unit: StringUnit,
    /// The member that gives a string's length.
    pub(crate) length_member: Option<&'static str>,
    pub(crate) float_division_raises: bool,
    /// Arithmetic on literals is exact and has no type until it meets one, as in Go.
    pub(crate) untyped_constants: bool,
    /// While a mutable borrow or a closure that writes a variable lives, nothing else touches the variable.
    pub(crate) exclusive_borrows: bool,
    /// A variable exists from the start of its function or block, before its declaration has run.
    pub(crate) hoists: bool,
    /// An object is freed with its last reference, so storing null has a purpose of its own.
    pub(crate) counts_references: bool,
    /// `x += y` may change the object in `x` and not just the variable.
    pub(crate) compound_mutates: bool,
    /// Annotations, beyond the scalar types, that stand for a number, and those that say nothing.
    pub(crate) number_annotations: &'static [&'static str],
    pub(crate) open_annotations: &'static [&'static str],
    /// By the callee's name. `*::name` is that method of any type in std.
    pub(crate) known_calls: &'static [(&'static str, KnownCall)],
    pub(crate) notation: Notation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Integers {
    /// The type gives a width. Overflow wraps or stops the program; `/` and `%` truncate.
    Fixed,
    /// Any size. `/` gives a float; `//` and `%` round down.
    Unbounded,
    /// Whole numbers are doubles like any other. Bitwise operators work on 32 bits; `%` truncates.
    Doubles,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operands {
    /// Declared types are enforced, and both sides of an operator have the same one.
    Checked,
    /// An operator on an object runs that object's code, and on other ill-matched values it raises.
    Overloadable,
    /// An operator converts whatever it is given to a number or a string.
    Coerced,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Truthiness {
    /// Only booleans are tested.
    Strict,
    /// Null, zero and whatever is empty are false. NaN is true.
    Emptiness,
    /// Null, zero, NaN and the empty string are false. Every object is true.
    Primitives,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StringUnit {
    Utf8,
    Utf16,
    CodePoints,
}

/// A library function whose result the analyses know. None but `Eval` changes its arguments or any variable.
/// Where types are enforced, those that give a number apply only to integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KnownCall {
    Len,
    IsEmpty,
    Min,
    Max,
    Abs,
    Clamp,
    Wrapping(BinaryOp),
    Saturating(BinaryOp),
    /// Raises if the result does not fit.
    Checked(BinaryOp),
    /// Keeps the value of an integer.
    Widen,
    ToInt,
    ToFloat,
    ToBool,
    ToStr,
    /// Gives the same variant as its argument.
    View,
    /// Whether an enum is the first variant and not the second.
    IsVariant(&'static str, &'static str),
    /// Panics on [`Semantics::ABSENT`].
    Unwrap,
    /// Only looks at its arguments.
    Inspect,
    /// May assign any variable in scope.
    Eval,
}

/// How expressions are written.
#[derive(Debug)]
pub(crate) struct Notation {
    /// The binary operators, from the loosest level to the tightest.
    pub(crate) precedence: &'static [&'static [BinaryOp]],
    /// `False` and `True`, as the language spells them.
    pub(crate) bool_words: [&'static str; 2],
    /// The operators that are not spelled as in JavaScript. A unary word ends in a space.
    pub(crate) unary_signs: &'static [(UnaryOp, &'static str)],
    pub(crate) binary_signs: &'static [(BinaryOp, &'static str)],
    pub(crate) mutable_borrow: &'static str,
    pub(crate) casts: Casts,
    /// The names of the number types, where they are not the graph's own such as `i32`.
    pub(crate) type_names: &'static [(TyKind, &'static str)],
}

/// How a conversion is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Casts {
    /// `x as T`
    Infix,
    /// `T(x)`
    Call,
    /// `(T) x`
    Prefix,
    /// `x.toT()`
    Method,
}

impl Semantics {
    /// The variant that stands for no value, and its counterpart.
    pub(crate) const ABSENT: &'static str = "None";
    pub(crate) const PRESENT: &'static str = "Some";
    /// The name of an aggregate that is an interpolated string.
    pub(crate) const STRING: &'static str = "str";

    /// The variants of a JavaScript `bigint`, which the values hold as an object.
    pub(crate) const BIG_ZERO: &'static str = "0n";
    pub(crate) const BIG_NONZERO: &'static str = "1n";

    pub(crate) fn enforces_types(&self) -> bool {
        self.operands == Operands::Checked
    }

    pub(crate) fn length(&self, text: &str) -> usize {
        match self.string_unit {
            StringUnit::Utf8 => text.len(),
            StringUnit::Utf16 => text.encode_utf16().count(),
            StringUnit::CodePoints => text.chars().count(),
        }
    }
}

impl Notation {
    /// Higher binds tighter.
    pub(crate) fn level(&self, op: BinaryOp) -> usize {
        self.precedence.iter().position(|level| level.contains(&op)).unwrap_or(0)
    }
}
