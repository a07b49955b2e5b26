//! The values of number and string literals.

use std::str::Chars;

use crate::base::{Language, Symbol};
use crate::ir::Literal;

/// An integer in any base, with or without underscores. A leading zero alone means octal.
pub(crate) fn integer(text: &str) -> Option<i128> {
    let digits = text.replace('_', "").to_ascii_lowercase();
    let (digits, radix) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (rest, 16),
        Some(("0o", rest)) => (rest, 8),
        Some(("0b", rest)) => (rest, 2),
        _ if digits.starts_with('0') => (digits.as_str(), 8),
        _ => (digits.as_str(), 10),
    };
    i128::from_str_radix(digits, radix).ok()
}

pub(crate) fn float(text: &str) -> Option<f64> {
    text.replace('_', "").parse().ok()
}

pub(crate) fn null(word: &str) -> Literal {
    Literal::Null(Symbol::new(word))
}

/// The literal for `-x`, so that a negative number is no computation.
pub(crate) fn negated(literal: Literal) -> Option<Literal> {
    match literal {
        Literal::Int(value) => value.checked_neg().map(Literal::Int),
        Literal::Float(bits) => Some(Literal::Float((-f64::from_bits(bits)).to_bits())),
        _ => None,
    }
}

/// The text between a string's quotes with its escapes resolved, or `None` if that is not valid Unicode
/// or needs a table of character names.
pub(crate) fn unescape(source: &str, language: Language) -> Option<String> {
    let source = source.replace("\r\n", "\n");
    let (mut rest, mut bytes) = (source.chars(), Vec::with_capacity(source.len()));
    let is_script = matches!(language, Language::TypeScript | Language::JavaScript);
    while let Some(letter) = rest.next() {
        let code = match if letter == '\\' { rest.next() } else { None } {
            None => letter.into(),
            Some('\n') => continue,
            Some('n') => 10,
            Some('r') => 13,
            Some('t') => 9,
            Some('b') => 8,
            Some('f') => 12,
            Some('v') => 11,
            Some('a') if !is_script => 7,
            Some(first @ ('x' | '0'..='7')) => {
                let code =
                    if first == 'x' { hexadecimal(&mut rest, 2)? } else { octal(first, &mut rest) };
                if language == Language::Go {
                    bytes.push(u8::try_from(code).ok()?);
                    continue;
                }
                Some(code).filter(|&code| code < 256)?
            }
            Some('u') if is_script => utf16_escape(&mut rest)?,
            Some('u') => hexadecimal(&mut rest, 4)?,
            Some('U') if !is_script => hexadecimal(&mut rest, 8)?,
            Some('N') if !is_script => return None,
            Some('\r' | '\u{2028}' | '\u{2029}') => return None,
            Some(other) => {
                if !is_script && !matches!(other, '\\' | '\'' | '"') {
                    bytes.push(b'\\');
                }
                other.into()
            }
        };
        bytes.extend(char::from_u32(code)?.encode_utf8(&mut [0; 4]).bytes());
    }
    String::from_utf8(bytes).ok()
}

fn hexadecimal(rest: &mut Chars<'_>, digits: usize) -> Option<u32> {
    (0..digits)
        .try_fold(0u32, |code, _| code.checked_mul(16)?.checked_add(rest.next()?.to_digit(16)?))
}

fn octal(first: char, rest: &mut Chars<'_>) -> u32 {
    let more = rest.clone().take(2).take_while(|digit| digit.is_digit(8)).count();
    std::iter::once(first)
        .chain(rest.take(more))
        .filter_map(|digit| digit.to_digit(8))
        .fold(0, |code, digit| code * 8 + digit)
}

/// What follows JavaScript's `\u`: a code point in braces, or a code unit that the next escape may complete.
fn utf16_escape(rest: &mut Chars<'_>) -> Option<u32> {
    if let Some((digits, after)) =
        rest.as_str().strip_prefix('{').and_then(|braced| braced.split_once('}'))
    {
        *rest = after.chars();
        return u32::from_str_radix(digits, 16).ok();
    }
    let high = hexadecimal(rest, 4)?;
    if !(0xD800..0xDC00).contains(&high) {
        return Some(high);
    }
    *rest = rest.as_str().strip_prefix("\\u")?.chars();
    let low = hexadecimal(rest, 4)?;
    char::decode_utf16([high as u16, low as u16]).next()?.ok().map(u32::from)
}
