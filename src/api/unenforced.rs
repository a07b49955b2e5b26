//! The ways in which a contract can fail to bind, none of which may pass in silence.
//!
//! A *mistake* is wrong under any options, such as a misspelt word. A *diagnostic* is a contract that
//! may be right but was not checked in this run, such as one behind a Cargo feature.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::functions::functions_of;
use super::snapshot::isolate;
use super::{Diagnostic, Snapshot};
use crate::advice::findings::directives::{Directives, directives};
use crate::advice::findings::{Mistake, Pattern};
use crate::base::{Db, File, Symbol, parallel_map};
use crate::lang::comments::Unloaded;
use crate::lang::{self, FunctionInfo};
use crate::workspace::{CONFIG, MANIFEST, Scopes, config_files, paths, read_config};

/// Names that people give the configuration, and under which it is not read.
const MISNAMED: [&str; 4] = [".purelens.toml", "Purelens.toml", "purelens.yaml", "purelens.yml"];

const NOT_CHECKED: &str = "this contract is not checked";

impl Diagnostic {
    /// Whether it is about a contract that this run did not check, such as one behind a feature.
    pub fn is_unchecked_contract(&self) -> bool {
        self.message.starts_with(NOT_CHECKED)
    }
}

impl Snapshot {
    pub(super) fn comment_mistakes(&self, db: &dyn Db, files: &[File]) -> Vec<Diagnostic> {
        let of_file = |db: &dyn Db, &file: &File| {
            let mistakes = comments(db, file).into_iter().flat_map(|it| &it.mistakes);
            mistakes.map(|it| self.at(db, file, it.line, it.message.clone())).collect::<Vec<_>>()
        };
        parallel_map(db, files, of_file).concat()
    }

    /// Those of each `purelens.toml` that governs the root or one of `files`, with its patterns that
    /// match no function.
    pub(super) fn config_mistakes(
        &self,
        db: &dyn Db,
        scopes: &Scopes<'_>,
        files: &[File],
    ) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        for config in self.configs_over(db, scopes, files) {
            let mut mistakes = read_config(db, config).mistakes.clone();
            mistakes.extend(self.idle_patterns(db, config));
            found.extend(mistakes.into_iter().map(|it| self.at(db, config, it.line, it.message)));
        }
        found
    }

    /// The contracts that this run does not check. `checked` and `excluded` are the reported files,
    /// and `only` is set if just one file was asked about.
    pub(super) fn unenforced(
        &self,
        db: &dyn Db,
        scopes: &Scopes<'_>,
        checked: &[File],
        excluded: &[File],
        only: Option<File>,
    ) -> Vec<Diagnostic> {
        let loaded: FxHashSet<&Path> =
            checked.iter().chain(excluded).map(|file| file.path(db)).collect();
        let is_unloaded = |path: &&Path| {
            !loaded.contains(path)
                && only.is_none_or(|only| only.path(db) == *path)
                && !scopes.excludes(db, path)
        };
        let on_disk = self.view().survey.rust_files.iter().map(AsRef::as_ref);
        let unloaded: Vec<&Path> = on_disk.filter(is_unloaded).collect();
        let mut found =
            parallel_map(db, &unloaded, |db, path| self.in_unloaded_file(db, db.file(path)))
                .concat();
        for &file in checked {
            for (line, why) in comments(db, file).into_iter().flat_map(|it| &it.unloaded) {
                found.push(self.not_checked(
                    db,
                    file,
                    *line,
                    &self.explain_unloaded(db, file, why),
                ));
            }
        }
        for &file in excluded {
            let promises = comments(db, file).into_iter().flat_map(|it| it.contracts.values());
            let why = "purelens.toml excludes this file; remove the contract or the exclusion";
            found.extend(promises.flatten().map(|it| self.not_checked(db, file, it.line, why)));
        }
        if only.is_none() {
            found.extend(self.idle_configs(db, scopes, checked));
        }
        found.sort();
        found.dedup();
        found
    }

    fn in_unloaded_file(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        let Some(Directives { contracts, unloaded, mistakes, .. }) = comments(db, file) else {
            return Vec::new();
        };
        // A path dependency's contracts are resolved, though its own functions are not checked.
        let lines = (contracts.values().flatten().map(|promise| promise.line))
            .chain(unloaded.iter().map(|(line, _)| *line));
        let why = || self.explain_unloaded(db, file, &Unloaded::File);
        let mistakes = mistakes.iter().map(|it| self.at(db, file, it.line, it.message.clone()));
        lines.map(|line| self.not_checked(db, file, line, &why())).chain(mistakes).collect()
    }

    fn explain_unloaded(&self, db: &dyn Db, file: File, why: &Unloaded) -> String {
        match why {
            Unloaded::File => self.explain_unloaded_file(db, file.path(db)),
            Unloaded::Macro(name) => format!(
                "no item comes of it when `{name}!` is read; move the code out of the macro call"
            ),
            Unloaded::Cfg(attribute) => {
                let mut words = attribute.split(|it: char| !it.is_alphanumeric() && it != '_');
                let option = match words.find(|word| ["test", "feature"].contains(word)) {
                    Some("test") if !attribute.contains("not(") => "--tests",
                    Some("feature") if !attribute.contains("not(") => "--features",
                    Some("feature") => "--no-default-features",
                    _ => "the --target or RUSTFLAGS that turn it on",
                };
                format!("`{attribute}` turns its code off; check with {option}")
            }
        }
    }

    fn explain_unloaded_file(&self, db: &dyn Db, path: &Path) -> String {
        let package_of = |path: &Path| {
            let has_manifest = |folder: &&Path| db.file(&folder.join(MANIFEST)).exists(db);
            path.ancestors().skip(1).find(has_manifest).map(Path::to_owned)
        };
        let package = package_of(path);
        let is_member = |folder: &Path| {
            let mut members = lang::rust::member_crates(db).iter();
            members.any(|krate| package_of(krate.root(db)).as_deref() == Some(folder))
        };
        let in_package = package.as_ref().and_then(|folder| path.strip_prefix(folder).ok());
        let is_under = |folders: &[&str]| {
            in_package.is_some_and(|path| folders.iter().any(|folder| path.starts_with(folder)))
        };
        match &package {
            Some(folder) if is_under(&["src"]) && !is_member(folder) => format!(
                "its package is not among those analysed; check {} by itself, and add it to \
                 `exclude` here",
                paths::relative(self.root(), folder)
            ),
            _ if is_under(&["build.rs"]) => {
                "a build script is no analysed target; move the code into a library".to_owned()
            }
            _ if is_under(&["tests", "benches", "examples"]) => {
                "no analysed target reaches this file; check with --tests".to_owned()
            }
            _ => "no analysed target reaches this file; declare it with `mod`, or check with the \
                  --features, --target or --tests that it needs"
                .to_owned(),
        }
    }

    /// The configuration that is not read, or that binds no checked function.
    fn idle_configs(&self, db: &dyn Db, scopes: &Scopes<'_>, checked: &[File]) -> Vec<Diagnostic> {
        let survey = &self.view().survey;
        let in_use = self.configs_over(db, scopes, checked);
        let mut found = Vec::new();
        for &file in survey.configs.iter().filter(|it| !scopes.excludes(db, it.path(db))) {
            let config = read_config(db, file);
            let why = if !in_use.contains(&file) {
                let asks = !config.policy.requirements.is_empty() || !config.mistakes.is_empty();
                asks.then_some(
                    "this file governs no analysed code; check its folder by itself, and add the \
                     folder to `exclude` here",
                )
            } else {
                (!config.assumptions.is_empty() && !survey.assuming.contains(&file)).then_some(
                    "`[assume]` is read only above a crate's root; move it beside Cargo.toml",
                )
            };
            found.extend(why.map(|why| self.at(db, file, 1, why.to_owned())));
        }
        for &config in in_use.iter().filter(|&&config| self.has_all_of(db, config)) {
            found.extend(self.idle_requirements(db, scopes, config));
            found.extend(self.idle_bans(db, config));
            found.extend(self.idle_assumptions(db, config));
        }
        if !db.file(&self.root().join(CONFIG)).exists(db) {
            let misnamed = MISNAMED.map(|name| db.file(&self.root().join(name)));
            for file in misnamed.into_iter().filter(|file| file.exists(db)) {
                let why = format!("this file is not read; the configuration is named {CONFIG}");
                found.push(self.at(db, file, 1, why));
            }
        }
        found
    }

    fn idle_assumptions(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        let config = read_config(db, file);
        let keys = config.assumptions.iter().map(|(key, _)| key).zip(&config.assumption_lines);
        let idle = keys.filter(|(key, _)| !lang::rust::overlays::names_something(db, key));
        let describe = |(key, &line): (&String, &u32)| {
            let advice = "write its path from the crate's name, as `purelens explain` shows it";
            self.at(db, file, line, format!("the assumption `{key}` names no function; {advice}"))
        };
        idle.map(describe).collect()
    }

    /// The `forbid_calls` that name no function. One for a crate that is not used is a ban on using it.
    fn idle_bans(&self, db: &dyn Db, config: File) -> Vec<Diagnostic> {
        let requirements = read_config(db, config).policy.requirements.iter();
        let is_idle = |pattern: &str| {
            let head = pattern.split("::").next().unwrap_or_default();
            let names_something = |key: &str| lang::rust::overlays::names_something(db, key);
            !names_something(pattern) && names_something(&format!("{head}::*"))
        };
        let bans = requirements.flat_map(|requirement| &requirement.contract.forbid_calls);
        let describe = |&(pattern, line): &(Symbol, u32)| {
            let why =
                format!("`{pattern}` names no function; check it, or end a module's path in `::*`");
            self.not_checked(db, config, line, &why)
        };
        bans.filter(|(pattern, _)| is_idle(pattern.as_str())).map(describe).collect()
    }

    /// The requirements whose every function is excepted or excluded.
    fn idle_requirements(&self, db: &dyn Db, scopes: &Scopes<'_>, config: File) -> Vec<Diagnostic> {
        let requirements = &read_config(db, config).policy.requirements;
        if requirements.is_empty() {
            return Vec::new();
        }
        let functions = self.governed_functions(db, config);
        let mut found = Vec::new();
        for requirement in requirements {
            let is_named = |info: &&FunctionInfo| {
                requirement.functions.iter().any(|(pattern, _)| pattern.matches(info.name.as_str()))
            };
            let is_bound = |info: &&FunctionInfo| {
                requirement.covers(info.name.as_str())
                    && !scopes.excludes(db, info.def.file(db).path(db))
            };
            if !functions.iter().any(is_bound) && functions.iter().any(is_named) {
                let why = "`except` or `exclude` leaves out every function that it names; narrow \
                           them, or remove the contract";
                found.push(self.not_checked(db, config, requirement.contract.line, why));
            }
        }
        found
    }

    fn idle_patterns(&self, db: &dyn Db, config: File) -> Vec<Mistake> {
        let requirements = &read_config(db, config).policy.requirements;
        if requirements.is_empty() {
            return Vec::new();
        }
        let functions = self.governed_functions(db, config);
        let names: Vec<&str> = functions.iter().map(|info| info.name.as_str()).collect();
        // If only part of what the file governs was loaded, a pattern may be meant for the rest.
        let is_in_reach = |pattern: &Pattern| {
            self.has_all_of(db, config)
                || names.iter().any(|name| name.split("::").next() == Some(pattern.head()))
        };
        let patterns = requirements.iter().flat_map(|it| it.functions.iter().chain(&it.except));
        patterns
            .filter(|(pattern, _)| !names.iter().any(|name| pattern.matches(name)))
            .filter(|(pattern, _)| is_in_reach(pattern))
            .map(|(pattern, line)| Mistake {
                line: *line,
                message: pattern.explain_no_match(&names),
            })
            .collect()
    }

    /// Whether all the code that a configuration governs was loaded.
    pub(super) fn has_all_of(&self, db: &dyn Db, config: File) -> bool {
        self.view().file.is_none() && config.path(db).starts_with(self.root())
    }

    /// The loaded Rust functions under a configuration.
    fn governed_functions<'db>(&self, db: &'db dyn Db, config: File) -> Vec<&'db FunctionInfo> {
        let folder = config.path(db).parent().unwrap_or(self.root());
        let mut files = lang::rust::source_files(db);
        files.retain(|file| self.root().starts_with(folder) || file.path(db).starts_with(folder));
        functions_of(db, &files)
    }

    /// Each `purelens.toml` that governs the root or one of `files`.
    pub(super) fn configs_over(
        &self,
        db: &dyn Db,
        scopes: &Scopes<'_>,
        files: &[File],
    ) -> Vec<File> {
        let mut configs = config_files(db, self.root(), self.root());
        for file in files {
            for &config in &scopes.of(db, file.path(db)).files {
                if !configs.contains(&config) {
                    configs.push(config);
                }
            }
        }
        configs
    }

    fn not_checked(&self, db: &dyn Db, file: File, line: u32, why: &str) -> Diagnostic {
        self.at(db, file, line, format!("{NOT_CHECKED}: {why}"))
    }

    fn at(&self, db: &dyn Db, file: File, line: u32, message: String) -> Diagnostic {
        Diagnostic { file: self.file_name(db, file), line, message }
    }
}

/// `None` if reading them panics, which shows again when the file's functions are checked.
pub(super) fn comments(db: &dyn Db, file: File) -> Option<&Directives> {
    isolate(|| directives(db, file)).ok()
}
