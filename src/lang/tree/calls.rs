//! Calls that never return, and assertions: finding what a callee is, and lowering what it does.

use super::lowering::Lowering;
use super::repair::is_word;
use super::{Lower, Meaning, Node, Value, endings, opened_packages};
use crate::base::{Pos, Symbol};
use crate::ir::{BinaryOp, BlockId, Literal, Local, Operand, Operands, Place};
use crate::lang::library::Fact;
use crate::lang::{self, Library};

/// A callee of more tokens than this is in no model.
const MOST_TOKENS: usize = 24;

/// What a call promises, beyond a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Contract {
    NeverReturns,
    /// It returns only if this holds of that argument. A negative one is counted from the end.
    Asserts(Fact, i8),
}

/// A callee as the source writes it: a name, then members and calls.
#[derive(Default)]
pub(crate) struct Written<'t> {
    pub(crate) root: &'t str,
    /// Such as `.path.join`, or `().toBeDefined`.
    pub(crate) rest: String,
    /// The only argument of the first call in `rest`, if that is one word.
    pub(crate) subject: Option<&'t str>,
}

impl<'t> Written<'t> {
    /// The callee that these tokens spell.
    pub(crate) fn new(mut words: impl Iterator<Item = &'t str>) -> Option<Written<'t>> {
        let mut written = Written { root: words.next()?, ..Written::default() };
        let mut words = words.take(MOST_TOKENS).enumerate();
        while let Some((index, word)) = words.next() {
            match word {
                _ if index + 1 == MOST_TOKENS => return None,
                "." => written.rest.extend([".", words.next()?.1]),
                "(" => {
                    let (_, inside) = words.next()?;
                    if inside != ")" {
                        words.next().filter(|(_, closer)| *closer == ")")?;
                        written.subject.get_or_insert(inside);
                    }
                    written.rest.push_str("()");
                }
                _ => return None,
            }
        }
        Some(written)
    }

    /// The dotted name that `node` starts by calling.
    pub(super) fn leading(node: Node<'t>) -> Option<Written<'t>> {
        let length = node.words().take(MOST_TOKENS).position(|word| word == "(")?;
        Written::new(node.words().take(length))
    }

    /// The dotted type that follows a parameter's name, as in `t *testing.T`.
    pub(crate) fn type_after(name: Node<'t>) -> Option<Written<'t>> {
        let words = name.words_after().skip_while(|word| matches!(*word, ":" | "*"));
        Written::new(words.take_while(|word| *word == "." || word.starts_with(is_word)))
    }

    fn last_name(&self) -> &str {
        self.rest.rsplit_once('.').map_or(self.root, |(_, last)| last)
    }
}

/// The path of a callee whose root the file does not bind. It may be in a package that is imported whole.
pub(super) fn resolve_free(library: &Library, opened: &[Symbol], callee: &Written<'_>) -> String {
    let Written { root, rest, .. } = callee;
    let packages =
        opened.iter().map(|it| it.as_str()).chain(library.prelude.iter().map(|it| &**it));
    let mut paths = packages.map(|package| format!("{package}.{root}{rest}"));
    paths.find(|path| library.names(path)).unwrap_or_else(|| format!("{root}{rest}"))
}

impl<'t> Lowering<'t> {
    pub(crate) fn library(&self) -> &'static Library {
        lang::library(self.file.language(self.db)).expect("only Rust has no model")
    }

    /// The callee as a [`Library`] names it.
    pub(crate) fn resolve(&self, callee: &Written<'_>) -> String {
        let root = match self.lookup(callee.root) {
            Some(local) => self.held.get(&local).map_or("?", |path| path.as_str()),
            None => match self.meaning(Symbol::new(callee.root)) {
                Some(Meaning::Import(path)) => path.as_str(),
                Some(_) => "?",
                None => {
                    let opened = opened_packages(self.db, self.file);
                    return resolve_free(self.library(), opened, callee);
                }
            },
        };
        format!("{root}{}", callee.rest)
    }

    /// Says that the local holds an instance of that class, until it is stored to.
    pub(crate) fn note_instance(&mut self, local: Local, class: Option<Written<'_>>) {
        if let Some(class) = class.filter(|it| it.last_name().starts_with(char::is_uppercase)) {
            self.held.insert(local, Symbol::new(&format!("{}()", self.resolve(&class))));
        }
    }

    /// Says that the local is a function written here, before it has been created.
    pub(crate) fn note_closure(&mut self, local: Local) {
        self.closures.insert(local);
    }

    /// The contract of a callee that resolves to `path`.
    pub(crate) fn contract(&self, callee: &Written<'_>, path: &str) -> Option<Contract> {
        let library = self.library();
        if library.never_returns.matches(path) {
            return Some(Contract::NeverReturns);
        }
        let modelled = library.assertions.iter().find(|group| group.functions.matches(path));
        let modelled = modelled.map(|group| Contract::Asserts(group.shows, group.argument));
        modelled.or_else(|| self.own_contract(callee.last_name()).filter(|_| self.is_own(callee)))
    }

    /// What the file's functions of this name promise.
    pub(crate) fn own_contract(&self, name: &str) -> Option<Contract> {
        let contracts = self.contracts.get_or_init(|| endings::contracts(self.db, self.file));
        (!contracts.is_empty()).then(|| contracts.get(&Symbol::new(name)).copied())?
    }

    /// Whether the callee is a function of this file, or a method of the receiver or of a type here.
    fn is_own(&self, callee: &Written<'_>) -> bool {
        let is_declared = || {
            let meaning = self.meaning(Symbol::new(callee.root));
            matches!(meaning, Some(Meaning::Fixed | Meaning::Function { .. }))
        };
        match (callee.rest.matches('.').count(), self.lookup(callee.root)) {
            _ if callee.rest.contains('(') => false,
            (0, Some(local)) => self.closures.contains(&local),
            (1, _) if matches!(callee.root, "self" | "this" | "cls" | "Self") => true,
            (0 | 1, None) => is_declared(),
            _ => false,
        }
    }

    /// A callee that reaches the frame can read any variable, then or later.
    pub(crate) fn expose_if_reached(&mut self, path: &str, pos: Pos) {
        if self.library().reads_all_locals.matches(path) {
            self.visible_locals().into_iter().for_each(|local| self.expose(Place::new(local, pos)));
        }
    }

    /// Makes the call, and ends the path.
    pub(crate) fn diverge_after(&mut self, call: Value) -> Value {
        let pos = call.pos;
        self.discard(call);
        self.raise();
        Value::literal(Literal::Unit, pos)
    }

    /// Goes on only if the operand is not null.
    pub(crate) fn assert_not_null(&mut self, operand: Operand, pos: Pos) {
        let [fails, holds] = self.blocks();
        self.branch_on_null(operand, fails, holds, pos);
        self.graph.switch_to(fails);
        self.raise();
        self.graph.switch_to(holds);
    }

    /// Branches on whether the operand is any of the language's nulls.
    pub(crate) fn branch_on_null(
        &mut self,
        operand: Operand,
        null: BlockId,
        present: BlockId,
        pos: Pos,
    ) {
        let semantics = lang::semantics(self.file.language(self.db));
        // Python's `==` may be overloaded, and only JavaScript's `==` takes in both of its nulls.
        let is_overloadable = semantics.operands == Operands::Overloadable;
        let op = if is_overloadable { BinaryOp::Is } else { BinaryOp::Eq };
        let word = super::literals::null(semantics.null_words[0]);
        self.branch_hidden(Value::binary(op, operand, Operand::literal(word), pos), null, present);
    }

    /// Reads each local that is named anywhere in `node`, also inside a string.
    pub(crate) fn mention_words(&mut self, node: Node<'t>) {
        for (word, index) in node.words().zip(node.pos().0..) {
            for name in word.split(|letter| !is_word(letter)) {
                if let Some(local) = self.lookup(name) {
                    self.read(Operand::Copy(Place::new(local, Pos(index))));
                }
            }
        }
    }
}

/// The index that a [`Contract::Asserts`] means among so many arguments.
pub(crate) fn argument_index(argument: i8, count: usize) -> Option<usize> {
    let from_end = || count.checked_sub(argument.unsigned_abs().into());
    usize::try_from(argument).ok().or_else(from_end).filter(|&index| index < count)
}

/// Lowers a call with what its callee is known to do. `plain` lowers it as any other call.
pub(crate) fn modelled_call<'t, L: Lower<'t>>(
    this: &mut L,
    callee: Node<'t>,
    arguments: Node<'t>,
    plain: impl FnOnce(&mut L) -> Value,
) -> Value {
    let cx = this.lowering();
    let pos = callee.last_pos();
    let written = Written::new(callee.words()).unwrap_or_else(|| Written {
        root: "?",
        rest: format!(".{}", callee.last_word()),
        subject: None,
    });
    let path = cx.resolve(&written);
    cx.expose_if_reached(&path, pos);
    if cx.library().reads_quoted_locals.matches(&path) {
        let is_quoted = |node: &Node<'t>| node.last_word().ends_with(['"', '\'']);
        arguments.children().filter(is_quoted).for_each(|quoted| cx.mention_words(quoted));
    }
    let chosen = |argument| {
        arguments.children().nth(argument_index(argument, arguments.children().count())?)
    };
    match cx.contract(&written, &path) {
        Some(Contract::NeverReturns) => {
            let call = plain(this);
            this.lowering().diverge_after(call)
        }
        Some(Contract::Asserts(Fact::NotNull, argument)) => {
            let is_chain = written.rest.contains('(');
            let name = if is_chain { written.subject } else { chosen(argument).map(Node::text) };
            let call = plain(this);
            let cx = this.lowering();
            let Some(local) = name.and_then(|name| cx.lookup(name)) else { return call };
            let result = cx.keep(call);
            cx.assert_not_null(Operand::Copy(Place::new(local, pos)), pos);
            Value::copy(result)
        }
        Some(Contract::Asserts(fact, argument)) if let Some(condition) = chosen(argument) => {
            cx.mention(callee);
            let [yes, no] = cx.blocks();
            let others = this.operands(arguments.children().filter(|&other| other != condition));
            others.into_iter().for_each(|other| this.lowering().read(other));
            this.test(condition, yes.into(), no.into());
            let (holds, fails) = if fact == Fact::True { (yes, no) } else { (no, yes) };
            let cx = this.lowering();
            cx.graph.switch_to(fails);
            cx.raise();
            cx.graph.switch_to(holds);
            Value::unknown([], pos)
        }
        _ => plain(this),
    }
}
