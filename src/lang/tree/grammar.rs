//! Runs a tree-sitter parser and flattens what it gives into a [`Tree`]. No other file sees tree-sitter's nodes.

use std::sync::Arc;

use tree_sitter::{Parser, TreeCursor};

use super::brackets::missing_closers;
use super::kind::{NodeKind, camel_case};
use super::repair::Repair;
use super::syntax::{NodeData, Span, Tree, basic, holds};
use super::{Class, Field};
use crate::base::limits;

pub(crate) struct Grammar {
    language: tree_sitter::Language,
    /// By the grammar's own ids.
    kinds: Vec<(u8, Class)>,
    fields: Vec<Field>,
    /// Applied to every file, for what the grammar misreads without an error.
    preparation: Repair,
    repairs: &'static [Repair],
}

impl Grammar {
    pub(crate) fn new<K: NodeKind>(language: tree_sitter::Language) -> Grammar {
        let kind = |id| match language.node_kind_for_id(id) {
            Some(name) if language.node_kind_is_named(id) => {
                let name = camel_case(name);
                let index = K::ALL.iter().position(|(known, _)| *known == name).unwrap_or(0);
                (index as u8, K::ALL[index].1)
            }
            _ => basic(Class::Token),
        };
        let field = |id| language.field_name_for_id(id).map_or(Field::Other, Field::from_name);
        let kinds = (0..language.node_kind_count() as u16).map(kind).collect();
        let fields = (0..=language.field_count() as u16).map(field).collect();
        Grammar { language, kinds, fields, preparation: |_, _| {}, repairs: &[] }
    }

    pub(crate) fn with_preparation(self, preparation: Repair) -> Grammar {
        Grammar { preparation, ..self }
    }

    pub(crate) fn with_repairs(self, repairs: &'static [Repair]) -> Grammar {
        Grammar { repairs, ..self }
    }

    /// `None` if the parser gives up, which half-typed code does not make it do.
    pub(super) fn parse(&self, text: Arc<str>) -> Option<Tree> {
        let mut parser = Parser::new();
        parser.set_language(&self.language).ok()?;
        let mut source = text.as_bytes().to_vec();
        (self.preparation)(&text, &mut source);
        let mut tree = self.flatten(parser.parse(&source, None)?.walk(), text.clone(), &[]);
        if !tree.root().holds(holds::ERROR) {
            return Some(tree);
        }
        // A preparation goes by the look of the text, and may itself be the cause.
        if source != text.as_bytes() {
            let plain =
                self.flatten(parser.parse(text.as_bytes(), None)?.walk(), text.clone(), &[]);
            if damage(&plain) < damage(&tree) {
                tree = plain;
                source = text.as_bytes().to_vec();
            }
        }
        // Each alone first. One fault may hide another, so then all together.
        for repairs in self.repairs.chunks(1).chain([self.repairs]) {
            let mut copy = source.clone();
            repairs.iter().for_each(|repair| repair(&text, &mut copy));
            if copy != source && tree.root().holds(holds::ERROR) {
                let repaired = self.flatten(parser.parse(&copy, None)?.walk(), text.clone(), &[]);
                if damage(&repaired) < damage(&tree) {
                    tree = repaired;
                    source = copy;
                }
            }
        }
        let closers =
            if tree.root().holds(holds::ERROR) { missing_closers(&tree) } else { Vec::new() };
        if closers.is_empty() {
            return Some(tree);
        }
        let mut completed = Vec::new();
        let mut inserted = Vec::new();
        let mut copied = 0;
        for (offset, closer) in closers {
            completed.extend(&source[copied..offset]);
            inserted.push(completed.len());
            completed.extend(closer.bytes());
            copied = offset;
        }
        completed.extend(&source[copied..]);
        let mended = self.flatten(parser.parse(completed, None)?.walk(), text, &inserted);
        let functions =
            |tree: &Tree| tree.root().descendants().filter(|node| node.is_function()).count();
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
            let known = self.kinds.get(usize::from(node.kind_id()));
            let (kind, class) = known.copied().unwrap_or_else(|| basic(Class::Error));
            if class != Class::Comment {
                let field =
                    cursor.field_id().map_or(Field::Other, |id| self.fields[usize::from(id.get())]);
                let level =
                    open.last().map_or(0, |&(_, level)| level + usize::from(class.is_level(field)));
                let (kind, class) =
                    if level > limits::NESTING { basic(Class::TooDeep) } else { (kind, class) };
                let error = if has_errors && node.has_error() { holds::ERROR } else { 0 };
                nodes.push(NodeData {
                    kind,
                    class,
                    field,
                    holds: holds::of(class) | error,
                    len: 1,
                    token: tokens.len() as u32,
                });
                open.push((nodes.len() - 1, level));
                let is_one_token = matches!(class, Class::TooDeep | Class::Atom | Class::Directive);
                if !is_one_token && cursor.goto_first_child() {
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

/// How many tokens the parser could not place, or missed.
fn damage(tree: &Tree) -> usize {
    let root = tree.root();
    let below = root.walk(|node| node.holds(holds::ERROR) && !node.is_a(Class::Error));
    let faults = std::iter::once(root).chain(below).filter(|node| node.is_fault());
    faults.map(|fault| if fault.is_a(Class::Error) { fault.tokens().len() + 1 } else { 1 }).sum()
}

fn close(nodes: &mut [NodeData], open: &mut Vec<(usize, usize)>) {
    let Some((index, _)) = open.pop() else { return };
    nodes[index].len = (nodes.len() - index) as u32;
    if let Some(&(parent, _)) = open.last() {
        nodes[parent].holds |= nodes[index].holds;
    }
}
