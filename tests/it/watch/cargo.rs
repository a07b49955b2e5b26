//! What changes without a source file being saved: dependencies, configuration and build output.

use std::process::Command;

use super::{LOUD, QUIET, Watch};
use crate::support::{Folder, PACKAGE};

const CALLER: &str = "pub fn checkout() { audit::record() }\n";

/// The folder's Cargo home is the one that `Watch` gives purelens.
fn run(folder: &Folder, at: &str, program: &str, arguments: &str) {
    let mut command = Command::new(program);
    command.args(arguments.split(' ')).current_dir(folder.path(at));
    let output = command.env("CARGO_HOME", folder.path(".home")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn vendored_sources_and_the_lock_file_are_followed() {
    let configuration = "source.crates-io.replace-with = 'here'\nsource.here.directory = 'vendor'";
    let folder = Folder::new(&[
        ("Cargo.toml", &format!("{PACKAGE}[dependencies]\naudit = '1'")),
        (".cargo/config.toml", configuration),
        ("src/lib.rs", CALLER),
    ]);
    let vendor = |at: &str, version: &str, code: &str| {
        let manifest = format!("package = {{ name = 'audit', version = '{version}' }}");
        folder.write(&format!("vendor/{at}/Cargo.toml"), manifest);
        folder.write(&format!("vendor/{at}/src/lib.rs"), code);
    };
    let lock = |version: &str| {
        let source = "registry+https://github.com/rust-lang/crates.io-index";
        let entry = format!("name = 'audit'\nversion = '{version}'\nsource = '{source}'");
        folder.write("Cargo.lock", format!("[[package]]\n{entry}"));
    };
    vendor("audit", "1.0.0", QUIET);
    vendor("audit-1.1.0", "1.1.0", QUIET);
    lock("1.0.0");
    let mut watch = Watch::start(&folder, ".");

    folder.write("vendor/audit/src/lib.rs", LOUD);
    watch.catch_up();
    lock("1.1.0");
    watch.catch_up();
    vendor("audit", "1.2.0", LOUD);
    lock("1.2.0");
    watch.catch_up();
}

#[test]
fn a_dependency_is_read_once_cargo_has_fetched_it() {
    let folder = Folder::new(&[
        ("audit/Cargo.toml", "package = { name = 'audit', version = '1.0.0' }"),
        ("audit/src/lib.rs", LOUD),
        ("shop/src/lib.rs", CALLER),
    ]);
    let identity = "-c user.name=a -c user.email=a@example.invalid -c commit.gpgsign=false";
    for arguments in ["init -q", "add -A", &format!("{identity} commit -qm first")] {
        run(&folder, "audit", "git", arguments);
    }
    let repository = folder.path("audit").display().to_string().replace('\\', "/");
    let manifest = format!("{PACKAGE}[dependencies]\naudit.git = 'file://{repository}'");
    folder.write("shop/Cargo.toml", manifest);
    // The lock file is complete, so only Cargo's cache will change.
    run(&folder, "shop", env!("CARGO"), "fetch");
    std::fs::remove_dir_all(folder.path(".home")).unwrap();
    let mut watch = Watch::start(&folder, "shop");

    run(&folder, "shop", env!("CARGO"), "fetch --locked");
    watch.catch_up();
}

#[test]
fn configuration_may_appear_above_the_root_and_in_cargos_home() {
    let library = "pub fn work() {}\npub fn probe() { work(); #[cfg(loud)] println!(); }";
    let folder = Folder::new(&[("a/shop/Cargo.toml", PACKAGE), ("a/shop/src/lib.rs", library)]);
    let mut watch = Watch::start(&folder, "a/shop");
    for (path, text) in [
        (".home/config.toml", "build.rustflags = '--cfg loud'"),
        (".cargo/config.toml", "build.rustflags = '--cfg other'"),
        ("a/.cargo/config.toml", "include = ['flags.toml']\nbuild.rustflags = '--cfg loud'"),
        ("a/.cargo/flags.toml", "target.'cfg(all())'.rustflags = '--cfg other'"),
        ("purelens.toml", "[assume]\n'shop::work' = ['io']"),
        ("purelens.toml", ""),
    ] {
        folder.write(path, text);
        watch.catch_up();
    }
}

#[test]
fn the_output_of_a_build_script_is_read_when_it_appears_and_dropped_when_it_is_outdated() {
    let script = r#"fn main() {
        println!("cargo::rerun-if-changed=flag.txt");
        println!("cargo::rustc-cfg={}", std::fs::read_to_string("flag.txt").unwrap());
    }"#;
    let folder = Folder::new(&[
        ("Cargo.toml", PACKAGE),
        ("build.rs", script),
        ("flag.txt", "loud"),
        ("src/lib.rs", "pub fn probe() { #[cfg(loud)] println!(); }"),
    ]);
    let mut watch = Watch::start(&folder, ".");
    let is_certain = |update: serde_json::Value| update["changed"][0]["verdict"]["certain"] == true;

    run(&folder, ".", env!("CARGO"), "check");
    while !is_certain(watch.next_update()) {}
    assert_eq!(watch.levels, super::fresh_levels(&folder, "."));
    folder.write("flag.txt", "quiet");
    run(&folder, ".", env!("CARGO"), "check");
    watch.catch_up();
}
