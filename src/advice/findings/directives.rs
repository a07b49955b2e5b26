//! What the `purelens:` comments of one file say.
//!
//! A *directive* is a list of words after the marker, and whatever follows is its author's reason:
//! `// purelens: pure, no_panic, allow(dead-store) because prices are cached`.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::choices;
use super::policy::Mistake;
use super::rule::Rule;
use crate::base::{Db, Def, File, Language};
use crate::effects::{HazardKind, Level};
use crate::lang::comments::{MarkedComment, Subject, Unloaded, marked_comments};

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Directives {
    pub(crate) contracts: FxHashMap<Def, Vec<Promise>>,
    /// The lines of the contracts on code that is not part of the analysed program.
    pub(crate) unloaded: Vec<(u32, Unloaded)>,
    /// By the line of code on which the rule is silenced.
    allowed: Vec<(u32, Rule)>,
    pub(crate) mistakes: Vec<Mistake>,
}

/// What one comment asks of an item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Promise {
    pub(crate) level: Option<Level>,
    /// The hazards that it rules out.
    pub(crate) hazards: Vec<HazardKind>,
    pub(crate) line: u32,
}

#[salsa::tracked]
pub(crate) fn directives(db: &dyn Db, file: File) -> Directives {
    let mut all = Directives::default();
    for comment in marked_comments(db, file).iter().filter(|comment| !is_prose(comment)) {
        if let Err(message) = all.add(comment, file.language(db)) {
            all.mistakes.push(Mistake { line: comment.line, message });
        }
    }
    all.allowed.sort();
    all
}

impl Directives {
    /// Whether a comment silences the rule on one of `lines`.
    pub(super) fn allows(&self, rule: Rule, lines: RangeInclusive<u32>) -> bool {
        let start = self.allowed.partition_point(|(line, _)| line < lines.start());
        let on_lines = self.allowed[start..].iter().take_while(|(line, _)| line <= lines.end());
        on_lines.into_iter().any(|(_, allowed)| *allowed == rule)
    }

    fn add(&mut self, comment: &MarkedComment<'_>, language: Language) -> Result<(), String> {
        if let Some(marker) = comment.near_miss {
            return Err(format!(
                "this looks like a directive, but `{marker}` does not start one; \
                 write `purelens:`, or reword the comment"
            ));
        }
        let directive = Directive::parse(comment.text)?;
        self.allowed.extend(directive.allowed.iter().map(|&rule| (comment.code_line, rule)));
        let Directive { level, hazards, .. } = directive;
        if level.is_none() && hazards.is_empty() {
            return Ok(());
        }
        let promise = Promise { level, hazards, line: comment.line };
        match &comment.subject {
            Subject::Items(items) => {
                for &item in items {
                    self.contracts.entry(item).or_default().push(promise.clone());
                }
            }
            // It asks for nothing, so nothing goes unchecked.
            Subject::Unloaded(_) if level == Some(Level::Impure) && promise.hazards.is_empty() => {}
            Subject::Unloaded(why) => self.unloaded.push((comment.line, why.clone())),
            Subject::Nothing if language != Language::Rust => {
                return Err(format!(
                    "purity is checked for Rust only, and this is {language}; remove the contract"
                ));
            }
            Subject::Nothing => {
                return Err("this contract matches no function; put it on a line of its own \
                            above a function with a body, or above an `impl`, trait or `mod` \
                            that holds one"
                    .into());
            }
        }
        Ok(())
    }
}

/// Whether the comment only happens to start like a directive.
fn is_prose(comment: &MarkedComment<'_>) -> bool {
    let (word, rest) = split_word(comment.text);
    let is_one_word = !word.is_empty() && rest.trim_matches(['.', ')', ']', ' ']).is_empty();
    let is_known = match next_word(comment.text) {
        Ok((Word::Allow, rest)) => {
            rest.trim_start().starts_with('(') || comment.near_miss.is_none()
        }
        known => known.is_ok(),
    };
    let is_misspelt = choices::nearest(word, &words()).is_some();
    match comment.near_miss {
        // `purelens allows this` is a sentence, and `purelens prue` is not.
        Some(_) => !(is_known || is_misspelt && (is_one_word || rest.starts_with(['(', ',']))),
        None => comment.is_doc && !(is_known || is_misspelt || is_one_word),
    }
}

#[derive(Default)]
struct Directive {
    level: Option<Level>,
    hazards: Vec<HazardKind>,
    allowed: Vec<Rule>,
}

#[derive(Clone, Copy)]
enum Word {
    Level(Level),
    Without(HazardKind),
    Allow,
}

impl Directive {
    fn parse(text: &str) -> Result<Directive, String> {
        let mut directive = Directive::default();
        let mut next = Some(next_word(text)?);
        while let Some((word, mut rest)) = next {
            match word {
                Word::Level(level) if directive.level.is_some_and(|first| first != level) => {
                    return Err("this contract names two levels; keep one".into());
                }
                Word::Level(level) => directive.level = Some(level),
                Word::Without(kind) => directive.hazards.push(kind),
                Word::Allow => rest = directive.allow(rest)?,
            }
            next = later_word(rest)?;
        }
        Ok(directive)
    }

    /// Reads the bracketed rules at the start of `text`, and gives what follows them.
    fn allow<'t>(&mut self, text: &'t str) -> Result<&'t str, String> {
        let list = text.trim_start().strip_prefix('(').and_then(|rest| rest.split_once(')'));
        let (names, rest) =
            list.ok_or("`allow` needs its rules in brackets, such as `allow(dead-store)`")?;
        for name in names.split(',') {
            self.allowed.push(choices::pick("rule", name.trim(), &choices::rules())?);
        }
        Ok(rest)
    }
}

fn words() -> choices::Choices<Word> {
    let levels = choices::levels().into_iter().map(|(name, level)| (name, Word::Level(level)));
    let hazards = HazardKind::ALL.map(|kind| (kind.contract_word(), Word::Without(kind)));
    levels.chain(hazards).chain([("allow", Word::Allow)]).collect()
}

/// The word at the start of `text`, which may be written as two (`strictly pure`), and the rest.
fn next_word(text: &str) -> Result<(Word, &str), String> {
    let (first, rest) = split_word(text);
    let (second, after_both) = split_word(rest.trim_start());
    match choices::find(&format!("{first}{second}"), &words()) {
        Some(word) if !second.is_empty() => Ok((word, after_both)),
        _ => Ok((choices::pick("directive", first, &words())?, rest)),
    }
}

/// The next word of a list, or `None` where the reason starts. A lone word that is nearly one of
/// the list's is a mistake, since as a reason it would be ignored.
fn later_word(text: &str) -> Result<Option<(Word, &str)>, String> {
    let text = text.trim_start_matches([',', '+', '&', '|', ';', ' ', '\t']);
    let text = text.strip_prefix("and ").unwrap_or(text);
    let ends_item = |rest: &str| rest.trim().is_empty() || rest.starts_with(',');
    match next_word(text) {
        Ok((word @ Word::Allow, rest)) => Ok(rest.starts_with('(').then_some((word, rest))),
        Ok((word @ Word::Level(_), rest)) => Ok(ends_item(rest).then_some((word, rest))),
        Ok(hazard) => Ok(Some(hazard)),
        Err(mistake) => {
            let (word, rest) = split_word(text);
            let is_misspelt = ends_item(rest) && choices::nearest(word, &words()).is_some();
            if is_misspelt || word.starts_with("no_") { Err(mistake) } else { Ok(None) }
        }
    }
}

fn split_word(text: &str) -> (&str, &str) {
    let is_in_word = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '-');
    text.split_at(text.find(|letter| !is_in_word(letter)).unwrap_or(text.len()))
}
