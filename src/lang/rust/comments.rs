//! Where a file's comments are, and which item each stands above.

use std::ops::Range;
use std::sync::Arc;

use ra_ap_parser::{Edition, LexedStr};

use super::items::{item, placed_items, source_base, source_file};
use super::report::file_sources;
use super::syntax::{FileItems, Item, ItemKind, RawItem, SyntaxKind, file_items, parse};
use crate::base::{Db, Def, DefKind, File};
use crate::lang::comments::Subject;

/// The bytes of each comment, in order.
pub(crate) fn comment_ranges(text: &str) -> Vec<Range<usize>> {
    let lexed = LexedStr::new(Edition::Edition2021, text);
    let is_comment = |&index: &usize| lexed.kind(index) == SyntaxKind::COMMENT;
    (0..lexed.len()).filter(is_comment).map(|index| lexed.text_range(index)).collect()
}

/// The item that follows the comment at `offset`, with at most attributes and comments in between.
pub(crate) fn item_below(db: &dyn Db, file: File, offset: u32) -> Subject {
    let parsed = parse(db, file);
    let token = parsed.positions.token_after(offset);
    let written = innermost(&written_items(db, file).items, token);
    let is_in_macro_call =
        written.is_some_and(|raw| raw.item.kind == ItemKind::MacroCall && token > raw.name);
    if !is_in_macro_call && !written.is_some_and(|raw| token <= raw.name && may_hold_function(raw))
    {
        return Subject::Nothing;
    }
    let placed = file_sources(db, file).iter().find_map(|&source| {
        let base = source_base(db, source);
        let mut items = placed_items(db, source).items.iter();
        items.rfind(|it| {
            (base + it.first..=base + it.name).contains(&token) && takes_contract(&it.item)
        })
    });
    placed.map_or(Subject::Inactive, |placed| Subject::Item(placed.def))
}

/// The module that an inner doc comment at `offset` describes.
pub(crate) fn module_around(db: &dyn Db, file: File, offset: u32) -> Subject {
    let Some(&source) = file_sources(db, file).first() else { return Subject::Inactive };
    let token = parse(db, file).positions.token_after(offset);
    let mut items = placed_items(db, source).items.iter();
    let inline = items
        .rfind(|it| it.item.kind == ItemKind::Module && (it.name + 1..=it.last).contains(&token));
    Subject::Item(inline.map_or(source, |module| module.def))
}

/// The file that a `mod name;` stands for, whose inner doc comments are about it too.
pub(crate) fn module_file(db: &dyn Db, def: Def) -> Option<File> {
    (def.kind(db) == DefKind::Module && !item(db, def).has_body).then(|| source_file(db, def))?
}

/// Whether the item is a trait or implements one.
pub(crate) fn is_of_trait(db: &dyn Db, def: Def) -> bool {
    matches!(item(db, def).kind, ItemKind::Trait | ItemKind::Impl { trait_at: Some(_), .. })
}

#[salsa::tracked(returns(deref), no_eq)]
fn written_items(db: &dyn Db, file: File) -> Arc<FileItems> {
    file_items(db, file)
}

fn innermost(mut items: &[RawItem], token: u32) -> Option<&RawItem> {
    let mut found = None;
    while let Some(raw) = items.iter().find(|raw| (raw.first..=raw.last).contains(&token)) {
        (found, items) = (Some(raw), &raw.children);
    }
    found
}

fn takes_contract(item: &Item) -> bool {
    match item.kind {
        ItemKind::Function { .. } => item.has_body,
        kind => matches!(kind, ItemKind::Impl { .. } | ItemKind::Trait | ItemKind::Module),
    }
}

fn may_hold_function(raw: &RawItem) -> bool {
    let holds =
        |child: &RawItem| child.item.kind == ItemKind::MacroCall || may_hold_function(child);
    let is_elsewhere = raw.item.kind == ItemKind::Module && !raw.item.has_body;
    let is_function = matches!(raw.item.kind, ItemKind::Function { .. });
    takes_contract(&raw.item) && (is_function || is_elsewhere || raw.children.iter().any(holds))
}
