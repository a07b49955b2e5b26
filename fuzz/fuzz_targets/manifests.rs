//! Cargo's files, with a line of `---` between each two. They lie in memory, so nothing is built or fetched.

#![no_main]

use purelens::Host;

const READ: [&str; 4] = ["Cargo.toml", "member/Cargo.toml", "Cargo.lock", ".cargo/config.toml"];
const SOURCES: [(&str, &str); 3] =
    [("src/lib.rs", ""), ("src/main.rs", ""), ("member/src/lib.rs", "")];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = String::from_utf8_lossy(bytes);
    let files = READ.into_iter().zip(input.split("\n---\n")).chain(SOURCES);
    if let Ok(host) = Host::from_files(files, &purelens_fuzz::options()) {
        host.snapshot().diagnostics().unwrap();
    }
});
