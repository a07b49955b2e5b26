//! Each language's table of [`Semantics`].

use super::BinaryOp::*;
use super::FloatTy::{F32, F64};
use super::IntTy::*;
use super::TyKind::{Float, Int, Str};
use super::{
    Casts, Integers, KnownCall, Notation, Operands, Semantics, StringUnit, Truthiness, UnaryOp,
};
use crate::base::Language;

pub(crate) fn semantics(language: Language) -> &'static Semantics {
    match language {
        Language::Rust => &RUST,
        Language::Python => &PYTHON,
        Language::TypeScript | Language::JavaScript => &JAVASCRIPT,
        Language::Go => &GO,
        Language::Java => &JAVA,
        Language::Kotlin => &KOTLIN,
        Language::CSharp => &CSHARP,
        Language::Swift => &SWIFT,
    }
}

/// What holds unless a language's table says otherwise.
const USUAL: Semantics = Semantics {
    integers: Integers::Fixed,
    overflow_traps: false,
    operands: Operands::Checked,
    null_words: &["null"],
    null_members: &[],
    checks_null: false,
    lifts_null: false,
    boxes_null: false,
    has_implicit_this: false,
    division_errors: &[],
    null_errors: &[],
    truthiness: Truthiness::Strict,
    string_unit: StringUnit::Utf16,
    length_member: None,
    float_division_raises: false,
    untyped_constants: false,
    exclusive_borrows: false,
    hoists: false,
    counts_references: false,
    compound_mutates: false,
    number_annotations: &[],
    open_annotations: &[],
    known_calls: &[],
    notation: C_NOTATION,
};

const C_NOTATION: Notation = Notation {
    precedence: &[
        &[Coalesce, Or],
        &[And],
        &[BitOr],
        &[BitXor],
        &[BitAnd],
        &[Eq, Ne, Is, IsNot],
        &[Lt, Le, Gt, Ge, In, InstanceOf],
        &[Shl, Shr, UnsignedShr],
        &[Add, Sub],
        &[Mul, Div, Rem],
        &[Pow],
    ],
    bool_words: ["false", "true"],
    unary_signs: &[],
    binary_signs: &[],
    mutable_borrow: "&",
    casts: Casts::Call,
    type_names: &[],
};

static RUST: Semantics = Semantics {
    null_words: &[],
    string_unit: StringUnit::Utf8,
    exclusive_borrows: true,
    known_calls: &[
        ("Option::unwrap", KnownCall::Unwrap),
        ("Option::expect", KnownCall::Unwrap),
        ("Option::is_some", KnownCall::IsVariant(Semantics::PRESENT, Semantics::ABSENT)),
        ("Option::is_none", KnownCall::IsVariant(Semantics::ABSENT, Semantics::PRESENT)),
        ("Result::is_ok", KnownCall::IsVariant("Ok", "Err")),
        ("Result::is_err", KnownCall::IsVariant("Err", "Ok")),
        ("Option::as_ref", KnownCall::View),
        ("Option::copied", KnownCall::View),
        ("Option::cloned", KnownCall::View),
        ("str::len", KnownCall::Len),
        ("[T]::len", KnownCall::Len),
        ("Vec::len", KnownCall::Len),
        ("String::len", KnownCall::Len),
        ("*::is_empty", KnownCall::IsEmpty),
        ("*::min", KnownCall::Min),
        ("*::max", KnownCall::Max),
        ("*::abs", KnownCall::Abs),
        ("*::clamp", KnownCall::Clamp),
        ("*::saturating_add", KnownCall::Saturating(Add)),
        ("*::saturating_sub", KnownCall::Saturating(Sub)),
        ("*::saturating_mul", KnownCall::Saturating(Mul)),
        ("*::from", KnownCall::Widen),
        ("*::into", KnownCall::Widen),
        ("*::wrapping_add", KnownCall::Wrapping(Add)),
        ("*::wrapping_sub", KnownCall::Wrapping(Sub)),
        ("*::wrapping_mul", KnownCall::Wrapping(Mul)),
    ],
    notation: Notation {
        precedence: &[
            &[Or],
            &[And],
            &[Eq, Ne, Lt, Le, Gt, Ge],
            &[BitOr],
            &[BitXor],
            &[BitAnd],
            &[Shl, Shr],
            &[Add, Sub],
            &[Mul, Div, Rem],
        ],
        unary_signs: &[(UnaryOp::BitNot, "!")],
        mutable_borrow: "&mut ",
        casts: Casts::Infix,
        ..C_NOTATION
    },
    ..USUAL
};

static PYTHON: Semantics = Semantics {
    integers: Integers::Unbounded,
    operands: Operands::Overloadable,
    null_words: &["None"],
    null_members: &[
        "__bool__",
        "__class__",
        "__delattr__",
        "__dir__",
        "__doc__",
        "__eq__",
        "__format__",
        "__ge__",
        "__getattribute__",
        "__getstate__",
        "__gt__",
        "__hash__",
        "__init__",
        "__init_subclass__",
        "__le__",
        "__lt__",
        "__ne__",
        "__new__",
        "__reduce__",
        "__reduce_ex__",
        "__repr__",
        "__setattr__",
        "__sizeof__",
        "__str__",
        "__subclasshook__",
    ],
    division_errors: &["ZeroDivisionError", "ArithmeticError"],
    null_errors: &["AttributeError", "TypeError"],
    truthiness: Truthiness::Emptiness,
    string_unit: StringUnit::CodePoints,
    float_division_raises: true,
    hoists: true,
    counts_references: true,
    compound_mutates: true,
    number_annotations: &[
        "int", "float", "complex", "bool", "Decimal", "Fraction", "Number", "Real",
    ],
    open_annotations: &["Any", "object"],
    known_calls: &[
        ("min", KnownCall::Min),
        ("max", KnownCall::Max),
        ("abs", KnownCall::Abs),
        ("int", KnownCall::ToInt),
        ("float", KnownCall::ToFloat),
        ("bool", KnownCall::ToBool),
        ("str", KnownCall::ToStr),
        ("repr", KnownCall::ToStr),
        ("isinstance", KnownCall::ToBool),
        ("sum", KnownCall::Inspect),
        ("print", KnownCall::Inspect),
        ("range", KnownCall::Inspect),
        ("round", KnownCall::Inspect),
    ],
    notation: Notation {
        precedence: &[
            &[Or],
            &[And],
            &[Eq, Ne, Lt, Le, Gt, Ge, Is, IsNot, In, NotIn],
            &[BitOr],
            &[BitXor],
            &[BitAnd],
            &[Shl, Shr],
            &[Add, Sub],
            &[Mul, Div, Rem, FloorDiv, MatMul],
            &[Pow],
        ],
        bool_words: ["False", "True"],
        unary_signs: &[(UnaryOp::Not, "not ")],
        binary_signs: &[(Is, "is"), (IsNot, "is not"), (And, "and"), (Or, "or")],
        type_names: &[(Int(Unbounded), "int")],
        ..C_NOTATION
    },
    ..USUAL
};

static JAVASCRIPT: Semantics = Semantics {
    integers: Integers::Doubles,
    operands: Operands::Coerced,
    null_words: &["null", "undefined"],
    truthiness: Truthiness::Primitives,
    length_member: Some("length"),
    hoists: true,
    number_annotations: &["number", "bigint", "boolean"],
    open_annotations: &["any", "unknown"],
    known_calls: &[
        ("Math.min", KnownCall::Min),
        ("Math.max", KnownCall::Max),
        ("Math.abs", KnownCall::Abs),
        ("Math.floor", KnownCall::ToFloat),
        ("Math.ceil", KnownCall::ToFloat),
        ("Math.round", KnownCall::ToFloat),
        ("Math.sqrt", KnownCall::ToFloat),
        ("Number", KnownCall::ToFloat),
        ("parseInt", KnownCall::ToFloat),
        ("parseFloat", KnownCall::ToFloat),
        ("Boolean", KnownCall::ToBool),
        ("String", KnownCall::ToStr),
        ("Array.isArray", KnownCall::ToBool),
        ("console.log", KnownCall::Inspect),
        ("console.warn", KnownCall::Inspect),
        ("console.error", KnownCall::Inspect),
        ("eval", KnownCall::Eval),
    ],
    ..USUAL
};

static GO: Semantics = Semantics {
    null_words: &["nil"],
    string_unit: StringUnit::Utf8,
    untyped_constants: true,
    boxes_null: true,
    number_annotations: &["complex64", "complex128", "time.Duration"],
    notation: Notation {
        precedence: &[
            &[Or],
            &[And],
            &[Eq, Ne, Lt, Le, Gt, Ge],
            &[Add, Sub, BitOr, BitXor],
            &[Mul, Div, Rem, Shl, Shr, BitAnd, BitClear],
        ],
        unary_signs: &[(UnaryOp::BitNot, "^")],
        type_names: &[
            (Int(Isize), "int"),
            (Int(I8), "int8"),
            (Int(I16), "int16"),
            (Int(I32), "int32"),
            (Int(I64), "int64"),
            (Int(Usize), "uint"),
            (Int(U8), "uint8"),
            (Int(U16), "uint16"),
            (Int(U32), "uint32"),
            (Int(U64), "uint64"),
            (Float(F32), "float32"),
            (Float(F64), "float64"),
            (Str, "string"),
        ],
        ..C_NOTATION
    },
    ..USUAL
};

static JAVA: Semantics = Semantics {
    has_implicit_this: true,
    division_errors: &["ArithmeticException"],
    null_errors: &["NullPointerException"],
    known_calls: &[
        ("Math::min", KnownCall::Min),
        ("Math::max", KnownCall::Max),
        ("Math::abs", KnownCall::Abs),
    ],
    notation: Notation {
        casts: Casts::Prefix,
        type_names: &[
            (Int(I8), "byte"),
            (Int(I16), "short"),
            (Int(U16), "char"),
            (Int(I32), "int"),
            (Int(I64), "long"),
            (Float(F32), "float"),
            (Float(F64), "double"),
        ],
        ..C_NOTATION
    },
    ..USUAL
};

static KOTLIN: Semantics = Semantics {
    checks_null: true,
    has_implicit_this: true,
    division_errors: &["ArithmeticException"],
    null_errors: &["NullPointerException"],
    length_member: Some("length"),
    known_calls: JAVA.known_calls,
    notation: Notation {
        precedence: &[
            &[Or],
            &[And],
            &[Eq, Ne],
            &[Lt, Le, Gt, Ge],
            &[BitAnd, BitOr, BitXor, Shl, Shr, UnsignedShr],
            &[Add, Sub],
            &[Mul, Div, Rem],
        ],
        binary_signs: &[
            (BitAnd, "and"),
            (BitOr, "or"),
            (BitXor, "xor"),
            (Shl, "shl"),
            (Shr, "shr"),
            (UnsignedShr, "ushr"),
        ],
        casts: Casts::Method,
        type_names: &[
            (Int(I8), "Byte"),
            (Int(I16), "Short"),
            (Int(I32), "Int"),
            (Int(I64), "Long"),
            (Int(U8), "UByte"),
            (Int(U16), "UShort"),
            (Int(U32), "UInt"),
            (Int(U64), "ULong"),
            (Float(F32), "Float"),
            (Float(F64), "Double"),
        ],
        ..C_NOTATION
    },
    ..USUAL
};

static CSHARP: Semantics = Semantics {
    // Those of a nullable struct, and the usual extension methods that are meant for null.
    null_members: &[
        "HasValue",
        "GetValueOrDefault",
        "AsSpan",
        "AsMemory",
        "IsNullOrEmpty",
        "IsNullOrWhiteSpace",
        "Should",
        "ShouldBe",
        "ShouldBeNull",
        "ShouldNotBeNull",
    ],
    lifts_null: true,
    has_implicit_this: true,
    division_errors: &["DivideByZeroException", "ArithmeticException"],
    null_errors: &["NullReferenceException"],
    length_member: Some("Length"),
    known_calls: &[
        ("Math::min", KnownCall::Min),
        ("Math::max", KnownCall::Max),
        ("Math::abs", KnownCall::Abs),
        ("checked::+", KnownCall::Checked(Add)),
        ("checked::-", KnownCall::Checked(Sub)),
        ("checked::*", KnownCall::Checked(Mul)),
    ],
    notation: Notation {
        casts: Casts::Prefix,
        type_names: &[
            (Int(I8), "sbyte"),
            (Int(I16), "short"),
            (Int(I32), "int"),
            (Int(I64), "long"),
            (Int(U8), "byte"),
            (Int(U16), "ushort"),
            (Int(U32), "uint"),
            (Int(U64), "ulong"),
            (Float(F32), "float"),
            (Float(F64), "double"),
        ],
        ..C_NOTATION
    },
    ..USUAL
};

static SWIFT: Semantics = Semantics {
    overflow_traps: true,
    null_words: &["nil"],
    checks_null: true,
    has_implicit_this: true,
    // Only strings in which each character is one code point are followed.
    string_unit: StringUnit::CodePoints,
    length_member: Some("count"),
    counts_references: true,
    known_calls: &[
        ("Math::min", KnownCall::Min),
        ("Math::max", KnownCall::Max),
        ("Math::abs", KnownCall::Abs),
        ("wrapping::+", KnownCall::Wrapping(Add)),
        ("wrapping::-", KnownCall::Wrapping(Sub)),
        ("wrapping::*", KnownCall::Wrapping(Mul)),
    ],
    notation: Notation {
        precedence: &[
            &[Or],
            &[And],
            &[Eq, Ne, Lt, Le, Gt, Ge],
            &[Add, Sub, BitOr, BitXor],
            &[Mul, Div, Rem, BitAnd],
            &[Shl, Shr],
        ],
        type_names: &[
            (Int(Isize), "Int"),
            (Int(I8), "Int8"),
            (Int(I16), "Int16"),
            (Int(I32), "Int32"),
            (Int(I64), "Int64"),
            (Int(Usize), "UInt"),
            (Int(U8), "UInt8"),
            (Int(U16), "UInt16"),
            (Int(U32), "UInt32"),
            (Int(U64), "UInt64"),
            (Float(F32), "Float"),
            (Float(F64), "Double"),
        ],
        ..C_NOTATION
    },
    ..USUAL
};
