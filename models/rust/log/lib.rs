//! The `log` facade: writing a record is `io`, whichever logger is installed.
//! Versions: 0.4
use std::cmp::Ordering;
use std::fmt::{self, Arguments, Display, Formatter};

#[doc(hidden)] #[effect(log)] pub fn __log(level: Level, message: Arguments<'_>);
#[doc(hidden)] #[effect(reads_state)] pub fn __enabled(level: Level) -> bool;
#[doc(hidden)] pub fn __value<T: ?Sized>(value: &T);

#[macro_export] macro_rules! log {
    (logger: $logger:expr, $($rest:tt)+) => {{ $crate::__value(&$logger); $crate::log!($($rest)+) }};
    (target: $target:expr, $($rest:tt)+) => {{ $crate::__value(&$target); $crate::log!($($rest)+) }};
    ($level:expr, $($rest:tt)+) => { $crate::__log_at!($level, $($rest)+) };
}
#[doc(hidden)] #[macro_export] macro_rules! __log_at {
    ($level:expr, logger: $logger:expr, $($rest:tt)+) => {{ $crate::__value(&$logger); $crate::__log_at!($level, $($rest)+) }};
    ($level:expr, target: $target:expr, $($rest:tt)+) => {{ $crate::__value(&$target); $crate::__log_at!($level, $($rest)+) }};
    ($level:expr, $($key:tt $(: $how:tt)? $(= $value:expr)?),+; $($message:tt)+) => {{
        $($crate::__log_pair!($key $(: $how)? $(= $value)?);)+
        $crate::__log($level, ::std::format_args!($($message)+))
    }};
    ($level:expr, $($message:tt)+) => { $crate::__log($level, ::std::format_args!($($message)+)) };
}
#[doc(hidden)] #[macro_export] macro_rules! __log_pair {
    ($key:tt : ? = $value:expr) => { $crate::__value(&::std::format_args!("{:?}", $value)) };
    ($key:tt : debug = $value:expr) => { $crate::__value(&::std::format_args!("{:?}", $value)) };
    ($key:tt : % = $value:expr) => { $crate::__value(&::std::format_args!("{}", $value)) };
    ($key:tt : display = $value:expr) => { $crate::__value(&::std::format_args!("{}", $value)) };
    ($key:tt $(: $how:tt)? = $value:expr) => { $crate::__value(&$value) };
    ($key:tt $(: $how:tt)?) => { $crate::__log_pair!($key $(: $how)? = $key) };
}
#[macro_export] macro_rules! error { ($($rest:tt)+) => { $crate::__log_at!($crate::Level::Error, $($rest)+) }; }
#[macro_export] macro_rules! warn { ($($rest:tt)+) => { $crate::__log_at!($crate::Level::Warn, $($rest)+) }; }
#[macro_export] macro_rules! info { ($($rest:tt)+) => { $crate::__log_at!($crate::Level::Info, $($rest)+) }; }
#[macro_export] macro_rules! debug { ($($rest:tt)+) => { $crate::__log_at!($crate::Level::Debug, $($rest)+) }; }
#[macro_export] macro_rules! trace { ($($rest:tt)+) => { $crate::__log_at!($crate::Level::Trace, $($rest)+) }; }
#[macro_export] macro_rules! log_enabled {
    (logger: $logger:expr, $($rest:tt)+) => {{ $crate::__value(&$logger); $crate::log_enabled!($($rest)+) }};
    (target: $target:expr, $($rest:tt)+) => {{ $crate::__value(&$target); $crate::log_enabled!($($rest)+) }};
    ($level:expr $(,)?) => { $crate::__enabled($level) };
}

pub const STATIC_MAX_LEVEL: LevelFilter;
#[effect(reads_state)] pub fn max_level() -> LevelFilter;
#[effect(reads_state)] pub fn logger() -> &'static dyn Log;
#[effect(writes_global)] pub fn set_max_level(level: LevelFilter);
#[effect(writes_global)] #[calls()] pub fn set_logger(logger: &'static dyn Log) -> Result<(), SetLoggerError>;
#[effect(writes_global)] #[calls()] pub fn set_boxed_logger(logger: Box<dyn Log>) -> Result<(), SetLoggerError>;

#[effect(log)] pub trait Log: Sync + Send {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool;
    fn log(&self, record: &Record<'_>);
    fn flush(&self);
}

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub enum Level { Error, Warn, Info, Debug, Trace }
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub enum LevelFilter { Off, Error, Warn, Info, Debug, Trace }
impl Level { pub fn to_level_filter(&self) -> LevelFilter; }
impl LevelFilter { pub fn to_level(&self) -> Option<Level>; }
macro_rules! levels {
    ($($Level:ident $Other:ident)*) => {$(
        impl $Level {
            pub fn max() -> $Level;
            pub fn as_str(&self) -> &'static str;
        }
        impl PartialEq<$Other> for $Level { fn eq(&self, other: &$Other) -> bool; }
        impl PartialOrd<$Other> for $Level { fn partial_cmp(&self, other: &$Other) -> Option<Ordering>; }
        impl Display for $Level { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl std::str::FromStr for $Level { type Err = ParseLevelError; fn from_str(level: &str) -> Result<$Level, ParseLevelError>; }
    )*};
}
levels!(Level LevelFilter LevelFilter Level);

#[derive(Clone, Debug)] pub struct Metadata<'a>(&'a str);
impl<'a> Metadata<'a> {
    pub fn level(&self) -> Level;
    pub fn target(&self) -> &'a str;
}
#[derive(Clone, Debug)] pub struct Record<'a>(Metadata<'a>);
impl<'a> Record<'a> {
    pub fn args(&self) -> &Arguments<'a>;
    pub fn metadata(&self) -> &Metadata<'a>;
    pub fn level(&self) -> Level;
    pub fn target(&self) -> &'a str;
    pub fn module_path(&self) -> Option<&'a str>;
    pub fn module_path_static(&self) -> Option<&'static str>;
    pub fn file(&self) -> Option<&'a str>;
    pub fn file_static(&self) -> Option<&'static str>;
    pub fn line(&self) -> Option<u32>;
}

#[derive(Debug)] pub struct SetLoggerError(());
#[derive(Debug, PartialEq, Eq)] pub struct ParseLevelError(());
impl Display for SetLoggerError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl Display for ParseLevelError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl std::error::Error for SetLoggerError {}
impl std::error::Error for ParseLevelError {}
