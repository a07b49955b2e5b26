//! Which traits are in scope, and so which of their methods a call can mean.

use rustc_hash::FxHashSet;

use super::*;
use crate::lang::rust::items::scope_around;

/// The functions and constants called `name` in the traits that code in `scope` can use, innermost first.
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
    for &(trait_, _) in traits_in(db, scope) {
        for member in members(db, trait_).iter().filter(|member| !member.is_type) {
            by_name.entry(member.name).or_default().push(member.def);
        }
    }
    by_name
}

/// The traits that a scope declares or imports, in the order of their names, each with whether other crates see it there.
#[salsa::tracked(returns(deref))]
fn traits_in(db: &dyn Db, scope: Def) -> Vec<(Def, bool)> {
    let map = def_map(db, map_root(db, scope));
    let mut found: FxHashMap<Def, bool> = FxHashMap::default();
    let mut seen = FxHashSet::from_iter([scope]);
    // Each module, the one that imports its names, and whether every glob on the way is public.
    let mut waiting = vec![(scope, scope, true)];
    while let Some((module, importer, is_public)) = waiting.pop() {
        let Some(contents) = map.scopes.get(&module) else {
            let exported = if module == scope { &[] } else { traits_in(db, module) };
            for &(trait_, _) in exported
                .iter()
                .filter(|(_, is_exported)| *is_exported || module.krate(db) == scope.krate(db))
            {
                *found.entry(trait_).or_default() |= is_public;
            }
            continue;
        };
        for &(trait_, visibility) in own_traits(db, module) {
            if is_visible(db, visibility, module, importer) {
                *found.entry(trait_).or_default() |= is_public && visibility == Visibility::Public;
            }
        }
        for glob in
            contents.globs.iter().filter(|glob| is_visible(db, glob.visibility, module, importer))
        {
            if let Some(from) =
                glob.module.filter(|&from| from.kind(db) == DefKind::Module && seen.insert(from))
            {
                waiting.push((from, module, is_public && glob.visibility == Visibility::Public));
            }
        }
    }
    let mut found: Vec<(Def, bool)> = found.into_iter().collect();
    found.sort_by_cached_key(|(trait_, _)| {
        crate::lang::rust::items::qualified_name(db, *trait_).as_str()
    });
    found
}

/// The traits that a scope declares, or imports by name, in no order.
#[salsa::tracked(returns(deref))]
fn own_traits(db: &dyn Db, scope: Def) -> Vec<(Def, Visibility)> {
    let map = def_map(db, map_root(db, scope));
    let mut resolver = Resolver::within(db, map);
    let bindings =
        map.scopes.get(&scope).into_iter().flat_map(|contents| contents.names.values().flatten());
    let as_trait = |binding: &Binding| {
        let meaning = match &binding.target {
            Target::Item(meaning, _) => *meaning,
            Target::Import(path) => resolver.import(scope, path, Namespace::Types)?,
        };
        match meaning {
            Meaning::Def(def) if def.kind(db) == DefKind::Trait => Some((def, binding.visibility)),
            _ => None,
        }
    };
    bindings.filter_map(as_trait).collect()
}
