//! What a model or an assumption says of a function: words such as `db blocks writes(self)`.

use crate::base::Symbol;

/// The effect kinds, the resources of `io`, and the two halves of a hash from a seed of one's own.
const EFFECTS: &str = "reads_state env time writes_global io random thread foreign \
                       console log fs net db process other makes_seed uses_seed";
const HAZARDS: &str = "blocks unblocks nondeterministic no_panic no_alloc";
const OTHER_WORDS: &str = "pure unknown source spawns lends direct \
                           reads(..) writes(..) once(..) channel(..) calls(..) drops(..)";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rule {
    /// As the model spells it.
    pub(super) text: String,
    /// Its words for effects and for hazards.
    pub(crate) effects: Vec<Symbol>,
    /// The parameters through which it reads a cell, by name.
    pub(crate) reads: Vec<Symbol>,
    /// Those that it writes through, besides each that holds a `&mut`.
    pub(crate) writes: Vec<Symbol>,
    pub(crate) once: Vec<Symbol>,
    pub(crate) channel: Vec<Symbol>,
    /// It takes a `&mut` only to hand it back, and writes nothing through it.
    pub(crate) lends: bool,
    /// The type parameters and traits whose bounds it calls, if not all.
    pub(crate) calls: Option<Vec<Symbol>>,
    /// The type parameters whose values it drops, if not those of the arguments that it keeps nowhere.
    pub(crate) drops: Option<Vec<Symbol>>,
    /// What it calls runs on another thread or task.
    pub(crate) spawns: bool,
    /// It counts only where it is called by name, and not as a method of a bound.
    pub(crate) is_direct: bool,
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

    pub(crate) fn says(&self, word: &str) -> bool {
        self.effects.iter().any(|own| own.as_str() == word)
    }

    /// Whether a destructor with this rule does more than free memory.
    pub(crate) fn does_something(&self) -> bool {
        let accesses = [&self.reads, &self.writes, &self.channel];
        self.is_unknown
            || accesses.iter().any(|names| !names.is_empty())
            || self.effects.iter().any(|word| is_among(EFFECTS, word.as_str()))
    }

    fn add_word(&mut self, word: &str) -> Result<(), String> {
        match word {
            "pure" => {}
            "unknown" => self.is_unknown = true,
            "source" => self.is_source = true,
            "spawns" => self.spawns = true,
            "lends" => self.lends = true,
            "direct" => self.is_direct = true,
            _ if is_among(EFFECTS, word) || is_among(HAZARDS, word) => {
                self.effects.push(Symbol::new(word));
            }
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

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

fn unknown_word(word: &str) -> String {
    let known: Vec<&str> =
        [EFFECTS, HAZARDS, OTHER_WORDS].iter().flat_map(|it| it.split(' ')).collect();
    format!("unknown word `{word}`; use one of {}", known.join(", "))
}
