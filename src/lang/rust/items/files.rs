//! Which file holds a crate's root, an out-of-line module or an `include!`.

use std::path::{Component, Path, PathBuf};

use super::{ancestors, code, container, item, module_of};
use crate::base::{Crate, CrateOrigin, Db, Def, DefKind, File, sym};
use crate::lang::rust::macros::{constant_text, procedural_file};
use crate::lang::rust::models::{generated_file, stub_file};
use crate::lang::rust::syntax::{SyntaxKind, T, split_at_commas, string_value};

#[salsa::tracked(returns(copy))]
pub(crate) fn crate_root(db: &dyn Db, krate: Crate) -> Def {
    let file = load(db, krate, krate.root(db)).unwrap_or_else(|| db.file(krate.root(db)));
    Def::new(db, Some(krate), file, None, DefKind::Module, krate.name(db), 0)
}

/// The file behind a crate root, a `mod name;` or an `include!`. `None` if there is none, or if it
/// would contain itself.
#[salsa::tracked(returns(copy))]
pub(crate) fn source_file(db: &dyn Db, source: Def) -> Option<File> {
    if source.parent(db).is_none() {
        return Some(source.file(db));
    }
    let krate = source.krate(db)?;
    if let Some(file) = modelled_output(db, source, krate) {
        return Some(file);
    }
    let own_folder = source.file(db).path(db).parent()?;
    let candidates = if source.kind(db) == DefKind::MacroCall {
        vec![own_folder.join(included_path(db, source)?.ok()?)]
    } else {
        let outer = module_of(db, container(db, source)?);
        let name = source.name(db);
        match item(db, source).attrs.string(sym::path) {
            Some(path) if is_inline(db, outer) => {
                vec![folder_around(db, source, outer)?.join(path)]
            }
            Some(path) => vec![own_folder.join(path)],
            None => {
                let folder = folder_around(db, source, outer)?;
                let nested = folder.join(name.as_str()).join("mod.rs");
                let undecided = item(db, source).attrs.string(sym::undecided_path);
                let mut candidates = vec![folder.join(format!("{name}.rs")), nested];
                candidates.extend(undecided.map(|path| own_folder.join(path)));
                candidates
            }
        }
    };
    let file = candidates
        .iter()
        .filter_map(|path| load(db, krate, &normalise(path)))
        .find(|file| file.exists(db))?;
    ancestors(db, source).all(|outer| outer.file(db) != file).then_some(file)
}

/// The model of the file that a library's `include!` names, while its build script has not run.
fn modelled_output(db: &dyn Db, call: Def, krate: Crate) -> Option<File> {
    if call.kind(db) != DefKind::MacroCall || krate.origin(db) != CrateOrigin::Cached {
        return None;
    }
    missing_variable(db, call)?;
    let tokens = code(db, call)?.tokens.unpack();
    let name = tokens.iter().rfind(|token| token.kind == SyntaxKind::STRING)?;
    generated_file(db, krate.build(db).package.as_ref()?.name, &string_value(name.text.as_str())?)
}

fn included_path(db: &dyn Db, call: Def) -> Option<Result<String, String>> {
    let tokens = code(db, call)?.tokens.unpack();
    let bang = tokens.iter().position(|token| token.kind == T![!])?;
    let args = split_at_commas(tokens.get(bang + 2..tokens.len() - 1)?);
    constant_text(args.first()?, &call.krate(db)?.build(db).env)
}

/// The environment variable that an `include!` needs for its path, if that is not set.
pub(crate) fn missing_variable(db: &dyn Db, call: Def) -> Option<String> {
    included_path(db, call)?.err()
}

/// Where the file of `module`, which is declared in `outer`, lies. An included file has its own
/// folder.
fn folder_around(db: &dyn Db, module: Def, outer: Def) -> Option<PathBuf> {
    let outer_file = if is_inline(db, outer) { outer.file(db) } else { source_file(db, outer)? };
    if module.file(db) == outer_file {
        module_folder(db, outer)
    } else {
        module.file(db).path(db).parent().map(Path::to_owned)
    }
}

fn is_inline(db: &dyn Db, module: Def) -> bool {
    item(db, module).has_body
}

/// Where the files of a module's children lie.
fn module_folder(db: &dyn Db, module: Def) -> Option<PathBuf> {
    let path = item(db, module).attrs.string(sym::path);
    if is_inline(db, module) {
        let outer = module_of(db, container(db, module)?);
        return Some(match path {
            Some(path) if !is_inline(db, outer) => module.file(db).path(db).parent()?.join(path),
            Some(path) => folder_around(db, module, outer)?.join(path),
            None => folder_around(db, module, outer)?.join(module.name(db).as_str()),
        });
    }
    let file = source_file(db, module)?.path(db);
    let owns_folder = module.parent(db).is_none() || path.is_some() || file.ends_with("mod.rs");
    Some(if owns_folder { file.parent()?.to_owned() } else { file.with_extension("") })
}

fn load(db: &dyn Db, krate: Crate, path: &Path) -> Option<File> {
    match krate.origin(db) {
        CrateOrigin::Model => procedural_file(db, path).or_else(|| stub_file(db, path)),
        CrateOrigin::Cached => Some(db.fixed_file(path, None)),
        CrateOrigin::Member | CrateOrigin::Local => Some(db.file(path)),
    }
}

fn normalise(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(normal.pop()),
            Component::CurDir => {}
            _ => normal.push(component),
        }
    }
    normal
}
