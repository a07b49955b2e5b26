//! Reads the landings and carriers under `tables/`.
//!
//! An entry is a name in column 1, then indented lines. A line that starts with one of the keys of
//! [`Entry`] belongs to that key, a line that is indented further continues the one before, and any
//! other is code. The value in transit is always the variable `x`. In any text:
//!
//! - `$REST` stands for the rest of the program. A carrier without it is followed by the rest.
//! - `$T` is the type of `x`, in which `'a` is the only lifetime.
//! - `$AGAIN` copies or reborrows `x`, for a closure that may be called twice.
//! - `$MAKE` is the landing's `make`.

use std::sync::LazyLock;

pub static EFFECTS: LazyLock<Vec<Entry>> =
    LazyLock::new(|| parse(include_str!("tables/landings.txt")));
pub static HAZARDS: LazyLock<Vec<Entry>> =
    LazyLock::new(|| parse(include_str!("tables/hazards.txt")));
pub static CARRIERS: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let tables = [
        include_str!("tables/language.txt"),
        include_str!("tables/functions.txt"),
        include_str!("tables/library.txt"),
        include_str!("tables/borrows.txt"),
    ];
    tables.into_iter().flat_map(parse).collect()
});
pub static SOURCES: LazyLock<Vec<Entry>> =
    LazyLock::new(|| parse(include_str!("tables/sources.txt")));
pub static WRAPPERS: LazyLock<Vec<Entry>> =
    LazyLock::new(|| parse(include_str!("tables/wrappers.txt")));
pub static ENDINGS: LazyLock<Vec<Entry>> =
    LazyLock::new(|| parse(include_str!("tables/endings.txt")));

/// A landing or a carrier. What an entry does not give is empty.
#[derive(Default, PartialEq)]
pub struct Entry {
    pub name: &'static str,
    pub code: String,
    /// `item`: items of the program's module.
    pub items: String,
    /// The names that those items declare.
    pub declared: Vec<&'static str>,
    /// `type`: the type of `x` after the code.
    pub held_type: String,
    /// `is`: what that type allows. It may be `copy`; `unique`, a `&mut`; `shared`, a `&`;
    /// `plain`, covariant and without a destructor; `static`; or show the effect when it `drops`
    /// or, if `callable`, is called.
    pub is: String,
    /// `keeps`: the properties that a wrapper has if its content does.
    pub keeps: String,
    /// `needs`: the properties that a carrier asks of `x`. `again` is `copy` or `unique`.
    pub needs: String,
    /// `open`: the code that undoes a wrapper.
    pub open: String,
    /// `shows`: the kind of effect or hazard that a landing has.
    pub shows: String,
    /// `param`: the parameter of a landing's function.
    pub parameter: String,
    /// `pass`: the argument for it.
    pub argument: String,
    /// `make`: an expression for `x` that can stand anywhere, if a landing's code leaves `x` out.
    pub make: String,
    /// `touch`: the last use of `x`, which has the effect.
    pub touch: String,
}

impl Entry {
    fn field(&mut self, key: &str) -> Option<&mut String> {
        Some(match key {
            "item" => &mut self.items,
            "type" => &mut self.held_type,
            "is" => &mut self.is,
            "keeps" => &mut self.keeps,
            "needs" => &mut self.needs,
            "open" => &mut self.open,
            "shows" => &mut self.shows,
            "param" => &mut self.parameter,
            "pass" => &mut self.argument,
            "make" => &mut self.make,
            "touch" => &mut self.touch,
            _ => return None,
        })
    }
}

fn parse(table: &'static str) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut key = "";
    for line in table.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if !line.starts_with(' ') {
            entries.push(Entry { name: line, ..Entry::default() });
            continue;
        }
        let entry = entries.last_mut().unwrap();
        let mut text = line.trim_start();
        if !line.starts_with("        ") {
            let (first_word, rest) = text.split_once(' ').unwrap_or_default();
            key = first_word;
            if entry.field(key).is_some() {
                text = rest;
            }
            if key == "item" {
                entry.declared.extend(declared_name(text));
            }
        }
        let field = match entry.field(key) {
            Some(field) => field,
            None => &mut entry.code,
        };
        if !field.is_empty() {
            field.push('\n');
        }
        field.push_str(text);
    }
    entries
}

fn declared_name(item: &str) -> Option<&str> {
    const KEYWORDS: &str = "fn struct enum union trait type const static mod macro_rules impl";
    let mut words = item.split(is_separator).filter(|word| !word.is_empty());
    let keyword = words.find(|word| KEYWORDS.split(' ').any(|keyword| keyword == *word))?;
    words.next().filter(|_| keyword != "impl")
}

pub fn is_separator(character: char) -> bool {
    !character.is_alphanumeric() && character != '_'
}
