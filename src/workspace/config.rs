//! Reading `purelens.toml`. Each mistake is noted at its line, and the rest of the file still counts.

use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::advice::findings::{Concern, Contract, Mistake, Pattern, Policy, Requirement, choices};
use crate::base::{Contents, Db, File, Symbol};
use crate::effects::{EffectKind, Level};
use crate::ir::Resource;

pub(crate) const CONFIG: &str = "purelens.toml";

/// The newest form of the file. It rises only when a file that is valid today would mean something else.
const VERSION: &str = "1";

#[derive(Debug, Default)]
pub(crate) struct Config {
    pub(crate) policy: Policy,
    /// A pattern over functions' paths, and the names of its effects.
    pub(crate) assumptions: Vec<(String, Vec<String>)>,
    /// The line of each assumption.
    pub(crate) assumption_lines: Vec<u32>,
    /// In line order.
    pub(crate) mistakes: Vec<Mistake>,
    /// The folder that holds the file, and the exclusions under it.
    excluded: Option<(PathBuf, Gitignore)>,
}

#[salsa::tracked(no_eq)]
pub(crate) fn read_config(db: &dyn Db, file: File) -> Config {
    let mut reader = Reader { file, text: file.contents(db).text(), config: Config::default() };
    match (file.contents(db), DeTable::parse(reader.text)) {
        (Contents::Unreadable(reason), _) => {
            reader.config.mistakes.push(Mistake { line: 1, message: reason.to_string() })
        }
        (_, Ok(table)) => {
            reader.document(table.get_ref(), file.path(db).parent().unwrap_or(Path::new("")))
        }
        (_, Err(error)) => {
            let (line, cause) = super::toml_fault::describe(reader.text, &error);
            let message = format!("this is not valid TOML, so the whole file is ignored: {cause}");
            reader.config.mistakes.push(Mistake { line, message });
        }
    }
    reader.config.mistakes.sort();
    reader.config
}

impl Config {
    /// Whether `check` leaves the file or folder out.
    pub(super) fn excludes(&self, path: &Path, is_folder: bool) -> bool {
        self.excluded.as_ref().is_some_and(|(folder, patterns)| {
            path.strip_prefix(folder)
                .is_ok_and(|path| patterns.matched_path_or_any_parents(path, is_folder).is_ignore())
        })
    }
}

type Value<'t> = Spanned<DeValue<'t>>;

struct Reader<'t> {
    file: File,
    text: &'t str,
    config: Config,
}

impl Reader<'_> {
    fn document(&mut self, table: &DeTable<'_>, folder: &Path) {
        let keys =
            ["version", "strict", "exclude", "allow_unknown_calls", "rules", "require", "assume"];
        let [version, strict, exclude, allow_unknown_calls, rules, require, assume] =
            self.fields(table, keys);
        if let Some(version) =
            version.filter(|it| it.get_ref().as_integer().is_none_or(|it| it.as_str() != VERSION))
        {
            // What else looks wrong may be right in that version.
            self.config.mistakes.clear();
            return self.fail(
                version,
                format!("this purelens reads `version = {VERSION}`; update it, or write that"),
            );
        }
        self.config.policy.is_strict = strict.and_then(|it| self.flag(it)).unwrap_or(false);
        self.config.policy.allows_unknown_calls = allow_unknown_calls.and_then(|it| self.flag(it));
        if let Some(exclude) = exclude {
            self.exclusions(exclude, folder);
        }
        for (key, value) in rules.and_then(|it| self.table(it, "[rules]")).into_iter().flatten() {
            let rule = self.checked(key, choices::pick("rule", key.get_ref(), &choices::rules()));
            let severity = self.word(value, "severity", &choices::severities());
            self.config.policy.severities.extend(rule.zip(severity));
        }
        for entry in require.map_or(&[][..], one_or_many) {
            let requirement = self.requirement(entry);
            self.config.policy.requirements.extend(requirement);
        }
        for (key, value) in assume.and_then(|it| self.table(it, "[assume]")).into_iter().flatten() {
            let assumption = self.assumption(key, value);
            self.config.assumptions.extend(assumption);
        }
    }

    fn exclusions(&mut self, list: &Value<'_>, folder: &Path) {
        let mut patterns = GitignoreBuilder::new("");
        for entry in one_or_many(list) {
            let Some(pattern) = self.string(entry) else { continue };
            let pattern = pattern.replace('\\', "/");
            let anchored =
                pattern.strip_prefix('.').filter(|rest| rest.starts_with('/')).unwrap_or(&pattern);
            if let Err(error) = patterns.add_line(None, anchored) {
                self.fail(entry, format!("{error}; write it as in a .gitignore file"));
            }
        }
        let patterns = self.checked(
            list,
            patterns.build().map_err(|error| format!("{error}; use fewer patterns")),
        );
        self.config.excluded = patterns.map(|patterns| (folder.to_owned(), patterns));
    }

    /// An entry with any mistake is left out, since half of it could ask for something else.
    fn requirement(&mut self, entry: &Value<'_>) -> Option<Requirement> {
        let mistakes = self.config.mistakes.len();
        let keys = [
            "functions",
            "except",
            "level",
            "allow",
            "forbid",
            "forbid_calls",
            "allow_unknown_calls",
        ];
        let table = self.table(entry, "[[require]]")?;
        let [functions, except, level, allow, forbid, forbid_calls, allow_unknown_calls] =
            self.fields(table, keys);
        let requirement = Requirement {
            functions: self.patterns(functions),
            except: self.patterns(except),
            contract: Contract {
                level: level
                    .and_then(|it| self.word(it, "level", &choices::levels()))
                    .unwrap_or(Level::Impure),
                allow: self.concerns(allow, &choices::allowable()),
                forbid: self.concerns(forbid, &choices::forbiddable()),
                forbid_calls: (self.patterns(forbid_calls).into_iter())
                    .map(|(Pattern(text), line)| (Symbol::new(text.trim_start_matches("::")), line))
                    .collect(),
                allows_unknown_calls: (allow_unknown_calls.and_then(|it| self.flag(it)))
                    .or(self.config.policy.allows_unknown_calls)
                    .unwrap_or(false),
                file: self.file,
                line: self.line(functions.unwrap_or(entry).span().start),
            },
        };
        if self.config.mistakes.len() > mistakes {
            return None;
        }
        let Contract { allow, forbid, forbid_calls, .. } = &requirement.contract;
        let message = if requirement.functions.is_empty() {
            "this contract names no function; add a line such as `functions = \"shop::pricing::*\"`"
                .to_owned()
        } else if level.is_none() && forbid.is_empty() && forbid_calls.is_empty() {
            "this contract requires nothing; add `level = \"pure\"`, or `forbid = [\"io\"]`"
                .to_owned()
        } else if let Some(kind) = allow.iter().find(|kind| forbid.contains(kind)) {
            format!(
                "this contract both allows and forbids `{}`; remove one of the two",
                kind.name()
            )
        } else {
            return Some(requirement);
        };
        self.checked(entry, Err(message))
    }

    /// A level stands for every effect that it admits.
    fn assumption(
        &mut self,
        key: &Spanned<impl AsRef<str>>,
        value: &Value<'_>,
    ) -> Option<(String, Vec<String>)> {
        let path = key.get_ref().as_ref().trim().trim_start_matches("::");
        if path.is_empty() || path.starts_with('*') {
            let advice =
                "start an assumption with a crate's name, as in \"sdk::checksum\" or \"sdk::*\"";
            return self.checked(key, Err(advice.into()));
        }
        let admitted = |level: Level| {
            let kinds = EffectKind::ALL.into_iter().filter(|kind| kind.level() <= level);
            kinds.map(EffectKind::name).collect()
        };
        let levels = choices::levels().into_iter().map(|(name, level)| (name, admitted(level)));
        let effects = EffectKind::ALL.map(EffectKind::name).into_iter();
        let singles =
            effects.chain(Resource::ALL.map(Resource::name)).map(|name| (name, vec![name]));
        let words: Vec<_> = levels.chain(singles).collect();
        let named: Option<Vec<_>> =
            one_or_many(value).iter().map(|it| self.word(it, "effect", &words)).collect();
        let named = named?.concat().into_iter().map(str::to_owned).collect();
        self.config.assumption_lines.push(self.line(key.span().start));
        Some((path.to_owned(), named))
    }

    fn patterns(&mut self, list: Option<&Value<'_>>) -> Vec<(Pattern, u32)> {
        let pattern = |entry| {
            Some((Pattern(self.string(entry)?.trim().to_owned()), self.line(entry.span().start)))
        };
        list.map_or(&[][..], one_or_many).iter().filter_map(pattern).collect()
    }

    fn concerns(&mut self, list: Option<&Value<'_>>, words: &[(&str, Concern)]) -> Vec<Concern> {
        let entries = list.map_or(&[][..], one_or_many).iter();
        entries.filter_map(|entry| self.word(entry, "effect", words)).collect()
    }

    /// The value of each of `keys`. Any other key is a mistake.
    fn fields<'v, 't, const N: usize>(
        &mut self,
        table: &'v DeTable<'t>,
        keys: [&str; N],
    ) -> [Option<&'v Value<'t>>; N] {
        let (mut values, indices) =
            ([None; N], keys.into_iter().zip(0..).collect::<Vec<(&str, usize)>>());
        for (key, value) in table {
            if let Some(index) = self.checked(key, choices::pick("key", key.get_ref(), &indices))
                && values[index].replace(value).is_some()
            {
                self.fail(key, format!("`{}` is given twice; remove one", keys[index]));
            }
        }
        values
    }

    fn word<T: Clone>(
        &mut self,
        value: &Value<'_>,
        noun: &str,
        choices: &[(&str, T)],
    ) -> Option<T> {
        let word = self.string(value)?;
        self.checked(value, choices::pick(noun, word, choices))
    }

    fn string<'v>(&mut self, value: &'v Value<'_>) -> Option<&'v str> {
        self.typed(value, value.get_ref().as_str(), "a string in quotes")
    }

    fn flag(&mut self, value: &Value<'_>) -> Option<bool> {
        self.typed(value, value.get_ref().as_bool(), "`true` or `false`")
    }

    fn table<'v, 't>(&mut self, value: &'v Value<'t>, header: &str) -> Option<&'v DeTable<'t>> {
        self.typed(
            value,
            value.get_ref().as_table(),
            &format!("a table that starts with `{header}`"),
        )
    }

    fn typed<T>(&mut self, value: &Value<'_>, found: Option<T>, expected: &str) -> Option<T> {
        let kind = value.get_ref().type_str();
        self.checked(
            value,
            found.ok_or_else(|| format!("this {kind} does not fit here; write {expected}")),
        )
    }

    fn checked<T, S>(&mut self, at: &Spanned<S>, result: Result<T, String>) -> Option<T> {
        result.map_err(|message| self.fail(at, message)).ok()
    }

    fn fail<S>(&mut self, at: &Spanned<S>, message: String) {
        self.config.mistakes.push(Mistake { line: self.line(at.span().start), message });
    }

    fn line(&self, offset: usize) -> u32 {
        let before = &self.text.as_bytes()[..offset.min(self.text.len().saturating_sub(1))];
        1 + before.iter().filter(|&&byte| byte == b'\n').count() as u32
    }
}

/// Wherever a list is expected, one value will do.
fn one_or_many<'v, 't>(value: &'v Value<'t>) -> &'v [Value<'t>] {
    value.get_ref().as_array().map_or(std::slice::from_ref(value), |list| list)
}
