//! The settings of the `dev` profile that code can see as `cfg` flags.

use toml::{Table, Value};

use super::config::{Config, merge};
use super::manifest::{entries, lookup};
use super::package::Package;
use super::source_id::spec_matches;

pub(super) struct Profile {
    pub(super) is_optimised: bool,
    pub(super) debug_assertions: bool,
    pub(super) aborts_on_panic: bool,
}

impl Profile {
    pub(super) const DEV: Profile =
        Profile { is_optimised: false, debug_assertions: true, aborts_on_panic: false };

    fn apply(&mut self, settings: &Table) {
        let text = |key| {
            let value = settings.get(key)?;
            Some(value.as_str().map_or_else(|| value.to_string(), String::from))
        };
        if let Some(level) = text("opt-level") {
            self.is_optimised = level != "0";
        }
        if let Some(are_on) = text("debug-assertions") {
            self.debug_assertions = are_on == "true";
        }
        if let Some(strategy) = text("panic") {
            self.aborts_on_panic = strategy != "unwind";
        }
    }
}

/// `[profile.dev]` of the root manifest, with the configuration and its variables laid over it.
pub(super) struct Profiles(Table);

impl Profiles {
    pub(super) fn new(manifest: Option<&Table>, config: &Config<'_>) -> Profiles {
        let mut table = Table::new();
        for source in manifest.into_iter().chain([&config.table]) {
            let dev = lookup(source, &["profile", "dev"]).and_then(Value::as_table);
            merge(&mut table, dev.cloned().unwrap_or_default());
        }
        let variables = |section: &[&str]| -> Table {
            let read = |key: &str| {
                let value = config.variable_for(&[section, &[key]].concat())?;
                Some((key.to_owned(), Value::from(value)))
            };
            ["opt-level", "debug-assertions", "panic"].into_iter().filter_map(read).collect()
        };
        let mut overrides = variables(&["profile", "dev"]);
        let for_host = variables(&["profile", "dev", "build-override"]);
        overrides.insert("build-override".into(), for_host.into());
        merge(&mut table, overrides);
        Profiles(table)
    }

    /// A tool is a build script, a procedural macro, or what they depend on.
    pub(super) fn of(&self, package: &Package, is_member: bool, is_tool: bool) -> Profile {
        let mut profile = Profile::DEV;
        profile.apply(&self.0);
        profile.is_optimised &= !is_tool;
        let for_host = self.0.get("build-override").filter(|_| is_tool);
        let for_dependencies = lookup(&self.0, &["package", "*"]).filter(|_| !is_member);
        let by_name = entries(self.0.get("package"))
            .filter(|(spec, _)| spec_matches(spec, &package.name, &package.version))
            .map(|(_, settings)| settings);
        for settings in for_host.into_iter().chain(for_dependencies).chain(by_name) {
            profile.apply(settings.as_table().unwrap_or(&Table::new()));
        }
        profile
    }
}
