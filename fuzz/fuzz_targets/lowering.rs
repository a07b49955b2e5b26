//! Any text, read as a Rust file.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| purelens_fuzz::analyse(&String::from_utf8_lossy(bytes)));
