//! The folders of `src/` import one way, in the order that ARCHITECTURE.md lists them.

use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A path from the crate's root, such as `["lang", "rust"]`.
type ModulePath = Vec<String>;

#[test]
fn a_folder_imports_only_from_those_above_it() {
    let layers = layers();
    let rank = |name: &str| layers.iter().position(|layer| layer == name);
    let mut faults = Vec::new();
    for (file, paths) in paths_by_file() {
        let Some(own) = rank(&module_of(&file)[0]) else {
            faults.push(format!("{} is in no folder of the map", file.display()));
            continue;
        };
        // Any other name in the crate's root is a re-export of the public API.
        let is_below = |path: &&ModulePath| rank(&path[0]).or(rank("api")) > Some(own);
        let below = paths.iter().filter(is_below);
        faults.extend(below.map(|path| format!("{} uses {}", file.display(), path.join("::"))));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn effects_import_no_language() {
    let mut faults = paths_by_file();
    faults.retain(|(file, paths)| {
        let is_rust = |path: &ModulePath| path.starts_with(&["lang".into(), "rust".into()]);
        file.starts_with("effects") && paths.iter().any(is_rust)
    });
    let files: Vec<_> = faults.iter().map(|(file, _)| file).collect();
    assert!(files.is_empty(), "{files:#?}");
}

#[test]
fn an_import_is_found_however_it_is_spelt() {
    let text = r#"
        //! Comments may name crate::cli.
        use crate::{api::{self, Host as Owner}, base::File};
        use super::{super::advice::Rule, sibling};
        pub(crate) fn run() -> &'static str { log!(crate::workspace::load()); "crate::cli" }
        mod inner { use super::super::super::effects::*; }"#;
    let found = paths_in(text.parse().unwrap(), &module_of(Path::new("ir/body.rs")));
    let found: Vec<_> = found.iter().map(|path| path.join("::")).collect();
    assert_eq!(
        found.join(" "),
        "api api::Host base::File advice::Rule ir::sibling workspace::load effects"
    );
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn layers() -> Vec<String> {
    let map = fs::read_to_string(root().join("ARCHITECTURE.md")).unwrap();
    let rows = map.lines().skip_while(|line| !line.starts_with("| `base/`"));
    let rows = rows.take_while(|line| line.starts_with('|'));
    let first_cells = rows.map(|row| row.split('|').nth(1).unwrap());
    first_cells.map(|name| name.trim_matches([' ', '`', '/']).to_owned()).collect()
}

/// Each module in a folder of `src/`, with the paths into the crate that it spells.
fn paths_by_file() -> Vec<(PathBuf, Vec<ModulePath>)> {
    let source = root().join("src");
    let mut files = Vec::new();
    for entry in ignore::Walk::new(&source).map(Result::unwrap) {
        let file = entry.path().strip_prefix(&source).unwrap();
        let is_module = file.extension().is_some_and(|ending| ending == "rs");
        if is_module && file.iter().count() > 1 {
            let tokens = fs::read_to_string(entry.path()).unwrap().parse().unwrap();
            files.push((file.to_owned(), paths_in(tokens, &module_of(file))));
        }
    }
    files
}

fn module_of(file: &Path) -> ModulePath {
    let stem = file.with_extension("");
    let names = stem.iter().map(|name| name.to_str().unwrap().to_owned());
    names.filter(|name| name != "mod").collect()
}

/// The paths that start with `crate::` or `super::`. Tokens are searched, so that macros are too.
fn paths_in(tokens: TokenStream, module: &[String]) -> Vec<ModulePath> {
    let tokens = Vec::from_iter(tokens);
    let mut found = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let (before, rest) = tokens.split_at(index);
        let continues_a_path = matches!(before, [.., first, second] if is_separator(first, second));
        let starts_a_path = matches!(rest, [_, first, second, ..] if is_separator(first, second));
        match (token, before) {
            (TokenTree::Group(body), [.., TokenTree::Ident(keyword), name]) if keyword == "mod" => {
                found.extend(paths_in(body.stream(), &[module, &[name.to_string()]].concat()));
            }
            _ if continues_a_path => {}
            (TokenTree::Group(group), _) => found.extend(paths_in(group.stream(), module)),
            (TokenTree::Ident(name), _) if starts_a_path && name == "crate" => {
                follow(&rest[3..], Vec::new(), &mut found);
            }
            (TokenTree::Ident(name), _) if starts_a_path && name == "super" => {
                follow(rest, module.to_vec(), &mut found);
            }
            _ => {}
        }
    }
    found
}

/// Extends `path` by the segments that `tokens` start with, once for each branch of a `{..}`.
fn follow(tokens: &[TokenTree], mut path: ModulePath, found: &mut Vec<ModulePath>) {
    match tokens.first() {
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => {
            let inner = Vec::from_iter(group.stream());
            let branches = inner.split(|token| token.to_string() == ",");
            for branch in branches.filter(|branch| !branch.is_empty()) {
                follow(branch, path.clone(), found);
            }
            return;
        }
        Some(TokenTree::Ident(name)) if name == "super" => drop(path.pop()),
        Some(TokenTree::Ident(name)) if name != "self" => path.push(name.to_string()),
        _ => {}
    }
    match tokens {
        [_, first, second, rest @ ..] if is_separator(first, second) => follow(rest, path, found),
        _ if path.is_empty() => found.push(vec!["*".into()]),
        _ => found.push(path),
    }
}

fn is_separator(first: &TokenTree, second: &TokenTree) -> bool {
    [first, second].iter().all(|token| matches!(token, TokenTree::Punct(it) if it.as_char() == ':'))
}
