//! Turns byte offsets into lines and columns.

use super::syntax::Span;
use crate::base::Location;

#[derive(Debug)]
pub(super) struct Lines {
    starts: Box<[u32]>,
}

impl Lines {
    pub(super) fn new(text: &str) -> Lines {
        let later_starts = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        Lines { starts: std::iter::once(0).chain(later_starts).collect() }
    }

    pub(super) fn line(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32
    }

    /// Locates tokens in time linear in the text, if they come in source order, however long a line is.
    pub(super) fn locator<'a>(&'a self, text: &'a str) -> impl FnMut(Span) -> Location + 'a {
        let characters =
            |from: u32, to: u32| text[from as usize..to as usize].chars().count() as u32;
        let (mut line, mut column, mut offset) = (1, 1, 0);
        move |token| {
            if token.start < offset
                || self.starts.get(line as usize).is_some_and(|&next| next <= token.start)
            {
                line = self.line(token.start);
                (column, offset) = (1, self.starts[line as usize - 1]);
            }
            (column, offset) = (column + characters(offset, token.start), token.start);
            Location { line, column, length: characters(token.start, token.end) }
        }
    }
}
