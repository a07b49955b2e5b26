//! The door for tools that already hold `syn` trees. A tree is printed, and read like any other file.

mod print;

use quote::ToTokens;
use serde::{Deserialize, Serialize};

use super::{DataFlow, Diagnostic, Host, Options, Purity, Result};
use print::Printer;

/// How results name the tree. Qualified names start with `input::`.
const FILE: &str = "input.rs";
/// What makes a function of a block, whatever its type.
const BLOCK_HEADER: &str = "fn block() -> impl Sized ";

/// A tree to analyse. A reference to each of the three converts into it.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum SynTree<'a> {
    /// A crate root. Calls between its functions are followed.
    File(&'a syn::File),
    /// A function alone: it sees std, and the items declared inside it.
    Function(&'a syn::ItemFn),
    /// The body of a function named `block` that has no parameters.
    Block(&'a syn::Block),
}

/// What was found in a [`SynTree`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SynReport {
    /// Each function with a body, in source order. For a function or a block, that one is first.
    pub functions: Vec<SynFunction>,
    /// What could not be analysed.
    pub diagnostics: Vec<Diagnostic>,
}

/// The results for one function of a [`SynTree`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SynFunction {
    /// Its verdict.
    pub purity: Purity,
    /// Its data flow.
    pub dataflow: DataFlow,
}

/// The purity and data flow of every function in a `syn::File`, `syn::ItemFn` or `syn::Block`.
///
/// Lines and columns are those of the tree's spans, with columns starting at 1. Tokens without a place,
/// such as those from `parse_quote!`, follow the token before them. What the tree uses and does not
/// declare is unknown, and makes a verdict uncertain.
///
/// ```
/// let function: syn::ItemFn = syn::parse_quote! {
///     fn double(n: u32) -> u32 { n * 2 }
/// };
/// let report = purelens::analyse_syn(&function, &Default::default())?;
/// assert!(report.functions[0].purity.level.is_pure());
/// assert_eq!(report.functions[0].dataflow.return_dependencies, ["n"]);
/// # Ok::<(), purelens::Error>(())
/// ```
pub fn analyse_syn<'a>(tree: impl Into<SynTree<'a>>, options: &Options) -> Result<SynReport> {
    let (tokens, header) = match tree.into() {
        SynTree::File(file) => (file.to_token_stream(), ""),
        SynTree::Function(function) => (function.to_token_stream(), ""),
        SynTree::Block(block) => (block.to_token_stream(), BLOCK_HEADER),
    };
    let mut text = Printer::print(tokens);
    let start = text.len() - text.trim_start().len();
    text.insert_str(start, header);
    let header_line = 1 + text[..start].matches('\n').count() as u32;

    let snapshot = Host::from_files([(FILE, text)], options)?.snapshot();
    let report = snapshot.purity_report()?;
    let mut functions = Vec::new();
    for purity in report.functions {
        let mut function = SynFunction { dataflow: snapshot.dataflow(&purity.function)?, purity };
        function.move_left(header_line, header.len() as u32);
        functions.push(function);
    }
    Ok(SynReport { functions, diagnostics: report.diagnostics })
}

impl SynFunction {
    /// Takes the width of a block's header out of the columns on its line.
    fn move_left(&mut self, header_line: u32, width: u32) {
        let DataFlow { function, def_use, dead_stores, closures, .. } = &mut self.dataflow;
        let places =
            [function, &mut self.purity.function].into_iter().map(|it| (it.line, &mut it.column));
        let places = places
            .chain(def_use.iter_mut().map(|it| (it.line, &mut it.column)))
            .chain(dead_stores.iter_mut().map(|it| (it.line, &mut it.column)))
            .chain(closures.iter_mut().map(|it| (it.line, &mut it.column)));
        for (_, column) in places.filter(|(line, _)| *line == header_line) {
            *column = column.saturating_sub(width).max(1);
        }
    }
}

impl<'a> From<&'a syn::File> for SynTree<'a> {
    fn from(file: &'a syn::File) -> Self {
        SynTree::File(file)
    }
}

impl<'a> From<&'a syn::ItemFn> for SynTree<'a> {
    fn from(function: &'a syn::ItemFn) -> Self {
        SynTree::Function(function)
    }
}

impl<'a> From<&'a syn::Block> for SynTree<'a> {
    fn from(block: &'a syn::Block) -> Self {
        SynTree::Block(block)
    }
}
