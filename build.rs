//! Lists the stub files of the library models, so that each is embedded without being named by hand.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const MODELS: &str = "models/rust";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rustc-env=HOST_TRIPLE={}", env::var("TARGET")?);
    println!("cargo::rerun-if-changed={MODELS}");
    let mut stubs = Vec::new();
    for entry in fs::read_dir(MODELS)? {
        let path = entry?.path();
        if path.is_dir() {
            collect(&path, &mut stubs)?;
        }
    }
    stubs.sort();
    let mut table = String::from("&[\n");
    for stub in stubs {
        let name = stub.strip_prefix(MODELS)?.to_string_lossy().replace('\\', "/");
        writeln!(
            table,
            "({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/{MODELS}/{name}\"))),"
        )?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("stubs.rs"), table + "]")?)
}

fn collect(folder: &Path, stubs: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect(&path, stubs)?;
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            stubs.push(path);
        }
    }
    Ok(())
}
