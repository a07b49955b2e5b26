//! Reads an expression that a user typed, and spells it the way that the graph's expressions are spelled.

use crate::base::Language;
use crate::dataflow::spelling::{MAX_DEPTH, Spelled};
use crate::ir::{BinaryOp, Casts, Notation};
use crate::lang::semantics;

pub(crate) struct Typed<'a> {
    text: &'a str,
    language: Language,
}

impl<'a> Typed<'a> {
    /// Fails with the reason why `text` is no expression.
    pub(crate) fn parse(text: &'a str, language: Language) -> Result<Typed<'a>, String> {
        normalise(text, language, &[]).map(|_| Typed { text, language })
    }

    /// Whether it is the expression spelled `known`, in which the operands of `swappable` may be in any order.
    pub(crate) fn is(&self, known: &str, swappable: &[BinaryOp]) -> bool {
        normalise(self.text, self.language, swappable).ok()
            == normalise(known, self.language, swappable).ok()
    }

    /// As it would be spelled if its operands were numbers.
    pub(crate) fn normal_form(&self) -> String {
        use BinaryOp::*;
        normalise(self.text, self.language, &[Add, Mul, Eq, Ne, BitAnd, BitOr, BitXor])
            .unwrap_or_default()
    }
}

fn normalise(text: &str, language: Language, sorted: &[BinaryOp]) -> Result<String, String> {
    let mut parser =
        Parser { rest: text.trim(), language, notation: &semantics(language).notation, sorted };
    let expression = parser.expression(0, 0)?;
    if parser.rest.is_empty() { Ok(expression.text) } else { Err(parser.expected("an operator")) }
}

struct Parser<'a> {
    rest: &'a str,
    language: Language,
    notation: &'a Notation,
    sorted: &'a [BinaryOp],
}

impl<'a> Parser<'a> {
    fn expression(&mut self, least: usize, depth: u32) -> Result<Spelled, String> {
        let mut left = self.operand(depth)?;
        while let Some((op, sign)) =
            self.operator().filter(|(op, _)| self.notation.level(*op) >= least)
        {
            self.take(sign.len());
            let right = self.expression(
                self.notation.level(op) + usize::from(op != BinaryOp::Pow),
                depth + 1,
            )?;
            left =
                Spelled::binary(op, sign, [left, right], self.sorted.contains(&op), self.notation);
        }
        Ok(left)
    }

    /// The longest operator that the text goes on with.
    fn operator(&self) -> Option<(BinaryOp, &'static str)> {
        let all = self
            .notation
            .precedence
            .iter()
            .copied()
            .flatten()
            .map(|&op| (op, op.text(self.language)));
        all.filter(|(_, sign)| self.is_at(sign)).max_by_key(|(_, sign)| sign.len())
    }

    fn operand(&mut self, depth: u32) -> Result<Spelled, String> {
        let mut operand = self.unary(depth)?;
        while self.notation.casts == Casts::Infix && self.eat("as") {
            operand = Spelled::cast(operand, self.word());
        }
        Ok(operand)
    }

    fn unary(&mut self, depth: u32) -> Result<Spelled, String> {
        if depth > MAX_DEPTH {
            return Err("it is nested too deeply".to_owned());
        }
        if let Some(sign) = ["-", "+", "!", "~", "^", "*", "not ", "typeof "]
            .into_iter()
            .find(|sign| self.eat(sign.trim_end()))
        {
            return Ok(Spelled::prefix(sign, self.unary(depth + 1)?));
        }
        let mut operand = self.primary(depth)?;
        loop {
            operand = if self.eat(".") {
                operand.suffixed(&format!(".{}", self.word()))
            } else if self.eat("::") {
                operand.suffixed(&format!("::{}", self.word()))
            } else if self.eat("[") {
                operand.suffixed(&format!("[{}]", self.list("]", depth)?))
            } else if self.eat("(") {
                operand.suffixed(&format!("({})", self.list(")", depth)?))
            } else {
                return Ok(operand);
            };
        }
    }

    fn primary(&mut self, depth: u32) -> Result<Spelled, String> {
        match self.rest.chars().next() {
            Some('(') => {
                self.take(1);
                let inner = self.expression(0, depth + 1)?;
                if self.eat(")") { Ok(inner) } else { Err(self.expected("`)`")) }
            }
            Some(quote @ ('"' | '\'')) => {
                let mut is_escaped = false;
                let end = self.rest[1..].find(|next| {
                    let ends = next == quote && !is_escaped;
                    is_escaped = next == '\\' && !is_escaped;
                    ends
                });
                let quoted = self.take(end.ok_or("a string is not closed")? + 2);
                let is_character = quote == '\'' && semantics(self.language).enforces_types();
                Ok(Spelled::atom(if is_character {
                    quoted.to_owned()
                } else {
                    format!("\"{}\"", &quoted[1..quoted.len() - 1])
                }))
            }
            Some('0'..='9') => Ok(Spelled::atom(self.number())),
            Some(first) if is_word(first) => Ok(Spelled::atom(self.word())),
            _ => Err(self.expected("a name or a literal")),
        }
    }

    fn number(&mut self) -> String {
        let (is_hex, mut previous) = (self.rest.starts_with("0x"), ' ');
        let end = self.rest.find(|next| {
            let is_exponent_sign = !is_hex && matches!((previous, next), ('e' | 'E', '+' | '-'));
            previous = next;
            !(is_word(next) || next == '.' || is_exponent_sign)
        });
        let written = self.take(end.unwrap_or(self.rest.len())).replace('_', "");
        let digits = written.split(['i', 'u']).next().unwrap_or_default();
        let (radix, digits) = [("0x", 16), ("0o", 8), ("0b", 2)]
            .into_iter()
            .find_map(|(prefix, radix)| Some((radix, digits.strip_prefix(prefix)?)))
            .unwrap_or((10, digits));
        match (num_bigint::BigInt::parse_bytes(digits.as_bytes(), radix), digits.parse::<f64>()) {
            (Some(integer), _) => integer.to_string(),
            (_, Ok(float)) => format!("{float:?}"),
            _ => written,
        }
    }

    fn list(&mut self, close: &str, depth: u32) -> Result<String, String> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.expected(&format!("`{close}`")));
            }
            items.push(self.expression(0, depth + 1)?.text);
        }
        Ok(items.join(", "))
    }

    fn word(&mut self) -> &'a str {
        self.take(self.rest.find(|next| !is_word(next)).unwrap_or(self.rest.len()))
    }

    fn is_at(&self, token: &str) -> bool {
        self.rest
            .strip_prefix(token)
            .is_some_and(|after| !(token.ends_with(is_word) && after.starts_with(is_word)))
    }

    fn eat(&mut self, token: &str) -> bool {
        self.is_at(token) && !self.take(token.len()).is_empty()
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest.trim_start();
        taken
    }

    fn expected(&self, what: &str) -> String {
        match self.rest {
            "" => format!("it ends where {what} should follow"),
            rest => format!("{what} should stand before `{rest}`"),
        }
    }
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$' | '#')
}
