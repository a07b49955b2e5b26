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
        let unaliased = import.children().filter(|it| it.field(Field::Alias).is(Kind::Absent));
        let dotted = unaliased.filter(|path| path.words().count() == ["a", ".", "b"].len());
        dotted.for_each(|path| names.add(path.symbol(), Meaning::Fixed));
    }
    for import in scope.children().filter(|node| node.is(Kind::ImportFromStatement)) {
        if import.last_word() == "*" {
            names.open(import.field(Field::Source).symbol());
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
    let all = function.field(Field::Parameters).children();
    all.filter_map(|parameter| Some((parameter.field(Field::Name).present()?, parameter)))
}

/// The type that a parameter or an assignment is annotated with.
pub(super) fn annotation(annotated: Node<'_>) -> Ty {
    if annotated.text().starts_with('*') {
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
        let (role, binder) = match node.kind() {
            Kind::Assignment => (Field::Left, Binder::Assignment(annotation(node))),
            Kind::AugmentedAssignment | Kind::ForStatement | Kind::DeleteStatement => {
                (Field::Left, assigned)
            }
            Kind::NamedExpression => (Field::Name, assigned),
            Kind::WithItem
            | Kind::ExceptClause
            | Kind::CapturePattern
            | Kind::CollectionPattern => (Field::Alias, assigned),
            Kind::FunctionDefinition | Kind::ClassDefinition | Kind::TypeAliasStatement => {
                (Field::Name, Binder::Definition)
            }
            Kind::GlobalStatement => (Field::Name, Binder::Global),
            Kind::NonlocalStatement => (Field::Name, Binder::Nonlocal),
            Kind::ImportStatement | Kind::ImportFromStatement => {
                found.extend(imported(node).map(|(name, path)| (name, Binder::Import(path))));
                continue;
            }
            _ => continue,
        };
        found.extend(node.fields(role).flat_map(targets).map(|name| (name, binder)));
    }
    found
}

/// The variables that an assignment to `target` writes.
pub(super) fn targets(target: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let is_group = |node: Node<'_>| matches!(node.kind(), Kind::Tuple | Kind::List | Kind::Starred);
    let inside = target.walk(is_group).take_while(move |_| is_group(target));
    std::iter::once(target).chain(inside).filter(|node| node.is(Kind::Identifier))
}

/// Each name that an import binds, with the path of what it stands for.
pub(super) fn imported(import: Node<'_>) -> impl Iterator<Item = (Node<'_>, Symbol)> {
    let module = import.field(Field::Source).present().map(Node::text);
    import.fields(Field::Name).map(move |name| {
        let path = name.field(Field::Path);
        // `import a.b` binds `a`.
        let (bound, path) = match name.field(Field::Alias).present() {
            Some(alias) => (alias, path.text()),
            None => (path.first(), path.first().text()),
        };
        (bound, Symbol::new(&module.map_or(path.into(), |module| format!("{module}.{path}"))))
    })
}

/// The names that a `case` pattern binds.
pub(super) fn captures(pattern: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    pattern.descendants().filter(|node| node.role() == Field::Alias)
}
