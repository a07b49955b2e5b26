//! `libc`: every function is `foreign`. The common items are listed for their types, which are those of 64-bit Linux.
//! Versions: 0.2
#![open(foreign)]

pub use std::ffi::{c_char, c_double, c_float, c_int, c_long, c_longlong, c_schar, c_short, c_uchar, c_uint, c_ulong, c_ulonglong, c_ushort, c_void};

macro_rules! aliases {
    ($($Type:ty: $($Alias:ident)*;)*) => {$($( pub type $Alias = $Type; )*)*};
}
aliases! {
    usize: size_t uintptr_t sighandler_t;
    isize: ssize_t intptr_t ptrdiff_t;
    u8: cc_t;
    u16: sa_family_t in_port_t;
    i32: pid_t clockid_t wchar_t;
    u32: uid_t gid_t mode_t socklen_t in_addr_t tcflag_t speed_t useconds_t;
    i64: off_t off64_t time_t suseconds_t clock_t blksize_t blkcnt_t intmax_t;
    u64: dev_t ino_t nlink_t nfds_t rlim_t pthread_t uintmax_t;
}

macro_rules! constants {
    ($Type:ty: $($NAME:ident)*) => {$( pub const $NAME: $Type; )*};
}
constants!(c_int: STDIN_FILENO STDOUT_FILENO STDERR_FILENO EXIT_SUCCESS EXIT_FAILURE PATH_MAX EPERM ENOENT ESRCH EINTR EIO EBADF ECHILD EAGAIN);
constants!(c_int: EWOULDBLOCK ENOMEM EACCES EBUSY EEXIST EXDEV ENOTDIR EISDIR EINVAL ENOTTY ENOSPC EPIPE ERANGE ENOSYS ENOTSUP EOPNOTSUPP);
constants!(c_int: ETIMEDOUT EINPROGRESS O_RDONLY O_WRONLY O_RDWR O_CREAT O_EXCL O_TRUNC O_APPEND O_NONBLOCK O_CLOEXEC O_NOFOLLOW O_DIRECTORY);
constants!(c_int: O_TMPFILE F_GETFD F_SETFD F_GETFL F_SETFL FD_CLOEXEC F_OK R_OK W_OK X_OK SEEK_SET SEEK_CUR SEEK_END AT_FDCWD);
constants!(c_int: AT_SYMLINK_NOFOLLOW LOCK_SH LOCK_EX LOCK_NB LOCK_UN SIGHUP SIGINT SIGQUIT SIGABRT SIGKILL SIGSEGV SIGPIPE SIGALRM SIGTERM);
constants!(c_int: SIGCHLD SIGCONT SIGSTOP SIGTSTP SIGWINCH SIGUSR1 SIGUSR2 WNOHANG PROT_NONE PROT_READ PROT_WRITE PROT_EXEC MAP_SHARED);
constants!(c_int: MAP_PRIVATE MAP_ANONYMOUS AF_UNIX AF_INET AF_INET6 SOCK_STREAM SOCK_DGRAM SOL_SOCKET TCSANOW TCSADRAIN TCSAFLUSH _SC_PAGESIZE);
constants!(c_int: _SC_NPROCESSORS_ONLN);
constants!(c_short: POLLIN POLLOUT POLLERR POLLHUP);
constants!(mode_t: S_IFMT S_IFREG S_IFDIR S_IFLNK S_IFCHR S_IFBLK S_IFIFO S_IFSOCK S_IRWXU S_IRUSR S_IWUSR S_IXUSR);
constants!(tcflag_t: ECHO ICANON ISIG IEXTEN OPOST ICRNL IXON);
constants!(clockid_t: CLOCK_REALTIME CLOCK_MONOTONIC);
constants!(sighandler_t: SIG_DFL SIG_IGN SIG_ERR);
constants!(*mut c_void: MAP_FAILED);

#[derive(Clone, Copy)] pub struct timespec { pub tv_sec: time_t, pub tv_nsec: c_long }
#[derive(Clone, Copy)] pub struct timeval { pub tv_sec: time_t, pub tv_usec: suseconds_t }
#[derive(Clone, Copy)] pub struct pollfd { pub fd: c_int, pub events: c_short, pub revents: c_short }
#[derive(Clone, Copy)] pub struct winsize { pub ws_row: c_ushort, pub ws_col: c_ushort, pub ws_xpixel: c_ushort, pub ws_ypixel: c_ushort }
#[derive(Clone, Copy)] pub struct rlimit { pub rlim_cur: rlim_t, pub rlim_max: rlim_t }
#[derive(Clone, Copy)] pub struct iovec { pub iov_base: *mut c_void, pub iov_len: size_t }
#[derive(Clone, Copy)] pub struct termios { pub c_iflag: tcflag_t, pub c_oflag: tcflag_t, pub c_cflag: tcflag_t, pub c_lflag: tcflag_t, pub c_line: cc_t, pub c_cc: [cc_t; 32], pub c_ispeed: speed_t, pub c_ospeed: speed_t }
#[derive(Clone, Copy)] pub struct passwd { pub pw_name: *mut c_char, pub pw_passwd: *mut c_char, pub pw_uid: uid_t, pub pw_gid: gid_t, pub pw_gecos: *mut c_char, pub pw_dir: *mut c_char, pub pw_shell: *mut c_char }
#[derive(Clone, Copy)] pub struct stat { pub st_dev: dev_t, pub st_ino: ino_t, pub st_nlink: nlink_t, pub st_mode: mode_t, pub st_uid: uid_t, pub st_gid: gid_t, pub st_rdev: dev_t, pub st_size: off_t, pub st_blksize: blksize_t, pub st_blocks: blkcnt_t, pub st_atime: time_t, pub st_mtime: time_t, pub st_ctime: time_t }

// These stand for C's macros, and are written in Rust.
pub fn WIFEXITED(status: c_int) -> bool;
pub fn WIFSIGNALED(status: c_int) -> bool;
pub fn WIFSTOPPED(status: c_int) -> bool;
pub fn WEXITSTATUS(status: c_int) -> c_int;
pub fn WTERMSIG(status: c_int) -> c_int;
pub fn WSTOPSIG(status: c_int) -> c_int;

#[effect(foreign)] pub unsafe fn getpid() -> pid_t;
#[effect(foreign)] pub unsafe fn getppid() -> pid_t;
#[effect(foreign)] pub unsafe fn getuid() -> uid_t;
#[effect(foreign)] pub unsafe fn geteuid() -> uid_t;
#[effect(foreign)] pub unsafe fn getgid() -> gid_t;
#[effect(foreign)] pub unsafe fn getegid() -> gid_t;
#[effect(foreign)] pub unsafe fn fork() -> pid_t;
#[effect(foreign)] pub unsafe fn setsid() -> pid_t;
#[effect(foreign)] pub unsafe fn kill(pid: pid_t, sig: c_int) -> c_int;
#[effect(foreign)] pub unsafe fn raise(sig: c_int) -> c_int;
#[effect(foreign)] pub unsafe fn signal(sig: c_int, handler: sighandler_t) -> sighandler_t;
#[effect(foreign)] #[writes(status)] #[hazard(blocks)] pub unsafe fn waitpid(pid: pid_t, status: *mut c_int, options: c_int) -> pid_t;
#[effect(foreign)] pub unsafe fn exit(status: c_int) -> !;
#[effect(foreign)] pub unsafe fn _exit(status: c_int) -> !;
#[effect(foreign)] pub unsafe fn abort() -> !;
#[effect(foreign)] pub unsafe fn sysconf(name: c_int) -> c_long;
#[effect(foreign)] pub unsafe fn getenv(name: *const c_char) -> *mut c_char;
#[effect(foreign)] #[hazard(blocks)] pub unsafe fn sleep(secs: c_uint) -> c_uint;
#[effect(foreign)] #[hazard(blocks)] pub unsafe fn usleep(micros: c_uint) -> c_int;
#[effect(foreign)] #[writes(time)] pub unsafe fn time(time: *mut time_t) -> time_t;
#[effect(foreign)] #[writes(tp)] pub unsafe fn clock_gettime(clock: clockid_t, tp: *mut timespec) -> c_int;
#[effect(foreign)] pub unsafe fn rand() -> c_int;
#[effect(foreign)] pub unsafe fn srand(seed: c_uint);
#[effect(foreign)] pub unsafe fn __errno_location() -> *mut c_int;
#[effect(foreign)] #[writes(buf)] #[hazard(blocks)] pub unsafe fn read(fd: c_int, buf: *mut c_void, count: size_t) -> ssize_t;
#[effect(foreign)] #[hazard(blocks)] pub unsafe fn write(fd: c_int, buf: *const c_void, count: size_t) -> ssize_t;
#[effect(foreign)] pub unsafe fn close(fd: c_int) -> c_int;
#[effect(foreign)] pub unsafe fn dup(fd: c_int) -> c_int;
#[effect(foreign)] pub unsafe fn dup2(src: c_int, dst: c_int) -> c_int;
#[effect(foreign)] #[writes(fds)] pub unsafe fn pipe(fds: *mut c_int) -> c_int;
#[effect(foreign)] #[writes(fds)] pub unsafe fn pipe2(fds: *mut c_int, flags: c_int) -> c_int;
#[effect(foreign)] pub unsafe fn lseek(fd: c_int, offset: off_t, whence: c_int) -> off_t;
#[effect(foreign)] pub unsafe fn fsync(fd: c_int) -> c_int;
#[effect(foreign)] pub unsafe fn flock(fd: c_int, operation: c_int) -> c_int;
#[effect(foreign)] pub unsafe fn isatty(fd: c_int) -> c_int;
#[effect(foreign)] #[writes(fds)] #[hazard(blocks)] pub unsafe fn poll(fds: *mut pollfd, count: nfds_t, timeout: c_int) -> c_int;
#[effect(foreign)] #[writes(termios)] pub unsafe fn tcgetattr(fd: c_int, termios: *mut termios) -> c_int;
#[effect(foreign)] pub unsafe fn tcsetattr(fd: c_int, actions: c_int, termios: *const termios) -> c_int;
#[effect(foreign)] #[writes(buf)] pub unsafe fn stat(path: *const c_char, buf: *mut stat) -> c_int;
#[effect(foreign)] #[writes(buf)] pub unsafe fn lstat(path: *const c_char, buf: *mut stat) -> c_int;
#[effect(foreign)] #[writes(buf)] pub unsafe fn fstat(fd: c_int, buf: *mut stat) -> c_int;
#[effect(foreign)] pub unsafe fn access(path: *const c_char, mode: c_int) -> c_int;
#[effect(foreign)] pub unsafe fn unlink(path: *const c_char) -> c_int;
#[effect(foreign)] pub unsafe fn chmod(path: *const c_char, mode: mode_t) -> c_int;
#[effect(foreign)] pub unsafe fn chown(path: *const c_char, uid: uid_t, gid: gid_t) -> c_int;
#[effect(foreign)] pub unsafe fn lchown(path: *const c_char, uid: uid_t, gid: gid_t) -> c_int;
#[effect(foreign)] pub unsafe fn fchown(fd: c_int, uid: uid_t, gid: gid_t) -> c_int;
#[effect(foreign)] pub unsafe fn umask(mask: mode_t) -> mode_t;
#[effect(foreign)] #[writes(name)] pub unsafe fn gethostname(name: *mut c_char, len: size_t) -> c_int;
#[effect(foreign)] pub unsafe fn getpwuid(uid: uid_t) -> *mut passwd;
#[effect(foreign)] pub unsafe fn socket(domain: c_int, kind: c_int, protocol: c_int) -> c_int;
#[effect(foreign)] pub unsafe fn malloc(size: size_t) -> *mut c_void;
#[effect(foreign)] pub unsafe fn calloc(count: size_t, size: size_t) -> *mut c_void;
#[effect(foreign)] #[writes(p)] pub unsafe fn realloc(p: *mut c_void, size: size_t) -> *mut c_void;
#[effect(foreign)] #[writes(p)] pub unsafe fn free(p: *mut c_void);
#[effect(foreign)] #[writes(addr)] pub unsafe fn mmap(addr: *mut c_void, len: size_t, prot: c_int, flags: c_int, fd: c_int, offset: off_t) -> *mut c_void;
#[effect(foreign)] #[writes(addr)] pub unsafe fn munmap(addr: *mut c_void, len: size_t) -> c_int;
#[effect(foreign)] #[writes(dest)] pub unsafe fn memcpy(dest: *mut c_void, src: *const c_void, n: size_t) -> *mut c_void;
#[effect(foreign)] #[writes(dest)] pub unsafe fn memmove(dest: *mut c_void, src: *const c_void, n: size_t) -> *mut c_void;
#[effect(foreign)] #[writes(dest)] pub unsafe fn memset(dest: *mut c_void, byte: c_int, n: size_t) -> *mut c_void;
#[effect(foreign)] pub unsafe fn memcmp(a: *const c_void, b: *const c_void, n: size_t) -> c_int;
#[effect(foreign)] pub unsafe fn strlen(s: *const c_char) -> size_t;
#[effect(foreign)] pub unsafe fn strcmp(a: *const c_char, b: *const c_char) -> c_int;
#[effect(foreign)] pub unsafe fn strerror(code: c_int) -> *mut c_char;
#[effect(foreign)] pub unsafe fn puts(s: *const c_char) -> c_int;
