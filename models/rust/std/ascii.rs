//! The ASCII methods that `u8` and `char` share, and escaping.

use crate::fmt::{self, Display, Formatter};
use crate::iter::FusedIterator;

macro_rules! ascii_methods {
    ($($t:ident)*) => {$(
        impl $t {
            pub fn is_ascii(&self) -> bool;
            pub fn is_ascii_alphabetic(&self) -> bool;
            pub fn is_ascii_alphanumeric(&self) -> bool;
            pub fn is_ascii_control(&self) -> bool;
            pub fn is_ascii_digit(&self) -> bool;
            pub fn is_ascii_graphic(&self) -> bool;
            pub fn is_ascii_hexdigit(&self) -> bool;
            pub fn is_ascii_lowercase(&self) -> bool;
            pub fn is_ascii_punctuation(&self) -> bool;
            pub fn is_ascii_uppercase(&self) -> bool;
            pub fn is_ascii_whitespace(&self) -> bool;
            pub fn eq_ignore_ascii_case(&self, other: &$t) -> bool;
            pub fn to_ascii_lowercase(&self) -> $t;
            pub fn to_ascii_uppercase(&self) -> $t;
            pub fn make_ascii_lowercase(&mut self);
            pub fn make_ascii_uppercase(&mut self);
        }
    )*};
}
ascii_methods!(u8 char);
impl u8 {
    pub fn escape_ascii(self) -> EscapeDefault;
}

pub fn escape_default(byte: u8) -> EscapeDefault;
#[derive(Clone, Debug)] pub struct EscapeDefault(u8);
impl Iterator for EscapeDefault { type Item = u8; fn next(&mut self) -> Option<u8>; }
impl DoubleEndedIterator for EscapeDefault { fn next_back(&mut self) -> Option<u8>; }
impl ExactSizeIterator for EscapeDefault {}
impl FusedIterator for EscapeDefault {}
impl Display for EscapeDefault { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }

macro_rules! extension {
    ($($t:ty => $owned:ty;)*) => {$(
        impl AsciiExt for $t {
            type Owned = $owned;
            fn is_ascii(&self) -> bool;
            fn eq_ignore_ascii_case(&self, other: &Self) -> bool;
            fn to_ascii_lowercase(&self) -> $owned;
            fn to_ascii_uppercase(&self) -> $owned;
            fn make_ascii_lowercase(&mut self);
            fn make_ascii_uppercase(&mut self);
        }
    )*};
}
pub trait AsciiExt {
    type Owned;
    fn is_ascii(&self) -> bool;
    fn eq_ignore_ascii_case(&self, other: &Self) -> bool;
    fn to_ascii_lowercase(&self) -> Self::Owned;
    fn to_ascii_uppercase(&self) -> Self::Owned;
    fn make_ascii_lowercase(&mut self);
    fn make_ascii_uppercase(&mut self);
}
extension! {
    u8 => u8;
    char => char;
    [u8] => Vec<u8>;
    str => String;
}
