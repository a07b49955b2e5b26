//! Where a file's comments are, and which item each is about.

use std::ops::Range;
use std::sync::Arc;

use ra_ap_parser::{Edition, LexedStr};

use super::items::{PlacedItem, current_items, impl_or_trait, item, source_base, source_file};
use super::names::value_member;
use super::report::{crate_files, file_sources, member_crates};
use super::syntax::{FileItems, ItemKind, RawItem, SyntaxKind, file_items, parse};
use super::types::signature;
use crate::base::{CrateOrigin, Db, Def, DefKind, File};
use crate::ir::GapKind;
use crate::lang::comments::{Subject, Unloaded};

/// The bytes of each comment, in order.
pub(crate) fn comment_ranges(text: &str) -> Vec<Range<usize>> {
    let lexed = LexedStr::new(Edition::Edition2021, text);
    let is_comment = |&index: &usize| lexed.kind(index) == SyntaxKind::COMMENT;
    (0..lexed.len()).filter(is_comment).map(|index| lexed.text_range(index)).collect()
}

/// The item that follows the comment at `offset`, with at most attributes and comments in between.
pub(crate) fn item_below(db: &dyn Db, file: File, offset: u32) -> Subject {
    let token = parse(db, file).positions.token_after(offset);
    let nest = items_around(db, file, token);
    let Some((&innermost, outer)) = nest.split_last() else { return Subject::Nothing };
    if is_in_macro_call(innermost, token) {
        let starts_here = |first, name| (first..=name).contains(&token);
        return placed_subject(db, file, &nest, starts_here);
    }
    let is_in_trait = outer.last().is_some_and(|raw| raw.item.kind == ItemKind::Trait);
    if token > innermost.name || !may_hold_function(innermost, is_in_trait) {
        return Subject::Nothing;
    }
    placed_subject(db, file, &nest, |_, name| name == innermost.name)
}

/// The module, or other item, that an inner doc comment at `offset` describes.
pub(crate) fn item_around(db: &dyn Db, file: File, offset: u32) -> Subject {
    let token = parse(db, file).positions.token_after(offset);
    let mut nest = items_around(db, file, token);
    nest.retain(|raw| token > raw.name && raw.item.kind != ItemKind::Block);
    match nest.last() {
        // As in `wrap! { mod prices { //! ..`: the module's name is two tokens back.
        Some(raw) if is_in_macro_call(raw, token) => {
            placed_subject(db, file, &nest, |_, name| name + 2 == token)
        }
        Some(raw) if may_hold_function(raw, false) => {
            placed_subject(db, file, &nest, |_, name| name == raw.name)
        }
        Some(_) => Subject::Nothing,
        None => match sources(db, file).first() {
            Some(&module) if !is_turned_off(db, file, module) => Subject::Items(vec![module]),
            _ => Subject::Unloaded(why_unloaded(db, file, &[])),
        },
    }
}

/// The file that a `mod name;` stands for, whose inner doc comments are about it too.
pub(crate) fn module_file(db: &dyn Db, def: Def) -> Option<File> {
    (def.kind(db) == DefKind::Module && !item(db, def).has_body).then(|| source_file(db, def))?
}

/// Whether the item is a trait or implements one.
pub(crate) fn is_of_trait(db: &dyn Db, def: Def) -> bool {
    matches!(item(db, def).kind, ItemKind::Trait | ItemKind::Impl { trait_at: Some(_), .. })
}

/// For a method of an `impl`, its declaration in the trait and that trait.
pub(crate) fn declaration(db: &dyn Db, function: Def) -> Option<[Def; 2]> {
    let owner = impl_or_trait(db, function).filter(|owner| owner.kind(db) == DefKind::Impl)?;
    let trait_ = signature(db, owner).trait_?;
    Some([value_member(db, trait_, function.name(db))?, trait_])
}

/// The lines at which a file's brackets, items or function bodies do not parse, in order.
pub(crate) fn syntax_errors(db: &dyn Db, file: File) -> Vec<u32> {
    let parsed = parse(db, file);
    let mut lines: Vec<u32> =
        parsed.errors.iter().map(|(token, _)| parsed.positions.line(*token)).collect();
    for function in super::functions(db, file) {
        let gaps = crate::lang::packed_cfg(db, function.def).gaps.iter();
        let errors = gaps.filter(|gap| gap.kind == GapKind::SyntaxError);
        lines.extend(errors.map(|gap| super::lines(db, function.def)(gap.pos)));
    }
    lines.sort_unstable();
    lines.dedup();
    lines
}

#[salsa::tracked(returns(deref), no_eq)]
fn written_items(db: &dyn Db, file: File) -> Arc<FileItems> {
    file_items(db, file)
}

/// The written items that hold a token, outermost first.
fn items_around(db: &dyn Db, file: File, token: u32) -> Vec<&RawItem> {
    let mut items = &written_items(db, file).items[..];
    let mut nest = Vec::new();
    while let Some(raw) = items.iter().find(|raw| (raw.first..=raw.last).contains(&token)) {
        nest.push(raw);
        items = &raw.children;
    }
    nest
}

/// The module and the expansions that a file's items belong to. A path dependency's files have them
/// too, because a contract on one of its traits binds the workspace's implementations.
fn sources(db: &dyn Db, file: File) -> &[Def] {
    let own = file_sources(db, file);
    if !own.is_empty() {
        return own;
    }
    let mut crates = member_crates(db).to_vec();
    let mut next = 0;
    while let Some(&krate) = crates.get(next) {
        for source in krate.dependencies(db).iter().filter_map(|dependency| dependency.source) {
            if source.origin(db) == CrateOrigin::Local && !crates.contains(&source) {
                crates.push(source);
            }
        }
        next += 1;
    }
    let mut files = crates.into_iter().flat_map(|krate| crate_files(db, krate));
    files.find(|(other, _)| *other == file).map_or(&[], |(_, sources)| sources)
}

/// The items of a file that `cfg` leaves on, each with the indices of its first token and its name.
fn placed_in(db: &dyn Db, file: File) -> impl Iterator<Item = (&PlacedItem, u32, u32)> {
    sources(db, file).iter().flat_map(move |&source| {
        let base = source_base(db, source);
        let items = current_items(db, source).items.iter();
        items.map(move |placed| (placed, base + placed.first, base + placed.name))
    })
}

/// Of the items whose first token and name satisfy `is_meant`, those with the earliest name.
fn placed_subject(
    db: &dyn Db,
    file: File,
    nest: &[&RawItem],
    is_meant: impl Fn(u32, u32) -> bool,
) -> Subject {
    let meant: Vec<(Def, u32, u32)> = placed_in(db, file)
        .filter(|&(placed, first, name)| is_meant(first, name) && takes_contract(db, placed))
        .map(|(placed, first, name)| (placed.def, first, name))
        .collect();
    // In an expansion, an item around the right one may start as early as the macro's own name.
    let closest = meant.iter().map(|&(_, first, name)| (std::cmp::Reverse(first), name)).min();
    let Some((_, closest)) = closest else {
        return Subject::Unloaded(why_unloaded(db, file, nest));
    };
    Subject::Items(meant.iter().filter(|it| it.2 == closest).map(|it| it.0).collect())
}

fn why_unloaded(db: &dyn Db, file: File, nest: &[&RawItem]) -> Unloaded {
    if sources(db, file).is_empty() {
        return Unloaded::File;
    }
    let is_absent = |raw: &&&RawItem| {
        raw.item.attrs.is_conditional() && placed_in(db, file).all(|(.., name)| name != raw.name)
    };
    let first_token = match (nest.iter().find(is_absent), nest.last()) {
        (Some(raw), _) => raw.first,
        (None, Some(raw)) if raw.item.kind == ItemKind::MacroCall => {
            return Unloaded::Macro(raw.item.name);
        }
        _ => 0,
    };
    let line = parse(db, file).positions.line(first_token);
    let lines = file.contents(db).text().lines().skip(line as usize - 1);
    let attribute = lines.map(str::trim).find(|line| line.contains("[cfg"));
    let complete = attribute.and_then(|line| Some(&line[line.find('#')?..line.find(")]")? + 2]));
    Unloaded::Cfg(complete.unwrap_or("#[cfg(..)]").to_owned())
}

/// Whether a `#![cfg(..)]` leaves nothing of the file.
fn is_turned_off(db: &dyn Db, file: File, module: Def) -> bool {
    written_items(db, file).attrs.is_conditional() && current_items(db, module).items.is_empty()
}

fn is_in_macro_call(raw: &RawItem, token: u32) -> bool {
    raw.item.kind == ItemKind::MacroCall && token > raw.name
}

fn takes_contract(db: &dyn Db, placed: &PlacedItem) -> bool {
    match placed.item.kind {
        ItemKind::Function { .. } => {
            placed.item.has_body || impl_or_trait(db, placed.def).is_some()
        }
        kind => matches!(kind, ItemKind::Impl { .. } | ItemKind::Trait | ItemKind::Module),
    }
}

/// A trait's method counts even without a body, for the sake of its implementations.
fn may_hold_function(raw: &RawItem, is_in_trait: bool) -> bool {
    let holds = |child: &RawItem| {
        child.item.kind == ItemKind::MacroCall
            || may_hold_function(child, raw.item.kind == ItemKind::Trait)
    };
    match raw.item.kind {
        ItemKind::Function { .. } => raw.item.has_body || is_in_trait,
        ItemKind::Module if !raw.item.has_body => true,
        ItemKind::Module | ItemKind::Impl { .. } | ItemKind::Trait => {
            raw.children.iter().any(holds)
        }
        _ => false,
    }
}
