//! `regex`: compiling and matching are pure. The cache inside a `Regex` cannot be observed.
//! Versions: 1
use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};
use std::ops::{Index, Range};
use std::str::FromStr;

pub fn escape(pattern: &str) -> String;
#[derive(Clone, Debug, PartialEq)] pub enum Error { Syntax(String), CompiledTooBig(usize) }
impl Display for Error { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl std::error::Error for Error {}

// The same API searches text and bytes.
macro_rules! searching {
    ($Text:ty, $Owned:ty) => {
        #[derive(Clone, Debug)] pub struct Regex(String);
        #[hazard(allocates)] impl Regex {
            pub fn new(re: &str) -> Result<Regex, Error>;
            pub fn as_str(&self) -> &str;
            pub fn is_match(&self, haystack: &$Text) -> bool;
            #[panics] pub fn is_match_at(&self, haystack: &$Text, start: usize) -> bool;
            pub fn shortest_match(&self, haystack: &$Text) -> Option<usize>;
            pub fn find<'h>(&self, haystack: &'h $Text) -> Option<Match<'h>>;
            #[panics] pub fn find_at<'h>(&self, haystack: &'h $Text, start: usize) -> Option<Match<'h>>;
            pub fn find_iter<'r, 'h>(&'r self, haystack: &'h $Text) -> Matches<'r, 'h>;
            pub fn captures<'h>(&self, haystack: &'h $Text) -> Option<Captures<'h>>;
            #[panics] pub fn captures_at<'h>(&self, haystack: &'h $Text, start: usize) -> Option<Captures<'h>>;
            pub fn captures_iter<'r, 'h>(&'r self, haystack: &'h $Text) -> CaptureMatches<'r, 'h>;
            pub fn captures_read<'h>(&self, locs: &mut CaptureLocations, haystack: &'h $Text) -> Option<Match<'h>>;
            #[panics] pub fn captures_read_at<'h>(&self, locs: &mut CaptureLocations, haystack: &'h $Text, start: usize) -> Option<Match<'h>>;
            pub fn split<'r, 'h>(&'r self, haystack: &'h $Text) -> Split<'r, 'h>;
            pub fn splitn<'r, 'h>(&'r self, haystack: &'h $Text, limit: usize) -> SplitN<'r, 'h>;
            pub fn replace<'h, R: Replacer>(&self, haystack: &'h $Text, rep: R) -> Cow<'h, $Text>;
            pub fn replace_all<'h, R: Replacer>(&self, haystack: &'h $Text, rep: R) -> Cow<'h, $Text>;
            pub fn replacen<'h, R: Replacer>(&self, haystack: &'h $Text, limit: usize, rep: R) -> Cow<'h, $Text>;
            pub fn capture_names(&self) -> CaptureNames<'_>;
            pub fn capture_locations(&self) -> CaptureLocations;
            pub fn captures_len(&self) -> usize;
            pub fn static_captures_len(&self) -> Option<usize>;
        }
        impl Display for Regex { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl FromStr for Regex { type Err = Error; fn from_str(s: &str) -> Result<Regex, Error>; }
        impl TryFrom<&str> for Regex { type Error = Error; fn try_from(s: &str) -> Result<Regex, Error>; }
        impl TryFrom<String> for Regex { type Error = Error; fn try_from(s: String) -> Result<Regex, Error>; }

        #[derive(Clone, Copy, Debug, PartialEq, Eq)] pub struct Match<'h>(&'h $Text);
        impl<'h> Match<'h> {
            pub fn start(&self) -> usize;
            pub fn end(&self) -> usize;
            pub fn len(&self) -> usize;
            pub fn is_empty(&self) -> bool;
            pub fn range(&self) -> Range<usize>;
        }
        impl<'h> From<Match<'h>> for &'h $Text { fn from(m: Match<'h>) -> &'h $Text; }
        #[derive(Debug)] #[heap] pub struct Captures<'h>(&'h $Text);
        impl<'h> Captures<'h> {
            pub fn get(&self, i: usize) -> Option<Match<'h>>;
            pub fn get_match(&self) -> Match<'h>;
            pub fn name(&self, name: &str) -> Option<Match<'h>>;
            #[panics] pub fn extract<const N: usize>(&self) -> (&'h $Text, [&'h $Text; N]);
            pub fn expand(&self, replacement: &$Text, dst: &mut $Owned);
            pub fn iter<'c>(&'c self) -> SubCaptureMatches<'c, 'h>;
            pub fn len(&self) -> usize;
        }
        impl<'h> Index<usize> for Captures<'h> { type Output = $Text; #[panics] fn index(&self, i: usize) -> &$Text; }
        impl<'h, 'n> Index<&'n str> for Captures<'h> { type Output = $Text; #[panics] fn index(&self, name: &'n str) -> &$Text; }
        #[derive(Clone, Debug)] #[heap] pub struct CaptureLocations(usize);
        impl CaptureLocations {
            pub fn get(&self, i: usize) -> Option<(usize, usize)>;
            pub fn len(&self) -> usize;
        }

        iterators!(Matches: Match<'h>, CaptureMatches: Captures<'h>, Split: &'h $Text, SplitN: &'h $Text, SubCaptureMatches: Option<Match<'h>>; 'r 'h);
        #[derive(Clone, Debug)] pub struct CaptureNames<'r>(&'r Regex);
        impl<'r> Iterator for CaptureNames<'r> { type Item = Option<&'r str>; fn next(&mut self) -> Option<Option<&'r str>>; }

        pub trait Replacer { fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut $Owned); }
        impl<F: FnMut(&Captures<'_>) -> T, T: AsRef<$Text>> Replacer for F { fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut $Owned); }
        #[derive(Clone, Debug)] pub struct NoExpand<'s>(pub &'s $Text);
        impl<'a> Replacer for &'a Cow<'a, $Text> { #[writes(dst)] fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut $Owned); }
        templates!($Owned: &$Text, $Owned, &$Owned, Cow<'_, $Text>, NoExpand<'_>);

        #[derive(Clone, Debug, Default)] pub struct RegexSet(String);
        #[hazard(allocates)] impl RegexSet {
            pub fn new<I: IntoIterator<Item = S>, S: AsRef<str>>(exprs: I) -> Result<RegexSet, Error>;
            pub fn empty() -> RegexSet;
            pub fn is_match(&self, haystack: &$Text) -> bool;
            pub fn matches(&self, haystack: &$Text) -> SetMatches;
            pub fn len(&self) -> usize;
            pub fn is_empty(&self) -> bool;
            pub fn patterns(&self) -> &[String];
        }
        #[derive(Clone, Debug)] #[heap] pub struct SetMatches(usize);
        impl SetMatches {
            pub fn matched_any(&self) -> bool;
            pub fn matched_all(&self) -> bool;
            #[panics] pub fn matched(&self, index: usize) -> bool;
            pub fn len(&self) -> usize;
            pub fn iter(&self) -> SetMatchesIter<'_>;
        }
        #[derive(Clone, Debug)] pub struct SetMatchesIter<'a>(&'a SetMatches);
        #[derive(Debug)] pub struct SetMatchesIntoIter(SetMatches);
        impl<'a> Iterator for SetMatchesIter<'a> { type Item = usize; fn next(&mut self) -> Option<usize>; }
        impl Iterator for SetMatchesIntoIter { type Item = usize; fn next(&mut self) -> Option<usize>; }
        impl IntoIterator for SetMatches { type Item = usize; type IntoIter = SetMatchesIntoIter; fn into_iter(self) -> SetMatchesIntoIter; }
        impl<'a> IntoIterator for &'a SetMatches { type Item = usize; type IntoIter = SetMatchesIter<'a>; fn into_iter(self) -> SetMatchesIter<'a>; }

        builders!(RegexBuilder Regex RegexSetBuilder RegexSet);
        impl RegexBuilder { pub fn new(pattern: &str) -> RegexBuilder; }
        impl RegexSetBuilder { pub fn new<I: IntoIterator<Item = S>, S: AsRef<str>>(patterns: I) -> RegexSetBuilder; }
    };
}
macro_rules! iterators {
    ($($Iterator:ident: $Item:ty),*; $r:lifetime $h:lifetime) => {$(
        #[derive(Debug)] #[heap] pub struct $Iterator<$r, $h>(&$r Regex, Match<$h>);
        impl<$r, $h> Iterator for $Iterator<$r, $h> { type Item = $Item; fn next(&mut self) -> Option<$Item>; }
    )*};
}
macro_rules! templates {
    ($Owned:ty: $($Template:ty),*) => {$(
        impl Replacer for $Template { #[writes(dst)] fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut $Owned); }
    )*};
}
macro_rules! builders {
    ($($Builder:ident $Built:ident)*) => {$(
        #[derive(Clone, Debug)] pub struct $Builder(String);
        impl $Builder {
            pub fn build(&self) -> Result<$Built, Error>;
            pub fn unicode(&mut self, yes: bool) -> &mut $Builder;
            pub fn case_insensitive(&mut self, yes: bool) -> &mut $Builder;
            pub fn multi_line(&mut self, yes: bool) -> &mut $Builder;
            pub fn dot_matches_new_line(&mut self, yes: bool) -> &mut $Builder;
            pub fn crlf(&mut self, yes: bool) -> &mut $Builder;
            pub fn line_terminator(&mut self, byte: u8) -> &mut $Builder;
            pub fn swap_greed(&mut self, yes: bool) -> &mut $Builder;
            pub fn ignore_whitespace(&mut self, yes: bool) -> &mut $Builder;
            pub fn octal(&mut self, yes: bool) -> &mut $Builder;
            pub fn size_limit(&mut self, bytes: usize) -> &mut $Builder;
            pub fn dfa_size_limit(&mut self, bytes: usize) -> &mut $Builder;
            pub fn nest_limit(&mut self, limit: u32) -> &mut $Builder;
        }
    )*};
}

searching!(str, String);
impl<'h> Match<'h> { pub fn as_str(&self) -> &'h str; }

pub mod bytes {
    use crate::Error;
    use std::borrow::Cow;
    use std::fmt::{self, Display, Formatter};
    use std::ops::{Index, Range};
    use std::str::FromStr;

    searching!([u8], Vec<u8>);
    impl<'h> Match<'h> { pub fn as_bytes(&self) -> &'h [u8]; }
    impl<const N: usize> Replacer for &[u8; N] { #[writes(dst)] fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Vec<u8>); }
}
