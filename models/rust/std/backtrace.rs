//! Backtraces. Capturing reads the stack, and printing one reads the program's debug information from disk.
use crate::fmt::{self, Debug, Display, Formatter};

#[heap] pub struct Backtrace(usize);
impl Backtrace {
    #[effect(env, reads_state)] pub fn capture() -> Backtrace;
    #[effect(reads_state)] pub fn force_capture() -> Backtrace;
    pub fn disabled() -> Backtrace;
    pub fn status(&self) -> BacktraceStatus;
}
impl Debug for Backtrace { #[effect(fs)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl Display for Backtrace { #[effect(fs)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
#[derive(Debug, PartialEq, Eq)] pub enum BacktraceStatus { Unsupported, Disabled, Captured }
