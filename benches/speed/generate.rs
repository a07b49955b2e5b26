//! Writes a Cargo workspace of any size. Files, crates and the callers of a function keep their size as it grows.

use std::path::Path;
use std::{fs, io};

/// Repeated to make the code. `NUMBER` tells the copies apart, and `OTHER` is the path of an earlier one.
const UNIT: &str = include_str!("unit.rs.in");
const UNITS_PER_FILE: usize = 4;
const UNITS_PER_CRATE: usize = 480;

pub fn workspace(root: &Path, lines: usize) -> io::Result<()> {
    let units = lines.div_ceil(UNIT.lines().count()).max(1);
    let crates = units.div_ceil(UNITS_PER_CRATE);
    let mut random = fastrand::Rng::with_seed(1);
    for index in 0..crates {
        let own = (units - index * UNITS_PER_CRATE).min(UNITS_PER_CRATE);
        package(&root.join(format!("part{index}")), index, own, &mut random)?;
    }
    let members: Vec<_> = (0..crates).map(|index| format!("part{index}")).collect();
    fs::write(
        root.join("Cargo.toml"),
        format!("[workspace]\nresolver = \"3\"\nmembers = {members:?}\n"),
    )
}

/// Each crate depends on the one before.
fn package(
    folder: &Path,
    index: usize,
    units: usize,
    random: &mut fastrand::Rng,
) -> io::Result<()> {
    fs::create_dir_all(folder.join("src"))?;
    let mut manifest =
        format!("[package]\nname = \"part{index}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n");
    let before = index.checked_sub(1).map(|before| format!("part{before}"));
    if let Some(before) = &before {
        manifest += &format!("\n[dependencies]\n{before} = {{ path = \"../{before}\" }}\n");
    }
    fs::write(folder.join("Cargo.toml"), manifest)?;
    let mut modules = String::new();
    for file in 0..units.div_ceil(UNITS_PER_FILE) {
        let mut text = String::new();
        for number in file * UNITS_PER_FILE..units.min((file + 1) * UNITS_PER_FILE) {
            let (krate, other) = match &before {
                Some(before) if number % 5 == 0 => {
                    (before.as_str(), random.usize(..UNITS_PER_CRATE))
                }
                _ => ("crate", random.usize(number.saturating_sub(40)..=number)),
            };
            let other = format!("{krate}::file{}::unit{other}", other / UNITS_PER_FILE);
            text += &UNIT.replace("NUMBER", &number.to_string()).replace("OTHER", &other);
        }
        fs::write(folder.join(format!("src/file{file}.rs")), text)?;
        modules += &format!("pub mod file{file};\n");
    }
    fs::write(folder.join("src/lib.rs"), modules)
}
