//! The methods of `char` and the iterators and errors that they give.

use crate::error::Error;
use crate::fmt::{self, Display, Formatter};
use crate::iter::FusedIterator;

impl char {
    pub const MIN: char;
    pub const MAX: char;
    pub const MAX_LEN_UTF8: usize;
    pub const MAX_LEN_UTF16: usize;
    pub const REPLACEMENT_CHARACTER: char;
    pub const UNICODE_VERSION: (u8, u8, u8);
    pub fn decode_utf16<I: IntoIterator<Item = u16>>(units: I) -> DecodeUtf16<I::IntoIter>;
    pub fn from_u32(code: u32) -> Option<char>;
    pub unsafe fn from_u32_unchecked(code: u32) -> char;
    #[panics] pub fn from_digit(digit: u32, radix: u32) -> Option<char>;
    #[panics] pub fn is_digit(self, radix: u32) -> bool;
    #[panics] pub fn to_digit(self, radix: u32) -> Option<u32>;
    pub fn escape_debug(self) -> EscapeDebug;
    pub fn escape_default(self) -> EscapeDefault;
    pub fn escape_unicode(self) -> EscapeUnicode;
    pub fn len_utf8(self) -> usize;
    pub fn len_utf16(self) -> usize;
    #[panics] pub fn encode_utf8(self, buffer: &mut [u8]) -> &mut str;
    #[panics] pub fn encode_utf16(self, buffer: &mut [u16]) -> &mut [u16];
    pub fn is_alphabetic(self) -> bool;
    pub fn is_alphanumeric(self) -> bool;
    pub fn is_control(self) -> bool;
    pub fn is_lowercase(self) -> bool;
    pub fn is_numeric(self) -> bool;
    pub fn is_uppercase(self) -> bool;
    pub fn is_whitespace(self) -> bool;
    pub fn to_lowercase(self) -> ToLowercase;
    pub fn to_uppercase(self) -> ToUppercase;
}

pub const MAX: char;
pub const REPLACEMENT_CHARACTER: char;
pub const UNICODE_VERSION: (u8, u8, u8);
pub fn decode_utf16<I: IntoIterator<Item = u16>>(units: I) -> DecodeUtf16<I::IntoIter>;
pub fn from_u32(code: u32) -> Option<char>;
pub unsafe fn from_u32_unchecked(code: u32) -> char;
#[panics] pub fn from_digit(digit: u32, radix: u32) -> Option<char>;

macro_rules! expansions {
    ($($name:ident)*) => {$(
        #[derive(Clone, Debug)] pub struct $name(char);
        impl Iterator for $name { type Item = char; fn next(&mut self) -> Option<char>; }
        impl ExactSizeIterator for $name {}
        impl FusedIterator for $name {}
        impl Display for $name { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
    )*};
}
expansions!(EscapeDebug EscapeDefault EscapeUnicode ToLowercase ToUppercase);
impl DoubleEndedIterator for ToLowercase { fn next_back(&mut self) -> Option<char>; }
impl DoubleEndedIterator for ToUppercase { fn next_back(&mut self) -> Option<char>; }

#[derive(Clone, Debug)] pub struct DecodeUtf16<I: Iterator<Item = u16>>(I);
impl<I: Iterator<Item = u16>> Iterator for DecodeUtf16<I> { type Item = Result<char, DecodeUtf16Error>; fn next(&mut self) -> Option<Result<char, DecodeUtf16Error>>; }

macro_rules! errors {
    ($($name:ident)*) => {$(
        #[derive(Clone, Debug, PartialEq, Eq)] pub struct $name(());
        impl Display for $name { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl Error for $name {}
    )*};
}
errors!(CharTryFromError DecodeUtf16Error ParseCharError TryFromCharError);
impl Copy for CharTryFromError {}
impl Copy for TryFromCharError {}
impl DecodeUtf16Error {
    pub fn unpaired_surrogate(&self) -> u16;
}
