//! What a model or an assumption says of a function: words such as `db blocks writes(self)`.

use crate::base::Symbol;

/// The effect kinds, then the resources of `io`, then the hazard that is not assumed of every function.
const EFFECTS: &str = "reads_state env time writes_argument writes_global io random thread foreign \
                       console log fs net db process other blocks";

const OTHER_WORDS: &str = "pure unknown source spawns lends no_panic no_alloc \
                           reads(..) writes(..) once(..) channel(..) calls(..) drops(..)";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rule {
    /// As the model spells it.
    pub(super) text: String,
    pub(crate) effects: Vec<Symbol>,
    /// The parameters through which it reads a cell, by name.
    pub(crate) reads: Vec<Symbol>,
    /// Those that it writes through, besides each that holds a `&mut`.
    pub(crate) writes: Vec<Symbol>,
    pub(crate) once: Vec<Symbol>,
    pub(crate) channel: Vec<Symbol>,
    /// It takes a `&mut` only to hand it back, and writes nothing through it.
    pub(crate) lends: bool,
    /// The type parameters whose bounds it calls, if not all.
    pub(crate) calls: Option<Vec<Symbol>>,
    /// The type parameters whose values it drops, if not those of the arguments that it keeps nowhere.
    pub(crate) drops: Option<Vec<Symbol>>,
    /// What it calls runs on another thread or task.
    pub(crate) spawns: bool,
    pub(crate) no_panic: bool,
    pub(crate) no_alloc: bool,
    pub(crate) is_unknown: bool,
    /// The model steps aside, and the function's body is analysed.
    pub(super) is_source: bool,
}

impl Rule {
    pub(super) fn parse(text: &str) -> Result<Rule, String> {
        let mut rule = Rule { text: text.to_owned(), ..Rule::default() };
        let mut rest = text.trim();
        if rest.is_empty() {
            return Err("this rule is empty; write `pure` for a function with no effect".into());
        }
        while !rest.is_empty() {
            let end = rest.find([' ', '(']).unwrap_or(rest.len());
            let (word, after) = rest.split_at(end);
            rest = match after.strip_prefix('(') {
                Some(list) => {
                    let closed = list.split_once(')');
                    let (list, after) = closed.ok_or(format!("close the `(` after `{word}`"))?;
                    let names = list.split([',', ' ']).filter(|name| !name.is_empty());
                    rule.add_list(word, names.map(Symbol::new).collect())?;
                    after.trim_start()
                }
                None => {
                    rule.add_word(word)?;
                    after.trim_start()
                }
            };
        }
        if rule.is_source && text.trim() != "source" {
            return Err("`source` leaves everything to the analysis; write it alone".into());
        }
        Ok(rule)
    }

    fn add_word(&mut self, word: &str) -> Result<(), String> {
        match word {
            "pure" => {}
            "unknown" => self.is_unknown = true,
            "source" => self.is_source = true,
            "spawns" => self.spawns = true,
            "lends" => self.lends = true,
            "no_panic" => self.no_panic = true,
            "no_alloc" => self.no_alloc = true,
            _ if EFFECTS.split(' ').any(|it| it == word) => self.effects.push(Symbol::new(word)),
            _ => return Err(unknown_word(word)),
        }
        Ok(())
    }

    fn add_list(&mut self, word: &str, names: Vec<Symbol>) -> Result<(), String> {
        match word {
            "reads" => self.reads = names,
            "writes" => self.writes = names,
            "once" => self.once = names,
            "channel" => self.channel = names,
            "calls" => self.calls = Some(names),
            "drops" => self.drops = Some(names),
            _ => return Err(unknown_word(&format!("{word}(..)"))),
        }
        Ok(())
    }
}

fn unknown_word(word: &str) -> String {
    let known: Vec<&str> = EFFECTS.split(' ').chain(OTHER_WORDS.split(' ')).collect();
    format!("unknown word `{word}`; use one of {}", known.join(", "))
}
