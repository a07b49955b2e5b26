//! Runs a tree-sitter parser and flattens what it gives into a [`Tree`]. No other file sees tree-sitter's nodes.

use std::sync::Arc;

use tree_sitter::{Parser, TreeCursor};

use super::brackets::missing_closers;
use super::syntax::{NodeData, Span, Tree, holds};
use super::{Field, Kind};
use crate::base::limits;

pub(crate) struct Grammar {
    language: tree_sitter::Language,
    /// By the grammar's own ids.
    kinds: Vec<Kind>,
    fields: Vec<Field>,
}

impl Grammar {
    pub(crate) fn new(language: tree_sitter::Language) -> Grammar {
        let kind = |id| match language.node_kind_for_id(id) {
            Some(name) if language.node_kind_is_named(id) => Kind::from_name(name),
            _ => Kind::Token,
        };
        let field = |id| language.field_name_for_id(id).map_or(Field::Other, Field::from_name);
        let kinds = (0..language.node_kind_count() as u16).map(kind).collect();
        let fields = (0..=language.field_count() as u16).map(field).collect();
        Grammar { language, kinds, fields }
    }

    /// `None` if the parser gives up, which half-typed code does not make it do.
    pub(super) fn parse(&self, text: Arc<str>) -> Option<Tree> {
        let mut parser = Parser::new();
        parser.set_language(&self.language).ok()?;
        let tree = self.flatten(parser.parse(text.as_bytes(), None)?.walk(), text.clone(), &[]);
        let closers =
            if tree.root().holds(holds::ERROR) { missing_closers(&tree) } else { Vec::new() };
        if closers.is_empty() {
            return Some(tree);
        }
        let (mut completed, mut inserted, mut copied) = (String::new(), Vec::new(), 0);
        for (offset, closer) in closers {
            completed.push_str(&text[copied..offset]);
            inserted.push(completed.len());
            completed.push_str(closer);
            copied = offset;
        }
        completed.push_str(&text[copied..]);
        let mended = self.flatten(parser.parse(completed, None)?.walk(), text, &inserted);
        let functions = |tree: &Tree| {
            tree.root().descendants().filter(|node| node.kind().is_function()).count()
        };
        let is_better = mended.root().holds(holds::ERROR) && functions(&mended) >= functions(&tree);
        Some(if is_better { mended } else { tree })
    }

    /// The parser has read `text` with one byte more at each of the offsets `inserted`. Those become missing tokens.
    fn flatten(&self, mut cursor: TreeCursor<'_>, text: Arc<str>, inserted: &[usize]) -> Tree {
        let original = |offset: usize| offset - inserted.partition_point(|&at| at < offset);
        let has_errors = cursor.node().has_error();
        let mut nodes: Vec<NodeData> = Vec::with_capacity(cursor.node().descendant_count() + 1);
        let mut tokens = Vec::new();
        // The nodes around the cursor, each with its level of nesting.
        let mut open: Vec<(usize, usize)> = Vec::new();
        loop {
            let node = cursor.node();
            let kind = self.kinds.get(usize::from(node.kind_id())).copied().unwrap_or(Kind::Error);
            if !kind.is_trivia() {
                let field =
                    cursor.field_id().map_or(Field::Other, |id| self.fields[usize::from(id.get())]);
                let level =
                    open.last().map_or(0, |&(_, level)| level + usize::from(kind.is_level(field)));
                let kind = if level > limits::NESTING { Kind::TooDeep } else { kind };
                let error = if has_errors && node.has_error() { holds::ERROR } else { 0 };
                nodes.push(NodeData {
                    kind,
                    field,
                    holds: holds::of(kind) | error,
                    len: 1,
                    token: tokens.len() as u32,
                });
                open.push((nodes.len() - 1, level));
                if kind != Kind::TooDeep && !kind.is_one_token() && cursor.goto_first_child() {
                    continue;
                }
                let bytes = node.byte_range();
                let (start, end) = (
                    text.floor_char_boundary(original(bytes.start)),
                    text.ceil_char_boundary(original(bytes.end)),
                );
                if start < end {
                    tokens.push(Span { start: start as u32, end: end as u32 });
                } else if let Some(missing) = nodes.last_mut().filter(|_| !bytes.is_empty()) {
                    missing.holds |= holds::ERROR;
                }
                close(&mut nodes, &mut open);
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return Tree::new(nodes, tokens, text);
                }
                close(&mut nodes, &mut open);
            }
        }
    }
}

fn close(nodes: &mut [NodeData], open: &mut Vec<(usize, usize)>) {
    let Some((index, _)) = open.pop() else { return };
    nodes[index].len = (nodes.len() - index) as u32;
    if let Some(&(parent, _)) = open.last() {
        nodes[parent].holds |= nodes[index].holds;
    }
}
