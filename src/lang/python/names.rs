//! The names that a scope binds. In Python a name that is bound anywhere in a function is local to all of it.

use super::kind::{HasKind, Kind};
use crate::base::Symbol;
use crate::ir::{FloatTy, IntTy, Ty, TyKind};
use crate::lang::tree::{Field, Meaning, Names, Node};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binder {
    /// With the annotation's type.
    Assignment(Ty),
    /// `def`, `class` or `type`.
    Definition,
    /// With the path of what it imports.
    Import(Symbol),
    Global,
    Nonlocal,
}

pub(super) fn names(scope: Node<'_>) -> Names {
    let mut names = Names::default();
    let is_function = scope.is_function();
    for (name, parameter) in parameters(scope) {
        names.add(name.symbol(), Meaning::Variable(annotation(parameter)));
    }
    for (name, binder) in bindings(if is_function { scope.field(Field::Body) } else { scope }) {
        match binder {
            Binder::Assignment(ty) => names.add(name.symbol(), Meaning::Variable(ty)),
            Binder::Definition => names.add(name.symbol(), Meaning::Fixed),
            Binder::Import(path) => names.add(name.symbol(), Meaning::Import(path)),
            Binder::Global | Binder::Nonlocal => {}
        }
    }
    // `import a.b` makes `a.b` an import too.
    for import in
        scope.walk(|node| !node.is_function()).filter(|node| node.is(Kind::ImportStatement))
    {
        let dotted = import
            .children()
            .filter(|path| path.is(Kind::DottedName) && path.children().count() == 2);
        dotted.for_each(|path| names.add(path.symbol(), Meaning::Fixed));
    }
    for import in scope.children().filter(|node| node.is(Kind::ImportFromStatement)) {
        if import.last_word() == "*" {
            names.open(import.first().symbol());
        }
    }
    let rebinding = if is_function { Kind::NonlocalStatement } else { Kind::GlobalStatement };
    for name in scope.descendants().filter(|node| node.is(rebinding)).flat_map(Node::children) {
        if !matches!(names.get(name.symbol()), Some(Meaning::Variable(_))) {
            names.add(name.symbol(), Meaning::Variable(Ty::UNKNOWN));
        }
    }
    names
}

/// Each parameter's name, with the whole parameter.
pub(super) fn parameters(function: Node<'_>) -> impl Iterator<Item = (Node<'_>, Node<'_>)> {
    function.field(Field::Parameters).children().filter_map(|parameter| {
        Some((parameter.descendants().find(|node| node.is(Kind::Identifier))?, parameter))
    })
}

/// The type that a parameter or an assignment is annotated with.
pub(super) fn annotation(annotated: Node<'_>) -> Ty {
    if matches!(annotated.first().kind(), Kind::ListSplatPattern | Kind::DictionarySplatPattern) {
        return Ty::UNKNOWN;
    }
    match annotated.field(Field::Type).text().trim_matches(['"', '\'']) {
        "" | "Any" | "typing.Any" => Ty::UNKNOWN,
        "int" => Ty::new(TyKind::Int(IntTy::Unbounded)),
        "float" => Ty::new(TyKind::Float(FloatTy::F64)),
        "bool" => Ty::BOOL,
        "str" => Ty::STR,
        other => Ty::new(TyKind::Named(Symbol::new(other))),
    }
}

/// Every binding in `body`, in source order, leaving out those of the scopes inside it.
pub(super) fn bindings(body: Node<'_>) -> Vec<(Node<'_>, Binder)> {
    let is_own = |node: Node<'_>| {
        !matches!(node.kind(), Kind::FunctionDefinition | Kind::ClassDefinition | Kind::Lambda)
    };
    let assigned = Binder::Assignment(Ty::UNKNOWN);
    let mut found = Vec::new();
    for node in std::iter::once(body).chain(body.walk(is_own).filter(|_| is_own(body))) {
        let (names, binder) = match node.kind() {
            Kind::Assignment => {
                (targets(node.field(Field::Left)), Binder::Assignment(annotation(node)))
            }
            Kind::AugmentedAssignment | Kind::ForStatement => {
                (targets(node.field(Field::Left)), assigned)
            }
            Kind::NamedExpression => (targets(node.field(Field::Name)), assigned),
            Kind::AsPatternTarget | Kind::DeleteStatement => (targets(node.first()), assigned),
            Kind::ExceptClause => (targets(node.field(Field::Alias)), assigned),
            Kind::CaseClause => (
                node.children()
                    .filter(|part| part.is(Kind::CasePattern))
                    .flat_map(captures)
                    .collect(),
                assigned,
            ),
            Kind::FunctionDefinition | Kind::ClassDefinition => {
                (targets(node.field(Field::Name)), Binder::Definition)
            }
            Kind::ImportStatement | Kind::ImportFromStatement => {
                found.extend(imported(node).map(|(name, path)| (name, Binder::Import(path))));
                continue;
            }
            Kind::TypeAliasStatement => {
                (alias_name(node).into_iter().collect(), Binder::Definition)
            }
            Kind::GlobalStatement => (node.children().collect(), Binder::Global),
            Kind::NonlocalStatement => (node.children().collect(), Binder::Nonlocal),
            _ => continue,
        };
        found.extend(names.into_iter().map(|name| (name, binder)));
    }
    found
}

/// The variables that an assignment to `target` writes.
pub(super) fn targets(target: Node<'_>) -> Vec<Node<'_>> {
    let is_group =
        |node: Node<'_>| !matches!(node.kind(), Kind::Attribute | Kind::Subscript | Kind::Error);
    let all = std::iter::once(target).chain(target.walk(is_group).filter(|_| is_group(target)));
    all.filter(|node| node.is(Kind::Identifier)).collect()
}

/// Each name that an import binds, with the path of what it stands for.
pub(super) fn imported(import: Node<'_>) -> impl Iterator<Item = (Node<'_>, Symbol)> {
    let module = import.is(Kind::ImportFromStatement).then(|| import.first().text());
    import.fields(Field::Name).map(move |name| {
        let bound = name.field(Field::Alias).present().unwrap_or(name.first());
        let path = name.first().text();
        (bound, Symbol::new(&module.map_or(path.into(), |module| format!("{module}.{path}"))))
    })
}

/// The name that a `type` statement binds. The grammar also takes `type(x).y = z` for one, which has none.
pub(super) fn alias_name(statement: Node<'_>) -> Option<Node<'_>> {
    let left = statement.field(Field::Left);
    left.descendants()
        .find(|node| node.is(Kind::Identifier))
        .filter(|name| name.pos() == left.pos())
}

/// The names that a `case` pattern binds.
pub(super) fn captures(pattern: Node<'_>) -> Vec<Node<'_>> {
    let mut names = Vec::new();
    for node in pattern.descendants() {
        match node.kind() {
            Kind::AsPattern | Kind::SplatPattern => {
                names.extend(node.child(Kind::Identifier).present())
            }
            Kind::CasePattern | Kind::KeywordPattern | Kind::UnionPattern => {
                names.extend(node.children().filter(|&child| is_capture(child)).map(Node::first));
            }
            _ => {}
        }
    }
    names.retain(|name| name.text() != "_");
    names
}

pub(super) fn is_capture(pattern: Node<'_>) -> bool {
    pattern.is(Kind::DottedName) && pattern.children().count() == 1
}
