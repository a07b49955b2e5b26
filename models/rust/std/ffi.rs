//! The operating system's strings, C strings and C's types.
use crate::borrow::{Borrow, Cow};
use crate::cmp::Ordering;
use crate::fmt::{self, Display, Formatter};
use crate::ops::{Deref, DerefMut};
use crate::rc::Rc;
use crate::str::Utf8Error;
use crate::sync::Arc;

#[derive(Debug)] pub enum c_void {}
pub type c_char = i8;
pub type c_schar = i8;
pub type c_uchar = u8;
pub type c_short = i16;
pub type c_ushort = u16;
pub type c_int = i32;
pub type c_uint = u32;
pub type c_long = i64;
pub type c_ulong = u64;
pub type c_longlong = i64;
pub type c_ulonglong = u64;
pub type c_float = f32;
pub type c_double = f64;

pub mod c_str { pub use super::{CStr, CString, FromBytesUntilNulError, FromBytesWithNulError, FromVecWithNulError, IntoStringError, NulError}; }
pub mod os_str {
    use crate::fmt::{self, Formatter};
    pub use super::{OsStr, OsString};
    #[derive(Debug)] pub struct Display<'a>(&'a OsStr);
    impl fmt::Display for Display<'_> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
}

#[derive(Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct OsStr([u8]);
impl OsStr {
    pub fn new<S: AsRef<OsStr> + ?Sized>(s: &S) -> &OsStr;
    pub unsafe fn from_encoded_bytes_unchecked(bytes: &[u8]) -> &Self;
    pub fn as_encoded_bytes(&self) -> &[u8];
    pub fn to_str(&self) -> Option<&str>;
    pub fn to_string_lossy(&self) -> Cow<'_, str>;
    pub fn to_os_string(&self) -> OsString;
    pub fn into_os_string(self: Box<Self>) -> OsString;
    pub fn is_empty(&self) -> bool;
    pub fn len(&self) -> usize;
    pub fn is_ascii(&self) -> bool;
    pub fn make_ascii_lowercase(&mut self);
    pub fn make_ascii_uppercase(&mut self);
    pub fn to_ascii_lowercase(&self) -> OsString;
    pub fn to_ascii_uppercase(&self) -> OsString;
    pub fn eq_ignore_ascii_case<S: AsRef<OsStr>>(&self, other: S) -> bool;
    pub fn display(&self) -> os_str::Display<'_>;
}
impl Default for &OsStr { fn default() -> Self; }
impl<'a> TryFrom<&'a OsStr> for &'a str { type Error = Utf8Error; fn try_from(value: &'a OsStr) -> Result<Self, Utf8Error>; }

#[derive(Clone, Debug, Default, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct OsString(Vec<u8>);
impl OsString {
    #[hazard(no_alloc)] pub fn new() -> OsString;
    pub fn with_capacity(capacity: usize) -> OsString;
    pub unsafe fn from_encoded_bytes_unchecked(bytes: Vec<u8>) -> Self;
    pub fn as_os_str(&self) -> &OsStr;
    pub fn into_encoded_bytes(self) -> Vec<u8>;
    pub fn into_string(self) -> Result<String, OsString>;
    pub fn into_boxed_os_str(self) -> Box<OsStr>;
    pub fn push<T: AsRef<OsStr>>(&mut self, s: T);
    pub fn clear(&mut self);
    pub fn capacity(&self) -> usize;
    pub fn reserve(&mut self, additional: usize);
    pub fn reserve_exact(&mut self, additional: usize);
    pub fn shrink_to_fit(&mut self);
}
impl DerefMut for OsString { #[writes()] fn deref_mut(&mut self) -> &mut OsStr; }
impl<T: ?Sized + AsRef<OsStr>> From<&T> for OsString { fn from(s: &T) -> OsString; }
impl crate::str::FromStr for OsString { type Err = crate::convert::Infallible; fn from_str(s: &str) -> Result<Self, Self::Err>; }
impl fmt::Write for OsString { fn write_str(&mut self, s: &str) -> fmt::Result; }
impl Extend<OsString> for OsString { fn extend<I: IntoIterator<Item = OsString>>(&mut self, iter: I); }
impl<'a> Extend<&'a OsStr> for OsString { fn extend<I: IntoIterator<Item = &'a OsStr>>(&mut self, iter: I); }
impl FromIterator<OsString> for OsString { fn from_iter<I: IntoIterator<Item = OsString>>(iter: I) -> Self; }
impl<'a> FromIterator<&'a OsStr> for OsString { fn from_iter<I: IntoIterator<Item = &'a OsStr>>(iter: I) -> Self; }
impl AsRef<OsStr> for str { fn as_ref(&self) -> &OsStr; }
impl AsRef<OsStr> for String { fn as_ref(&self) -> &OsStr; }
impl From<String> for OsString { fn from(s: String) -> Self; }
macro_rules! comparisons {
    ($($Left:ty => $Right:ty),*) => {$(
        impl PartialEq<$Right> for $Left { fn eq(&self, other: &$Right) -> bool; }
        impl PartialEq<$Left> for $Right { fn eq(&self, other: &$Left) -> bool; }
    )*};
}
comparisons!(OsStr => str, OsString => str, OsString => &str, OsString => OsStr, OsString => &OsStr, Cow<'_, OsStr> => OsStr, Cow<'_, OsStr> => &OsStr, Cow<'_, OsStr> => OsString);
impl PartialOrd<str> for OsStr { fn partial_cmp(&self, other: &str) -> Option<Ordering>; }

#[derive(Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct CStr([u8]);
impl CStr {
    pub unsafe fn from_ptr<'a>(ptr: *const c_char) -> &'a CStr;
    pub fn from_bytes_until_nul(bytes: &[u8]) -> Result<&CStr, FromBytesUntilNulError>;
    pub fn from_bytes_with_nul(bytes: &[u8]) -> Result<&Self, FromBytesWithNulError>;
    pub unsafe fn from_bytes_with_nul_unchecked(bytes: &[u8]) -> &CStr;
    pub fn as_ptr(&self) -> *const c_char;
    pub fn count_bytes(&self) -> usize;
    pub fn is_empty(&self) -> bool;
    pub fn to_bytes(&self) -> &[u8];
    pub fn to_bytes_with_nul(&self) -> &[u8];
    pub fn to_str(&self) -> Result<&str, Utf8Error>;
    pub fn to_string_lossy(&self) -> Cow<'_, str>;
    pub fn into_c_string(self: Box<Self>) -> CString;
}
impl Default for &CStr { fn default() -> Self; }

#[derive(Clone, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct CString(Vec<u8>);
impl Default for CString { fn default() -> CString; }
impl CString {
    pub fn new<T: Into<Vec<u8>>>(t: T) -> Result<CString, NulError>;
    pub unsafe fn from_vec_unchecked(v: Vec<u8>) -> Self;
    pub fn from_vec_with_nul(v: Vec<u8>) -> Result<Self, FromVecWithNulError>;
    pub unsafe fn from_vec_with_nul_unchecked(v: Vec<u8>) -> Self;
    pub unsafe fn from_raw(ptr: *mut c_char) -> CString;
    pub fn into_raw(self) -> *mut c_char;
    pub fn into_string(self) -> Result<String, IntoStringError>;
    pub fn into_bytes(self) -> Vec<u8>;
    pub fn into_bytes_with_nul(self) -> Vec<u8>;
    pub fn into_boxed_c_str(self) -> Box<CStr>;
    pub fn as_bytes(&self) -> &[u8];
    pub fn as_bytes_with_nul(&self) -> &[u8];
    pub fn as_c_str(&self) -> &CStr;
}
impl From<&CStr> for CString { fn from(s: &CStr) -> Self; }
impl From<CString> for Vec<u8> { fn from(s: CString) -> Self; }

macro_rules! owned_and_borrowed {
    ($($Owned:ident $Borrowed:ident)*) => {$(
        impl Deref for $Owned { type Target = $Borrowed; fn deref(&self) -> &$Borrowed; }
        impl Borrow<$Borrowed> for $Owned { fn borrow(&self) -> &$Borrowed; }
        impl AsRef<$Borrowed> for $Owned { fn as_ref(&self) -> &$Borrowed; }
        impl AsRef<$Borrowed> for $Borrowed { fn as_ref(&self) -> &$Borrowed; }
        impl ToOwned for $Borrowed { type Owned = $Owned; fn to_owned(&self) -> $Owned; }
        impl Clone for Box<$Borrowed> { fn clone(&self) -> Self; }
        impl<'a> From<&'a $Borrowed> for Cow<'a, $Borrowed> { fn from(s: &'a $Borrowed) -> Self; }
        impl<'a> From<&'a $Owned> for Cow<'a, $Borrowed> { fn from(s: &'a $Owned) -> Self; }
        impl<'a> From<$Owned> for Cow<'a, $Borrowed> { fn from(s: $Owned) -> Self; }
        impl<'a> From<Cow<'a, $Borrowed>> for $Owned { fn from(s: Cow<'a, $Borrowed>) -> Self; }
        impl From<Box<$Borrowed>> for $Owned { fn from(s: Box<$Borrowed>) -> Self; }
        pointers!($Owned $Borrowed: Box Rc Arc);
    )*};
}
macro_rules! pointers {
    ($Owned:ident $Borrowed:ident: $($Pointer:ident)*) => {$(
        impl From<$Owned> for $Pointer<$Borrowed> { fn from(s: $Owned) -> Self; }
        impl From<&$Borrowed> for $Pointer<$Borrowed> { fn from(s: &$Borrowed) -> Self; }
    )*};
}
owned_and_borrowed!(OsString OsStr CString CStr);

#[derive(Clone, Debug, PartialEq, Eq)] #[heap] pub struct NulError(usize);
impl NulError {
    pub fn nul_position(&self) -> usize;
    pub fn into_vec(self) -> Vec<u8>;
}
#[derive(Clone, Debug, PartialEq, Eq)] pub struct IntoStringError(CString);
impl IntoStringError {
    pub fn into_cstring(self) -> CString;
    pub fn utf8_error(&self) -> Utf8Error;
}
#[derive(Clone, Copy, Debug, PartialEq, Eq)] pub enum FromBytesWithNulError { InteriorNul { position: usize }, NotNulTerminated }
#[derive(Clone, Debug, PartialEq, Eq)] pub struct FromBytesUntilNulError(());
#[derive(Clone, Debug, PartialEq, Eq)] pub struct FromVecWithNulError(Vec<u8>);
macro_rules! errors {
    ($($Error:ident)*) => {$(
        impl Display for $Error { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl crate::error::Error for $Error {}
    )*};
}
errors!(NulError IntoStringError FromBytesWithNulError FromBytesUntilNulError FromVecWithNulError);
