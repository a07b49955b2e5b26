//! Processor intrinsics. Unlisted ones have no effect, so every one that stores or asks the processor is listed.

pub use crate::{__asm as asm, __asm as naked_asm, is_x86_feature_detected};

pub mod aarch64;
pub mod x86_64;
pub mod x86 {
    #![open()]
    pub use super::x86_64::*;
}
