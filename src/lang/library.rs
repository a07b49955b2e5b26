//! What the libraries of the languages other than Rust do. The facts are data, in `models/*.toml`.
//!
//! A *path* is a callee's dotted name once imports are resolved: after `import sys as system`, the
//! path of `system.exit` is `sys.exit`. A call in the middle is `()`, and a receiver of which
//! nothing is known is `?`. A *pattern* is a path, `os.*` for all that starts so, or `*.push` for
//! all that ends so.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;
use serde::Deserialize;

use crate::base::Language;

/// `None` for Rust, whose libraries are analysed like any code.
pub(crate) fn library(language: Language) -> Option<&'static Library> {
    macro_rules! model {
        ($file:literal) => {{
            static MODEL: LazyLock<Library> = LazyLock::new(|| {
                toml::from_str(include_str!(concat!("../../models/", $file)))
                    .expect("a test reads every model")
            });
            Some(&*MODEL)
        }};
    }
    match language {
        Language::Rust => None,
        Language::Python => model!("python.toml"),
        Language::TypeScript | Language::JavaScript => model!("javascript.toml"),
        Language::Go => model!("go.toml"),
        Language::Java => model!("java.toml"),
        Language::Kotlin => model!("kotlin.toml"),
        Language::CSharp => model!("csharp.toml"),
        Language::Swift => model!("swift.toml"),
    }
}

/// `docs/languages.md` describes each key.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(not(all(feature = "python", feature = "typed")), allow(dead_code))]
pub(crate) struct Library {
    /// The packages whose names need no import.
    pub(super) prelude: Vec<String>,
    pub(super) never_returns: Patterns,
    /// Starts of names, in lower case, that suggest that a function of unknown origin never returns.
    likely_exits: Vec<String>,
    /// First words of the names of methods that move on through a stream or a queue.
    consumers: Vec<String>,
    pub(super) assertions: Vec<Assertions>,
    /// Tests that hold if their first argument, or else their receiver, is null.
    pub(super) true_for_null: Patterns,
    pub(super) reads_all_locals: Patterns,
    /// Functions that look up the locals which their string arguments name.
    pub(super) reads_quoted_locals: Patterns,
    pub(super) minimum: Patterns,
    pub(super) maximum: Patterns,
    pub(super) absolute: Patterns,
    pub(crate) impure: Patterns,
    /// Functions that neither keep nor change an argument.
    pub(crate) only_reads: Patterns,
    pub(crate) writes_first: Patterns,
    pub(crate) writes_receiver: Patterns,
    /// Methods that leave their receiver alone even when they are called for their effect.
    pub(crate) keeps_receiver: Patterns,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(not(feature = "tree"), allow(dead_code))]
pub(super) struct Assertions {
    pub(super) shows: Fact,
    /// Counted from 0, or from the end if it is negative. In a chain, it is one of the first call.
    #[serde(default)]
    pub(super) argument: i8,
    pub(super) functions: Patterns,
}

/// What an assertion that returns has shown of its argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Fact {
    True,
    False,
    NotNull,
}

/// Whether a call comes back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Return {
    Known,
    Unknown,
    /// Its name suggests that it does not.
    Unlikely,
}

impl Library {
    /// Whether the model lists this very function, or its package.
    #[cfg(feature = "tree")]
    pub(super) fn names(&self, path: &str) -> bool {
        let groups = [
            &self.never_returns,
            &self.true_for_null,
            &self.minimum,
            &self.maximum,
            &self.absolute,
            &self.impure,
            &self.only_reads,
            &self.writes_first,
        ];
        let assertions = self.assertions.iter().map(|group| &group.functions);
        groups.into_iter().chain(assertions).any(|patterns| patterns.names(path))
    }

    /// Whether the name, such as `readShort`, suggests a call that is needed even if its result is not.
    pub(crate) fn consumes(&self, path: &str) -> bool {
        let name = path.rsplit('.').next().unwrap_or(path).trim_start_matches('_');
        self.consumers.iter().any(|word| {
            name.split_at_checked(word.len()).is_some_and(|(first, rest)| {
                first.eq_ignore_ascii_case(word) && !rest.starts_with(char::is_lowercase)
            })
        })
    }

    pub(crate) fn returns(&self, path: &str) -> Return {
        let modelled = [&self.only_reads, &self.impure, &self.writes_first, &self.writes_receiver];
        let name = path.rsplit('.').next().unwrap_or(path).trim_start_matches('_').to_lowercase();
        if modelled.iter().any(|patterns| patterns.matches(path)) {
            Return::Known
        } else if self.likely_exits.iter().any(|start| name.starts_with(start)) {
            Return::Unlikely
        } else {
            Return::Unknown
        }
    }
}

#[derive(Debug, Default, Deserialize)]
#[serde(from = "String")]
pub(crate) struct Patterns {
    whole: FxHashSet<Box<str>>,
    starts: FxHashSet<Box<str>>,
    ends: FxHashSet<Box<str>>,
}

/// A model writes its patterns with white space between them.
impl From<String> for Patterns {
    fn from(words: String) -> Patterns {
        let mut patterns = Patterns::default();
        for word in words.split_whitespace() {
            match (word.strip_prefix("*."), word.strip_suffix(".*")) {
                (Some(end), _) => patterns.ends.insert(end.into()),
                (_, Some(start)) => patterns.starts.insert(start.into()),
                _ => patterns.whole.insert(word.into()),
            };
        }
        patterns
    }
}

impl Patterns {
    pub(crate) fn matches(&self, path: &str) -> bool {
        let mut ends = path.match_indices('.').map(|(dot, _)| &path[dot + 1..]);
        self.names(path) || !self.ends.is_empty() && ends.any(|end| self.ends.contains(end))
    }

    fn names(&self, path: &str) -> bool {
        let mut starts = path.match_indices('.').map(|(dot, _)| &path[..dot]);
        self.whole.contains(path)
            || !self.starts.is_empty() && starts.any(|start| self.starts.contains(start))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_model_is_read_and_knows_a_way_to_exit() {
        let exits = [
            (Language::Python, "sys.exit"),
            (Language::JavaScript, "process.exit"),
            (Language::Go, "os.Exit"),
            (Language::Java, "java.lang.System.exit"),
            (Language::Kotlin, "kotlin.system.exitProcess"),
            (Language::CSharp, "System.Environment.Exit"),
            (Language::Swift, "fatalError"),
        ];
        for (language, path) in exits {
            assert!(library(language).unwrap().never_returns.matches(path), "{path}");
        }
    }

    #[test]
    fn a_star_stands_for_whole_names() {
        let patterns = Patterns::from("os.* *.push a.b".to_owned());
        for path in ["os.path.join", "?.push", "a.b"] {
            assert!(patterns.matches(path), "{path}");
        }
        for path in ["os", "osx.open", "push", "?.repush", "a.b.c"] {
            assert!(!patterns.matches(path), "{path}");
        }
    }
}
