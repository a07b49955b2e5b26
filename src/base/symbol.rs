//! Interned text: identifiers, literals and the names shown in results.

use std::fmt;
use std::num::NonZeroU32;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::intern::Interner;

/// Interned text. It has no order, because its id depends on thread timing: sort by [`Symbol::as_str`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Symbol(NonZeroU32);

static SYMBOLS: LazyLock<Interner<str>> = LazyLock::new(|| {
    let interner = Interner::new();
    for &text in sym::TEXTS {
        interner.intern(text, || text.into());
    }
    interner
});

impl Symbol {
    pub(crate) fn new(text: &str) -> Symbol {
        Symbol(SYMBOLS.intern(text, || text.into()))
    }

    #[inline]
    pub(crate) fn as_str(self) -> &'static str {
        SYMBOLS.get(self.0.get())
    }

    pub(crate) fn id(self) -> u32 {
        self.0.get()
    }

    pub(crate) fn from_id(id: u32) -> Symbol {
        NonZeroU32::new(id).map_or(sym::empty, Symbol)
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

macro_rules! symbols {
    ($($word:ident)* ; $($name:ident = $text:literal)*) => {
        /// Symbols that are known at compile time, and so usable in patterns.
        #[allow(non_upper_case_globals, non_camel_case_types, clippy::upper_case_acronyms)]
        pub(crate) mod sym {
            use super::{NonZeroU32, Symbol};

            enum Order { $($word,)* $($name,)* }

            pub(super) const TEXTS: &[&str] = &[$(stringify!($word),)* $($text,)*];
            $(pub(crate) const $word: Symbol = Symbol(NonZeroU32::MIN.saturating_add(Order::$word as u32));)*
            $(pub(crate) const $name: Symbol = Symbol(NonZeroU32::MIN.saturating_add(Order::$name as u32));)*
        }
    };
}

symbols! {
    Add AddAssign Any Arguments AsyncFn AsyncFnMut AsyncFnOnce Binary BitAnd BitAndAssign BitOr BitOrAssign BitXor
    BitXorAssign Box Break CStr CharTryFromError Clone Continue ControlFlow Copy Debug Default Deref DerefMut
    Display Div DivAssign Drop Eq Err Error Fn FnMut FnOnce From FromStr Future Hash Index IndexMut
    Infallible IntoFuture IntoIter IntoIterator Item Iterator LowerExp LowerHex Mul
    MulAssign Neg None Not Octal Ok Option Ord Output ParseBoolError ParseCharError ParseFloatError ParseIntError
    PartialEq PartialOrd Pin Pointer Poll Range RangeFrom RangeFull RangeInclusive RangeTo
    RangeToInclusive Ready RefUnwindSafe Rem RemAssign Result Send Shl ShlAssign Shr ShrAssign Sized Some
    String Sub SubAssign Sync Target TryFrom TryFromIntError Unpin UnwindSafe UpperExp UpperHex Vec __asm add
    add_assign all alloc any array auto bench bitand bitand_assign bitor bitor_assign bitxor bitxor_assign
    bool builtin calls cell cfg cfg_attr cfg_select channel char concat core default deref deref_mut
    derive div div_assign doc drop drops effect end env eq f32 f64 file fmt format_args from ge
    gt i128 i16 i32 i64 i8 include include_str index index_mut into_future into_iter isize
    lazy le lt macro_export macro_rules macro_use module_path mul mul_assign ne neg next not once open
    panics path poll raw reads rem rem_assign safe shared shl shl_assign shr shr_assign start std str
    stringify sub sub_assign test u128 u16 u32 u64 u8 union unknown usize
    writes
    __Result __yield blocks declares derives foreign_derive hidden_drop hides local_inner_macros macro_support message on_function on_type paste quoted skips undecided undecided_path
    frees hash_order hashed hazard heap len
    clone direct inert wraps reinterprets spawns steps
    ;
    too_generic = "code whose types grow without end"
    unknown_callee = "a value of unknown type"
    unknown_drop = "the drop of a value of unknown type"
    blank_number = "0"
    blank_char = "' '"
    blank_string = "\"\""
    empty = ""
    dollar_crate = "$crate"
    self_value = "self"
    self_type = "Self"
    super_module = "super"
    crate_root = "crate"
    underscore = "_"
    static_lifetime = "'static"
    block_with_items = "{items}"
    unreadable_code = "code that could not be read"
    inline_assembly = "inline assembly"
    unknown_type = "unknown type"
}
