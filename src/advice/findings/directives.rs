//! What the `purelens:` comments of one file say.

use std::ops::RangeInclusive;

use super::{Mistake, Rule, choices};
use crate::base::{Db, Def, File, Language};
use crate::effects::Level;
use crate::lang::comments::{MarkedComment, Subject, marked_comments};

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Directives {
    /// The item, the level that it is held to, and the comment's line.
    pub(crate) contracts: Vec<(Def, Level, u32)>,
    /// By the comment's line.
    allowed: Vec<(u32, Rule)>,
    pub(crate) mistakes: Vec<Mistake>,
}

#[salsa::tracked]
pub(crate) fn directives(db: &dyn Db, file: File) -> Directives {
    let mut all = Directives::default();
    for comment in marked_comments(db, file) {
        if let Err(message) = all.add(&comment, file.language(db))
            && !comment.is_doc
        {
            all.mistakes.push(Mistake { line: comment.line, message });
        }
    }
    all
}

impl Directives {
    /// Whether a comment on one of `lines`, or just above them, silences the rule.
    pub(super) fn allows(&self, rule: Rule, lines: RangeInclusive<u32>) -> bool {
        let from_above =
            &self.allowed[self.allowed.partition_point(|(line, _)| line + 1 < *lines.start())..];
        from_above
            .iter()
            .take_while(|(line, _)| line <= lines.end())
            .any(|(_, allowed)| *allowed == rule)
    }

    /// Whatever follows the directive is its author's reason.
    fn add(&mut self, comment: &MarkedComment<'_>, language: Language) -> Result<(), String> {
        let is_in_word = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '-');
        let (word, rest) = comment
            .text
            .split_at(comment.text.find(|it| !is_in_word(it)).unwrap_or(comment.text.len()));
        let levels = choices::levels().into_iter().map(|(name, level)| (name, Some(level)));
        let Some(level) =
            choices::pick("directive", word, &levels.chain([("allow", None)]).collect::<Vec<_>>())?
        else {
            let list = rest.trim_start().strip_prefix('(').and_then(|rest| rest.split_once(')'));
            let (names, _) =
                list.ok_or("`allow` needs its rules in brackets, such as `allow(dead-store)`")?;
            for name in names.split(',') {
                self.allowed
                    .push((comment.line, choices::pick("rule", name.trim(), &choices::rules())?));
            }
            return Ok(());
        };
        match comment.subject {
            Subject::Item(item) => self.contracts.push((item, level, comment.line)),
            Subject::Inactive => {}
            Subject::Nothing if language != Language::Rust => {
                return Err(format!(
                    "purity is checked for Rust only, and this is {language}; remove the contract"
                ));
            }
            Subject::Nothing => {
                return Err("this contract matches no function; put it on a line of its own above a function with a \
                            body, or above an `impl`, trait or `mod` that holds one"
                    .into());
            }
        }
        Ok(())
    }
}
