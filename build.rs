//! Lists the files of the library models, so that each is embedded without being named by hand.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rustc-env=HOST_TRIPLE={}", env::var("TARGET")?);
    embed("models/rust", "rs", "stubs.rs")?;
    embed("models/macros", "rs", "macros.rs")?;
    embed("models/generated", "rs", "generated.rs")?;
    embed("models/libraries", "toml", "libraries.rs")
}

/// Writes a table of the files under `folder` that have this ending: each one's path and its text.
fn embed(folder: &str, ending: &str, output: &str) -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={folder}");
    let mut files = Vec::new();
    collect(Path::new(folder), &mut files)?;
    files.retain(|path| path.extension().is_some_and(|own| own == ending));
    files.sort();
    let mut table = String::from("&[\n");
    for file in files {
        let name = file.strip_prefix(folder)?.to_string_lossy().replace('\\', "/");
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/{folder}/{name}\")");
        writeln!(table, "({name:?}, include_str!({path})),")?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join(output), table + "]")?)
}

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect(&path, files)?;
        } else {
            files.push(path);
        }
    }
    Ok(())
}
