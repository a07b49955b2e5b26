//! Reads a model file, and finds the library in it that describes a crate.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock, OnceLock};

use semver::VersionReq;
use serde::Deserialize;
use toml::Spanned;

use super::pattern::Pattern;
use super::rule::Rule;
use super::subject::Subject;
use crate::base::{Contents, Crate, CrateOrigin, Db, File, PackageId};

/// The name and the text of each file of `models/libraries/`.
pub(super) const EMBEDDED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/libraries.rs"));

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct ModelFile {
    pub(super) libraries: Vec<Arc<Library>>,
    /// Each with its line. A library with any mistake is left out, since half of it could promise too much.
    pub(super) mistakes: Vec<(u32, String)>,
}

/// The model of one package, or of several that are described alike.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Library {
    pub(super) packages: Vec<(String, VersionReq)>,
    pub(super) functions: Vec<Entry>,
    /// The types that are plain values, each with its line.
    pub(super) plain: Vec<(Pattern, u32)>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Entry {
    pub(super) pattern: Pattern,
    pub(super) line: u32,
    pub(super) rule: Arc<Rule>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenFile {
    #[serde(default)]
    library: Vec<WrittenLibrary>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenLibrary {
    packages: BTreeMap<String, Spanned<String>>,
    #[serde(default)]
    plain: Vec<Spanned<String>>,
    functions: BTreeMap<String, Spanned<String>>,
}

impl ModelFile {
    pub(super) fn parse(text: &str) -> ModelFile {
        let ends: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let line = |offset: usize| ends.partition_point(|&end| end < offset) as u32 + 1;
        let mut file = ModelFile::default();
        match toml::from_str::<WrittenFile>(text) {
            Ok(written) => written.library.iter().for_each(|library| file.add(library, line)),
            Err(error) => file.mistakes.push((
                line(error.span().map_or(0, |span| span.start)),
                format!("this is no model file, so it is ignored: {}", error.message().trim()),
            )),
        }
        file
    }

    fn add(&mut self, written: &WrittenLibrary, line: impl Fn(usize) -> u32) {
        let earlier_mistakes = self.mistakes.len();
        let mut library = Library::default();
        for (name, versions) in &written.packages {
            match versions.get_ref().parse() {
                Ok(versions) => library.packages.push((name.clone(), versions)),
                Err(error) => self.mistakes.push((
                    line(versions.span().start),
                    format!("{error}; write the versions of `{name}` as in Cargo.toml"),
                )),
            }
        }
        for (key, words) in &written.functions {
            let line = line(words.span().start);
            match entries(key, words.get_ref(), line) {
                Ok(entries) => library.functions.extend(entries),
                Err(message) => self.mistakes.push((line, message)),
            }
        }
        for key in &written.plain {
            let line = line(key.span().start);
            match Pattern::parse_all(key.get_ref()) {
                Ok(patterns) => library.plain.extend(patterns.into_iter().map(|it| (it, line))),
                Err(message) => self.mistakes.push((line, message)),
            }
        }
        if self.mistakes.len() == earlier_mistakes {
            self.libraries.push(Arc::new(library));
        }
    }

    fn describing(&self, package: &PackageId) -> Option<Arc<Library>> {
        self.libraries.iter().find(|library| library.describes(package)).cloned()
    }
}

impl Library {
    pub(super) fn describes(&self, package: &PackageId) -> bool {
        let is_it = |(name, versions): &(String, VersionReq)| {
            name == package.name.as_str() && versions.matches(&package.version)
        };
        self.packages.iter().any(is_it)
    }

    /// The rule of the most specific pattern that matches. Among equals, the one written last wins.
    pub(super) fn rule(&self, subject: &Subject<'_>) -> Option<&Rule> {
        let ranked = self.functions.iter().filter_map(|it| Some((it.pattern.rank(subject)?, it)));
        ranked.max_by_key(|(rank, entry)| (*rank, entry.line)).map(|(_, entry)| &*entry.rule)
    }
}

fn entries(key: &str, words: &str, line: u32) -> Result<Vec<Entry>, String> {
    let rule = Arc::new(Rule::parse(words)?);
    let patterns = Pattern::parse_all(key)?.into_iter();
    Ok(patterns.map(|pattern| Entry { pattern, line, rule: rule.clone() }).collect())
}

#[salsa::tracked]
pub(super) fn model_file(db: &dyn Db, file: File) -> ModelFile {
    match file.contents(db) {
        Contents::Unreadable(reason) => {
            ModelFile { libraries: Vec::new(), mistakes: vec![(1, reason.to_string())] }
        }
        contents => ModelFile::parse(contents.text()),
    }
}

/// The user's model of a crate, or else the embedded one. Code that the user can edit has none.
#[salsa::tracked]
pub(super) fn library_of(db: &dyn Db, krate: Crate) -> Option<Arc<Library>> {
    static PARSED: LazyLock<Vec<OnceLock<ModelFile>>> =
        LazyLock::new(|| EMBEDDED.iter().map(|_| OnceLock::new()).collect());
    if krate.origin(db) != CrateOrigin::Cached {
        return None;
    }
    let package = krate.build(db).package.as_ref()?;
    let users = db.project().model_files(db).iter().map(|&file| model_file(db, file));
    let key = format!("{} = ", package.name);
    let embedded = (EMBEDDED.iter().zip(PARSED.iter()))
        .filter(|((_, text), _)| text.contains(&key))
        .map(|((_, text), parsed)| parsed.get_or_init(|| ModelFile::parse(text)));
    users.chain(embedded).find_map(|file| file.describing(package))
}
