//! What the tests share: hosts in memory, folders on disk, and running the command.

use std::fs;
use std::path::{Path, PathBuf};

use purelens::{Host, Options, Snapshot};

/// The manifest of a package named `shop`.
pub const PACKAGE: &str = "[package]\nname = \"shop\"\nversion = \"0.1.0\"\nedition = \"2021\"\n";

/// A host over `(path, text)` pairs.
pub fn host(files: &[(&str, &str)]) -> Host {
    Host::from_files(files.iter().copied(), &Options::default()).unwrap()
}

/// A snapshot of one file, whose ending gives its language.
pub fn snapshot(path: &str, text: &str) -> Snapshot {
    host(&[(path, text)]).snapshot()
}

/// A temporary folder, removed when dropped.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::Builder::new().prefix("purelens").tempdir().unwrap());
        for (path, text) in files {
            folder.write(path, text);
        }
        folder
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.root().join(relative)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, relative: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
}

/// How a run of the command ended.
#[cfg(feature = "cli")]
#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

#[cfg(feature = "cli")]
impl Folder {
    /// The command, set to run in this folder.
    pub fn command(&self, args: &[&str]) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_purelens"));
        command
            .args(args)
            .current_dir(self.root())
            .env_remove("CLICOLOR_FORCE")
            .env_remove("PURELENS_LOG");
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        let output = self.command(args).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            code: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// Runs the command with `--format json`, and expects it to do its job.
    pub fn json(&self, args: &[&str]) -> serde_json::Value {
        let run = self.run(&[args, &["--format", "json"]].concat());
        assert!(run.code < 2, "{run:?}");
        serde_json::from_str(&run.stdout).unwrap()
    }
}
