//! Which functions of a file never return, or assert something of an argument.
//!
//! A function never returns if it is declared so, or if it has no `return` and its last statement
//! raises: by itself, on both sides of an `if`, or by a call that never returns. Calls are matched by
//! name, so a name counts only if all the file's functions of that name agree.

use rustc_hash::FxHashMap;

use super::calls::{Contract, Written, resolve_free};
use super::{Class, Field, FrontEnd, Meaning, Node, Parsed, parse};
use crate::base::{Db, File, Symbol};
use crate::lang::{self, Library};

/// How many statements and calls deep an ending is looked for.
const DEPTH: usize = 24;

/// What a function's declaration says about its calls.
pub(crate) enum Promise<'t> {
    Declared(Contract),
    /// Every call runs this body, which nothing can override.
    Runs(Node<'t>),
    Nothing,
}

/// By the function's own name. It is empty for most files, so edits seldom change it.
#[salsa::tracked]
pub(super) fn contracts(db: &dyn Db, file: File) -> FxHashMap<Symbol, Contract> {
    let language = file.language(db);
    let (Ok(parsed), Some(front), Some(library)) =
        (parse(db, file), lang::front_end(language), lang::library(language))
    else {
        return FxHashMap::default();
    };
    let mut functions: FxHashMap<&str, Vec<_>> = FxHashMap::default();
    for function in &parsed.outline.functions {
        let node = parsed.tree.node(function.node);
        let promise = (front.promise)(node, parsed.tree.node(function.whole), function.is_member);
        functions
            .entry(parsed.tree.node(function.name_node).text())
            .or_default()
            .push((node, promise));
    }
    let mut search =
        Search { parsed, front, library, functions: &functions, known: FxHashMap::default() };
    // In source order, because the bound on depth makes an answer depend on those before it.
    let names = parsed.outline.functions.iter().map(|it| parsed.tree.node(it.name_node).text());
    names
        .filter_map(|name| Some((name, search.contract(name, DEPTH)?)))
        .map(|(name, it)| (Symbol::new(name), it))
        .collect()
}

struct Search<'a> {
    parsed: &'a Parsed,
    front: &'a FrontEnd,
    library: &'a Library,
    functions: &'a FxHashMap<&'a str, Vec<(Node<'a>, Promise<'a>)>>,
    known: FxHashMap<&'a str, Option<Contract>>,
}

impl<'a> Search<'a> {
    fn contract(&mut self, name: &'a str, depth: usize) -> Option<Contract> {
        if let Some(&known) = self.known.get(name) {
            return known;
        }
        // What a function that calls itself sees.
        self.known.insert(name, None);
        let mut each = self.functions.get(name)?.iter().map(|(function, promise)| match *promise {
            Promise::Declared(contract) => Some(contract),
            Promise::Runs(body) => (self.raises(*function, body, depth) && !may_leave(*function))
                .then_some(Contract::NeverReturns),
            Promise::Nothing => None,
        });
        let first = each.next()??;
        let agreed = each.all(|other| other == Some(first)).then_some(first);
        self.known.insert(name, agreed);
        agreed
    }

    /// Whether `statement` never completes.
    fn raises(&mut self, function: Node<'a>, statement: Node<'a>, depth: usize) -> bool {
        let Some(depth) = depth.checked_sub(1) else { return false };
        let first = statement.words().next().unwrap_or("");
        if statement.is_block() || matches!(first, "{" | "=" | "=>" | "else" | "elif") {
            let last = statement.children().last();
            return last.is_some_and(|last| self.raises(function, last, depth));
        }
        match first {
            "throw" | "raise" => true,
            "if" => {
                let is_arm = |child: &Node<'_>| {
                    child.is_block()
                        || matches!(child.role(), Field::Consequence | Field::Alternative)
                };
                let arms: Vec<_> = statement.children().filter(is_arm).collect();
                let has_else = statement.all_children().any(|it| it.words().next() == Some("else"));
                has_else
                    && arms.len() > 1
                    && arms.iter().all(|&it| self.raises(function, it, depth))
            }
            _ => Written::leading(statement)
                .is_some_and(|it| self.never_returns(function, &it, depth)),
        }
    }

    fn never_returns(&mut self, function: Node<'a>, callee: &Written<'a>, depth: usize) -> bool {
        let names = self.parsed.outline.module_names(self.front, &self.parsed.tree);
        let resolve = |written: &Written<'_>| match names.get(Symbol::new(written.root)) {
            Some(Meaning::Import(path)) => Some(format!("{path}{}", written.rest)),
            Some(_) => None,
            None => Some(resolve_free(self.library, names.opened(), written)),
        };
        let header =
            || function.children().take_while(|it| it.role() != Field::Body && !it.is_block());
        let mut parameters =
            header().filter(|it| it.role() != Field::Name).flat_map(Node::descendants);
        let path = match parameters.find(|it| it.class() == Class::Name && it.text() == callee.root)
        {
            Some(parameter) => Written::type_after(parameter)
                .and_then(|ty| resolve(&ty))
                .map(|ty| format!("{ty}(){}", callee.rest)),
            None if callee.rest.is_empty() && self.functions.contains_key(callee.root) => {
                return self.contract(callee.root, depth) == Some(Contract::NeverReturns);
            }
            None => resolve(callee),
        };
        path.is_some_and(|path| self.library.never_returns.matches(&path))
    }
}

/// Whether the function has a way out besides its end. A deferred call may recover, and the call of
/// a generator or an `async` function returns before its body has run.
fn may_leave(function: Node<'_>) -> bool {
    function.words().any(|word| {
        matches!(word, "return" | "return@" | "yield" | "defer" | "async") || word.starts_with('#')
    })
}
