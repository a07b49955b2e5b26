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
    pub(super) functions: Vec<Entry<Arc<Rule>>>,
    pub(super) types: Vec<Entry<Interior>>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Entry<T> {
    pub(super) pattern: Pattern,
    pub(super) line: u32,
    pub(super) value: T,
}

/// What a modelled type is like inside, in place of its fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interior {
    /// It changes only behind a `&mut`, as far as a caller can tell.
    Plain,
    /// It can change behind a `&`, as a lock can.
    Cell,
    /// A cell that its clones share, as the ends of a channel do.
    Handle,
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
    functions: BTreeMap<String, Spanned<String>>,
    #[serde(default)]
    cells: Vec<Spanned<String>>,
    #[serde(default)]
    handles: Vec<Spanned<String>>,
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
            match Rule::parse(words.get_ref()) {
                Ok(rule) => library.functions.extend(self.entries(key, line, Arc::new(rule))),
                Err(message) => self.mistakes.push((line, message)),
            }
        }
        let lists = [(&written.cells, Interior::Cell), (&written.handles, Interior::Handle)];
        for (keys, interior) in lists {
            for key in keys {
                library.types.extend(self.entries(key.get_ref(), line(key.span().start), interior));
            }
        }
        if self.mistakes.len() == earlier_mistakes {
            self.libraries.push(Arc::new(library));
        }
    }

    fn entries<T: Clone>(&mut self, key: &str, line: u32, value: T) -> Vec<Entry<T>> {
        let patterns = Pattern::parse_all(key).unwrap_or_else(|message| {
            self.mistakes.push((line, message));
            Vec::new()
        });
        patterns.into_iter().map(|pattern| Entry { pattern, line, value: value.clone() }).collect()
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
}

/// The value of the most specific entry that matches. Among equals, the one written last wins.
pub(super) fn best<'e, T>(entries: &'e [Entry<T>], subject: &Subject<'_>) -> Option<&'e T> {
    let ranked = entries.iter().filter_map(|entry| Some((entry.pattern.rank(subject)?, entry)));
    ranked.max_by_key(|(rank, entry)| (*rank, entry.line)).map(|(_, entry)| &entry.value)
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
