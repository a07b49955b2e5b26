//! Finds the patterns and assumptions that name nothing, which are most likely misspelt.

use rustc_hash::FxHashSet;

use super::assumptions::{fits_unresolved, names_of, resolutions, spellings};
use super::library::{Library, model_file};
use super::pattern::fits;
use super::subject::Subject;
use crate::base::{Crate, Db, Def, DefKind, FileDiagnostic, Project, Symbol};
use crate::ir::{Callee, Rvalue, Statement, StatementKind};
use crate::lang::rust::items::{crate_root, impl_or_trait, placed_items};
use crate::lang::rust::names::{Meaning, members, sources};
use crate::lang::rust::report::member_crates;

/// Whether a key of `[assume]` names a function, a macro or an unresolved call, or leads into code
/// that cannot be seen.
pub(crate) fn names_something(db: &dyn Db, key: &str) -> bool {
    let resolutions = resolutions(db, key);
    let is_settled = |(meaning, rest): &(Meaning, &str)| match meaning {
        Meaning::Def(def) => {
            rest.is_empty() && matches!(def.kind(db), DefKind::Function | DefKind::Macro)
        }
        Meaning::Open(_) | Meaning::Unknown(_) => true,
        Meaning::Primitive(_) => false,
    };
    if resolutions.iter().any(is_settled) {
        return true;
    }
    let spellings = spellings(db, key);
    let may_name = |krate: &Crate| {
        let mut heads = spellings.iter().filter_map(|spelling| spelling.split("::").next());
        heads.any(|head| fits(head, krate.name(db).as_str()))
    };
    let is_named = |&def: &Def| {
        let fits_any = |name: &String| spellings.iter().any(|spelling| fits(spelling, name));
        def.kind(db) == DefKind::Function && names_of(db, def).iter().any(fits_any)
    };
    // Stubs are reached only through a name.
    let resolved_crates = resolutions.iter().filter_map(|(meaning, _)| match meaning {
        Meaning::Def(def) => def.krate(db),
        _ => None,
    });
    let crates = all_crates(db).into_iter().chain(resolved_crates);
    let is_called = |&name: &Symbol| spellings.iter().any(|it| fits_unresolved(it, name));
    crates.filter(may_name).any(|krate| definitions(db, krate).iter().any(is_named))
        || member_crates(db).iter().any(|&krate| unresolved_calls(db, krate).iter().any(is_called))
}

#[salsa::tracked(returns(deref))]
fn unresolved_calls(db: &dyn Db, krate: Crate) -> Vec<Symbol> {
    let mut names = Vec::new();
    for &function in definitions(db, krate).iter().filter(|def| def.kind(db) == DefKind::Function) {
        for Statement { kind, .. } in &crate::lang::cfg_once(db, function).statements {
            if let StatementKind::Assign { value: Rvalue::Call(call), .. } = kind
                && let Callee::Unresolved(name) = call.callee
            {
                names.push(name);
            }
        }
    }
    names
}

/// The mistakes in the user's model files, and their patterns that match nothing in this project.
#[salsa::tracked(returns(deref))]
pub(crate) fn model_diagnostics(db: &dyn Db, project: Project) -> Vec<FileDiagnostic> {
    let mut found = Vec::new();
    for &file in project.model_files(db) {
        let model = model_file(db, file);
        let unmatched = model.libraries.iter().flat_map(|library| unmatched(db, library));
        let all = model.mistakes.iter().cloned().chain(unmatched);
        found.extend(all.map(|(line, message)| FileDiagnostic { file, line, message }));
    }
    found
}

fn unmatched(db: &dyn Db, library: &Library) -> Vec<(u32, String)> {
    let package = |krate: &Crate| krate.build(db).package.as_ref();
    let mut crates = all_crates(db);
    crates.retain(|krate| package(krate).is_some_and(|package| library.describes(package)));
    // A pattern may be meant for a package that this project does not use.
    let is_used = |name: &str| crates.iter().filter_map(package).any(|it| it.name.as_str() == name);
    if !library.packages.iter().all(|(name, _)| is_used(name)) {
        return Vec::new();
    }
    let subject = |&def: &Def| match def.kind(db) {
        DefKind::Function => Subject::function(db, def),
        _ => Subject::destructor(db, def),
    };
    let definitions = crates.iter().flat_map(|&krate| definitions(db, krate));
    let subjects: Vec<Subject<'_>> = definitions.clone().map(subject).collect();
    for subject in &subjects {
        tracing::debug!("{subject} = {}", library.rule(subject).map_or("source", |it| &it.text));
    }
    let types = definitions.filter(|def| def.kind(db) != DefKind::Function);
    let types: Vec<Subject<'_>> = types.map(|&def| Subject::type_(db, def)).collect();
    let of_functions = library.functions.iter().map(|it| (&it.pattern, it.line, &subjects));
    let of_types = library.plain.iter().map(|(pattern, line)| (pattern, *line, &types));
    let mut found = Vec::new();
    for (pattern, line, subjects) in of_functions.chain(of_types) {
        if subjects.iter().all(|subject| pattern.rank(subject).is_none()) {
            let advice = "check its spelling, and the Cargo features that it needs";
            found.push((line, format!("`{}` matches nothing; {advice}", pattern.text)));
        }
    }
    found
}

/// The workspace's crates and all that they depend on.
fn all_crates(db: &dyn Db) -> Vec<Crate> {
    let mut all = member_crates(db).to_vec();
    let mut seen: FxHashSet<Crate> = all.iter().copied().collect();
    let mut next = 0;
    while let Some(&krate) = all.get(next) {
        let sources = krate.dependencies(db).iter().filter_map(|dependency| dependency.source);
        all.extend(sources.filter(|&source| seen.insert(source)));
        next += 1;
    }
    all
}

/// A crate's functions, structs and enums.
#[salsa::tracked(returns(deref))]
fn definitions(db: &dyn Db, krate: Crate) -> Vec<Def> {
    let mut found = Vec::new();
    for &source in sources(db, crate_root(db, krate)) {
        for def in placed_items(db, source).items.iter().map(|placed| placed.def) {
            match def.kind(db) {
                DefKind::Struct | DefKind::Enum => found.push(def),
                DefKind::Function if impl_or_trait(db, def).is_none() => found.push(def),
                DefKind::Impl | DefKind::Trait => {
                    let members = members(db, def).iter().map(|member| member.def);
                    found.extend(members.filter(|member| member.kind(db) == DefKind::Function));
                }
                _ => {}
            }
        }
    }
    found
}
