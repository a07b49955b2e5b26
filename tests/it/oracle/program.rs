//! Chooses a landing and a chain of carriers, and writes them out as Rust.

use fastrand::Rng;

use super::execution::Unit;
use super::table::{CARRIERS, ENDINGS, Entry, SOURCES, WRAPPERS, is_separator};

/// The most carriers in one program, apart from an ending.
const DEPTH: usize = 4;

#[derive(Clone)]
pub struct Program {
    pub landing: &'static Entry,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    /// Makes `x`, for a landing that leaves that to it.
    Start(&'static Entry),
    Carry(&'static Entry),
    Wrap(&'static Entry),
    /// Undoes the latest wrapper. Those that are left are undone at the end.
    Open,
    End(&'static Entry),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Effectful,
    Twin,
}

/// What `x` is at some point of a program.
#[derive(Clone)]
struct Held {
    type_name: String,
    properties: Vec<&'static str>,
    /// The code that undoes the outermost wrapper.
    open: String,
}

impl Step {
    pub fn entry(self) -> Option<&'static Entry> {
        match self {
            Step::Start(entry) | Step::Carry(entry) | Step::Wrap(entry) | Step::End(entry) => {
                Some(entry)
            }
            Step::Open => None,
        }
    }
}

/// Every carrier, as a step.
pub fn all_steps() -> Vec<Step> {
    let mut steps: Vec<_> = CARRIERS.iter().map(Step::Carry).collect();
    steps.extend(SOURCES.iter().map(Step::Start));
    steps.extend(WRAPPERS.iter().map(Step::Wrap));
    steps.extend(ENDINGS.iter().map(Step::End));
    steps
}

impl Program {
    /// Each carrier alone, with a landing that suits it, and then chains without end.
    pub fn sequence(landings: &'static [Entry], seed: u64) -> impl Iterator<Item = Program> {
        let mut rng = Rng::with_seed(seed);
        let mut alone = all_steps().into_iter();
        std::iter::repeat_with(move || match alone.next() {
            Some(step) => {
                let all = landings.iter().map(|landing| Program { landing, steps: vec![step] });
                let suited: Vec<_> = all.filter(Program::is_well_typed).collect();
                rng.choice(suited).expect("some landing suits each carrier")
            }
            None => Program::random(landings, &mut rng),
        })
    }

    fn random(landings: &'static [Entry], rng: &mut Rng) -> Program {
        let mut program = Program { landing: rng.choice(landings).unwrap(), steps: Vec::new() };
        let depth = rng.usize(1..=DEPTH);
        if rng.bool() {
            program.push_if_it_fits(Step::Start(rng.choice(&*SOURCES).unwrap()));
        }
        while program.carriers().count() < depth {
            let step = match rng.u8(..10) {
                0 => Step::Open,
                1 | 2 => Step::Wrap(rng.choice(&*WRAPPERS).unwrap()),
                _ => Step::Carry(rng.choice(&*CARRIERS).unwrap()),
            };
            program.push_if_it_fits(step);
        }
        program.push_if_it_fits(Step::End(rng.choice(&*ENDINGS).unwrap()));
        program
    }

    fn push_if_it_fits(&mut self, step: Step) {
        // A carrier's impls would overlap with a second copy of themselves.
        if step == Step::Open || !self.steps.contains(&step) {
            self.steps.push(step);
            if !self.is_well_typed() {
                self.steps.pop();
            }
        }
    }

    pub fn carriers(&self) -> impl Iterator<Item = &'static str> {
        self.steps.iter().filter_map(|step| step.entry()).map(|entry| entry.name)
    }

    /// The programs that leave out some of the steps, shortest first.
    pub fn simplifications(&self) -> Vec<Program> {
        let subset = |mask: u32| {
            let kept = self.steps.iter().enumerate().filter(|(index, _)| mask >> index & 1 == 1);
            Program { landing: self.landing, steps: kept.map(|(_, step)| *step).collect() }
        };
        let all = (0..(1 << self.steps.len()) - 1).map(subset);
        let mut simpler: Vec<_> = all.filter(Program::is_well_typed).collect();
        simpler.sort_by_key(|program| program.steps.len());
        simpler
    }

    fn is_well_typed(&self) -> bool {
        self.expand(Side::Effectful).is_some()
    }

    pub fn unit(&self, side: Side) -> Unit {
        let argument = choose(&self.landing.argument, side);
        let argument = if argument.is_empty() { "()" } else { &argument };
        let passed = if self.landing.argument.is_empty() { "" } else { "argument" };
        Unit {
            items: indent(&self.expand(side).unwrap()),
            call: format!(
                "in_world(|world| {{ let argument = {argument}; harness::begin(); \
                 let result = run({passed}); harness::end(); result }})"
            ),
        }
    }

    /// The module's items, unless a step does not suit the type that reaches it.
    fn expand(&self, side: Side) -> Option<String> {
        let landing = self.landing;
        let Entry { items, parameter, code, .. } = landing;
        let mut text =
            choose(&format!("{items}\npub fn run({parameter}) -> usize {{\n{code}\n}}"), side);
        // The block ends the carriers' borrows before the landing reads its result.
        text = text.replace("$REST", "{$REST}");
        let make = format!("({})", choose(&landing.make, side));
        match (self.steps.first(), landing.make.is_empty()) {
            (Some(Step::Start(_)), true) => return None,
            (Some(Step::Start(_)), false) | (_, true) => {}
            (_, false) => text = continue_with(&text, &format!("let x = {make};"), ""),
        }
        let mut layers = vec![Held {
            type_name: choose(&landing.held_type, side),
            properties: landing.is.split(' ').collect(),
            open: choose(&landing.touch, side),
        }];
        for (number, step) in (1..).zip(&self.steps) {
            let Some(entry) = step.entry() else {
                let wrapper = layers.pop().filter(|_| !layers.is_empty())?;
                text = continue_with(&text, &wrapper.open, "");
                continue;
            };
            let held = layers.last().unwrap();
            if !entry.needs.split_whitespace().all(|need| held.allows(need)) {
                return None;
            }
            let fill = |template: &str| {
                held.fill(&rename(template, &entry.declared, number)).replace("$MAKE", &make)
            };
            text = continue_with(&text, &fill(&entry.code), &fill(&entry.items));
            match step {
                Step::End(_) => return Some(text.replace("$REST", "")),
                Step::Wrap(_) => {
                    let kept = entry.keeps.split(' ').filter(|property| held.allows(property));
                    layers.push(Held {
                        type_name: fill(&entry.held_type),
                        properties: kept.chain(entry.is.split(' ')).collect(),
                        open: fill(&entry.open),
                    });
                }
                _ => {}
            }
        }
        for layer in layers.iter().rev() {
            text = continue_with(&text, &layer.open, "");
        }
        Some(text.replace("$REST", ""))
    }
}

impl Held {
    fn allows(&self, need: &str) -> bool {
        match need {
            "again" => self.allows("copy") || self.allows("unique"),
            _ => self.properties.contains(&need),
        }
    }

    fn fill(&self, template: &str) -> String {
        let again = if self.allows("copy") { "x" } else { "&mut *x" };
        template.replace("$T", &self.type_name).replace("$AGAIN", again)
    }
}

/// Puts `code` in the hole of `text`. The result has one hole again.
fn continue_with(text: &str, code: &str, items: &str) -> String {
    let has_hole = code.contains("$REST") || items.contains("$REST");
    let hole = if has_hole { "" } else { "\n$REST" };
    // The items come first, because a macro must be defined before it is used.
    format!("{items}\n{}", text.replace("$REST", &format!("\n{code}{hole}\n")))
}

/// Resolves each `[[effectful ~ twin]]`.
fn choose(template: &str, side: Side) -> String {
    let Some((before, rest)) = template.split_once("[[") else { return template.into() };
    let (both, after) = rest.split_once("]]").unwrap();
    let (effectful, twin) = both.split_once(" ~ ").unwrap();
    let chosen = if side == Side::Twin { twin } else { effectful };
    format!("{before}{chosen}{}", choose(after, side))
}

/// Numbers the names that a carrier declares, so that no two carriers clash.
fn rename(template: &str, names: &[&str], number: usize) -> String {
    let mut renamed = String::new();
    for piece in template.split_inclusive(is_separator) {
        let word = piece.trim_end_matches(is_separator);
        let is_member = renamed.ends_with('.') && !renamed.ends_with("..");
        if names.contains(&word) && !is_member {
            renamed.push_str(&format!("{word}{number}{}", &piece[word.len()..]));
        } else {
            renamed.push_str(piece);
        }
    }
    renamed
}

/// Indents by the depth of braces, for whoever reads a failure.
fn indent(text: &str) -> String {
    let mut indented = String::new();
    let mut depth = 1;
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let margin = "    ".repeat(depth - usize::from(line.starts_with('}')));
        indented.push_str(&format!("{margin}{line}\n"));
        depth = depth + line.matches('{').count() - line.matches('}').count();
    }
    indented
}
