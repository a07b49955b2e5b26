//! The process environment. The iterators walk a copy, so only making one reads it.
use crate::ffi::{OsStr, OsString};
use crate::fmt::{self, Display, Formatter};
use crate::io;
use crate::path::{Path, PathBuf};

#[effect(env)] pub fn var<K: AsRef<OsStr>>(key: K) -> Result<String, VarError>;
#[effect(env)] pub fn var_os<K: AsRef<OsStr>>(key: K) -> Option<OsString>;
#[effect(env)] pub fn vars() -> Vars;
#[effect(env)] pub fn vars_os() -> VarsOs;
#[effect(env)] pub fn args() -> Args;
#[effect(env)] pub fn args_os() -> ArgsOs;
#[effect(env)] pub fn current_dir() -> io::Result<PathBuf>;
#[effect(env)] pub fn current_exe() -> io::Result<PathBuf>;
#[effect(env)] pub fn home_dir() -> Option<PathBuf>;
#[effect(env)] pub fn temp_dir() -> PathBuf;
#[effect(writes_global)] #[panics] pub unsafe fn set_var<K: AsRef<OsStr>, V: AsRef<OsStr>>(key: K, value: V);
#[effect(writes_global)] #[panics] pub unsafe fn remove_var<K: AsRef<OsStr>>(key: K);
#[effect(writes_global)] pub fn set_current_dir<P: AsRef<Path>>(path: P) -> io::Result<()>;
pub fn split_paths<T: AsRef<OsStr> + ?Sized>(unparsed: &T) -> SplitPaths<'_>;
pub fn join_paths<I: IntoIterator<Item = T>, T: AsRef<OsStr>>(paths: I) -> Result<OsString, JoinPathsError>;

#[derive(Debug)] pub struct Vars(String);
#[derive(Debug)] pub struct VarsOs(OsString);
#[derive(Debug)] pub struct Args(String);
#[derive(Debug)] pub struct ArgsOs(OsString);
#[derive(Debug)] pub struct SplitPaths<'a>(&'a OsStr);
impl Iterator for Vars { type Item = (String, String); #[panics] fn next(&mut self) -> Option<(String, String)>; }
impl Iterator for VarsOs { type Item = (OsString, OsString); fn next(&mut self) -> Option<(OsString, OsString)>; }
impl Iterator for Args { type Item = String; #[panics] fn next(&mut self) -> Option<String>; }
impl Iterator for ArgsOs { type Item = OsString; fn next(&mut self) -> Option<OsString>; }
impl<'a> Iterator for SplitPaths<'a> { type Item = PathBuf; fn next(&mut self) -> Option<PathBuf>; }
impl DoubleEndedIterator for Args { #[panics] fn next_back(&mut self) -> Option<String>; }
impl DoubleEndedIterator for ArgsOs { fn next_back(&mut self) -> Option<OsString>; }
impl ExactSizeIterator for Args {}
impl ExactSizeIterator for ArgsOs {}

#[derive(Clone, Debug, PartialEq, Eq)] pub enum VarError { NotPresent, NotUnicode(OsString) }
impl Display for VarError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl crate::error::Error for VarError {}
#[derive(Debug)] pub struct JoinPathsError(());
impl Display for JoinPathsError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl crate::error::Error for JoinPathsError {}

pub mod consts {
    pub const ARCH: &str;
    pub const FAMILY: &str;
    pub const OS: &str;
    pub const DLL_PREFIX: &str;
    pub const DLL_SUFFIX: &str;
    pub const DLL_EXTENSION: &str;
    pub const EXE_SUFFIX: &str;
    pub const EXE_EXTENSION: &str;
}
