//! Unix's extensions of std's types.

// Declares a trait together with its impl, from one list of methods.
macro_rules! extension {
    ($Trait:ident for $Type:ty { $($method:tt)* }) => {
        pub trait $Trait { $($method)* }
        impl $Trait for $Type { $($method)* }
    };
}

pub mod prelude {
    pub use super::ffi::{OsStrExt, OsStringExt};
    pub use super::fs::{DirEntryExt, FileExt, FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt};
    pub use super::io::{AsFd, AsRawFd, BorrowedFd, FromRawFd, IntoRawFd, OwnedFd, RawFd};
    pub use super::process::{CommandExt, ExitStatusExt};
}
pub mod io { pub use crate::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, IntoRawFd, OwnedFd, RawFd}; }

pub mod ffi {
    use crate::ffi::{OsStr, OsString};

    extension!(OsStrExt for OsStr {
        fn from_bytes(slice: &[u8]) -> &Self;
        fn as_bytes(&self) -> &[u8];
    });
    extension!(OsStringExt for OsString {
        fn from_vec(vec: Vec<u8>) -> Self;
        fn into_vec(self) -> Vec<u8>;
    });
}

pub mod fs {
    use crate::fs::{DirBuilder, DirEntry, File, FileType, Metadata, OpenOptions, Permissions};
    use crate::io::Result;
    use crate::os::fd::AsFd;
    use crate::path::Path;

    #[effect(fs)] pub fn symlink<P: AsRef<Path>, Q: AsRef<Path>>(original: P, link: Q) -> Result<()>;
    #[effect(fs)] pub fn chown<P: AsRef<Path>>(dir: P, uid: Option<u32>, gid: Option<u32>) -> Result<()>;
    #[effect(fs)] pub fn lchown<P: AsRef<Path>>(dir: P, uid: Option<u32>, gid: Option<u32>) -> Result<()>;
    #[effect(fs)] pub fn fchown<F: AsFd>(fd: F, uid: Option<u32>, gid: Option<u32>) -> Result<()>;
    #[effect(fs)] pub fn chroot<P: AsRef<Path>>(dir: P) -> Result<()>;
    extension!(FileExt for File {
        #[effect(fs)] fn read_at(&self, buf: &mut [u8], offset: u64) -> Result<usize>;
        #[effect(fs)] fn read_exact_at(&self, buf: &mut [u8], offset: u64) -> Result<()>;
        #[effect(fs)] fn write_at(&self, buf: &[u8], offset: u64) -> Result<usize>;
        #[effect(fs)] fn write_all_at(&self, buf: &[u8], offset: u64) -> Result<()>;
    });
    extension!(PermissionsExt for Permissions {
        fn mode(&self) -> u32;
        fn set_mode(&mut self, mode: u32);
        fn from_mode(mode: u32) -> Self;
    });
    extension!(OpenOptionsExt for OpenOptions {
        fn mode(&mut self, mode: u32) -> &mut Self;
        fn custom_flags(&mut self, flags: i32) -> &mut Self;
    });
    extension!(DirBuilderExt for DirBuilder { fn mode(&mut self, mode: u32) -> &mut Self; });
    extension!(DirEntryExt for DirEntry { fn ino(&self) -> u64; });
    extension!(FileTypeExt for FileType {
        fn is_block_device(&self) -> bool;
        fn is_char_device(&self) -> bool;
        fn is_fifo(&self) -> bool;
        fn is_socket(&self) -> bool;
    });
    extension!(MetadataExt for Metadata {
        fn dev(&self) -> u64;
        fn ino(&self) -> u64;
        fn mode(&self) -> u32;
        fn nlink(&self) -> u64;
        fn uid(&self) -> u32;
        fn gid(&self) -> u32;
        fn rdev(&self) -> u64;
        fn size(&self) -> u64;
        fn atime(&self) -> i64;
        fn atime_nsec(&self) -> i64;
        fn mtime(&self) -> i64;
        fn mtime_nsec(&self) -> i64;
        fn ctime(&self) -> i64;
        fn ctime_nsec(&self) -> i64;
        fn blksize(&self) -> u64;
        fn blocks(&self) -> u64;
    });
}

pub mod process {
    use crate::ffi::OsStr;
    use crate::io;
    use crate::process::{Command, ExitStatus};

    #[effect(env)] pub fn parent_id() -> u32;
    extension!(CommandExt for Command {
        fn uid(&mut self, id: u32) -> &mut Command;
        fn gid(&mut self, id: u32) -> &mut Command;
        fn process_group(&mut self, pgroup: i32) -> &mut Command;
        fn arg0<S: AsRef<OsStr>>(&mut self, arg: S) -> &mut Command;
        unsafe fn pre_exec<F: FnMut() -> io::Result<()> + Send + Sync + 'static>(&mut self, f: F) -> &mut Command;
        #[effect(process)] fn exec(&mut self) -> io::Error;
    });
    extension!(ExitStatusExt for ExitStatus {
        fn from_raw(raw: i32) -> Self;
        fn into_raw(self) -> i32;
        fn signal(&self) -> Option<i32>;
        fn stopped_signal(&self) -> Option<i32>;
        fn core_dumped(&self) -> bool;
        fn continued(&self) -> bool;
    });
}

pub mod net {
    use crate::io::{Error, Result};
    use crate::net::Shutdown;
    use crate::os::fd::OwnedFd;
    use crate::path::{Path, PathBuf};
    use crate::time::Duration;

    #[derive(Clone, Debug)] pub struct SocketAddr(PathBuf);
    impl SocketAddr {
        pub fn from_pathname<P: AsRef<Path>>(path: P) -> Result<SocketAddr>;
        pub fn as_pathname(&self) -> Option<&Path>;
        pub fn is_unnamed(&self) -> bool;
    }
    macro_rules! sockets {
        ($($Socket:ident)*) => {$(
            #[derive(Debug)] pub struct $Socket(i32);
            impl Drop for $Socket { #[effect(net)] #[writes()] fn drop(&mut self); }
            #[effect(net)] impl $Socket {
                #[hazard(no_block)] pub fn local_addr(&self) -> Result<SocketAddr>;
                #[hazard(no_block)] pub fn try_clone(&self) -> Result<$Socket>;
                #[hazard(no_block)] pub fn take_error(&self) -> Result<Option<Error>>;
                #[hazard(no_block)] pub fn set_nonblocking(&self, nonblocking: bool) -> Result<()>;
            }
        )*};
    }
    sockets!(UnixStream UnixListener UnixDatagram);
    macro_rules! connected {
        ($($Socket:ident)*) => {$(
            #[effect(net)] impl $Socket {
                pub fn pair() -> Result<($Socket, $Socket)>;
                #[hazard(no_block)] pub fn peer_addr(&self) -> Result<SocketAddr>;
                pub fn shutdown(&self, how: Shutdown) -> Result<()>;
                pub fn set_read_timeout(&self, timeout: Option<Duration>) -> Result<()>;
                pub fn set_write_timeout(&self, timeout: Option<Duration>) -> Result<()>;
            }
        )*};
    }
    connected!(UnixStream UnixDatagram);
    #[effect(net)] impl UnixStream { pub fn connect<P: AsRef<Path>>(path: P) -> Result<UnixStream>; }
    #[effect(net)] impl UnixListener {
        pub fn bind<P: AsRef<Path>>(path: P) -> Result<UnixListener>;
        pub fn accept(&self) -> Result<(UnixStream, SocketAddr)>;
        pub fn incoming(&self) -> Incoming<'_>;
    }
    #[derive(Debug)] pub struct Incoming<'a>(&'a UnixListener);
    impl<'a> Iterator for Incoming<'a> { type Item = Result<UnixStream>; #[effect(net)] fn next(&mut self) -> Option<Result<UnixStream>>; }
    #[effect(net)] impl UnixDatagram {
        pub fn bind<P: AsRef<Path>>(path: P) -> Result<UnixDatagram>;
        pub fn unbound() -> Result<UnixDatagram>;
        pub fn connect<P: AsRef<Path>>(&self, path: P) -> Result<()>;
        pub fn send(&self, buf: &[u8]) -> Result<usize>;
        pub fn send_to<P: AsRef<Path>>(&self, buf: &[u8], path: P) -> Result<usize>;
        pub fn recv(&self, buf: &mut [u8]) -> Result<usize>;
        pub fn recv_from(&self, buf: &mut [u8]) -> Result<(usize, SocketAddr)>;
    }
}
