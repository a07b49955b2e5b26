//! Library models: the embedded ones against the real crates, and a user's own.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use expect_test::expect;
use serde_json::Value;

use crate::support::{Folder, PACKAGE};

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

const SDK: &str = r#"
mod inner {
    pub struct Client(std::sync::Mutex<u32>);
    impl Client {
        pub fn url(&self) -> u32 { println!("cache miss"); 1 }
        pub fn bump(&self) {}
        pub fn boxed(&self) -> Box<u32> { Box::new(1) }
        pub fn raw(&self) { println!() }
        pub async fn send(&self) { println!() }
        pub fn later(&self) -> std::pin::Pin<Box<dyn Future<Output = ()>>> { loop {} }
    }
    impl Drop for Client { fn drop(&mut self) { println!() } }
}
pub use inner::Client;
use std::future::Future;

pub struct Cursor<'a>(&'a mut [u8]);
impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a mut [u8]) -> Self { Cursor(bytes) }
    pub fn put(&mut self) {}
}
pub struct Shared<T>(std::sync::Arc<T>);
impl<T> Shared<T> { pub fn get(&self) -> &T { &self.0 } }

pub trait Sink { fn field<T: Save>(&mut self, value: &T); }
pub trait Save { fn save<S: Sink>(&self, sink: &mut S); }
pub fn save<T: Save>(value: &T) {}
pub fn retry(work: impl Fn()) {}
"#;

const SDK_MODEL: &str = r#"
[[library]]
packages = { sdk = "1" }

[library.functions]
"*" = "pure"
"async *" = "net"
"Client::drop" = "db"
"Client::bump" = "writes(self)"
"Client::raw" = "source"
"Cursor::new" = "lends"
"Client::gone" = "fs"
"#;

const SHOP: &str = r#"
use sdk::*;
pub fn url(client: &Client) -> u32 { client.url() }
pub fn bump(client: &Client) { client.bump() }
pub fn raw(client: &Client) { client.raw() }
pub async fn send(client: &Client) { client.send().await }
pub async fn later(client: &Client) { client.later().await }
pub fn boxed(client: &Client) -> u32 { *client.boxed() }
pub fn close(_client: Client) {}
pub fn fill(bytes: &mut [u8]) { Cursor::new(bytes).put() }
pub fn count(state: Shared<std::sync::Mutex<u32>>) { *state.get().lock().unwrap() += 1 }
pub fn again() { retry(|| _ = std::env::var("A")) }
pub struct Outer(Inner);
pub struct Inner;
impl Save for Outer { fn save<S: Sink>(&self, sink: &mut S) { sink.field(&self.0) } }
impl Save for Inner { fn save<S: Sink>(&self, _: &mut S) { println!() } }
pub fn nested(outer: &Outer) { save(outer) }
"#;

/// A package whose dependency `sdk` is vendored, and so counts as a registry's.
fn shop(sdk_version: &str) -> Folder {
    let sdk = format!("[package]\nname = \"sdk\"\nversion = \"{sdk_version}\"\nedition = \"2021\"");
    let lock = format!(
        "version = 4\n[[package]]\nname = \"shop\"\nversion = \"0.1.0\"\ndependencies = [\"sdk\"]\n\
         [[package]]\nname = \"sdk\"\nversion = \"{sdk_version}\"\n\
         source = \"registry+https://github.com/rust-lang/crates.io-index\"\n"
    );
    let sources =
        "[source.crates-io]\nreplace-with = \"here\"\n[source.here]\ndirectory = \"vendor\"";
    Folder::new(&[
        ("Cargo.toml", &format!("{PACKAGE}[dependencies]\nsdk = \"*\"")),
        ("Cargo.lock", &lock),
        (".cargo/config.toml", sources),
        ("vendor/sdk/Cargo.toml", &sdk),
        ("vendor/sdk/.cargo-checksum.json", "{\"files\": {}}"),
        ("vendor/sdk/src/lib.rs", SDK),
        ("models/sdk.toml", SDK_MODEL),
        ("src/lib.rs", SHOP),
    ])
}

/// A line for each free function: its effects, by resource if they have one, and any doubt.
fn effects(report: &Value) -> String {
    let mut lines = String::new();
    for function in report["functions"].as_array().unwrap() {
        let name = function["name"].as_str().unwrap();
        let effects = function["effects"].as_array().unwrap().iter();
        let words = effects.filter_map(|it| it["resource"].as_str().or(it["kind"].as_str()));
        let mut words: Vec<&str> = words.collect::<BTreeSet<_>>().into_iter().collect();
        words.extend((function["certain"] == false).then_some("?"));
        if !name.contains('<') {
            lines += &format!("{name} [{}]\n", words.join(" "));
        }
    }
    lines
}

#[test]
fn a_model_stands_in_for_a_library_s_bodies() {
    let project = shop("1.4.0");
    let report = purity(&project, &project.path("models"));
    expect![[r#"
        shop::url []
        shop::bump [writes_argument]
        shop::raw [console]
        shop::send [net]
        shop::later [net]
        shop::boxed []
        shop::close [db]
        shop::fill [writes_argument]
        shop::count [reads_state writes_argument]
        shop::again [env]
        shop::nested [console]
    "#]]
    .assert_eq(&effects(&report));
    expect![[r#"
        sdk.toml:12: `Client::gone` matches nothing; check its spelling, and the Cargo features that it needs
    "#]]
    .assert_eq(&diagnostics(&report));
}

#[test]
fn a_model_does_not_apply_outside_its_versions() {
    let project = shop("2.0.0");
    let found = effects(&purity(&project, &project.path("models")));
    assert!(found.starts_with("shop::url [console]\nshop::bump []\n"), "{found}");
}

#[test]
fn a_folder_without_models_is_reported() {
    let project = shop("1.4.0");
    let found = diagnostics(&purity(&project, &project.path("modles")));
    assert!(found.starts_with("modles:1: no .toml file is here"), "{found}");
}

#[test]
fn an_assumption_takes_patterns_and_re_exports_and_comes_before_a_model() {
    let project = shop("1.4.0");
    let assumptions = "[assume]\n\"sdk::Client::*\" = \"fs\"\n\"sdk::Client::url\" = \"pure\"\n\
                       \"sdk::url\" = \"net\"\n\"skd::*\" = \"pure\"";
    project.write("purelens.toml", assumptions);
    let found = effects(&purity(&project, &project.path("models")));
    assert!(found.starts_with("shop::url []\nshop::bump [fs]\nshop::raw [fs]\n"), "{found}");
    expect![[r#"
        purelens.toml:4: the assumption `sdk::url` names no function; write its path from the crate's name, as `purelens explain` shows it
        purelens.toml:5: the assumption `skd::*` names no function; write its path from the crate's name, as `purelens explain` shows it
    "#]]
    .assert_eq(&diagnostics(&project.json(&["check"])));
}
