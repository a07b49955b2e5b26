//! Which files and functions are reported on, where they stand, and what could not be analysed.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{
    crate_root, current_items, placed, qualified_name, source_base, source_file, source_of,
};
use super::names::{problems, sources};
use super::syntax::{Entry, ItemKind, T, Token, Tree, parse};
use crate::base::{Crate, Db, Def, DefKind, File, FileDiagnostic, Pos, SourceMap, Symbol, sym};
use crate::ir::GapKind;
use crate::lang::FunctionInfo;

/// The workspace's own crates: its packages' targets, then a crate for each loose file that is no module of another.
#[salsa::tracked(returns(deref))]
pub(crate) fn member_crates(db: &dyn Db) -> Vec<Crate> {
    let project = db.project();
    let mut loose = project.loose_rust_files(db).to_vec();
    loose.sort_by_key(|file| {
        let path = file.path(db);
        let is_root = path.ends_with("lib.rs") || path.ends_with("main.rs");
        (!is_root, path.components().count() - usize::from(path.ends_with("mod.rs")))
    });
    let mut crates = project.members(db).to_vec();
    let mut claimed: FxHashSet<File> = FxHashSet::default();
    if !loose.is_empty() {
        claimed
            .extend(crates.iter().flat_map(|&krate| crate_files(db, krate)).map(|(file, _)| *file));
    }
    let mut roots: Vec<(File, Crate)> = Vec::new();
    let mut modules: FxHashSet<File> = FxHashSet::default();
    for file in loose {
        if claimed.insert(file) {
            let path = file.path(db);
            let flags = project.loose_cfg(db).to_vec();
            let krate = Crate::loose(db, loose_name(path), path.to_owned(), flags);
            let inner = crate_files(db, krate)
                .iter()
                .map(|(inner, _)| *inner)
                .filter(|&inner| inner != file);
            claimed.extend(inner.clone());
            modules.extend(inner);
            modules.remove(&file);
            roots.push((file, krate));
        }
    }
    crates.extend(
        roots.into_iter().filter(|(file, _)| !modules.contains(file)).map(|(_, krate)| krate),
    );
    crates
}

/// A loose crate is named after its file, or after its folder if the file's name says nothing.
fn loose_name(path: &Path) -> Symbol {
    let stem = path.file_stem().unwrap_or_default();
    let folders = path.ancestors().skip(1).filter_map(Path::file_name);
    let folder = folders
        .into_iter()
        .find(|folder| *folder != "src")
        .filter(|_| stem == "lib" || stem == "mod");
    Symbol::new(&folder.unwrap_or(stem).to_string_lossy().replace('-', "_"))
}

/// Each file of a crate with its sources. A file that is a module twice counts once.
#[salsa::tracked(returns(deref))]
pub(crate) fn crate_files(db: &dyn Db, krate: Crate) -> Vec<(File, Vec<Def>)> {
    let mut files: Vec<(File, Vec<Def>)> = Vec::new();
    let mut seen = FxHashSet::default();
    let mut index_of: FxHashMap<Def, usize> = FxHashMap::default();
    for &source in sources(db, crate_root(db, krate)) {
        let index = if matches!(source.kind(db), DefKind::Expansion(_)) {
            source_of(db, source).and_then(|outer| index_of.get(&outer).copied())
        } else {
            source_file(db, source).filter(|file| seen.insert(*file)).map(|file| {
                files.push((file, Vec::new()));
                files.len() - 1
            })
        };
        if let Some(index) = index {
            index_of.insert(source, index);
            files[index].1.push(source);
        }
    }
    files
}

#[salsa::tracked]
fn sources_by_file(db: &dyn Db) -> FxHashMap<File, Vec<Def>> {
    let mut sources = FxHashMap::default();
    for (file, own) in member_crates(db).iter().flat_map(|&krate| crate_files(db, krate)) {
        sources.entry(*file).or_insert_with(|| own.clone());
    }
    sources
}

#[salsa::tracked(returns(deref))]
pub(super) fn file_sources(db: &dyn Db, file: File) -> Vec<Def> {
    sources_by_file(db).get(&file).cloned().unwrap_or_default()
}

/// The files of the workspace's own crates, in no order.
pub(crate) fn source_files(db: &dyn Db) -> Vec<File> {
    // The maps of the crates are independent enough to be collected side by side.
    crate::base::parallel_map(db, db.project().members(db), |db, &krate| {
        crate_files(db, krate).len()
    });
    sources_by_file(db).keys().copied().collect()
}

#[salsa::tracked(returns(deref))]
pub(crate) fn functions(db: &dyn Db, file: File) -> Vec<FunctionInfo> {
    let (parsed, contents) = (parse(db, file), file.contents_once(db));
    let text = contents.text();
    let mut found = Vec::new();
    for &source in file_sources(db, file) {
        let base = source_base(db, source);
        for placed in &current_items(db, source).items {
            if placed.is_own_function(db) {
                found.push(FunctionInfo {
                    def: placed.def,
                    name: qualified_name(db, placed.def),
                    location: parsed.positions.locate(text, base + placed.name, base + placed.name)
                        [0],
                    start_line: parsed.positions.line(base + placed.first),
                    end_line: parsed.positions.line(base + placed.last),
                });
            }
        }
    }
    found.sort_by_key(|function| function.location);
    found
}

/// The indices in its file of an item's first token, its name and its last token.
fn token_span(db: &dyn Db, def: Def) -> Option<[u32; 3]> {
    let (placed, base) = (placed(db, def)?, source_base(db, source_of(db, def)?));
    Some([placed.first, placed.name, placed.last].map(|token| base + token))
}

/// The line of an item's name.
pub(crate) fn name_line(db: &dyn Db, def: Def) -> u32 {
    let name = token_span(db, def).map_or(0, |[first, name, _]| name.saturating_sub(first));
    lines(db, def)(Pos(name))
}

pub(crate) fn source_map(db: &dyn Db, function: Def) -> SourceMap {
    let file = function.file(db);
    let locate = |[first, _, last]: [u32; 3]| {
        parse(db, file).positions.locate(file.contents(db).text(), first, last)
    };
    SourceMap { tokens: written_span(db, function).map(locate).unwrap_or_default() }
}

/// The line of each position of a function. It is cheaper than its [`source_map`].
pub(crate) fn lines(db: &dyn Db, function: Def) -> impl Fn(Pos) -> u32 + '_ {
    let (span, positions) = (written_span(db, function), &parse(db, function.file(db)).positions);
    move |pos| {
        span.map_or(1, |[first, _, last]| positions.line(last.min(first.saturating_add(pos.0))))
    }
}

fn written_span(db: &dyn Db, function: Def) -> Option<[u32; 3]> {
    // What a macro produces inside a body, or a derive, has no place of its own.
    let stand_in = |outer: Def| match outer.kind(db) {
        DefKind::Generated(_) => Some(super::items::scope_around(db, outer)),
        DefKind::Derived(_) => outer.parent(db),
        _ => None,
    };
    let outermost = super::items::ancestors(db, function).filter_map(stand_in).last();
    token_span(db, outermost.unwrap_or(function))
}

#[salsa::tracked(returns(clone))]
pub(crate) fn diagnostics(db: &dyn Db, file: File) -> Vec<FileDiagnostic> {
    let parsed = parse(db, file);
    let mut found: Vec<(u32, String)> = parsed.errors.clone();
    let sources = file_sources(db, file);
    if let Some(krate) = sources.first().and_then(|source| source.krate(db)) {
        for (def, problem) in
            problems(db, crate_root(db, krate)).iter().filter(|(def, _)| def.file(db) == file)
        {
            found.extend(token_span(db, *def).map(|[_, name, _]| (name, problem.clone())));
        }
    }
    for &source in sources {
        let base = source_base(db, source);
        for placed in &current_items(db, source).items {
            let start = base + placed.first;
            if placed.is_own_function(db) {
                // A fault that the lexer found inside the function explains whatever follows from it.
                let is_explained =
                    parsed.errors.iter().any(|(at, _)| (start..=base + placed.last).contains(at));
                let gaps = crate::lang::packed_cfg(db, placed.def).gaps.iter();
                let gaps = gaps.filter(|gap| !(is_explained && gap.kind == GapKind::SyntaxError));
                found.extend(gaps.map(|gap| (start + gap.pos.0, gap.what.to_string())));
            } else if !matches!(source.kind(db), DefKind::Expansion(_)) {
                found.extend(
                    header_error(&placed.item).map(|message| (base + placed.name, message)),
                );
            }
        }
    }
    let mut found: Vec<(u32, String)> =
        found.into_iter().map(|(token, message)| (parsed.positions.line(token), message)).collect();
    found.sort();
    found.dedup();
    found.into_iter().map(|(line, message)| FileDiagnostic { file, line, message }).collect()
}

fn header_error(item: &super::syntax::Item) -> Option<String> {
    let mut tokens = item.header.unpack();
    let ending: &[_] = match item.kind {
        ItemKind::Struct { .. } | ItemKind::Enum | ItemKind::TypeAlias | ItemKind::Use => &[],
        ItemKind::Trait | ItemKind::Impl { .. } => &[T!['{'], T!['}']],
        _ => return None,
    };
    tokens.extend(ending.iter().map(|&kind| Token::new(kind, sym::empty, 0)));
    match Tree::parse(tokens, Entry::MacroItems) {
        Some(tree) => {
            tree.error.map(|(_, message)| format!("syntax error in this item: {message}"))
        }
        None => Some(super::body::nesting_message()),
    }
}
