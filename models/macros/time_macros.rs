//! time's literals, which are parsed as the code is compiled.

#[macro_export] macro_rules! date { ($($text:tt)*) => { $crate::support::value::<$crate::time::Date>() }; }
#[macro_export] macro_rules! time { ($($text:tt)*) => { $crate::support::value::<$crate::time::Time>() }; }
#[macro_export] macro_rules! offset { ($($text:tt)*) => { $crate::support::value::<$crate::time::UtcOffset>() }; }
#[macro_export] macro_rules! format_description {
    ($($text:tt)*) => { $crate::support::value::<&'static [$crate::time::format_description::FormatItem<'static>]>() };
}
