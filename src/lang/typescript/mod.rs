//! The front end for TypeScript and JavaScript, with or without JSX.

mod assignments;
mod expressions;
mod functions;
mod kind;
mod names;
mod repairs;
mod statements;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use self::kind::{HasKind, Kind};
use super::library::Fact;
use super::tree::{
    Contract, Field, FrontEnd, Grammar, Item, Lowering, Node, Promise, Value, literals,
};
use crate::base::{Language, Pos};
use crate::ir::{Cfg, Local};

static TYPESCRIPT: LazyLock<Grammar> = LazyLock::new(|| {
    Grammar::new::<Kind>(tree_sitter_typescript::LANGUAGE_TYPESCRIPT.into())
        .with_preparation(repairs::misread)
        .with_repairs(repairs::ALL)
});
static TSX: LazyLock<Grammar> = LazyLock::new(|| {
    Grammar::new::<Kind>(tree_sitter_typescript::LANGUAGE_TSX.into())
        .with_preparation(repairs::misread)
        .with_repairs(repairs::ALL)
});
static JAVASCRIPT: LazyLock<Grammar> = LazyLock::new(|| {
    Grammar::new::<Kind>(tree_sitter_javascript::LANGUAGE.into()).with_repairs(repairs::ALL)
});

pub(super) static FRONT_END: FrontEnd = FrontEnd {
    parse: |path, language, text| grammar(path, language).parse(text),
    item,
    names: names::names,
    promise,
    lower,
};

struct Script<'t> {
    cx: Lowering<'t>,
    /// The parameters that `arguments` stands for.
    arguments: Vec<Local>,
    /// The variables that are declared with a number, which `++` need not convert.
    counters: FxHashSet<Local>,
}

fn grammar(path: &Path, language: Language) -> &'static Grammar {
    match language {
        Language::JavaScript => &JAVASCRIPT,
        _ if path.extension().is_some_and(|ending| ending == "tsx" || ending == "jsx") => &TSX,
        _ => &TYPESCRIPT,
    }
}

fn lower<'t>(cx: Lowering<'t>, function: Node<'t>) -> Cfg {
    let mut script = Script { cx, arguments: Vec::new(), counters: FxHashSet::default() };
    script.function_body(function, true);
    script.cx.graph.finish()
}

fn item<'t>(node: Node<'t>, ancestors: &[Node<'t>]) -> Option<Item<'t>> {
    let is_owner =
        matches!(node.kind(), Kind::Object | Kind::InternalModule | Kind::Module) || is_class(node);
    if !is_owner && !node.is_function() {
        return None;
    }
    let parent = *ancestors.iter().rfind(|&&ancestor| !is_transparent(ancestor))?;
    let bound_to = match parent.kind() {
        Kind::VariableDeclarator => {
            Some(parent.field(Field::Name)).filter(|name| name.is(Kind::Identifier))
        }
        Kind::Pair | Kind::FieldDefinition | Kind::PublicFieldDefinition => {
            Some(member_name(parent))
        }
        Kind::AssignmentExpression => assigned_name(parent.field(Field::Left)),
        _ => None,
    };
    let spelled = |name: Node<'t>| {
        let text: String = name.text().trim_matches(['"', '\'']).split_whitespace().collect();
        (text, name.field(Field::Property).present().unwrap_or(name))
    };
    let name = bound_to.or(node.field(Field::Name).present()).map(spelled);
    let name = name.or_else(|| parent.is(Kind::ExportStatement).then(|| ("default".into(), node)));
    let whole = if bound_to.is_some() || parent.is(Kind::ExportStatement) { parent } else { node };
    // TypeScript's grammar puts a method's decorators beside it.
    let decorators = std::iter::successors(Some(whole), |&after| parent.decorator_before(after));
    Some(Item { name, whole: decorators.last().unwrap_or(whole), inside: node, is_method: false })
}

fn promise<'t>(function: Node<'t>, _: Node<'t>, is_member: bool) -> Promise<'t> {
    let result: Vec<_> = function.field(Field::ReturnType).words().skip(1).collect();
    let asserts = |fact, name: &str| {
        let is_named = |parameter: Node<'_>| parameter.field(Field::Pattern).text() == name;
        let index =
            names::parameters(function).position(is_named).and_then(|it| it.try_into().ok());
        index.map_or(Promise::Nothing, |index| Promise::Declared(Contract::Asserts(fact, index)))
    };
    match result[..] {
        ["never"] => Promise::Declared(Contract::NeverReturns),
        ["asserts", name] => asserts(Fact::True, name),
        ["asserts", name, "is", ref ty @ ..] if names::excludes_null(ty) => {
            asserts(Fact::NotNull, name)
        }
        // A subclass may override a method.
        _ if is_member || function.has_token("*") => Promise::Nothing,
        _ => Promise::Runs(function.field(Field::Body)),
    }
}

/// `a.b.c` whole, or its last name if the rest is more than names.
fn assigned_name(target: Node<'_>) -> Option<Node<'_>> {
    use Kind::*;
    let is_dotted = target.descendants().all(|part| {
        matches!(part.kind(), MemberExpression | Identifier | PropertyIdentifier | Token)
    });
    if is_dotted { Some(target) } else { target.field(Field::Property).present() }
}

/// The key of a property, a method or a field.
fn member_name(member: Node<'_>) -> Node<'_> {
    let keys =
        [Field::Name, Field::Key, Field::Property].map(|field| member.field(field).present());
    keys.into_iter().flatten().next().unwrap_or(member.absent())
}

fn is_class(node: Node<'_>) -> bool {
    matches!(node.kind(), Kind::Class | Kind::ClassDeclaration | Kind::AbstractClassDeclaration)
}

/// Whether the node has the value of the one expression in it.
fn is_transparent(node: Node<'_>) -> bool {
    use Kind::*;
    matches!(
        node.kind(),
        ParenthesizedExpression | AsExpression | SatisfiesExpression | NonNullExpression
    ) || matches!(node.kind(), TypeAssertion | InstantiationExpression)
}

/// The expression in a transparent node.
fn inner(node: Node<'_>) -> Node<'_> {
    node.children().find(|child| !child.is(Kind::TypeArguments)).unwrap_or(node.absent())
}

fn undefined(pos: Pos) -> Value {
    Value::literal(literals::null("undefined"), pos)
}
