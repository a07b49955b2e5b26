//! `getrandom`, under the names of 0.2 and later together.
//! Versions: >=0.2, <0.5
use std::fmt::{self, Display, Formatter};
use std::mem::MaybeUninit;

#[effect(random)] pub fn getrandom(dest: &mut [u8]) -> Result<(), Error>;
#[effect(random)] pub fn getrandom_uninit(dest: &mut [MaybeUninit<u8>]) -> Result<&mut [u8], Error>;
#[effect(random)] pub fn fill(dest: &mut [u8]) -> Result<(), Error>;
#[effect(random)] pub fn fill_uninit(dest: &mut [MaybeUninit<u8>]) -> Result<&mut [u8], Error>;
#[effect(random)] pub fn u32() -> Result<u32, Error>;
#[effect(random)] pub fn u64() -> Result<u64, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)] pub struct Error(u32);
impl Error {
    pub const UNSUPPORTED: Error;
    pub fn raw_os_error(self) -> Option<i32>;
}
impl Display for Error { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl std::error::Error for Error {}
impl From<Error> for std::io::Error { fn from(error: Error) -> Self; }
