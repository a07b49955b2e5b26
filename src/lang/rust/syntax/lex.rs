//! Lexes a file once for every edition.

use ra_ap_parser::{Edition, LexedStr};

use super::{SyntaxKind, T, Token};
use crate::base::{Symbol, sym};

pub(super) struct Lexed {
    pub(super) tokens: Vec<Token>,
    /// Where each token starts in the text.
    pub(super) offsets: Vec<u32>,
    pub(super) errors: Vec<(u32, String)>,
}

impl Lexed {
    pub(super) fn push(&mut self, kind: SyntaxKind, text: Symbol, offset: usize) {
        self.tokens.push(Token::new(kind, text, self.tokens.len() as u32));
        self.offsets.push(offset as u32);
    }

    fn kind_before(&self, distance: usize) -> Option<SyntaxKind> {
        Some(self.tokens[self.tokens.len().checked_sub(distance)?].kind)
    }
}

/// After this many literals with only punctuation between them, a library's are a table of data.
const TABLE_LITERALS: usize = 64;

/// With `blanks_tables`, the later literals of a table all read the same: no call depends on them.
pub(super) fn lex(text: &str, blanks_tables: bool) -> Lexed {
    let raw = LexedStr::new(Edition::Edition2021, text);
    let capacity = raw.len() * 2 / 3;
    let mut lexed = Lexed {
        tokens: Vec::with_capacity(capacity),
        offsets: Vec::with_capacity(capacity),
        errors: Vec::new(),
    };
    let mut literals_in_a_row = 0;
    for index in 0..raw.len() {
        let (kind, offset) = (raw.kind(index), raw.text_start(index));
        if kind.is_trivia() || matches!(kind, SyntaxKind::SHEBANG | SyntaxKind::FRONTMATTER) {
            // An error is placed by its token, so a comment that never ends needs one.
            if index + 1 == raw.len() && raw.error(index).is_some() {
                lexed.push(SyntaxKind::ERROR, sym::empty, offset);
            }
            continue;
        }
        if kind.is_punct() {
            if index > 0 && raw.kind(index - 1).is_punct() && glues(kind) {
                lexed.tokens.last_mut().into_iter().for_each(|last| last.joint = glues(last.kind));
            }
            lexed.push(kind, sym::empty, offset);
            continue;
        }
        let word = raw.text(index);
        literals_in_a_row =
            if kind.is_literal() && blanks_tables { literals_in_a_row + 1 } else { 0 };
        if let Some(blank) = blank_literal(kind).filter(|_| literals_in_a_row > TABLE_LITERALS) {
            lexed.push(kind, blank, offset);
            continue;
        }
        let is_field = lexed.kind_before(1) == Some(T![.]) && lexed.kind_before(2) != Some(T![.]);
        let next =
            || (index + 1..raw.len()).map(|next| raw.kind(next)).find(|kind| !kind.is_trivia());
        match kind {
            // `pair.0.1` is two fields, not a number.
            SyntaxKind::FLOAT_NUMBER
                if is_field && let Some((first, second)) = word.split_once('.') =>
            {
                lexed.push(SyntaxKind::INT_NUMBER, Symbol::new(first), offset);
                lexed.push(T![.], sym::empty, offset + first.len());
                if !second.is_empty() {
                    lexed.push(
                        SyntaxKind::INT_NUMBER,
                        Symbol::new(second),
                        offset + first.len() + 1,
                    );
                }
            }
            T![try] | T![async] | T![await] if !is_keyword_here(kind, is_field, next()) => {
                lexed.push(SyntaxKind::IDENT, Symbol::new(word), offset);
            }
            SyntaxKind::IDENT => {
                lexed.push(kind, Symbol::new(word.strip_prefix("r#").unwrap_or(word)), offset)
            }
            _ => lexed.push(kind, Symbol::new(word), offset),
        }
    }
    for (index, message) in raw.errors().filter(|(index, _)| raw.kind(*index) != SyntaxKind::IDENT)
    {
        let token =
            lexed.offsets.partition_point(|&offset| (offset as usize) < raw.text_start(index));
        lexed.errors.push((token as u32, format!("syntax error: {message}")));
    }
    lexed
}

fn blank_literal(kind: SyntaxKind) -> Option<Symbol> {
    match kind {
        SyntaxKind::INT_NUMBER => Some(sym::blank_number),
        SyntaxKind::CHAR => Some(sym::blank_char),
        SyntaxKind::STRING => Some(sym::blank_string),
        _ => None,
    }
}

fn glues(kind: SyntaxKind) -> bool {
    !matches!(
        kind,
        T!['(']
            | T![')']
            | T!['[']
            | T![']']
            | T!['{']
            | T!['}']
            | T![,]
            | T![;]
            | T![$]
            | T![#]
            | T![_]
            | T![?]
    )
}

/// Code of the 2015 edition uses these words as names.
fn is_keyword_here(kind: SyntaxKind, after_dot: bool, next: Option<SyntaxKind>) -> bool {
    match kind {
        T![await] => after_dot && next != Some(T!['(']),
        T![try] => next == Some(T!['{']),
        _ => matches!(
            next,
            Some(T![fn] | T![move] | T![unsafe] | T![extern] | T!['{'] | T![|] | T![$] | T![')'])
        ),
    }
}

/// The value of a string or character literal, with its escapes resolved.
pub(crate) fn string_value(literal: &str) -> Option<String> {
    let open = literal.find(['"', '\''])?;
    let close = literal.rfind(['"', '\'']).filter(|&close| close > open)?;
    let inside = literal[open + 1..close].replace("\r\n", "\n");
    if literal[..open].contains('r') || !inside.contains('\\') {
        return Some(inside);
    }
    let mut value = String::new();
    if literal.starts_with('b') {
        ra_ap_syntax::unescape::unescape_byte_str(&inside, |_, byte| {
            value.extend(byte.ok().map(char::from))
        });
    } else {
        ra_ap_syntax::unescape::unescape_str(&inside, |_, letter| value.extend(letter.ok()));
    }
    Some(value)
}
