//! `NonZero`, `Wrapping`, `Saturating` and the errors of numeric conversions.

mod float;
mod integer;

use crate::convert::TryFrom;
use crate::error::Error;
use crate::fmt::{self, Binary, Display, Formatter, LowerHex, Octal, UpperHex};
use crate::iter::{Product, Sum};
use crate::ops::{Add, AddAssign, BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Div, DivAssign, Mul, MulAssign};
use crate::ops::{Neg, Not, Rem, RemAssign, Shl, ShlAssign, Shr, ShrAssign, Sub, SubAssign};
use crate::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)] pub enum FpCategory { Nan, Infinite, Zero, Subnormal, Normal }
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)] pub enum IntErrorKind { Empty, InvalidDigit, PosOverflow, NegOverflow, Zero }

macro_rules! errors {
    ($($name:ident)*) => {$(
        #[derive(Clone, Debug, PartialEq, Eq)] pub struct $name(());
        impl Display for $name { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl Error for $name {}
    )*};
}
errors!(ParseFloatError ParseIntError TryFromIntError);
impl Copy for TryFromIntError {}
impl From<crate::convert::Infallible> for TryFromIntError { fn from(never: crate::convert::Infallible) -> Self; }
impl ParseIntError {
    pub fn kind(&self) -> &IntErrorKind;
}

// The real crate repeats these types' impls for each integer. This bound lets one declaration stand for all.
#[doc(hidden)] pub trait Integer {}

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct NonZero<T: Integer>(T);
impl<T: Integer> NonZero<T> {
    pub fn new(value: T) -> Option<Self>;
    pub unsafe fn new_unchecked(value: T) -> Self;
    pub fn get(self) -> T;
}
#[doc(hidden)] impl<T: Integer> NonZero<T> {
    pub const MIN: Self;
    pub const MAX: Self;
    pub const BITS: u32;
    pub fn count_ones(self) -> NonZero<u32>;
    pub fn leading_zeros(self) -> u32;
    pub fn trailing_zeros(self) -> u32;
    pub fn checked_add(self, rhs: T) -> Option<Self>;
    pub fn checked_mul(self, rhs: Self) -> Option<Self>;
    pub fn checked_pow(self, exponent: u32) -> Option<Self>;
    pub fn checked_abs(self) -> Option<Self>;
    pub fn checked_neg(self) -> Option<Self>;
    pub fn checked_next_power_of_two(self) -> Option<Self>;
    pub fn saturating_add(self, rhs: T) -> Self;
    pub fn saturating_mul(self, rhs: Self) -> Self;
    pub fn saturating_pow(self, exponent: u32) -> Self;
    pub fn saturating_abs(self) -> Self;
    pub fn saturating_neg(self) -> Self;
    pub fn wrapping_abs(self) -> Self;
    pub fn wrapping_neg(self) -> Self;
    pub fn overflowing_abs(self) -> (Self, bool);
    pub fn overflowing_neg(self) -> (Self, bool);
    pub fn abs(self) -> Self;
    pub fn div_ceil(self, rhs: Self) -> Self;
    pub fn midpoint(self, rhs: Self) -> Self;
    pub fn isqrt(self) -> Self;
    pub fn ilog2(self) -> u32;
    pub fn ilog10(self) -> u32;
    pub fn is_power_of_two(self) -> bool;
    pub fn is_positive(self) -> bool;
    pub fn is_negative(self) -> bool;
}
impl<T: Integer> FromStr for NonZero<T> { type Err = ParseIntError; fn from_str(text: &str) -> Result<Self, ParseIntError>; }
impl<T: Integer> BitOr for NonZero<T> { type Output = Self; fn bitor(self, rhs: Self) -> Self; }
impl<T: Integer> BitOr<T> for NonZero<T> { type Output = Self; fn bitor(self, rhs: T) -> Self; }
impl<T: Integer> Neg for NonZero<T> { type Output = Self; fn neg(self) -> Self; }

macro_rules! by_width {
    ($($i:ident $signed:ident $u:ident $unsigned:ident,)*) => {$(
        impl Integer for $i {}
        impl Integer for $u {}
        pub type $signed = NonZero<$i>;
        pub type $unsigned = NonZero<$u>;
        impl NonZero<$i> {
            pub fn unsigned_abs(self) -> NonZero<$u>;
            pub fn cast_unsigned(self) -> NonZero<$u>;
        }
        impl NonZero<$u> {
            pub fn cast_signed(self) -> NonZero<$i>;
        }
        impl From<NonZero<$i>> for $i { fn from(value: NonZero<$i>) -> $i; }
        impl From<NonZero<$u>> for $u { fn from(value: NonZero<$u>) -> $u; }
        impl TryFrom<$i> for NonZero<$i> { type Error = TryFromIntError; fn try_from(value: $i) -> Result<Self, TryFromIntError>; }
        impl TryFrom<$u> for NonZero<$u> { type Error = TryFromIntError; fn try_from(value: $u) -> Result<Self, TryFromIntError>; }
        impl Div<NonZero<$u>> for $u { type Output = $u; fn div(self, rhs: NonZero<$u>) -> $u; }
        impl Rem<NonZero<$u>> for $u { type Output = $u; fn rem(self, rhs: NonZero<$u>) -> $u; }
    )*};
}
by_width! {
    i8 NonZeroI8 u8 NonZeroU8,
    i16 NonZeroI16 u16 NonZeroU16,
    i32 NonZeroI32 u32 NonZeroU32,
    i64 NonZeroI64 u64 NonZeroU64,
    i128 NonZeroI128 u128 NonZeroU128,
    isize NonZeroIsize usize NonZeroUsize,
}

macro_rules! operators {
    ($name:ident: $($(#[$attribute:meta])* $op:ident $method:ident $assign:ident $assign_method:ident,)*) => {$(
        impl<T: Integer> $op for $name<T> { type Output = $name<T>; $(#[$attribute])* fn $method(self, rhs: $name<T>) -> $name<T>; }
        impl<'a, T: Integer> $op<&'a $name<T>> for $name<T> { type Output = $name<T>; $(#[$attribute])* fn $method(self, rhs: &'a $name<T>) -> $name<T>; }
        impl<'a, T: Integer> $op<$name<T>> for &'a $name<T> { type Output = $name<T>; $(#[$attribute])* fn $method(self, rhs: $name<T>) -> $name<T>; }
        impl<T: Integer> $assign for $name<T> { $(#[$attribute])* fn $assign_method(&mut self, rhs: $name<T>); }
        impl<T: Integer> $assign<T> for $name<T> { $(#[$attribute])* fn $assign_method(&mut self, rhs: T); }
    )*};
}
macro_rules! arithmetic {
    ($($name:ident)*) => {$(
        #[derive(Clone, Copy, Debug, Default, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct $name<T>(pub T);
        #[doc(hidden)] impl<T: Integer> $name<T> {
            pub fn reverse_bits(self) -> Self;
        }
        impl<T: Integer> Neg for $name<T> { type Output = Self; fn neg(self) -> Self; }
        impl<T: Integer> Not for $name<T> { type Output = Self; fn not(self) -> Self; }
        impl<T: Integer> Sum for $name<T> { fn sum<I: Iterator<Item = Self>>(iter: I) -> Self; }
        impl<'a, T: Integer> Sum<&'a $name<T>> for $name<T> { fn sum<I: Iterator<Item = &'a $name<T>>>(iter: I) -> Self; }
        impl<T: Integer> Product for $name<T> { fn product<I: Iterator<Item = Self>>(iter: I) -> Self; }
        impl<'a, T: Integer> Product<&'a $name<T>> for $name<T> { fn product<I: Iterator<Item = &'a $name<T>>>(iter: I) -> Self; }
        operators! {
            $name:
            Add add AddAssign add_assign,
            Sub sub SubAssign sub_assign,
            Mul mul MulAssign mul_assign,
            #[panics] Div div DivAssign div_assign,
            #[panics] Rem rem RemAssign rem_assign,
            BitAnd bitand BitAndAssign bitand_assign,
            BitOr bitor BitOrAssign bitor_assign,
            BitXor bitxor BitXorAssign bitxor_assign,
        }
    )*};
}
arithmetic!(Wrapping Saturating);
#[doc(hidden)] impl<T: Integer> Saturating<T> {
    pub const MIN: Self;
    pub const MAX: Self;
    pub const BITS: u32;
    pub fn count_ones(self) -> u32;
    pub fn count_zeros(self) -> u32;
    pub fn leading_zeros(self) -> u32;
    pub fn trailing_zeros(self) -> u32;
    pub fn pow(self, n: u32) -> Self;
    pub fn rotate_left(self, n: u32) -> Self;
    pub fn rotate_right(self, n: u32) -> Self;
    pub fn abs(self) -> Self;
    pub fn signum(self) -> Self;
    pub fn swap_bytes(self) -> Self;
    pub fn to_be(self) -> Self;
    pub fn to_le(self) -> Self;
    pub fn from_be(value: Self) -> Self;
    pub fn from_le(value: Self) -> Self;
    pub fn is_negative(self) -> bool;
    pub fn is_positive(self) -> bool;
    pub fn is_power_of_two(self) -> bool;
}
impl<T: Integer> Shl<usize> for Wrapping<T> { type Output = Self; fn shl(self, n: usize) -> Self; }
impl<T: Integer> Shr<usize> for Wrapping<T> { type Output = Self; fn shr(self, n: usize) -> Self; }
impl<T: Integer> ShlAssign<usize> for Wrapping<T> { fn shl_assign(&mut self, n: usize); }
impl<T: Integer> ShrAssign<usize> for Wrapping<T> { fn shr_assign(&mut self, n: usize); }

macro_rules! formats {
    ($($format:ident)*) => {$(
        impl<T: Integer> $format for NonZero<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl<T: $format> $format for Wrapping<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl<T: $format> $format for Saturating<T> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
    )*};
}
formats!(Display Binary Octal LowerHex UpperHex);
