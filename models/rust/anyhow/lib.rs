//! `anyhow`: making an error is pure. The destructor of what it wraps is charged there, and its look at the
//! backtrace settings where the backtrace is asked for.
//! Versions: 1
use std::error::Error as StdError;
use std::fmt::{self, Debug, Display, Formatter};

#[doc(hidden)] pub fn __error<M>(message: M) -> Error;

#[macro_export] macro_rules! anyhow {
    ($message:literal $(,)?) => { $crate::__error(::std::fmt::format(::std::format_args!($message))) };
    ($error:expr $(,)?) => { $crate::__error($error) };
    ($($message:tt)+) => { $crate::__error(::std::fmt::format(::std::format_args!($($message)+))) };
}
#[macro_export] macro_rules! format_err { ($($message:tt)+) => { $crate::anyhow!($($message)+) }; }
#[macro_export] macro_rules! bail { ($($message:tt)+) => { return ::std::result::Result::Err($crate::anyhow!($($message)+)) }; }
#[macro_export] macro_rules! ensure {
    ($condition:expr $(,)?) => { if !$condition { $crate::bail!("condition failed"); } };
    ($condition:expr, $($message:tt)+) => { if !$condition { $crate::bail!($($message)+); } };
}

pub type Result<T, E = Error> = std::result::Result<T, E>;
pub fn Ok<T>(value: T) -> Result<T>;

#[wraps] pub struct Error(String);
impl Error {
    #[calls()] pub fn new<E: StdError + Send + Sync + 'static>(error: E) -> Self;
    #[calls()] pub fn msg<M: Display + Debug + Send + Sync + 'static>(message: M) -> Self;
    #[calls()] pub fn from_boxed(boxed_error: Box<dyn StdError + Send + Sync + 'static>) -> Self;
    #[calls()] pub fn context<C: Display + Send + Sync + 'static>(self, context: C) -> Self;
    #[effect(env)] pub fn backtrace(&self) -> &std::backtrace::Backtrace;
    pub fn chain(&self) -> Chain<'_>;
    pub fn root_cause(&self) -> &(dyn StdError + 'static);
    #[calls()] pub fn is<E: Display + Debug + Send + Sync + 'static>(&self) -> bool;
    #[calls()] pub fn downcast<E: Display + Debug + Send + Sync + 'static>(self) -> Result<E, Self>;
    #[calls()] pub fn downcast_ref<E: Display + Debug + Send + Sync + 'static>(&self) -> Option<&E>;
    #[calls()] #[writes()] pub fn downcast_mut<E: Display + Debug + Send + Sync + 'static>(&mut self) -> Option<&mut E>;
    pub fn into_boxed_dyn_error(self) -> Box<dyn StdError + Send + Sync + 'static>;
}
impl<E: StdError + Send + Sync + 'static> From<E> for Error { #[calls()] fn from(error: E) -> Self; }
impl From<Error> for Box<dyn StdError + Send + Sync + 'static> { fn from(error: Error) -> Self; }
impl std::ops::Deref for Error { type Target = dyn StdError + Send + Sync + 'static; fn deref(&self) -> &Self::Target; }
impl AsRef<dyn StdError> for Error { fn as_ref(&self) -> &(dyn StdError + 'static); }
impl Display for Error { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl Debug for Error { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }

#[derive(Clone)] pub struct Chain<'a>(&'a Error);
impl<'a> Iterator for Chain<'a> { type Item = &'a (dyn StdError + 'static); fn next(&mut self) -> Option<Self::Item>; }
impl<'a> DoubleEndedIterator for Chain<'a> { fn next_back(&mut self) -> Option<Self::Item>; }
impl<'a> ExactSizeIterator for Chain<'a> {}

pub trait Context<T, E> {
    fn context<C: Display + Send + Sync + 'static>(self, context: C) -> Result<T, Error>;
    fn with_context<C: Display + Send + Sync + 'static, F: FnOnce() -> C>(self, f: F) -> Result<T, Error>;
}
impl<T, E> Context<T, E> for Result<T, E> {
    #[calls()] fn context<C: Display + Send + Sync + 'static>(self, context: C) -> Result<T, Error>;
    #[calls(F)] #[drops(F)] fn with_context<C: Display + Send + Sync + 'static, F: FnOnce() -> C>(self, f: F) -> Result<T, Error>;
}
impl<T> Context<T, std::convert::Infallible> for Option<T> {
    #[calls()] fn context<C: Display + Send + Sync + 'static>(self, context: C) -> Result<T, Error>;
    #[calls(F)] #[drops(F)] fn with_context<C: Display + Send + Sync + 'static, F: FnOnce() -> C>(self, f: F) -> Result<T, Error>;
}
