//! Runs rust-analyzer's parser on tokens, and walks the rowan tree that comes out.
//!
//! The tree holds only shape: a token's "text" is one byte, so that an offset in the tree is an
//! index into the tokens beside it, which know their spelling, position and hygiene.

use std::cell::RefCell;

use ra_ap_parser::{Edition, Input, Step, TopEntryPoint};
use rowan::{GreenNode, GreenNodeData, GreenToken, NodeOrToken};

use super::{SyntaxKind, T, Token};
use crate::base::{limits, sym};

pub(crate) type Entry = TopEntryPoint;

pub(crate) struct Tree {
    green: GreenNode,
    tokens: Vec<Token>,
    /// The position of the first syntax error, and the parser's words for it.
    pub(crate) error: Option<(u32, String)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Node<'t> {
    green: &'t GreenNodeData,
    /// From its first token to the end of the tree's.
    rest: &'t [Token],
}

thread_local! {
    /// A run of n tokens, at index n - 1.
    static RUNS: Vec<GreenToken> = (1..=8).map(run_of_tokens).collect();
    /// By kind, the node of one token. Most nodes are names, so sharing them saves most
    /// allocations.
    static LEAVES: RefCell<Vec<Option<GreenNode>>> = RefCell::new(vec![None; SyntaxKind::__LAST as usize]);
}

fn run_of_tokens(length: usize) -> GreenToken {
    GreenToken::new(rowan::SyntaxKind(SyntaxKind::IDENT as u16), &"t".repeat(length))
}

type Element = NodeOrToken<GreenNode, GreenToken>;

impl Tree {
    /// Gives `None` if the tokens nest deeper than the limit.
    pub(crate) fn parse(tokens: Vec<Token>, entry: Entry) -> Option<Tree> {
        let output = with_parser_stack(&tokens, |input| entry.parse(input))?;
        let mut open: Vec<(SyntaxKind, usize)> = Vec::with_capacity(32);
        let mut children: Vec<Element> = Vec::with_capacity(32);
        let mut consumed = 0;
        let mut run = 0;
        let mut error = None;
        for step in output.iter() {
            match step {
                Step::Token { n_input_tokens, .. } => run += usize::from(n_input_tokens),
                Step::Error { msg } => {
                    let at =
                        tokens.get(consumed + run).or(tokens.last()).map_or(0, |token| token.pos);
                    error.get_or_insert_with(|| (at, msg.to_owned()));
                }
                Step::Enter { kind } => {
                    consumed += flush(&mut run, &mut children);
                    if open.len() > limits::NESTING {
                        return None;
                    }
                    open.push((kind, children.len()));
                }
                Step::Exit => {
                    let (kind, first_child) = open.pop()?;
                    let node = if run == 1 && first_child == children.len() {
                        consumed += std::mem::take(&mut run);
                        leaf(kind)
                    } else {
                        consumed += flush(&mut run, &mut children);
                        GreenNode::new(
                            rowan::SyntaxKind(kind as u16),
                            children.drain(first_child..),
                        )
                    };
                    children.push(node.into());
                }
                // The lexer has split every number that is really two fields.
                Step::FloatSplit { .. } => return None,
            }
        }
        Some(Tree { green: children.pop()?.into_node()?, tokens, error })
    }

    pub(crate) fn root(&self) -> Node<'_> {
        Node { green: &self.green, rest: &self.tokens }
    }
}

fn flush(run: &mut usize, children: &mut Vec<Element>) -> usize {
    if *run > 0 {
        children.push(
            RUNS.with(|runs| runs.get(*run - 1).cloned())
                .unwrap_or_else(|| run_of_tokens(*run))
                .into(),
        );
    }
    std::mem::take(run)
}

fn leaf(kind: SyntaxKind) -> GreenNode {
    let new = || GreenNode::new(rowan::SyntaxKind(kind as u16), [run_of_tokens(1).into()]);
    LEAVES.with_borrow_mut(|leaves| leaves[kind as usize].get_or_insert_with(new).clone())
}

/// Calls the parser, which recurses, on a stack that is large enough for these tokens, if there can
/// be one.
pub(crate) fn with_parser_stack<R>(tokens: &[Token], parse: impl FnOnce(&Input) -> R) -> Option<R> {
    const BYTES_PER_LEVEL: usize = 4096;
    let levels = if tokens.len() < 64 { tokens.len() } else { possible_depth(tokens) };
    if levels > 25 * limits::NESTING {
        return None;
    }
    let mut input = Input::with_capacity(tokens.len());
    for token in tokens {
        match token.kind {
            SyntaxKind::IDENT => input.push_ident(contextual_kind(*token), Edition::Edition2021),
            kind => input.push(kind, Edition::Edition2021),
        }
        if token.joint {
            input.was_joint();
        }
    }
    let needed = (levels + 16) * BYTES_PER_LEVEL;
    Some(stacker::maybe_grow(needed, needed.max(1 << 20), || parse(&input)))
}

fn contextual_kind(token: Token) -> SyntaxKind {
    match token.text {
        sym::union => T![union],
        sym::macro_rules => T![macro_rules],
        sym::raw => T![raw],
        sym::auto => T![auto],
        sym::default => T![default],
        sym::safe => T![safe],
        _ => SyntaxKind::IDENT,
    }
}

/// An upper bound on the parser's recursion. Brackets are not the only way to nest: each prefix
/// operator, `<`, closure and `else` may be a level too, until its statement or list element ends.
fn possible_depth(tokens: &[Token]) -> usize {
    let mut outer: Vec<(usize, bool)> = Vec::new();
    // `in_list`: a comma may separate type arguments or a closure's parameters, and end nothing.
    let mut floor = 0;
    let mut in_list = false;
    let mut depth = 0;
    let mut deepest = 0;
    let mut previous = SyntaxKind::EOF;
    for token in tokens {
        match token.kind {
            T!['('] | T!['['] | T!['{'] => {
                outer.push((floor, in_list));
                depth += 1;
                floor = depth;
                in_list = false;
            }
            T![')'] | T![']'] | T!['}'] => {
                depth = floor.saturating_sub(1);
                (floor, in_list) = outer.pop().unwrap_or((0, false));
            }
            T![;] => (depth, in_list) = (floor, false),
            T![>] if previous == T![=] => (depth, in_list) = (floor, false),
            T![,] if !in_list => depth = floor,
            T![<] | T![|] => (depth, in_list) = (depth + 1, true),
            T![,] | SyntaxKind::IDENT | SyntaxKind::INT_NUMBER | SyntaxKind::STRING => {}
            _ => depth += 1,
        }
        previous = if token.joint { token.kind } else { SyntaxKind::EOF };
        deepest = deepest.max(depth);
    }
    deepest
}

impl<'t> Node<'t> {
    #[inline]
    pub(crate) fn kind(self) -> SyntaxKind {
        SyntaxKind::from(self.green.kind().0)
    }

    #[inline]
    pub(crate) fn tokens(self) -> &'t [Token] {
        &self.rest[..usize::from(self.green.text_len())]
    }

    /// Its first token, or for an empty node the next one.
    pub(crate) fn first(self) -> Token {
        self.rest.first().copied().unwrap_or(Token::new(SyntaxKind::ERROR, sym::empty, 0))
    }

    pub(crate) fn last(self) -> Token {
        self.tokens().last().copied().unwrap_or(self.first())
    }

    /// Its child nodes, and between them the runs of its own tokens.
    #[inline]
    fn parts(self) -> impl Iterator<Item = NodeOrToken<Node<'t>, &'t [Token]>> {
        let mut rest = self.rest;
        self.green.children().map(move |child| {
            let (part, length) = match child {
                NodeOrToken::Node(green) => {
                    (NodeOrToken::Node(Node { green, rest }), usize::from(green.text_len()))
                }
                NodeOrToken::Token(run) => {
                    let length = usize::from(run.text_len());
                    (NodeOrToken::Token(&rest[..length]), length)
                }
            };
            rest = &rest[length..];
            part
        })
    }

    #[inline]
    pub(crate) fn children(self) -> impl Iterator<Item = Node<'t>> {
        self.parts().filter_map(NodeOrToken::into_node)
    }

    /// The tokens that are not inside a child.
    pub(crate) fn own_tokens(self) -> impl Iterator<Item = &'t Token> {
        self.parts().filter_map(NodeOrToken::into_token).flatten()
    }

    pub(crate) fn has(self, token: SyntaxKind) -> bool {
        self.own_tokens().any(|own| own.kind == token)
    }

    pub(crate) fn child(self, kind: SyntaxKind) -> Option<Node<'t>> {
        self.children().find(|child| child.kind() == kind)
    }

    pub(crate) fn children_of_kind(self, kind: SyntaxKind) -> impl Iterator<Item = Node<'t>> {
        self.children().filter(move |child| child.kind() == kind)
    }

    pub(crate) fn exprs(self) -> impl Iterator<Item = Node<'t>> {
        self.children().filter(|child| child.is_expr())
    }

    pub(crate) fn types(self) -> impl Iterator<Item = Node<'t>> {
        self.children().filter(|child| {
            <ra_ap_syntax::ast::Type as ra_ap_syntax::AstNode>::can_cast(child.kind())
        })
    }

    pub(crate) fn patterns(self) -> impl Iterator<Item = Node<'t>> {
        self.children().filter(|child| {
            <ra_ap_syntax::ast::Pat as ra_ap_syntax::AstNode>::can_cast(child.kind())
        })
    }

    pub(crate) fn is_expr(self) -> bool {
        <ra_ap_syntax::ast::Expr as ra_ap_syntax::AstNode>::can_cast(self.kind())
    }

    /// Its attributes, leaving out those that cannot matter.
    pub(crate) fn attrs(self) -> super::Attrs {
        let parse = |attr: Node<'t>| {
            let tokens = attr.tokens();
            let open = tokens.iter().position(|token| token.opens())?;
            super::Attr::parse(tokens.get(open + 1..tokens.len() - 1)?)
        };
        super::Attrs(self.children_of_kind(SyntaxKind::ATTR).filter_map(parse).collect())
    }

    /// False if `cfg` leaves this node out.
    pub(crate) fn is_enabled(self, flags: &[crate::base::CfgFlag]) -> bool {
        self.first().kind != T![#] || self.attrs().configure(flags).is_some()
    }
}
