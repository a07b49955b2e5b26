//! Conversions and their blanket implementations.

use crate::error::Error;
use crate::fmt::{self, Display, Formatter};

pub trait From<T>: Sized {
    #[drops()] fn from(value: T) -> Self;
}
pub trait Into<T>: Sized {
    #[drops()] fn into(self) -> T;
}
pub trait TryFrom<T>: Sized {
    type Error;
    #[drops()] fn try_from(value: T) -> Result<Self, Self::Error>;
}
pub trait TryInto<T>: Sized {
    type Error;
    #[drops()] fn try_into(self) -> Result<T, Self::Error>;
}
pub trait AsRef<T: ?Sized> {
    fn as_ref(&self) -> &T;
}
pub trait AsMut<T: ?Sized> {
    #[writes()] fn as_mut(&mut self) -> &mut T;
}

impl<T> From<T> for T { fn from(value: T) -> T; }
impl<T, U: From<T>> Into<U> for T { #[drops()] fn into(self) -> U; }
impl<T, U: Into<T>> TryFrom<U> for T { type Error = Infallible; #[drops()] fn try_from(value: U) -> Result<T, Infallible>; }
impl<T, U: TryFrom<T>> TryInto<U> for T { type Error = U::Error; #[drops()] fn try_into(self) -> Result<U, U::Error>; }

impl<T: AsRef<U> + ?Sized, U: ?Sized> AsRef<U> for &T { fn as_ref(&self) -> &U; }
impl<T: AsRef<U> + ?Sized, U: ?Sized> AsRef<U> for &mut T { fn as_ref(&self) -> &U; }
impl<T: AsMut<U> + ?Sized, U: ?Sized> AsMut<U> for &mut T { fn as_mut(&mut self) -> &mut U { T::as_mut(&mut **self) } }

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub enum Infallible {}
impl Display for Infallible { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl Error for Infallible {}

pub fn identity<T>(value: T) -> T;
