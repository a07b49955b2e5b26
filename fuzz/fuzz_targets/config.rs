//! Any text, read as the `purelens.toml` of a small crate.

#![no_main]

use purelens_fuzz::{SHOP, edited};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    edited(&SHOP, "purelens.toml", &String::from_utf8_lossy(bytes)).check().unwrap();
});
