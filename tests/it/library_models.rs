//! Library models: the embedded ones against the real crates, and a user's own.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use crate::support::Folder;

const EMBEDDED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/models/libraries");

/// The report of `purity`, with the models in `models` taken as the user's own.
fn purity(project: &Folder, models: &Path) -> Value {
    let mut command = project.command(&["purity", "--format", "json"]);
    serde_json::from_slice(&command.env("PURELENS_MODELS", models).output().unwrap().stdout)
        .unwrap()
}

fn diagnostics(report: &Value) -> String {
    let describe = |found: &Value| {
        let file = found["file"].as_str().unwrap().rsplit('/').next().unwrap();
        format!("{file}:{}: {}\n", found["line"], found["message"].as_str().unwrap())
    };
    report["diagnostics"].as_array().unwrap().iter().map(describe).collect()
}

fn read_toml(path: &Path) -> toml::Table {
    fs::read_to_string(path).unwrap().parse().unwrap()
}

#[test]
fn every_pattern_names_something_in_the_real_crate() {
    if env::var_os("PURELENS_REGISTRY").is_none() {
        return eprintln!("skipped: downloads crates; set PURELENS_REGISTRY=1 to run it");
    }
    let manifest = include_str!("library_models/manifest.toml");
    let project = Folder::new(&[("Cargo.toml", manifest), ("src/lib.rs", "pub fn probe() {}")]);
    let mut fetch = Command::new(env!("CARGO"));
    fetch.args(["fetch", "--quiet", "--target", "host-tuple"]).current_dir(project.root());
    assert!(fetch.status().unwrap().success());

    // A library is checked only if all its packages are there.
    let lock = read_toml(&project.path("Cargo.lock"));
    let is_locked = |name: &str, versions: &toml::Value| {
        let versions: semver::VersionReq = versions.as_str().unwrap().parse().unwrap();
        lock["package"].as_array().unwrap().iter().any(|package| {
            package["name"].as_str() == Some(name)
                && versions.matches(&package["version"].as_str().unwrap().parse().unwrap())
        })
    };
    let mut absent = Vec::new();
    for file in fs::read_dir(EMBEDDED).unwrap() {
        for library in read_toml(&file.unwrap().path())["library"].as_array().unwrap() {
            let packages = library["packages"].as_table().unwrap().iter();
            let missing = packages.filter(|(name, versions)| !is_locked(name, versions));
            absent.extend(missing.map(|(name, _)| name.clone()));
        }
    }
    assert!(absent.is_empty(), "add these to library_models/manifest.toml: {absent:?}");

    let found = diagnostics(&purity(&project, Path::new(EMBEDDED)));
    assert!(found.is_empty(), "{found}");
}
