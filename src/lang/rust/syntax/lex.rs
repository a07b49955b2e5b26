//! Lexes a file once for every edition.

use ra_ap_parser::{Edition, LexedStr};

use super::{SyntaxKind, T, Token};
use crate::base::{Symbol, sym};

pub(super) struct Lexed {
    pub(super) tokens: Vec<Token>,
    /// Where each token starts in the text.
    pub(super) offsets: Vec<u32>,
    pub(super) errors: Vec<(u32, String)>,
    /// A literal or a comment does not end before the text does.
    pub(super) is_cut_short: bool,
}

impl Lexed {
    pub(super) fn push(&mut self, kind: SyntaxKind, text: Symbol, offset: usize) {
        self.tokens.push(Token::new(kind, text, self.tokens.len() as u32));
        self.offsets.push(offset as u32);
    }

    /// To a macro, `/// text` is `#[doc = " text"]`. A library's lines all read as one empty line.
    fn push_doc_comment(&mut self, comment: &str, offset: usize, is_blanked: bool) {
        let Some((opening, text)) = comment.split_at_checked(3) else { return };
        let is_doc = match opening {
            "//!" | "/*!" => true,
            "///" => !text.starts_with('/'),
            "/**" => !text.starts_with(['*', '/']),
            _ => false,
        };
        let follows_another = self.kind_before(1) == Some(T![']'])
            && self.offsets.len() > 1
            && self.offsets[self.offsets.len() - 2..].windows(2).all(|pair| pair[0] == pair[1]);
        if !is_doc || (is_blanked && follows_another) {
            return;
        }
        let text = if opening.starts_with("/*") { text.trim_end_matches("*/") } else { text };
        let text = if is_blanked { sym::blank_string } else { Symbol::new(&format!("{text:?}")) };
        self.push(T![#], sym::empty, offset);
        if opening.ends_with('!') {
            self.push(T![!], sym::empty, offset);
        }
        self.push(T!['['], sym::empty, offset);
        self.push(SyntaxKind::IDENT, sym::doc, offset);
        self.push(T![=], sym::empty, offset);
        self.push(SyntaxKind::STRING, text, offset);
        self.push(T![']'], sym::empty, offset);
    }

    fn kind_before(&self, distance: usize) -> Option<SyntaxKind> {
        Some(self.tokens[self.tokens.len().checked_sub(distance)?].kind)
    }
}

/// Tracks whether the lexer is inside the brackets of a macro's call or definition.
#[derive(Default)]
struct MacroInput {
    depth: usize,
    is_definition: bool,
    in_pattern: bool,
}

impl MacroInput {
    /// Takes note of punctuation that is about to be added.
    fn follow(&mut self, kind: SyntaxKind, lexed: &Lexed) {
        let before = [3, 2, 1].map(|distance| lexed.kind_before(distance));
        match kind {
            T![')'] | T![']'] | T!['}'] => self.depth = self.depth.saturating_sub(1),
            T!['('] | T!['['] | T!['{'] if self.depth > 0 => {
                if self.depth == 1 {
                    self.in_pattern = self.is_definition && before[2] != Some(T![>]);
                }
                self.depth += 1;
            }
            T!['('] | T!['['] | T!['{'] => {
                let name = Some(SyntaxKind::IDENT);
                self.is_definition = before == [name, Some(T![!]), name];
                self.in_pattern = false;
                self.depth = usize::from(self.is_definition || before[1..] == [name, Some(T![!])]);
            }
            _ => {}
        }
    }

    fn sees_doc_comments(&self) -> bool {
        self.depth > usize::from(self.is_definition) && !self.in_pattern
    }
}

/// The tokens of a piece of code, all at position 0. `None` if it is malformed.
pub(crate) fn tokens_of(text: &str) -> Option<Vec<Token>> {
    let mut lexed = lex(text, false);
    lexed.tokens.iter_mut().for_each(|token| token.pos = 0);
    (lexed.errors.is_empty() && super::balance::is_balanced(&lexed.tokens)).then_some(lexed.tokens)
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
        is_cut_short: raw.len().checked_sub(1).is_some_and(|last| raw.error(last).is_some()),
    };
    let mut macro_input = MacroInput::default();
    let mut literals_in_a_row = 0;
    for index in 0..raw.len() {
        let kind = raw.kind(index);
        let offset = raw.text_start(index);
        if kind.is_trivia() || matches!(kind, SyntaxKind::SHEBANG | SyntaxKind::FRONTMATTER) {
            // An error is placed by its token, so a comment that never ends needs one.
            if index + 1 == raw.len() && raw.error(index).is_some() {
                lexed.push(SyntaxKind::ERROR, sym::empty, offset);
            } else if kind == SyntaxKind::COMMENT && macro_input.sees_doc_comments() {
                lexed.push_doc_comment(raw.text(index), offset, blanks_tables);
            }
            continue;
        }
        if kind.is_punct() {
            macro_input.follow(kind, &lexed);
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
