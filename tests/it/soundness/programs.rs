//! Random small functions with branches, loops and arithmetic, each as plain source and as a copy that
//! prints what happens in it.

use std::collections::HashMap;

use fastrand::Rng;

use super::Traced;

const VARIABLES: [&str; 5] = ["a", "b", "x", "y", "z"];
/// Stands for the line's number in a traced expression.
const LINE: &str = "LINE";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Python,
    JavaScript,
    Rust,
}

pub struct Program {
    pub seed: u64,
    /// Declares a function `subject(a, b)`.
    pub source: String,
    traced: String,
    /// For each signature, the expression that has it, or `None` if several do.
    meanings: HashMap<String, Option<String>>,
    dialect: Dialect,
    rng: Rng,
    /// The type of every Rust variable.
    int: &'static str,
    /// Whether strings, booleans and null occur.
    is_mixed: bool,
    /// Expressions to use again.
    pool: Vec<Code>,
    indent: usize,
}

/// An expression as plain source, as traced source, and in a form that ignores the order of a sum or product.
#[derive(Clone)]
struct Code(String, String, String);

/// The characters of an expression in sorted order, which its normal form has too.
pub fn signature(text: &str) -> String {
    let mut characters: Vec<char> =
        text.chars().filter(|character| !" ()".contains(*character)).collect();
    characters.sort_unstable();
    characters
        .into_iter()
        .map(|character| if character == '"' { '\'' } else { character })
        .collect()
}

impl Dialect {
    pub fn file_name(self) -> &'static str {
        self.choose("programs.py", "programs.js", "programs.rs")
    }

    /// A script that runs every program on many arguments.
    pub fn harness(self, programs: &[Program]) -> String {
        let run = |program: &Program| match self {
            Dialect::Python => format!("{}run(subject)\n", program.traced),
            Dialect::JavaScript => format!("run({});\n", program.traced),
            Dialect::Rust => {
                format!("{{ {} run(|a, b| subject(a as _, b as _)); }}\n", program.traced)
            }
        };
        let runs: String = programs.iter().map(run).collect();
        match self {
            Dialect::Python => format!("{}{runs}", include_str!("harness.py")),
            Dialect::JavaScript => format!("{}{runs}", include_str!("harness.js")),
            Dialect::Rust => format!("{}fn main() {{\n{runs}}}\n", include_str!("harness.rs")),
        }
    }

    fn choose<T>(self, python: T, javascript: T, rust: T) -> T {
        match self {
            Dialect::Python => python,
            Dialect::JavaScript => javascript,
            Dialect::Rust => rust,
        }
    }
}

impl Code {
    fn atom(text: impl ToString) -> Code {
        Code(text.to_string(), text.to_string(), text.to_string())
    }

    fn map(self, wrap: impl Fn(&str) -> String) -> Code {
        Code(wrap(&self.0), wrap(&self.1), wrap(&self.2))
    }

    fn zip(self, other: &Code, both: impl Fn(&str, &str) -> String) -> Code {
        Code(both(&self.0, &other.0), both(&self.1, &other.1), both(&self.2, &other.2))
    }
}

impl Program {
    pub fn new(dialect: Dialect, seed: u64) -> Program {
        let mut rng = Rng::with_seed(seed);
        let int = ["i8", "u8", "i32", "i64", "u64", "i128"][rng.usize(..6)];
        let is_mixed = dialect != Dialect::Rust && rng.u8(..3) == 0;
        let (source, traced, meanings, pool) = Default::default();
        let mut program = Program {
            seed,
            source,
            traced,
            meanings,
            dialect,
            rng,
            int,
            is_mixed,
            pool,
            indent: 0,
        };
        let header = format!("fn subject(mut a: {int}, mut b: {int})");
        program.line(Code::atom(dialect.choose(
            "def subject(a, b):",
            "function subject(a, b) {",
            &(header + " {"),
        )));
        program.indent = 1;
        for name in &VARIABLES[2..] {
            let literal = program.literal().0;
            let [python, javascript, rust] =
                [name.to_string(), format!("let {name}"), format!("let mut {name}: {int}")];
            program.line(Code::atom(format!(
                "{} = {literal};",
                dialect.choose(python, javascript, rust)
            )));
        }
        let closure =
            dialect.choose("def bump(): nonlocal z; z += 1", "const bump = () => { z += 1; };", "");
        program.line(Code::atom(closure));
        for _ in 0..program.rng.usize(4..9) {
            program.statement();
        }
        program.simple(Code::atom("return"));
        program.indent = 0;
        program.line(Code::atom(dialect.choose("", "}", "}")));
        program
    }

    pub fn finish(self) -> Traced {
        // A signature must stand for one expression, which the line computes once.
        let mut claims = Vec::new();
        for (signature, _) in self.meanings.iter().filter(|(_, meaning)| meaning.is_some()) {
            let is_once = |line: &u32| {
                self.traced.matches(&format!("computed({line}, \"{signature}\"")).count() == 1
            };
            let lines = (1..=self.source.lines().count() as u32).filter(is_once);
            claims.extend(lines.map(|line| (line, signature.clone())));
        }
        Traced { seed: self.seed, source: self.source, traced: self.traced, claims }
    }

    fn next_line(&self) -> String {
        (self.source.lines().count() + 1).to_string()
    }

    fn line(&mut self, Code(plain, traced, _): Code) {
        let (indent, number) = ("    ".repeat(self.indent), self.next_line());
        self.source += &format!("{indent}{plain}\n");
        self.traced += &format!("{indent}{}\n", traced.replace(LINE, &number));
    }

    fn probe(&mut self) {
        self.traced += &format!(
            "{}probe({}, [a, b, x, y, z]);\n",
            "    ".repeat(self.indent),
            self.next_line()
        );
    }

    fn simple(&mut self, code: Code) {
        self.probe();
        self.line(code.map(|text| format!("{text};")));
    }

    /// A header and the block under it, which ends in `last`.
    fn block(&mut self, header: Code, last: Option<Code>) {
        let dialect = self.dialect;
        self.line(header.map(|text| format!("{text}{}", dialect.choose(":", " {", " {"))));
        self.indent += 1;
        for _ in 0..self.rng.usize(1..4) {
            self.statement();
        }
        last.into_iter().for_each(|last| self.simple(last));
        self.indent -= 1;
        if dialect != Dialect::Python {
            self.line(Code::atom("}"));
        }
    }

    fn statement(&mut self) {
        let (dialect, target, limit) = (self.dialect, self.pick(&VARIABLES), self.rng.u8(..12));
        let header = |word: &'static str| {
            move |test: &str| format!("{word} {}", dialect.choose(test, &format!("({test})"), test))
        };
        match self.rng.u8(if self.indent < 4 { 0 } else { 9 }..22) {
            0..=3 => {
                self.probe();
                let (test, exit) = (
                    self.condition(2).map(header("if")),
                    (self.rng.u8(..5) == 0).then(|| Code::atom("return")),
                );
                self.block(test, exit);
                if self.rng.bool() {
                    self.block(Code::atom("else"), None);
                }
            }
            4 | 5 => {
                let (test, step) = (self.pick(&["<", "<=", "!=", ">"]), self.rng.u8(1..4));
                let start = self.rng.u8(..9);
                self.simple(Code::atom(format!("{target} = {start}")));
                self.probe();
                let step = Code::atom(format!(
                    "{target} {} {step}",
                    if test == ">" { "-=" } else { "+=" }
                ));
                self.block(
                    Code::atom(format!("{target} {test} {limit}")).map(header("while")),
                    Some(step),
                );
            }
            6 => {
                self.probe();
                let python = format!("for i in range({limit})");
                let header = dialect.choose(
                    python,
                    format!("for (let i = 0; i < {limit}; i++)"),
                    format!("for i in 0..{limit}"),
                );
                let last = self.pick(&["break", "continue", "x = i", "y += i"]);
                self.block(Code::atom(header), Some(Code::atom(last)));
            }
            7 if dialect == Dialect::Python => {
                self.block(Code::atom("try"), None);
                let handler = self.pick(&["except (ArithmeticError, TypeError)", "finally"]);
                self.block(Code::atom(handler), None);
            }
            7 | 8 if dialect == Dialect::Rust => {
                self.probe();
                self.line(Code::atom(format!("match {target} {{")));
                for pattern in
                    [limit.to_string(), format!("{}..={}", limit / 2, limit * 2), "_".to_owned()]
                {
                    self.block(Code::atom(pattern + " =>"), None);
                }
                self.line(Code::atom("}"));
            }
            9 => {
                let rust = self.pick(&[
                    "(|| z += 1)()",
                    "bump(&mut z)",
                    "*(if a > b { &mut x } else { &mut y }) += 1",
                ]);
                self.simple(Code::atom(dialect.choose("bump()", "bump()", rust)));
            }
            10..=12 => {
                let (op, value) = (self.pick(&["+=", "-=", "*="]), self.expression(1));
                self.simple(value.map(|value| format!("{target} {op} {value}")));
            }
            _ => {
                let value = if self.is_mixed && self.rng.u8(..8) == 0 {
                    self.condition(1)
                } else {
                    self.expression(2)
                };
                self.simple(value.map(|value| format!("{target} = {value}")));
            }
        }
    }

    fn condition(&mut self, depth: u8) -> Code {
        let (dialect, variable) = (self.dialect, Code::atom(self.pick(&VARIABLES)));
        match self.rng.u8(if depth > 0 { 0 } else { 3 }..12) {
            0 | 1 => {
                let op = self.pick(&dialect.choose(["and", "or"], ["&&", "||"], ["&&", "||"]));
                self.condition(depth - 1)
                    .zip(&self.condition(depth - 1), |a, b| format!("({a} {op} {b})"))
            }
            2 => self
                .condition(depth - 1)
                .map(|test| format!("({}({test}))", dialect.choose("not ", "!", "!"))),
            3 if dialect != Dialect::Rust => variable,
            4 if self.is_mixed => {
                let python = self.pick(&["is None", "is not None", "is True", "== \"\""]);
                let javascript = self.pick(&["== null", "=== null", "!== undefined", "=== \"\""]);
                variable.map(|name| format!("({name} {})", dialect.choose(python, javascript, "")))
            }
            5 if self.is_mixed && dialect == Dialect::JavaScript => {
                let name = self.pick(&["number", "string", "undefined", "object", "boolean"]);
                variable.map(|variable| format!("(typeof {variable} === \"{name}\")"))
            }
            _ => {
                let ops = ["<", "<=", ">", ">=", "==", "!=", "===", "!=="];
                let op = self.pick(&ops[..dialect.choose(6, 8, 6)]);
                let right = if self.rng.bool() { self.literal() } else { self.expression(1) };
                self.binary(variable, op, right)
            }
        }
    }

    fn expression(&mut self, depth: u8) -> Code {
        let (dialect, int, variable) = (self.dialect, self.int, Code::atom(self.pick(&VARIABLES)));
        match self.rng.u8(..if depth == 0 { 3 } else { 16 }) {
            0 => self.literal(),
            1 | 2 => variable,
            3..=6 if !self.pool.is_empty() => {
                self.pool[self.rng.usize(..self.pool.len().min(3))].clone()
            }
            7 => {
                let other = self.expression(0).0;
                let rust = [
                    "!V",
                    "V.min(W)",
                    "V.max(W)",
                    "V.wrapping_add(W)",
                    "V.saturating_sub(W)",
                    "V.saturating_mul(W)",
                    "V.clamp(W, 100)",
                    "V as u8 as T",
                    "V as i16 as T",
                    "(V as f32 / 2.5) as T",
                ];
                let python =
                    ["-V", "~V", "abs(V)", "max(3, V)", "min(V, W)", "int(V)", "V or W", "V and W"];
                let javascript = [
                    "-V",
                    "~V",
                    "+V",
                    "Math.abs(V)",
                    "Math.max(V, W)",
                    "Math.min(2, V)",
                    "V ?? W",
                    "V || W",
                ];
                let form = self.pick(dialect.choose(&python[..], &javascript, &rust));
                variable.map(|name| {
                    format!("({})", form.replace('T', int).replace('V', name).replace('W', &other))
                })
            }
            8 => {
                let op = self.pick(dialect.choose(
                    &["<<", ">>", "**"][..],
                    &["<<", ">>", ">>>", "**"],
                    &["<<", ">>"],
                ));
                let count =
                    Code::atom(self.pick(dialect.choose(&[0, 2, 3], &[2, 3, 31], &[1, 3, 7])));
                self.binary(variable, op, count)
            }
            _ => {
                let ops = ["+", "+", "-", "-", "*", "*", "/", "%", "&", "|", "^", "//"];
                let op = self.pick(&ops[..dialect.choose(12, 11, 11)]);
                // One side is a variable, which gives Rust's literals their type.
                let other = self.expression(depth - 1);
                let code = if self.rng.bool() {
                    self.binary(variable, op, other)
                } else {
                    self.binary(other, op, variable)
                };
                self.pool.push(code.clone());
                code
            }
        }
    }

    fn binary(&mut self, left: Code, op: &str, mut right: Code) -> Code {
        let mut sides = [left.2.clone(), right.2.clone()];
        if ["*", "&", "|", "^", "==", "!="].contains(&op) || op == "+" && !self.is_mixed {
            sides.sort();
        }
        if ["/", "//", "%"].contains(&op) && !self.is_mixed {
            right.1 = format!("divisor({LINE}, {})", right.1);
        }
        let Code(plain, traced, _) =
            left.zip(&right, |left, right| format!("({left} {op} {right})"));
        let (signature, meaning) = (signature(&plain), format!("({} {op} {})", sides[0], sides[1]));
        let traced = format!("computed({LINE}, \"{signature}\", {traced})");
        self.meanings
            .entry(signature)
            .or_insert(Some(meaning.clone()))
            .take_if(|known| *known != meaning);
        Code(plain, traced, meaning)
    }

    fn literal(&mut self) -> Code {
        let is_signed = self.dialect != Dialect::Rust || self.int.starts_with('i');
        let python = ["None", "True", "False", "\"\"", "\"7\"", "\"ab\""];
        let javascript = ["null", "undefined", "true", "false", "\"\"", "\"7\"", "\"ab\""];
        Code::atom(match self.rng.u8(..16) {
            0..=3 if self.is_mixed => {
                self.pick(self.dialect.choose(&python[..], &javascript, &[])).to_owned()
            }
            4 if self.dialect != Dialect::Rust => {
                self.pick(&["0.5", "0.1", "2.5", "1e300", "(-1.5)"]).to_owned()
            }
            5 if self.dialect != Dialect::Rust && !self.is_mixed => {
                self.pick(&["9007199254740992", "2147483647", "4294967296"]).to_owned()
            }
            6 => self.pick(&["100", "127", "64"]).to_owned(),
            7 | 8 if is_signed => format!("(-{})", self.rng.u8(1..10)),
            _ => self.rng.u8(..8).to_string(),
        })
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }
}
