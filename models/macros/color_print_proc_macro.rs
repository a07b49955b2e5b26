//! color-print's macros, which only turn the tags in a literal into escape codes.

#[macro_export] macro_rules! cstr { ($($text:tt)*) => { $crate::support::value::<&'static str>() }; }
pub use cstr as untagged;
#[macro_export] macro_rules! cformat { ($($message:tt)*) => { ::std::format!($($message)*) }; }
#[macro_export] macro_rules! cprint { ($($message:tt)*) => { ::std::print!($($message)*) }; }
#[macro_export] macro_rules! cprintln { ($($message:tt)*) => { ::std::println!($($message)*) }; }
#[macro_export] macro_rules! ceprint { ($($message:tt)*) => { ::std::eprint!($($message)*) }; }
#[macro_export] macro_rules! ceprintln { ($($message:tt)*) => { ::std::eprintln!($($message)*) }; }
#[macro_export] macro_rules! cwrite { ($($message:tt)*) => { ::std::write!($($message)*) }; }
#[macro_export] macro_rules! cwriteln { ($($message:tt)*) => { ::std::writeln!($($message)*) }; }
