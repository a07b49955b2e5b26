//! Which function of one revision is which of the other.

use std::collections::{BTreeSet, VecDeque};
use std::hash::Hash;
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use crate::api::{Diagnostic, Purity, Result, Snapshot};
use crate::workspace::paths;

/// The verdicts of one revision.
pub(super) struct Side {
    functions: Vec<Purity>,
    /// By index, the code of the functions in edited files, without layout or comment lines.
    code: FxHashMap<usize, String>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

pub(super) struct Pair<'a> {
    pub(super) old: &'a Purity,
    pub(super) new: &'a Purity,
    pub(super) is_edited: bool,
}

/// Each list is in file and line order.
pub(super) struct Pairs<'a> {
    pub(super) kept: Vec<Pair<'a>>,
    pub(super) added: Vec<&'a Purity>,
    pub(super) removed: Vec<&'a Purity>,
}

impl Side {
    pub(super) fn of(snapshot: &Snapshot, edited: &BTreeSet<PathBuf>) -> Result<Side> {
        let report = snapshot.purity_report()?;
        let mut code = FxHashMap::default();
        let mut first = 0;
        for in_file in report.functions.chunk_by(|a, b| a.function.file == b.function.file) {
            let path = paths::normalize(&snapshot.root().join(&in_file[0].function.file));
            if edited.contains(&path) {
                let text = snapshot.text(&path)?;
                let lines: Vec<&str> = text.lines().collect();
                code.extend((first..).zip(in_file.iter().map(|it| code_of(it, &lines))));
            }
            first += in_file.len();
        }
        Ok(Side { functions: report.functions, code, diagnostics: report.diagnostics })
    }

    fn name(&self, index: usize) -> &str {
        &self.functions[index].function.name
    }

    fn krate(&self, index: usize) -> Option<&str> {
        self.name(index).split("::").next()
    }

    fn file(&self, index: usize) -> &str {
        &self.functions[index].function.file
    }

    /// `Cart::total` of `shop::cart::Cart::total`: what stays when a function moves to another module.
    fn name_in_module(&self, index: usize) -> &str {
        let mut name = self.name(index);
        while let Some((first, rest)) = name.split_once("::")
            && !first.starts_with(|letter: char| letter.is_uppercase() || letter == '<')
        {
            name = rest;
        }
        name
    }

    fn signature(&self, index: usize) -> Option<&str> {
        self.code.get(&index)?.split('{').next()
    }
}

fn code_of(purity: &Purity, lines: &[&str]) -> String {
    let function = &purity.function;
    let own = lines.iter().take(function.end_line as usize).skip(function.line as usize - 1);
    let own = own.filter(|line| !line.trim_start().starts_with("//"));
    // Its visibility often changes with a move, and says nothing of what it does.
    let letters = own.flat_map(|line| line.chars().chain([' '])).skip(function.column as usize - 1);
    letters.filter(|letter| !letter.is_whitespace()).collect()
}

pub(super) fn pair<'a>(old: &'a Side, new: &'a Side) -> Pairs<'a> {
    let mut matching = Matching {
        old,
        new,
        old_left: (0..old.functions.len()).collect(),
        new_left: (0..new.functions.len()).collect(),
        pairs: Vec::new(),
    };
    // From the surest evidence to the weakest. The last three find a crate or a module that has
    // another name, a function that moved, and one that moved in its crate and was edited.
    matching.by(|side, at| Some((side.name(at), side.file(at), side.code.get(&at))));
    matching.by(|side, at| Some((side.name(at), side.file(at))));
    matching.by(|side, at| Some(side.name(at)));
    matching.by(|side, at| Some((side.name_in_module(at), side.file(at), side.code.get(&at))));
    matching.by(|side, at| Some((side.name_in_module(at), side.code.get(&at)?)));
    matching.by(|side, at| Some((side.krate(at), side.name_in_module(at), side.signature(at)?)));
    matching.pairs.sort_by_key(|&(_, new_index)| new_index);
    let kept = matching.pairs.iter().map(|(old_index, new_index)| Pair {
        old: &old.functions[*old_index],
        new: &new.functions[*new_index],
        is_edited: old.code.get(old_index) != new.code.get(new_index),
    });
    Pairs {
        kept: kept.collect(),
        added: matching.new_left.iter().map(|&index| &new.functions[index]).collect(),
        removed: matching.old_left.iter().map(|&index| &old.functions[index]).collect(),
    }
}

struct Matching<'a> {
    old: &'a Side,
    new: &'a Side,
    old_left: BTreeSet<usize>,
    new_left: Vec<usize>,
    pairs: Vec<(usize, usize)>,
}

impl<'a> Matching<'a> {
    /// Pairs the remaining functions that have equal keys, in their order.
    fn by<K: Eq + Hash>(&mut self, key: impl Fn(&'a Side, usize) -> Option<K>) {
        let mut waiting: FxHashMap<K, VecDeque<usize>> = FxHashMap::default();
        for &index in &self.old_left {
            if let Some(key) = key(self.old, index) {
                waiting.entry(key).or_default().push_back(index);
            }
        }
        self.new_left.retain(|&index| {
            let partner = key(self.new, index).and_then(|key| waiting.get_mut(&key)?.pop_front());
            let Some(partner) = partner else { return true };
            self.old_left.remove(&partner);
            self.pairs.push((partner, index));
            false
        });
    }
}
