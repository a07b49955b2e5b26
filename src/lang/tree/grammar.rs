//! Runs a tree-sitter parser and flattens what it gives into a [`Tree`]. No other file sees tree-sitter's nodes.

use std::ops::ControlFlow;
use std::sync::Arc;

use tree_sitter::{ParseOptions, ParseState, Parser, TreeCursor};

use super::brackets::missing_closers;
use super::kind::{NodeKind, camel_case};
use super::mask::{Interpolation, code_of};
use super::repair::Repair;
use super::syntax::{Tree, basic, holds};
use super::{Assembler, Class, Field};

/// The parser reports its progress about every hundred steps. It gets one report for each byte, and these.
const SPARE_REPORTS: usize = 1_000;

pub(crate) struct Grammar {
    language: tree_sitter::Language,
    /// By the grammar's own ids.
    kinds: Vec<(u8, Class)>,
    fields: Vec<Field>,
    /// If there is one, the grammar and the repairs see the text through [`code_of`].
    mask: Option<Interpolation>,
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
        Grammar { language, kinds, fields, mask: None, preparation: |_, _| {}, repairs: &[] }
    }

    pub(crate) fn with_mask(self, interpolation: Interpolation) -> Grammar {
        Grammar { mask: Some(interpolation), ..self }
    }

    pub(crate) fn with_preparation(self, preparation: Repair) -> Grammar {
        Grammar { preparation, ..self }
    }

    pub(crate) fn with_repairs(self, repairs: &'static [Repair]) -> Grammar {
        Grammar { repairs, ..self }
    }

    pub(crate) fn parse(&self, text: Arc<str>) -> Option<Tree> {
        let mut parser = Parser::new();
        parser.set_language(&self.language).ok()?;
        let masked = self.mask.map(|interpolation| code_of(&text, interpolation));
        let code = masked.as_deref().unwrap_or(&text);
        let mut source = code.as_bytes().to_vec();
        (self.preparation)(code, &mut source);
        let mut tree = self.flatten(run(&mut parser, &source)?.walk(), text.clone(), &[]);
        if !tree.root().holds(holds::ERROR) {
            return Some(tree);
        }
        let is_prepared = source != text.as_bytes();
        // Each alone first. One fault may hide another, so then all together.
        for repairs in self.repairs.chunks(1).chain([self.repairs]) {
            let mut copy = source.clone();
            repairs.iter().for_each(|repair| repair(code, &mut copy));
            if copy != source && tree.root().holds(holds::ERROR) {
                let repaired = self.flatten(run(&mut parser, &copy)?.walk(), text.clone(), &[]);
                if damage(&repaired) < damage(&tree) {
                    tree = repaired;
                    source = copy;
                }
            }
        }
        // A preparation goes by the look of the text, and may itself be the cause.
        if is_prepared && tree.root().holds(holds::ERROR) {
            let plain = self.flatten(run(&mut parser, text.as_bytes())?.walk(), text.clone(), &[]);
            if !plain.root().holds(holds::ERROR) {
                return Some(plain);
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
        let mended = self.flatten(run(&mut parser, &completed)?.walk(), text.clone(), &inserted);
        let functions =
            |tree: &Tree| tree.root().descendants().filter(|node| node.is_function()).count();
        let is_better = mended.root().holds(holds::ERROR) && functions(&mended) >= functions(&tree);
        Some(if is_better { mended } else { tree })
    }

    /// The parser has read `text` with one byte more at each of the offsets `inserted`. Those become missing tokens.
    fn flatten(&self, mut cursor: TreeCursor<'_>, text: Arc<str>, inserted: &[usize]) -> Tree {
        let original = |offset: usize| offset - inserted.partition_point(|&at| at < offset);
        let has_errors = cursor.node().has_error();
        let mut tree = Assembler::with_capacity(cursor.node().descendant_count());
        loop {
            let node = cursor.node();
            let known = self.kinds.get(usize::from(node.kind_id()));
            let (kind, class) = known.copied().unwrap_or_else(|| basic(Class::Error));
            if class != Class::Comment {
                let field =
                    cursor.field_id().map_or(Field::Other, |id| self.fields[usize::from(id.get())]);
                let class = tree.open((kind, class), field);
                if has_errors && node.has_error() {
                    tree.mark_error();
                }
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
                    tree.token(start..end);
                } else if !bytes.is_empty() && inserted.contains(&bytes.start) {
                    tree.mark_error();
                }
                tree.close();
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return tree.finish(text);
                }
                tree.close();
            }
        }
    }
}

/// `None` if the parser runs past its budget, as its recovery from some errors would do for ever.
fn run(parser: &mut Parser, source: &[u8]) -> Option<tree_sitter::Tree> {
    let mut reports = 0..source.len() + SPARE_REPORTS;
    let mut spend = |_: &ParseState| match reports.next() {
        Some(_) => ControlFlow::Continue(()),
        None => ControlFlow::Break(()),
    };
    // Kotlin's scanner looks for white space after an annotation, also past the end of the text.
    let mut read = |at: usize, _| match source.get(at..) {
        Some([]) if !source.ends_with(b"\n") => b"\n",
        rest => rest.unwrap_or_default(),
    };
    parser.parse_with_options(
        &mut read,
        None,
        Some(ParseOptions::new().progress_callback(&mut spend)),
    )
}

/// How many tokens the parser could not place, or missed.
fn damage(tree: &Tree) -> usize {
    let root = tree.root();
    let below = root.walk(|node| node.holds(holds::ERROR) && !node.is_a(Class::Error));
    let faults = std::iter::once(root).chain(below).filter(|node| node.is_fault());
    faults.map(|fault| if fault.is_a(Class::Error) { fault.tokens().len() + 1 } else { 1 }).sum()
}
