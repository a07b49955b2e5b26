//! Any text, read as a file with the ending that the variable `ENDING` gives, or else as Rust.

#![no_main]

use std::sync::LazyLock;

static FILE: LazyLock<String> =
    LazyLock::new(|| format!("input.{}", std::env::var("ENDING").as_deref().unwrap_or("rs")));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    purelens_fuzz::analyse(&FILE, &String::from_utf8_lossy(bytes));
});
