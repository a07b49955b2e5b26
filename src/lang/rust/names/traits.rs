//! Which traits are in scope, and so which of their methods a call can mean.

use rustc_hash::FxHashSet;

use super::scopes::{declared_items, scope_imports};
use super::*;
use crate::lang::rust::items::{qualified_name, scope_around};

/// The functions and constants called `name` in the traits that code in `scope` can use, innermost
/// first.
#[salsa::tracked(returns(deref))]
pub(crate) fn trait_methods_named(db: &dyn Db, scope: Def, name: Symbol) -> Vec<Def> {
    let outer = |inner: &Def| (inner.kind(db) != DefKind::Module).then(|| scope_around(db, *inner));
    let prelude = scope.krate(db).and_then(|krate| prelude(db, krate));
    let scopes = std::iter::successors(Some(scope), outer).chain(prelude);
    let members = scopes.filter_map(|scope| trait_members(db, scope).get(&name)).flatten();
    let mut seen = FxHashSet::default();
    members.copied().filter(|&member| seen.insert(member)).collect()
}

#[salsa::tracked]
fn trait_members(db: &dyn Db, scope: Def) -> FxHashMap<Symbol, SmallVec<[Def; 1]>> {
    let mut by_name: FxHashMap<Symbol, SmallVec<[Def; 1]>> = FxHashMap::default();
    for (named, _) in traits_in(db, scope) {
        for member in members(db, named.def).iter().filter(|member| !member.is_type) {
            by_name.entry(member.name).or_default().push(member.def);
        }
    }
    by_name
}

/// A trait as one scope has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct NamedTrait {
    def: Def,
    /// Empty for `use .. as _`.
    name: Symbol,
}

/// The traits that a scope declares or imports, in the order of their names, each with whether
/// other crates see it there.
#[salsa::tracked(returns(deref))]
fn traits_in(db: &dyn Db, scope: Def) -> Vec<(NamedTrait, bool)> {
    let root = map_root(db, scope);
    let mut found: FxHashMap<NamedTrait, bool> = FxHashMap::default();
    let mut seen = FxHashSet::from_iter([scope]);
    // Each module, those whose globs lead to it, and whether all of these globs are public.
    let mut waiting = vec![(scope, Vec::new(), true)];
    while let Some((module, importers, is_public)) = waiting.pop() {
        let importer = importers.last().copied().unwrap_or(scope);
        let mut add = |named: NamedTrait, is_exported: bool| {
            if !importers.iter().any(|&importer| shadows(db, importer, named.name)) {
                *found.entry(named).or_default() |= is_public && is_exported;
            }
        };
        if map_root(db, module) != root {
            for &(named, is_exported) in traits_in(db, module) {
                if is_exported || module.krate(db) == scope.krate(db) {
                    add(named, true);
                }
            }
            continue;
        }
        for &(named, visibility) in own_traits(db, module) {
            if is_visible(db, visibility, module, importer) {
                add(named, visibility == Visibility::Public);
            }
        }
        for glob in &scope_imports(db, module).globs {
            if let Some(from) = glob.module
                && is_visible(db, glob.visibility, module, importer)
                && from.kind(db) == DefKind::Module
                && seen.insert(from)
            {
                let importers = importers.iter().copied().chain([module]).collect();
                waiting.push((from, importers, is_public && glob.visibility == Visibility::Public));
            }
        }
    }
    let mut found: Vec<(NamedTrait, bool)> = found.into_iter().collect();
    found.sort_by_cached_key(|(named, _)| {
        (qualified_name(db, named.def).as_str(), named.name.as_str())
    });
    found
}

/// Whether the module's own name for a type or a trait keeps a glob from importing another.
fn shadows(db: &dyn Db, module: Def, name: Symbol) -> bool {
    let is_type = |binding: &Binding| match &binding.target {
        Target::Item(_, namespace) => *namespace == Namespace::Types,
        Target::Import(path) => {
            let mut resolver = Resolver::within(db, map_root(db, module));
            // `use Name;` may itself name what the glob brings.
            path.segments.len() > 1 && resolver.import(module, path, Namespace::Types).is_some()
        }
    };
    let bindings = scope_imports(db, module).names.get(&name);
    name != sym::empty
        && (declared_items(db, module).written.contains_key(&(name, Namespace::Types))
            || bindings.is_some_and(|bindings| bindings.iter().any(is_type)))
}

/// The traits that a scope declares, or imports by name, in no order.
#[salsa::tracked]
fn own_traits(db: &dyn Db, scope: Def) -> FxHashSet<(NamedTrait, Visibility)> {
    let mut resolver = Resolver::within(db, map_root(db, scope));
    let mut found = FxHashSet::default();
    let mut add = |name: Symbol, meaning: Option<Meaning>, visibility: Visibility| match meaning {
        Some(Meaning::Def(def)) if def.kind(db) == DefKind::Trait => {
            found.insert((NamedTrait { def, name }, visibility));
        }
        _ => {}
    };
    for (&(name, _), &(meaning, visibility)) in &declared_items(db, scope).written {
        add(name, Some(meaning), visibility);
    }
    for (&name, bindings) in &scope_imports(db, scope).names {
        for binding in bindings {
            if let Target::Import(path) = &binding.target {
                add(name, resolver.import(scope, path, Namespace::Types), binding.visibility);
            }
        }
    }
    found
}
