//! An open buffer, and the protocol's UTF-16 positions in it.

use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{Position, Range, TextDocumentContentChangeEvent, Uri};

#[derive(Clone)]
pub(super) struct Document {
    /// As the editor spells it.
    pub(super) uri: Uri,
    pub(super) path: PathBuf,
    pub(super) version: i32,
    pub(super) text: Text,
}

/// A text with the starts of its lines, which end in `\n`, `\r\n` or `\r`.
#[derive(Clone)]
pub(super) struct Text {
    content: Arc<str>,
    starts: Arc<[usize]>,
}

impl Text {
    pub(super) fn new(content: impl Into<Arc<str>>) -> Text {
        let content = content.into();
        let breaks = content
            .match_indices(['\n', '\r'])
            .filter(|(at, _)| !content[*at..].starts_with("\r\n"));
        Text { starts: std::iter::once(0).chain(breaks.map(|(at, _)| at + 1)).collect(), content }
    }

    pub(super) fn as_str(&self) -> &str {
        &self.content
    }

    pub(super) fn edited(&self, change: TextDocumentContentChangeEvent) -> Text {
        let Some(Range { start, end }) = change.range else { return Text::new(change.text) };
        let (start, end) = (self.offset(start), self.offset(end));
        Text::new([&self.content[..start], &change.text, &self.content[end.max(start)..]].concat())
    }

    /// Where a result's line and column are. Those start at 1, count characters and skip a byte-order mark.
    pub(super) fn position(&self, line: u32, column: u32) -> Position {
        let line = line.saturating_sub(1);
        let mark = usize::from(line == 0 && self.content.starts_with('\u{feff}'));
        let before =
            self.line(line).chars().take((column.saturating_sub(1) as usize).saturating_add(mark));
        Position { line, character: before.map(char::len_utf16).sum::<usize>() as u32 }
    }

    pub(super) fn range(&self, line: u32, column: u32, end_column: u32) -> Range {
        Range { start: self.position(line, column), end: self.position(line, end_column) }
    }

    /// The name that starts at a result's line and column.
    pub(super) fn word(&self, line: u32, column: u32) -> Range {
        let start = self.position(line, column);
        let word = self.content[self.offset(start)..]
            .chars()
            .take_while(|&it| it.is_alphanumeric() || "_#".contains(it));
        self.range(line, column, column + word.count() as u32)
    }

    /// A position past the end of its line, or of the text, means that end.
    fn offset(&self, position: Position) -> usize {
        let Some(start) = self.starts.get(position.line as usize) else {
            return self.content.len();
        };
        let mut units = 0;
        let is_before = |letter: &char| {
            units += letter.len_utf16();
            units <= position.character as usize
        };
        start
            + self
                .line(position.line)
                .chars()
                .take_while(is_before)
                .map(char::len_utf8)
                .sum::<usize>()
    }

    /// Counted from 0, and without its line end.
    pub(super) fn line(&self, index: u32) -> &str {
        let bound = |index: usize| self.starts.get(index).copied().unwrap_or(self.content.len());
        self.content[bound(index as usize)..bound(index as usize + 1)]
            .trim_end_matches(['\n', '\r'])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_on_any_line_ending() {
        let text = Text::new("\u{feff}ab\r\n🦀é x\rlast");
        assert_eq!(text.position(1, 2), Position::new(0, 2));
        assert_eq!(text.position(2, 4), Position::new(1, 4));
        assert_eq!(text.position(3, u32::MAX), Position::new(2, 4));
        let range = Some(Range::new(Position::new(1, 2), Position::new(1, 99)));
        let edited = text.edited(TextDocumentContentChangeEvent {
            range,
            range_length: None,
            text: "!".into(),
        });
        assert_eq!(edited.as_str(), "\u{feff}ab\r\n🦀!\rlast");
    }
}
