//! What the front ends other than Rust's share: parsing, the function table, positions and the tools for lowering.
//!
//! [`parse`] runs on every edit of a file. A graph reads only its function's [`Excerpt`] and the meaning of
//! each module-level name that it uses. Neither holds a position, so other graphs are not rebuilt.

// Each language uses its own part of these tools.
#![cfg_attr(
    not(all(
        feature = "python",
        feature = "typescript",
        feature = "go",
        feature = "java",
        feature = "kotlin",
        feature = "csharp",
        feature = "swift"
    )),
    allow(dead_code, unused_imports, unused_macros)
)]

mod assembler;
#[cfg(feature = "grammar")]
mod brackets;
mod calls;
#[cfg(test)]
mod corpus;
mod endings;
mod expressions;
#[cfg(test)]
pub(crate) mod fixture;
#[cfg(feature = "grammar")]
mod grammar;
mod jumps;
mod kind;
mod lines;
pub(crate) mod literals;
mod lowering;
mod mask;
mod outline;
pub(crate) mod repair;
mod scopes;
mod syntax;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use assembler::Assembler;
pub(crate) use calls::{Contract, Written, argument_index, modelled_call};
pub(crate) use endings::Promise;
pub(crate) use expressions::{Lower, Outcome, binary_operator};
#[cfg(feature = "grammar")]
pub(crate) use grammar::Grammar;
pub(crate) use jumps::Jump;
pub(crate) use kind::{Class, Field, NodeKind, kinds};
pub(crate) use lowering::{Lowering, Value};
pub(crate) use mask::Interpolation;
pub(crate) use outline::{Item, Meaning, Names, Type};
pub(crate) use syntax::{Node, Tree, holds};

use self::lines::Lines;
use self::outline::Outline;
use self::syntax::Span;
use super::FunctionInfo;
use crate::base::{Contents, Db, Def, File, FileDiagnostic, Language, SourceMap, Symbol, limits};
use crate::ir::{Builder, Cfg, GapKind, Ty};

/// More syntax errors than this in one file say nothing new.
const REPORTED_FAULTS: usize = 10;

/// What a language supplies.
pub(crate) struct FrontEnd {
    /// `None` if the parser gives up, which half-typed code does not make it do.
    pub(crate) parse: fn(&Path, Language, Arc<str>) -> Option<Tree>,
    /// Describes a node that is a function or holds one, given its ancestors with the parent last.
    pub(crate) item: for<'t> fn(Node<'t>, &[Node<'t>]) -> Option<Item<'t>>,
    /// The names that a module, a function or a type binds.
    pub(crate) names: fn(Node<'_>) -> Names,
    /// Given a function, that with its decorators, and whether it is a member of a type.
    pub(crate) promise: for<'t> fn(Node<'t>, Node<'t>, bool) -> Promise<'t>,
    pub(crate) lower: for<'t> fn(Lowering<'t>, Node<'t>) -> Cfg,
}

#[derive(Debug)]
pub(crate) struct Parsed {
    pub(crate) tree: Tree,
    lines: Lines,
    outline: Outline,
}

/// All that a function's graph is made from, apart from the names of the module.
#[derive(Debug, PartialEq, Eq)]
struct Excerpt {
    tree: Tree,
    is_method: bool,
    enclosing: FxHashMap<Symbol, Meaning>,
}

/// The syntax of a file, or why there is none.
#[salsa::tracked(no_eq)]
pub(crate) fn parse(db: &dyn Db, file: File) -> Result<Parsed, String> {
    let language = file.language(db);
    let front = super::front_end(language).ok_or_else(|| super::left_out(language))?;
    let text = match file.contents(db) {
        Contents::Text(text) => text,
        Contents::Missing => return Err("the file does not exist; check its path".into()),
        Contents::Unreadable(reason) => return Err(reason.to_string()),
    };
    if text.len() > limits::FILE_BYTES {
        return Err(format!(
            "the file is larger than {} MiB; split it or exclude it",
            limits::FILE_BYTES >> 20
        ));
    }
    let tree = (front.parse)(file.path(db), language, text.clone());
    let tree = tree.ok_or("the parser gave up on this file; check its language, or exclude it")?;
    Ok(Parsed { lines: Lines::new(text), outline: Outline::new(db, file, front, &tree), tree })
}

#[salsa::tracked(returns(deref))]
pub(crate) fn functions(db: &dyn Db, file: File) -> Vec<FunctionInfo> {
    let Ok(parsed) = parse(db, file) else { return Vec::new() };
    let mut locate = parsed.lines.locator(&parsed.tree.text);
    let describe = |function: &outline::Function| FunctionInfo {
        def: function.def,
        name: function.name,
        location: locate(parsed.token(parsed.tree.node(function.name_node).pos().0)),
        start_line: parsed.line(parsed.tree.node(function.whole)),
        end_line: parsed
            .lines
            .line(parsed.token(parsed.tree.node(function.node).last_pos().0).end.saturating_sub(1)),
    };
    parsed.outline.functions.iter().map(describe).collect()
}

pub(crate) fn diagnostics(db: &dyn Db, file: File) -> Vec<FileDiagnostic> {
    let parsed = match parse(db, file) {
        Ok(parsed) => parsed,
        Err(message) => return vec![FileDiagnostic { file, line: 1, message: message.clone() }],
    };
    let root = parsed.tree.root();
    let below = root.walk(|node| node.holds(holds::ERROR | holds::TOO_DEEP));
    let is_innermost = |node: Node<'_>| !node.all_children().any(|child| child.holds(holds::ERROR));
    let mut found: Vec<FileDiagnostic> = Vec::new();
    let mut deep_declaration = root.absent();
    for node in std::iter::once(root).chain(below) {
        let (line, message) = if node.is_a(Class::TooDeep) {
            // One for each top-level declaration, however many of its branches go too deep.
            if deep_declaration.contains(node) {
                continue;
            }
            deep_declaration =
                root.all_children().find(|child| child.contains(node)).unwrap_or(root);
            let limit = limits::NESTING;
            (
                parsed.line(node),
                format!("code nested more than {limit} levels deep is not analysed; split it up"),
            )
        } else if node.holds(holds::ERROR) && is_innermost(node) {
            // A token that is missing belongs on the line of the one before it.
            let token = parsed.token(node.pos().0.min(node.last_pos().0));
            (
                parsed.lines.line(token.start),
                "syntax error: the code here is not analysed until it is fixed".into(),
            )
        } else {
            continue;
        };
        if found.last().is_none_or(|last| last.line != line) {
            found.push(FileDiagnostic { file, line, message });
        }
        if found.len() == REPORTED_FAULTS {
            break;
        }
    }
    found
}

pub(crate) fn lower(db: &dyn Db, function: Def) -> Cfg {
    let file = function.file(db);
    let language = file.language(db);
    // Only an edit could make use of a kept excerpt.
    let own = (!file.can_change(db)).then(|| cut_out(db, function));
    let excerpt = own.as_ref().unwrap_or_else(|| excerpt(db, function));
    let (Some(front), Some(excerpt)) = (super::front_end(language), excerpt) else {
        return Builder::new(language, Ty::UNKNOWN).finish();
    };
    let (mut lowering, root) = (Lowering::new(db, file, excerpt), excerpt.tree.root());
    if root.holds(holds::TOO_DEEP) {
        lowering.skip(root, GapKind::Limit, "code that is nested too deeply");
        return lowering.graph.finish();
    }
    (front.lower)(lowering, root)
}

pub(crate) fn source_map(db: &dyn Db, function: Def) -> SourceMap {
    let Ok(parsed) = parse(db, function.file(db)) else { return SourceMap::default() };
    let Some(function) = parsed.outline.function(function) else { return SourceMap::default() };
    let tokens = &parsed.tree.tokens[parsed.tree.node(function.node).tokens()];
    SourceMap {
        tokens: tokens.iter().copied().map(parsed.lines.locator(&parsed.tree.text)).collect(),
    }
}

/// Whether the byte at `offset` is white space or part of a comment.
pub(crate) fn is_between_tokens(db: &dyn Db, file: File, offset: u32) -> bool {
    parse(db, file).as_ref().is_ok_and(|Parsed { tree, .. }| {
        tree.tokens
            .get(tree.tokens.partition_point(|token| token.end <= offset))
            .is_none_or(|next| next.start > offset)
    })
}

#[salsa::tracked]
fn excerpt(db: &dyn Db, function: Def) -> Option<Excerpt> {
    cut_out(db, function)
}

fn cut_out(db: &dyn Db, function: Def) -> Option<Excerpt> {
    let file = function.file(db);
    let (parsed, front) = (parse(db, file).as_ref().ok()?, super::front_end(file.language(db))?);
    let function = parsed.outline.function(function)?;
    Some(Excerpt {
        tree: parsed.tree.node(function.node).excerpt(),
        is_method: function.is_method,
        enclosing: parsed.outline.enclosing_names(function, front, &parsed.tree),
    })
}

fn module_names(db: &dyn Db, file: File) -> Option<&Names> {
    let parsed = parse(db, file).as_ref().ok()?;
    Some(parsed.outline.module_names(super::front_end(file.language(db))?, &parsed.tree))
}

#[salsa::tracked(returns(copy))]
fn module_meaning(db: &dyn Db, file: File, name: Symbol) -> Option<Meaning> {
    module_names(db, file)?.get(name)
}

#[salsa::tracked(returns(deref))]
fn opened_packages(db: &dyn Db, file: File) -> Vec<Symbol> {
    module_names(db, file).map(|names| names.opened().to_vec()).unwrap_or_default()
}

impl Parsed {
    fn token(&self, index: u32) -> Span {
        let tokens = &self.tree.tokens;
        tokens.get(index as usize).or(tokens.last()).copied().unwrap_or(Span { start: 0, end: 0 })
    }

    fn line(&self, node: Node<'_>) -> u32 {
        self.lines.line(self.token(node.pos().0).start)
    }
}
