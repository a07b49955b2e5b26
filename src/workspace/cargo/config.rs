//! The `cfg` flags of this machine, and the parts of Cargo's configuration that change what is compiled.
//! Nothing that the configuration names is ever run.

use std::env::{self, consts};
use std::path::{Path, PathBuf};

use cargo_metadata::cargo_platform::{Cfg, Ident, Platform};
use toml::{Table, Value};

use super::Manifests;
use super::manifest::{entries, lookup, strings};
use crate::base::{CfgFlag, Symbol};
use crate::workspace::paths;

pub(super) struct Config {
    pub(super) cargo_home: Option<PathBuf>,
    /// The host's flags, and those that `rustflags` add.
    pub(super) cfg: Vec<CfgFlag>,
    /// Folders filled by `cargo vendor`.
    pub(super) vendor_folders: Vec<PathBuf>,
    /// The folders that `[patch]` tables put in place of other sources, each with its package's name.
    pub(super) patches: Vec<(String, PathBuf)>,
}

impl Config {
    /// The configuration of the workspace in `root`.
    pub(super) fn read(manifests: &Manifests<'_>, root: &Path) -> Config {
        let cargo_home = cargo_home().filter(|_| manifests.files.on_disk());
        let mut config =
            Config { cargo_home, cfg: host_cfg(), vendor_folders: Vec::new(), patches: Vec::new() };
        let (mut build_flags, mut target_flags) = (Vec::new(), Vec::new());
        for folder in
            root.ancestors().map(|above| above.join(".cargo")).chain(config.cargo_home.clone())
        {
            let document = ["config", "config.toml"]
                .iter()
                .find_map(|name| manifests.read(&folder.join(name)));
            let (Some(document), Some(base)) = (document, folder.parent()) else { continue };
            let vendored = entries(document.table.get("source"))
                .filter_map(|(_, source)| source.get("directory")?.as_str());
            config.vendor_folders.extend(vendored.map(|path| paths::normalize(&base.join(path))));
            config.add_patches(base, &document.table);
            build_flags.extend(words(lookup(&document.table, &["build", "rustflags"])));
            for (platform, table) in entries(document.table.get("target")) {
                if platform.parse().is_ok_and(|platform| matches_platform(&platform, &config.cfg)) {
                    target_flags.extend(words(table.get("rustflags")));
                }
            }
        }
        if let Some(manifest) = manifests.get(root) {
            config.add_patches(root, &manifest.table);
        }
        let from_environment = env::var("RUSTFLAGS").ok().filter(|_| manifests.files.on_disk());
        let from_files = if target_flags.is_empty() { build_flags } else { target_flags };
        config.cfg.extend(cfg_in_flags(
            &from_environment.map_or(from_files, |flags| words(Some(&flags.into()))),
        ));
        config
    }

    fn add_patches(&mut self, base: &Path, table: &Table) {
        for (key, patch) in
            entries(table.get("patch")).flat_map(|(_, patches)| entries(Some(patches)))
        {
            if let Some(path) = patch.get("path").and_then(Value::as_str) {
                let name = patch.get("package").and_then(Value::as_str).unwrap_or(key);
                self.patches.push((name.to_owned(), paths::normalize(&base.join(path))));
            }
        }
    }
}

pub(crate) fn cargo_home() -> Option<PathBuf> {
    let home = env::var_os("CARGO_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(env::home_dir()?.join(".cargo")))?;
    std::path::absolute(home).ok().map(|home| paths::normalize(&home))
}

/// What `rustc --print cfg` gives for the platform that this program was built for.
pub(crate) fn host_cfg() -> Vec<CfgFlag> {
    macro_rules! set_among {
        ($($key:ident: $($value:literal)*;)*) => { [$($((cfg!($key = $value), stringify!($key), $value),)*)*] };
    }
    let optional = set_among! {
        target_abi: "" "eabi" "eabihf" "elfv2" "llvm";
        target_endian: "little" "big";
        target_env: "" "gnu" "msvc" "musl";
        target_feature: "fxsr" "sse" "sse2" "neon";
        target_has_atomic: "8" "16" "32" "64" "128" "ptr";
        target_pointer_width: "32" "64";
        target_vendor: "apple" "pc" "unknown";
    };
    let fixed = [
        ("panic", "unwind"),
        ("target_arch", consts::ARCH),
        ("target_family", consts::FAMILY),
        ("target_os", consts::OS),
    ];
    let pairs = fixed
        .into_iter()
        .chain(optional.into_iter().filter(|flag| flag.0).map(|(_, key, value)| (key, value)));
    let names = ["debug_assertions", consts::FAMILY].map(|name| (Symbol::new(name), None));
    names
        .into_iter()
        .chain(pairs.map(|(key, value)| (Symbol::new(key), Some(Symbol::new(value)))))
        .collect()
}

/// Whether a `cfg(..)` expression or a target tuple describes the platform with the flags `cfg`.
pub(super) fn matches_platform(platform: &Platform, cfg: &[CfgFlag]) -> bool {
    let value = |key| {
        cfg.iter()
            .find(|flag| flag.0.as_str() == key)
            .and_then(|flag| flag.1)
            .map_or("", Symbol::as_str)
    };
    let system = if value("target_os") == "macos" { "darwin" } else { value("target_os") };
    let tuple =
        [value("target_arch"), value("target_vendor"), system, value("target_env")].join("-");
    let flags = cfg.iter().map(|(key, value)| {
        let name = Ident { name: key.to_string(), raw: false };
        match value {
            Some(value) => Cfg::KeyPair(name, value.to_string()),
            None => Cfg::Name(name),
        }
    });
    platform.matches(tuple.trim_end_matches('-'), &flags.collect::<Vec<_>>())
}

/// Flags are written as one string or as an array.
fn words(flags: Option<&Value>) -> Vec<String> {
    let in_text = flags.and_then(Value::as_str).unwrap_or_default().split_whitespace();
    in_text.chain(strings(flags)).map(String::from).collect()
}

fn cfg_in_flags(flags: &[String]) -> Vec<CfgFlag> {
    let apart = flags.windows(2).filter(|pair| pair[0] == "--cfg").map(|pair| pair[1].as_str());
    let joined = flags.iter().filter_map(|flag| flag.strip_prefix("--cfg="));
    let parse = |flag: &str| match flag.split_once('=') {
        Some((key, value)) => {
            (Symbol::new(key.trim()), Some(Symbol::new(value.trim().trim_matches('"'))))
        }
        None => (Symbol::new(flag), None),
    };
    apart.chain(joined).map(parse).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_host_flags_are_those_of_rustc() {
        let output = std::process::Command::new("rustc").args(["--print", "cfg"]).output().unwrap();
        let is_compared = |flag: &String| !flag.starts_with("target_feature");
        let mut expected: Vec<_> =
            str::from_utf8(&output.stdout).unwrap().lines().map(String::from).collect();
        let show = |(key, value): CfgFlag| {
            value.map_or(key.to_string(), |value| format!("{key}={value:?}"))
        };
        let mut ours: Vec<_> = host_cfg().into_iter().map(show).filter(is_compared).collect();
        expected.retain(is_compared);
        expected.sort();
        ours.sort();
        assert_eq!(ours, expected);
    }
}
