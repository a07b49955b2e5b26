//! Processor intrinsics. Unlisted ones have no effect, so every one that stores or asks the processor is listed.

pub mod aarch64;
pub mod x86_64;
pub mod x86 {
    #![open()]
    pub use super::x86_64::*;
}
