//! `tracing`: events and everything that a subscriber hears about a span are `io`.
//! Versions: 0.1
use std::fmt::{self, Display, Formatter};

pub use instrument::Instrument;
pub use span::{Id, Span};

#[doc(hidden)] #[effect(log)] pub fn __event(level: Level);
#[doc(hidden)] #[effect(log)] pub fn __span(level: Level, name: &str) -> Span;
#[doc(hidden)] #[effect(reads_state)] pub fn __enabled(level: Level) -> bool;
#[doc(hidden)] pub fn __value<T: ?Sized>(value: &T);

// Evaluates each field, and then the message.
#[doc(hidden)] #[macro_export] macro_rules! __fields {
    () => { () };
    (target: $value:expr, $($rest:tt)*) => { $crate::__fields!(value = $value, $($rest)*) };
    (parent: $value:expr, $($rest:tt)*) => { $crate::__fields!(value = $value, $($rest)*) };
    (name: $value:expr, $($rest:tt)*) => { $crate::__fields!(value = $value, $($rest)*) };
    ($key:tt $(. $part:tt)* = % $value:expr $(, $($rest:tt)*)?) => { $crate::__fields!(value = ::std::format_args!("{}", $value) $(, $($rest)*)?) };
    ($key:tt $(. $part:tt)* = ? $value:expr $(, $($rest:tt)*)?) => { $crate::__fields!(value = ::std::format_args!("{:?}", $value) $(, $($rest)*)?) };
    ($key:tt $(. $part:tt)* = $value:expr $(, $($rest:tt)*)?) => {{ $crate::__value(&$value); $crate::__fields!($($($rest)*)?) }};
    (% $($key:ident).+ $(, $($rest:tt)*)?) => { $crate::__fields!(value = % $($key).+ $(, $($rest)*)?) };
    (? $($key:ident).+ $(, $($rest:tt)*)?) => { $crate::__fields!(value = ? $($key).+ $(, $($rest)*)?) };
    ($($key:ident).+ $(, $($rest:tt)*)?) => { $crate::__fields!(value = $($key).+ $(, $($rest)*)?) };
    ({ $($fields:tt)* } $(, $($rest:tt)*)?) => {{ $crate::__fields!($($fields)*); $crate::__fields!($($($rest)*)?) }};
    ($($message:tt)+) => { $crate::__value(&::std::format_args!($($message)+)) };
}
#[macro_export] macro_rules! event {
    (target: $value:expr, $($rest:tt)+) => {{ $crate::__value(&$value); $crate::event!($($rest)+) }};
    (parent: $value:expr, $($rest:tt)+) => {{ $crate::__value(&$value); $crate::event!($($rest)+) }};
    (name: $value:expr, $($rest:tt)+) => {{ $crate::__value(&$value); $crate::event!($($rest)+) }};
    ($level:expr, $($fields:tt)*) => {{ $crate::__fields!($($fields)*); $crate::__event($level) }};
}
#[macro_export] macro_rules! span {
    (target: $value:expr, $($rest:tt)+) => {{ $crate::__value(&$value); $crate::span!($($rest)+) }};
    (parent: $value:expr, $($rest:tt)+) => {{ $crate::__value(&$value); $crate::span!($($rest)+) }};
    ($level:expr, target: $value:expr, $($rest:tt)+) => {{ $crate::__value(&$value); $crate::span!($level, $($rest)+) }};
    ($level:expr, parent: $value:expr, $($rest:tt)+) => {{ $crate::__value(&$value); $crate::span!($level, $($rest)+) }};
    ($level:expr, $name:expr $(, $($fields:tt)*)?) => {{ $crate::__fields!($($($fields)*)?); $crate::__span($level, $name) }};
}
#[macro_export] macro_rules! enabled {
    (target: $value:expr, $($rest:tt)+) => {{ $crate::__value(&$value); $crate::enabled!($($rest)+) }};
    ($level:expr $(, $($field_names:tt)*)?) => { $crate::__enabled($level) };
}
#[macro_export] macro_rules! event_enabled { ($($rest:tt)+) => { $crate::enabled!($($rest)+) }; }
#[macro_export] macro_rules! span_enabled { ($($rest:tt)+) => { $crate::enabled!($($rest)+) }; }
#[macro_export] macro_rules! error { ($($rest:tt)+) => { $crate::event!($crate::Level::ERROR, $($rest)+) }; }
#[macro_export] macro_rules! warn { ($($rest:tt)+) => { $crate::event!($crate::Level::WARN, $($rest)+) }; }
#[macro_export] macro_rules! info { ($($rest:tt)+) => { $crate::event!($crate::Level::INFO, $($rest)+) }; }
#[macro_export] macro_rules! debug { ($($rest:tt)+) => { $crate::event!($crate::Level::DEBUG, $($rest)+) }; }
#[macro_export] macro_rules! trace { ($($rest:tt)+) => { $crate::event!($crate::Level::TRACE, $($rest)+) }; }
#[macro_export] macro_rules! error_span { ($($rest:tt)+) => { $crate::span!($crate::Level::ERROR, $($rest)+) }; }
#[macro_export] macro_rules! warn_span { ($($rest:tt)+) => { $crate::span!($crate::Level::WARN, $($rest)+) }; }
#[macro_export] macro_rules! info_span { ($($rest:tt)+) => { $crate::span!($crate::Level::INFO, $($rest)+) }; }
#[macro_export] macro_rules! debug_span { ($($rest:tt)+) => { $crate::span!($crate::Level::DEBUG, $($rest)+) }; }
#[macro_export] macro_rules! trace_span { ($($rest:tt)+) => { $crate::span!($crate::Level::TRACE, $($rest)+) }; }

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct Level(u8);
impl Level {
    pub const ERROR: Level;
    pub const WARN: Level;
    pub const INFO: Level;
    pub const DEBUG: Level;
    pub const TRACE: Level;
    pub fn as_str(&self) -> &'static str;
}
impl std::str::FromStr for Level { type Err = ParseLevelError; fn from_str(level: &str) -> Result<Level, ParseLevelError>; }
#[derive(Debug)] pub struct ParseLevelError(());
impl Display for ParseLevelError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl std::error::Error for ParseLevelError {}
impl Display for Level { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }

pub mod level_filters {
    use crate::Level;

    #[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct LevelFilter(u8);
    pub const STATIC_MAX_LEVEL: LevelFilter;
    impl LevelFilter {
        pub const OFF: LevelFilter;
        pub const ERROR: LevelFilter;
        pub const WARN: LevelFilter;
        pub const INFO: LevelFilter;
        pub const DEBUG: LevelFilter;
        pub const TRACE: LevelFilter;
        pub fn from_level(level: Level) -> Self;
        pub fn into_level(self) -> Option<Level>;
        #[effect(reads_state)] pub fn current() -> Self;
    }
    impl From<Level> for LevelFilter { fn from(level: Level) -> Self; }
}
pub mod metadata { pub use crate::{Level, ParseLevelError, level_filters::LevelFilter}; }

pub mod field {
    use std::fmt::{Debug, Display};

    #[derive(Debug, PartialEq, Eq)] pub struct Empty;
    pub struct DisplayValue<T: Display>(T);
    pub struct DebugValue<T: Debug>(T);
    pub fn display<T: Display>(t: T) -> DisplayValue<T>;
    pub fn debug<T: Debug>(t: T) -> DebugValue<T>;
}

pub mod span {
    #[derive(Clone, Debug, Hash, PartialEq, Eq)] pub struct Id(u64);
    #[derive(Clone, Debug)] #[frees] pub struct Span(Id);
    impl Span {
        pub fn none() -> Span;
        #[effect(reads_state)] pub fn current() -> Span;
        #[effect(reads_state)] pub fn or_current(self) -> Self;
        pub fn id(&self) -> Option<Id>;
        pub fn is_disabled(&self) -> bool;
        pub fn is_none(&self) -> bool;
        #[effect(log)] pub fn enter(&self) -> Entered<'_>;
        #[effect(log)] pub fn entered(self) -> EnteredSpan;
        #[effect(log)] pub fn in_scope<F: FnOnce() -> T, T>(&self, f: F) -> T;
        #[effect(log)] pub fn record<Q: ?Sized, V>(&self, field: &Q, value: V) -> &Self;
        #[effect(log)] pub fn follows_from(&self, from: impl Into<Option<Id>>) -> &Self;
    }
    #[derive(Debug)] pub struct Entered<'a>(&'a Span);
    #[derive(Debug)] pub struct EnteredSpan(Span);
    impl EnteredSpan { #[effect(log)] pub fn exit(self) -> Span; }
    impl std::ops::Deref for EnteredSpan { type Target = Span; fn deref(&self) -> &Span; }
    impl Drop for Span { #[effect(log)] #[writes()] fn drop(&mut self); }
    impl Drop for Entered<'_> { #[effect(log)] #[writes()] fn drop(&mut self); }
}

pub mod instrument {
    use crate::Span;
    use std::future::Future;
    use std::pin::Pin;
    use std::task::{Context, Poll};

    pub trait Instrument: Sized {
        #[calls()] #[drops()] fn instrument(self, span: Span) -> Instrumented<Self>;
        #[calls()] #[effect(reads_state)] fn in_current_span(self) -> Instrumented<Self>;
    }
    impl<T: Sized> Instrument for T {}
    pub struct Instrumented<T>(T, Span);
    impl<T: Future> Future for Instrumented<T> { type Output = T::Output; #[effect(log)] fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<T::Output>; }
}

pub mod subscriber {
    #[derive(Debug)] pub struct SetGlobalDefaultError(());
    pub struct DefaultGuard(());
    impl Drop for DefaultGuard { #[effect(writes_global)] #[writes()] fn drop(&mut self); }
    #[effect(writes_global)] #[drops()] pub fn set_global_default<S>(subscriber: S) -> Result<(), SetGlobalDefaultError>;
    #[effect(writes_global)] #[drops()] pub fn set_default<S>(subscriber: S) -> DefaultGuard;
    #[effect(writes_global)] pub fn with_default<T, S>(subscriber: S, f: impl FnOnce() -> T) -> T;
}

pub use tracing_attributes::instrument;
