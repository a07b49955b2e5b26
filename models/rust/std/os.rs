//! What depends on the operating system: C's types and file descriptors.

pub mod unix;

pub mod raw {
    pub use crate::ffi::{c_char, c_double, c_float, c_int, c_long, c_longlong, c_schar, c_short, c_uchar, c_uint, c_ulong, c_ulonglong, c_ushort, c_void};
}

pub mod fd {
    use crate::fs::File;
    use crate::io::{self, PipeReader, PipeWriter, Stderr, StderrLock, Stdin, StdinLock, Stdout, StdoutLock};
    use crate::net::{TcpListener, TcpStream, UdpSocket};
    use crate::os::unix::net::{UnixDatagram, UnixListener, UnixStream};
    use crate::process::{ChildStderr, ChildStdin, ChildStdout, Stdio};
    use crate::rc::Rc;
    use crate::sync::Arc;

    pub type RawFd = i32;
    pub trait AsRawFd { fn as_raw_fd(&self) -> RawFd; }
    pub trait FromRawFd { unsafe fn from_raw_fd(fd: RawFd) -> Self; }
    pub trait IntoRawFd { fn into_raw_fd(self) -> RawFd; }
    pub trait AsFd { fn as_fd(&self) -> BorrowedFd<'_>; }

    #[derive(Debug)] pub struct OwnedFd(RawFd);
    impl OwnedFd { #[effect(other)] pub fn try_clone(&self) -> io::Result<Self>; }
    impl Drop for OwnedFd { #[effect(other)] #[writes()] fn drop(&mut self); }
    #[derive(Clone, Copy, Debug)] pub struct BorrowedFd<'fd>(&'fd RawFd);
    impl<'fd> BorrowedFd<'fd> {
        #[panics] pub unsafe fn borrow_raw(fd: RawFd) -> Self;
        #[effect(other)] pub fn try_clone_to_owned(&self) -> io::Result<OwnedFd>;
    }

    macro_rules! lenders {
        ($($Handle:ty),*) => {$(
            impl AsRawFd for $Handle { fn as_raw_fd(&self) -> RawFd; }
            impl AsFd for $Handle { fn as_fd(&self) -> BorrowedFd<'_>; }
        )*};
    }
    lenders!(OwnedFd, BorrowedFd<'_>, Stdin, Stdout, Stderr, StdinLock<'_>, StdoutLock<'_>, StderrLock<'_>);
    macro_rules! owners {
        ($($Handle:ty),*) => {$(
            lenders!($Handle);
            impl IntoRawFd for $Handle { #[drops()] fn into_raw_fd(self) -> RawFd; }
            impl From<$Handle> for OwnedFd { #[drops()] fn from(handle: $Handle) -> OwnedFd; }
            impl From<OwnedFd> for $Handle { #[drops()] fn from(fd: OwnedFd) -> Self; }
        )*};
    }
    owners!(File, TcpStream, TcpListener, UdpSocket, UnixStream, UnixListener, UnixDatagram, PipeReader, PipeWriter, ChildStdin, ChildStdout, ChildStderr);
    macro_rules! from_raw {
        ($($Handle:ty),*) => {$( impl FromRawFd for $Handle { unsafe fn from_raw_fd(fd: RawFd) -> Self; } )*};
    }
    from_raw!(RawFd, OwnedFd, File, TcpStream, TcpListener, UdpSocket, UnixStream, UnixListener, UnixDatagram, PipeReader, PipeWriter, Stdio);
    impl AsRawFd for RawFd { fn as_raw_fd(&self) -> RawFd; }
    impl IntoRawFd for RawFd { fn into_raw_fd(self) -> RawFd; }
    impl IntoRawFd for OwnedFd { #[drops()] fn into_raw_fd(self) -> RawFd; }
    impl<T: AsFd + ?Sized> AsFd for &T { fn as_fd(&self) -> BorrowedFd<'_>; }
    impl<T: AsFd + ?Sized> AsFd for &mut T { fn as_fd(&self) -> BorrowedFd<'_>; }
    macro_rules! pointers {
        ($($Pointer:ident)*) => {$(
            impl<T: AsRawFd> AsRawFd for $Pointer<T> { fn as_raw_fd(&self) -> RawFd; }
            impl<T: AsFd + ?Sized> AsFd for $Pointer<T> { fn as_fd(&self) -> BorrowedFd<'_>; }
        )*};
    }
    pointers!(Box Rc Arc);
}
