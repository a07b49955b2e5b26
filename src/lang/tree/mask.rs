//! Hides what is not code from a grammar and its repairs: comments, and the text of strings.
//!
//! The result is as long as the source, so `f("a $b") // c` reads `f("~~$b")     `. Kotlin's and
//! Swift's grammars each stumble on some escapes and on comments in some places, and a repair that
//! goes by the look of the code would take prose for it.

use super::repair::is_word;
use crate::base::grow_stack;

/// Stands for a byte of a string. A grammar could skip a space, and would add a letter to a `$name`.
const FILLER: u8 = b'~';

/// How far the end of a character, a quoted name or a regular expression is looked for.
const LONGEST_QUOTED: usize = 1_024;

/// How a language writes code inside a string.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Interpolation {
    /// `$name` and `${code}`, with as many `$` as stand before the string.
    Dollar,
    /// `\(code)`, with as many `#` after the backslash as stand around the string.
    Backslash,
}

pub(crate) fn code_of(text: &str, interpolation: Interpolation) -> String {
    let mut mask = Mask { text: text.as_bytes(), code: text.into(), at: 0, interpolation };
    while mask.at < text.len() {
        mask.code();
    }
    // Only an ASCII byte ever starts or ends what is hidden.
    String::from_utf8(mask.code).unwrap_or_else(|_| text.into())
}

struct Mask<'a> {
    text: &'a [u8],
    code: Vec<u8>,
    at: usize,
    interpolation: Interpolation,
}

impl<'a> Mask<'a> {
    fn rest(&self) -> &'a [u8] {
        self.text.get(self.at..).unwrap_or_default()
    }

    /// Passes over code, up to and including the first closing bracket that it did not open.
    fn code(&mut self) {
        let mut depth = 0usize;
        loop {
            match self.rest() {
                [] => return,
                [b'/', b'/', ..] => self.hide(self.line().len(), b' '),
                [b'/', b'*', ..] => self.block_comment(),
                [b'/', ..] if let Some(length) = self.regex() => {
                    self.at += 1;
                    self.hide(length, b'x');
                    self.at += 1;
                }
                [b'"', ..] => grow_stack(|| self.string()),
                [b'\'', b'\\', ..] => self.quoted(b'\'', 3),
                [quote @ (b'\'' | b'`'), ..] => self.quoted(*quote, 2),
                [byte, ..] => {
                    self.at += 1;
                    match byte {
                        b'(' | b'{' => depth += 1,
                        b')' | b'}' if depth == 0 => return,
                        b')' | b'}' => depth -= 1,
                        _ => {}
                    }
                }
            }
        }
    }

    fn line(&self) -> &'a [u8] {
        self.rest().split(|&byte| byte == b'\n').next().unwrap_or_default()
    }

    fn hide(&mut self, length: usize, with: u8) {
        let hidden = self.code.iter_mut().skip(self.at).take(length);
        hidden.filter(|byte| !matches!(byte, b'\n' | b'\r')).for_each(|byte| *byte = with);
        self.at += length;
    }

    fn block_comment(&mut self) {
        let (rest, mut depth, mut length) = (self.rest(), 1, 2);
        while depth > 0 {
            match rest[length..] {
                // The grammar reports it.
                [] => return self.at = self.text.len(),
                [b'/', b'*', ..] => (depth, length) = (depth + 1, length + 2),
                [b'*', b'/', ..] => (depth, length) = (depth - 1, length + 2),
                _ => length += 1,
            }
        }
        self.hide(length, b' ');
    }

    /// A character, or a name in backticks. Its end is at least `shortest` bytes on.
    fn quoted(&mut self, quote: u8, shortest: usize) {
        let near = self.rest().iter().take(LONGEST_QUOTED).take_while(|&&byte| byte != b'\n');
        let length =
            near.skip(shortest).position(|&byte| byte == quote).map(|it| it + shortest - 1);
        self.at += 1;
        match length {
            // The grammar wants one character, and a repair must find no bracket there.
            Some(length) if quote == b'\'' && length > 1 => self.at += length + 1,
            Some(length) => {
                self.hide(length, b'x');
                self.at += 1;
            }
            None => {}
        }
    }

    /// The length of the inside of Swift's `/a+/`, if one starts here.
    fn regex(&self) -> Option<usize> {
        let before = self.code[..self.at].trim_ascii_end();
        let is_operand = before.last().is_some_and(|byte| b"=(,:[{#".contains(byte));
        let inside = &self.rest()[1..];
        let is_operator = inside.first().is_none_or(|byte| b" ),\n".contains(byte));
        if self.interpolation != Interpolation::Backslash || !is_operand || is_operator {
            return None;
        }
        let near = inside.windows(2).take(LONGEST_QUOTED).take_while(|pair| pair[1] != b'\n');
        let last = { near }.position(|pair| pair[0] != b'\\' && pair[1] == b'/')?;
        (inside[last] != b' ').then_some(last + 1)
    }

    fn string(&mut self) {
        let is_dollar = self.interpolation == Interpolation::Dollar;
        let sign = if is_dollar { b'$' } else { b'#' };
        let signs = self.text[..self.at].iter().rev().take_while(|&&byte| byte == sign).count();
        let is_long = self.rest().starts_with(b"\"\"\"") && (is_dollar || self.line_ends_after(3));
        let mut closer = vec![b'"'; if is_long { 3 } else { 1 }];
        let opener = closer.len();
        if is_dollar {
            self.code[self.at - signs..self.at].fill(b' ');
        } else {
            closer.resize(opener + signs, b'#');
        }
        self.at += opener;
        while let [byte, after @ ..] = self.rest() {
            // In Kotlin's `"""a""""`, the first of the four belongs to the text.
            let is_early = is_long && after.starts_with(&closer);
            match byte {
                b'"' if self.rest().starts_with(&closer) && !is_early => {
                    return self.at += closer.len();
                }
                b'\n' if !is_long => return,
                b'$' if is_dollar => self.after_dollar(signs.max(1)),
                b'\\' if !is_dollar => self.after_backslash(signs),
                b'\\' if !is_long => self.hide(2, FILLER),
                _ => self.hide(1, FILLER),
            }
        }
    }

    fn line_ends_after(&self, bytes: usize) -> bool {
        let mut after = self.rest().iter().skip(bytes).skip_while(|byte| b" \t\r".contains(byte));
        after.next() == Some(&b'\n')
    }

    fn after_dollar(&mut self, needed: usize) {
        let dollars = self.rest().iter().take_while(|&&byte| byte == b'$').count();
        let after = &self.rest()[dollars..];
        let is_letter = |byte: &&u8| !byte.is_ascii() || is_word(char::from(**byte));
        let name = after.iter().take_while(is_letter).count();
        let is_name = name > 0 && !after[0].is_ascii_digit();
        if dollars < needed || !(is_name || after.starts_with(b"{") || after.starts_with(b"`")) {
            return self.hide(dollars, FILLER);
        }
        self.hide(dollars - 1, FILLER);
        self.at += 1;
        match after[0] {
            b'{' => {
                self.at += 1;
                self.code();
            }
            b'`' => self.quoted(b'`', 2),
            _ => self.at += name,
        }
    }

    fn after_backslash(&mut self, hashes: usize) {
        let after = &self.rest()[1..];
        if after.iter().take_while(|&&byte| byte == b'#').take(hashes).count() < hashes {
            self.hide(1, FILLER);
        } else if after.get(hashes) == Some(&b'(') {
            self.at += hashes + 2;
            self.code();
        } else {
            self.hide(hashes + 2, FILLER);
        }
    }
}
