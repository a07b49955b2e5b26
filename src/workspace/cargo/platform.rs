//! The machines that code is compiled for, and the `cfg` flags that each gives a crate.
//!
//! The *host* runs build scripts and procedural macros, and the *target* runs the rest. They are
//! the same unless `--target` or `build.target` names one, and then only the target gets `rustflags`.

use std::env::consts;

use cargo_metadata::cargo_platform::{self, Cfg, Ident};

use super::config::Config;
use super::manifest::{entries, lookup, strings};
use super::profile::Profile;
use super::tools;
use crate::base::{CfgFlag, Symbol};

/// The platform that this program was built for.
const HOST_TRIPLE: &str = env!("HOST_TRIPLE");

#[derive(Clone)]
pub(super) struct Platform {
    /// The triple, if one was asked for. Cargo then builds in a folder of that name.
    pub(super) requested: Option<String>,
    pub(super) rustflags: Vec<String>,
    /// What `rustc --print cfg` gives with those flags, apart from `debug_assertions`.
    cfg: Vec<CfgFlag>,
}

pub(super) struct Platforms {
    host: Platform,
    target: Platform,
    /// Why the flags may not be Cargo's.
    pub(super) faults: Vec<String>,
}

impl Platforms {
    pub(super) fn new(config: &Config<'_>, requested: Option<&str>) -> Platforms {
        let keys = ["build", "target"];
        let listed: Vec<&str> = strings(lookup(&config.table, &keys)).collect();
        let chosen = requested.or(config.text(&keys));
        let mut faults = Vec::new();
        if let (None, [first, _, ..]) = (chosen, &listed[..]) {
            faults.push(format!(
                "`build.target` lists several targets, and only `{first}` is read; choose one with --target"
            ));
        }
        let triple = chosen.or(listed.first().copied());
        let target = Platform::configured(config, triple).unwrap_or_else(|cause| {
            faults.push(format!("{cause}; until then, code is read as for this machine"));
            Platform::host()
        });
        let host = if triple.is_some() { Platform::host() } else { target.clone() };
        Platforms { host, target, faults }
    }

    pub(super) fn get(&self, is_host: bool) -> &Platform {
        if is_host { &self.host } else { &self.target }
    }
}

impl Platform {
    fn host() -> Platform {
        Platform { requested: None, rustflags: Vec::new(), cfg: host_cfg() }
    }

    /// The error is the cause and the next step.
    pub(super) fn new(triple: Option<&str>, rustflags: Vec<String>) -> Result<Platform, String> {
        let triple = triple.map(|triple| if triple == "host-tuple" { HOST_TRIPLE } else { triple });
        let foreign = triple.filter(|&triple| triple != HOST_TRIPLE);
        // Only these reach rustc. Others could make it load a library or read a file.
        let mut arguments: Vec<String> = codegen_options(&rustflags)
            .filter(|(name, _)| name == "target-feature" || name == "target-cpu")
            .map(|(name, value)| format!("-C{name}={value}"))
            .collect();
        arguments.extend(foreign.map(|triple| format!("--target={triple}")));
        let mut cfg = if arguments.is_empty() {
            host_cfg()
        } else {
            tools::rustc_cfg(&arguments)?.lines().map(parse_flag).collect()
        };
        cfg.retain(|flag| flag.0.as_str() != "debug_assertions");
        cfg.extend(values_of(&rustflags, "--cfg").map(parse_flag));
        Ok(Platform { requested: triple.map(String::from), rustflags, cfg })
    }

    /// With the flags of the first source that has any, in Cargo's order.
    fn configured(config: &Config<'_>, triple: Option<&str>) -> Result<Platform, String> {
        if let Some(encoded) = config.variable("CARGO_ENCODED_RUSTFLAGS") {
            let flags = encoded.split('\x1f').filter(|_| !encoded.is_empty());
            return Platform::new(triple, flags.map(String::from).collect());
        }
        if let Some(spaced) = config.variable("RUSTFLAGS") {
            return Platform::new(triple, spaced.split_whitespace().map(String::from).collect());
        }
        let name = triple.filter(|&triple| triple != "host-tuple").unwrap_or(HOST_TRIPLE);
        let own_flags = config.words(&["target", name, "rustflags"]);
        let or_general = |flags: Vec<String>| {
            if flags.is_empty() { config.words(&["build", "rustflags"]) } else { flags }
        };
        // Flags decide which `cfg(..)` tables match, and those add flags. Cargo goes round once.
        let first = Platform::new(triple, or_general(own_flags.clone()))?;
        let mut flags = own_flags;
        for (key, _) in entries(config.table.get("target")) {
            if key.starts_with("cfg(") && key.parse().is_ok_and(|wanted| first.matches(&wanted)) {
                flags.extend(config.words(&["target", key, "rustflags"]));
            }
        }
        Platform::new(triple, or_general(flags))
    }

    /// Whether a `cfg(..)` expression or a triple describes this platform.
    pub(super) fn matches(&self, wanted: &cargo_platform::Platform) -> bool {
        let convert = |(key, value): CfgFlag| {
            let name = Ident { name: key.to_string(), raw: false };
            match value {
                Some(value) => Cfg::KeyPair(name, value.to_string()),
                None => Cfg::Name(name),
            }
        };
        let flags: Vec<Cfg> = self.cfg(&Profile::DEV).into_iter().map(convert).collect();
        wanted.matches(self.requested.as_deref().unwrap_or(HOST_TRIPLE), &flags)
    }

    /// The flags of a crate that is compiled under `profile`.
    pub(super) fn cfg(&self, profile: &Profile) -> Vec<CfgFlag> {
        // Cargo names the assertions only where they differ from the optimisation level's default.
        let mut assertions =
            Some(profile.debug_assertions).filter(|&are_on| are_on == profile.is_optimised);
        let mut is_optimised = profile.is_optimised || self.rustflags.iter().any(|it| it == "-O");
        let mut panic = profile.aborts_on_panic.then_some("abort");
        for (name, value) in codegen_options(&self.rustflags) {
            match name.as_str() {
                "debug-assertions" => {
                    assertions = Some(!matches!(value, "n" | "no" | "off" | "false"));
                }
                "opt-level" => is_optimised = value != "0",
                "panic" => panic = Some(value),
                _ => {}
            }
        }
        let mut cfg = self.cfg.clone();
        if let Some(strategy) = panic {
            cfg.retain(|flag| flag.0.as_str() != "panic");
            cfg.push((Symbol::new("panic"), Some(Symbol::new(strategy))));
        }
        if assertions.unwrap_or(!is_optimised) {
            cfg.push((Symbol::new("debug_assertions"), None));
        }
        cfg
    }
}

/// `unix`, or `key="value"`.
pub(super) fn parse_flag(flag: &str) -> CfgFlag {
    let name = |text: &str| Symbol::new(text.trim().trim_start_matches("r#"));
    match flag.split_once('=') {
        Some((key, value)) => (name(key), Some(Symbol::new(value.trim().trim_matches('"')))),
        None => (name(flag), None),
    }
}

/// The values of an option, given as `--option value`, `--option=value` or `-Ovalue`.
fn values_of<'a>(flags: &'a [String], option: &'a str) -> impl Iterator<Item = &'a str> {
    flags.iter().enumerate().filter_map(move |(at, flag)| match flag.strip_prefix(option)? {
        "" => flags.get(at + 1).map(String::as_str),
        joined if option.starts_with("--") => joined.strip_prefix('='),
        joined => Some(joined),
    })
}

/// Each `-C name=value`, with hyphens in its name.
fn codegen_options(flags: &[String]) -> impl Iterator<Item = (String, &str)> {
    values_of(flags, "-C").chain(values_of(flags, "--codegen")).map(|option| {
        let (name, value) = option.split_once('=').unwrap_or((option, ""));
        (name.replace('_', "-"), value)
    })
}

/// The flags of the platform that this program was built for, which need no rustc.
fn host_cfg() -> Vec<CfgFlag> {
    macro_rules! set_among {
        ($($key:ident: $($value:literal)*;)*) => {
            [$($((cfg!($key = $value), stringify!($key), $value),)*)*]
        };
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
    let set = optional.into_iter().filter(|flag| flag.0).map(|(_, key, value)| (key, value));
    let pairs = fixed.into_iter().chain(set);
    let mut cfg = vec![(Symbol::new(consts::FAMILY), None)];
    cfg.extend(pairs.map(|(key, value)| (Symbol::new(key), Some(Symbol::new(value)))));
    cfg
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn the_host_flags_are_those_of_rustc() {
        let is_compared = |flag: &CfgFlag| flag.0.as_str() != "target_feature";
        let printed = tools::rustc_cfg(&[]).unwrap();
        let expected: HashSet<_> = printed.lines().map(parse_flag).filter(is_compared).collect();
        let ours = Platform::host().cfg(&Profile::DEV);
        assert_eq!(ours.into_iter().filter(is_compared).collect::<HashSet<_>>(), expected);
    }
}
