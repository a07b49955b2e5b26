//! The Python front end.

mod expressions;
mod functions;
mod kind;
mod names;
mod parser;
mod patterns;
mod statements;
mod strings;
#[cfg(test)]
mod tests;

use self::kind::{HasKind, Kind};
use super::tree::{Contract, Field, FrontEnd, Item, Lowering, Node, Promise};
use crate::ir::Cfg;

pub(super) static FRONT_END: FrontEnd = FrontEnd {
    parse: |_, _, text| Some(parser::parse(text)),
    item,
    names: names::names,
    promise,
    lower,
};

struct Python<'t> {
    cx: Lowering<'t>,
    /// Whether the innermost scope is a class body.
    is_in_class: bool,
}

fn lower<'t>(cx: Lowering<'t>, function: Node<'t>) -> Cfg {
    let is_method = cx.is_method();
    let mut python = Python { cx, is_in_class: false };
    python.function_body(function, is_method);
    python.cx.graph.finish()
}

fn item<'t>(node: Node<'t>, ancestors: &[Node<'t>]) -> Option<Item<'t>> {
    let parent = *ancestors.last()?;
    let whole = if parent.is(Kind::DecoratedDefinition) { parent } else { node };
    let name = match node.kind() {
        Kind::FunctionDefinition | Kind::ClassDefinition => node.field(Field::Name).present(),
        Kind::Lambda => parent
            .fields(Field::Left)
            .last()
            .filter(|left| parent.is(Kind::Assignment) && left.is(Kind::Identifier)),
        _ => return None,
    };
    let owner = ancestors
        .iter()
        .rfind(|ancestor| ancestor.is(Kind::ClassDefinition) || ancestor.is_function());
    let is_method =
        owner.is_some_and(|owner| owner.is(Kind::ClassDefinition)) && takes_receiver(whole);
    Some(Item {
        name: name.map(|name| (name.text().into(), name)),
        whole,
        inside: node.field(Field::Body),
        is_method,
    })
}

fn promise<'t>(function: Node<'t>, whole: Node<'t>, is_member: bool) -> Promise<'t> {
    let result = function.field(Field::ReturnType).text().trim_matches(['"', '\'']);
    match result.rsplit('.').next() {
        _ if function.has_token("async") => Promise::Nothing,
        Some("NoReturn" | "Never") => Promise::Declared(Contract::NeverReturns),
        // A subclass may override a method, and a decorator may put anything in a function's place.
        _ if is_member || whole != function => Promise::Nothing,
        _ => Promise::Runs(function.field(Field::Body)),
    }
}

/// Whether a definition in a class body, with its decorators, is passed the instance or the class.
fn takes_receiver(definition: Node<'_>) -> bool {
    let is_static =
        |child: Node<'_>| child.is(Kind::Decorator) && child.first().text() == "staticmethod";
    !definition.is(Kind::Lambda) && !definition.children().any(is_static)
}
