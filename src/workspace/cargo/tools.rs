//! The only places where Cargo or rustc is run.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::workspace::Settings;
use crate::workspace::walk::MANIFEST;

/// Cargo waits while another Cargo downloads. Past this we go on without it.
const PATIENCE: Duration = Duration::from_secs(8);

/// What `rustc --print cfg` prints with these arguments, or the cause and the next step.
pub(super) fn rustc_cfg(arguments: &[String]) -> Result<String, String> {
    static ANSWERS: Mutex<BTreeMap<Vec<String>, String>> = Mutex::new(BTreeMap::new());
    if let Some(answer) = ANSWERS.lock().get(arguments) {
        return Ok(answer.clone());
    }
    let _span = tracing::debug_span!("rustc --print cfg").entered();
    let shown = arguments.join(" ");
    let mut rustc = outside_the_tree("RUSTC", "rustc");
    let output = rustc.arg("--print=cfg").args(arguments).output().map_err(|error| {
        format!("cannot run rustc to learn the flags of `{shown}` ({error}); put it on the PATH")
    })?;
    if !output.status.success() {
        return Err(format!(
            "rustc does not accept `{shown}`; `rustc --print target-list` gives the known targets"
        ));
    }
    let answer = String::from_utf8_lossy(&output.stdout).into_owned();
    ANSWERS.lock().insert(arguments.to_vec(), answer.clone());
    Ok(answer)
}

/// Has Cargo unpack, inside its own cache, what it has downloaded for the workspace in `root`.
pub(super) fn unpack(root: &Path, triple: Option<&str>, settings: &Settings) {
    let _span = tracing::debug_span!("cargo fetch --offline").entered();
    let mut cargo = outside_the_tree("CARGO", "cargo");
    cargo.args(["fetch", "--offline", "--locked"]);
    cargo.arg(format!("--target={}", triple.unwrap_or("host-tuple")));
    cargo.arg("--manifest-path").arg(root.join(MANIFEST));
    cargo.envs(settings.cargo_home.iter().map(|home| ("CARGO_HOME", home)));
    // That cache would be written to `target/`.
    cargo.env("CARGO_CACHE_RUSTC_INFO", "0");
    let Ok(mut child) = cargo.stdout(Stdio::null()).stderr(Stdio::null()).spawn() else { return };
    let started = Instant::now();
    while matches!(child.try_wait(), Ok(None)) && started.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(10));
    }
    let _ = child.kill();
    let _ = child.wait();
}

/// Runs `cargo check` in `folder`, and so its build scripts and procedural macros. Only `--build`
/// leads here. The error is the cause and the next step.
pub(super) fn check(folder: &Path, settings: &Settings) -> Result<(), String> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["check", "--workspace", "--keep-going"]).current_dir(folder);
    cargo.args(settings.features.iter().map(|feature| format!("--features={feature}")));
    cargo.args(settings.all_features.then_some("--all-features"));
    cargo.args(settings.no_default_features.then_some("--no-default-features"));
    cargo.args(settings.tests.then_some("--all-targets"));
    cargo.args(settings.target.iter().map(|triple| format!("--target={triple}")));
    // Our own stdin and stdout may carry a protocol.
    match cargo.stdin(Stdio::null()).stdout(io::stderr()).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(_) => Err("`cargo check` failed, so the output of some build scripts may be missing; \
                      fix the errors that it printed"
            .into()),
        Err(error) => Err(format!("cannot run cargo for --build ({error}); put it on the PATH")),
    }
}

/// Inside the tree, its `rust-toolchain` could install a compiler, and its `.cargo` could name a
/// program to run.
fn outside_the_tree(variable: &str, program: &str) -> Command {
    let mut command = Command::new(std::env::var_os(variable).unwrap_or(program.into()));
    command.current_dir(std::path::MAIN_SEPARATOR_STR);
    command.env("RUSTUP_AUTO_INSTALL", "0").stdin(Stdio::null());
    command
}
