//! A syntax tree as one array in source order, without comments.
//!
//! It is a fraction of the size of tree-sitter's, is dropped without recursion, and a part of it can be
//! copied into a tree that compares equal wherever that part stood.

use std::ops::Range;
use std::sync::Arc;

use super::kind::{BASIC, NodeKind};
use super::{Class, Field};
use crate::base::{Pos, Symbol};

/// How far back a decorator is looked for, so that a class with many methods takes linear time.
const DECORATOR_NODES: usize = 512;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Tree {
    /// Each node before its children. The last is the one [`Class::Absent`].
    nodes: Box<[NodeData]>,
    pub(super) tokens: Box<[Span]>,
    pub(super) text: Arc<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct NodeData {
    /// Its id among its language's kinds.
    pub(super) kind: u8,
    pub(super) class: Class,
    pub(super) field: Field,
    pub(super) holds: u8,
    /// It and its descendants.
    pub(super) len: u32,
    /// The index of its first token.
    pub(super) token: u32,
}

/// A token's bytes in [`Tree::text`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) start: u32,
    pub(super) end: u32,
}

/// What may occur at or below a node, for [`Node::holds`].
pub(crate) mod holds {
    use super::Class;

    pub(crate) const ERROR: u8 = 1;
    pub(crate) const TOO_DEEP: u8 = 1 << 1;
    pub(crate) const CALL: u8 = 1 << 2;
    pub(crate) const ASSIGNMENT: u8 = 1 << 3;
    pub(crate) const THIS: u8 = 1 << 4;
    pub(crate) const FUNCTION: u8 = 1 << 5;
    pub(crate) const DEFER: u8 = 1 << 6;
    pub(crate) const DIRECTIVE: u8 = 1 << 7;

    pub(in super::super) fn of(class: Class) -> u8 {
        match class {
            Class::Error => ERROR,
            Class::TooDeep => TOO_DEEP,
            Class::This => THIS,
            Class::Defer => DEFER,
            Class::Call => CALL,
            Class::Assignment => ASSIGNMENT,
            Class::Function => FUNCTION,
            Class::Directive => DIRECTIVE,
            _ => 0,
        }
    }
}

/// The id and class of one of the kinds that every language has.
pub(super) fn basic(class: Class) -> (u8, Class) {
    (BASIC.iter().position(|&known| known == class).unwrap_or(0) as u8, class)
}

impl Tree {
    pub(super) fn new(mut nodes: Vec<NodeData>, tokens: Vec<Span>, text: Arc<str>) -> Tree {
        let (kind, class) = basic(Class::Absent);
        nodes.push(NodeData {
            kind,
            class,
            field: Field::Other,
            holds: 0,
            len: 0,
            token: tokens.len() as u32,
        });
        Tree { nodes: nodes.into(), tokens: tokens.into(), text }
    }

    pub(crate) fn root(&self) -> Node<'_> {
        self.node(0)
    }

    pub(super) fn node(&self, index: u32) -> Node<'_> {
        Node { tree: self, index }
    }
}

/// A node of a [`Tree`]. Asking for a child that is not there gives an absent node, which has no text
/// and no children, so that half-typed code needs no case of its own.
#[derive(Clone, Copy)]
pub(crate) struct Node<'t> {
    tree: &'t Tree,
    pub(super) index: u32,
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<'t> Node<'t> {
    fn data(self) -> &'t NodeData {
        &self.tree.nodes[self.index as usize]
    }

    pub(crate) fn kind_id(self) -> u8 {
        self.data().kind
    }

    pub(crate) fn is(self, kind: impl NodeKind) -> bool {
        self.kind_id() == kind.id()
    }

    pub(crate) fn class(self) -> Class {
        self.data().class
    }

    pub(crate) fn is_a(self, class: Class) -> bool {
        self.class() == class
    }

    pub(crate) fn is_function(self) -> bool {
        self.is_a(Class::Function)
    }

    pub(crate) fn is_name(self) -> bool {
        self.is_a(Class::Name)
    }

    pub(crate) fn is_block(self) -> bool {
        matches!(self.class(), Class::Block | Class::Statements)
    }

    /// Its role in its parent.
    pub(crate) fn role(self) -> Field {
        self.data().field
    }

    pub(crate) fn holds(self, any_of: u8) -> bool {
        self.data().holds & any_of != 0
    }

    pub(crate) fn present(self) -> Option<Node<'t>> {
        (!self.is_a(Class::Absent)).then_some(self)
    }

    pub(crate) fn absent(self) -> Node<'t> {
        self.tree.node(self.tree.nodes.len() as u32 - 1)
    }

    pub(super) fn end(self) -> u32 {
        self.index + self.data().len
    }

    pub(crate) fn contains(self, other: Node<'t>) -> bool {
        (self.index..self.end()).contains(&other.index)
    }

    pub(super) fn tokens(self) -> Range<usize> {
        self.data().token as usize..self.tree.node(self.end()).data().token as usize
    }

    /// Its first token.
    pub(crate) fn pos(self) -> Pos {
        Pos(self.data().token)
    }

    pub(crate) fn last_pos(self) -> Pos {
        Pos(self.tokens().end.saturating_sub(1) as u32)
    }

    pub(crate) fn text(self) -> &'t str {
        let tokens = &self.tree.tokens[self.tokens()];
        let bytes = tokens
            .first()
            .zip(tokens.last())
            .map(|(first, last)| first.start as usize..last.end as usize);
        bytes.and_then(|bytes| self.tree.text.get(bytes)).unwrap_or("")
    }

    /// The text of each of its tokens.
    pub(crate) fn words(self) -> impl DoubleEndedIterator<Item = &'t str> + Clone {
        self.words_in(self.tokens())
    }

    /// The text of each token that follows it.
    pub(crate) fn words_after(self) -> impl Iterator<Item = &'t str> {
        self.words_in(self.tokens().end..self.tree.tokens.len())
    }

    pub(crate) fn last_word(self) -> &'t str {
        self.words().next_back().unwrap_or("")
    }

    fn words_in(self, tokens: Range<usize>) -> impl DoubleEndedIterator<Item = &'t str> + Clone {
        let text = &*self.tree.text;
        self.tree.tokens[tokens]
            .iter()
            .map(move |span| &text[span.start as usize..span.end as usize])
    }

    pub(crate) fn symbol(self) -> Symbol {
        Symbol::new(self.text())
    }

    /// Every child, tokens and errors included.
    pub(crate) fn all_children(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let within = move |index| (index < self.end()).then(|| self.tree.node(index));
        std::iter::successors(within(self.index + 1), move |child| within(child.end()))
    }

    /// The children that are neither tokens nor errors.
    pub(crate) fn children(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.all_children().filter(|child| {
            !matches!(child.class(), Class::Token | Class::Error | Class::Directive)
        })
    }

    /// The children of a block. An error counts as a statement.
    pub(crate) fn statements(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.all_children().filter(|child| !child.is_a(Class::Token))
    }

    pub(crate) fn first(self) -> Node<'t> {
        self.children().next().unwrap_or(self.absent())
    }

    pub(crate) fn child(self, kind: impl NodeKind) -> Node<'t> {
        self.children().find(|child| child.is(kind)).unwrap_or(self.absent())
    }

    pub(crate) fn field(self, field: Field) -> Node<'t> {
        self.all_children().find(|child| child.role() == field).unwrap_or(self.absent())
    }

    pub(crate) fn fields(self, field: Field) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children().filter(move |child| child.role() == field)
    }

    /// The decorator among its children that ends where `child` starts.
    pub(crate) fn decorator_before(self, child: Node<'t>) -> Option<Node<'t>> {
        let before = (self.index + 1..child.index).rev().map(|index| self.tree.node(index));
        before
            .take(DECORATOR_NODES)
            .find(|node| node.end() == child.index && node.is_a(Class::Decorator))
    }

    pub(crate) fn has_token(self, text: &str) -> bool {
        self.all_children().any(|child| child.is_a(Class::Token) && child.text() == text)
    }

    /// It and everything below it, in source order.
    pub(crate) fn descendants(self) -> impl Iterator<Item = Node<'t>> {
        (self.index..self.end()).map(|index| self.tree.node(index))
    }

    /// What lies below it, in source order, without the inside of each node that `enter` refuses.
    pub(crate) fn walk(self, enter: impl Fn(Node<'t>) -> bool) -> impl Iterator<Item = Node<'t>> {
        let within = move |index| (index < self.end()).then(|| self.tree.node(index));
        std::iter::successors(within(self.index + 1), move |&node| {
            within(if enter(node) { node.index + 1 } else { node.end() })
        })
    }

    /// Whether the fault lies in this very node: unplaced text, or a token that is missing.
    pub(super) fn is_fault(self) -> bool {
        self.is_a(Class::Error)
            || self.holds(holds::ERROR)
                && !self.all_children().any(|child| child.holds(holds::ERROR))
    }

    /// A copy with this node as the root. White space is left only where two words would run together.
    pub(super) fn excerpt(self) -> Tree {
        let moved =
            |node: Node<'_>| NodeData { token: node.pos().0 - self.pos().0, ..*node.data() };
        let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let (mut text, mut previous_end) = (String::new(), 0);
        let copy = |span: &Span| {
            let token = &self.tree.text[span.start as usize..span.end as usize];
            if span.start != previous_end && text.ends_with(is_word) && token.starts_with(is_word) {
                text.push(' ');
            }
            previous_end = span.end;
            text.push_str(token);
            Span { start: (text.len() - token.len()) as u32, end: text.len() as u32 }
        };
        let tokens = self.tree.tokens[self.tokens()].iter().map(copy).collect();
        Tree::new(self.descendants().map(moved).collect(), tokens, text.into())
    }
}
