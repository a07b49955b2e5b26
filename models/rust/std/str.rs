//! The methods of `str`, its patterns and iterators, and parsing.

use self::pattern::Pattern;
use crate::error::Error;
use crate::fmt::{self, Display, Formatter};
use crate::iter::FusedIterator;
use crate::ops::{Index, IndexMut};
use crate::slice::SliceIndex;

pub trait FromStr: Sized {
    type Err;
    fn from_str(text: &str) -> Result<Self, Self::Err>;
}

#[doc(hidden)] pub mod pattern {
    // The method is how a search reaches a closure that is given as the pattern.
    #[doc(hidden)] pub trait Pattern: Sized { fn is_contained_in(self, text: &str) -> bool; }
    impl Pattern for char { fn is_contained_in(self, text: &str) -> bool; }
    impl Pattern for &str { fn is_contained_in(self, text: &str) -> bool; }
    impl Pattern for &&str { fn is_contained_in(self, text: &str) -> bool; }
    impl Pattern for &String { fn is_contained_in(self, text: &str) -> bool; }
    impl Pattern for &[char] { fn is_contained_in(self, text: &str) -> bool; }
    impl<const N: usize> Pattern for [char; N] { fn is_contained_in(self, text: &str) -> bool; }
    impl<const N: usize> Pattern for &[char; N] { fn is_contained_in(self, text: &str) -> bool; }
    impl<F: FnMut(char) -> bool> Pattern for F { fn is_contained_in(self, text: &str) -> bool; }
}

impl str {
    pub fn from_utf8(bytes: &[u8]) -> Result<&str, Utf8Error>;
    #[writes()] pub fn from_utf8_mut(bytes: &mut [u8]) -> Result<&mut str, Utf8Error>;
    pub unsafe fn from_utf8_unchecked(bytes: &[u8]) -> &str;
    #[writes()] pub unsafe fn from_utf8_unchecked_mut(bytes: &mut [u8]) -> &mut str;
    pub fn len(&self) -> usize;
    pub fn is_empty(&self) -> bool;
    pub fn is_char_boundary(&self, index: usize) -> bool;
    pub fn floor_char_boundary(&self, index: usize) -> usize;
    pub fn ceil_char_boundary(&self, index: usize) -> usize;
    pub fn as_bytes(&self) -> &[u8];
    #[writes()] pub unsafe fn as_bytes_mut(&mut self) -> &mut [u8];
    pub fn as_ptr(&self) -> *const u8;
    #[writes()] pub fn as_mut_ptr(&mut self) -> *mut u8;
    #[calls()] pub fn get<I: SliceIndex<str>>(&self, index: I) -> Option<&I::Output>;
    #[writes()] #[calls()] pub fn get_mut<I: SliceIndex<str>>(&mut self, index: I) -> Option<&mut I::Output>;
    #[calls()] pub unsafe fn get_unchecked<I: SliceIndex<str>>(&self, index: I) -> &I::Output;
    #[writes()] #[calls()] pub unsafe fn get_unchecked_mut<I: SliceIndex<str>>(&mut self, index: I) -> &mut I::Output;
    pub unsafe fn slice_unchecked(&self, begin: usize, end: usize) -> &str;
    #[writes()] pub unsafe fn slice_mut_unchecked(&mut self, begin: usize, end: usize) -> &mut str;
    #[panics] pub fn split_at(&self, mid: usize) -> (&str, &str);
    #[writes()] #[panics] pub fn split_at_mut(&mut self, mid: usize) -> (&mut str, &mut str);
    pub fn split_at_checked(&self, mid: usize) -> Option<(&str, &str)>;
    #[writes()] pub fn split_at_mut_checked(&mut self, mid: usize) -> Option<(&mut str, &mut str)>;

    pub fn chars(&self) -> Chars<'_>;
    pub fn char_indices(&self) -> CharIndices<'_>;
    pub fn bytes(&self) -> Bytes<'_>;
    pub fn split_whitespace(&self) -> SplitWhitespace<'_>;
    pub fn split_ascii_whitespace(&self) -> SplitAsciiWhitespace<'_>;
    pub fn lines(&self) -> Lines<'_>;
    pub fn lines_any(&self) -> LinesAny<'_>;
    pub fn encode_utf16(&self) -> EncodeUtf16<'_>;
    pub fn escape_debug(&self) -> EscapeDebug<'_>;
    pub fn escape_default(&self) -> EscapeDefault<'_>;
    pub fn escape_unicode(&self) -> EscapeUnicode<'_>;

    pub fn contains<P: Pattern>(&self, pattern: P) -> bool;
    pub fn starts_with<P: Pattern>(&self, pattern: P) -> bool;
    pub fn ends_with<P: Pattern>(&self, pattern: P) -> bool;
    pub fn find<P: Pattern>(&self, pattern: P) -> Option<usize>;
    pub fn rfind<P: Pattern>(&self, pattern: P) -> Option<usize>;
    pub fn split<P: Pattern>(&self, pattern: P) -> Split<'_, P>;
    pub fn rsplit<P: Pattern>(&self, pattern: P) -> RSplit<'_, P>;
    pub fn split_inclusive<P: Pattern>(&self, pattern: P) -> SplitInclusive<'_, P>;
    pub fn split_terminator<P: Pattern>(&self, pattern: P) -> SplitTerminator<'_, P>;
    pub fn rsplit_terminator<P: Pattern>(&self, pattern: P) -> RSplitTerminator<'_, P>;
    pub fn splitn<P: Pattern>(&self, n: usize, pattern: P) -> SplitN<'_, P>;
    pub fn rsplitn<P: Pattern>(&self, n: usize, pattern: P) -> RSplitN<'_, P>;
    pub fn split_once<P: Pattern>(&self, pattern: P) -> Option<(&str, &str)>;
    pub fn rsplit_once<P: Pattern>(&self, pattern: P) -> Option<(&str, &str)>;
    pub fn matches<P: Pattern>(&self, pattern: P) -> Matches<'_, P>;
    pub fn rmatches<P: Pattern>(&self, pattern: P) -> RMatches<'_, P>;
    pub fn match_indices<P: Pattern>(&self, pattern: P) -> MatchIndices<'_, P>;
    pub fn rmatch_indices<P: Pattern>(&self, pattern: P) -> RMatchIndices<'_, P>;
    pub fn strip_prefix<P: Pattern>(&self, pattern: P) -> Option<&str>;
    pub fn strip_suffix<P: Pattern>(&self, pattern: P) -> Option<&str>;
    pub fn replace<P: Pattern>(&self, pattern: P, to: &str) -> String;
    pub fn replacen<P: Pattern>(&self, pattern: P, to: &str, count: usize) -> String;

    pub fn trim(&self) -> &str;
    pub fn trim_start(&self) -> &str;
    pub fn trim_end(&self) -> &str;
    pub fn trim_left(&self) -> &str;
    pub fn trim_right(&self) -> &str;
    pub fn trim_ascii(&self) -> &str;
    pub fn trim_ascii_start(&self) -> &str;
    pub fn trim_ascii_end(&self) -> &str;
    pub fn trim_matches<P: Pattern>(&self, pattern: P) -> &str;
    pub fn trim_start_matches<P: Pattern>(&self, pattern: P) -> &str;
    pub fn trim_end_matches<P: Pattern>(&self, pattern: P) -> &str;
    pub fn trim_left_matches<P: Pattern>(&self, pattern: P) -> &str;
    pub fn trim_right_matches<P: Pattern>(&self, pattern: P) -> &str;

    pub fn parse<F: FromStr>(&self) -> Result<F, F::Err>;
    pub fn is_ascii(&self) -> bool;
    pub fn eq_ignore_ascii_case(&self, other: &str) -> bool;
    pub fn make_ascii_uppercase(&mut self);
    pub fn make_ascii_lowercase(&mut self);
    pub fn to_ascii_uppercase(&self) -> String;
    pub fn to_ascii_lowercase(&self) -> String;
    pub fn to_uppercase(&self) -> String;
    pub fn to_lowercase(&self) -> String;
    pub fn repeat(&self, n: usize) -> String;
    pub fn into_string(self: Box<Self>) -> String;
    pub fn into_boxed_bytes(self: Box<Self>) -> Box<[u8]>;
}

pub fn from_utf8(bytes: &[u8]) -> Result<&str, Utf8Error>;
#[writes()] pub fn from_utf8_mut(bytes: &mut [u8]) -> Result<&mut str, Utf8Error>;
pub unsafe fn from_utf8_unchecked(bytes: &[u8]) -> &str;
#[writes()] pub unsafe fn from_utf8_unchecked_mut(bytes: &mut [u8]) -> &mut str;
pub unsafe fn from_boxed_utf8_unchecked(bytes: Box<[u8]>) -> Box<str>;

impl<I: SliceIndex<str>> Index<I> for str { type Output = I::Output; #[calls()] #[panics] fn index(&self, index: I) -> &I::Output; }
impl<I: SliceIndex<str>> IndexMut<I> for str { #[writes()] #[calls()] #[panics] fn index_mut(&mut self, index: I) -> &mut I::Output; }
impl AsRef<str> for str { fn as_ref(&self) -> &str; }
impl AsRef<[u8]> for str { fn as_ref(&self) -> &[u8]; }
impl AsMut<str> for str { #[writes()] fn as_mut(&mut self) -> &mut str; }
impl Default for &str { fn default() -> Self; }
impl Default for &mut str { fn default() -> Self; }
impl ToOwned for str { type Owned = String; fn to_owned(&self) -> String; }

#[derive(Clone, Copy, Debug, PartialEq, Eq)] pub struct Utf8Error(());
impl Utf8Error {
    pub fn valid_up_to(&self) -> usize;
    pub fn error_len(&self) -> Option<usize>;
}
impl Display for Utf8Error { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl Error for Utf8Error {}
#[derive(Clone, Debug, PartialEq, Eq)] pub struct ParseBoolError(());
impl Display for ParseBoolError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl Error for ParseBoolError {}

macro_rules! iterators {
    ($($name:ident => $item:ty;)*) => {$(
        #[derive(Clone, Debug)] pub struct $name<'a>(&'a str);
        impl<'a> Iterator for $name<'a> { type Item = $item; fn next(&mut self) -> Option<$item>; }
        impl<'a> FusedIterator for $name<'a> {}
    )*};
}
iterators! {
    Bytes => u8;
    CharIndices => (usize, char);
    Chars => char;
    EncodeUtf16 => u16;
    EscapeDebug => char;
    EscapeDefault => char;
    EscapeUnicode => char;
    Lines => &'a str;
    LinesAny => &'a str;
    SplitAsciiWhitespace => &'a str;
    SplitWhitespace => &'a str;
    Utf8Chunks => Utf8Chunk<'a>;
}
macro_rules! double_ended {
    ($($name:ident)*) => {$(
        impl<'a> DoubleEndedIterator for $name<'a> { fn next_back(&mut self) -> Option<<Self as Iterator>::Item>; }
    )*};
}
double_ended!(Bytes CharIndices Chars Lines LinesAny SplitAsciiWhitespace SplitWhitespace);
impl<'a> ExactSizeIterator for Bytes<'a> {}
impl<'a> Display for EscapeDebug<'a> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<'a> Display for EscapeDefault<'a> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<'a> Display for EscapeUnicode<'a> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<'a> Chars<'a> {
    pub fn as_str(&self) -> &'a str;
}
impl<'a> CharIndices<'a> {
    pub fn as_str(&self) -> &'a str;
    pub fn offset(&self) -> usize;
}
#[derive(Clone, Debug, PartialEq, Eq)] pub struct Utf8Chunk<'a>(&'a [u8]);
impl<'a> Utf8Chunk<'a> {
    pub fn valid(&self) -> &'a str;
    pub fn invalid(&self) -> &'a [u8];
}

macro_rules! searches {
    ($($name:ident => $item:ty;)*) => {$(
        #[derive(Clone, Debug)] pub struct $name<'a, P: Pattern>(&'a str, P);
        impl<'a, P: Pattern> Iterator for $name<'a, P> { type Item = $item; fn next(&mut self) -> Option<$item>; }
        impl<'a, P: Pattern> FusedIterator for $name<'a, P> {}
    )*};
}
searches! {
    Split => &'a str;
    RSplit => &'a str;
    SplitInclusive => &'a str;
    SplitTerminator => &'a str;
    RSplitTerminator => &'a str;
    SplitN => &'a str;
    RSplitN => &'a str;
    Matches => &'a str;
    RMatches => &'a str;
    MatchIndices => (usize, &'a str);
    RMatchIndices => (usize, &'a str);
}
macro_rules! reversible_searches {
    ($($name:ident)*) => {$(
        impl<'a, P: Pattern> DoubleEndedIterator for $name<'a, P> { fn next_back(&mut self) -> Option<<Self as Iterator>::Item>; }
    )*};
}
reversible_searches!(Split RSplit SplitInclusive SplitTerminator RSplitTerminator Matches RMatches MatchIndices RMatchIndices);
