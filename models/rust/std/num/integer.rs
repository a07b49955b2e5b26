//! The constants and methods of the integer types.

use crate::num::ParseIntError;

macro_rules! integers {
    ($($t:ident $unsigned:ident $bytes:tt,)*) => {$(
        impl $t {
            pub const MIN: $t;
            pub const MAX: $t;
            pub const BITS: u32;
            pub fn min_value() -> $t;
            pub fn max_value() -> $t;
            #[panics] pub fn from_str_radix(text: &str, radix: u32) -> Result<$t, ParseIntError>;
            pub fn count_ones(self) -> u32;
            pub fn count_zeros(self) -> u32;
            pub fn leading_ones(self) -> u32;
            pub fn leading_zeros(self) -> u32;
            pub fn trailing_ones(self) -> u32;
            pub fn trailing_zeros(self) -> u32;
            pub fn rotate_left(self, n: u32) -> $t;
            pub fn rotate_right(self, n: u32) -> $t;
            pub fn reverse_bits(self) -> $t;
            pub fn swap_bytes(self) -> $t;
            pub fn from_be(value: $t) -> $t;
            pub fn from_le(value: $t) -> $t;
            pub fn to_be(self) -> $t;
            pub fn to_le(self) -> $t;
            pub fn from_be_bytes(bytes: [u8; $bytes]) -> $t;
            pub fn from_le_bytes(bytes: [u8; $bytes]) -> $t;
            pub fn from_ne_bytes(bytes: [u8; $bytes]) -> $t;
            pub fn to_be_bytes(self) -> [u8; $bytes];
            pub fn to_le_bytes(self) -> [u8; $bytes];
            pub fn to_ne_bytes(self) -> [u8; $bytes];
            pub fn abs_diff(self, other: $t) -> $unsigned;
            pub fn midpoint(self, other: $t) -> $t;
            pub fn pow(self, exponent: u32) -> $t;
            #[panics] pub fn div_euclid(self, rhs: $t) -> $t;
            #[panics] pub fn rem_euclid(self, rhs: $t) -> $t;
            #[panics] pub fn ilog(self, base: $t) -> u32;
            #[panics] pub fn ilog2(self) -> u32;
            #[panics] pub fn ilog10(self) -> u32;
            pub fn checked_add(self, rhs: $t) -> Option<$t>;
            pub fn checked_sub(self, rhs: $t) -> Option<$t>;
            pub fn checked_mul(self, rhs: $t) -> Option<$t>;
            pub fn checked_div(self, rhs: $t) -> Option<$t>;
            pub fn checked_rem(self, rhs: $t) -> Option<$t>;
            pub fn checked_div_euclid(self, rhs: $t) -> Option<$t>;
            pub fn checked_rem_euclid(self, rhs: $t) -> Option<$t>;
            pub fn checked_neg(self) -> Option<$t>;
            pub fn checked_shl(self, n: u32) -> Option<$t>;
            pub fn checked_shr(self, n: u32) -> Option<$t>;
            pub fn checked_pow(self, exponent: u32) -> Option<$t>;
            pub fn checked_ilog(self, base: $t) -> Option<u32>;
            pub fn checked_ilog2(self) -> Option<u32>;
            pub fn checked_ilog10(self) -> Option<u32>;
            pub fn saturating_add(self, rhs: $t) -> $t;
            pub fn saturating_sub(self, rhs: $t) -> $t;
            pub fn saturating_mul(self, rhs: $t) -> $t;
            #[panics] pub fn saturating_div(self, rhs: $t) -> $t;
            pub fn saturating_pow(self, exponent: u32) -> $t;
            pub fn wrapping_add(self, rhs: $t) -> $t;
            pub fn wrapping_sub(self, rhs: $t) -> $t;
            pub fn wrapping_mul(self, rhs: $t) -> $t;
            #[panics] pub fn wrapping_div(self, rhs: $t) -> $t;
            #[panics] pub fn wrapping_rem(self, rhs: $t) -> $t;
            #[panics] pub fn wrapping_div_euclid(self, rhs: $t) -> $t;
            #[panics] pub fn wrapping_rem_euclid(self, rhs: $t) -> $t;
            pub fn wrapping_neg(self) -> $t;
            pub fn wrapping_shl(self, n: u32) -> $t;
            pub fn wrapping_shr(self, n: u32) -> $t;
            pub fn wrapping_pow(self, exponent: u32) -> $t;
            pub fn overflowing_add(self, rhs: $t) -> ($t, bool);
            pub fn overflowing_sub(self, rhs: $t) -> ($t, bool);
            pub fn overflowing_mul(self, rhs: $t) -> ($t, bool);
            #[panics] pub fn overflowing_div(self, rhs: $t) -> ($t, bool);
            #[panics] pub fn overflowing_rem(self, rhs: $t) -> ($t, bool);
            #[panics] pub fn overflowing_div_euclid(self, rhs: $t) -> ($t, bool);
            #[panics] pub fn overflowing_rem_euclid(self, rhs: $t) -> ($t, bool);
            pub fn overflowing_neg(self) -> ($t, bool);
            pub fn overflowing_shl(self, n: u32) -> ($t, bool);
            pub fn overflowing_shr(self, n: u32) -> ($t, bool);
            pub fn overflowing_pow(self, exponent: u32) -> ($t, bool);
            pub fn strict_add(self, rhs: $t) -> $t;
            pub fn strict_sub(self, rhs: $t) -> $t;
            pub fn strict_mul(self, rhs: $t) -> $t;
            #[panics] pub fn strict_div(self, rhs: $t) -> $t;
            #[panics] pub fn strict_rem(self, rhs: $t) -> $t;
            #[panics] pub fn strict_div_euclid(self, rhs: $t) -> $t;
            #[panics] pub fn strict_rem_euclid(self, rhs: $t) -> $t;
            pub fn strict_neg(self) -> $t;
            pub fn strict_shl(self, n: u32) -> $t;
            pub fn strict_shr(self, n: u32) -> $t;
            pub fn strict_pow(self, exponent: u32) -> $t;
            pub fn unbounded_shl(self, n: u32) -> $t;
            pub fn unbounded_shr(self, n: u32) -> $t;
            pub unsafe fn unchecked_add(self, rhs: $t) -> $t;
            pub unsafe fn unchecked_sub(self, rhs: $t) -> $t;
            pub unsafe fn unchecked_mul(self, rhs: $t) -> $t;
            pub unsafe fn unchecked_shl(self, n: u32) -> $t;
            pub unsafe fn unchecked_shr(self, n: u32) -> $t;
        }
    )*};
}
integers! {
    i8 u8 1, i16 u16 2, i32 u32 4, i64 u64 8, i128 u128 16, isize usize 8,
    u8 u8 1, u16 u16 2, u32 u32 4, u64 u64 8, u128 u128 16, usize usize 8,
}

macro_rules! by_sign {
    ($($i:ident $u:ident,)*) => {$(
        impl $i {
            pub fn abs(self) -> $i;
            pub fn signum(self) -> $i;
            pub fn is_positive(self) -> bool;
            pub fn is_negative(self) -> bool;
            pub fn unsigned_abs(self) -> $u;
            pub fn cast_unsigned(self) -> $u;
            #[panics] pub fn isqrt(self) -> $i;
            pub fn checked_isqrt(self) -> Option<$i>;
            pub fn checked_abs(self) -> Option<$i>;
            pub fn checked_add_unsigned(self, rhs: $u) -> Option<$i>;
            pub fn checked_sub_unsigned(self, rhs: $u) -> Option<$i>;
            pub fn saturating_abs(self) -> $i;
            pub fn saturating_neg(self) -> $i;
            pub fn saturating_add_unsigned(self, rhs: $u) -> $i;
            pub fn saturating_sub_unsigned(self, rhs: $u) -> $i;
            pub fn strict_abs(self) -> $i;
            pub fn strict_add_unsigned(self, rhs: $u) -> $i;
            pub fn strict_sub_unsigned(self, rhs: $u) -> $i;
            pub unsafe fn unchecked_neg(self) -> $i;
            pub fn wrapping_abs(self) -> $i;
            pub fn wrapping_add_unsigned(self, rhs: $u) -> $i;
            pub fn wrapping_sub_unsigned(self, rhs: $u) -> $i;
            pub fn overflowing_abs(self) -> ($i, bool);
            pub fn overflowing_add_unsigned(self, rhs: $u) -> ($i, bool);
            pub fn overflowing_sub_unsigned(self, rhs: $u) -> ($i, bool);
        }
        impl $u {
            pub fn cast_signed(self) -> $i;
            pub fn isqrt(self) -> $u;
            #[panics] pub fn div_ceil(self, rhs: $u) -> $u;
            pub fn is_multiple_of(self, rhs: $u) -> bool;
            #[panics] pub fn next_multiple_of(self, rhs: $u) -> $u;
            pub fn is_power_of_two(self) -> bool;
            pub fn next_power_of_two(self) -> $u;
            pub fn checked_next_multiple_of(self, rhs: $u) -> Option<$u>;
            pub fn checked_next_power_of_two(self) -> Option<$u>;
            pub fn checked_add_signed(self, rhs: $i) -> Option<$u>;
            pub fn checked_sub_signed(self, rhs: $i) -> Option<$u>;
            pub fn checked_signed_diff(self, rhs: $u) -> Option<$i>;
            pub fn saturating_add_signed(self, rhs: $i) -> $u;
            pub fn saturating_sub_signed(self, rhs: $i) -> $u;
            pub fn strict_add_signed(self, rhs: $i) -> $u;
            pub fn strict_sub_signed(self, rhs: $i) -> $u;
            pub fn wrapping_add_signed(self, rhs: $i) -> $u;
            pub fn wrapping_sub_signed(self, rhs: $i) -> $u;
            pub fn overflowing_add_signed(self, rhs: $i) -> ($u, bool);
            pub fn overflowing_sub_signed(self, rhs: $i) -> ($u, bool);
            pub fn carrying_add(self, rhs: $u, carry: bool) -> ($u, bool);
            pub fn borrowing_sub(self, rhs: $u, borrow: bool) -> ($u, bool);
            pub fn carrying_mul(self, rhs: $u, carry: $u) -> ($u, $u);
            pub fn carrying_mul_add(self, rhs: $u, carry: $u, add: $u) -> ($u, $u);
        }
    )*};
}
by_sign! { i8 u8, i16 u16, i32 u32, i64 u64, i128 u128, isize usize, }
