//! lazy-regex, for patterns over text. Each is compiled once, in a static of its own.

use crate::lazy_regex::Regex;

#[macro_export] macro_rules! regex { ($($pattern:tt)*) => { $crate::support::value::<&'static $crate::Regex>() }; }
#[macro_export] macro_rules! lazy_regex { ($($pattern:tt)*) => { $crate::lazy_regex::Lazy::new(|| $crate::support::value::<$crate::Regex>()) }; }
#[macro_export] macro_rules! regex_is_match { ($pattern:tt, $text:expr $(,)?) => { $crate::regex!().is_match($text) }; }
#[macro_export] macro_rules! regex_find { ($pattern:tt, $text:expr $(,)?) => { $crate::regex!().find($text).map(|found| found.as_str()) }; }
