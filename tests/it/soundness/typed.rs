//! Random functions in the languages with declared types. Each variable has a width of its own, so
//! that promotions, conversions and wrapping all occur.

use fastrand::Rng;

use super::Traced;
use super::programs::signature;
use super::spellings::Spelling;

const VARIABLES: [&str; 5] = ["a", "b", "x", "y", "z"];

struct Writer<'a> {
    spelling: &'a Spelling,
    rng: Rng,
    /// Of each of [`VARIABLES`].
    types: [&'static str; 5],
    program: Traced,
    depth: usize,
}

pub fn program(spelling: &Spelling, seed: u64) -> Traced {
    let mut rng = Rng::with_seed(seed);
    let types = VARIABLES.map(|_| spelling.types[rng.usize(..spelling.types.len())]);
    let program = Traced { seed, ..Traced::default() };
    let mut writer = Writer { spelling, rng, types, program, depth: 0 };
    writer.program.source = format!("{}\n", spelling.file_start);
    writer.line(spelling.header);
    writer.program.traced = writer.program.traced.replace("subject", &format!("subject{seed}"));
    for (index, name) in VARIABLES.into_iter().enumerate() {
        let value = match index {
            0 => writer.converted("p", name),
            1 => writer.converted("q", name),
            _ => writer.literal(),
        };
        writer
            .line(&fill(spelling.declaration, &[("T", types[index]), ("V", name), ("E", &value)]));
    }
    writer.line(spelling.prologue);
    for _ in 0..writer.rng.usize(5..11) {
        writer.statement();
    }
    writer.simple("return");
    writer.line("}");
    writer.program.source += spelling.file_end;
    writer.program
}

/// Replaces each `$NAME`.
fn fill(template: &str, parts: &[(&str, &str)]) -> String {
    parts
        .iter()
        .fold(template.to_owned(), |text, (name, part)| text.replace(&format!("${name}"), part))
}

impl Writer<'_> {
    fn next_line(&self) -> usize {
        self.program.source.lines().count() + 1
    }

    fn line(&mut self, text: &str) {
        let line = format!("{}{text}\n", "    ".repeat(self.depth));
        self.program.source += &line;
        self.program.traced += &line;
    }

    /// Adds a call of the harness to the traced copy alone.
    fn trace(&mut self, function: &str, first: &str, values: &[&str]) {
        let wide = |value: &&str| {
            fill(self.spelling.conversion, &[("T", self.spelling.widest), ("E", value)])
        };
        let values: Vec<_> = values.iter().map(wide).collect();
        let line = self.next_line();
        self.program.traced += &format!("{function}({line}, {first}{});\n", values.join(", "));
    }

    fn simple(&mut self, text: &str) {
        self.trace("probe", "", &VARIABLES);
        self.line(&format!("{text};"));
    }

    /// A header and the statements under it, which end in `last`. The block is left open.
    fn open(&mut self, header: &str, last: Option<&str>) {
        self.line(header);
        self.depth += 1;
        for _ in 0..self.rng.usize(1..4) {
            self.statement();
        }
        last.into_iter().for_each(|last| self.simple(last));
        self.depth -= 1;
    }

    fn statement(&mut self) {
        let spelling = self.spelling;
        let target = self.pick(&VARIABLES);
        let other = self.pick(&VARIABLES);
        let limit = self.rng.u8(1..12).to_string();
        match self.rng.u8(if self.depth < 3 { 0 } else { 8 }..24) {
            0..=3 => {
                self.trace("probe", "", &VARIABLES);
                let condition = self.condition(2);
                let exit = (self.rng.u8(..5) == 0).then_some("return");
                self.open(&format!("if ({condition}) {{"), exit);
                if self.rng.bool() {
                    self.open("} else {", None);
                }
                self.line("}");
            }
            4 => {
                let start = self.rng.u8(..9);
                self.simple(&format!("{target} = {start}"));
                let condition = format!("{target} {} {limit}", self.pick(&["<", "<="]));
                self.open(
                    &format!("{} ({condition}) {{", spelling.repeat),
                    Some(&format!("{target}++")),
                );
                self.line("}");
            }
            5 => {
                let counter = format!("i{}", self.depth);
                let header =
                    fill(self.pick(spelling.counting_loops), &[("V", &counter), ("E", &limit)]);
                let copy = format!("{target} = {}", self.converted(&counter, target));
                let last = self.pick(&["break", "continue", &copy, &copy]);
                self.open(&header, Some(last));
                self.line("}");
            }
            6 => {
                let [header, arms @ ..] = spelling.switch else { return };
                self.line(&fill(header, &[("V", target)]));
                for arm in arms {
                    let (start, end) = arm.split_once("$BODY").unwrap_or((arm, ""));
                    self.open(start, None);
                    self.line(end);
                }
                self.line("}");
            }
            7 if let Some(handler) = spelling.handler => {
                self.open("try {", None);
                if self.rng.bool() {
                    self.open(&fill(handler, &[("V", &format!("e{}", self.depth))]), None);
                } else {
                    self.line("} finally {");
                    self.simple(&format!("{target}++"));
                }
                self.line("}");
            }
            8..=10 => {
                let wide = self.operand(other, target);
                let extra = fill(
                    self.pick(spelling.statements),
                    &[("V", target), ("W", &wide), ("T", self.type_of(target))],
                );
                self.simple(&extra);
            }
            11 | 12 => {
                let value =
                    format!("{target} {} {}", self.pick(&["/", "%"]), self.operand(other, target));
                let divisor = self.operand(other, target);
                self.trace("divisor", "", &[&divisor]);
                self.simple(&format!("{target} = {}", self.converted(&value, target)));
            }
            // The same few expressions, so that some are computed twice.
            13..=15 => {
                let value = format!("a {} {}", self.pick(&["+", "*"]), self.pick(&["a", "3"]));
                let name = signature(&value);
                self.trace("computed", &format!("\"{name}\", "), &[&value]);
                self.program.claims.push((self.next_line() as u32, name));
                self.simple(&format!("{target} = {}", self.converted(&value, target)));
            }
            _ => {
                let value = self.expression(target, 2);
                self.simple(&format!("{target} = {}", self.converted(&value, target)));
            }
        }
    }

    fn condition(&mut self, depth: u8) -> String {
        match self.rng.u8(if depth > 0 { 0 } else { 3 }..10) {
            0 | 1 => {
                let op = self.pick(&["&&", "||"]);
                format!("({} {op} {})", self.condition(depth - 1), self.condition(depth - 1))
            }
            2 => format!("!({})", self.condition(depth - 1)),
            3 => fill(self.pick(self.spelling.conditions), &[("V", self.pick(&VARIABLES))]),
            _ => {
                let left = self.pick(&VARIABLES);
                let right = if self.rng.bool() { self.literal() } else { self.expression(left, 1) };
                match self.pick(&["<", "<=", ">", ">=", "==", "!="]) {
                    op @ ("==" | "!=") if self.rng.bool() || !self.spelling.equates_types => {
                        format!("{left} {op} {}", self.converted(&right, left))
                    }
                    op => format!("{left} {op} {right}"),
                }
            }
        }
    }

    /// An expression with a variable in it. Where types do not mix, it has that of `like`.
    fn expression(&mut self, like: &'static str, depth: u8) -> String {
        let variable = self.pick(&VARIABLES);
        let left = self.operand(variable, like);
        if depth == 0 {
            return left;
        }
        let right = if self.rng.bool() { self.literal() } else { self.expression(like, depth - 1) };
        let form = self.pick(self.spelling.expressions);
        format!("({})", fill(form, &[("V", &left), ("W", &right), ("T", self.type_of(like))]))
    }

    fn operand(&self, variable: &str, like: &str) -> String {
        if self.spelling.mixes_types { variable.to_owned() } else { self.converted(variable, like) }
    }

    fn converted(&self, value: &str, like: &str) -> String {
        fill(self.spelling.conversion, &[("T", self.type_of(like)), ("E", value)])
    }

    fn type_of(&self, variable: &str) -> &'static str {
        self.types[VARIABLES.iter().position(|name| *name == variable).unwrap()]
    }

    fn literal(&mut self) -> String {
        self.pick(&[0, 1, 1, 2, 4, 5, 7, 64, 100, 127]).to_string()
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }
}
