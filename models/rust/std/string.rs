//! `String`, `ToString`, and the conversions between `String`, `str` and `Cow<str>`.

use crate::borrow::{Borrow, BorrowMut, Cow};
use crate::collections::TryReserveError;
use crate::convert::{Infallible, TryFrom};
use crate::error::Error;
use crate::fmt::{self, Display, Formatter};
use crate::iter::{FromIterator, FusedIterator};
use crate::ops::{Add, AddAssign, Deref, DerefMut, Index, IndexMut, RangeBounds};
use crate::slice::SliceIndex;
use crate::str::{FromStr, Utf8Error};

pub trait ToString {
    fn to_string(&self) -> String;
}
impl<T: Display + ?Sized> ToString for T { #[hazard(formats)] fn to_string(&self) -> String; }

#[derive(Clone, Debug, Default, Hash, PartialEq, Eq, PartialOrd, Ord)] #[heap] pub struct String(u8);
impl String {
    #[hazard(no_alloc)] pub fn new() -> String;
    pub fn with_capacity(capacity: usize) -> String;
    #[hazard(no_alloc)] pub fn from_utf8(bytes: Vec<u8>) -> Result<String, FromUtf8Error>;
    pub fn from_utf8_lossy(bytes: &[u8]) -> Cow<'_, str>;
    #[hazard(no_alloc)] pub unsafe fn from_utf8_unchecked(bytes: Vec<u8>) -> String;
    pub fn from_utf16(units: &[u16]) -> Result<String, FromUtf16Error>;
    pub fn from_utf16_lossy(units: &[u16]) -> String;
    #[writes(buffer)] #[hazard(no_alloc)] pub unsafe fn from_raw_parts(buffer: *mut u8, length: usize, capacity: usize) -> String;
    #[hazard(no_alloc)] pub fn into_raw_parts(self) -> (*mut u8, usize, usize);
    #[hazard(no_alloc)] pub fn into_bytes(self) -> Vec<u8>;
    pub fn into_boxed_str(self) -> Box<str>;
    #[hazard(no_alloc)] pub fn leak<'a>(self) -> &'a mut str;
    pub fn as_str(&self) -> &str;
    pub fn as_bytes(&self) -> &[u8];
    #[writes()] pub fn as_mut_str(&mut self) -> &mut str;
    #[writes()] pub unsafe fn as_mut_vec(&mut self) -> &mut Vec<u8>;
    pub fn len(&self) -> usize;
    pub fn is_empty(&self) -> bool;
    pub fn capacity(&self) -> usize;
    pub fn reserve(&mut self, additional: usize);
    pub fn reserve_exact(&mut self, additional: usize);
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError>;
    pub fn try_reserve_exact(&mut self, additional: usize) -> Result<(), TryReserveError>;
    pub fn shrink_to_fit(&mut self);
    pub fn shrink_to(&mut self, capacity: usize);
    pub fn push(&mut self, c: char);
    pub fn push_str(&mut self, text: &str);
    #[hazard(no_alloc)] pub fn pop(&mut self) -> Option<char>;
    #[hazard(no_alloc)] pub fn clear(&mut self);
    #[hazard(no_alloc)] pub fn retain<F: FnMut(char) -> bool>(&mut self, f: F);
    #[panics] #[hazard(no_alloc)] pub fn truncate(&mut self, len: usize);
    #[panics] #[hazard(no_alloc)] pub fn remove(&mut self, index: usize) -> char;
    #[panics] pub fn insert(&mut self, index: usize, c: char);
    #[panics] pub fn insert_str(&mut self, index: usize, text: &str);
    #[panics] pub fn split_off(&mut self, at: usize) -> String;
    #[panics] #[hazard(no_alloc)] pub fn drain<R: RangeBounds<usize>>(&mut self, range: R) -> Drain<'_>;
    #[panics] pub fn replace_range<R: RangeBounds<usize>>(&mut self, range: R, text: &str);
    #[panics] pub fn extend_from_within<R: RangeBounds<usize>>(&mut self, range: R);
}

impl Deref for String { type Target = str; fn deref(&self) -> &str; }
impl DerefMut for String { #[writes()] fn deref_mut(&mut self) -> &mut str; }
impl<I: SliceIndex<str>> Index<I> for String { type Output = I::Output; #[calls()] #[panics] fn index(&self, index: I) -> &I::Output; }
impl<I: SliceIndex<str>> IndexMut<I> for String { #[writes()] #[calls()] #[panics] fn index_mut(&mut self, index: I) -> &mut I::Output; }
impl AsRef<str> for String { fn as_ref(&self) -> &str; }
impl AsRef<[u8]> for String { fn as_ref(&self) -> &[u8]; }
impl AsMut<str> for String { #[writes()] fn as_mut(&mut self) -> &mut str; }
impl Borrow<str> for String { fn borrow(&self) -> &str; }
impl BorrowMut<str> for String { #[writes()] fn borrow_mut(&mut self) -> &mut str; }
impl Display for String { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl fmt::Write for String { fn write_str(&mut self, text: &str) -> fmt::Result; }
impl FromStr for String { type Err = Infallible; fn from_str(text: &str) -> Result<String, Infallible>; }
impl<'a> Add<&'a str> for String { type Output = String; fn add(self, text: &'a str) -> String; }
impl<'a> AddAssign<&'a str> for String { fn add_assign(&mut self, text: &'a str); }
impl<'a> Add<&'a str> for Cow<'a, str> { type Output = Cow<'a, str>; fn add(self, text: &'a str) -> Cow<'a, str>; }
impl<'a> Add for Cow<'a, str> { type Output = Cow<'a, str>; fn add(self, text: Cow<'a, str>) -> Cow<'a, str>; }
impl<'a> AddAssign<&'a str> for Cow<'a, str> { fn add_assign(&mut self, text: &'a str); }
impl<'a> AddAssign for Cow<'a, str> { fn add_assign(&mut self, text: Cow<'a, str>); }
impl TryFrom<Vec<u8>> for String { type Error = FromUtf8Error; fn try_from(bytes: Vec<u8>) -> Result<String, FromUtf8Error>; }

macro_rules! conversions {
    ($($from:ty => $to:ty;)*) => {$(
        impl<'a> From<$from> for $to { #[writes()] fn from(value: $from) -> $to; }
    )*};
}
conversions! {
    &'a str => String;
    &'a mut str => String;
    &'a String => String;
    char => String;
    Box<str> => String;
    Cow<'a, str> => String;
    &'a str => Cow<'a, str>;
    &'a String => Cow<'a, str>;
    String => Cow<'a, str>;
    &'a str => Box<str>;
    &'a mut str => Box<str>;
    String => Box<str>;
    Cow<'a, str> => Box<str>;
    Box<str> => Box<[u8]>;
    &'a str => Vec<u8>;
    String => Vec<u8>;
}

macro_rules! pieces {
    ($($piece:ty),*) => {$(
        impl<'a> FromIterator<$piece> for String { fn from_iter<I: IntoIterator<Item = $piece>>(iter: I) -> String; }
        impl<'a> FromIterator<$piece> for Box<str> { fn from_iter<I: IntoIterator<Item = $piece>>(iter: I) -> Box<str>; }
        impl<'a> Extend<$piece> for String { fn extend<I: IntoIterator<Item = $piece>>(&mut self, iter: I); }
    )*};
}
pieces!(char, &'a char, &'a str, String, Box<str>, Cow<'a, str>);
impl<'a> FromIterator<char> for Cow<'a, str> { fn from_iter<I: IntoIterator<Item = char>>(iter: I) -> Self; }
impl<'a, 'b> FromIterator<&'b str> for Cow<'a, str> { fn from_iter<I: IntoIterator<Item = &'b str>>(iter: I) -> Self; }
impl<'a> FromIterator<String> for Cow<'a, str> { fn from_iter<I: IntoIterator<Item = String>>(iter: I) -> Self; }

macro_rules! comparisons {
    ($($left:ty, $right:ty;)*) => {$(
        impl<'a, 'b> PartialEq<$right> for $left { fn eq(&self, other: &$right) -> bool; }
        impl<'a, 'b> PartialEq<$left> for $right { fn eq(&self, other: &$left) -> bool; }
    )*};
}
comparisons! {
    String, str;
    String, &'b str;
    Cow<'a, str>, str;
    Cow<'a, str>, &'b str;
    Cow<'a, str>, String;
}

#[derive(Debug)] pub struct Drain<'a>(&'a mut String);
impl<'a> Drain<'a> {
    pub fn as_str(&self) -> &str;
}
impl<'a> Iterator for Drain<'a> { type Item = char; fn next(&mut self) -> Option<char>; }
impl<'a> DoubleEndedIterator for Drain<'a> { fn next_back(&mut self) -> Option<char>; }
impl<'a> FusedIterator for Drain<'a> {}

pub type ParseError = Infallible;
#[derive(Clone, Debug, PartialEq, Eq)] #[heap] pub struct FromUtf8Error(u8);
impl FromUtf8Error {
    pub fn as_bytes(&self) -> &[u8];
    #[hazard(no_alloc)] pub fn into_bytes(self) -> Vec<u8>;
    pub fn utf8_error(&self) -> Utf8Error;
}
impl Display for FromUtf8Error { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl Error for FromUtf8Error {}
#[derive(Debug)] pub struct FromUtf16Error(());
impl Display for FromUtf16Error { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl Error for FromUtf16Error {}
