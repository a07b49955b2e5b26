//! The root of the `std` model: its modules, the preludes and the modules named after number types.

#[macro_use] mod macros;

pub mod alloc;
pub mod any;
pub mod arch;
pub mod array;
pub mod ascii;
pub mod backtrace;
pub mod borrow;
pub mod boxed;
pub mod cell;
pub mod char;
pub mod clone;
pub mod cmp;
pub mod collections;
pub mod convert;
pub mod default;
pub mod env;
pub mod error;
pub mod ffi;
pub mod fmt;
pub mod fs;
pub mod future;
pub mod hash;
pub mod hint;
pub mod io;
pub mod iter;
pub mod marker;
pub mod mem;
pub mod net;
pub mod num;
pub mod ops;
pub mod option;
pub mod os;
pub mod panic;
pub mod path;
pub mod pin;
pub mod primitive;
pub mod process;
pub mod ptr;
pub mod rc;
pub mod result;
pub mod slice;
pub mod str;
pub mod string;
pub mod sync;
pub mod task;
pub mod thread;
pub mod time;
pub mod vec;

pub mod prelude {
    pub mod v1 {
        pub use crate::borrow::ToOwned;
        pub use crate::boxed::Box;
        pub use crate::clone::Clone;
        pub use crate::cmp::{Eq, Ord, PartialEq, PartialOrd};
        pub use crate::convert::{AsMut, AsRef, From, Into};
        pub use crate::default::Default;
        pub use crate::iter::{DoubleEndedIterator, ExactSizeIterator, Extend, IntoIterator, Iterator};
        pub use crate::marker::{Copy, Send, Sized, Sync, Unpin};
        pub use crate::mem::{align_of, align_of_val, drop, size_of, size_of_val};
        pub use crate::ops::{AsyncFn, AsyncFnMut, AsyncFnOnce, Drop, Fn, FnMut, FnOnce};
        pub use crate::option::Option;
        pub use crate::option::Option::{None, Some};
        pub use crate::result::Result;
        pub use crate::result::Result::{Err, Ok};
        pub use crate::string::{String, ToString};
        pub use crate::vec::Vec;
    }
    pub mod rust_2015 {
        pub use super::v1::*;
    }
    pub mod rust_2018 {
        pub use super::v1::*;
    }
    pub mod rust_2021 {
        pub use super::v1::*;
        pub use crate::convert::{TryFrom, TryInto};
        pub use crate::iter::FromIterator;
    }
    pub mod rust_2024 {
        pub use super::rust_2021::*;
        pub use crate::future::{Future, IntoFuture};
    }
}

macro_rules! integer_modules {
    ($($t:ident)*) => {$(
        pub mod $t {
            pub const MIN: $t;
            pub const MAX: $t;
        }
    )*};
}
integer_modules!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! float_modules {
    ($($t:ident)*) => {$(
        pub mod $t {
            pub const DIGITS: u32;
            pub const EPSILON: $t;
            pub const INFINITY: $t;
            pub const MANTISSA_DIGITS: u32;
            pub const MAX: $t;
            pub const MAX_10_EXP: i32;
            pub const MAX_EXP: i32;
            pub const MIN: $t;
            pub const MIN_10_EXP: i32;
            pub const MIN_EXP: i32;
            pub const MIN_POSITIVE: $t;
            pub const NAN: $t;
            pub const NEG_INFINITY: $t;
            pub const RADIX: u32;
            pub mod consts {
                pub const E: $t;
                pub const EULER_GAMMA: $t;
                pub const FRAC_1_PI: $t;
                pub const FRAC_1_SQRT_2: $t;
                pub const FRAC_2_PI: $t;
                pub const FRAC_2_SQRT_PI: $t;
                pub const FRAC_PI_2: $t;
                pub const FRAC_PI_3: $t;
                pub const FRAC_PI_4: $t;
                pub const FRAC_PI_6: $t;
                pub const FRAC_PI_8: $t;
                pub const GOLDEN_RATIO: $t;
                pub const LN_10: $t;
                pub const LN_2: $t;
                pub const LOG10_2: $t;
                pub const LOG10_E: $t;
                pub const LOG2_10: $t;
                pub const LOG2_E: $t;
                pub const PI: $t;
                pub const SQRT_2: $t;
                pub const TAU: $t;
            }
        }
    )*};
}
float_modules!(f32 f64);
