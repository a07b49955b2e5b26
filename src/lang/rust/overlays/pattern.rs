//! The keys of a model, such as `async sync::{Mutex,RwLock}::lock*`.
//!
//! The last segment is a function's name. Each segment before it, a *qualifier*, names one of the
//! modules, the trait or the type around the function, in that order. Any of those may be left out,
//! so `fs::File::open` matches `tokio::fs::file::File::open`, wherever a release keeps it.

use super::subject::Subject;

/// One alternative of a key, with no braces left in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Pattern {
    /// As the model spells it.
    pub(super) text: String,
    only_async: bool,
    qualifiers: Vec<String>,
    name: String,
}

/// Of several patterns that match, the greatest wins. The fields are in order of weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Specificity {
    name: Precision,
    only_async: bool,
    /// How far inside the last qualifier lies: a type beats a trait, which beats a module.
    depth: usize,
    qualifiers: usize,
    letters: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Precision {
    Any,
    Partial,
    Exact,
}

impl Pattern {
    /// A pattern for each choice among the key's `{a,b}` groups.
    pub(super) fn parse_all(key: &str) -> Result<Vec<Pattern>, String> {
        expand_braces(key)?.into_iter().map(Pattern::parse).collect()
    }

    fn parse(text: String) -> Result<Pattern, String> {
        let path = text.strip_prefix("async ");
        let only_async = path.is_some();
        let mut segments = Vec::new();
        for segment in path.unwrap_or(&text).split("::") {
            let inside = segment.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
            match inside.and_then(|inside| inside.split_once(" as ")) {
                Some((ty, trait_)) => segments.extend([trait_.to_owned(), ty.to_owned()]),
                None => segments.push(segment.to_owned()),
            }
        }
        let is_word = |segment: &String| {
            let is_letter = |letter: char| letter.is_alphanumeric() || "_*".contains(letter);
            !segment.is_empty() && segment.chars().all(is_letter)
        };
        if !segments.iter().all(is_word) {
            return Err(format!(
                "`{text}` is no pattern; write one like `fs::*`, `Pool::get*` or \
                 `<Pool as Drop>::drop`"
            ));
        }
        let name = segments.pop().unwrap_or_default();
        Ok(Pattern { text, only_async, qualifiers: segments, name })
    }

    pub(super) fn rank(&self, subject: &Subject<'_>) -> Option<Specificity> {
        if !fits(&self.name, subject.name.as_str()) {
            return None;
        }
        // From the inside out, so that each qualifier takes the innermost place that it can.
        let mut around = subject.around.iter().enumerate().rev();
        let mut depth = 0;
        for qualifier in self.qualifiers.iter().rev() {
            let (index, _) = around.find(|(_, name)| fits(qualifier, name.as_str()))?;
            depth = depth.max(index + 1);
        }
        if self.only_async && !subject.is_async() {
            return None;
        }
        let name = match self.name.as_str() {
            "*" => Precision::Any,
            name if name.contains('*') => Precision::Partial,
            _ => Precision::Exact,
        };
        Some(Specificity {
            name,
            only_async: self.only_async,
            depth,
            qualifiers: self.qualifiers.len(),
            letters: letters(&self.text),
        })
    }
}

/// How many characters of a pattern are spelt out.
pub(super) fn letters(pattern: &str) -> usize {
    pattern.bytes().filter(|&byte| byte != b'*').count()
}

/// Whether `text` is `pattern` with any text in place of each `*`.
pub(super) fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let Some(between) = text.strip_prefix(start).and_then(|text| text.strip_suffix(end)) else {
        return false;
    };
    middle.split('*').try_fold(between, |text, part| Some(text.split_once(part)?.1)).is_some()
}

const MAX_ALTERNATIVES: usize = 1024;

fn expand_braces(key: &str) -> Result<Vec<String>, String> {
    let mut expanded = vec![String::new()];
    let mut rest = key.trim();
    while let Some((before, after)) = rest.split_once('{') {
        let group = after.split_once('}').filter(|(group, _)| !group.contains('{'));
        let Some((group, after)) = group else {
            return Err(format!("in `{key}`, close each `{{` before the next one"));
        };
        if expanded.len() * group.split(',').count() > MAX_ALTERNATIVES {
            return Err(format!("`{key}` has over {MAX_ALTERNATIVES} alternatives; split it"));
        }
        let choices = |start: String| {
            group.split(',').map(move |choice| format!("{start}{before}{}", choice.trim()))
        };
        expanded = expanded.into_iter().flat_map(choices).collect();
        rest = after;
    }
    Ok(expanded.into_iter().map(|start| start + rest).collect())
}
