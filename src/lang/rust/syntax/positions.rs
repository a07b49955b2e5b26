//! Where each token of a file stands.

use crate::base::Location;

#[derive(Debug, Default)]
pub(crate) struct Positions {
    /// The first token of each line that has one, and each token that is far from the last of
    /// these.
    anchors: Box<[Anchor]>,
    /// By token, how many bytes after its anchor it starts.
    distances: Box<[u8]>,
}

#[derive(Clone, Copy, Debug)]
struct Anchor {
    token: u32,
    offset: u32,
    line: u32,
}

impl Positions {
    /// `offsets` says where each token starts in `text`.
    pub(super) fn new(text: &str, offsets: &[u32]) -> Positions {
        let mut anchors: Vec<Anchor> = Vec::new();
        let mut line_ends = text.match_indices('\n').map(|(at, _)| at as u32).peekable();
        let mut line = 1;
        let distance = |(token, &offset): (u32, &u32)| {
            while line_ends.next_if(|&end| end < offset).is_some() {
                line += 1;
            }
            let near = anchors
                .last()
                .filter(|last| last.line == line)
                .and_then(|last| u8::try_from(offset - last.offset).ok());
            anchors.extend(near.is_none().then_some(Anchor { token, offset, line }));
            near.unwrap_or(0)
        };
        let distances = (0..).zip(offsets).map(distance).collect();
        Positions { anchors: anchors.as_slice().into(), distances }
    }

    fn anchor_index(&self, token: u32) -> usize {
        self.anchors.partition_point(|anchor| anchor.token <= token).saturating_sub(1)
    }

    /// The first token that starts at or after a byte.
    pub(crate) fn token_after(&self, offset: u32) -> u32 {
        let next = self.anchors.partition_point(|anchor| anchor.offset < offset);
        let end = self.anchors.get(next).map_or(self.distances.len() as u32, |anchor| anchor.token);
        let Some(anchor) = next.checked_sub(1).map(|index| self.anchors[index]) else { return end };
        (anchor.token..end)
            .find(|&token| anchor.offset + u32::from(self.distances[token as usize]) >= offset)
            .unwrap_or(end)
    }

    pub(crate) fn line(&self, token: u32) -> u32 {
        self.anchors.get(self.anchor_index(token)).map_or(1, |anchor| anchor.line)
    }

    /// Where the tokens from `first` to `last` stand in `text`, which these were made from.
    pub(crate) fn locate(&self, text: &str, first: u32, last: u32) -> Vec<Location> {
        let mut index = self.anchor_index(first);
        let mut line = 0;
        let mut cursor = 0;
        let mut column = 1;
        let locate = |token: u32| {
            index +=
                usize::from(self.anchors.get(index + 1).is_some_and(|next| next.token <= token));
            let distance = self.distances.get(token as usize).or(self.distances.last());
            let (anchor, &distance) = self.anchors.get(index).zip(distance)?;
            let offset = anchor.offset as usize + usize::from(distance);
            // A library's file is read twice, and may have been replaced in between.
            let (before, rest) = text.split_at_checked(offset)?;
            if anchor.line != line {
                (line, column, cursor) =
                    (anchor.line, 1, before.rfind('\n').map_or(0, |end| end + 1));
            }
            column += before[cursor..].chars().count() as u32;
            cursor = offset;
            let word = rest.chars().take_while(|&letter| letter.is_alphanumeric() || letter == '_');
            Some(Location { line, column, length: word.count().max(1) as u32 })
        };
        (first..=last)
            .map(locate)
            .map(|found| found.unwrap_or(Location { line: 1, column: 1, length: 1 }))
            .collect()
    }
}
