//! Any bytes, read as a baseline. One that is accepted is applied, and must survive being written.

#![no_main]

use std::sync::LazyLock;

use purelens::{Baseline, CheckOptions};
use purelens_fuzz::{SHOP, edited};
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = FOLDER.path().join("baseline");
    std::fs::write(&path, bytes).unwrap();
    let Ok(baseline) = Baseline::read(&path) else { return };
    baseline.write(&path).unwrap();
    assert_eq!(Baseline::read(&path).unwrap(), baseline);
    let mut options = CheckOptions::default();
    options.baseline = baseline;
    edited(&SHOP, "purelens.toml", "").check_with(&options).unwrap();
});
