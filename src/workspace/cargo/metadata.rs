//! Asking Cargo where sources are that only it can find: Git checkouts, and archives not yet unpacked.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use cargo_metadata::MetadataCommand;
use cargo_metadata::semver::Version;
use rustc_hash::FxHashMap;

use crate::workspace::walk::MANIFEST;

/// Cargo waits while another Cargo downloads. Past this we go on without its answer.
const PATIENCE: Duration = Duration::from_secs(8);

/// Cargo's answers by workspace root, kept so that a new source file does not run it again.
#[derive(Default)]
pub(crate) struct Located(FxHashMap<PathBuf, Vec<cargo_metadata::Package>>);

impl Located {
    /// The folder of a package in the lock file of the workspace in `root`.
    pub(super) fn find(
        &mut self,
        root: &Path,
        name: &str,
        version: &Version,
        source: Option<&str>,
    ) -> Option<PathBuf> {
        let packages =
            self.0.entry(root.to_owned()).or_insert_with(|| run_cargo(root).unwrap_or_default());
        let found = packages.iter().find(|package| {
            *package.name == name
                && package.version == *version
                && package.source.as_ref().map(|source| source.repr.as_str()) == source
        })?;
        Some(found.manifest_path.parent()?.into())
    }
}

fn run_cargo(root: &Path) -> Option<Vec<cargo_metadata::Package>> {
    let _span = tracing::debug_span!("cargo metadata").entered();
    let mut child = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["metadata", "--format-version=1", "--offline", "--locked", "--all-features"])
        .args(["--filter-platform=host-tuple", "--manifest-path"])
        .arg(root.join(MANIFEST))
        // Inside the tree, its `rust-toolchain` could install a compiler, and its `.cargo` could name a program to run.
        .current_dir(root.ancestors().last()?)
        .env("RUSTUP_AUTO_INSTALL", "0")
        // That cache would be written to `target/`.
        .env("CARGO_CACHE_RUSTC_INFO", "0")
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    let (mut stdout, (sender, receiver)) = (child.stdout.take()?, mpsc::channel());
    let _ = std::thread::Builder::new().spawn(move || {
        let mut json = String::new();
        let _ = sender.send(stdout.read_to_string(&mut json).map(|_| json));
    });
    let json = receiver.recv_timeout(PATIENCE);
    if json.is_err() {
        let _ = child.kill();
    }
    let _ = child.wait();
    Some(MetadataCommand::parse(json.ok()?.ok()?).ok()?.packages)
}
