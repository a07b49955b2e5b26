//! Processes. Building a `Command` only writes it; running it is `io`.
use crate::ffi::OsStr;
use crate::fmt::{self, Debug, Display, Formatter};
use crate::io::{self, Result};
use crate::os::fd::OwnedFd;
use crate::path::Path;

#[effect(process)] #[hazard(no_block)] pub fn exit(code: i32) -> !;
#[effect(process)] #[hazard(no_block)] pub fn abort() -> !;
#[effect(env)] pub fn id() -> u32;

#[derive(Debug)] pub struct Command(String);
impl Command {
    pub fn new<S: AsRef<OsStr>>(program: S) -> Command;
    pub fn arg<S: AsRef<OsStr>>(&mut self, arg: S) -> &mut Command;
    pub fn args<I: IntoIterator<Item = S>, S: AsRef<OsStr>>(&mut self, args: I) -> &mut Command;
    pub fn env<K: AsRef<OsStr>, V: AsRef<OsStr>>(&mut self, key: K, val: V) -> &mut Command;
    pub fn envs<I: IntoIterator<Item = (K, V)>, K: AsRef<OsStr>, V: AsRef<OsStr>>(&mut self, vars: I) -> &mut Command;
    pub fn env_remove<K: AsRef<OsStr>>(&mut self, key: K) -> &mut Command;
    pub fn env_clear(&mut self) -> &mut Command;
    pub fn current_dir<P: AsRef<Path>>(&mut self, dir: P) -> &mut Command;
    pub fn stdin<T: Into<Stdio>>(&mut self, cfg: T) -> &mut Command;
    pub fn stdout<T: Into<Stdio>>(&mut self, cfg: T) -> &mut Command;
    pub fn stderr<T: Into<Stdio>>(&mut self, cfg: T) -> &mut Command;
    #[effect(process)] #[writes()] pub fn spawn(&mut self) -> Result<Child>;
    #[effect(process)] #[writes()] pub fn output(&mut self) -> Result<Output>;
    #[effect(process)] #[writes()] pub fn status(&mut self) -> Result<ExitStatus>;
    pub fn get_program(&self) -> &OsStr;
    pub fn get_args(&self) -> CommandArgs<'_>;
    pub fn get_envs(&self) -> CommandEnvs<'_>;
    pub fn get_current_dir(&self) -> Option<&Path>;
}
#[derive(Debug)] pub struct CommandArgs<'a>(&'a OsStr);
#[derive(Debug)] pub struct CommandEnvs<'a>(&'a OsStr);
impl<'a> Iterator for CommandArgs<'a> { type Item = &'a OsStr; fn next(&mut self) -> Option<&'a OsStr>; }
impl<'a> Iterator for CommandEnvs<'a> { type Item = (&'a OsStr, Option<&'a OsStr>); fn next(&mut self) -> Option<Self::Item>; }
impl<'a> ExactSizeIterator for CommandArgs<'a> {}
impl<'a> ExactSizeIterator for CommandEnvs<'a> {}

#[derive(Debug)] pub struct Child { pub stdin: Option<ChildStdin>, pub stdout: Option<ChildStdout>, pub stderr: Option<ChildStderr>, id: u32 }
impl Child {
    pub fn id(&self) -> u32;
    #[effect(process)] #[hazard(no_block)] pub fn kill(&mut self) -> Result<()>;
    #[effect(process)] pub fn wait(&mut self) -> Result<ExitStatus>;
    #[effect(process)] #[hazard(no_block)] pub fn try_wait(&mut self) -> Result<Option<ExitStatus>>;
    #[effect(process)] pub fn wait_with_output(self) -> Result<Output>;
}
macro_rules! pipes {
    ($($Pipe:ident)*) => {$(
        #[derive(Debug)] pub struct $Pipe(i32);
        impl Drop for $Pipe { #[effect(process)] #[writes()] fn drop(&mut self); }
    )*};
}
pipes!(ChildStdin ChildStdout ChildStderr);
#[derive(Clone, Debug, PartialEq, Eq)] pub struct Output { pub status: ExitStatus, pub stdout: Vec<u8>, pub stderr: Vec<u8> }

#[derive(Debug)] pub struct Stdio(i32);
impl Stdio {
    pub fn piped() -> Stdio;
    pub fn inherit() -> Stdio;
    pub fn null() -> Stdio;
}
macro_rules! redirections {
    ($($Handle:ty),*) => {$( impl From<$Handle> for Stdio { fn from(handle: $Handle) -> Stdio; } )*};
}
redirections!(ChildStdin, ChildStdout, ChildStderr, crate::fs::File, OwnedFd, io::Stdout, io::Stderr, io::PipeReader, io::PipeWriter);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)] pub struct ExitStatus(i32);
impl ExitStatus {
    pub fn success(&self) -> bool;
    pub fn code(&self) -> Option<i32>;
}
impl Display for ExitStatus { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
#[derive(Clone, Copy, Debug, Default, PartialEq)] pub struct ExitCode(u8);
impl ExitCode {
    pub const SUCCESS: ExitCode;
    pub const FAILURE: ExitCode;
}
impl From<u8> for ExitCode { fn from(code: u8) -> Self; }

pub trait Termination { fn report(self) -> ExitCode; }
impl Termination for () { fn report(self) -> ExitCode; }
impl Termination for ExitCode { fn report(self) -> ExitCode; }
impl<T: Termination, E: Debug> Termination for crate::result::Result<T, E> { #[effect(console)] fn report(self) -> ExitCode; }
