//! Paths: plain data, apart from the methods that ask the file system.
use crate::borrow::{Borrow, Cow};
use crate::cmp::Ordering;
use crate::ffi::{OsStr, OsString};
use crate::fmt::{self, Formatter};
use crate::fs::{Metadata, ReadDir};
use crate::io;
use crate::ops::{Deref, DerefMut};
use crate::rc::Rc;
use crate::sync::Arc;

pub const MAIN_SEPARATOR: char;
pub const MAIN_SEPARATOR_STR: &str;
pub fn is_separator(c: char) -> bool;
#[effect(env)] #[hazard(allocates)] pub fn absolute<P: AsRef<Path>>(path: P) -> io::Result<PathBuf>;

#[derive(Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct Path([u8]);
impl Path {
    pub fn new<S: AsRef<OsStr> + ?Sized>(s: &S) -> &Path;
    pub fn as_os_str(&self) -> &OsStr;
    #[writes()] pub fn as_mut_os_str(&mut self) -> &mut OsStr;
    pub fn to_str(&self) -> Option<&str>;
    pub fn to_string_lossy(&self) -> Cow<'_, str>;
    pub fn to_path_buf(&self) -> PathBuf;
    pub fn into_path_buf(self: Box<Self>) -> PathBuf;
    pub fn is_absolute(&self) -> bool;
    pub fn is_relative(&self) -> bool;
    pub fn has_root(&self) -> bool;
    pub fn parent(&self) -> Option<&Path>;
    pub fn ancestors(&self) -> Ancestors<'_>;
    pub fn file_name(&self) -> Option<&OsStr>;
    pub fn file_stem(&self) -> Option<&OsStr>;
    pub fn file_prefix(&self) -> Option<&OsStr>;
    pub fn extension(&self) -> Option<&OsStr>;
    pub fn strip_prefix<P: AsRef<Path>>(&self, base: P) -> Result<&Path, StripPrefixError>;
    pub fn starts_with<P: AsRef<Path>>(&self, base: P) -> bool;
    pub fn ends_with<P: AsRef<Path>>(&self, child: P) -> bool;
    pub fn join<P: AsRef<Path>>(&self, path: P) -> PathBuf;
    pub fn with_file_name<S: AsRef<OsStr>>(&self, file_name: S) -> PathBuf;
    #[panics] pub fn with_extension<S: AsRef<OsStr>>(&self, extension: S) -> PathBuf;
    #[panics] pub fn with_added_extension<S: AsRef<OsStr>>(&self, extension: S) -> PathBuf;
    pub fn components(&self) -> Components<'_>;
    pub fn iter(&self) -> Iter<'_>;
    pub fn display(&self) -> Display<'_>;
}
#[effect(fs)] impl Path {
    pub fn metadata(&self) -> io::Result<Metadata>;
    pub fn symlink_metadata(&self) -> io::Result<Metadata>;
    pub fn canonicalize(&self) -> io::Result<PathBuf>;
    pub fn read_link(&self) -> io::Result<PathBuf>;
    pub fn read_dir(&self) -> io::Result<ReadDir>;
    pub fn exists(&self) -> bool;
    pub fn try_exists(&self) -> io::Result<bool>;
    pub fn is_file(&self) -> bool;
    pub fn is_dir(&self) -> bool;
    pub fn is_symlink(&self) -> bool;
}
impl ToOwned for Path { type Owned = PathBuf; fn to_owned(&self) -> PathBuf; }

#[derive(Clone, Debug, Default, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct PathBuf(Vec<u8>);
impl PathBuf {
    #[hazard(no_alloc)] pub fn new() -> PathBuf;
    pub fn with_capacity(capacity: usize) -> PathBuf;
    pub fn as_path(&self) -> &Path;
    pub fn push<P: AsRef<Path>>(&mut self, path: P);
    pub fn pop(&mut self) -> bool;
    pub fn set_file_name<S: AsRef<OsStr>>(&mut self, file_name: S);
    #[panics] pub fn set_extension<S: AsRef<OsStr>>(&mut self, extension: S) -> bool;
    #[panics] pub fn add_extension<S: AsRef<OsStr>>(&mut self, extension: S) -> bool;
    #[writes()] pub fn as_mut_os_string(&mut self) -> &mut OsString;
    pub fn into_os_string(self) -> OsString;
    pub fn into_boxed_path(self) -> Box<Path>;
    pub fn capacity(&self) -> usize;
    pub fn clear(&mut self);
    pub fn reserve(&mut self, additional: usize);
    pub fn reserve_exact(&mut self, additional: usize);
    pub fn shrink_to_fit(&mut self);
}
impl Deref for PathBuf { type Target = Path; fn deref(&self) -> &Path; }
impl DerefMut for PathBuf { #[writes()] fn deref_mut(&mut self) -> &mut Path; }
impl Borrow<Path> for PathBuf { fn borrow(&self) -> &Path; }
impl crate::str::FromStr for PathBuf { type Err = crate::convert::Infallible; fn from_str(s: &str) -> Result<Self, Self::Err>; }
impl<P: AsRef<Path>> FromIterator<P> for PathBuf { fn from_iter<I: IntoIterator<Item = P>>(iter: I) -> PathBuf; }
impl<P: AsRef<Path>> Extend<P> for PathBuf { fn extend<I: IntoIterator<Item = P>>(&mut self, iter: I); }
impl<T: ?Sized + AsRef<OsStr>> From<&T> for PathBuf { fn from(s: &T) -> PathBuf; }
impl<'a> From<&'a Path> for Cow<'a, Path> { fn from(s: &'a Path) -> Self; }
impl<'a> From<&'a PathBuf> for Cow<'a, Path> { fn from(s: &'a PathBuf) -> Self; }
impl Clone for Box<Path> { fn clone(&self) -> Self; }

macro_rules! conversions {
    ($($From:ty => $To:ty),*) => {$( impl From<$From> for $To { fn from(value: $From) -> Self; } )*};
}
conversions!(String => PathBuf, OsString => PathBuf, Box<Path> => PathBuf, Cow<'_, Path> => PathBuf, PathBuf => OsString);
conversions!(PathBuf => Cow<'_, Path>, PathBuf => Box<Path>, PathBuf => Rc<Path>, PathBuf => Arc<Path>, &Path => Box<Path>, &Path => Rc<Path>, &Path => Arc<Path>);
macro_rules! views {
    ($View:ty: $($Type:ty),*) => {$( impl AsRef<$View> for $Type { fn as_ref(&self) -> &$View; } )*};
}
views!(Path: Path, PathBuf, str, String, OsStr, OsString, Cow<'_, OsStr>, Component<'_>, Components<'_>, Iter<'_>);
views!(OsStr: Path, PathBuf, Component<'_>, Components<'_>, Iter<'_>);
macro_rules! comparisons {
    ($($Left:ty => $Right:ty),*) => {$(
        impl PartialEq<$Right> for $Left { fn eq(&self, other: &$Right) -> bool; }
        impl PartialEq<$Left> for $Right { fn eq(&self, other: &$Left) -> bool; }
    )*};
}
comparisons!(PathBuf => Path, PathBuf => &Path, Cow<'_, Path> => Path, Cow<'_, Path> => &Path, Cow<'_, Path> => PathBuf);
comparisons!(Path => OsStr, Path => OsString, PathBuf => OsStr, PathBuf => &OsStr, PathBuf => OsString, Path => str, Path => String, PathBuf => str, PathBuf => String);
impl PartialOrd<Path> for PathBuf { fn partial_cmp(&self, other: &Path) -> Option<Ordering>; }
impl PartialOrd<PathBuf> for Path { fn partial_cmp(&self, other: &PathBuf) -> Option<Ordering>; }

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub enum Component<'a> { Prefix(PrefixComponent<'a>), RootDir, CurDir, ParentDir, Normal(&'a OsStr) }
impl<'a> Component<'a> { pub fn as_os_str(self) -> &'a OsStr; }
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct PrefixComponent<'a>(&'a OsStr);
impl<'a> PrefixComponent<'a> {
    pub fn kind(&self) -> Prefix<'a>;
    pub fn as_os_str(&self) -> &'a OsStr;
}
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub enum Prefix<'a> { Verbatim(&'a OsStr), VerbatimUNC(&'a OsStr, &'a OsStr), VerbatimDisk(u8), DeviceNS(&'a OsStr), UNC(&'a OsStr, &'a OsStr), Disk(u8) }
impl<'a> Prefix<'a> { pub fn is_verbatim(&self) -> bool; }

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)] pub struct Components<'a>(&'a Path);
impl<'a> Components<'a> { pub fn as_path(&self) -> &'a Path; }
impl<'a> Iterator for Components<'a> { type Item = Component<'a>; fn next(&mut self) -> Option<Component<'a>>; }
impl<'a> DoubleEndedIterator for Components<'a> { fn next_back(&mut self) -> Option<Component<'a>>; }
#[derive(Clone, Debug)] pub struct Iter<'a>(&'a Path);
impl<'a> Iter<'a> { pub fn as_path(&self) -> &'a Path; }
impl<'a> Iterator for Iter<'a> { type Item = &'a OsStr; fn next(&mut self) -> Option<&'a OsStr>; }
impl<'a> DoubleEndedIterator for Iter<'a> { fn next_back(&mut self) -> Option<&'a OsStr>; }
impl<'a> IntoIterator for &'a Path { type Item = &'a OsStr; type IntoIter = Iter<'a>; fn into_iter(self) -> Iter<'a>; }
impl<'a> IntoIterator for &'a PathBuf { type Item = &'a OsStr; type IntoIter = Iter<'a>; fn into_iter(self) -> Iter<'a>; }
#[derive(Clone, Copy, Debug)] pub struct Ancestors<'a>(&'a Path);
impl<'a> Iterator for Ancestors<'a> { type Item = &'a Path; fn next(&mut self) -> Option<&'a Path>; }

#[derive(Debug)] pub struct Display<'a>(&'a Path);
impl fmt::Display for Display<'_> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
#[derive(Clone, Debug, PartialEq, Eq)] pub struct StripPrefixError(());
impl fmt::Display for StripPrefixError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl crate::error::Error for StripPrefixError {}
