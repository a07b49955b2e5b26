//! Which files a word occurs in.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use thin_vec::ThinVec;

use crate::base::{File, Symbol};

/// It may name too many files, and never too few: words are known by a hash, and none is forgotten.
#[derive(Default)]
pub(super) struct Mentions {
    by_word: FxHashMap<u32, ThinVec<File>>,
    files: FxHashSet<File>,
}

fn hash(word: &[u8]) -> u32 {
    FxBuildHasher.hash_one(word) as u32
}

/// Any character outside ASCII ends a word, both in a file and in a name that is looked up.
fn words(text: &str) -> impl Iterator<Item = &[u8]> {
    let parts = text.as_bytes().split(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_');
    parts.filter(|word| !word.is_empty())
}

impl Mentions {
    pub(super) fn knows(&self, file: File) -> bool {
        self.files.contains(&file)
    }

    pub(super) fn add(&mut self, file: File, text: &str) {
        let is_new = self.files.insert(file);
        for word in words(text).map(hash).collect::<FxHashSet<u32>>() {
            let files = self.by_word.entry(word).or_default();
            // A list is in order of arrival, so a file that is edited again is found near its end.
            match if is_new { None } else { files.iter().rposition(|&it| it == file) } {
                Some(at) => {
                    let last = files.len() - 1;
                    files.swap(at, last);
                }
                None => files.push(file),
            }
        }
    }

    /// `None` for a name that has no word to go by.
    pub(super) fn files_with(&self, name: Symbol) -> Option<&[File]> {
        let word = words(name.as_str()).max_by_key(|word| word.len())?;
        Some(self.by_word.get(&hash(word)).map_or(&[], |files| files))
    }
}
