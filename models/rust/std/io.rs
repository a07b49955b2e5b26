//! Readers and writers. The effect comes from the type at the bottom: a `File` is `io`, a `Vec<u8>` is only written.
use crate::collections::VecDeque;
use crate::error;
use crate::fmt::{self, Arguments, Display, Formatter};
use crate::fs::File;
use crate::net::TcpStream;
use crate::ops::{Deref, DerefMut};
use crate::os::unix::net::UnixStream;
use crate::process::{ChildStderr, ChildStdin, ChildStdout};
use crate::sync::Arc;

pub mod prelude { pub use super::{BufRead, Read, Seek, Write}; }

#[effect(other)] pub trait Read {
    fn read(&mut self, buf: &mut [u8]) -> Result<usize>;
    fn read_vectored(&mut self, bufs: &mut [IoSliceMut<'_>]) -> Result<usize>;
    fn read_to_end(&mut self, buf: &mut Vec<u8>) -> Result<usize>;
    fn read_to_string(&mut self, buf: &mut String) -> Result<usize>;
    fn read_exact(&mut self, buf: &mut [u8]) -> Result<()>;
    fn by_ref(&mut self) -> &mut Self where Self: Sized { self }
    #[calls()] fn bytes(self) -> Bytes<Self> where Self: Sized;
    #[calls()] fn chain<R: Read>(self, next: R) -> Chain<Self, R> where Self: Sized;
    #[calls()] fn take(self, limit: u64) -> Take<Self> where Self: Sized;
}
#[effect(other)] pub trait Write {
    fn write(&mut self, buf: &[u8]) -> Result<usize>;
    fn flush(&mut self) -> Result<()>;
    fn write_vectored(&mut self, bufs: &[IoSlice<'_>]) -> Result<usize>;
    fn write_all(&mut self, buf: &[u8]) -> Result<()>;
    fn write_fmt(&mut self, args: Arguments<'_>) -> Result<()>;
    fn by_ref(&mut self) -> &mut Self where Self: Sized { self }
}
#[effect(other)] pub trait Seek {
    fn seek(&mut self, pos: SeekFrom) -> Result<u64>;
    fn rewind(&mut self) -> Result<()>;
    fn stream_position(&mut self) -> Result<u64>;
    fn seek_relative(&mut self, offset: i64) -> Result<()>;
}
#[effect(other)] pub trait BufRead: Read {
    fn fill_buf(&mut self) -> Result<&[u8]>;
    fn consume(&mut self, amount: usize);
    fn read_until(&mut self, byte: u8, buf: &mut Vec<u8>) -> Result<usize>;
    fn skip_until(&mut self, byte: u8) -> Result<usize>;
    fn read_line(&mut self, buf: &mut String) -> Result<usize>;
    #[calls()] fn split(self, byte: u8) -> Split<Self> where Self: Sized;
    #[calls()] fn lines(self) -> Lines<Self> where Self: Sized;
}
#[effect(console)] pub trait IsTerminal { fn is_terminal(&self) -> bool; }
#[derive(Clone, Copy, Debug, PartialEq, Eq)] pub enum SeekFrom { Start(u64), End(i64), Current(i64) }

pub fn copy<R: ?Sized + Read, W: ?Sized + Write>(reader: &mut R, writer: &mut W) -> Result<u64>;
pub fn read_to_string<R: Read>(reader: R) -> Result<String>;

pub type Result<T> = crate::result::Result<T, Error>;
#[derive(Debug)] #[frees] #[wraps] pub struct Error(ErrorKind);
impl Error {
    // What the wrapped error does when it is shown or dropped is charged here.
    #[doc(hidden)] #[hazard(allocates)] pub fn wrapping(kind: ErrorKind, error: &dyn error::Error) -> Error;
    pub fn new<E: Into<Box<dyn error::Error + Send + Sync>>>(kind: ErrorKind, error: E) -> Error { let error: Box<dyn error::Error + Send + Sync> = error.into(); Error::wrapping(kind, &*error) }
    pub fn other<E: Into<Box<dyn error::Error + Send + Sync>>>(error: E) -> Error { Error::new(ErrorKind::Other, error) }
    #[effect(reads_state)] pub fn last_os_error() -> Error;
    pub fn from_raw_os_error(code: i32) -> Error;
    pub fn raw_os_error(&self) -> Option<i32>;
    pub fn kind(&self) -> ErrorKind;
    #[inert] pub fn get_ref(&self) -> Option<&(dyn error::Error + Send + Sync + 'static)>;
    #[inert] #[writes()] pub fn get_mut(&mut self) -> Option<&mut (dyn error::Error + Send + Sync + 'static)>;
    #[inert] #[hazard(allocates)] pub fn into_inner(self) -> Option<Box<dyn error::Error + Send + Sync>>;
    #[calls()] pub fn downcast<E: error::Error + Send + Sync + 'static>(self) -> crate::result::Result<E, Self>;
}
impl Display for Error { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl error::Error for Error {}
impl From<ErrorKind> for Error { fn from(kind: ErrorKind) -> Error; }
impl From<crate::ffi::NulError> for Error { fn from(error: crate::ffi::NulError) -> Error; }
impl From<crate::fs::TryLockError> for Error { fn from(error: crate::fs::TryLockError) -> Error; }
impl From<crate::collections::TryReserveError> for Error { fn from(error: crate::collections::TryReserveError) -> Error; }
impl<W> From<IntoInnerError<W>> for Error { fn from(error: IntoInnerError<W>) -> Error; }
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub enum ErrorKind {
    NotFound, PermissionDenied, ConnectionRefused, ConnectionReset, HostUnreachable, NetworkUnreachable, ConnectionAborted,
    NotConnected, AddrInUse, AddrNotAvailable, NetworkDown, BrokenPipe, AlreadyExists, WouldBlock, NotADirectory, IsADirectory,
    DirectoryNotEmpty, ReadOnlyFilesystem, StaleNetworkFileHandle, InvalidInput, InvalidData, TimedOut, WriteZero, StorageFull,
    NotSeekable, QuotaExceeded, FileTooLarge, ResourceBusy, ExecutableFileBusy, Deadlock, CrossesDevices, TooManyLinks,
    InvalidFilename, ArgumentListTooLong, Interrupted, Unsupported, UnexpectedEof, OutOfMemory, Other,
}
impl Display for ErrorKind { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }

// Handles of the operating system: using one is `io`, and no write to the handle itself.
macro_rules! os_readers {
    ($resource:ident: $($Handle:ty),*) => {$(
        #[effect($resource)] #[hazard(blocks, nondeterministic)] impl Read for $Handle {
            #[writes(buf)] fn read(&mut self, buf: &mut [u8]) -> Result<usize>;
            #[writes(buf)] fn read_to_end(&mut self, buf: &mut Vec<u8>) -> Result<usize>;
            #[writes(buf)] fn read_to_string(&mut self, buf: &mut String) -> Result<usize>;
            #[writes(buf)] fn read_exact(&mut self, buf: &mut [u8]) -> Result<()>;
        }
    )*};
}
os_readers!(fs: File, &File, Arc<File>);
os_readers!(console: Stdin, &Stdin, StdinLock<'_>);
os_readers!(net: TcpStream, &TcpStream, UnixStream, &UnixStream);
os_readers!(process: ChildStdout, ChildStderr);
os_readers!(other: PipeReader, &PipeReader);
macro_rules! os_writers {
    ($resource:ident: $($Handle:ty),*) => {$(
        #[effect($resource)] impl Write for $Handle {
            #[writes()] fn write(&mut self, buf: &[u8]) -> Result<usize>;
            #[writes()] fn flush(&mut self) -> Result<()>;
            #[writes()] fn write_all(&mut self, buf: &[u8]) -> Result<()>;
            #[writes()] fn write_fmt(&mut self, args: Arguments<'_>) -> Result<()>;
        }
    )*};
}
os_writers!(fs: File, &File, Arc<File>);
os_writers!(console: Stdout, &Stdout, StdoutLock<'_>, Stderr, &Stderr, StderrLock<'_>);
os_writers!(net: TcpStream, &TcpStream, UnixStream, &UnixStream);
os_writers!(process: ChildStdin, &ChildStdin);
os_writers!(other: PipeWriter, &PipeWriter);
#[effect(fs)] impl Seek for File { #[writes()] fn seek(&mut self, pos: SeekFrom) -> Result<u64>; }
#[effect(fs)] impl Seek for &File { #[writes()] fn seek(&mut self, pos: SeekFrom) -> Result<u64>; }
#[effect(fs)] impl Seek for Arc<File> { #[writes()] fn seek(&mut self, pos: SeekFrom) -> Result<u64>; }
#[effect(console)] #[hazard(blocks, nondeterministic)] impl BufRead for StdinLock<'_> { #[writes()] fn fill_buf(&mut self) -> Result<&[u8]>; #[writes()] fn consume(&mut self, amount: usize); }
macro_rules! terminals {
    ($($Handle:ty),*) => {$( #[effect(console)] #[hazard(nondeterministic)] impl IsTerminal for $Handle { fn is_terminal(&self) -> bool; } )*};
}
terminals!(File, Stdin, StdinLock<'_>, Stdout, StdoutLock<'_>, Stderr, StderrLock<'_>, crate::os::fd::OwnedFd, crate::os::fd::BorrowedFd<'_>);

macro_rules! streams {
    ($($get:ident $Stream:ident $Lock:ident)*) => {$(
        #[hazard(allocates)] pub fn $get() -> $Stream;
        #[derive(Debug)] pub struct $Stream(());
        impl $Stream { #[effect(console)] pub fn lock(&self) -> $Lock<'static>; }
        #[derive(Debug)] pub struct $Lock<'a>(&'a ());
        impl Drop for $Lock<'_> { #[writes()] fn drop(&mut self); }
    )*};
}
streams!(stdin Stdin StdinLock stdout Stdout StdoutLock stderr Stderr StderrLock);
#[effect(console)] impl Stdin {
    #[hazard(blocks, nondeterministic)] pub fn read_line(&self, buf: &mut String) -> Result<usize>;
    pub fn lines(self) -> Lines<StdinLock<'static>>;
}

#[effect(other)] pub fn pipe() -> Result<(PipeReader, PipeWriter)>;
#[derive(Debug)] pub struct PipeReader(crate::os::fd::OwnedFd);
#[derive(Debug)] pub struct PipeWriter(crate::os::fd::OwnedFd);
impl PipeReader { #[effect(other)] pub fn try_clone(&self) -> Result<Self>; }
impl PipeWriter { #[effect(other)] pub fn try_clone(&self) -> Result<Self>; }

// Types in memory, and wrappers that pass each call on to their bound.
macro_rules! readers {
    ($([$($generics:tt)*] $Type:ty;)*) => {$(
        impl<$($generics)*> Read for $Type { #[hazard(no_alloc)] fn read(&mut self, buf: &mut [u8]) -> Result<usize>; }
    )*};
}
readers! {
    [R: Read + ?Sized] &mut R;
    [R: Read + ?Sized] Box<R>;
    [R: Read + ?Sized] BufReader<R>;
    [T: Read] Take<T>;
    [T: Read, U: Read] Chain<T, U>;
    [T: AsRef<[u8]>] Cursor<T>;
    [] &[u8];
    [] VecDeque<u8>;
    [] Empty;
    [] Repeat;
}
macro_rules! buffered_readers {
    ($([$($generics:tt)*] $Type:ty;)*) => {$(
        impl<$($generics)*> BufRead for $Type { #[hazard(no_alloc)] fn fill_buf(&mut self) -> Result<&[u8]>; #[hazard(no_alloc, panics)] fn consume(&mut self, amount: usize); }
    )*};
}
buffered_readers! {
    [B: BufRead + ?Sized] &mut B;
    [B: BufRead + ?Sized] Box<B>;
    [R: Read + ?Sized] BufReader<R>;
    [T: BufRead] Take<T>;
    [T: BufRead, U: BufRead] Chain<T, U>;
    [T: AsRef<[u8]>] Cursor<T>;
    [] &[u8];
    [] VecDeque<u8>;
    [] Empty;
}
macro_rules! writers {
    ($([$($generics:tt)*] $Type:ty;)*) => {$(
        impl<$($generics)*> Write for $Type { fn write(&mut self, buf: &[u8]) -> Result<usize>; fn flush(&mut self) -> Result<()>; }
    )*};
}
writers! {
    [W: Write + ?Sized] &mut W;
    [W: Write + ?Sized] Box<W>;
    [W: Write + ?Sized] BufWriter<W>;
    [W: Write + ?Sized] LineWriter<W>;
    [] Vec<u8>;
    [] VecDeque<u8>;
    [] &mut [u8];
    [] Cursor<Vec<u8>>;
    [] Cursor<&mut Vec<u8>>;
    [] Cursor<&mut [u8]>;
    [] Cursor<Box<[u8]>>;
    [const N: usize] Cursor<[u8; N]>;
    [] Empty;
    [] Sink;
}
macro_rules! seekers {
    ($([$($generics:tt)*] $Type:ty;)*) => {$(
        impl<$($generics)*> Seek for $Type { #[hazard(no_alloc)] fn seek(&mut self, pos: SeekFrom) -> Result<u64>; }
    )*};
}
seekers! {
    [S: Seek + ?Sized] &mut S;
    [S: Seek + ?Sized] Box<S>;
    [R: Seek + ?Sized] BufReader<R>;
    [W: Write + Seek + ?Sized] BufWriter<W>;
    [T: Seek] Take<T>;
    [T: AsRef<[u8]>] Cursor<T>;
    [] Empty;
}

#[derive(Debug)] #[heap] pub struct BufReader<R: ?Sized>(R);
impl<R: Read> BufReader<R> {
    #[calls()] pub fn new(inner: R) -> BufReader<R>;
    #[calls()] pub fn with_capacity(capacity: usize, inner: R) -> BufReader<R>;
}
impl<R: ?Sized> BufReader<R> {
    pub fn get_ref(&self) -> &R;
    #[writes()] pub fn get_mut(&mut self) -> &mut R;
    pub fn buffer(&self) -> &[u8];
    pub fn capacity(&self) -> usize;
    pub fn into_inner(self) -> R where R: Sized;
}
impl<R: ?Sized + Seek> BufReader<R> { pub fn seek_relative(&mut self, offset: i64) -> Result<()>; }

macro_rules! buffered_writers {
    ($($Writer:ident)*) => {$(
        #[derive(Debug)] #[heap] pub struct $Writer<W: ?Sized + Write>(W);
        impl<W: Write> $Writer<W> {
            #[calls()] pub fn new(inner: W) -> $Writer<W>;
            #[calls()] pub fn with_capacity(capacity: usize, inner: W) -> $Writer<W>;
            #[calls()] pub fn get_ref(&self) -> &W;
            #[calls()] #[writes()] pub fn get_mut(&mut self) -> &mut W;
            #[writes(self)] pub fn into_inner(self) -> crate::result::Result<W, IntoInnerError<$Writer<W>>>;
        }
    )*};
}
buffered_writers!(BufWriter LineWriter);
impl<W: ?Sized + Write> BufWriter<W> {
    #[calls()] pub fn buffer(&self) -> &[u8];
    #[calls()] pub fn capacity(&self) -> usize;
}
impl<W: ?Sized + Write> Drop for BufWriter<W> { fn drop(&mut self); }
impl<W: ?Sized + Write> Drop for LineWriter<W> { fn drop(&mut self); }
#[derive(Debug)] pub struct IntoInnerError<W>(W, Error);
impl<W> IntoInnerError<W> {
    pub fn error(&self) -> &Error;
    pub fn into_inner(self) -> W;
    pub fn into_error(self) -> Error;
    pub fn into_parts(self) -> (Error, W);
}
impl<W> Display for IntoInnerError<W> { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl<W: Send + fmt::Debug> error::Error for IntoInnerError<W> {}

#[derive(Clone, Debug, Default, PartialEq, Eq)] pub struct Cursor<T>(T, u64);
impl<T> Cursor<T> {
    pub fn new(inner: T) -> Cursor<T>;
    pub fn into_inner(self) -> T;
    pub fn get_ref(&self) -> &T;
    #[writes()] pub fn get_mut(&mut self) -> &mut T;
    pub fn position(&self) -> u64;
    pub fn set_position(&mut self, pos: u64);
}
#[derive(Debug)] pub struct Take<T>(T, u64);
impl<T> Take<T> {
    pub fn limit(&self) -> u64;
    pub fn set_limit(&mut self, limit: u64);
    pub fn into_inner(self) -> T;
    pub fn get_ref(&self) -> &T;
    #[writes()] pub fn get_mut(&mut self) -> &mut T;
}
#[derive(Debug)] pub struct Chain<T, U>(T, U);
impl<T, U> Chain<T, U> {
    pub fn into_inner(self) -> (T, U);
    pub fn get_ref(&self) -> (&T, &U);
    #[writes()] pub fn get_mut(&mut self) -> (&mut T, &mut U);
}
#[derive(Debug)] pub struct Bytes<R>(R);
#[derive(Debug)] pub struct Lines<B>(B);
#[derive(Debug)] pub struct Split<B>(B);
impl<R: Read> Iterator for Bytes<R> { type Item = Result<u8>; fn next(&mut self) -> Option<Result<u8>>; }
impl<B: BufRead> Iterator for Lines<B> { type Item = Result<String>; fn next(&mut self) -> Option<Result<String>>; }
impl<B: BufRead> Iterator for Split<B> { type Item = Result<Vec<u8>>; fn next(&mut self) -> Option<Result<Vec<u8>>>; }

#[derive(Clone, Copy, Debug, Default)] pub struct Empty(());
#[derive(Clone, Copy, Debug, Default)] pub struct Sink(());
#[derive(Debug)] pub struct Repeat(u8);
pub fn empty() -> Empty;
pub fn sink() -> Sink;
pub fn repeat(byte: u8) -> Repeat;

#[derive(Clone, Copy, Debug)] pub struct IoSlice<'a>(&'a [u8]);
#[derive(Debug)] pub struct IoSliceMut<'a>(&'a mut [u8]);
impl<'a> IoSlice<'a> {
    pub fn new(buf: &'a [u8]) -> IoSlice<'a>;
    #[panics] pub fn advance(&mut self, n: usize);
    #[panics] pub fn advance_slices(bufs: &mut &mut [IoSlice<'a>], n: usize);
}
impl<'a> IoSliceMut<'a> {
    #[writes()] pub fn new(buf: &'a mut [u8]) -> IoSliceMut<'a>;
    #[panics] pub fn advance(&mut self, n: usize);
}
impl<'a> Deref for IoSlice<'a> { type Target = [u8]; fn deref(&self) -> &[u8]; }
impl<'a> Deref for IoSliceMut<'a> { type Target = [u8]; fn deref(&self) -> &[u8]; }
impl<'a> DerefMut for IoSliceMut<'a> { #[writes()] fn deref_mut(&mut self) -> &mut [u8]; }
